//! Temporary folders and child processes that do not outlive an interrupted command.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{env, fs, io};

use tempfile::TempDir;

use super::error;
use crate::diagnostic::Diagnostic;
use crate::source::describe_io_error;
use crate::unix;

/// What must be tidied away if a signal ends this process.
struct Outstanding {
    folders: Vec<PathBuf>,
    child: Option<u32>,
}

fn outstanding() -> MutexGuard<'static, Outstanding> {
    static STATE: Mutex<Outstanding> = Mutex::new(Outstanding { folders: Vec::new(), child: None });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Scratch(TempDir);

impl Scratch {
    pub(super) fn new() -> Result<Self, Diagnostic> {
        static WATCHER: Once = Once::new();
        WATCHER.call_once(|| unix::before_fatal_signal(tidy_away));
        let mut outstanding = outstanding();
        let folder = tempfile::Builder::new().prefix("prescheme-").tempdir().map_err(|cause| {
            let (parent, reason) = (env::temp_dir(), cause.kind());
            error(format!("cannot make a temporary folder in {}: {reason}", parent.display()))
                .help("name another place in the environment variable TMPDIR")
        })?;
        outstanding.folders.push(folder.path().to_owned());
        Ok(Scratch(folder))
    }

    pub(super) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(super) fn write(&self, name: &str, contents: &str) -> Result<PathBuf, Diagnostic> {
        let path = self.path().join(name);
        fs::write(&path, contents).map_err(|cause| {
            error(format!("cannot write {}: {}", path.display(), describe_io_error(&cause)))
        })?;
        Ok(path)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        outstanding().folders.retain(|folder| folder != self.path());
    }
}

/// Runs a command to its end. It gets any signal that ends this process meanwhile.
pub(super) fn supervise(command: &mut Command) -> io::Result<Output> {
    let mut state = outstanding();
    let child = command.spawn()?;
    state.child = Some(child.id());
    drop(state);
    let finished = child.wait_with_output();
    outstanding().child = None;
    finished
}

/// Holding the lock that this gives keeps the other thread from starting anything new.
fn tidy_away(signal: i32) -> MutexGuard<'static, Outstanding> {
    let outstanding = outstanding();
    if let Some(child) = outstanding.child {
        unix::send_signal(child, signal);
    }
    for folder in &outstanding.folders {
        let _nobody_to_tell = fs::remove_dir_all(folder);
    }
    outstanding
}
