//! `prescheme lsp`. In a place such as `"(+ ‸x 1)"`, the caret marks the cursor.

#[path = "../../support/client.rs"]
pub mod client;
mod information;
mod messages;
mod navigation;
mod real_editors;
mod safety;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::Sandbox;
use client::{Client, position_of};

/// A folder of files, with an editor open on it.
struct Editor {
    client: Client,
    sandbox: Sandbox,
    texts: BTreeMap<String, String>,
    /// The file that requests are about.
    current: String,
}

impl Editor {
    /// Opens the first file.
    fn with(files: &[(&str, &str)]) -> Editor {
        let mut editor = Editor::start(files, "prescheme lsp");
        editor.open(files[0].0);
        editor
    }

    fn start(files: &[(&str, &str)], command: &str) -> Editor {
        let sandbox = Sandbox::with(files);
        // The search for a file's program ends here.
        sandbox.write(".git", "");
        let nesting = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
        let client = Client::start(
            sandbox.line(command).env("XDG_CACHE_HOME", sandbox.path("cache")),
            nesting,
        );
        let texts = files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect();
        Editor { client, sandbox, texts, current: String::new() }
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.sandbox.path("").canonicalize().unwrap();
        format!("file://{}/{name}", folder.display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    /// The name and the text of a file. The prelude's are named without their folders.
    fn file(&self, uri: &str) -> (String, String) {
        let name =
            uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ").replace("%C3%A9", "é");
        match self.texts.get(&name) {
            Some(text) => (name, text.clone()),
            None => (name.rsplit('/').next().unwrap().to_owned(), self.sandbox.read(&name)),
        }
    }

    /// Gives its messages, as do the other methods that change a text.
    fn open(&mut self, name: &str) -> Vec<String> {
        self.current = name.to_owned();
        let version = self.client.open(&self.uri(name), &self.texts[name]);
        self.messages(version)
    }

    fn replace(&mut self, old: &str, new: &str) -> Vec<String> {
        let text = self.texts.get_mut(&self.current).unwrap();
        assert!(text.contains(old), "no {old} in {text}");
        *text = text.replacen(old, new, 1);
        let change = json!({ "text": text });
        let version = self.client.change(&self.uri(&self.current), change);
        self.messages(version)
    }

    /// Each is `error at «text»: message`.
    fn messages(&mut self, version: i32) -> Vec<String> {
        let messages = self.client.messages(&self.uri(&self.current), version);
        let show = |message: &Value| {
            let severity = if message["severity"] == 1 { "error" } else { "warning" };
            let text = &self.texts[&self.current];
            let first_line = message["message"].as_str().unwrap().lines().next().unwrap();
            format!("{severity} at «{}»: {first_line}", &text[bytes(text, &message["range"])])
        };
        messages.iter().map(show).collect()
    }

    #[track_caller]
    fn request(
        &mut self,
        method: &str,
        place: &str,
        mut parameters: Value,
    ) -> Result<Value, String> {
        let position = position_of(&self.texts[&self.current], place);
        parameters["textDocument"] = json!({ "uri": self.uri(&self.current) });
        if parameters["range"].is_null() {
            parameters["range"] = json!({ "start": position, "end": position });
        }
        parameters["position"] = position;
        self.client.request(&format!("textDocument/{method}"), parameters)
    }

    #[track_caller]
    fn ask(&mut self, method: &str, place: &str) -> Value {
        self.request(method, place, json!({})).unwrap()
    }

    #[track_caller]
    fn hover(&mut self, place: &str) -> String {
        self.ask("hover", place)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// The text of each file that a workspace edit changes.
    fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let apply_to = |(uri, edits): (&String, &Value)| {
            let (name, text) = self.file(uri);
            (name, apply(&text, edits))
        };
        edit["changes"].as_object().unwrap().iter().map(apply_to).collect()
    }
}

fn offset(text: &str, position: &Value) -> usize {
    let number = |field: &str| position[field].as_u64().unwrap() as usize;
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(number("character")).collect();
    start + String::from_utf16(&units).unwrap().len()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

fn apply(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        result.replace_range(bytes(text, &edit["range"]), edit["newText"].as_str().unwrap());
    }
    result
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in {text:?}");
}

const NONE: [&str; 0] = [];

/// A program of two structures, one of which is seen through a third.
const SHAPES: [(&str, &str); 3] = [
    (
        "src/main.scm",
        "(define (main)
  (grow! 2)
  (sq:area (side)))
",
    ),
    (
        "src/square.scm",
        "(define *side* 1)
(define (side) *side*)
(define (area n) (* n n))
(define-syntax grow!
  (syntax-rules ()
    ((_ amount) (set! *side* (+ *side* amount)))))
",
    ),
    (
        "packages.scm",
        "(define-structure square (export side area (grow! :syntax))
  (open prescheme)
  (files (src square)))
(define-structure relay (export side grow!)
  (open square))
(define-structure app (export main)
  (open prescheme relay (with-prefix (subset square (area)) sq:))
  (files (src main)))
",
    ),
];
