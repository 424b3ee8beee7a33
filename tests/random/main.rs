//! Random programs must print the same in the interpreter as they do in C.
//!
//! `generate` writes them from the rules in `rules/`, `sources` makes files of each, and `compare`
//! runs those. docs/testing.md says how to choose the programs and the C compiler.

mod batch;
mod campaign;
mod compare;
mod elsewhere;
mod generate;
mod grammar;
mod locality;
mod offer;
mod packages;
mod preamble;
mod profiles;
mod settings;
mod shrink;
mod sources;
#[path = "../support/mod.rs"]
pub mod support;
#[path = "../support/targets.rs"]
pub mod targets;
mod tree;

use std::collections::BTreeSet;
use std::ops::Range;

use campaign::Trial;
use compare::{Bench, Failure, Verdict};
use elsewhere::Elsewhere;
use generate::{Recipe, generate};
use settings::USUAL_RECIPE;
use sources::Sources;
use support::Sandbox;
use tree::Node;

const QUICK_SEEDS: Range<u64> = 0..120;
const NARROW_SEEDS: Range<u64> = 120..200;
const LOCALITY_SEEDS: Range<u64> = 200..260;
const TARGET_SEEDS: Range<u64> = 260..280;
const PROFILE_SEEDS: Range<u64> = 280..310;

struct Agreement {
    recipe: Recipe,
    /// One for each C compiler. They take turns, a batch at a time.
    benches: Vec<Bench>,
}

impl Trial for Agreement {
    fn write(&self, seed: u64) -> Node {
        generate(seed, &self.recipe).tree
    }

    fn judge(&self, batch: usize, programs: &[String]) -> Vec<Verdict> {
        let programs: Vec<_> = programs.iter().map(|program| Sources::of(program)).collect();
        let bench = &self.benches[batch % self.benches.len()];
        bench.judge(&programs, &bench.builds)
    }

    fn judge_one(&self, batch: usize, program: &str, earlier: Option<&Failure>) -> Verdict {
        let bench = &self.benches[batch % self.benches.len()];
        let builds = earlier.map_or(&bench.builds[..], |earlier| earlier.build.as_slice());
        bench.judge(&[Sources::of(program)], builds).remove(0)
    }
}

fn compare(compilers: &str, usual_seeds: Range<u64>) {
    let new_trial = || Agreement {
        recipe: settings::recipe(),
        benches: compilers.split(',').map(Bench::new).collect(),
    };
    campaign::run(&settings::seeds(usual_seeds), new_trial);
}

#[test]
fn the_interpreter_and_the_c_agree() {
    compare(&settings::compilers(), QUICK_SEEDS);
}

#[test]
fn so_they_do_under_any_profile() {
    let new_trial = || {
        let mut benches: Vec<_> = settings::compilers().split(',').map(Bench::new).collect();
        for bench in &mut benches {
            bench.uses_profiles = true;
        }
        Agreement { recipe: settings::recipe(), benches }
    };
    campaign::run(&settings::seeds(PROFILE_SEEDS), new_trial);
}

#[test]
fn so_they_do_with_clang_and_32_bits() {
    if support::builds_c("clang -m32") {
        compare("clang -m32", NARROW_SEEDS);
    }
}

#[test]
fn so_they_do_on_the_chosen_targets() {
    let targets = targets::chosen();
    if !targets.is_empty() {
        let new_trial = || Elsewhere::new(settings::recipe(), &targets);
        campaign::run(&settings::seeds(TARGET_SEEDS), new_trial);
    }
}

#[test]
fn an_added_procedure_changes_no_other() {
    let mut recipe = settings::recipe();
    recipe.without.extend(locality::UNSUITABLE.map(String::from));
    let new_trial = || locality::Locality { recipe: recipe.clone(), sandbox: Sandbox::default() };
    campaign::run(&settings::seeds(LOCALITY_SEEDS), new_trial);
}

#[test]
fn the_quick_run_uses_every_common_feature() {
    let used: BTreeSet<_> =
        QUICK_SEEDS.flat_map(|seed| generate(seed, &USUAL_RECIPE).features).collect();
    let common = grammar::FEATURES.iter().filter(|feature| feature.percent >= 10);
    let missing: Vec<_> =
        common.map(|feature| feature.name).filter(|name| !used.contains(name)).collect();
    assert!(missing.is_empty(), "no program uses {missing:?}");
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let is_faulty = |source: &String| source.contains("(expt ");
    let trees = (0..).map(|seed| generate(seed, &USUAL_RECIPE).tree);
    let tree = trees.into_iter().find(|tree| is_faulty(&tree.to_string())).unwrap();
    let small =
        shrink::shrink(tree.clone(), |sources| sources.iter().position(is_faulty)).to_string();
    assert!(small.contains("(expt 0 (bitwise-and 0 15))"), "{small}");
    assert!(small.len() * 4 < tree.to_string().len(), "{small}");
}
