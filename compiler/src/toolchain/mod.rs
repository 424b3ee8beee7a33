//! Finds the C compiler and has it make an executable. No shell is involved.
//!
//! This module knows nothing about Scheme.

mod choice;
#[cfg(feature = "cli")]
mod executable;
#[cfg(feature = "cli")]
mod link;
mod preprocess;
mod probe;
#[cfg(feature = "cli")]
mod scratch;
#[cfg(feature = "cli")]
mod shared;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::ast::WordSize;
use crate::diagnostic::Diagnostic;
use crate::source::{Span, describe_io_error};

#[cfg(feature = "cli")]
pub(crate) use {executable::Executable, link::is_foreign, link::link, link::settle};

use choice::Choice;
pub(crate) use preprocess::Preprocessing;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Level {
    #[cfg_attr(feature = "cli", value(name = "0"))]
    O0,
    #[cfg_attr(feature = "cli", value(name = "1"))]
    O1,
    #[cfg_attr(feature = "cli", value(name = "2"))]
    O2,
    #[cfg_attr(feature = "cli", value(name = "3"))]
    O3,
    #[cfg_attr(feature = "cli", value(name = "s"))]
    Size,
    #[cfg_attr(feature = "cli", value(name = "g"))]
    Debugging,
}

impl Level {
    fn flag(self) -> &'static str {
        match self {
            Level::O0 => "-O0",
            Level::O1 => "-O1",
            Level::O2 => "-O2",
            Level::O3 => "-O3",
            Level::Size => "-Os",
            Level::Debugging => "-Og",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub(crate) enum Purpose {
    #[default]
    Release,
    Debug,
    Sanitize,
}

impl Purpose {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Purpose::Release => &["-O2"],
            Purpose::Debug => &["-O0", "-g"],
            Purpose::Sanitize => {
                &["-O0", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
            }
        }
    }
}

#[derive(Clone, Default, Debug)]
pub(crate) struct Settings {
    /// Overrides `CFLAGS`, which overrides the level that goes with `purpose`.
    pub(crate) level: Option<Level>,
    pub(crate) purpose: Purpose,
    /// Whether to make a shared library, and not a program.
    pub(crate) is_shared: bool,
    /// What the user has said of the target.
    pub(crate) triple: Option<String>,
    pub(crate) word_size: Option<WordSize>,
    /// The C compiler, once `settle` has chosen it.
    pub(crate) choice: Option<Choice>,
    /// Where `#include "x.h"` would have looked had the generated C lain beside its source.
    pub(crate) source_folders: Vec<PathBuf>,
    pub(crate) include_folders: Vec<PathBuf>,
    /// Macros, each as `NAME` or `NAME=VALUE`.
    pub(crate) defines: Vec<OsString>,
    pub(crate) library_folders: Vec<PathBuf>,
    /// Where the program is to look for shared libraries when it starts.
    pub(crate) load_folders: Vec<PathBuf>,
    pub(crate) libraries: Vec<OsString>,
    /// The user's own C and object files.
    pub(crate) foreign: Vec<PathBuf>,
}

/// `remark` says who needs a C compiler, or who does not.
fn cannot_run(command: &Command, cause: &io::Error, remark: &str) -> Diagnostic {
    let name = command.get_program().display();
    if cause.kind() != ErrorKind::NotFound {
        return error(format!("cannot run the C compiler `{name}`: {}", describe_io_error(cause)));
    }
    error(format!("no C compiler was found: there is no command `{name}`")).help(format!(
        "install gcc or clang, or name a C compiler in the environment variable CC; {remark}"
    ))
}

/// The compiler with every option that goes before the files.
fn compiler(settings: &Settings, scratch: &Path) -> Result<Command, Diagnostic> {
    let choice = match &settings.choice {
        Some(choice) => choice.clone(),
        None => Choice::make(settings, scratch)?.0,
    };
    let mut command = choice.command(scratch);
    command.args(settings.level.map(Level::flag));
    // `-I` would let a `string.h` beside the source hide the standard one, but it is all tcc has.
    for folder in &settings.source_folders {
        command.arg(if choice.is_tcc { "-I" } else { "-iquote" }).arg(operand(folder));
    }
    command.args(settings.include_folders.iter().map(|folder| joined("-I", operand(folder))));
    command.args(settings.defines.iter().map(|definition| joined("-D", definition)));
    Ok(command)
}

/// Spells a path so that it cannot be taken for an option or for a file of options.
fn operand(path: &Path) -> PathBuf {
    match path.as_os_str().as_encoded_bytes().first() {
        Some(b'-' | b'@' | b'=') => Path::new(".").join(path),
        _ => path.to_owned(),
    }
}

fn joined(option: &str, value: impl Into<OsString>) -> OsString {
    [option.into(), value.into()].into_iter().collect::<OsString>()
}

fn error(message: String) -> Diagnostic {
    Diagnostic::error(Span::NONE, message)
}
