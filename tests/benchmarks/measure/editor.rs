//! Measures the language server on the example VM, as an editor sees it.

use std::fs;
use std::time::Instant;

use serde_json::json;

use crate::Settings;
use crate::client::{Client, position_of};
use crate::contest::median;
use crate::support::{Sandbox, repository};

const EDITS: usize = 1000;
/// Memory is compared between so many edits at the start and at the end.
const SAMPLE: usize = 100;

pub fn measure(settings: &Settings) {
    if !settings.wants("editor/scheme-vm") {
        return;
    }
    let path = repository("examples/scheme-vm/memory/heap.scm");
    let escaped = percent_encoding::utf8_percent_encode(
        path.to_str().unwrap(),
        percent_encoding::NON_ALPHANUMERIC,
    );
    let uri = format!("file://{escaped}").replace("%2F", "/");
    let text = fs::read_to_string(&path).unwrap();
    let hover = json!({ "textDocument": { "uri": uri }, "position": position_of(&text, "(define (‸allocate ") });

    let sandbox = Sandbox::default();
    let mut client = Client::start(settings.prescheme(&sandbox).arg("lsp"), json!({}));
    let version = client.open(&uri, &text);
    let standing = client.messages(&uri, version).len();
    let (mut edits, mut first_hovers, mut hovers, mut memory) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for number in 0..EDITS {
        // Every other edit is faulty.
        let operand = if number % 2 == 0 { "1" } else { "#t" };
        let edited = format!("{text}(define (_added-{number} n) (+ n {operand}))\n");
        let start = Instant::now();
        let version = client.change(&uri, json!({ "text": edited }));
        assert_eq!(client.messages(&uri, version).len(), standing + number % 2);
        edits.push(start.elapsed().as_secs_f64());

        for times in [&mut first_hovers, &mut hovers] {
            let start = Instant::now();
            let answer = client.request("textDocument/hover", hover.clone()).unwrap();
            times.push(start.elapsed().as_secs_f64());
            assert!(answer["contents"]["value"].as_str().unwrap().contains("allocate : "));
        }
        memory.extend(client.memory().map(|kib| kib as f64 / 1024.0));
    }
    assert!(client.shut_down().success());

    println!(
        "\n{:40}{:>10}{:>10}",
        format!("editor/scheme-vm, {EDITS} edits, in ms"),
        "median",
        "95%"
    );
    for (name, mut times) in [
        ("messages after an edit", edits),
        ("hover, at once after those", first_hovers),
        ("hover", hovers),
    ] {
        times.sort_by(f64::total_cmp);
        println!("{name:40}{:10.1}{:10.1}", times[EDITS / 2] * 1e3, times[EDITS * 95 / 100] * 1e3);
    }
    if memory.len() == EDITS {
        let [first, last] =
            [&memory[..SAMPLE], &memory[EDITS - SAMPLE..]].map(|part| median(part.iter().copied()));
        println!("memory: {first:.1} MiB in the first {SAMPLE} edits, {last:.1} MiB in the last");
    }
}
