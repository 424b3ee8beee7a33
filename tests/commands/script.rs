//! `prescheme script`, and the C interface that old build scripts rely on.

use crate::support::Sandbox;

const PACKAGES: &str = r#"
(define-interface machine-interface (export machine-run machine-split *machine-state* unused-limit))

(define-structure machine machine-interface
  (open prescheme ps-record-types storage)
  (for-syntax (open scheme destructuring signals layout srfi-1 bitwise ascii receiving))
  (begin
    (define-syntax sum-of-widths
      (lambda (form rename compare)
        (destructure (((keyword first . rest) form))
          (receive (small large) (partition even? widths)
            (+ first (length rest) (fold bitwise-ior 0 small) (char->ascii #\A))))))
    (define-record-type pair :pair (make-pair left? right) (left? boolean pair-left?) (right integer pair-right))
    (define shared-set! (external "SHARED_SET" (=> (integer integer) null)))
    (define unused-limit 10)
    (define *machine-state* (sum-of-widths 100 a b))
    (define (raise n) (if (< n 1) 0 (+ 1 (raise (- n 1)))))
    (define (machine-split n) (values (make-pair #t n) (raise n) (< n 0)))
    (define (machine-run ignored)
      (if (= (capacity) 0)
          (set! *machine-state* 0)
          (shared-set! *machine-state* (+ *machine-state* (capacity)))))))

(define-structure storage (export capacity) (open prescheme) (files absent))
"#;

const STUBS: &str = "(define-structure storage (export capacity)
  (open prescheme) (begin (define (capacity) 1000)))";

const HOST_PACKAGES: &str = "(define-structure layout (export widths)
  (open scheme enumerated platform)
  (begin (define-enumeration size (byte cell))
         (define widths (list (enum size cell) bytes-per-cell))))";

const EXEC_SCRIPT: &str = r##"
(config '(load "host-packages.scm"))
(load-package 'layout)
(in 'forms '(run (set! *duplicate-lambda-size* 30)))
(in 'prescheme-compiler
    '(run (prescheme-compiler '(machine) '("packages.scm" "stubs.scm") 'machine-init "machine.c"
            '(header "#include <signal.h>" "#define SHARED_SET(place, value) ((place) = (value))")
            '(copy (machine raise) (storage capacity))
            '(no-copy (machine machine-run))
            '(integrate (raise machine-split))
            '(shadow ((machine machine-run) (machine *machine-state*))))))
"##;

const HOST: &str = r#"
#include <stdio.h>
struct pair { char leftP; long right; };
extern long Smachine_stateS;
void machine_init(void), machine_run(long);
struct pair *machine_split(long, long *, char *);
int main(void) {
  long count;
  char negative;
  struct pair *pair = machine_split(7, &count, &negative);
  machine_init();
  machine_run(0);
  printf("%ld %d %ld %ld %d", Smachine_stateS, pair->leftP, pair->right, count, negative);
  machine_init();
  printf(" %ld\n", Smachine_stateS);
  return 0;
}
"#;

fn project() -> Sandbox {
    Sandbox::with(&[
        ("packages.scm", PACKAGES),
        ("stubs.scm", STUBS),
        ("host-packages.scm", HOST_PACKAGES),
        ("build.scm", EXEC_SCRIPT),
        ("host.c", HOST),
    ])
}

#[test]
fn an_exec_script_gives_standalone_c_with_the_old_interface() {
    let sandbox = project();
    assert_eq!(sandbox.run("prescheme script build.scm").exits(0).stderr, "");
    sandbox.output("cc -O2 -Wall -Werror machine.c host.c -o host");
    assert_eq!(sandbox.output("./host"), "1175 1 7 7 0 175\n");
    let c = sandbox.read("machine.c");
    assert!(c.contains("\nvoid machine_run(long ") && !c.contains("unused_limit"), "{c}");
}

#[test]
fn an_export_that_ignores_a_parameter_takes_its_type_from_its_callers() {
    let packages = "(define-structure heap (export collect ignore allocate) (open prescheme) (begin
      (define *count* 0)
      (define (collect major?) (set! *count* (+ *count* 1)))
      (define (ignore anything) (set! *count* 0))
      (define (collect-if wanted? major?) (if wanted? (collect major?)))
      (define (allocate size) (collect-if (> size 9) #f) *count*)))";
    let script = "(prescheme-compiler 'heap '(\"packages.scm\") 'init \"heap.c\")";
    let sandbox = Sandbox::with(&[("packages.scm", packages), ("build.scm", script)]);
    sandbox.output("prescheme script build.scm");
    let c = sandbox.read("heap.c");
    assert!(c.contains("\nvoid collect(char);") && c.contains("\nvoid ignore(long);"), "{c}");
}

#[test]
fn the_platform_structure_follows_the_word_size() {
    let sandbox = project();
    sandbox.output("prescheme script build.scm --word-size 32");
    assert!(sandbox.read("machine.c").contains("long Smachine_stateS = 171;"));
}

#[test]
fn bare_calls_come_from_standard_input_among_comma_commands() {
    let script = r#",batch
,open prescheme-compiler
(define files '("stubs.scm"))
(prescheme-compiler 'storage files 'first-init "first.c")
(prescheme-compiler '(storage) files 'second-init (string-append "second" ".c"))
(exit)
(prescheme-compiler 'storage files 'third-init "third.c")
"#;
    let sandbox = Sandbox::with(&[("stubs.scm", STUBS), ("script", script)]);
    let mut command = sandbox.line("prescheme script -");
    let status = command.stdin(std::fs::File::open(sandbox.path("script")).unwrap()).status();
    assert!(status.unwrap().success());
    assert!(sandbox.read("first.c").contains("void first_init(void) {\n}"));
    assert!(sandbox.read("second.c").contains("long capacity(void) {"));
    assert!(!sandbox.path("third.c").exists());
}

#[test]
fn a_whole_session_may_load_the_script_and_its_own_platform() {
    let sandbox = project();
    sandbox.write(
        "bare.scm",
        "(define-structure platform (export bytes-per-cell)
      (define-all-operators) (begin (define bytes-per-cell (* 4 4))))",
    );
    sandbox.write("setup.scm", "(config) (load \"bare.scm\") (load-package 'platform)");
    sandbox.write("session", ",batch\n,exec ,load setup.scm\n,exec ,load build.scm\n,exit\n");
    assert_eq!(sandbox.run("prescheme script session").exits(0).stderr, "");
    assert!(sandbox.read("machine.c").contains("long Smachine_stateS = 183;"));
}

#[test]
fn a_directive_that_names_nothing_draws_a_warning() {
    for directive in [
        "copy (storage size)",
        "no-copy (nowhere size)",
        "integrate (size capacity)",
        "shadow ((storage size))",
    ] {
        let script = format!(
            "(prescheme-compiler 'storage '(\"stubs.scm\") 'init \"out.c\"\n '({directive}))"
        );
        let sandbox = Sandbox::with(&[("stubs.scm", STUBS), ("build.scm", &script)]);
        sandbox
            .run("prescheme script build.scm")
            .exits(0)
            .says("warning")
            .says("`size`")
            .says("build.scm:2");
    }
}

#[test]
fn faulty_scripts_are_located_and_leave_the_output_alone() {
    for (call, words) in [
        ("(prescheme-compiler 'storage '(\"packages.scm\") 'init \"out.c\")", "absent.scm"),
        ("(prescheme-compiler 'storge '(\"stubs.scm\") 'init \"out.c\")", "did you mean `storage`"),
        (
            "(prescheme-compiler 'storage '(\"stubs.scm\") 'init \"out.c\" '(heder \"x\"))",
            "did you mean `header`",
        ),
        ("(prescheme-compiler 'storage (files) 'init \"out.c\")", "cannot be evaluated"),
        ("(prescheme-compiler 'storage)", "too few operands"),
        ("(if #t (prescheme-compiler 'storage))", "cannot be followed"),
        ("(load \"build.scm\")", "without end"),
    ] {
        let sandbox = project();
        sandbox.write("build.scm", call);
        sandbox.write("out.c", "old");
        sandbox.run("prescheme script build.scm").exits(1).says(words).says(".scm:");
        assert_eq!(sandbox.read("out.c"), "old");
    }
}

/// Runs a script in which `CALL` compiles a small structure to the file that `output` names.
fn scripted(script: &str) -> (Sandbox, crate::support::Finished) {
    let call = "(prescheme-compiler 'storage '(\"stubs.scm\") 'init output)";
    let script = format!("(define output \"old.c\")\n{}", script.replace("CALL", call));
    let sandbox = Sandbox::with(&[("stubs.scm", STUBS), ("build.scm", &script), ("Sub.scm", call)]);
    let finished = sandbox.run("prescheme script build.scm");
    (sandbox, finished)
}

fn c_files(sandbox: &Sandbox) -> Vec<String> {
    crate::names(sandbox, "").into_iter().filter(|name| name.ends_with(".c")).collect()
}

#[test]
fn a_script_runs_as_scheme() {
    for (script, written) in [
        ("(define r CALL)", &["old.c"][..]),
        ("((lambda () CALL))", &["old.c"]),
        ("(set! output \"new.c\") CALL", &["new.c"]),
        ("(define (go output) CALL) (for-each go (list \"a.c\" \"b.c\"))", &["a.c", "b.c"]),
        ("(in 'prescheme-compiler `(run ,'CALL)) (if #f (set! output 0))", &["old.c"]),
        (",load Sub.scm", &["old.c"]),
        ("'CALL (if #f CALL)", &[]),
        (",exit\n,load Sub.scm\n,load missing.scm", &[]),
        ("(let () (exit) CALL)", &[]),
    ] {
        let (sandbox, finished) = scripted(script);
        assert_eq!(finished.exits(0).stderr, "", "{script}");
        assert_eq!(c_files(&sandbox), written, "{script}");
    }
}

#[test]
fn a_failing_form_is_passed_over_only_if_it_could_not_have_compiled() {
    let (sandbox, finished) = scripted("(tune-collector 1)\nCALL");
    finished.exits(0).says("is ignored").says("`tune-collector` is not defined");
    assert_eq!(c_files(&sandbox), ["old.c"]);
    for (script, words) in [
        ("(set! output (ask-user))\nCALL", "`output`"),
        ("(define (all) (prepare) (one))\n(define (one) CALL)\n(all)", "`prepare`"),
        ("(exit 3)\nCALL", "status 3"),
    ] {
        let (sandbox, finished) = scripted(script);
        finished.exits(1).says(words);
        assert_eq!(c_files(&sandbox), [""; 0]);
    }
}

#[test]
fn arithmetic_that_wraps_at_top_level_draws_a_warning() {
    let packages = "(define-structure m (export f) (open prescheme ps-hash-tables) (begin
      (define a (quotient (expt 2 64) 4))
      (define b (let ((big (shift-left 1 62))) (+ big big)))
      (define fine (+ (string-hash \"a long text, whose hash wraps\") (* 0 (shift-left -1 63))))
      (define (f n) (* n 4611686018427387904 a b fine))))";
    let script = "(prescheme-compiler 'm '(\"packages.scm\") 'init \"m.c\")";
    let sandbox = Sandbox::with(&[("packages.scm", packages), ("build.scm", script)]);
    let finished = sandbox.run("prescheme script build.scm");
    finished.exits(0).says("packages.scm:2:27").says("packages.scm:3:48");
    assert_eq!(finished.stderr.matches("and wraps").count(), 2, "{}", finished.stderr);
    assert_eq!(sandbox.run("prescheme compile packages.scm").exits(0).stderr, "");
}

#[test]
fn many_compilations_of_cyclic_data_take_no_more_memory_than_few() {
    use wait4::Wait4;
    // Each kind of cycle holds four megabytes.
    let packages = "(define-structure m (export f)
      (open prescheme ps-record-types (subset scheme (list set-cdr!)))
      (begin
        (define-record-type ring :ring (make-ring load) (load (^ integer) load) (next ring next link!))
        (define (ballast) (make-vector 250000 1))
        (define ring (make-ring (ballast)))
        (link! ring ring)
        (let ((vector (ballast))) (vector-set! vector 0 vector))
        (let ((pair (list (ballast)))) (set-cdr! pair pair))
        (let ((self 0) (held (ballast))) (set! self (lambda () (self held))))
        (define (f) 0)))";
    let peak = |times| {
        let script = "(prescheme-compiler 'm '(\"packages.scm\") 'init \"m.c\")".repeat(times);
        let sandbox = Sandbox::with(&[("packages.scm", packages), ("build.scm", &script)]);
        let finished = sandbox.line("prescheme script build.scm").spawn().unwrap().wait4().unwrap();
        assert!(finished.status.success());
        finished.rusage.maxrss >> 20
    };
    let (few, many) = (peak(4), peak(40));
    assert!(many < few + 60, "{few} MiB grew to {many}");
}
