//! The entry points of `tests/fuzz`. Each panics if it finds a fault.

use std::path::Path;

use crate::diagnostic::{Colour, render};
use crate::pipeline::{self, Options, Session, with_deep_stack};
use crate::read::{Datum, read};
use crate::source::Sources;

/// Small, so that an input that loops is soon done with.
const BUDGET: u64 = 200_000;

/// Checks that what reads can be written and read again, and that an error can be shown.
pub fn reader(bytes: &[u8]) {
    let read_all = |bytes: &[u8]| {
        let mut sources = Sources::default();
        let file = sources.add_stream(Path::new("input.scm"), bytes).ok()?;
        read(&mut sources, file).map_err(|error| render(&error, &sources, Colour::Plain)).ok()
    };
    let written =
        |data: Vec<Datum>| data.iter().map(|datum| format!("{datum}\n")).collect::<String>();
    // A name that needs bars is written without them.
    if let Some(text) = read_all(bytes)
        .map(written)
        .filter(|_| bytes.is_ascii() && !bytes.contains(&b'|') && !bytes.contains(&0))
    {
        assert_eq!(read_all(text.as_bytes()).map(written), Some(text));
    }
}

/// Compiles a plain program.
pub fn program(bytes: &[u8]) {
    compile(bytes, Vec::new());
}

/// Compiles the structure `main` of a configuration file.
pub fn configuration(bytes: &[u8]) {
    compile(bytes, vec!["main".to_owned()]);
}

fn compile(bytes: &[u8], structures: Vec<String>) {
    let folder = tempfile::tempdir().expect("there is room for a folder");
    let input = folder.path().join("input.scm");
    std::fs::write(&input, bytes).expect("there is room for a file");
    let options = Options {
        inputs: vec![input],
        structures,
        evaluation_budget: Some(BUDGET),
        ..Options::default()
    };
    with_deep_stack(|| {
        let mut session = Session::new(&options);
        let compiled = pipeline::compile(&mut session, &options);
        assert_eq!(
            compiled.is_ok(),
            session.diagnostics.check().is_ok(),
            "failure and errors go together"
        );
        for diagnostic in session.diagnostics.take() {
            render(&diagnostic, &session.sources, Colour::Plain);
        }
    });
}
