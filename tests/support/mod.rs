//! What every test needs: an empty folder, the `prescheme` binary, and commands that cannot hang.

use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, thread};

use rustix::process::{Pid, Signal, kill_process_group};
use tempfile::TempDir;

pub const PRESCHEME: &str = env!("CARGO_BIN_EXE_prescheme");

/// The options under which no C that the compiler writes may draw a warning.
pub const STRICT_C: [&str; 5] = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"];

/// Only there to end a command that would never end; no test comes near it.
const PATIENCE: Duration = Duration::from_secs(120);
const MOST_OUTPUT: u64 = 64 << 20;

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The entries of a folder, in order of name.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// An empty folder, which commands made from it run in.
pub struct Sandbox(TempDir);

impl Default for Sandbox {
    fn default() -> Self {
        Sandbox(tempfile::tempdir().unwrap())
    }
}

impl Sandbox {
    /// A sandbox that holds these files, each given as its path and its text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox::default();
        for (name, text) in files {
            sandbox.write(name, text);
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect(name)).into_owned()
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A command written as words with single spaces between. No shell reads it.
    pub fn line(&self, words: &str) -> Command {
        let mut words = words.split(' ');
        let mut command = match words.next().unwrap() {
            "prescheme" => self.command(PRESCHEME),
            local if local.starts_with("./") => self.command(self.path(local)),
            program => self.command(program),
        };
        command.args(words);
        command
    }

    /// Runs `line` to its end.
    #[track_caller]
    pub fn run(&self, line: &str) -> Finished {
        self.line(line).finish()
    }

    /// Runs `line`, which must succeed, and returns its standard output.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        self.line(line).succeed()
    }
}

pub struct Finished {
    command: String,
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert!(self.status.code() == Some(code), "expected status {code}\n{}", self.describe());
        self
    }

    /// Checks that standard error contains `words`.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "expected {words:?}\n{}", self.describe());
        self
    }

    #[track_caller]
    pub fn prints(&self, expected: impl AsRef<[u8]>) -> &Self {
        if self.stdout != expected.as_ref() {
            let (expected, actual) = (String::from_utf8_lossy(expected.as_ref()), self.text());
            let diff = similar::TextDiff::from_lines(&*expected, &*actual);
            let diff = diff.unified_diff().header("expected", "actual").to_string();
            panic!("{}: {}\n{diff}{}", self.command, self.status, self.stderr);
        }
        self
    }

    fn describe(&self) -> String {
        let output: String = self.text().chars().take(2000).collect();
        format!("{}: {}\n{output}{}", self.command, self.status, self.stderr)
    }
}

pub trait Finish {
    fn finish(&mut self) -> Finished;

    /// Requires status 0, and returns the standard output.
    #[track_caller]
    fn succeed(&mut self) -> String {
        self.finish().exits(0).text()
    }
}

impl Finish for Command {
    #[track_caller]
    fn finish(&mut self) -> Finished {
        let command = format!("{self:?}");
        let mut child = self.process_group(0).spawn().expect(&command);
        let (group, stdout, stderr) =
            (Pid::from_child(&child), child.stdout.take(), child.stderr.take());
        let (done, waiting) = mpsc::channel::<()>();
        thread::spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                kill_process_group(group, Signal::KILL).ok();
            }
        });
        let stderr = thread::spawn(|| drain(stderr));
        let stdout = drain(stdout);
        let status = child.wait().unwrap();
        let stderr = String::from_utf8_lossy(&stderr.join().unwrap()).into_owned();
        drop(done);
        Finished { command, status, stdout, stderr }
    }
}

fn drain(stream: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Some(stream) = stream {
        stream.take(MOST_OUTPUT).read_to_end(&mut bytes).unwrap();
    }
    bytes
}

/// Whether a tool that some tests need is usable, given whether a trial of it `works`.
///
/// A missing one is announced, or is a failure if `PRESCHEME_REQUIRE_TOOLS` is set.
pub fn usable(tool: &str, works: impl FnOnce(&Sandbox) -> std::io::Result<bool>) -> bool {
    use std::io::Write;
    if works(&Sandbox::default()).unwrap_or(false) {
        return true;
    }
    assert!(env::var_os("PRESCHEME_REQUIRE_TOOLS").is_none(), "{tool} is required, but unusable");
    // Unlike `eprintln!`, this is not captured when the test passes.
    writeln!(std::io::stderr(), "skipping the tests that need {tool}, which was not found").ok();
    false
}

/// Whether a program is installed. See `usable`.
pub fn installed(program: &str) -> bool {
    usable(program, |sandbox| sandbox.command(program).arg("--version").output().map(|_| true))
}

/// Whether a C compiler, with its options, can link a program. See `usable`.
pub fn builds_c(command: &str) -> bool {
    usable(command, |sandbox| {
        sandbox.write("a.c", "#include <errno.h>\nint main(void) { return 0; }\n");
        Ok(sandbox.line(command).arg("a.c").output()?.status.success())
    })
}
