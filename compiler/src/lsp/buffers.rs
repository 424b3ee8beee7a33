//! The outside world as a program sees it in the editor.
//!
//! Open documents stand in for their files. Only ordinary files can be read, since a device or a
//! pipe might never end, or be the protocol's own stream. Whatever is written goes nowhere.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use lsp_types::Uri;

use super::documents::Document;
use super::paths;
use crate::outside::{Outside, System};
use crate::source::is_source_name;

#[derive(Clone)]
pub(super) struct Buffers {
    documents: BTreeMap<PathBuf, Document>,
    /// Texts that are only being tried out.
    trials: BTreeMap<PathBuf, String>,
    /// The documents that have been read, and so can change the result.
    consulted: RefCell<BTreeSet<PathBuf>>,
}

impl Buffers {
    pub(super) fn new(documents: &[Document]) -> Buffers {
        let by_path = |document: &Document| (paths::from_uri(&document.uri), document.clone());
        Buffers {
            documents: documents.iter().map(by_path).collect(),
            trials: BTreeMap::new(),
            consulted: RefCell::default(),
        }
    }

    /// As the world would be if these files had these texts.
    pub(super) fn trying(&self, trials: BTreeMap<PathBuf, String>) -> Buffers {
        Buffers { trials, ..self.clone() }
    }

    pub(super) fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.get(path)
    }

    /// Spelt as the editor spells it, if the file is open.
    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        self.document(path).map(|open| open.uri.clone()).or_else(|| paths::to_uri(path))
    }

    pub(super) fn has_carriage_returns(&self, path: &Path) -> bool {
        match self.document(path) {
            Some(open) => open.text.contains('\r'),
            None => fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r')),
        }
    }

    pub(super) fn consulted(&self) -> Vec<Uri> {
        self.consulted.borrow().iter().filter_map(|path| self.uri(path)).collect()
    }

    /// Saved or not, in order of name.
    pub(super) fn source_files(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let saved = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let open = self.documents.keys().filter(|path| path.parent() == Some(folder)).cloned();
        saved.chain(open).filter(|path| is_source_name(path)).collect()
    }

    fn text(&self, path: &Path) -> Option<&str> {
        let path = paths::canonical(path);
        let text = self.trials.get(&path).or_else(|| Some(&self.documents.get(&path)?.text))?;
        self.consulted.borrow_mut().insert(path);
        Some(text)
    }
}

impl Outside for Buffers {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        match self.text(path) {
            // The mark says that it is UTF-8, and keeps any mark of its own from being dropped.
            Some(text) => Ok(Box::new(Cursor::new(format!("\u{feff}{text}")))),
            None if fs::metadata(path)?.is_file() => System.open(path),
            None => Err(io::Error::other("in the editor, only ordinary files can be read")),
        }
    }

    fn create(&self, _: &Path) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(io::sink()))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.text(path).is_some() || path.is_file()
    }

    /// A header may include a device that never ends, so the compiler gets little memory and time.
    fn run(&self, command: &mut Command) -> io::Result<Output> {
        const LIMITED: &str = r#"ulimit -v 2097152 2>/dev/null; ulimit -t 10; exec "$@""#;
        let mut shell = Command::new("sh");
        shell.args(["-c", LIMITED, "sh"]).arg(command.get_program()).args(command.get_args());
        shell.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        if let Some(folder) = command.get_current_dir() {
            shell.current_dir(folder);
        }
        System.run(&mut shell)
    }

    fn standard_input(&self) -> Box<dyn Read> {
        Box::new(io::empty())
    }

    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(io::sink())
    }

    fn standard_error(&self) -> Box<dyn Write> {
        Box::new(io::sink())
    }

    fn output_is_terminal(&self) -> bool {
        false
    }
}
