//! What names mean: scopes, packages, structures and the aliases that make macros hygienic.

use std::path::PathBuf;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Expander;
use super::c_variables::CVariables;
use super::interactive::Prompt;
use super::macros::Macro;
use super::notes::{Catalogue, Failures, Usage};
use super::record::Record;
use super::scheme::Scheme;
use super::special::Special;
use crate::ast::{DeclarationId, GlobalId, LocalId, Primitive};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, Name};
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PackageId(u32);
entity_impl!(PackageId, "package");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(u32);
entity_impl!(ScopeId, "scope");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MacroId(u32);
entity_impl!(MacroId, "macro");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    Local(LocalId),
    Global(GlobalId),
    Primitive(Primitive),
    Special(Special),
    Macro(MacroId),
    Type(DeclarationId),
}

#[derive(Clone, Copy)]
pub(crate) struct Env {
    pub(super) package: PackageId,
    pub(super) scope: Option<ScopeId>,
}

impl From<PackageId> for Env {
    fn from(package: PackageId) -> Self {
        Env { package, scope: None }
    }
}

pub(super) struct Scope {
    pub(super) parent: Option<ScopeId>,
    pub(super) bindings: SmallVec<[(Name, Binding); 2]>,
    pub(super) types: Vec<(Name, DeclarationId)>,
}

/// A view of packages: for each name seen from outside, the package and its name there.
#[derive(Clone, Default)]
pub(crate) struct Structure {
    pub(crate) exports: IndexMap<Symbol, Export, FxBuildHasher>,
    /// What to load when it is opened, even if it exports nothing.
    pub(crate) packages: Vec<PackageId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Export {
    pub(crate) package: PackageId,
    pub(crate) name: Symbol,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Part of the prelude, loaded when one of its names is first used.
    Prelude,
    /// A package of a configuration file.
    Module,
    /// A plain program or a library, whose definitions shadow imports silently.
    Program,
    /// As `Program`, and a name may be defined again.
    Interactive,
    /// Scheme that runs for transformers.
    ForSyntax,
}

#[derive(Clone)]
pub(crate) enum Clause {
    Forms(Vec<Datum>),
    File(PathBuf, Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Unloaded,
    Loading,
    Loaded,
}

pub(crate) struct Package {
    pub(crate) name: Symbol,
    pub(crate) role: Role,
    pub(crate) span: Span,
    pub(crate) opens: Vec<Rc<Structure>>,
    /// Searched after `opens`, and never in conflict with them.
    pub(crate) fallback: Option<Rc<Structure>>,
    pub(crate) accesses: Vec<(Symbol, Rc<Structure>)>,
    pub(crate) clauses: Vec<Clause>,
    /// Where its transformers are evaluated, if not in plain `scheme`.
    pub(crate) for_syntax: Option<PackageId>,
    pub(crate) own: IndexMap<Name, Binding, FxBuildHasher>,
    pub(super) types: FxHashMap<Name, DeclarationId>,
    pub(super) imported: FxHashMap<Symbol, Option<Binding>>,
    pub(super) progress: Progress,
}

impl Package {
    pub(crate) fn new(name: Symbol, role: Role, span: Span) -> Self {
        Package {
            name,
            role,
            span,
            opens: Vec::new(),
            fallback: None,
            accesses: Vec::new(),
            clauses: Vec::new(),
            for_syntax: None,
            own: IndexMap::default(),
            types: FxHashMap::default(),
            imported: FxHashMap::default(),
            progress: Progress::Unloaded,
        }
    }

    /// Opens one more structure, even after names have been looked up.
    pub(crate) fn open(&mut self, structure: Rc<Structure>) {
        // At a prompt the newest import wins, as the newest definition does.
        let place = if self.role == Role::Interactive { 0 } else { self.opens.len() };
        self.opens.insert(place, structure);
        self.imported.clear();
    }

    /// Goes back to what it opened earlier.
    pub(crate) fn reopen(&mut self, opens: Vec<Rc<Structure>>) {
        self.opens = opens;
        self.imported.clear();
    }

    pub(super) fn is_pre_scheme(&self) -> bool {
        !matches!(self.role, Role::ForSyntax | Role::Prelude)
    }
}

/// All that the expander remembers between forms.
#[derive(Default)]
pub(crate) struct Namespace {
    pub(crate) packages: PrimaryMap<PackageId, Package>,
    pub(super) scopes: PrimaryMap<ScopeId, Scope>,
    pub(super) macros: PrimaryMap<MacroId, Macro>,
    aliases: Vec<(Name, Env)>,
    /// For each alias, the first that its expansion made.
    expansions: Vec<u32>,
    /// `None` until the prelude is set up.
    pub(crate) scheme: Option<Scheme>,
    pub(super) prompt: Prompt,
    pub(crate) catalogue: Catalogue,
    pub(crate) usage: Usage,
    pub(super) c_variables: CVariables,
    pub(crate) failures: Failures,
    /// Kept only for an editor.
    pub(crate) record: Option<Record>,
    pub(crate) expr_count: u32,
}

impl Namespace {
    /// A fresh name that, unless something binds it, means what `name` means in `env`.
    pub(super) fn alias(&mut self, name: Name, env: Env) -> Name {
        self.aliases.push((name, env));
        self.expansions.push(self.aliases.len() as u32);
        Name { symbol: name.symbol, alias: self.aliases.len() as u32 }
    }

    /// The name that an alias was made from, and where its macro was defined.
    pub(super) fn original(&self, alias: Name) -> (Name, Env) {
        self.aliases[alias.alias as usize - 1]
    }

    /// Notes that one expansion made both of these.
    pub(super) fn relate(&mut self, alias: Name, first: Name) {
        self.expansions[alias.alias as usize - 1] = first.alias;
    }

    /// The name of this spelling that was, or would have been, written beside an alias.
    pub(super) fn spelt_beside(&mut self, symbol: Symbol, alias: u32) -> Name {
        let Some(index) = (alias as usize).checked_sub(1) else { return symbol.into() };
        let ((original, env), first) = (self.aliases[index], self.expansions[index]);
        let wanted = self.spelt_beside(symbol, original.alias);
        let mut later = first as usize - 1..self.aliases.len();
        match later
            .find(|&other| self.expansions[other] == first && self.aliases[other].0 == wanted)
        {
            Some(other) => Name { symbol, alias: other as u32 + 1 },
            None => self.alias(wanted, env),
        }
    }

    /// Where a name was written: in `env`, or in the macro that it is an alias from.
    pub(super) fn home(&self, mut name: Name, mut env: Env) -> Env {
        while name.alias != 0 {
            (name, env) = self.original(name);
        }
        env
    }

    pub(super) fn enter(&mut self, env: Env) -> Env {
        let scope = self.scopes.push(Scope {
            parent: env.scope,
            bindings: SmallVec::new(),
            types: Vec::new(),
        });
        Env { scope: Some(scope), ..env }
    }

    /// Skips a scope that has turned out to bind nothing, which keeps lookups short.
    pub(super) fn leave_if_empty(&self, env: Env) -> Env {
        match env.scope.map(|scope| &self.scopes[scope]) {
            Some(scope) if scope.bindings.is_empty() => Env { scope: scope.parent, ..env },
            _ => env,
        }
    }

    pub(super) fn scope_chain(&self, env: Env) -> impl Iterator<Item = &Scope> {
        let first = env.scope.map(|scope| &self.scopes[scope]);
        std::iter::successors(first, |scope| scope.parent.map(|parent| &self.scopes[parent]))
    }

    pub(super) fn syntax_package(&self, package: PackageId) -> PackageId {
        let default = self.scheme.as_ref().map(|scheme| scheme.transformers);
        self.packages[package].for_syntax.or(default).unwrap_or(package)
    }
}

impl Expander<'_> {
    pub(super) fn lookup(&mut self, mut name: Name, mut env: Env) -> Option<Binding> {
        loop {
            if let Some(binding) = self.local_binding(name, env) {
                return Some(binding);
            }
            let package = &self.namespace.packages[env.package];
            if package.role == Role::Interactive && name.alias == 0 {
                self.namespace.prompt.consulted.insert(name);
            }
            if let Some(&binding) = package.own.get(&name) {
                return Some(binding);
            }
            if name.alias == 0 {
                let binding = self.imported(env.package, name.symbol)?;
                return (!self.gives_way_to_scheme(binding, name.symbol, env)).then_some(binding);
            }
            let in_transformer = package.role == Role::ForSyntax;
            (name, env) = self.namespace.original(name);
            // A transformer that a macro wrote is Scheme, though the macro stands in Pre-Scheme.
            if in_transformer && self.namespace.packages[env.package].is_pre_scheme() {
                let shifted = self.namespace.syntax_package(env.package);
                if let Some(binding) = self.lookup(name, shifted.into()) {
                    return Some(binding);
                }
            }
        }
    }

    fn local_binding(&mut self, name: Name, env: Env) -> Option<Binding> {
        let mut compared = 0;
        let found = self.namespace.scope_chain(env).find_map(|scope| {
            compared += 1 + scope.bindings.len();
            scope.bindings.iter().find(|(bound, _)| *bound == name).map(|&(_, binding)| binding)
        });
        self.allowance.search(compared);
        found
    }

    /// Whether two names have one binding, or none and one spelling.
    pub(super) fn same_meaning(&mut self, a: (Name, Env), b: (Name, Env)) -> bool {
        match (self.lookup(a.0, a.1), self.lookup(b.0, b.1)) {
            (None, None) => a.0.symbol == b.0.symbol,
            // A macro may have made a keyword of `while`, say, before the prelude gave it a meaning.
            (Some(binding), None) | (None, Some(binding)) if a.0.symbol == b.0.symbol => {
                let addition = self.namespace.catalogue.additions.get(&a.0.symbol).copied();
                addition.and_then(|export| self.exported(export)) == Some(binding)
            }
            (first, second) => first == second,
        }
    }

    /// What a structure's entry stands for. A prelude package is loaded for the purpose.
    pub(crate) fn exported(&mut self, export: Export) -> Option<Binding> {
        if self.namespace.packages[export.package].progress == Progress::Unloaded {
            self.load(export.package);
        }
        self.lookup(export.name.into(), export.package.into())
    }

    pub(super) fn imported(&mut self, package: PackageId, symbol: Symbol) -> Option<Binding> {
        let importer = &mut self.namespace.packages[package];
        if let Some(&known) = importer.imported.get(&symbol) {
            return known;
        }
        // Until the answer is known, this ends a cycle of re-exports.
        importer.imported.insert(symbol, None);
        let entry = |structure: &Rc<Structure>| structure.exports.get(&symbol).copied();
        let mut offers: SmallVec<[Export; 2]> = importer.opens.iter().filter_map(entry).collect();
        let fallback = importer.fallback.as_ref().and_then(entry);
        let mut found: Option<(Binding, Export)> = None;
        offers.sort_by_key(|&offer| self.namespace.catalogue.is_addition(offer));
        for offer in offers {
            if found.is_some() && self.namespace.catalogue.is_addition(offer) {
                break;
            }
            match (found, self.exported(offer)) {
                (None, Some(binding)) => found = Some((binding, offer)),
                (Some((first, winner)), Some(other)) if first != other => {
                    self.warn_of_conflict(package, symbol, [winner, offer]);
                }
                _ => {}
            }
        }
        let binding = found.map(|(binding, _)| binding).or_else(|| self.exported(fallback?));
        self.namespace.packages[package].imported.insert(symbol, binding);
        binding
    }

    fn warn_of_conflict(&mut self, package: PackageId, symbol: Symbol, offers: [Export; 2]) {
        let packages = &self.namespace.packages;
        // `(scheme base)` and `(prescheme)` may be imported together, though they differ a little.
        let is_prelude = |package: PackageId| packages[package].role == Role::Prelude;
        let is_interactive = packages[package].role == Role::Interactive;
        if is_interactive
            || is_prelude(package)
            || offers.iter().all(|offer| is_prelude(offer.package))
        {
            return;
        }
        let [first, second] = offers.map(|offer| packages[offer.package].name);
        let importer = &packages[package];
        let message = format!("`{}` opens two different bindings of `{symbol}`", importer.name);
        let note = format!("the one from `{first}` is used, not the one from `{second}`");
        self.diagnostics.warn(Diagnostic::warning(importer.span, message).note(note));
    }
}
