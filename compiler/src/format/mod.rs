//! The formatter: it indents each line as Emacs's scheme-mode would, and trims its end.
//!
//! It never moves anything to another line, so its result is a list of changes to the ends of
//! lines. Those can be made to the bytes of a file, whatever its encoding and line ends, or be
//! sent to an editor.

mod forms;
mod indent;
mod rewrite;

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::read::{Kind, Lexeme, Lexemes, check_nesting, column_after};
use crate::source::{FileId, Sources};
use forms::Forms;
use indent::Nesting;
pub(crate) use rewrite::rewrite;

const BLANKS: [char; 2] = [' ', '\t'];
/// Where Emacs puts a comment that has one semicolon. One that is this far right is in the margin.
const COMMENT_COLUMN: usize = 40;

/// What to do to one line. Only spaces and tabs are removed.
pub(crate) struct Change {
    /// Counted from 0.
    pub(crate) line: usize,
    /// How many blanks to remove from its start, and how many spaces to put there.
    pub(crate) leading: usize,
    pub(crate) indentation: usize,
    /// How many blanks to remove from its end.
    pub(crate) trailing: usize,
}

/// In order of line. Fails if the file does not read, since its nesting is then unknown.
pub(crate) fn changes(sources: &mut Sources, file: FileId) -> Result<Vec<Change>, Diagnostic> {
    check_nesting(sources, file)?;
    let text = sources.file(file).text.as_str();
    let mut forms = Forms::for_file(&sources.file(file).path, sources.outside());
    for comment in Lexemes::new(text).filter(Lexeme::is_comment) {
        forms.declare(comment.text(text));
    }
    let mut formatter =
        Formatter { text, nesting: Nesting::new(forms), comment_above: None, covered: 0 };
    let mut lexemes = Lexemes::new(text).peekable();
    let (mut changes, mut start) = (Vec::new(), 0);
    for (number, line) in text.split('\n').enumerate() {
        let end = start + line.len();
        let own: Vec<_> =
            std::iter::from_fn(|| lexemes.next_if(|next| next.bytes.start < end)).collect();
        changes.extend(formatter.line(number, start..end, &own));
        start = end + 1;
    }
    Ok(changes)
}

struct Formatter<'a> {
    text: &'a str,
    nesting: Nesting,
    /// The comment that ends the line above, unless it began there on a line of its own.
    comment_above: Option<Moved>,
    /// The end of the last lexeme in which white space counts, which may run over several lines.
    covered: usize,
}

/// The columns of something before and after formatting.
#[derive(Clone, Copy)]
struct Moved {
    from: usize,
    to: usize,
}

impl Moved {
    fn past(self, text: &str) -> Moved {
        let advance = |column| text.chars().fold(column, column_after);
        Moved { from: advance(self.from), to: advance(self.to) }
    }
}

impl Formatter<'_> {
    /// `lexemes` are those that start on the line.
    fn line(&mut self, number: usize, bytes: Range<usize>, lexemes: &[Lexeme]) -> Option<Change> {
        let line = &self.text[bytes.clone()];
        let content = line.trim_start_matches(BLANKS);
        let blanks = &line[..line.len() - content.len()];
        let mut offset = bytes.start + blanks.len();
        let mut column = Moved { from: 0, to: 0 }.past(blanks);

        let above = self.comment_above.take();
        let continued = above.filter(|above| above.from == column.from && content.starts_with(';'));
        let wanted = match (lexemes.first().filter(|first| first.bytes.start == offset), continued)
        {
            (None, _) => None,
            (Some(_), Some(above)) => Some(above.to),
            (Some(first), None) => self.indentation(first, column.from),
        };
        column.to = wanted.unwrap_or(column.from);

        self.nesting.start_line();
        for lexeme in lexemes {
            column = column.past(&self.text[offset..lexeme.bytes.start]);
            offset = lexeme.bytes.start;
            self.nesting.meet(lexeme.kind, lexeme.text(self.text), column.to);
            if lexeme.kind != Kind::LineComment {
                self.covered = lexeme.bytes.end;
            } else if offset > bytes.start + blanks.len() || continued.is_some() {
                self.comment_above = Some(column);
            }
        }

        let loose = &self.text[self.covered.clamp(bytes.start, bytes.end)..bytes.end];
        let trailing = loose.len() - loose.trim_end_matches(BLANKS).len();
        match wanted.filter(|&wanted| blanks.len() != wanted || blanks.contains('\t')) {
            Some(indentation) => {
                Some(Change { line: number, leading: blanks.len(), indentation, trailing })
            }
            None => (trailing > 0).then_some(Change {
                line: number,
                leading: 0,
                indentation: 0,
                trailing,
            }),
        }
    }

    /// For a line that starts with `first`, at `column`. `None` leaves it as it is.
    fn indentation(&self, first: &Lexeme, column: usize) -> Option<usize> {
        let text = first.text(self.text);
        let stays = match first.kind {
            Kind::LineComment if text.starts_with(";;") => text.starts_with(";;;"),
            Kind::LineComment => column >= COMMENT_COLUMN,
            // Its other lines cannot move with it.
            Kind::BlockComment => text.contains('\n'),
            _ => false,
        };
        (!stays).then(|| self.nesting.indentation())
    }
}
