//! Snapshots of generated C, of types and of messages, each under the source that gave it.
//!
//! After a change that is meant to alter them: `INSTA_UPDATE=always cargo test snapshots`.

use std::fs;

use crate::support::{Finished, Sandbox, list, repository};

/// Runs `line` on each file in a folder of `tests/snapshots`, and keeps what `pick` takes from it.
fn snapshot_each(folder: &str, line: &str, pick: fn(&Finished) -> String) {
    let folder = repository("tests/snapshots").join(folder);
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let mut sources = list(&folder);
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "scm"));
    assert!(!sources.is_empty());
    for path in sources {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let source = fs::read_to_string(&path).unwrap();
        let finished = Sandbox::with(&[("input.scm", &source)]).run(line);
        let text = format!("{source}\n{}\n\n{}", "-".repeat(40), pick(&finished));
        settings.bind(|| insta::assert_snapshot!(name, text));
    }
}

#[test]
fn generated_c() {
    snapshot_each("c", "prescheme compile input.scm -o -", |finished| finished.exits(0).text());
}

/// Each folder is named after a pass of `optimize` or `tail`.
#[test]
fn passes() {
    for folder in list(&repository("tests/snapshots/passes")) {
        let pass = folder.file_name().unwrap().to_str().unwrap();
        let line = format!("prescheme compile input.scm --export f --dump-pass {pass}");
        snapshot_each(&format!("passes/{pass}"), &line, |finished| {
            let record = finished.exits(0).text();
            assert!(!record.is_empty(), "the pass changed nothing");
            record
        });
    }
}

#[test]
fn types() {
    snapshot_each("types", "prescheme check input.scm --types", |finished| {
        finished.exits(0).text()
    });
}

#[test]
fn messages() {
    snapshot_each("messages", "prescheme check input.scm", |finished| {
        format!("{}{}", finished.stderr, finished.status)
    });
}
