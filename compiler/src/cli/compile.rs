//! The commands that need no C compiler: `compile`, `check`, `script` and `runtime`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::arguments::{Check, Compile, MessageFormat, Script};
use super::output::{self, Output};
use super::report::Reporter;
use super::{Failure, Outcome, depfile, error};
use crate::emit::{Lines, RUNTIME_HEADER, RUNTIME_SOURCE, Runtime};
use crate::freeze::Unused;
use crate::pipeline::{self, Options, Session};
use crate::source::{Span, describe_io_error};
use crate::{read, script, toolchain};

pub(super) fn compile(command: &Compile, reporter: Reporter) -> Outcome {
    refuse_foreign(&command.inputs)?;
    let options = Options {
        runtime: if command.standalone { Runtime::Standalone } else { Runtime::Linked },
        lines: if command.debug { Lines::Marked } else { Lines::Omitted },
        profiling: command.profile.profiling(),
        ..command.program.options(&command.inputs)
    };
    let mut session = Session::new(&options);
    let dumped = match (command.dump, &command.dump_pass) {
        (Some(stage), _) => Some(pipeline::dump(&mut session, &options, stage.into())),
        (None, Some(pass)) => Some(pipeline::dump_pass(&mut session, &options, pass)),
        (None, None) => None,
    };
    if let Some(result) = dumped {
        let text = reporter.conclude(&mut session, result)?;
        let path = command.output.as_deref().unwrap_or(Path::new("-"));
        output::write(&[Output::file(path, &text)], session.sources.paths_on_disk())?;
        return Ok(ExitCode::SUCCESS);
    }

    let result = pipeline::compile(&mut session, &options);
    let compiled = reporter.conclude(&mut session, result)?;
    let path = match &command.output {
        Some(path) => path.clone(),
        None => default_c_file(&command.inputs[0], &compiled.c)?,
    };
    if command.depfile.is_some() && output::is_standard_output(&path) {
        let problem =
            error("`--depfile` needs the name of the C file, so it cannot go with `-o -`");
        return Err(Failure::Usage(problem));
    }
    let sources = session.sources.paths_on_disk();
    let rule = depfile::rule(&path, sources);
    let mut outputs = vec![Output::file(&path, &compiled.c)];
    outputs.extend(command.emit_header.iter().map(|path| Output::file(path, &compiled.header)));
    outputs.extend(command.depfile.iter().map(|path| Output::file(path, &rule)));
    output::write(&outputs, sources)?;
    Ok(ExitCode::SUCCESS)
}

/// `NAME.c` is also the natural name for the C that `NAME.scm` calls, which must not be lost.
fn default_c_file(input: &Path, generated: &str) -> Outcome<PathBuf> {
    let path = output::program_name(input).with_added_extension("c");
    let banner = generated.split_inclusive("prescheme").next().unwrap_or_default();
    if fs::read(&path).is_ok_and(|old| !old.is_empty() && !old.starts_with(banner.as_bytes())) {
        let problem = error(format!("{} exists and was not written by prescheme", path.display()));
        return Err(Failure::Usage(problem.help("name the output with `-o`")));
    }
    Ok(path)
}

pub(super) fn check(command: &Check, reporter: Reporter) -> Outcome {
    refuse_foreign(&command.inputs)?;
    let options = Options { unused: Unused::Warned, ..command.program.options(&command.inputs) };
    let mut session = Session::new(&options);
    let result = pipeline::check_against_c(&mut session, &options);
    let checked = reporter.conclude(&mut session, result)?;
    if command.types {
        let types = checked.types(&mut session);
        output::print(match command.message_format {
            MessageFormat::Human => types,
            MessageFormat::Json => {
                format!("{}\n", serde_json::json!({ "types": types.lines().collect::<Vec<_>>() }))
            }
        })?;
    }
    Ok(ExitCode::SUCCESS)
}

pub(super) fn script(command: &Script, reporter: Reporter) -> Outcome {
    let options =
        Options { profiling: command.profile.profiling(), ..command.program.options(&[]) };
    let mut session = Session::new(&options);
    let file = if command.file == Path::new("-") {
        let input = session.sources.outside().standard_input();
        session.sources.add_stream(Path::new("<stdin>"), input).map_err(|cause| {
            error(format!("cannot read standard input: {}", describe_io_error(&cause)))
        })?
    } else {
        read::load_file(&mut session.sources, &command.file, Span::NONE)?
    };
    // The files are written at the end, when all that they must not overwrite is known.
    let mut finished = Vec::new();
    let mut keep = |path: &Path, c: &str| finished.push((path.to_owned(), c.to_owned()));
    let result = script::run(&mut session, file, &options, &mut keep);
    let outcome = reporter.conclude(&mut session, result);
    for (path, c) in &finished {
        output::write(&[Output::file(path, c)], session.sources.paths_on_disk())?;
    }
    outcome.map(|()| ExitCode::SUCCESS)
}

pub(super) fn runtime(folder: &Path) -> Outcome {
    fs::create_dir_all(folder).map_err(|cause| {
        error(format!("cannot make the folder {}: {}", folder.display(), describe_io_error(&cause)))
    })?;
    let (header, source) = (folder.join("psrt.h"), folder.join("psrt.c"));
    let files = [Output::file(&header, RUNTIME_HEADER), Output::file(&source, RUNTIME_SOURCE)];
    output::write(&files, &[])?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn refuse_foreign(inputs: &[PathBuf]) -> Outcome<()> {
    let Some(input) = inputs.iter().find(|input| toolchain::is_foreign(input)) else {
        return Ok(());
    };
    let problem = error(format!("{} is not Pre-Scheme source", input.display()));
    Err(Failure::Usage(problem.help("C goes with `build`, or with `run` without `--interpret`")))
}
