//! The examples in the documents run, and print what the documents say.
//!
//! A fenced block whose language is followed by a file name, as in `scheme vm.scm`, is written to
//! that file. A `console` block is a transcript: each `$ ` line is run, and must print what follows.

use std::path::Path;
use std::{env, fs};

use crate::support::{Finish, PRESCHEME, Sandbox, repository};

pub fn document(name: &str) -> String {
    fs::read_to_string(repository("docs").join(name)).unwrap()
}

/// Writes a document's files and checks its transcripts, in order.
pub fn follow(name: &str) -> Sandbox {
    let sandbox = Sandbox::default();
    follow_text(&document(name), &sandbox);
    sandbox
}

pub fn follow_text(text: &str, sandbox: &Sandbox) {
    let blocks: Vec<_> = text.split("\n```").skip(1).step_by(2).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (heading, body) = block.split_once('\n').unwrap();
        if let Some((_, file)) = heading.split_once(' ') {
            sandbox.write(file, format!("{body}\n"));
        } else if heading == "console" {
            for step in format!("\n{body}").split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                assert_eq!(shell(sandbox, line).trim_end(), expected.trim_end(), "{line}");
            }
        }
    }
}

fn shell(sandbox: &Sandbox, line: &str) -> String {
    let folder = Path::new(PRESCHEME).parent().unwrap().display();
    let path = format!("{folder}:{}", env::var("PATH").unwrap());
    let script = format!("exec 2>&1; {line}");
    sandbox.command("sh").args(["-c", &script]).env("PATH", path).finish().text()
}

#[test]
fn the_tutorial_works() {
    follow("tutorial.md");
}

#[test]
fn the_language_examples_work() {
    follow("language.md");
}

#[test]
fn the_examples_of_each_topic_work() {
    for page in fs::read_dir(repository("docs/language")).unwrap() {
        follow(&format!("language/{}", page.unwrap().file_name().display()));
    }
}

#[test]
fn the_command_line_examples_work() {
    follow("command-line.md");
}

#[test]
fn every_command_and_option_is_documented() {
    let (sandbox, text) = (Sandbox::default(), document("command-line.md"));
    let help = sandbox.output("prescheme --help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"compile"));
    for command in commands.into_iter().filter(|command| *command != "help") {
        assert!(text.contains(&format!("prescheme {command} ")), "{command}");
        let help = sandbox.output(&format!("prescheme {command} --help"));
        for option in help.split([' ', ',', '`', '\n', ']']).filter(|word| word.starts_with("--")) {
            assert!(text.contains(option), "{command} {option}");
        }
    }
}
