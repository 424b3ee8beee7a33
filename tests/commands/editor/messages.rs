//! Messages, their fixes, and which program a file is checked in.

use serde_json::json;

use super::client::position_of;
use super::{Editor, NONE, SHAPES, apply, assert_has};

#[test]
fn messages_follow_unsaved_edits() {
    let mut editor =
        Editor::with(&[("a.scm", "(define (twice n) (* n 2))\n\n(define (main)\n  (twice 1))\n")]);
    let mismatch =
        "error at «#t»: type mismatch in operand 1 of `twice`: expected integer, found boolean";
    assert_eq!(editor.replace("(twice 1)", "(twice #t)"), [mismatch]);
    assert_eq!(editor.replace("#t", "2"), NONE);
    assert_has(&editor.sandbox.read("a.scm"), "(twice 1)");
}

#[test]
fn the_rest_of_a_file_works_while_a_form_is_unfinished() {
    let text = "(define (twice n) (* n 2))\n\nHERE\n\n(define (main)\n  (twice #t))\n";
    let mut editor = Editor::with(&[("a.scm", text)]);
    let mut last = "HERE";
    for (unfinished, fault) in [
        ("(define (f x)\n  (let ((y 1))\n    (twice ", "never closed"),
        ("(display (twice ", "never closed"),
        ("(define (g) (display \"oops))", "never ends"),
        ("(define-record-type point", "never closed"),
        ("(define (h) 1)))", "closes nothing"),
    ] {
        let messages = editor.replace(last, unfinished);
        assert_eq!(messages.len(), 2, "{messages:?}");
        assert_has(&messages[0], fault);
        assert_has(&messages[1], "error at «#t»");
        assert_has(&editor.hover("(tw‸ice #t)"), "twice : (=> (integer) integer)");
        last = unfinished;
    }
    assert_eq!(editor.replace(last, "(import (nothing))").len(), 1);
    assert_has(&editor.hover("(tw‸ice #t)"), "twice : (=> (integer) integer)");
}

#[test]
fn what_no_export_reaches_has_types_and_warnings() {
    let text = "(define (_idle n) (+ n #t))
(define (_half x) (/ x 2.0))
(define (either flag) (+ (if flag 1 #t) 1))
(define two (either #t))
(define (main) two)
";
    let mut editor = Editor::start(&[("a.scm", text)], "prescheme lsp");
    let messages = editor.open("a.scm");
    assert_eq!(messages.len(), 1, "{messages:?}");
    assert_has(&messages[0], "warning at «#t»: type mismatch");
    assert_has(&editor.hover("_ha‸lf"), "(=> (float) float)");
    editor.sandbox.output("prescheme check a.scm");
}

#[test]
fn a_misspelt_name_and_an_unopened_structure_have_fixes() {
    let mut editor = Editor::with(&SHAPES);
    editor.replace("(side)", "(when #t (sied))");
    let fixes = editor.ask("codeAction", "(‸when");
    assert_eq!(fixes[0]["title"], "Open `ps-syntax`");
    assert_has(&editor.edited(&fixes[0]["edit"])["packages.scm"], "sq:) ps-syntax)\n");
    let fixes = editor.ask("codeAction", "si‸ed");
    assert_has(&editor.edited(&fixes[0]["edit"])["src/main.scm"], "(when #t (side))");
    assert_eq!(editor.ask("codeAction", "(ma‸in)"), json!([]));

    let library = "(define-library (a) (export f)\n  (import (scheme base))\n  (begin (define (f) (display 1))))\n";
    let mut editor = Editor::with(&[("a.sld", library)]);
    let fixes = editor.ask("codeAction", "dis‸play");
    let fixed = &editor.edited(&fixes[0]["edit"])["a.sld"];
    assert_has(fixed, "(import (scheme base) (scheme write))");
    assert_eq!(editor.replace(library, fixed), NONE);
}

#[test]
fn an_edit_reaches_the_other_files_of_its_program() {
    let mut editor = Editor::start(&SHAPES, "prescheme lsp");
    assert_eq!(editor.open("src/square.scm"), NONE);
    let main = editor.uri("src/main.scm");
    editor.replace("(area n) (* n n)", "(area n m) (* n m)");
    let messages =
        editor.client.messages_when(&main, |published| published["diagnostics"] != json!([]));
    assert_has(messages[0]["message"].as_str().unwrap(), "takes 2 operands");

    // Closing it without saving undoes the edit.
    let square = json!({ "uri": editor.uri("src/square.scm") });
    editor.client.notify("textDocument/didClose", json!({ "textDocument": square }));
    editor.client.messages_when(&main, |published| published["diagnostics"] == json!([]));
}

#[test]
fn a_file_finds_its_program_or_stands_alone() {
    let uses_base = "(define (f) (+ base 1))\n";
    let files = [
        ("lib/a/body.scm", uses_base),
        (
            "lib/a/b.sld",
            "(define-library (a b) (export f) (import (scheme base) (a c)) (include \"body.scm\"))",
        ),
        (
            "lib/a/c.sld",
            "(define-library (a c) (export base) (import (scheme base)) (begin (define base 1)))",
        ),
        ("split/inner.scm", uses_base),
        ("split/outer.scm", "(define base 2) (include \"inner.scm\")"),
        ("split/spare.scm", "(define (g) (+ (f) #t))"),
        ("split/interfaces.scm", "(define-interface face (export f))"),
        (
            "split/structures.scm",
            "(define-structure spare (export g) (open prescheme s) (files spare))
             (define-structure s face (open prescheme ps-syntax) (files outer))",
        ),
        ("split/alone.scm", uses_base),
        (
            "split/below/structure.scm",
            "(define-structure t face (open prescheme) (begin (define (f) 1)))",
        ),
    ];
    let mut editor = Editor::start(&files, "prescheme lsp");
    for name in
        ["lib/a/body.scm", "split/inner.scm", "split/interfaces.scm", "split/below/structure.scm"]
    {
        assert_eq!(editor.open(name), NONE, "{name}");
    }
    assert_has(&editor.open("split/spare.scm")[0], "warning at «#t»: type mismatch");
    assert_eq!(editor.open("split/alone.scm"), ["error at «base»: `base` is not defined"]);

    let version = editor.client.open("untitled:1", uses_base);
    assert_eq!(editor.client.messages("untitled:1", version).len(), 1);
}

#[test]
fn positions_count_utf_16_with_any_line_ends() {
    let text = "; é\r\n(define (größe s) (string-length s))\r\n(define (main)\r\n(display \"😀é\") (größe \"😀\") wrong)  \r\n";
    let mut editor = Editor::start(&[("é a.scm", text)], "prescheme lsp");
    assert_eq!(editor.open("é a.scm"), ["error at «wrong»: `wrong` is not defined"]);
    assert_has(&editor.hover("(größ‸e \""), "größe : ");
    let edit = editor.request("rename", "(‸größe \"", json!({ "newName": "size" })).unwrap();
    assert_eq!(editor.edited(&edit)["é a.scm"], text.replace("größe", "size"));
    let edits = editor.ask("formatting", "");
    assert_eq!(apply(text, &edits), text.replace("(display", "  (display").replace(")  ", ")"));

    let range = json!({ "start": position_of(text, "wrong"), "end": position_of(text, "wrong‸") });
    let version =
        editor.client.change(&editor.uri("é a.scm"), json!({ "range": range, "text": "0" }));
    assert_eq!(editor.messages(version), NONE);
}
