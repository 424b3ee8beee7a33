//! What C headers declare, as the user's C compiler sees them.
//!
//! The C compiler preprocesses the lines that the generated C will begin with, `split` cuts the
//! result into declarations, and the lang-c parser reads each. So
//!
//! ```c
//! SQLITE_API int sqlite3_close(sqlite3 *);
//! ```
//!
//! becomes `Entity::Function` of a `CType`, under the name `sqlite3_close`. Each `c-import` adds
//! a line and reads what is new into the same `Unit`, so a struct is one type in all packages.
//!
//! This module knows nothing about Pre-Scheme's types, nor about how a compiler is started.

mod declare;
mod expression;
mod layout;
mod literal;
mod lookup;
mod members;
mod parse;
mod split;
mod target;

use std::path::PathBuf;
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ast::{AggregateId, CRest, CType, CValue, Definitions, WordSize};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Symbol};
use split::Piece;

pub(crate) use layout::Layout;
pub(crate) use lookup::{Refusal, Wanted};

pub(crate) trait Preprocessor {
    /// Runs `cc -E -dD` on a file that holds `text`.
    fn preprocess(&self, text: &str, sources: &Sources) -> Result<Preprocessed, Diagnostic>;
}

pub(crate) struct Preprocessed {
    pub(crate) text: String,
    /// Whether each enumeration takes the smallest integer that holds it.
    pub(crate) has_short_enums: bool,
}

type Names<T> = IndexMap<String, T, FxBuildHasher>;

/// All that has been declared so far.
#[derive(Default)]
pub(crate) struct Unit {
    word_size: WordSize,
    /// Functions, variables and enumeration constants.
    objects: Names<Entity>,
    typedefs: Names<CType>,
    tags: Names<CType>,
    macros: Names<Macro>,
    pub(crate) aggregates: PrimaryMap<AggregateId, Aggregate>,
    /// The names that were there before any header of the program's.
    standard: FxHashSet<String>,
    /// The text of each declaration so far.
    seen: FxHashSet<String>,
    postponed: Vec<parse::Postponed>,
    /// The text of those that the parser refused.
    unreadable: Vec<String>,
    /// Whether a `#pragma pack` has been passed.
    is_packing: bool,
    has_short_enums: bool,
}

/// What a name that is not a type stands for.
#[derive(Clone)]
pub(crate) enum Entity {
    Function(CType),
    Variable(CType),
    Constant(CType, Option<CValue>),
    /// A macro that reads a variable or calls a function.
    Computed(CType),
}

struct Macro {
    parameters: Option<String>,
    body: String,
    /// The body with no macro left in it, once that has been needed.
    expansion: Option<String>,
}

pub(crate) struct Aggregate {
    pub(crate) is_union: bool,
    /// Whether it has a tag or a typedef.
    pub(crate) has_name: bool,
    /// `None` while it is incomplete.
    members: Option<Vec<Member>>,
    /// Whether no attribute or pragma moves its members.
    is_plain: bool,
    /// Whether it is a union that, as a parameter, takes any of its members.
    is_transparent: bool,
}

struct Member {
    name: Option<Symbol>,
    ty: CType,
    is_bit_field: bool,
}

/// A macro that is defined between the standard headers and the program's.
const BOUNDARY: &str = "PSRT_STANDARD_HEADERS_END";

/// The lines that the generated C has before the program's headers, and after them.
pub(crate) struct Surroundings {
    pub(crate) before: String,
    pub(crate) after: String,
}

pub(crate) struct Headers {
    preprocessor: Box<dyn Preprocessor>,
    surroundings: Surroundings,
    /// What `unit` was last read from.
    text: String,
    pub(crate) unit: Unit,
}

impl Headers {
    pub(crate) fn new(
        preprocessor: Box<dyn Preprocessor>,
        surroundings: Surroundings,
        word_size: WordSize,
    ) -> Self {
        let unit = Unit { word_size, ..Unit::default() };
        Headers { preprocessor, surroundings, text: String::new(), unit }
    }

    /// Reads `headers`, each with its `<>` or `""`, so that the `wanted` names can be looked up.
    /// Gives the files that this took.
    pub(crate) fn read(
        &mut self,
        headers: &[&str],
        wanted: &[&Wanted],
        sources: &Sources,
    ) -> Result<Vec<PathBuf>, Diagnostic> {
        let mut text = format!("{}\n#define {BOUNDARY} 1\n", self.surroundings.before);
        for header in headers.iter().collect::<IndexSet<_, FxBuildHasher>>() {
            text += &format!("#include {header}\n");
        }
        text += &self.surroundings.after;
        let mut files = Vec::new();
        if text != self.text {
            // If the wanted macros are spelt as usual, this saves running the compiler again.
            let likely = wanted.iter().map(|wanted| wanted.as_usual_macro());
            let likely: Vec<_> = likely.filter(|name| split::is_word(name)).collect();
            let (output, expansions) = self.preprocess_with(&text, &likely, sources)?;
            files = self.unit.absorb(&output);
            self.unit.note_expansions(&likely, expansions);
            self.text = text;
        }
        self.expand(wanted, sources)?;
        // The compiler also names its built-in macros as a file, and `#line` may name anything.
        files.retain(|file| sources.outside().is_file(file));
        Ok(files)
    }

    /// Tells the later stages which names the imported headers have taken.
    pub(crate) fn note_names(&mut self, definitions: &mut Definitions) {
        if self.text.is_empty() {
            return;
        }
        let unit = &mut self.unit;
        let macros = unit.macros.iter().filter(|(name, definition)| definition.body != **name);
        let words = unit.typedefs.keys().chain(macros.map(|(name, _)| name));
        definitions.imports.words = Rc::new(words.cloned().collect());
        for (id, external) in &definitions.externals {
            if unit.declares(&external.text) {
                definitions.imports.declared.insert(id);
            }
        }
    }

    /// What some lines of C declare, with nothing else before or after them.
    pub(crate) fn read_alone(&self, text: &str, sources: &Sources) -> Result<Unit, Diagnostic> {
        let mut unit = Unit { word_size: self.unit.word_size, ..Unit::default() };
        unit.absorb(&self.preprocessor.preprocess(text, sources)?);
        Ok(unit)
    }

    /// Has the C compiler expand the wanted macros that are made of other macros.
    fn expand(&mut self, wanted: &[&Wanted], sources: &Sources) -> Result<(), Diagnostic> {
        let is_wanted = |name: &str| wanted.iter().any(|wanted| wanted.matches(name));
        let names = self.unit.macros.keys();
        let names = names.filter(|name| is_wanted(name) && self.unit.needs_expansion(name));
        let names: Vec<_> = names.cloned().collect();
        if names.is_empty() {
            return Ok(());
        }
        let (_, expansions) = self.preprocess_with(&self.text, &names, sources)?;
        self.unit.note_expansions(&names, expansions);
        Ok(())
    }

    /// Preprocesses `text`, and tells what each of `names` expands to after it.
    fn preprocess_with(
        &self,
        text: &str,
        names: &[String],
        sources: &Sources,
    ) -> Result<(Preprocessed, Vec<String>), Diagnostic> {
        const MARK: &str = "PSRT_EXPANSION";
        let mut text = text.to_owned();
        for name in names {
            text += &format!("{MARK} {name}\n");
        }
        let mut output = self.preprocessor.preprocess(&text, sources)?;
        let marked = output.text.split_off(output.text.find(MARK).unwrap_or(output.text.len()));
        let expansions = marked.split(MARK).skip(1).map(|part| split::tokens(part).join(" "));
        Ok((output, expansions.collect()))
    }
}

impl Unit {
    fn absorb(&mut self, output: &Preprocessed) -> Vec<PathBuf> {
        let mut files = IndexSet::<_, FxBuildHasher>::default();
        self.has_short_enums = output.has_short_enums;
        self.macros.clear();
        self.is_packing = false;
        for piece in split::split(&output.text) {
            match piece {
                Piece::Define { name: BOUNDARY, .. } if self.standard.is_empty() => {
                    let names = self.value_names().chain(self.type_names());
                    self.standard = names.map(str::to_owned).collect();
                }
                Piece::Define { name, parameters, body } => {
                    self.has_short_enums |= (name, body) == ("__ARM_SIZEOF_MINIMAL_ENUM", "1");
                    let parameters = parameters.map(str::to_owned);
                    let definition = Macro { parameters, body: body.to_owned(), expansion: None };
                    self.macros.insert(name.to_owned(), definition);
                }
                Piece::Undefine(name) => _ = self.macros.swap_remove(name),
                Piece::File(path) => _ = files.insert(path),
                Piece::Pragma(words) => self.is_packing |= words.starts_with("pack"),
                Piece::Declaration(declaration) => self.add_declaration(&declaration),
            }
        }
        files.into_iter().collect()
    }

    fn note_expansions(&mut self, names: &[String], expansions: Vec<String>) {
        for (name, expansion) in names.iter().zip(expansions) {
            if self.needs_expansion(name) {
                self.macros[name].expansion = Some(expansion);
            }
        }
    }

    fn needs_expansion(&self, name: &str) -> bool {
        let Some(Macro { parameters: None, body, expansion: None }) = self.macros.get(name) else {
            return false;
        };
        split::tokens(body).iter().any(|word| *word != name && self.macros.contains_key(*word))
    }

    fn typedef(&self, name: &str) -> CType {
        match self.typedefs.get(name) {
            Some(known) => known.clone(),
            None if name == "__builtin_va_list" => CType::VaList,
            None => CType::Unsupported(Symbol::new(name)),
        }
    }

    fn add_typedef(&mut self, name: &str, ty: CType) {
        // Some compilers spell out what a `va_list` is made of.
        let ty = if name == "va_list" { CType::VaList } else { ty };
        self.typedefs.insert(name.to_owned(), CType::Typedef(Symbol::new(name), Rc::new(ty)));
    }

    fn add_object(&mut self, name: &str, ty: CType) {
        let entity = match ty.bare() {
            CType::Function(later)
                if later.rest == CRest::Unstated && self.objects.contains_key(name) =>
            {
                return;
            }
            CType::Function(_) => Entity::Function(ty),
            _ => Entity::Variable(ty),
        };
        self.objects.insert(name.to_owned(), entity);
    }
}
