//! Has the C compiler make an executable or a shared library.

use std::env;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, absolute};
use std::process::{Command, Stdio};

use super::scratch::{self, Scratch};
use super::{Choice, Executable, Purpose, Settings, cannot_run, compiler, error, joined, operand};
use crate::diagnostic::Diagnostic;
use crate::emit::{Compiled, RUNTIME_HEADER, RUNTIME_SOURCE, Runtime};
use crate::target::Target;

/// Leaving memory for the system to reclaim is not a bad access. `ASAN_OPTIONS` overrides this.
const SANITIZER_DEFAULTS: &str = "\
const char *__asan_default_options(void);
const char *__asan_default_options(void) { return \"detect_leaks=0:allocator_may_return_null=1\"; }
";

/// Whether a file is for the C compiler rather than for this one.
pub(crate) fn is_foreign(path: &Path) -> bool {
    let is_known = |found: &OsStr| ["c", "o", "a"].iter().any(|known| found == *known);
    path.extension().is_some_and(is_known) || is_shared_library(path)
}

/// `liba.so`, `liba.so.1.2` or `liba.dylib`.
fn is_shared_library(path: &Path) -> bool {
    match path.extension().map(OsStr::as_encoded_bytes) {
        Some(b"so" | b"dylib") => true,
        Some(version @ [_, ..]) if version.iter().all(u8::is_ascii_digit) => {
            is_shared_library(&path.with_extension(""))
        }
        _ => false,
    }
}

/// Chooses the C compiler, and gives the target that the program must then be made for. Whatever
/// the user has not said of that follows the compiler; `assumed` has what they have said.
pub(crate) fn settle(settings: &mut Settings, assumed: Target) -> Result<Target, Diagnostic> {
    let (choice, own) = Choice::make(settings, Scratch::new()?.path())?;
    let own = Target { is_freestanding: assumed.is_freestanding, ..own.unwrap_or(assumed) };
    let name = choice.name().to_string();
    settings.choice = Some(choice);
    let Some(triple) = &settings.triple else {
        return Ok(Target { word_size: settings.word_size.unwrap_or(own.word_size), ..own });
    };
    // A compiler for bare machines may be borrowed from any system.
    let system = own.system.filter(|_| assumed.system.is_some());
    if (Target { system, ..own }) == assumed {
        return Ok(assumed);
    }
    let problem =
        format!("the C compiler `{name}` compiles for {own}, but `{triple}` is {assumed}");
    Err(error(problem).help("name another in the environment variable CC, or unset that"))
}

pub(crate) fn link(
    compiled: &Compiled,
    runtime: Runtime,
    target: Target,
    settings: &Settings,
) -> Result<Executable, Diagnostic> {
    let scratch = Scratch::new()?;
    let mut command = compiler(settings, scratch.path())?;
    command.args(target.is_freestanding.then_some("-ffreestanding"));
    command.arg(scratch.write("program.c", &compiled.c)?);
    if settings.is_shared {
        let is_tcc = settings.choice.as_ref().is_some_and(|choice| choice.is_tcc);
        command.args(super::shared::options(&compiled.exports, target, is_tcc, &scratch)?);
    }
    if matches!(runtime, Runtime::Linked) {
        scratch.write("psrt.h", RUNTIME_HEADER)?;
        command.arg("-I").arg(scratch.path()).arg(scratch.write("psrt.c", RUNTIME_SOURCE)?);
    }
    if settings.purpose == Purpose::Sanitize {
        command.arg(scratch.write("sanitizer-defaults.c", SANITIZER_DEFAULTS)?);
    }
    command.args(settings.foreign.iter().map(|path| operand(path)));
    command.args(settings.library_folders.iter().map(|folder| joined("-L", operand(folder))));
    let shared = settings.foreign.iter().filter(|path| is_shared_library(path));
    let beside_shared = shared.filter_map(|path| Some(absolute(path).ok()?.parent()?.to_owned()));
    // The linkers for other systems have no such option.
    if target.is("unix") {
        for folder in beside_shared.chain(settings.load_folders.iter().flat_map(absolute)) {
            load_from(&folder, &mut command);
        }
    }
    if !settings.is_shared {
        command.args(stack_option(target));
    }
    let flags = env::var_os("LDFLAGS").unwrap_or_default();
    command.args(flags.to_string_lossy().split_ascii_whitespace());
    command.args(settings.libraries.iter().map(|library| joined("-l", library)));
    let executable = Executable::new(scratch, settings.purpose, target);
    command.args((!target.is_freestanding).then_some("-lm"));
    command.arg("-o").arg(executable.path());

    // The program's own input and output are not the C compiler's to use.
    command.stdin(Stdio::null()).stdout(io::stderr());
    let name = command.get_program().display().to_string();
    match scratch::supervise(&mut command) {
        Ok(finished) if finished.status.success() => Ok(executable),
        Ok(finished) => Err(error(format!("the C compiler `{name}` failed ({})", finished.status))
            .help("`prescheme compile` writes out the C that it was given")),
        Err(cause) => Err(cannot_run(&command, &cause, "`prescheme run --interpret` needs none")),
    }
}

/// Where the linker settles the size of the stack, asks for the 8 MiB that Linux gives.
fn stack_option(target: Target) -> Option<&'static str> {
    if target.is("wasi") {
        // Below the data, an overflow traps. Above them, it would overwrite them.
        return Some("-Wl,-z,stack-size=8388608,--stack-first");
    }
    target.is("windows").then_some("-Wl,--stack,8388608")
}

/// The loader looks neither in the working directory nor where the linker found a library.
fn load_from(folder: &Path, command: &mut Command) {
    // `-Wl` splits at commas, but it is all that tcc takes.
    if folder.as_os_str().as_encoded_bytes().contains(&b',') {
        command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
    } else {
        command.arg(joined("-Wl,-rpath,", folder));
    }
}
