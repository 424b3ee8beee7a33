//! The limits in docs/language/limits.md: large programs compile, and endless ones are refused.

use crate::support::{Finish, Finished, PRESCHEME, Sandbox};

const BOTH: &str = "(define-data-type (two a b) (both (left a) (right b)))";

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

/// A list nested so deep, for a macro to count down.
fn counter(depth: usize) -> String {
    "(".repeat(depth) + &")".repeat(depth)
}

fn each(count: usize, form: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|earlier| form(earlier + 1, earlier) + " ").collect()
}

#[test]
fn a_macro_that_doubles_a_form_sixty_times_is_refused() {
    for (doubled, last) in [
        ("(and x x)", "(cond-expand (x 1))"),
        ("(x x)", "(cond-expand ((library x) 1))"),
        ("(ok x x)", "(match 1 (x 1))"),
        ("(tuple x x)", "(the x 1)"),
    ] {
        let rules = format!("(syntax-rules () ((_ () x) {last}) ((_ (n) x) (m n {doubled})))");
        let program = format!("(define-syntax m {rules}) (define (main) (m {} unit))", counter(60));
        refused(&program, "", "grows too large");
    }
}

#[test]
fn a_configuration_that_doubles_is_refused() {
    let modules =
        each(60, |n, m| format!("(define-module (i{n}) (compound-interface (i{m}) (i{m})))"));
    let program = format!("(define-module (i0) (export a)) {modules} (define-structure s (i60))");
    refused(&program, "", "grows too large");
}

#[test]
fn a_transformer_that_renames_for_ever_is_refused() {
    for body in [
        "(let loop ((n 'a)) (loop (r n)))",
        "(do ((i 0 (+ i 1))) (#f) (r (string->symbol (number->string i))))",
    ] {
        refused(&format!("(define-syntax m (lambda (f r c) {body})) (m)"), "", "does not end");
    }
}

#[test]
fn a_body_of_too_many_definitions_is_refused() {
    let definitions = each(100_000, |n, _| format!("(define x{n} 0)"));
    refused(&format!("(define (main) {definitions} 0)"), "", "grows too large");
}

#[test]
fn types_that_double_are_refused() {
    let chain = |form: fn(usize, usize) -> String| each(60, form);
    for program in [
        format!(
            "(define (main) (let* ((a0 1) {}) 0))",
            chain(|n, m| format!("(a{n} (both a{m} a{m}))"))
        ),
        // Each type is small when it is inferred, and grows afterwards.
        format!(
            "(define g0) {} (define (main) {} 0)",
            chain(|n, _| format!("(define g{n})")),
            chain(|n, m| format!("(set! g{m} (both g{n} g{n}))"))
        ),
        // Each type is small, but not that of each copy.
        format!(
            "(define (f0 x) 0) {} (define (main) (f60 1))",
            chain(|n, m| format!("(define (f{n} x) (f{m} (lambda (k) (k x x) 0)))"))
        ),
    ] {
        refused(&format!("{BOTH} {program}"), "", "too large");
    }
}

#[test]
fn copies_that_double_are_refused() {
    let procedures =
        each(40, |n, m| format!("(define (f{n} x) (+ (f{m} (some x)) (f{m} (both x 1))))"));
    refused(
        &format!("{BOTH} (define (f0 x) 0) {procedures} (define (main) (f40 1))"),
        "",
        "grows too large",
    );
}

#[test]
fn local_procedures_that_call_each_other_capture_a_variable_once() {
    let locals = each(80, |n, m| {
        format!(
            "(define (g{n} x) (f{m} x)) (define (f{n} x) (if (< x 0) (- (f{m} x)) (+ 1 (g{n} x))))"
        )
    });
    let program =
        format!("(define (main argc argv) (define (f0 x) (+ x argc)) {locals} (f80 argc))");
    Sandbox::with(&[("a.scm", &program)]).run("prescheme run -O0 a.scm").exits(82);
}

#[test]
fn too_much_static_data_is_refused() {
    for (steps, next, words) in [
        (60, "(both x x)", "too much"),
        (20_000, "(some x)", "nested more than"),
        (20_000, "(make-vector 1 x)", "too large"),
        (1, "(make-vector 20000000 1)", "too much"),
    ] {
        let data = format!("(do ((i 0 (+ i 1)) (x 0 {next})) ((= i {steps}) x))");
        refused(&format!("{BOTH} (define data {data}) (define (main) data 0)"), "", words);
    }
}

#[test]
fn zeros_at_the_end_of_a_vector_cost_nothing() {
    let program = "(define heap (make-vector 20000000 0)) (vector-set! heap 1 7)
        (define (main argc argv) (+ (vector-ref heap argc) (vector-ref heap (* argc 19999999))))";
    let c = compile_capped(program, "-o -").exits(0).text();
    assert!(c.contains("heap[20000000] = {0, 7};"), "{c}");
}

#[test]
fn a_message_about_a_long_name_is_short() {
    refused(&format!("(define (main) {})", "a".repeat(1_000_000)), "", "aaa...");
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
