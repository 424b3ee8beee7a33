//! The syntax of numbers.

use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive, Zero};

use super::DatumKind;

/// Parsing takes quadratic time, so longer numerals are refused.
const MOST_DIGITS: usize = 10_000;
/// Of an exact decimal, such as `#e1e100`.
const LARGEST_EXPONENT: u32 = 1_000;

/// The number that `text` spells, with `radix` applying unless a prefix overrides it.
pub(crate) fn parse_number(text: &str, mut radix: u32) -> Option<DatumKind> {
    if let Ok(small) = i64::from_str_radix(text, radix) {
        return Some(DatumKind::Integer(small));
    }
    if text.len() > MOST_DIGITS {
        return None;
    }
    let lower = text.to_ascii_lowercase();
    let mut text = lower.as_str();
    let mut exactness = None;
    while let [b'#', letter, ..] = *text.as_bytes() {
        match letter {
            b'b' => radix = 2,
            b'o' => radix = 8,
            b'd' => radix = 10,
            b'x' => radix = 16,
            b'e' | b'i' => exactness = Some(letter),
            _ => return None,
        }
        text = &text[2..];
    }
    match (fraction(text, radix), exactness) {
        (Some(value), Some(b'i')) => value.to_f64().map(DatumKind::Float),
        (Some(value), _) => Some(exact(value)),
        (None, _) if radix != 10 => None,
        (None, Some(b'e')) => exact_decimal(text).map(exact),
        (None, _) => decimal(text).map(DatumKind::Float),
    }
}

fn exact(value: BigRational) -> DatumKind {
    match value.numer().to_i64() {
        Some(small) if value.is_integer() => DatumKind::Integer(small),
        _ => DatumKind::Exact(Rc::new(value)),
    }
}

fn integer(text: &str, radix: u32) -> Option<BigInt> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let valid = digits.chars().all(|digit| digit.is_digit(radix));
    valid.then(|| BigInt::parse_bytes(text.as_bytes(), radix))?
}

fn fraction(text: &str, radix: u32) -> Option<BigRational> {
    let Some((above, below)) = text.split_once('/') else {
        return integer(text, radix).map(BigRational::from);
    };
    let below = integer(below, radix).filter(|n| !n.is_zero() && !below.starts_with(['+', '-']))?;
    Some(BigRational::new(integer(above, radix)?, below))
}

fn decimal(text: &str) -> Option<f64> {
    match text {
        "+inf.0" => Some(f64::INFINITY),
        "-inf.0" => Some(f64::NEG_INFINITY),
        "+nan.0" | "-nan.0" => Some(f64::NAN),
        // Rust would also read words such as `inf`, which are names here.
        _ if text.bytes().all(|byte| b"0123456789+-.e".contains(&byte)) => text.parse().ok(),
        _ => None,
    }
}

fn exact_decimal(text: &str) -> Option<BigRational> {
    decimal(text)?;
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, part) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent =
        exponent.parse::<i32>().ok().filter(|power| power.unsigned_abs() <= LARGEST_EXPONENT)?;
    let exponent = exponent - part.len() as i32;
    let scale = BigRational::from(BigInt::from(10)).pow(exponent);
    Some(scale * integer(&format!("{whole}{part}"), 10)?)
}
