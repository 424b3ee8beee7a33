//! Keeps the globals that a function's loops assign most in its locals, where the C compiler can
//! give them registers.
//!
//! A changed local is stored before a call that may use its global, and when the function
//! returns. It is loaded again after a call that may write the global, if it is still needed.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::effects::{Effects, Use};
use super::frequency;
use crate::ir::{
    Block, BlockData, ENTRY, Exit, Function, GlobalId, Graph, Inst, Module, Op, Operands, Place,
    Values,
};
use crate::optimize::prune;
use crate::source::{Span, Symbol};

/// About as many as the usual machines keep across calls.
const MOST_REGISTERS: usize = 6;
/// A store costs more than a load, because the next load has to wait for it.
const STORE_COST: f32 = 2.0;
/// The least saving, in loads for each call of the function, that is worth the longer C.
const LEAST_GAIN: f32 = 2.0;

/// One bit for each chosen global.
type Set = u8;

/// What an instruction or an exit does to the chosen globals.
#[derive(Clone, Copy, Default)]
struct Step {
    loads: Set,
    stores: Set,
    /// Those that must be up to date in memory before it, and those that it may change there.
    needs: Set,
    clobbers: Set,
}

pub(super) fn keep_in_locals(module: &Module, function: &mut Function, effects: &Effects) {
    if !function.loops()
        || !function.insts().any(|inst| matches!(inst.op, Op::Store(Place::Global(_))))
    {
        return;
    }
    let graph = function.graph();
    let chosen = choose(module, function, &graph, effects);
    if chosen.is_empty() {
        return;
    }
    let steps: SecondaryMap<Block, Vec<Step>> =
        function.blocks.iter().map(|(id, block)| (id, steps(block, &chosen, effects))).collect();
    let saves = find_saves(&graph, &steps);
    let (restores, at_entry) = find_restores(function, &graph, &steps, &saves);

    let local = |&id: &GlobalId| {
        let global = &module.globals[id];
        (
            Place::Global(id),
            Place::Slot(function.slots.push((
                Symbol::new(&format!("{}-reg", global.label.name.as_str().trim_matches('*'))),
                global.ty,
            ))),
            global.ty,
        )
    };
    let places: Vec<_> = chosen.iter().map(local).collect();
    for id in graph.order {
        let mut insts = Vec::new();
        let copy = |insts: &mut Vec<Inst>,
                    function: &mut Function,
                    [to_memory, from_memory]: [Set; 2],
                    span: Span| {
            for (bit, &(global, slot, ty)) in places
                .iter()
                .enumerate()
                .filter(|(bit, _)| (to_memory | from_memory) >> bit & 1 == 1)
            {
                let (from, to) =
                    if to_memory >> bit & 1 == 1 { (slot, global) } else { (global, slot) };
                let value = function.new_value(ty, None);
                insts.push(Inst {
                    op: Op::Load(from),
                    arguments: Operands::new(),
                    results: smallvec![value],
                    span,
                });
                insts.push(Inst {
                    op: Op::Store(to),
                    arguments: smallvec![value.into()],
                    results: Values::new(),
                    span,
                });
            }
        };
        copy(&mut insts, function, [0, if id == ENTRY { at_entry } else { 0 }], function.span);
        let original = std::mem::take(&mut function.blocks[id].insts);
        let count = original.len();
        for (index, mut inst) in original.into_iter().enumerate() {
            let span = inst.span;
            copy(&mut insts, function, [saves[id][index], 0], span);
            if let Op::Load(place) | Op::Store(place) = &mut inst.op {
                *place = places
                    .iter()
                    .find(|(global, ..)| global == place)
                    .map_or(*place, |&(_, slot, _)| slot);
            }
            insts.push(inst);
            copy(&mut insts, function, [0, restores[id][index]], span);
        }
        copy(&mut insts, function, [saves[id][count], 0], function.blocks[id].span);
        function.blocks[id].insts = insts;
    }
    // A loop that never ends may never read or store what it assigns.
    prune(function);
}

fn choose(module: &Module, function: &Function, graph: &Graph, effects: &Effects) -> Vec<GlobalId> {
    let frequency = frequency::estimate(function, graph);
    let mut traffic = FxHashMap::<GlobalId, (f32, f32)>::default();
    let mut calls = Vec::new();
    for &id in &graph.order {
        for inst in &function.blocks[id].insts {
            match inst.op {
                Op::Load(Place::Global(global)) => {
                    traffic.entry(global).or_default().0 += frequency[id]
                }
                Op::Store(Place::Global(global)) => {
                    traffic.entry(global).or_default().1 += frequency[id]
                }
                Op::Call(_) | Op::CallExternal(_) => calls.push((inst, frequency[id])),
                _ => {}
            }
        }
    }
    // A local is stored back on every way out, even where the program did not assign it. Outside
    // an interpreter, that is not done to a global which another thread might be using.
    let dispatches = function.dispatches();
    traffic.retain(|&global, (_, stores)| {
        let is_private = !effects.is_within_reach_of_c(global);
        match *stores > 0.0 {
            true => dispatches || is_private,
            // One that is only read gains little, and takes a profile to be worth a register.
            false => dispatches && is_private && function.heat.is_some(),
        }
    });
    let mut gains: Vec<_> = traffic
        .into_iter()
        .map(|(global, (loads, stores))| (global, loads + stores * STORE_COST))
        .collect();
    let place = |id: GlobalId| (module.globals[id].span, module.globals[id].label.name.as_str());
    let best_first = |gains: &mut Vec<(GlobalId, f32)>, most| {
        gains.sort_by(|a, b| b.1.total_cmp(&a.1).then(place(a.0).cmp(&place(b.0))));
        gains.truncate(most);
    };
    best_first(&mut gains, 3 * MOST_REGISTERS);
    let busiest = gains.first().map_or(0.0, |&(_, gain)| gain);
    // Every instruction of an interpreter is guessed to be as common as any other, but the
    // common ones are the simple ones, which call nothing.
    // Of calls in a row, only the first and the last cost anything.
    let call_weight = if function.dispatches() { 0.1 } else { 0.5 };
    for (global, gain) in &mut gains {
        *gain -= 1.0 + STORE_COST;
        for &(inst, frequency) in &calls {
            let Use { is_needed, may_change } = effects.of(inst, *global);
            *gain -= frequency
                * (f32::from(u8::from(is_needed)) + f32::from(u8::from(may_change)))
                * call_weight;
        }
    }
    best_first(&mut gains, MOST_REGISTERS);

    gains
        .into_iter()
        .filter(|&(_, gain)| gain > LEAST_GAIN.max(busiest / 100.0))
        .map(|(global, _)| global)
        .collect()
}

/// A step for each instruction, and one for the exit.
fn steps(block: &BlockData, chosen: &[GlobalId], effects: &Effects) -> Vec<Step> {
    let set = |test: &dyn Fn(GlobalId) -> bool| {
        chosen.iter().enumerate().map(|(bit, &global)| Set::from(test(global)) << bit).sum()
    };
    let step = |inst: &Inst| match inst.op {
        Op::Load(Place::Global(id)) => {
            Step { loads: set(&|global| global == id), ..Step::default() }
        }
        Op::Store(Place::Global(id)) => {
            Step { stores: set(&|global| global == id), ..Step::default() }
        }
        _ => {
            let effect = |global| effects.of(inst, global);
            Step {
                needs: set(&|global| effect(global).is_needed),
                clobbers: set(&|global| effect(global).may_change),
                ..Step::default()
            }
        }
    };
    let leaves = matches!(block.exit, Exit::Return(_) | Exit::TailCall(..));
    block
        .insts
        .iter()
        .map(step)
        .chain([Step { needs: set(&|_| leaves), ..Step::default() }])
        .collect()
}

type Sets = SecondaryMap<Block, Vec<Set>>;

/// What to store before each step: what it needs, and may have changed since it was last stored.
fn find_saves(graph: &Graph, steps: &SecondaryMap<Block, Vec<Step>>) -> Sets {
    let (mut saves, mut dirty_after) = (Sets::new(), SecondaryMap::<Block, Set>::new());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &graph.order {
            let mut dirty =
                graph.predecessors[block].iter().fold(0, |dirty, &from| dirty | dirty_after[from]);
            saves[block].clear();
            for step in &steps[block] {
                saves[block].push(dirty & step.needs);
                dirty = dirty & !step.needs | step.stores;
            }
            changed |= std::mem::replace(&mut dirty_after[block], dirty) != dirty;
        }
    }
    saves
}

/// What to load after each step, and on entry: what may have changed in memory, and is still used.
fn find_restores(
    function: &Function,
    graph: &Graph,
    steps: &SecondaryMap<Block, Vec<Step>>,
    saves: &Sets,
) -> (Sets, Set) {
    let (mut restores, mut live_before) = (saves.clone(), SecondaryMap::<Block, Set>::new());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in graph.order.iter().rev() {
            let mut live = function.blocks[block]
                .exit
                .targets()
                .iter()
                .fold(0, |live, &to| live | live_before[to]);
            for (index, step) in steps[block].iter().enumerate().rev() {
                restores[block][index] = live & step.clobbers;
                live = live & !(step.clobbers | step.stores) | step.loads | saves[block][index];
            }
            changed |= std::mem::replace(&mut live_before[block], live) != live;
        }
    }
    (restores, live_before[ENTRY])
}
