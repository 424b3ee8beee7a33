//! Places a fault, and says how evaluation got there.

use super::Phase;
use super::machine::Frame;
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span, Symbol};

/// How many callers are looked through for the user's own, and how many of those are shown.
const MOST_CALLERS: usize = 20;
const MOST_SHOWN: usize = 3;
const CALLER: &str = "reached from this call";
const ORIGIN: &str = "while evaluating this";
const MOST_NAMES: usize = 12;

/// `frames` has the outermost first.
pub(super) fn locate(mut error: Diagnostic, frames: &[Frame], phase: Phase) -> Diagnostic {
    let origin =
        frames.first().and_then(|frame| frame.code.spans.last().copied()).unwrap_or_default();
    let mut places = frames.iter().rev().map(Frame::span).filter(|&span| span != Span::NONE);
    error.span = places.next().unwrap_or(origin);
    let mut shown = vec![error.span];
    for span in places.filter(|&span| span != origin) {
        if shown.len() <= MOST_CALLERS && !shown.contains(&span) {
            shown.push(span);
            error = error.label(span, CALLER);
        }
    }
    if phase == Phase::Compile && origin != error.span && origin != Span::NONE {
        error = error.label(origin, ORIGIN);
    }
    match names(frames) {
        Some(names) => error.note(format!("backtrace: in {names}")),
        None => error,
    }
}

/// Shortens a backtrace, and moves a fault that arose in the prelude to the call that led there.
pub(crate) fn blame_caller(mut error: Diagnostic, sources: &Sources) -> Diagnostic {
    let mut callers = 0;
    error.labels.retain(|(span, text)| {
        let is_own = !sources.is_prelude(*span);
        callers += usize::from(is_own && text == CALLER);
        is_own && (text != CALLER || callers <= MOST_SHOWN)
    });
    let innermost = error.labels.iter().position(|(_, text)| text == CALLER || text == ORIGIN);
    if let Some(index) = innermost.filter(|_| sources.is_prelude(error.span)) {
        let (caller, _) = error.labels.remove(index);
        let inside = std::mem::replace(&mut error.span, caller);
        error.labels.push((inside, "it fails here".to_owned()));
    }
    error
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
