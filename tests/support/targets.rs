//! The other machines that programs are run on, and how. docs/targets.md has the same commands.

use std::env;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::sync::Once;

use crate::support::Sandbox;

pub struct Target {
    pub name: &'static str,
    pub triple: &'static str,
    pub is_narrow: bool,
    pub is_big_endian: bool,
    /// The C compiler, with what makes it compile for this target.
    pub compiler: &'static str,
    link_flags: &'static str,
    /// What `prescheme build` adds to those by itself.
    added_link_flags: &'static str,
    runner: &'static str,
}

const fn machine(name: &'static str, triple: &'static str, compiler: &'static str) -> Target {
    Target {
        name,
        triple,
        is_narrow: false,
        is_big_endian: false,
        compiler,
        link_flags: "",
        added_link_flags: "",
        runner: "",
    }
}

const NODE: &str =
    concat!("node --no-warnings ", env!("CARGO_MANIFEST_DIR"), "/tests/support/wasi.mjs");

static TARGETS: [Target; 6] = [
    Target {
        is_big_endian: true,
        // lld cannot link for s390x.
        link_flags: "-static",
        runner: "qemu-s390x",
        ..machine("s390x", "s390x-unknown-linux-gnu", "clang --target=s390x-linux-gnu")
    },
    Target {
        link_flags: "-static -fuse-ld=lld",
        runner: "qemu-aarch64",
        ..machine("aarch64", "aarch64-unknown-linux-gnu", "clang --target=aarch64-linux-gnu")
    },
    Target {
        is_narrow: true,
        link_flags: "-static -fuse-ld=lld",
        runner: "qemu-arm",
        ..machine("armhf", "armv7-unknown-linux-gnueabihf", "clang --target=armv7-linux-gnueabihf")
    },
    machine("musl", "x86_64-unknown-linux-musl", "musl-gcc"),
    Target {
        is_narrow: true,
        added_link_flags: "-Wl,-z,stack-size=8388608,--stack-first",
        runner: NODE,
        ..machine("wasi", "wasm32-wasip1", "clang --target=wasm32-wasi")
    },
    Target {
        added_link_flags: "-Wl,--stack,8388608",
        runner: "wine",
        ..machine("windows", "x86_64-pc-windows-gnu", "x86_64-w64-mingw32-gcc")
    },
];

/// Those that `PRESCHEME_TARGETS` names, or all if it is `all`. Each must then work.
pub fn chosen() -> Vec<&'static Target> {
    let names = env::var("PRESCHEME_TARGETS").unwrap_or_default();
    if names.is_empty() {
        static ONCE: Once = Once::new();
        // Unlike `eprintln!`, this is not captured when the test passes.
        let notice = "skipping the tests on other machines, which .ci/targets runs";
        ONCE.call_once(|| _ = writeln!(std::io::stderr(), "{notice}"));
    }
    if names == "all" {
        return TARGETS.iter().collect();
    }
    let find = |name| TARGETS.iter().find(|target| target.name == name);
    let named = |name| find(name).unwrap_or_else(|| panic!("no target is called {name}"));
    names.split_whitespace().map(named).collect()
}

impl Target {
    /// Whether a word in a `; not on ...:` mark means this target.
    pub fn answers_to(&self, word: &str) -> bool {
        word == self.name || word == "32-bit" && self.is_narrow
    }

    /// Makes a `prescheme build` or `prescheme run` work for this target.
    pub fn aim<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        // With no `--target` of its own, so that `prescheme` must supply that.
        let compiler = self.compiler.split(' ').next().unwrap();
        command.args(["--target", self.triple]).env("CC", compiler);
        command.env("LDFLAGS", self.link_flags).env("PRESCHEME_RUNNER", self.runner);
        command.env("WINEDEBUG", "-all")
    }

    /// For linking by the C compiler alone.
    pub fn link_flags(&self) -> impl Iterator<Item = &'static str> {
        self.link_flags.split_whitespace().chain(self.added_link_flags.split_whitespace())
    }

    /// The command that runs a program of this target in a sandbox.
    pub fn start(&self, program: &Path, sandbox: &Sandbox) -> Command {
        if self.runner.is_empty() {
            return sandbox.command(program);
        }
        let mut command = sandbox.line(self.runner);
        command.arg(program).env("WINEDEBUG", "-all");
        command
    }
}
