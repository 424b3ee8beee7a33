//! Which header of ISO C or POSIX declares a name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

const TABLE: &str = include_str!("standard.txt");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A function, a variable, a type or a constant.
    Ordinary,
    /// A function of any number of operands.
    Variadic,
    /// It replaces its name everywhere, even as a field or a local variable.
    Macro,
    /// Only the tag of a struct.
    Tag,
}

#[derive(Clone, Copy)]
pub(crate) struct Declared {
    pub(crate) kind: Kind,
    /// `None` for the headers that come with the runtime's.
    pub(crate) header: Option<&'static str>,
    /// The header to include, to be sure of the name with every C library.
    pub(crate) to_include: Option<&'static str>,
    /// Whether the header declares it only under `_XOPEN_SOURCE`.
    pub(crate) is_xsi: bool,
    pub(crate) is_freestanding: bool,
}

fn paragraphs() -> impl Iterator<Item = (&'static str, &'static str)> {
    TABLE.split("\n\n").skip(1).filter_map(|paragraph| paragraph.split_once('\n'))
}

fn entry(word: &'static str) -> (&'static str, Kind) {
    let name = word.trim_end_matches(['.', '=', '{', '}']);
    let kind = match &word[name.len()..] {
        "..." => Kind::Variadic,
        "{}" => Kind::Tag,
        "=" => Kind::Macro,
        _ if name.bytes().any(|letter| letter.is_ascii_lowercase()) => Kind::Ordinary,
        _ => Kind::Macro,
    };
    (name, kind)
}

static NAMES: LazyLock<FxHashMap<&'static str, Declared>> = LazyLock::new(|| {
    let mut names = FxHashMap::with_capacity_and_hasher(TABLE.len() / 10, Default::default());
    for (heading, words) in paragraphs().filter(|(heading, _)| *heading != "ELSEWHERE") {
        let has = |mark| heading.split(' ').any(|word| word == mark);
        let to_include = heading.split(' ').next().filter(|_| !has("ALWAYS"));
        let header = to_include.filter(|_| !has("IMPLIED"));
        let (is_xsi, is_freestanding) = (has("XSI"), has("FREESTANDING"));
        for (name, kind) in words.split_ascii_whitespace().map(entry) {
            names.insert(name, Declared { kind, header, to_include, is_xsi, is_freestanding });
        }
    }
    names
});

static ELSEWHERE: LazyLock<FxHashMap<&'static str, Kind>> = LazyLock::new(|| {
    let own = paragraphs().filter(|(heading, _)| *heading == "ELSEWHERE");
    own.flat_map(|(_, words)| words.split_ascii_whitespace().map(entry)).collect()
});

/// What a name is where a C library declares it unasked. Nothing may count on that.
pub(crate) fn elsewhere(name: &str) -> Option<Kind> {
    ELSEWHERE.get(name).copied()
}

/// What a name is, be it only a tag.
pub(crate) fn find(name: &str) -> Option<Declared> {
    NAMES.get(name).copied()
}

/// What a name is when it stands without `struct`.
pub(crate) fn find_ordinary(name: &str) -> Option<Declared> {
    find(name).filter(|declared| declared.kind != Kind::Tag)
}

pub(crate) fn is_macro(name: &str) -> bool {
    find(name).is_some_and(|declared| declared.kind == Kind::Macro)
        || elsewhere(name) == Some(Kind::Macro)
}

/// Whether the table has all that a header, such as `<unistd.h>`, declares.
pub(crate) fn is_listed(header: &str) -> bool {
    paragraphs().any(|(heading, _)| heading.split(' ').any(|listed| listed == header))
}
