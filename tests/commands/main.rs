//! Tests that use `prescheme` as a person or a build system would. One binary, to link once.

mod api;
mod build;
mod c_callers;
mod check;
mod debugging;
mod documents;
mod editor;
mod encodings;
mod externals;
mod floats;
mod format;
mod freestanding;
mod generated_c;
mod golden;
mod imports;
mod io_failures;
mod library;
mod limits;
#[path = "../support/targets.rs"]
pub mod machines;
mod output;
mod profiles;
mod reference;
mod scheme_vm;
mod script;
mod shared_library;
mod snapshots;
mod stored;
mod structs;
#[path = "../support/mod.rs"]
pub mod support;
mod targets;

use support::Sandbox;

const HELLO: &str = "(define (main) (write-string \"hello\\n\" (current-output-port)) 0)\n";
const FAULTY: &str = "(define (main)\n  (+ 1 \"two\"))\n";

/// A sandbox that holds `hello.scm` and `faulty.scm`.
fn sample() -> Sandbox {
    Sandbox::with(&[("hello.scm", HELLO), ("faulty.scm", FAULTY)])
}

/// The names in a folder of a sandbox.
fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let paths = support::list(&sandbox.path(folder));
    paths.iter().map(|path| path.file_name().unwrap().display().to_string()).collect()
}
