//! The commands that make a program: `build` and `run`.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use super::arguments::{Build, Program, Run};
use super::output::{self, Output};
use super::report::Reporter;
use super::{Failure, Outcome, error};
use crate::emit::{Lines, Runtime};
use crate::pipeline::{self, Options, Session};
use crate::profile::Profiling;
use crate::source::describe_io_error;
use crate::toolchain::{self, Executable, Purpose, Settings};

pub(super) struct Built {
    pub(super) executable: Executable,
    pub(super) name: PathBuf,
    /// Every file that went into it.
    inputs: Vec<PathBuf>,
    header: String,
}

pub(super) fn build(command: &Build, reporter: Reporter) -> Outcome {
    let settings = Settings { is_shared: command.shared, ..command.c.settings() };
    let profiling = command.profile.profiling();
    let built = make_with(&command.inputs, &command.program, settings, profiling, reporter)?;
    let contents = fs::read(built.executable.path()).map_err(|cause| {
        error(format!("the C compiler left no executable: {}", describe_io_error(&cause)))
    })?;
    let library = built.executable.target.library_name(built.name.display());
    // `build tool/packages.scm` cannot write `tool`, which is the folder.
    let mut name = built.name.into_os_string();
    name.push(built.executable.target.executable_ending());
    let name = PathBuf::from(name);
    let default = match name {
        _ if command.shared => library.into(),
        _ if name.is_dir() => name.join(&name),
        _ => name,
    };
    let path = command.output.as_ref().unwrap_or(&default);
    let mut outputs = vec![Output::executable(path, &contents)];
    outputs.extend(command.emit_header.iter().map(|path| Output::file(path, &built.header)));
    output::write(&outputs, &built.inputs)?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn run(command: &Run, reporter: Reporter) -> Outcome {
    let mut settings = command.c.settings();
    settings.load_folders.clone_from(&settings.library_folders);
    let built = make(&command.inputs, &command.program, settings, reporter)?;
    Ok(built.executable.hand_over(&built.name, &command.arguments)?)
}

pub(super) fn make(
    inputs: &[PathBuf],
    program: &Program,
    settings: Settings,
    reporter: Reporter,
) -> Outcome<Built> {
    make_with(inputs, program, settings, Profiling::Off, reporter)
}

fn make_with(
    inputs: &[PathBuf],
    program: &Program,
    settings: Settings,
    profiling: Profiling,
    reporter: Reporter,
) -> Outcome<Built> {
    let (foreign, scheme): (Vec<_>, Vec<_>) =
        inputs.iter().cloned().partition(|input| toolchain::is_foreign(input));
    let Some(name) = scheme.first().map(|first| output::program_name(first)) else {
        return Err(Failure::Usage(error("none of the inputs is Pre-Scheme source")));
    };
    let plain = program.options(&scheme);
    let Settings { include_folders, defines, triple, word_size, .. } = plain.toolchain.clone();
    let mut settings = Settings { include_folders, defines, triple, word_size, ..settings };
    let options = Options {
        target: toolchain::settle(&mut settings, plain.target)?,
        // Compiling only the parts in use is quicker, but other C may want the rest.
        runtime: match foreign.is_empty() || plain.target.is_freestanding {
            true => Runtime::Standalone,
            false => Runtime::Linked,
        },
        lines: if settings.purpose == Purpose::Release { Lines::Omitted } else { Lines::Marked },
        toolchain: settings.clone(),
        profiling,
        ..plain
    };
    let mut session = Session::new(&options);
    let result = pipeline::check_against_c(&mut session, &options)
        .and_then(|checked| pipeline::generate(&mut session, checked, &options, &[]));
    let compiled = reporter.conclude(&mut session, result)?;
    if settings.is_shared && compiled.exports.is_empty() {
        let problem = error(format!("{} exports nothing", scheme[0].display()));
        return Err(problem.help("a program with `main` needs `--export` to name the rest").into());
    }
    if !compiled.has_main && foreign.is_empty() && !settings.is_shared {
        let problem = error(format!("{} has no `main` procedure", scheme[0].display()));
        let advice = "define `(main)` and export it, add a C file that has one, \
                      or use `--shared` or `prescheme compile` to make a library";
        return Err(problem.help(advice).into());
    }

    let inputs = [session.sources.paths_on_disk(), &foreign].concat();
    let settings = Settings { source_folders: session.sources.folders(), foreign, ..settings };
    let executable = toolchain::link(&compiled, options.runtime, options.target, &settings)?;
    Ok(Built { executable, name, inputs, header: compiled.header })
}
