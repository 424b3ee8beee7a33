//! Runs each program on another machine, by way of `prescheme run --target`.

use crate::campaign::Trial;
use crate::compare::{self, Failure, Verdict};
use crate::generate::{Recipe, generate};
use crate::sources::{HEADER_NAME, Sources};
use crate::support::{Finish, Sandbox};
use crate::targets::Target;
use crate::tree::Node;

pub struct Elsewhere {
    pub recipe: Recipe,
    pub target: &'static Target,
    pub sandbox: Sandbox,
}

impl Elsewhere {
    fn check(&self, program: &str) -> Verdict {
        let sources = Sources::of(program);
        let options = format!("--target {}", self.target.triple);
        let expected = compare::interpret(&self.sandbox, &sources, &options)?;
        self.sandbox.write("program.scm", &sources.real);
        self.sandbox.write(HEADER_NAME, &sources.header);
        self.sandbox.write("side.c", &sources.c);
        let side = if sources.c.is_empty() { "" } else { "side.c" };
        let mut command = compare::prescheme(&self.sandbox, &format!("run program.scm {side}"));
        compare::same_outcome(&expected, &self.target.aim(&mut command).finish(), self.target.name)
    }
}

impl Trial for Elsewhere {
    fn write(&self, seed: u64) -> Node {
        generate(seed, &self.recipe).tree
    }

    fn judge_one(&self, _: usize, program: &str, _: Option<&Failure>) -> Verdict {
        self.check(program)
    }
}
