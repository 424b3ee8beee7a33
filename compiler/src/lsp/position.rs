//! Between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use lsp_types::{Position, Range};

use crate::source::SourceFile;

pub(super) fn position(file: &SourceFile, offset: usize) -> Position {
    let line = file.line(offset);
    let before = &file.text[file.line_range(line).start..offset];
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub(super) fn range(file: &SourceFile, bytes: std::ops::Range<usize>) -> Range {
    Range::new(position(file, bytes.start), position(file, bytes.end))
}

/// `text` may have any line ends. A position beyond a line or the text means its end.
pub(super) fn offset(text: &str, position: Position) -> usize {
    let mut rest = text;
    for _ in 0..position.line {
        let Some(end) = rest.find(['\r', '\n']) else { return text.len() };
        rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
    }
    let mut units = 0;
    let found = rest.find(|letter: char| {
        units += letter.len_utf16();
        units > position.character as usize || letter == '\r' || letter == '\n'
    });
    text.len() - rest.len() + found.unwrap_or(rest.len())
}
