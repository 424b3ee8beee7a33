//! Finds the programs in a folder of tests, and reads what is expected of each.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::cli::error;
use crate::diagnostic::Diagnostic;
use crate::source::describe_io_error;

pub(super) struct Case {
    /// The path of the case with no extension.
    pub(super) name: PathBuf,
    pub(super) source: PathBuf,
}

/// What a first line such as `; error 6|9: word` asks for.
pub(super) struct Refusal {
    pub(super) lines: Vec<usize>,
    pub(super) word: String,
}

impl Case {
    pub(super) fn file(&self, extension: &str) -> PathBuf {
        self.name.with_added_extension(extension)
    }

    /// The contents of `NAME.extension`, if it exists.
    pub(super) fn read(&self, extension: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        let path = self.file(extension);
        match fs::read(&path) {
            Ok(contents) => Ok(Some(contents)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(unreadable(&path, &cause)),
        }
    }

    pub(super) fn refusal(&self) -> Option<Refusal> {
        let source = fs::read(&self.source).ok()?;
        let source = String::from_utf8_lossy(&source);
        let (lines, word) = source.lines().next()?.strip_prefix("; error ")?.split_once(':')?;
        let lines = lines.split('|').map(|line| line.parse().ok()).collect::<Option<_>>()?;
        Some(Refusal { lines, word: word.trim().to_owned() })
    }
}

/// The cases in a folder and in those under it, in order of name.
pub(super) fn find(folder: &Path) -> Result<Vec<Case>, Diagnostic> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|cause| unreadable(folder, &cause))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut cases = Vec::new();
    for path in entries.iter().map(fs::DirEntry::path) {
        let configuration = path.join("packages.scm");
        if configuration.is_file() {
            cases.push(Case { name: path, source: configuration });
        } else if path.is_dir() && !path.is_symlink() {
            cases.extend(find(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "scm") {
            cases.push(Case { name: path.with_extension(""), source: path });
        }
    }
    Ok(cases)
}

pub(super) fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    error(format!("cannot read {}: {}", path.display(), describe_io_error(cause)))
}
