//! C identifiers.
//!
//! Exports, records and fields are mangled and no more. A private top-level name is
//! `package__name`, and a local one ends in `_` or `_2`, so neither meets a name of C's.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::types::Members;
use crate::freeze::Label;
use crate::ir::{FunctionId, GlobalId, StaticId, StructId};
use crate::source::Symbol;

/// The keywords of every edition of C, and the macros and types of its usual headers.
const RESERVED: &str = "alignas alignof asm auto bool break case char const constexpr continue \
    default do double else enum errno extern false float for goto i386 if inline int linux long \
    nullptr register restrict return short signed sizeof static static_assert stderr stdin stdout \
    struct switch thread_local true typedef typeof typeof_unqual union unix unsigned void \
    volatile while BUFSIZ EOF FILE INFINITY NAN NULL math_errhandling";

fn spell(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for letter in name.chars() {
        match "-+!:.=><?%*/#".find(letter) {
            Some(index) => text.push(char::from(b"_ABCDEGLPQSUW"[index])),
            None if letter.is_ascii_alphanumeric() || letter == '_' => text.push(letter),
            None => _ = write!(text, "X{:02X}", u32::from(letter)),
        }
    }
    text
}

/// The name by which C knows an export, a record or a field.
pub(crate) fn mangle(name: &str) -> String {
    let text = spell(name);
    let is_unusable = !text.starts_with(|first: char| !first.is_ascii_digit())
        || RESERVED.split(' ').any(|word| word == text);
    if is_unusable { format!("K{text}") } else { text }
}

/// A readable form of a private name, which need not be unique.
fn stem(name: &str) -> String {
    let text = spell(&name.replace("->", "-to-"));
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        text
    } else {
        format!("K{text}")
    }
}

#[derive(Default)]
pub(super) struct Names {
    exported: FxHashSet<String>,
    taken: FxHashSet<String>,
    repeats: FxHashMap<String, u32>,
    pub(super) functions: SecondaryMap<FunctionId, String>,
    pub(super) globals: SecondaryMap<GlobalId, String>,
    pub(super) statics: SecondaryMap<StaticId, String>,
    pub(super) structs: SecondaryMap<StructId, String>,
    pub(super) members: SecondaryMap<StructId, Members>,
}

impl Names {
    pub(super) fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// Tells whether the name was free.
    pub(super) fn export(&mut self, name: &str) -> bool {
        self.reserve(name);
        self.exported.insert(name.to_owned())
    }

    pub(super) fn is_exported(&self, name: &str) -> bool {
        self.exported.contains(name)
    }

    pub(super) fn private(&mut self, label: Label) -> String {
        let name = stem(label.name.as_str());
        let base = format!(
            "{}__{}",
            stem(label.package.as_str()),
            name.strip_prefix('K').unwrap_or(&name)
        );
        let mut name = base.clone();
        while !self.taken.insert(name.clone()) {
            let repeat = self.repeats.entry(base.clone()).or_insert(1);
            *repeat += 1;
            name = format!("{base}_{repeat}");
        }
        name
    }
}

/// The variables, or the labels, of one function.
pub(super) struct LocalNames<'a> {
    outer: &'a Names,
    counts: FxHashMap<String, u32>,
    stems: FxHashMap<Symbol, String>,
}

impl<'a> LocalNames<'a> {
    pub(super) fn new(outer: &'a Names) -> Self {
        LocalNames { outer, counts: FxHashMap::default(), stems: FxHashMap::default() }
    }

    pub(super) fn fresh(&mut self, name: Symbol) -> String {
        let stem = self.stems.entry(name).or_insert_with(|| stem(name.as_str()));
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { format!("{stem}_") } else { format!("{stem}_{count}") };
            if !self.outer.taken.contains(&name) {
                return name;
            }
        }
    }
}
