//! The C expression for each operation.

use super::Unit;
use super::tree::{Binding, Expr};
use super::types::storage_type;
use crate::ast::{Cell, Comparison, IntegerOp, Storage};
use crate::ir::{FloatOp, GlobalId, Inst, Op, Operand, Place, Type, TypeKind};

pub(super) fn cell_name(cell: Cell) -> &'static str {
    match cell {
        Cell::Word => "word",
        Cell::Double => "double",
        Cell::Stored(Storage::Int) => "s32",
        Cell::Stored(storage) => storage.name(),
    }
}

impl Unit<'_> {
    /// For an instruction with one result and no effect, other than the load of a slot.
    pub(super) fn operation(&self, inst: &Inst, arguments: &[Expr]) -> Expr {
        let (operands, ty) = (&inst.arguments[..], inst.results[0].ty);
        match (inst.op, arguments) {
            (Op::Integer(op), [a, b]) => self.integer_operation(op, [a, b], operands),
            (Op::Float(FloatOp::Negate), [a]) => {
                Expr::new(format!("-{}", a.at(Binding::Postfix)), Binding::Prefix)
            }
            (Op::Float(op), [a, b]) => a.arithmetic(["+", "-", "*", "/"][op as usize], b),
            (Op::Compare(comparison), [a, b]) => self.comparison(comparison, [a, b], operands),
            (Op::Not, [a]) => a.not(),
            (Op::Select, [test, yes, _]) if operands[2] == Operand::boolean(false) => {
                test.logical(Binding::And, yes)
            }
            (Op::Select, [test, yes, no]) => {
                let [test, yes, no] = [test, yes, no].map(|part| part.at(Binding::Comparison));
                Expr::new(format!("{test} ? {yes} : {no}"), Binding::Conditional)
            }
            (Op::Convert, [a]) => match (operands[0].ty(), ty) {
                (Type::FLOAT, Type::INTEGER) => Expr::call("psrt_exact", arguments),
                (Type::CHAR, _) => a.cast("unsigned char").cast("long"),
                _ => a.cast(&self.declare(ty, "")),
            },
            (Op::Offset, _) => Expr::call("PSRT_OFFSET", arguments),
            (Op::Load(Place::Memory(cell)), _) => {
                Expr::call(&format!("psrt_load_{}", cell_name(cell)), arguments)
            }
            (Op::Load(place), _) => {
                let (place, held) = self.place(place, arguments, operands);
                if held == ty { place } else { place.cast(&self.declare(ty, "")) }
            }
            (Op::Poll(id), _) => self.volatile(id),
            (Op::Build(variant), _) => {
                let fields = &self.module.structs[self.module.types.struct_of(ty)].variants
                    [usize::from(variant)]
                .fields;
                let types = fields.iter().map(|field| field.1).filter(|&field| field != Type::UNIT);
                let values = arguments
                    .iter()
                    .zip(types)
                    .map(|(value, field)| self.stored(value, field).text)
                    .collect();
                Expr::atom(format!(
                    "({}){}",
                    self.declare(ty, ""),
                    self.variant(ty, variant, values)
                ))
            }
            (Op::Tag, [whole]) => Expr::atom(format!("{}.tag", whole.at(Binding::Postfix))),
            (Op::Payload(variant, field), [whole]) => {
                let id = self.module.types.struct_of(operands[0].ty());
                let member = Expr::atom(format!(
                    "{}.as.{}.{}",
                    whole.at(Binding::Postfix),
                    self.variant_name(id, variant),
                    self.field_name(id, variant, field)
                ));
                let held = self.module.structs[id].variants[usize::from(variant)].fields
                    [usize::from(field)]
                .1;
                if held == ty { member } else { member.cast(&self.declare(ty, "")) }
            }
            (Op::External(id), _) => {
                let text = &self.module.externals[id].text;
                let is_name = super::externals::identifiers(text).next() == Some(text);
                self.result_from_c(
                    Expr::new(text, if is_name { Binding::Postfix } else { Binding::Conditional }),
                    ty,
                )
            }
            (Op::Runtime(routine), []) => Expr::atom(routine.name),
            (Op::Runtime(routine), _) => Expr::call(routine.name, arguments),
            _ => unreachable!("{:?} is not an expression", inst.op),
        }
    }

    /// C's own type for an external may be narrower than ours, or unsigned, or `const`.
    pub(super) fn result_from_c(&self, value: Expr, ty: Type) -> Expr {
        match self.module.types[ty] {
            _ if ty == Type::BOOLEAN => value.comparison("!=", Some("=="), &Expr::atom("0")),
            TypeKind::Struct(_) | TypeKind::Procedure(..) => value,
            _ => value.cast(&self.declare(ty, "")),
        }
    }

    pub(super) fn volatile(&self, id: GlobalId) -> Expr {
        let pointer = self.declare(self.module.globals[id].ty, "volatile *");
        Expr::atom(format!("PSRT_VOLATILE({pointer}, {})", self.names.globals[id]))
    }

    /// A value as it is put in memory of this type.
    pub(super) fn stored(&self, value: &Expr, ty: Type) -> Expr {
        match self.module.types[ty] {
            TypeKind::Stored(storage) => value.cast(storage_type(storage)),
            _ => value.clone(),
        }
    }

    /// The lvalue of a global, element or field, and the type that it holds.
    pub(super) fn place(
        &self,
        place: Place,
        arguments: &[Expr],
        operands: &[Operand],
    ) -> (Expr, Type) {
        let types = &self.module.types;
        let base = || match operands[0] {
            Operand::Word(_, ty) => {
                arguments[0].cast(&self.declare(ty, "")).at(Binding::Postfix).into_owned()
            }
            _ => arguments[0].at(Binding::Postfix).into_owned(),
        };
        match place {
            Place::Global(id) => (Expr::atom(&self.names.globals[id]), self.module.globals[id].ty),
            Place::Element => (
                Expr::atom(format!("{}[{}]", base(), arguments[1].text)),
                types.pointee(operands[0].ty()),
            ),
            Place::Field(field) => {
                let id = types.struct_of(operands[0].ty());
                let whole = match operands[0] {
                    Operand::Static(..) | Operand::Slot(..) => {
                        format!("{}.", &arguments[0].text[1..])
                    }
                    _ => base() + "->",
                };
                (
                    Expr::atom(whole + self.field_name(id, 0, field)),
                    self.module.structs[id].variants[0].fields[usize::from(field)].1,
                )
            }
            Place::Slot(_) | Place::Memory(_) => unreachable!("these are written otherwise"),
        }
    }

    fn integer_operation(&self, op: IntegerOp, [a, b]: [&Expr; 2], operands: &[Operand]) -> Expr {
        use IntegerOp::*;
        let call = |name| Expr::call(name, &[a.clone(), b.clone()]);
        let constant = if let Operand::Word(value, _) = operands[1] { Some(value) } else { None };
        let is_unsigned = operands[0].ty() == Type::UNSIGNED;
        match (op, constant) {
            (Add | Subtract | Multiply, _) if is_unsigned => {
                a.arithmetic(["+", "-", "*"][op as usize], b)
            }
            (Add, Some(value @ -0x7fff_ffff..0)) => {
                Expr::call("PSRT_SUB", &[a.clone(), self.integer(-value)])
            }
            (Add, _) => call("PSRT_ADD"),
            (Subtract, _) => call("PSRT_SUB"),
            (Multiply, _) => call("PSRT_MUL"),
            (Quotient | UnsignedQuotient, Some(1..)) => a.arithmetic("/", b),
            (Remainder | UnsignedRemainder, Some(1..)) => a.arithmetic("%", b),
            (UnsignedQuotient | UnsignedRemainder, _) => {
                let divisor = Expr::call("psrt_divisor", &[b.cast("long")]).cast("unsigned long");
                a.arithmetic(if op == UnsignedQuotient { "/" } else { "%" }, &divisor)
            }
            (Quotient, _) => call("psrt_quotient"),
            (Remainder, _) => call("psrt_remainder"),
            (Modulo, _) => call("psrt_modulo"),
            (Expt, _) => call("psrt_expt"),
            (Xor, Some(-1)) => Expr::new(format!("~{}", a.at(Binding::Prefix)), Binding::Prefix),
            (And, _) => a.arithmetic("&", b),
            (Or, _) => a.arithmetic("|", b),
            (Xor, _) => a.arithmetic("^", b),
            (ShiftRight, Some(0..32)) => a.arithmetic(">>", b),
            (ShiftRight, _) => call("psrt_ashr"),
            (ShiftLeft, _) => call("psrt_shl"),
            (LogicalShiftRight, _) => call("psrt_lshr"),
        }
    }

    fn comparison(&self, comparison: Comparison, sides: [&Expr; 2], operands: &[Operand]) -> Expr {
        let (operator, opposite) =
            [("==", "!="), ("<", ">="), (">", "<="), ("<=", ">"), (">=", "<")][comparison as usize];
        let (ty, is_ordering) = (operands[0].ty(), comparison != Comparison::Equal);
        let has_literal = operands.iter().any(|operand| matches!(operand, Operand::Text(_)));
        let [a, b] = sides.map(|side| match ty {
            Type::CHAR if is_ordering => side.cast("unsigned char"),
            _ if has_literal || ty == Type::ADDRESS && is_ordering => side.cast("unsigned long"),
            _ => side.clone(),
        });
        // With a NaN, neither an ordering nor its opposite holds.
        a.comparison(operator, Some(opposite).filter(|_| ty != Type::FLOAT || !is_ordering), &b)
    }
}
