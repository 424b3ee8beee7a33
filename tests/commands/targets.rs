//! C for one machine or for all: what depends on the target, and what refuses the wrong one.
//!
//! The tests named `on_other_machines...` do nothing unless `PRESCHEME_TARGETS` is set.

use std::env;
use std::fs::{self, File};

use prescheme::{Compiler, RUNTIME_HEADER, RUNTIME_SOURCE};

use crate::machines;
use crate::support::{Finish, STRICT_C, Sandbox, builds_c, installed, list, repository};

/// A sandbox with the files of `tests/targets`.
fn inputs() -> Sandbox {
    let sandbox = Sandbox::default();
    for path in list(&repository("tests/targets")) {
        sandbox.write(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    sandbox
}

#[test]
fn run_follows_the_word_size_of_the_c_compiler() {
    if builds_c("gcc -m32") {
        let sandbox = inputs();
        let mut run = sandbox.line("prescheme run -O0 word-size-mismatch.scm");
        run.env("CC", "gcc -m32").finish().prints("4 4 0\n");
    }
}

#[test]
fn c_that_relies_on_the_word_size_refuses_the_other() {
    if !builds_c("gcc -m32") {
        return;
    }
    let sandbox = Sandbox::default();
    for value in [
        "(cond-expand (word-size-64 8) (else 4))",
        "(logical-shift-right -1 60)",
        "(size-of integer)",
        "(vector-ref (cast (^ u8) (make-vector 2 -1)) 5)",
        "(if (> (shift-left 1 31) 0) 1 2)",
        "(let ((v (make-u32vector 1 -1))) (if (< (vector-ref v 0) 0) 1 2))",
    ] {
        sandbox.write("a.scm", format!("(define n {value}) (define (f) n)"));
        for (bits, other) in [(64, 32), (32, 64)] {
            sandbox.output(&format!("prescheme compile a.scm --standalone --word-size {bits}"));
            sandbox.output(&format!("gcc -m{bits} -fsyntax-only a.c"));
            let refused = sandbox.run(&format!("gcc -m{other} -fsyntax-only a.c"));
            refused.exits(1).says(&format!("made for {bits}-bit words"));
        }
    }
}

#[test]
fn constants_in_procedures_are_right_at_both_sizes_from_one_file() {
    if !builds_c("gcc -m32") {
        return;
    }
    let sandbox = inputs();
    let [narrow, wide] = [32, 64].map(|bits| {
        sandbox.output(&format!("prescheme run --interpret folding.scm --word-size {bits}"))
    });
    assert!(narrow.lines().zip(wide.lines()).all(|(narrow, wide)| narrow != wide));
    for made_for in [32, 64] {
        sandbox
            .output(&format!("prescheme compile folding.scm --standalone --word-size {made_for}"));
        for (bits, expected) in [(32, &narrow), (64, &wide)] {
            sandbox.line(&format!("gcc -m{bits} folding.c")).args(STRICT_C).succeed();
            sandbox.run("./a.out").prints(expected);
        }
    }
}

#[test]
fn c_that_relies_on_the_byte_order_refuses_the_other() {
    let sandbox = inputs();
    let compile = "prescheme compile top-level-endianness.scm --standalone -o a.c --target";
    let (native, foreign) = match cfg!(target_endian = "little") {
        true => ("x86_64-unknown-linux-gnu", "s390x-unknown-linux-gnu"),
        false => ("s390x-unknown-linux-gnu", "x86_64-unknown-linux-gnu"),
    };
    sandbox.output(&format!("{compile} {native}"));
    sandbox.output("cc -c a.c");
    sandbox.output(&format!("{compile} {foreign}"));
    sandbox.run("cc -c a.c").exits(1).says("-endian machine: make it again with `--target`");
}

#[test]
fn a_target_sets_the_features() {
    let features = "word-size-32 word-size-64 little-endian big-endian linux unix windows wasi \
                    x86-64 s390x arm wasm freestanding";
    let show = |name| format!("(cond-expand ({name} (display \"{name} \")) (else #t))");
    let shown: String = features.split_whitespace().map(show).collect();
    let sandbox = Sandbox::with(&[("a.scm", &format!("(define (main) {shown} 0)"))]);
    for (target, expected) in [
        ("s390x-unknown-linux-gnu", "word-size-64 big-endian linux unix s390x "),
        ("x86_64-pc-windows-gnu", "word-size-64 little-endian windows x86-64 "),
        ("wasm32-wasip1", "word-size-32 little-endian wasi wasm "),
        ("thumbv7m-none-eabi --freestanding", "word-size-32 little-endian arm freestanding "),
    ] {
        sandbox.run(&format!("prescheme run --interpret a.scm --target {target}")).prints(expected);
    }
    sandbox.run("prescheme check a.scm --target pdp-11").exits(2).says("is not a target");
    sandbox.run("prescheme check a.scm --target msp430-none-elf").exits(2).says("16 bits");
}

#[test]
fn the_interpreter_aligns_as_the_target_does() {
    let program = "(define-struct cell (a u64) (b u32)) (define (main) (display (size-of cell)) 0)";
    let sandbox = Sandbox::with(&[("a.scm", program)]);
    for (target, size) in [("i686-unknown-linux-gnu", "12"), ("wasm32-wasip1", "16")] {
        sandbox.run(&format!("prescheme run --interpret a.scm --target {target}")).prints(size);
    }
}

#[test]
fn the_api_takes_a_target() {
    let sandbox = inputs();
    let mut compiler = Compiler::new(sandbox.path("word-size-mismatch.scm"));
    let output = compiler.target("wasm32-wasip1").compile().unwrap();
    assert!(output.c().contains("made for 32-bit words"));
    assert!(compiler.target("pdp-11").compile().unwrap_err().to_string().contains("not a target"));
}

/// The API reads Cargo's variables, so this test runs itself again with them set.
#[test]
fn in_a_build_script_the_api_follows_cargo() {
    let sandbox = inputs();
    if env::var_os("CARGO_CFG_TARGET_ARCH").is_some() {
        let output = Compiler::new(sandbox.path("top-level-endianness.scm")).compile().unwrap();
        return print!("{}", output.c());
    }
    let mut again = sandbox.command(env::current_exe().unwrap());
    again.args(["in_a_build_script_the_api_follows_cargo", "--nocapture"]);
    for (fact, value) in
        [("ARCH", "s390x"), ("OS", "linux"), ("POINTER_WIDTH", "64"), ("ENDIAN", "big")]
    {
        again.env(format!("CARGO_CFG_TARGET_{fact}"), value);
    }
    let c = again.env("TARGET", "s390x-unknown-linux-gnu").succeed();
    assert!(c.contains("made for a big-endian machine"), "{c}");
}

#[test]
fn the_runtime_never_takes_long_for_a_word() {
    let freestanding = fs::read_to_string(repository("runtime-c/freestanding.h")).unwrap();
    for file in [RUNTIME_HEADER, RUNTIME_SOURCE, &freestanding] {
        let code = file.split("/*").map(|piece| piece.split_once("*/").unwrap_or_default().1);
        for line in code.flat_map(str::lines).filter(|line| !line.starts_with("typedef")) {
            let mut words = line.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            assert!(words.all(|word| word != "long"), "write psrt_word in: {line}");
        }
    }
}

#[test]
fn a_macro_for_the_c_library_comes_before_its_headers() {
    let sandbox = inputs();
    let mut run = sandbox.line("prescheme run -O0 gnu-source.scm --header");
    run.arg("#define _GNU_SOURCE").finish().prints("bc").exits(0);
}

#[test]
fn a_file_of_3_gb_opens_with_32_bit_words() {
    if builds_c("gcc -m32") {
        let program = "(define (main)
                         (receive (port status) (open-input-file \"big\") (display status) 0))";
        let sandbox = Sandbox::with(&[("a.scm", program)]);
        // It is all one hole, and takes no room.
        File::create(sandbox.path("big")).unwrap().set_len(3 << 30).unwrap();
        sandbox.line("prescheme run -O0 a.scm").env("CC", "gcc -m32").finish().prints("0");
    }
}

#[test]
fn the_header_serves_c_and_cxx() {
    let sandbox = inputs();
    sandbox
        .output("prescheme compile header-cxx-keywords.scm --standalone -o a.c --emit-header a.h");
    sandbox.output("cc -c a.c");
    let caller = "#include \"a.h\"\n\
                  int main(void) { struct node *n = make(40); return (int)(@delete(n) + 2 * n->@new); }\n";
    sandbox.write("c.c", caller.replace('@', ""));
    sandbox.line("cc c.c a.o").args(STRICT_C).succeed();
    sandbox.run("./a.out").exits(42);
    sandbox.write("cxx.cc", caller.replace('@', "K"));
    for compiler in ["g++", "clang++"].into_iter().filter(|compiler| installed(compiler)) {
        sandbox.output(&format!("{compiler} -pedantic -Wall -Wextra -Werror cxx.cc a.o"));
        sandbox.run("./a.out").exits(42);
    }
}

#[test]
fn on_other_machines_run_builds_for_the_target_and_uses_the_runner() {
    let sandbox = inputs();
    for target in machines::chosen() {
        let run = |file| target.aim(sandbox.line("prescheme run").arg(file)).finish();
        let first_byte = if target.is_big_endian { "0 0\n" } else { "1 1\n" };
        run("top-level-endianness.scm").prints(first_byte).exits(0);
        let bytes = if target.is_narrow { 4 } else { 8 };
        run("deep-recursion.scm").prints(format!("{bytes} 12000\n")).exits(0);
    }
}

#[test]
fn on_other_machines_one_file_of_c_builds_and_copies_every_byte() {
    let sandbox = inputs();
    sandbox.output("prescheme compile --standalone names-of-other-libraries.scm -o names.c");
    sandbox.output("prescheme compile --standalone copy.scm");
    let bytes: Vec<u8> = (0..=255).chain(*b"\r\n\x1a\n").collect();
    sandbox.write("bytes", &bytes);
    for target in machines::chosen() {
        let build = |file| {
            let mut compiler = sandbox.line(target.compiler);
            compiler.args(STRICT_C).args(target.link_flags()).args([file, "-lm", "-o", "a.exe"]);
            compiler.succeed();
            target.start(&sandbox.path("a.exe"), &sandbox)
        };
        build("names.c").finish().prints("10\n").exits(0);
        let input = File::open(sandbox.path("bytes")).unwrap();
        build("copy.c").stdin(input).finish().prints(&bytes).exits(0);
    }
}

#[test]
fn on_other_machines_the_c_compiler_alone_may_name_the_target() {
    let sandbox = inputs();
    for target in machines::chosen() {
        let flags: Vec<_> = target.link_flags().collect();
        let mut build = sandbox.line("prescheme build deep-recursion.scm -o a.exe");
        build.env("CC", target.compiler).env("LDFLAGS", flags.join(" "));
        build.args(if target.is_narrow { &["--word-size", "32"][..] } else { &[] }).succeed();
        let bytes = if target.is_narrow { 4 } else { 8 };
        target.start(&sandbox.path("a.exe"), &sandbox).finish().prints(format!("{bytes} 12000\n"));
    }
}

#[test]
fn on_other_machines_windows_has_words_wider_than_long() {
    let sandbox = inputs();
    for target in machines::chosen().into_iter().filter(|target| target.name == "windows") {
        let mut run = sandbox.line("prescheme run narrow-long.scm");
        target.aim(&mut run).finish().prints("4294967296000 8000000000\n");

        target.aim(&mut sandbox.line("prescheme build --shared header-cxx-keywords.scm")).succeed();
        assert!(sandbox.path("header-cxx-keywords.dll").exists());
    }
}

#[test]
fn on_other_machines_musl_declares_other_names_than_glibc() {
    let sandbox = inputs();
    for target in machines::chosen().into_iter().filter(|target| target.name == "musl") {
        let run = |file| target.aim(sandbox.line("prescheme run").arg(file)).finish();
        run("strlcpy-conflict.scm").prints("abc").exits(0);
        run("htobe32-musl.scm").prints("16777216").exits(0);
    }
}
