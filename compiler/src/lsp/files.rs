//! Places in files. The compiler may load one file twice, by two paths; here it is one file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::paths::canonical;
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Site {
    pub(super) file: FileId,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Site {
    pub(super) fn new(file: FileId, bytes: Range<usize>) -> Site {
        Site { file, start: bytes.start, end: bytes.end }
    }

    pub(super) fn bytes(self) -> Range<usize> {
        self.start..self.end
    }

    pub(super) fn contains(self, other: Site) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

pub(super) struct Files {
    by_path: FxHashMap<PathBuf, FileId>,
    /// For each load of a file, its first load and its one path.
    loads: FxHashMap<FileId, (FileId, PathBuf)>,
}

impl Files {
    pub(super) fn new(sources: &Sources) -> Files {
        let (mut by_path, mut loads) = (FxHashMap::default(), FxHashMap::default());
        for file in sources.files() {
            let path = canonical(&sources.file(file).path);
            loads.insert(file, (*by_path.entry(path.clone()).or_insert(file), path));
        }
        Files { by_path, loads }
    }

    pub(super) fn find(&self, path: &Path) -> Option<FileId> {
        self.by_path.get(path).copied()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = FileId> {
        self.by_path.values().copied()
    }

    pub(super) fn first_load(&self, file: FileId) -> Option<FileId> {
        self.loads.get(&file).map(|(first, _)| *first)
    }

    pub(super) fn path(&self, file: FileId) -> &Path {
        &self.loads[&file].1
    }

    pub(super) fn site(&self, span: Span, sources: &Sources) -> Option<Site> {
        let place = sources.locate(span)?;
        Some(Site::new(self.first_load(place.id)?, place.bytes))
    }
}
