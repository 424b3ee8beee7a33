//! Definitions, references and rename.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Editor, SHAPES, assert_has, bytes};

impl Editor {
    /// Each is `file:line text`.
    fn places(&self, locations: &Value) -> Vec<String> {
        let show = |location: &Value| {
            let (name, text) = self.file(location["uri"].as_str().unwrap());
            let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!(
                "{name}:{line} {}",
                text[bytes(&text, &location["range"])].lines().next().unwrap_or_default()
            )
        };
        locations.as_array().unwrap().iter().map(show).collect()
    }

    #[track_caller]
    fn definition(&mut self, place: &str) -> String {
        let found = self.ask("definition", place);
        self.places(&found).join(", ")
    }

    #[track_caller]
    fn rename(&mut self, place: &str, name: &str) -> Result<BTreeMap<String, String>, String> {
        self.request("rename", place, json!({ "newName": name })).map(|edit| self.edited(&edit))
    }
}

#[test]
fn definitions_are_found_through_structures_and_macros() {
    let mut editor = Editor::with(&SHAPES);
    assert_eq!(editor.definition("(si‸de)"), "src/square.scm:2 side");
    assert_eq!(editor.definition("sq:‸area"), "src/square.scm:3 area");
    assert_eq!(editor.definition("‸grow!"), "src/square.scm:4 grow!");
    editor.open("src/square.scm");
    assert_eq!(editor.definition("(set! ‸*side*"), "src/square.scm:1 *side*");
    editor.open("packages.scm");
    assert_eq!(editor.definition("(export side ‸grow!"), "src/square.scm:4 grow!");
    assert_has(&editor.definition("prescheme re‸lay"), "packages.scm:4 (define-structure relay");
    assert_eq!(editor.definition("(src ma‸in)"), "src/main.scm:1 ");
}

#[test]
fn the_prelude_can_be_visited() {
    let mut editor = Editor::with(&[(
        "a.scm",
        "(define (f v) (unless (flexvector-empty? v) (flexvector-ref v 0)))",
    )]);
    assert!(editor.definition("un‸less").ends_with(" unless"));
    let found = editor.ask("definition", "flexvector-‸ref");
    assert!(editor.places(&found)[0].starts_with("flexvectors.scm:"));

    let copy = found[0]["uri"].as_str().unwrap().strip_prefix(&editor.uri("")).unwrap().to_owned();
    editor.texts.insert(copy.clone(), editor.sandbox.read(&copy));
    assert_eq!(editor.open(&copy), super::NONE);
    assert_has(&editor.hover("(define (flexvector-‸empty?"), "boolean)");
    assert_has(&editor.rename("(define (flexvector-‸empty?", "e").unwrap_err(), "built in");
}

#[test]
fn references_and_rename_cover_the_whole_program() {
    let mut editor = Editor::with(&SHAPES);
    let found = editor.request(
        "references",
        "(si‸de)",
        json!({ "context": { "includeDeclaration": false } }),
    );
    assert_eq!(
        editor.places(&found.unwrap()),
        ["packages.scm:1 side", "packages.scm:4 side", "src/main.scm:3 side"]
    );

    let replaced = |old: &str, new: &str| -> BTreeMap<String, String> {
        let changed = SHAPES.iter().filter(|(_, text)| text.contains(old));
        changed.map(|&(name, text)| (name.to_owned(), text.replace(old, new))).collect()
    };
    assert_eq!(editor.rename("sq:‸area", "extent").unwrap(), replaced("area", "extent"));
    assert_eq!(editor.rename("‸grow!", "swell!").unwrap(), replaced("grow!", "swell!"));
    editor.open("src/square.scm");
    assert_eq!(editor.rename("‸*side*", "*n*").unwrap(), replaced("*side*", "*n*"));
    assert_eq!(editor.rename("‸amount", "by").unwrap(), replaced("amount", "by"));
}

#[test]
fn renaming_an_export_reaches_the_programs_that_import_it() {
    let library = "(define-library (lib) (export size (rename size extent)) (import (scheme base))
                     (begin (define (size) 1)))";
    let first = "(import (only (lib) size)) (define (main) (size))";
    let second = "(import (rename (lib) (size my-size))) (define (main) (+ (my-size) (extent)))";
    let mut editor =
        Editor::with(&[("lib.sld", library), ("first.scm", first), ("second.scm", second)]);
    let edited = editor.rename("(‸size)", "bulk").unwrap();
    assert_eq!(edited["lib.sld"], library.replace("size", "bulk"));
    assert_eq!(edited["first.scm"], first.replace("size", "bulk"));
    assert_eq!(edited["second.scm"], second.replace("(size", "(bulk"));
}

/// Each name that stands for one thing has its own number, which is left out of the program.
const HYGIENE: &str = "(define t¹ 0)
(define-data-type shape² (dot³) (pair (first (^ shape²))))
(define-enumeration op (add⁴ t))
(define-syntax swap!
  (syntax-rules ()
    ((_ a b) (let ((t⁵ a)) (set! a b) (set! b t⁵)))))
(define-syntax bump!
  (lambda (form rename compare)
    `(,(rename 'set!) ,(rename 't¹) 1)))
(define-syntax never-used
  (syntax-rules () ((_) (add⁶ t¹))))
(define (add⁶ n) (+ n T¹ (enum op add⁴) (enum op t)))
(define (main)
  (let ((t⁷ 1) (u 2))                   ; t
    (swap! t⁷ u)
    (bump!)
    (match (the shape² (dot³)) ((dot³) (add⁶ t⁷)) (_ op-count))))
";
const MARKS: [char; 7] = ['¹', '²', '³', '⁴', '⁵', '⁶', '⁷'];

#[test]
fn rename_respects_hygiene() {
    let mut editor = Editor::with(&[("a.scm", &HYGIENE.replace(MARKS, ""))]);
    for mark in MARKS {
        let mut expected = String::new();
        for piece in HYGIENE.split_inclusive(mark) {
            expected += &match piece.strip_suffix(mark) {
                Some(piece) => {
                    format!("{}fresh", piece.trim_end_matches(|c: char| c.is_ascii_alphabetic()))
                }
                None => piece.to_owned(),
            };
        }
        let place = HYGIENE[..HYGIENE.rfind(mark).unwrap()].replace(MARKS, "") + "‸";
        assert_eq!(
            editor.rename(&place, "fresh").unwrap()["a.scm"],
            expected.replace(MARKS, ""),
            "{mark}"
        );
    }
    // The macros' own names cannot be captured.
    assert!(editor.rename("(‸u 2)", "set!").is_ok());
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let mut editor = Editor::with(&[("a.scm", &HYGIENE.replace(MARKS, ""))]);
    for (place, name, reason) in [
        ("(add ‸n)", "t", "would change what `T` means"),
        ("(define ‸t 0)", "n", "would change what `T` means"),
        ("(‸u 2)", "t", "defined twice"),
        ("(enum ‸op", "code", "`op-count` is not defined"),
        ("op-‸count", "n", "a macro makes up its name"),
        ("(‸+ n", "plus", "built in"),
        ("(‸u 2)", "12", "not a name"),
        ("(‸u 2)", "a b", "not a name"),
    ] {
        assert_has(&editor.rename(place, name).unwrap_err(), reason);
    }
    editor.replace("(bump!)", "(let ((v u)))");
    assert_has(&editor.rename("(‸u 2)", "w").unwrap_err(), "mend that first");
}
