//! Text to data, each datum with its span. The reader knows no special form.

mod datum;
mod lexer;
mod literal;
mod number;

use std::ops::Range;
use std::path::Path;

use lalrpop_util::{ParseError, lalrpop_mod};

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span, describe_io_error};

pub(crate) use datum::{Datum, DatumKind, Items, Name};
pub(crate) use number::parse_number;

lalrpop_mod!(grammar);

/// Later stages recur over data, so depth is bounded here.
pub(crate) const DEEPEST_NESTING: usize = 10_000;

pub(crate) fn read(sources: &mut Sources, file: FileId) -> Result<Vec<Datum>, Diagnostic> {
    let (text, mut span) = sources.scan(file);
    parse(text, &mut span).map_err(|problem| {
        let error = Diagnostic::error(span(problem.bytes), problem.message);
        match problem.related {
            Some((bytes, remark)) => error.label(span(bytes), remark),
            None => error,
        }
    })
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
    parse(text, &mut |_| Span::NONE).is_err_and(|problem| problem.unfinished)
}

fn parse(
    text: &str,
    mut span: &mut dyn FnMut(Range<usize>) -> Span,
) -> Result<Vec<Datum>, Problem> {
    grammar::DataParser::new().parse(&mut span, lexer::Lexer::new(text)).map_err(
        |error| match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedEof { location, .. }
            | ParseError::InvalidToken { location } => {
                Problem::new(location..location, "the text ends where a datum should follow")
                    .unfinished()
            }
            ParseError::UnrecognizedToken { token: (start, token, end), .. }
            | ParseError::ExtraToken { token: (start, token, end) } => {
                let message = match token {
                    lexer::Token::Dot => "a dot belongs only before the last datum of a list",
                    lexer::Token::Close => "a datum is missing before this parenthesis",
                    _ => "only one datum may follow a dot",
                };
                Problem::new(start..end, message)
            }
        },
    )
}

/// A fault in the text, placed by byte offsets.
#[derive(Debug)]
pub(crate) struct Problem {
    bytes: Range<usize>,
    message: String,
    related: Option<(Range<usize>, &'static str)>,
    unfinished: bool,
}

impl Problem {
    fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Problem { bytes, message: message.into(), related: None, unfinished: false }
    }

    fn unfinished(self) -> Self {
        Problem { unfinished: true, ..self }
    }
}
