//! Faults in text, placed by byte offsets.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Debug)]
pub(crate) struct Problem {
    pub(super) bytes: Range<usize>,
    message: String,
    label: Option<(Range<usize>, &'static str)>,
    /// Whether more text could mend it.
    pub(super) unfinished: bool,
    pub(super) remedy: Remedy,
}

/// What to do to the lexeme at fault, so that reading can go on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Remedy {
    /// Put a placeholder in its place.
    Replace,
    /// Put a placeholder before it.
    Insert,
    /// Remove the last dot up to it.
    RemoveDot,
    /// Let it close whatever is open.
    Close,
    None,
}

impl Problem {
    pub(super) fn new(bytes: Range<usize>, message: impl Into<String>, remedy: Remedy) -> Self {
        Problem { bytes, message: message.into(), label: None, unfinished: false, remedy }
    }

    pub(super) fn stray(closer: Range<usize>) -> Self {
        Problem::new(closer, "this parenthesis closes nothing", Remedy::None)
    }

    pub(super) fn unclosed(opener: Range<usize>) -> Self {
        Problem::new(opener, "this parenthesis is never closed", Remedy::None).unfinished()
    }

    pub(super) fn unfinished(self) -> Self {
        Problem { unfinished: true, ..self }
    }

    pub(super) fn label(self, bytes: Range<usize>, remark: &'static str) -> Self {
        Problem { label: Some((bytes, remark)), ..self }
    }

    pub(super) fn report(self, span: &mut impl FnMut(Range<usize>) -> Span) -> Diagnostic {
        let error = Diagnostic::error(span(self.bytes), self.message);
        match self.label {
            Some((bytes, remark)) => error.label(span(bytes), remark),
            None => error,
        }
    }
}
