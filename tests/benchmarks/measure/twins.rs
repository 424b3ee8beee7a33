//! Sets each `NAME.scm` in a folder against `NAME.c`, the same algorithm written in C.

use std::fs::{self, File};
use std::path::Path;

use crate::contest::Table;
use crate::support::{Finish, Sandbox, list, repository};
use crate::{Settings, c_compiler};

/// Prints one table for `tests/benchmarks`, and one for each folder in it that holds twins.
pub fn measure(settings: &Settings) {
    let root = repository("tests/benchmarks");
    measure_folder(settings, &root, &root, "Generated code");
    for folder in list(&root).iter().filter(|path| path.is_dir()) {
        let title = format!("In {}", folder.strip_prefix(&root).unwrap().display());
        measure_folder(settings, &root, folder, &title);
    }
}

fn measure_folder(settings: &Settings, root: &Path, folder: &Path, title: &str) {
    let mut table = Table::new(title, "C", settings.runs);
    for twin in list(folder) {
        let name = twin.strip_prefix(root).unwrap().with_extension("").display().to_string();
        if twin.extension().is_none_or(|extension| extension != "c") || !settings.wants(&name) {
            continue;
        }
        let source = twin.with_extension("scm");
        let sandbox = Sandbox::default();
        settings.prescheme(&sandbox).arg("build").arg(&source).args(["-o", "ours"]).succeed();
        c_compiler(&sandbox).arg(&twin).args(["-o", "twin", "-lm"]).succeed();
        let run = |program| {
            let mut command = sandbox.line(program);
            command.stdin(File::open(source.with_extension("in")).unwrap());
            command
        };
        let expected = fs::read_to_string(source.with_extension("out")).unwrap();
        table.contest(&name, &expected, || run("./ours"), || run("./twin"));
    }
    table.finish();
}
