//! Arithmetic on words and floats.

use crate::ast::{Builtin, Comparison, IntegerOp, Math, Operation, Scalar, Shape, WordSize};
use crate::eval::Value;
use crate::eval::call::{Call, Outcome};

/// Combines the operands from the left.
pub(super) fn fold(operation: Operation, builtin: &Builtin, call: &Call) -> Outcome {
    let word_size = call.world.word_size;
    let Some((first, rest)) = call.arguments.split_first() else {
        let identity = i64::from(operation == Operation::Multiply);
        return Ok(match builtin.results {
            [Shape::Is(Scalar::Float)] => Value::Float(identity as f64),
            [Shape::Is(Scalar::Unsigned)] => Value::Unsigned(identity),
            _ => Value::Integer(identity),
        });
    };
    let result = match (operation, first) {
        (Operation::Subtract, Value::Float(only)) if rest.is_empty() => Some(Value::Float(-only)),
        (Operation::Divide, Value::Float(only)) if rest.is_empty() => {
            Some(Value::Float(1.0 / only))
        }
        (Operation::Subtract, Value::Integer(_)) if rest.is_empty() => {
            combine(operation, &Value::Integer(0), first, word_size)
        }
        (Operation::Subtract, _) if rest.is_empty() => {
            combine(operation, &Value::Unsigned(0), first, word_size)
        }
        _ => rest.iter().try_fold(first.clone(), |a, b| combine(operation, &a, b, word_size)),
    };
    result.ok_or_else(|| format!("division by zero in `{}`", builtin.name).into())
}

/// `None` is a division by zero.
fn combine(operation: Operation, a: &Value, b: &Value, word_size: WordSize) -> Option<Value> {
    let less = |a, b| compare(Comparison::Less, a, b, word_size);
    let op = match operation {
        Operation::Min => return Some(if less(b, a) { b } else { a }.clone()),
        Operation::Max => return Some(if less(a, b) { b } else { a }.clone()),
        Operation::Add => IntegerOp::Add,
        Operation::Subtract => IntegerOp::Subtract,
        Operation::Multiply => IntegerOp::Multiply,
        Operation::Expt => IntegerOp::Expt,
        Operation::Integer(op) => op,
        _ => IntegerOp::Quotient,
    };
    Some(match (a, b) {
        (&Value::Integer(a), &Value::Integer(b)) => Value::Integer(word_size.apply(op, a, b)?),
        (&Value::Unsigned(a), &Value::Unsigned(b)) if op == IntegerOp::Expt => {
            // Split in halves, the power cannot be mistaken for a negative one.
            let half =
                word_size.apply(op, a.wrapping_mul(a), (word_size.unsigned(b) >> 1) as i64)?;
            Value::Unsigned(word_size.wrap(if b & 1 == 1 { half.wrapping_mul(a) } else { half }))
        }
        (&Value::Unsigned(a), &Value::Unsigned(b)) => Value::Unsigned(word_size.apply(op, a, b)?),
        (&Value::Float(a), &Value::Float(b)) => Value::Float(match op {
            IntegerOp::Add => a + b,
            IntegerOp::Subtract => a - b,
            IntegerOp::Multiply => a * b,
            IntegerOp::Expt => a.powf(b),
            _ => a / b,
        }),
        _ => unreachable!("the operands fit the signature"),
    })
}

pub(super) fn compare(comparison: Comparison, a: &Value, b: &Value, word_size: WordSize) -> bool {
    match (a, b) {
        (Value::Integer(a), Value::Integer(b)) => comparison.holds(a, b),
        (Value::Float(a), Value::Float(b)) => comparison.holds(a, b),
        (Value::Char(a), Value::Char(b)) => comparison.holds(a, b),
        (&Value::Unsigned(a), &Value::Unsigned(b)) | (&Value::Address(a), &Value::Address(b)) => {
            comparison.holds(word_size.unsigned(a), word_size.unsigned(b))
        }
        _ => unreachable!("the operands fit the signature"),
    }
}

pub(super) fn abs(number: &Value, word_size: WordSize) -> Value {
    match number {
        Value::Integer(value) => Value::Integer(word_size.wrap(value.wrapping_abs())),
        Value::Float(value) => Value::Float(value.abs()),
        unsigned => unsigned.clone(),
    }
}

pub(super) fn convert(call: &Call, target: Scalar) -> Value {
    let (word, word_size) = (call.word(0), call.world.word_size);
    match (target, &call.arguments[0]) {
        (Scalar::Float, Value::Float(value)) => Value::Float(*value),
        (Scalar::Float, Value::Unsigned(_)) => Value::Float(word_size.unsigned(word) as f64),
        (Scalar::Float, _) => Value::Float(word as f64),
        (_, Value::Float(value)) => Value::Integer(word_size.float_to_integer(*value)),
        (Scalar::Unsigned, _) => Value::Unsigned(word),
        (Scalar::Address, _) => Value::Address(word),
        (Scalar::Char, _) => Value::Char(word as u8),
        _ => Value::Integer(word),
    }
}

pub(super) fn math(function: Math, call: &Call) -> Value {
    let x = call.float(0);
    Value::Float(match function {
        Math::Sqrt => x.sqrt(),
        Math::Exp => x.exp(),
        Math::Log => x.ln(),
        Math::Sin => x.sin(),
        Math::Cos => x.cos(),
        Math::Tan => x.tan(),
        Math::Asin => x.asin(),
        Math::Acos => x.acos(),
        Math::Atan if call.arguments.len() == 2 => x.atan2(call.float(1)),
        Math::Atan => x.atan(),
        Math::Floor => x.floor(),
        Math::Ceiling => x.ceil(),
        Math::Truncate => x.trunc(),
        Math::Round => x.round_ties_even(),
    })
}
