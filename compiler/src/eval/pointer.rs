//! Pointers that are not the start of a vector, a string or a record.
//!
//! Memory is not bytes here, but objects that hold values. So a pointer says which object it points
//! into and which way: `(pointer+ (cpu-regs (vector-ref cpus 2)) 5)` is the vector `cpus`, the route
//! "element 2, field `regs`", and the index 5. That is enough to catch an index that leaves the
//! array, or a use after the object has gone. Only a `cast` makes a pointer that is an address.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::layout::Layout;
use super::{Value, Vector};
use crate::ast::{DeclarationId, Scalar, SpecKind, Storage, TypeSpec};

#[derive(Clone)]
pub(crate) enum Pointer {
    Into(Interior),
    Raw(Raw),
}

/// A position in a run of values: the elements of the object or of an array in it, or one field.
#[derive(Clone)]
pub(crate) struct Interior {
    /// A vector, a string or a record.
    pub(crate) object: Value,
    /// Empty, or else it ends in a field.
    pub(crate) route: SmallVec<[Hop; 4]>,
    pub(crate) index: i64,
    pub(super) length: usize,
    pub(super) holds: Holds,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hop {
    Index(i64),
    Field(DeclarationId, u16),
}

/// What is known of the type of the values in a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Scalar(Scalar),
    Stored(Storage),
    Anything,
}

#[derive(Clone)]
pub(crate) struct Raw {
    pub(super) address: i64,
    pub(super) target: Layout,
    /// The addresses of the field that it was taken from, if it was.
    pub(super) bounds: Option<Range<i64>>,
}

/// Lives on the stack while the body of a `let-storage` runs. However that is left, this ends the
/// life of the storage.
pub(crate) struct Tenancy(pub(super) Rc<Vector>);

impl Drop for Tenancy {
    fn drop(&mut self) {
        self.0.freed.set(true);
        self.0.items.take();
    }
}

impl Holds {
    pub(super) fn of(spec: &TypeSpec) -> Holds {
        match &spec.kind {
            SpecKind::Scalar(scalar) => Holds::Scalar(*scalar),
            SpecKind::Stored(storage) => Holds::Stored(*storage),
            SpecKind::Volatile(inner) => Holds::of(inner),
            _ => Holds::Anything,
        }
    }

    /// A value as it is read: no value stands for zero.
    pub(super) fn settle(self, value: Value) -> Value {
        match (value, self) {
            (Value::Unspecific, Holds::Scalar(scalar)) => Value::zero(scalar),
            (Value::Unspecific, Holds::Stored(storage)) => Value::zero(storage.reads_as()),
            (value, _) => value,
        }
    }
}

impl Interior {
    /// The start of an object.
    pub(super) fn start(object: &Value) -> Option<Interior> {
        let (length, holds) = match object {
            // The final nul counts.
            Value::String(text) => (text.bytes.borrow().len() + 1, Holds::Scalar(Scalar::Char)),
            Value::Vector(vector) => {
                let items = vector.items.borrow();
                let holds = match (vector.storage, items.first()) {
                    (Some(storage), _) => Holds::Stored(storage),
                    (None, Some(Value::Char(_))) => Holds::Scalar(Scalar::Char),
                    _ => Holds::Anything,
                };
                (items.len(), holds)
            }
            Value::Record(_) => (1, Holds::Anything),
            _ => return None,
        };
        Some(Interior { object: object.clone(), route: SmallVec::new(), index: 0, length, holds })
    }

    pub(super) fn shares_run(&self, other: &Interior) -> bool {
        self.object.is_eqv(&other.object) && self.route == other.route
    }
}

impl Pointer {
    pub(super) fn is_text(&self) -> bool {
        match self {
            Pointer::Into(interior) => interior.holds == Holds::Scalar(Scalar::Char),
            Pointer::Raw(raw) => raw.target == Layout::CHAR,
        }
    }

    pub(super) fn is_eqv(&self, other: &Pointer) -> bool {
        match (self, other) {
            (Pointer::Into(a), Pointer::Into(b)) => a.shares_run(b) && a.index == b.index,
            (Pointer::Raw(a), Pointer::Raw(b)) => a.address == b.address,
            _ => false,
        }
    }
}

impl From<Pointer> for Value {
    /// A pointer to the start of an object is that object.
    fn from(pointer: Pointer) -> Value {
        match pointer {
            Pointer::Into(interior) if interior.route.is_empty() && interior.index == 0 => {
                interior.object
            }
            Pointer::Raw(Raw { address: 0, .. }) => Value::NullPointer,
            pointer => Value::Pointer(Rc::new(pointer)),
        }
    }
}
