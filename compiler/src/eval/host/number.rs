//! Scheme's numbers: exact ones of any size, and floats.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::eval::Value;
use crate::eval::call::{Call, Outcome};

#[derive(Clone)]
pub(super) enum Number {
    Small(i64),
    /// Never one that `Small` can hold.
    Large(Rc<BigRational>),
    Float(f64),
}

/// One operation on two numbers, at each level of generality.
pub(super) struct Arithmetic {
    /// `None` where the result is not small.
    pub(super) small: fn(i64, i64) -> Option<i64>,
    /// `None` where the result is not an integer.
    pub(super) integer: fn(&BigInt, &BigInt) -> Option<BigInt>,
    pub(super) fraction: fn(&BigRational, &BigRational) -> BigRational,
    pub(super) float: fn(f64, f64) -> f64,
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Number {
        match value.numer().to_i64() {
            Some(small) if value.is_integer() => Number::Small(small),
            _ => Number::Large(Rc::new(value)),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        BigRational::from_integer(value).into()
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        match number {
            Number::Small(value) => Value::Integer(value),
            Number::Large(value) => Value::Exact(value),
            Number::Float(value) => Value::Float(value),
        }
    }
}

impl Number {
    pub(super) fn of(value: &Value) -> Option<Number> {
        match value {
            Value::Integer(value) => Some(Number::Small(*value)),
            Value::Exact(value) => Some(Number::Large(value.clone())),
            Value::Float(value) => Some(Number::Float(*value)),
            _ => None,
        }
    }

    pub(super) fn float(&self) -> f64 {
        match self {
            Number::Small(value) => *value as f64,
            Number::Large(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    /// `None` for an infinity or a NaN.
    pub(super) fn exact(&self) -> Option<Rc<BigRational>> {
        match self {
            Number::Small(value) => Some(Rc::new(BigInt::from(*value).into())),
            Number::Large(value) => Some(value.clone()),
            Number::Float(value) => BigRational::from_float(*value).map(Rc::new),
        }
    }

    pub(super) fn is_exact(&self) -> bool {
        !matches!(self, Number::Float(_))
    }

    pub(super) fn is_integer(&self) -> bool {
        match self {
            Number::Small(_) => true,
            Number::Large(value) => value.is_integer(),
            Number::Float(value) => value.fract() == 0.0,
        }
    }

    /// This number, made inexact if `other` is.
    pub(super) fn tainted_by(self, other: &Number) -> Number {
        if other.is_exact() { self } else { Number::Float(self.float()) }
    }

    pub(super) fn bits(&self) -> usize {
        match self {
            Number::Small(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
            Number::Large(value) => (value.numer().bits() + value.denom().bits()) as usize,
            Number::Float(_) => 64,
        }
    }

    pub(super) fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Small(a), Number::Small(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            _ => match (self.exact(), other.exact()) {
                (Some(a), Some(b)) => Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))),
                (Some(_), None) => 0.0.partial_cmp(&other.float()),
                (None, _) => self.float().partial_cmp(&0.0),
            },
        }
    }
}

impl Call<'_> {
    /// An operand. A large one is paid for as if the work on it were quadratic, as most is.
    pub(super) fn number(&mut self, operand: usize) -> Outcome<Number> {
        let value = &self.arguments[operand];
        let number = Number::of(value).ok_or_else(|| self.expected("a number", value))?;
        self.pay_for_number(&number).map(|()| number)
    }

    fn pay_for_number(&mut self, number: &Number) -> Outcome<()> {
        match number {
            // Reducing a fraction goes a bit at a time.
            Number::Large(value) if !value.is_integer() => self.pay_for_bits(number.bits() * 32),
            Number::Large(_) => self.pay_for_bits(number.bits()),
            Number::Small(_) | Number::Float(_) => Ok(()),
        }
    }

    pub(super) fn pay_for_bits(&mut self, bits: usize) -> Outcome<()> {
        let words = bits / 64 + 1;
        self.world.budget.spend(words.saturating_mul(words / 8 + 8).saturating_add(100))
    }

    /// An operand that must be an integer, exact or not.
    pub(super) fn whole(&mut self, operand: usize) -> Outcome<BigInt> {
        let exact = self.number(operand)?.exact().filter(|exact| exact.is_integer());
        let exact = exact.ok_or_else(|| self.expected("an integer", &self.arguments[operand]))?;
        self.pay_for_bits(0).map(|()| exact.numer().clone())
    }

    pub(super) fn combine(&mut self, a: &Number, b: &Number, how: &Arithmetic) -> Outcome<Number> {
        if let (Number::Small(a), Number::Small(b)) = (a, b)
            && let Some(result) = (how.small)(*a, *b)
        {
            return Ok(Number::Small(result));
        }
        let exact = |number: &Number| (a.is_exact() && b.is_exact()).then(|| number.exact())?;
        let (Some(a), Some(b)) = (exact(a), exact(b)) else {
            return Ok(Number::Float((how.float)(a.float(), b.float())));
        };
        let integer =
            (a.is_integer() && b.is_integer()).then(|| (how.integer)(a.numer(), b.numer()));
        let result = match integer.flatten() {
            Some(integer) => integer.into(),
            None => {
                let bits = [&a, &b].map(|exact| exact.numer().bits() + exact.denom().bits());
                self.pay_for_bits((bits[0] + bits[1]) as usize * 32)?;
                (how.fraction)(&a, &b).into()
            }
        };
        self.pay_for_number(&result).map(|()| result)
    }
}
