//! Sets `examples/scheme-vm` against Scheme 48 and Guile on the programs in
//! `tests/benchmarks/scheme`, and times its start and its build.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use crate::contest::{Table, cost, median};
use crate::support::{Finish, Sandbox, installed, list, repository};
use crate::{Settings, c_compiler};

const DIALECTS: [&str; 4] = ["xscheme", "elk", "stk", "amiga"];
const GUILE: &str = "guile-3.0";

pub fn measure(settings: &Settings) {
    let programs = list(&repository("tests/benchmarks/scheme")).into_iter();
    let programs: Vec<_> = programs
        .filter(|path| path.extension().is_some_and(|extension| extension == "scm"))
        .map(|path| (format!("scheme-vm/{}", path.file_stem().unwrap().display()), path))
        .filter(|(name, _)| settings.wants(name))
        .collect();
    if programs.is_empty() && !settings.wants("scheme-vm/start") {
        return;
    }
    let sandbox = Sandbox::default();
    build(settings, &sandbox);
    if settings.wants("scheme-vm/start") {
        start(settings, &sandbox);
    }
    if programs.is_empty() {
        return;
    }
    if installed("scheme48") {
        let table = Table::new("Scheme programs", "scheme48", settings.runs);
        compare(table, &programs, &sandbox, prepare_scheme48, scheme48);
    }
    if installed(GUILE) {
        let table = Table::new("Scheme programs, with Guile's JIT off", "guile", settings.runs);
        compare(table, &programs, &sandbox, prepare_guile, guile);
    }
}

/// The rival gets ready for `program.scm` untimed, and then runs it.
fn compare(
    mut table: Table,
    programs: &[(String, PathBuf)],
    sandbox: &Sandbox,
    prepare: fn(&Sandbox),
    rival: fn(&Sandbox) -> Command,
) {
    for (name, program) in programs {
        fs::copy(program, sandbox.path("program.scm")).unwrap();
        prepare(sandbox);
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        let ours = || sandbox.line("./scheme-vm program.scm");
        table.contest(name, &expected, ours, || rival(sandbox));
    }
    table.finish();
}

/// `,bench` lets Scheme 48 inline its primitives.
fn prepare_scheme48(sandbox: &Sandbox) {
    sandbox.write(
        "commands",
        ",batch\n,bench\n(with-output-to-file \"answer\" (lambda () (load \"program.scm\")))\n",
    );
}

/// Its banner and prompts go to a file. The default heap is too small for the trees.
fn scheme48(sandbox: &Sandbox) -> Command {
    let mut command = sandbox.command("sh");
    command.args(["-c", "scheme48 -h 32000000 > chatter 2>&1 && cat answer"]);
    command.stdin(File::open(sandbox.path("commands")).unwrap());
    command
}

fn prepare_guile(sandbox: &Sandbox) {
    let compile = "(compile-file \"program.scm\" #:output-file \"program.go\")";
    sandbox.command(GUILE).args(["-c", compile]).succeed();
}

/// More threads for marking would add to Guile's CPU time.
fn guile(sandbox: &Sandbox) -> Command {
    let mut command = sandbox.command(GUILE);
    command.args(["-c", "(load-compiled \"program.go\")"]);
    command.env("GUILE_JIT_THRESHOLD", "-1").env("GC_MARKERS", "1");
    command
}

fn build(settings: &Settings, sandbox: &Sandbox) {
    let mut command = settings.prescheme(sandbox);
    command.args(["compile", "--standalone", "-o", "scheme-vm.c"]);
    command.arg(repository("examples/scheme-vm/packages.scm")).succeed();
    let mut command = c_compiler(sandbox);
    command.args(["scheme-vm.c", "-o", "scheme-vm", "-lm"]);
    println!("\n{:28}{:>10}", "Building and starting", "seconds");
    println!("{:28}{:10.4}", "scheme-vm/cc", cost(command, "").elapsed);
}

fn start(settings: &Settings, sandbox: &Sandbox) {
    sandbox.write("empty.scm", "");
    let options = DIALECTS.map(|dialect| (dialect, format!("--dialect {dialect} ")));
    for (name, option) in [("core", String::new())].into_iter().chain(options) {
        let run = |_| cost(sandbox.line(&format!("./scheme-vm {option}empty.scm")), "").elapsed;
        println!(
            "{:28}{:10.4}",
            format!("scheme-vm/start-{name}"),
            median((0..settings.runs).map(run))
        );
    }
}
