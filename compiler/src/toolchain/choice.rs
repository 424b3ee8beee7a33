//! Chooses the C compiler for a target, and the options that make it compile for that one.
//!
//! The `cc` crate reads `CC`, `CPPFLAGS` and `CFLAGS`, and their forms for a triple. Its own flags
//! suit a library that Rust will link, so they are turned off unless a triple needs them.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use super::probe::probe;
use super::{Purpose, Settings, error};
use crate::ast::WordSize;
use crate::diagnostic::Diagnostic;
use crate::target::{HOST, Target};

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    program: OsString,
    arguments: Vec<OsString>,
    pub(super) is_tcc: bool,
}

impl Choice {
    pub(super) fn command(&self, scratch: &Path) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).env("TMPDIR", scratch);
        command
    }

    /// The compiler for `settings`, and what it says that it compiles for.
    pub(super) fn make(
        settings: &Settings,
        scratch: &Path,
    ) -> Result<(Choice, Option<Target>), Diagnostic> {
        let plain = Choice::with_flags(settings, &[], scratch)?;
        let Some(own) = probe(plain.command(scratch), scratch) else { return Ok((plain, None)) };
        let mut flags = Vec::new();
        if own.word_size == WordSize::Bits64 && settings.word_size == Some(WordSize::Bits32) {
            flags.push("-m32");
        }
        if own.is("i386") || own.is("x86-64") && !flags.is_empty() {
            // The x87 unit would keep extra precision.
            flags.extend(["-msse2", "-mfpmath=sse"]);
        }
        if own.is("wasi") && settings.triple.is_some() && !plain.finds("crt1.o", scratch) {
            // What `wasm32-wasip1` was called until clang 19.
            flags.push("--target=wasm32-wasi");
        }
        if flags.is_empty() {
            return Ok((plain, Some(own)));
        }
        let adjusted = Choice::with_flags(settings, &flags, scratch)?;
        Ok(match probe(adjusted.command(scratch), scratch) {
            Some(target) => (adjusted, Some(target)),
            None => (plain, Some(own)),
        })
    }

    /// Whether the linker will find a file of the C library.
    fn finds(&self, name: &str, scratch: &Path) -> bool {
        let said = self.command(scratch).arg(format!("-print-file-name={name}")).output();
        said.is_ok_and(|said| said.stdout.trim_ascii() != name.as_bytes())
    }

    fn with_flags(settings: &Settings, flags: &[&str], scratch: &Path) -> Result<Self, Diagnostic> {
        let triple = settings.triple.as_deref();
        let mut build = cc::Build::new();
        build.target(triple.unwrap_or(HOST)).host(HOST).opt_level(0).debug(false).out_dir(scratch);
        build.cargo_metadata(false).cargo_warnings(false).emit_rerun_if_env_changed(false);
        build.no_default_flags(triple.is_none()).inherit_rustflags(false);
        build.warnings(true).extra_warnings(false);
        // A fused multiply-add rounds once where the interpreter and the folder round twice.
        build.flag("-ffp-contract=off").flags(settings.purpose.flags()).flags(flags);
        let found = |build: &cc::Build| {
            build.try_get_compiler().map_err(|why| error(format!("no C compiler was found: {why}")))
        };
        let mut tool = found(&build)?;
        // The crate guesses at a gcc for the triple, but clang compiles for them all.
        let is_guess = triple.is_some() && !is_named_by_user(tool.path());
        if is_guess && !is_installed(tool.path()) && is_installed(Path::new("clang")) {
            tool = found(build.compiler("clang"))?;
        }

        let command = tool.to_command();
        let mut arguments: Vec<OsString> = command.get_args().map(Into::into).collect();
        // The crate insists on either `-Wall` or `-w`, and the user asked for neither.
        if let Some(index) = arguments.iter().position(|argument| argument == "-Wall") {
            arguments.remove(index);
        }
        for argument in &mut arguments {
            if let Some(triple) = argument.to_str().and_then(|one| one.strip_prefix("--target=")) {
                *argument = format!("--target={}", as_the_linker_is_named(triple)).into();
            }
        }
        let is_tcc = tool.path().to_string_lossy().ends_with("tcc");
        if is_tcc && settings.purpose == Purpose::Sanitize {
            // It would take the option and ignore it.
            return Err(error("`--sanitize` needs gcc or clang, but CC names tcc".into()));
        }
        Ok(Choice { program: command.get_program().into(), arguments, is_tcc })
    }

    pub(super) fn name(&self) -> impl std::fmt::Display {
        self.program.display()
    }
}

/// clang looks for the linker under the very triple that it is given, and Debian's have no vendor.
fn as_the_linker_is_named(triple: &str) -> String {
    let short = triple.replace("-unknown-", "-");
    let has_linker = |triple: &str| is_installed(Path::new(&format!("{triple}-ld")));
    if !has_linker(triple) && has_linker(&short) { short } else { triple.to_owned() }
}

fn is_named_by_user(program: &Path) -> bool {
    let program = program.to_string_lossy();
    env::vars_os().any(|(name, value)| {
        let name = name.to_string_lossy();
        (name == "CC" || name == "TARGET_CC" || name.starts_with("CC_"))
            && value.to_string_lossy().split_whitespace().any(|word| word == program)
    })
}

fn is_installed(program: &Path) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).any(|folder| folder.join(program).is_file())
}
