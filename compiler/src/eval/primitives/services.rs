//! The library's own primitives. Rust's conversions stand in for those of the runtime.

use super::sequences::{c_string, element, set_element};
use crate::ast::Service;
use crate::eval::call::{Call, Outcome};
use crate::eval::{Phase, Value};
use crate::read::DatumKind;

/// No float has a digit further after the point.
const MOST_PLACES: i64 = 1074;
/// What finding digits costs, in steps.
const CONVERSION_COST: usize = 100;

pub(super) fn apply(service: Service, call: &mut Call) -> Outcome {
    match service {
        Service::ShortestDigits => {
            call.world.budget.spend(CONVERSION_COST)?;
            let (digits, first) = shortest_digits(call.float(0));
            Ok(integers(&[nine_digits(&digits, 0), nine_digits(&digits, 9), first]))
        }
        Service::FixedDigits => {
            let places = call.word(1).clamp(0, MOST_PLACES);
            let text = format!("{:.*}", places as usize, call.float(0).abs());
            call.world.budget.spend(CONVERSION_COST + text.len())?;
            let digits = text.replace('.', "");
            let first = digits.len() as i64 - places - 1;
            Ok(integers(&[nine_digits(&digits, first - call.word(2)), first]))
        }
        Service::DigitsToFloat => {
            let text = c_string(call, 0)?;
            let range = &text[call.word(1) as usize..call.word(2) as usize];
            let digits = String::from_utf8_lossy(range).replace('.', "");
            let number = format!("{digits}e{}", call.word(3)).parse();
            Ok(Value::Float(number.expect("the library has checked the digits")))
        }
        Service::CopyText => copy_text(call),
        // The library then copies, so that a pointer to the old vector is seen to be stale.
        Service::TryResize => Ok(Value::NullPointer),
        Service::AtTopLevel => Ok(Value::Boolean(call.world.phase == Phase::Compile)),
    }
}

fn integers(words: &[i64]) -> Value {
    Value::values(words.iter().copied().map(Value::Integer).collect())
}

/// Zeros stand for those beyond either end.
fn nine_digits(digits: &str, start: i64) -> i64 {
    let digit = |index| Some(digits.as_bytes().get(usize::try_from(index).ok()?)? - b'0');
    (start..start + 9).fold(0, |total, index| total * 10 + i64::from(digit(index).unwrap_or(0)))
}

/// The fewest rounded digits that read back as a finite number, and the place of the first.
/// Rust's shortest form is not always the number rounded, but none that is can be shorter.
fn shortest_digits(number: f64) -> (String, i64) {
    let number = number.abs();
    let parts = |text: &str| {
        let (digits, place) = text.split_once('e').expect("it is in scientific notation");
        (digits.replace('.', ""), place.parse().expect("an exponent is an integer"))
    };
    let mut precision = parts(&format!("{number:e}")).0.len() - 1;
    loop {
        let rounded = format!("{number:.precision$e}");
        if rounded.parse() == Ok(number) {
            return parts(&rounded);
        }
        precision += 1;
    }
}

/// As the runtime's `psrt_write_float` spells it.
pub(super) fn displayed(number: f64) -> String {
    if !number.is_finite() {
        return DatumKind::Float(number).to_string();
    }
    let (digits, first) = shortest_digits(number);
    let sign = if number.is_sign_negative() { "-" } else { "" };
    match first {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat((-first - 1) as usize)),
        0..16 => {
            let padded = format!("{digits:0<width$}", width = first as usize + 2);
            let (whole, fraction) = padded.split_at(first as usize + 1);
            format!("{sign}{whole}.{fraction}")
        }
        _ if digits.len() == 1 => format!("{sign}{digits}e{first}"),
        _ => format!("{sign}{}.{}e{first}", &digits[..1], &digits[1..]),
    }
}

/// By `string-ref` and `string-set!`, with all their checks.
fn copy_text(call: &mut Call) -> Outcome {
    let (to, from) = (call.arguments[0].clone(), call.arguments[2].clone());
    let (at, start, count) = (call.word(1), call.word(3), call.word(4).max(0));
    call.world.budget.spend(count as usize)?;
    let mut characters = Vec::new();
    call.arguments[0] = from;
    for offset in 0..count {
        call.arguments[1] = Value::Integer(start.wrapping_add(offset));
        characters.push(element(call)?);
    }
    call.arguments[0] = to;
    for (offset, character) in (0..).zip(characters) {
        call.arguments[1] = Value::Integer(at.wrapping_add(offset));
        call.arguments[2] = character;
        set_element(call)?;
    }
    Ok(Value::Unspecific)
}
