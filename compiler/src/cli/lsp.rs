//! `prescheme lsp`.

use std::env;
use std::process::{Command, ExitCode};

use super::arguments::Lsp;
use super::{Outcome, error};
use crate::lsp;
use crate::source::describe_io_error;

pub(super) fn lsp(command: &Lsp) -> Outcome {
    if command.worker {
        lsp::work(&command.program.options(&[]));
        return Ok(ExitCode::SUCCESS);
    }
    let this = env::current_exe().map_err(|cause| {
        error(format!("cannot find this program: {}", describe_io_error(&cause)))
    })?;
    let mut worker = Command::new(this);
    worker.args(env::args_os().skip(1)).arg("--worker");
    Ok(if lsp::serve(&mut worker) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
