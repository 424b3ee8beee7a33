//! Stops expansion that would never end, or would fill the memory or the stack.
//!
//! Work is counted in list elements made or visited. Each top-level form has an allowance, and
//! the whole program has one that grows with its source.

use super::{Expander, Outcome};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// How deep expressions may nest once expanded. Later stages recur over them.
const DEEPEST_EXPANSION: usize = 25_000;
const PER_FORM: u64 = 16_000_000;
const PER_PROGRAM: u64 = 24_000_000;
const PER_BYTE_OF_SOURCE: u64 = 32;
/// So many comparisons of names or patterns take as long as making one element.
const COMPARISONS_PER_ELEMENT: usize = 32;

pub(crate) struct Allowance {
    scale: u64,
    pub(super) spent: u64,
    /// What `spent` may reach before the current form ends.
    pub(super) limit: u64,
    depth: usize,
    pub(super) exhausted: bool,
}

impl Allowance {
    pub(crate) fn new(scale: u64) -> Self {
        let limit = scale.saturating_mul(PER_FORM);
        Allowance { scale, spent: 0, limit, depth: 0, exhausted: false }
    }

    /// Counts a search, which the next `spend` will check.
    pub(super) fn search(&mut self, comparisons: usize) {
        self.spent += (comparisons / COMPARISONS_PER_ELEMENT) as u64;
    }

    pub(crate) fn spend(&mut self, amount: usize, span: Span) -> Outcome<()> {
        self.spent += amount as u64;
        if self.spent < self.limit {
            return Ok(());
        }
        self.exhausted = true;
        Err(Diagnostic::error(span, "macro expansion does not end, or grows too large")
            .help("if the expansion is meant to be this large, raise `--evaluation-budget`"))
    }
}

impl Expander<'_> {
    pub(super) fn start_form(&mut self) {
        let Allowance { scale, spent, .. } = self.allowance;
        let whole = PER_PROGRAM + PER_BYTE_OF_SOURCE * self.sources.bytes_on_disk();
        let form = spent.saturating_add(scale.saturating_mul(PER_FORM));
        self.allowance.limit = form.min(scale.saturating_mul(whole));
    }

    /// Does `work` one level further down.
    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.deeper(1, span, work)
    }

    /// Does `work`, whose result will be put `levels` further down.
    pub(super) fn deeper<T>(
        &mut self,
        levels: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.allowance.depth + levels > DEEPEST_EXPANSION {
            self.allowance.exhausted = true;
            let message = format!("the expansion is nested more than {DEEPEST_EXPANSION} deep");
            return Err(Diagnostic::error(span, message).note(match levels {
                1 => "a macro or an `include` that uses itself without end does this",
                _ => "each local definition, and each case of a `match`, is one level",
            }));
        }
        self.allowance.depth += levels;
        let result = work(self);
        self.allowance.depth -= levels;
        result
    }
}
