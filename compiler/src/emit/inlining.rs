//! Tells the C compiler which functions to inline, where its own choice is known to be poor. The
//! C itself keeps its calls, and so stays as short as the source.
//!
//! A C compiler does not see how much is saved by inlining a function that takes or gives a
//! data-type value, whose struct then dissolves. And inside a large interpreter it gives up even on
//! a small helper.

use cranelift_entity::SecondaryMap;

use crate::digraph::Digraph;
use crate::ir::{Callee, Function, FunctionId, Module, Op, Reach};

/// Up to this many instructions, the C compiler is encouraged to inline what we did not. It knows
/// the callers, which our own choice must not depend on.
const LARGEST_OFFERED: usize = 60;
/// In instructions, with those of all that may be inlined into it.
const LARGEST_FORCED: usize = 150;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Inlining {
    /// The C compiler decides.
    #[default]
    Free,
    Offered,
    Forced,
}

/// A function, with all that it calls.
#[derive(Clone, Copy, Default)]
struct Bulk {
    size: usize,
}

pub(super) fn advise(module: &Module, reach: &Reach) -> SecondaryMap<FunctionId, Inlining> {
    let mut calls = Digraph::new(module.functions.keys().filter(|&id| reach.functions[id]));
    for (id, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
        for callee in callees(function) {
            calls.add_edge(id, callee);
        }
    }
    let mut bulks = SecondaryMap::<FunctionId, Bulk>::new();
    let mut advice = SecondaryMap::new();
    for cycle in calls.components() {
        let recurs = cycle.len() > 1 || callees(&module.functions[cycle[0]]).contains(&cycle[0]);
        for id in cycle {
            let function = &module.functions[id];
            if !recurs {
                bulks[id] = measure(function, &bulks);
            }
            let can_force = !recurs && !reach.values[id] && can_force(function);
            advice[id] = choose(module, id, bulks[id], can_force);
        }
    }
    advice
}

fn choose(module: &Module, id: FunctionId, bulk: Bulk, can_force: bool) -> Inlining {
    let function = &module.functions[id];
    let mut signature =
        function.parameters().iter().map(|value| &value.ty).chain(&function.results);
    let passes_data = signature.any(|&ty| module.is_data_type(ty));
    let is_helper = module.helpers[id].is_some();
    if function.export.is_some() || function.dispatches() {
        Inlining::Free
    } else if can_force && (passes_data || is_helper) && bulk.size <= LARGEST_FORCED {
        Inlining::Forced
    } else if function.insts().count() <= LARGEST_OFFERED {
        Inlining::Offered
    } else {
        Inlining::Free
    }
}

/// One for each call.
fn callees(function: &Function) -> Vec<FunctionId> {
    let mut all = Vec::new();
    function.each_call(|callee, _| {
        if let Callee::Direct(id) = callee {
            all.push(id);
        }
    });
    all
}

fn measure(function: &Function, bulks: &SecondaryMap<FunctionId, Bulk>) -> Bulk {
    let is_free = |op| matches!(op, Op::Convert | Op::Tag | Op::Payload(..) | Op::Build(_));
    let own = function.insts().filter(|inst| !is_free(inst.op)).count() + function.blocks.len() / 2;
    let mut bulk = Bulk { size: own };
    for callee in callees(function) {
        bulk.size = bulk.size.saturating_add(bulks[callee].size);
    }
    bulk
}

/// To insist on the impossible is an error in C. An external may be `setjmp` or `alloca`, and a
/// caller that recurs should not be made to hold another function's storage.
fn can_force(function: &Function) -> bool {
    let is_obstacle = |op| matches!(op, Op::CallExternal(_) | Op::External(..) | Op::Clear);
    !function.insts().any(|inst| is_obstacle(inst.op))
}
