//! What `c-import` knows of a name beyond its Pre-Scheme type.
//!
//! An imported function or constant is an ordinary `External`, and an imported struct an ordinary
//! `Declaration`. These tables add how the header spells them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{
    AggregateId, CSignature, CType, DeclarationId, ExternalId, GlobalId, SpecKind, Storage,
};
use crate::source::Symbol;

#[derive(Default)]
pub(crate) struct Imports {
    pub(crate) externals: FxHashMap<ExternalId, Import>,
    pub(crate) structs: FxHashMap<DeclarationId, ImportedStruct>,
    /// The types that are other names for types, as `size-t` is for `u64`.
    pub(crate) aliases: FxHashMap<DeclarationId, SpecKind>,
    /// The names of C's variables, each with the external that points to it.
    pub(crate) variables: FxHashMap<GlobalId, ExternalId>,
    /// The other imported names.
    pub(crate) constants: FxHashSet<GlobalId>,
    /// The externals, imported or not, whose names the headers declare.
    pub(crate) declared: FxHashSet<ExternalId>,
    /// The headers' typedefs and macros, which no local variable can be named after.
    pub(crate) words: Rc<FxHashSet<String>>,
    pub(crate) declarations: IndexMap<AggregateId, DeclarationId, FxBuildHasher>,
    pub(crate) assumed: Assumed,
}

/// What has been taken from these headers that the generated C has to allow for.
#[derive(Clone, Default)]
pub(crate) struct Assumed {
    /// The storage types that stand for another of C's types of their size, as `s64`, which is a
    /// `long`, does for `long long`. C takes it that the two never share memory.
    pub(crate) punned: FxHashSet<Storage>,
    /// The integer constants whose values the top levels have looked at, by their C names.
    pub(crate) values: RefCell<BTreeMap<String, i64>>,
}

#[derive(Clone)]
pub(crate) struct Import {
    pub(crate) ty: CType,
    pub(crate) kind: ImportKind,
}

#[derive(Clone)]
pub(crate) enum ImportKind {
    Function,
    /// With its value, unless only C knows that.
    Constant(Option<CValue>),
    /// What may differ each time that it is read, and cannot be assigned.
    Computed,
    /// A variable. The external is a pointer to it.
    Variable,
}

#[derive(Clone)]
pub(crate) enum CValue {
    Integer(i128),
    Float(f64),
    Text(Rc<[u8]>),
}

#[derive(Clone)]
pub(crate) struct ImportedStruct {
    /// The header's own type, under the name that is likeliest to hold on other systems.
    pub(crate) ty: CType,
    /// In the order of the declaration's fields. `None` if the type is incomplete.
    pub(crate) fields: Option<Vec<ImportedField>>,
}

/// What can follow `object.` in C.
#[derive(Clone)]
pub(crate) struct ImportedField {
    /// A name, or several with dots between them.
    pub(crate) path: Symbol,
    pub(crate) ty: CType,
    pub(crate) is_bit_field: bool,
    /// Whether it shares its bytes with another, as in a union or by being another name for it.
    pub(crate) overlaps: bool,
}

impl Import {
    /// That of the external's value: a function's result, or a pointer to a variable.
    pub(crate) fn value_type(&self) -> CType {
        match (&self.kind, self.ty.signature()) {
            (ImportKind::Function, Some(signature)) => signature.result.clone(),
            (ImportKind::Variable, _) => self.ty.clone().pointer(),
            _ => self.ty.clone(),
        }
    }
}

impl ImportedStruct {
    pub(crate) fn field(&self, field: u16) -> Option<&ImportedField> {
        self.fields.as_ref()?.get(usize::from(field))
    }
}

impl Imports {
    /// The signature of an external that is an imported function.
    pub(crate) fn function(&self, id: ExternalId) -> Option<&CSignature> {
        match self.externals.get(&id)? {
            Import { ty, kind: ImportKind::Function } => ty.signature().map(|shared| &**shared),
            _ => None,
        }
    }

    /// Whether an external is imported and is no function, though it may point to one.
    pub(crate) fn is_value(&self, id: ExternalId) -> bool {
        self.externals.contains_key(&id) && self.function(id).is_none()
    }

    pub(crate) fn field(&self, owner: DeclarationId, field: u16) -> Option<&ImportedField> {
        self.structs.get(&owner)?.field(field)
    }
}
