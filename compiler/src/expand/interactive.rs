//! What only a prompt asks of the expander.
//!
//! A file is scanned whole before it is expanded, so each name has one meaning. At a prompt a name
//! may gain a meaning, or change it, after a procedure has used it:
//!
//! ```text
//! > (define (norm p) (point-x p))
//! > (define-record-type point ...)
//! ```
//!
//! A variable that is defined again keeps its global, so its users need nothing. For the rest, the
//! `Prompt` keeps each procedure's source and what its names meant, and `catch_up` expands it again
//! when one of them has changed. A name with no meaning yet gets a global to wait in.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::body::Pending;
use super::namespace::{Binding, Env, Namespace, PackageId, Role};
use super::{Expander, Outcome, explain_absence};
use crate::ast::{DeclarationId, Expr, ExprKind, Global, GlobalId, Visibility};
use crate::diagnostic::{Diagnostic, Severity};
use crate::eval::{Step, Value};
use crate::read::{Datum, Name};
use crate::source::{Span, Symbol, symbol};

#[derive(Default)]
pub(super) struct Prompt {
    /// The globals that stand for names which were used before they had a meaning.
    awaited: IndexMap<Symbol, GlobalId>,
    /// The names that the current form has looked up at top level.
    pub(super) consulted: IndexSet<Name>,
    procedures: IndexMap<GlobalId, Procedure>,
}

struct Procedure {
    source: Pending,
    /// What the source gave. If the global holds something else now, that is left alone.
    closure: Value,
    meanings: Vec<(Name, Option<Binding>)>,
    /// The package's newest type at the time, if the procedure names any type.
    newest_type: Option<Option<DeclarationId>>,
}

impl Namespace {
    /// Lets evaluation go on after errors, whose causes may yet be defined anew.
    pub(crate) fn forget_failures(&mut self) {
        self.failures = Default::default();
    }

    fn newest_type(&self, package: PackageId) -> Option<DeclarationId> {
        self.packages[package].types.values().copied().max()
    }
}

impl Expander<'_> {
    /// The meaning of a name that nothing binds.
    pub(super) fn undefined(&mut self, name: Name, span: Span, env: Env) -> Outcome<Binding> {
        match self.scheme_binding(name, env) {
            Some(binding) => Ok(binding),
            None => self.awaited(name, span, env).map(Binding::Global),
        }
    }

    /// At a prompt, a procedure may use a name that is defined later.
    pub(super) fn awaited(&mut self, name: Name, span: Span, env: Env) -> Outcome<GlobalId> {
        let error = self.unbound(name.symbol, span, env);
        let package = self.namespace.home(name, env).package;
        let is_interactive = self.namespace.packages[package].role == Role::Interactive;
        if !is_interactive || env.scope.is_none() || explain_absence(name.symbol).is_some() {
            return Err(error);
        }
        if let Some(&global) = self.namespace.prompt.awaited.get(&name.symbol) {
            return Ok(global);
        }
        let message = format!("{} yet", error.message);
        self.diagnostics.warn(Diagnostic { severity: Severity::Warning, message, ..error });
        let global = self.new_global(name.symbol, Span::NONE, package);
        self.namespace.prompt.awaited.insert(name.symbol, global);
        Ok(global)
    }

    /// The global that a definition at a prompt must use, since other code already does.
    pub(super) fn global_in_use(&mut self, name: Name, package: PackageId) -> Option<GlobalId> {
        let package = &self.namespace.packages[package];
        match package.own.get(&name) {
            _ if package.role != Role::Interactive => None,
            Some(&Binding::Global(global)) => Some(global),
            _ if name.alias == 0 => self.namespace.prompt.awaited.get(&name.symbol).copied(),
            _ => None,
        }
    }

    fn new_global(&mut self, name: Symbol, span: Span, package: PackageId) -> GlobalId {
        let package = self.namespace.packages[package].name;
        self.definitions.globals.push(Global { name, span, package })
    }

    /// Keeps the source of a form that has just run at a prompt, if it only defines a procedure.
    pub(super) fn remember(&mut self, source: Pending, expr: &Expr, package: PackageId) {
        let consulted = std::mem::take(&mut self.namespace.prompt.consulted);
        let ExprKind::Define(global, Some(value)) = &expr.kind else { return };
        let (ExprKind::Lambda(_), Some(closure)) = (&value.kind, self.evaluator.global(*global))
        else {
            return;
        };
        let closure = closure.clone();
        let mut names_type = false;
        expr.walk(&mut |part| {
            names_type |= matches!(
                part.kind,
                ExprKind::The(..)
                    | ExprKind::External(_)
                    | ExprKind::Storage(..)
                    | ExprKind::Primitive(crate::ast::Primitive::Place(_))
            );
        });
        let newest_type = names_type.then(|| self.namespace.newest_type(package));
        let meaning = |name| (name, self.lookup(name, package.into()));
        let meanings = consulted.into_iter().map(meaning).collect();
        let procedure = Procedure { source, closure, meanings, newest_type };
        self.namespace.prompt.procedures.insert(*global, procedure);
    }

    /// A name in a procedure that means a built-in which the first release lacked. It may as well
    /// stand for something of the user's that is yet to be defined.
    pub(crate) fn addition_used_by(&mut self, procedure: GlobalId) -> Option<Symbol> {
        for (name, meaning) in self.namespace.prompt.procedures.get(&procedure)?.meanings.clone() {
            let addition = self.namespace.catalogue.additions.get(&name.symbol).copied();
            if meaning.is_some() && addition.and_then(|export| self.exported(export)) == meaning {
                return Some(name.symbol);
            }
        }
        None
    }

    /// Brings older code up to date with what has since been defined or imported.
    pub(crate) fn catch_up(&mut self, package: PackageId) {
        let mut outdated = Vec::new();
        for (global, procedure) in std::mem::take(&mut self.namespace.prompt.procedures) {
            if !self.evaluator.global(global).is_some_and(|now| now.is_eqv(&procedure.closure)) {
                continue;
            }
            if self.is_outdated(&procedure, package) {
                outdated.push(procedure.source);
            } else {
                self.namespace.prompt.procedures.insert(global, procedure);
            }
        }
        for source in outdated {
            self.run_pending(source, package);
        }
        // Closures cannot be made again, but they can be given what they wait for.
        for (name, waiting) in self.namespace.prompt.awaited.clone() {
            let value = match self.lookup(name.into(), package.into()) {
                Some(Binding::Primitive(primitive)) => Some(Value::Primitive(primitive)),
                Some(Binding::Global(global)) => self.evaluator.global(global).cloned(),
                _ => None,
            };
            if let Some(value) = value {
                self.evaluator.set_global(waiting, value);
            }
        }
    }

    fn is_outdated(&mut self, procedure: &Procedure, package: PackageId) -> bool {
        let has_changed =
            |&(name, old): &(Name, Option<Binding>)| self.lookup(name, package.into()) != old;
        procedure.meanings.iter().any(has_changed)
            || procedure.newest_type.is_some_and(|old| old != self.namespace.newest_type(package))
    }

    /// Scans and expands a form without running it.
    pub(crate) fn expand_only(&mut self, form: &Datum, package: PackageId) -> Vec<Expr> {
        let pending = self.scan(std::slice::from_ref(form), package.into());
        pending.iter().map(|form| self.top_level_form(form, package)).collect()
    }

    /// Expands a form, and takes back all that it defines.
    pub(crate) fn expand_apart(&mut self, form: &Datum, package: PackageId) -> Option<Vec<Expr>> {
        let home = &self.namespace.packages[package];
        let (name, own, types) = (home.name, home.own.clone(), home.types.clone());
        let older_types = self.definitions.types.len();
        let forms = self.expand_only(form, package);

        self.namespace.packages[package].own = own;
        self.namespace.packages[package].types = types;
        for declaration in self.definitions.types.values_mut().skip(older_types) {
            if declaration.package == name {
                declaration.visibility = Visibility::Withdrawn;
            }
        }
        self.diagnostics.check().ok().map(|()| forms)
    }

    /// A global that no name refers to, holding a procedure whose body is `form`.
    pub(crate) fn define_thunk(&mut self, form: &Datum, package: PackageId) -> Option<GlobalId> {
        let start = self.start_lambda();
        let body = self.expression(form, package.into());
        let lambda = self.finish_lambda(start, (Vec::new(), None), body, form.span);
        let thunk = self.node(ExprKind::Lambda(Rc::new(lambda)), form.span);
        self.diagnostics.check().ok()?;
        let Ok(Step::Done(value)) = self.evaluator.run(self.definitions, &thunk) else {
            return None;
        };
        let global = self.new_global(symbol!("expression"), form.span, package);
        self.evaluator.set_global(global, value);
        Some(global)
    }
}
