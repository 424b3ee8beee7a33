//! Where `compile` puts its output, and that it never loses a file.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Finish, Sandbox};
use crate::{HELLO, names, sample};

#[test]
fn the_default_output_is_named_after_the_input() {
    let sandbox = sample();
    sandbox
        .write("tool/packages.scm", "(define-structure m (export f) (open prescheme) (files f))");
    sandbox.write("tool/f.scm", "(define (f x) (+ x 1))");
    for _ in 0..2 {
        sandbox.run("prescheme compile hello.scm").exits(0).prints("");
    }
    sandbox.run("prescheme compile hello.scm -o -").prints(sandbox.read("hello.c"));
    sandbox.output("prescheme compile tool/packages.scm");
    assert_eq!(names(&sandbox, "."), ["faulty.scm", "hello.c", "hello.scm", "tool", "tool.c"]);
}

#[test]
fn the_default_output_does_not_replace_the_users_own_c() {
    let sandbox = sample();
    sandbox.write("hello.c", "long mine;\n");
    sandbox.run("prescheme compile hello.scm").exits(2).says("hello.c").says("-o");
    assert_eq!(sandbox.read("hello.c"), "long mine;\n");
}

#[test]
fn a_failure_leaves_existing_outputs_untouched() {
    let sandbox = sample();
    sandbox.write("out", "old");
    sandbox.run("prescheme compile faulty.scm -o out").exits(1).says("faulty.scm:2:");
    sandbox.run("prescheme build faulty.scm -o out").exits(1);
    sandbox.run("prescheme build hello.scm -o out -l no-such-library").exits(1);
    sandbox
        .run("prescheme compile hello.scm -o out --emit-header no/out.h")
        .exits(1)
        .says("no/out.h");
    assert_eq!(sandbox.read("out"), "old");
    assert_eq!(names(&sandbox, "."), ["faulty.scm", "hello.scm", "out"]);
}

#[test]
fn no_input_is_overwritten() {
    let sandbox = sample();
    sandbox.write("outer.scm", "(include \"hello.scm\")");
    sandbox.write("extra.c", "long extra;\n");
    symlink("hello.scm", sandbox.path("link")).unwrap();
    for line in [
        "prescheme compile hello.scm -o ./hello.scm",
        "prescheme compile hello.scm -o link",
        "prescheme compile outer.scm -o hello.scm",
        "prescheme compile hello.scm -o out.c --depfile hello.scm",
        "prescheme build hello.scm extra.c -o extra.c",
    ] {
        sandbox.run(line).exits(2).says("is an input");
    }
    sandbox.run("prescheme compile hello.scm -o x --emit-header ./x").exits(2).says("two outputs");
    assert_eq!(sandbox.read("hello.scm"), HELLO);
    assert_eq!(sandbox.read("extra.c"), "long extra;\n");
}

#[test]
fn links_and_permissions_survive() {
    let sandbox = sample();
    sandbox.write("real/out.c", "old");
    fs::set_permissions(sandbox.path("real/out.c"), Permissions::from_mode(0o640)).unwrap();
    symlink("real/out.c", sandbox.path("link.c")).unwrap();
    symlink("real/new.c", sandbox.path("dangling.c")).unwrap();
    symlink("circle.c", sandbox.path("circle.c")).unwrap();
    let c = sandbox.output("prescheme compile hello.scm -o -");
    sandbox.output("prescheme compile hello.scm -o link.c");
    sandbox.output("prescheme compile hello.scm -o dangling.c");
    sandbox.run("prescheme compile hello.scm -o circle.c").exits(1).says("circle.c");
    assert!(sandbox.path("link.c").is_symlink() && sandbox.path("dangling.c").is_symlink());
    assert_eq!((sandbox.read("real/out.c"), sandbox.read("real/new.c")), (c.clone(), c));
    assert_eq!(
        fs::metadata(sandbox.path("real/out.c")).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn streams_are_written_to_and_not_replaced() {
    let sandbox = sample();
    let c = sandbox.output("prescheme compile hello.scm -o -");
    sandbox.write("log", "");
    for path in ["/dev/stdout", "/dev/fd/1"] {
        let log = File::options().append(true).open(sandbox.path("log")).unwrap();
        sandbox.line("prescheme compile hello.scm -o").arg(path).stdout(log).succeed();
    }
    assert_eq!(sandbox.read("log"), c.repeat(2));

    sandbox.output("mkfifo pipe");
    let pipe = sandbox.path("pipe");
    let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
    sandbox.output("prescheme compile hello.scm -o pipe");
    assert_eq!(reader.join().unwrap(), c);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let sandbox = sample();
    let full = File::options().write(true).open("/dev/full").unwrap();
    let finished = sandbox.line("prescheme compile hello.scm -o -").stdout(full).finish();
    finished.exits(1).says("no space left");
}

#[test]
fn closed_pipes_end_a_command_quietly() {
    let sandbox = sample();
    let closed = || std::io::pipe().unwrap().1;
    for line in [
        "prescheme compile hello.scm -o -",
        "prescheme compile hello.scm --dump types",
        "prescheme check --types hello.scm",
        "prescheme check --message-format json faulty.scm",
        "prescheme completions bash",
    ] {
        // Another test's child may hold the other end for an instant, so the write can succeed.
        let finished = sandbox.line(line).stdout(closed()).finish();
        assert!(matches!(finished.status.code(), Some(0 | 1)), "{line}: {}", finished.status);
        assert_eq!(finished.stderr, "", "{line}");
    }
    sandbox.line("prescheme check faulty.scm").stderr(closed()).finish().exits(1);
}

#[test]
fn a_faulty_command_has_status_2() {
    let sandbox = sample();
    for line in [
        "prescheme",
        "prescheme frobnicate",
        "prescheme compile",
        "prescheme compile hello.scm --word-size 16",
        "prescheme compile hello.scm --dump nothing",
        "prescheme compile hello.scm extra.c",
        "prescheme compile hello.scm -o - --depfile out.d",
        "prescheme build hello.scm -O9",
        "prescheme build only.c",
        "prescheme test no-such-folder",
    ] {
        assert_ne!(sandbox.run(line).exits(2).prints("").stderr, "", "{line}");
    }
}

#[test]
fn an_unreadable_input_is_named() {
    let sandbox = Sandbox::with(&[("folder.scm/inside", "")]);
    sandbox.run("prescheme compile absent.scm").exits(1).says("absent.scm: no such file");
    sandbox.run("prescheme check folder.scm").exits(1).says("folder.scm");
}

#[test]
fn every_stage_can_be_printed() {
    let sandbox = Sandbox::with(&[("a.scm", "(define (triple n) (* n 3))")]);
    for stage in ["read", "expand", "freeze", "types", "lower", "optimize", "tail"] {
        let text = sandbox.output(&format!("prescheme compile a.scm --dump {stage}"));
        assert!(text.contains("triple"), "{stage}: {text}");
    }
    assert_eq!(names(&sandbox, "."), ["a.scm"]);
}

#[test]
fn completions_cover_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::default().output(&format!("prescheme completions {shell}"));
        assert!(script.contains("emit-header") && script.contains("sanitize"), "{shell}");
    }
}
