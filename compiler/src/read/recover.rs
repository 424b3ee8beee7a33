//! Mends the lexemes of a text that does not read, so that all its faults are reported, and the
//! rest of it can be checked.
//!
//! Faults are mended one at a time until the grammar is content. A mend is a guess, so the
//! definition around it is *damaged*: it is never run, and nothing else is said about it.

use std::ops::Range;

use super::brackets::{self, definition_around};
use super::lexeme::{Kind, Lexeme, Lexemes};
use super::parse;
use super::problem::{Problem, Remedy};
use crate::source::Span;

/// Each takes a pass over the whole text.
const MOST_MENDS: usize = 50;
const MOST_SUSPECT_STRINGS: usize = 20;

pub(super) struct Recovery {
    /// In the order of the text.
    pub(super) problems: Vec<Problem>,
    /// Lexemes that the grammar accepts, without comments, unless the text is beyond mending.
    pub(super) lexemes: Option<Vec<Lexeme>>,
    pub(super) damage: Vec<Range<usize>>,
}

pub(super) fn recover(text: &str) -> Recovery {
    let mut lexemes = likeliest_lexemes(text);
    let (mut problems, mut guesses) = (Vec::new(), Vec::new());
    let mut is_mended = false;
    for _ in 0..MOST_MENDS {
        if let Some(mend) = brackets::mend_first(text, &mut lexemes) {
            problems.extend(mend.problem);
            guesses.extend(mend.guess);
            continue;
        }
        let Err(problem) = parse(text, lexemes.iter().cloned(), &mut |_| Span::NONE) else {
            is_mended = true;
            break;
        };
        let outcome = apply_remedy(&problem, text, &mut lexemes);
        guesses.push(problem.bytes.start);
        problems.push(problem);
        if outcome.is_none() {
            break;
        }
    }
    problems.sort_by_key(|problem| problem.bytes.start);
    problems.dedup_by_key(|problem| problem.bytes.start);
    let damage = guesses.into_iter().map(|at| definition_around(text, &lexemes, at)).collect();
    Recovery { problems, lexemes: is_mended.then_some(lexemes), damage }
}

/// A missing quotation mark turns the rest of the text inside out, and then many strings span
/// lines. The string to blame is the one whose end, if it is ignored, leaves the fewest.
fn likeliest_lexemes(text: &str) -> Vec<Lexeme> {
    let is_odd = |lexeme: &Lexeme| match lexeme.kind {
        Kind::String | Kind::BarredName => lexeme.text(text).contains('\n'),
        kind => kind == Kind::Unterminated,
    };
    let mut best = Lexemes::new(text);
    let odd: Vec<Lexeme> = Lexemes::new(text).filter(is_odd).collect();
    let mut fewest = odd.len();
    for suspect in odd.iter().take(MOST_SUSPECT_STRINGS) {
        let cut = || Lexemes::new(text).cutting(suspect.bytes.start);
        let count = cut().filter(is_odd).count();
        if count < fewest {
            (best, fewest) = (cut(), count);
        }
    }
    best.filter(|lexeme| !lexeme.is_comment()).collect()
}

fn apply_remedy(problem: &Problem, text: &str, lexemes: &mut Vec<Lexeme>) -> Option<()> {
    let start = problem.bytes.start;
    // Brackets that were put in take no room, and so may share a place with another lexeme.
    let at = lexemes
        .partition_point(|lexeme| lexeme.bytes.end <= start && lexeme.bytes != problem.bytes);
    match problem.remedy {
        Remedy::Replace => lexemes.get_mut(at)?.kind = Kind::Placeholder,
        Remedy::Insert => {
            lexemes.insert(at, Lexeme { kind: Kind::Placeholder, bytes: start..start })
        }
        Remedy::RemoveDot => {
            let dot = lexemes.get(..=at)?.iter().rposition(|lexeme| lexeme.text(text) == ".")?;
            lexemes.remove(dot);
        }
        Remedy::Close => lexemes.get_mut(at)?.bytes = problem.bytes.end..problem.bytes.end,
        Remedy::None => return None,
    }
    Some(())
}
