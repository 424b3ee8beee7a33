//! What a reader of the C relies on, and what a C caller does.

use std::fs;

use crate::documents;
use crate::support::{Finish, STRICT_C, Sandbox, installed, repository};

fn c_of(source: &str) -> String {
    Sandbox::with(&[("a.scm", source)]).output("prescheme compile a.scm -o -")
}

#[test]
fn the_documented_c_is_what_is_written() {
    documents::follow("generated-c.md");
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    let block = |language| readme.split_once(language).unwrap().1.split_once("```").unwrap().0;
    let sandbox = Sandbox::with(&[("shapes.scm", block("```scheme\n"))]);
    let c = sandbox.output("prescheme compile shapes.scm --export area -o -");
    assert!(c.contains(block("```c\n")), "{c}");
}

#[test]
fn a_variable_that_goes_round_a_loop_is_one_variable() {
    let c = c_of(
        "(define (run code stack)
           (let loop ((pc 0) (sp 0))
             (case (vector-ref code pc)
               ((0) (vector-set! stack sp 1) (loop (+ pc 1) (+ sp 1)))
               ((1) (let ((sp (- sp 1)))
                      (display (vector-ref stack sp))
                      (loop (+ pc 1) sp)))
               ((2) (loop (vector-ref code (+ pc 1)) sp))
               (else sp))))",
    );
    assert_eq!(c.matches("psrt_word sp").count(), 1, "{c}");
    assert_eq!(c.matches("psrt_word pc").count(), 1, "{c}");
}

#[test]
fn text_that_nothing_settles_is_a_string() {
    let source = "(define (add buffer text) (string-buffer-add-string! buffer text))";
    let sandbox = Sandbox::with(&[("a.scm", source)]);
    let c = sandbox.output("prescheme compile a.scm --export add -o -");
    assert!(c.contains("add(struct string_buffer *, char *);"), "{c}");
}

#[test]
fn a_header_of_the_users_changes_every_private_name() {
    let source = "(define *n* 0) (define (f k) (set! *n* (+ *n* k)) *n*)";
    assert!(c_of(source).contains("psrt_word f(psrt_word k)"));
    assert!(c_of(&format!("(c-include \"<unistd.h>\") {source}")).contains("static psrt_word n ="));
    let guarded = c_of(&format!("(c-include \"mine.h\") {source}"));
    assert!(
        guarded.contains("psrt_word f(psrt_word k_)") && guarded.contains("static psrt_word n_ =")
    );
}

#[test]
fn check_refuses_the_exports_that_compile_does() {
    let sandbox = Sandbox::with(&[("a.scm", "(define (malloc n) n) (define (f) (+ 1 #t))")]);
    for command in ["check", "compile"] {
        let finished = sandbox.run(&format!("prescheme {command} a.scm"));
        finished.exits(1).says("`malloc` cannot be exported").says("type mismatch");
    }
}

#[test]
fn a_port_that_c_has_assigned_stays() {
    let library = "(define *port* (current-output-port))
        (define (quiet!) (set! *port* (current-error-port)))
        (define (say) (write-string \"said\" *port*))";
    let host = "#include \"a.h\"\nint main(void) { SportS = stderr; say(); return 0; }\n";
    let sandbox = Sandbox::with(&[("a.scm", library), ("host.c", host)]);
    sandbox.output("prescheme compile a.scm --standalone --emit-header a.h --export *port* say");
    sandbox.line("cc host.c a.c -o a").args(STRICT_C).succeed();
    sandbox.run("./a").prints("").says("said");
}

#[test]
fn an_export_may_have_a_name_from_a_header_that_the_program_did_not_ask_for() {
    let library = "(define (pause) ((external \"close\" (=> (int) int)) -1)) (define (raise n) n)
        (define (main) (display (raise (pause))) 0)";
    let sandbox = Sandbox::with(&[("a.scm", library)]);
    sandbox.output("prescheme compile a.scm --standalone --export pause raise");
    sandbox.line("cc a.c -o a").args(STRICT_C).succeed();
    sandbox.run("./a").prints("-1");
}

/// Each part of the runtime builds with no more than it says that it needs.
#[test]
fn the_parts_of_the_runtime_declare_their_needs() {
    if !installed("tcc") {
        return;
    }
    let sandbox = Sandbox::default();
    let header = fs::read_to_string(repository("runtime-c/psrt.h")).unwrap();
    let headings = header.lines().filter_map(|line| line.strip_prefix("/* PART psrt_"));
    let names: Vec<_> = headings.filter_map(|rest| rest.split([' ', ',']).next()).collect();
    assert!(names.len() > 40);
    for name in names {
        sandbox.write("a.scm", format!("(define (f) (external \"sizeof &psrt_{name}\" integer))"));
        sandbox.output("prescheme compile a.scm --standalone -o a.c");
        sandbox.output("tcc -Wall -Werror -c a.c -o a.o");
    }
}
