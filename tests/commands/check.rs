//! `check`, and the forms that messages take.

use std::fs::File;
use std::io::Read;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use serde_json::{Value, json};

use crate::support::{Finish, Sandbox};
use crate::{names, sample};

const UNUSED: &str = "(define (spare) 1)\n(define (main) 0)\n";

fn messages(sandbox: &Sandbox, arguments: &str, status: i32) -> Vec<Value> {
    let finished = sandbox.run(&format!("prescheme check --message-format json {arguments}"));
    assert_eq!(finished.exits(status).stderr, "");
    finished.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_sound_program_draws_nothing() {
    let sandbox = sample();
    assert_eq!(sandbox.run("prescheme check hello.scm").exits(0).prints("").stderr, "");
    assert_eq!(messages(&sandbox, "hello.scm", 0), [] as [Value; 0]);
    assert_eq!(names(&sandbox, "."), ["faulty.scm", "hello.scm"]);
}

#[test]
fn only_check_warns_of_unused_definitions() {
    let sandbox = Sandbox::with(&[("a.scm", UNUSED)]);
    sandbox.run("prescheme check a.scm").exits(0).says("warning").says("`spare`").says("a.scm:1:");
    assert_eq!(sandbox.run("prescheme compile a.scm").exits(0).stderr, "");
}

#[test]
fn json_gives_one_located_object_for_each_message() {
    let program = "(define (main)\n  (display \"é\") (fisrt)\n  (secnod))\n(define (first) 1)";
    let sandbox = Sandbox::with(&[("a\"b.scm", program), ("unused.scm", UNUSED)]);
    let errors = messages(&sandbox, "a\"b.scm", 1);
    let place = |message: &Value| {
        json!(["severity", "file", "line", "column", "end_column"].map(|key| &message[key]))
    };
    assert_eq!(place(&errors[0]), json!(["error", "a\"b.scm", 2, 18, 23]));
    assert_eq!(place(&errors[1]), json!(["error", "a\"b.scm", 3, 4, 10]));
    assert_eq!(errors[0]["help"], "did you mean `first`?");

    assert_eq!(messages(&sandbox, "unused.scm", 0)[0]["severity"], "warning");
    assert_eq!(
        place(&messages(&sandbox, "absent.scm", 1)[0]),
        json!(["error", null, null, null, null])
    );
    let types = &messages(&sandbox, "unused.scm --types", 0)[1]["types"];
    assert!(types.as_array().unwrap().iter().any(|line| line.as_str().unwrap().contains("main")));
}

/// Whether a message is coloured when standard error is a terminal.
fn is_coloured_on_a_terminal(options: &str, no_color: &str) -> bool {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap().into_string().unwrap();
    let sandbox = sample();
    let mut command = sandbox.line(&format!("prescheme check faulty.scm{options}"));
    command.stderr(File::options().write(true).open(name).unwrap());
    command.env("TERM", "xterm").env("NO_COLOR", no_color).finish().exits(1);
    let mut first = [0];
    File::from(controller).read_exact(&mut first).unwrap();
    first == [0x1b]
}

#[test]
fn colour_is_for_terminals() {
    assert!(is_coloured_on_a_terminal("", ""));
    assert!(!is_coloured_on_a_terminal("", "1"));
    assert!(!is_coloured_on_a_terminal(" --color never", ""));
    assert!(!sample().run("prescheme check faulty.scm").exits(1).stderr.contains('\x1b'));
    sample().run("prescheme check faulty.scm --color always").says("\x1b[");
}
