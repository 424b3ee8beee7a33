//! Finds the C compiler and has it make an executable. No shell is involved.
//!
//! The `cc` crate reads `CC`, `CPPFLAGS` and `CFLAGS`. Its own flags suit a library that Rust will
//! link, not a program, so they are turned off. This module knows nothing about Scheme.

#[cfg(feature = "cli")]
mod executable;
#[cfg(feature = "cli")]
mod link;
mod preprocess;
#[cfg(feature = "cli")]
mod scratch;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::ast::WordSize;
use crate::diagnostic::Diagnostic;
use crate::source::{Span, describe_io_error};

#[cfg(feature = "cli")]
pub(crate) use {executable::Executable, link::is_foreign, link::link};

const TARGET: &str = env!("PRESCHEME_TARGET");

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
    pub(crate) word_size: WordSize,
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
    let mut build = cc::Build::new();
    build.target(TARGET).host(TARGET).opt_level(0).debug(false).out_dir(scratch);
    build.cargo_metadata(false).cargo_warnings(false).emit_rerun_if_env_changed(false);
    build.no_default_flags(true).inherit_rustflags(false).warnings(true).extra_warnings(false);
    // A fused multiply-add rounds once where the interpreter and the folder round twice.
    build.flag("-ffp-contract=off").flags(settings.purpose.flags());
    if settings.word_size == WordSize::Bits32 {
        build.flag_if_supported("-m32");
        if cfg!(target_arch = "x86_64") {
            // The x87 unit would keep extra precision.
            build.flag_if_supported("-msse2").flag_if_supported("-mfpmath=sse");
        }
    }
    let tool = build
        .try_get_compiler()
        .map_err(|cause| error(format!("no C compiler was found: {cause}")))?;

    // The crate insists on either `-Wall` or `-w`, and the user asked for neither.
    let found = tool.to_command();
    let mut arguments: Vec<_> = found.get_args().collect();
    if let Some(index) = arguments.iter().position(|argument| *argument == "-Wall") {
        arguments.remove(index);
    }
    let mut command = Command::new(found.get_program());
    command.args(arguments).args(settings.level.map(Level::flag)).env("TMPDIR", scratch);

    let is_tcc = tool.path().to_string_lossy().ends_with("tcc");
    if is_tcc && settings.purpose == Purpose::Sanitize {
        // It would take the option and ignore it.
        return Err(error("`--sanitize` needs gcc or clang, but CC names tcc".into()));
    }
    // `-I` would let a `string.h` beside the source hide the standard one, but it is all tcc has.
    for folder in &settings.source_folders {
        command.arg(if is_tcc { "-I" } else { "-iquote" }).arg(operand(folder));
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
