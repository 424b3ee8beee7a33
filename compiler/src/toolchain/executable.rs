//! A program that has just been linked, and the ways to run it.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use super::scratch::{Scratch, supervise};
use super::{Purpose, error};
use crate::diagnostic::Diagnostic;
use crate::source::describe_io_error;
use crate::target::Target;
use crate::unix;

/// The file is deleted when this is dropped.
pub(crate) struct Executable {
    scratch: Scratch,
    purpose: Purpose,
    pub(crate) target: Target,
}

impl Executable {
    pub(super) fn new(scratch: Scratch, purpose: Purpose, target: Target) -> Self {
        Executable { scratch, purpose, target }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.scratch.path().join(format!("program{}", self.target.executable_ending()))
    }

    /// Runs the program in an empty folder, and collects its standard output.
    pub(crate) fn capture(
        &self,
        name: &Path,
        arguments: &[String],
        input: Stdio,
    ) -> Result<Output, Diagnostic> {
        let folder = Scratch::new()?;
        let mut command = self.start(&self.path(), name);
        command.args(arguments).current_dir(folder.path()).stdin(input).stdout(Stdio::piped());
        supervise(&mut command).map_err(|cause| self.cannot_start(&cause))
    }

    /// Lets the program take this process's place: its streams, its signals and its exit status.
    pub(crate) fn hand_over(
        self,
        name: &Path,
        arguments: &[OsString],
    ) -> Result<ExitCode, Diagnostic> {
        // Linux can run a deleted file, so the program can really become this process and still
        // leave nothing behind. A sanitizer, though, opens the file again to find source lines.
        let file = File::open(self.path()).map_err(|cause| self.cannot_start(&cause))?;
        let is_direct = runner().is_empty() && self.target.is_native();
        if is_direct
            && self.purpose != Purpose::Sanitize
            && let Some(path) = unix::lasting_path(&file)
        {
            let mut command = self.start(&path, name);
            drop(self);
            return Err(cannot_start(&unix::replace_process(command.args(arguments))));
        }
        let finished = supervise(self.start(&self.path(), name).args(arguments));
        let status = finished.map_err(|cause| self.cannot_start(&cause))?.status;
        drop(self);
        unix::share_fatal_signal(status);
        Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
    }

    fn start(&self, path: &Path, name: &Path) -> Command {
        let runner = runner();
        let Some((program, options)) = runner.split_first() else {
            let mut command = Command::new(path);
            unix::start_as(&mut command, name);
            return command;
        };
        let mut command = Command::new(program);
        unix::start_as(&mut command, Path::new(program));
        command.args(options).arg(path);
        command
    }

    fn cannot_start(&self, cause: &io::Error) -> Diagnostic {
        let reason = describe_io_error(cause);
        match runner().first() {
            Some(runner) => {
                error(format!("cannot start `{runner}`, of PRESCHEME_RUNNER: {reason}"))
            }
            None if self.target.is_native() => cannot_start(cause),
            None => error(format!("cannot start a program for {}: {reason}", self.target))
                .help("name an emulator in the environment variable PRESCHEME_RUNNER"),
        }
    }
}

/// The words of the command that runs programs, if they are not to run by themselves.
fn runner() -> Vec<String> {
    let line = env::var_os("PRESCHEME_RUNNER").unwrap_or_default();
    line.to_string_lossy().split_ascii_whitespace().map(String::from).collect()
}

fn cannot_start(cause: &io::Error) -> Diagnostic {
    error(format!("cannot start the compiled program: {}", describe_io_error(cause)))
        .help("it is built under TMPDIR, which must allow programs to run")
}
