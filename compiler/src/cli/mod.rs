//! The command line: arguments in, files and an exit status out.
//!
//! Each command is one function that returns an `Outcome`. None of them prints its own failure.

mod arguments;
mod build;
mod compile;
mod depfile;
mod evaluate;
mod format;
mod golden;
mod lsp;
mod output;
mod report;

use std::process::ExitCode;

use clap::CommandFactory;

use crate::diagnostic::Diagnostic;
use crate::pipeline::with_deep_stack;
use crate::source::Span;
use arguments::{Arguments, Command};
use report::Reporter;

/// Why a command gave up.
enum Failure {
    /// Nothing is left to say: the errors have been shown, or nobody is listening.
    Silent,
    /// The command made sense but could not be carried out.
    Error(Diagnostic),
    /// The command itself is at fault.
    Usage(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Error(error)
    }
}

type Outcome<T = ExitCode> = Result<T, Failure>;

/// An error that concerns no place in the source.
fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::NONE, message)
}

/// Does what the process's arguments ask. This is the `prescheme` binary, not part of the API.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let arguments = Arguments::from_process();
    let reporter = Reporter::new(arguments.color, arguments.command.message_format());
    with_deep_stack(|| dispatch(&arguments.command, reporter)).unwrap_or_else(|failure| {
        reporter.failure(&failure);
        ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
    })
}

fn dispatch(command: &Command, reporter: Reporter) -> Outcome {
    match command {
        Command::Compile(command) => compile::compile(command, reporter),
        Command::Build(command) => build::build(command, reporter),
        Command::Run(command) if command.interpret => evaluate::interpret(command, reporter),
        Command::Run(command) => build::run(command, reporter),
        Command::Check(command) => compile::check(command, reporter),
        Command::Fmt(command) => format::format(command, reporter),
        Command::Lsp(command) => lsp::lsp(command),
        Command::Repl(command) => evaluate::repl(command, reporter),
        Command::Script(command) => compile::script(command, reporter),
        Command::Runtime { folder } => compile::runtime(folder),
        Command::Test(command) => golden::test(command, reporter),
        Command::Completions { shell } => completions(*shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "prescheme", &mut script);
    output::print(script)?;
    Ok(ExitCode::SUCCESS)
}
