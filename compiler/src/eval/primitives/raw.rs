//! Addresses, sized numbers, and the lifetime of what a pointer points to.

use super::sequences::{byte_of, is_string, room};
use super::{coerce, fits};
use crate::ast::{Cell, Shape, Storage, WordSize};
use crate::eval::call::{Call, Fault, Outcome};
use crate::eval::memory::allocated_at;
use crate::eval::{Phase, Text, Value};
use crate::source::Span;

#[cold]
pub(super) fn null_pointer(call: &Call) -> Fault {
    format!("`{}` is given a null pointer", call.name()).into()
}

#[inline]
pub(super) fn check_live(call: &Call, freed: &std::cell::Cell<bool>, made_at: Span) -> Outcome<()> {
    if freed.get() {
        return Err(allocated_at(
            format!("`{}` uses memory that has been freed", call.name()),
            made_at,
        ));
    }
    Ok(())
}

/// What reads back after `value` is stored.
pub(super) fn stored(call: &Call, value: &Value, storage: Storage) -> Outcome {
    let shape = Shape::Is(storage.reads_as());
    Ok(match if fits(value, shape) { value.clone() } else { coerce(call, value, shape)? } {
        Value::Integer(word) => Value::Integer(call.world.word_size.wrap(storage.truncate(word))),
        Value::Float(float) => Value::Float((float as f32).into()),
        other => other,
    })
}

pub(super) fn allocate(call: &mut Call) -> Outcome {
    let Some(bytes) = room(call, 0)? else { return Ok(Value::Address(0)) };
    // The record of which bytes are written takes as much again.
    call.world.budget.allocate_array::<bool>(bytes.len() + 200)?;
    Ok(Value::Address(call.world.memory.allocate(Text::new(bytes, call.span, call.world.phase))))
}

pub(super) fn deallocate(call: &mut Call) -> Outcome {
    let phase = call.world.phase;
    let mark = |freed: &std::cell::Cell<bool>, span, made_in| {
        if made_in != phase {
            Err(Fault::from("this frees static data, which was made at top level")
                .label(span, "it was made here"))
        } else if freed.replace(true) {
            Err(allocated_at("double free: this memory has already been freed", span))
        } else {
            Ok(())
        }
    };
    let free_text =
        |text: &Text| mark(&text.freed, text.span, text.made_in).map(|()| drop(text.bytes.take()));
    match &call.arguments[0] {
        Value::Address(0) => {}
        &Value::Address(address) | &Value::View(address) => {
            free_text(&*call.world.memory.release(address)?)?;
        }
        Value::String(text) => free_text(text)?,
        Value::Vector(vector) => {
            mark(&vector.freed, vector.span, vector.made_in)?;
            vector.items.take();
        }
        Value::Record(record) => {
            mark(&record.freed, record.span, record.made_in)?;
            // Letting go of the fields breaks any cycle through it.
            record.fields.borrow_mut().fill(Value::Unspecific);
        }
        _ => {}
    }
    Ok(Value::Unspecific)
}

fn width(cell: Cell, word_size: WordSize) -> usize {
    match cell {
        Cell::Word => word_size.bits() as usize / 8,
        Cell::Stored(Storage::U8 | Storage::S8) => 1,
        Cell::Stored(Storage::U16 | Storage::S16) => 2,
        Cell::Stored(Storage::U32 | Storage::S32 | Storage::Int | Storage::F32) => 4,
        Cell::Stored(Storage::U64 | Storage::S64) | Cell::Double => 8,
    }
}

/// Numbers are kept with their least significant byte first.
pub(super) fn load(call: &mut Call, cell: Cell) -> Outcome {
    let (address, word_size, mut bytes) = (call.word(0), call.world.word_size, [0; 8]);
    call.world.memory.read(address, &mut bytes[..width(cell, word_size)])?;
    let bits = u64::from_le_bytes(bytes);
    Ok(match cell {
        Cell::Double => Value::Float(f64::from_bits(bits)),
        Cell::Stored(Storage::F32) => Value::Float(f32::from_bits(bits as u32).into()),
        Cell::Stored(storage) => Value::Integer(word_size.wrap(storage.truncate(bits as i64))),
        Cell::Word => Value::Integer(word_size.wrap(bits as i64)),
    })
}

pub(super) fn store(call: &mut Call, cell: Cell) -> Outcome {
    let bits = match cell {
        Cell::Double => call.float(1).to_bits(),
        Cell::Stored(Storage::F32) => (call.float(1) as f32).to_bits().into(),
        Cell::Stored(_) | Cell::Word => call.word(1) as u64,
    };
    let (address, width) = (call.word(0), width(cell, call.world.word_size));
    call.world.memory.write(address, &bits.to_le_bytes()[..width])?;
    Ok(Value::Unspecific)
}

/// An operand that counts the bytes at the address in another, checked and paid for.
pub(super) fn extent(call: &mut Call, address: usize, count: usize) -> Outcome<usize> {
    let (address, count) = (call.word(address), call.word(count));
    let count = usize::try_from(count).unwrap_or(0);
    if count > 0 {
        call.world.memory.check(address, count)?;
    }
    call.world.budget.spend(count).map(|()| count)
}

pub(super) fn copy(call: &mut Call) -> Outcome {
    let (from, to, count) = (call.word(0), call.word(1), extent(call, 0, 2)?);
    call.world.memory.copy(from, to, count).map(|()| Value::Unspecific)
}

pub(super) fn equal(call: &mut Call) -> Outcome {
    let (a, b, count) = (call.word(0), call.word(1), extent(call, 0, 2)?);
    let memory = &mut call.world.memory;
    Ok(Value::Boolean(memory.read_bytes(a, count)? == memory.read_bytes(b, count)?))
}

pub(super) fn address_to_string(call: &Call) -> Value {
    match call.word(0) {
        0 => Value::NullPointer,
        address => call.world.memory.string_at(address).map_or(Value::View(address), Value::String),
    }
}

pub(super) fn string_to_address(call: &mut Call) -> Outcome {
    match &call.arguments[0] {
        Value::String(text) => {
            call.world.budget.allocate::<Text>(2)?;
            Ok(Value::Address(call.world.memory.address_of(text)))
        }
        text @ Value::Vector(vector) if call.world.phase == Phase::Run || is_string(text) => {
            check_live(call, &vector.freed, vector.span)?;
            let bytes: Vec<_> = vector.items.borrow().iter().map(byte_of).collect();
            call.world.budget.allocate_array::<[u8; 2]>(bytes.len() + 100)?;
            let address = call.world.memory.adopt(Text::new(bytes, vector.span, vector.made_in));
            vector.moved_to.set(Some(address));
            Ok(Value::Address(address))
        }
        &Value::View(address) => Ok(Value::Address(address)),
        Value::NullPointer => Ok(Value::Address(0)),
        other => Err(call.expected("a string", other)),
    }
}
