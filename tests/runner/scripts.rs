//! Turns the folders under `tests/scripts` into tests. `tests/scripts/README.md` gives their format.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;

use crate::support::{Finish, Sandbox, list, repository};

/// One test for each folder and C compiler. A compiler is given as its name and its command.
pub fn trials(compilers: &[(&str, &'static str)]) -> Vec<Trial> {
    let mut trials = Vec::new();
    for folder in list(&repository("tests/scripts")) {
        if !folder.is_dir() {
            continue;
        }
        let script = fs::read_to_string(folder.join("build.scm")).unwrap();
        let needs_gnu_c = script.starts_with("; needs GNU C");
        for &(name, compiler) in compilers {
            if needs_gnu_c && name == "tcc" {
                continue;
            }
            let name = format!("scripts/{}::{name}", folder.file_name().unwrap().display());
            let folder = folder.clone();
            trials.push(Trial::test(name, move || {
                builds_and_runs(&folder, compiler);
                Ok(())
            }));
        }
    }
    trials
}

fn builds_and_runs(folder: &Path, compiler: &str) {
    let sandbox = Sandbox::default();
    for file in list(folder) {
        sandbox.write(file.file_name().unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    sandbox.output("prescheme script build.scm");
    sandbox.output(&format!("{compiler} m.c -lm"));
    let expected = fs::read(folder.with_added_extension("out")).expect("the script has no .out");
    sandbox
        .line("./a.out")
        .env("ASAN_OPTIONS", "detect_leaks=0")
        .finish()
        .prints(expected)
        .exits(0);
}
