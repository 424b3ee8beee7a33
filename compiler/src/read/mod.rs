//! Text to data, each datum with its span. The reader knows no special form.
//!
//! `lexeme` cuts up the text and keeps its comments, `token` gives atoms their values, and the
//! grammar builds data. Text that does not read goes through `recover` first.

mod brackets;
mod datum;
mod lexeme;
mod literal;
mod number;
mod problem;
mod recover;
mod token;

use std::ops::Range;
use std::path::Path;

use lalrpop_util::{ParseError, lalrpop_mod};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, Sources, Span, describe_io_error};
pub(crate) use datum::{Datum, DatumKind, Items, Name};
pub(crate) use lexeme::{Kind, Lexeme, Lexemes};
pub(crate) use number::parse_number;
use problem::{Problem, Remedy};
use token::{Token, Tokens};

lalrpop_mod!(grammar);

/// Later stages recur over data, so depth is bounded here.
pub(crate) const DEEPEST_NESTING: usize = 10_000;

/// Gives only the first fault, if there is any.
pub(crate) fn read(sources: &mut Sources, file: FileId) -> Result<Vec<Datum>, Diagnostic> {
    let (text, mut span) = sources.scan(file);
    parse(text, Lexemes::new(text), &mut span).map_err(|problem| {
        let better = recover::recover(text).problems.into_iter().next();
        better.unwrap_or(problem).report(&mut span)
    })
}

/// Fails unless a file reads, or would but for words of other Schemes, such as `#!optional`.
pub(crate) fn check_nesting(sources: &mut Sources, file: FileId) -> Result<(), Diagnostic> {
    let (text, mut span) = sources.scan(file);
    let is_foreign = |lexeme: &Lexeme| {
        matches!(lexeme.kind, Kind::Word | Kind::Character) && lexeme.text(text).starts_with('#')
    };
    let excuse = |lexeme: Lexeme| match is_foreign(&lexeme) {
        true => Lexeme { kind: Kind::Placeholder, ..lexeme },
        false => lexeme,
    };
    let Err(problem) = parse(text, Lexemes::new(text).map(excuse), &mut |_| Span::NONE) else {
        return Ok(());
    };
    let counts = |found: &Problem| {
        !Lexemes::new(text).any(|lexeme| lexeme.bytes == found.bytes && is_foreign(&lexeme))
    };
    let better = recover::recover(text).problems.into_iter().find(counts);
    Err(better.unwrap_or(problem).report(&mut span))
}

/// Reports each fault, and gives the data as they were probably meant. `diagnostics` is told which
/// of them are guesses. Fails only if the text is beyond mending.
pub(crate) fn read_despite_faults(
    sources: &mut Sources,
    file: FileId,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Datum>, Diagnostic> {
    let (text, mut span) = sources.scan(file);
    let first = match parse(text, Lexemes::new(text), &mut span) {
        Ok(data) => return Ok(data),
        Err(problem) => problem,
    };
    let mut recovery = recover::recover(text);
    let Some(lexemes) = recovery.lexemes else {
        let last = recovery.problems.pop().unwrap_or(first);
        for problem in recovery.problems {
            diagnostics.error(problem.report(&mut span));
        }
        return Err(last.report(&mut span));
    };
    for problem in recovery.problems {
        diagnostics.mended_error(problem.report(&mut span));
    }
    let mut noting_damage = |bytes: Range<usize>| {
        let made = span(bytes.clone());
        if recovery.damage.iter().any(|hurt| hurt.start < bytes.end && bytes.start < hurt.end) {
            diagnostics.mark_damaged(made);
        }
        made
    };
    let mut data = parse(text, lexemes.into_iter(), &mut noting_damage)
        .expect("recovery has tried these lexemes");
    data.retain(|datum| datum.items_and_tail().is_some() || !diagnostics.is_damaged(datum.span));
    Ok(data)
}

/// Loads and reads a file that was asked for at `request`.
pub(crate) fn read_file(
    sources: &mut Sources,
    path: &Path,
    request: Span,
) -> Result<Vec<Datum>, Diagnostic> {
    let file = load_file(sources, path, request)?;
    read(sources, file)
}

pub(crate) fn load_file(
    sources: &mut Sources,
    path: &Path,
    request: Span,
) -> Result<FileId, Diagnostic> {
    sources.load(path).map_err(|error| {
        let reason = describe_io_error(&error);
        Diagnostic::error(request, format!("cannot read {}: {reason}", path.display()))
    })
}

/// Whether more input could complete `text`, which does not read as it stands.
pub(crate) fn is_unfinished(text: &str) -> bool {
    parse(text, Lexemes::new(text), &mut |_| Span::NONE).is_err_and(|problem| problem.unfinished)
}

/// The lexemes that `read_despite_faults` goes by, without comments.
pub(crate) fn mended_lexemes(text: &str) -> Vec<Lexeme> {
    match parse(text, Lexemes::new(text), &mut |_| Span::NONE) {
        Ok(_) => Lexemes::new(text).filter(|lexeme| !lexeme.is_comment()).collect(),
        Err(_) => recover::recover(text).lexemes.unwrap_or_default(),
    }
}

/// Whether all of `text` reads as one name.
pub(crate) fn is_plain_name(text: &str) -> bool {
    let is_whole = Lexemes::new(text).next().is_some_and(|first| first.bytes == (0..text.len()));
    let data = parse(text, Lexemes::new(text), &mut |_| Span::NONE).unwrap_or_default();
    is_whole && data.first().is_some_and(|datum| datum.name().is_some())
}

/// Where an editor puts what follows `letter`, counting from 0.
pub(crate) fn column_after(column: usize, letter: char) -> usize {
    const TAB_WIDTH: usize = 8;
    match letter {
        '\n' => 0,
        '\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + unicode_width::UnicodeWidthChar::width(letter).unwrap_or(0),
    }
}

fn parse(
    text: &str,
    lexemes: impl Iterator<Item = Lexeme>,
    mut span: &mut dyn FnMut(Range<usize>) -> Span,
) -> Result<Vec<Datum>, Problem> {
    let tokens = Tokens::new(text, lexemes);
    grammar::DataParser::new().parse(&mut span, tokens).map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            let message = "the text ends where a datum should follow";
            Problem::new(location..location, message, Remedy::Insert).unfinished()
        }
        ParseError::UnrecognizedToken { token: (start, token, end), .. }
        | ParseError::ExtraToken { token: (start, token, end) } => {
            let (message, remedy) = match token {
                Token::Dot => {
                    ("a dot belongs only before the last datum of a list", Remedy::RemoveDot)
                }
                Token::Close => ("a datum is missing before this parenthesis", Remedy::Insert),
                _ => ("only one datum may follow a dot", Remedy::RemoveDot),
            };
            Problem::new(start..end, message, remedy)
        }
    })
}
