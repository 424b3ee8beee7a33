//! The Rust API: options in, C or diagnostics out. It shows no type of the compiler's own.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::ast::WordSize;
use crate::diagnostic::{self, Colour, render};
use crate::emit;
use crate::pipeline::{self, Options, Session};
use crate::profile::Profiling;
use crate::source::{Sources, Span};
use crate::target::Target;

/// The text of `psrt.h`, which generated C includes unless it is [standalone](Compiler::standalone).
pub const RUNTIME_HEADER: &str = emit::RUNTIME_HEADER;

/// The text of `psrt.c`, which generated C is linked with unless it is
/// [standalone](Compiler::standalone).
pub const RUNTIME_SOURCE: &str = emit::RUNTIME_SOURCE;

/// A compilation to be done. Each method matches an option of `prescheme compile`.
///
/// ```no_run
/// let output = prescheme::Compiler::new("gcd.scm").export("gcd").standalone().compile()?;
/// std::fs::write("gcd.c", output.c())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Compiler {
    options: Options,
    /// The triple that was asked for.
    triple: Option<String>,
}

impl Compiler {
    /// Starts from a plain program, or from the first configuration file.
    pub fn new(input: impl AsRef<Path>) -> Self {
        let options = Options { inputs: vec![input.as_ref().into()], ..Options::default() };
        Compiler { options, triple: None }
    }

    /// Adds a further configuration file.
    pub fn input(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.options.inputs.push(path.as_ref().into());
        self
    }

    /// Adds a root structure. By default the root is the one that exports `main`, else the last.
    pub fn structure(&mut self, name: &str) -> &mut Self {
        self.options.structures.push(name.into());
        self
    }

    /// Adds an export of a plain program. By default it exports its top-level procedures.
    pub fn export(&mut self, name: &str) -> &mut Self {
        self.options.exports.push(name.into());
        self
    }

    /// Names the C function that sets initial values.
    pub fn init(&mut self, name: &str) -> &mut Self {
        self.options.init = Some(name.into());
        self
    }

    /// Names a C function to export, with which a host installs its handler for errors.
    pub fn error_handler(&mut self, name: &str) -> &mut Self {
        self.options.error_handler = Some(name.into());
        self
    }

    /// Adds a line after the standard includes, such as `#include "host.h"`.
    pub fn header(&mut self, line: &str) -> &mut Self {
        self.options.headers.push(line.into());
        self
    }

    /// Names the machine that will run the program, by a triple such as `wasm32-wasip1`. In a build
    /// script the default is the one that Cargo is building for.
    pub fn target(&mut self, triple: &str) -> &mut Self {
        self.triple = Some(triple.into());
        self
    }

    /// Sets the width of the target's pointers. The default is what the target has, or else 64.
    pub fn word_size(&mut self, size: WordSize) -> &mut Self {
        self.options.toolchain.word_size = Some(size);
        self
    }

    /// Adds a folder to search for the headers that `c-import` names.
    pub fn include_folder(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.options.toolchain.include_folders.push(folder.as_ref().into());
        self
    }

    /// Defines a C macro, given as `NAME` or `NAME=VALUE`, for reading those headers.
    pub fn define(&mut self, definition: &str) -> &mut Self {
        let defines = &mut self.options.toolchain.defines;
        defines.extend(Some(definition.into()).filter(|_| !definition.is_empty()));
        self
    }

    /// Adds a folder to search for R7RS libraries.
    pub fn library_path(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.options.library_path.push(folder.as_ref().into());
        self
    }

    /// Sets the most steps that macros and top levels may take.
    pub fn evaluation_budget(&mut self, steps: u64) -> &mut Self {
        self.options.evaluation_budget = Some(steps);
        self
    }

    /// Puts the runtime into the C, so that it needs no other file.
    pub fn standalone(&mut self) -> &mut Self {
        self.options.runtime = emit::Runtime::Standalone;
        self
    }

    /// Makes standalone C that needs no C library. Allocation, failure and output go through hooks.
    pub fn freestanding(&mut self) -> &mut Self {
        self.options.target.is_freestanding = true;
        self
    }

    /// Adds `#line` directives, so that a debugger shows the Scheme source.
    pub fn line_directives(&mut self) -> &mut Self {
        self.options.lines = emit::Lines::Marked;
        self
    }

    /// Makes a program that writes a profile at exit, to the file that `PRESCHEME_PROFILE` names.
    /// This replaces any earlier [`profile_use`](Compiler::profile_use).
    pub fn profile_generate(&mut self) -> &mut Self {
        self.options.profiling = Profiling::Generate;
        self
    }

    /// Makes faster C from the counts in a profile.
    /// This replaces any earlier [`profile_generate`](Compiler::profile_generate).
    pub fn profile_use(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.options.profiling = Profiling::Use(path.as_ref().into());
        self
    }

    /// Reads the program and translates it. This needs no C compiler, unless it has a `c-import`.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the program is faulty.
    pub fn compile(&self) -> Result<Output, Error> {
        let options = self.with_target().map_err(|problem| {
            let problem = diagnostic::Diagnostic::error(Span::NONE, problem);
            Error { diagnostics: vec![Diagnostic::new(&problem, &Sources::default())] }
        })?;
        pipeline::with_deep_stack(|| {
            let mut session = Session::new(&options);
            let result = pipeline::compile(&mut session, &options);
            let found = session.diagnostics.take();
            let diagnostics =
                found.iter().map(|one| Diagnostic::new(one, &session.sources)).collect();
            match result {
                Ok(compiled) => Ok(Output {
                    c: compiled.c,
                    header: compiled.header,
                    sources: session.sources.paths_on_disk().to_vec(),
                    warnings: diagnostics,
                }),
                Err(_) => Err(Error { diagnostics }),
            }
        })
    }

    fn with_target(&self) -> Result<Options, String> {
        let (triple, target) = match &self.triple {
            Some(triple) => Some((triple.clone(), Target::from_triple(triple)?)),
            None => Target::of_cargo(),
        }
        .unzip();
        let mut options = self.options.clone();
        let target = target.unwrap_or_default();
        let word_size = options.toolchain.word_size.unwrap_or(target.word_size);
        options.target =
            Target { word_size, is_freestanding: options.target.is_freestanding, ..target };
        options.toolchain.triple = triple;
        Ok(options)
    }
}

impl fmt::Debug for Compiler {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Compiler").field("inputs", &self.options.inputs).finish_non_exhaustive()
    }
}

/// A program translated to C.
#[derive(Clone, Debug)]
pub struct Output {
    c: String,
    header: String,
    sources: Vec<PathBuf>,
    warnings: Vec<Diagnostic>,
}

impl Output {
    /// The C file. It may call the math library.
    pub fn c(&self) -> &str {
        &self.c
    }

    /// A C header that declares the exports.
    pub fn header(&self) -> &str {
        &self.header
    }

    /// Every file that was read, for `cargo::rerun-if-changed`.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// What was doubtful in the program.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Why a program was refused. It prints as the command line's messages do, even under `{:?}`, so
/// that `?` in a build script's `main` gives a readable report.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The errors, of which there is at least one, and any warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let messages: Vec<_> = self.diagnostics.iter().map(|one| one.rendered.as_str()).collect();
        f.write_str(&messages.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// One error or warning. It prints with the source that it points at. Its wording may change.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: diagnostic::Severity,
    message: String,
    location: Option<Location>,
    rendered: String,
}

impl Diagnostic {
    fn new(found: &diagnostic::Diagnostic, sources: &Sources) -> Self {
        let location = sources.locate(found.span).map(|place| Location {
            file: place.file.path.clone(),
            line: place.file.line(place.bytes.start),
            column: place.file.column(place.bytes.start),
        });
        let rendered = render(found, sources, Colour::Plain);
        Diagnostic { severity: found.severity, message: found.message.clone(), location, rendered }
    }

    /// Whether this is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.severity == diagnostic::Severity::Error
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, unless the fault lies in no file.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The path as it was given, or as it was found from one that was.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}
