//! What the manual says of each built-in name. The pages of docs/ are inside the binary.
//!
//! A name is described by a row of a table that has it in its first cell, as in
//! ``| `(abs n)` | `n → n` | The magnitude |``, or failing that by a paragraph.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/docs.rs"));
/// How the paths start of the pages that define names, the most authoritative first. The others
/// mention names in passing, or use the same words for other things.
const REFERENCE: [&str; 4] = ["language.md", "library.md", "language/", "c-interface.md"];
/// The manual describes `u8`, and says that these are the same.
const LIKE_U8: [&str; 9] = ["s8", "u16", "s16", "u32", "s32", "u64", "s64", "f32", "f64"];

#[derive(Clone, Copy)]
pub(super) struct Entry {
    page: &'static str,
    /// The row, without its outer bars, or the paragraph.
    line: &'static str,
    /// The name, or a use of it such as `(abs n)`.
    pub(super) form: &'static str,
}

static ROWS: LazyLock<FxHashMap<&str, Entry>> = LazyLock::new(|| {
    let mut first = FxHashMap::default();
    for row in rows() {
        first.entry(head(row.form)).or_insert(row);
    }
    first
});

/// A row comes once for each name that it describes.
fn rows() -> impl Iterator<Item = Entry> {
    let rows = lines().filter_map(|(page, line)| Some((page, line.strip_prefix("| ")?)));
    rows.flat_map(|(page, line)| {
        let line = line.trim_end_matches(['|', ' ']);
        let forms = code(line.split(" | ").next().unwrap_or_default());
        forms.map(move |form| Entry { page, line, form })
    })
}

fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    let pages = REFERENCE
        .into_iter()
        .flat_map(|start| PAGES.iter().filter(move |(page, _)| page.starts_with(start)));
    pages.flat_map(|&(page, text)| text.lines().map(move |line| (page, line)))
}

/// What stands between backquotes.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

fn head(form: &str) -> &str {
    form.trim_start_matches('(').split([' ', ')']).next().unwrap_or_default()
}

pub(super) fn row(name: &str) -> Option<Entry> {
    let twin = || LIKE_U8.iter().find_map(|size| ROWS.get(name.replace(size, "u8").as_str()));
    ROWS.get(name).or_else(twin).copied()
}

pub(super) fn row_in(page: &str, name: &str) -> Option<Entry> {
    rows().find(|row| row.page == page && head(row.form) == name)
}

pub(super) fn entry(name: &str) -> Option<Entry> {
    row(name).or_else(|| {
        lines().find_map(|(page, line)| {
            let form = code(line).find(|form| head(form) == name)?;
            Some(Entry { page, line: line.trim_matches(['|', ' ']), form })
        })
    })
}

impl Entry {
    /// The second cell, if it is a type.
    pub(super) fn written_type(&self) -> Option<&'static str> {
        let cell = self.line.split(" | ").nth(1)?;
        code(cell).next().filter(|written| written.starts_with("(=>") || written.contains('→'))
    }

    /// As Markdown. Links lose their targets, which are relative to the page.
    pub(super) fn show(&self) -> String {
        let cells: Vec<_> = self.line.split(" | ").filter(|cell| !cell.trim().is_empty()).collect();
        let mut text = cells.join(" — ").replace("\\|", "|");
        while let Some(middle) = text.find("](")
            && let (Some(start), Some(length)) =
                (text[..middle].rfind('['), text[middle..].find(')'))
        {
            text.replace_range(middle..=middle + length, "");
            text.remove(start);
        }
        format!("{text}\n\n*docs/{}*", self.page)
    }
}
