//! Generated C builds without a warning, and behaves the same, under other compilers and options.

use std::sync::OnceLock;

use crate::case::Case;
use crate::support::{Finish, STRICT_C, Sandbox, builds_c};

pub struct Toolchain {
    pub name: &'static str,
    /// Builds the program, which is then run.
    pub command: &'static str,
    /// Further options under which the C is compiled, but not run.
    variations: Vec<&'static str>,
    /// Holds `psrt.h` and `psrt.o`.
    runtime: OnceLock<Sandbox>,
}

/// The toolchains that work on this machine.
pub fn toolchains() -> Vec<Toolchain> {
    let variations = &["-std=c11 -m32", "-std=c2x"][..];
    [
        ("gcc", "gcc -O2 -ffp-contract=off", variations),
        ("clang", "clang -O2 -ffp-contract=off", variations),
        // Refuses the implicit declarations and pointer conversions that older ones warn of.
        ("clang-19", "clang-19 -ffp-contract=off", &[]),
        ("tcc", "tcc", &[]),
        ("sanitizers", "gcc -fsanitize=address,undefined -fno-sanitize-recover=all", &[]),
    ]
    .into_iter()
    .filter(|(_, command, _)| builds_c(command))
    .map(|(name, command, variations)| Toolchain {
        name,
        command,
        variations: variations
            .iter()
            .copied()
            .filter(|option| builds_c(&format!("{command} {option}")))
            .collect(),
        runtime: OnceLock::new(),
    })
    .collect()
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
            check.args(STRICT_C).args(option.split(' ')).args(["-S", "a.c"]);
            let finished = check.finish();
            if !(option.ends_with("-m32") && finished.stderr.contains("needs a 64-bit long")) {
                finished.exits(0);
            }
        }
        compiler().args(STRICT_C).args(["-c", "a.c"]).succeed();
        compiler().arg("a.o").args(case.foreign()).arg(runtime.path("psrt.o")).arg("-lm").succeed();
        case.judge(
            Sandbox::default().command(sandbox.path("a.out")).env("ASAN_OPTIONS", "detect_leaks=0"),
        );
    }

    fn runtime(&self) -> &Sandbox {
        self.runtime.get_or_init(|| {
            let sandbox = Sandbox::default();
            sandbox.output("prescheme runtime .");
            for option in self.variations.iter().map(Some).chain([None]) {
                sandbox
                    .line(self.command)
                    .args(STRICT_C)
                    .args(option.iter().flat_map(|words| words.split(' ')))
                    .args(["-c", "psrt.c"])
                    .succeed();
            }
            sandbox
        })
    }
}
