//! Inlines the hot calls of a profile, where later passes gain by it. A callee's globals can then
//! stay in its caller's registers, and the last test of a predicate gets the odds that its caller
//! measured. Other hot functions are left for the C compiler to inline.
//!
//! This comes after the polled globals have been found, so that no profile changes which they are.

use cranelift_entity::SecondaryMap;

use super::frequency;
use crate::ir::{
    BlockData, Callee, Exit, Function, FunctionId, Module, Op, Operand, Place, Type, TypeKind,
};
use crate::optimize::{callees_first, rewrite, simplify, splice};

/// In instructions.
const LARGEST_COPY: usize = 100;
/// A call is worth a copy if it runs this often for each run of its function's busiest block.
const LEAST_SHARE: f32 = 0.002;

pub(super) fn inline_hot_calls(module: &mut Module) {
    if !module.is_profiled() {
        return;
    }
    let reach = module.reach();
    let mut is_wanted = SecondaryMap::<FunctionId, bool>::new();
    for id in callees_first(module).into_iter().filter(|&id| reach.functions[id]) {
        if module.functions[id].heat.is_some_and(|heat| heat.calls > 0.0) {
            rewrite(module, id, |module, function| {
                if module.run_pass("hot_calls", function, |f| inline(module, f, &is_wanted)) {
                    simplify(module, function);
                    function.renumber();
                }
            });
        }
        is_wanted[id] = is_worth_copying(module, id);
    }
}

fn is_worth_copying(module: &Module, id: FunctionId) -> bool {
    let function = &module.functions[id];
    // Each copy of a struct may add to the caller's frame.
    let is_struct = |operand: Operand| matches!(module.types[operand.ty()], TypeKind::Struct(_));
    let is_global = |op| matches!(op, Op::Load(Place::Global(_)) | Op::Store(Place::Global(_)));
    let is_merged = |block: &BlockData| matches!(block.exit, Exit::Switch(..) | Exit::Dispatch(..));
    let is_predicate = function.results == [Type::BOOLEAN] && function.blocks.len() > 1;
    function.heat.is_some_and(|heat| heat.is_hot)
        && function.insts().count() + function.blocks.len() / 2 <= LARGEST_COPY
        && (is_predicate || function.insts().any(|inst| is_global(inst.op)))
        && !function.blocks.values().any(is_merged)
        && !function.is_bound_to_its_frame()
        && !function.blocks.values().flat_map(BlockData::operands).any(is_struct)
        && !function.callees().contains(&id)
}

/// Tells whether it changed anything.
fn inline(
    module: &Module,
    function: &mut Function,
    is_wanted: &SecondaryMap<FunctionId, bool>,
) -> bool {
    let graph = function.graph();
    let frequency = frequency::estimate(function, &graph);
    let busiest = frequency.values().copied().fold(0.0, f32::max);
    let mut changed = false;
    for id in graph.order.into_iter().filter(|&id| frequency[id] >= LEAST_SHARE * busiest) {
        // From the last, so that the earlier calls stay where they are.
        for position in (0..function.blocks[id].insts.len()).rev() {
            let block = &mut function.blocks[id];
            let Op::Call(Callee::Direct(callee)) = block.insts[position].op else { continue };
            if !is_wanted[callee] {
                continue;
            }
            let insts = block.insts.split_off(position + 1);
            let call = block.insts.remove(position);
            let rest = BlockData {
                parameters: call.results,
                insts,
                exit: std::mem::take(&mut block.exit),
                span: block.span,
                label: None,
                odds: std::mem::take(&mut block.odds),
            };
            let rest = function.blocks.push(rest);
            splice(
                function,
                (id, call.span),
                &module.functions[callee],
                call.arguments,
                Some(rest),
            );
            changed = true;
        }
    }
    changed
}
