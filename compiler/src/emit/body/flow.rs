//! Removes the jumps that the other passes leave with nothing to do.

use cranelift_entity::SecondaryMap;

use super::{Body, Code, Next};
use crate::ir::{Block, ENTRY};

/// How many edges lead to each block. One that nothing reaches must lead nowhere.
pub(super) fn entries(body: &Body) -> SecondaryMap<Block, u32> {
    let mut entries = SecondaryMap::with_capacity(body.blocks.len());
    for target in body.blocks.values().flat_map(|code| code.next.targets()) {
        entries[target] += 1;
    }
    entries
}

/// Joins each block to the one before it, if that is the only way in. Tells whether any was.
pub(super) fn straighten(body: &mut Body) -> bool {
    let entries = entries(body);
    let mut changed = false;
    for block in body.blocks.keys() {
        while let Next::Jump(target, _) = body.blocks[block].next
            && target != block
            && entries[target] == 1
        {
            let Code { mut steps, next, span, guesses, .. } =
                std::mem::take(&mut body.blocks[target]);
            let code = &mut body.blocks[block];
            // Nothing before the block can read its parameters, so these may run in any order.
            if let Next::Jump(_, moves) = std::mem::replace(&mut code.next, next) {
                code.steps.extend(moves);
            }
            code.steps.append(&mut steps);
            code.span = span;
            code.guesses.extend(guesses);
            changed = true;
        }
    }
    changed
}

/// Makes each edge to a block that only jumps on go where that does.
pub(super) fn skip_empty(body: &mut Body) {
    let mut skips = SecondaryMap::<Block, Option<Block>>::new();
    // The head of a loop stays, or a loop just inside it would become one with it.
    let mut is_head = SecondaryMap::<Block, bool>::new();
    for (block, code) in &body.blocks {
        if let Next::Jump(target, _) = code.next {
            is_head[target] |= target <= block && body.blocks[target].label.is_none();
        }
    }
    for block in body.blocks.keys().filter(|&block| block != ENTRY && !is_head[block]) {
        let code = &body.blocks[block];
        let Next::Jump(target, moves) = &code.next else { continue };
        let target = destination(*target, &skips);
        if code.steps.is_empty() && moves.is_empty() && code.counter.is_none() && target != block {
            skips[block] = Some(target);
            let label = std::mem::take(&mut body.blocks[block]).label;
            body.blocks[target].label = body.blocks[target].label.or(label);
        }
    }
    for code in body.blocks.values_mut() {
        for target in code.next.targets_mut() {
            *target = destination(*target, &skips);
        }
    }
}

fn destination(mut block: Block, skips: &SecondaryMap<Block, Option<Block>>) -> Block {
    while let Some(next) = skips[block] {
        block = next;
    }
    block
}
