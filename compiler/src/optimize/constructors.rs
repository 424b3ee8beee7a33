//! Brings the use of a data-type value to the constructors that may have made it.
//!
//! In `(match (if found (some v) (none)) ...)` the arms of the `if` meet, and then the tag is
//! tested. With a copy of the test in each arm, folding decides it, and the constructor has become
//! a jump to its clause. In `(vector-set! stack top (if exact (int n) (flo x)))`, a copy of the
//! store in each arm writes the fields where they belong, with no struct in between.

use cranelift_entity::SecondaryMap;

use super::joins::{confine, copy_into};
use crate::ir::{Block, BlockData, ENTRY, Exit, Function, Inst, Module, Op, Operand, Value};

/// The most instructions that are copied to each constructor.
const LONGEST_COPY: usize = 8;

/// Which operands are known to come straight from a constructor.
pub(super) struct Constructed(Vec<bool>);

impl Constructed {
    pub(super) fn new(function: &Function) -> Constructed {
        let mut is_built = vec![false; function.names.len()];
        for inst in function.insts().filter(|inst| matches!(inst.op, Op::Build(_))) {
            is_built[inst.results[0].index()] = true;
        }
        Constructed(is_built)
    }

    /// The operand must be of a data type.
    pub(super) fn contains(&self, operand: Operand) -> bool {
        operand.value().is_none_or(|value| self.0[value.index()])
    }
}

/// A join that is worth copying.
struct Plan {
    block: Block,
    /// How many of its instructions are copied, if not the whole block.
    cut: Option<usize>,
    /// The blocks that give it a constructed value.
    sources: Vec<Block>,
}

/// Tells whether it changed anything.
pub(super) fn meet_uses(module: &Module, function: &mut Function) -> bool {
    let plans = plan(module, function);
    if plans.is_empty() {
        return false;
    }
    for plan in &plans {
        if let Some(length) = plan.cut {
            cut(function, plan.block, length);
        }
    }
    let graph = function.graph();
    let blocks: Vec<_> = plans.iter().map(|plan| plan.block).collect();
    for (join, plan) in confine(function, &graph, &blocks).iter().zip(&plans) {
        for &source in &plan.sources {
            copy_into(function, join, source);
        }
    }
    true
}

/// Joins that touch an earlier one are left for the next round.
fn plan(module: &Module, function: &Function) -> Vec<Plan> {
    let graph = function.graph();
    let constructed = Constructed::new(function);
    let uses = function.use_counts();
    let mut is_chosen = SecondaryMap::<Block, bool>::new();
    let mut plans = Vec::new();
    for &id in graph.order.iter().filter(|&&id| id != ENTRY) {
        let (block, predecessors) = (&function.blocks[id], &graph.predecessors[id]);
        // A copy of a loop's first block would give the loop a second way in.
        let is_loop = predecessors.iter().any(|&from| graph.position[from] >= graph.position[id]);
        let is_near_another =
            is_chosen[graph.dominator[id]] || predecessors.iter().any(|&from| is_chosen[from]);
        if is_loop || is_near_another {
            continue;
        }
        for (position, &parameter) in block.parameters.iter().enumerate() {
            if !module.is_data_type(parameter.ty) {
                continue;
            }
            let Some(cut) = extent(block, parameter, uses[parameter.index()]) else { continue };
            let mut sources = predecessors.to_vec();
            sources.retain(|&from| {
                constructed.contains(function.blocks[from].exit.operands()[position])
            });
            if !sources.is_empty() {
                is_chosen[id] = true;
                plans.push(Plan { block: id, cut, sources });
                break;
            }
        }
    }
    plans
}

/// Where to cut a block so that a copy holds the test of a parameter, or else all its uses.
/// `None` if no such copy is small enough.
fn extent(block: &BlockData, parameter: Value, uses: u32) -> Option<Option<usize>> {
    let is_small = |insts: &[Inst]| {
        let is_call = |inst: &Inst| matches!(inst.op, Op::Call(_) | Op::CallExternal(_));
        insts.len() <= LONGEST_COPY && !insts.iter().any(is_call)
    };
    let is_user = |inst: &Inst| inst.arguments.contains(&parameter.into());
    if matches!(block.exit, Exit::Branch(..))
        && block.insts.iter().any(|inst| inst.op == Op::Tag && is_user(inst))
    {
        return is_small(&block.insts).then_some(None);
    }
    let own_uses = block.operands().filter(|&operand| operand == parameter.into()).count();
    let is_taken_apart =
        |inst: &Inst| matches!(inst.op, Op::Tag | Op::Payload(..)) && is_user(inst);
    if own_uses != uses as usize || block.insts.iter().any(is_taken_apart) {
        return None;
    }
    if matches!(block.exit, Exit::Jump(..) | Exit::Return(_)) && is_small(&block.insts) {
        return Some(None);
    }
    let length = block.insts.iter().rposition(is_user)? + 1;
    let is_used_later = block.exit.operands().contains(&parameter.into());
    (!is_used_later && is_small(&block.insts[..length])).then_some(Some(length))
}

/// Moves all but the first instructions of a block into a new one.
fn cut(function: &mut Function, id: Block, length: usize) {
    let rest = function.blocks.next_key();
    let block = &mut function.blocks[id];
    let insts = block.insts.split_off(length);
    let exit = std::mem::replace(&mut block.exit, Exit::Jump(rest, Default::default()));
    let span = block.span;
    let odds = std::mem::take(&mut block.odds);
    function.blocks.push(BlockData { insts, exit, span, odds, ..Default::default() });
}
