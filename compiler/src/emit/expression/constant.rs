//! Constants as C writes them.

use cranelift_entity::EntityRef;

use super::{Form, Translator, Written};
use crate::c::{self, Binary, Expr, Unary};
use crate::emit::body::Term;
use crate::ir::{Contents, Op, Operand, Type, TypeKind};

/// The character that a constant stands for, beside the code of another.
pub(super) fn letter(subject: &Term, constant: &Term) -> Option<u8> {
    let is_code = subject.op() == Some(Op::Convert) && subject.parts[0].ty == Type::CHAR;
    let code = u8::try_from(constant.word().filter(|_| is_code)?).ok()?;
    (code.is_ascii_graphic() || code.is_ascii_whitespace()).then_some(code)
}

impl Translator<'_> {
    fn number(self, value: i64) -> Written {
        let magnitude = Expr::number(value.unsigned_abs());
        let is_int = i32::try_from(value).is_ok();
        if !is_int {
            self.unit.needs.borrow_mut().wide_words = true;
        }
        match value {
            i64::MIN => Expr::name("PSRT_WORD_MIN").own(),
            // C would read this as the negation of a number that needs a wider type.
            -0x8000_0000 => {
                let next = self.number(value + 1).expr.cast(c::Type::WORD);
                next.binary(Binary::Subtract, Expr::number(1)).own()
            }
            _ if value < 0 => {
                magnitude.prefix(Unary::Negate).in_form(if is_int { Form::Int } else { Form::Own })
            }
            _ => magnitude.in_form(if is_int { Form::Int } else { Form::Own }),
        }
    }

    fn float_constant(self, value: f64) -> Expr {
        if value.is_nan() || value == f64::NEG_INFINITY {
            let _for_its_header = self.unit.library("NAN");
            return self.unit.runtime(match (value.is_nan(), value.is_sign_negative()) {
                (true, false) => "PSRT_NAN",
                (true, true) => "PSRT_NEGATIVE_NAN",
                (false, _) => "PSRT_NEGATIVE_INFINITY",
            });
        }
        let magnitude = match value.abs() {
            f64::INFINITY => self.unit.library("HUGE_VAL"),
            magnitude => Expr::Float(magnitude),
        };
        if value.is_sign_negative() { magnitude.prefix(Unary::Negate) } else { magnitude }
    }

    fn word(self, value: i64, ty: Type) -> Written {
        let unit = self.unit;
        let expr = match ty {
            Type::INTEGER => return self.number(value),
            Type::BOOLEAN => self.number(value).expr,
            Type::CHAR => Expr::Character(value as u8),
            Type::UNSIGNED => match self.number(value).expr {
                literal @ Expr::Integer(..) => return literal.in_form(Form::Stored),
                negative => negative.cast(c::Type::UNSIGNED_WORD),
            },
            _ => match unit.module.types[ty] {
                TypeKind::Struct(_) if !unit.is_c_struct(ty) => {
                    unit.variant(ty, value as u16, Vec::new())
                }
                TypeKind::Struct(_) => {
                    unit.variant(ty, value as u16, Vec::new()).cast(unit.c_type(ty))
                }
                TypeKind::Stored(_) => self.number(value).expr.cast(unit.c_type(ty)),
                _ if unit.module.numbered.contains_key(&ty) => self.number(value).expr,
                _ if value == 0 => Expr::name("NULL"),
                _ => self.convert_back(self.number(value), Type::INTEGER).cast(unit.c_type(ty)),
            },
        };
        expr.own()
    }

    pub(super) fn constant(self, operand: Operand) -> Written {
        let (module, names) = (self.unit.module, &self.unit.names);
        let expr = match operand {
            Operand::Word(value, ty) => return self.word(value, ty),
            Operand::Named(_, id) => return self.unit.enumerand(id).in_form(Form::Int),
            Operand::Float(bits) => self.float_constant(f64::from_bits(bits)),
            Operand::Text(id) => match names.texts.get(&id) {
                Some(name) => Expr::Name(name.clone()),
                None => Expr::Text(module.texts[id.index()].clone()),
            },
            Operand::Static(id, _) => {
                let name = Expr::Name(names.statics[id].clone());
                match module.statics[id].contents {
                    Contents::Fields(_) => name.prefix(Unary::AddressOf),
                    _ => name,
                }
            }
            Operand::Function(id, ty) if module.numbered.contains_key(&ty) => {
                Expr::Name(names.numbers[&id].clone())
            }
            Operand::Function(id, _) => self.unit.function_name(id),
            Operand::Global(id, _) => Expr::Name(names.globals[id].clone()),
            Operand::Slot(slot, _) => self.slot(slot).prefix(Unary::AddressOf),
            Operand::Pasted(id, ty) => return self.external_value(id, ty),
            Operand::Value(_) => unreachable!("a value is a variable"),
        };
        expr.own()
    }
}
