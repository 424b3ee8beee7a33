//! What the library promises beyond its results on a few inputs.

use crate::support::{Finish, STRICT_C, Sandbox, builds_c, repository};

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

#[test]
fn the_c_of_a_hash_table_serves_both_sizes_of_word() {
    let source = "(define (main)
      (let ((table (make-hash-table)))
        (hash-table-set! table \"key\" 7 string-hash string=?)
        (display (option-value-or (hash-table-ref table \"key\" string-hash string=?) 0))
        0))";
    let sandbox = Sandbox::with(&[("table.scm", source)]);
    let c = sandbox.output("prescheme compile table.scm --standalone -o -");
    assert!(!c.contains("#error"), "{c}");
    sandbox.write("table.c", c);
    if builds_c("cc -m32") {
        sandbox.output("cc -m32 table.c -o table");
        sandbox.run("./table").prints("7").exits(0);
    }
}

#[test]
fn bits_and_format_are_the_same_with_32_bit_words_and_with_no_built_ins() {
    for name in ["bits", "format"] {
        let case = |ending| {
            let path = repository(&format!("tests/cases/language/{name}.{ending}"));
            std::fs::read_to_string(path).unwrap()
        };
        let sandbox = Sandbox::with(&[("a.scm", &case("scm"))]);
        sandbox.run("prescheme run --interpret --word-size 32 a.scm").exits(0).prints(case("out"));
        sandbox.output("prescheme compile --standalone --word-size 32 a.scm");
        let compilers = ["gcc -m32", "clang -m32 -DPSRT_BUILTINS=0"];
        for compiler in compilers.into_iter().filter(|compiler| builds_c(compiler)) {
            sandbox.output(&format!("{compiler} {} a.c -lm -o a", STRICT_C.join(" ")));
            sandbox.run("./a").exits(0).prints(case("out"));
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn format_allocates_nothing_and_reports_a_failed_write() {
    let program = "(define (main argc argv)
        (let ((status (format #t \"~9a ~s ~d ~8,'0x ~f ~9,3f ~100000a~%\"
                              0.5 (vector-ref argv 0) argc argc 1e300 0.25 #t)))
          (format (current-error-port) \"~a\" (error-string status))))";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    let c = sandbox.output("prescheme compile --standalone a.scm -o -");
    for allocator in ["malloc(", "calloc(", "realloc("] {
        assert!(!c.contains(allocator), "{allocator}");
    }
    sandbox.output("prescheme build a.scm");
    let full_disk = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let finished = sandbox.line("./a").stdout(full_disk).finish();
    assert!(finished.stderr.starts_with("No space left on device"), "{}", finished.stderr);
}
