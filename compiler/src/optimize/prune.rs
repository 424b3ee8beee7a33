//! Drops what nothing uses, and block parameters that always get the same value.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::jumps::resolved;
use crate::ir::{Block, ENTRY, Exit, Function, Inst, Op, Operand, Place, Slot};

/// Where a value comes from.
#[derive(Clone, Copy)]
enum Source {
    Nowhere,
    Inst(Block, u32),
    Parameter(Block, u32),
}

type Jumpers = SecondaryMap<Block, SmallVec<[Block; 4]>>;

/// Tells whether the flow of control may now be simpler.
pub(crate) fn prune(function: &mut Function) -> bool {
    let mut jumpers = Jumpers::new();
    for (id, block) in &function.blocks {
        if let Exit::Jump(target, _) = block.exit {
            jumpers[target].push(id);
        }
    }
    replace_constant_parameters(function, &jumpers);
    let (live, read_slots) = liveness(function, &jumpers);
    let mut simpler = false;
    for id in function.blocks.keys() {
        let block = &mut function.blocks[id];
        let before = block.insts.len();
        block.insts.retain(|inst| match store_in_slot(inst) {
            Some((slot, _)) => read_slots[slot],
            None => inst.is_essential() || inst.results.iter().any(|value| live[value.index()]),
        });
        simpler |= before > 0 && block.insts.is_empty();
        if id == ENTRY || block.parameters.iter().all(|value| live[value.index()]) {
            continue;
        }
        simpler = true;
        let parameters = block.parameters.clone();
        block.parameters.retain(|value| live[value.index()]);
        for &from in &jumpers[id] {
            if let Exit::Jump(_, arguments) = &mut function.blocks[from].exit {
                let mut parameters = parameters.iter();
                arguments.retain(|_| parameters.next().is_some_and(|value| live[value.index()]));
            }
        }
    }
    simpler
}

/// The slot that an instruction assigns, wholly or in part, and the value.
fn store_in_slot(inst: &Inst) -> Option<(Slot, Operand)> {
    match (inst.op, &inst.arguments[..]) {
        (Op::Store(Place::Slot(slot)), &[value])
        | (Op::Store(Place::Field(_)), &[Operand::Slot(slot, _), value])
        | (Op::Store(Place::Element), &[Operand::Slot(slot, _), Operand::Word(..), value]) => {
            Some((slot, value))
        }
        _ => None,
    }
}

fn replace_constant_parameters(function: &mut Function, jumpers: &Jumpers) {
    let mut replacements = Vec::new();
    for (id, block) in function.blocks.iter().skip(1) {
        for (position, &parameter) in block.parameters.iter().enumerate() {
            replacements.resize(function.names.len(), None);
            let incoming = jumpers[id].iter().map(|&from| {
                resolved(function.blocks[from].exit.operands()[position], &replacements)
            });
            let mut others = incoming.filter(|&operand| operand != Operand::Value(parameter));
            let only = others.next().filter(|&first| others.all(|other| other == first));
            replacements[parameter.index()] = only;
            if let Some(Operand::Value(value)) = only {
                function.names[value.index()] =
                    function.names[value.index()].or(function.names[parameter.index()]);
            }
        }
    }
    if replacements.iter().any(Option::is_some) {
        let operands = function.blocks.values_mut().flat_map(|block| block.operands_mut());
        for operand in operands {
            *operand = resolved(*operand, &replacements);
        }
    }
}

/// Which values are needed, and which slots are ever read.
fn liveness(function: &Function, jumpers: &Jumpers) -> (Vec<bool>, SecondaryMap<Slot, bool>) {
    let mut sources = vec![Source::Nowhere; function.names.len()];
    let mut stored = SecondaryMap::<Slot, Vec<Operand>>::new();
    let mut needed: Vec<Operand> = Vec::new();
    for (id, block) in &function.blocks {
        for (position, value) in (0..).zip(&block.parameters) {
            sources[value.index()] = Source::Parameter(id, position);
        }
        for (position, inst) in (0..).zip(&block.insts) {
            for value in inst.results.iter() {
                sources[value.index()] = Source::Inst(id, position);
            }
            match store_in_slot(inst) {
                Some((slot, value)) => stored[slot].push(value),
                None if inst.is_essential() => needed.extend(&inst.arguments),
                None => {}
            }
        }
        if !matches!(block.exit, Exit::Jump(..)) {
            needed.extend(block.exit.operands());
        }
    }
    let (mut live, mut read_slots) = (vec![false; sources.len()], SecondaryMap::new());
    while let Some(operand) = needed.pop() {
        match operand {
            Operand::Slot(slot, _) => {
                read_slots[slot] = true;
                needed.append(&mut stored[slot]);
            }
            Operand::Value(value) if !std::mem::replace(&mut live[value.index()], true) => {
                match sources[value.index()] {
                    Source::Inst(block, position) => {
                        let inst = &function.blocks[block].insts[position as usize];
                        needed.extend(&inst.arguments);
                        if let Op::Load(Place::Slot(slot)) = inst.op {
                            needed.push(Operand::Slot(slot, value.ty));
                        }
                    }
                    Source::Parameter(block, position) => {
                        needed.extend(
                            jumpers[block].iter().map(|&from| {
                                function.blocks[from].exit.operands()[position as usize]
                            }),
                        );
                    }
                    Source::Nowhere => {}
                }
            }
            _ => {}
        }
    }
    (live, read_slots)
}
