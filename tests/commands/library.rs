//! What the library promises beyond its results on a few inputs.

use crate::support::Sandbox;

/// Every probe of a slot costs steps. Keys that are spread evenly need two thirds of this budget.
#[test]
fn keys_in_a_pattern_cost_no_more_than_others() {
    let program = |key: &str| {
        format!(
            "(define table (make-hash-table))
             (do ((x 0 (+ x 1))) ((= x 30000)) (hash-table-set! table {key} x integer-hash =))
             (define size (hash-table-size table))
             (define (main) (display size) 0)"
        )
    };
    for (word_size, key) in [
        (64, "x"),
        (64, "(+ (shift-left x 32) x)"),
        (64, "(shift-left x 48)"),
        (64, "(* x 2971215073)"),
        (32, "(+ (shift-left x 16) x)"),
        (32, "(shift-left x 17)"),
    ] {
        let sandbox = Sandbox::with(&[("keys.scm", &program(key))]);
        let options = format!("--word-size {word_size} --evaluation-budget 45000000");
        sandbox.run(&format!("prescheme run --interpret {options} keys.scm")).prints("30000");
    }
}
