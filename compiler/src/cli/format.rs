//! `prescheme fmt`.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::arguments::Fmt;
use super::output::{self, Output};
use super::report::Reporter;
use super::{Failure, Outcome, error};
use crate::format;
use crate::pipeline::{Options, Session};
use crate::source::{LARGEST_FILE, describe_io_error, is_source_name};

/// A file that fails does not stop the others.
pub(super) fn format(command: &Fmt, reporter: Reporter) -> Outcome {
    let mut status = ExitCode::SUCCESS;
    let mut pending: Vec<PathBuf> = command.paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        let outcome = if path != Path::new("-") && path.is_dir() {
            let inside = entries(&path).map_err(|cause| unreadable(&path, &cause));
            inside.map(|inside| pending.extend(inside.into_iter().rev()))
        } else {
            format_file(&path, command, reporter)
        };
        if let Err(failure) = outcome {
            reporter.failure(&failure);
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

/// The source files and folders in a folder, in order of name, without hidden ones and links.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = entry.file_type()?;
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && (kind.is_dir() || kind.is_file() && is_source_name(&entry.path())) {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

fn format_file(path: &Path, command: &Fmt, reporter: Reporter) -> Outcome<()> {
    let mut session = Session::new(&Options::default());
    let is_filter = path == Path::new("-");
    let outside = session.sources.outside();
    let (name, stream) = match is_filter {
        true => (Path::new("<stdin>"), Ok(outside.standard_input())),
        false => (path, outside.open(path)),
    };
    let mut bytes = Vec::new();
    let file = stream
        .and_then(|stream| stream.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .and_then(|_| session.sources.add_stream(name, &bytes[..]))
        .map_err(|cause| unreadable(name, &cause))?;
    let changes = format::changes(&mut session.sources, file);
    let changes = changes.map_err(|fault| session.diagnostics.error(fault));
    let changes = reporter.conclude(&mut session, changes)?;

    let formatted = format::rewrite(&bytes, &changes);
    match changes.first().filter(|_| formatted != bytes) {
        Some(first) if command.check => {
            output::print(format!("{}:{}: not formatted\n", name.display(), first.line + 1))?;
            Err(Failure::Silent)
        }
        _ if is_filter && !command.check => output::print(formatted),
        Some(_) => output::write(&[Output::new_contents(path, &formatted)?], &[]),
        None => Ok(()),
    }
}

fn unreadable(path: &Path, cause: &io::Error) -> Failure {
    error(format!("cannot read {}: {}", path.display(), describe_io_error(cause))).into()
}
