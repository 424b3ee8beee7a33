//! Data to the core language, with hygienic macros.
//!
//! A package is scanned whole for its definitions, then its forms are expanded and run in
//! order. This module knows packages, but not the languages that describe them.

mod allowance;
mod body;
mod build;
mod c_import;
mod c_variables;
mod call;
mod declare;
mod escape;
mod expression;
mod formatted;
mod include;
mod interactive;
mod letrec;
mod macros;
mod matching;
mod namespace;
mod notes;
mod package;
mod places;
mod record;
mod rules;
mod scheme;
mod special;
mod specifier;
mod storage;
mod structs;
mod unbound;
mod walk;

use crate::ast::{Definitions, Expr, WordSize};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::eval::Evaluator;
use crate::headers::Headers;
use crate::source::Sources;

pub(crate) use allowance::Allowance;
pub(crate) use include::library_file;
pub(crate) use namespace::{
    Binding, Clause, Env, Export, MacroId, Namespace, Package, PackageId, Role, Structure,
};
pub(crate) use record::{Mention, Note, Record};
pub(crate) use scheme::Scheme;
pub(crate) use specifier::type_name;
pub(crate) use unbound::{explain_absence, why_left_out};

type Outcome<T> = Result<T, Diagnostic>;

pub(crate) struct Expander<'a> {
    pub(crate) sources: &'a mut Sources,
    pub(crate) diagnostics: &'a mut Diagnostics,
    pub(crate) definitions: &'a mut Definitions,
    pub(crate) evaluator: &'a mut Evaluator,
    pub(crate) namespace: &'a mut Namespace,
    pub(crate) headers: &'a mut Headers,
    pub(crate) word_size: WordSize,
    pub(crate) allowance: Allowance,
    /// When set, collects the expanded top-level forms of the user's packages.
    pub(crate) transcript: Option<Vec<Expr>>,
}

impl Expander<'_> {
    fn report(&mut self, error: Diagnostic) {
        self.diagnostics.error(error);
    }
}
