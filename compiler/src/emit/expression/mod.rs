//! The C expression for a term.
//!
//! C converts on its own in many places, so a term is first written in whatever C type comes
//! naturally, and its user then asks for a cast only if it needs one. A byte that is loaded needs
//! none to be compared, and `n * 31ULL` none to be stored.

mod arithmetic;
mod call;
mod constant;
mod imported;
mod logic;
mod place;
mod pointer;

use cranelift_entity::EntityRef;

use super::Unit;
use super::body::{Head, Term};
use crate::ast::Storage;
use crate::c::{self, Binary, Expr, Local, Unary};
use crate::ir::{FloatOp, Op, Operand, Slot, Type, TypeKind};

/// How the C type of an expression stands to the type of its term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// It is the same.
    Own,
    /// It is an `int`, or is promoted to one.
    Int,
    /// It is an unsigned word with the same bits.
    Bits,
    /// It is an `unsigned long long` whose low word has the same bits.
    Wide,
    /// It is some other number, or a `void *`, which an assignment converts rightly.
    Stored,
}

impl Form {
    /// That of arithmetic on the two, if it is unsigned and so wraps.
    fn wrapping_with(self, other: Form) -> Option<Form> {
        [Form::Wide, Form::Bits].into_iter().find(|&form| self == form || other == form)
    }
}

/// What the user of an integer could take without a cast.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Signed,
    Bits,
}

struct Written {
    expr: Expr,
    form: Form,
}

impl Expr {
    fn in_form(self, form: Form) -> Written {
        Written { expr: self, form }
    }

    fn own(self) -> Written {
        self.in_form(Form::Own)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Translator<'a> {
    pub(super) unit: &'a Unit<'a>,
    /// The variable of the function's first slot.
    pub(super) first_slot: usize,
}

impl Translator<'_> {
    /// For an assignment, a `return`, or an operand of a function with a prototype.
    pub(super) fn assigned(self, term: &Term) -> Expr {
        self.write(term, Want::Bits).expr
    }

    /// For an operator that promotes its operands and minds their sign.
    pub(super) fn operand(self, term: &Term) -> Expr {
        let written = self.write(term, Want::Signed);
        if written.form == Form::Int { written.expr } else { self.convert_back(written, term.ty) }
    }

    /// Of just the term's own type.
    pub(super) fn exact(self, term: &Term) -> Expr {
        self.convert_back(self.write(term, Want::Signed), term.ty)
    }

    fn convert_back(self, written: Written, ty: Type) -> Expr {
        match (written.form, written.expr) {
            (Form::Own, expr) => expr,
            (Form::Bits, Expr::Cast(c::Type::UNSIGNED_WORD, inner)) => inner.cast(c::Type::WORD),
            (_, expr) => expr.cast(self.unit.c_type(ty)),
        }
    }

    fn slot(self, slot: Slot) -> Expr {
        Expr::Local(Local::new(self.first_slot + slot.index()))
    }

    fn write(self, term: &Term, want: Want) -> Written {
        if let Some(theirs) = self.header_type_of(term) {
            return self.received(self.as_header_has_it(term), &theirs, term.ty);
        }
        let step = |by: i64| if by > 0 { Unary::Increment } else { Unary::Decrement };
        let op = match term.head {
            Head::Constant(operand) => return self.constant(operand),
            Head::Variable(local) => return Expr::Local(local).own(),
            Head::StepAfter(by) => {
                return Expr::Postfix(step(by), Box::new(self.assigned(&term.parts[0]))).own();
            }
            Head::StepBefore(by) => return self.assigned(&term.parts[0]).prefix(step(by)).own(),
            Head::Op(op) => op,
        };
        match (op, &term.parts[..]) {
            (Op::Integer(op), [a, b]) => self.integer(op, [a, b], term.proof, want),
            (Op::Offset, [address, amount]) => self.offset(address, amount, term.proof).own(),
            (Op::Float(op), parts) => self.float(op, parts).own(),
            (Op::Compare(_) | Op::Not, _) => self.test(term, true).own(),
            (Op::Select, [test, yes, no]) => self.select(term, [test, yes, no]),
            (Op::Convert, [original]) => self.convert(original, term.ty),
            (Op::Load(place) | Op::LoadVolatile(place), parts) => self.load(place, parts, term.ty),
            (Op::Store(place), [locators @ .., value]) => self.store(place, locators, value).own(),
            (Op::StoreVolatile(place), [locators @ .., value]) => {
                self.store_volatile(place, locators, value).own()
            }
            (Op::Locate(place), parts) => self.locate(place, parts).own(),
            (Op::Distance, [a, b]) => {
                self.base(a).binary(Binary::Subtract, self.base(b)).in_form(Form::Stored)
            }
            (Op::SizeOf(ty), []) => Expr::name("sizeof")
                .call([Expr::Type(self.unit.c_type(ty))])
                .cast(c::Type::WORD)
                .own(),
            (Op::Clear, [pointer]) => self.clear(pointer).own(),
            (Op::Poll(id), []) => self.polled(id).own(),
            (Op::Post(id), [value]) => self.polled(id).assign(self.assigned(value)).own(),
            (Op::Build(variant), values) => self.build(term.ty, variant, values).own(),
            (Op::Tag, [whole]) => self.tag(whole),
            (Op::Payload(variant, field), [whole]) => self.payload(whole, variant, field),
            (Op::External(id, _), []) => self.external_value(id, term.ty),
            (Op::Allocate(_) | Op::Call(_) | Op::CallExternal(_) | Op::Runtime(_), _) => {
                self.call_in_form(term, Vec::new())
            }
            _ => unreachable!("the verifier allows no such {op:?}"),
        }
    }

    fn float(self, op: FloatOp, parts: &[Term]) -> Expr {
        let operator = match op {
            FloatOp::Negate => return self.operand(&parts[0]).prefix(Unary::Negate),
            FloatOp::Add => Binary::Add,
            FloatOp::Subtract => Binary::Subtract,
            FloatOp::Multiply => Binary::Multiply,
            FloatOp::Divide => Binary::Divide,
        };
        self.operand(&parts[0]).binary(operator, self.operand(&parts[1]))
    }

    /// The form of what is read from a place that holds this type.
    fn form_of(self, held: Type) -> Form {
        use Storage::*;
        match self.unit.module.types[held] {
            TypeKind::Stored(U8 | S8 | U16 | S16 | S32 | Int) => Form::Int,
            TypeKind::Stored(U32 | U64 | S64 | F32) => Form::Stored,
            TypeKind::Volatile(inner) => self.form_of(inner),
            _ => Form::Own,
        }
    }

    fn convert(self, original: &Term, ty: Type) -> Written {
        let types = &self.unit.module.types;
        let target = self.unit.c_type(ty);
        match (original.ty, ty) {
            (from, _) if from != ty && types.reads_as(from) == ty => {
                self.assigned(original).in_form(self.form_of(from))
            }
            (from, _) if from != ty && types.reads_as(ty) == from => {
                self.stored(original, ty).own()
            }
            (Type::FLOAT, Type::INTEGER) => {
                self.unit.runtime("psrt_exact").call([self.assigned(original)]).own()
            }
            (Type::CHAR, Type::INTEGER) => {
                self.assigned(original).cast(c::Type::BYTE).in_form(Form::Int)
            }
            (Type::UNSIGNED, Type::INTEGER) => self.operand(original).in_form(Form::Bits),
            (Type::ADDRESS, Type::INTEGER) => {
                self.assigned(original).cast(c::Type::UNSIGNED_WORD).in_form(Form::Bits)
            }
            (Type::INTEGER, Type::FLOAT) => self.operand(original).cast(target).own(),
            (Type::INTEGER, _) => match self.write(original, Want::Bits) {
                Written { expr, form: Form::Bits } if ty == Type::UNSIGNED => expr.own(),
                Written { expr, form: Form::Own | Form::Bits } => expr.cast(target).own(),
                Written { expr, .. } if ty == Type::CHAR || ty == Type::UNSIGNED => {
                    expr.cast(target).own()
                }
                narrow => self.convert_back(narrow, Type::INTEGER).cast(target).own(),
            },
            (from, _) if self.unit.c_type(from) == target => self.write(original, Want::Bits),
            _ => self.operand(original).cast(target).own(),
        }
    }

    /// A value as it is put in a place that holds this type.
    pub(super) fn stored(self, term: &Term, held: Type) -> Expr {
        let module = self.unit.module;
        if let TypeKind::Volatile(inner) = module.types[held] {
            return self.stored(term, inner);
        }
        let TypeKind::Stored(storage) = module.types[held] else { return self.assigned(term) };
        let source = match (term.op(), term.parts.first()) {
            (Some(Op::Convert), Some(original)) => Some(original.ty),
            (Some(op), Some(whole)) => module.held_type(op, whole.ty),
            _ => None,
        };
        let is_kept = match term.head {
            Head::Constant(Operand::Word(n, _) | Operand::Named(n, _)) => {
                self.form_of(held) == Form::Int && storage.truncate(n) == n
            }
            _ => term.ty == held || source == Some(held),
        };
        if is_kept {
            return self.assigned(term);
        }
        // With 32-bit words, the sign decides the upper half of a wider place.
        let is_wide = matches!(storage, Storage::U64 | Storage::S64);
        let value = if is_wide { self.operand(term) } else { self.assigned(term) };
        match value {
            Expr::Cast(c::Type::BYTE, _) if storage == Storage::U8 => value,
            _ => value.cast(self.unit.c_type(held)),
        }
    }
}

/// `target = value`, as a compound assignment if that says the same.
pub(super) fn assignment(target: Expr, value: Expr) -> Expr {
    use Binary::*;
    match value {
        // A variable that is assigned to itself draws a warning, and so does one that is unused.
        same if same == target && matches!(same, Expr::Name(_) | Expr::Local(_)) => {
            same.cast(c::Type::VOID)
        }
        // clang takes `x |= x` for one too.
        Expr::Binary(BitAnd | BitOr, ref parts) if parts[0] == parts[1] => target.assign(value),
        // It may be there only for its divisor's check, and clang counts `x /= y` as no use of `x`.
        Expr::Binary(Divide | Remainder, ref parts) if matches!(parts[1], Expr::Call(..)) => {
            target.assign(value)
        }
        Expr::Binary(operator @ (Add | Subtract), parts)
            if parts[0] == target && parts[1] == Expr::number(1) =>
        {
            let step = if operator == Add { Unary::Increment } else { Unary::Decrement };
            Expr::Postfix(step, Box::new(target))
        }
        Expr::Binary(
            operator @ (Add | Subtract | Multiply | Divide | Remainder | ShiftLeft | ShiftRight
            | BitAnd | BitOr | BitXor),
            parts,
        ) if parts[0] == target => Expr::Assign(Some(operator), parts),
        Expr::Call(callee, operands)
            if *callee == Expr::name("PSRT_OFFSET")
                && operands[0] == target
                && matches!(target, Expr::Name(_) | Expr::Local(_)) =>
        {
            Expr::name("PSRT_ADVANCE").call(operands)
        }
        value => target.assign(value),
    }
}
