//! Threads a loop around one `match` or `case`, as a dispatch vector is threaded.
//!
//! An interpreter written as `(let loop ((pc 0)) (match (vector-ref code pc) ...))` has one
//! `switch`, to which every arm goes back. Here each arm gets its own copy of the way there, and
//! its own jump through a table, which the processor can predict from the arm that it is in.

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use crate::ast::IntegerOp;
use crate::ir::{
    Block, BlockData, Exit, Function, Graph, Inst, Module, Op, Operand, Operands, Type,
};
use crate::optimize::joins::{add_relay, confine, copy_into};
use crate::source::{Symbol, symbol};

/// With fewer arms that go round again, a C compiler's tests do as well as a table.
const FEWEST_ARMS: usize = 8;
const LARGEST_TABLE: i64 = 512;
/// Limits on what each arm gets a copy of: the instructions, and the blocks that hold them.
const MOST_COPIED: usize = 16;
const LONGEST_WAY: usize = 3;

/// Tells whether it changed anything. `shared` has the types whose tags C may have written.
///
/// A function gets one table at most, for its widest `switch`. A C compiler supposes that any
/// computed goto may reach any label, so a second would tie the two loops' variables together.
pub(super) fn thread(module: &Module, function: &mut Function, shared: &FxHashSet<Type>) -> bool {
    if function.dispatches() || !function.blocks.values().any(|block| is_wide(&block.exit)) {
        return false;
    }
    let graph = function.graph();
    let ways = graph.order.iter().filter_map(|&block| way_to_switch(function, &graph, block));
    let width = |way: &Vec<Block>| function.blocks[way[way.len() - 1]].exit.targets().len();
    let Some(way) = ways.max_by_key(width) else { return false };
    let latches = shared_latches(function, &graph, &way);
    switch_to_dispatch(module, function, way[way.len() - 1], shared);
    copy_to_all(function, &latches);
    for block in way {
        copy_to_all(function, &[block]);
    }
    true
}

fn value_of(case: Operand) -> i64 {
    let Operand::Word(value, _) = case.plain() else { unreachable!("a case is a constant") };
    value
}

fn is_wide(exit: &Exit) -> bool {
    matches!(exit, Exit::Switch(_, cases, _) if cases.len() + 1 >= FEWEST_ARMS)
}

/// The blocks from the start of a loop to a `switch` that is worth threading, if `last` ends in one.
fn way_to_switch(function: &Function, graph: &Graph, last: Block) -> Option<Vec<Block>> {
    let exit = &function.blocks[last].exit;
    let (Exit::Switch(_, cases, _), Some(header)) = (exit, graph.loop_of[last]) else {
        return None;
    };
    let arms: FxHashSet<Block> = exit.targets().into_iter().collect();
    let goes_round = |&&arm: &&Block| graph.loops_around(arm).any(|around| around == header);
    let looping = arms.iter().filter(goes_round).count();
    let fits_table = cases.iter().all(|case| (0..LARGEST_TABLE).contains(&value_of(case.0)));
    if looping < FEWEST_ARMS || 2 * looping < arms.len() || !fits_table {
        return None;
    }
    // Where the arms only choose a value, a C compiler looks it up and needs no jump at all.
    let only_chooses = |&arm: &Block| {
        function.blocks[arm].insts.is_empty() && matches!(function.blocks[arm].exit, Exit::Jump(..))
    };
    if 2 * arms.iter().filter(|arm| only_chooses(arm)).count() > looping {
        return None;
    }
    let mut way = vec![last];
    while way[0] != header {
        let &[before] = &graph.predecessors[way[0]][..] else { return None };
        if way.len() == LONGEST_WAY || !matches!(function.blocks[before].exit, Exit::Branch(..)) {
            return None;
        }
        way.insert(0, before);
    }
    is_cheap(way.iter().flat_map(|&block| &function.blocks[block].insts)).then_some(way)
}

fn is_cheap<'a>(mut insts: impl Iterator<Item = &'a Inst> + Clone) -> bool {
    insts.clone().count() <= MOST_COPIED
        && !insts.any(|inst| matches!(inst.op, Op::Call(_) | Op::CallExternal(_)))
}

/// The small blocks in which several arms meet before they go round, as at a `do`'s steps.
fn shared_latches(function: &Function, graph: &Graph, way: &[Block]) -> Vec<Block> {
    let is_shared = |&latch: &Block| {
        graph.dominator[latch] == way[way.len() - 1]
            && graph.predecessors[latch].len() > 1
            && matches!(function.blocks[latch].exit, Exit::Jump(..))
            && is_cheap(function.blocks[latch].insts.iter())
    };
    graph.predecessors[way[0]].iter().copied().filter(is_shared).collect()
}

/// Leaves nothing that leads to the blocks themselves.
fn copy_to_all(function: &mut Function, blocks: &[Block]) {
    let graph = function.graph();
    for join in confine(function, &graph, blocks) {
        for from in function.reverse_postorder() {
            if !function.blocks[from].exit.targets().contains(&join.block) {
                continue;
            }
            let mut source = from;
            if !matches!(function.blocks[from].exit, Exit::Jump(..)) {
                source = add_relay(function, from, join.block, Operands::new());
                let redirect = |target| if target == join.block { source } else { target };
                function.blocks[from].exit.retarget(redirect);
            }
            copy_into(function, &join, source);
        }
    }
}

/// Ends a block with a jump to a new one, which dispatches as its `switch` did.
fn switch_to_dispatch(
    module: &Module,
    function: &mut Function,
    id: Block,
    shared: &FxHashSet<Type>,
) {
    let odds = function.blocks[id].known_odds().map(<[f32]>::to_vec);
    let Exit::Switch(subject, cases, default) = std::mem::take(&mut function.blocks[id].exit)
    else {
        unreachable!("the way ends in a switch");
    };
    let source =
        function.insts().find(|inst| inst.results.iter().any(|&own| subject == own.into()));
    let listed = cases.iter().map(|case| value_of(case.0) + 1).max().unwrap_or(0);
    let mut names = Vec::new();
    // How many values the subject can have, if that is known and few.
    let range = match source.map(|inst| (inst.op, &inst.arguments[..])) {
        Some((Op::Tag, &[whole])) => {
            let variants = &module.structs[module.types.struct_of(whole.ty())].variants;
            names = variants.iter().map(|variant| variant.name).collect();
            (!shared.contains(&whole.ty())).then_some(variants.len() as i64)
        }
        Some((Op::Integer(IntegerOp::And), &[_, Operand::Word(mask, _)])) => {
            (0..2 * listed).contains(&mask).then(|| mask + 1)
        }
        _ => None,
    };
    let mut table = vec![default; range.unwrap_or(listed + 1).max(listed) as usize];
    for &(case, arm) in &cases {
        table[value_of(case) as usize] = arm;
        if let Operand::Named(_, id) = case {
            function.blocks[arm].label.get_or_insert(module.enumerands[id].name);
        }
    }
    for (value, &arm) in table.iter().enumerate() {
        let name = match names.get(value) {
            Some(&variant) => variant,
            None if arm == default => symbol!("otherwise"),
            None => Symbol::new(&format!("case-{value}")),
        };
        function.blocks[arm].label.get_or_insert(name);
    }
    let index = if range.is_some() { subject } else { function.clamp(id, subject, listed) };
    let span = function.blocks[id].span;
    let label = Some(symbol!("dispatch"));
    let hub = function.blocks.push(BlockData { span, label, ..Default::default() });
    let next = function.add_parameter(hub, Type::INTEGER, Some(symbol!("next")));
    if let Some(odds) = odds {
        function.blocks[hub].odds.shares = spread(&odds, &cases, table.len());
    }
    function.blocks[hub].odds.sequels = function.blocks[id].odds.sequels.take();
    function.blocks[hub].exit = Exit::Dispatch(next.into(), table);
    function.blocks[id].exit = Exit::Jump(hub, smallvec![index]);
}

/// The odds of a `switch` as those of its table. The entries of the default share its own.
fn spread(odds: &[f32], cases: &[(Operand, Block)], length: usize) -> Vec<f32> {
    let mut shares = vec![odds[cases.len()] / (length - cases.len()).max(1) as f32; length];
    for (case, &share) in cases.iter().zip(odds) {
        shares[value_of(case.0) as usize] = share;
    }
    shares
}
