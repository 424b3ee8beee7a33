//! Calls of primitives on memory, records and control.

use smallvec::smallvec;

use super::builder::{Builder, Destination};
use super::io::{routine, runtime};
use super::known::{Known, Knowns};
use crate::ast::{
    Comparison, DeclarationId, DeclarationKind, IntegerOp, Operation, Primitive, Scalar, Variant,
};
use crate::diagnostic::Diagnostic;
use crate::freeze::Contents;
use crate::ir::{Exit, Op, Operand, Operands, Place, StructKind, Type, TypeKind};
use crate::types::Ground;

const STORED: &str = "stored in memory";

impl Builder<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Known],
        grounds: &[Ground],
        result: Ground,
        destination: Destination,
    ) {
        if self.block.is_none() {
            return;
        }

        if let Primitive::Place(op) = primitive {
            let value = self.place_op(op, arguments, grounds, result);
            return self.deliver(smallvec![value], destination);
        }
        let (arguments, grounds) = self.cross_to_slots(primitive, arguments, grounds, result);
        let (arguments, grounds) = (&arguments[..], &grounds[..]);
        let slot = self.slot_read(primitive, grounds, result);
        let value = match (primitive, primitive.operation()) {
            (_, Some(Operation::Values)) => return self.deliver(arguments.into(), destination),
            (_, Some(Operation::CallWithValues)) => {
                let passed = self.shared.typing.signature(grounds[0]).1;
                let producer = arguments[0].clone();
                let values = self.join(passed, |this, meeting| {
                    this.apply(producer, Knowns::new(), grounds[0], passed, meeting)
                });
                return self.apply(arguments[1].clone(), values, grounds[1], result, destination);
            }
            (
                _,
                Some(operation @ (Operation::SameType | Operation::AsTypeOf | Operation::Refuse)),
            ) => {
                let value = self.by_type(operation, arguments, grounds);
                return self.deliver(smallvec![value], destination);
            }
            (_, Some(Operation::Bits(operation))) => {
                let operands = self.operands(arguments, grounds, STORED);
                let values = self.bits(primitive, operation, &operands, result);
                return self.deliver(values, destination);
            }
            (_, Some(Operation::Service(service))) => {
                let operands = self.operands(arguments, grounds, STORED);
                let values = self.service(service, &operands, result);
                return self.deliver(values, destination);
            }
            (_, Some(Operation::Io(operation))) => {
                let operands = self.operands(arguments, grounds, STORED);
                let values = self.produce(routine(operation), &operands, result);
                return self.deliver(values, destination);
            }
            (_, Some(Operation::Not))
                if let (Destination::Test([yes, no]), [_]) = (destination, arguments) =>
            {
                return self.deliver(arguments.into(), Destination::Test([no, yes]));
            }
            (_, Some(Operation::Error | Operation::Exit)) => {
                self.builtin(primitive, arguments, grounds, Type::UNIT)
            }
            (_, Some(_)) => {
                let ty = self.shared.c_type(result);
                self.builtin(primitive, arguments, grounds, ty)
            }
            (Primitive::Construct(id, variant), _) => {
                Some(self.construct(id, variant, arguments, grounds, result))
            }
            _ => self.access(primitive, arguments, grounds, slot),
        };
        let value = self.cross(value.map_or(Known::Nothing, Known::Plain), [slot, result]);
        self.deliver(smallvec![value], destination);
    }

    fn builtin(
        &mut self,
        primitive: Primitive,
        arguments: &[Known],
        grounds: &[Ground],
        ty: Type,
    ) -> Option<Operand> {
        let operation = primitive.operation()?;
        // The second operand of `make-vector` only gives the type.
        let wanted = if operation == Operation::MakeVector { 1 } else { arguments.len() };
        let fate = if operation == Operation::Same { "compared" } else { STORED };
        let operands = self.operands(&arguments[..wanted], grounds, fate);
        if let Some(number) = self.numeric(operation, &operands, ty) {
            return Some(number);
        }
        let op = match (operation, &operands[..]) {
            (Operation::Same, &[a, b]) => return Some(self.same(a, b)),
            (Operation::Same | Operation::LoopDone, _) => return Some(Operand::boolean(true)),
            (Operation::IsAddress, _) => {
                return Some(Operand::boolean(grounds[0] == Ground::scalar(Scalar::Address)));
            }
            (Operation::CharCode, &[value]) if value.ty() == Type::CHAR => Op::Convert,
            (Operation::CharCode, _) => return Some(Operand::integer(-1)),
            (Operation::AsString, &[value]) if value.ty() == Type::STRING => return Some(value),
            (Operation::AsString, _) => return Some(Operand::zero(Type::STRING)),
            (Operation::IsNull, &[pointer]) => {
                return Some(self.same(pointer, Operand::zero(pointer.ty())));
            }
            (Operation::Wrap(storage), &[number]) => return Some(self.wrap(number, storage)),
            (Operation::NullPointer, _) => return Some(Operand::zero(ty)),
            (Operation::VectorLength, &[vector]) => return Some(self.vector_length(vector)),
            (Operation::MakeFilledVector(_), &[length, fill]) => {
                return Some(self.filled_vector(length, fill, ty));
            }
            (Operation::AddressToString | Operation::StringToAddress, _) => {
                return Some(self.convert(operands[0], ty));
            }
            (Operation::AddressSubtract, &[address, amount]) => {
                let back = self.compute(
                    Op::Integer(IntegerOp::Subtract),
                    &[Operand::integer(0), amount],
                    Type::INTEGER,
                );
                return Some(self.compute(Op::Offset, &[address, back], ty));
            }
            (Operation::AddressDifference, &[a, b]) => {
                let integers = [a, b].map(|address| self.convert(address, ty));
                return Some(self.compute(Op::Integer(IntegerOp::Subtract), &integers, ty));
            }
            (Operation::Display, _) => {
                let (value, port) =
                    (operands.first().filter(|_| grounds[0] != Ground::UNIT), operands.get(1));
                return Some(self.display(value.copied(), grounds[0], port.copied()));
            }
            (Operation::Newline, port) => {
                return Some(self.display(
                    Some(Operand::Word(b'\n'.into(), Type::CHAR)),
                    Ground::UNIT,
                    port.first().copied(),
                ));
            }
            (Operation::Error, [message, irritants @ ..]) => {
                let all: Operands = [*message, Operand::integer(irritants.len() as i64)]
                    .iter()
                    .chain(irritants)
                    .copied()
                    .collect();
                self.halt(runtime!("psrt_error", Operation::Error), &all);
                return None;
            }
            (Operation::Exit, status) => {
                self.halt(
                    runtime!("psrt_exit", Operation::Exit),
                    &[status.first().copied().unwrap_or(Operand::integer(0))],
                );
                return None;
            }
            (Operation::Deallocate, [Operand::Static(..) | Operand::Text(_)]) => {
                let error = Diagnostic::error(
                    self.span,
                    "this is static data, and cannot be deallocated",
                )
                .note("what the top level made, and every literal, lasts as long as the program");
                self.shared.report(error);
                return None;
            }
            (Operation::VectorRef, _) if ty == Type::UNIT => return None,
            (Operation::VectorSet, [_, _]) | (Operation::Unspecific, _) => return None,
            (Operation::Not, _) => Op::Not,
            (Operation::MakeVector | Operation::MakeFilledVector(_), _) => Op::ALLOCATE,
            (Operation::VectorRef, _) => Op::Load(Place::Element),
            (Operation::VectorSet, _) => Op::Store(Place::Element),
            (Operation::Load(cell), _) => Op::Load(Place::Memory(cell)),
            (Operation::Store(cell), _) => Op::Store(Place::Memory(cell)),
            (Operation::AddressAdd, _) => Op::Offset,
            (Operation::MakeString, _) => runtime!("psrt_make_string", Operation::MakeString),
            (Operation::StringLength, _) => runtime!("psrt_string_length", Operation::StringLength),
            (Operation::SameText, _) => runtime!("psrt_same_text", Operation::SameText),
            (Operation::Deallocate, _) => runtime!("psrt_free", Operation::Deallocate),
            (Operation::AllocateMemory, _) => {
                runtime!("psrt_allocate_memory", Operation::AllocateMemory)
            }
            (Operation::CopyMemory, _) => runtime!("psrt_copy_memory", Operation::CopyMemory),
            (Operation::MemoryEqual, _) => runtime!("psrt_memory_equal", Operation::MemoryEqual),
            _ => unreachable!("inference has checked the operands of {operation:?}"),
        };
        let results = self.emit(op, &operands, (ty != Type::UNIT).then_some(ty).as_slice());
        results.first().map(|&value| value.into())
    }

    fn same(&mut self, a: Operand, b: Operand) -> Operand {
        let TypeKind::Struct(id) = self.shared.module.types[a.ty()] else {
            return self.compare(Comparison::Equal, &[a, b]);
        };
        if self.shared.module.structs[id].kind == StructKind::Value {
            let error = Diagnostic::error(
                self.span,
                "`eq?` cannot compare structs, which have no identity",
            )
            .help("compare their fields, or pointers to them");
            self.shared.report(error);
            return Operand::boolean(false);
        }
        let variants = &self.shared.module.structs[id].variants;
        let is_bare = |operand| matches!(operand, Operand::Word(tag, _) if variants[tag as usize].fields.is_empty());
        if !is_bare(a) && !is_bare(b) && variants.iter().any(|variant| !variant.fields.is_empty()) {
            let error = Diagnostic::error(
                self.span,
                "`eq?` cannot compare values of a data type that has fields",
            )
            .help("they are passed by value and have no identity; take them apart with `match`");
            self.shared.report(error);
        }
        let tags = [a, b].map(|value| self.compute(Op::Tag, &[value], Type::INTEGER));
        self.compare(Comparison::Equal, &tags)
    }

    fn vector_length(&mut self, vector: Operand) -> Operand {
        let object =
            self.shared.statics.iter().find(|(_, made)| {
                made.is_some_and(|id| vector == Operand::Static(id, vector.ty()))
            });
        if let Some(&Contents::Vector(_, length, _)) =
            object.map(|(id, _)| &self.shared.program.objects[id].contents)
        {
            return Operand::integer(length as i64);
        }
        let error = Diagnostic::error(
            self.span,
            "`vector-length` needs a vector that is known at compile time",
        )
        .note("at run time a vector is a bare pointer; keep its length beside it");
        self.shared.report(error);
        Operand::integer(0)
    }

    fn filled_vector(&mut self, length: Operand, fill: Operand, ty: Type) -> Operand {
        let vector = self.compute(Op::ALLOCATE, &[length], ty);
        if fill == Operand::zero(fill.ty()) {
            return vector;
        }
        self.unless_null(vector, |this| {
            let [head, body, done] = [(); 3].map(|()| this.function.new_block());
            let index = this.function.add_parameter(head, Type::INTEGER, None).into();
            this.finish(Exit::Jump(head, smallvec![Operand::integer(0)]));
            this.block = Some(head);
            let more = this.compare(Comparison::Less, &[index, length]);
            this.finish(Exit::Branch(more, [body, done]));
            this.block = Some(body);
            this.emit(Op::Store(Place::Element), &[vector, index, fill], &[]);
            let next = this.compute(
                Op::Integer(IntegerOp::Add),
                &[index, Operand::integer(1)],
                Type::INTEGER,
            );
            this.finish(Exit::Jump(head, smallvec![next]));
            this.block = Some(done);
        });
        vector
    }

    /// An allocation that fails gives null, for the program to test.
    fn unless_null(&mut self, pointer: Operand, initialize: impl FnOnce(&mut Self)) {
        let [allocated, done] = [(); 2].map(|()| self.function.new_block());
        let is_null = self.same(pointer, Operand::zero(pointer.ty()));
        self.finish(Exit::Branch(is_null, [done, allocated]));
        self.block = Some(allocated);
        initialize(self);
        self.finish(Exit::Jump(done, Operands::new()));
        self.block = Some(done);
    }

    fn construct(
        &mut self,
        id: DeclarationId,
        variant: u16,
        arguments: &[Known],
        grounds: &[Ground],
        result: Ground,
    ) -> Operand {
        let (declaration, ty) = (&self.shared.definitions.types[id], self.shared.c_type(result));
        if declaration.kind != DeclarationKind::Record {
            let fate = match declaration.kind {
                DeclarationKind::Data => "stored in a value of a data type",
                _ => "stored in a struct",
            };
            return match &self.operands(arguments, grounds, fate)[..] {
                [] => Operand::Word(variant.into(), ty),
                operands => self.compute(Op::Build(variant), operands, ty),
            };
        }
        let Variant { fields, arguments: given, .. } = &declaration.variants[0];
        let mut values = vec![None; fields.len()];
        for ((&field, argument), &ground) in given.iter().zip(arguments).zip(grounds) {
            values[field] = self.operand(argument, ground, "stored in a record");
        }
        // Given a count, it zeroes the arrays too.
        let count = fields.iter().any(|field| field.array.is_some()).then_some(Operand::integer(1));
        let record = self.compute(Op::ALLOCATE, count.as_slice(), ty);
        self.unless_null(record, |this| {
            for (field, value) in (0..).zip(values) {
                let module = &this.shared.module;
                let field_type = module.field_type(ty, field);
                if module.is_built(field_type) {
                    let value = value.unwrap_or(Operand::zero(module.types.reads_as(field_type)));
                    this.emit(Op::Store(Place::Field(field)), &[record, value], &[]);
                }
            }
        });
        record
    }

    fn access(
        &mut self,
        primitive: Primitive,
        arguments: &[Known],
        grounds: &[Ground],
        result: Ground,
    ) -> Option<Operand> {
        let (operands, ty) =
            (self.operands(arguments, grounds, "stored in a record"), self.shared.c_type(result));
        match primitive {
            Primitive::SetField(_, field) if operands.len() == 2 => {
                self.emit(Op::Store(Place::Field(field)), &operands, &[]);
                None
            }
            Primitive::IsVariant(id, _)
                if self.shared.definitions.types[id].kind == DeclarationKind::Struct =>
            {
                Some(Operand::boolean(true))
            }
            Primitive::IsVariant(_, variant) => {
                let tag = self.compute(Op::Tag, &operands, Type::INTEGER);
                Some(self.compare(Comparison::Equal, &[tag, Operand::integer(variant.into())]))
            }
            Primitive::Field(id, variant, field) if ty != Type::UNIT => {
                Some(match self.shared.definitions.types[id].kind {
                    DeclarationKind::Record => {
                        self.compute(Op::Load(Place::Field(field)), &operands, ty)
                    }
                    DeclarationKind::Struct | DeclarationKind::Data => {
                        self.compute(Op::Payload(variant, field), &operands, ty)
                    }
                })
            }
            _ => None,
        }
    }
}
