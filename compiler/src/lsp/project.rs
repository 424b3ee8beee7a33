//! Finds the program that a file belongs to.
//!
//! It looks in the file's folder, and then in those above it, for a file that names it in a `files`
//! clause or an `include`, and then for one that names that, and so on. Nothing is expanded or run.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::buffers::Buffers;
use super::paths::canonical;
use crate::diagnostic::Diagnostics;
use crate::expand::library_file;
use crate::modules::{file_name, is_definition};
use crate::outside::Outside;
use crate::read::{Datum, load_file, read_despite_faults};
use crate::source::{LARGEST_FILE, PRELUDE, Sources, Span, Symbol};

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Project {
    /// As on the command line. There are none for the prelude.
    pub(super) inputs: Vec<PathBuf>,
    /// For the library `(a b)` in `lib/a/b.sld`, `lib`, where it finds its fellows.
    pub(super) library_folder: Option<PathBuf>,
}

/// What a file says of other files.
#[derive(Default)]
struct Summary {
    includes: Vec<PathBuf>,
    imports: Vec<PathBuf>,
    /// How many parts the name of its library has.
    library: Option<usize>,
    /// Of a configuration file: the structures and interfaces that it defines, and the names that
    /// may refer to others.
    defined: FxHashSet<Symbol>,
    mentioned: FxHashSet<Symbol>,
    has_structures: bool,
}

impl Summary {
    fn needs(&self, other: &Summary) -> bool {
        other
            .defined
            .iter()
            .any(|name| self.mentioned.contains(name) && !self.defined.contains(name))
    }
}

pub(super) struct Finder<'a> {
    buffers: &'a Buffers,
    library_path: &'a [PathBuf],
    sources: Sources,
    /// In lower case. Most files are ruled out by their text, without being parsed.
    texts: FxHashMap<PathBuf, String>,
    summaries: FxHashMap<PathBuf, Rc<Summary>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(buffers: &'a Rc<Buffers>, library_path: &'a [PathBuf]) -> Self {
        let sources = Sources::new(buffers.clone());
        Finder {
            buffers,
            library_path,
            sources,
            texts: FxHashMap::default(),
            summaries: FxHashMap::default(),
        }
    }

    pub(super) fn project(&mut self, file: &Path) -> Project {
        if file.starts_with(PRELUDE) {
            return Project { inputs: Vec::new(), library_folder: None };
        }
        let (mut root, mut passed) = (file.to_owned(), Vec::new());
        while !passed.contains(&root)
            && let Some(owner) = self.owner(&root)
        {
            passed.push(std::mem::replace(&mut root, owner));
        }
        let library_folder =
            self.summary(&root).library.and_then(|parts| root.ancestors().nth(parts));
        Project {
            library_folder: library_folder.map(Path::to_owned),
            inputs: self.with_companions(&root),
        }
    }

    /// Every program nearby that uses a file, by way of any others.
    pub(super) fn users(&mut self, file: &Path) -> Vec<Project> {
        let (mut files, mut projects) = (vec![file.to_owned()], Vec::new());
        let mut next = 0;
        while let Some(used) = files.get(next).cloned() {
            next += 1;
            let mut found = self.configurations_needing(&used);
            for folder in folders_above(&used) {
                found.extend(self.files_naming(&used, folder).into_iter().map(|(path, _)| path));
            }
            found.retain(|path| !files.contains(path));
            files.extend(found);
            let project = self.project(&used);
            if !projects.contains(&project) {
                projects.push(project);
            }
        }
        projects
    }

    fn owner(&mut self, file: &Path) -> Option<PathBuf> {
        let own = self.summary(file);
        if own.has_structures || own.library.is_some() {
            return None;
        }
        if !own.defined.is_empty() {
            return self.configurations_needing(file).into_iter().next();
        }
        folders_above(file).into_iter().find_map(|folder| {
            let mut naming = self.files_naming(file, folder);
            naming.retain(|(_, summary)| summary.includes.iter().any(|included| included == file));
            let rank = |(path, summary): &(PathBuf, Rc<Summary>)| {
                (
                    !path.ends_with("packages.scm"),
                    !summary.has_structures && summary.library.is_none(),
                )
            };
            naming.into_iter().min_by_key(rank).map(|(path, _)| path)
        })
    }

    /// Those in a folder that include or import `file`.
    fn files_naming(&mut self, file: &Path, folder: &Path) -> Vec<(PathBuf, Rc<Summary>)> {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut found = Vec::new();
        for path in self.buffers.source_files(folder) {
            if path != file && self.text(&path).contains(&stem) {
                let summary = self.summary(&path);
                if summary.includes.iter().chain(&summary.imports).any(|named| named == file) {
                    found.push((path, summary));
                }
            }
        }
        found
    }

    /// A configuration may be split among the files of a folder, as into interfaces and packages.
    fn with_companions(&mut self, root: &Path) -> Vec<PathBuf> {
        let (mut inputs, mut whole) = (Vec::new(), Summary::default());
        let mut next = Some((root.to_owned(), self.summary(root)));
        while let Some((path, summary)) = next {
            whole.defined.extend(&summary.defined);
            whole.mentioned.extend(&summary.mentioned);
            inputs.insert(0, path);
            if whole.defined.is_empty() {
                break;
            }
            next = self.companion(root, &whole);
        }
        inputs
    }

    /// Further up, only interfaces are taken. A structure there may be another Scheme's.
    fn companion(&mut self, root: &Path, whole: &Summary) -> Option<(PathBuf, Rc<Summary>)> {
        folders_above(root).into_iter().enumerate().find_map(|(height, folder)| {
            let mut others = self.configurations_in(folder).into_iter();
            others.find(|(_, other)| whole.needs(other) && (height == 0 || !other.has_structures))
        })
    }

    /// Those with structures come first.
    fn configurations_needing(&mut self, file: &Path) -> Vec<PathBuf> {
        let own = self.summary(file);
        let mut others = self.configurations_in(file.parent().unwrap_or(file));
        others.sort_by_key(|(_, other)| !other.has_structures);
        others.into_iter().filter(|(_, other)| other.needs(&own)).map(|(path, _)| path).collect()
    }

    fn configurations_in(&mut self, folder: &Path) -> Vec<(PathBuf, Rc<Summary>)> {
        let mut found = Vec::new();
        for path in self.buffers.source_files(folder) {
            let text = self.text(&path);
            if text.contains("(define-structure") || text.contains("(define-interface") {
                found.push((path.clone(), self.summary(&path)));
            }
        }
        found
    }

    fn text(&mut self, path: &Path) -> &str {
        self.texts.entry(path.to_owned()).or_insert_with(|| {
            let mut bytes = Vec::new();
            let _is_then_empty = self
                .buffers
                .open(path)
                .and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
            // That leaves enough of UTF-16.
            bytes.retain(|&byte| byte != 0);
            String::from_utf8_lossy(&bytes).to_lowercase()
        })
    }

    fn summary(&mut self, path: &Path) -> Rc<Summary> {
        if let Some(known) = self.summaries.get(path) {
            return known.clone();
        }
        let forms = load_file(&mut self.sources, path, Span::NONE)
            .and_then(|file| {
                read_despite_faults(&mut self.sources, file, &mut Diagnostics::default())
            })
            .unwrap_or_default();
        let mut summary = Summary::default();
        let is_configuration = forms.iter().any(is_definition);
        for form in &forms {
            if is_configuration {
                summary.note_definition(form);
            }
            self.note_files(form, &mut summary);
        }
        self.summaries.entry(path.to_owned()).or_insert(Rc::new(summary)).clone()
    }

    fn note_files(&self, form: &Datum, summary: &mut Summary) {
        let beside = |path: &Path| canonical(&self.sources.beside(form.span, path));
        match form.keyword_form() {
            Some(("files", names)) if summary.has_structures => {
                summary.includes.extend(
                    names.iter().filter_map(|name| file_name(name).ok()).map(|path| beside(&path)),
                );
            }
            Some((
                "include" | "include-ci" | "include-string" | "include-library-declarations",
                names,
            )) => {
                summary.includes.extend(
                    names.iter().filter_map(Datum::text).map(|name| beside(Path::new(&name))),
                );
            }
            Some(("import", sets)) => {
                for mut set in sets {
                    while let Some([_, inner, ..]) = set.items()
                        && inner.items().is_some()
                    {
                        set = inner;
                    }
                    summary.imports.extend(
                        library_file(set, &self.sources, self.library_path)
                            .map(|(_, path)| canonical(&path)),
                    );
                }
            }
            other => {
                if let Some(("define-library", [name, ..])) = other {
                    summary.library = name.items().map(<[_]>::len);
                }
                for part in form.items().unwrap_or_default() {
                    self.note_files(part, summary);
                }
            }
        }
    }
}

impl Summary {
    fn note_definition(&mut self, form: &Datum) {
        let Some((keyword, [names, parts @ ..])) = form.keyword_form() else { return };
        // `define` may name an interface too.
        let is_structure =
            |part: &Datum| matches!(part.keyword_form(), Some(("structure" | "structures", _)));
        self.has_structures |= match keyword {
            "define" | "def" => parts.iter().any(is_structure),
            _ => !["define-interface", "define-syntax"].contains(&keyword),
        };
        let first = |datum: &Datum| datum.items().and_then(<[_]>::first).unwrap_or(datum).symbol();
        match keyword {
            "define-structures" => {
                self.defined.extend(names.items().unwrap_or_default().iter().filter_map(first))
            }
            _ => self.defined.extend(first(names)),
        }
        self.note_mentions(names);
        for part in parts {
            self.note_mentions(part);
        }
    }

    fn note_mentions(&mut self, datum: &Datum) {
        let parts = match datum.keyword_form() {
            Some(("export" | "begin" | "files", _)) => &[],
            Some(("subset" | "modify" | "with-prefix", [base, ..])) => std::slice::from_ref(base),
            _ => datum.items().unwrap_or_default(),
        };
        self.mentioned.extend(datum.symbol());
        for part in parts {
            self.note_mentions(part);
        }
    }
}

/// From the file's own up to the top of its repository.
fn folders_above(file: &Path) -> Vec<&Path> {
    let mut folders = Vec::new();
    for folder in file.ancestors().skip(1) {
        folders.push(folder);
        if folder.join(".git").exists() {
            break;
        }
    }
    folders
}
