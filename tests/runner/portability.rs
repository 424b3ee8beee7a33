//! Generated C builds without a warning, and behaves the same, under other compilers and options.

use std::sync::OnceLock;

use crate::case::Case;
use crate::support::{Finish, Sandbox, usable};

const STRICT: &[&str] = &["-pedantic", "-Wall", "-Wextra", "-Werror"];

pub struct Toolchain {
    pub name: &'static str,
    /// Builds the program, which is then run.
    command: &'static str,
    /// Options under which the C is only checked.
    variations: Vec<&'static str>,
    /// Holds `psrt.h` and `psrt.o`.
    runtime: OnceLock<Sandbox>,
}

/// The toolchains that work on this machine.
pub fn toolchains() -> Vec<Toolchain> {
    let variations = &["-std=c11 -m32", "-std=c2x"][..];
    [
        ("gcc", "gcc -std=c99 -O2 -ffp-contract=off", variations),
        ("clang", "clang -std=c99 -O2 -ffp-contract=off", variations),
        ("tcc", "tcc", &[]),
        ("sanitizers", "gcc -fsanitize=address,undefined -fno-sanitize-recover=all", &[]),
    ]
    .into_iter()
    .filter(|(_, command, _)| works(command))
    .map(|(name, command, variations)| Toolchain {
        name,
        command,
        variations: variations
            .iter()
            .copied()
            .filter(|option| works(&format!("{command} {option}")))
            .collect(),
        runtime: OnceLock::new(),
    })
    .collect()
}

fn works(command: &str) -> bool {
    usable(command, |sandbox| {
        sandbox.write("a.c", "#include <errno.h>\nint main(void) { return 0; }\n");
        Ok(sandbox.line(command).arg("a.c").output()?.status.success())
    })
}

impl Toolchain {
    pub fn test(&self, case: &Case) {
        let (sandbox, runtime) = (Sandbox::default(), self.runtime());
        sandbox.line("prescheme compile -o a.c").arg(&case.source).succeed();
        let compiler = || {
            let mut command = sandbox.line(self.command);
            command.arg("-I").arg(runtime.path("")).arg("-I").arg(case.source.parent().unwrap());
            command
        };
        for option in &self.variations {
            let mut check = compiler();
            check.args(self.warnings()).args(option.split(' ')).args(["-fsyntax-only", "a.c"]);
            let finished = check.finish();
            if !(option.ends_with("-m32") && finished.stderr.contains("needs a 64-bit long")) {
                finished.exits(0);
            }
        }
        compiler().args(self.warnings()).args(["-c", "a.c"]).succeed();
        compiler().arg("a.o").args(case.foreign()).arg(runtime.path("psrt.o")).arg("-lm").succeed();
        case.judge(
            Sandbox::default().command(sandbox.path("a.out")).env("ASAN_OPTIONS", "detect_leaks=0"),
        );
    }

    /// tcc cannot tell that a function never returns, and warns of a missing result after one.
    fn warnings(&self) -> &'static [&'static str] {
        if self.name == "tcc" { &[] } else { STRICT }
    }

    fn runtime(&self) -> &Sandbox {
        self.runtime.get_or_init(|| {
            let sandbox = Sandbox::default();
            sandbox.output("prescheme runtime .");
            for option in self.variations.iter().map(Some).chain([None]) {
                sandbox
                    .line(self.command)
                    .args(self.warnings())
                    .args(option.iter().flat_map(|words| words.split(' ')))
                    .args(["-c", "psrt.c"])
                    .succeed();
            }
            sandbox
        })
    }
}
