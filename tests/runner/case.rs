//! A test case on disk: a program, and the files beside it that say what it must do.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Finish, list, repository};

#[derive(Clone)]
pub struct Case {
    /// The path with no extension.
    stem: PathBuf,
    pub source: PathBuf,
    text: String,
}

/// A first line such as `; error 6|9: word`.
pub struct Message {
    pub severity: &'static str,
    pub lines: Vec<usize>,
    pub word: String,
}

impl Case {
    /// The cases in a folder and in those under it.
    pub fn find(folder: &Path) -> Vec<Case> {
        let case = |stem, source: PathBuf| {
            let text = String::from_utf8_lossy(&fs::read(&source).unwrap()).into_owned();
            vec![Case { stem, source, text }]
        };
        let cases = list(folder).into_iter().map(|path| match path.join("packages.scm") {
            configuration if configuration.exists() => case(path, configuration),
            _ if path.is_dir() => Case::find(&path),
            _ if path.extension().is_some_and(|e| e == "scm") => {
                case(path.with_extension(""), path)
            }
            _ => Vec::new(),
        });
        cases.flatten().collect()
    }

    pub fn name(&self) -> String {
        let name = self.stem.strip_prefix(repository("tests/cases"));
        name.or(self.stem.strip_prefix(repository(""))).unwrap().display().to_string()
    }

    /// `NAME.extension`, if it exists.
    pub fn file(&self, extension: &str) -> Option<PathBuf> {
        Some(self.stem.with_added_extension(extension)).filter(|path| path.exists())
    }

    /// The C to link in: `NAME.c`, and any in the case's own folder.
    pub fn foreign(&self) -> Vec<PathBuf> {
        let mut files = if self.stem.is_dir() { list(&self.stem) } else { Vec::new() };
        files.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
        files.into_iter().chain(self.file("c")).collect()
    }

    fn read(&self, extension: &str) -> Option<String> {
        self.file(extension).map(|path| fs::read_to_string(path).unwrap())
    }

    /// Whether the source has a line such as `; compiled only: it calls C`.
    pub fn is_marked(&self, mark: &str) -> bool {
        self.text.lines().any(|line| line.starts_with(&format!("; {mark}:")))
    }

    pub fn message(&self) -> Option<Message> {
        let (heading, word) = self.text.lines().next()?.strip_prefix("; ")?.split_once(": ")?;
        let (severity, lines) = heading.split_once(' ')?;
        Some(Message {
            severity: ["error", "warning"].into_iter().find(|known| *known == severity)?,
            lines: lines.split('|').map(|line| line.parse().ok()).collect::<Option<_>>()?,
            word: word.trim().to_owned(),
        })
    }

    /// Gives `program` the case's arguments and input, and checks its output and status.
    pub fn judge(&self, program: &mut Command) {
        program.args(self.read("args").unwrap_or_default().split_ascii_whitespace());
        if let Some(input) = self.file("in") {
            program.stdin(File::open(input).unwrap());
        }
        let expected = fs::read(self.file("out").expect("the case has no .out file")).unwrap();
        let status = self.read("status").map_or(0, |status| status.trim().parse().unwrap());
        program.finish().prints(expected).exits(status);
    }
}
