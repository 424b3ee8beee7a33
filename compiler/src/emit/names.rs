//! The names at the top level of the C file.
//!
//! An export is mangled, as C callers expect. A private name is the readable form of its own, and
//! gets a `_` after it if C's library has that name. A user's header may have any name, so then
//! every private name gets one.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use super::types::StructNames;
use crate::c::{self, Name, standard};
use crate::freeze::Label;
use crate::ir::{EnumerandId, FunctionId, GlobalId, StaticId, StructId, TextId, Type};
use crate::source::Symbol;

#[derive(Default)]
pub(super) struct Names {
    /// Whether the file includes a header whose names are not known.
    pub(super) has_unknown_header: bool,
    pub(super) exported: FxHashSet<Name>,
    /// Each with the package of what has it, if that is a private thing.
    taken: FxHashMap<Name, Option<Symbol>>,
    repeats: FxHashMap<String, u32>,
    pub(super) functions: SecondaryMap<FunctionId, Name>,
    pub(super) globals: SecondaryMap<GlobalId, Name>,
    pub(super) statics: SecondaryMap<StaticId, Name>,
    pub(super) structs: SecondaryMap<StructId, StructNames>,
    pub(super) enumerands: SecondaryMap<EnumerandId, Name>,
    /// The arrays that stand for some literals.
    pub(super) texts: FxHashMap<TextId, Name>,
    /// The constant for each numbered procedure, and the table for each type that is called.
    pub(super) numbers: FxHashMap<FunctionId, Name>,
    pub(super) tables: FxHashMap<Type, Name>,
}

impl Names {
    /// The name of the first, second or later thing with this stem.
    pub(super) fn numbered(&self, stem: &str, number: u32, is_c_word: bool) -> Name {
        match (number, self.has_unknown_header) {
            (1, false) if !is_c_word => stem.into(),
            (1, _) => format!("{stem}_").into(),
            (_, false) => format!("{stem}_{number}").into(),
            (_, true) => format!("{stem}_{number}_").into(),
        }
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    pub(super) fn private(&mut self, name: &str, package: Option<Symbol>) -> Name {
        self.unique(c::readable(name), package)
    }

    /// `shape` and `circle` give `SHAPE_CIRCLE`.
    pub(super) fn constant(&mut self, whole: Symbol, member: Symbol) -> Name {
        let stem = format!("{}_{}", c::readable(whole.as_str()), c::readable(member.as_str()));
        self.unique(stem.to_ascii_uppercase(), None)
    }

    fn unique(&mut self, mut stem: String, package: Option<Symbol>) -> Name {
        let is_c_word = |word: &str| {
            word == "main"
                || c::is_keyword(word)
                || standard::find_ordinary(word).is_some()
                || standard::elsewhere(word).is_some()
        };
        let mut name = self.numbered(&stem, 1, is_c_word(&stem));
        if let (Some(Some(rival)), Some(own)) = (self.taken.get(&name), package)
            && *rival != own
        {
            stem = format!("{}_{stem}", c::readable(own.as_str()));
            name = self.numbered(&stem, 1, is_c_word(&stem));
        }
        while self.taken.contains_key(&name) || is_c_word(&name) {
            let repeat = self.repeats.entry(stem.clone()).or_insert(1);
            *repeat += 1;
            let number = *repeat;
            name = self.numbered(&stem, number, false);
        }
        self.taken.insert(name.clone(), package);
        name
    }

    fn of(&mut self, label: Label) -> Name {
        self.private(label.name.as_str(), Some(label.package))
    }

    pub(super) fn derived(&mut self, label: Label, suffix: &str) -> Name {
        let stem = format!("{}_{suffix}", c::readable(label.name.as_str()));
        self.unique(stem, Some(label.package))
    }
}

impl Unit<'_> {
    /// Where two things would share a name, the one that is named first keeps it. So variables go
    /// before procedures, and the user's before the library's.
    pub(super) fn name_everything(&mut self) {
        let (module, style) = (self.module, self.style);
        let names = &mut self.names;
        names.has_unknown_header = !style.headers.is_empty()
            || style
                .includes
                .iter()
                .any(|(package, header)| package.is_none() || !standard::is_listed(header));
        names.exported = super::exports::names(module, style);
        let mentioned = module.externals.values().flat_map(|external| &external.text.mentions);
        names.taken.extend(mentioned.chain(&names.exported).map(|name| (name.clone(), None)));
        let exported = |name: Symbol| c::mangle(name.as_str()).into();
        for is_library in [false, true] {
            let is_due = |span| self.sources.is_prelude(span) == is_library;
            for &id in self.globals.iter().filter(|&&id| is_due(module.globals[id].span)) {
                let global = &module.globals[id];
                names.globals[id] = global.export.map_or_else(|| names.of(global.label), exported);
            }
            for &id in self.statics.iter().filter(|_| !is_library) {
                names.statics[id] = names.of(module.statics[id].label);
            }
            for &id in self.functions.iter().filter(|&&id| is_due(module.functions[id].span)) {
                let function = &module.functions[id];
                names.functions[id] =
                    function.export.map_or_else(|| names.of(function.label), exported);
            }
        }
        let mut enumerands: Vec<_> = module.enumerands.iter().collect();
        enumerands.sort_by_key(|(_, enumerand)| (enumerand.defined, enumerand.value));
        for (id, enumerand) in enumerands {
            names.enumerands[id] = names.constant(enumerand.enumeration, enumerand.name);
        }
        self.name_numbered_procedures();
        self.name_structs();
        self.name_texts();
    }

    fn name_numbered_procedures(&mut self) {
        let module = self.module;
        let mut numbered: Vec<_> = module.numbered.iter().collect();
        numbered.sort_by_cached_key(|(ty, _)| module.show_type(**ty));
        for (&ty, functions) in numbered {
            for &id in functions {
                let name = self.names.derived(module.functions[id].label, "number");
                self.names.numbers.insert(id, name);
            }
            if self.reach.called.contains(&ty) {
                let name =
                    self.names.private(&format!("procedures-{}", module.show_type(ty)), None);
                self.names.tables.insert(ty, name);
            }
        }
    }
}
