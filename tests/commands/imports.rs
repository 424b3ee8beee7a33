//! `c-import`: real libraries, the options that find their headers, and what is refused.

use std::fs;

use prescheme::{Compiler, WordSize};

use crate::documents;
use crate::support::{Finish, STRICT_C, Sandbox, builds_c, installed, repository, usable};

/// Whether a library's header is installed, and it links.
fn has_library(header: &str, library: &str) -> bool {
    usable(header, |sandbox| {
        sandbox.write("a.c", format!("#include <{header}>\nint main(void) {{ return 0; }}\n"));
        Ok(sandbox.line("cc a.c").arg(library).output()?.status.success())
    })
}

/// Each compiler reads the headers, and then builds the C with no warning.
fn runs_everywhere(name: &str, library: &str, more_compilers: &[&str]) {
    let source = repository(&format!("tests/imports/{name}.scm"));
    let expected = fs::read(source.with_extension("out")).unwrap();
    let sanitized = "clang-19 -O0 -fsanitize=undefined -fsanitize-trap=undefined";
    for compiler in ["cc", sanitized].iter().chain(more_compilers).filter(|cc| builds_c(cc)) {
        let sandbox = Sandbox::default();
        let mut run = sandbox.line("prescheme run");
        run.args(compiler.contains("-m32").then_some("--word-size=32"));
        run.arg(&source).arg(library).env("CC", compiler).env("CFLAGS", STRICT_C.join(" "));
        assert_eq!(run.finish().prints(&expected).exits(0).stderr, "");
    }
}

#[test]
fn each_kind_of_declaration_is_imported() {
    runs_everywhere("shapes", "-lm", &["tcc", "gcc -m32"]);
}

#[test]
fn the_c_library_and_threads_need_no_external() {
    runs_everywhere("libc", "-lpthread", &["musl-gcc", "gcc -m32"]);
}

/// Under this macro, the GNU C library's parameter is a transparent union.
#[test]
fn a_socket_address_is_a_pointer_whatever_the_features() {
    let program = "
        (c-import \"<sys/socket.h>\" getsockname (type sockaddr) (type socklen-t))
        (define (main)
          (let-storage ((name sockaddr) (length socklen-t)) (+ 8 (getsockname -1 name length))))";
    Sandbox::with(&[("a.scm", program)]).run("prescheme run a.scm -D_GNU_SOURCE").exits(7);
}

#[test]
fn sqlite_needs_no_external() {
    if has_library("sqlite3.h", "-lsqlite3") {
        runs_everywhere("sqlite", "-lsqlite3", &[]);
        let expected = "   3 the\n   2 and\n   1 bat\n";
        let sandbox = Sandbox::with(&[("text", "the cat and the hat and the bat")]);
        let mut run = sandbox.line("prescheme run -lsqlite3");
        run.arg(repository("examples/words.scm"));
        run.stdin(fs::File::open(sandbox.path("text")).unwrap()).finish().prints(expected).exits(0);
    }
}

#[test]
fn zlib_needs_no_external() {
    if has_library("zlib.h", "-lz") {
        runs_everywhere("zlib", "-lz", &[]);
    }
}

/// The functions that a header itself declares, by gcc's account, each with its parameter count.
fn functions_of(header: &str, gcc: &str, sandbox: &Sandbox) -> Vec<(String, usize)> {
    sandbox.write("list.c", format!("#define _DEFAULT_SOURCE 1\n#include <{header}>\n"));
    sandbox.output(&format!("{gcc} -Iinclude -fsyntax-only -aux-info list.txt list.c"));
    let mut functions = Vec::new();
    for line in
        sandbox.read("list.txt").lines().filter(|line| line.contains(&format!("/{header}:")))
    {
        let (before, parameters) = line.split_once(" (").unwrap();
        let name = before.rsplit([' ', '*']).next().unwrap().to_owned();
        let (mut depth, mut commas) = (0, 0);
        for letter in parameters.chars() {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            commas += usize::from(letter == ',' && depth == 0);
        }
        let count = if parameters.starts_with("void)") { 0 } else { commas + 1 };
        functions.push((name, count - usize::from(parameters.ends_with("...);"))));
    }
    functions.dedup();
    functions
}

/// Each is imported and called, and the call compiles with no warning.
#[test]
fn every_function_of_five_headers_can_be_called() {
    if !(installed("gcc") && has_library("sqlite3.h", "-lsqlite3") && has_library("zlib.h", "-lz"))
    {
        return;
    }
    // musl's compiler does not look in /usr/include.
    let sandbox = Sandbox::default();
    for header in ["sqlite3.h", "zlib.h", "zconf.h"] {
        let text = fs::read(format!("/usr/include/{header}")).unwrap();
        sandbox.write(&format!("include/{header}"), text);
    }
    let compilers = [("gcc", "gcc"), ("clang-19", "gcc"), ("musl-gcc", "musl-gcc")];
    for (compiler, lister) in compilers.into_iter().filter(|(compiler, _)| installed(compiler)) {
        let (mut program, mut count) = (String::new(), 0);
        for header in ["stdio.h", "stdlib.h", "unistd.h", "sqlite3.h", "zlib.h"] {
            program += &format!("(c-import \"<{header}>\"");
            let mut calls = String::new();
            for (name, parameters) in functions_of(header, lister, &sandbox) {
                count += 1;
                let operands: String = (0..parameters).map(|index| format!(" a{index}")).collect();
                program += &format!(" (f{count} \"{name}\")");
                calls += &format!("(define (call-{count}{operands}) (f{count}{operands}))\n");
            }
            program += &format!(")\n{calls}");
        }
        assert!(count > 600, "{count}");
        sandbox.write("all.scm", program);
        let mut compile = sandbox.line("prescheme compile all.scm --standalone -Iinclude");
        compile.env("CC", compiler).succeed();
        // As C99, the headers would leave out `aligned_alloc` and the like.
        let rest = ["-std=c17", "-Iinclude", "-fsyntax-only", "all.c"];
        sandbox.line(compiler).args(STRICT_C).args(rest).succeed();
        println!("{compiler}: {count} functions");
    }
}

const ANSWER: &str = "(c-import \"<answer.h>\" answer)\n(define (main) answer)\n";

/// `answer` is 40 more than the macro `MORE`, and comes from a header in `include/`.
fn with_answer() -> Sandbox {
    Sandbox::with(&[
        ("a.scm", ANSWER),
        (
            "include/answer.h",
            "#include \"base.h\"\n#ifdef MORE\n#define ANSWER (BASE + MORE)\n#endif",
        ),
        ("include/base.h", "enum { BASE = 40 };\n"),
    ])
}

#[test]
fn every_command_finds_headers_by_the_options_and_by_cppflags() {
    let sandbox = with_answer();
    sandbox.run("prescheme check a.scm").exits(1).says("<answer.h>").says("a.scm:1:11");
    sandbox.run("prescheme check a.scm -I include").exits(1).says("no function, variable or");
    sandbox.run("prescheme check a.scm -I include -D MORE").exits(0);
    sandbox.run("prescheme run a.scm -Iinclude -DMORE=2").exits(42);
    sandbox.run("prescheme run a.scm --interpret -Iinclude -DMORE=3").exits(43);
    sandbox.line("prescheme run a.scm").env("CPPFLAGS", "-Iinclude -DMORE=4").finish().exits(44);

    sandbox.output("prescheme compile a.scm -Iinclude -DMORE --depfile a.d");
    let (c, rule) = (sandbox.read("a.c"), sandbox.read("a.d"));
    assert!(c.contains("#include <answer.h>") && c.contains("ANSWER"), "{c}");
    assert!(rule.contains(" include/answer.h") && rule.contains(" include/base.h"), "{rule}");

    let mut repl = sandbox.line("prescheme repl -Iinclude -DMORE=5 a.scm");
    sandbox.write("input", "(+ answer 1)");
    repl.stdin(fs::File::open(sandbox.path("input")).unwrap()).finish().prints("46\n");
}

#[test]
fn the_rust_api_finds_headers_too() {
    let sandbox = with_answer();
    let mut compiler = Compiler::new(sandbox.path("a.scm"));
    assert!(compiler.compile().is_err());
    let output =
        compiler.include_folder(sandbox.path("include")).define("MORE=2").compile().unwrap();
    assert!(output.sources().contains(&sandbox.path("include/base.h")));

    if builds_c("cc -m32") {
        sandbox.write("size.h", "#define SIZE sizeof(long)\n");
        sandbox
            .write("b.scm", "(c-import \"size.h\" size) (define n (* size 1111)) (define (f) n)");
        let output = Compiler::new(sandbox.path("b.scm")).word_size(WordSize::Bits32).compile();
        assert!(output.unwrap().c().contains("4444"));
    }
}

#[test]
fn only_c_import_needs_a_c_compiler() {
    let sandbox = with_answer();
    let program = "(c-include \"<unistd.h>\") (define (main) ((external \"getpid\" (=> () int))))";
    sandbox.write("b.scm", program);
    for command in ["compile", "check"] {
        let mut other = sandbox.line(&format!("prescheme {command} b.scm"));
        assert_eq!(other.env("CC", "no-such-cc").finish().exits(0).stderr, "");
    }
    let mut import = sandbox.line("prescheme compile a.scm");
    import.env("CC", "no-such-cc").finish().exits(1).says("`c-import` needs one").says("a.scm:1:");
}

/// `long long` and `long` have one size, but C takes it that they never share memory.
#[test]
fn a_header_may_write_memory_at_its_own_integer_type() {
    let header = "
        struct box { long long n; };
        __attribute__((noinline)) static void put(long long *p) { *p = 5; }
        static inline void fill(struct box *b) { b->n = 7; }";
    let program = "
        (c-import \"box.h\" (type box) put fill)
        (define (both n box) (set! (deref n) 1) (fill box) (deref n))
        (define *both* both)
        (define (main count arguments)
          (if (> count 1) (set! *both* (lambda (n box) 0)))
          (let-storage ((b box) (n s64))
            (put n)
            (+ (* 10 (deref n)) (*both* (pointer-to (box-n (deref b))) b))))";
    Sandbox::with(&[("box.h", header), ("a.scm", program)]).run("prescheme run a.scm").exits(57);
}

#[test]
fn the_c_does_not_build_where_what_it_assumes_is_false() {
    let header = "typedef CELL cell;\nstatic inline void put(cell *p) { *p = 1; }\n";
    let program = "
        (c-import \"cell.h\" (type cell) put rows columns)
        (define table (make-vector rows 0))
        (define (main) (let-storage ((c cell)) (put c) (+ (deref c) (vector-length table) columns)))";
    let sandbox = Sandbox::with(&[("cell.h", header), ("a.scm", program)]);
    sandbox.output("prescheme compile a.scm --standalone -DCELL=short -DROWS=2 -DCOLUMNS=3");
    sandbox.line("cc a.c -DCELL=short -DROWS=2 -DCOLUMNS=30").args(STRICT_C).succeed();
    sandbox.run("./a.out").exits(33);
    sandbox.run("cc a.c -DCELL=int -DROWS=2 -DCOLUMNS=3").exits(1).says("sizeof(cell)");
    sandbox.run("cc a.c -DCELL=short -DROWS=4 -DCOLUMNS=3").exits(1).says("(ROWS) == 2");
}

#[test]
fn a_header_name_is_never_an_option_or_a_command() {
    let names = ["-o x.h", "@flags.h", "$(touch made);`touch made`.h"];
    let sandbox = Sandbox::default();
    let mut program = String::from("(define (main) (+ n0 n1 n2))");
    for (index, name) in names.iter().enumerate() {
        sandbox.write(name, format!("#define N{index} {}\n", index + 1));
        program += &format!("(c-import \"{name}\" n{index})");
    }
    sandbox.write("a.scm", program);
    sandbox.run("prescheme run a.scm").exits(6);
    assert_eq!(crate::names(&sandbox, ".").len(), 4);

    sandbox.write("b.scm", "(c-import \"<stdio.h>\\n#include <stdlib.h>\" abs)");
    sandbox.run("prescheme check b.scm").exits(1).says("cannot include a header of this name");
}

#[test]
fn what_cannot_be_imported_is_explained_and_spoils_nothing_else() {
    let header = "
        int odd(int a b c);
        typedef struct { int x y z; } lump;
        int uses_lump(lump *);
        __int128 wide(void);
        struct hidden;
        struct hidden reveal(void);
        int twin(void), Twin(void), counter;
        extern const int fixed;
        long scale(long, double);
        #define DOUBLED(n) scale(n, 2.0)
        #define START { 0, 1 }
        typedef unsigned char digest[16];";
    let program = "
        (c-import \"odd.h\" uses-lump (type hidden) fixed scale
          odd
          (type lump)
          wide
          reveal
          twin
          countre
          doubled
          start
          (type digest))
        (define (f) (uses-lump (null-pointer)) (odd) (wide))
        (define (g) (scale 1 2))
        (define (h) (set! fixed 1))
        (define (i) (size-of hidden))
        (define (j) (size-of lump))
        (c-import \"ticket.h\" (type ticket))
        (define (k t) (set! (ticket-number (deref t)) 1))";
    let sandbox = Sandbox::with(&[("odd.h", header), ("a.scm", program)]);
    sandbox.write("ticket.h", "struct ticket { const int number; };");
    insta::assert_snapshot!(sandbox.run("prescheme compile a.scm").exits(1).stderr);
}

#[test]
fn the_examples_of_the_manual_work() {
    documents::follow("c-interface.md");
}
