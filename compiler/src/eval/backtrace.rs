//! Places a fault, and says how evaluation got there.

use super::Phase;
use super::machine::Frame;
use crate::diagnostic::Diagnostic;
use crate::source::{Span, Symbol};

const MOST_LABELS: usize = 3;
const MOST_NAMES: usize = 12;

/// `frames` has the outermost first.
pub(super) fn locate(mut error: Diagnostic, frames: &[Frame], phase: Phase) -> Diagnostic {
    let origin =
        frames.first().and_then(|frame| frame.code.spans.last().copied()).unwrap_or_default();
    let mut places = frames.iter().rev().map(Frame::span).filter(|&span| span != Span::NONE);
    error.span = places.next().unwrap_or(origin);
    let mut shown = vec![error.span];
    for span in places.filter(|&span| span != origin) {
        if shown.len() <= MOST_LABELS && !shown.contains(&span) {
            shown.push(span);
            error = error.label(span, "reached from this call");
        }
    }
    if phase == Phase::Compile && origin != error.span && origin != Span::NONE {
        error = error.label(origin, "while evaluating this");
    }
    match names(frames) {
        Some(names) => error.note(format!("backtrace: in {names}")),
        None => error,
    }
}

/// The named procedures that are waiting, innermost first, with repeats counted.
fn names(frames: &[Frame]) -> Option<String> {
    let names: Vec<Symbol> = frames.iter().rev().filter_map(|frame| frame.code.name).collect();
    let mut runs = names.chunk_by(|a, b| a == b).map(|run| match run.len() {
        1 => format!("`{}`", run[0]),
        times => format!("`{}` ({times} times)", run[0]),
    });
    let mut parts: Vec<String> = runs.by_ref().take(MOST_NAMES).collect();
    if let Some(outermost) = runs.next_back() {
        parts.extend(runs.next().map(|_| "...".to_owned()));
        parts.push(outermost);
    }
    (!parts.is_empty()).then(|| parts.join(", from "))
}
