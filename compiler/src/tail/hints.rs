//! Writes a profile's odds into the code, as hints that a C compiler understands.
//!
//! A test becomes `PSRT_CHANCE(test, 0.97)`. The cases and handlers that hardly ever run start
//! with `PSRT_RARELY()`.

use cranelift_entity::SecondaryMap;

use super::frequency;
use crate::ast::Effect;
use crate::ir::{
    Block, BlockData, Callee, Exit, Function, FunctionId, Graph, Inst, Module, Op, Operand,
    Routine, Type, Values, rounded_chance,
};
use crate::optimize::callees_first;

const CHANCE: Op = Op::Runtime(&Routine { name: "PSRT_CHANCE", effect: Effect::Pure });
const RARELY: Op = Op::Runtime(&Routine { name: "PSRT_RARELY", effect: Effect::Stores });

/// A test that is nearer than this to even gets no hint, which would keep a C compiler from doing
/// without a jump. In an interpreter it matters more that the usual path is straight.
const LEAST_BIAS: f32 = 0.45;
const LEAST_BIAS_IN_HANDLER: f32 = 0.15;
const RARE: f32 = 0.0005;
/// A loop is long if a test in it goes round again at least this often.
const LONG_LOOP: f32 = 0.98;

/// The functions that are seldom called, but then run for long. A C compiler would make them small
/// and slow if all their calls were marked as rare.
pub(super) type Laborious = SecondaryMap<FunctionId, bool>;

pub(super) fn find_laborious(module: &Module) -> Laborious {
    let mut laborious = Laborious::new();
    if !module.is_profiled() {
        return laborious;
    }
    for id in callees_first(module) {
        let function = &module.functions[id];
        if function.heat.is_some_and(|heat| heat.calls > 0.0 && !heat.is_hot) {
            let graph = function.graph();
            let mut blocks = graph.order.iter();
            laborious[id] = blocks.any(|&block| labours(function, &graph, block, &laborious));
        }
    }
    laborious
}

/// Whether a block keeps a long loop going, or calls what does.
fn labours(function: &Function, graph: &Graph, id: Block, laborious: &Laborious) -> bool {
    let block = &function.blocks[id];
    let is_laborious = |callee| matches!(callee, Callee::Direct(id) if laborious[id]);
    if block.insts.iter().any(|inst| matches!(inst.op, Op::Call(callee) if is_laborious(callee))) {
        return true;
    }
    match (&block.exit, block.known_odds(), graph.loop_of[id]) {
        (&Exit::TailCall(callee, _), ..) => is_laborious(callee),
        (Exit::Dispatch(..), ..) => true,
        (&Exit::Branch(_, targets), Some(odds), Some(header)) => {
            let stays = targets.map(|to| graph.loops_around(to).any(|own| own == header));
            // A handler's test for an error leaves the dispatch loop, and is no loop of its own.
            !matches!(function.blocks[header].exit, Exit::Dispatch(..))
                && stays[0] != stays[1]
                && odds[usize::from(stays[1])] >= LONG_LOOP
        }
        _ => false,
    }
}

pub(super) fn write_hints(function: &mut Function, laborious: &Laborious) {
    if function.blocks.values().all(|block| block.known_odds().is_none()) {
        return;
    }
    let least_bias = if function.dispatches() { LEAST_BIAS_IN_HANDLER } else { LEAST_BIAS };
    let graph = function.graph();
    let frequency = frequency::estimate(function, &graph);
    let leads_to_labour = find_labour(function, &graph, laborious);
    let mut is_rare = SecondaryMap::<Block, bool>::new();
    for &id in &graph.order {
        let block = &function.blocks[id];
        let Some(odds) = block.known_odds() else { continue };
        match block.exit {
            Exit::Branch(test, targets) if (odds[0] - 0.5).abs() >= least_bias => {
                let arguments = [test, Operand::float(rounded_chance(odds[0]))];
                let hinted = function.compute(id, CHANCE, &arguments, Type::BOOLEAN);
                function.blocks[id].exit = Exit::Branch(hinted, targets);
            }
            Exit::Switch(..) | Exit::Dispatch(..) => {
                for target in block.exit.targets() {
                    is_rare[target] |= frequency[target] < RARE * frequency[id];
                }
            }
            _ => {}
        }
    }
    for &id in graph.order.iter().filter(|&&id| is_rare[id] && !leads_to_labour[id]) {
        mark_as_rare(&mut function.blocks[id]);
    }
}

/// For each block, whether it is the only way to one that labours.
fn find_labour(
    function: &Function,
    graph: &Graph,
    laborious: &Laborious,
) -> SecondaryMap<Block, bool> {
    let mut found = SecondaryMap::<Block, bool>::new();
    for &block in graph.order[1..].iter().rev() {
        found[block] |= labours(function, graph, block, laborious);
        found[graph.dominator[block]] |= found[block];
    }
    found
}

fn mark_as_rare(block: &mut BlockData) {
    if !matches!(block.exit, Exit::Dispatch(..) | Exit::Unreachable) {
        let (arguments, results) = (Default::default(), Values::new());
        block.insts.insert(0, Inst { op: RARELY, arguments, results, span: block.span });
    }
}
