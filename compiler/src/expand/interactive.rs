//! What only a prompt asks of the expander.

use std::rc::Rc;

use super::namespace::{Binding, Env, Namespace, PackageId, Role};
use super::{Expander, Outcome, explain_absence};
use crate::ast::{Expr, ExprKind, Global, GlobalId};
use crate::diagnostic::{Diagnostic, Severity};
use crate::eval::Step;
use crate::read::{Datum, Name};
use crate::source::{Span, Symbol, symbol};

impl Namespace {
    /// Lets evaluation go on after errors, whose causes may yet be defined anew.
    pub(crate) fn forget_failures(&mut self) {
        self.tainted.clear();
        self.evaluation_failed = false;
    }
}

impl Expander<'_> {
    /// The meaning of a name that has none. At a prompt, a procedure may use one defined later.
    pub(super) fn undefined(&mut self, name: Name, span: Span, env: Env) -> Outcome<Binding> {
        let error = self.unbound(name.symbol, span, env);
        let may_follow =
            env.scope.is_some() && name.alias == 0 && explain_absence(name.symbol).is_none();
        if !may_follow || self.namespace.packages[env.package].role != Role::Interactive {
            return Err(error);
        }
        let message = format!("{} yet", error.message);
        self.diagnostics.warn(Diagnostic { severity: Severity::Warning, message, ..error });
        let binding = Binding::Global(self.new_global(name.symbol, Span::NONE, env.package));
        self.namespace.packages[env.package].own.insert(name, binding);
        Ok(binding)
    }

    fn new_global(&mut self, name: Symbol, span: Span, package: PackageId) -> GlobalId {
        let package = self.namespace.packages[package].name;
        self.definitions.globals.push(Global { name, span, package })
    }

    /// Expands a form without running it, and takes back the names that it defines.
    pub(crate) fn expand_apart(&mut self, form: &Datum, package: PackageId) -> Option<Vec<Expr>> {
        let names = self.namespace.packages[package].own.clone();
        let pending = self.scan(std::slice::from_ref(form), package.into());
        let forms = pending.iter().map(|form| self.top_level_form(form, package)).collect();
        self.namespace.packages[package].own = names;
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
