//! The documents that the editor has open, and what can be done with their text alone.

use std::rc::Rc;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit, Uri};
use serde::{Deserialize, Serialize};

use super::buffers::Buffers;
use super::{Outcome, paths, position, refusal};
use crate::format;
use crate::read::load_file;
use crate::source::{Sources, Span};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) version: i32,
    pub(super) text: String,
}

impl Document {
    pub(super) fn change(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };
        let [start, end] = [range.start, range.end].map(|at| position::offset(&self.text, at));
        self.text.replace_range(start..end.max(start), &change.text);
    }

    pub(super) fn formatting(&self) -> Outcome<Vec<TextEdit>> {
        let mut sources = Sources::new(Rc::new(Buffers::new(std::slice::from_ref(self))));
        let unreadable = |message| refusal(format!("cannot format this file: {message}"));
        let file = load_file(&mut sources, &paths::from_uri(&self.uri), Span::NONE);
        let file = file.map_err(|error| unreadable(error.message))?;
        let changes =
            format::changes(&mut sources, file).map_err(|error| unreadable(error.message))?;

        let (file, mut edits) = (sources.file(file), Vec::new());
        for change in changes {
            let line = change.line as u32;
            if change.leading + change.indentation > 0 {
                let blanks =
                    Range::new(Position::new(line, 0), Position::new(line, change.leading as u32));
                edits.push(TextEdit::new(blanks, " ".repeat(change.indentation)));
            }
            if change.trailing > 0 {
                let end = file.line_range(change.line + 1).end;
                edits.push(TextEdit::new(
                    position::range(file, end - change.trailing..end),
                    String::new(),
                ));
            }
        }
        Ok(edits)
    }
}
