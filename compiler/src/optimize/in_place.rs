//! Matches a data-type value where it lies, instead of copying it first.
//!
//! `(match (vector-ref code pc) ((jump offset) ...))` loads a whole instruction and then takes it
//! apart. This pass repeats the load just before each reading of a part, where the two are written
//! as one: `code[pc].tag` and `code[pc].as.jump.offset`. That is right only while memory is as it
//! was, so a value that is still needed after a store or a call keeps its copy.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::{Block, Callee, Function, Inst, Module, Op, Operand, Place, TypeKind, Value};

/// A stretch of code in which no data-type value in memory can change.
#[derive(Clone, Copy, PartialEq, Default)]
struct Era(u32);

/// A value that is loaded, or is a field of one that is.
struct Resident {
    definition: Inst,
    era: Era,
    /// Whether it can be read again at each of its uses.
    stays: bool,
}

/// Tells whether it changed anything. It comes last, since it hides that two tags are the same.
pub(super) fn read_in_place(module: &Module, function: &mut Function) -> bool {
    let is_load =
        |inst: &Inst| matches!(inst.op, Op::Load(_)) && module.is_data_type(inst.results[0].ty);
    if !function.insts().any(is_load) {
        return false;
    }
    let uses = function.use_counts();
    let residents = find_residents(module, function);
    let is_shared = |value: &Value| residents[value].stays && uses[value.index()] > 1;
    if !residents.keys().any(is_shared) {
        return false;
    }
    for id in function.blocks.keys() {
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            append_with_loads(function, id, inst, &residents);
        }
    }
    true
}

fn append_with_loads(
    function: &mut Function,
    block: Block,
    mut inst: Inst,
    residents: &FxHashMap<Value, Resident>,
) {
    for argument in &mut inst.arguments {
        let resident = argument.value().and_then(|value| residents.get(&value));
        if let Some(resident) = resident.filter(|resident| resident.stays) {
            let mut again = resident.definition.clone();
            again.results[0] = function.new_value(argument.ty(), None);
            again.span = inst.span;
            *argument = again.results[0].into();
            append_with_loads(function, block, again, residents);
        }
    }
    function.blocks[block].insts.push(inst);
}

fn find_residents(module: &Module, function: &Function) -> FxHashMap<Value, Resident> {
    let graph = function.graph();
    let mut residents = FxHashMap::<Value, Resident>::default();
    let mut at_end = SecondaryMap::<Block, Option<Era>>::new();
    let mut eras = (0..).map(Era);
    let mut new_era = || eras.next().unwrap_or_default();
    for &id in &graph.order {
        let mut incoming = graph.predecessors[id].iter().map(|&from| at_end[from]);
        let first = incoming.next().flatten();
        let shared = first.filter(|_| incoming.all(|other| other == first));
        let mut era = shared.unwrap_or_else(&mut new_era);
        let block = &function.blocks[id];
        for inst in &block.insts {
            let mut is_from_memory = matches!(inst.op, Op::Load(_)) && !inst.is_essential();
            for value in inst.arguments.iter().filter_map(|operand| operand.value()) {
                let Some(resident) = residents.get_mut(&value) else { continue };
                resident.stays &= resident.era == era;
                is_from_memory |= matches!(inst.op, Op::Payload(..)) && resident.era == era;
            }
            if let [result] = inst.results[..]
                && is_from_memory
                && module.is_data_type(result.ty)
            {
                residents.insert(result, Resident { definition: inst.clone(), era, stays: true });
            }
            if may_change_data(module, inst) {
                era = new_era();
            }
        }
        for value in block.exit.operands().iter().copied().filter_map(Operand::value) {
            residents.entry(value).and_modify(|resident| resident.stays = false);
        }
        at_end[id] = Some(era);
    }
    residents
}

/// A variable of a scalar type overlaps nothing else. Any other store might, after a cast.
fn may_change_data(module: &Module, inst: &Inst) -> bool {
    match inst.op {
        Op::Store(Place::Global(_) | Place::Slot(_)) => {
            matches!(module.types[inst.arguments[0].ty()], TypeKind::Struct(_))
        }
        Op::Call(Callee::Direct(id)) => module.helpers[id].is_none_or(|effect| effect.acts()),
        _ => inst.is_essential(),
    }
}
