//! `prescheme test`: compares what programs compile to, and what they print, with saved files.

mod case;

use std::env;
use std::fs::{self, File};
use std::path::Path;
use std::process::{ExitCode, Stdio};
use std::slice;

use similar::TextDiff;

use super::arguments::Test;
use super::output::{self, Output, print};
use super::report::Reporter;
use super::{Failure, Outcome, build, error};
use crate::diagnostic::{Colour, Diagnostic, Severity, count, render};
use crate::emit::{REVISION, revision_of};
use crate::pipeline::{self, Session};
use crate::source::describe_io_error;
use crate::toolchain::{Level, Settings};
use crate::unix;
use case::{Case, Message, Unreadable};

/// What a run of a program gave.
#[derive(PartialEq)]
struct Behaviour {
    output: Vec<u8>,
    status: i32,
}

/// Ordered from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Passed,
    /// Its golden C is in an older format, and so says nothing of the new.
    Outdated,
    Blessed,
    Failed,
}

struct Tester<'a> {
    command: &'a Test,
    reporter: Reporter,
    case: &'a Case,
}

pub(super) fn test(command: &Test, reporter: Reporter) -> Outcome {
    let cases = case::find(&command.folder).map_err(|cause| Failure::Usage(unreadable(cause)))?;
    if cases.is_empty() {
        let problem = error(format!("there are no programs in {}", command.folder.display()));
        return Err(Failure::Usage(problem.help("a program is NAME.scm or NAME/packages.scm")));
    }
    let mut verdicts = Vec::new();
    for case in &cases {
        let verdict = Tester { command, reporter, case }.judge().unwrap_or_else(|failure| {
            reporter.failure(&failure);
            Verdict::Failed
        });
        let word = match verdict {
            Verdict::Passed => "ok",
            Verdict::Outdated => "outdated",
            Verdict::Blessed => "blessed",
            Verdict::Failed => "FAILED",
        };
        print(format!("{word:7} {}\n", case.source.display()))?;
        verdicts.push(verdict);
    }
    print(summary(command, &verdicts))?;
    Ok(if verdicts.contains(&Verdict::Failed) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn summary(command: &Test, verdicts: &[Verdict]) -> String {
    let total = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    let mut text = String::from("\n");
    let mut counts = format!("{} passed", total(Verdict::Passed));
    if let outdated @ 1.. = total(Verdict::Outdated) {
        text += "An outdated program's C was saved by an older prescheme, and is not compared.\n";
        text += &format!("Renew it with: {} --bless\n\n", this_command());
        counts += &format!(", {outdated} outdated");
    }
    if command.bless {
        counts += &format!(", {} blessed", total(Verdict::Blessed));
    }
    let (all, failed) = (count(verdicts.len(), "program"), total(Verdict::Failed));
    format!("{text}{all}: {counts}, {failed} failed\n")
}

/// As a shell would take it, with the options that shape the C.
fn this_command() -> String {
    let mut line = String::from("prescheme");
    for word in env::args_os().skip(1) {
        let word = word.to_string_lossy();
        let is_plain = |c: char| c.is_alphanumeric() || "+,-./:=@_".contains(c);
        line += &match word.chars().all(is_plain) {
            true => format!(" {word}"),
            false => format!(" '{}'", word.replace('\'', "'\\''")),
        };
    }
    line
}

impl Tester<'_> {
    fn judge(&self) -> Outcome<Verdict> {
        let options = self.command.program.options(slice::from_ref(&self.case.source));
        let mut session = Session::new(&options);
        let result = pipeline::compile(&mut session, &options);
        if let Some(refusal) = self.refusal(&mut session) {
            return self.judge_refusal(&refusal, &mut session);
        }
        let compiled = self.reporter.conclude(&mut session, result)?;
        let verdict = self.compare_c(&compiled.c)?;
        if !self.case.file("out").exists() {
            return Ok(verdict);
        }
        let behaviour = self.run(Level::O0)?;
        if behaviour != self.run(Level::O2)? {
            let name = self.case.source.display();
            return Err(error(format!("{name} behaves differently at -O0 and -O2")).into());
        }
        let printed = self.compare("out", &behaviour.output)?;
        Ok(verdict.max(printed).max(self.compare_status(behaviour.status)?))
    }

    /// The error that the program's first line asks for, in whatever encoding it is saved.
    fn refusal(&self, session: &mut Session) -> Option<Message> {
        let file = session.sources.load(&self.case.source).ok()?;
        Message::expected_by(&session.sources.file(file).text)
            .filter(|message| message.severity == "error")
    }

    fn judge_refusal(&self, refusal: &Message, session: &mut Session) -> Outcome<Verdict> {
        let diagnostics = session.diagnostics.take();
        let fits = |diagnostic: &Diagnostic| {
            let place = session.sources.locate(diagnostic.span);
            diagnostic.severity == Severity::Error
                && place.is_some_and(|at| refusal.lines.contains(&at.file.line(at.bytes.start)))
                && says(diagnostic, &refusal.word)
        };
        if diagnostics.iter().any(fits) {
            return Ok(Verdict::Passed);
        }
        for diagnostic in &diagnostics {
            print(render(diagnostic, &session.sources, Colour::Plain) + "\n")?;
        }
        let name = self.case.source.display();
        print(format!("{name} does not give the error that its first line describes\n"))?;
        Ok(Verdict::Failed)
    }

    fn run(&self, level: Level) -> Outcome<Behaviour> {
        let mut inputs = vec![self.case.source.clone()];
        inputs.extend(Some(self.case.file("c")).filter(|path| path.exists()));
        let settings = Settings { level: Some(level), ..Settings::default() };
        let reporter = self.reporter.without_warnings();
        let built = build::make(&inputs, &self.command.program, settings, reporter)?;

        let input = match self.case.file("in") {
            path if !path.exists() => Stdio::null(),
            path => File::open(&path).map_err(|cause| Unreadable(path, cause))?.into(),
        };
        let finished = built.executable.capture(&built.name, &self.case.arguments()?, input)?;
        Ok(Behaviour { output: finished.stdout, status: unix::shell_status(finished.status) })
    }

    fn compare_c(&self, c: &str) -> Outcome<Verdict> {
        let saved = self.case.read("golden.c")?.filter(|_| !self.command.bless);
        match saved.and_then(|saved| revision_of(&saved)) {
            Some(..REVISION) => Ok(Verdict::Outdated),
            Some(newer) if newer > REVISION => {
                let path = self.case.file("golden.c");
                print(format!(
                    "{} is in format {newer}, from a newer prescheme than this, which writes \
                     format {REVISION}; upgrade, or go back with `--bless`\n",
                    path.display()
                ))?;
                Ok(Verdict::Failed)
            }
            _ => self.compare("golden.c", c.as_bytes()),
        }
    }

    fn compare(&self, extension: &str, actual: &[u8]) -> Outcome<Verdict> {
        let path = self.case.file(extension);
        match self.case.read(extension)? {
            Some(expected) if expected == actual => return Ok(Verdict::Passed),
            _ if self.command.bless => return bless(&path, actual),
            Some(expected) => print(difference(&path, &expected, actual))?,
            None => print(format!("{} is missing; `--bless` writes it\n", path.display()))?,
        }
        Ok(Verdict::Failed)
    }

    fn compare_status(&self, actual: i32) -> Outcome<Verdict> {
        let path = self.case.file("status");
        let expected = self.case.status()?;
        if expected.parse() == Ok(actual) {
            Ok(Verdict::Passed)
        } else if !self.command.bless {
            let name = self.case.source.display();
            print(format!("{name} exited with status {actual}, not {expected}\n"))?;
            Ok(Verdict::Failed)
        } else if actual == 0 && fs::remove_file(&path).is_ok() {
            Ok(Verdict::Blessed)
        } else {
            bless(&path, format!("{actual}\n").as_bytes())
        }
    }
}

/// Only the compiler's own words count: neither the file's name nor the source that is quoted.
fn says(diagnostic: &Diagnostic, word: &str) -> bool {
    let labels = diagnostic.labels.iter().map(|(_, text)| text.as_str());
    let notes = diagnostic.notes.iter().map(String::as_str);
    let mut texts = labels.chain(notes).chain(diagnostic.help.as_deref());
    diagnostic.message.contains(word) || texts.any(|text| text.contains(word))
}

fn unreadable(Unreadable(path, cause): Unreadable) -> Diagnostic {
    error(format!("cannot read {}: {}", path.display(), describe_io_error(&cause)))
}

impl From<Unreadable> for Failure {
    fn from(cause: Unreadable) -> Self {
        Failure::Error(unreadable(cause))
    }
}

fn bless(path: &Path, contents: &[u8]) -> Outcome<Verdict> {
    output::write(&[Output::file(path, contents)], &[]).map(|()| Verdict::Blessed)
}

fn difference(path: &Path, expected: &[u8], actual: &[u8]) -> String {
    // Bytes that are not UTF-8 are spelt out, or two different ones would look the same.
    let text = |bytes: &[u8]| -> String {
        let pieces = bytes.utf8_chunks();
        pieces.map(|piece| format!("{}{}", piece.valid(), piece.invalid().escape_ascii())).collect()
    };
    let (expected, actual) = (text(expected), text(actual));
    let diff = TextDiff::from_lines(&expected, &actual);
    diff.unified_diff().header(&path.to_string_lossy(), "actual").to_string()
}
