//! Finds the globals that a signal handler may be setting while the program watches them.
//!
//! Pre-Scheme has no `volatile`. A global that a handler can write is taken to be polled in a function
//! that tests it and never assigns it, and everywhere if most of its reads are tests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use crate::ir::{Effect, Exit, Function, GlobalId, Op, Place};

/// How some code uses a global.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// Reads that decide a branch, and reads whose value goes anywhere else. One may be both.
    tests: u32,
    others: u32,
    writes: u32,
    /// The writes of values that do not come from constants and globals alone.
    results: u32,
}

impl Usage {
    /// An accumulator is tested often too, but unlike a flag it keeps receiving results.
    fn is_accumulator(self) -> bool {
        self.results >= 4 && self.results * 4 > self.tests
    }
}

pub(super) struct Polling {
    everywhere: FxHashSet<GlobalId>,
}

impl Polling {
    pub(super) fn new<'a>(
        functions: impl Iterator<Item = &'a Function>,
        effects: &Effects,
    ) -> Polling {
        let mut total = FxHashMap::default();
        functions.for_each(|function| add_usage(function, effects, &mut total));
        // A handler that counts, and a loop that counts down, add a read each.
        let is_mostly_tested = |usage: &Usage| {
            usage.tests > 0 && usage.tests * 2 >= usage.others && !usage.is_accumulator()
        };
        Polling {
            everywhere: total
                .into_iter()
                .filter(|(_, usage)| is_mostly_tested(usage))
                .map(|(id, _)| id)
                .collect(),
        }
    }

    /// Turns the loads and stores of polled globals into ones that happen exactly as written.
    pub(super) fn apply(&self, function: &mut Function, effects: &Effects) {
        let mut own = FxHashMap::default();
        add_usage(function, effects, &mut own);
        let is_polled = |id| {
            self.everywhere.contains(&id)
                || own.get(&id).is_some_and(|usage: &Usage| {
                    usage.tests > 0
                        && (usage.writes == 0
                            || usage.tests > usage.others && !usage.is_accumulator())
                })
        };
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            inst.op = match inst.op {
                Op::Load(Place::Global(id)) if is_polled(id) => Op::Poll(id),
                Op::Store(Place::Global(id)) if is_polled(id) => Op::Post(id),
                other => other,
            };
        }
    }
}

/// Counts only the globals that a handler can write.
fn add_usage(function: &Function, effects: &Effects, usage: &mut FxHashMap<GlobalId, Usage>) {
    let is_open = |op| matches!(op, Op::Load(Place::Global(id)) | Op::Store(Place::Global(id)) if effects.is_asynchronous(id));
    if !function.insts().any(|inst| is_open(inst.op)) {
        return;
    }
    let mut is_state = vec![false; function.names.len()];
    for inst in function.insts() {
        let from_state = inst
            .arguments
            .iter()
            .filter_map(|operand| operand.value())
            .all(|value| is_state[value.index()]);
        match (inst.op, &inst.results[..]) {
            (Op::Store(Place::Global(id)), _) => {
                let usage = usage.entry(id).or_default();
                usage.writes += 1;
                usage.results += u32::from(!from_state);
            }
            (op, [result]) => {
                is_state[result.index()] = matches!(op, Op::Load(Place::Global(_)))
                    || from_state && inst.effect() == Effect::None
            }
            _ => {}
        }
    }
    let (mut tested, mut passed_on) =
        (vec![false; function.names.len()], vec![false; function.names.len()]);
    for block in function.reverse_postorder().into_iter().rev().map(|id| &function.blocks[id]) {
        // A caller may test what is returned, and the C compiler may inline the call.
        let decides = matches!(block.exit, Exit::Branch(..) | Exit::Switch(..))
            || matches!(block.exit, Exit::Return(_)) && function.export.is_none();
        let marks = if decides { &mut tested } else { &mut passed_on };
        block
            .exit
            .operands()
            .iter()
            .filter_map(|operand| operand.value())
            .for_each(|value| marks[value.index()] = true);
        for inst in block.insts.iter().rev() {
            let (is_tested, is_passed_on) = inst
                .results
                .first()
                .map_or((false, true), |value| (tested[value.index()], passed_on[value.index()]));
            match inst.op {
                Op::Load(Place::Global(id)) if is_open(inst.op) => {
                    let usage = usage.entry(id).or_default();
                    usage.tests += u32::from(is_tested);
                    usage.others += u32::from(is_passed_on);
                }
                _ => {}
            }
            let is_pure = inst.effect() == Effect::None;
            for value in inst.arguments.iter().filter_map(|operand| operand.value()) {
                tested[value.index()] |= is_pure && is_tested;
                passed_on[value.index()] |= !is_pure || is_passed_on;
            }
        }
    }
}
