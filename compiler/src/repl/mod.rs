//! The read-eval-print loop.
//!
//! What is typed is added to the top level of one plain program, and runs as a top level does.
//! Each new procedure is also type-checked, as it would be if something exported reached it.

mod command;
mod console;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::ast::{Expr, ExprKind};
use crate::diagnostic::{Diagnostic, Diagnostics, Reported, Severity};
use crate::eval::Value;
use crate::expand::{PackageId, Role};
use crate::freeze::Program;
use crate::pipeline::Session;
use crate::read::{Datum, read, read_file};
use crate::source::Span;
use crate::{freeze, types};
use command::{Command, HELP};
use console::Console;

/// What messages call the text typed at the prompt.
const INPUT_NAME: &str = "<repl>";
/// The built-in procedures whose result, when it is the status of success, is not worth showing.
const WRITERS: [&str; 6] =
    ["display", "newline", "write-char", "write-string", "write-integer", "force-output"];

/// Breaks with the exit status.
type Flow = ControlFlow<u8>;

struct Repl<'a> {
    session: &'a mut Session,
    package: PackageId,
    console: Console,
    /// Shows and clears the session's diagnostics.
    report: &'a dyn Fn(&mut Session),
}

/// Loads `files`, then reads until the input ends. Gives the exit status.
pub(crate) fn run(
    session: &mut Session,
    files: &[PathBuf],
    report: &dyn Fn(&mut Session),
) -> Result<u8, Reported> {
    session.linker().load_prelude()?;
    let package = session.linker().program_package(Role::Interactive);
    session.evaluator.connect_output();
    let mut repl = Repl { session, package, console: Console::open(), report };
    Ok(repl.converse(files).break_value().unwrap_or(0))
}

impl Repl<'_> {
    fn converse(&mut self, files: &[PathBuf]) -> Flow {
        files.iter().try_for_each(|file| self.obey(Command::Load(file.clone(), Span::NONE)))?;
        while let Some(text) = self.console.entry(&mut self.session.evaluator) {
            let Session { sources, diagnostics, .. } = self.session;
            let file = sources.add_text(Path::new(INPUT_NAME), command::quote_file_name(text));
            match read(sources, file).and_then(command::parse) {
                Ok(commands) => commands.into_iter().try_for_each(|command| self.obey(command))?,
                Err(error) => {
                    diagnostics.error(error);
                    (self.report)(self.session);
                }
            }
        }
        Flow::Continue(())
    }

    fn obey(&mut self, command: Command) -> Flow {
        self.session.evaluator.renew_budget(self.console.rearm_interrupt());
        let answer = match command {
            Command::Quit => return Flow::Break(0),
            Command::Help => Some(HELP.to_owned()),
            Command::Evaluate(form) => match self.built_in_call(&form) {
                Some(("load", [name])) if let Some(path) = name.text() => {
                    return self.obey(Command::Load(path.into(), name.span));
                }
                _ => self.evaluate(form),
            },
            Command::Type(form) => self.describe_type(&form),
            Command::Expand(form) => self.expand(&form),
            Command::Load(path, span) => {
                match read_file(&mut self.session.sources, &path, span) {
                    Ok(forms) => _ = self.run_forms(forms),
                    Err(error) => _ = self.session.diagnostics.error(error),
                }
                None
            }
        };
        self.session.namespace.forget_failures();
        let evaluator = &mut self.session.evaluator;
        let flushed = evaluator.flush_output();
        if let Some(status) = evaluator.take_exit_status() {
            // To the expander, `exit` is an error like any other.
            let mut earlier = self.session.diagnostics.take();
            let exit = earlier.iter().rposition(|found| found.severity == Severity::Error);
            earlier.truncate(exit.unwrap_or(earlier.len()));
            self.session.diagnostics.absorb(earlier);
            (self.report)(self.session);
            return Flow::Break(status);
        }
        if let Err(reason) = flushed {
            self.session
                .diagnostics
                .error(Diagnostic::error(Span::NONE, format!("output was lost: {reason}")));
        }
        let line_end = if evaluator.take_unfinished_line() { "\n" } else { "" };
        let written = write!(
            io::stdout(),
            "{line_end}{}",
            answer.map(|text| text + "\n").unwrap_or_default()
        );
        (self.report)(self.session);
        if written.is_ok() { Flow::Continue(()) } else { Flow::Break(1) }
    }

    /// The name and operands of a call, unless the user has defined that name.
    fn built_in_call<'d>(&self, form: &'d Datum) -> Option<(&'d str, &'d [Datum])> {
        let name = form.items()?.first()?.name()?;
        let is_own = self.session.namespace.packages[self.package].own.contains_key(&name);
        form.keyword_form().filter(|_| !is_own)
    }

    fn evaluate(&mut self, form: Datum) -> Option<String> {
        let writes = self.built_in_call(&form).is_some_and(|(head, _)| WRITERS.contains(&head));
        let values = match self.run_forms(vec![form])? {
            Value::Unspecific => return None,
            Value::Integer(0) if writes => return None,
            Value::Values(values) => values.0.clone(),
            value => vec![value],
        };
        let Session { evaluator, definitions, .. } = self.session;
        let lines: Vec<_> = values.iter().map(|value| evaluator.show(value, definitions)).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    fn run_forms(&mut self, forms: Vec<Datum>) -> Option<Value> {
        let mut linker = self.session.linker();
        linker.expander.transcript = Some(Vec::new());
        let value = linker.run_interactive(forms, self.package);
        let expanded = linker.expander.transcript.unwrap_or_default();
        self.check_types();
        if self.session.diagnostics.check().is_ok() {
            self.check_procedures(&expanded);
        }
        self.excuse_additions(&expanded);
        value
    }

    /// A procedure may use a name such as `format` before the user defines it. Until then the name
    /// means the built-in, so what is wrong with the procedure is only a warning.
    fn excuse_additions(&mut self, forms: &[Expr]) {
        let [Expr { kind: ExprKind::Define(global, _), .. }] = forms else { return };
        let Some(name) = self.session.linker().expander.addition_used_by(*global) else { return };
        for mut found in self.session.diagnostics.take() {
            if found.severity == Severity::Error {
                found = found.note(format!("`{name}` is built in, until you define it yourself"));
            }
            self.session.diagnostics.warn(Diagnostic { severity: Severity::Warning, ..found });
        }
    }

    /// A fault in a new type is only a warning, since it may name a type that is yet to come.
    fn check_types(&mut self) {
        let Session { sources, diagnostics, definitions, .. } = self.session;
        let mut found = Diagnostics::default();
        types::infer(&Program::default(), definitions, sources, &mut found);
        for fault in found.take() {
            diagnostics.warn(Diagnostic { severity: Severity::Warning, ..fault });
        }
        definitions.types_checked = definitions.types.len();
    }

    /// One that uses lists, symbols or the like is for the top level alone, and has no type.
    fn check_procedures(&mut self, forms: &[Expr]) {
        let Session { sources, diagnostics, definitions, evaluator, .. } = self.session;
        let mut procedures = Vec::new();
        for form in forms {
            if let ExprKind::Define(global, _) = form.kind
                && let Some(Value::Closure(_)) = evaluator.global(global)
            {
                procedures.push(global);
            }
        }
        if !procedures.is_empty() {
            let program = freeze::freeze_runnable(&procedures, definitions, sources, evaluator);
            types::infer(&program, definitions, sources, diagnostics);
        }
    }

    /// The expression is made the body of a procedure, so that it is checked but not run.
    fn describe_type(&mut self, form: &Datum) -> Option<String> {
        let global = self.session.linker().expander.define_thunk(form, self.package)?;
        let Session { sources, diagnostics, definitions, evaluator, .. } = self.session;
        let program =
            freeze::freeze_globals(&[global], definitions, sources, evaluator, diagnostics);
        let mut typing = types::infer(&program, definitions, sources, diagnostics);
        diagnostics.check().ok()?;
        typing.describe_result(global, definitions)
    }

    fn expand(&mut self, form: &Datum) -> Option<String> {
        let forms = self.session.linker().expander.expand_apart(form, self.package);
        let definitions = &mut self.session.definitions;
        definitions.types_checked = definitions.types.len();
        let lines: Vec<_> = forms?.iter().map(|form| definitions.show(form)).collect();
        Some(lines.join("\n"))
    }
}
