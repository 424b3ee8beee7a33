//! `prescheme fmt`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::support::{Finish, Sandbox, installed, repository};

/// Forms that Emacs knows, indented as it indents them.
const STANDARD: &str = include_str!("../formatted/standard.scm");
/// This language's own forms, and the comments that Emacs treats otherwise.
const OWN: &str = include_str!("../formatted/own.scm");

pub const INDENT_IN_EMACS: &str = "(let ((indent-tabs-mode nil))
                                     (indent-region (point-min) (point-max))
                                     (princ (buffer-string)))";

const UNTIDY: &str = "(define (f x)  \n(+ x\n\t1))\n";
const TIDY: &str = "(define (f x)\n  (+ x\n     1))\n";

/// Each line that is not marked with `stays` is moved to the left margin.
fn flattened(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| if line.contains("stays") { line } else { line.trim_start_matches(' ') })
        .collect()
}

#[test]
fn it_restores_the_indentation_of_every_form() {
    for text in [STANDARD, OWN] {
        let sandbox = Sandbox::with(&[("a.scm", &flattened(text))]);
        let input = fs::File::open(sandbox.path("a.scm")).unwrap();
        sandbox.line("prescheme fmt -").stdin(input).finish().exits(0).prints(text);
    }
}

#[test]
fn emacs_agrees() {
    if !installed("emacs") {
        return;
    }
    let sandbox = Sandbox::with(&[("a.scm", &flattened(STANDARD))]);
    let mut emacs = sandbox.command("emacs");
    emacs.env("LC_ALL", "C.UTF-8").args(["-Q", "--batch", "a.scm", "--eval", INDENT_IN_EMACS]);
    emacs.finish().exits(0).prints(STANDARD);
}

#[test]
fn a_comment_moves_with_the_one_that_it_continues() {
    let sandbox = Sandbox::with(&[("a.scm", "(f\n     a ; one\n       ; two\n     b)\n")]);
    sandbox.output("prescheme fmt a.scm");
    assert_eq!(sandbox.read("a.scm"), "(f\n a ; one\n   ; two\n b)\n");
}

#[test]
fn macros_are_declared_as_they_are_to_emacs() {
    let settings = "((scheme-mode (eval . (put 'with-lock 'scheme-indent-function 1))))";
    let text = "(with-lock a\n  (repeat #!optional #\\soh\n    c))\n; eval: (put 'repeat 'scheme-indent-function 'defun)\n";
    let sandbox = Sandbox::with(&[(".dir-locals.el", settings), ("src/a.scm", &flattened(text))]);
    sandbox.output("prescheme fmt src");
    assert_eq!(sandbox.read("src/a.scm"), text);
}

#[test]
fn it_keeps_encodings_line_ends_and_permissions() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    type Encoding<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encoding; 5] = [
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| format!("\u{feff}{}", text.trim_end()).into(),
        &|text| [b"; caf\xe9\r\n", text.as_bytes()].concat(),
        &utf16,
    ];
    let sandbox = Sandbox::default();
    for encode in encodings {
        sandbox.write("a.scm", encode(UNTIDY));
        fs::set_permissions(sandbox.path("a.scm"), Permissions::from_mode(0o750)).unwrap();
        sandbox.output("prescheme fmt a.scm");
        assert_eq!(fs::read(sandbox.path("a.scm")).unwrap(), encode(TIDY));
        assert_eq!(
            fs::metadata(sandbox.path("a.scm")).unwrap().permissions().mode() & 0o777,
            0o750
        );
    }
}

#[test]
fn it_searches_folders_and_leaves_what_it_cannot_read() {
    let broken = "(define (f x)\n(+ x 1)\n";
    let left = [("src/a.scm", broken), ("src/notes.txt", UNTIDY), ("src/.old/d.scm", UNTIDY)];
    let sandbox = Sandbox::with(&left);
    sandbox.write("src/b/c.sld", UNTIDY);
    sandbox.write("src/tidy.scm", TIDY);

    sandbox.run("prescheme fmt --check src/tidy.scm").exits(0).prints("");
    sandbox.run("prescheme fmt --check src/b").exits(1).prints("src/b/c.sld:1: not formatted\n");
    assert_eq!(sandbox.read("src/b/c.sld"), UNTIDY);

    sandbox
        .run("prescheme fmt gone.scm src")
        .exits(1)
        .says("never closed")
        .says("cannot read gone.scm");
    assert_eq!(sandbox.read("src/b/c.sld"), TIDY);
    for (name, text) in left {
        assert_eq!(sandbox.read(name), text);
    }
}

/// Random text that reads, with white space in every place where it does and does not count.
fn random_data(random: &mut fastrand::Rng, depth: usize, text: &mut String) {
    const GAPS: [&str; 14] = [
        " ",
        " ",
        "\n",
        "\n   ",
        " \t\n\t",
        "\r\n  ",
        "\r \n",
        "\n\x0c\n",
        " ; a (  \n",
        "\n ;; \" \n",
        "\n  ;;; b\n",
        " #| ( \n  #| |# \n |# ",
        " #;\n x ",
        "\u{a0}",
    ];
    const ATOMS: [&str; 18] = [
        "define",
        "LET",
        "do",
        "lambda",
        "match",
        "begin",
        "x",
        "λ漢",
        "-1.5",
        "#t",
        "#\\(",
        "#\\ ",
        "#\\\t",
        "#\\\n",
        "#\\;",
        "\"a  \n   ( b \"",
        "\"c \\  \n  d\"",
        "|e \n f|",
    ];
    for _ in 0..random.usize(1..6) {
        *text += random.choice(["", "", "", "", "'", "`\n", ",@", "#;x "]).unwrap();
        if depth > 0 && random.bool() {
            let brackets = [("(", ")"), ("( ", ")"), ("(\n", ". z)"), ("[", "]"), ("#(", ")")];
            let (open, close) = random.choice(brackets).unwrap();
            *text += open;
            random_data(random, depth - 1, text);
            *text += close;
        } else {
            *text += random.choice(ATOMS).unwrap();
        }
        *text += random.choice(GAPS).unwrap();
    }
}

#[test]
fn it_changes_no_datum_and_only_blanks_and_is_idempotent() {
    let sandbox = Sandbox::default();
    let mut originals = Vec::new();
    for seed in 0..500 {
        let mut text = String::new();
        random_data(&mut fastrand::Rng::with_seed(seed), 4, &mut text);
        originals.push(text);
    }
    originals.push(flattened(&fs::read_to_string(repository("examples/calculator.scm")).unwrap()));
    let names: Vec<_> = (0..originals.len()).map(|index| format!("{index}.scm")).collect();
    for (name, text) in names.iter().zip(&originals) {
        sandbox.write(name, text);
    }

    let dump = format!("prescheme compile --dump read {}", names.join(" "));
    let data = sandbox.output(&dump);
    sandbox.run("prescheme fmt --check .").exits(1);
    sandbox.output("prescheme fmt .");
    sandbox.run(&dump).prints(data);
    sandbox.run("prescheme fmt --check .").prints("").exits(0);
    let line_count = |text: &str| text.replace("\r\n", "\n").matches(['\r', '\n']).count();
    for (name, original) in names.iter().zip(&originals) {
        let formatted = sandbox.read(name);
        assert_eq!(formatted.replace([' ', '\t'], ""), original.replace([' ', '\t'], ""), "{name}");
        assert_eq!(line_count(&formatted), line_count(original), "{name}");
    }
}
