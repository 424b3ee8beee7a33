//! The benchmark command, `cargo bench`. `tests/benchmarks/README.md` says how to use it.

#[path = "../../support/client.rs"]
pub mod client;
mod compile_time;
mod contest;
mod editor;
mod scheme_vm;
#[path = "../../support/mod.rs"]
pub mod support;
mod synthetic;
mod twins;

use std::ffi::OsString;
use std::process::Command;

use clap::Parser;

use support::Sandbox;

/// Measures generated code against C, and the compiler itself
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Settings {
    /// Run only the benchmarks whose names contain one of these
    filters: Vec<String>,
    /// How many times to run each program
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// The compiler to measure
    #[arg(long, value_name = "PATH", default_value = support::PRESCHEME)]
    prescheme: std::path::PathBuf,
    /// Print the synthetic program of about this many lines, and measure nothing
    #[arg(long, value_name = "LINES")]
    print_synthetic: Option<usize>,
    /// Cargo passes this to every benchmark
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

impl Settings {
    fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }

    fn prescheme(&self, sandbox: &Sandbox) -> Command {
        sandbox.command(self.prescheme.canonicalize().expect("no such compiler"))
    }
}

/// The C compiler as `prescheme build` runs it: `$CC -O2 $CFLAGS`.
fn c_compiler(sandbox: &Sandbox) -> Command {
    let mut words = c_compiler_words().into_iter();
    let mut command = sandbox.command(words.next().unwrap());
    command.args(words);
    command
}

fn c_compiler_words() -> Vec<OsString> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let (compiler, flags) = (variable("CC").unwrap_or("cc".into()), variable("CFLAGS"));
    let line = format!("{compiler} -O2 -ffp-contract=off {}", flags.unwrap_or_default());
    line.split_whitespace().map(OsString::from).collect()
}

fn main() {
    let settings = Settings::parse();
    if let Some(lines) = settings.print_synthetic {
        print!("{}", synthetic::program(lines));
        return;
    }
    println!("C compiler: {}", c_compiler_words().join(" ".as_ref()).display());
    twins::measure(&settings);
    scheme_vm::measure(&settings);
    compile_time::measure(&settings);
    editor::measure(&settings);
}
