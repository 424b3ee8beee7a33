//! Finds where a bracket is missing or to spare, from the way that the text is indented.
//!
//! ```text
//! (define (f x)
//!   (let ((y 1)       <- the next line is too far left to be inside `((y 1)`, so that ends here
//!     (+ x y)))
//! ```
//!
//! Indentation is only consulted in a text that does not read, so it changes no program.

use std::ops::Range;

use super::lexeme::{Kind, Lexeme};
use super::problem::Problem;

pub(super) struct Mend {
    /// `None` if the fault follows from another.
    pub(super) problem: Option<Problem>,
    /// A place in the form whose shape has been guessed, if any has.
    pub(super) guess: Option<usize>,
}

/// Where a lexeme stands on its line.
#[derive(Clone, Copy)]
struct Place {
    column: usize,
    starts_line: bool,
}

/// Mends the first fault in the balance of brackets, if there is one.
pub(super) fn mend_first(text: &str, lexemes: &mut Vec<Lexeme>) -> Option<Mend> {
    let is_flush_define = |index: usize| {
        let (before, after) = text.split_at(lexemes[index].bytes.start);
        after.starts_with("(define ") && (before.is_empty() || before.ends_with('\n'))
    };
    let mut open: Vec<usize> = Vec::new();
    for index in 0..lexemes.len() {
        match lexemes[index].kind {
            // Here a missing bracket would be hidden by one to spare further on.
            Kind::Open
                if is_flush_define(index)
                    && open.first().is_some_and(|&at| is_flush_define(at)) =>
            {
                break;
            }
            Kind::Open => open.push(index),
            Kind::Close if open.pop().is_none() => return Some(mend_stray(text, lexemes, index)),
            _ => {}
        }
    }
    Some(mend_unclosed(text, lexemes, *open.first()?))
}

fn places(text: &str, lexemes: &[Lexeme]) -> Vec<Place> {
    let mut places = Vec::with_capacity(lexemes.len());
    let (mut offset, mut column, mut is_blank) = (0, 0, true);
    for lexeme in lexemes {
        for letter in text[offset..lexeme.bytes.start].chars() {
            column = super::column_after(column, letter);
            is_blank = letter == '\n' || is_blank && letter.is_whitespace();
        }
        offset = lexeme.bytes.start;
        places.push(Place { column, starts_line: is_blank && lexeme.kind != Kind::Close });
    }
    places
}

fn mend_stray(text: &str, lexemes: &mut Vec<Lexeme>, stray: usize) -> Mend {
    let problem = Problem::stray(lexemes[stray].bytes.clone());
    if let Some(early) = early_closer(lexemes, &places(text, lexemes), stray) {
        let bytes = lexemes.remove(early).bytes;
        let remark = "by the indentation, this is the one too many";
        return Mend { guess: Some(bytes.start), problem: Some(problem.label(bytes, remark)) };
    }
    let run = lexemes[stray..].iter().take_while(|lexeme| lexeme.kind == Kind::Close).count();
    lexemes.drain(stray..stray + run);
    Mend { problem: Some(problem), guess: None }
}

/// Looks, in the top-level form before `stray`, for a list that ends although the next line is
/// indented as if it were inside.
fn early_closer(lexemes: &[Lexeme], places: &[Place], stray: usize) -> Option<usize> {
    let mut open = Vec::new();
    let mut found = None;
    for index in 0..stray {
        match lexemes[index].kind {
            Kind::Open => {
                if open.is_empty() && places[index].column == 0 {
                    found = None;
                }
                open.push(places[index]);
            }
            Kind::Close => {
                let (opener, next) = (open.pop()?, places[index + 1]);
                if opener.starts_line && next.starts_line && next.column > opener.column {
                    found = found.or(Some(index));
                }
            }
            _ => {}
        }
    }
    found
}

fn mend_unclosed(text: &str, lexemes: &mut Vec<Lexeme>, outermost: usize) -> Mend {
    let places = places(text, lexemes);
    let is_outside = |index: usize, opener: usize| {
        places[index].starts_line && places[index].column <= places[opener].column
    };
    let end = (outermost + 1..lexemes.len()).find(|&index| is_outside(index, outermost));
    let end = end.unwrap_or(lexemes.len());
    let count = |kind| lexemes[outermost..end].iter().filter(|lexeme| lexeme.kind == kind).count();
    let missing = count(Kind::Open) - count(Kind::Close);

    // Up to the first line that is outside the innermost open bracket.
    let mut open = Vec::new();
    let mut next = outermost;
    while next < end && !open.last().is_some_and(|&opener| is_outside(next, opener)) {
        match lexemes[next].kind {
            Kind::Open => open.push(next),
            Kind::Close => _ = open.pop(),
            _ => {}
        }
        next += 1;
    }
    let left = open.iter().rev().take_while(|&&opener| next == end || is_outside(next, opener));
    let closed = left.take(missing).count();
    open.truncate(open.len() - closed + 1);

    let suspect = open[open.len() - 1];
    let blamed = innermost_definition(text, lexemes, &open).unwrap_or(outermost);
    let mut problem = Problem::unclosed(lexemes[blamed].bytes.clone());
    if suspect != blamed {
        let remark = "by the indentation, this is the one that lacks its `)`";
        problem = problem.label(lexemes[suspect].bytes.clone(), remark);
    } else if let Some(following) = lexemes.get(next) {
        problem = problem.label(following.bytes.clone(), "it is still open at this form");
    }
    // A string with no end has swallowed the brackets on its line.
    let is_own_fault = lexemes[blamed..end].iter().all(|lexeme| lexeme.kind != Kind::Unterminated);
    let guess = Some(lexemes[blamed].bytes.start);

    // The form takes in the blank lines after it, where its author may be typing.
    let line_before = |following: &Lexeme| text[..following.bytes.start].rfind('\n');
    let at = lexemes.get(next).and_then(line_before).unwrap_or(text.len());
    let at = at.max(lexemes[next - 1].bytes.end);
    let closer = Lexeme { kind: Kind::Close, bytes: at..at };
    lexemes.splice(next..next, std::iter::repeat_n(closer, closed));
    Mend { problem: is_own_fault.then_some(problem), guess }
}

/// Goes by spelling, as editors do. That only decides which form a message is about.
fn innermost_definition(text: &str, lexemes: &[Lexeme], open: &[usize]) -> Option<usize> {
    let is_definition = |opener: &usize| {
        let head = lexemes.get(opener + 1).and_then(|head| head.text(text).get(.."def".len()));
        head.is_some_and(|start| start.eq_ignore_ascii_case("def"))
    };
    open.iter().copied().rfind(is_definition)
}

/// The bytes of the innermost definition that holds `offset`, or else of the top-level form.
pub(super) fn definition_around(text: &str, lexemes: &[Lexeme], offset: usize) -> Range<usize> {
    let mut open = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        match lexeme.kind {
            Kind::Open if lexeme.bytes.start <= offset => open.push(index),
            Kind::Close if lexeme.bytes.start < offset => _ = open.pop(),
            _ => {}
        }
    }
    let Some(first) = innermost_definition(text, lexemes, &open).or(open.first().copied()) else {
        return offset..offset + 1;
    };
    let mut depth = 0;
    let last = lexemes[first..].iter().find(|lexeme| {
        depth += i32::from(lexeme.kind == Kind::Open) - i32::from(lexeme.kind == Kind::Close);
        depth == 0
    });
    lexemes[first].bytes.start..last.map_or(text.len(), |last| last.bytes.end)
}
