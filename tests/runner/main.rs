//! Turns the files under `tests/cases` into tests. `tests/cases/README.md` gives their format.
//!
//! A test is named after its case and the way it is run, such as `standard/records::O2`.

mod case;
mod elsewhere;
mod portability;
mod scripts;
#[path = "../support/mod.rs"]
pub mod support;
#[path = "../benchmarks/measure/synthetic.rs"]
mod synthetic;
#[path = "../support/targets.rs"]
pub mod targets;

use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use case::{Case, Message};
use portability::{Toolchain, toolchains};
use support::{Finish, Sandbox, repository};

fn main() -> std::process::ExitCode {
    let mut cases = Case::find(&repository("tests/cases"));
    cases.extend(programs_with("out", "examples"));
    let toolchains: Vec<_> = toolchains().into_iter().map(Arc::new).collect();
    let mut trials: Vec<_> = cases.iter().flat_map(|case| trials(case, &toolchains)).collect();
    let mut compilers = vec![("cc", "cc")];
    compilers.extend(toolchains.iter().map(|toolchain| (toolchain.name, toolchain.command)));
    trials.extend(elsewhere::trials(&cases));
    trials.extend(scripts::trials(&compilers));
    trials.extend(programs_with("c", "tests/benchmarks").iter().map(benchmark));
    trials.push(Trial::test("tests/benchmarks/synthetic", || {
        let (lines, checksum) = synthetic::CHECKSUMS[0];
        let sandbox = Sandbox::with(&[("big.scm", &synthetic::program(lines))]);
        sandbox.run("prescheme run -O0 big.scm").prints(checksum).exits(0);
        Ok(())
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// The programs in a folder that have a file with this extension beside them.
fn programs_with(extension: &str, folder: &str) -> Vec<Case> {
    let mut cases = Case::find(&repository(folder));
    cases.retain(|case| case.file(extension).is_some());
    cases
}

fn trial(case: &Case, way: &str, test: impl FnOnce(&Case) + Send + 'static) -> Trial {
    let case = case.clone();
    Trial::test(format!("{}::{way}", case.name()), move || {
        test(&case);
        Ok(())
    })
}

fn trials(case: &Case, toolchains: &[Arc<Toolchain>]) -> Vec<Trial> {
    let mut trials = Vec::new();
    if let Some(message) = case.message() {
        let severity = message.severity;
        trials.push(trial(case, severity, move |case| draws(case, &message)));
        if severity == "error" {
            return trials;
        }
    }
    trials.extend(
        ["O0", "O2"].map(|level| trial(case, level, move |case| runs(case, &format!("-{level}")))),
    );
    for toolchain in toolchains.iter().cloned() {
        trials.push(trial(case, toolchain.name, move |case| toolchain.test(case)));
    }
    if case.foreign().is_empty() && !case.is_marked("compiled only") {
        trials.push(trial(case, "interpret", |case| runs(case, "--interpret")));
    }
    trials
}

/// Beside a benchmark, `NAME.c` is a rival and not something to link in.
fn benchmark(case: &Case) -> Trial {
    trial(case, "O2", |case| case.judge(Sandbox::default().line("prescheme run").arg(&case.source)))
}

fn runs(case: &Case, option: &str) {
    let sandbox = Sandbox::default();
    let mut run = sandbox.line(&format!("prescheme run {option}"));
    case.judge(run.arg(&case.source).args(case.foreign()).arg("--"));
}

/// Checks that some message has the right severity, points at one of the lines and has the word.
fn draws(case: &Case, expected: &Message) {
    let sandbox = Sandbox::default();
    let (command, status) = match expected.severity {
        "error" => ("prescheme compile -o out.c", 1),
        _ => ("prescheme check", 0),
    };
    let finished = sandbox.line(command).arg(&case.source).finish();
    finished.exits(status);
    assert!(!sandbox.path("out.c").exists(), "a refused program left C behind");

    // The word must be in the compiler's own text: neither in the path nor in the quoted source.
    let text = format!("\n{}", finished.stderr.replace(case.source.to_str().unwrap(), "FILE"));
    let is_quoted = |line: &str| line.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let fits = |message: &str| {
        let place = message.lines().find(|line| line.contains("--> ")).unwrap_or_default();
        expected.lines.iter().any(|line| place.contains(&format!("FILE:{line}:")))
            && message.lines().any(|line| !is_quoted(line) && line.contains(&expected.word))
    };
    let found = text.split(&format!("\n{}: ", expected.severity)).skip(1).any(fits);
    assert!(
        found,
        "expected {:?} at line {:?}\n{}",
        expected.word, expected.lines, finished.stderr
    );
}
