//! What `--interpret` and the REPL make of structs and pointers.

use std::fs::File;

use crate::support::{Finish, Sandbox};

const TYPES: &str = "(define-struct cpu (regs (array u32 4)) (pc u32)) \
    (define-record-type node :node (make-node) (name (array char 2) node-name) (item integer node-item)) \
    (define (same p) p)";

/// `fault` goes on line 3, in the scope of `bindings`.
#[track_caller]
fn stops(bindings: &str, fault: &str, words: &str) {
    let source =
        format!("{TYPES}\n(define (main) (let* ({bindings}) (display \"before\")\n{fault}\n0))");
    let finished = Sandbox::with(&[("a.scm", &source)]).run("prescheme run --interpret a.scm");
    finished.exits(1).prints("before").says("a.scm:3:").says(words);
}

#[test]
fn a_pointer_into_an_ended_frame_stops_it() {
    let ended = "whose `let-storage` has ended";
    stops("(p (let-storage ((n integer)) (same n)))", "(deref p)", ended);
    stops("(p (let-storage ((c cpu)) (same (cpu-regs (deref c)))))", "(vector-set! p 1 0)", ended);
    stops("(m (let-storage ((n integer)) (same (cast address n))))", "(word-ref m)", ended);
    stops("(p (let/ec leave (let-storage ((n integer)) (leave (same n)))))", "(deref p)", ended);
    stops("", "(let-storage ((n integer)) (deallocate n))", "frees storage in a frame");
}

#[test]
fn an_index_past_an_embedded_array_stops_it() {
    let past = "index 4 is out of bounds";
    stops("(v (make-vector 2 (make-cpu 0)))", "(vector-ref (cpu-regs (deref v)) 4)", past);
    stops(
        "(v (cast (^ cpu) (allocate-memory 64)))",
        "(vector-set! (cpu-regs (deref v)) 4 0)",
        past,
    );
    stops(
        "(s (node-name (make-node)))",
        "(string-set! s 0 #\\a) (string-set! s 1 #\\b) (display s)",
        "index 2",
    );
    stops(
        "(v (make-vector 2 (make-cpu 0)))",
        "(vector-ref (pointer-to (cpu-pc (deref v))) 1)",
        "index 1",
    );
}

#[test]
fn a_misused_cast_stops_it() {
    stops("(n (cast node (allocate-memory (size-of node))))", "(node-item n)", "uninitialized");
    stops("(n (cast node (allocate-memory 4)))", "(node-item n)", "out of bounds");
    stops("(n (cast node (make-u8vector 8)))", "(node-item n)", "out of bounds");
    stops(
        "(p (cast (^ u32) (address+ (allocate-memory 8) 1)))",
        "(set! (deref p) 0)",
        "misaligned",
    );
    stops("(p (cast (^ boolean) (u8vector 2)))", "(deref p)", "those of another type");
    stops("(a (make-vector 1 0)) (b (make-vector 1 0))", "(pointer<? a b)", "different vectors");
}

#[test]
fn a_copy_of_text_past_an_embedded_array_stops_it() {
    stops("(n (make-node))", "(string-copy! (node-name n) 0 \"abc\")", "the length is 2");
}

#[test]
fn the_prompt_has_structs_and_places() {
    let input = "(define-struct vec2 (x float) (y float))
        (define v (zero-of vec2))
        (define w v)
        (set! (vec2-y v) 2.0)
        v w
        (size-of vec2)
        (let-storage ((p vec2)) (set! (deref p) v) (deref (pointer+ (cast (^ float) p) 1)))";
    let sandbox = Sandbox::with(&[("input", input)]);
    let mut repl = sandbox.line("prescheme repl");
    let finished = repl.stdin(File::open(sandbox.path("input")).unwrap()).finish();
    finished.exits(0).prints("#{vec2 0.0 2.0}\n#{vec2 0.0 0.0}\n16\n2.0\n");
}
