//! All that a compilation can see and change beyond its own memory.
//!
//! No stage opens a file or touches a standard stream itself. The command line gives them
//! `System`. An editor gives them its unsaved buffers, and a world in which nothing can be written.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub(crate) trait Outside {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Makes a file, or empties it.
    fn create(&self, path: &Path) -> io::Result<Box<dyn Write>>;

    fn is_file(&self, path: &Path) -> bool;

    /// Runs the C compiler to its end, with no input, and collects what it writes.
    fn run(&self, command: &mut Command) -> io::Result<Output> {
        command.stdin(Stdio::null()).output()
    }

    fn standard_input(&self) -> Box<dyn Read>;

    fn standard_output(&self) -> Box<dyn Write>;

    fn standard_error(&self) -> Box<dyn Write>;

    /// Whether a person is watching standard output, and so wants each line at once.
    fn output_is_terminal(&self) -> bool;
}

/// The real files, and the streams of this process.
pub(crate) struct System;

impl Outside for System {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn Write>> {
        // A fuzzer's inputs must not write where they like.
        if cfg!(fuzzing) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Ok(Box::new(File::create(path)?))
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn standard_input(&self) -> Box<dyn Read> {
        Box::new(io::stdin())
    }

    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(io::stdout())
    }

    fn standard_error(&self) -> Box<dyn Write> {
        Box::new(io::stderr())
    }

    fn output_is_terminal(&self) -> bool {
        io::stdout().is_terminal()
    }
}

#[cfg(unix)]
pub(crate) fn path_from_bytes(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
pub(crate) fn path_from_bytes(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}
