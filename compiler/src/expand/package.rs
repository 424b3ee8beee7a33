//! Loads packages: scans, expands and runs their top levels.

use super::body::Pending;
use super::macros::EVAL;
use super::namespace::{Binding, Clause, Env, Package, PackageId, Progress, Role};
use super::record::Note;
use super::special::SPECIAL_FORMS;
use super::{Expander, Outcome};
use crate::ast::{BUILTINS, Expr, ExprKind, Global, GlobalId, POINTER_PROCEDURES, Primitive};
use crate::diagnostic::Diagnostic;
use crate::eval::{Value, host_procedures};
use crate::read::Datum;
use crate::source::{Span, Symbol, symbol};

impl Expander<'_> {
    /// A package of the special forms and Pre-Scheme's built-in procedures.
    pub(crate) fn primitive_package(&mut self) -> PackageId {
        let mut package = Package::new(symbol!("prescheme"), Role::Prelude, Span::NONE);
        let specials =
            SPECIAL_FORMS.iter().map(|&(name, special, _)| (name, Binding::Special(special)));
        let builtins = (0..).zip(BUILTINS);
        let builtins =
            builtins.map(|(index, row)| (row.name, Binding::Primitive(Primitive::Builtin(index))));
        package.own.extend(
            specials.chain(builtins).map(|(name, binding)| (Symbol::new(name).into(), binding)),
        );
        for (name, op) in POINTER_PROCEDURES {
            package.own.insert(Symbol::new(name).into(), Binding::Primitive(Primitive::Place(op)));
        }
        self.namespace.packages.push(package)
    }

    /// A package of the Scheme procedures that the evaluator implements.
    pub(crate) fn host_package(&mut self) -> PackageId {
        let mut package = Package::new(symbol!("scheme"), Role::Prelude, Span::NONE);
        let own = [("%eval", Value::Host(EVAL))];
        for (name, value) in own.into_iter().chain(host_procedures()) {
            let name = Symbol::new(name);
            let global = self.definitions.globals.push(Global {
                name,
                span: Span::NONE,
                package: package.name,
            });
            self.evaluator.set_global(global, value);
            package.own.insert(name.into(), Binding::Global(global));
        }
        self.namespace.packages.push(package)
    }

    /// Runs the top level of a package, once, after those of the packages it opens.
    pub(crate) fn load(&mut self, id: PackageId) {
        let package = &mut self.namespace.packages[id];
        if package.progress != Progress::Unloaded {
            return;
        }
        package.progress = Progress::Loading;
        let clauses = std::mem::take(&mut package.clauses);
        let span = package.span;
        let loaded = self.nested(span, |this| {
            this.load_dependencies(id);
            let mut forms = Vec::new();
            for clause in clauses {
                match clause {
                    Clause::Forms(written) => forms.extend(written),
                    Clause::File(path, span) => {
                        this.namespace.note(|| Note::Form(span, id.into()));
                        forms.extend(this.read_file(&path, span)?);
                    }
                }
            }
            Ok(this.run_forms(forms, id))
        });
        if let Err(error) = loaded {
            // Every use of the names that it would have defined would be a further error.
            self.allowance.exhausted = true;
            self.namespace.failures.evaluation_failed = true;
            self.report(error);
        }
        self.namespace.packages[id].progress = Progress::Loaded;
    }

    pub(crate) fn load_dependencies(&mut self, id: PackageId) {
        let package = &self.namespace.packages[id];
        let structures =
            package.opens.iter().chain(package.accesses.iter().map(|(_, accessed)| accessed));
        let needed: Vec<_> = structures.flat_map(|structure| structure.packages.clone()).collect();
        for other in needed {
            let (package, opened) = (&self.namespace.packages[id], &self.namespace.packages[other]);
            match opened.progress {
                _ if opened.role == Role::Prelude => {}
                Progress::Loading => {
                    let message =
                        format!("`{}` and `{}` open each other", opened.name, package.name);
                    let note =
                        format!("`{}` sees none of the names of `{}`", package.name, opened.name);
                    self.diagnostics.warn(Diagnostic::warning(package.span, message).note(note));
                }
                _ => self.load(other),
            }
        }
    }

    /// Adds forms to a package's top level and runs them. Gives the value of the last.
    pub(crate) fn run_forms(&mut self, forms: Vec<Datum>, package: PackageId) -> Option<Value> {
        let (outer_limit, start) = (self.allowance.limit, self.allowance.spent);
        let pending = self.scan(&forms, package.into());
        drop(forms);
        let mut last = None;
        for form in pending {
            last = self.run_pending(form, package);
            if self.evaluator.has_exited() {
                break;
            }
        }
        // A package that is loaded on the way costs the form that needed it nothing.
        self.allowance.limit = outer_limit.saturating_add(self.allowance.spent - start);
        self.namespace.failures.evaluation_failed |= self.allowance.exhausted;
        last
    }

    pub(super) fn run_pending(&mut self, form: Pending, package: PackageId) -> Option<Value> {
        let home = &self.namespace.packages[package];
        let (role, is_pre_scheme) = (home.role, home.is_pre_scheme());
        if role == Role::Interactive {
            self.namespace.prompt.consulted.clear();
        }
        self.start_form();
        let expr = self.top_level_form(&form, package);
        let value = self.run_top_level(&expr);
        match (role, &expr.kind) {
            (Role::Interactive, _) => self.remember(form, &expr, package),
            (Role::Prelude, &ExprKind::Define(global, _)) => self.evaluator.add_to_library(global),
            _ => {}
        }
        if is_pre_scheme && let Some(transcript) = &mut self.transcript {
            transcript.push(expr);
        }
        value
    }

    pub(super) fn top_level_form(&mut self, form: &Pending, package: PackageId) -> Expr {
        let mut value = self.expand_pending(form, package.into());
        // What the reader had to guess is neither run nor typed.
        if let Pending::Expression(written)
        | Pending::Variable(_, written)
        | Pending::Procedure(_, written)
        | Pending::Values(_, written) = form
            && self.diagnostics.is_damaged(written.span)
        {
            value = Some(self.node(ExprKind::Invalid, written.span));
        }
        let global = |binding: &Binding| match binding {
            Binding::Global(global) => *global,
            _ => unreachable!("a package's variables are global"),
        };
        let expr = match (form, value) {
            (Pending::Variable(binding, written) | Pending::Procedure(binding, written), value) => {
                self.node(ExprKind::Define(global(binding), value.map(Box::new)), written.span)
            }
            (Pending::Values(bindings, _), Some(value)) => {
                let globals = bindings.iter().map(global).collect();
                self.distribute(value, globals, |global, value| {
                    ExprKind::Define(global, Some(value))
                })
            }
            (_, value) => value.expect("only a variable's definition may lack an expression"),
        };
        self.check_gotos(&expr);
        self.definitions.enumerands.note_top_level(&expr);
        self.check_c_variables(&expr);
        expr
    }

    /// An error that follows from one already reported is not reported.
    fn run_top_level(&mut self, expr: &Expr) -> Option<Value> {
        let mut defined: Vec<GlobalId> = Vec::new();
        let mut tainted = self.allowance.exhausted;
        let namespace = &mut *self.namespace;
        expr.walk(&mut |part| match part.kind {
            ExprKind::Define(global, _) => defined.push(global),
            ExprKind::Global(global) | ExprKind::SetGlobal(global, _)
                if !defined.contains(&global) =>
            {
                namespace.usage.referenced.insert(global);
                tainted |= namespace.failures.tainted.contains(&global);
            }
            ExprKind::Invalid => tainted = true,
            _ => {}
        });
        let only_defines_procedure = matches!(&expr.kind, ExprKind::Define(_, Some(value)) if matches!(value.kind, ExprKind::Lambda(_)));
        let mut result = None;
        if (only_defines_procedure || !tainted) && !self.evaluator.is_exhausted() {
            let step = self.evaluator.run(self.definitions, expr);
            match self.serve(step, None) {
                Ok(value) => result = Some(value),
                Err(error) => {
                    self.report(error);
                    self.outlive_endless_form();
                }
            }
        }
        self.namespace.failures.evaluation_failed |=
            result.is_none() && !(tainted && defined.len() == 1);
        for global in defined {
            if tainted || result.is_none() {
                self.namespace.failures.tainted.insert(global);
            } else {
                self.namespace.failures.tainted.remove(&global);
            }
        }
        result
    }

    /// The value of an expression, or `None` if its errors have been reported.
    pub(super) fn evaluate(&mut self, form: &Datum, env: Env) -> Outcome<Option<Value>> {
        let errors = self.diagnostics.error_count();
        let expr = self.expression(form, env);
        let is_faulty =
            self.diagnostics.error_count() > errors || self.diagnostics.is_damaged(form.span);
        if is_faulty || self.allowance.exhausted {
            return Ok(None);
        }
        let step = self.evaluator.run(self.definitions, &expr);
        self.serve(step, None).map(Some)
    }

    pub(super) fn eval_scheme(&mut self, form: &Datum) -> Outcome<Value> {
        let scheme = self.namespace.scheme.as_ref().expect("the prelude is set up").transformers;
        self.run_forms(vec![form.clone()], scheme)
            .or_else(|| self.diagnostics.check().is_ok().then_some(Value::Unspecific))
            .ok_or_else(|| Diagnostic::error(form.span, "`eval` failed"))
    }
}
