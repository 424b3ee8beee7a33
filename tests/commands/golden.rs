//! `prescheme test`, and the stability of the C that it depends on.

use crate::support::{Finish, Sandbox};
use crate::{FAULTY, HELLO};

const ECHO: &str = "
(define (main argc argv)
  (receive (n eof? status) (read-integer (current-input-port))
    (display ((external \"twice\" (=> (integer) integer)) n))
    (display (vector-ref argv 2))
    3))";

#[test]
fn golden_c_is_blessed_and_then_compared() {
    let packages = "(define-structure m (export f) (open prescheme) (files part))";
    let sandbox = Sandbox::with(&[
        ("t/hello.scm", HELLO),
        ("t/deep/modules/packages.scm", packages),
        ("t/deep/modules/part.scm", "(define (f x) (+ x 1234))"),
    ]);
    assert!(sandbox.run("prescheme test t").exits(1).text().contains("hello.golden.c is missing"));
    assert!(!sandbox.path("t/hello.golden.c").exists());
    sandbox.output("prescheme test t --bless");
    sandbox.run("prescheme compile t/hello.scm -o -").prints(sandbox.read("t/hello.golden.c"));
    assert!(!sandbox.path("t/hello.out").exists());
    let report = sandbox.line("prescheme test").arg(sandbox.path("t")).succeed();
    assert!(report.ends_with("2 programs: 2 passed, 0 failed\n"), "{report}");

    sandbox.write("t/deep/modules/part.scm", "(define (f x) (+ x 5678))");
    let report = sandbox.run("prescheme test t").exits(1).text();
    let shows =
        |sign, text| report.lines().any(|line| line.starts_with(sign) && line.contains(text));
    assert!(shows("-", "1234") && shows("+", "5678") && shows("ok", "hello.scm"), "{report}");
}

#[test]
fn a_program_with_expected_output_is_run() {
    let sandbox = Sandbox::with(&[
        ("t/echo.scm", ECHO),
        ("t/echo.c", "long twice(long n) { return 2 * n; }\n"),
        ("t/echo.in", "21"),
        ("t/echo.args", "one $two\n"),
        ("t/echo.out", ""),
    ]);
    sandbox.output("prescheme test t --bless");
    assert_eq!([sandbox.read("t/echo.out"), sandbox.read("t/echo.status")], ["42$two", "3\n"]);
    sandbox.output("prescheme test t");

    sandbox.write("t/echo.in", "4");
    sandbox.write("t/echo.status", "5");
    let report = sandbox.run("prescheme test t").exits(1).text();
    assert!(report.contains("+8$two") && report.contains("status 3, not 5"), "{report}");
}

#[test]
fn a_faulty_program_fails_unless_that_is_its_purpose() {
    let sandbox =
        Sandbox::with(&[("t/a.scm", FAULTY), ("t/a.golden.c", "old"), ("t/b.scm", HELLO)]);
    sandbox.run("prescheme test t --bless").exits(1).says("a.scm:2:");
    assert_eq!(sandbox.read("t/a.golden.c"), "old");
    for (first_line, program, status) in [
        ("; error 1|3: integer", FAULTY, 0),
        ("; error 2: integer", FAULTY, 1),
        ("; error 3: purple", FAULTY, 1),
        ("; error 2: integer", HELLO, 1),
    ] {
        sandbox.write("t/a.scm", format!("{first_line}\n{program}"));
        sandbox.run("prescheme test t").exits(status);
    }
}

#[test]
fn adding_a_procedure_changes_no_other() {
    let program = "
        (define-record-type cell :cell (make-cell value) (value integer cell-value))
        (define table (make-vector 4 7))
        (define (repeat n visit) (if (> n 0) (begin (visit n) (repeat (- n 1) visit) (visit 0))))
        (define (last-of v n default) (if (= n 0) default (begin (last-of v (- n 1) default) (vector-ref v n))))
        (define (first n) (repeat n (lambda (i) (display (+ i n)))) (last-of table n 0))
        ;HERE
        (define (ping n) (if (= n 0) \"ping\" (goto pong (- n 1))))
        (define (pong n) (if (= n 0) \"pong\" (goto ping (- n 1))))
        (define (second n) (let loop ((i 0) (sum 0)) (if (< i n) (loop (+ i 1) (+ sum (cell-value (make-cell i)))) sum)))
        (define (third n) (repeat n (lambda (i) (display (* i n)))) (display (ping n)) (last-of \"abc\" n #\\x))";
    let added = "
        (define counts (make-vector 2 0.5))
        (define (added n)
          (repeat n (lambda (i) (display (- i n))))
          (let loop ((i 0)) (when (< i n) (display \"new\") (loop (+ i 1))))
          (last-of counts n 1.5))";
    let compile = |text: &str, exports: &str| {
        let line = format!("prescheme compile a.scm -o - --export first second third{exports}");
        Sandbox::with(&[("a.scm", text)]).output(&line)
    };
    let before = compile(program, "");
    for text in [program.replace(";HERE", added), format!("{added}{program}")] {
        let after = compile(&text, " added");
        assert!(after.contains(" added("));
        let mut lines = after.lines();
        let lost = before.lines().find(|line| !lines.any(|kept| kept == *line));
        assert_eq!(lost, None, "before:\n{before}\nafter:\n{after}");
    }
}

#[test]
fn only_the_message_counts_as_the_expected_error() {
    for (word, status) in [("closure", 1), ("two", 1), ("mismatch", 0)] {
        let program = format!("\u{feff}; error 3: {word}\n{FAULTY}");
        Sandbox::with(&[("t/closure.scm", &program)]).run("prescheme test t").exits(status);
    }
}

#[test]
fn a_program_knows_its_own_name() {
    let program = "(define (main argc argv) (display (vector-ref argv 0)) 0)";
    let sandbox = Sandbox::with(&[("t/me.scm", program), ("t/me.out", "")]);
    sandbox.output("prescheme test t --bless");
    assert_eq!(sandbox.read("t/me.out"), "me");
}
