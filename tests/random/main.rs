//! Random programs must print the same in the interpreter as they do in C.
//!
//! `PRESCHEME_SEEDS=0..20000` chooses the programs, and `PRESCHEME_SIZE` their size.

mod compare;
mod generate;
mod grammar;
mod shrink;
#[path = "../support/mod.rs"]
pub mod support;
mod tree;

use std::collections::BTreeSet;
use std::env;
use std::ops::Range;

use compare::{Bench, Failure};
use generate::generate;
use tree::Node;

const QUICK_SEEDS: Range<u64> = 0..120;
const NARROW_SEEDS: Range<u64> = 120..200;
const USUAL_SIZE: usize = 16;
const BATCH: usize = 40;

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = env::var("PRESCHEME_SEEDS") else { return usual };
    let (first, end) = range.split_once("..").expect("PRESCHEME_SEEDS is a range, such as 0..100");
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn the_interpreter_and_the_c_agree() {
    let compiler = env::var("CC").unwrap_or("cc".into());
    compare(&format!("{compiler} {}", env::var("CFLAGS").unwrap_or_default()), seeds(QUICK_SEEDS));
}

#[test]
fn so_they_do_with_clang_and_32_bits() {
    if support::builds_c("clang -m32") {
        compare("clang -m32", seeds(NARROW_SEEDS));
    }
}

fn compare(compiler: &str, seeds: Range<u64>) {
    let size = env::var("PRESCHEME_SIZE").map_or(USUAL_SIZE, |size| size.parse().unwrap());
    let (bench, mut failed) = (Bench::new(compiler), Vec::new());
    let mut shown = BTreeSet::new();
    for batch in seeds.collect::<Vec<_>>().chunks(BATCH) {
        let trees: Vec<_> = batch.iter().map(|&seed| generate(seed, size).tree).collect();
        let verdicts = bench.judge(&trees.iter().map(Node::to_string).collect::<Vec<_>>());
        for ((&seed, tree), verdict) in batch.iter().zip(trees).zip(verdicts) {
            let Err(failure) = verdict else { continue };
            println!("seed {seed}: {}", failure.kind);
            failed.push(seed);
            // Shrinking is slow, so only the first failure of each kind gets it.
            if shown.insert(failure.kind.clone()) {
                show_shrunk(&bench, tree, failure);
            }
        }
        println!("seeds below {} are done; {} failed", batch[batch.len() - 1] + 1, failed.len());
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
}

fn show_shrunk(bench: &Bench, tree: Node, mut failure: Failure) {
    let small = shrink::shrink(tree, |sources| {
        let mut verdicts = bench.judge(sources).into_iter().enumerate();
        let (index, same) = verdicts.find_map(|(index, verdict)| {
            Some((index, verdict.err().filter(|other| other.kind == failure.kind)?))
        })?;
        failure = same;
        Some(index)
    });
    println!("{}\n{}", small.to_string().trim(), failure.detail);
}

#[test]
fn the_quick_run_uses_every_common_feature() {
    let used: BTreeSet<_> =
        QUICK_SEEDS.flat_map(|seed| generate(seed, USUAL_SIZE).features).collect();
    let common = grammar::FEATURES.iter().filter(|feature| feature.percent >= 10);
    let missing: Vec<_> =
        common.map(|feature| feature.name).filter(|name| !used.contains(name)).collect();
    assert!(missing.is_empty(), "no program uses {missing:?}");
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let is_faulty = |source: &String| source.contains("(expt ");
    let trees = (0..).map(|seed| generate(seed, USUAL_SIZE).tree);
    let tree = trees.into_iter().find(|tree| is_faulty(&tree.to_string())).unwrap();
    let small =
        shrink::shrink(tree.clone(), |sources| sources.iter().position(is_faulty)).to_string();
    assert!(small.contains("(expt 0 (bitwise-and 0 15))"), "{small}");
    assert!(small.len() * 4 < tree.to_string().len(), "{small}");
}
