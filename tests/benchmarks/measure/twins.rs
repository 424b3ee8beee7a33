//! Sets each `NAME.scm` in a folder against `NAME.c`, the same algorithm written in C.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::contest::{Maker, Table, geometric_mean};
use crate::support::{Finish, Sandbox, list, repository};
use crate::{Settings, c_compiler};

/// Each folder of `tests/benchmarks` that holds twins, with the title of its table.
const FOLDERS: [(&str, &str); 3] =
    [("", "Traditional style"), ("natural", "Everyday style"), ("library", "The library")];
/// These measure the runtime more than the generated code, and have a table of their own.
const FLOAT_TEXT: [&str; 2] = ["natural/float-table", "library/display-float"];

struct Pair {
    name: String,
    title: &'static str,
    source: PathBuf,
    sandbox: Sandbox,
}

pub fn measure(settings: &Settings) {
    let pairs = pairs(settings);
    let version = c_compiler(&Sandbox::default()).arg("--version").finish().text();
    // The last column is the twin itself, built from gcc's own feedback.
    let has_feedback = version.contains("Free Software Foundation");
    let columns = &["profiled", "C, fed back"][..if has_feedback { 2 } else { 1 }];
    let mut all = Vec::new();
    for group in pairs.chunk_by(|a, b| a.title == b.title) {
        let mut table = Table::new(group[0].title, "C", settings.runs).with_columns(columns);
        for pair in group {
            pair.build(settings, has_feedback);
            let expected = fs::read_to_string(pair.source.with_extension("out")).unwrap();
            let [ours, twin, profiled, fed_back] = ["./ours", "./twin", "./profiled", "./fed-back"]
                .map(|program| move || pair.command(program, "in"));
            let further: [Maker; 2] = [&profiled, &fed_back];
            table.contest_among(&pair.name, &expected, &ours, &twin, &further[..columns.len()]);
        }
        let rows = table.finish();
        if !FLOAT_TEXT.contains(&group[0].name.as_str()) {
            all.extend(rows);
        }
    }
    if all.len() > 1 {
        println!("\nGeometric means of all {} but those of float text", all.len());
        for (column, name) in ["ours"].iter().chain(columns).enumerate() {
            println!("{name:48}{:8.2}", geometric_mean(all.iter().map(|row| row[column])));
        }
    }
}

/// In the order of their tables.
fn pairs(settings: &Settings) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (folder, title) in FOLDERS {
        for twin in list(&repository("tests/benchmarks").join(folder)) {
            let name = Path::new(folder).join(twin.file_stem().unwrap()).display().to_string();
            if twin.extension().is_some_and(|extension| extension == "c") && settings.wants(&name) {
                let title = if FLOAT_TEXT.contains(&&*name) { "Floats as text" } else { title };
                let source = twin.with_extension("scm");
                pairs.push(Pair { name, title, source, sandbox: Sandbox::default() });
            }
        }
    }
    pairs.sort_by_key(|pair| FLOAT_TEXT.contains(&pair.name.as_str()));
    pairs
}

impl Pair {
    /// Training is on `NAME.train`, which is not the input that is timed.
    fn build(&self, settings: &Settings, has_feedback: bool) {
        let ours = |options: &[&str]| {
            settings.prescheme(&self.sandbox).arg("build").arg(&self.source).args(options).succeed()
        };
        let twin = |options: &[&str]| {
            let source = self.source.with_extension("c");
            c_compiler(&self.sandbox).arg(source).args(options).arg("-lm").succeed()
        };
        ours(&["-o", "ours"]);
        ours(&["-o", "profiled", "--profile-generate"]);
        self.command("./profiled", "train").env("PRESCHEME_PROFILE", "counts").succeed();
        ours(&["-o", "profiled", "--profile-use", "counts"]);
        twin(&["-o", "twin"]);
        if has_feedback {
            twin(&["-o", "fed-back", "-fprofile-generate"]);
            self.command("./fed-back", "train").succeed();
            twin(&["-o", "fed-back", "-fprofile-use"]);
        }
    }

    /// Reads the file with this extension.
    fn command(&self, program: &str, input: &str) -> Command {
        let mut command = self.sandbox.line(program);
        command.stdin(File::open(self.source.with_extension(input)).unwrap());
        command
    }
}
