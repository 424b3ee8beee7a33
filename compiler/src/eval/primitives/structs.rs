//! Structs, and the arrays in them.
//!
//! A struct is a value, so a copy must not change with its original. Copies share their fields, and
//! a write first unshares whatever lies on the way to the part that it changes.

use std::rc::Rc;

use smallvec::SmallVec;

use super::raw::stored;
use crate::ast::{DeclarationId, DeclarationKind, Definitions, Step};
use crate::eval::call::{Call, Fault, Outcome};
use crate::eval::layout::array_length;
use crate::eval::pointer::{Holds, Hop};
use crate::eval::{Mould, Record, Value, Values};

impl Call<'_> {
    #[cold]
    pub(super) fn not_a(&self, id: DeclarationId, value: &Value) -> Fault {
        self.expected(&format!("a value of type `{}`", self.definitions.types[id].name), value)
    }

    /// What reads back after `value` is stored among these.
    pub(super) fn fitted(&self, value: &Value, holds: Holds) -> Outcome {
        match holds {
            Holds::Stored(storage) => stored(self, value, storage),
            _ => Ok(value.clone()),
        }
    }

    /// The mould of a field of a struct or a record, which has the mould `outer` unless it says more.
    fn field_mould(&self, whole: &Value, outer: &Mould, owner: DeclarationId, field: u16) -> Mould {
        let spec = &self.definitions.field(owner, field).spec;
        match whole {
            Value::Record(record) if record.mould.borrow().narrows() => {
                Mould::of(spec, &record.mould.borrow(), self.world.phase)
            }
            _ => Mould::of(spec, outer, self.world.phase),
        }
    }

    /// What lies at the end of a route into a value. What has no value has none in its parts.
    pub(super) fn get(&self, mut value: Value, mut mould: Mould, route: &[Hop]) -> Outcome {
        for &hop in route {
            if let Hop::Field(owner, field) = hop {
                mould = self.field_mould(&value, &mould, owner, field);
            }
            value = match (&value, hop) {
                (Value::Unspecific, _) => Value::Unspecific,
                (Value::Vector(vector), Hop::Index(index)) => {
                    vector.items.borrow()[index as usize].clone()
                }
                (Value::String(text), Hop::Index(index)) => {
                    Value::Char(text.bytes.borrow().get(index as usize).copied().unwrap_or(0))
                }
                (Value::Array(items), Hop::Index(index)) => items.0[index as usize].clone(),
                (Value::Record(record), Hop::Field(id, field)) if record.declaration == id => {
                    record.fields.borrow()[usize::from(field)].clone()
                }
                (_, Hop::Field(id, _)) => return Err(self.not_a(id, &value)),
                (_, Hop::Index(_)) => return Err(self.expected("an array", &value)),
            };
        }
        Ok(self.world.moulder(self.definitions).mould(value, &mould))
    }

    /// The mould for what is stored at the end of a route.
    pub(super) fn mould_at(&self, whole: &Value, route: &[Hop]) -> Outcome<Mould> {
        let (mut value, mut mould) = (whole.clone(), own_mould(whole));
        for (position, hop) in route.iter().enumerate() {
            if let Hop::Field(owner, field) = *hop {
                mould = self.field_mould(&value, &mould, owner, field);
            }
            if position + 1 < route.len() {
                value = self.get(value, Mould::Any, std::slice::from_ref(hop))?;
            }
        }
        Ok(mould)
    }

    /// The fields of a struct, which no other value shares.
    pub(super) fn fields_mut<'v>(
        &mut self,
        value: &'v mut Value,
        id: DeclarationId,
    ) -> Outcome<&'v mut [Value]> {
        let count = self.definitions.types[id].variants[0].fields.len();
        if let Value::Unspecific = value {
            *value = Record::value(id, 0, vec![Value::Unspecific; count]);
        }
        if !matches!(value, Value::Record(record) if record.declaration == id) {
            return Err(self.not_a(id, value));
        }
        let Value::Record(record) = value else { unreachable!("it is a struct by now") };
        if Rc::strong_count(record) > 1 {
            self.world.budget.allocate_array::<Value>(count + 2)?;
        }
        Ok(Rc::make_mut(record).fields.get_mut())
    }

    /// The elements of an array, which no other value shares.
    pub(super) fn elements_mut<'v>(
        &mut self,
        value: &'v mut Value,
        length: usize,
        zero: Value,
    ) -> Outcome<&'v mut [Value]> {
        match value {
            Value::Array(items) if Rc::strong_count(items) == 1 => {}
            Value::Array(_) => self.world.budget.allocate_array::<Value>(length)?,
            _ => {
                let items = self.world.budget.filled(length, zero)?;
                let items = items.ok_or("the interpreter has no room for this array")?;
                *value = Value::Array(Rc::new(Values(items)));
            }
        }
        let Value::Array(items) = value else { unreachable!("it is an array by now") };
        Ok(&mut Rc::make_mut(items).0)
    }

    /// Puts `value` at the end of a route. Its first hop leads to one of `parts`.
    pub(super) fn put(&mut self, parts: &mut [Value], route: &[Hop], value: Value) -> Outcome<()> {
        let (hop, rest) = route.split_first().expect("a route leads somewhere");
        let part = match *hop {
            Hop::Index(index) => &mut parts[index as usize],
            Hop::Field(_, field) => &mut parts[usize::from(field)],
        };
        let inner = match (*hop, rest.first()) {
            (_, None) => {
                *part = value;
                return Ok(());
            }
            (_, Some(&Hop::Field(id, _))) => self.fields_mut(part, id)?,
            (Hop::Field(id, field), Some(Hop::Index(_))) => {
                let field = self.definitions.field(id, field);
                let zero = Holds::of(&field.spec).settle(Value::Unspecific);
                self.elements_mut(part, array_length(field)?.unwrap_or(1), zero)?
            }
            (Hop::Index(_), Some(Hop::Index(_))) => unreachable!("an element is not an array"),
        };
        self.put(inner, rest, value)
    }

    fn holds_at_end(&self, steps: &[Step]) -> Holds {
        let last = steps.last().expect("a path into a struct has a field");
        Holds::of(&self.definitions.field(last.owner, last.field).spec)
    }

    /// The part of the first operand, a struct, that some fields lead to.
    pub(super) fn extract(&self, steps: &[Step]) -> Outcome {
        let value = self.get(self.arguments[0].clone(), Mould::Any, &route_of(steps))?;
        Ok(self.holds_at_end(steps).settle(value))
    }

    /// The first operand, with the second as that part.
    pub(super) fn replace(&mut self, steps: &[Step]) -> Outcome {
        let value = self.fitted(&self.arguments[1], self.holds_at_end(steps))?;
        let (mut whole, route) = (self.arguments[0].clone(), route_of(steps));
        let value =
            self.world.moulder(self.definitions).mould(value, &self.mould_at(&whole, &route)?);
        let fields = self.fields_mut(&mut whole, steps[0].owner)?;
        self.put(fields, &route, value).map(|()| whole)
    }
}

fn route_of(steps: &[Step]) -> SmallVec<[Hop; 4]> {
    steps.iter().map(|step| Hop::Field(step.owner, step.field)).collect()
}

/// What is known of how the elements of a vector are stored.
pub(super) fn own_mould(object: &Value) -> Mould {
    match object {
        Value::Vector(vector) => vector.element.borrow().clone(),
        _ => Mould::Any,
    }
}

pub(super) fn is_struct(value: &Value, definitions: &Definitions) -> bool {
    matches!(value, Value::Record(record)
        if definitions.types[record.declaration].kind == DeclarationKind::Struct)
}

/// The zero of the type of a value, as far as the value shows its type.
pub(super) fn zero_like(value: &Value, definitions: &Definitions) -> Value {
    match value {
        Value::Record(record) => {
            let declaration = &definitions.types[record.declaration];
            let fields = match declaration.kind {
                DeclarationKind::Record => return Value::NullPointer,
                _ if record.variant != 0 => {
                    vec![Value::Unspecific; declaration.variants[0].fields.len()]
                }
                _ => {
                    record.fields.borrow().iter().map(|part| zero_like(part, definitions)).collect()
                }
            };
            let mut zero = Record::clone(record);
            zero.variant = 0;
            zero.fields = fields.into();
            Value::Record(Rc::new(zero))
        }
        Value::String(_) | Value::Vector(_) | Value::Pointer(_) | Value::NullPointer => {
            Value::NullPointer
        }
        _ if value.is_procedure() => Value::NullPointer,
        _ => value.scalar().map_or(Value::Unspecific, Value::zero),
    }
}
