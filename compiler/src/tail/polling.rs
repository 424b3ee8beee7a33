//! Finds the globals that a signal handler may be setting while the program watches them.
//!
//! This serves programs that do not say `define-volatile`. A global that a handler can write is
//! taken to be polled in a function that tests it and never assigns it, and everywhere if most of
//! its reads are tests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::fates::fates;
use crate::ast::Effect;
use crate::ir::{Function, GlobalId, Op, Place};

/// How some code uses a global.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// Reads that decide a branch, and reads whose value goes anywhere else. One may be both.
    tests: u32,
    others: u32,
    /// Whether some value that is read goes where other code may test it.
    is_out_of_sight: bool,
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
        for function in functions {
            add_usage(function, effects, &mut total);
        }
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
                || own.get(&id).is_some_and(|usage: &Usage| match usage.writes {
                    0 => usage.tests > 0 || usage.is_out_of_sight,
                    _ => usage.tests > usage.others && !usage.is_accumulator(),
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
                    || from_state && inst.effect() == Effect::Pure
            }
            _ => {}
        }
    }
    let fates = fates(function);
    for inst in function.insts().filter(|inst| is_open(inst.op)) {
        if let Op::Load(Place::Global(id)) = inst.op {
            let fate = fates[inst.results[0].index()];
            let usage = usage.entry(id).or_default();
            usage.tests += u32::from(fate.is_tested);
            usage.others += u32::from(fate.is_used_otherwise);
            usage.is_out_of_sight |= fate.is_out_of_sight;
        }
    }
}
