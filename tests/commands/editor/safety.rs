//! Neither a program nor a request can harm the server or the user's files.

use serde_json::{Value, json};

use super::{Editor, NONE, assert_has};

#[test]
fn top_levels_cannot_write_files_or_touch_the_protocol() {
    let text = r#"(define (spill name)
  (receive (port status) (open-output-file name)
    (write-string "spilt" port)
    (close-output-port port)))
(spill "precious.txt")
(spill "new.txt")
(spill "/dev/stdout")
(write-string "Content-Length: 1\r\n\r\n" (current-output-port))
(receive (letter end? status) (read-char (current-input-port))
  (unless end? (error "there is input")))
(receive (port status) (open-input-file "/dev/stdin")
  (when (= status 0) (error "the stream can be opened")))
(receive (port status) (open-input-file "precious.txt")
  (unless (= status 0) (error "a file cannot be read")))
(define (main) 0)
"#;
    let mut editor = Editor::start(&[("a.scm", text), ("precious.txt", "kept")], "prescheme lsp");
    assert_eq!(editor.open("a.scm"), NONE);
    assert_eq!(editor.sandbox.read("precious.txt"), "kept");
    assert!(!editor.sandbox.path("new.txt").exists());
    assert_has(
        &editor.replace("(define (main) 0)", "(include \"/dev/stdin\")")[0],
        "only ordinary files",
    );
}

#[test]
fn an_endless_top_level_is_cut_short() {
    let text = "(define (spin n) (spin n))\n(spin 1)\n(define (main) (+ 1 #t))\n";
    let mut editor = Editor::start(&[("a.scm", text)], "prescheme lsp --evaluation-budget 1000000");
    let messages = editor.open("a.scm");
    assert_has(&messages[0], "evaluation has not ended");
    assert_has(&messages[1], "error at «#t»");
}

#[test]
fn no_request_ends_the_server() {
    let text = "(define (é x) x) ; 😀\n(f \"";
    let mut editor = Editor::with(&[("a.scm", text)]);
    let document = json!({ "uri": editor.uri("a.scm") });
    let methods = "codeAction completion definition documentHighlight documentSymbol formatting hover \
                   inlayHint prepareRename references rename signatureHelp nonsense";
    for method in methods.split_whitespace().map(|name| format!("textDocument/{name}")) {
        let mut requests = vec![Value::Null, json!([1]), json!({ "textDocument": document })];
        requests.push(json!({ "textDocument": { "uri": "file:///nowhere.scm" } }));
        for (line, character) in
            (0..24).map(|at| (0, at)).chain([(1, 3), (1, 4), (u32::MAX, u32::MAX)])
        {
            let position = json!({ "line": line, "character": character });
            let range = json!({ "start": position, "end": { "line": 0, "character": 9 } });
            requests.push(json!({ "textDocument": document, "position": position, "range": range, "newName": "" }));
        }
        for parameters in requests {
            let answer = editor.client.request(&method, parameters.clone());
            assert!(
                !answer.is_err_and(|error| error.contains("no answer")),
                "{method} {parameters}"
            );
        }
    }
    editor.client.send_text("{ not JSON");
    editor.client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_has(&editor.hover("(‸é x)"), "(=> (a) a)");
    assert!(editor.client.shut_down().success());
}

#[test]
fn edits_do_not_grow_its_memory() {
    // A cycle and a new name each time, either of which a long-lived compiler would keep.
    let text =
        "(define ring (make-vector 100000 0))\n(vector-set! ring 0 ring)\n(define (main) name0)\n";
    let mut editor = Editor::with(&[("a.scm", text)]);
    let mut sizes = Vec::new();
    for round in 0..40 {
        editor.replace(&format!("name{round}"), &format!("name{}", round + 1));
        editor.hover("‸ring");
        sizes.extend(editor.client.memory());
    }
    if let (Some(early), Some(last)) = (sizes.iter().take(10).max(), sizes.last()) {
        assert!(*last < early + 16 * 1024, "{sizes:?}");
    }
}
