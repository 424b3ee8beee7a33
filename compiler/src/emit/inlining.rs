//! Tells the C compiler which functions to inline, where its own choice is known to be poor. The
//! C itself keeps its calls, and so stays as short as the source.
//!
//! A C compiler does not see how much is saved by inlining a function that takes or gives a
//! data-type value, whose struct then dissolves. And inside a large interpreter it gives up even on
//! a small helper. An allocator is a test and a rare call of the collector: left alone, a C compiler
//! moves the collector into it, and it is then too large to be inlined anywhere.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::layout::Layouts;
use crate::ir::{
    Callee, ENTRY, Function, FunctionId, Module, Op, Operand, Origin, Reach, Type, TypeKind,
};

/// Up to this many instructions, the C compiler is encouraged to inline what we did not. It knows
/// the callers, which our own choice must not depend on.
const LARGEST_OFFERED: usize = 60;
/// These count the instructions of all that is forced into a function, with its own.
const LARGEST_FORCED: usize = 150;
const LARGEST_GUARD: usize = 50;
const LARGEST_HOT: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Inlining {
    /// The C compiler decides.
    #[default]
    Free,
    Offered,
    Forced,
    /// It never ran in a profile.
    Cold,
}

#[derive(Clone, Copy, Default)]
struct Bulk {
    /// What a call of it adds to the caller, if it is inlined.
    size: usize,
    /// Whether it, or anything that it calls, loops or recurs.
    repeats: bool,
    /// Whether it calls such a function, but only after a test, and has no loop of its own.
    is_guard: bool,
}

pub(super) fn advise(
    module: &Module,
    reach: &Reach,
    layouts: &Layouts,
) -> SecondaryMap<FunctionId, Inlining> {
    let mut bulks = SecondaryMap::<FunctionId, Bulk>::new();
    let mut advice = SecondaryMap::new();
    for cycle in module.call_graph(reach).components() {
        let recurs = module.recurs(&cycle);
        for id in cycle {
            let function = &module.functions[id];
            let bulk = measure(function, &bulks);
            // To insist on the impossible is an error in C.
            // A quick function is in a cycle only by way of one that is not forced.
            let is_finite = !recurs || function.origin == Origin::Quick;
            let can_force = is_finite && !reach.values[id] && !function.is_bound_to_its_frame();
            let can_force = can_force && !keeps_large_struct(module, layouts, function, &advice);
            advice[id] = choose(module, id, bulk, can_force);
            let size = if advice[id] == Inlining::Forced { bulk.size } else { 0 };
            bulks[id] = Bulk { size, repeats: bulk.repeats || recurs, ..bulk };
        }
    }
    advice
}

fn choose(module: &Module, id: FunctionId, bulk: Bulk, can_force: bool) -> Inlining {
    let function = &module.functions[id];
    let mut signature =
        function.parameters().iter().map(|value| &value.ty).chain(&function.results);
    let passes_data = signature.any(|&ty| module.is_data_type(ty));
    let largest_forced = match function.heat {
        Some(heat) if heat.is_hot => LARGEST_HOT,
        _ if function.origin == Origin::Quick => LARGEST_HOT,
        _ if passes_data || module.helpers[id].is_some() => LARGEST_FORCED,
        _ if bulk.is_guard => LARGEST_GUARD,
        _ => 0,
    };
    if function.export.is_some() || function.dispatches() {
        Inlining::Free
    } else if function.heat.is_some_and(|heat| heat.calls == 0.0) {
        Inlining::Cold
    } else if can_force && bulk.size <= largest_forced {
        Inlining::Forced
    } else if function.insts().count() <= LARGEST_OFFERED {
        Inlining::Offered
    } else {
        Inlining::Free
    }
}

/// Whether it has a struct that is too large for registers, and that would not dissolve. Each copy
/// of the function would then add to its caller's frame, and a recursion could run out of stack.
fn keeps_large_struct(
    module: &Module,
    layouts: &Layouts,
    function: &Function,
    advice: &SecondaryMap<FunctionId, Inlining>,
) -> bool {
    let is_large = |ty: Type| matches!(module.types[ty], TypeKind::Struct(id) if !layouts[id].fits_registers());
    let is_forced = |callee| matches!(callee, Callee::Direct(id) if advice[id] == Inlining::Forced);
    let mut is_kept = function.slots.values().any(|&(_, ty)| is_large(ty));
    function.each_call(|callee, arguments| {
        is_kept |= !is_forced(callee) && arguments.iter().any(|operand| is_large(operand.ty()));
    });
    // These go straight to where they are stored.
    let mut fresh = FxHashSet::default();
    for inst in function.insts() {
        let is_whole = |operand: &Operand| {
            operand.value().is_some_and(|value| is_large(value.ty) && !fresh.contains(&value))
        };
        is_kept |= match inst.op {
            Op::Tag | Op::Payload(..) => false,
            Op::Call(callee) => {
                !is_forced(callee) && inst.results.iter().any(|result| is_large(result.ty))
            }
            _ => inst.arguments.iter().any(is_whole),
        };
        if matches!(inst.op, Op::Build(_) | Op::Load(_)) {
            fresh.insert(inst.results[0]);
        }
    }
    is_kept
}

fn measure(function: &Function, bulks: &SecondaryMap<FunctionId, Bulk>) -> Bulk {
    let is_free = |op| matches!(op, Op::Convert | Op::Tag | Op::Payload(..) | Op::Build(_));
    let own = function.insts().filter(|inst| !is_free(inst.op)).count();
    let mut size = own + function.blocks.len().div_ceil(2);
    let mut calls_repeater = false;
    for callee in function.callees() {
        size += bulks[callee].size;
        calls_repeater |= bulks[callee].repeats;
    }
    let is_repeater = |op| matches!(op, Op::Call(Callee::Direct(id)) if bulks[id].repeats);
    let entry = &function.blocks[ENTRY];
    let is_tested =
        entry.exit.targets().len() > 1 && !entry.insts.iter().any(|inst| is_repeater(inst.op));
    let loops = function.loops();
    Bulk { size, repeats: loops || calls_repeater, is_guard: calls_repeater && is_tested && !loops }
}
