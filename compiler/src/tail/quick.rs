//! Spares a call where the callee would return at once.
//!
//! Half the calls of a tree walk are on leaves. A C compiler cannot inline a recursive function,
//! and each of those calls saves and restores the registers that the other cases need. So the
//! short, common paths are copied into a *quick* function, which is always inlined:
//!
//! ```c
//! PSRT_INLINE value evaluate_quick(struct node *node) {
//!   if (node->tag == CONSTANT) return node->constant;
//!   return evaluate(node);
//! }
//! ```
//!
//! Any other path calls the original, which starts afresh. That is right only because nothing has
//! been changed by then: a path that stores or calls is copied to its end, or not at all.
//!
//! A profile says which functions are hot, and which paths common. Without one, only a tree walk
//! gets a quick function, and only for its own calls, so that no other function's C depends on it.

use rustc_hash::FxHashMap;

use crate::ast::Effect;
use crate::freeze::Label;
use crate::ir::{
    Block, BlockData, Callee, ENTRY, Exit, Function, FunctionId, Inst, Module, Odds, Op, Operand,
    Origin, Place, Reach, TypeKind, Value,
};
use crate::optimize::{rewrite, simplify};
use crate::source::Symbol;

/// A smaller function that does not recur is inlined whole.
const SMALLEST_ORIGINAL: usize = 150;
/// A smaller tree walk saves few registers, and a C compiler inlines it into itself.
const SMALLEST_WALK: usize = 25;
const LARGEST_COPY: usize = 60;
const LARGEST_GUESSED_COPY: usize = 25;
/// With no profile, each case of a `switch` is taken to be one of the two commonest kinds of leaf.
const GUESSED_CASE: f32 = 0.25;
/// The share of calls that the whole copy must finish.
const LEAST_SHARE: f32 = 0.2;
/// The share that each instruction of a path must earn. It rises until the copy is small enough.
const PRICES: [f32; 4] = [0.005, 0.01, 0.02, 0.04];
/// A guess at how much of a quick path the original still runs, by way of its own loop.
const LEFT_OVER: f32 = 0.25;
/// How many blocks are looked at for one function.
const MOST_VISITS: usize = 200;

/// The part of a function that is copied, from one block on. It is a tree.
struct Plan {
    block: Block,
    /// For each of the exit's targets: its copy, or none if the original is to be called.
    next: Vec<Option<Plan>>,
    size: usize,
    /// The share of all calls that return within it.
    finished: f32,
}

struct Planner<'a> {
    module: &'a Module,
    function: &'a Function,
    /// The functions that lead back to this one.
    cycle: &'a [FunctionId],
    price: f32,
    path: Vec<Block>,
    visits: usize,
}

/// Gives each original with its quick function.
pub(super) fn add_quick_functions(module: &mut Module, reach: &Reach) -> Vec<[FunctionId; 2]> {
    let is_walked = |id| reach.functions[id] && is_tree_walk(module, id);
    if !module.is_profiled() && !module.functions.keys().any(is_walked) {
        return Vec::new();
    }
    let mut plans = Vec::new();
    for cycle in module.call_graph(reach).components() {
        for &id in &cycle {
            plans.extend(plan(module, id, &cycle).map(|plan| (id, plan)));
        }
    }
    let first = module.functions.len();
    let mut quick_of = FxHashMap::default();
    let mut pairs = Vec::new();
    for (id, plan) in plans {
        let quick = module.functions.push(build(&module.functions[id], id, &plan));
        rewrite(module, quick, |module, function| {
            simplify(module, function);
            function.renumber();
        });
        if module.watch.is_on("quick") {
            let [before, after] = [id, quick].map(|id| module.show_function(&module.functions[id]));
            module.watch.note("quick", &before, &after);
        }
        forget_odds(&mut module.functions[id], &plan);
        quick_of.insert(id, (quick, module.functions[id].heat.is_some()));
        pairs.push([id, quick]);
    }
    for (id, function) in module.functions.iter_mut().take(first) {
        let has_run = function.heat.is_some_and(|heat| heat.calls > 0.0);
        redirect_calls(function, |callee| {
            let &(quick, is_measured) = quick_of.get(&callee)?;
            (callee == id || has_run && is_measured).then_some(quick)
        });
    }
    pairs
}

fn plan(module: &Module, id: FunctionId, cycle: &[FunctionId]) -> Option<Plan> {
    let function = &module.functions[id];
    let is_inlined_whole = !module.recurs(cycle)
        && !function.is_bound_to_its_frame()
        && function.insts().count() < SMALLEST_ORIGINAL;
    let largest = match function.heat {
        Some(heat) if heat.is_hot && !is_inlined_whole => LARGEST_COPY,
        None if is_tree_walk(module, id) => LARGEST_GUESSED_COPY,
        _ => return None,
    };
    for price in PRICES {
        let mut planner = Planner { module, function, cycle, price, path: Vec::new(), visits: 0 };
        let plan = planner.from(ENTRY, 1.0, false)?;
        if plan.size <= largest {
            return (plan.finished >= LEAST_SHARE && plan.gives_up()).then_some(plan);
        }
    }
    None
}

/// Each copy of a struct that is passed on might add to the frames of the recursion.
fn is_tree_walk(module: &Module, id: FunctionId) -> bool {
    let function = &module.functions[id];
    let own_calls = function.insts().filter(|inst| inst.op == Op::Call(Callee::Direct(id)));
    let is_struct = |value: &Value| matches!(module.types[value.ty], TypeKind::Struct(_));
    own_calls.count() >= 2
        && function.insts().count() >= SMALLEST_WALK
        && !function.parameters().iter().any(is_struct)
}

impl Plan {
    fn gives_up(&self) -> bool {
        self.next.iter().any(|next| next.as_ref().is_none_or(Plan::gives_up))
    }
}

impl Planner<'_> {
    /// `share` of the calls come here. Once a path `has_acted`, it can no longer give up.
    fn from(&mut self, id: Block, share: f32, mut has_acted: bool) -> Option<Plan> {
        self.visits += 1;
        let is_unlikely = share < self.price && !has_acted;
        if self.visits > MOST_VISITS || is_unlikely || self.path.contains(&id) {
            return None;
        }
        let block = &self.function.blocks[id];
        let mut plan = Plan { block: id, next: Vec::new(), size: 1, finished: 0.0 };
        for inst in &block.insts {
            has_acted |= self.effect(inst)?.acts();
            plan.size += usize::from(!matches!(inst.op, Op::Convert | Op::Tag | Op::Payload(..)));
        }
        match block.exit {
            Exit::Return(_) => plan.finished = share,
            Exit::TailCall(callee, _) => {
                self.effect_of_call(callee)?;
                plan.finished = share;
            }
            Exit::Dispatch(..) => return None,
            _ => {}
        }
        let targets = block.exit.targets();
        self.path.push(id);
        for (index, &target) in targets.iter().enumerate() {
            let guessed = GUESSED_CASE.max(1.0 / targets.len() as f32);
            let chance = block.known_odds().map_or(guessed, |odds| odds[index]);
            let next = self.from(target, share * chance, has_acted);
            plan.next.push(
                next.filter(|next| has_acted || next.finished >= self.price * next.size as f32),
            );
        }
        self.path.pop();
        for next in plan.next.iter().flatten() {
            plan.size += next.size;
            plan.finished += next.finished;
        }
        let is_whole = plan.next.iter().all(Option::is_some);
        (is_whole || !has_acted && plan.finished > 0.0).then_some(plan)
    }

    /// Gives none for an instruction that must stay in the original.
    fn effect(&self, inst: &Inst) -> Option<Effect> {
        if inst.arguments.iter().any(|operand| matches!(operand, Operand::Slot(..))) {
            return None;
        }
        match inst.op {
            Op::Call(callee) => self.effect_of_call(callee),
            Op::Load(Place::Slot(_)) | Op::Store(Place::Slot(_)) => None,
            Op::CallExternal(_) | Op::External(..) | Op::Clear => None,
            _ => Some(inst.effect()),
        }
    }

    fn effect_of_call(&self, callee: Callee) -> Option<Effect> {
        match callee {
            Callee::Direct(id) if !self.cycle.contains(&id) => {
                Some(self.module.helpers[id].unwrap_or(Effect::Foreign))
            }
            _ => None,
        }
    }
}

struct Builder<'a> {
    original: &'a Function,
    quick: Function,
    /// What each of the original's values is, on the path that is being copied.
    renamed: FxHashMap<Value, Value>,
    /// The block that calls the original.
    fallback: Block,
}

fn build(original: &Function, id: FunctionId, plan: &Plan) -> Function {
    let name = Symbol::new(&format!("{}-quick", original.label.name));
    let label = Label { name, ..original.label };
    let mut quick = Function::new(label, original.span, Origin::Quick, original.results.clone());
    quick.heat = original.heat;
    let fallback = quick.new_block();
    let mut builder = Builder { original, quick, renamed: FxHashMap::default(), fallback };
    builder.copy(plan, ENTRY);
    let mut quick = builder.quick;
    let arguments = quick.parameters().iter().map(|&value| value.into()).collect();
    quick.blocks[fallback].exit = Exit::TailCall(Callee::Direct(id), arguments);
    quick.blocks[fallback].span = original.span;
    quick
}

impl Builder<'_> {
    fn copy(&mut self, plan: &Plan, home: Block) {
        let mut block = BlockData { label: None, ..self.original.blocks[plan.block].clone() };
        let results = block.insts.iter_mut().flat_map(|inst| &mut inst.results);
        for value in block.parameters.iter_mut().chain(results) {
            let fresh = self.quick.new_value(value.ty, self.original.names[value.index()]);
            self.renamed.insert(std::mem::replace(value, fresh), fresh);
        }
        for operand in block.operands_mut() {
            if let Operand::Value(value) = operand {
                *value = self.renamed[value];
            }
        }
        let mut plans = plan.next.iter();
        block.exit.retarget(|_| match plans.next() {
            Some(Some(plan)) => {
                let target = self.quick.new_block();
                self.copy(plan, target);
                target
            }
            _ => self.fallback,
        });
        self.drop_needless_cases(&mut block);
        self.quick.blocks[home] = block;
    }

    /// The cases that call the original join the default, if that does too.
    fn drop_needless_cases(&self, block: &mut BlockData) {
        let shares = block.known_odds().map(<[f32]>::to_vec);
        let Exit::Switch(_, cases, default) = &mut block.exit else { return };
        if *default != self.fallback {
            return;
        }
        if let Some(shares) = shares {
            let kept = cases.iter().zip(shares).filter(|(case, _)| case.1 != self.fallback);
            let mut shares: Vec<f32> = kept.map(|(_, share)| share).collect();
            shares.push((1.0 - shares.iter().sum::<f32>()).max(0.0));
            block.odds = Odds::of(shares);
        }
        cases.retain(|case| case.1 != self.fallback);
    }
}

/// The original no longer gets the calls that its odds were mostly made of.
fn forget_odds(original: &mut Function, plan: &Plan) {
    if !plan.gives_up() {
        return;
    }
    let block = &mut original.blocks[plan.block];
    if block.known_odds().is_some() {
        for (share, next) in block.odds.shares.iter_mut().zip(&plan.next) {
            if next.as_ref().is_some_and(|next| !next.gives_up()) {
                *share *= LEFT_OVER;
            }
        }
        let total: f32 = block.odds.shares.iter().sum();
        for share in &mut block.odds.shares {
            *share /= total.max(f32::MIN_POSITIVE);
        }
    }
    for next in plan.next.iter().flatten() {
        forget_odds(original, next);
    }
}

/// A tail call stays as it is, since it must take no more stack than it did.
fn redirect_calls(function: &mut Function, quick_of: impl Fn(FunctionId) -> Option<FunctionId>) {
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        if let Op::Call(Callee::Direct(callee)) = &mut inst.op {
            *callee = quick_of(*callee).unwrap_or(*callee);
        }
    }
}
