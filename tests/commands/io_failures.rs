//! The runtime reports every failure of input or output through a status.

use std::fs::File;

use crate::support::{Finish, Sandbox};

/// Builds a program around `body` as `./a`.
fn build(body: &str, c: &str) -> Sandbox {
    let program = format!(
        "(define in (current-input-port))
         (define out (current-output-port))
         (define (say text) (display text (current-error-port)) (display \";\" (current-error-port)))
         (define (report status)
           (say (if (= status (enum errors no-errors)) \"fine\" (error-string status))))
         (define (until-failure write)
           (let ((status (write)))
             (if (= status (enum errors no-errors)) (until-failure write) (report status))))
         (define (main argc argv) {body} 0)"
    );
    let sandbox = Sandbox::with(&[("a.scm", &program), ("host.c", c)]);
    sandbox.output("prescheme build a.scm host.c");
    sandbox
}

const EVERY_WRITE: &str = "
    (until-failure (lambda () (write-char #\\x out)))
    (until-failure (lambda () (newline out)))
    (until-failure (lambda () (write-string \"text\" out)))
    (until-failure (lambda () (write-integer -12345 out)))
    (until-failure (lambda () (display 1.5 out)))
    (until-failure (lambda () (write-block out (string->address \"block\") 5)))
    (until-failure (lambda () (write-char #\\x out) (force-output out)))";

#[cfg(target_os = "linux")]
fn full_disk() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_fails_every_write() {
    let body = format!("{EVERY_WRITE} (write-char #\\x out) (report (close-output-port out))");
    let finished = build(&body, "").line("./a").stdout(full_disk()).finish();
    finished.says(&"No space left on device;".repeat(8));
}

#[test]
#[cfg(target_os = "linux")]
fn a_failure_to_flush_at_exit_is_not_success() {
    let sandbox = build(
        "(if (= argc 3)
             (receive (port status) (open-output-file \"/dev/full\") (display \"lost\" port))
             (display \"lost\"))
         (if (= argc 2) (exit 0))",
        "",
    );
    for line in ["./a", "./a exit", "./a open file"] {
        let finished = sandbox.line(line).stdout(full_disk()).finish();
        assert!(!finished.says("No space left on device").status.success(), "{line}");
    }
}

#[test]
fn a_closed_pipe_fails_every_write() {
    let sandbox = build(EVERY_WRITE, "");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let finished = sandbox.line("./a").stdout(writer).finish();
    finished.says(&"Broken pipe;".repeat(7));
}

#[test]
fn a_failed_read_is_not_the_end_of_the_file() {
    let sandbox = build(
        "(define (show value eof? status) (report status))
         (receive (char eof? status) (read-char in) (report status))
         (receive (char eof? status) (peek-char in) (report status))
         (call-with-values (lambda () (read-integer in)) show)
         (call-with-values (lambda () (read-block in (allocate-memory 8) 8)) show)
         (receive (port status) (open-input-file \"absent\")
           (say (= status (enum errors file-not-found))))
         (receive (port status) (open-output-file \".\") (report status))",
        "",
    );
    let finished = sandbox.line("./a").stdin(File::open(sandbox.path(".")).unwrap()).finish();
    assert_eq!(finished.stderr, "Is a directory;".repeat(4) + "#t;Is a directory;");
}

#[test]
fn a_short_block_gives_its_length() {
    let sandbox = build(
        "(do ((i 0 (+ i 1))) ((= i 3))
           (receive (count eof? status) (read-block in (allocate-memory 8) 8)
             (say count) (report status) (when (= count 0) (say eof?))))",
        "",
    );
    sandbox.write("in", "eleven long");
    let finished = sandbox.line("./a").stdin(File::open(sandbox.path("in")).unwrap()).finish();
    assert_eq!(finished.stderr, "8;fine;3;fine;0;fine;#t;");
}

#[test]
fn an_integer_too_large_is_an_error() {
    let sandbox = build(
        "(receive (n eof? status) (read-integer in)
           (if (= status (enum errors no-errors)) (display n) (display \"refused\")))",
        "",
    );
    for (input, expected) in [
        ("9223372036854775807", "9223372036854775807"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("000000000000000000000000000007", "7"),
        ("9223372036854775808", "refused"),
        ("-9223372036854775809", "refused"),
        ("18446744073709551617", "refused"),
        ("-", "refused"),
    ] {
        sandbox.write("in", input);
        sandbox
            .line("./a")
            .stdin(File::open(sandbox.path("in")).unwrap())
            .finish()
            .prints(expected);
    }
}

/// Makes standard input a pipe that only a signal handler fills: a byte on every tenth signal,
/// so that reads are interrupted before they get anything.
const INTERRUPTER: &str = r#"
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>
static int ends[2];
static void tick(int signal) {
  static const char *text = "12 ab";
  static int ticks;
  if (++ticks % 10 == 0 && *text && write(ends[1], text, 1) == 1) text++;
}
long interrupt(void) {
  struct sigaction action = { 0 };
  struct itimerval timer = { { 0, 2000 }, { 0, 2000 } };
  action.sa_handler = tick;
  return pipe(ends) || dup2(ends[0], 0) || sigaction(SIGALRM, &action, 0) || setitimer(ITIMER_REAL, &timer, 0);
}
"#;

#[test]
fn an_interrupted_read_is_reported_and_can_be_tried_again() {
    let sandbox = build(
        "((external \"interrupt\" (=> () integer)))
         (let loop ()
           (receive (char eof? status) (read-char in)
             (report status)
             (when (= status (enum errors no-errors)) (display char))
             (unless (or eof? (char=? char #\\b)) (loop))))",
        INTERRUPTER,
    );
    sandbox.run("./a").prints("12 ab").says("Interrupted system call;");
}

#[test]
fn an_interruption_within_a_number_loses_no_digit() {
    let sandbox = build(
        "((external \"interrupt\" (=> () integer)))
         (let loop ()
           (receive (n eof? status) (read-integer in)
             (if (= status (enum errors no-errors)) (display n) (loop))))",
        INTERRUPTER,
    );
    sandbox.run("./a").prints("12");
}

#[test]
fn integers_of_every_length_cross_the_ends_of_buffers() {
    let sandbox = build(
        "(let loop ()
           (receive (n eof? status) (read-integer in)
             (unless eof?
               (if (= status (enum errors no-errors)) (write-integer n out) (display \"refused\"))
               (newline)
               (loop))))",
        "",
    );
    let (mut input, mut expected) = (String::new(), String::new());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50_000 {
        let digits: String = (0..random.usize(1..22)).map(|_| random.digit(10)).collect();
        let number = random.choice(["", "", "-", "+"]).unwrap().to_owned() + &digits;
        expected += &number.parse().map_or("refused\n".into(), |n: i64| format!("{n}\n"));
        input += &(number + random.choice([" ", "\n", "\r\n", "\t  "]).unwrap());
    }
    sandbox.write("in", input.trim_end());
    sandbox.line("./a").stdin(File::open(sandbox.path("in")).unwrap()).finish().prints(expected);
}
