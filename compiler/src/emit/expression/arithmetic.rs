//! Arithmetic that wraps, in a language in which signed overflow has no meaning.
//!
//! What cannot overflow is written plainly: `i + 1`. Otherwise one unsigned operand is enough to
//! make C wrap: `hash * 31ULL + c`. Where neither has one at hand, a macro does: `PSRT_ADD(a, b)`.

use super::{Form, Translator, Want, Written};
use crate::ast::{Effect, IntegerOp};
use crate::c::{self, Binary, Expr, Radix, Unary};
use crate::emit::body::{Proof, Term};
use crate::ir::{Op, Operand, Type};

fn operator(op: IntegerOp) -> Option<Binary> {
    use IntegerOp::*;
    Some(match op {
        Add => Binary::Add,
        Subtract => Binary::Subtract,
        Multiply => Binary::Multiply,
        Quotient | UnsignedQuotient => Binary::Divide,
        Remainder | UnsignedRemainder | Modulo => Binary::Remainder,
        And => Binary::BitAnd,
        Or => Binary::BitOr,
        Xor => Binary::BitXor,
        ShiftLeft => Binary::ShiftLeft,
        ShiftRight | LogicalShiftRight => Binary::ShiftRight,
        Expt => return None,
    })
}

impl Translator<'_> {
    pub(super) fn integer(
        self,
        op: IntegerOp,
        [a, b]: [&Term; 2],
        proof: Proof,
        want: Want,
    ) -> Written {
        use IntegerOp::*;
        // `n - 1` has been folded to `n + -1`.
        if let (Add, Some(amount @ -0x7fff_ffff..0)) = (op, b.word()) {
            let amount = Term::constant(Operand::Word(-amount, b.ty));
            return self.integer(Subtract, [a, &amount], proof, want);
        }
        let call = |name| self.unit.runtime(name).call([self.assigned(a), self.assigned(b)]).own();
        let Some(sign) = operator(op) else { return call("psrt_expt") };
        match (op, b.word()) {
            (Xor, Some(-1)) => self.exact(a).prefix(Unary::Complement).own(),
            (And | Or | Xor, _) => self.bitwise(sign, a, b, want),
            (UnsignedQuotient | UnsignedRemainder, None | Some(..=0)) => {
                let checked = self.unit.runtime("psrt_unsigned_divisor").call([self.assigned(b)]);
                self.assigned(a).binary(sign, checked).own()
            }
            _ if a.ty == Type::UNSIGNED => self.operand(a).binary(sign, self.assigned(b)).own(),
            _ if proof != Proof::None => self.plain(sign, a, b, proof),
            (Quotient | Remainder, Some(1..)) | (ShiftRight, Some(0..32)) => {
                self.plain(sign, a, b, Proof::InInt)
            }
            (Add | Subtract | Multiply, _) => self.wrapping(sign, a, b, want),
            (ShiftLeft | LogicalShiftRight, Some(count @ 0..32)) => {
                let bits = match self.write(a, Want::Bits) {
                    Written { expr, form: Form::Bits } => expr,
                    Written { expr, .. } => expr.cast(c::Type::UNSIGNED_WORD),
                };
                bits.binary(sign, Expr::number(count as u64)).in_form(Form::Bits)
            }
            (ShiftLeft, _) => call("psrt_shl"),
            (LogicalShiftRight, _) => call("psrt_lshr"),
            (ShiftRight, _) => call("psrt_ashr"),
            (Quotient | UnsignedQuotient, _) => call("psrt_quotient"),
            (Remainder | UnsignedRemainder, _) => call("psrt_remainder"),
            (Modulo | Expt, _) => call("psrt_modulo"),
        }
    }

    /// As `operand`, and tells which of its two forms it has.
    pub(super) fn signed(self, term: &Term) -> Written {
        match self.write(term, Want::Signed) {
            int @ Written { form: Form::Int, .. } => int,
            other => self.convert_back(other, term.ty).own(),
        }
    }

    fn plain(self, sign: Binary, a: &Term, b: &Term, proof: Proof) -> Written {
        if sign == Binary::Subtract && a.word() == Some(0) {
            return self.exact(b).prefix(Unary::Negate).own();
        }
        let (mut left, mut right) = (self.signed(a), self.signed(b));
        if let Some(letter) = super::constant::letter(a, b).filter(|letter| b"0aA".contains(letter))
            && matches!(sign, Binary::Add | Binary::Subtract)
        {
            right.expr = Expr::Character(letter);
        }
        // A shift has the type of its left operand, whose width must exceed the count.
        let is_shift = matches!(sign, Binary::ShiftLeft | Binary::ShiftRight);
        let is_long_shift = is_shift && !matches!(b.word(), Some(0..32));
        let is_narrow = left.form == Form::Int && (is_shift || right.form == Form::Int);
        if is_narrow && (proof != Proof::InInt || is_long_shift) {
            match b.word().filter(|_| !is_shift) {
                Some(_) => right = self.convert_back(right, b.ty).own(),
                None => left = self.convert_back(left, a.ty).own(),
            }
        }
        let is_narrow = left.form == Form::Int && (is_shift || right.form == Form::Int);
        left.expr.binary(sign, right.expr).in_form(if is_narrow { Form::Int } else { Form::Own })
    }

    /// For an operator that does not mind the sign.
    fn bits(self, term: &Term, want: Want) -> Written {
        match self.write(term, want) {
            stored @ Written { form: Form::Stored, .. } => self.convert_back(stored, term.ty).own(),
            other => other,
        }
    }

    fn wrapping(self, sign: Binary, a: &Term, b: &Term, want: Want) -> Written {
        let [mut left, mut right] = [a, b].map(|term| self.bits(term, Want::Bits));
        let mut form = left.form.wrapping_with(right.form);
        // A C compiler warns of a constant that does not fit where it is put.
        let is_constant = is_constant_in_c(a) && is_constant_in_c(b);
        let literal = [&mut right.expr, &mut left.expr].into_iter().find_map(|expr| match expr {
            Expr::Integer(_, _, suffix) => Some(suffix),
            _ => None,
        });
        if let (None, Some(suffix), Want::Bits, false) = (form, literal, want, is_constant) {
            // No suffix means a word everywhere: `UL` is too narrow on 64-bit Windows.
            (*suffix, form) = ("ULL", Some(Form::Wide));
        }
        let Some(form) = form else {
            let name = match sign {
                Binary::Add => "PSRT_ADD",
                Binary::Subtract => "PSRT_SUB",
                _ => "PSRT_MUL",
            };
            return self.unit.runtime(name).call([left.expr, right.expr]).own();
        };
        left.expr.binary(sign, right.expr).in_form(form)
    }

    fn bitwise(self, sign: Binary, a: &Term, b: &Term, want: Want) -> Written {
        let (left, mut right) = (self.bits(a, want), self.bits(b, want));
        if let Some(mask) = b.word() {
            right.expr = mask_of(mask, left.form == Form::Int && right.form != Form::Int);
        }
        let form = match (left.form, right.form) {
            (Form::Int, Form::Int) => Form::Int,
            (left, right) => left.wrapping_with(right).unwrap_or(Form::Own),
        };
        left.expr.binary(sign, right.expr).in_form(form)
    }

    pub(super) fn offset(self, address: &Term, amount: &Term, proof: Proof) -> Expr {
        if proof != Proof::None {
            return self.operand(address).binary(Binary::Add, self.operand(amount));
        }
        self.unit.runtime("PSRT_OFFSET").call([self.assigned(address), self.assigned(amount)])
    }
}

fn is_constant_in_c(term: &Term) -> bool {
    let mut varies = false;
    term.walk(&mut |part| varies |= part.as_variable().is_some() || part.effect != Effect::Pure);
    !varies
}

/// `0xff`, or `~7` for a negative one. `must_widen` is for beside an `int`.
fn mask_of(mask: i64, must_widen: bool) -> Expr {
    let bits = if mask < 0 { !mask } else { mask } as u64;
    let radix = if bits > 9 { Radix::Hexadecimal } else { Radix::Decimal };
    let mut literal = Expr::Integer(bits, radix, "");
    // `0xffffffff` is an `unsigned int`, whose complement has no upper half.
    let is_unsigned_int = (1 << 31..1 << 32).contains(&bits);
    if must_widen || is_unsigned_int && mask < 0 {
        literal = literal.cast(c::Type::WORD);
    }
    if mask < 0 { literal.prefix(Unary::Complement) } else { literal }
}

pub(super) fn is_offset(term: &Term) -> bool {
    term.op() == Some(Op::Offset) && term.proof == Proof::None
}
