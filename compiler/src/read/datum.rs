//! Source text as data. Data are immutable and cheap to clone.

use std::fmt::{self, Write};
use std::ops::Deref;
use std::rc::Rc;

use num_rational::BigRational;

use crate::source::{Span, Symbol};

#[derive(Clone, Debug)]
pub(crate) struct Datum {
    pub(crate) kind: DatumKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum DatumKind {
    Boolean(bool),
    Integer(i64),
    /// A fraction, or an integer that `Integer` cannot hold.
    Exact(Rc<BigRational>),
    Float(f64),
    Char(u8),
    String(Rc<[u8]>),
    Name(Name),
    List(Items),
    /// At least two items, the last being the tail, which is neither `List` nor `Dotted`.
    Dotted(Items),
    Vector(Items),
}

/// An identifier: a symbol as written, or an alias that a macro made of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Name {
    pub(crate) symbol: Symbol,
    /// Zero for a bare symbol. Only the expander knows what other numbers mean.
    pub(crate) alias: u32,
}

impl From<Symbol> for Name {
    fn from(symbol: Symbol) -> Self {
        Name { symbol, alias: 0 }
    }
}

/// A run of data whose suffixes share its storage.
#[derive(Clone, Debug)]
pub(crate) struct Items {
    all: Rc<[Datum]>,
    skipped: u32,
}

impl Items {
    pub(crate) fn skip(&self, count: usize) -> Items {
        Items { all: self.all.clone(), skipped: self.skipped + count as u32 }
    }
}

impl Deref for Items {
    type Target = [Datum];

    fn deref(&self) -> &[Datum] {
        &self.all[self.skipped as usize..]
    }
}

impl FromIterator<Datum> for Items {
    fn from_iter<I: IntoIterator<Item = Datum>>(items: I) -> Self {
        Items { all: items.into_iter().collect(), skipped: 0 }
    }
}

impl From<Vec<Datum>> for Items {
    fn from(items: Vec<Datum>) -> Self {
        Items { all: items.into(), skipped: 0 }
    }
}

impl Datum {
    pub(crate) fn new(kind: DatumKind, span: Span) -> Self {
        Datum { kind, span }
    }

    pub(crate) fn list(items: impl Into<Items>, span: Span) -> Self {
        Datum::new(DatumKind::List(items.into()), span)
    }

    pub(crate) fn from_name(name: impl Into<Name>, span: Span) -> Self {
        Datum::new(DatumKind::Name(name.into()), span)
    }

    /// `(items ... . tail)`, in its simplest form.
    pub(crate) fn dotted(mut items: Vec<Datum>, tail: Datum, span: Span) -> Self {
        let kind = match &tail.kind {
            _ if items.is_empty() => return tail,
            DatumKind::List(rest) => {
                items.extend_from_slice(rest);
                DatumKind::List
            }
            DatumKind::Dotted(rest) => {
                items.extend_from_slice(rest);
                DatumKind::Dotted
            }
            _ => {
                items.push(tail);
                DatumKind::Dotted
            }
        };
        Datum::new(kind(items.into()), span)
    }

    pub(crate) fn name(&self) -> Option<Name> {
        match self.kind {
            DatumKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The spelling of a name, alias or not.
    pub(crate) fn symbol(&self) -> Option<Symbol> {
        self.name().map(|name| name.symbol)
    }

    /// The items of a proper list.
    pub(crate) fn items(&self) -> Option<&[Datum]> {
        match &self.kind {
            DatumKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The items of a proper or dotted list, and the tail of a dotted one.
    pub(crate) fn items_and_tail(&self) -> Option<(&[Datum], Option<&Datum>)> {
        match &self.kind {
            DatumKind::List(items) => Some((items, None)),
            DatumKind::Dotted(items) => items.split_last().map(|(tail, items)| (items, Some(tail))),
            _ => None,
        }
    }

    /// The spelling of the name that heads a proper list, and the other items.
    pub(crate) fn keyword_form(&self) -> Option<(&'static str, &[Datum])> {
        let (head, rest) = self.items()?.split_first()?;
        Some((head.symbol()?.as_str(), rest))
    }

    pub(crate) fn text(&self) -> Option<String> {
        match &self.kind {
            DatumKind::String(bytes) => Some(String::from_utf8_lossy(bytes).into_owned()),
            _ => None,
        }
    }

    /// Whether both are the same number, character, string or boolean.
    pub(crate) fn same_constant(&self, other: &Datum) -> bool {
        match (&self.kind, &other.kind) {
            (DatumKind::Boolean(a), DatumKind::Boolean(b)) => a == b,
            (DatumKind::Integer(a), DatumKind::Integer(b)) => a == b,
            (DatumKind::Exact(a), DatumKind::Exact(b)) => a == b,
            (DatumKind::Float(a), DatumKind::Float(b)) => a == b,
            (DatumKind::Char(a), DatumKind::Char(b)) => a == b,
            (DatumKind::String(a), DatumKind::String(b)) => a == b,
            _ => false,
        }
    }

    /// The datum as a message quotes it: cut short, however large it is.
    pub(crate) fn brief(&self) -> String {
        struct Limited(String);
        impl Write for Limited {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() > 500 { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let mut text = Limited(String::new());
        let _cut_short = write!(text, "{self}");
        crate::diagnostic::abbreviate(text.0)
    }
}

pub(super) const CHARACTER_NAMES: &[(&str, u8)] = &[
    ("space", b' '),
    ("newline", b'\n'),
    ("tab", b'\t'),
    ("return", b'\r'),
    ("null", 0),
    ("alarm", 7),
    ("backspace", 8),
    ("escape", 27),
    ("delete", 127),
    ("page", 12),
    ("vtab", 11),
    ("nul", 0),
    ("linefeed", b'\n'),
    ("esc", 27),
    ("altmode", 27),
    ("rubout", 127),
];

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.kind.fmt(f)
    }
}

/// Writes what the reader reads back.
impl fmt::Display for DatumKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DatumKind::Boolean(value) => f.write_str(if *value { "#t" } else { "#f" }),
            DatumKind::Integer(value) => write!(f, "{value}"),
            DatumKind::Exact(value) => write!(f, "{value}"),
            DatumKind::Float(value) if value.is_nan() => f.write_str("+nan.0"),
            DatumKind::Float(value) if value.is_infinite() => write!(f, "{value:+}.0"),
            DatumKind::Float(value) => write!(f, "{value:?}"),
            DatumKind::Char(byte) => match CHARACTER_NAMES.iter().find(|(_, code)| code == byte) {
                Some((name, _)) => write!(f, "#\\{name}"),
                None if byte.is_ascii_graphic() => write!(f, "#\\{}", char::from(*byte)),
                None => write!(f, "#\\x{byte:x}"),
            },
            DatumKind::String(bytes) => write_string(f, bytes),
            DatumKind::Name(name) => write!(f, "{}", name.symbol),
            DatumKind::List(items) => write_items(f, "(", items, " "),
            DatumKind::Dotted(items) => write_items(f, "(", items, " . "),
            DatumKind::Vector(items) => write_items(f, "#(", items, " "),
        }
    }
}

fn write_items(f: &mut fmt::Formatter, open: &str, items: &[Datum], last: &str) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            f.write_str(if index + 1 == items.len() { last } else { " " })?;
        }
        write!(f, "{item}")?;
    }
    f.write_str(")")
}

fn write_string(f: &mut fmt::Formatter, bytes: &[u8]) -> fmt::Result {
    f.write_char('"')?;
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '"' | '\\' => write!(f, "\\{letter}")?,
                '\n' => f.write_str("\\n")?,
                _ if letter.is_ascii_control() => write!(f, "\\x{:x};", u32::from(letter))?,
                _ => f.write_char(letter)?,
            }
        }
        for byte in chunk.invalid() {
            write!(f, "\\x{byte:x};")?;
        }
    }
    f.write_char('"')
}
