//! Runs the cases on the machines that `PRESCHEME_TARGETS` names.

use std::sync::OnceLock;

use libtest_mimic::Trial;

use crate::case::Case;
use crate::support::{Finish, STRICT_C, Sandbox};
use crate::targets::{self, Target};

struct Machine {
    target: &'static Target,
    /// Holds `psrt.h` and `psrt.o`.
    runtime: OnceLock<Sandbox>,
}

/// Each is named as in `standard/records::on-wasi`. One that is marked is reported as ignored.
pub fn trials(cases: &[Case]) -> Vec<Trial> {
    let runs = |case: &&Case| case.message().is_none_or(|message| message.severity != "error");
    let mut trials = Vec::new();
    for target in targets::chosen() {
        let machine: &Machine = Box::leak(Box::new(Machine { target, runtime: OnceLock::new() }));
        for case in cases.iter().filter(runs) {
            let is_excused = case.excused_targets().any(|word| target.answers_to(word));
            let trial =
                crate::trial(case, &format!("on-{}", target.name), |case| machine.test(case));
            trials.push(trial.with_ignored_flag(is_excused));
        }
    }
    trials
}

impl Machine {
    fn test(&self, case: &Case) {
        let (sandbox, runtime, target) = (Sandbox::default(), self.runtime(), self.target);
        let mut translate = sandbox.line("prescheme compile -o a.c --target");
        translate.arg(target.triple).arg(&case.source).env("CC", target.compiler).succeed();

        let compiler = || {
            let mut command = sandbox.line(target.compiler);
            command.arg("-I").arg(runtime.path("")).arg("-I").arg(case.source.parent().unwrap());
            command
        };
        compiler().args(STRICT_C).args(["-c", "a.c"]).succeed();
        let mut link = compiler();
        link.arg("a.o").args(case.foreign()).arg(runtime.path("psrt.o"));
        link.args(target.link_flags()).args(["-lm", "-o", "a.exe"]).succeed();
        let empty = Sandbox::default();
        case.judge(&mut target.start(&sandbox.path("a.exe"), &empty));
    }

    fn runtime(&self) -> &Sandbox {
        self.runtime.get_or_init(|| {
            let sandbox = Sandbox::default();
            sandbox.output("prescheme runtime .");
            sandbox.line(self.target.compiler).args(STRICT_C).args(["-c", "psrt.c"]).succeed();
            sandbox
        })
    }
}
