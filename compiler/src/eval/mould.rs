//! Storage types within other types, for values that have no types.
//!
//! Nothing in `(make-flexvector)` says that it is for bytes. So a value is *moulded* when it meets a
//! type that does say so: a record or a vector remembers the mould and narrows what it holds, a
//! value of a data type is copied, and a procedure is wrapped. A record passes the mould on to what
//! is put in its fields, so the flexvector's next array of items is one of bytes too.
//!
//! At top level the moulds come from what is written, in a field's type or a `the`. In a running
//! program they come from inference, which has one for each expression that needs it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Phase, Record, Value, Vector, World};
use crate::ast::{DeclarationKind, Definitions, SpecKind, Storage, TypeSpec, WordSize};
use crate::target::Reliance;

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Mould {
    /// Leaves a value as it is.
    #[default]
    Any,
    Stored(Storage),
    Vector(Rc<Mould>),
    /// One for each argument of a generic type, or for each of several values.
    Parts(Rc<[Mould]>),
    /// For the operands and the result.
    Procedure(Rc<[Mould; 2]>),
    /// For a procedure type with no storage types, which takes a procedure out of its wrapping.
    Bare,
}

/// A procedure whose operands and result are moulded.
pub(crate) struct Wrapped {
    pub(crate) procedure: Value,
    pub(super) signature: Rc<[Mould; 2]>,
}

impl Mould {
    pub(crate) fn vector(element: Mould) -> Mould {
        if element.narrows() { Mould::Vector(Rc::new(element)) } else { Mould::Any }
    }

    pub(crate) fn parts(parts: impl IntoIterator<Item = Mould>) -> Mould {
        let parts: SmallVec<[Mould; 4]> = parts.into_iter().collect();
        if parts.iter().any(Mould::narrows) { Mould::Parts(parts[..].into()) } else { Mould::Any }
    }

    pub(crate) fn values(mut members: Vec<Mould>) -> Mould {
        if members.len() == 1 { members.remove(0) } else { Mould::parts(members) }
    }

    pub(crate) fn procedure(operands: Mould, result: Mould) -> Mould {
        match operands.narrows() || result.narrows() {
            true => Mould::Procedure(Rc::new([operands, result])),
            false => Mould::Bare,
        }
    }

    pub(super) fn narrows(&self) -> bool {
        !matches!(self, Mould::Any | Mould::Bare)
    }

    pub(super) fn part(&self, index: usize) -> Mould {
        match self {
            Mould::Parts(parts) => parts.get(index).cloned().unwrap_or_default(),
            _ => Mould::Any,
        }
    }

    /// The mould of a specifier, in a declaration whose own mould is `whole`. In a running program
    /// only that counts, as inference has had the last word on what is written.
    pub(super) fn of(spec: &TypeSpec, whole: &Mould, phase: Phase) -> Mould {
        let of = |spec| Mould::of(spec, whole, phase);
        match &spec.kind {
            SpecKind::Parameter(index) => whole.part(*index),
            SpecKind::Volatile(inner) => of(inner),
            SpecKind::Stored(storage) if phase == Phase::Compile => Mould::Stored(*storage),
            // A sized vector knows its storage from the start.
            SpecKind::Pointer(element) if element.storage().is_none() => Mould::vector(of(element)),
            SpecKind::Declared(_, parts) | SpecKind::Named(_, parts) | SpecKind::Tuple(parts) => {
                Mould::parts(parts.iter().map(of))
            }
            SpecKind::Procedure(operands, results) => {
                let result = Mould::values(results.iter().map(of).collect());
                match Mould::procedure(Mould::parts(operands.iter().map(of)), result) {
                    Mould::Bare if phase == Phase::Run => Mould::Any,
                    mould => mould,
                }
            }
            _ => Mould::Any,
        }
    }
}

/// What moulding needs to know.
#[derive(Clone, Copy)]
pub(super) struct Moulder<'a> {
    pub(super) definitions: &'a Definitions,
    pub(super) word_size: WordSize,
    pub(super) phase: Phase,
    reliance: &'a Reliance,
}

impl World {
    pub(super) fn moulder<'a>(&'a self, definitions: &'a Definitions) -> Moulder<'a> {
        Moulder {
            definitions,
            word_size: self.word_size,
            phase: self.phase,
            reliance: &self.reliance,
        }
    }
}

impl Moulder<'_> {
    pub(super) fn mould(self, value: Value, mould: &Mould) -> Value {
        match (mould, &value) {
            (Mould::Any, _) => value,
            (Mould::Stored(storage), Value::Integer(word)) => {
                Value::Integer(self.reliance.read_back(*word, *storage, self.word_size))
            }
            (Mould::Stored(Storage::F32), Value::Float(float)) => {
                Value::Float((*float as f32).into())
            }
            (Mould::Vector(element), Value::Vector(vector)) => {
                self.mark_vector(vector, element);
                value
            }
            (Mould::Parts(_), Value::Record(record)) => self.record(record, mould),
            (Mould::Parts(parts), Value::Values(values)) if parts.len() == values.0.len() => {
                let pairs = values.0.iter().zip(parts.iter());
                Value::values(pairs.map(|(value, part)| self.mould(value.clone(), part)).collect())
            }
            (Mould::Procedure(signature), _) if value.is_procedure() => {
                let (procedure, signature) = (value.bare().clone(), signature.clone());
                Value::Wrapped(Rc::new(Wrapped { procedure, signature }))
            }
            (Mould::Bare, _) => value.bare().clone(),
            _ => value,
        }
    }

    /// A value on its way into or out of a field, of a record whose mould is `whole`.
    pub(super) fn field(self, value: Value, spec: &TypeSpec, whole: &Mould) -> Value {
        match spec.kind {
            SpecKind::Scalar(_) | SpecKind::Stored(_) => value,
            _ => self.mould(value, &Mould::of(spec, whole, self.phase)),
        }
    }

    /// What it points to is moulded when it is read, so that a long chain takes no stack.
    fn mark_vector(self, vector: &Vector, element: &Mould) {
        if vector.storage.is_some() || *vector.element.borrow() == *element {
            return;
        }
        vector.element.replace(element.clone());
        if let Mould::Stored(_) = element {
            for item in vector.items.borrow_mut().iter_mut() {
                *item = self.mould(std::mem::take(item), element);
            }
        }
    }

    fn record(self, record: &Rc<Record>, mould: &Mould) -> Value {
        if *record.mould.borrow() == *mould {
            return Value::Record(record.clone());
        }
        let declaration = &self.definitions.types[record.declaration];
        let marked = match declaration.kind {
            DeclarationKind::Record => record.clone(),
            // The same constant may be used at another type.
            _ => Rc::new(Record::clone(record)),
        };
        marked.mould.replace(mould.clone());
        let declared = &declaration.variants[usize::from(record.variant)].fields;
        let mut fields = marked.fields.borrow().clone();
        for (value, field) in fields.iter_mut().zip(declared) {
            let is_record = |inner: &Record| {
                self.definitions.types[inner.declaration].kind == DeclarationKind::Record
            };
            if !matches!(value, Value::Record(inner) if is_record(inner) && is_record(record)) {
                *value = self.field(std::mem::take(value), &field.spec, mould);
            }
        }
        marked.fields.replace(fields);
        Value::Record(marked)
    }
}

impl Value {
    /// A procedure without its wrapping, or any other value.
    pub(crate) fn bare(&self) -> &Value {
        match self {
            Value::Wrapped(wrapped) => &wrapped.procedure,
            other => other,
        }
    }
}
