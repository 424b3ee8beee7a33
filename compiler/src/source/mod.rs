//! Source files, places in them and symbols.
//!
//! This is where source files are loaded. It knows nothing about Scheme's syntax.

mod decode;
mod symbol;

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::outside::{Outside, System};
pub(crate) use decode::Encoding;
pub(crate) use symbol::{Symbol, symbol};

/// The folder under which the files of `prelude/` appear.
pub(crate) const PRELUDE: &str = "<prelude>";
pub(crate) const PRELUDE_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/prelude.rs"));
pub(crate) const LARGEST_FILE: u64 = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(u32);
entity_impl!(FileId, "file");

/// A stretch of source text. Only `Sources` knows which, so that a span fits in four bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub(crate) struct Span(u32);

impl Span {
    /// For what has no place in any file, such as a command-line option.
    pub(crate) const NONE: Span = Span(0);

    /// This span, or `fallback` if it has no place.
    pub(crate) fn or(self, fallback: Span) -> Span {
        if self == Span::NONE { fallback } else { self }
    }
}

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub(crate) fn is_prelude(&self) -> bool {
        self.path.starts_with(PRELUDE)
    }

    /// The line that holds a byte offset, counted from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// The bytes of a line, without its end.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let end = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts[line - 1] as usize..end
    }

    /// The character position of a byte offset within its line, counted from 1.
    pub(crate) fn column(&self, offset: usize) -> usize {
        self.text[self.line_range(self.line(offset)).start..offset].chars().count() + 1
    }
}

/// What a span stands for.
pub(crate) struct Location<'a> {
    pub(crate) id: FileId,
    pub(crate) file: &'a SourceFile,
    pub(crate) bytes: Range<usize>,
}

pub(crate) struct Sources {
    outside: Rc<dyn Outside>,
    files: PrimaryMap<FileId, SourceFile>,
    spans: Vec<(FileId, u32, u32)>,
    on_disk: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    bytes_on_disk: u64,
}

impl Default for Sources {
    fn default() -> Self {
        Sources::new(Rc::new(System))
    }
}

impl Sources {
    pub(crate) fn new(outside: Rc<dyn Outside>) -> Self {
        Sources {
            outside,
            files: PrimaryMap::new(),
            spans: Vec::new(),
            on_disk: Vec::new(),
            folders: Vec::new(),
            bytes_on_disk: 0,
        }
    }

    /// Where the files come from.
    pub(crate) fn outside(&self) -> &dyn Outside {
        &*self.outside
    }

    /// Reads a file from disk, or from the embedded prelude if the path is under `PRELUDE`.
    pub(crate) fn load(&mut self, path: &Path) -> io::Result<FileId> {
        if let Ok(inner) = path.strip_prefix(PRELUDE) {
            let (_, text) = PRELUDE_FILES
                .iter()
                .find(|(name, _)| Path::new(name) == inner)
                .ok_or(io::ErrorKind::NotFound)?;
            return Ok(self.add_text(path, (*text).to_owned()));
        }
        let file = self.add_stream(path, self.outside.open(path)?)?;
        if !self.on_disk.iter().any(|known| known == path) {
            self.on_disk.push(path.to_owned());
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let folder = folder.unwrap_or(Path::new(".")).to_owned();
            if !self.folders.contains(&folder) {
                self.folders.push(folder);
            }
            self.bytes_on_disk += self.files[file].text.len() as u64;
        }
        Ok(file)
    }

    /// Adds source that is not a file on disk; `path` is what messages call it.
    pub(crate) fn add_stream(&mut self, path: &Path, stream: impl Read) -> io::Result<FileId> {
        let mut bytes = Vec::new();
        stream.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        let text = decode::decode(&bytes)
            .ok_or_else(|| io::Error::other("it is a binary file, not source text"))?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(io::Error::other(format!("it is over {} MiB", LARGEST_FILE >> 20)));
        }
        Ok(self.add_text(path, text))
    }

    pub(crate) fn add_text(&mut self, path: &Path, text: String) -> FileId {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(SourceFile { path: path.to_owned(), text, line_starts })
    }

    pub(crate) fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file]
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = FileId> {
        self.files.keys()
    }

    /// Every file read from disk, in the order first read.
    pub(crate) fn paths_on_disk(&self) -> &[PathBuf] {
        &self.on_disk
    }

    /// The folders of the source files.
    pub(crate) fn folders(&self) -> Vec<PathBuf> {
        self.folders.clone()
    }

    /// Counts among the files read some that the C compiler has read for us.
    pub(crate) fn depend_on(&mut self, headers: Vec<PathBuf>) {
        for header in headers {
            if !self.on_disk.contains(&header) {
                self.on_disk.push(header);
            }
        }
    }

    pub(crate) fn bytes_on_disk(&self) -> u64 {
        self.bytes_on_disk
    }

    /// The text of a file, and a function that makes spans from byte ranges of it.
    pub(crate) fn scan(&mut self, file: FileId) -> (&str, impl FnMut(Range<usize>) -> Span) {
        let spans = &mut self.spans;
        (&self.files[file].text, move |bytes| {
            spans.push((file, bytes.start as u32, bytes.end as u32));
            Span(spans.len() as u32)
        })
    }

    /// Another span for the same place, which can be told from the first.
    pub(crate) fn twin(&mut self, span: Span) -> Option<Span> {
        let place = *self.spans.get(span.0.checked_sub(1)? as usize)?;
        self.spans.push(place);
        Some(Span(self.spans.len() as u32))
    }

    pub(crate) fn locate(&self, span: Span) -> Option<Location<'_>> {
        let &(id, start, end) = self.spans.get(span.0.checked_sub(1)? as usize)?;
        Some(Location { id, file: &self.files[id], bytes: start as usize..end as usize })
    }

    pub(crate) fn is_prelude(&self, span: Span) -> bool {
        self.locate(span).is_some_and(|location| location.file.is_prelude())
    }

    /// Resolves a path written at `span` against the folder of the file that holds it.
    pub(crate) fn beside(&self, span: Span, path: &Path) -> PathBuf {
        let folder = self.locate(span).and_then(|location| location.file.path.parent());
        folder.map_or_else(|| path.to_owned(), |folder| folder.join(path))
    }
}

/// Whether a search of a folder should take this for Scheme source.
pub(crate) fn is_source_name(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "scm" || ending == "sld")
}

/// The reason for an I/O failure, without the system's error number.
pub(crate) fn describe_io_error(error: &io::Error) -> String {
    let text = error.to_string();
    let text = text.split(" (os error").next().unwrap_or_default();
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
