//! Guesses how often each block runs, for each call of its function. A profile's odds come first.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, ENTRY, Exit, Function, Graph, Op};

/// Each round follows every loop once more, so this is also about the most that a loop is
/// supposed to run.
const ROUNDS: usize = 24;

/// The relative likelihoods of the arms of a branch.
const USUAL: f32 = 1.0;
const LEAVES_LOOP: f32 = 0.12;
const CALLS: f32 = 0.4;
const NEVER_RETURNS: f32 = 0.001;

pub(super) fn estimate(function: &Function, graph: &Graph) -> SecondaryMap<Block, f32> {
    let mut is_doomed = SecondaryMap::<Block, bool>::new();
    for &block in graph.order.iter().rev() {
        let (exit, targets) = (&function.blocks[block].exit, function.blocks[block].exit.targets());
        is_doomed[block] = matches!(exit, Exit::Unreachable)
            || !targets.is_empty() && targets.iter().all(|&target| is_doomed[target]);
    }
    // In an interpreter the loop that matters is the dispatch, not those inside instructions.
    let has_hot_loops = !function.dispatches();
    let likelihood = |from: Block, to: Block| {
        let target = &function.blocks[to];
        let leaves_loop = graph.loop_of[from]
            .is_some_and(|header| graph.loops_around(to).all(|own| own != header));
        match () {
            () if is_doomed[to] => NEVER_RETURNS,
            () if leaves_loop && has_hot_loops
                || matches!(target.exit, Exit::Return(_) | Exit::TailCall(..)) =>
            {
                LEAVES_LOOP
            }
            () if target
                .insts
                .iter()
                .any(|inst| matches!(inst.op, Op::Call(_) | Op::CallExternal(_))) =>
            {
                CALLS
            }
            () => USUAL,
        }
    };
    let mut incoming = SecondaryMap::<Block, Vec<(Block, f32)>>::new();
    for &block in &graph.order {
        let mut targets = function.blocks[block].exit.targets();
        if let Some(odds) = function.blocks[block].known_odds() {
            for (&target, &share) in targets.iter().zip(odds) {
                incoming[target].push((block, share));
            }
            continue;
        }
        targets.sort_unstable();
        targets.dedup();
        let total: f32 = targets.iter().map(|&target| likelihood(block, target)).sum();
        for &target in targets.iter() {
            incoming[target].push((block, likelihood(block, target) / total));
        }
    }
    let mut frequency = SecondaryMap::new();
    frequency[ENTRY] = 1.0;
    for &block in std::iter::repeat_n(&graph.order[1..], ROUNDS).flatten() {
        frequency[block] =
            incoming[block].iter().map(|&(from, share)| frequency[from] * share).sum();
    }
    frequency
}
