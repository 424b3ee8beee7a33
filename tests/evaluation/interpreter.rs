//! `run --interpret` stops where C would go wrong, and otherwise does as C does.

use std::fs::File;

use crate::support::{Finish, Finished, PRESCHEME, Sandbox};

const POINT: &str = "(define-record-type point :point (make-point x) (x integer point-x))";

fn interpret(source: &str) -> Finished {
    Sandbox::with(&[("a.scm", source)]).run("prescheme run --interpret a.scm")
}

/// `fault` goes on line 3, in the scope of `bindings`.
#[track_caller]
fn stops(bindings: &str, fault: &str, words: &str) {
    let source =
        format!("{POINT}\n(define (main) (let* ({bindings}) (display \"before\")\n{fault}\n0))");
    interpret(&source).exits(1).prints("before").says("a.scm:3:").says(words);
}

#[test]
fn an_index_out_of_bounds_stops_it() {
    stops("(v (make-vector 3 0))", "(vector-ref v 3)", "index 3 is out of bounds");
    stops("(v (make-u8vector 3 0))", "(u8vector-set! v -1 0)", "index -1 is out of bounds");
    stops("(s (make-string 2))", "(string-ref s 3)", "out of bounds");
    stops("(v (make-vector 2 #\\a))", "(vector-ref v 2)", "index 2 is out of bounds");
    stops("(v (make-vector 1 #\\a))", "(vector-set! v 0 #\\a) (display v)", "holds no nul");
    stops(
        "(v (make-vector 2 #\\a)) (m (string->address v))",
        "(u16-ref (address+ m 1))",
        "out of bounds",
    );
    stops("(s (make-string 2))", "(string-set! s 2 #\\x)", "out of bounds");
    stops("(m (allocate-memory 12))", "(word-set! (address+ m 8) 1)", "offset 8 is out of bounds");
    stops("(m (allocate-memory 12))", "(u8-set! (address- m 1) 1)", "offset -1 is out of bounds");
    stops("(m (allocate-memory 4))", "(copy-memory! m m 5)", "out of bounds");
}

#[test]
fn changing_a_literal_stops_it() {
    stops("(s \"abc\")", "(string-set! s 0 #\\x)", "read-only");
    stops("(s \"abc\")", "(string-fill! s #\\x)", "read-only");
    stops("(v '#(\"abc\"))", "(string-set! (vector-ref v 0) 0 #\\x)", "read-only");
    stops("(m (string->address \"abc\"))", "(u8-set! m 1)", "read-only");
}

#[test]
fn a_null_pointer_stops_it() {
    stops("", "(point-x (null-pointer))", "null pointer");
    stops("(v (make-vector 1 \"a\"))", "(display (vector-ref v 0))", "null pointer");
    stops("(v (make-vector 1 abs))", "((vector-ref v 0) 1)", "null pointer");
    stops("", "(word-ref null-address)", "null address");
    stops("", "(display (if (= 1 2) \"a\"))", "null pointer");
}

#[test]
fn a_freed_pointer_stops_it() {
    stops("(p (make-point 1))", "(deallocate p) (point-x p)", "freed");
    stops("(v (make-vector 1 0))", "(deallocate v) (vector-set! v 0 1)", "freed");
    stops("(s (make-string 1))", "(deallocate s) (string-length s)", "freed");
    stops("(m (allocate-memory 8))", "(deallocate-memory m) (word-set! m 1)", "freed");
    stops("(s (make-string 1)) (m (string->address s))", "(deallocate s) (u8-ref m)", "freed");
}

#[test]
fn a_bad_free_stops_it() {
    stops("(p (make-point 1))", "(deallocate p) (deallocate p)", "double free");
    stops("(m (allocate-memory 8))", "(deallocate-memory m) (deallocate-memory m)", "double free");
    stops("(m (allocate-memory 8))", "(deallocate-memory (address+ m 1))", "not the start");
    stops(
        "(v (make-vector 1 \"\"))",
        "(vector-set! v 0 \"a\") (deallocate (vector-ref v 0))",
        "static",
    );
}

#[test]
fn a_read_of_memory_never_written_stops_it() {
    stops("(m (allocate-memory 8))", "(u32-set! m 1) (word-ref m)", "never written");
    let copy = "(word-set! n 1) (copy-memory! m n 8) (u8-ref n)";
    stops("(m (allocate-memory 8)) (n (allocate-memory 8))", copy, "never written");
}

#[test]
fn a_division_by_zero_stops_it() {
    stops("(n (string-length \"\"))", "(display (modulo 1 n))", "division by zero");
}

#[test]
fn a_closed_port_stops_it() {
    let fault = "(receive (p s) (open-output-file \"f\") (close-output-port p) (newline p))";
    stops("", fault, "closed");
}

#[test]
fn only_the_externals_of_errors_and_mathematics_work() {
    stops("(getpid (external \"getpid\" (=> () int)))", "(getpid)", "the external `getpid`");
    let source = r#"(define pow (external "pow" (=> (float float) float)))
        (define (main)
          (receive (port status) (open-input-file "missing")
            (display (= status (enum errors file-not-found)))
            (display (error-string status))
            (display (pow 2. 10.))
            (external "EXIT_FAILURE" integer)))"#;
    interpret(source).exits(1).prints("#tNo such file or directory1024.0");
}

#[test]
fn a_fault_shows_its_line_and_its_callers() {
    let source = "(define (inner v) (vector-ref v 9))\n\
                  (define (outer v n) (+ 1 (if (= n 0) (inner v) (outer v (- n 1)))))\n\
                  (define (main)\n  (+ 1 (outer (make-vector 1 0) 4)))";
    interpret(source)
        .says("a.scm:1:19")
        .says("(define (inner v) (vector-ref v 9))")
        .says("(+ 1 (outer (make-vector 1 0) 4))")
        .says("in `inner`, from `outer` (5 times), from `main`");
}

#[test]
fn a_fault_in_the_library_is_placed_at_its_call() {
    stops("(s (string-copy \"a\"))", "(deallocate s) (string=? s \"a\")", "--> a.scm:3:16");
}

#[test]
fn endless_recursion_is_an_error() {
    stops("", "(let deeper ((n 0)) (+ 1 (deeper n)))", "stack overflow");
}

#[test]
fn tail_calls_take_no_space() {
    // There are more calls than the stack has room for.
    let source = "(define (ping n) (if (= n 0) 7 (pong (- n 1)))) (define (pong n) (goto ping n))
                  (define (main) (ping 6000000))";
    interpret(source).exits(7);
}

#[test]
fn an_ill_typed_program_does_not_start() {
    interpret("(define (main) (display 1) (if #f (+ 1 \"a\") 0))").exits(1).prints("").says("type");
}

#[test]
fn error_and_exit_end_it_as_they_end_c() {
    let failed =
        interpret("(define (main) (display 1) (error \"bad\" (enum errors file-not-found) 3))");
    assert_eq!(failed.exits(255).prints("1").stderr, "bad 2 3\n");
    assert_eq!(interpret("(define (main) (display 1) (exit 3))").exits(3).prints("1").stderr, "");
}

#[test]
fn it_writes_floats_as_c_does() {
    // Rounding is lopsided at a power of two, and a small odd multiple of one can be a tie.
    let source = "(define (main)
        (do ((x 5e-324 (* x 2.0))) ((= x +inf.0) 0)
          (do ((n -7.0 (+ n 1.0))) ((> n 9.0))
            (display (* x n)) (display #\\space) (display (/ x n)) (newline))))";
    let sandbox = Sandbox::with(&[("a.scm", source)]);
    let compiled = sandbox.output("prescheme run -O0 a.scm");
    assert!(compiled.contains("\n1.0 1.0\n2.0 0.5\n3.0 0.3333333333333333\n"));
    sandbox.run("prescheme run --interpret a.scm").prints(compiled);
}

#[test]
fn an_allocation_that_is_too_large_gives_null() {
    let source = "(define (main)
        (display (null-pointer? (make-vector 1000000000000 0)))
        (display (null-address? (allocate-memory 1000000000000)))
        0)";
    interpret(source).exits(0).prints("#t#t");
}

#[test]
fn lost_output_is_not_a_success() {
    let sandbox = Sandbox::with(&[("a.scm", "(define (main) (display 1) 0)")]);
    let mut run = sandbox.line("prescheme run --interpret a.scm");
    run.stdout(File::create("/dev/full").unwrap()).finish().exits(255).says("output was lost");
}

#[test]
fn a_closed_pipe_ends_a_program_that_ignores_it() {
    let sandbox = Sandbox::with(&[("a.scm", "(define (main) (display 7) (main))")]);
    let script = "{ \"$0\" run --interpret a.scm; echo status $? >&2; } | head -c 3";
    sandbox.command("sh").args(["-c", script, PRESCHEME]).finish().prints("777").says("status 141");
}

#[test]
fn it_needs_no_c_compiler_and_honours_the_word_size() {
    let sandbox = Sandbox::with(&[("a.scm", "(define (main) (display (+ 2147483647 1)) 0)")]);
    let mut run = sandbox.line("prescheme run --interpret --word-size 32 a.scm");
    run.env("PATH", "").env("CC", "missing").finish().exits(0).prints("-2147483648");
}
