//! Scheme 48's commands. Each may be written in three ways, which all come to `Script::obey`:
//!
//! ```text
//! ,config ,load host.scm             after a comma, to the end of the line
//! (config '(load "host.scm"))        as a procedure, whose operands are evaluated
//! (user '(config (load "host.scm"))) as data, given to another command
//! ```

use std::path::PathBuf;

use super::{Outcome, Script, Stop};
use crate::ast::Global;
use crate::diagnostic::Diagnostic;
use crate::eval::Value;
use crate::expand::{Binding, PackageId, Role};
use crate::modules::is_definition;
use crate::pipeline::Session;
use crate::read::{Datum, DatumKind, load_file, read};
use crate::source::{FileId, Span, Symbol, symbol};

const DEEPEST_COMMAND: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Compile,
    Exit,
    Load,
    Run,
    Eval,
    /// Has the commands after its first operand obeyed in that package. Here there is only one.
    In,
    /// The same, for a package that it implies.
    Within,
    Config,
    /// It sets up Scheme 48 itself.
    Idle,
}

const COMMANDS: [(&str, Command); 18] = [
    ("prescheme-compiler", Command::Compile),
    ("exit", Command::Exit),
    ("load", Command::Load),
    ("run", Command::Run),
    ("eval", Command::Eval),
    ("in", Command::In),
    ("user", Command::Within),
    ("exec", Command::Within),
    ("config", Command::Config),
    ("load-package", Command::Idle),
    ("open", Command::Idle),
    ("batch", Command::Idle),
    ("bench", Command::Idle),
    ("flush", Command::Idle),
    ("keep", Command::Idle),
    ("collect", Command::Idle),
    ("translate", Command::Idle),
    ("structure", Command::Idle),
];

/// The evaluator knows a command by its index, after the numbers that the expander uses.
const FIRST_REQUEST: u32 = 16;

fn command_named(name: &str) -> Option<Command> {
    COMMANDS.iter().find(|(known, _)| *known == name).map(|&(_, command)| command)
}

/// A package that sees Scheme and the commands.
pub(super) fn package(session: &mut Session) -> PackageId {
    let id = session.linker().package_over("script", "%for-syntax", Role::Interactive);
    for (number, (name, _)) in (FIRST_REQUEST..).zip(COMMANDS) {
        let name = Symbol::new(name);
        let global = Global { name, span: Span::NONE, package: symbol!("script") };
        let global = session.definitions.globals.push(global);
        session.evaluator.set_global(global, Value::Host(number));
        session.namespace.packages[id].own.insert(name.into(), Binding::Global(global));
    }
    id
}

/// The word of `,word`.
fn comma_word(form: &Datum) -> Option<Symbol> {
    match form.keyword_form() {
        Some(("unquote", [word])) => word.symbol(),
        _ => None,
    }
}

impl Script<'_, '_> {
    pub(super) fn file(&mut self, file: FileId) -> Outcome {
        let forms = read(&mut self.session.sources, file)?;
        let mut rest = &forms[..];
        while let [first, ..] = rest {
            let mut length = 1;
            if comma_word(first).is_some() {
                length = rest.iter().take_while(|next| self.line(next) == self.line(first)).count();
            }
            self.line_of_commands(&rest[..length])?;
            rest = &rest[length..];
        }
        Ok(())
    }

    fn line(&self, datum: &Datum) -> Option<usize> {
        self.session.sources.locate(datum.span).map(|at| at.file.line(at.bytes.start))
    }

    fn line_of_commands(&mut self, line: &[Datum]) -> Outcome {
        let Some(word) = line.first().and_then(comma_word) else {
            return self.forms(line).map(drop);
        };
        match (command_named(word.as_str()), &line[1..]) {
            (Some(Command::Within | Command::Run), rest) | (Some(Command::In), [_, rest @ ..]) => {
                self.nested(line[0].span, |this| this.line_of_commands(rest))
            }
            (Some(Command::Config), [load, files @ ..])
                if comma_word(load) == Some(symbol!("load")) =>
            {
                self.load_configuration(files);
                Ok(())
            }
            (Some(command @ (Command::Load | Command::Exit)), operands) => {
                self.obey(command, operands, line[0].span).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Carries out a call of one of the procedures that `package` defines.
    pub(super) fn request(&mut self, number: u32, values: &[Value], span: Span) -> Outcome<Value> {
        let (name, command) = COMMANDS[(number - FIRST_REQUEST) as usize];
        let mut operands = Vec::new();
        // In `(run (prescheme-compiler ...))` the work is done, and has left no value.
        for value in values.iter().filter(|value| !matches!(value, Value::Unspecific)) {
            match value.to_datum(span) {
                Ok(operand) => operands.push(operand),
                Err(_) if command != Command::Compile && command != Command::Load => {}
                Err(problem) => {
                    let message = format!("`{name}` cannot use one of its operands: {problem}");
                    return Err(Diagnostic::error(span, message).into());
                }
            }
        }
        self.obey(command, &operands, span)
    }

    fn obey(&mut self, command: Command, operands: &[Datum], span: Span) -> Outcome<Value> {
        self.nested(span, |this| {
            match (command, operands) {
                (Command::Compile, _) => this.compile(operands, span)?,
                (Command::Exit, [Datum { kind: DatumKind::Integer(status @ 1..), .. }]) => {
                    let message = format!("the script exits with status {status}");
                    return Err(Diagnostic::error(span, message).into());
                }
                (Command::Exit, _) => return Err(Stop::Exit),
                (Command::Load, files) => this.load(files)?,
                (Command::Eval, [form, ..]) => return this.form(form),
                (Command::Run, forms) => return this.forms(forms),
                (Command::Within, commands) | (Command::In, [_, commands @ ..]) => {
                    for command in commands {
                        this.obey_data(command)?;
                    }
                }
                (Command::Config, commands) => this.configure(commands),
                (Command::Idle | Command::In | Command::Eval, _) => {}
            }
            Ok(Value::Unspecific)
        })
    }

    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth == DEEPEST_COMMAND {
            return Err(Diagnostic::error(span, "scripts load each other without end").into());
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// The operands of a command that is data are data too, though they may be quoted again.
    fn obey_data(&mut self, datum: &Datum) -> Outcome<Value> {
        let named = datum.keyword_form().map(|(word, operands)| (command_named(word), operands));
        match named {
            None | Some((None | Some(Command::Compile | Command::Eval), _)) => self.form(datum),
            Some((Some(command), operands)) => {
                let operands: Vec<_> = operands.iter().map(unquoted).cloned().collect();
                self.obey(command, &operands, datum.span)
            }
        }
    }

    fn configure(&mut self, commands: &[Datum]) {
        for command in commands {
            match command.keyword_form() {
                Some(("load", files)) => self.load_configuration(files),
                _ => self.ignore(command.span, "`config` can only load files"),
            }
        }
    }

    /// Paths are relative to the working directory, as they were for Scheme 48. A script that is
    /// run from elsewhere finds its inputs beside itself.
    pub(super) fn input_path(&self, name: &Datum) -> PathBuf {
        let sources = &self.session.sources;
        let folded = name.to_string();
        // A name without quotes keeps its case.
        let written = sources.locate(name.span).map(|at| &at.file.text[at.bytes]);
        let bare = written.filter(|text| text.to_lowercase() == folded).unwrap_or(&folded);
        let path = PathBuf::from(name.text().as_deref().unwrap_or(bare));
        let beside = sources.beside(name.span, &path);
        let outside = sources.outside();
        if !outside.is_file(&path) && outside.is_file(&beside) { beside } else { path }
    }

    fn load_configuration(&mut self, files: &[Datum]) {
        let paths: Vec<_> = files.iter().map(|name| self.input_path(name)).collect();
        self.options.host_inputs.extend(paths);
    }

    fn load(&mut self, files: &[Datum]) -> Outcome {
        for name in files {
            let path = self.input_path(name);
            let file = load_file(&mut self.session.sources, &path, name.span)?;
            if read(&mut self.session.sources, file)?.iter().any(is_definition) {
                self.options.host_inputs.push(path);
            } else {
                self.file(file)?;
            }
        }
        Ok(())
    }
}

fn unquoted(datum: &Datum) -> &Datum {
    match datum.keyword_form() {
        Some(("quote", [quoted])) => quoted,
        _ => datum,
    }
}
