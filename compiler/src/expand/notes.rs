//! What the expander notes down as it goes. None of it decides what a name means.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::namespace::{Export, PackageId, Structure};
use crate::ast::GlobalId;
use crate::diagnostic::Diagnostic;
use crate::source::Symbol;

/// What there is to open or import.
#[derive(Default)]
pub(crate) struct Catalogue {
    /// Named structures and libraries, for telling the user which to open.
    pub(crate) structures: Vec<(Symbol, Rc<Structure>)>,
    /// The packages behind those of the prelude that are Scheme, not Pre-Scheme.
    pub(crate) scheme_packages: FxHashSet<PackageId>,
    /// The names of the built-in structures that came after the first release. Programs that are
    /// older may use them for their own ends, so they give way to any other import.
    pub(crate) additions: FxHashMap<Symbol, Export>,
    /// The R7RS libraries declared so far, by their written names.
    pub(crate) libraries: FxHashSet<String>,
    pub(crate) library_path: Vec<PathBuf>,
}

impl Catalogue {
    pub(super) fn is_addition(&self, export: Export) -> bool {
        self.additions.get(&export.name).is_some_and(|added| added.package == export.package)
    }

    pub(crate) fn is_scheme(&self, structure: &Structure) -> bool {
        structure.packages.first().is_some_and(|package| self.scheme_packages.contains(package))
    }
}

/// For the warning about unused definitions.
#[derive(Default)]
pub(crate) struct Usage {
    /// The globals that some other definition, or a top-level expression, refers to.
    pub(crate) referenced: FxHashSet<GlobalId>,
    /// The globals whose names a macro made up.
    pub(crate) generated: FxHashSet<GlobalId>,
}

/// The errors so far, so that what merely follows from one is not reported too.
#[derive(Default)]
pub(crate) struct Failures {
    /// Whether a top-level form failed to run, so that the heap is not to be trusted.
    pub(crate) evaluation_failed: bool,
    /// Globals whose definitions hold a reported error.
    pub(super) tainted: FxHashSet<GlobalId>,
    /// The names that a faulty definition may have meant to bind, each with its error.
    pub(super) unfinished: FxHashMap<Symbol, Diagnostic>,
}
