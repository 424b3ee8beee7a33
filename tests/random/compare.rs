//! Interprets the model of each program, builds the real one twice, and compares what they print.
//!
//! The plain build is of the files as they are, by tcc, which takes a few milliseconds. The
//! optimised build is of a whole batch at once. Where tcc cannot serve, so is the plain one.

use std::env;
use std::process::Command;

use crate::batch::{self, Joiner};
use crate::profiles;
use crate::sources::{HEADER_NAME, Sources};
use crate::support::{self, Finish, Finished, PRESCHEME, STRICT_C, Sandbox};
use crate::targets::Target;

/// With so small a stack, a tail call that takes space does not go unnoticed.
const DRIVER: &str = "
#include <stdlib.h>
#ifdef __linux__
#include <sys/resource.h>
#endif
extern int (*const programs[])(int, char **);
int main(int argc, char **argv) {
#ifdef __linux__
  struct rlimit stack = {256 << 10, 256 << 10}, seconds = {5, 5};
  setrlimit(RLIMIT_STACK, &stack);
  setrlimit(RLIMIT_CPU, &seconds);
#endif
  return programs[atoi(argv[1])](argc - 1, argv + 1);
}
";
const LONE_PROGRAM: &str = "
int lone_main(int, char **);
int (*const programs[])(int, char **) = {lone_main};
";
/// The C library's inline functions and the unwinding tables cost time, and are not under test.
const THRIFT: [&str; 3] = ["-pipe", "-D__NO_INLINE__", "-fno-asynchronous-unwind-tables"];
/// Keeps gcc from collecting its garbage during a batch.
const GCC_THRIFT: &str = "--param=ggc-min-heapsize=400000";
/// The status of a program that ends as `error` does.
const STOPPED: i32 = 255;

/// One way to make a program of the C.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Build {
    Tcc,
    Level(&'static str),
}

#[derive(Debug)]
pub struct Failure {
    /// What went wrong, in words that stay the same as the program shrinks.
    pub kind: String,
    pub detail: String,
    /// None, if it did not get as far as C.
    pub build: Option<Build>,
}

pub type Verdict = Result<(), Failure>;

impl Failure {
    pub fn of(stage: &str, finished: &Finished) -> Failure {
        let is_complaint = |line: &&str| line.contains("error") || line.contains("panicked");
        let line = finished.stderr.lines().find(is_complaint).unwrap_or_default();
        let complaint = line.rsplit_once("error: ").map_or(line, |(_, complaint)| complaint);
        // Every other piece is quoted, and holds names or types that shrinking may change.
        let unquoted: String = complaint.split(['`', '\'', '‘', '’']).step_by(2).collect();
        Failure {
            kind: format!("{stage}: {}", unquoted.replace(char::is_numeric, "")),
            detail: format!("{}\n{}", finished.status, finished.stderr),
            build: None,
        }
    }
}

struct Translated<'a> {
    sources: &'a Sources,
    c: String,
    expected: Finished,
}

pub fn prescheme(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(env::var_os("PRESCHEME_BINARY").unwrap_or(PRESCHEME.into()));
    command.args(arguments.split_whitespace());
    command
}

/// Runs the model, whose outcome is the one to expect.
fn interpret(sandbox: &Sandbox, sources: &Sources, options: &str) -> Result<Finished, Failure> {
    sandbox.write("model.scm", &sources.model);
    let run = prescheme(sandbox, &format!("run --interpret model.scm {options}")).finish();
    match run.status.code() {
        Some(0 | STOPPED) => Ok(run),
        _ => Err(Failure::of("interpreting", &run)),
    }
}

/// `builder` names what made the program of the `run`.
fn same_outcome(expected: &Finished, run: &Finished, builder: &str) -> Verdict {
    if run.status == expected.status && run.stdout == expected.stdout {
        return Ok(());
    }
    let diff = similar::TextDiff::from_lines(expected.text(), run.text());
    let diff = diff.unified_diff().header("interpreted", "compiled").to_string();
    let fault = if run.status == expected.status { "prints" } else { "ends" };
    Err(Failure {
        kind: format!("the C {fault} differently ({builder})"),
        detail: format!("{}; expected {}\n{}{diff}", run.status, expected.status, run.stderr),
        build: None,
    })
}

pub struct Bench {
    sandbox: Sandbox,
    /// None, for the machine at hand.
    target: Option<&'static Target>,
    /// What tells `prescheme` of the words.
    word_options: String,
    compiler: Vec<String>,
    thrift: Vec<&'static str>,
    joiner: Joiner,
    pub builds: [Build; 2],
    /// Whether each program is first made to write a profile, which is scrambled and then used.
    pub uses_profiles: bool,
}

impl Bench {
    /// Takes a C compiler with its options. With `-m32` among them, words have 32 bits.
    pub fn new(compiler: &str) -> Bench {
        let is_narrow = compiler.contains("-m32");
        let takes_tcc = !is_narrow && !compiler.contains("-fsanitize") && support::builds_c("tcc");
        let first = if takes_tcc { Build::Tcc } else { Build::Level("-O0") };
        let word_options = format!("--word-size {}", if is_narrow { 32 } else { 64 });
        Bench::prepare(compiler, None, word_options, first)
    }

    /// For another machine, where only the first of `builds` is made.
    pub fn on(target: &'static Target) -> Bench {
        let word_options = format!("--target {}", target.triple);
        Bench::prepare(target.compiler, Some(target), word_options, Build::Level("-O0"))
    }

    fn prepare(
        compiler: &str,
        target: Option<&'static Target>,
        word_options: String,
        first: Build,
    ) -> Bench {
        let mut bench = Bench {
            sandbox: Sandbox::with(&[("driver.c", DRIVER), ("lone.c", LONE_PROGRAM)]),
            target,
            word_options,
            compiler: compiler.split_whitespace().map(String::from).collect(),
            thrift: THRIFT.to_vec(),
            joiner: Joiner::new(""),
            builds: [first, Build::Level("-O2")],
            uses_profiles: false,
        };
        prescheme(&bench.sandbox, "runtime .").finish().exits(0);
        let plain = Build::Level("-O0");
        bench.cc(plain, "-c psrt.c driver.c lone.c").exits(0);
        if first == Build::Tcc {
            bench.cc(Build::Tcc, "-r psrt.c driver.c lone.c -o for-tcc.o").exits(0);
        }
        bench.sandbox.write("system.c", batch::system_includes());
        let declarations = bench.cc(plain, "-E -P -dD system.c").exits(0).text();
        bench.joiner = Joiner::new(&declarations);
        if declarations.contains("#define __GCC_IEC_559 ") {
            bench.thrift.push(GCC_THRIFT);
        }
        bench
    }

    fn cc(&self, build: Build, arguments: &str) -> Finished {
        let mut command: Command;
        match build {
            Build::Tcc => command = self.sandbox.command("tcc"),
            Build::Level(level) => {
                command = self.sandbox.command(&self.compiler[0]);
                command.args(&self.compiler[1..]).arg(level).args(&self.thrift);
            }
        }
        command.args(STRICT_C).args(arguments.split_whitespace()).finish()
    }

    /// Makes `program.exe`.
    fn link(&self, build: Build, files: &str) -> Finished {
        let flags: Vec<_> = self.target.into_iter().flat_map(Target::link_flags).collect();
        self.cc(build, &format!("{files} {} -lm -o program.exe", flags.join(" ")))
    }

    /// Runs one of the programs in `program.exe`.
    fn run(&self, index: usize) -> Finished {
        let path = self.sandbox.path("program.exe");
        let mut command = match self.target {
            Some(target) => target.start(&path, &self.sandbox),
            None => self.sandbox.command(path),
        };
        command.arg(index.to_string()).env("PRESCHEME_PROFILE", "counts").finish()
    }

    /// The rules write a word as `long` on the C side, which is too narrow on Windows.
    fn side(&self, c: &str) -> String {
        match self.target {
            Some(target) if target.name == "windows" => c.replace("long", "long long"),
            _ => c.to_owned(),
        }
    }

    /// One verdict for each program, which is that of the first of `builds` to fail.
    pub fn judge(&self, programs: &[Sources], builds: &[Build]) -> Vec<Verdict> {
        let builds: Vec<_> = builds.iter().map(|&build| (self, build)).collect();
        self.judge_by(programs, &builds)
    }

    /// Likewise, where other benches build and run what this one translates.
    pub fn judge_by(&self, programs: &[Sources], builds: &[(&Bench, Build)]) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        let mut passing = Vec::new();
        for (index, sources) in programs.iter().enumerate() {
            verdicts.push(self.translate(sources).map(|program| passing.push((index, program))));
        }
        for &(bench, build) in builds {
            let programs: Vec<_> = passing.iter().map(|(_, program)| program).collect();
            for ((index, _), verdict) in passing.iter().zip(bench.run_all(&programs, build)) {
                verdicts[*index] = verdict;
            }
            passing.retain(|(index, _)| verdicts[*index].is_ok());
        }
        verdicts
    }

    fn translate<'a>(&self, sources: &'a Sources) -> Result<Translated<'a>, Failure> {
        let expected = interpret(&self.sandbox, sources, &self.word_options)?;
        self.sandbox.write("program.scm", &sources.real);
        self.sandbox.write(HEADER_NAME, &sources.header);
        if !self.uses_profiles {
            return Ok(Translated { sources, c: self.compile("")?, expected });
        }
        let counting = Translated { sources, c: self.compile("--profile-generate")?, expected };
        self.run_alone(&counting, self.builds[0])?;
        self.sandbox.write("counts", profiles::scramble(&self.sandbox.read("counts")));
        Ok(Translated { c: self.compile("--profile-use counts")?, ..counting })
    }

    fn compile(&self, options: &str) -> Result<String, Failure> {
        let arguments = format!("compile program.scm -o - {} {options}", self.word_options);
        let compiled = prescheme(&self.sandbox, &arguments).finish();
        match compiled.status.success() {
            true => Ok(compiled.text()),
            false => Err(Failure::of("translating", &compiled)),
        }
    }

    fn run_all(&self, programs: &[&Translated], build: Build) -> Vec<Verdict> {
        if build == Build::Tcc || programs.len() <= 1 {
            return programs.iter().map(|program| self.run_alone(program, build)).collect();
        }
        let built = self.build_together(programs, build);
        if built.status.success() {
            let programs = programs.iter().enumerate();
            return programs
                .map(|(index, program)| self.compare(program, &self.run(index), build))
                .collect();
        }

        // Joining may be to blame, so a program fails only if it does so alone.
        let is_named = |index: usize| built.stderr.contains(&batch::member_name(index));
        if !(0..programs.len()).any(is_named) {
            let halves = programs.chunks(programs.len().div_ceil(2));
            return halves.flat_map(|half| self.run_all(half, build)).collect();
        }
        let others = (0..programs.len()).filter(|&index| !is_named(index));
        let others: Vec<_> = others.map(|index| programs[index]).collect();
        let mut other_verdicts = self.run_all(&others, build).into_iter();
        let verdict = |index| match is_named(index) {
            true => self.run_alone(programs[index], build),
            false => other_verdicts.next().unwrap(),
        };
        (0..programs.len()).map(verdict).collect()
    }

    fn run_alone(&self, program: &Translated, build: Build) -> Verdict {
        self.sandbox.write("program.c", &program.c);
        self.sandbox.write(HEADER_NAME, self.side(&program.sources.header));
        self.sandbox.write("side.c", self.side(&program.sources.c));
        let side = if program.sources.c.is_empty() { "" } else { "side.c" };
        let objects = if build == Build::Tcc { "for-tcc.o" } else { "psrt.o driver.o lone.o" };
        let built = self.link(build, &format!("-Dmain=lone_main program.c {side} {objects}"));
        if !built.status.success() {
            let stage = format!("compiling the C ({})", self.name(build));
            return Err(Failure { build: Some(build), ..Failure::of(&stage, &built) });
        }
        self.compare(program, &self.run(0), build)
    }

    fn compare(&self, program: &Translated, run: &Finished, build: Build) -> Verdict {
        let verdict = same_outcome(&program.expected, run, &self.name(build));
        verdict.map_err(|failure| Failure { build: Some(build), ..failure })
    }

    fn name(&self, build: Build) -> String {
        match build {
            Build::Tcc => "tcc".to_owned(),
            Build::Level(level) => format!("{} {level}", self.compiler.join(" ")),
        }
    }

    /// Makes one program, whose first argument says which of the programs to run.
    fn build_together(&self, programs: &[&Translated], build: Build) -> Finished {
        let mut c = batch::system_includes() + "#include \"psrt.h\"\n";
        let mut sides = batch::system_includes();
        let mut mains = String::new();
        for (index, program) in programs.iter().enumerate() {
            let (side, header) =
                (&self.side(&program.sources.c), &self.side(&program.sources.header));
            c += &self.joiner.member(index, &program.c, header);
            sides += &self.joiner.member(index, side, header);
            mains += &format!("p{index}_main, ");
        }
        self.sandbox.write(
            "batch.c",
            c + &format!("int (*const programs[])(int, char **) = {{{mains}}};\n"),
        );
        // The C sides stay in a file of their own, where the optimiser cannot see into them.
        self.sandbox.write("sides.c", sides);
        let sides = self.cc(Build::Level("-O0"), "-c sides.c");
        if !sides.status.success() {
            return sides;
        }
        self.link(build, "batch.c sides.o psrt.o driver.o")
    }
}
