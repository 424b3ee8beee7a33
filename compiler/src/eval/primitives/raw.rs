//! Addresses, sized numbers, and the lifetime of what a pointer points to.

use super::sequences::{is_string, room};
use super::{coerce, fits};
use crate::ast::{Cell, Shape, Storage, WordSize};
use crate::eval::call::{Call, Fault, Outcome};
use crate::eval::layout::Layout;
use crate::eval::memory::allocated_at;
use crate::eval::{Phase, Pointer, Text, Value};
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

/// Checks that a vector, a string or a record is still there, and tells where it was made.
#[inline]
pub(super) fn check_object(call: &Call, object: &Value) -> Outcome<Span> {
    let (freed, span) = match object {
        Value::Vector(vector) if vector.freed.get() && vector.in_frame.is_some() => {
            let message = format!("`{}` uses storage whose `let-storage` has ended", call.name());
            return Err(
                Fault::from(message).label(vector.span, "the storage lasted as long as this")
            );
        }
        Value::Vector(vector) => (&vector.freed, vector.span),
        Value::String(text) => (&text.freed, text.span),
        Value::Record(record) => (&record.freed, record.span),
        other => return Err(call.expected("the address of data", other)),
    };
    check_live(call, freed, span).map(|()| span)
}

/// What reads back after `value` is stored.
pub(super) fn stored(call: &Call, value: &Value, storage: Storage) -> Outcome {
    let shape = Shape::Is(storage.reads_as());
    Ok(match if fits(value, shape) { value.clone() } else { coerce(call, value, shape)? } {
        Value::Integer(word) => Value::Integer(call.world.read_back(word, storage)),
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
    match &allocation(call)? {
        Value::Address(0) => {}
        &Value::Address(address) => {
            free_text(&*call.world.memory.release(address)?)?;
        }
        Value::String(text) => free_text(text)?,
        Value::Vector(vector) if vector.in_frame.is_some() => {
            return Err(
                Fault::from("this frees storage in a frame").label(vector.span, "it was made here")
            );
        }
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

/// What `deallocate` is to free: an object, or an address in raw memory.
fn allocation(call: &Call) -> Outcome {
    let inside = || Err("this frees an address that is not the start of an allocated block".into());
    let address = match &call.arguments[0] {
        Value::Address(address) => *address,
        Value::Pointer(pointer) => match &**pointer {
            Pointer::Raw(raw) => raw.address,
            Pointer::Into(_) => return inside(),
        },
        object => return Ok(object.clone()),
    };
    match call.world.placed_at(address) {
        Some((placed, 0)) => Ok(placed.value),
        Some(_) => inside(),
        None => Ok(Value::Address(address)),
    }
}

fn width(cell: Cell, word_size: WordSize) -> usize {
    match cell {
        Cell::Word => word_size.bits() as usize / 8,
        Cell::Stored(storage) => storage.bytes(),
        Cell::Double => 8,
    }
}

pub(super) fn load(call: &mut Call, cell: Cell) -> Outcome {
    let (address, word_size, mut bytes) = (call.word(0), call.world.word_size, [0; 8]);
    let bytes = &mut bytes[..width(cell, word_size)];
    call.read_into(address, bytes)?;
    let bits = call.world.byte_order_for(bytes.len()).number(bytes);
    Ok(match cell {
        Cell::Double => Value::Float(f64::from_bits(bits)),
        Cell::Stored(Storage::F32) => Value::Float(f32::from_bits(bits as u32).into()),
        Cell::Stored(storage) => Value::Integer(call.world.read_back(bits as i64, storage)),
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
    let bytes = call.world.byte_order_for(width).bytes(bits, width);
    call.write_bytes(address, &bytes[..width])?;
    Ok(Value::Unspecific)
}

/// An operand that counts the bytes at the address in another, checked and paid for.
pub(super) fn extent(call: &mut Call, address: usize, count: usize) -> Outcome<usize> {
    let (address, count) = (call.word(address), call.word(count));
    let count = usize::try_from(count).unwrap_or(0);
    if count > 0 {
        call.check_bytes(address, count)?;
    }
    call.world.budget.spend(count).map(|()| count)
}

pub(super) fn copy(call: &mut Call) -> Outcome {
    let (from, to, count) = (call.word(0), call.word(1), extent(call, 0, 2)?);
    call.copy_bytes(from, to, count).map(|()| Value::Unspecific)
}

pub(super) fn equal(call: &mut Call) -> Outcome {
    let (a, b, count) = (call.word(0), call.word(1), extent(call, 0, 2)?);
    Ok(Value::Boolean(call.read_bytes(a, count)? == call.read_bytes(b, count)?))
}

pub(super) fn address_to_string(call: &mut Call) -> Value {
    call.world.pointer_at(call.word(0), Layout::CHAR, call.definitions)
}

pub(super) fn string_to_address(call: &mut Call) -> Outcome {
    let text = &call.arguments[0];
    if matches!(text, Value::Vector(_)) {
        check_object(call, text)?;
        if call.world.phase == Phase::Compile && !is_string(text) {
            return Err(call.expected("a string", text));
        }
    }
    call.world.address_of(text, call.definitions).map(Value::Address)
}
