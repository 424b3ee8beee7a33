//! The commands that need no C compiler to run a program: `run --interpret` and `repl`.

use std::process::ExitCode;

use super::arguments::{Repl, Run};
use super::compile::refuse_foreign;
use super::report::Reporter;
use super::{Outcome, error, output};
use crate::pipeline::{self, Session};
use crate::source::symbol;
use crate::{interpret, repl};

pub(super) fn interpret(command: &Run, reporter: Reporter) -> Outcome {
    refuse_foreign(&command.inputs)?;
    let options = command.program.options(&command.inputs);
    let mut session = Session::new(&options);
    let result = pipeline::check(&mut session, &options);
    let mut checked = reporter.conclude(&mut session, result)?;
    let (zeros, roots) = (checked.zeros(), checked.roots);
    let first = &command.inputs[0];
    let main = roots.iter().find(|root| root.name == symbol!("main")).ok_or_else(|| {
        error(format!("{} has no `main` procedure", first.display()))
            .help("define `(main)` and export it")
    })?;
    let arguments = [&[output::program_name(first).into()], &command.arguments[..]].concat();
    let result = interpret::run(&mut session, main, zeros, &arguments);
    reporter.conclude(&mut session, result).map(ExitCode::from)
}

pub(super) fn repl(command: &Repl, reporter: Reporter) -> Outcome {
    let mut session = Session::new(&command.program.options(&[]));
    let report = |session: &mut Session| _ = reporter.conclude(session, Ok(()));
    let result = repl::run(&mut session, &command.files, &report);
    reporter.conclude(&mut session, result).map(ExitCode::from)
}
