//! `build` and `check` compare each `external` with what the headers declare.

use crate::support::Sandbox;

const HEADER: &str = "
#include <stddef.h>
struct pair { int first; int second; double weight; };
size_t measure(const char *text);
double scale(double x, int by);
int fill(int *cells, struct pair *pair);
int log_line(const char *format, ...);
void visit(int (*each)(int));
void reset(void);
extern const char *title;
#define TWICE(n) (2 * (n))
";

/// What `check` says of a program that has these definitions and calls.
fn warnings(definitions: &str, calls: &str) -> String {
    let program = format!("(c-include \"lib.h\")\n{definitions}\n(define (main)\n{calls}\n0)\n");
    let sandbox = Sandbox::with(&[("lib.h", HEADER), ("a.scm", &program)]);
    sandbox.run("prescheme check a.scm").exits(0).stderr.clone()
}

#[test]
fn externals_that_c_converts_rightly_draw_no_warning() {
    let definitions = "
        (define-record-type pair :pair (make-pair second weight)
          (first int) (second int) (weight float))";
    let calls = r#"
        ((external "measure" (=> (address) integer)) null-address)
        ((external "scale" (=> (float integer) float)) 1.0 2)
        ((external "fill" (=> ((^ s32) pair) unit)) (make-s32vector 1 0) (make-pair 1 2.0))
        ((external "log_line" (=> ((^ char) float) int)) (external "title" (^ char)) 1.0)
        ((external "visit" (=> ((=> (int) int)) unit)) (lambda (n) n))
        ((external "TWICE" (=> (integer) integer)) 1)
        ((external "__builtin_popcount" (=> (int) int)) 1)"#;
    assert_eq!(warnings(definitions, calls), "");
}

#[test]
fn wrong_types_counts_and_mirrors_draw_warnings() {
    let definitions = "
(define-record-type short :short (make-short first) (first int))
(define-record-type wide :wide (make-wide first weight) (first integer) (weight float))";
    let calls = r#"
((external "measure" (=> (integer) integer)) 1)
((external "measure" (=> ((^ char)) u8)) "")
((external "scale" (=> (float) float)) 1.0)
((external "scale" (=> (float int) integer)) 1.0 2)
((external "fill" (=> ((^ integer) address) int)) (make-vector 1 0) null-address)
((external "fill" (=> (address short) int)) null-address (make-short 1))
((external "fill" (=> (address wide) int)) null-address (make-wide 1 2.0))
((external "visit" (=> ((=> (integer) integer)) unit)) (lambda (n) n))
(display ((external "reset" (=> () integer))))
(display (external "title" integer))
((external "TWICE" (=> () integer)))
((external "mesure" (=> () integer)))"#;
    insta::assert_snapshot!(warnings(definitions, calls));
}

#[test]
fn build_warns_of_the_standard_headers_too() {
    let program = "(define (main) ((external \"atof\" (=> ((^ char)) integer)) \"3\"))";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    sandbox.run("prescheme build a.scm").exits(0).says("double atof(const char *)");
}
