//! Type names that are not in scope where they are written.
//!
//! In Scheme 48's dialect the names of records are global: a package may write `area` without
//! importing `:area`, even before the package that defines it is loaded. So such a name is kept as
//! it is, and looked for in the whole program when its type is needed.

use super::{Declaration, DeclarationId, Definitions, SpecKind, TypeSpec, Visibility};
use crate::source::Symbol;

#[derive(Debug)]
pub(crate) struct LooseName {
    pub(crate) name: Symbol,
    /// The package in which it is written, and those which that one opens.
    pub(crate) package: Symbol,
    pub(crate) opened: Vec<Symbol>,
}

impl LooseName {
    /// Greater for a type that is more likely to be the one meant.
    fn nearness(&self, declaration: &Declaration) -> (bool, bool, bool, bool) {
        (
            declaration.visibility != Visibility::Prelude,
            declaration.visibility != Visibility::Hidden,
            declaration.package == self.package,
            self.opened.contains(&declaration.package),
        )
    }
}

impl Definitions {
    /// The declared type that a specifier names, if it names one.
    pub(crate) fn declaration_of(&self, spec: &TypeSpec) -> Option<DeclarationId> {
        match &spec.kind {
            SpecKind::Declared(id, _) => Some(*id),
            SpecKind::Named(loose, _) => self.types_called(loose).pop(),
            _ => None,
        }
    }

    /// Every type of that name, with the one that it stands for last.
    pub(crate) fn types_called(&self, loose: &LooseName) -> Vec<DeclarationId> {
        let mut found: Vec<_> =
            self.types.keys().filter(|&id| self.types[id].name == loose.name).collect();
        found.retain(|&id| self.types[id].visibility != Visibility::Withdrawn);
        found.sort_by_key(|&id| loose.nearness(&self.types[id]));
        found
    }
}
