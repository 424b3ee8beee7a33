//! Characters, strings and symbols. A character is a byte.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{MANY, Native, native, predicate};
use crate::eval::call::{Call, Outcome};
use crate::eval::{Text, Value};
use crate::source::{Span, Symbol};

/// Adds the comparisons of characters and of strings, with and without regard to case.
macro_rules! with_comparisons {
    ([$($row:expr,)*], $($sign:literal $holds:ident,)*) => {
        &[$($row,)* $(
            native(concat!("char", $sign), 1..=MANY, |call| ordered(call, |call, at| call.character(at), Ordering::$holds)),
            native(concat!("char-ci", $sign), 1..=MANY, |call| ordered(call, folded_character, Ordering::$holds)),
            native(concat!("string", $sign), 1..=MANY, |call| ordered(call, |call, at| call.bytes(at), Ordering::$holds)),
            native(concat!("string-ci", $sign), 1..=MANY, |call| ordered(call, folded_string, Ordering::$holds)),
        )*]
    };
}

pub(super) static PROCEDURES: &[Native] = with_comparisons! {
    [
        predicate!("char?", Value::Char(_)),
        predicate!("string?", Value::String(_)),
        predicate!("symbol?", Value::Name(name, _) if name.alias == 0),
        native("char-alphabetic?", 1..=1, |call| class(call, u8::is_ascii_alphabetic)),
        native("char-numeric?", 1..=1, |call| class(call, u8::is_ascii_digit)),
        native("char-whitespace?", 1..=1, |call| class(call, |byte| matches!(byte, b' ' | 9..=13))),
        native("char-upper-case?", 1..=1, |call| class(call, u8::is_ascii_uppercase)),
        native("char-lower-case?", 1..=1, |call| class(call, u8::is_ascii_lowercase)),
        native("char-upcase", 1..=1, |call| Ok(Value::Char(call.character(0)?.to_ascii_uppercase()))),
        native("char-downcase", 1..=1, |call| folded_character(call, 0).map(Value::Char)),
        native("char->integer", 1..=1, |call| Ok(Value::Integer(call.character(0)?.into()))),
        native("char->ascii", 1..=1, |call| Ok(Value::Integer(call.character(0)?.into()))),
        native("integer->char", 1..=1, integer_to_char),
        native("ascii->char", 1..=1, integer_to_char),
        native("make-string", 1..=2, make_string),
        native("string", 0..=MANY, |call| from_characters(call, call.arguments.to_vec())),
        native("list->string", 1..=1, |call| call.list(0).and_then(|items| from_characters(call, items))),
        native("string->list", 1..=1, string_to_list),
        native("string-length", 1..=1, |call| Ok(Value::Integer(text(call, 0)?.bytes.borrow().len() as i64))),
        native("string-ref", 2..=2, string_ref),
        native("string-set!", 3..=3, string_set),
        native("string-fill!", 2..=2, string_fill),
        native("substring", 3..=3, substring),
        native("string-append", 0..=MANY, string_append),
        native("string-copy", 1..=1, string_append),
        native("symbol->string", 1..=1, symbol_to_string),
        native("string->symbol", 1..=1, string_to_symbol),
    ],
    "=?" is_eq,
    "<?" is_lt,
    ">?" is_gt,
    "<=?" is_le,
    ">=?" is_ge,
};

impl Call<'_> {
    pub(super) fn character(&self, operand: usize) -> Outcome<u8> {
        character(self, &self.arguments[operand])
    }

    /// A copy of an operand that must be a string.
    pub(super) fn bytes(&mut self, operand: usize) -> Outcome<Vec<u8>> {
        let text = text(self, operand)?;
        self.world.budget.spend(8 + text.bytes.borrow().len() / 2)?;
        Ok(text.bytes.borrow().clone())
    }
}

fn character(call: &Call, value: &Value) -> Outcome<u8> {
    match value {
        Value::Char(byte) => Ok(*byte),
        other => Err(call.expected("a character", other)),
    }
}

fn text(call: &Call, operand: usize) -> Outcome<Rc<Text>> {
    match &call.arguments[operand] {
        Value::String(text) => Ok(text.clone()),
        other => Err(call.expected("a string", other)),
    }
}

fn folded_character(call: &mut Call, operand: usize) -> Outcome<u8> {
    Ok(call.character(operand)?.to_ascii_lowercase())
}

fn folded_string(call: &mut Call, operand: usize) -> Outcome<Vec<u8>> {
    Ok(call.bytes(operand)?.to_ascii_lowercase())
}

fn ordered<T: Ord>(
    call: &mut Call,
    key: fn(&mut Call, usize) -> Outcome<T>,
    holds: fn(Ordering) -> bool,
) -> Outcome {
    let keys =
        (0..call.arguments.len()).map(|operand| key(call, operand)).collect::<Outcome<Vec<_>>>()?;
    Ok(keys.is_sorted_by(|a, b| holds(a.cmp(b))).into())
}

fn class(call: &Call, holds: fn(&u8) -> bool) -> Outcome {
    Ok(holds(&call.character(0)?).into())
}

fn integer_to_char(call: &mut Call) -> Outcome {
    let too_wide = |_| call.expected("a code from 0 to 255", &call.arguments[0]);
    u8::try_from(call.small(0)?).map(Value::Char).map_err(too_wide)
}

fn make_string(call: &mut Call) -> Outcome {
    let fill = if call.arguments.len() == 2 { call.character(1)? } else { b' ' };
    call.copies(fill).map(|bytes| call.string_of(bytes))
}

fn from_characters(call: &mut Call, items: Vec<Value>) -> Outcome {
    let bytes = items.iter().map(|item| character(call, item)).collect::<Outcome<_>>()?;
    call.new_string(bytes)
}

fn string_to_list(call: &mut Call) -> Outcome {
    let bytes = call.bytes(0)?;
    call.world.budget.allocate::<crate::eval::Pair>(bytes.len())?;
    Ok(Value::list(bytes.into_iter().map(Value::Char), Value::EmptyList))
}

fn string_ref(call: &mut Call) -> Outcome {
    let text = text(call, 0)?;
    let bytes = text.bytes.borrow();
    Ok(Value::Char(bytes[call.within(call.small(1)?, bytes.len())?]))
}

fn string_set(call: &mut Call) -> Outcome {
    let (text, byte) = (text(call, 0)?, call.character(2)?);
    let index = call.within(call.small(1)?, text.bytes.borrow().len())?;
    text.bytes.borrow_mut()[index] = byte;
    Ok(Value::Unspecific)
}

fn string_fill(call: &mut Call) -> Outcome {
    let (text, byte) = (text(call, 0)?, call.character(1)?);
    call.world.budget.spend(text.bytes.borrow().len() / 16)?;
    text.bytes.borrow_mut().fill(byte);
    Ok(Value::Unspecific)
}

fn substring(call: &mut Call) -> Outcome {
    let (text, start, end) = (text(call, 0)?, call.size(1)?, call.size(2)?);
    let bytes = text.bytes.borrow();
    let outside = || {
        format!("`substring` cannot take {start} to {end} of a string of length {}", bytes.len())
    };
    call.new_string(bytes.get(start..end).ok_or_else(outside)?.to_vec())
}

fn string_append(call: &mut Call) -> Outcome {
    let parts = (0..call.arguments.len())
        .map(|operand| call.bytes(operand))
        .collect::<Outcome<Vec<_>>>()?;
    call.new_string(parts.concat())
}

fn symbol_to_string(call: &mut Call) -> Outcome {
    match call.arguments[0] {
        Value::Name(name, _) => call.new_string(name.symbol.as_str().into()),
        ref other => Err(call.expected("a symbol", other)),
    }
}

fn string_to_symbol(call: &mut Call) -> Outcome {
    let bytes = call.bytes(0)?;
    call.world.budget.allocate_array::<u32>(bytes.len())?;
    Ok(Value::Name(Symbol::new(&String::from_utf8_lossy(&bytes)).into(), Span::NONE))
}
