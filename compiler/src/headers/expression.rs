//! The type of a C expression, and its value where that needs no C compiler.
//!
//! Array lengths, enumerations and macros are expressions. `(1u << 4)` is an `unsigned int` that
//! is 16, `sizeof(struct stat)` is a `size_t` that only C knows, and `(*__errno_location())` is
//! a variable of type `int`.

use std::rc::Rc;

use lang_c::ast::{
    BinaryOperator, BinaryOperatorExpression, ConditionalExpression, Constant, Expression, Float,
    FloatBase, FloatFormat, Integer, IntegerBase, IntegerSize, MemberOperator, UnaryOperator,
};

use super::declare::Reader;
use super::{Entity, literal};
use crate::ast::{CInteger, CRank, CType, CValue};

pub(super) struct Typed {
    pub(super) ty: CType,
    pub(super) value: Option<CValue>,
    pub(super) nature: Nature,
}

/// From the most settled to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nature {
    Constant,
    /// It reads a variable or calls a function.
    Computed,
    /// It is a variable, or a part of one.
    Place,
}

impl Typed {
    fn constant(ty: CType, value: Option<CValue>) -> Typed {
        Typed { ty, value, nature: Nature::Constant }
    }

    fn place(ty: CType) -> Typed {
        Typed { ty, value: None, nature: Nature::Place }
    }

    fn integer(&self) -> Option<i128> {
        match self.value {
            Some(CValue::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// The result of an operator on these operands.
    fn from(operands: &[&Typed], ty: CType, value: Option<CValue>) -> Typed {
        let is_constant = operands.iter().all(|operand| operand.nature == Nature::Constant);
        Typed { ty, value, nature: if is_constant { Nature::Constant } else { Nature::Computed } }
    }
}

const INT: CType = CType::Integer(CInteger::INT);

impl Reader<'_> {
    pub(super) fn integer(&mut self, expression: &Expression) -> Option<i128> {
        self.evaluate(expression)?.integer()
    }

    /// `None` if even its type cannot be told.
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Option<Typed> {
        Some(match expression {
            Expression::Identifier(name) => match self.unit.objects.get(&name.node.name)? {
                Entity::Constant(ty, value) => Typed::constant(ty.clone(), value.clone()),
                Entity::Function(ty) => Typed::constant(ty.clone(), None),
                Entity::Computed(ty) | Entity::Variable(ty) => Typed::place(ty.clone()),
            },
            Expression::Constant(constant) => match &constant.node {
                Constant::Integer(integer) => self.integer_literal(integer)?,
                Constant::Float(float) => float_literal(float)?,
                Constant::Character(text) => {
                    let byte = literal::character(text).map(|byte| CValue::Integer(byte.into()));
                    let character = self.converted(&Typed::constant(INT, byte), &CType::Char);
                    Typed::constant(INT, character)
                }
            },
            Expression::StringLiteral(parts) => {
                if parts.node.iter().any(|part| !part.trim_start_matches("u8").starts_with('"')) {
                    return None;
                }
                let parts: Option<Vec<_>> = parts.node.iter().map(|p| literal::string(p)).collect();
                let bytes = parts.map(|parts| parts.concat());
                let length = bytes.as_ref().map(|bytes| bytes.len() as u64 + 1);
                let text = bytes.map(|bytes| CValue::Text(bytes.into()));
                Typed::constant(CType::Array(Rc::new(CType::Char), length), text)
            }
            Expression::Cast(cast) => {
                let ty = self.type_name(&cast.node.type_name.node);
                match self.evaluate(&cast.node.expression.node) {
                    Some(operand) => {
                        Typed::from(&[&operand], ty.clone(), self.converted(&operand, &ty))
                    }
                    None => Typed { ty, value: None, nature: Nature::Computed },
                }
            }
            Expression::CompoundLiteral(literal) => {
                let ty = self.type_name(&literal.node.type_name.node);
                Typed { ty, value: None, nature: Nature::Computed }
            }
            Expression::SizeOfTy(of) => {
                let ty = self.type_name(&of.node.0.node);
                self.size(Some(ty))
            }
            Expression::SizeOfVal(of) => {
                let operand = self.evaluate(&of.node.0.node);
                self.size(operand.map(|operand| operand.ty))
            }
            Expression::AlignOf(_) | Expression::OffsetOf(_) => self.size(None),
            Expression::Call(call) => self.call(&call.node.callee.node)?,
            Expression::Member(access) => {
                let whole = self.evaluate(&access.node.expression.node)?;
                let whole = match access.node.operator.node {
                    MemberOperator::Direct => whole,
                    MemberOperator::Indirect => Typed::place(whole.ty.decayed().pointee()?.clone()),
                };
                let member = self.unit.member(&whole.ty, &access.node.identifier.node.name)?;
                Typed { ty: member.ty.clone(), ..whole }
            }
            Expression::UnaryOperator(unary) => {
                let operand = self.evaluate(&unary.node.operand.node)?;
                self.unary(&unary.node.operator.node, operand)?
            }
            Expression::BinaryOperator(binary) => self.binary(&binary.node)?,
            Expression::Conditional(conditional) => self.conditional(&conditional.node)?,
            _ => return None,
        })
    }

    fn integer_literal(&self, integer: &Integer) -> Option<Typed> {
        let radix = match integer.base {
            IntegerBase::Decimal => 10,
            IntegerBase::Octal => 8,
            IntegerBase::Hexadecimal => 16,
            IntegerBase::Binary => 2,
        };
        let value = i128::from_str_radix(&integer.number, radix).ok()?;
        let least = match integer.suffix.size {
            IntegerSize::Int => CRank::Int,
            IntegerSize::Long => CRank::Long,
            IntegerSize::LongLong => CRank::LongLong,
        };
        let signs: &[bool] = match (integer.suffix.unsigned, radix) {
            (true, _) => &[false],
            (false, 10) => &[true],
            (false, _) => &[true, false],
        };
        let holder =
            self.unit.first_fit(least, signs, &[value]).filter(|_| !integer.suffix.imaginary);
        Some(Typed::constant(CType::Integer(holder?), Some(CValue::Integer(value))))
    }

    fn size(&self, of: Option<CType>) -> Typed {
        let size = of.and_then(|ty| self.unit.size_of(&ty));
        Typed::constant(self.unit.size_type(), size.map(|size| CValue::Integer(size.into())))
    }

    fn call(&mut self, callee: &Expression) -> Option<Typed> {
        // `<math.h>` spells `INFINITY`, `NAN` and `HUGE_VAL` with these, which nothing declares.
        if let Expression::Identifier(name) = callee
            && let Some(builtin) = name.node.name.strip_prefix("__builtin_")
        {
            let value = match builtin {
                "inf" | "inff" | "huge_val" | "huge_valf" => f64::INFINITY,
                "nan" | "nanf" => f64::NAN,
                _ => return None,
            };
            return Some(Typed::constant(CType::Double, Some(CValue::Float(value))));
        }
        let ty = self.evaluate(callee)?.ty.signature()?.result.clone();
        Some(Typed { ty, value: None, nature: Nature::Computed })
    }

    /// The value of an operand as another type.
    fn converted(&self, operand: &Typed, ty: &CType) -> Option<CValue> {
        let value = operand.value.as_ref()?;
        Some(match (value, ty.bare()) {
            (CValue::Integer(value), CType::Bool) => CValue::Integer((*value != 0).into()),
            (CValue::Integer(value), CType::Double) => CValue::Float(*value as f64),
            (CValue::Integer(value), CType::Float) => CValue::Float((*value as f32).into()),
            (CValue::Integer(value), _) => {
                CValue::Integer(self.unit.wrap(*value, self.unit.as_integer(ty)?))
            }
            (CValue::Float(value), CType::Double) => CValue::Float(*value),
            (CValue::Float(value), CType::Float) => CValue::Float((*value as f32).into()),
            _ => return None,
        })
    }

    /// The type in which C does arithmetic on two operands.
    fn common(&self, a: &CType, b: &CType) -> Option<CType> {
        for float in [CType::LongDouble, CType::Double, CType::Float] {
            if *a.bare() == float || *b.bare() == float {
                return Some(float);
            }
        }
        let promoted = |ty| {
            let integer = self.unit.as_integer(ty)?;
            let is_small = self.unit.integer_size(integer) < self.unit.integer_size(CInteger::INT);
            Some(if is_small { CInteger::INT } else { integer })
        };
        let (a, b) = (promoted(a)?, promoted(b)?);
        let (low, high) = if a.rank <= b.rank { (a, b) } else { (b, a) };
        let is_wider = self.unit.integer_size(high) > self.unit.integer_size(low);
        let is_signed = high.is_signed && (low.is_signed || is_wider);
        Some(CType::Integer(CInteger { rank: high.rank, is_signed }))
    }

    fn unary(&self, operator: &UnaryOperator, operand: Typed) -> Option<Typed> {
        let ty = match operator {
            UnaryOperator::Address => {
                return Some(Typed::from(&[&operand], operand.ty.clone().pointer(), None));
            }
            UnaryOperator::Indirection => {
                return Some(Typed::place(operand.ty.decayed().pointee()?.clone()));
            }
            UnaryOperator::Negate => INT,
            _ => self.common(&operand.ty, &operand.ty)?,
        };
        let value = match (operator, &operand.value) {
            (UnaryOperator::Plus, value) => value.clone(),
            (UnaryOperator::Minus, Some(CValue::Float(value))) => Some(CValue::Float(-value)),
            (UnaryOperator::Minus, Some(CValue::Integer(value))) => Some(CValue::Integer(-value)),
            (UnaryOperator::Complement, Some(CValue::Integer(bits))) => {
                Some(CValue::Integer(!bits))
            }
            (UnaryOperator::Negate, Some(CValue::Integer(value))) => {
                Some(CValue::Integer((*value == 0).into()))
            }
            (UnaryOperator::Minus | UnaryOperator::Complement | UnaryOperator::Negate, _) => None,
            _ => return None,
        };
        Some(self.fitted(Typed::from(&[&operand], ty, value)))
    }

    /// A result that may have overflowed, as its type holds it.
    fn fitted(&self, result: Typed) -> Typed {
        Typed { value: self.converted(&result, &result.ty), ..result }
    }

    fn binary(&mut self, binary: &BinaryOperatorExpression) -> Option<Typed> {
        use BinaryOperator::*;
        let operator = &binary.operator.node;
        let left = self.evaluate(&binary.lhs.node)?;
        let right = self.evaluate(&binary.rhs.node)?;
        if let Some(element) = left.ty.decayed().pointee() {
            self.unit.as_integer(&right.ty)?;
            return match operator {
                Index => Some(Typed::place(element.clone())),
                Plus | Minus => Some(Typed::from(&[&left, &right], left.ty.decayed(), None)),
                _ => None,
            };
        }
        let common = self.common(&left.ty, &right.ty)?;
        let ty = match operator {
            Multiply | Divide | Modulo | Plus | Minus | BitwiseAnd | BitwiseXor | BitwiseOr => {
                common.clone()
            }
            ShiftLeft | ShiftRight => self.common(&left.ty, &left.ty)?,
            Less | Greater | LessOrEqual | GreaterOrEqual | Equals | NotEquals | LogicalAnd
            | LogicalOr => INT,
            _ => return None,
        };
        let operands = match operator {
            ShiftLeft | ShiftRight => left.value.clone().zip(right.value.clone()),
            _ => self.converted(&left, &common).zip(self.converted(&right, &common)),
        };
        let value = match operands {
            Some((CValue::Integer(a), CValue::Integer(b))) => {
                on_integers(operator, a, b).map(CValue::Integer)
            }
            Some((CValue::Float(a), CValue::Float(b))) => {
                on_floats(operator, a, b).map(CValue::Float)
            }
            _ => None,
        };
        Some(self.fitted(Typed::from(&[&left, &right], ty, value)))
    }

    fn conditional(&mut self, conditional: &ConditionalExpression) -> Option<Typed> {
        let test = self.evaluate(&conditional.condition.node)?;
        let first = self.evaluate(&conditional.then_expression.node)?;
        let second = self.evaluate(&conditional.else_expression.node)?;
        let ty = match self.common(&first.ty, &second.ty) {
            Some(common) => common,
            None if first.ty.decayed() == second.ty.decayed() => first.ty.decayed(),
            None => return None,
        };
        let chosen = test.integer().map(|test| if test != 0 { &first } else { &second });
        let value = chosen.and_then(|chosen| self.converted(chosen, &ty));
        Some(Typed::from(&[&test, &first, &second], ty, value))
    }
}

fn float_literal(float: &Float) -> Option<Typed> {
    let digits = Some(&*float.number).filter(|_| float.base == FloatBase::Decimal);
    let (ty, value) = match float.suffix.format {
        _ if float.suffix.imaginary => return None,
        FloatFormat::Float => {
            (CType::Float, digits.and_then(|digits| digits.parse::<f32>().ok()).map(f64::from))
        }
        FloatFormat::Double => (CType::Double, digits.and_then(|digits| digits.parse().ok())),
        FloatFormat::LongDouble => (CType::LongDouble, None),
        FloatFormat::TS18661Format(_) => return None,
    };
    Some(Typed::constant(ty, value.map(CValue::Float)))
}

fn on_integers(operator: &BinaryOperator, a: i128, b: i128) -> Option<i128> {
    use BinaryOperator::*;
    let count = || u32::try_from(b).ok().filter(|&count| count < 64);
    Some(match operator {
        Multiply => a.wrapping_mul(b),
        Divide => a.checked_div(b)?,
        Modulo => a.checked_rem(b)?,
        Plus => a + b,
        Minus => a - b,
        ShiftLeft => a << count()?,
        ShiftRight => a >> count()?,
        BitwiseAnd => a & b,
        BitwiseXor => a ^ b,
        BitwiseOr => a | b,
        Less => (a < b).into(),
        Greater => (a > b).into(),
        LessOrEqual => (a <= b).into(),
        GreaterOrEqual => (a >= b).into(),
        Equals => (a == b).into(),
        NotEquals => (a != b).into(),
        LogicalAnd => (a != 0 && b != 0).into(),
        LogicalOr => (a != 0 || b != 0).into(),
        _ => return None,
    })
}

fn on_floats(operator: &BinaryOperator, a: f64, b: f64) -> Option<f64> {
    match operator {
        BinaryOperator::Multiply => Some(a * b),
        BinaryOperator::Divide => Some(a / b),
        BinaryOperator::Plus => Some(a + b),
        BinaryOperator::Minus => Some(a - b),
        _ => None,
    }
}
