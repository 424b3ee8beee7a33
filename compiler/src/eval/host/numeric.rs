//! Scheme's procedures on numbers, and those of the structure `bitwise`.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use super::number::{Arithmetic, Number};
use super::{MANY, Native, native, predicate};
use crate::eval::Value;
use crate::eval::call::{Call, Fault, Outcome};
use crate::read::{Datum, DatumKind, parse_number};

pub(super) static PROCEDURES: &[Native] = &[
    predicate!("number?", Value::Integer(_) | Value::Exact(_) | Value::Float(_)),
    predicate!("complex?", Value::Integer(_) | Value::Exact(_) | Value::Float(_)),
    predicate!("real?", Value::Integer(_) | Value::Exact(_) | Value::Float(_)),
    predicate!("rational?", value if Number::of(value).is_some_and(|n| n.exact().is_some())),
    predicate!("integer?", value if Number::of(value).is_some_and(|n| n.is_integer())),
    native("exact?", 1..=1, |call| Ok(call.number(0)?.is_exact().into())),
    native("inexact?", 1..=1, |call| Ok((!call.number(0)?.is_exact()).into())),
    native("=", 1..=MANY, |call| ordered(call, Ordering::is_eq)),
    native("<", 1..=MANY, |call| ordered(call, Ordering::is_lt)),
    native(">", 1..=MANY, |call| ordered(call, Ordering::is_gt)),
    native("<=", 1..=MANY, |call| ordered(call, Ordering::is_le)),
    native(">=", 1..=MANY, |call| ordered(call, Ordering::is_ge)),
    native("zero?", 1..=1, |call| Ok((sign(call)? == Some(Ordering::Equal)).into())),
    native("positive?", 1..=1, |call| Ok((sign(call)? == Some(Ordering::Greater)).into())),
    native("negative?", 1..=1, |call| Ok((sign(call)? == Some(Ordering::Less)).into())),
    native("odd?", 1..=1, |call| Ok(call.whole(0)?.is_odd().into())),
    native("even?", 1..=1, |call| Ok(call.whole(0)?.is_even().into())),
    native("max", 1..=MANY, |call| extreme(call, Ordering::Greater)),
    native("min", 1..=MANY, |call| extreme(call, Ordering::Less)),
    native("+", 0..=MANY, |call| fold(call, 0, &ADD)),
    native("*", 0..=MANY, |call| fold(call, 1, &MULTIPLY)),
    native("-", 1..=MANY, subtract),
    native("/", 1..=MANY, divide),
    native("abs", 1..=1, abs),
    native("magnitude", 1..=1, abs),
    native("quotient", 2..=2, |call| division(call, i64::checked_div, |a, b| a / b)),
    native("remainder", 2..=2, |call| division(call, i64::checked_rem, |a, b| a % b)),
    native("modulo", 2..=2, |call| {
        division(call, |a, b| (b > 0).then(|| a.rem_euclid(b)), |a, b| a.mod_floor(&b))
    }),
    native("gcd", 0..=MANY, |call| common(call, 0, BigInt::gcd)),
    native("lcm", 0..=MANY, |call| common(call, 1, BigInt::lcm)),
    native("numerator", 1..=1, |call| of_fraction(call, |exact| exact.numer().clone())),
    native("denominator", 1..=1, |call| of_fraction(call, |exact| exact.denom().clone())),
    native("floor", 1..=1, |call| rounded(call, f64::floor, BigRational::floor)),
    native("ceiling", 1..=1, |call| rounded(call, f64::ceil, BigRational::ceil)),
    native("truncate", 1..=1, |call| rounded(call, f64::trunc, BigRational::trunc)),
    native("round", 1..=1, |call| rounded(call, f64::round_ties_even, round_ties_even)),
    native("exp", 1..=1, |call| inexact(call, f64::exp)),
    native("log", 1..=1, |call| inexact(call, f64::ln)),
    native("sin", 1..=1, |call| inexact(call, f64::sin)),
    native("cos", 1..=1, |call| inexact(call, f64::cos)),
    native("tan", 1..=1, |call| inexact(call, f64::tan)),
    native("asin", 1..=1, |call| inexact(call, f64::asin)),
    native("acos", 1..=1, |call| inexact(call, f64::acos)),
    native("atan", 1..=2, |call| match call.arguments.len() {
        1 => inexact(call, f64::atan),
        _ => Ok(Value::Float(call.number(0)?.float().atan2(call.number(1)?.float()))),
    }),
    native("sqrt", 1..=1, sqrt),
    native("expt", 2..=2, expt),
    native("exact->inexact", 1..=1, |call| inexact(call, |same| same)),
    native("inexact->exact", 1..=1, |call| Ok(Number::from(finite(call)?).into())),
    native("number->string", 1..=2, number_to_string),
    native("string->number", 1..=2, string_to_number),
    native("bitwise-and", 0..=MANY, |call| bitwise(call, -1, |a, b| a & b)),
    native("bitwise-ior", 0..=MANY, |call| bitwise(call, 0, |a, b| a | b)),
    native("bitwise-xor", 0..=MANY, |call| bitwise(call, 0, |a, b| a ^ b)),
    native("bitwise-not", 1..=1, |call| Ok(Number::from(!call.whole(0)?).into())),
    native("arithmetic-shift", 2..=2, shift),
    native("bit-count", 1..=1, |call| {
        let bits = call.whole(0).map(|bits| if bits.is_negative() { !bits } else { bits })?;
        Ok(Value::Integer(bits.magnitude().count_ones() as i64))
    }),
];

macro_rules! arithmetic {
    ($checked:ident, $operator:tt) => {
        Arithmetic {
            small: i64::$checked,
            integer: |a, b| Some(a $operator b),
            fraction: |a, b| a $operator b,
            float: |a, b| a $operator b,
        }
    };
}

const ADD: Arithmetic = arithmetic!(checked_add, +);
const SUBTRACT: Arithmetic = arithmetic!(checked_sub, -);
const MULTIPLY: Arithmetic = arithmetic!(checked_mul, *);
const DIVIDE: Arithmetic = Arithmetic {
    small: |a, b| a.checked_div(b).filter(|quotient| quotient * b == a),
    integer: |_, _| None,
    fraction: |a, b| a / b,
    float: |a, b| a / b,
};

fn by_zero(call: &Call) -> Fault {
    format!("division by zero in `{}`", call.name()).into()
}

fn ordered(call: &mut Call, holds: fn(Ordering) -> bool) -> Outcome {
    let (mut previous, mut all) = (call.number(0)?, true);
    for operand in 1..call.arguments.len() {
        let next = call.number(operand)?;
        all &= previous.compare(&next).is_some_and(holds);
        previous = next;
    }
    Ok(all.into())
}

fn sign(call: &mut Call) -> Outcome<Option<Ordering>> {
    Ok(call.number(0)?.compare(&Number::Small(0)))
}

fn extreme(call: &mut Call, better: Ordering) -> Outcome {
    let mut best = call.number(0)?;
    for operand in 1..call.arguments.len() {
        let next = call.number(operand)?;
        let next_wins = next.compare(&best) == Some(better);
        best = if next_wins { next.tainted_by(&best) } else { best.tainted_by(&next) };
    }
    Ok(best.into())
}

/// Combines the operands from the left, starting with `identity` if there are fewer than two.
fn fold(call: &mut Call, identity: i64, how: &Arithmetic) -> Outcome {
    let count = call.arguments.len();
    let (mut result, first) =
        if count < 2 { (Number::Small(identity), 0) } else { (call.number(0)?, 1) };
    for operand in first..count {
        let next = call.number(operand)?;
        result = call.combine(&result, &next, how)?;
    }
    Ok(result.into())
}

fn subtract(call: &mut Call) -> Outcome {
    match call.arguments {
        [Value::Float(only)] => Ok(Value::Float(-*only)),
        _ => fold(call, 0, &SUBTRACT),
    }
}

fn divide(call: &mut Call) -> Outcome {
    let divisors = &call.arguments[usize::from(call.arguments.len() > 1)..];
    if divisors.iter().any(|divisor| matches!(divisor, Value::Integer(0))) {
        return Err(by_zero(call));
    }
    fold(call, 1, &DIVIDE)
}

fn abs(call: &mut Call) -> Outcome {
    if sign(call)? == Some(Ordering::Less) { subtract(call) } else { fold(call, 0, &ADD) }
}

/// An integer result, which is inexact if any operand is.
fn integer_result(call: &Call, result: BigInt) -> Value {
    let operands = call.arguments.iter().filter_map(Number::of);
    operands.fold(Number::from(result), |result, operand| result.tainted_by(&operand)).into()
}

fn division(
    call: &mut Call,
    small: fn(i64, i64) -> Option<i64>,
    large: fn(BigInt, BigInt) -> BigInt,
) -> Outcome {
    if let [Value::Integer(a), Value::Integer(b)] = *call.arguments
        && let Some(result) = small(a, b)
    {
        return Ok(Value::Integer(result));
    }
    let (a, b) = (call.whole(0)?, call.whole(1)?);
    if b.is_zero() { Err(by_zero(call)) } else { Ok(integer_result(call, large(a, b))) }
}

fn common(call: &mut Call, identity: i64, combine: fn(&BigInt, &BigInt) -> BigInt) -> Outcome {
    let mut result = BigInt::from(identity);
    for operand in 0..call.arguments.len() {
        let next = call.whole(operand)?;
        call.pay_for_bits((result.bits() + next.bits()) as usize * 32)?;
        result = combine(&result, &next);
    }
    Ok(integer_result(call, result))
}

fn bitwise(call: &mut Call, identity: i64, combine: fn(BigInt, BigInt) -> BigInt) -> Outcome {
    let mut operands = 0..call.arguments.len();
    let step = |result, operand| call.whole(operand).map(|next| combine(result, next));
    Ok(Number::from(operands.try_fold(BigInt::from(identity), step)?).into())
}

fn shift(call: &mut Call) -> Outcome {
    let (bits, distance) = (call.whole(0)?, call.small(1)?);
    if distance < 0 {
        let distance = distance.unsigned_abs().min(bits.bits() + 1);
        return Ok(Number::from(bits >> distance).into());
    }
    call.pay_for_bits(distance as usize)?;
    Ok(Number::from(bits << distance).into())
}

fn finite(call: &mut Call) -> Outcome<BigRational> {
    call.pay_for_bits(1024)?;
    let exact = call.number(0)?.exact().map(|exact| (*exact).clone());
    exact.ok_or_else(|| call.expected("a finite number", &call.arguments[0]))
}

fn of_fraction(call: &mut Call, part: fn(&BigRational) -> BigInt) -> Outcome {
    finite(call).map(|exact| integer_result(call, part(&exact)))
}

fn rounded(
    call: &mut Call,
    float: fn(f64) -> f64,
    exact: fn(&BigRational) -> BigRational,
) -> Outcome {
    Ok(match call.number(0)? {
        Number::Float(value) => Value::Float(float(value)),
        Number::Large(value) if !value.is_integer() => Number::from(exact(&value)).into(),
        integer => integer.into(),
    })
}

fn round_ties_even(value: &BigRational) -> BigRational {
    let away = value.round();
    if *value.denom() == 2.into() && away.numer().is_odd() { value.trunc() } else { away }
}

fn inexact(call: &mut Call, function: fn(f64) -> f64) -> Outcome {
    Ok(Value::Float(function(call.number(0)?.float())))
}

fn sqrt(call: &mut Call) -> Outcome {
    let number = call.number(0)?;
    if let Some(exact) = number.exact().filter(|exact| number.is_exact() && !exact.is_negative()) {
        call.pay_for_bits(number.bits() * 4)?;
        let root = |part: &BigInt| Some(part.sqrt()).filter(|root| root * root == *part);
        if let (Some(above), Some(below)) = (root(exact.numer()), root(exact.denom())) {
            return Ok(Number::from(BigRational::new_raw(above, below)).into());
        }
    }
    Ok(Value::Float(number.float().sqrt()))
}

fn expt(call: &mut Call) -> Outcome {
    let (base, power) = (call.number(0)?, call.number(1)?);
    let exact = base.exact().filter(|_| base.is_exact() && power.is_exact() && power.is_integer());
    let Some(exact) = exact else { return Ok(Value::Float(base.float().powf(power.float()))) };
    let power = call.whole(1)?;
    if exact.is_zero() && power.is_negative() {
        return Err(by_zero(call));
    }
    if !matches!(base, Number::Small(-1..=1)) {
        let times = usize::try_from(power.magnitude()).unwrap_or(usize::MAX);
        call.pay_for_bits(base.bits().saturating_mul(times))?;
    }
    Ok(Number::from(Pow::pow(&*exact, &power)).into())
}

fn radix(call: &Call) -> Outcome<u32> {
    match call.arguments.get(1) {
        None => Ok(10),
        Some(&Value::Integer(radix @ 2..=36)) => Ok(radix as u32),
        Some(other) => Err(call.expected("a radix from 2 to 36", other)),
    }
}

fn number_to_string(call: &mut Call) -> Outcome {
    let (number, radix) = (call.number(0)?, radix(call)?);
    let text = match number.exact().filter(|_| number.is_exact()) {
        Some(exact) if exact.is_integer() => exact.numer().to_str_radix(radix),
        Some(exact) => {
            format!("{}/{}", exact.numer().to_str_radix(radix), exact.denom().to_str_radix(radix))
        }
        None if radix == 10 => DatumKind::Float(number.float()).to_string(),
        None => return Err("`number->string` writes a float only in radix 10".into()),
    };
    call.new_string(text.into_bytes())
}

fn string_to_number(call: &mut Call) -> Outcome {
    let (text, radix) = (call.bytes(0)?, radix(call)?);
    call.pay_for_bits(text.len().min(10_000) * 128)?;
    let number = parse_number(&String::from_utf8_lossy(&text), radix);
    Ok(number.map_or(false.into(), |kind| Value::quoted(&Datum::new(kind, call.span))))
}
