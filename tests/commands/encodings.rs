//! Source as people save it gives the same program.

use crate::support::Sandbox;

const SOURCE: &str = "\
; Déjà vu
(define (main)
  (display \"café
au lait\")
  (display #\\newline)
  0)
";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways to save a text, each with its name.
fn encodings(text: &str) -> [(&'static str, Vec<u8>); 9] {
    let marked = format!("\u{feff}{text}");
    [
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16LE with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("Latin-1", text.chars().map(|letter| letter as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

fn compile(source: impl AsRef<[u8]>) -> String {
    let sandbox = Sandbox::default();
    sandbox.write("a.scm", source);
    sandbox.output("prescheme compile a.scm -o -")
}

#[test]
fn every_encoding_gives_the_same_c() {
    Sandbox::with(&[("a.scm", SOURCE)]).run("prescheme run -O0 a.scm").prints("café\nau lait\n");
    let expected = compile(SOURCE);
    for (name, bytes) in encodings(SOURCE) {
        assert_eq!(compile(bytes), expected, "{name}");
    }
}

#[test]
fn every_encoding_gives_the_same_place_for_an_error() {
    let sandbox = Sandbox::default();
    for (_, bytes) in encodings("; é\n(define (main)\n  (display \"é\") oops)\n") {
        sandbox.write("a.scm", bytes);
        sandbox.run("prescheme check a.scm").exits(1).says("a.scm:3:17").says("\"é\") oops");
    }
}

#[test]
fn every_spelling_gives_the_same_c() {
    let expected = compile(SOURCE);
    for (old, new) in [
        ("; Déjà vu", "#!/usr/bin/env prescheme run"),
        ("; Déjà vu", "#! /bin/prescheme"),
        ("; Déjà vu", "\x0c\n#| outer #| inner |# ) |#\x0c"),
        ("  0)", "\t#;(1 2) #; #; 3 4 0 #;5)"),
        ("(define (main)", "(DEFINE [Main]"),
        ("#\\newline", "#\\NEWLINE"),
        ("#\\newline", "#\\xA"),
        ("café\nau", "\\x63;afé\\n\\\n     au"),
    ] {
        assert_eq!(compile(SOURCE.replace(old, new)), expected, "{new}");
    }
}

#[test]
fn included_files_are_decoded_too() {
    let sandbox = Sandbox::with(&[("a.scm", "(include \"it's \\\"here\\\".scm\")")]);
    sandbox.write("it's \"here\".scm", utf16(&format!("\u{feff}{SOURCE}"), u16::to_be_bytes));
    sandbox.run("prescheme run -O0 a.scm").prints("café\nau lait\n");
}
