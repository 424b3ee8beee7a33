//! The Rust API, directly and from a build script.

use std::env;
use std::path::{Path, PathBuf};

use prescheme::{Compiler, WordSize};

use crate::support::{Finish, Sandbox, list, repository};
use crate::{documents, sample};

#[test]
fn the_options_match_the_command_line() {
    let sandbox = Sandbox::with(&[
        ("a.scm", "(import (scheme base) (b)) (define (f) (g)) (define (h) 2)"),
        (
            "lib/b.sld",
            "(define-library (b) (export g) (import (scheme base)) (begin (define (g) 1)))",
        ),
    ]);
    let (input, library) = (sandbox.path("a.scm"), sandbox.path("lib"));
    let mut compiler = Compiler::new(&input);
    compiler.export("f").init("start").header("/*mine*/").word_size(WordSize::Bits32);
    let output = compiler.library_path(&library).standalone().line_directives().compile().unwrap();

    let mut command = sandbox.line(
        "prescheme compile --export f --init start --header /*mine*/ --word-size 32 \
         --standalone -g -o a.c --emit-header a.h -A",
    );
    command.arg(&library).arg(&input).succeed();
    assert_eq!([output.c(), output.header()], [sandbox.read("a.c"), sandbox.read("a.h")]);
    assert_eq!(output.sources(), [input, library.join("b.sld")]);
}

#[test]
fn profiles_are_made_and_used_as_on_the_command_line() {
    let [input, profile] =
        ["vm.scm", "version-1.profile"].map(|name| repository("tests/profiles").join(name));
    let sandbox = Sandbox::default();
    let compile = || {
        let mut command = sandbox.line("prescheme compile -o -");
        command.arg(&input);
        command
    };
    let counting = Compiler::new(&input).profile_generate().compile().unwrap();
    assert_eq!(counting.c(), compile().arg("--profile-generate").finish().text());
    let guided = Compiler::new(&input).profile_use(&profile).compile().unwrap();
    assert_eq!(guided.c(), compile().arg("--profile-use").arg(&profile).finish().text());
    assert!(guided.sources().contains(&profile));
}

#[test]
fn diagnostics_are_data() {
    let sandbox = sample();
    let error = Compiler::new(sandbox.path("faulty.scm")).compile().unwrap_err();
    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    let place = diagnostic.location().unwrap();
    assert!(diagnostic.is_error() && error.to_string().contains(diagnostic.message()));
    assert_eq!((&place.file, place.line, place.column), (&sandbox.path("faulty.scm"), 2, 8));

    sandbox.write("doubtful.scm", "(define (f x) (+ 1 (if x 2)))");
    let output = Compiler::new(sandbox.path("doubtful.scm")).compile().unwrap();
    assert!(matches!(output.warnings(), [warning] if !warning.is_error()));
}

/// The newest build of a crate that this test's own build used.
fn built_library(folder: &Path, name: &str) -> PathBuf {
    let libraries = list(folder).into_iter().filter(|path| {
        let file = path.file_name().unwrap().to_string_lossy();
        file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib")
    });
    libraries.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap()
}

/// Builds the crate in docs/rust-api.md. Its build dependencies are handed to it ready made, since
/// Cargo would spend a minute compiling them again.
#[test]
fn a_build_script_compiles_scheme_into_its_crate() {
    let sandbox = documents::follow("rust-api.md");
    sandbox.write("Cargo.toml", "[package]\nname = \"host\"\nedition = \"2024\"\n[workspace]\n");
    let folder = env::current_exe().unwrap().parent().unwrap().to_owned();
    let flags = [
        format!("-Ldependency={}", folder.display()),
        format!("--extern=prescheme={}", built_library(&folder, "prescheme").display()),
        format!("--extern=cc={}", built_library(&folder, "cc").display()),
    ];
    let run = || {
        let mut cargo = sandbox.command(env!("CARGO"));
        cargo.args(["run", "--offline", "--quiet", "--target-dir", "target"]);
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).finish()
    };
    run().exits(0).prints("111\n");
    sandbox.write("src/collatz.scm", "(define (collatz-steps n)\n  (+ n \"one\"))");
    run().exits(101).says("src/collatz.scm:2:8");
}
