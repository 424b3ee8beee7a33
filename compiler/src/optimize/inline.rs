//! Replaces calls by the bodies of small functions, and of local ones that are called once.
//!
//! A copy is made only where later passes gain by it. A plain *helper*, such as `swap!`, stays a
//! function, which keeps the C as short as the source; the C compiler is told to inline it.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ast::Effect;
use crate::digraph::Digraph;
use crate::freeze::ProcedureId;
use crate::ir::{
    Block, BlockData, Callee, Exit, Function, FunctionId, Inst, Module, Op, Operand, Operands,
    Origin, Place, Type, TypeKind,
};
use crate::source::{Sources, Span};

/// Sizes, in instructions and branches, up to which a function is copied into each caller.
const SMALL: usize = 16;
/// A function that ends in a dispatch is worth more, so that each caller has a jump of its own.
/// So is one that assigns globals, which its caller may be keeping in registers.
const SMALL_STEP: usize = 30;

/// So many calls of one function in a row are a table, as in an assembler. Copies would bury it.
const LONGEST_RUN: usize = 5;
/// A function of this size takes no more room than a call.
const TINY: usize = 3;
/// A larger step that jumps back into its cycle is shared by those that jump to it.
const LARGEST_COPIED_STEP: usize = 10;

pub(crate) struct Advice<'a> {
    pub(crate) sources: &'a Sources,
    /// What the user has asked for particular procedures.
    pub(crate) procedures: FxHashMap<ProcedureId, Inlining>,
    /// What holds for the user's other procedures.
    pub(crate) default: Inlining,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inlining {
    Always,
    IfSmall,
    /// Only a small step that ends in a dispatch, where it is the target of a tail call.
    InTailCalls,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    size: usize,
    loops: bool,
    recurs: bool,
    uses_globals: bool,
    assigns: bool,
    dispatches: bool,
    returns: bool,
    /// How many of its instructions use a port.
    transfers: usize,
    /// Whether it ends in a tail call that leads back to it.
    rejoins: bool,
    /// If it is a helper, the most that a call of it does.
    as_helper: Option<Effect>,
}

impl Summary {
    fn is_small(self) -> bool {
        let limit = if self.dispatches || self.assigns { SMALL_STEP } else { SMALL };
        self.size <= limit
            && !self.recurs
            && (!self.loops || self.uses_globals)
            && (self.returns || self.size <= TINY)
            // Beside several transfers a call costs nothing, unless it must save globals.
            && (self.transfers < 2 || self.assigns || self.dispatches)
    }
}

/// The effect of doing both.
fn combined(a: Effect, b: Effect) -> Effect {
    match (a, b) {
        (Effect::Pure, only) | (only, Effect::Pure) if !only.acts() => only,
        _ if a == b && !a.acts() => a,
        _ => Effect::Foreign,
    }
}

/// A call that might be replaced.
struct Site<'a> {
    arguments: &'a [Operand],
    /// How often the caller refers to this callee.
    calls: u32,
    is_tail: bool,
}

pub(super) struct Inliner<'a> {
    advice: &'a Advice<'a>,
    references: SecondaryMap<FunctionId, u32>,
    /// Present for the functions that have been optimised.
    summaries: SecondaryMap<FunctionId, Option<Summary>>,
}

fn each_reference(function: &Function, mut visit: impl FnMut(FunctionId)) {
    function.each_call(|callee, _| {
        if let Callee::Direct(id) = callee {
            visit(id);
        }
    });
    for operand in function.blocks.values().flat_map(BlockData::operands) {
        if let Operand::Function(id, _) = operand {
            visit(id);
        }
    }
}

/// Each function with an edge to `redirect(function, callee)` for each that it refers to.
fn call_graph(
    module: &Module,
    redirect: impl Fn(FunctionId, FunctionId) -> FunctionId,
) -> Digraph<FunctionId> {
    let mut graph = Digraph::new(module.functions.keys());
    for (id, function) in &module.functions {
        each_reference(function, |callee| graph.add_edge(id, redirect(id, callee)));
    }
    graph
}

/// Where a cycle is entered decides what is inlined in it. So a cycle of top-level procedures is
/// entered at the first of them in the source, whichever of them its callers call.
pub(crate) fn callees_first(module: &Module) -> Vec<FunctionId> {
    let is_local = |id: FunctionId| module.functions[id].origin == Origin::Local;
    let source_order = |&id: &FunctionId| (is_local(id), module.functions[id].span);
    let mut entrances = FxHashMap::default();
    for cycle in call_graph(module, |_, callee| callee).components() {
        if let Some(first) =
            cycle.iter().copied().filter(|&id| !is_local(id)).min_by_key(source_order)
        {
            entrances.extend(cycle.iter().map(|&id| (id, first)));
        }
    }
    let graph = call_graph(module, |caller, callee| match entrances.get(&callee) {
        Some(entrance) if entrances.get(&caller) != Some(entrance) => *entrance,
        _ => callee,
    });
    let mut starts: Vec<_> = module.functions.keys().collect();
    starts.sort_by_key(source_order);
    graph.postorder(starts)
}

impl<'a> Inliner<'a> {
    pub(super) fn new(module: &Module, advice: &'a Advice) -> Self {
        let mut references = SecondaryMap::new();
        for function in module.functions.values() {
            each_reference(function, |id| references[id] += 1);
        }
        Inliner { advice, references, summaries: SecondaryMap::new() }
    }

    /// Takes a function out of the counts while it is rewritten.
    pub(super) fn forget(&mut self, function: &Function) {
        each_reference(function, |id| self.references[id] = self.references[id].saturating_sub(1));
    }

    pub(super) fn finish(&mut self, module: &Module, id: FunctionId, function: &Function) {
        let mut summary = Summary { loops: function.loops(), ..Summary::default() };
        each_reference(function, |other| {
            self.references[other] += 1;
            summary.recurs |= other == id;
        });
        for data in function.blocks.values() {
            let cost = |inst: &Inst| match inst.op {
                Op::Convert => 0,
                // A caller that recurs would have that storage in each of its frames.
                Op::Clear => SMALL_STEP + 1,
                _ if inst.effect().acts() && !matches!(inst.op, Op::Store(_)) => 3,
                _ => 1,
            };
            summary.size += data.insts.iter().map(cost).sum::<usize>()
                + usize::from(matches!(data.exit, Exit::Branch(..) | Exit::TailCall(..)));
            summary.assigns |=
                data.insts.iter().any(|inst| matches!(inst.op, Op::Store(Place::Global(_))));
            summary.uses_globals |= summary.assigns
                || data.insts.iter().any(|inst| matches!(inst.op, Op::Load(Place::Global(_))));
            summary.transfers +=
                data.insts.iter().filter(|inst| inst.effect() == Effect::Io).count();
            summary.dispatches |= matches!(data.exit, Exit::TailCall(Callee::Pointer, _));
            summary.returns |= matches!(data.exit, Exit::Return(_) | Exit::TailCall(..));
            if let Exit::TailCall(Callee::Direct(next), _) = data.exit {
                summary.rejoins |= self.summaries[next].is_none();
            }
        }
        summary.as_helper = self.effect_as_helper(module, function, summary);
        self.summaries[id] = Some(summary);
    }

    /// A helper has no global that its caller could keep in a register, and passes no variant or
    /// procedure that its caller could see through. Nor does it only vet its operand.
    fn effect_as_helper(
        &self,
        module: &Module,
        function: &Function,
        summary: Summary,
    ) -> Option<Effect> {
        let parameters = function.parameters();
        let is_opaque = |&ty: &Type| match module.types[ty] {
            TypeKind::Struct(id) => module.structs[id].variants.len() == 1,
            TypeKind::Procedure(..) => false,
            _ => true,
        };
        let is_parameter = |value: &Operand| parameters.iter().any(|&own| *value == own.into());
        let mut returned = function.blocks.values().filter_map(|block| match &block.exit {
            Exit::Return(values) => values.first(),
            _ => None,
        });
        let only_vets = returned.next().is_some_and(is_parameter) && returned.next().is_none();
        let is_plain = parameters.iter().map(|value| &value.ty).all(is_opaque)
            && function.results.iter().all(is_opaque)
            && function.results.len() <= 1
            && function.slots.is_empty();
        let fits = summary.is_small() && summary.size > TINY;
        let is_private = function.origin != Origin::Local && function.export.is_none();
        if !is_plain || !fits || !is_private || only_vets || summary.uses_globals {
            return None;
        }
        let of_call = |callee| match callee {
            Callee::Direct(id) => self.summaries[id]?.as_helper,
            Callee::Pointer => None,
        };
        let mut effect = Effect::Pure;
        for block in function.blocks.values() {
            for inst in &block.insts {
                let own = match inst.op {
                    Op::Call(callee) => of_call(callee)?,
                    Op::CallExternal(_) | Op::External(..) => return None,
                    _ => inst.effect(),
                };
                effect = combined(effect, own);
            }
            if let Exit::TailCall(callee, _) = block.exit {
                effect = combined(effect, of_call(callee)?);
            }
        }
        Some(effect)
    }

    pub(super) fn helpers(&self) -> SecondaryMap<FunctionId, Option<Effect>> {
        self.summaries.iter().map(|(id, summary)| (id, summary.and_then(|s| s.as_helper))).collect()
    }

    /// Tells whether it changed anything.
    pub(super) fn inline_calls(&mut self, module: &Module, function: &mut Function) -> bool {
        let mut own = FxHashMap::<FunctionId, u32>::default();
        each_reference(function, |id| *own.entry(id).or_default() += 1);
        let mut changed = false;
        for id in function.blocks.keys() {
            let BlockData { insts, exit, span, .. } = &mut function.blocks[id];
            let (insts, exit, span) = (std::mem::take(insts), std::mem::take(exit), *span);
            let odds = std::mem::take(&mut function.blocks[id].odds);
            let mut current = id;
            let mut in_block = FxHashMap::<FunctionId, usize>::default();
            for inst in &insts {
                if let Op::Call(Callee::Direct(callee)) = inst.op {
                    *in_block.entry(callee).or_default() += 1;
                }
            }
            let is_table = |inliner: &Self, callee| {
                in_block.get(&callee).is_some_and(|&calls| calls > LONGEST_RUN)
                    && inliner.summaries[callee]
                        .is_some_and(|summary| summary.size > 2 * TINY && !summary.dispatches)
            };
            for inst in insts {
                let Op::Call(Callee::Direct(callee)) = inst.op else {
                    function.blocks[current].insts.push(inst);
                    continue;
                };
                let site = Site { arguments: &inst.arguments, calls: own[&callee], is_tail: false };
                let is_chosen = !is_table(self, callee) && self.choose(module, callee, site);
                if !is_chosen && self.summaries[callee].is_none_or(|summary| summary.returns) {
                    function.blocks[current].insts.push(inst);
                    continue;
                }
                let rest = function
                    .blocks
                    .push(BlockData { parameters: inst.results.clone(), ..BlockData::default() });
                match is_chosen {
                    true => self.splice(
                        function,
                        (current, inst.span),
                        &module.functions[callee],
                        inst.arguments,
                        Some(rest),
                    ),
                    false => function.blocks[current].insts.push(inst),
                }
                (current, changed) = (rest, true);
            }
            let is_chosen = match &exit {
                // The last of a run is written as the others are.
                Exit::TailCall(Callee::Direct(callee), arguments) if !is_table(self, *callee) => {
                    let site = Site { arguments, calls: own[callee], is_tail: true };
                    self.choose(module, *callee, site)
                }
                _ => false,
            };
            match exit {
                Exit::TailCall(Callee::Direct(callee), arguments) if is_chosen => {
                    self.splice(
                        function,
                        (current, span),
                        &module.functions[callee],
                        arguments,
                        None,
                    );
                    changed = true;
                }
                Exit::TailCall(Callee::Direct(callee), arguments)
                    if self.summaries[callee].is_some_and(|summary| !summary.returns) =>
                {
                    let results = module.functions[callee]
                        .results
                        .iter()
                        .map(|&ty| function.new_value(ty, None))
                        .collect();
                    function.blocks[current].insts.push(Inst {
                        op: Op::Call(Callee::Direct(callee)),
                        arguments,
                        results,
                        span,
                    });
                }
                exit => {
                    (function.blocks[current].exit, function.blocks[current].span) = (exit, span);
                    function.blocks[current].odds = odds;
                }
            }
        }
        changed
    }

    fn choose(&mut self, module: &Module, id: FunctionId, site: Site) -> bool {
        let (Some(summary), callee) = (self.summaries[id], &module.functions[id]) else {
            return false;
        };
        let Site { arguments, calls, is_tail } = site;
        // Anywhere else, a dispatch would become a call through a pointer.
        if summary.dispatches && !is_tail {
            return false;
        }
        let is_small = summary.is_small();
        let Origin::TopLevel(procedure) = callee.origin else {
            let is_only_use = calls == 1 && self.references[id] == 0 && callee.export.is_none();
            if is_only_use && !is_small {
                // Its body moves, and is counted again with its new home.
                self.forget(callee);
                self.summaries[id] = None;
            }
            return is_only_use || is_small;
        };
        let advised = self.advice.procedures.get(&procedure).copied();
        if advised.is_none()
            && self.advice.default == Inlining::InTailCalls
            && self.advice.sources.is_prelude(callee.span)
        {
            // A debugger should step into the user's procedures alone.
            return is_small;
        }
        let folds_away = summary.as_helper == Some(Effect::Pure)
            && arguments.iter().all(|argument| argument.value().is_none());
        let is_shared =
            is_tail && summary.rejoins && !summary.dispatches && summary.size > LARGEST_COPIED_STEP;
        match advised.unwrap_or(self.advice.default) {
            Inlining::Always => true,
            Inlining::IfSmall if summary.as_helper.is_some() => folds_away,
            Inlining::IfSmall => is_small && !is_shared,
            Inlining::InTailCalls => is_small && is_tail && summary.dispatches,
        }
    }

    /// A copy of the library's code counts as written where it is called.
    fn splice(
        &self,
        function: &mut Function,
        (from, span): (Block, Span),
        callee: &Function,
        arguments: Operands,
        rest: Option<Block>,
    ) {
        let earlier = function.blocks.len();
        splice(function, (from, span), callee, arguments, rest);
        if self.advice.sources.is_prelude(callee.span) {
            for block in function.blocks.values_mut().skip(earlier) {
                block.span = span;
                for inst in block.insts.iter_mut() {
                    inst.span = span;
                }
            }
        }
    }
}

/// Ends `from` with a jump to a copy of `callee`, which goes on to `rest` or else returns.
pub(crate) fn splice(
    function: &mut Function,
    (from, span): (Block, Span),
    callee: &Function,
    arguments: Operands,
    rest: Option<Block>,
) {
    let entry = function.absorb(callee);
    (function.blocks[from].exit, function.blocks[from].span) = (Exit::Jump(entry, arguments), span);
    let Some(rest) = rest else { return };
    for id in function.blocks.keys().skip(entry.index()) {
        function.blocks[id].exit = match std::mem::take(&mut function.blocks[id].exit) {
            Exit::Return(values) => Exit::Jump(rest, values),
            Exit::TailCall(target, arguments) => {
                let results: crate::ir::Values =
                    callee.results.iter().map(|&ty| function.new_value(ty, None)).collect();
                let passed = results.iter().map(|&value| value.into()).collect();
                let block = &mut function.blocks[id];
                block.insts.push(Inst {
                    op: Op::Call(target),
                    arguments,
                    results,
                    span: block.span,
                });
                Exit::Jump(rest, passed)
            }
            other => other,
        };
    }
}
