//! `examples/scheme-vm`, built once plainly and once with the sanitizers.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Finish, PRESCHEME, Sandbox, list, repository, usable};

const DIALECTS: [&str; 4] = ["xscheme", "elk", "stk", "amiga"];
const CORE_SESSIONS: [&str; 4] = ["r5rs-syntax", "r5rs-data", "r5rs-corners", "errors"];

static PLAIN: LazyLock<PathBuf> = LazyLock::new(|| build("scheme-vm", &[]));

fn build(name: &str, options: &[&str]) -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let sandbox = Sandbox::default();
    let mut command = sandbox.command(PRESCHEME);
    command.arg("build").arg(example("packages.scm")).args(options).arg("-o").arg(&program);
    assert_eq!(command.finish().exits(0).stderr, "", "the example builds with no warning");
    program
}

fn example(path: &str) -> PathBuf {
    repository("examples/scheme-vm").join(path)
}

fn text(path: &str) -> String {
    fs::read_to_string(example(path)).unwrap()
}

/// Feeds a session to the loop. Its output and errors together must be its `;=>` comments.
fn check_session(vm: &Path, name: &str, options: &[&str]) {
    let path = format!("tests/{name}.scm");
    let expected: String = text(&path)
        .lines()
        .filter(|line| !line.starts_with(";;;"))
        .filter_map(|line| Some(format!("{}\n", line.split_once(";=> ")?.1)))
        .collect();
    let sandbox = Sandbox::default();
    let mut command = sandbox.command("sh");
    command.args(["-c", "exec \"$@\" 2>&1", name]).arg(vm).args(options).env("HOME", ".");
    command.stdin(File::open(example(&path)).unwrap()).finish().prints(expected).exits(0);
}

fn check_short_sessions(vm: &Path, options: &[&str]) {
    for name in CORE_SESSIONS {
        check_session(vm, name, options);
    }
    for name in DIALECTS {
        let options = [options, &["--dialect", name]].concat();
        check_session(vm, name, &options);
        check_session(vm, &format!("{name}-programs"), &options);
    }
}

fn check_all_sessions(vm: &Path) {
    check_short_sessions(vm, &[]);
    check_session(vm, "limits", &["--heap-limit", "16"]);
    check_session(vm, "long-division", &[]);
}

#[test]
fn sessions() {
    check_all_sessions(&PLAIN);
}

#[test]
fn sessions_when_every_allocation_collects() {
    check_short_sessions(&PLAIN, &["--collect-always"]);
    let counting = "(define (count) (vector-ref (gc) 0))
        (define before (count))
        (do ((i 0 (+ i 1))) ((= i 100)) (cons i i))
        (display (> (- (count) before) 100))";
    let sandbox = Sandbox::with(&[("a.scm", counting)]);
    vm(&sandbox, "--dialect xscheme a.scm").finish().prints("#f");
    vm(&sandbox, "--dialect xscheme --collect-always a.scm").finish().prints("#t");
}

#[test]
fn sessions_under_the_sanitizers() {
    let works = |sandbox: &Sandbox| {
        sandbox.write("a.c", "int main(void) { return 0; }");
        Ok(sandbox.line("cc -fsanitize=address,undefined a.c").output()?.status.success())
    };
    if usable("cc -fsanitize", works) {
        check_all_sessions(&build("scheme-vm-sanitized", &["--sanitize", "-O", "1"]));
    }
}

/// The words of Scheme source, without its comments.
fn words(source: &str) -> impl Iterator<Item = &str> {
    let code = source.lines().map(|line| line.split(";=>").next().unwrap());
    let code = code.filter(|line| !line.starts_with(';'));
    code.flat_map(|line| line.split([' ', '(', ')', '\''])).filter(|word| !word.is_empty())
}

/// The text of the Scheme files in a folder whose names start with `prefix`.
fn sources(folder: &str, prefix: &str) -> String {
    let wanted = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap();
        name.starts_with(prefix) && name.ends_with(".scm")
    };
    let paths = list(&example(folder)).into_iter().filter(wanted);
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[track_caller]
fn assert_all_among<'a>(names: impl Iterator<Item = &'a str>, text: &str, complaint: &str) {
    let (names, known): (Vec<_>, HashSet<_>) = (names.collect(), words(text).collect());
    let missing: Vec<_> = names.iter().filter(|name| !known.contains(*name)).collect();
    assert!(!names.is_empty() && missing.is_empty(), "{complaint}: {missing:?}");
}

#[test]
fn every_name_is_tested_or_listed_as_left_out() {
    let core = sources("tests", "r5rs") + &sources("tests", "errors");
    let exports = text("scheme/exports.scm");
    assert_all_among(words(&exports).filter(|word| *word != "export"), &core, "untested");

    let readme = text("README.md");
    let left_out = readme.split("\n## ").find(|part| part.starts_with("Left out")).unwrap();
    let left_out = left_out.split('`').skip(1).step_by(2).collect::<Vec<_>>().join(" ");
    for dialect in DIALECTS {
        let (own, names) = (sources("tests", dialect), text(&format!("tests/{dialect}.names")));
        assert_all_among(words(&names), &format!("{own}{core}{left_out}"), dialect);

        // The core's tests say nothing about a name that the dialect defines afresh.
        let layer = sources("dialects", dialect);
        let layer: Vec<_> = words(&layer).collect();
        let public = layer.windows(2).filter(|pair| pair[0].starts_with("define-public"));
        let public = public.map(|pair| pair[1]).filter(|name| *name != "name");
        assert_all_among(public, &own, dialect);
    }
}

fn vm(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(&*PLAIN);
    command.args(arguments.split(' '));
    command
}

#[test]
fn an_error_ends_a_program_in_every_dialect() {
    let sandbox = Sandbox::with(&[("a.scm", "(display \"before\") (car 5) (display \"after\")")]);
    vm(&sandbox, "a.scm").finish().exits(70).prints("before").says("car: not a pair: 5");
    for dialect in DIALECTS {
        let line = format!("--dialect {dialect} a.scm");
        vm(&sandbox, &line).finish().exits(70).prints("before").says("pair: 5");
    }
}

#[test]
fn a_program_has_arguments_and_a_status() {
    let sandbox = Sandbox::with(&[
        ("a.scm", "(display command-line) (abort-system 3)"),
        ("S:Scheme-init.scm", "(display startup-file) (newline)"),
    ]);
    let finished = vm(&sandbox, "--dialect amiga a.scm x --y").finish();
    finished.exits(3).prints("S:Scheme-init.scm\nx --y\n");
}

#[test]
fn trouble_outside_is_reported() {
    let sandbox = Sandbox::with(&[("a.scm", "(display 1)")]);
    vm(&sandbox, "--dialect cobol").finish().exits(2).says("not cobol");
    vm(&sandbox, "--heap-limit").finish().exits(2).says("a value must follow");
    vm(&sandbox, "--heap-limit 0").finish().exits(2).says("the heap limit");
    vm(&sandbox, "--fast").finish().exits(2).says("unknown option --fast");
    vm(&sandbox, "missing.scm").finish().exits(70).says("\"missing.scm\"");
    let folder = File::open(sandbox.path(".")).unwrap();
    vm(&sandbox, "--").stdin(folder).finish().exits(70).says("standard input");
    let full = File::create("/dev/full").unwrap();
    vm(&sandbox, "a.scm").stdout(full).finish().exits(70).says("standard output");
    assert!(vm(&sandbox, "--help").succeed().contains("--dialect"));
}

#[test]
fn an_interrupt_reaches_the_program() {
    let sandbox = Sandbox::with(&[("a.scm", &text("tests/elk-interrupt.scm"))]);
    let mut child = vm(&sandbox, "--dialect elk a.scm").spawn().unwrap();
    let (mut output, mut seen) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut seen).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    output.read_to_string(&mut seen).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(seen, "ready\nhandled\n");
}

#[test]
fn the_benchmarks_print_their_answers() {
    for program in list(&repository("tests/benchmarks/scheme")) {
        if program.extension().unwrap() == "scm" {
            let finished = Sandbox::default().command(&*PLAIN).arg(&program).finish();
            finished.exits(0).prints(fs::read(program.with_extension("out")).unwrap());
        }
    }
}
