//! Data to the core language, with hygienic macros.
//!
//! A package is scanned whole for its definitions, then its forms are expanded and run in
//! order. This module knows packages, but not the languages that describe them.

mod body;
mod build;
mod call;
mod declare;
mod expression;
mod include;
mod interactive;
mod letrec;
mod macros;
mod matching;
mod namespace;
mod package;
mod rules;
mod special;
mod unbound;
mod walk;

use crate::ast::{Definitions, WordSize};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::eval::Evaluator;
use crate::source::{Sources, Span};

pub(crate) use declare::type_name;
pub(crate) use include::library_file;
pub(crate) use namespace::{
    Binding, Clause, Export, Namespace, Package, PackageId, Role, Structure,
};
pub(crate) use unbound::explain_absence;

type Outcome<T> = Result<T, Diagnostic>;

/// How deep expressions may nest once expanded. Later stages recur over them.
const DEEPEST_EXPANSION: usize = 25_000;

pub(crate) struct Expander<'a> {
    pub(crate) sources: &'a mut Sources,
    pub(crate) diagnostics: &'a mut Diagnostics,
    pub(crate) definitions: &'a mut Definitions,
    pub(crate) evaluator: &'a mut Evaluator,
    pub(crate) namespace: &'a mut Namespace,
    pub(crate) word_size: WordSize,
    pub(crate) allowance: Allowance,
}

/// Stops expansion that would never end, or would fill the memory.
pub(crate) struct Allowance {
    per_form: u64,
    left: u64,
    depth: usize,
    exhausted: bool,
}

impl Allowance {
    /// Scales with the evaluation budget, so that one flag raises both.
    pub(crate) fn new(evaluation_budget: u64) -> Self {
        let scale = (evaluation_budget / crate::eval::DEFAULT_BUDGET).max(1);
        let per_form = scale.saturating_mul(16_000_000);
        Allowance { per_form, left: per_form, depth: 0, exhausted: false }
    }

    fn refill(&mut self) {
        self.left = self.per_form;
    }

    fn spend(&mut self, amount: usize, span: Span) -> Outcome<()> {
        self.left = self.left.saturating_sub(amount as u64);
        if self.left > 0 {
            return Ok(());
        }
        self.exhausted = true;
        Err(Diagnostic::error(span, "macro expansion does not end, or grows too large")
            .help("if the expansion is meant to be this large, raise `--evaluation-budget`"))
    }
}

impl Expander<'_> {
    /// Does `work` one level further down.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.allowance.depth >= DEEPEST_EXPANSION {
            self.allowance.exhausted = true;
            let message = format!("the expansion is nested more than {DEEPEST_EXPANSION} deep");
            return Err(Diagnostic::error(span, message)
                .note("a macro or an `include` that uses itself without end does this"));
        }
        self.allowance.depth += 1;
        let result = work(self);
        self.allowance.depth -= 1;
        result
    }

    fn report(&mut self, error: Diagnostic) {
        self.diagnostics.error(error);
    }
}
