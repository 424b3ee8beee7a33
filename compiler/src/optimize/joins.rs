//! Copies a block at which paths meet onto the end of some of those paths.
//!
//! A copy defines values of its own, so later blocks can no longer name the original's. Hence
//! there are two steps. [`confine`] makes the block hand on its values as arguments, and then
//! [`copy_into`] can copy it as often as is wanted. Simplifying drops what proves needless.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::{Block, BlockData, ENTRY, Exit, Function, Graph, Operand, Operands, Value};

/// A block whose values are used only by itself and by its relays.
pub(crate) struct Confined {
    pub(crate) block: Block,
    /// Empty blocks that carry arguments along the edges of a branch, which cannot.
    relays: Vec<Block>,
}

/// None of the blocks may be the immediate dominator of another.
///
/// Each block that one of them immediately dominates gets a parameter for each value that is
/// used further on. Every such use is in or below exactly one of those blocks.
pub(crate) fn confine(function: &mut Function, graph: &Graph, blocks: &[Block]) -> Vec<Confined> {
    let handed_on = values_used_elsewhere(function, blocks);
    let mut current: Vec<Option<Value>> = vec![None; function.names.len()];
    let mut relays = SecondaryMap::<Block, Vec<Block>>::new();
    for id in dominator_preorder(graph) {
        if id != ENTRY {
            for value in &handed_on[graph.dominator[id]] {
                let name = function.names[value.index()];
                current[value.index()] = Some(function.add_parameter(id, value.ty, name));
            }
        }
        let latest = |value: Value| Operand::from(current[value.index()].unwrap_or(value));
        for operand in function.blocks[id].operands_mut() {
            *operand = operand.value().map_or(*operand, latest);
        }
        let extra = |target: Block| handed_on[graph.dominator[target]].iter().copied().map(latest);
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        match &mut exit {
            Exit::Jump(target, arguments) => arguments.extend(extra(*target)),
            exit => {
                let mut made = FxHashMap::default();
                exit.retarget(|target| match extra(target).len() {
                    0 => target,
                    _ => *made.entry(target).or_insert_with(|| {
                        let relay = add_relay(function, id, target, extra(target).collect());
                        relays[id].push(relay);
                        relay
                    }),
                });
            }
        }
        function.blocks[id].exit = exit;
    }
    let confined = |&block| Confined { block, relays: std::mem::take(&mut relays[block]) };
    blocks.iter().map(confined).collect()
}

/// A new block that only jumps, for an edge that leaves `from`.
pub(crate) fn add_relay(
    function: &mut Function,
    from: Block,
    target: Block,
    arguments: Operands,
) -> Block {
    let span = function.blocks[from].span;
    function.blocks.push(BlockData {
        exit: Exit::Jump(target, arguments),
        span,
        ..Default::default()
    })
}

/// Replaces the jump that ends `from` by a copy of the block that it leads to.
pub(crate) fn copy_into(function: &mut Function, join: &Confined, from: Block) {
    let mut copy = function.blocks[join.block].clone();
    let arguments = function.blocks[from].exit.operands().iter().copied();
    let mut renamed: FxHashMap<Value, Operand> =
        copy.parameters.iter().copied().zip(arguments).collect();
    for result in copy.insts.iter_mut().flat_map(|inst| &mut inst.results) {
        let fresh = function.new_value(result.ty, function.names[result.index()]);
        renamed.insert(std::mem::replace(result, fresh), fresh.into());
    }
    let rename = |block: &mut BlockData| {
        for operand in block.operands_mut() {
            *operand = *operand.value().and_then(|value| renamed.get(&value)).unwrap_or(operand);
        }
    };
    rename(&mut copy);
    copy.exit.retarget(|target| {
        if !join.relays.contains(&target) {
            return target;
        }
        let mut relay = function.blocks[target].clone();
        rename(&mut relay);
        function.blocks.push(relay)
    });
    let block = &mut function.blocks[from];
    block.insts.extend(copy.insts);
    block.exit = copy.exit;
    block.span = copy.span;
    block.odds = copy.odds;
}

/// For each of some blocks, the values that it defines and another block uses.
fn values_used_elsewhere(function: &Function, blocks: &[Block]) -> SecondaryMap<Block, Vec<Value>> {
    let mut uses = function.use_counts();
    let mut found = SecondaryMap::<Block, Vec<Value>>::new();
    for &id in blocks {
        let block = &function.blocks[id];
        let results = block.insts.iter().flat_map(|inst| &inst.results);
        found[id] = block.parameters.iter().chain(results).copied().collect();
        for value in block.operands().filter_map(Operand::value) {
            if found[id].contains(&value) {
                uses[value.index()] -= 1;
            }
        }
        found[id].retain(|value| uses[value.index()] > 0);
    }
    found
}

/// Each block, followed at once by all those that it dominates.
fn dominator_preorder(graph: &Graph) -> Vec<Block> {
    let mut children = SecondaryMap::<Block, Vec<Block>>::new();
    for &block in &graph.order[1..] {
        children[graph.dominator[block]].push(block);
    }
    let mut order = Vec::with_capacity(graph.order.len());
    let mut pending = vec![ENTRY];
    while let Some(block) = pending.pop() {
        order.push(block);
        pending.extend(children[block].iter().rev());
    }
    order
}
