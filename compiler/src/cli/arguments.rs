//! The grammar of the command line. The comments here are the text of `--help`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};

use crate::ast::WordSize;
use crate::pipeline::{Options, Stage};
use crate::profile::Profiling;
use crate::target::Target;
use crate::toolchain::{self, Level};

const EPILOGUE: &str = "\
Examples:
  prescheme run hello.scm                 Compile a program and run it
  prescheme build packages.scm -o app     Make an executable from several modules
  prescheme compile lib.scm --standalone  Write lib.c, which needs no other file

Exit status: 0 on success, 1 for a faulty program, 2 for a faulty command.";

const ENVIRONMENT: &str = "\
Environment:
  CC       The C compiler [default: cc]
  CPPFLAGS Further options for it, such as -I and -D
  CFLAGS   Further options for it
  LDFLAGS  Further options for linking
  PRESCHEME_RUNNER  The command, such as an emulator, that runs the program";

/// Compiles Pre-Scheme, a statically typed Scheme with no garbage collector, to portable C
#[derive(Parser)]
#[command(name = "prescheme", version, after_help = EPILOGUE)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// When to colour messages; auto means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 99)]
    pub(super) color: ColorChoice,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Translate a program to C
    Compile(Compile),
    /// Make an executable or a shared library
    Build(Build),
    /// Compile a program and run it, passing on its exit status
    Run(Run),
    /// Report errors and warnings, without writing C
    Check(Check),
    /// Indent source files
    Fmt(Fmt),
    /// Serve an editor, over standard input and output
    Lsp(Lsp),
    /// Evaluate definitions and expressions as they are typed
    Repl(Repl),
    /// Run a build script written for Scheme 48's Pre-Scheme compiler
    Script(Script),
    /// Write psrt.h and psrt.c, the runtime that generated C is linked with
    Runtime {
        /// The folder to write them in, which is made if need be
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
    /// Compare each program in a folder with its saved C and its expected output
    Test(Test),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Compile {
    /// A plain program, or one or more configuration files
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Where to write the C, or - for standard output [default: the input's name, with .c]
    #[arg(short, long, value_name = "OUT.c")]
    pub(super) output: Option<PathBuf>,
    /// Put the runtime into the C file, so that it needs neither psrt.h nor psrt.c
    #[arg(long)]
    pub(super) standalone: bool,
    /// Add #line directives, so that a debugger shows the Scheme source
    #[arg(short = 'g')]
    pub(super) debug: bool,
    /// Also write a C header that declares the exports
    #[arg(long, value_name = "FILE")]
    pub(super) emit_header: Option<PathBuf>,
    /// Also write a rule for Make or Ninja that lists every source file read
    #[arg(long, value_name = "FILE")]
    pub(super) depfile: Option<PathBuf>,
    /// Print the program as it stands after a stage, instead of writing C
    #[arg(long, value_name = "STAGE", conflicts_with_all = ["emit_header", "depfile"])]
    pub(super) dump: Option<StageName>,
    /// For work on the compiler: print the code before and after each change that a pass makes
    #[arg(long, hide = true, conflicts_with_all = ["dump", "emit_header", "depfile"])]
    pub(super) dump_pass: Option<String>,
    #[command(flatten)]
    pub(super) profile: Profile,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
#[command(after_help = ENVIRONMENT)]
pub(super) struct Build {
    /// A plain program or configuration files, and any .c, .o, .a or .so files to link in
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Where to write the executable [default: the input's name, without .scm]
    #[arg(short, long, value_name = "EXE")]
    pub(super) output: Option<PathBuf>,
    /// Make a shared library, libNAME.so, whose only symbols are the exports
    #[arg(long)]
    pub(super) shared: bool,
    /// Also write a C header that declares the exports
    #[arg(long, value_name = "FILE")]
    pub(super) emit_header: Option<PathBuf>,
    #[command(flatten)]
    pub(super) profile: Profile,
    #[command(flatten)]
    pub(super) c: CCompiler,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
#[command(after_help = ENVIRONMENT)]
pub(super) struct Run {
    /// A plain program or configuration files, and any .c, .o, .a or .so files to link in
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARG")]
    pub(super) arguments: Vec<OsString>,
    /// Run it with no C compiler, stopping at any bad use of memory
    #[arg(long)]
    pub(super) interpret: bool,
    #[command(flatten)]
    pub(super) c: CCompiler,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
pub(super) struct Repl {
    /// Files to load first
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
pub(super) struct Check {
    /// A plain program, or one or more configuration files
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Print the type of each top-level definition
    #[arg(long)]
    pub(super) types: bool,
    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub(super) message_format: MessageFormat,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
pub(super) struct Lsp {
    /// Some editors pass this to every server
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
    /// How the server starts the processes that check programs for it
    #[arg(long, hide = true)]
    pub(super) worker: bool,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Files, folders to search for .scm and .sld files, or - to filter standard input
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Change nothing; name each file that would change, and fail if there is one
    #[arg(long)]
    pub(super) check: bool,
}

#[derive(Args)]
pub(super) struct Script {
    /// The script, or - for standard input
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) profile: Profile,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
#[command(after_help = "\
A program is NAME.scm or NAME/packages.scm. Beside it:
  NAME.golden.c  The C that it must compile to
  NAME.out       Its standard output; it is run, at -O0 and -O2, only if this exists
  NAME.in        Its standard input
  NAME.args      Its arguments, split on spaces
  NAME.status    Its exit status, if not 0
  NAME.c         C to link in
A program whose first line is `; error LINE: WORD` must be refused instead.")]
pub(super) struct Test {
    /// The folder to search for programs
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(super) folder: PathBuf,
    /// Save what the programs give now as what is expected
    #[arg(long)]
    pub(super) bless: bool,
    #[command(flatten)]
    pub(super) program: Program,
}

#[derive(Args)]
#[command(next_help_heading = "The program")]
pub(super) struct Program {
    /// Root structures [default: the one that exports main, else the last defined]
    #[arg(long = "structure", value_name = "NAME")]
    structures: Vec<String>,
    /// What a plain program with no main exports [default: its top-level procedures]
    #[arg(long = "export", value_name = "NAME")]
    exports: Vec<String>,
    /// The name of the C function that sets initial values
    #[arg(long, value_name = "NAME")]
    init: Option<String>,
    /// The name of a C function to export, with which a host installs its handler for errors
    #[arg(long, value_name = "NAME")]
    error_handler: Option<String>,
    /// A line to put after the standard includes, such as '#include "host.h"'
    #[arg(long = "header", value_name = "LINE")]
    headers: Vec<String>,
    /// The machine that will run the program, such as aarch64-unknown-linux-gnu
    #[arg(long, value_name = "TRIPLE", value_parser = named_target)]
    target: Option<(String, Target)>,
    /// The width of its pointers [default: as the target or the C compiler has it, else 64]
    #[arg(long, value_name = "BITS")]
    word_size: Option<Bits>,
    /// Do without a C library; allocation, failure and output go through hooks
    #[arg(long, conflicts_with = "error_handler")]
    freestanding: bool,
    /// A folder to search for R7RS libraries, after that of the importing file
    #[arg(short = 'A', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    library_path: Vec<PathBuf>,
    /// The most steps that macros and top levels may take at compile time
    #[arg(long, value_name = "STEPS")]
    evaluation_budget: Option<u64>,
    /// A folder to search for C headers
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_folders: Vec<PathBuf>,
    /// A C macro to define
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = NonEmptyStringValueParser::new())]
    defines: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Profiles")]
pub(super) struct Profile {
    /// Make a program that writes counts at exit, to the file that PRESCHEME_PROFILE names
    #[arg(long, conflicts_with = "profile_use")]
    profile_generate: bool,
    /// Make faster C from those counts
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    profile_use: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "The C compiler")]
pub(super) struct CCompiler {
    /// The optimisation level [default: 2, or 0 with -g or --sanitize]
    #[arg(short = 'O', value_name = "LEVEL")]
    level: Option<Level>,
    /// Add debugging information that refers to the Scheme source
    #[arg(short = 'g')]
    debug: bool,
    /// Stop at a bad memory access or undefined behaviour, and show its source line
    #[arg(long)]
    sanitize: bool,
    /// A folder to search for C libraries
    #[arg(short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath)]
    library_folders: Vec<PathBuf>,
    /// A C library to link with
    #[arg(short = 'l', value_name = "LIB")]
    libraries: Vec<OsString>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Bits {
    #[value(name = "32")]
    ThirtyTwo,
    #[value(name = "64")]
    SixtyFour,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum MessageFormat {
    /// With the source, on standard error
    Human,
    /// One JSON object a line, on standard output
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum StageName {
    Read,
    Expand,
    Freeze,
    Types,
    Lower,
    Optimize,
    Tail,
}

impl From<StageName> for Stage {
    fn from(name: StageName) -> Self {
        match name {
            StageName::Read => Stage::Read,
            StageName::Expand => Stage::Expand,
            StageName::Freeze => Stage::Freeze,
            StageName::Types => Stage::Types,
            StageName::Lower => Stage::Lower,
            StageName::Optimize => Stage::Optimize,
            StageName::Tail => Stage::Tail,
        }
    }
}

impl Arguments {
    /// Exits on `--help`, `--version` and arguments that make no sense.
    pub(super) fn from_process() -> Self {
        Self::parse_from(repeat_list_options(std::env::args_os()))
    }
}

impl Command {
    pub(super) fn message_format(&self) -> MessageFormat {
        match self {
            Command::Check(check) => check.message_format,
            _ => MessageFormat::Human,
        }
    }
}

impl Program {
    pub(super) fn options(&self, inputs: &[PathBuf]) -> Options {
        let (triple, target) = self.target.clone().unzip();
        let target = target.unwrap_or_default();
        let word_size = self.word_size.map(|bits| match bits {
            Bits::ThirtyTwo => WordSize::Bits32,
            Bits::SixtyFour => WordSize::Bits64,
        });
        Options {
            inputs: inputs.to_vec(),
            structures: self.structures.clone(),
            exports: self.exports.clone(),
            init: self.init.clone(),
            error_handler: self.error_handler.clone(),
            headers: self.headers.clone(),
            target: Target {
                word_size: word_size.unwrap_or(target.word_size),
                is_freestanding: self.freestanding,
                ..target
            },
            library_path: self.library_path.clone(),
            evaluation_budget: self.evaluation_budget,
            toolchain: toolchain::Settings {
                triple,
                word_size,
                include_folders: self.include_folders.clone(),
                defines: self.defines.iter().map(OsString::from).collect(),
                ..toolchain::Settings::default()
            },
            ..Options::default()
        }
    }
}

impl Profile {
    pub(super) fn profiling(&self) -> Profiling {
        match &self.profile_use {
            Some(path) => Profiling::Use(path.clone()),
            None if self.profile_generate => Profiling::Generate,
            None => Profiling::Off,
        }
    }
}

impl CCompiler {
    pub(super) fn settings(&self) -> toolchain::Settings {
        toolchain::Settings {
            level: self.level,
            purpose: match (self.sanitize, self.debug) {
                (true, _) => toolchain::Purpose::Sanitize,
                (false, true) => toolchain::Purpose::Debug,
                (false, false) => toolchain::Purpose::Release,
            },
            library_folders: self.library_folders.clone(),
            libraries: self.libraries.clone(),
            ..toolchain::Settings::default()
        }
    }
}

fn named_target(triple: &str) -> Result<(String, Target), String> {
    Target::from_triple(triple).map(|target| (triple.to_owned(), target))
}

/// Rewrites `--export a b x.scm` as `--export a --export b x.scm`.
///
/// Clap would take the input for a third name, and only its spelling says that it is not.
fn repeat_list_options(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut rewritten = Vec::new();
    while let Some(word) = words.next_if(|word| word != "--") {
        rewritten.push(word.clone());
        if ["--structure", "--export", "--header"].iter().any(|option| word == *option) {
            rewritten.extend(words.next());
            while let Some(item) = words.next_if(|next| is_list_item(Path::new(next))) {
                rewritten.extend([word.clone(), item]);
            }
        }
    }
    rewritten.extend(words);
    rewritten
}

fn is_list_item(word: &Path) -> bool {
    let text = word.to_string_lossy();
    let is_input = text.ends_with(".scm")
        || toolchain::is_foreign(word)
        || text.contains(['.', '/']) && word.exists();
    !text.starts_with('-') && !is_input
}
