//! Has the C compiler preprocess headers, with the options that it will compile the program with.
//!
//! What is to be read goes into a file. None of it is ever part of a command.

use std::cell::RefCell;
use std::fs;
use std::process::Output;

use super::{Choice, Settings, cannot_run, compiler, error};
use crate::diagnostic::Diagnostic;
use crate::headers::{Preprocessed, Preprocessor};
use crate::source::{Sources, describe_io_error};

/// More of the C compiler's complaint than this would bury the message.
const MOST_LINES: usize = 6;

pub(crate) struct Preprocessing {
    settings: Settings,
    /// Choosing the compiler runs it, so that is done once.
    choice: RefCell<Option<Choice>>,
}

impl Preprocessing {
    pub(crate) fn new(settings: &Settings) -> Self {
        Preprocessing { settings: settings.clone(), choice: RefCell::new(settings.choice.clone()) }
    }
}

impl Preprocessor for Preprocessing {
    fn preprocess(&self, text: &str, sources: &Sources) -> Result<Preprocessed, Diagnostic> {
        let unwritable = |cause| {
            error(format!("cannot write a temporary file: {}", describe_io_error(&cause)))
                .help("name another place in the environment variable TMPDIR")
        };
        // Not a `Scratch`, which would take over the signals of a program that uses the library.
        let folder = tempfile::Builder::new().prefix("prescheme-").tempdir().map_err(unwritable)?;
        let input = folder.path().join("headers.c");
        fs::write(&input, text).map_err(unwritable)?;

        if self.choice.borrow().is_none() {
            self.choice.replace(Some(Choice::make(&self.settings, folder.path())?.0));
        }
        let choice = self.choice.borrow().clone();
        let settings =
            Settings { source_folders: sources.folders(), choice, ..self.settings.clone() };
        let mut command = compiler(&settings, folder.path())?;
        // An option such as `-MD` puts its file beside the output.
        let output = folder.path().join("headers.i");
        command.args(["-E", "-dD", "-w"]).arg(&input).arg("-o").arg(&output);
        let finished = sources.outside().run(&mut command);
        let finished =
            finished.map_err(|cause| cannot_run(&command, &cause, "`c-import` needs one"))?;
        if !finished.status.success() {
            return Err(complaint(&finished, &input.to_string_lossy()));
        }
        let text = fs::read(output).map_err(|_| error("the C compiler wrote nothing".into()))?;
        let last_choice = command.get_args().filter(|flag| {
            ["-fshort-enums", "-fno-short-enums"].iter().any(|choice| flag == choice)
        });
        Ok(Preprocessed {
            has_short_enums: last_choice.last().is_some_and(|flag| flag == "-fshort-enums"),
            text: String::from_utf8_lossy(&text).into_owned(),
        })
    }
}

/// What the C compiler said, without the name of a file that the user never saw.
fn complaint(finished: &Output, input: &str) -> Diagnostic {
    let said = String::from_utf8_lossy(&finished.stderr);
    let mut lines = Vec::new();
    for line in said.lines().filter(|line| !line.starts_with(' ')) {
        match line.split_once(input) {
            Some(("", rest)) => lines.extend(rest.split_once(": ").map(|(_, words)| words)),
            Some(_) => {}
            None => lines.push(line),
        }
    }
    lines.truncate(MOST_LINES);
    let failure = error(format!("the C compiler failed ({})", finished.status));
    match lines.is_empty() {
        true => failure,
        false => failure.note(format!("it says: {}", lines.join("\n"))),
    }
}
