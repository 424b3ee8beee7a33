//! `--freestanding`: no C library, a few hooks, and a located error for anything else.

use std::fs;

use crate::machines;
use crate::support::{Finish, STRICT_C, Sandbox, installed, repository};

const HOOKS_IN_C: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include \"a.h\"
char *prescheme_allocate(psrt_word size) { return malloc((size_t)size); }
void prescheme_deallocate(char *memory) { free(memory); }
void prescheme_fail(char *message) { printf(\"failed: %s\", message); exit(3); }
void prescheme_write_byte(char byte, psrt_word port) { putc(byte, port == 1 ? stdout : stderr); }
";

/// Compiles with no headers but the C compiler's own, and gives the symbols that are left undefined.
fn undefined_symbols(sandbox: &Sandbox) -> Vec<String> {
    sandbox.output("prescheme compile --freestanding a.scm --emit-header a.h");
    let own_headers = sandbox.output("clang -print-file-name=include");
    let mut compiler = sandbox.line("clang -ffreestanding -fno-stack-protector -nostdinc -c a.c");
    compiler.args(STRICT_C).args(["-include", "a.h", "-isystem", own_headers.trim()]).succeed();
    let symbols = sandbox.output("nm --undefined-only --format=just-symbols a.o");
    symbols.lines().filter(|name| !name.starts_with("mem")).map(String::from).collect()
}

#[test]
fn a_hook_is_needed_only_if_it_is_used() {
    if !installed("clang") {
        return;
    }
    for (body, hooks) in [
        ("(+ a b)", ""),
        ("(quotient a b)", "prescheme_fail"),
        ("(make-vector a b)", "prescheme_allocate"),
        ("(deallocate-memory a) (+ b 1)", "prescheme_deallocate"),
        ("(display (+ a 1)) (display (abs (+ b 1.5)))", "prescheme_write_byte"),
    ] {
        let sandbox = Sandbox::with(&[("a.scm", &format!("(define (f a b) {body})"))]);
        assert_eq!(undefined_symbols(&sandbox).join(" "), hooks, "{body}");
    }
}

#[test]
fn a_program_does_over_the_hooks_what_it_does_over_the_library() {
    let sandbox = Sandbox::with(&[("hooks.c", HOOKS_IN_C)]);
    sandbox.write("a.scm", fs::read(repository("tests/targets/over-hooks.scm")).unwrap());
    let hosted = sandbox.run("prescheme run --interpret a.scm");
    if installed("clang") {
        let hooks = ["allocate", "deallocate", "fail", "write_byte"];
        assert_eq!(undefined_symbols(&sandbox), hooks.map(|hook| format!("prescheme_{hook}")));
    }
    sandbox.output("prescheme compile --freestanding a.scm --emit-header a.h");
    let bare = sandbox.run("prescheme run --freestanding a.scm hooks.c");
    bare.prints(hosted.exits(255).text() + "failed: the end -12 34")
        .exits(3)
        .says("to the other port");
}

#[test]
fn a_hook_in_pre_scheme_may_use_the_programs_variables() {
    let sandbox = Sandbox::default();
    sandbox.write("a.scm", fs::read(repository("tests/targets/counting-hooks.scm")).unwrap());
    sandbox.run("prescheme run --freestanding a.scm").exits(42);
}

#[test]
fn what_needs_a_library_is_refused_where_it_is_written() {
    for (line, word) in [
        ("(define (f) (read-char (current-input-port)))", "a C library"),
        ("(define (f x) (sqrt x))", "`sqrt`"),
        ("(define (f) (open-output-file \"x\"))", "a C library"),
        ("(define (f) (exit 1))", "a C library"),
        ("(define (f port) (read-line port))", "a C library"),
        ("(define (f) ((external \"getenv\" (=> (string) string)) \"x\"))", "`getenv`"),
        ("(define *in* (current-input-port)) (define (f p) (set! *in* p) *in*)", "`stdin`"),
        ("(define (prescheme-write-byte byte port) 1)", "(=> (char integer) unit)"),
    ] {
        let sandbox = Sandbox::with(&[("a.scm", &format!("(define (g) 1)\n{line}\n"))]);
        sandbox.run("prescheme check --freestanding a.scm").exits(1).says("a.scm:2:").says(word);
    }
}

#[test]
fn the_documented_program_works() {
    crate::documents::follow("targets.md");
}

#[test]
fn on_other_machines_the_cortex_m_example_boots_in_under_8_kib() {
    if machines::chosen().is_empty() {
        return;
    }
    let (sandbox, example) = (Sandbox::default(), repository("examples/cortex-m"));
    for name in ["vm.scm", "start.c", "board.ld"] {
        sandbox.write(name, fs::read(example.join(name)).unwrap());
    }
    let readme = fs::read_to_string(example.join("README.md")).unwrap();
    crate::documents::follow_text(&readme, &sandbox);
    // The first line of `size` has the headings. The code and its constants come first.
    let sizes = sandbox.output("size vm.elf");
    let code = sizes.lines().nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(code.parse::<u32>().unwrap() < 8 << 10, "{sizes}");
}
