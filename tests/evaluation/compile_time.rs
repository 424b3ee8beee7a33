//! Evaluation at compile time ends, and says where it failed.

use crate::support::{Finished, Sandbox};

fn check(source: &str) -> Finished {
    Sandbox::with(&[("a.scm", source)]).run("prescheme check a.scm --evaluation-budget 20000000")
}

fn in_transformer(body: &str) -> Finished {
    check(&format!("(define-syntax m (lambda (form rename compare)\n{body}))\n(define (main) (m))"))
}

#[test]
fn what_would_never_end_uses_up_the_budget() {
    let ring = "(let ((a (list 1)) (b (list 1))) (set-cdr! a a) (set-cdr! b b)";
    for body in [
        "(let loop ((all '())) (loop (cons 1 all)))",
        "(let loop ((n 3)) (loop (* n n)))",
        "(let loop ((n 2/3)) (loop (+ (* n n) 1/7)))",
        "(let loop ((s \"a\")) (loop (string-append s s)))",
        "(let loop ((f car)) (loop (lambda () f)))",
        "(let deeper () (+ 1 (deeper)))",
        "(expt 7 (expt 10 30))",
        "(make-string 1000000000000)",
        "((call/cc call/cc) (call/cc call/cc))",
        &format!("{ring} (equal? a b))"),
        &format!("{ring} (memq 2 a))"),
    ] {
        let finished = in_transformer(body);
        finished.exits(1).says("a.scm:3:").says("--evaluation-budget");
        assert_eq!(finished.stderr.matches("error:").count(), 1, "{}", finished.stderr);
        assert!(finished.stderr.len() < 2000, "{}", finished.stderr);
    }
}

#[test]
fn circular_data_are_errors() {
    let ring = "(let ((ring (list 1))) (set-cdr! ring ring)";
    in_transformer(&format!("{ring} (length ring))")).exits(1).says("expects a list");
    in_transformer(&format!("{ring} (error \"bad\" ring))")).exits(1).says("bad (1 1 1");
    in_transformer(&format!("{ring} ring)")).exits(1).says("circular");
}

#[test]
fn a_fault_in_a_transformer_shows_the_call_and_the_use() {
    in_transformer("(cadr form)").exits(1).says("a.scm:3:16").says("(cadr form)");
    in_transformer("(map car '(5))").exits(1).says("--> a.scm:").says("`car` expects a pair");
}

#[test]
fn a_top_level_checks_its_values() {
    for (form, words) in [
        ("(+ 1 2.5)", "expects an integer"),
        ("(fl+ 1 2)", "expects a float"),
        ("(5)", "not a procedure"),
        ("((lambda (a) a))", "1 operand"),
        ("(vector-ref (make-vector 2 0) 2)", "out of bounds"),
        ("(+ 1 later) (define later 1)", "before its definition"),
        ("(+ 1 (external \"BUFSIZ\" integer))", "the external `BUFSIZ`"),
        ("(error \"no good:\" 'name 3)", "no good: name 3"),
    ] {
        check(&format!("(define (main) 0)\n{form}")).exits(1).says("a.scm:2:").says(words);
    }
}

#[test]
fn output_at_compile_time_stays_out_of_the_c() {
    let sandbox = Sandbox::with(&[("a.scm", "(display \"early\") (define (main) 0)")]);
    let finished = sandbox.run("prescheme compile a.scm -o -");
    assert!(!finished.exits(0).says("early").text().contains("early"));
}
