//! Runs the build scripts that were written for Scheme 48's compiler.
//!
//! A script is read, not evaluated: what matters in it is the calls of `prescheme-compiler` and
//! the configuration files that it loads for transformers.

mod call;
mod operand;

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::modules::is_definition;
use crate::pipeline::Options;
use crate::read::{Datum, load_file, read};
use crate::source::{FileId, Sources};

use operand::Variables;

type Outcome<T> = Result<T, Diagnostic>;

/// Takes the path and the text of each C file.
type Finished<'a> = dyn FnMut(&Path, &str) -> Outcome<()> + 'a;

const DEEPEST_LOAD: usize = 50;

struct Script<'a, 'f> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    /// Gathers the host configuration files as they are loaded.
    options: Options,
    finished: &'a mut Finished<'f>,
    variables: Variables,
    depth: usize,
    has_exited: bool,
}

pub(crate) fn run(
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
    file: FileId,
    options: &Options,
    finished: &mut Finished,
) -> Result<(), Reported> {
    let (options, variables) = (options.clone(), Variables::default());
    let mut script =
        Script { sources, diagnostics, options, finished, variables, depth: 0, has_exited: false };
    if let Err(error) = script.file(file) {
        script.diagnostics.error(error);
    }
    diagnostics.check()
}

fn is_comma_command(form: &Datum) -> bool {
    matches!(form.keyword_form(), Some(("unquote", [name])) if name.name().is_some())
}

impl Script<'_, '_> {
    fn file(&mut self, file: FileId) -> Outcome<()> {
        let forms = read(self.sources, file)?;
        let mut rest = &forms[..];
        while let [form, after @ ..] = rest {
            rest = after;
            match form.keyword_form() {
                Some((_, [name])) if is_comma_command(form) => {
                    // A command takes the rest of its line.
                    let line = |datum: &Datum| {
                        self.sources.locate(datum.span).map(|at| at.file.line(at.bytes.start))
                    };
                    let operands = after.iter().take_while(|next| line(next) == line(form)).count();
                    rest = &after[operands..];
                    self.comma_command(name, &after[..operands])?;
                }
                _ => self.form(form)?,
            }
        }
        Ok(())
    }

    fn comma_command(&mut self, name: &Datum, operands: &[Datum]) -> Outcome<()> {
        let is_load = |datum: &Datum| datum.to_string() == "(unquote load)";
        match (name.to_string().as_str(), operands) {
            ("exit", _) => self.has_exited = true,
            ("config", [load, files @ ..]) if is_load(load) => self.load_configuration(files),
            ("exec", [load, files @ ..]) if is_load(load) => self.load_scripts(files)?,
            ("load", files) => self.load_scripts(files)?,
            ("exec" | "run" | "user", forms) | ("in", [_, forms @ ..]) => {
                let mut forms = forms.iter().filter(|form| !is_comma_command(form));
                forms.try_for_each(|form| self.form(form))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn form(&mut self, form: &Datum) -> Outcome<()> {
        let Some((keyword, operands)) = form.keyword_form().filter(|_| !self.has_exited) else {
            return Ok(());
        };
        match (keyword, operands) {
            ("prescheme-compiler", _) => self.compile(form, operands)?,
            ("exit", _) => self.has_exited = true,
            ("begin" | "run" | "quote" | "user" | "exec", forms) | ("in", [_, forms @ ..]) => {
                forms.iter().try_for_each(|form| self.form(form))?;
            }
            ("quasiquote", _) => self.form(&self.variables.evaluate(form)?)?,
            ("define", [name, value]) if name.name().is_some() => {
                self.variables.define(name, value)
            }
            ("load", files) => self.load_scripts(files)?,
            ("config", commands) => {
                for command in commands {
                    match self.variables.evaluate(command)?.keyword_form() {
                        Some(("load", files)) => self.load_configuration(files),
                        _ => self.ignore(command),
                    }
                }
            }
            // These set up Scheme 48, or tune its compiler.
            (
                "set!" | "load-package" | "open" | "batch" | "bench" | "flush" | "keep" | "collect"
                | "translate" | "structure",
                _,
            ) => {}
            _ if self.mentions_compiler(form) => {
                return Err(Diagnostic::error(
                    form.span,
                    "this calls `prescheme-compiler` in a way that cannot be followed",
                )
                .note("a script is not run as Scheme; write the call out at top level"));
            }
            _ => self.ignore(form),
        }
        Ok(())
    }

    fn mentions_compiler(&self, form: &Datum) -> bool {
        matches!(form.keyword_form(), Some(("prescheme-compiler", _)))
            || form
                .items()
                .is_some_and(|items| items.iter().any(|item| self.mentions_compiler(item)))
    }

    fn ignore(&mut self, form: &Datum) {
        self.diagnostics.warn(Diagnostic::warning(
            form.span,
            "this is not a command of a build script, and is ignored",
        ));
    }

    /// Paths are relative to the working directory, as they were for Scheme 48. A script that is
    /// run from elsewhere finds its inputs beside itself.
    fn input_path(&self, name: &Datum) -> PathBuf {
        let path = PathBuf::from(name.text().unwrap_or_else(|| name.to_string()));
        let beside = self.sources.beside(name.span, &path);
        let outside = self.sources.outside();
        if !outside.is_file(&path) && outside.is_file(&beside) { beside } else { path }
    }

    fn load_configuration(&mut self, files: &[Datum]) {
        let paths: Vec<_> = files.iter().map(|name| self.input_path(name)).collect();
        self.options.host_inputs.extend(paths);
    }

    fn load_scripts(&mut self, files: &[Datum]) -> Outcome<()> {
        for name in files {
            if self.depth == DEEPEST_LOAD {
                return Err(Diagnostic::error(name.span, "scripts load each other without end"));
            }
            let file = load_file(self.sources, &self.input_path(name), name.span)?;
            if read(self.sources, file)?.iter().any(is_definition) {
                self.load_configuration(std::slice::from_ref(name));
                continue;
            }
            self.depth += 1;
            self.file(file)?;
            self.depth -= 1;
        }
        Ok(())
    }
}
