//! Runs the build scripts that were written for Scheme 48's compiler.
//!
//! A script is Scheme, run by the one evaluator, in which `prescheme-compiler`, `load` and the
//! other commands are procedures that come back here to be carried out. Old scripts also set up
//! Scheme 48 itself, in ways that mean nothing here. So a form that fails is passed over with a
//! warning, unless it might have called the compiler.

mod call;
mod command;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Expr, ExprKind};
use crate::diagnostic::{Diagnostic, Diagnostics, Reported, Severity};
use crate::eval::{Step, Value, blame_caller};
use crate::expand::PackageId;
use crate::pipeline::{Options, Session};
use crate::read::Datum;
use crate::source::{FileId, Span, Symbol, symbol};

/// Why a script ends early.
enum Stop {
    Exit,
    Error(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Stop::Error(error)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

/// Takes the path and the text of each C file.
type Finished<'a> = dyn FnMut(&Path, &str) + 'a;

struct Script<'a, 'f> {
    /// Where the script itself runs. Each compilation has another, and borrows these sources.
    session: &'a mut Session,
    package: PackageId,
    /// What the user is to see. The session's own diagnostics are sifted first.
    messages: Diagnostics,
    /// Gathers the host configuration files as they are loaded.
    options: Options,
    finished: &'a mut Finished<'f>,
    /// The forms that have defined or assigned each name.
    definitions: FxHashMap<Symbol, Vec<Datum>>,
    /// How many commands are in progress.
    depth: usize,
}

pub(crate) fn run(
    session: &mut Session,
    file: FileId,
    options: &Options,
    finished: &mut Finished,
) -> Result<(), Reported> {
    session.linker().load_prelude()?;
    let package = command::package(session);
    session.evaluator.keep_places_in_quotations();
    let mut script = Script {
        session,
        package,
        messages: Diagnostics::default(),
        options: options.clone(),
        finished,
        definitions: FxHashMap::default(),
        depth: 0,
    };
    if let Err(Stop::Error(error)) = script.file(file) {
        script.messages.error(error);
    }
    session.diagnostics = script.messages;
    session.diagnostics.check()
}

impl Script<'_, '_> {
    /// Evaluates a form at the script's top level.
    fn form(&mut self, form: &Datum) -> Outcome<Value> {
        let mut form = form.clone();
        match form.keyword_form() {
            Some(("begin", forms)) => return self.forms(forms),
            // What tunes Scheme 48's compiler assigns variables that do not exist here.
            Some(("set!", [name, value])) => {
                let keyword = Datum::from_name(symbol!("define"), form.span);
                form = Datum::list(vec![keyword, name.clone(), value.clone()], form.span);
            }
            _ if form.items().is_none() => return Ok(Value::Unspecific),
            _ => {}
        }
        self.note_definition(&form);

        let exprs = self.session.linker().expander.expand_only(&form, self.package);
        let mut messages = self.session.diagnostics.take().into_iter();
        let mut result = match messages.find(|message| message.severity == Severity::Error) {
            Some(fault) => Err(fault),
            None => Ok(Value::Unspecific),
        };
        for expr in &exprs {
            if result.is_ok() {
                result = self.evaluate(expr)?;
            }
        }
        result.or_else(|fault| self.pass_over(&form, &exprs, fault))
    }

    fn forms(&mut self, forms: &[Datum]) -> Outcome<Value> {
        let mut last = Value::Unspecific;
        for form in forms {
            last = self.form(form)?;
        }
        Ok(last)
    }

    /// The inner error is a fault of the Scheme. That of a command is the outer one.
    fn evaluate(&mut self, expr: &Expr) -> Outcome<Result<Value, Diagnostic>> {
        let mut step = self.session.evaluator.run(&self.session.definitions, expr);
        loop {
            match step {
                Ok(Step::Done(value)) => return Ok(Ok(value)),
                Err(fault) => return Ok(Err(blame_caller(fault, &self.session.sources))),
                Ok(Step::Request { procedure, arguments, span, suspended }) => {
                    let answer = self.request(procedure, &arguments, span)?;
                    let Session { evaluator, definitions, .. } = self.session;
                    step = evaluator.resume(definitions, suspended, answer);
                }
            }
        }
    }

    fn pass_over(&mut self, form: &Datum, exprs: &[Expr], fault: Diagnostic) -> Outcome<Value> {
        if self.may_compile(form, &mut FxHashSet::default()) {
            let message = format!("this cannot be evaluated: {}", fault.message);
            return Err(Diagnostic { message, ..fault }.into());
        }
        // What it would have assigned must not be used with its old value.
        for expr in exprs {
            expr.walk(&mut |part| {
                if let ExprKind::Define(global, _) | ExprKind::SetGlobal(global, _) = part.kind {
                    self.session.evaluator.unset_global(global);
                }
            });
        }
        self.ignore(form.span, &fault.message);
        Ok(Value::Unspecific)
    }

    fn ignore(&mut self, span: Span, reason: &str) {
        let message = "this is not a command of a build script, and is ignored";
        self.messages.warn(Diagnostic::warning(span, message).note(reason));
    }

    fn note_definition(&mut self, form: &Datum) {
        if let Some(("define" | "define-syntax", [target, ..])) = form.keyword_form() {
            let name = target.items_and_tail().and_then(|(items, _)| items.first());
            if let Some(name) = name.unwrap_or(target).symbol() {
                self.definitions.entry(name).or_default().push(form.clone());
            }
        }
    }

    /// Whether a form names the compiler, itself or through the definitions that it names.
    fn may_compile(&self, form: &Datum, seen: &mut FxHashSet<Symbol>) -> bool {
        let parts = match form.symbol() {
            Some(name) if name == symbol!("prescheme-compiler") => return true,
            Some(name) if seen.insert(name) => self.definitions.get(&name).map(Vec::as_slice),
            Some(_) => None,
            None => form.items_and_tail().map(|(items, _)| items),
        };
        parts.unwrap_or_default().iter().any(|part| self.may_compile(part, seen))
    }
}
