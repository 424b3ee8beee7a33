//! A test case on disk: a program, and the files beside it that say what it must do.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Finish, list, repository};

#[path = "../../compiler/src/cli/golden/case.rs"]
mod layout;

pub use layout::Message;

#[derive(Clone)]
pub struct Case {
    files: layout::Case,
    pub source: PathBuf,
    text: String,
}

impl Case {
    /// The cases in a folder and in those under it, as `prescheme test` would find them.
    pub fn find(folder: &Path) -> Vec<Case> {
        let found = layout::find(folder);
        let found = found.unwrap_or_else(|layout::Unreadable(path, why)| panic!("{path:?}: {why}"));
        let case = |files: layout::Case| {
            let text = String::from_utf8_lossy(&fs::read(&files.source).unwrap()).into_owned();
            Case { source: files.source.clone(), files, text }
        };
        found.into_iter().map(case).collect()
    }

    pub fn name(&self) -> String {
        let name = self.files.name.strip_prefix(repository("tests/cases"));
        name.or(self.files.name.strip_prefix(repository(""))).unwrap().display().to_string()
    }

    /// `NAME.extension`, if it exists.
    pub fn file(&self, extension: &str) -> Option<PathBuf> {
        Some(self.files.file(extension)).filter(|path| path.exists())
    }

    /// The C to link in: `NAME.c`, and any in the case's own folder.
    pub fn foreign(&self) -> Vec<PathBuf> {
        let mut files = if self.files.name.is_dir() { list(&self.files.name) } else { Vec::new() };
        files.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
        files.into_iter().chain(self.file("c")).collect()
    }

    /// Whether the source has a line such as `; compiled only: it calls C`.
    pub fn is_marked(&self, mark: &str) -> bool {
        self.text.lines().any(|line| line.starts_with(&format!("; {mark}:")))
    }

    /// The names in lines such as `; not on wasi windows: it sends itself a signal`.
    pub fn excused_targets(&self) -> impl Iterator<Item = &str> {
        let marks = self.text.lines().filter_map(|line| line.strip_prefix("; not on "));
        marks.flat_map(|mark| mark.split_once(": ").expect("a mark has a reason").0.split(' '))
    }

    pub fn message(&self) -> Option<Message> {
        Message::expected_by(&self.text)
    }

    /// Gives `program` the case's arguments and input, and checks its output and status.
    pub fn judge(&self, program: &mut Command) {
        program.args(self.files.arguments().unwrap());
        if let Some(input) = self.file("in") {
            program.stdin(File::open(input).unwrap());
        }
        let expected = fs::read(self.file("out").expect("the case has no .out file")).unwrap();
        let status = self.files.status().unwrap().parse().unwrap();
        program.finish().prints(expected).exits(status);
    }
}
