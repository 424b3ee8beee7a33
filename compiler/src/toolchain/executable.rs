//! A program that has just been linked, and the ways to run it.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use super::scratch::{Scratch, supervise};
use super::{Purpose, error};
use crate::diagnostic::Diagnostic;
use crate::source::describe_io_error;
use crate::unix;

/// The file is deleted when this is dropped.
pub(crate) struct Executable {
    scratch: Scratch,
    purpose: Purpose,
}

impl Executable {
    pub(super) fn new(scratch: Scratch, purpose: Purpose) -> Self {
        Executable { scratch, purpose }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.scratch.path().join("program")
    }

    /// Runs the program in an empty folder, and collects its standard output.
    pub(crate) fn capture(
        &self,
        name: &Path,
        arguments: &[String],
        input: Stdio,
    ) -> Result<Output, Diagnostic> {
        let folder = Scratch::new()?;
        let mut command = start(&self.path(), name);
        command.args(arguments).current_dir(folder.path()).stdin(input).stdout(Stdio::piped());
        supervise(&mut command).map_err(cannot_start)
    }

    /// Lets the program take this process's place: its streams, its signals and its exit status.
    pub(crate) fn hand_over(
        self,
        name: &Path,
        arguments: &[OsString],
    ) -> Result<ExitCode, Diagnostic> {
        // Linux can run a deleted file, so the program can really become this process and still
        // leave nothing behind. A sanitizer, though, opens the file again to find source lines.
        let file = File::open(self.path()).map_err(cannot_start)?;
        if self.purpose != Purpose::Sanitize
            && let Some(path) = unix::lasting_path(&file)
        {
            drop(self);
            return Err(cannot_start(unix::replace_process(start(&path, name).args(arguments))));
        }
        let finished = supervise(start(&self.path(), name).args(arguments));
        drop(self);
        let status = finished.map_err(cannot_start)?.status;
        unix::share_fatal_signal(status);
        Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
    }
}

fn start(path: &Path, name: &Path) -> Command {
    let mut command = Command::new(path);
    unix::start_as(&mut command, name);
    command
}

fn cannot_start(cause: io::Error) -> Diagnostic {
    error(format!("cannot start the compiled program: {}", describe_io_error(&cause)))
        .help("it is built under TMPDIR, which must allow programs to run")
}
