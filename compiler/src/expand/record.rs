//! A record of where each name was defined and used, which is kept only for an editor.
//!
//! The expander just notes what it meets. What a use means is asked afterwards, with `resolve`,
//! when every scope is complete. So a note costs little, and may be taken of a form that turns out
//! to be faulty.

use std::rc::Rc;

use super::Expander;
use super::namespace::{Binding, Env, Export, MacroId, Namespace, Structure};
use crate::ast::{LooseName, SpecKind};
use crate::read::{Datum, Name};
use crate::source::{FileId, Span, Symbol};

/// After one top-level form has used up the budget, the rest get this part of it.
const SECOND_BUDGET_DIVISOR: u64 = 10;

#[derive(Default)]
pub(crate) struct Record {
    pub(crate) notes: Vec<Note>,
    has_had_second_budget: bool,
}

/// A name in a form. If it is an alias, the span is that of a macro's use.
#[derive(Clone, Copy)]
pub(crate) struct Mention {
    pub(crate) name: Name,
    pub(crate) span: Span,
}

pub(crate) enum Note {
    /// A form was expanded in this scope.
    Form(Span, Env),
    Definition(Mention, Binding),
    Use(Mention, Env),
    /// A use whose meaning is already known, such as a type's name.
    Resolved(Mention, Binding),
    LooseType(Mention, Rc<LooseName>),
    /// A name in a list such as `subset`'s.
    Listed(Mention, Export),
    /// A member of an enumeration, and the keyword of that.
    MemberDefinition(Mention, MacroId),
    MemberUse(Mention, MacroId),
    /// An alias was made from the name that a macro's own text has here.
    Alias(Name, Mention),
    /// A `syntax-rules` form.
    Rules(Datum, Env),
    /// The name of a structure or a library, and the form that defines it.
    Structure(Span, Span),
    /// The name of a file.
    File(Span, FileId),
}

impl Mention {
    pub(crate) fn of(datum: &Datum) -> Option<Mention> {
        Some(Mention { name: datum.name()?, span: datum.span })
    }
}

impl Namespace {
    pub(super) fn note(&mut self, note: impl FnOnce() -> Note) {
        if let Some(record) = &mut self.record {
            record.notes.push(note());
        }
    }

    /// Takes a note if `datum` is a name.
    pub(super) fn note_name(&mut self, datum: &Datum, note: impl FnOnce(Mention) -> Note) {
        if let Some(mention) = Mention::of(datum) {
            self.note(|| note(mention));
        }
    }

    pub(super) fn note_definition(&mut self, datum: &Datum, binding: Binding) {
        self.note_name(datum, |mention| Note::Definition(mention, binding));
    }

    pub(super) fn note_use(&mut self, datum: &Datum, env: Env) {
        self.note_name(datum, |mention| Note::Use(mention, env));
    }

    /// Notes a form, and the name that it is or starts with.
    pub(super) fn note_form(&mut self, form: &Datum, env: Env) {
        if self.record.is_some() {
            self.note(|| Note::Form(form.span, env));
            self.note_use(
                form.items_and_tail().and_then(|(items, _)| items.first()).unwrap_or(form),
                env,
            );
        }
    }

    /// `written` is `name` or `(name argument ...)`.
    pub(super) fn note_type(&mut self, written: &Datum, kind: &SpecKind) {
        let name = written.items().and_then(<[_]>::first).unwrap_or(written);
        match kind {
            SpecKind::Declared(id, _) => {
                self.note_name(name, |name| Note::Resolved(name, Binding::Type(*id)))
            }
            SpecKind::Named(loose, _) => {
                self.note_name(name, |name| Note::LooseType(name, loose.clone()))
            }
            _ => {}
        }
    }

    /// Notes each name in `data`, at any depth, that `structure` exports.
    pub(crate) fn note_listed(&mut self, data: &[Datum], structure: &Structure) {
        for datum in data {
            match datum.symbol().and_then(|symbol| structure.exports.get(&symbol)) {
                Some(&export) => self.note_name(datum, |name| Note::Listed(name, export)),
                None => self.note_listed(datum.items().unwrap_or_default(), structure),
            }
        }
    }

    pub(crate) fn note_structure(&mut self, name: &Datum, structure: &Structure) {
        if let Some(&package) = structure.packages.first() {
            let definition = self.packages[package].span;
            self.note(|| Note::Structure(name.span, definition));
        }
    }

    pub(crate) fn patterns(&self, id: MacroId, keyword: Symbol) -> Vec<String> {
        self.macros[id].patterns(keyword)
    }

    /// The names that can be written in `env`, the innermost first, and perhaps more than once.
    pub(crate) fn names_in_scope(&self, env: Env) -> Vec<Symbol> {
        let package = &self.packages[env.package];
        let locals = self.scope_chain(env).flat_map(|scope| &scope.bindings).map(|(name, _)| name);
        let own = locals.chain(package.own.keys()).filter(|name| name.alias == 0);
        let opened = package.opens.iter().chain(&package.fallback);
        let imported = opened.flat_map(|structure| structure.exports.keys().copied());
        own.map(|name| name.symbol).chain(imported).collect()
    }
}

impl Expander<'_> {
    pub(crate) fn resolve(&mut self, name: Name, env: Env) -> Option<Binding> {
        self.lookup(name, env).or_else(|| self.scheme_binding(name, env))
    }

    pub(crate) fn is_enumeration(&self, keyword: MacroId) -> bool {
        self.enumerands(keyword).is_some()
    }

    pub(crate) fn enumerand_value(&self, keyword: MacroId, member: Symbol) -> Option<Datum> {
        self.enumerands(keyword)?.0.expansions.get(&member).cloned()
    }

    /// In an editor, one endless top-level form does not take the rest of the program with it.
    pub(super) fn outlive_endless_form(&mut self) {
        if let Some(record) = &mut self.namespace.record
            && self.evaluator.is_exhausted()
            && !std::mem::replace(&mut record.has_had_second_budget, true)
        {
            self.evaluator.extend_budget(SECOND_BUDGET_DIVISOR);
            self.allowance.exhausted = false;
        }
    }
}
