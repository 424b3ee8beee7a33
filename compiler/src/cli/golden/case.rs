//! Finds the programs in a folder of tests, and reads what is expected of each.
//!
//! The compiler's own test runner includes this file, so it uses only the standard library.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Case {
    /// The path of the case with no extension.
    pub name: PathBuf,
    pub source: PathBuf,
}

/// What a first line such as `; error 6|9: word` asks for.
pub struct Message {
    pub severity: &'static str,
    pub lines: Vec<usize>,
    pub word: String,
}

#[derive(Debug)]
pub struct Unreadable(pub PathBuf, pub io::Error);

impl Case {
    pub fn file(&self, extension: &str) -> PathBuf {
        self.name.with_added_extension(extension)
    }

    /// The contents of `NAME.extension`, if it exists.
    pub fn read(&self, extension: &str) -> Result<Option<Vec<u8>>, Unreadable> {
        let path = self.file(extension);
        match fs::read(&path) {
            Ok(contents) => Ok(Some(contents)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Unreadable(path, cause)),
        }
    }

    pub fn arguments(&self) -> Result<Vec<String>, Unreadable> {
        let text = self.read("args")?.unwrap_or_default();
        Ok(String::from_utf8_lossy(&text).split_ascii_whitespace().map(String::from).collect())
    }

    /// The exit status, as it is written.
    pub fn status(&self) -> Result<String, Unreadable> {
        let text = self.read("status")?.unwrap_or_else(|| b"0".into());
        Ok(String::from_utf8_lossy(text.trim_ascii()).into_owned())
    }
}

impl Message {
    /// What the first line of a program's text asks for, if anything.
    pub fn expected_by(text: &str) -> Option<Message> {
        let (heading, word) = text.lines().next()?.strip_prefix("; ")?.split_once(':')?;
        let (severity, lines) = heading.split_once(' ')?;
        Some(Message {
            severity: ["error", "warning"].into_iter().find(|known| *known == severity)?,
            lines: lines.split('|').map(|line| line.parse().ok()).collect::<Option<_>>()?,
            word: word.trim().to_owned(),
        })
    }
}

/// The cases in a folder and in those under it, in order of name.
pub fn find(folder: &Path) -> Result<Vec<Case>, Unreadable> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|cause| Unreadable(folder.to_owned(), cause))?;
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
