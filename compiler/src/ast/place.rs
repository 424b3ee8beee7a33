//! Places, and the primitives on them and on pointers.
//!
//! A place is a root and the fields that lead into it. In
//! `(vec2-x (cpu-home (vector-ref cpus i)))` the root is an element and the fields are `home` and
//! `x`. The expander makes that one call, `Read(path)` on `cpus` and `i`, so no later stage copies
//! a `cpu` to get at its `x`. `set!` and `pointer-to` of it are calls on the same operands.

use cranelift_entity::entity_impl;

use super::{DeclarationId, Definitions, Effect, Field, LocalId};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PathId(u32);
entity_impl!(PathId, "path");

/// A specifier that is an operand of a form, as in `(size-of type)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SpecId(u32);
entity_impl!(SpecId, "spec");

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum PlaceOp {
    /// Takes the operands of the path's root.
    Read(PathId),
    /// The same, and a value.
    Assign(PathId),
    /// Gives a pointer to the place, or to its first element if it is an array.
    Locate(PathId),
    /// Takes a struct and a value, and gives a struct that has the value at the end of the path.
    /// It is only ever assigned to the variable that is its first operand.
    Replace(PathId),
    Deref,
    Advance,
    Distance,
    Precedes,
    Cast(SpecId),
    SizeOf(SpecId),
    ZeroOf(SpecId),
}

/// The operations that are procedures with names of their own.
pub(crate) const POINTER_PROCEDURES: [(&str, PlaceOp); 4] = [
    ("deref", PlaceOp::Deref),
    ("pointer+", PlaceOp::Advance),
    ("pointer-difference", PlaceOp::Distance),
    ("pointer<?", PlaceOp::Precedes),
];

#[derive(Clone)]
pub(crate) struct Path {
    pub(crate) root: Root,
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Root {
    /// A struct, which is a place only if the operand is a variable.
    Value,
    /// A vector and an index.
    Element,
    /// A pointer.
    Deref,
    /// A record. The first step is one of its fields.
    Record,
}

/// A field of a struct or a record, and where its accessor was written.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) owner: DeclarationId,
    pub(crate) field: u16,
    pub(crate) span: Span,
}

/// One binding of a `let-storage`.
#[derive(Debug)]
pub(crate) struct Reservation {
    pub(crate) local: LocalId,
    pub(crate) spec: SpecId,
    /// The number of elements, if it is an array.
    pub(crate) array: Option<u32>,
}

impl Root {
    pub(crate) fn operand_count(self) -> usize {
        if self == Root::Element { 2 } else { 1 }
    }
}

impl Definitions {
    /// A field of a struct or a record.
    pub(crate) fn field(&self, owner: DeclarationId, field: u16) -> &Field {
        &self.types[owner].variants[0].fields[usize::from(field)]
    }

    pub(crate) fn accessor_name(&self, step: Step) -> String {
        format!("{}-{}", self.types[step.owner].name, self.field(step.owner, step.field).name)
    }
}

impl PlaceOp {
    pub(crate) fn path(self) -> Option<PathId> {
        use PlaceOp::*;
        match self {
            Read(path) | Assign(path) | Locate(path) | Replace(path) => Some(path),
            Deref | Advance | Distance | Precedes | Cast(_) | SizeOf(_) | ZeroOf(_) => None,
        }
    }

    pub(crate) fn effect(self, definitions: &Definitions) -> Effect {
        use PlaceOp::*;
        match self {
            Read(path) if definitions.paths[path].root == Root::Value => Effect::Pure,
            Read(_) | Deref => Effect::Loads,
            Assign(_) => Effect::Stores,
            Locate(_) | Replace(_) | Advance | Distance | Precedes => Effect::Pure,
            Cast(_) | SizeOf(_) | ZeroOf(_) => Effect::Pure,
        }
    }

    pub(crate) fn operand_count(self, definitions: &Definitions) -> usize {
        use PlaceOp::*;
        match self {
            Read(path) | Locate(path) => definitions.paths[path].root.operand_count(),
            Assign(path) | Replace(path) => definitions.paths[path].root.operand_count() + 1,
            SizeOf(_) | ZeroOf(_) => 0,
            Deref | Cast(_) => 1,
            Advance | Distance | Precedes => 2,
        }
    }

    /// What messages call it. One on a place goes by the procedure that its operands are given to.
    pub(crate) fn name(self, definitions: &Definitions) -> String {
        if let Some(path) = self.path() {
            let Path { root, steps } = &definitions.paths[path];
            return match root {
                Root::Element => "vector-ref".into(),
                Root::Deref => "deref".into(),
                Root::Value | Root::Record => definitions.accessor_name(steps[0]),
            };
        }
        let named = POINTER_PROCEDURES.iter().find(|(_, op)| *op == self);
        match (self, named) {
            (_, Some((name, _))) => (*name).into(),
            (PlaceOp::SizeOf(_), _) => "size-of".into(),
            (PlaceOp::ZeroOf(_), _) => "zero-of".into(),
            _ => "cast".into(),
        }
    }

    /// As `--dump` shows it: `set!:vector-ref.home.x`.
    pub(super) fn show(self, definitions: &Definitions) -> String {
        let Some(path) = self.path() else { return self.name(definitions) };
        let Path { root, steps } = &definitions.paths[path];
        let verb = match self {
            PlaceOp::Assign(_) => "set!:",
            PlaceOp::Locate(_) => "pointer-to:",
            PlaceOp::Replace(_) => "with:",
            _ => "",
        };
        let mut text = format!("{verb}{}", self.name(definitions));
        let named_already = usize::from(matches!(root, Root::Value | Root::Record));
        for step in &steps[named_already..] {
            text += &format!(".{}", definitions.field(step.owner, step.field).name);
        }
        text
    }
}
