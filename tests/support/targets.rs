//! The other machines that programs are run on, and how. docs/targets.md has the same commands.

use std::env;
use std::process::Command;

pub struct Target {
    pub name: &'static str,
    pub triple: &'static str,
    pub is_narrow: bool,
    compiler: &'static str,
    link_flags: &'static str,
    runner: &'static str,
}

const fn emulated(name: &'static str, triple: &'static str, runner: &'static str) -> Target {
    let link_flags = "-static -fuse-ld=lld";
    Target { name, triple, is_narrow: false, compiler: "clang", link_flags, runner }
}

const NODE: &str =
    concat!("node --no-warnings ", env!("CARGO_MANIFEST_DIR"), "/tests/support/wasi.mjs");

static TARGETS: [Target; 6] = [
    // lld cannot link for s390x.
    Target { link_flags: "-static", ..emulated("s390x", "s390x-unknown-linux-gnu", "qemu-s390x") },
    emulated("aarch64", "aarch64-unknown-linux-gnu", "qemu-aarch64"),
    Target { is_narrow: true, ..emulated("armhf", "armv7-unknown-linux-gnueabihf", "qemu-arm") },
    Target {
        compiler: "musl-gcc",
        link_flags: "",
        ..emulated("musl", "x86_64-unknown-linux-musl", "")
    },
    Target { is_narrow: true, link_flags: "", ..emulated("wasi", "wasm32-wasip1", NODE) },
    Target {
        compiler: "x86_64-w64-mingw32-gcc",
        link_flags: "",
        ..emulated("windows", "x86_64-pc-windows-gnu", "wine")
    },
];

/// Those that `PRESCHEME_TARGETS` names, or all if it is `all`. Each must then work.
pub fn chosen() -> Vec<&'static Target> {
    let names = env::var("PRESCHEME_TARGETS").unwrap_or_default();
    if names == "all" {
        return TARGETS.iter().collect();
    }
    let find = |name| TARGETS.iter().find(|target| target.name == name);
    let named = |name| find(name).unwrap_or_else(|| panic!("no target is called {name}"));
    names.split_whitespace().map(named).collect()
}

impl Target {
    /// Makes a `prescheme build` or `prescheme run` work for this target.
    pub fn aim<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.args(["--target", self.triple]).env("CC", self.compiler);
        command.env("LDFLAGS", self.link_flags).env("PRESCHEME_RUNNER", self.runner);
        command.env("WINEDEBUG", "-all")
    }
}
