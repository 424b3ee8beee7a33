//! Finds the globals that a signal handler may be setting while the program watches them.
//!
//! Pre-Scheme has no `volatile`. A global is taken to be polled if C can write it, and some
//! function mostly reads it just to decide what to do next.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use crate::ir::{Effect, Exit, Function, GlobalId, Op, Place};

/// The globals that C can write, and that at least half of this function's reads only test.
pub(super) fn polled_by(function: &Function, effects: &Effects) -> FxHashSet<GlobalId> {
    let is_open =
        |op| matches!(op, Op::Load(Place::Global(id)) if effects.foreign().written.contains(id));
    if !function.insts().any(|inst| is_open(inst.op)) {
        return FxHashSet::default();
    }
    // A value is tested if it decides a branch, and is worked with if it goes anywhere else.
    let (mut tested, mut worked_with) =
        (vec![false; function.names.len()], vec![false; function.names.len()]);
    let mut reads = FxHashMap::<GlobalId, (u32, u32)>::default();
    for block in function.reverse_postorder().into_iter().rev().map(|id| &function.blocks[id]) {
        // A caller may test what is returned, and the C compiler may inline the call.
        let decides = matches!(block.exit, Exit::Branch(..) | Exit::Switch(..))
            || matches!(block.exit, Exit::Return(_)) && function.export.is_none();
        let marks = if decides { &mut tested } else { &mut worked_with };
        block
            .exit
            .operands()
            .iter()
            .filter_map(|operand| operand.value())
            .for_each(|value| marks[value.index()] = true);
        for inst in block.insts.iter().rev() {
            let (is_tested, is_worked_with) = inst
                .results
                .first()
                .map_or((false, true), |value| (tested[value.index()], worked_with[value.index()]));
            if let Op::Load(Place::Global(id)) = inst.op
                && is_open(inst.op)
            {
                let (tests, all) = reads.entry(id).or_default();
                *tests += u32::from(is_tested);
                *all += 1 + u32::from(is_tested && is_worked_with);
            }
            let is_pure = inst.effect() == Effect::None;
            for value in inst.arguments.iter().filter_map(|operand| operand.value()) {
                tested[value.index()] |= is_pure && is_tested;
                worked_with[value.index()] |= !is_pure || is_worked_with;
            }
        }
    }
    reads.into_iter().filter(|(_, (tests, all))| tests * 2 >= *all).map(|(id, _)| id).collect()
}

pub(super) fn make_volatile(function: &mut Function, is_polled: &SecondaryMap<GlobalId, bool>) {
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        inst.op = match inst.op {
            Op::Load(Place::Global(id)) if is_polled[id] => Op::Poll(id),
            Op::Store(Place::Global(id)) if is_polled[id] => Op::Post(id),
            other => other,
        };
    }
}
