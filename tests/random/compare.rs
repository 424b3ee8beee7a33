//! Runs programs in the interpreter and as C, and compares what they print.
//!
//! Each program is translated by itself. Starting the C compiler costs more than compiling a
//! small program, so the C of many goes through it at once, kept apart by renaming.

use std::collections::BTreeSet;
use std::env;
use std::fmt::Write;

use crate::support::{Finish, Finished, PRESCHEME, STRICT_C, Sandbox};

const LEVELS: [&str; 2] = ["-O0", "-O2"];

const SYSTEM_HEADERS: [&str; 8] =
    ["errno", "float", "limits", "math", "stdint", "stdio", "stdlib", "string"];
const KEYWORDS: &str = "auto break case char const continue default defined do double else enum \
    extern float for goto if inline int long register restrict return short signed sizeof static \
    struct switch typedef union unsigned void volatile while";

/// With so small a stack, a tail call that takes space does not go unnoticed.
const DRIVER: &str = "
#include <sys/resource.h>
int main(int argc, char **argv) {
  struct rlimit stack = {256 << 10, 256 << 10}, seconds = {5, 5};
  setrlimit(RLIMIT_STACK, &stack);
  setrlimit(RLIMIT_CPU, &seconds);
  return programs[atoi(argv[1])](argc - 1, argv + 1);
}
";

#[derive(Debug)]
pub struct Failure {
    /// What went wrong, in words that stay the same as the program shrinks.
    pub kind: String,
    pub detail: String,
}

impl Failure {
    fn of(stage: &str, finished: &Finished) -> Failure {
        let complaint = finished
            .stderr
            .lines()
            .find(|line| line.contains("error") || line.contains("panicked"));
        let complaint =
            complaint.unwrap_or_default().replace(|letter: char| letter.is_ascii_digit(), "");
        Failure {
            kind: format!("{stage}: {complaint}"),
            detail: format!("{}\n{}", finished.status, finished.stderr),
        }
    }
}

struct Translated {
    c: String,
    expected: Vec<u8>,
}

pub struct Bench {
    sandbox: Sandbox,
    word_size: String,
    compiler: Vec<String>,
    /// The words that mean the same in every program.
    reserved: BTreeSet<String>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    words.filter(|word| word.starts_with(|first: char| first.is_ascii_alphabetic()))
}

fn system_includes() -> String {
    let includes = SYSTEM_HEADERS.map(|name| format!("#include <{name}.h>\n")).concat();
    format!("#define _DEFAULT_SOURCE 1\n{includes}")
}

impl Bench {
    /// Takes a C compiler with its options. With `-m32` among them, words have 32 bits.
    pub fn new(compiler: &str) -> Bench {
        let compiler: Vec<_> = compiler.split_whitespace().map(String::from).collect();
        let word_size = if compiler.iter().any(|option| option == "-m32") { "32" } else { "64" };
        let (sandbox, word_size) = (Sandbox::default(), format!("--word-size {word_size}"));
        let mut bench = Bench { sandbox, word_size, compiler, reserved: BTreeSet::new() };
        bench.prescheme("runtime .").exits(0);
        bench.cc("-c psrt.c").exits(0);
        bench.sandbox.write("system.c", system_includes());
        let declarations = bench.cc("-E -P -dD system.c").exits(0).text();
        bench.reserved = words(&declarations).chain(words(KEYWORDS)).map(String::from).collect();
        bench
    }

    fn prescheme(&self, arguments: &str) -> Finished {
        let binary = env::var_os("PRESCHEME_BINARY").unwrap_or(PRESCHEME.into());
        self.sandbox.command(binary).args(arguments.split(' ')).finish()
    }

    fn cc(&self, arguments: &str) -> Finished {
        let mut command = self.sandbox.command(&self.compiler[0]);
        command.args(STRICT_C).args(&self.compiler[1..]).args(arguments.split(' ')).finish()
    }

    /// One verdict for each source.
    pub fn judge(&self, sources: &[String]) -> Vec<Result<(), Failure>> {
        let translations: Vec<_> = sources.iter().map(|source| self.translate(source)).collect();
        let mut verdicts =
            self.run_together(&translations.iter().flatten().collect::<Vec<_>>()).into_iter();
        translations
            .into_iter()
            .map(|translation| translation.and_then(|_| verdicts.next().unwrap()))
            .collect()
    }

    fn translate(&self, source: &str) -> Result<Translated, Failure> {
        self.sandbox.write("program.scm", source);
        let run = |stage, line: &str| {
            let finished = self.prescheme(&format!("{line} program.scm {}", self.word_size));
            if finished.status.success() {
                Ok(finished)
            } else {
                Err(Failure::of(stage, &finished))
            }
        };
        let c = run("translating", "compile -o -")?.text();
        Ok(Translated { c, expected: run("interpreting", "run --interpret")?.stdout })
    }

    fn run_together(&self, programs: &[&Translated]) -> Vec<Result<(), Failure>> {
        if programs.is_empty() {
            return Vec::new();
        }
        let mut verdicts: Vec<_> = programs.iter().map(|_| Ok(())).collect();
        self.sandbox.write("batch.c", self.join(programs));
        for level in LEVELS {
            let built = self.cc(&format!("{level} -pipe batch.c psrt.o -lm -o batch"));
            match programs {
                _ if built.status.success() => {}
                [_] => return vec![Err(Failure::of("compiling the C", &built))],
                _ => {
                    return programs
                        .chunks(programs.len().div_ceil(2))
                        .flat_map(|half| self.run_together(half))
                        .collect();
                }
            }
            for (index, (program, verdict)) in programs.iter().zip(&mut verdicts).enumerate() {
                let run = self.sandbox.run(&format!("./batch {index}"));
                if verdict.is_ok() && (!run.status.success() || run.stdout != program.expected) {
                    let expected = String::from_utf8_lossy(&program.expected);
                    let diff = similar::TextDiff::from_lines(&*expected, run.text())
                        .unified_diff()
                        .header("interpreted", "compiled")
                        .to_string();
                    let kind = format!("the C differs at {level}");
                    *verdict = Err(Failure {
                        kind,
                        detail: format!("{}\n{}{diff}", run.status, run.stderr),
                    });
                }
            }
        }
        verdicts
    }

    /// One C file, whose first argument says which of the programs to run.
    fn join(&self, programs: &[&Translated]) -> String {
        let mut c = system_includes() + "#include \"psrt.h\"\n";
        for (index, program) in programs.iter().enumerate() {
            let is_own = |word: &&str| {
                !self.reserved.contains(*word) && !word.to_lowercase().starts_with("psrt")
            };
            let own: BTreeSet<_> = words(&program.c).filter(is_own).collect();
            let renamed =
                own.iter().filter(|word| !program.c.contains(&format!("#define {word} ")));
            renamed.for_each(|word| writeln!(c, "#define {word} p{index}_{word}").unwrap());
            c += &program.c;
            own.iter().for_each(|word| writeln!(c, "#undef {word}").unwrap());
        }
        let mains: Vec<_> = (0..programs.len()).map(|index| format!("p{index}_main")).collect();
        c + &format!(
            "static int (*const programs[])(int, char **) = {{{}}};{DRIVER}",
            mains.join(", ")
        )
    }
}
