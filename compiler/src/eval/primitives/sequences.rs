//! Vectors and strings. A string is a vector of characters, with a nul after the last.

use std::rc::Rc;

use super::raw::{check_object, null_pointer, stored};
use super::structs::zero_like;
use super::{coerce, fits};
use crate::ast::{Cell, Scalar, Shape};
use crate::eval::call::{Call, Outcome};
use crate::eval::memory::{allocated_at, before_change};
use crate::eval::{Phase, Text, Value, Vector};

/// As many copies of `item` as the first operand says. `None` is C's failure to allocate.
pub(super) fn room<T: Clone>(call: &mut Call, item: T) -> Outcome<Option<Vec<T>>> {
    let length = call.word(0);
    let items = match usize::try_from(length) {
        Ok(length) => call.world.budget.filled(length, item)?,
        Err(_) => None,
    };
    if items.is_none() && call.world.phase == Phase::Compile {
        return Err(format!("`{}` cannot make room for {length} elements", call.name()).into());
    }
    Ok(items)
}

pub(super) fn make_vector(call: &mut Call) -> Outcome {
    let fill = match call.world.phase {
        Phase::Compile => call.arguments[1].clone(),
        Phase::Run => zero_like(&call.arguments[1], call.definitions),
    };
    Ok(room(call, fill)?.map_or(Value::NullPointer, |items| call.vector_of(items)))
}

pub(super) fn make_filled_vector(call: &mut Call, cell: Cell) -> Outcome {
    let fill = call.arguments.get(1).cloned().unwrap_or(Value::zero(cell.reads_as()));
    let (fill, storage) = match cell {
        Cell::Stored(storage) => (stored(call, &fill, storage)?, Some(storage)),
        Cell::Word | Cell::Double => (fill, None),
    };
    Ok(room(call, fill)?.map_or(Value::NullPointer, |items| {
        Value::Vector(Rc::new(Vector::new(items, storage, call.span, call.world.phase)))
    }))
}

pub(super) fn make_string(call: &mut Call) -> Outcome {
    Ok(room(call, 0)?.map_or(Value::NullPointer, |bytes| call.string_of(bytes)))
}

pub(super) fn vector_length(call: &Call) -> Outcome {
    check_pointer(call, 0)?;
    match &call.arguments[0] {
        Value::Vector(vector) => Ok(Value::Integer(vector.items.borrow().len() as i64)),
        Value::String(text) => Ok(Value::Integer(text.bytes.borrow().len() as i64)),
        other => Err(call.expected("a vector", other)),
    }
}

#[inline]
fn check_pointer(call: &Call, operand: usize) -> Outcome<()> {
    match &call.arguments[operand] {
        object @ (Value::Vector(_) | Value::String(_)) => check_object(call, object).map(drop),
        Value::Pointer(_) => Ok(()),
        Value::NullPointer | Value::Unspecific => Err(null_pointer(call)),
        other => Err(call.expected("a string", other)),
    }
}

pub(super) fn element(call: &mut Call) -> Outcome {
    check_pointer(call, 0)?;
    let index = call.word(1);
    match &call.arguments[0] {
        Value::Vector(vector) => {
            let index = call.within(index, vector.items.borrow().len())?;
            let item = vector.items.borrow()[index].clone();
            Ok(as_element(call, item, vector))
        }
        Value::String(text) => {
            let bytes = text.bytes.borrow();
            let is_final_nul = index == bytes.len() as i64;
            Ok(Value::Char(if is_final_nul {
                0
            } else {
                bytes[call.within(index, bytes.len())?]
            }))
        }
        _ => call.element().and_then(|element| call.load(&element)),
    }
}

fn as_element(call: &Call, value: Value, vector: &Vector) -> Value {
    let mould = vector.element.borrow().clone();
    call.world.moulder(call.definitions).mould(value, &mould)
}

pub(super) fn set_element(call: &mut Call) -> Outcome {
    check_pointer(call, 0)?;
    let (index, value) = (call.word(1), &call.arguments[2]);
    if let Value::Vector(vector) = &call.arguments[0] {
        let value = match vector.storage {
            Some(storage) => stored(call, value, storage)?,
            None => as_element(call, value.clone(), vector),
        };
        let index = call.within(index, vector.items.borrow().len())?;
        call.world.cycles.note(vector, &value);
        vector.items.borrow_mut()[index] = value;
        return Ok(Value::Unspecific);
    }
    match &call.arguments[0] {
        Value::String(text) => set_character(call, text, index, value),
        _ => call.element().and_then(|element| call.store(&element, 2)),
    }
}

pub(super) fn set_character(call: &Call, text: &Text, index: i64, value: &Value) -> Outcome {
    let shape = Shape::Is(Scalar::Char);
    let byte =
        byte_of(&if fits(value, shape) { value.clone() } else { coerce(call, value, shape)? });
    before_change(text, call.world.memory.protects_literals)?;
    let length = text.bytes.borrow().len();
    if (index, byte) != (length as i64, 0) {
        let index = call.within(index, length)?;
        text.bytes.borrow_mut()[index] = byte;
    }
    Ok(Value::Unspecific)
}

pub(super) fn is_string(value: &Value) -> bool {
    match value {
        Value::Vector(vector) => matches!(vector.items.borrow().first(), Some(Value::Char(_))),
        Value::Pointer(pointer) => pointer.is_text(),
        other => matches!(other, Value::String(_)),
    }
}

/// An element of a vector of characters.
fn byte_of(item: &Value) -> u8 {
    if let Value::Char(byte) = item { *byte } else { 0 }
}

/// The characters of an operand, up to its first nul.
pub(super) fn c_string(call: &mut Call, operand: usize) -> Outcome<Vec<u8>> {
    check_pointer(call, operand)?;
    let bytes = match &call.arguments[operand] {
        Value::String(text) => {
            text.bytes.borrow().split(|&byte| byte == 0).next().unwrap_or_default().to_vec()
        }
        Value::Pointer(_) => {
            let (mut bytes, mut next) = (Vec::new(), call.pointer(operand)?);
            while let byte @ 1.. = byte_of(&call.load(&next)?) {
                bytes.push(byte);
                next = call.moved(next, 1)?;
            }
            bytes
        }
        Value::Vector(vector) => {
            let items = vector.items.borrow();
            let bytes: Vec<_> = items.iter().map(byte_of).take_while(|&byte| byte != 0).collect();
            if bytes.len() == items.len() && call.world.phase == Phase::Run {
                let message = "goes out of bounds: this vector of characters holds no nul";
                return Err(allocated_at(format!("`{}` {message}", call.name()), vector.span));
            }
            bytes
        }
        _ => return Err(null_pointer(call)),
    };
    call.world.budget.spend(bytes.len() / 4)?;
    Ok(bytes)
}

pub(super) fn string_length(call: &mut Call) -> Outcome {
    Ok(Value::Integer(c_string(call, 0)?.len() as i64))
}
