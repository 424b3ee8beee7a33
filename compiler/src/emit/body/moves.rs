//! Turns the moves of each jump, which happen all at once, into steps that happen in turn.

use super::{Body, Next, Step, Term};
use crate::ir::{Block, ENTRY};

pub(super) fn sequence(body: &mut Body) {
    let uses = body.use_counts();
    for block in body.blocks.keys() {
        let Next::Jump(target, moves) = &mut body.blocks[block].next else { continue };
        let (target, mut moves) = (*target, std::mem::take(moves));
        moves.retain(|step| step.target != step.term.as_variable());
        let arrival = &body.blocks[target];
        match &arrival.next {
            // Each jump to a dispatch gets a dispatch of its own, which the processor predicts apart.
            Next::Dispatch(index, table) if arrival.steps.is_empty() => {
                let (mut index, table) = (index.clone(), *table);
                let only_here = index.as_variable().filter(|&local| uses[local] == 1);
                if let Some(step) = moves.iter_mut().find(|step| step.target == only_here) {
                    let own = body.temporary(index.ty);
                    step.target = Some(own);
                    index = Term::variable(own, index.ty);
                }
                body.blocks[block].next = Next::Dispatch(index, table);
            }
            // What a loop tests goes last, where it can become the step of a `for`.
            Next::Branch(test, _) => {
                moves.sort_by_key(|step| step.target.is_some_and(|local| test.count(local) > 0));
            }
            _ => {}
        }
        in_turn(body, block, moves);
    }
    drop_unreached_dispatches(body);
}

fn in_turn(body: &mut Body, block: Block, mut moves: Vec<Step>) {
    let is_read_by_another = |moves: &[Step], at: usize| {
        let reads =
            |other: &Step| moves[at].target.is_some_and(|local| other.term.count(local) > 0);
        moves[..at].iter().chain(&moves[at + 1..]).any(reads)
    };
    while !moves.is_empty() {
        if let Some(free) = (0..moves.len()).find(|&at| !is_read_by_another(&moves, at)) {
            body.blocks[block].steps.push(moves.remove(free));
            continue;
        }
        // Each is in the way of another, as in a swap.
        let old = moves[0].target.expect("a move has a target");
        let ty = body.variables[old].ty;
        let saved = body.temporary(ty);
        body.blocks[block].steps.push(Step::assign(saved, Term::variable(old, ty), moves[0].span));
        for step in &mut moves[1..] {
            step.term.rename(&|local| if local == old { saved } else { local });
        }
    }
}

fn drop_unreached_dispatches(body: &mut Body) {
    let entries = super::flow::entries(body);
    for (block, code) in &mut body.blocks {
        if block != ENTRY && entries[block] == 0 {
            *code = Default::default();
        }
    }
}
