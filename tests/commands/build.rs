//! `build` and `run`: the C compiler's options, and what passes to and from the program.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Finish, Sandbox, installed, usable};
use crate::{HELLO, names, sample};

fn write_script(sandbox: &Sandbox, name: &str, body: &str) {
    // Written by another process, since a file that this one has had open may be "busy".
    sandbox.write("script.txt", format!("#!/bin/sh\n{body}\n"));
    sandbox.output(&format!("cp script.txt {name}"));
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(0o755)).unwrap();
}

/// The `-O` option that has the last word in the command that links.
fn level(options: &str, cflags: &str) -> String {
    let sandbox = sample();
    write_script(&sandbox, "spy", "echo \"$@\" > last-command; exec cc \"$@\"");
    let mut command = sandbox.line(format!("prescheme build hello.scm {options}").trim());
    command.env("CC", sandbox.path("spy")).env("CFLAGS", cflags).succeed();
    let line = sandbox.read("last-command");
    line.split(' ').rfind(|word| word.starts_with("-O")).unwrap().to_owned()
}

#[test]
fn the_level_comes_from_the_option_then_cflags_then_the_default() {
    assert_eq!(level("", ""), "-O2");
    assert_eq!(level("-g", ""), "-O0");
    assert_eq!(level("", "-O1"), "-O1");
    assert_eq!(level("-Os", "-O1"), "-Os");
}

#[test]
fn build_makes_an_executable_named_after_the_input() {
    let sandbox = sample();
    assert_eq!(sandbox.run("prescheme build hello.scm").exits(0).prints("").stderr, "");
    sandbox.run("./hello").prints("hello\n").exits(0);
    assert_eq!(names(&sandbox, "."), ["faulty.scm", "hello", "hello.scm"]);

    let packages = "(define-structure m (export main) (open prescheme) (files \"../hello.scm\"))";
    sandbox.write("tool/packages.scm", packages);
    sandbox.output("prescheme build tool/packages.scm");
    sandbox.run("./tool/tool").prints("hello\n");
}

#[test]
fn cflags_and_flags_in_cc_reach_the_compiler() {
    let program = "(define (main) (+ (external \"A\" integer) (external \"B\" integer)))";
    let sandbox = Sandbox::with(&[("a.scm", program), ("empty.h", "")]);
    let mut run = sandbox.line("prescheme run a.scm --header");
    run.arg("#include \"empty.h\"").env("CC", "cc -DA=40").env("CFLAGS", "-Wall -DB=2");
    run.finish().exits(42);
}

#[test]
fn a_missing_or_failing_c_compiler_is_said_plainly() {
    let sandbox = sample();
    let run =
        |variable, value| sandbox.line("prescheme run hello.scm").env(variable, value).finish();
    run("CC", "no-such-cc").exits(1).says("no C compiler").says("no-such-cc");
    sandbox
        .line("prescheme run --sanitize hello.scm")
        .env("CC", "tcc")
        .finish()
        .exits(1)
        .says("gcc or clang");
    run("CC", "false").exits(1).says("the C compiler `false` failed");
    let mut bare = sandbox.line("prescheme build hello.scm");
    bare.env_clear().env("PATH", sandbox.path("nothing")).finish().exits(1).says("no C compiler");
}

#[test]
fn a_program_needs_a_main() {
    let sandbox = Sandbox::with(&[("lib.scm", "(define (twice n) (* n 2))")]);
    sandbox.run("prescheme run lib.scm").exits(1).says("no `main`");
    sandbox.write("host.c", "long twice(long);\nint main(void) { return (int)twice(21); }\n");
    sandbox.run("prescheme run lib.scm host.c").exits(42);
}

#[test]
fn objects_libraries_and_headers_are_found() {
    let sandbox = Sandbox::with(&[
        ("one.c", "long one(void) { return 1; }\n"),
        ("ten.c", "long ten(void) { return 10; }\n"),
        ("include/numbers.h", "long one(void), ten(void);\n"),
        ("src/beside.h", "#define HUNDRED 100\n"),
        ("src/string.h", "#error this is not the standard header\n"),
        (
            "src/a.scm",
            r#"(c-include "<numbers.h>") (c-include "beside.h")
               (define (main)
                 (+ ((external "one" (=> () integer))) ((external "ten" (=> () integer)))
                    (external "HUNDRED" integer)))"#,
        ),
    ]);
    sandbox.output("cc -c one.c ten.c");
    sandbox.output("ar rc include/libten.a ten.o");
    sandbox.run("prescheme run src/a.scm one.o -I include -L include -l ten").exits(111);
}

#[test]
fn awkward_paths_stay_text() {
    let program = "(define (main) ((external \"seven\" (=> () integer))))";
    for name in ["-dash", "@at", "a b/it's \"x\" $(touch oops) */ \\ ??/é"] {
        let (scheme, c) = (format!("{name}.scm"), format!("{name}.c"));
        let sandbox =
            Sandbox::with(&[(&scheme, program), (&c, "long seven(void) { return 7; }\n")]);
        sandbox.write("tmp dir/keep", "");
        let mut build = sandbox.line("prescheme build -g");
        build.env("TMPDIR", sandbox.path("tmp dir")).arg(format!("--output={name}"));
        assert_eq!(build.args(["--", &scheme, &c]).finish().exits(0).stderr, "");
        sandbox.command(sandbox.path(name)).finish().exits(7);
        assert!(!sandbox.path("oops").exists());
    }
}

#[test]
fn run_passes_arguments_unchanged() {
    let program = "(define (main argc argv)
                     (do ((i 1 (+ i 1))) ((= i argc) argc) (display (vector-ref argv i)) (newline)))";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    let arguments = ["--export", "a", "b", "", "two words", "--", "*"];
    let finished = sandbox.line("prescheme run a.scm --").args(arguments).finish();
    finished.prints(arguments.join("\n") + "\n").exits(8);
}

#[test]
fn products_are_rounded_before_they_are_added() {
    let program = "(define *x* 0.1)
                   (define (main argc argv)
                     (if (> argc 5) (set! *x* 0.0))
                     (if (= (- (* *x* 10.0) 1.0) 0.0) 0 1))";
    let has_fma = fs::read_to_string("/proc/cpuinfo").is_ok_and(|text| text.contains(" fma "));
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    sandbox.line("prescheme run a.scm").env("CFLAGS", if has_fma { "-mfma" } else { "" }).succeed();
}

#[test]
fn a_32_bit_program_can_be_built() {
    let works = |sandbox: &Sandbox| {
        sandbox.write("a.c", "#include <errno.h>\nint main(void) { return 0; }\n");
        Ok(sandbox.line("cc -m32 a.c").output()?.status.success()
            && sandbox.line("./a.out").status()?.success())
    };
    if usable("cc -m32", works) {
        let program = "(define (main argc argv) (display (shift-left argc 31)) 0)";
        let sandbox = Sandbox::with(&[("a.scm", program)]);
        sandbox.run("prescheme run --word-size 32 a.scm").prints("-2147483648");
    }
}

#[test]
fn other_c_compilers_can_be_named() {
    for compiler in ["clang", "tcc"].into_iter().filter(|compiler| installed(compiler)) {
        let finished = sample().line("prescheme run hello.scm").env("CC", compiler).finish();
        assert_eq!(finished.prints("hello\n").exits(0).stderr, "");
    }
}

fn with_own_temporary_folder(sandbox: &Sandbox, line: &str) -> Command {
    fs::create_dir_all(sandbox.path("tmp")).unwrap();
    let mut command = sandbox.line(line);
    command.env("TMPDIR", sandbox.path("tmp"));
    command
}

#[test]
fn run_passes_on_a_fatal_signal_and_leaves_no_files() {
    let program = "(c-include \"<signal.h>\")
                   (define (main) ((external \"raise\" (=> (int) int)) (external \"SIGALRM\" int)))";
    let sandbox = Sandbox::with(&[("a.scm", program), ("hello.scm", HELLO)]);
    let status = with_own_temporary_folder(&sandbox, "prescheme run a.scm").finish().status;
    assert_eq!(status.signal(), Some(Signal::ALARM.as_raw()));
    with_own_temporary_folder(&sandbox, "prescheme run hello.scm").succeed();
    with_own_temporary_folder(&sandbox, "prescheme run hello.scm -l no-such").finish().exits(1);
    assert_eq!(names(&sandbox, "tmp"), [""; 0]);
}

/// Sends SIGTERM once `command` has said "ready", and sees that all it started ends with it.
fn terminate_when_ready(sandbox: &Sandbox, command: &mut Command) {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "ready");
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(lines.count(), 0);
    assert_eq!(names(sandbox, "tmp"), [""; 0]);
}

#[test]
fn a_signal_reaches_the_program() {
    let program = "(define (main)
                     (display \"ready\\n\" (current-error-port))
                     (read-char (current-input-port))
                     0)";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    terminate_when_ready(&sandbox, &mut with_own_temporary_folder(&sandbox, "prescheme run a.scm"));
}

#[test]
fn a_signal_reaches_the_c_compiler() {
    let sandbox = sample();
    write_script(
        &sandbox,
        "slow",
        "case \"$*\" in *-lm*) echo ready; exec sleep 200;; esac; exec cc \"$@\"",
    );
    let mut command = with_own_temporary_folder(&sandbox, "prescheme build hello.scm");
    terminate_when_ready(&sandbox, command.env("CC", sandbox.path("slow")));
}

#[test]
fn shared_libraries_are_linked_and_loaded() {
    let program = "(define (main) ((external \"answer\" (=> () integer))))";
    let sandbox =
        Sandbox::with(&[("b.scm", program), ("x,y/a.c", "long answer(void) { return 7; }")]);
    sandbox.output("cc -shared -fPIC x,y/a.c -o liba.so");
    sandbox.output("cc -shared -fPIC x,y/a.c -o x,y/liba.so.1 -Wl,-soname,liba.so.1");
    for libraries in ["liba.so", "x,y/liba.so.1", "-L . -l a"] {
        sandbox.run(&format!("prescheme run -O0 b.scm {libraries}")).exits(7);
    }
    sandbox.output("prescheme build -O0 b.scm liba.so");
    sandbox.run("./b").exits(7);
}

#[test]
fn the_program_ignores_just_the_signals_that_its_shell_does() {
    let c = "#include <signal.h>
        static int off(int number) { return signal(number, SIG_DFL) == SIG_IGN; }
        long ignored(void) { return off(SIGINT) + 2 * off(SIGTERM) + 4 * off(SIGPIPE); }";
    let program = "(define (main) ((external \"ignored\" (=> () integer))))";
    let sandbox = Sandbox::with(&[("a.scm", program), ("a.c", c)]);
    for (signals, status) in [("INT TERM PIPE", 7), ("INT", 1)] {
        let line = format!("trap '' {signals}; exec \"$0\" run -O0 a.scm a.c");
        sandbox.command("sh").args(["-c", &line, crate::support::PRESCHEME]).finish().exits(status);
    }
}
