//! Decides which headers to include, and which externals need a prototype from us.

use std::collections::BTreeSet;

use super::Unit;
use crate::ir::{External, Op, Type, TypeKind};

const DECLARED: &str = include_str!("declared.txt");

/// The standard headers that declare a name, as written in `declared.txt`.
fn home_of(name: &str) -> Option<&'static str> {
    let mut sections = DECLARED.split("\n\n").skip(1).map(str::split_whitespace);
    sections.find_map(|mut words| words.next().filter(|_| words.any(|word| word == name)))
}

pub(super) fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    words.filter(|word| word.starts_with(|first: char| !first.is_ascii_digit()))
}

impl Unit<'_> {
    pub(super) fn reached_externals(&self) -> impl Iterator<Item = &External> {
        self.module
            .externals
            .iter()
            .filter(|(id, _)| self.reach.externals[*id])
            .map(|(_, external)| external)
    }

    /// The headers that are included only when something in them is used.
    pub(super) fn optional_headers(&self) -> BTreeSet<&'static str> {
        let mut names: BTreeSet<&str> =
            self.reached_externals().flat_map(|external| identifiers(&external.text)).collect();
        for inst in self.functions.iter().flat_map(|&id| self.module.functions[id].insts()) {
            if let Op::Runtime(routine) = inst.op
                && !routine.name.starts_with("psrt_")
            {
                names.insert(routine.name);
            }
        }
        names.extend(self.needs_math.get().then_some("NAN"));
        names
            .into_iter()
            .filter_map(home_of)
            .filter(|header| ["<math.h>", "<ctype.h>"].contains(header))
            .collect()
    }

    pub(super) fn is_declared_by_c(&self, name: &str) -> bool {
        // The runtime's start-up code includes this one.
        let has_signals =
            self.options.runtime == super::Runtime::Standalone && self.module.main.is_some();
        home_of(name).is_some_and(|header| header != "<signal.h>" || has_signals)
    }

    /// Whether an export of this name would clash with the headers or the runtime.
    pub(super) fn is_taken_by_c(&self, name: &str, results: &[Type]) -> bool {
        match home_of(name) {
            // Header or no header, a C compiler would take it for the function that it knows.
            Some("<math.h>") if results == [Type::FLOAT] => true,
            Some(header @ ("<math.h>" | "<ctype.h>")) => self.optional_headers().contains(header),
            Some(_) => self.is_declared_by_c(name),
            None => name.starts_with("psrt_") || name.starts_with("PSRT_"),
        }
    }

    pub(super) fn needs_prototype(&self, external: &External) -> bool {
        self.options.headers.is_empty()
            && self.options.includes.iter().all(|(package, _)| *package != external.package)
            && identifiers(&external.text).next() == Some(&external.text)
            && !self.is_declared_by_c(&external.text)
            && !self.names.is_exported(&external.text)
    }

    pub(super) fn external_prototypes(&self) -> String {
        let mut wanted: Vec<_> =
            self.reached_externals().filter(|external| self.needs_prototype(external)).collect();
        wanted.sort_by_key(|external| &external.text);
        wanted.dedup_by_key(|external| &external.text);
        let prototype = |External { text, ty, .. }: &External| {
            let declaration = match &self.module.types[*ty] {
                TypeKind::Procedure(parameters, results) => {
                    self.signature(text, parameters, results)
                }
                _ => self.declare(*ty, text),
            };
            // It may be a macro, from the C library or the command line.
            format!("#ifndef {text}\nextern {declaration};\n#endif\n")
        };
        wanted.into_iter().map(prototype).collect()
    }
}
