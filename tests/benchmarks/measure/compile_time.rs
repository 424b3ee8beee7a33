//! Measures the compiler itself, and the C compiler on what it writes.

use std::path::Path;

use crate::contest::{Cost, cost, median};
use crate::support::{Finish, Sandbox, repository, usable};
use crate::{Settings, c_compiler, synthetic};

/// The C compiler is left out beyond this size, where it takes many minutes.
const MOST_LINES_BUILT: usize = 20_000;

pub fn measure(settings: &Settings) {
    let sandbox = Sandbox::default();
    let mut heading = Some("\nCompile time");
    let mut row = |name: &str, cost: &Cost, remark: &str| {
        if let Some(heading) = heading.take() {
            println!("{heading:29}{:>10}{:>10}", "seconds", "MiB");
        }
        println!("{name:28}{:10.4}{:10.1}{remark}", cost.elapsed, cost.memory);
    };

    for (name, source) in [
        ("compile/hello", repository("examples/hello.scm")),
        ("compile/scheme-vm", repository("examples/scheme-vm/packages.scm")),
    ] {
        if settings.wants(name) && source.exists() {
            row(name, &compile(settings, &sandbox, &source), "");
        }
    }

    let has_sqlite = |trial: &Sandbox| {
        trial.write("a.c", "#include <sqlite3.h>\n");
        Ok(c_compiler(trial).args(["-E", "a.c"]).output()?.status.success())
    };
    if settings.wants("compile/c-import") && usable("sqlite3.h", has_sqlite) {
        let cost = compile(settings, &sandbox, &repository("examples/words.scm"));
        row("compile/c-import", &cost, "");
    }

    let mut previous: Option<Cost> = None;
    for (lines, _) in synthetic::CHECKSUMS {
        let name = format!("compile/synthetic-{lines}");
        if settings.wants(&name) {
            sandbox.write("synthetic.scm", synthetic::program(lines));
            let cost = compile(settings, &sandbox, Path::new("synthetic.scm"));
            let growth = previous.map(|last| {
                let (time, memory) = (cost.elapsed / last.elapsed, cost.memory / last.memory);
                format!("  {time:.1} times the time above, {memory:.1} times the memory")
            });
            row(&name, &cost, &growth.unwrap_or_default());
            previous = Some(cost);
        }
    }

    for (lines, checksum) in synthetic::CHECKSUMS {
        let name = format!("cc/synthetic-{lines}");
        if settings.wants(&name) && lines <= MOST_LINES_BUILT {
            sandbox.write("synthetic.scm", synthetic::program(lines));
            settings
                .prescheme(&sandbox)
                .args(["compile", "--standalone", "synthetic.scm"])
                .succeed();
            let mut command = c_compiler(&sandbox);
            command.args(["synthetic.c", "-o", "synthetic", "-lm"]);
            let cost = cost(command, "");
            sandbox.run("./synthetic").prints(checksum);
            row(&name, &cost, "");
        }
    }
}

/// The median cost of `prescheme compile`.
fn compile(settings: &Settings, sandbox: &Sandbox, source: &Path) -> Cost {
    let run = |_| {
        let mut command = settings.prescheme(sandbox);
        command.arg("compile").arg(source).args(["-o", "out.c"]);
        cost(command, "")
    };
    let costs: Vec<_> = (0..settings.runs).map(run).collect();
    let middle = |part: fn(&Cost) -> f64| median(costs.iter().map(part));
    Cost {
        user: middle(|cost| cost.user),
        elapsed: middle(|cost| cost.elapsed),
        memory: middle(|cost| cost.memory),
    }
}
