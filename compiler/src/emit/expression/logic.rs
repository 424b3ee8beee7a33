//! Comparisons, `&&`, `||` and `?:`.

use super::{Form, Translator, Written, constant};
use crate::ast::Comparison;
use crate::c::{self, Binary, Expr, Unary};
use crate::emit::body::{Head, Term};
use crate::ir::{Op, Operand, Type, TypeKind};

fn operator(comparison: Comparison, holds: bool) -> Binary {
    let [own, opposite] = match comparison {
        Comparison::Equal => [Binary::Equal, Binary::NotEqual],
        Comparison::Less => [Binary::Less, Binary::GreaterOrEqual],
        Comparison::Greater => [Binary::Greater, Binary::LessOrEqual],
        Comparison::LessOrEqual => [Binary::LessOrEqual, Binary::Greater],
        Comparison::GreaterOrEqual => [Binary::GreaterOrEqual, Binary::Less],
    };
    if holds { own } else { opposite }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::Equal,
        Comparison::Less => Comparison::Greater,
        Comparison::Greater => Comparison::Less,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
    }
}

fn is_constant(term: &Term) -> bool {
    matches!(term.head, Head::Constant(_))
}

impl Translator<'_> {
    /// The test that a boolean is true, or with `holds` false that it is not.
    pub(in crate::emit) fn test(self, term: &Term, holds: bool) -> Expr {
        match (term.op(), &term.parts[..]) {
            (Some(Op::Not), [opposite]) => return self.test(opposite, !holds),
            // With a NaN, neither an ordering nor its opposite holds.
            (Some(Op::Compare(comparison)), [a, b])
                if holds || a.ty != Type::FLOAT || comparison == Comparison::Equal =>
            {
                return self.comparison(comparison, a, b, holds);
            }
            (Some(Op::Select), [first, yes, no]) => match (yes.word(), no.word()) {
                (Some(yes), Some(no)) if yes != no => return self.test(first, holds == (yes != 0)),
                (Some(settled), _) => return self.logical((first, true), settled != 0, no, holds),
                (_, Some(settled)) => {
                    return self.logical((first, false), settled != 0, yes, holds);
                }
                _ => {}
            },
            _ => {}
        }
        let value = self.assigned(term);
        if holds { value } else { value.prefix(Unary::Not) }
    }

    /// Where `first` comes out as `decisive`, the outcome is `settled`. Elsewhere it is `second`.
    fn logical(
        self,
        (first, decisive): (&Term, bool),
        settled: bool,
        second: &Term,
        holds: bool,
    ) -> Expr {
        let is_or = settled == holds;
        let operator = if is_or { Binary::Or } else { Binary::And };
        let mut left = self.test(first, decisive == is_or);
        let mut right = self.test(second, holds);
        let neighbour = match &mut left {
            Expr::Binary(inner, parts) if *inner == operator => &mut parts[1],
            whole => whole,
        };
        drop_casts_of_range(neighbour, &mut right);
        left.binary(operator, right)
    }

    fn comparison(self, comparison: Comparison, a: &Term, b: &Term, holds: bool) -> Expr {
        if is_constant(a) && !is_constant(b) {
            return self.comparison(mirrored(comparison), b, a, holds);
        }
        if let (Comparison::Equal, Some(Op::Tag), Some(tag @ (0 | 1))) =
            (comparison, a.op(), b.word())
            && !self.unit.is_c_struct(a.parts[0].ty)
        {
            return self.is_some(&a.parts[0], holds == (tag == 1));
        }
        let is_ordering = comparison != Comparison::Equal;
        let is_text = |term: &Term| matches!(term.head, Head::Constant(Operand::Text(_)));
        let is_pointer = a.ty == Type::ADDRESS
            || b.word().is_some() && matches!(self.unit.module.types[a.ty], TypeKind::Pointer(_));
        let side = |term: &Term| match term.word() {
            Some(0..128) if term.ty == Type::CHAR => self.operand(term),
            _ if term.ty == Type::CHAR && is_ordering => self.operand(term).cast(c::Type::BYTE),
            // C orders only pointers into one object, and warns of a comparison with a literal.
            _ if is_pointer && is_ordering || is_text(a) || is_text(b) => {
                self.operand(term).cast(c::Type::UNSIGNED_WORD)
            }
            _ => self.operand(term),
        };
        let right = self.constant_beside(a, b).unwrap_or_else(|| side(b));
        side(a).binary(operator(comparison, holds), right)
    }

    /// A constant by the name that it has for what it is compared with: a variant, or a letter.
    pub(in crate::emit) fn constant_beside(self, subject: &Term, constant: &Term) -> Option<Expr> {
        if subject.op() == Some(Op::Tag) {
            let id = self.unit.module.types.struct_of(subject.parts[0].ty);
            return self.unit.variant_constant(id, u16::try_from(constant.word()?).ok()?);
        }
        constant::letter(subject, constant).map(Expr::Character)
    }

    pub(super) fn select(self, whole: &Term, [test, yes, no]: [&Term; 3]) -> Written {
        match (whole.ty, yes.word(), no.word()) {
            (Type::BOOLEAN, Some(a), Some(b)) if a == b => {}
            (Type::BOOLEAN, Some(_), _) | (Type::BOOLEAN, _, Some(_)) => {
                return self.test(whole, true).own();
            }
            (Type::INTEGER, Some(a @ (0 | 1)), Some(b @ (0 | 1))) if a != b => {
                return self.test(test, a == 1).in_form(Form::Int);
            }
            _ => {}
        }
        let [yes, no] = [yes, no].map(|arm| self.signed(arm));
        let form = if yes.form == no.form { yes.form } else { Form::Own };
        Expr::Conditional(Box::new([self.test(test, true), yes.expr, no.expr])).in_form(form)
    }
}

/// A `char` above 127 is outside `c >= '0' && c <= '9'` whether it counts as signed or not.
fn drop_casts_of_range(left: &mut Expr, right: &mut Expr) {
    // The character that is tested, and whether the test is true of the low ones.
    fn bound(test: &Expr) -> Option<(&Expr, bool)> {
        let Expr::Binary(operator, parts) = test else { return None };
        let [Expr::Cast(c::Type::BYTE, subject), Expr::Character(..128)] = &**parts else {
            return None;
        };
        match operator {
            Binary::Less | Binary::LessOrEqual => Some((subject, true)),
            Binary::Greater | Binary::GreaterOrEqual => Some((subject, false)),
            _ => None,
        }
    }
    let (Some((first, is_low)), Some((second, is_second_low))) = (bound(left), bound(right)) else {
        return;
    };
    let mut has_effect = false;
    first.walk(&mut |part| has_effect |= matches!(part, Expr::Call(..) | Expr::Postfix(..)));
    if first != second || is_low == is_second_low || has_effect {
        return;
    }
    // Signed, it passes the one test that it would fail if unsigned, and fails the other.
    let subject = first.clone();
    for test in [left, right] {
        if let Expr::Binary(_, parts) = test {
            parts[0] = subject.clone();
        }
    }
}
