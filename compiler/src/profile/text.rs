//! Reads a profile. Every later release must read this version of the format, all of it.
//!
//! ```text
//! prescheme profile 1
//! program main
//! procedure vm:run shape 1c9d44e0 calls 1 branches 900/100 0/900
//! case 3 of 0 calls 900 next 5 800 next 3 99
//! procedure vm:op-load shape 811c9dc5 calls 900 branches next vm:op-add 750
//! end
//! ```
//!
//! That is one part. A file has one or more, so `cat` joins the profiles of several runs.

use std::path::Path;
use std::str::FromStr;

use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span, describe_io_error};

const VERSION: u32 = 1;

pub(super) struct Part {
    pub(super) program: String,
    pub(super) span: Span,
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub(super) name: String,
    /// Where the name stands.
    pub(super) span: Span,
    pub(super) shape: u32,
    pub(super) calls: u64,
    /// How often each test was true, and how often false.
    pub(super) branches: Vec<[u64; 2]>,
    /// The handlers that ran next most often, each with a count that it reached at least.
    pub(super) next: Vec<(String, u64)>,
    pub(super) cases: Vec<Case>,
}

/// One case of a wide `match`, with the cases that the same `match` took next.
pub(super) struct Case {
    pub(super) value: usize,
    /// Where the first test of the `match` is among the branches.
    pub(super) position: usize,
    pub(super) calls: u64,
    pub(super) next: Vec<(usize, u64)>,
}

type Outcome<T> = Result<T, Diagnostic>;

pub(super) fn read(sources: &mut Sources, path: &Path) -> Outcome<Vec<Part>> {
    let unreadable = |reason: &str| {
        let message = format!("cannot read the profile {}: {reason}", path.display());
        Diagnostic::error(Span::NONE, message).help(REMEDY)
    };
    let file = sources.load(path).map_err(|cause| unreadable(&describe_io_error(&cause)))?;
    let (text, mut span_of) = sources.scan(file);
    let mut words = Vec::new();
    let mut start = 0;
    for word in text.split(|c: char| c.is_ascii_whitespace()) {
        if !word.is_empty() {
            words.push((word, span_of(start..start + word.len())));
        }
        start += word.len() + 1;
    }
    if words.is_empty() {
        return Err(unreadable("it is empty"));
    }
    let mut reader = Reader { words: &words, position: 0 };
    let mut parts = Vec::new();
    while reader.position < words.len() {
        parts.push(reader.part()?);
    }
    Ok(parts)
}

pub(super) const REMEDY: &str =
    "to make a new one, build with `--profile-generate` and run with PRESCHEME_PROFILE set";

struct Reader<'a> {
    /// Never empty.
    words: &'a [(&'a str, Span)],
    position: usize,
}

impl<'a> Reader<'a> {
    fn part(&mut self) -> Outcome<Part> {
        if !(self.skip("prescheme") && self.skip("profile")) {
            return Err(self.damaged("`prescheme profile`"));
        }
        let span = self.span();
        let version: u32 = self.parse("a version")?;
        if version != VERSION {
            let message = format!("this profile is of version {version}");
            let note = format!("this release reads version {VERSION}");
            return Err(Diagnostic::error(span, message).note(note).help(REMEDY));
        }
        self.keyword("program")?;
        let span = self.span();
        let program = self.parse("a name")?;
        let mut entries = Vec::new();
        while !self.skip("end") {
            entries.push(self.entry()?);
        }
        Ok(Part { program, span, entries })
    }

    fn entry(&mut self) -> Outcome<Entry> {
        if !self.skip("procedure") {
            return Err(self.damaged("`procedure` or `end`"));
        }
        let span = self.span();
        let name = self.parse("a name")?;
        self.keyword("shape")?;
        let shape =
            self.expect("a hexadecimal number", |word| u32::from_str_radix(word, 16).ok())?;
        self.keyword("calls")?;
        let calls = self.parse("a count")?;
        self.keyword("branches")?;
        let mut branches = Vec::new();
        while !matches!(self.peek(), None | Some("next" | "case" | "procedure" | "end")) {
            branches.push(self.expect("two counts, as in `9/1`", |word| {
                let (yes, no) = word.split_once('/')?;
                Some([yes.parse().ok()?, no.parse().ok()?])
            })?);
        }
        let next = self.next("a name")?;
        let mut cases = Vec::new();
        while self.skip("case") {
            cases.push(self.case()?);
        }
        Ok(Entry { name, span, shape, calls, branches, next, cases })
    }

    fn case(&mut self) -> Outcome<Case> {
        let value = self.parse("a case")?;
        self.keyword("of")?;
        let position = self.parse("the position of a test")?;
        self.keyword("calls")?;
        Ok(Case { value, position, calls: self.parse("a count")?, next: self.next("a case")? })
    }

    fn next<T: FromStr>(&mut self, wanted: &str) -> Outcome<Vec<(T, u64)>> {
        let mut all = Vec::new();
        while self.skip("next") {
            all.push((self.parse(wanted)?, self.parse("a count")?));
        }
        Ok(all)
    }

    fn peek(&self) -> Option<&'a str> {
        self.words.get(self.position).map(|&(word, _)| word)
    }

    /// That of the next word, or of the last if none is left.
    fn span(&self) -> Span {
        self.words[self.position.min(self.words.len() - 1)].1
    }

    fn skip(&mut self, word: &str) -> bool {
        let is_next = self.peek() == Some(word);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect<T>(&mut self, wanted: &str, parse: impl FnOnce(&str) -> Option<T>) -> Outcome<T> {
        let value = self.peek().and_then(parse).ok_or_else(|| self.damaged(wanted))?;
        self.position += 1;
        Ok(value)
    }

    fn keyword(&mut self, keyword: &str) -> Outcome<()> {
        self.expect(&format!("`{keyword}`"), |word| (word == keyword).then_some(()))
    }

    fn parse<T: FromStr>(&mut self, wanted: &str) -> Outcome<T> {
        self.expect(wanted, |word| word.parse().ok())
    }

    fn damaged(&self, wanted: &str) -> Diagnostic {
        let message = match self.peek() {
            Some(_) => format!("this profile is damaged: expected {wanted}"),
            None => format!("this profile is damaged: it ends where {wanted} should follow"),
        };
        Diagnostic::error(self.span(), message).help(REMEDY)
    }
}
