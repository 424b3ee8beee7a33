//! The REPL, fed from a pipe.

use std::fs::File;

use crate::support::{Finish, Finished, Sandbox};

const FILES: [(&str, &str); 3] = [
    ("Twice.scm", "(define (twice n) (double n)) (define (double n) (* n 2))"),
    (
        "packages.scm",
        "(define-structure sums (export twice) (open prescheme) (files \"Twice.scm\"))",
    ),
    ("broken.scm", "(define (fine) 1)\n(define (broken) (+ 1 #t))"),
];

fn session_with(options: &str, input: &str) -> Finished {
    let sandbox = Sandbox::with(&FILES);
    sandbox.write("input", input);
    let mut repl = sandbox.line(&format!("prescheme repl --evaluation-budget 1000000{options}"));
    repl.stdin(File::open(sandbox.path("input")).unwrap()).finish()
}

fn session(input: &str) -> Finished {
    session_with("", input)
}

#[test]
fn it_prints_values() {
    let input =
        "(+ 1\n   2) 2.5\n#\\a \"b\"\n(values 1 #t)\n(some 3)\n(define x 1)\n(display \"hi\")\nx";
    let finished = session(input);
    assert_eq!(
        finished.exits(0).prints("3\n2.5\n#\\a\n\"b\"\n1\n#t\n(some 3)\nhi\n1\n").stderr,
        ""
    );
}

#[test]
fn a_new_definition_reaches_old_callers() {
    session("(define (f) 1)\n(define (g) (+ (f) 10))\n(g)\n(define (f) 2)\n(g)\n")
        .prints("11\n12\n");
}

#[test]
fn a_procedure_may_use_one_defined_later() {
    let input = "(define (a n) (if (= n 0) 0 (b n)))\n(a 1)\n(define (b n) (a (- n 1)))\n(a 5)\n";
    session(input).prints("0\n").says("`b` is not defined yet").says("before its definition");
}

#[test]
fn it_loads_files() {
    session(",load Twice.scm\n(twice 4)\n").prints("8\n");
    session("(load \"Twice.scm\") (twice 5)\n").prints("10\n");
    session_with(" Twice.scm", "(twice 6)\n").prints("12\n");
    session(",load packages.scm\n(import (sums))\n(twice 7)\n").prints("14\n");
    session(",load broken.scm\n(fine)\n").prints("1\n").says("broken.scm:2:");
    session(",load missing.scm\n1\n").prints("1\n").says("cannot read missing.scm");
}

#[test]
fn it_gives_types_without_running_anything() {
    let input = "(define (first a b) a)\n,type first\n,t (display 1)\n,type (some 1.5)\n";
    session(input).prints("(=> (a b) a)\ninteger\n(option float)\n");
    session(",type (+ 1 #t)\n").prints("").says("type mismatch");
}

#[test]
fn it_gives_expansions_without_defining_anything() {
    let input = "(define-syntax twice (syntax-rules () ((_ e) (+ e e))))\n,expand (define n (twice 4))\nn\n";
    session(input).prints("(define n (+ 4 4))\n").says("`n` is not defined");
}

#[test]
fn it_carries_on_after_every_kind_of_error() {
    for (mistake, words) in [
        (")", "closes nothing"),
        ("(if)", "if"),
        ("nothing", "not defined"),
        ("(define (f) (+ 1 \"a\"))", "type mismatch"),
        ("(quotient 1 0)", "division by zero"),
        ("(error \"bad\" 1)", "bad 1"),
        ("(let loop () (loop))", "budget"),
        (
            "(define (f) (if))\n(define (g) (f))\n(define (f) 1)\n(define n (g))\n(+ n #t)",
            "a boolean",
        ),
        ("(define-syntax m (syntax-rules () ((_) (m))))\n(m)", "macro"),
        (",tpye 1", "did you mean `type`"),
        (",type", "needs an expression"),
    ] {
        session(&format!("(define x 41)\n{mistake}\n(+ x 1)\n"))
            .exits(0)
            .prints("42\n")
            .says(words);
    }
}

#[test]
fn programs_read_the_same_input() {
    session("(read-integer (current-input-port))\n12\n5\n").prints("12\n#f\n0\n5\n");
}

#[test]
fn a_newer_built_in_name_may_be_used_before_the_user_defines_it() {
    for name in ["wrap", "while", "bit-count", "format"] {
        let finished = session(&format!("(define (f) ({name} 1 2))\n(define ({name} a b) b)\n(f)"));
        finished.prints("2\n").says("warning: ").says(&format!("`{name}` is built in, until"));
        assert!(!finished.stderr.contains("error"), "{}", finished.stderr);
    }
    session("(define (f) (quotient 1))").says("error: ");
    session("(define x (bit-count 1 2))").says("error: ");
}

#[test]
fn it_ends_when_told_to() {
    assert_eq!(session("1\n(exit 3)\n2\n").exits(3).prints("1\n").stderr, "");
    session("1\n,quit\n2\n").exits(0).prints("1\n");
    session("1\n(+ 2").exits(0).prints("1\n").says("never closed");
}

#[test]
fn saved_sessions_give_their_output_with_no_error() {
    let mut paths = crate::support::list(&crate::support::repository("tests/evaluation/sessions"));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "repl"));
    assert!(paths.len() >= 5);
    for path in paths {
        let finished = session(&std::fs::read_to_string(&path).unwrap());
        finished.exits(0).prints(std::fs::read(path.with_extension("out")).unwrap());
        assert!(!finished.stderr.contains("error:"), "{path:?}: {}", finished.stderr);
    }
}

#[test]
fn libraries_are_found_as_by_run_and_can_be_mended() {
    let library = |name: &str, import: &str, body: &str| {
        format!(
            "(define-library (a {name}) (export {name}) (import (scheme base) {import})
               (begin (define ({name}) {body})))"
        )
    };
    let mend = format!(
        "(call-with-output-file \"a/bad.sld\" (lambda (port) (write '{} port)))",
        library("bad", "", "7")
    );
    let sandbox = Sandbox::with(&[
        ("a/one.sld", &library("one", "", "1")),
        ("a/two.sld", &library("two", "(a one)", "(+ (one) 1)")),
        ("a/bad.sld", &library("bad", "", "(oops)")),
        ("main.scm", "(import (a two)) (define (main) (two))"),
        ("quits.scm", "(oops) (exit 4) (display 5)"),
    ]);
    sandbox.run("prescheme run --interpret main.scm").exits(2);
    let input = format!(
        "(define (f) (two))\n(import (a two))\n(f)\n\
         (import (a bad))\n{mend}\n(import (a bad))\n(bad)\n,lo quits.scm\n"
    );
    sandbox.write("input", input);
    let mut repl = sandbox.line("prescheme repl");
    let finished = repl.stdin(File::open(sandbox.path("input")).unwrap()).finish();
    finished.exits(4).prints("2\n7\n").says("a/bad.sld:2:").says("quits.scm:1:2");
}
