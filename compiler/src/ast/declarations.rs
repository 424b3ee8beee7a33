//! Types as programs write them: records, data types, externals and type specifiers.

use std::rc::Rc;

use cranelift_entity::entity_impl;

use super::{LooseName, Scalar, Storage};
use crate::read::Name;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DeclarationId(u32);
entity_impl!(DeclarationId, "type");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExternalId(u32);
entity_impl!(ExternalId, "external");

/// A record type, a struct or a data type.
pub(crate) struct Declaration {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    pub(crate) package: Symbol,
    pub(crate) kind: DeclarationKind,
    pub(crate) visibility: Visibility,
    pub(crate) parameters: Vec<Name>,
    /// A record type or a struct has exactly one.
    pub(crate) variants: Vec<Variant>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum DeclarationKind {
    /// Allocated, and passed as a pointer.
    Record,
    /// What a record points to, but passed by value.
    Struct,
    /// A tagged union, passed by value.
    Data,
}

impl Declaration {
    /// Whether it is the library's `(slice t)`, whose fields are its items and its length.
    pub(crate) fn is_slice(&self) -> bool {
        self.visibility == Visibility::Prelude && self.name.as_str() == "slice"
    }
}

/// Where a type is defined, which says how far its name is meant to be seen without an import.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Visibility {
    /// At the top level of a structure or a program: everywhere.
    Global,
    /// At the top level of an R7RS library.
    Library,
    /// In a body, or under a name that a macro introduced.
    Hidden,
    Prelude,
    /// In a form that a prompt only expanded: nowhere.
    Withdrawn,
}

pub(crate) struct Variant {
    pub(crate) constructor: Symbol,
    pub(crate) fields: Vec<Field>,
    /// The field that each operand of the constructor fills. Other fields start as zero.
    pub(crate) arguments: Vec<usize>,
}

pub(crate) struct Field {
    pub(crate) name: Symbol,
    /// For an array, that of an element.
    pub(crate) spec: TypeSpec,
    /// The number of elements, if it is an array. It is 0 until the top level has computed it.
    pub(crate) array: Option<u32>,
    pub(crate) has_modifier: bool,
}

pub(crate) struct External {
    /// C, pasted verbatim.
    pub(crate) text: String,
    pub(crate) spec: TypeSpec,
    pub(crate) span: Span,
    pub(crate) package: Symbol,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeSpec {
    pub(crate) kind: SpecKind,
    pub(crate) span: Span,
}

impl TypeSpec {
    pub(crate) fn storage(&self) -> Option<Storage> {
        match &self.kind {
            SpecKind::Stored(storage) => Some(*storage),
            SpecKind::Volatile(inner) => inner.storage(),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum SpecKind {
    Scalar(Scalar),
    Stored(Storage),
    /// `null`: no value, which fits wherever it is put.
    Null,
    Pointer(Box<TypeSpec>),
    /// Only as the type of a field, an element or frame storage.
    Volatile(Box<TypeSpec>),
    Tuple(Vec<TypeSpec>),
    /// Parameters and results.
    Procedure(Vec<TypeSpec>, Vec<TypeSpec>),
    /// The enclosing declaration's parameter of this index.
    Parameter(usize),
    /// A declared type that was in scope, with its arguments.
    Declared(DeclarationId, Vec<TypeSpec>),
    /// A declared type that was not. `string` is one of these, and is `(^ char)` unless the program
    /// declares it somewhere.
    Named(Rc<LooseName>, Vec<TypeSpec>),
}

impl SpecKind {
    pub(crate) fn built_in(name: &str) -> Option<SpecKind> {
        let scalar = Scalar::ALL.into_iter().find(|scalar| scalar.name() == name);
        let storage = Storage::ALL.into_iter().find(|storage| storage.name() == name);
        match name {
            "f64" => Some(SpecKind::Scalar(Scalar::Float)),
            "null" => Some(SpecKind::Null),
            _ => scalar.map(SpecKind::Scalar).or(storage.map(SpecKind::Stored)),
        }
    }
}
