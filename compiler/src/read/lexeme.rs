//! Cuts text into lexemes. This never fails and loses nothing: comments and nonsense are lexemes
//! too, and what lies between two lexemes is white space.
//!
//! `(f "a" ; b` is `Open`, `Word`, `String`, `LineComment`. What a lexeme means is not known here.

use std::ops::Range;

use logos::Logos;

#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(skip r"[\s\x1a\u{feff}]+")]
pub(crate) enum Kind {
    #[token("(")]
    #[token("[")]
    #[token("#(")]
    Open,
    #[token(")")]
    #[token("]")]
    Close,
    /// One of the four abbreviations.
    #[token("'")]
    #[token("`")]
    #[token(",")]
    #[token(",@")]
    Prefix,
    #[token("#;")]
    DatumComment,
    #[regex(r";[^\n]*", allow_greedy = true)]
    LineComment,
    #[token("#|")]
    BlockComment,
    #[token("\"")]
    String,
    #[token("|")]
    BarredName,
    #[regex(r"#\\([a-zA-Z][a-zA-Z0-9]*|[^a-zA-Z])")]
    Character,
    #[regex(r#"[^\s\x00-\x1f\x7f\u{feff}()\[\]";'`,|\\][^\s\x00-\x1f\x7f\u{feff}()\[\]";`,|\\]*"#)]
    Word,
    /// The start of a string, barred name or block comment that has no end.
    Unterminated,
    Unexpected,
    /// Stands in for a datum that is missing or faulty. No text gives one.
    Placeholder,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub(crate) kind: Kind,
    pub(crate) bytes: Range<usize>,
}

impl Lexeme {
    pub(crate) fn text<'a>(&self, source: &'a str) -> &'a str {
        &source[self.bytes.clone()]
    }

    pub(crate) fn is_comment(&self) -> bool {
        matches!(self.kind, Kind::LineComment | Kind::BlockComment)
    }
}

/// Each takes a search of the whole text, so after this many the next one takes all that is left.
const MOST_UNTERMINATED: usize = 50;

pub(crate) struct Lexemes<'a> {
    kinds: logos::Lexer<'a, Kind>,
    /// A first line such as `#!/usr/bin/env ...`, until it has been given as a comment.
    script_line: Option<Range<usize>>,
    /// Where a string starts that is to count as unterminated.
    cut: Option<usize>,
    unterminated: usize,
}

impl<'a> Lexemes<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let mut kinds = Kind::lexer(text);
        let script_line = text.starts_with("#!").then(|| 0..text.find('\n').unwrap_or(text.len()));
        kinds.bump(script_line.as_ref().map_or(0, Range::len));
        Lexemes { kinds, script_line, cut: None, unterminated: 0 }
    }

    /// As if the string or barred name at `start` had no end.
    pub(super) fn cutting(self, start: usize) -> Self {
        Lexemes { cut: Some(start), ..self }
    }

    /// Takes in the rest of a lexeme whose opening mark has been seen.
    fn finish(&mut self, kind: Kind) -> Kind {
        let rest = self.kinds.remainder();
        let (length, fallback) = match kind {
            Kind::String => (quoted_length(rest, b'"'), "\n"),
            Kind::BarredName => (quoted_length(rest, b'|'), "\n"),
            Kind::BlockComment => (comment_length(rest), "\n("),
            _ => return kind,
        };
        if let Some(length) = length.filter(|_| self.cut != Some(self.kinds.span().start)) {
            self.kinds.bump(length);
            return kind;
        }
        self.unterminated += 1;
        let end = rest.find(fallback).filter(|_| self.unterminated <= MOST_UNTERMINATED);
        self.kinds.bump(end.unwrap_or(rest.len()));
        Kind::Unterminated
    }
}

impl Iterator for Lexemes<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        if let Some(bytes) = self.script_line.take() {
            return Some(Lexeme { kind: Kind::LineComment, bytes });
        }
        let opening = self.kinds.next()?.unwrap_or(Kind::Unexpected);
        let kind = self.finish(opening);
        Some(Lexeme { kind, bytes: self.kinds.span() })
    }
}

/// The length up to and with the first `end` that has no backslash.
fn quoted_length(rest: &str, end: u8) -> Option<usize> {
    let mut length = 0;
    loop {
        match *rest.as_bytes().get(length)? {
            b'\\' => length += 2,
            byte if byte == end => return Some(length + 1),
            _ => length += 1,
        }
    }
}

/// Block comments nest.
fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut length) = (1, 0);
    while depth > 0 {
        match rest.as_bytes()[length..] {
            [] => return None,
            [b'#', b'|', ..] => (depth, length) = (depth + 1, length + 2),
            [b'|', b'#', ..] => (depth, length) = (depth - 1, length + 2),
            _ => length += 1,
        }
    }
    Some(length)
}
