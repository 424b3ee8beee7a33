//! Type specifiers, and the namespace of types.
//!
//! Types are named apart from variables, so `(define (f node) (the node node))` is fine, but by the
//! same rules: the innermost definition wins, and a name that a macro introduces means what it
//! means where the macro was defined. A type crosses packages as the ordinary name `:node`.
//! The built-in types come after all that, and a name that is still unknown is left as a
//! `LooseName` for the whole program to supply.

use std::rc::Rc;

use super::namespace::{Binding, Env};
use super::{Expander, Outcome};
use crate::ast::{DeclarationId, Expr, ExprKind, LooseName, SpecKind, TypeSpec, Visibility};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Name};
use crate::source::Symbol;

/// The name by which a type is exported.
pub(crate) fn type_name(name: Symbol) -> Symbol {
    Symbol::new(&format!(":{name}"))
}

impl Expander<'_> {
    /// `parameters` are those of the declaration that it stands in.
    pub(super) fn type_spec(
        &mut self,
        datum: &Datum,
        parameters: &[Name],
        env: Env,
    ) -> Outcome<TypeSpec> {
        self.allowance.spend(8, datum.span)?;
        let kind = self.nested(datum.span, |this| this.spec_kind(datum, parameters, env))?;
        // An imported name is another name for its type, and it is the name that an editor wants.
        let imported = datum.name().filter(|_| self.namespace.record.is_some());
        let imported = imported.and_then(|name| self.type_taking(0, name, env));
        match imported.filter(|id| self.definitions.imports.aliases.contains_key(id)) {
            Some(id) => self.namespace.note_type(datum, &SpecKind::Declared(id, Vec::new())),
            None => self.namespace.note_type(datum, &kind),
        }
        Ok(TypeSpec { kind, span: datum.span })
    }

    fn type_specs(
        &mut self,
        data: &[Datum],
        parameters: &[Name],
        env: Env,
    ) -> Outcome<Vec<TypeSpec>> {
        data.iter().map(|datum| self.type_spec(datum, parameters, env)).collect()
    }

    fn spec_kind(&mut self, datum: &Datum, parameters: &[Name], env: Env) -> Outcome<SpecKind> {
        if let Some(name) = datum.name() {
            let kind = self.plain_type(name, parameters, env);
            let failure = self.namespace.failures.unfinished.get(&name.symbol);
            return match (kind, failure) {
                // Its definition or its import has had an error already.
                (SpecKind::Named(..), Some(cause)) => Err(cause.clone()),
                (kind, _) => Ok(kind),
            };
        }
        let Some([head, operands @ ..]) = datum.items() else { return Err(not_a_type(datum)) };
        let name = head.name().ok_or_else(|| not_a_type(datum))?;
        if let Some(id) = self.type_taking(operands.len(), name, env)
            && !operands.is_empty()
        {
            return Ok(SpecKind::Declared(id, self.type_specs(operands, parameters, env)?));
        }
        Ok(match (name.symbol.as_str(), operands) {
            ("^", [element]) => {
                SpecKind::Pointer(Box::new(self.storage_spec(element, parameters, env)?))
            }
            ("tuple", members) => SpecKind::Tuple(self.type_specs(members, parameters, env)?),
            ("=>", [taken, results @ ..]) if let Some(taken) = taken.items() => {
                let taken = self.type_specs(taken, parameters, env)?;
                SpecKind::Procedure(taken, self.type_specs(results, parameters, env)?)
            }
            ("^" | "=>", _) | (_, []) => return Err(not_a_type(datum)),
            _ => {
                self.forbid_storage_type(datum)?;
                let arguments = self.type_specs(operands, parameters, env)?;
                self.type_out_of_scope(name, arguments, env)
            }
        })
    }

    fn plain_type(&mut self, name: Name, parameters: &[Name], env: Env) -> SpecKind {
        if let Some(index) = parameters.iter().position(|&parameter| parameter == name) {
            return SpecKind::Parameter(index);
        }
        if let Some(id) = self.type_taking(0, name, env) {
            let imported = self.definitions.imports.aliases.get(&id).cloned();
            return imported.unwrap_or(SpecKind::Declared(id, Vec::new()));
        }
        if let Some(kind) = SpecKind::built_in(name.symbol.as_str()) {
            return kind;
        }
        match parameters.iter().position(|parameter| parameter.symbol == name.symbol) {
            Some(index) => SpecKind::Parameter(index),
            None => self.type_out_of_scope(name, Vec::new(), env),
        }
    }

    /// `(the u8 n)` looks as if it would convert, but a value has no storage type.
    pub(super) fn warn_if_meant_to_narrow(&mut self, spec: &TypeSpec, value: &Expr) {
        let Some(storage) = spec.storage() else { return };
        let is_unchanged = match value.kind {
            ExprKind::Literal(Datum { kind: DatumKind::Integer(number), .. }) => {
                self.word_size.wrap(storage.truncate(number)) == number
            }
            _ => storage.bytes() == 8,
        };
        if !is_unchanged {
            let (name, whole) = (storage.name(), storage.reads_as().name());
            let message = format!("`the` converts nothing, so `{name}` here means just `{whole}`");
            let help = format!("to narrow a number, write `(wrap {name} ...)`");
            self.diagnostics.warn(Diagnostic::warning(spec.span, message).help(help));
        }
    }

    /// A declared type hides a built-in one only where it is given the arguments that it takes.
    fn type_taking(&mut self, count: usize, name: Name, env: Env) -> Option<DeclarationId> {
        let id = self.lookup_type(name, env)?;
        (self.definitions.types[id].parameters.len() == count).then_some(id)
    }

    /// A name that a macro uses but cannot see is looked for where the macro is used.
    fn type_out_of_scope(&mut self, name: Name, arguments: Vec<TypeSpec>, env: Env) -> SpecKind {
        let declared =
            self.lookup_type(name, env).or_else(|| self.lookup_type(name.symbol.into(), env));
        // A type that the library has gained must not hide one that a program declares elsewhere.
        if let Some(id) = declared
            && self.definitions.types[id].visibility != Visibility::Prelude
        {
            return SpecKind::Declared(id, arguments);
        }
        let packages = &self.namespace.packages;
        let home = &packages[self.namespace.home(name, env).package];
        let opened = home.opens.iter().flat_map(|structure| &structure.packages);
        let opened = opened.map(|&id| packages[id].name).collect();
        let name = LooseName { name: name.symbol, package: home.name, opened };
        SpecKind::Named(Rc::new(name), arguments)
    }

    /// The declared type that a name means by the rules of scope.
    pub(super) fn lookup_type(&mut self, mut name: Name, mut env: Env) -> Option<DeclarationId> {
        let exported = type_name(name.symbol);
        loop {
            if let Some(id) = self.local_type(name, exported, env) {
                return Some(id);
            }
            let package = &self.namespace.packages[env.package];
            if let Some(&id) = package.types.get(&name) {
                return Some(id);
            }
            if name.alias == 0 {
                break;
            }
            (name, env) = self.namespace.original(name);
        }
        let own = &self.namespace.packages[env.package].own;
        if let Some(&Binding::Type(id)) = own.get(&Name::from(exported))
            && self.definitions.types[id].visibility != Visibility::Hidden
        {
            return Some(id);
        }
        match self.imported(env.package, exported)? {
            Binding::Type(id) => Some(id),
            _ => None,
        }
    }

    fn local_type(&mut self, name: Name, exported: Symbol, env: Env) -> Option<DeclarationId> {
        let exported = Name { symbol: exported, ..name };
        let mut compared = 0;
        let found = self.namespace.scope_chain(env).find_map(|scope| {
            compared += 1 + scope.types.len() + scope.bindings.len();
            let declared = scope.types.iter().find(|(bound, _)| *bound == name);
            let bound = scope.bindings.iter().find(|(bound, _)| *bound == exported);
            match (declared, bound) {
                (Some(&(_, id)), _) | (_, Some(&(_, Binding::Type(id)))) => Some(id),
                _ => None,
            }
        });
        self.allowance.search(compared);
        found
    }
}

fn not_a_type(datum: &Datum) -> Diagnostic {
    Diagnostic::error(datum.span, format!("`{}` is not a type", datum.brief()))
        .help("a type is a name, (^ type), (tuple type ...) or (=> (type ...) type ...)")
}
