//! `-g` under a real debugger, and `--sanitize`.

use crate::support::{Finish, Sandbox, installed, usable};

const PROGRAM: &str = "\
(define (factorial n)
  (if (= n 0)
      1
      (* n (factorial (- n 1)))))

(define (main)
  (display \"before\")
  (newline)
  (display (factorial 3))
  0)
";

#[test]
fn gdb_breaks_and_steps_in_the_scheme_source() {
    if !installed("gdb") {
        return;
    }
    let sandbox = Sandbox::with(&[("src/fact.scm", PROGRAM)]);
    sandbox.output("prescheme build -g src/fact.scm");
    let steps = ["break fact.scm:7", "run", "next", "next", "step", "print n", "backtrace"];
    let mut gdb = sandbox.line("gdb --batch -nx ./fact");
    let log =
        gdb.args(steps.iter().flat_map(|step| ["-ex", step])).env("DEBUGINFOD_URLS", "").succeed();
    let mut rest = log.as_str();
    for expected in [
        "7\t  (display \"before\")",
        "8\t  (newline)",
        "9\t  (display (factorial 3))",
        "2\t  (if (= n 0)",
        "$1 = 3",
        "factorial",
        "src/fact.scm:9",
    ] {
        rest = rest.split_once(expected).unwrap_or_else(|| panic!("no {expected:?} in\n{log}")).1;
    }
}

#[test]
fn line_directives_appear_only_on_request() {
    let sandbox = Sandbox::with(&[("fact.scm", PROGRAM)]);
    assert!(sandbox.output("prescheme compile -g fact.scm -o -").contains("#line 1 \"fact.scm\""));
    assert!(!sandbox.output("prescheme compile fact.scm -o -").contains("#line"));
}

#[test]
fn the_sanitizer_names_the_scheme_line() {
    let works = |sandbox: &Sandbox| {
        sandbox.write("a.c", "int main(void) { return 0; }\n");
        Ok(sandbox.line("cc -fsanitize=address,undefined a.c").output()?.status.success())
    };
    if !usable("cc -fsanitize", works) {
        return;
    }
    let program = "\
(define (main argc argv)
  (let ((v (make-vector 3 0)))
    (if (= argc 2) (deallocate v))
    (vector-set! v argc 1)
    (display \"survived\")
    0))";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    sandbox.output("prescheme build --sanitize a.scm");
    sandbox.run("./a").exits(0).prints("survived");
    sandbox.run("./a freed").exits(1).says("heap-use-after-free").says("a.scm:4").says("a.scm:3");
    sandbox
        .run("prescheme run --sanitize a.scm -- too far")
        .exits(1)
        .says("overflow")
        .says("a.scm:4");
}
