//! Evaluates Scheme 48's configuration language.
//!
//! A definition is evaluated when something needs it, after every file has been read. So
//! forward references work, the last definition wins, and what no root reaches is not checked.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Linker, Outcome, views};
use crate::diagnostic::{Diagnostic, count};
use crate::expand::{Export, Package, PackageId, Role, Structure};
use crate::read::Datum;
use crate::source::{Span, Symbol, symbol};

/// Which set of definitions a name is looked up in first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Realm {
    Prelude,
    /// Scheme structures that a build script loads for transformers.
    Host,
    Program,
}

type Interface = Vec<(Symbol, Span)>;

#[derive(Clone)]
pub(super) enum Meaning {
    Interface(Rc<Interface>),
    Structure(Rc<Structure>),
    /// What `structures` gives.
    Several(Rc<[Meaning]>),
    Module(Rc<(Vec<Symbol>, Vec<Datum>, Scope)>),
}

/// The names that `let` and module calls have bound, over a realm.
#[derive(Clone)]
pub(super) struct Scope {
    pub(super) realm: Realm,
    local: Vec<(Symbol, Promise)>,
}

impl From<Realm> for Scope {
    fn from(realm: Realm) -> Self {
        Scope { realm, local: Vec::new() }
    }
}

/// One of the values of a suspended expression.
#[derive(Clone, Copy)]
pub(super) struct Promise {
    thunk: usize,
    position: Option<usize>,
}

enum Thunk {
    Waiting(Datum, Scope, Symbol),
    Running(Span),
    Done(Outcome<Meaning>),
}

#[derive(Default)]
pub(crate) struct Configuration {
    thunks: Vec<Thunk>,
    pub(super) names: IndexMap<(Realm, Symbol), Promise, FxBuildHasher>,
    /// The clauses of the packages that no root has reached yet.
    pub(super) unlinked: FxHashMap<PackageId, (Vec<Datum>, Scope)>,
    /// Holds the macros that configuration files define.
    pub(super) macros: Option<PackageId>,
    /// What a plain program sees.
    pub(super) everything: Rc<Structure>,
    pub(super) libraries: FxHashMap<String, super::libraries::Library>,
    depth: usize,
}

const DEEPEST_EVALUATION: usize = 2_000;
const MOST_THUNKS: usize = 1_000_000;

pub(crate) fn is_definition(form: &Datum) -> bool {
    matches!(
        form.keyword_form(),
        Some((
            "define-structure" | "define-structures" | "define-interface" | "define-module" | "def",
            _
        ))
    ) || matches!(form.keyword_form(), Some(("begin", forms)) if forms.iter().any(is_definition))
        || matches!(form.keyword_form(), Some(("define", [_, value]))
            if matches!(value.keyword_form(), Some(("export" | "structure" | "compound-interface", _))))
}

fn malformed(form: &Datum, usage: &str) -> Diagnostic {
    Diagnostic::error(form.span, "this configuration form is malformed")
        .help(format!("the form is {usage}"))
}

pub(super) fn name_in(datum: &Datum) -> Outcome<Symbol> {
    datum.symbol().ok_or_else(|| {
        Diagnostic::error(datum.span, format!("expected a name, found `{}`", datum.brief()))
    })
}

pub(super) fn names_in(data: &[Datum]) -> Outcome<Vec<Symbol>> {
    data.iter().map(name_in).collect()
}

fn form_of(keyword: Symbol, operands: impl IntoIterator<Item = Datum>, span: Span) -> Datum {
    Datum::list(
        std::iter::once(Datum::from_name(keyword, span)).chain(operands).collect::<Vec<_>>(),
        span,
    )
}

impl Linker<'_> {
    /// Takes in the forms of a configuration file.
    pub(crate) fn configure(&mut self, forms: &[Datum], realm: Realm) {
        for form in forms {
            let mut defined = Vec::new();
            if let Err(error) = self.definition(form, &realm.into(), &mut defined) {
                self.expander.diagnostics.error(error);
            }
            for (name, promise) in defined {
                self.configuration.names.shift_remove(&(realm, name));
                self.configuration.names.insert((realm, name), promise);
            }
        }
    }

    fn expand(&mut self, form: &Datum) -> Outcome<Datum> {
        match self.configuration.macros {
            Some(package) => self.expander.expand_configuration(form, package),
            None => Ok(form.clone()),
        }
    }

    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.configuration.depth >= DEEPEST_EVALUATION
            || self.configuration.thunks.len() > MOST_THUNKS
        {
            return Err(Diagnostic::error(
                span,
                "this configuration does not end, or nests too deeply",
            ));
        }
        self.configuration.depth += 1;
        let result = work(self);
        self.configuration.depth -= 1;
        result
    }

    fn definition(
        &mut self,
        form: &Datum,
        scope: &Scope,
        defined: &mut Vec<(Symbol, Promise)>,
    ) -> Outcome<()> {
        let form = &self.expand(form)?;
        let (names, value) = match form.keyword_form() {
            Some(("begin", forms)) => {
                let each = |this: &mut Self| {
                    forms.iter().try_for_each(|form| this.definition(form, scope, defined))
                };
                return self.nested(form.span, each);
            }
            Some(("define-structure", [name, alias]))
                if alias.keyword_form().is_none_or(|(head, _)| views::is_view(head)) =>
            {
                (
                    vec![name_in(name)?],
                    form_of(symbol!("%structure-or-interface"), [alias.clone()], form.span),
                )
            }
            Some(("define-structure", [name, parts @ ..])) if !parts.is_empty() => {
                (vec![name_in(name)?], form_of(symbol!("structure"), parts.to_vec(), form.span))
            }
            Some(("define-structures", [views, clauses @ ..])) => {
                let (mut names, mut interfaces) = (Vec::new(), Vec::new());
                for view in views.items().unwrap_or(std::slice::from_ref(views)) {
                    let Some([name, interface]) = view.items() else {
                        return Err(malformed(
                            view,
                            "(define-structures ((name interface) ...) clause ...)",
                        ));
                    };
                    names.push(name_in(name)?);
                    interfaces.push(interface.clone());
                }
                let parts =
                    std::iter::once(Datum::list(interfaces, views.span)).chain(clauses.to_vec());
                (names, form_of(symbol!("structures"), parts, form.span))
            }
            Some(("define-module" | "define", [header, body @ ..])) if header.items().is_some() => {
                let Some([name, parameters @ ..]) = header.items() else {
                    return Err(malformed(header, "(define-module (name parameter ...) body ...)"));
                };
                let parts = std::iter::once(Datum::list(parameters.to_vec(), header.span))
                    .chain(body.to_vec());
                (vec![name_in(name)?], form_of(symbol!("lambda"), parts, form.span))
            }
            Some(("define-interface" | "define", [name, value])) => {
                (vec![name_in(name)?], value.clone())
            }
            Some(("def", [names @ .., value])) => match names {
                [list] if list.items().is_some() => {
                    (names_in(list.items().unwrap_or_default())?, value.clone())
                }
                _ => (names_in(names)?, value.clone()),
            },
            Some(("define-structure", _)) => {
                return Err(malformed(form, "(define-structure name interface clause ...)"));
            }
            Some(("define-interface", _)) => {
                return Err(malformed(form, "(define-interface name (export name ...))"));
            }
            _ => {
                return Err(Diagnostic::error(
                    form.span,
                    "expected a definition of a structure or an interface",
                )
                .note("code belongs in a `begin` or `files` clause of a structure"));
            }
        };
        let label = names.first().copied().unwrap_or(symbol!("unnamed"));
        let thunk = self.suspend(Thunk::Waiting(value, scope.clone(), label));
        let position = |index| (names.len() > 1).then_some(index);
        defined.extend(
            names
                .iter()
                .enumerate()
                .map(|(index, &name)| (name, Promise { thunk, position: position(index) })),
        );
        Ok(())
    }

    fn suspend(&mut self, thunk: Thunk) -> usize {
        self.configuration.thunks.push(thunk);
        self.configuration.thunks.len() - 1
    }

    pub(super) fn define_structure(&mut self, name: Symbol, structure: Rc<Structure>) {
        let promise = self.fulfilled(Meaning::Structure(structure));
        self.configuration.names.insert((Realm::Prelude, name), promise);
    }

    fn fulfilled(&mut self, meaning: Meaning) -> Promise {
        Promise { thunk: self.suspend(Thunk::Done(Ok(meaning))), position: None }
    }

    pub(super) fn force(
        &mut self,
        Promise { thunk, position }: Promise,
        span: Span,
    ) -> Outcome<Meaning> {
        let outcome =
            match std::mem::replace(&mut self.configuration.thunks[thunk], Thunk::Running(span)) {
                Thunk::Done(outcome) => outcome,
                Thunk::Running(first) => {
                    Err(Diagnostic::error(span.or(first), "this definition depends on itself"))
                }
                Thunk::Waiting(form, scope, label) => self.evaluate(&form, &scope, label),
            };
        self.configuration.thunks[thunk] = Thunk::Done(outcome.clone());
        match (outcome?, position) {
            (Meaning::Several(all), _) if position.unwrap_or(0) < all.len() => {
                Ok(all[position.unwrap_or(0)].clone())
            }
            (single, None) => Ok(single),
            _ => Err(Diagnostic::error(span, "this name's definition has more names than values")),
        }
    }

    pub(super) fn look_up(&mut self, name: Symbol, span: Span, scope: &Scope) -> Outcome<Meaning> {
        let realms: &[Realm] = match scope.realm {
            Realm::Prelude => &[Realm::Prelude],
            Realm::Host if self.is_programs_scheme(name) => &[Realm::Host, Realm::Program],
            Realm::Host => &[Realm::Host, Realm::Prelude, Realm::Program],
            Realm::Program => &[Realm::Program, Realm::Prelude, Realm::Host],
        };
        let names = &self.configuration.names;
        let local =
            scope.local.iter().rev().find(|(bound, _)| *bound == name).map(|(_, promise)| promise);
        let visible = scope.realm == Realm::Prelude || !name.as_str().starts_with('%');
        let global = || {
            realms
                .iter()
                .filter(|&&realm| visible || realm != Realm::Prelude)
                .find_map(|&realm| names.get(&(realm, name)))
        };
        match local.or_else(global) {
            Some(&promise) => self.force(promise, span),
            None => Err(Diagnostic::error(
                span,
                format!("there is no structure or interface called `{name}`"),
            )
            .suggest(name.as_str(), names.keys().map(|(_, known)| known.as_str()))),
        }
    }

    /// The program's own Scheme structure hides a built-in one, but its Pre-Scheme does not.
    fn is_programs_scheme(&mut self, name: Symbol) -> bool {
        let names = &self.configuration.names;
        let (Some(&own), true) =
            (names.get(&(Realm::Program, name)), names.contains_key(&(Realm::Prelude, name)))
        else {
            return false;
        };
        matches!(self.force(own, Span::NONE), Ok(Meaning::Structure(own)) if self.opens_scheme(&own))
    }

    /// `label` names any package that the expression makes.
    fn evaluate(&mut self, form: &Datum, scope: &Scope, label: Symbol) -> Outcome<Meaning> {
        self.nested(form.span, |this| this.evaluate_here(form, scope, label))
    }

    fn evaluate_here(&mut self, form: &Datum, scope: &Scope, label: Symbol) -> Outcome<Meaning> {
        let form = &self.expand(form)?;
        if let Some(name) = form.symbol() {
            return self.look_up(name, form.span, scope);
        }
        let interface = |names| Meaning::Interface(Rc::new(names));
        Ok(match form.keyword_form() {
            Some(("export", entries)) => interface(exported_names(entries)?),
            Some(("compound-interface", parts)) => {
                let mut names = IndexMap::<_, _, FxBuildHasher>::default();
                for part in parts {
                    let more = self.interface(part, scope)?;
                    self.expander.allowance.spend(more.len(), part.span)?;
                    names.extend(more.iter().copied());
                }
                interface(names.into_iter().collect())
            }
            Some(("interface-of", [structure])) => {
                let structure = self.structure(structure, scope)?;
                interface(
                    structure.exports.iter().map(|(&name, export)| (name, export.span)).collect(),
                )
            }
            Some(("%structure-or-interface", [value])) => {
                match self.evaluate(value, scope, label)? {
                    Meaning::Interface(_) => self
                        .package(std::slice::from_ref(value), &[], (form.span, label), scope)?
                        .remove(0),
                    other => other,
                }
            }
            Some(("structure", [exports, clauses @ ..])) => self
                .package(std::slice::from_ref(exports), clauses, (form.span, label), scope)?
                .remove(0),
            Some(("structures", [interfaces, clauses @ ..])) if interfaces.items().is_some() => {
                let interfaces = interfaces.items().unwrap_or_default();
                Meaning::Several(
                    self.package(interfaces, clauses, (form.span, label), scope)?.into(),
                )
            }
            Some((keyword, [base, operands @ ..])) if views::is_view(keyword) => {
                let base = self.structure(base, scope)?;
                if keyword != "with-prefix" {
                    self.expander.namespace.note_listed(operands, &base);
                }
                Meaning::Structure(Rc::new(views::view(keyword, &base, operands, form.span)?))
            }
            Some(("values", parts)) => Meaning::Several(
                parts
                    .iter()
                    .map(|part| self.evaluate(part, scope, label))
                    .collect::<Outcome<_>>()?,
            ),
            Some(("lambda", [parameters, body @ ..])) if parameters.items().is_some() => {
                let parameters = names_in(parameters.items().unwrap_or_default())?;
                Meaning::Module(Rc::new((parameters, body.to_vec(), scope.clone())))
            }
            Some(("let", [bindings, body @ ..])) if bindings.items().is_some() => {
                let mut inner = scope.clone();
                for binding in bindings.items().unwrap_or_default() {
                    let Some([name, value]) = binding.items() else {
                        return Err(malformed(binding, "(let ((name value) ...) body ...)"));
                    };
                    let meaning = self.evaluate(value, scope, name_in(name)?)?;
                    inner.local.push((name_in(name)?, self.fulfilled(meaning)));
                }
                self.body(body, inner, (form.span, label))?
            }
            Some(("begin", body)) => self.body(body, scope.clone(), (form.span, label))?,
            _ => self.apply(form, scope, label)?,
        })
    }

    fn apply(&mut self, form: &Datum, scope: &Scope, label: Symbol) -> Outcome<Meaning> {
        let not_understood =
            || Diagnostic::error(form.span, "expected a structure or an interface");
        let Some([operator, operands @ ..]) = form.items() else { return Err(not_understood()) };
        let Meaning::Module(module) = self.evaluate(operator, scope, label)? else {
            return Err(not_understood());
        };
        let (parameters, body, home) = &*module;
        if parameters.len() != operands.len() {
            let message =
                format!("`{}` takes {}", operator.brief(), count(parameters.len(), "operand"));
            return Err(Diagnostic::error(form.span, message));
        }
        let mut inner = home.clone();
        for (&parameter, operand) in parameters.iter().zip(operands) {
            let meaning = self.evaluate(operand, scope, parameter)?;
            inner.local.push((parameter, self.fulfilled(meaning)));
        }
        self.body(body, inner, (form.span, label))
    }

    fn body(
        &mut self,
        forms: &[Datum],
        mut scope: Scope,
        (span, label): (Span, Symbol),
    ) -> Outcome<Meaning> {
        let (result, definitions) =
            forms.split_last().ok_or_else(|| Diagnostic::error(span, "this body is empty"))?;
        let mut defined = Vec::new();
        definitions.iter().try_for_each(|form| self.definition(form, &scope, &mut defined))?;
        scope.local.extend(&defined);
        for (_, promise) in defined {
            if let Thunk::Waiting(_, home, _) = &mut self.configuration.thunks[promise.thunk] {
                home.clone_from(&scope);
            }
        }
        self.evaluate(result, &scope, label)
    }

    fn interface(&mut self, form: &Datum, scope: &Scope) -> Outcome<Rc<Interface>> {
        match self.evaluate(form, scope, symbol!("unnamed"))? {
            Meaning::Interface(interface) => Ok(interface),
            _ => {
                Err(Diagnostic::error(form.span, format!("`{}` is not an interface", form.brief())))
            }
        }
    }

    pub(super) fn structure(&mut self, form: &Datum, scope: &Scope) -> Outcome<Rc<Structure>> {
        match self.evaluate(form, scope, symbol!("unnamed"))? {
            Meaning::Structure(structure) => {
                if form.name().is_some() {
                    self.expander.namespace.note_structure(form, &structure);
                }
                Ok(structure)
            }
            _ => {
                Err(Diagnostic::error(form.span, format!("`{}` is not a structure", form.brief())))
            }
        }
    }

    /// Makes a package, whose clauses wait until it is reached, and a structure per interface.
    fn package(
        &mut self,
        interfaces: &[Datum],
        clauses: &[Datum],
        (span, name): (Span, Symbol),
        scope: &Scope,
    ) -> Outcome<Vec<Meaning>> {
        let role = match scope.realm {
            Realm::Prelude => Role::Prelude,
            Realm::Host => Role::ForSyntax,
            Realm::Program => Role::Module,
        };
        let package = self.expander.namespace.packages.push(Package::new(name, role, span));
        self.configuration.unlinked.insert(package, (clauses.to_vec(), scope.clone()));
        let structure = |interface| {
            let names = self.interface(interface, scope)?;
            let exports =
                names.iter().map(|&(name, span)| (name, Export { package, name, span })).collect();
            Ok(Meaning::Structure(Rc::new(Structure { exports, packages: vec![package] })))
        };
        interfaces.iter().map(structure).collect()
    }
}

/// An entry is `name`, `(name type)` or `((name ...) type)`. The types say nothing we need.
fn exported_names(entries: &[Datum]) -> Outcome<Interface> {
    let mut names = Vec::new();
    for entry in entries {
        let group = match entry.items() {
            Some([group, _]) => group.items().unwrap_or(std::slice::from_ref(group)),
            _ => std::slice::from_ref(entry),
        };
        for name in group {
            names.push((name_in(name)?, name.span));
        }
    }
    Ok(names)
}
