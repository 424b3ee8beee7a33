//! What becomes of each value of a function, by whatever way it travels.
//!
//! `(do ((seen *ticks* *ticks*)) ((>= seen 1)))` tests what it loads, though only as a parameter of
//! the next block. So fates flow backward through arithmetic, jumps and assigned variables.

use cranelift_entity::EntityRef;

use crate::ast::Effect;
use crate::ir::{Exit, Function, Op, Operand, Place};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Fate {
    /// It decides a branch, or is the result of a private function, which C may inline in a test.
    pub(super) is_tested: bool,
    pub(super) is_used_otherwise: bool,
    /// It is stored, or passed to a procedure, which may test it.
    pub(super) is_out_of_sight: bool,
}

const TESTED: Fate = Fate { is_tested: true, is_used_otherwise: false, is_out_of_sight: false };
const USED: Fate = Fate { is_tested: false, is_used_otherwise: true, is_out_of_sight: false };
const HANDED_ON: Fate = Fate { is_out_of_sight: true, ..USED };

impl Fate {
    fn and(self, other: Fate) -> Fate {
        Fate {
            is_tested: self.is_tested || other.is_tested,
            is_used_otherwise: self.is_used_otherwise || other.is_used_otherwise,
            is_out_of_sight: self.is_out_of_sight || other.is_out_of_sight,
        }
    }
}

fn numbers(operands: &[Operand]) -> impl Iterator<Item = usize> {
    operands.iter().filter_map(|operand| operand.value()).map(|value| value.index())
}

/// By value number. The slots come after the values.
pub(super) fn fates(function: &Function) -> Vec<Fate> {
    let first_slot = function.names.len();
    let mut sources = vec![Vec::new(); first_slot + function.slots.len()];
    let mut pending = Vec::new();
    let mut meet =
        |operands: &[Operand], fate| pending.extend(numbers(operands).map(|n| (n, fate)));
    for block in function.blocks.values() {
        for inst in &block.insts {
            let result = inst.results.first().map(|value| value.index());
            match (inst.op, result, &inst.arguments[..]) {
                (Op::Load(Place::Slot(slot)), Some(result), _) => {
                    sources[result].push(first_slot + slot.index());
                }
                (Op::Store(Place::Slot(slot)), _, value) => {
                    sources[first_slot + slot.index()].extend(numbers(value));
                }
                (Op::Store(_), _, [locators @ .., value]) => {
                    meet(locators, USED);
                    meet(&[*value], HANDED_ON);
                }
                (Op::Call(_), _, operands) => meet(operands, HANDED_ON),
                (_, Some(result), operands)
                    if matches!(inst.effect(), Effect::Pure | Effect::Traps) =>
                {
                    sources[result].extend(numbers(operands));
                }
                (_, _, operands) => meet(operands, USED),
            }
        }
        let operands = block.exit.operands();
        match &block.exit {
            Exit::Jump(target, _) => {
                for (parameter, operand) in function.blocks[*target].parameters.iter().zip(operands)
                {
                    sources[parameter.index()].extend(numbers(&[*operand]));
                }
            }
            Exit::Branch(..) | Exit::Switch(..) => meet(operands, TESTED),
            Exit::Return(_) if function.export.is_none() => meet(operands, TESTED),
            Exit::TailCall(..) => meet(operands, HANDED_ON),
            _ => meet(operands, USED),
        }
    }
    // A slot that is pointed to may be read anywhere.
    for operand in function.blocks.values().flat_map(|block| block.operands()) {
        if let Operand::Slot(slot, _) = operand {
            pending.push((first_slot + slot.index(), HANDED_ON));
        }
    }
    let mut fates = vec![Fate::default(); sources.len()];
    while let Some((number, fate)) = pending.pop() {
        let both = fates[number].and(fate);
        if std::mem::replace(&mut fates[number], both) != both {
            pending.extend(sources[number].iter().map(|&source| (source, both)));
        }
    }
    fates
}
