//! Stops a small program from being copied into an enormous one.
//!
//! Each procedure may double the number of copies of the next, or the size of their types.

use super::Lowering;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::types::{Ground, LARGEST_TYPE};

/// What a function or a struct counts for, in expressions.
pub(super) const DEFINITION_COST: usize = 32;

/// How many expressions the copies of the procedures may have in all.
#[derive(Clone, Copy)]
pub(crate) struct Room(u64);

impl Room {
    /// For a program of so many expressions, with the limits multiplied by `scale`.
    pub(crate) fn new(expressions: u32, scale: u64) -> Room {
        Room((4_000_000 + 8 * u64::from(expressions)).saturating_mul(scale))
    }
}

impl Lowering<'_> {
    /// Once this holds, an error has been reported and nothing more is copied.
    pub(super) fn is_too_large(&self) -> bool {
        self.room.is_none()
    }

    pub(super) fn charge(&mut self, amount: usize, span: Span) {
        let Some(Room(left)) = self.room else { return };
        self.room = left.checked_sub(amount as u64).map(Room);
        if self.is_too_large() {
            let error = Diagnostic::error(span.or(self.export), "the program grows too large here")
                .note("a procedure is copied for each type, and each procedure, that it is given")
                .help("if it is meant to be this large, raise `--evaluation-budget`");
            self.report(error);
        }
    }

    pub(super) fn check_size(&mut self, ground: Ground, error: impl FnOnce() -> Diagnostic) {
        if self.typing.size(ground) > LARGEST_TYPE && self.room.take().is_some() {
            self.report(error());
        }
    }
}
