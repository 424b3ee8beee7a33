//! Runs each program on other machines.
//!
//! Machines with the same word size and byte order share one interpretation and one file of C.

use crate::campaign::Trial;
use crate::compare::{Bench, Failure, Verdict};
use crate::generate::{Recipe, generate};
use crate::sources::Sources;
use crate::targets::Target;
use crate::tree::Node;

pub struct Elsewhere {
    recipe: Recipe,
    /// Each group has one kind of word.
    groups: Vec<Vec<Bench>>,
}

impl Elsewhere {
    pub fn new(recipe: Recipe, targets: &[&'static Target]) -> Elsewhere {
        let words = |target: &&Target| (target.is_narrow, target.is_big_endian);
        let mut targets = targets.to_vec();
        targets.sort_by_key(words);
        let groups = targets.chunk_by(|a, b| words(a) == words(b));
        let benches = |group: &[&'static Target]| group.iter().copied().map(Bench::on).collect();
        Elsewhere { recipe, groups: groups.map(benches).collect() }
    }
}

impl Trial for Elsewhere {
    fn write(&self, seed: u64) -> Node {
        generate(seed, &self.recipe).tree
    }

    fn judge(&self, _: usize, programs: &[String]) -> Vec<Verdict> {
        let programs: Vec<_> = programs.iter().map(|program| Sources::of(program)).collect();
        let mut verdicts: Vec<Verdict> = programs.iter().map(|_| Ok(())).collect();
        for group in &self.groups {
            let builds: Vec<_> = group.iter().map(|bench| (bench, bench.builds[0])).collect();
            for (verdict, own) in verdicts.iter_mut().zip(group[0].judge_by(&programs, &builds)) {
                if verdict.is_ok() {
                    *verdict = own;
                }
            }
        }
        verdicts
    }

    fn judge_one(&self, batch: usize, program: &str, _: Option<&Failure>) -> Verdict {
        self.judge(batch, &[program.to_owned()]).remove(0)
    }
}
