//! Uses what a profile says about the handlers of a dispatch: how often each runs, and which
//! usually follows which.

use rustc_hash::FxHashMap;

use crate::ast::Comparison;
use crate::ir::{Block, Exit, Function, FunctionId, Heat, Module, Op, Operand, Type};
use crate::optimize::joins::add_relay;

/// That of the function which these are merged into.
pub(super) fn heat_of_group(module: &Module, members: &[FunctionId]) -> Option<Heat> {
    let counted = members.iter().filter_map(|&id| module.functions[id].heat);
    let calls: f32 = counted.clone().map(|heat| heat.calls).sum();
    let is_known = calls > 0.0 || counted.count() == members.len();
    is_known.then_some(Heat { calls, is_hot: false, successor: None })
}

/// The share of a dispatch that goes to each entry of its table, or nothing if that is not known.
pub(super) fn odds_of_table(module: &Module, targets: &[Option<FunctionId>]) -> Vec<f32> {
    let mut entries = FxHashMap::<FunctionId, f32>::default();
    for &target in targets.iter().flatten() {
        *entries.entry(target).or_default() += 1.0;
    }
    let measured: f32 = targets
        .iter()
        .flatten()
        .filter_map(|&id| Some(module.functions[id].heat?.calls / entries[&id]))
        .sum();
    if measured == 0.0 {
        return Vec::new();
    }
    // A handler that is newer than the profile is taken to be an average one.
    let average = measured / entries.len() as f32;
    let calls = |id: FunctionId| {
        module.functions[id].heat.map_or(average, |heat| heat.calls) / entries[&id]
    };
    let total: f32 = targets.iter().flatten().map(|&id| calls(id)).sum();
    targets.iter().map(|target| target.map_or(0.0, calls) / total).collect()
}

/// Makes a block of `handler` that jumps to a hub go straight to the usual successor, if it can.
pub(super) fn shortcut(
    module: &Module,
    merged: &mut Function,
    handler: FunctionId,
    site: Block,
    targets: &[Option<FunctionId>],
    starts: &FxHashMap<FunctionId, Block>,
) {
    let Some(successor) = module.functions[handler].heat.and_then(|heat| heat.successor) else {
        return;
    };
    let Some(&start) = starts.get(&successor) else { return };
    let Some(position) = targets.iter().position(|&target| target == Some(successor)) else {
        return;
    };
    let Exit::Jump(hub, arguments) = merged.blocks[site].exit.clone() else { return };
    let expected = match arguments[0].ty() {
        Type::INTEGER => Operand::integer(position as i64),
        procedure => Operand::Function(successor, procedure),
    };
    let compared = [arguments[0], expected];
    let is_expected =
        merged.compute(site, Op::Compare(Comparison::Equal), &compared, Type::BOOLEAN);
    let direct = add_relay(merged, site, start, arguments[1..].into());
    let indirect = add_relay(merged, site, hub, arguments);
    merged.blocks[site].exit = Exit::Branch(is_expected, [direct, indirect]);
    merged.blocks[site].odds = vec![0.8, 0.2];
}
