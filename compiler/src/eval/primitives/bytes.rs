//! Values as the bytes that C would keep them in, least significant first.
//!
//! That goes both ways. A record that is cast from raw memory keeps its fields there as bytes. And
//! a vector that is cast to an address stays a vector: the bytes that are asked of it are worked out
//! from the elements that they fall in, and bytes that are written change those elements.

use std::ops::Range;

use super::coerce;
use super::raw::check_object;
use crate::ast::{DeclarationKind, Scalar, Shape, Storage};
use crate::eval::addresses::Placed;
use crate::eval::call::{Call, Outcome};
use crate::eval::layout::{Form, Layout};
use crate::eval::memory::allocated_at;
use crate::eval::{Record, Value};

/// A part of a value: its index, where it starts, and its layout.
type Part = (usize, isize, Layout);

impl Call<'_> {
    /// The object that holds `count` bytes at an address and their offset, unless it is raw memory.
    fn object_at(&mut self, address: i64, count: usize) -> Outcome<Option<(Placed, isize)>> {
        let Some((placed, offset)) = self.world.placed_at(address) else { return Ok(None) };
        let span = check_object(self, &placed.value)?;
        let size = self.world.layouts.size(placed.layout, self.definitions)?;
        if count > size - offset {
            let count = crate::diagnostic::count(count, "byte");
            let message =
                format!("{count} at offset {offset} is out of bounds of a block of {size}");
            return Err(allocated_at(format!("the access to {message}"), span));
        }
        Ok(Some((placed, offset as isize)))
    }

    pub(super) fn check_bytes(&mut self, address: i64, count: usize) -> Outcome<()> {
        match self.object_at(address, count)? {
            Some(_) => Ok(()),
            None => self.world.memory.check(address, count),
        }
    }

    pub(super) fn read_into(&mut self, address: i64, bytes: &mut [u8]) -> Outcome<()> {
        match self.object_at(address, bytes.len())? {
            Some((placed, offset)) => self.encode(&placed.value, placed.layout, -offset, bytes),
            None => self.world.memory.read(address, bytes),
        }
    }

    pub(super) fn read_bytes(&mut self, address: i64, count: usize) -> Outcome<Vec<u8>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        self.check_bytes(address, count)?;
        let mut bytes = vec![0; count];
        self.read_into(address, &mut bytes).map(|()| bytes)
    }

    /// As `read_bytes`, for a copy: bytes that were never written may be among them.
    fn bytes_to_copy(&mut self, address: i64, count: usize) -> Outcome<Vec<u8>> {
        match self.world.placed_at(address) {
            Some(_) => self.read_bytes(address, count),
            None => self.world.memory.contents(address, count),
        }
    }

    pub(super) fn write_bytes(&mut self, address: i64, bytes: &[u8]) -> Outcome<()> {
        let Some((placed, offset)) = self.object_at(address, bytes.len())? else {
            return self.world.memory.write(address, bytes);
        };
        let values = match &placed.value {
            Value::Vector(vector) => &vector.items,
            Value::Record(record) => &record.fields,
            _ => unreachable!("nothing else has a size"),
        };
        for (index, at, layout) in self.parts(placed.layout, 0, -offset, bytes.len())? {
            let mut value = std::mem::take(&mut values.borrow_mut()[index]);
            let outcome = self.decode(&mut value, layout, at, bytes);
            values.borrow_mut()[index] = value;
            outcome?;
        }
        Ok(())
    }

    pub(super) fn copy_bytes(&mut self, from: i64, to: i64, count: usize) -> Outcome<()> {
        let is_raw = |address| self.world.placed_at(address).is_none();
        if count == 0 || is_raw(from) && is_raw(to) {
            return self.world.memory.copy(from, to, count);
        }
        let bytes = self.bytes_to_copy(from, count)?;
        self.write_bytes(to, &bytes)
    }

    /// The size of what is about to be loaded or stored.
    fn accessed(&mut self, address: i64, layout: Layout) -> Outcome<usize> {
        let extent = self.world.layouts.extent(layout, self.definitions)?;
        if address % extent.alignment as i64 != 0 {
            let (name, alignment) = (self.name(), extent.alignment);
            return Err(format!(
                "`{name}` goes through a misaligned pointer: {address:#x} is not a multiple of {alignment}"
            )
            .into());
        }
        self.world.budget.spend(extent.size).map(|()| extent.size)
    }

    pub(super) fn load_at(&mut self, address: i64, layout: Layout) -> Outcome {
        let size = self.accessed(address, layout)?;
        let bytes = match self.world.layouts.form(layout) {
            // C may copy a struct that is only partly filled in.
            Form::Declared(..) => self.bytes_to_copy(address, size)?,
            _ => self.read_bytes(address, size)?,
        };
        let mut value = Value::Unspecific;
        self.decode(&mut value, layout, 0, &bytes).map(|()| value)
    }

    pub(super) fn store_at(&mut self, address: i64, layout: Layout, value: &Value) -> Outcome<()> {
        let mut bytes = vec![0; self.accessed(address, layout)?];
        self.encode(value, layout, 0, &mut bytes)?;
        if bytes.is_empty() { Ok(()) } else { self.write_bytes(address, &bytes) }
    }

    /// Those elements or fields of something that starts `at` which overlap the first `count` bytes.
    fn parts(
        &mut self,
        layout: Layout,
        variant: u16,
        at: isize,
        count: usize,
    ) -> Outcome<Vec<Part>> {
        let (layouts, definitions) = (&mut self.world.layouts, self.definitions);
        if let Form::Array(element, length) = layouts.form(layout) {
            let size = layouts.size(element, definitions)?.max(1);
            let bytes = overlap(at, size * length, count).1;
            let indices = bytes.start / size..bytes.end.div_ceil(size);
            return Ok(indices
                .map(|index| (index, at + (index * size) as isize, element))
                .collect());
        }
        let mut parts = Vec::new();
        let extent = layouts.extent(layout, definitions)?;
        for (index, &(offset, field)) in extent.variants[usize::from(variant)].iter().enumerate() {
            let start = at + offset as isize;
            if !overlap(start, layouts.size(field, definitions)?, count).0.is_empty() {
                parts.push((index, start, field));
            }
        }
        Ok(parts)
    }

    /// Fills in those of `bytes`, all zero, that belong to a value which starts `at` among them.
    fn encode(
        &mut self,
        value: &Value,
        layout: Layout,
        at: isize,
        bytes: &mut [u8],
    ) -> Outcome<()> {
        let form = self.world.layouts.form(layout);
        let (values, variant) = match (value, &form) {
            (Value::Unspecific, _) => return Ok(()),
            (Value::Array(items), Form::Array(..)) => (Parts::Plain(&items.0), 0),
            (Value::Vector(vector), Form::Array(..)) => (Parts::Shared(&vector.items), 0),
            (Value::Record(record), Form::Declared(id, _)) if record.declaration == *id => {
                if self.definitions.types[*id].kind == DeclarationKind::Data {
                    let tag = self.world.layouts.tag();
                    self.encode(&Value::Integer(record.variant.into()), tag, at, bytes)?;
                }
                (Parts::Shared(&record.fields), record.variant)
            }
            _ => {
                let size = self.world.layouts.size(layout, self.definitions)?;
                let (among, own) = overlap(at, size, bytes.len());
                let bits = self.bits(value, &form)?;
                let order = self.world.byte_order_in_object(size);
                bytes[among].copy_from_slice(&order.bytes(bits, size)[own]);
                return Ok(());
            }
        };
        for (index, at, layout) in self.parts(layout, variant, at, bytes.len())? {
            self.encode(&values.get(index), layout, at, bytes)?;
        }
        Ok(())
    }

    fn bits(&mut self, value: &Value, form: &Form) -> Outcome<u64> {
        let scalar = match *form {
            Form::Scalar(Scalar::Unit) => return Ok(0),
            Form::Scalar(Scalar::InputPort | Scalar::OutputPort)
            | Form::Pointer(_)
            | Form::Procedure(_) => {
                return self
                    .world
                    .address_of(value, self.definitions)
                    .map(|address| address as u64);
            }
            Form::Scalar(scalar) => scalar,
            Form::Stored(storage) => storage.reads_as(),
            _ => {
                return Err(self.expected("a value of the type that the memory was cast to", value));
            }
        };
        let fitted = match value.scalar() == Some(scalar) {
            true => value.clone(),
            false => coerce(self, value, Shape::Is(scalar))?,
        };
        Ok(match fitted {
            Value::Float(float) if *form == Form::Stored(Storage::F32) => {
                (float as f32).to_bits().into()
            }
            Value::Float(float) => float.to_bits(),
            Value::Integer(word) | Value::Unsigned(word) | Value::Address(word) => word as u64,
            Value::Char(byte) => byte.into(),
            other => (!other.is_false()).into(),
        })
    }

    /// Changes a value that starts `at` among `bytes`, so that it has those bytes.
    fn decode(
        &mut self,
        value: &mut Value,
        layout: Layout,
        at: isize,
        bytes: &[u8],
    ) -> Outcome<()> {
        let form = self.world.layouts.form(layout);
        let values = match form {
            Form::Array(element, length) => {
                let zero = self.world.layouts.zero(element, self.definitions)?;
                self.elements_mut(value, length, zero)?
            }
            Form::Declared(id, _) if self.definitions.types[id].kind != DeclarationKind::Data => {
                self.fields_mut(value, id)?
            }
            _ => {
                let mut own = vec![0; self.world.layouts.size(layout, self.definitions)?];
                let (among, replaced) = overlap(at, own.len(), bytes.len());
                if replaced.len() < own.len() {
                    self.encode(value, layout, 0, &mut own)?;
                }
                own[replaced].copy_from_slice(&bytes[among]);
                *value = self.value_of(layout, &own)?;
                return Ok(());
            }
        };
        for (index, at, layout) in self.parts(layout, 0, at, bytes.len())? {
            self.decode(&mut values[index], layout, at, bytes)?;
        }
        Ok(())
    }

    /// The value, of a data type or with no parts, that has just these bytes.
    fn value_of(&mut self, layout: Layout, bytes: &[u8]) -> Outcome {
        let size = match self.world.layouts.form(layout) {
            Form::Declared(..) => size_of::<u32>().min(bytes.len()),
            _ => bytes.len(),
        };
        let bits = self.world.byte_order_in_object(size).number(&bytes[..size]);
        let word = self.world.word_size.wrap(bits as i64);
        Ok(match self.world.layouts.form(layout) {
            Form::Scalar(Scalar::Integer) => Value::Integer(word),
            Form::Scalar(Scalar::Unsigned) => Value::Unsigned(word),
            Form::Scalar(Scalar::Address) => Value::Address(word),
            Form::Scalar(Scalar::Float) => Value::Float(f64::from_bits(bits)),
            Form::Scalar(Scalar::Char) => Value::Char(bits as u8),
            Form::Scalar(Scalar::Boolean) if bits < 2 => Value::Boolean(bits == 1),
            Form::Scalar(Scalar::Boolean) => return Err(foreign_bytes("a boolean")),
            Form::Scalar(Scalar::Unit) => Value::Unspecific,
            Form::Stored(Storage::F32) => Value::Float(f32::from_bits(bits as u32).into()),
            Form::Stored(storage) => Value::Integer(self.world.read_back(bits as i64, storage)),
            Form::Pointer(target) => self.world.pointer_at(word, target, self.definitions),
            Form::Declared(id, _) => {
                let variants = &self.definitions.types[id].variants;
                let variant = variants.get(bits as u32 as usize);
                let variant = variant.ok_or_else(|| foreign_bytes("a value of a data type"))?;
                let mut fields = vec![Value::Unspecific; variant.fields.len()];
                for (index, at, field) in self.parts(layout, bits as u16, 0, bytes.len())? {
                    self.decode(&mut fields[index], field, at, bytes)?;
                }
                Record::value(id, bits as u16, fields)
            }
            _ if word == 0 => Value::NullPointer,
            _ => match self.world.placed_at(word) {
                Some((Placed { value, layout: Layout::UNKNOWN, .. }, 0)) => value,
                _ => return Err(foreign_bytes("a procedure or a port")),
            },
        })
    }
}

enum Parts<'a> {
    Plain(&'a [Value]),
    Shared(&'a std::cell::RefCell<Vec<Value>>),
}

impl Parts<'_> {
    fn get(&self, index: usize) -> Value {
        match self {
            Parts::Plain(values) => values[index].clone(),
            Parts::Shared(values) => values.borrow()[index].clone(),
        }
    }
}

/// Where `size` bytes that start `at` overlap the first `count`: among those, and among their own.
fn overlap(at: isize, size: usize, count: usize) -> (Range<usize>, Range<usize>) {
    let (start, end) = (at.max(0), (at + size as isize).min(count as isize));
    if start >= end {
        return (0..0, 0..0);
    }
    (start as usize..end as usize, (start - at) as usize..(end - at) as usize)
}

fn foreign_bytes(what: &str) -> crate::eval::call::Fault {
    format!("this takes memory as {what}, but its bytes are those of another type").into()
}
