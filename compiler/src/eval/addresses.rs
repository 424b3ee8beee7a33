//! The addresses of what is not raw memory: vectors, records, procedures and ports.
//!
//! Each gets one when it is first asked for, and stays what it is. The address leads back to it,
//! so a record survives a trip through an integer.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::call::Outcome;
use super::layout::{Form, Layout};
use super::pointer::{Hop, Interior, Pointer, Raw};
use super::{Evaluator, Value, World};
use crate::ast::{Definitions, TypeSpec};

/// So many objects are kept before those that have been freed are forgotten.
const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Addresses {
    blocks: BTreeMap<u64, Placed>,
    by_identity: FxHashMap<(usize, usize), u64>,
    /// How many blocks were left when freed ones were last forgotten.
    survivors: usize,
}

#[derive(Clone)]
pub(super) struct Placed {
    pub(super) value: Value,
    /// For a vector, that of an array.
    pub(super) layout: Layout,
    /// Zero if it is not known.
    pub(super) size: usize,
}

impl Value {
    pub(super) fn is_freed(&self) -> bool {
        match self {
            Value::Vector(vector) => vector.freed.get(),
            Value::Record(record) => record.freed.get(),
            Value::String(text) => text.freed.get(),
            _ => false,
        }
    }
}

fn identity(value: &Value) -> Option<(usize, usize)> {
    match value.bare() {
        Value::Vector(vector) => Some((std::rc::Rc::as_ptr(vector).addr(), 0)),
        Value::Record(record) => Some((std::rc::Rc::as_ptr(record).addr(), 0)),
        Value::Closure(closure) => Some(closure.identity()),
        _ => None,
    }
}

impl Addresses {
    fn find(&self, value: &Value) -> Option<u64> {
        match identity(value) {
            Some(identity) => self.by_identity.get(&identity).copied(),
            None => {
                let found = self.blocks.iter().find(|(_, placed)| placed.value.is_eqv(value));
                found.map(|(&start, _)| start)
            }
        }
    }

    fn insert(&mut self, start: u64, placed: Placed) {
        if self.blocks.len() > MOST_REMEMBERED + 2 * self.survivors {
            self.blocks.retain(|_, placed| !placed.value.is_freed());
            self.by_identity.retain(|_, start| self.blocks.contains_key(start));
            self.survivors = self.blocks.len();
        }
        self.by_identity.extend(identity(&placed.value).map(|identity| (identity, start)));
        self.blocks.insert(start, placed);
    }
}

impl World {
    /// What an address is in, or just past, and how far into it.
    pub(super) fn placed_at(&self, address: i64) -> Option<(Placed, usize)> {
        let address = self.word_size.unsigned(address);
        let (start, placed) = self.addresses.blocks.range(..=address).next_back()?;
        (address - start <= placed.size as u64)
            .then(|| (placed.clone(), (address - start) as usize))
    }

    /// The address of anything that C holds as a pointer.
    pub(super) fn address_of(&mut self, value: &Value, definitions: &Definitions) -> Outcome<i64> {
        let address = match value {
            Value::NullPointer | Value::Unspecific => 0,
            Value::Address(address) => *address,
            Value::String(text) => {
                self.budget.allocate::<Placed>(2)?;
                self.memory.address_of(text)
            }
            Value::Pointer(pointer) => match &**pointer {
                Pointer::Raw(raw) => raw.address,
                Pointer::Into(interior) => self.address_within(interior, definitions)?,
            },
            _ => match self.addresses.find(value) {
                Some(start) => start as i64,
                None => self.place(value, definitions)? as i64,
            },
        };
        Ok(self.word_size.wrap(address))
    }

    fn place(&mut self, value: &Value, definitions: &Definitions) -> Outcome<u64> {
        self.budget.allocate::<Placed>(2)?;
        let layouts = &mut self.layouts;
        let layout = match value {
            Value::Record(record) => layouts.of_fields(record, definitions),
            Value::Vector(vector) => {
                let items = vector.items.borrow();
                let element = match (vector.in_frame, vector.storage) {
                    (Some(declared), _) => declared,
                    (None, Some(storage)) => layouts.intern(Form::Stored(storage)),
                    (None, None) => {
                        let found = layouts.of_items(&items, definitions);
                        layouts.moulded(found, &vector.element.borrow())
                    }
                };
                layouts.intern(Form::Array(element, items.len()))
            }
            _ => Layout::UNKNOWN,
        };
        let size = layouts.size(layout, definitions).unwrap_or(0);
        let start = self.memory.reserve(size).ok_or("the interpreter has run out of addresses")?;
        self.addresses.insert(start, Placed { value: value.clone(), layout, size });
        Ok(start)
    }

    fn address_within(&mut self, interior: &Interior, definitions: &Definitions) -> Outcome<i64> {
        let mut address = self.address_of(&interior.object, definitions)?;
        let mut layout = self.placed_at(address).map_or(Layout::CHAR, |(placed, _)| placed.layout);
        for hop in interior.route.iter().copied().chain([Hop::Index(interior.index)]) {
            if let Form::Array(element, _) = self.layouts.form(layout) {
                layout = element;
            }
            let extent = self.layouts.extent(layout, definitions)?;
            let distance = match hop {
                Hop::Index(index) => index.wrapping_mul(extent.size as i64),
                Hop::Field(_, field) => {
                    let fields = extent.variants.first().map_or(&[][..], Vec::as_slice);
                    let &(offset, inner) = fields
                        .get(usize::from(field))
                        .ok_or("this is not a pointer to a struct")?;
                    layout = inner;
                    offset as i64
                }
            };
            address = address.wrapping_add(distance);
        }
        Ok(address)
    }

    /// A pointer to a `target` at an address. It is into an object if that has this very type.
    pub(super) fn pointer_at(
        &mut self,
        address: i64,
        target: Layout,
        definitions: &Definitions,
    ) -> Value {
        let found = match self.placed_at(address) {
            Some((placed, offset)) => self.index_in(&placed, offset, target, definitions),
            None if self.layouts.agree(target, Layout::CHAR) => {
                let found = self.memory.string_around(address);
                found.map(|(text, index)| (Value::String(text), index))
            }
            None => None,
        };
        let interior = found.and_then(|(object, index)| {
            Some(Interior { index: index as i64, ..Interior::start(&object)? })
        });
        interior.map_or(Pointer::Raw(Raw { address, target, bounds: None }), Pointer::Into).into()
    }

    fn index_in(
        &mut self,
        placed: &Placed,
        offset: usize,
        target: Layout,
        definitions: &Definitions,
    ) -> Option<(Value, usize)> {
        let (element, is_vector) = match self.layouts.form(placed.layout) {
            Form::Array(element, _) => (element, true),
            _ => (placed.layout, false),
        };
        let is_wanted = self.layouts.agree(element, target)
            && !(is_vector && self.layouts.is_record(target, definitions));
        if !is_wanted || offset == 0 {
            return is_wanted.then(|| (placed.value.clone(), 0));
        }
        let size = self.layouts.size(element, definitions).ok()?;
        let is_element = is_vector && target != Layout::UNKNOWN && offset.is_multiple_of(size);
        is_element.then(|| (placed.value.clone(), offset / size))
    }
}

/// An address that the top level has left, as C can write it.
pub(crate) struct Converted {
    /// The object that it is in. Without one, the offset is the address.
    pub(crate) object: Option<Value>,
    pub(crate) offset: i64,
}

impl Evaluator {
    /// `None` for an address in raw memory, which exists only in this evaluator.
    pub(crate) fn converted(&self, address: i64) -> Option<Converted> {
        match self.world.placed_at(address) {
            Some((
                Placed { value: object @ (Value::Vector(_) | Value::Record(_)), .. },
                offset,
            )) => Some(Converted { object: Some(object), offset: offset as i64 }),
            None if !self.world.memory.holds(address) => {
                Some(Converted { object: None, offset: address })
            }
            _ => None,
        }
    }

    /// The address and the type of a pointer that a `cast` made.
    pub(crate) fn cast_of(
        &mut self,
        raw: &Raw,
        definitions: &Definitions,
    ) -> Option<(i64, TypeSpec)> {
        let layouts = &mut self.world.layouts;
        let pointer = layouts.intern(Form::Pointer(raw.target));
        Some((raw.address, layouts.spec(pointer, definitions)?))
    }
}
