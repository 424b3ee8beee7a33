//! Chooses the handlers that each jump to a dispatch tests for first.
//!
//! A test and a direct jump cost less than a jump through a table, even one that the processor
//! predicts. A profile says what ran after each handler. That is carried forward from the start of
//! the handler to its ends, and is mixed where handlers share their code.

use cranelift_entity::SecondaryMap;

use super::frequency;
use crate::digraph::Digraph;
use crate::ir::{Block, Exit, Function, Graph, Guess, Sequel};

/// A choice is worth a test if it has this share of what the earlier tests leave.
const LEAST_CHANCE: f32 = 0.3;
const MOST_GUESSES: usize = 3;
/// A jump that makes a smaller share of a table's dispatches is left short.
const LEAST_SHARE: f32 = 0.001;
/// How many handlers a mixture remembers, which keeps the time linear.
const MOST_MIXED: usize = 16;

/// The choices worth a test of their own, given how often each is made out of `total` times.
pub(super) fn likeliest(mut counts: Vec<(usize, f32)>, total: f32) -> Vec<Guess> {
    counts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut left = total;
    let mut guesses = Vec::new();
    for (choice, count) in counts.into_iter().take(MOST_GUESSES) {
        if count <= LEAST_SHARE * total || count < LEAST_CHANCE * left {
            break;
        }
        guesses.push(Guess { choice, chance: count / left.max(count) });
        left -= count;
    }
    guesses
}

pub(super) fn guess_next_handlers(function: &mut Function) {
    let is_known = |&hub: &Block| {
        let block = &function.blocks[hub];
        matches!(block.exit, Exit::Dispatch(..)) && block.odds.sequels.is_some()
    };
    let hubs: Vec<_> = function.blocks.keys().filter(is_known).collect();
    if hubs.is_empty() {
        return;
    }
    let graph = function.graph();
    let frequency = frequency::estimate(function, &graph);
    for hub in hubs {
        let expected = carry_forward(function, &graph, hub);
        for &site in &graph.predecessors[hub] {
            if frequency[site] >= LEAST_SHARE * frequency[hub] {
                let Sequel { runs, next } = expected[site].clone();
                function.blocks[site].odds.guesses = likeliest(next, runs);
            }
        }
    }
}

/// For each block, what the hub went on to after the runs of handlers that passed through it.
fn carry_forward(
    function: &Function,
    graph: &Graph,
    hub: Block,
) -> SecondaryMap<Block, Sequel<usize>> {
    let mut expected = SecondaryMap::<Block, Sequel<usize>>::new();
    let table = function.blocks[hub].exit.targets();
    for (&case, sequel) in function.blocks[hub].odds.sequels.as_deref().into_iter().flatten() {
        if let Some(&start) = table.get(case) {
            mix(&mut expected[start], sequel, 1.0);
        }
    }
    for block in forward_order(function, graph, &table) {
        let sequel = expected[block].clone();
        let targets = function.blocks[block].exit.targets();
        let odds = function.blocks[block].known_odds();
        for (index, &target) in targets.iter().enumerate() {
            let share = odds.map_or(1.0 / targets.len() as f32, |odds| odds[index]);
            mix(&mut expected[target], &sequel, share);
        }
    }
    expected
}

/// The blocks between the starts of handlers and the next dispatch, each after those that lead to
/// it, loops apart.
fn forward_order(function: &Function, graph: &Graph, starts: &[Block]) -> Vec<Block> {
    let is_hub = |block: Block| matches!(function.blocks[block].exit, Exit::Dispatch(..));
    let mut edges = Digraph::new(graph.order.iter().chain(starts).copied());
    for &block in graph.order.iter().filter(|&&block| !is_hub(block)) {
        for target in function.blocks[block].exit.targets() {
            edges.add_edge(block, target);
        }
    }
    let order = edges.postorder(starts.iter().copied());
    order.into_iter().rev().filter(|&block| !is_hub(block)).collect()
}

fn mix(mixture: &mut Sequel<usize>, more: &Sequel<usize>, share: f32) {
    mixture.runs += share * more.runs;
    for &(next, count) in &more.next {
        mixture.add(next, share * count);
    }
    mixture.next.sort_by(|a, b| b.1.total_cmp(&a.1));
    mixture.next.truncate(MOST_MIXED);
}
