//! The limits in docs/language.md: large programs compile, and endless ones are refused.

use crate::support::{Finish, Finished, PRESCHEME, Sandbox};

/// Compiles with 4 GiB of address space.
fn compile_capped(source: impl AsRef<[u8]>, options: &str) -> Finished {
    let sandbox = Sandbox::default();
    sandbox.write("a.scm", source);
    let script = format!("ulimit -v 4194304; exec \"$0\" compile a.scm {options}");
    sandbox.command("sh").args(["-c", &script, PRESCHEME]).finish()
}

#[track_caller]
fn refused(source: &str, options: &str, words: &str) {
    let finished = compile_capped(source, options);
    finished.exits(1).says("a.scm:1:").says(words);
    assert!(finished.stderr.len() < 2500, "{}", finished.stderr);
}

fn nest(open: &str, middle: &str, close: &str) -> String {
    format!("{}{middle}{}", open.repeat(1000), close.repeat(1000))
}

#[test]
fn a_thousand_levels_of_nesting_compile() {
    let program = format!(
        "(define (sum n) {}) (define (bind n) {}) (define (choose n) {})
         (define (main argc argv) (display (sum argc)) (display (bind argc)) (display (choose argc)) 0)",
        nest("(+ n ", "n", ")"),
        nest("(let ((n (+ n 2))) ", "n", ")"),
        nest("(if (> (sum n) 0) (+ 1 ", "0", ") 7)"),
    );
    Sandbox::with(&[("a.scm", &program)]).run("prescheme run -O0 a.scm").prints("100120011000");
}

#[test]
fn a_cond_of_five_thousand_clauses_compiles() {
    let clauses: String = (0..5000).map(|i| format!("((< n {}) {i})\n", 2 * i)).collect();
    let program = format!(
        "(define (find n) (cond {clauses} (else -1)))
         (define (main argc argv) (display (find (* argc 9997))) 0)"
    );
    Sandbox::with(&[("a.scm", &program)]).run("prescheme run -O0 a.scm").prints("4999");
}

#[test]
fn two_million_open_parentheses_are_refused() {
    refused(&"(".repeat(2_000_000), "", "nest");
    refused(&format!("{}a", "'".repeat(2_000_000)), "", "nest");
}

#[test]
fn endless_macros_are_refused() {
    for template in ["(m x)", "(m (x x))", "(+ 1 (m x))", "(begin (m x) (m x))"] {
        let definition = format!("(define-syntax m (syntax-rules () ((_ x) {template})))");
        refused(&format!("{definition} (define (main) (m 1))"), "", "macro");
    }
    refused("(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...)))) (m 1)", "", "macro");
}

#[test]
fn endless_top_levels_are_refused() {
    refused("(let loop () (loop))", "--evaluation-budget 1000000", "--evaluation-budget");
    refused("(define (f n) (+ 1 (f n))) (f 0)", "", "recur");
    refused("(define v (make-vector 1000000000000 0))", "", "1000000000000");
}

#[test]
fn the_budget_can_be_raised() {
    let program = "(define n (do ((i 0 (+ i 1))) ((= i 100000) i))) (define (main) n)";
    refused(program, "--evaluation-budget 1000", "--evaluation-budget");
    compile_capped(program, "--evaluation-budget 100000000").exits(0);
}

#[test]
fn a_binary_file_is_refused() {
    let finished = compile_capped((0..=255).cycle().take(100_000).collect::<Vec<u8>>(), "");
    assert!(finished.exits(1).says("a.scm").says("binary").stderr.len() < 500);
}
