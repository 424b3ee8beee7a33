//! Generated C in someone else's build: the runtime, headers, exports and dependency files.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::support::{Finish, PRESCHEME, Sandbox, installed};
use crate::{names, sample};

const STRICT: &str = "cc -std=c99 -pedantic -Wall -Wextra -Werror";

const SHAPES: &str = "
(define-record-type point :point (make-point x y) (x integer point-x) (y float point-y))
(define *made* 0)
(define log-port (current-output-port))
(define (new-point x) (set! *made* (+ *made* 1)) (make-point x 0.5))
(define (split n) (values (quotient n 10) (remainder n 10) (< n 0)))
(define (say text) (write-string text log-port))";

#[test]
fn linked_c_builds_with_the_runtime() {
    let sandbox = sample();
    sandbox.output("prescheme compile hello.scm");
    sandbox.output("prescheme runtime new/rt");
    assert_eq!(names(&sandbox, "new/rt"), ["psrt.c", "psrt.h"]);
    sandbox.output(&format!("{STRICT} -Inew/rt hello.c new/rt/psrt.c -lm -o hello"));
    sandbox.run("./hello").prints("hello\n");
}

#[test]
fn exports_may_have_names_that_the_c_uses_otherwise() {
    let source = "(define op (make-vector 2 (lambda (n) n)))
        (define (op-table n) (if (< n 2) 1 (+ (op-table (- n 1)) (op-table (- n 2)))))
        (define (pow n) (goto (vector-ref op (if (> n 0) 1 0)) n))
        (vector-set! op 1 (lambda (n) (display (op-table n)) (pow (- n 1))))
        (define (main) (pow 4))";
    let sandbox = Sandbox::with(&[("a.scm", source)]);
    sandbox.output("prescheme compile --standalone --export op-table pow a.scm");
    sandbox.output(&format!("{STRICT} a.c -o a"));
    sandbox.run("./a").prints("5321").exits(0);
}

#[test]
fn two_standalone_files_link_together() {
    let sandbox = Sandbox::with(&[
        ("a.scm", "(define (main) (display 1) ((external \"other\" (=> () integer))))"),
        ("b.scm", "(define (other) (display 2) 3)"),
    ]);
    sandbox.output("prescheme compile --standalone a.scm");
    sandbox.output("prescheme compile --standalone b.scm");
    sandbox.output(&format!("{STRICT} a.c b.c -o both"));
    sandbox.run("./both").prints("12").exits(3);
}

#[test]
fn the_header_declares_all_that_a_caller_needs() {
    let host = r#"#include "shapes.h"
        #include "shapes.h"
        #include <stdio.h>
        int main(void) {
          long units; char negative; struct point *p; long tens;
          shapes_init();
          p = new_point(7);
          tens = split(42, &units, &negative);
          say("said ");
          printf("%ld %.1f %ld %ld %ld %d", p->x, p->y, SmadeS, tens, units, negative);
          return 0;
        }
        "#;
    let sandbox = Sandbox::with(&[("shapes.scm", SHAPES), ("host.c", host.trim_end_matches(' '))]);
    sandbox.output(
        "prescheme compile --export new-point split *made* say shapes.scm --init shapes-init \
         --standalone --emit-header shapes.h",
    );
    sandbox.output(&format!("{STRICT} host.c shapes.c -o host"));
    sandbox.run("./host").prints("said 7 0.5 1 4 2 0");
}

#[test]
fn roots_decide_what_is_exported() {
    let structure = |name| {
        format!(
            "(define-structure {name} (export {name}) (open prescheme) (begin (define ({name}) 1)))"
        )
    };
    let sandbox = Sandbox::with(&[
        ("one.scm", &(structure("alpha") + &structure("beta"))),
        ("two.scm", &structure("gamma")),
        ("plain.scm", "(define (alpha) 1) (define (beta) 2) (define (gamma) 3)"),
    ]);
    for (arguments, expected) in [
        ("one.scm two.scm", "gamma"),
        ("--structure alpha one.scm two.scm", "alpha"),
        ("--structure alpha gamma one.scm two.scm", "alpha gamma"),
        ("one.scm two.scm --structure beta --structure gamma", "beta gamma"),
        ("plain.scm", "alpha beta gamma"),
        ("plain.scm --export beta alpha", "alpha beta"),
    ] {
        let header =
            sandbox.output(&format!("prescheme compile -o out.c --emit-header - {arguments}"));
        let mut found = vec!["alpha", "beta", "gamma"];
        found.retain(|name| header.contains(&format!(" {name}(")));
        assert_eq!(found.join(" "), expected, "{arguments}");
    }
    sandbox.run("prescheme compile one.scm --structure alpah").exits(1).says("`alpha`");
    sandbox.run("prescheme compile plain.scm --export alpah").exits(1).says("`alpha`");
}

#[test]
fn make_rebuilds_when_any_source_changes() {
    if !installed("make") {
        return;
    }
    let part = "odd dir/$a #1.scm";
    let sandbox = Sandbox::with(&[
        ("main.scm", &format!("(include \"{part}\") (define (main) answer)")),
        (part, "(define answer 1)"),
        (
            "Makefile",
            "out.c:\n\t\"$(PS)\" compile main.scm -o $@ --depfile out.d\n-include out.d\n",
        ),
    ]);
    let make = |line| sandbox.line(line).env("PS", PRESCHEME).finish();
    make("make").exits(0);
    make("make --question").exits(0);
    let later = SystemTime::now() + Duration::from_secs(60);
    File::open(sandbox.path(part)).unwrap().set_modified(later).unwrap();
    make("make --question").exits(1);

    fs::remove_file(sandbox.path(part)).unwrap();
    sandbox.write("main.scm", "(define (main) 0)");
    make("make").exits(0);
    assert_eq!(sandbox.read("out.d"), "out.c: main.scm\n");
}

#[test]
fn libraries_are_found_on_the_search_path() {
    let library = "(define-library (text tools) (export answer) (import (scheme base))
                     (begin (define (answer) 42)))";
    let sandbox = Sandbox::with(&[
        ("main.scm", "(import (scheme base) (text tools)) (define (main) (answer))"),
        ("elsewhere/text/tools.sld", library),
    ]);
    sandbox.run("prescheme check main.scm").exits(1).says("(text tools)");
    sandbox.run("prescheme run -O0 main.scm -A nowhere --library-path elsewhere").exits(42);
}
