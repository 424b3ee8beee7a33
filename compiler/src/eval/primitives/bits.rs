//! The primitives of `ps-bits`.

use crate::ast::{Bits, Sign, WordSize};
use crate::eval::Value;
use crate::eval::call::{Call, Outcome};

pub(super) fn apply(operation: Bits, call: &Call) -> Outcome {
    let size = call.world.word_size;
    if operation.needs_64_bits() && size == WordSize::Bits32 {
        return Err(format!("`{}` {}", call.name(), Bits::TOO_NARROW).into());
    }
    let word = call.word(0);
    // Words are kept sign-extended, so these are the bits that differ from the sign.
    let magnitude = if word < 0 { !word } else { word };
    Ok(Value::Integer(match operation {
        Bits::Count => magnitude.count_ones().into(),
        Bits::Length => (i64::BITS - magnitude.leading_zeros()).into(),
        Bits::FirstSet if word == 0 => -1,
        Bits::FirstSet => word.trailing_zeros().into(),
        Bits::RotateLeft => size.rotate_left(word, call.word(1)),
        Bits::ByteSwap => size.swap_bytes(word),
        Bits::FromFloat => call.float(0).to_bits() as i64,
        Bits::FromF32 => size.wrap((call.float(0) as f32).to_bits().into()),
        Bits::ToFloat => return Ok(Value::Float(f64::from_bits(word as u64))),
        Bits::ToF32 => return Ok(Value::Float(f32::from_bits(word as u32).into())),
        Bits::Checked(checked) => {
            let sign = sign(call)?;
            let (overflows, result) = size.checked(checked, word, call.word(1), sign);
            return Ok(Value::values(vec![Value::Boolean(overflows), of_sign(result, sign)]));
        }
        Bits::MultiplyWide => {
            let sign = sign(call)?;
            let (high, low) = size.multiply_wide(word, call.word(1), sign);
            return Ok(Value::values(vec![of_sign(high, sign), of_sign(low, sign)]));
        }
    }))
}

fn sign(call: &Call) -> Outcome<Sign> {
    match &call.arguments[0] {
        Value::Integer(_) => Ok(Sign::Signed),
        Value::Unsigned(_) => Ok(Sign::Unsigned),
        other => Err(call.expected("an integer or an unsigned integer", other)),
    }
}

fn of_sign(word: i64, sign: Sign) -> Value {
    match sign {
        Sign::Signed => Value::Integer(word),
        Sign::Unsigned => Value::Unsigned(word),
    }
}
