//! A program that has just been linked, and the ways to run it.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use signal_hook::low_level::emulate_default_handler;

use super::scratch::{Scratch, supervise};
use super::{Purpose, error};
use crate::diagnostic::Diagnostic;
use crate::source::describe_io_error;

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
    pub(crate) fn capture<'a>(
        &self,
        arguments: impl Iterator<Item = &'a str>,
        input: Stdio,
    ) -> Result<Output, Diagnostic> {
        let folder = Scratch::new()?;
        let mut command = Command::new(self.path());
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
        let descriptor = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        if self.purpose != Purpose::Sanitize && descriptor.exists() {
            drop(self);
            return Err(cannot_start(Command::new(descriptor).arg0(name).args(arguments).exec()));
        }

        let finished = supervise(Command::new(self.path()).arg0(name).args(arguments));
        drop(self);
        let status = finished.map_err(cannot_start)?.status;
        if let Some(signal) = status.signal() {
            let _ = emulate_default_handler(signal);
        }
        Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
    }
}

fn cannot_start(cause: io::Error) -> Diagnostic {
    error(format!("cannot start the compiled program: {}", describe_io_error(&cause)))
        .help("it is built under TMPDIR, which must allow programs to run")
}
