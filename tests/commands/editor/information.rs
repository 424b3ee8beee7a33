//! Hover, inlay hints, completion, signature help and symbols.

use serde_json::{Value, json};

use super::{Editor, NONE, assert_has, offset};

const PROGRAM: &str = ";;; Not about anything below.

(define-record-type point :point
  (make-point x y)
  (x float point-x)                     ; Across.
  (y float point-y))

(define-enumeration colour (red green))

(define *count* 0)

;; Scales a point,
;; and adds its parts.
(define (weigh p factor)
  (let ((sum (+ (point-x p) (point-y p))))
    (set! *count* (+ *count* (enum colour green)))
    (* sum factor)))

(define (second a b) b)

(define-syntax twice
  (syntax-rules ()
    ((_ form ...) (begin form ... form ...))))

(define (main)
  (twice (weigh (make-point 1.0 2.0) 3.0))
  (let loop ((i (second #t 0)))
    (if (< i (string-length \"ab\")) (loop (+ i 1)) (abs i))))
";

fn editor() -> Editor {
    let mut editor = Editor::start(&[("a.scm", PROGRAM)], "prescheme lsp");
    assert_eq!(editor.open("a.scm"), NONE);
    editor
}

#[test]
fn hover_shows_types_comments_and_the_manual() {
    let mut editor = editor();
    let weigh = "```scheme\n(weigh p factor)\nweigh : (=> (point float) float)\n```\n\nScales a point,\nand adds its parts.";
    assert_eq!(editor.hover("(twice (‸weigh"), weigh);
    assert_eq!(editor.hover("sum factor‸"), "```scheme\nfactor : float\n```");
    assert_eq!(editor.hover("a b) ‸b"), "```scheme\nb : b\n```");
    assert_eq!(editor.hover("(set! *co‸unt*"), "```scheme\n*count* : integer\n```");
    assert_eq!(
        editor.hover("(point‸-x p)"),
        "```scheme\npoint-x : (=> (point) float)\n```\n\nAcross."
    );
    assert_has(&editor.hover("colour gr‸een"), "(enum colour green)\n= 1");
    assert_has(&editor.hover("(tw‸ice (weigh"), "(twice form ...)");
    assert_has(&editor.hover("string-‸length"), "`(=> (string) integer)`");
    assert_has(&editor.hover("(‸abs"), "`abs`");
    assert_has(&editor.hover("(x ‸float"), "An IEEE double");
    assert_eq!(editor.hover("Sca‸les"), "");
    // Other pages have rows for these too.
    editor.replace("(abs i)", "(- (vector-length (make-vector i 0)))");
    for place in ["(‸- (", "(‸make-vector", "(‸define (main"] {
        assert_has(&editor.hover(place), "*docs/language.md*");
    }
}

#[test]
fn imported_names_show_their_declarations() {
    let program = "(define-structure a (export main) (open prescheme ps-c-import ps-structs) (begin
  (c-import \"a.h\" (type (small \"cell\")) total limit bump)
  (define (main) (let-storage ((unused small)) (bump (+ total limit))))))";
    let header = "typedef short cell; extern cell total; int bump(unsigned by);\n#define LIMIT 9\n";
    let mut editor = Editor::with(&[("a.scm", program), ("a.h", header)]);
    assert_has(&editor.hover("(+ ‸total"), "total : s16\n; cell total");
    assert_has(&editor.hover("‸limit))"), "; int LIMIT = 9");
    assert_has(&editor.hover("(‸bump ("), "bump : (=> (u32) int)\n; int bump(unsigned int)");
    assert_has(&editor.hover("‸unused"), "unused : (^ s16)");
    assert_has(&editor.hover("(‸open"), "*docs/language/modules.md*");
    assert_eq!(editor.ask("references", "unused ‸small").as_array().unwrap().len(), 2);
}

#[test]
fn the_manual_has_a_line_for_every_name_of_pre_scheme() {
    let configuration = |opened: &str, body: &str| {
        format!("(define-structure s (export) (open {opened}) (begin\n{body}))")
    };
    let mut structures = Vec::new();
    for file in ["prelude/packages.scm", "prelude/library/packages.scm"] {
        let text = std::fs::read_to_string(crate::support::repository(file)).unwrap();
        let words = text.split([' ', '\n', '(', ')']).filter(|word| word.starts_with("ps-"));
        structures.extend(words.map(str::to_owned));
    }
    let opened = format!("prescheme {}", structures.join(" "));
    let mut editor = Editor::with(&[("a.scm", &configuration(&opened, "here"))]);
    let mut names = labels(&editor.ask("completion", "‸here"));
    names.retain(|name| !name.starts_with(':'));
    assert!(names.len() > 300);
    editor.replace(
        "here",
        &names.iter().map(|name| format!("(lambda () {name} )\n")).collect::<String>(),
    );
    names.retain(|name| !editor.hover(&format!("() ‸{name} ")).contains("*docs/"));
    assert_eq!(names, NONE);
}

#[test]
fn inlay_hints_give_the_types_of_variables_and_results() {
    let whole =
        json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let hints = editor().request("inlayHint", "", json!({ "range": whole })).unwrap();
    let mut shown = PROGRAM.to_owned();
    for hint in hints.as_array().unwrap().iter().rev() {
        shown.insert_str(
            offset(PROGRAM, &hint["position"]),
            &format!("«{}»", hint["label"].as_str().unwrap()),
        );
    }
    let hinted: Vec<_> = shown.lines().filter(|line| line.contains('«')).map(str::trim).collect();
    let expected = [
        "(define *count*«: integer» 0)",
        "(define (weigh p«: point» factor«: float»)«→ float»",
        "(let ((sum«: float» (+ (point-x p) (point-y p))))",
        "(define (second a«: a» b«: b»)«→ b» b)",
        "(define (main)«→ integer»",
        "(let loop ((i«: integer» (second #t 0)))",
    ];
    assert_eq!(hinted, expected);
}

fn labels(items: &Value) -> Vec<String> {
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn completion_offers_what_is_in_scope() {
    let mut editor = editor();
    let mut offered = |old: &str, new: &str| {
        let typed = new.replace('‸', "");
        editor.replace(old, &typed);
        let mut names = labels(&editor.ask("completion", new));
        editor.replace(&typed, old);
        let of_interest = ["sum", "factor", "i", "loop", "early", "main", "vector-ref", "red"];
        names.retain(|name| of_interest.contains(&name.as_str()));
        names.join(" ")
    };
    assert_eq!(offered("(* sum factor)))", "(* sum fa‸"), "sum factor main vector-ref");
    assert_eq!(offered("(* sum factor)))", "(* sum factor) ‸))"), "sum factor main vector-ref");
    assert_eq!(offered("(point-y p)", "(point-y p‸)"), "factor main vector-ref");
    assert_eq!(offered("(abs i)", "(let* ((early 1) (late e‸)))"), "i loop main vector-ref early");
    assert_eq!(offered("(define *count* 0)", "(define *count* 0) ‸"), "main vector-ref");
    assert_eq!(offered("enum colour green", "enum colour ‸"), "red");
    assert_eq!(offered("Scales", "Scal‸es"), "");

    let items = editor.ask("completion", "(point-‸x p)");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "point-y").unwrap();
    assert_eq!(item["detail"], "(=> (point) float)");
    assert_eq!(&PROGRAM[super::bytes(PROGRAM, &item["textEdit"]["range"])], "point-");
}

#[test]
fn signature_help_marks_the_operand() {
    fn help(editor: &mut Editor, place: &str) -> String {
        let help = editor.ask("signatureHelp", place);
        let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap() as usize];
        let operand = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
        let mut label = signature["label"].as_str().unwrap().to_owned();
        label.insert(operand["label"][1].as_u64().unwrap() as usize, '»');
        label.insert(operand["label"][0].as_u64().unwrap() as usize, '«');
        label
    }
    let editor = &mut editor();
    assert_eq!(help(editor, "2.0) ‸3.0"), "(weigh p: point «factor: float») → float");
    assert_eq!(help(editor, "(make-point 1.0‸"), "(make-point «x: float» y: float) → point");
    assert_eq!(help(editor, "3.0)‸)"), "(twice «form» ...)");
    assert_eq!(help(editor, "(string-length ‸"), "(string-length «string») → integer");
    editor.replace("(abs i))))", "(let ((w (weigh 0 ");
    assert_eq!(help(editor, "(weigh 0 ‸"), "(weigh p: point «factor: float») → float");
}

#[test]
fn symbols_are_grouped_by_the_form_that_defines_them() {
    let name = |symbol: &Value| symbol["name"].as_str().unwrap().to_owned();
    let family = |symbol: &Value| {
        let children = symbol["children"].as_array().unwrap().iter();
        std::iter::once(symbol).chain(children).map(name).collect::<Vec<_>>().join(" ")
    };
    let symbols = editor().ask("documentSymbol", "");
    let expected = [
        "point make-point point-x point-y",
        "colour red green colour-enumeration colour-count",
        "*count*",
        "weigh",
        "second",
        "twice",
        "main",
    ];
    assert_eq!(symbols.as_array().unwrap().iter().map(family).collect::<Vec<_>>(), expected);
}
