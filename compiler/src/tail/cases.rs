//! Tests for the cases that a `switch` mostly takes, before it jumps through its table.

use super::guesses::likeliest;
use crate::ast::Comparison;
use crate::ir::{Block, BlockData, Exit, Function, Inst, Module, Odds, Op, Operand, Type};

pub(super) fn test_likeliest_first(module: &Module, function: &mut Function) {
    for id in function.blocks.keys() {
        let block = &function.blocks[id];
        if matches!(block.exit, Exit::Switch(..)) && block.known_odds().is_some() {
            reorder(module, function, id);
        }
    }
}

fn reorder(module: &Module, function: &mut Function, mut id: Block) {
    let BlockData { exit, odds, span, .. } = function.blocks[id].clone();
    let Exit::Switch(mut subject, mut cases, default) = exit else { return };
    let reading = reading_of_tag(&function.blocks[id], subject);
    let mut tests = cases.clone();
    tests.extend(last_variant(module, &reading, &cases).map(|tag| (tag, default)));
    let shares = odds.shares[..tests.len()].iter().copied().enumerate().collect();
    let mut shares_left = odds.shares.clone();
    for guess in likeliest(shares, odds.shares.iter().sum()) {
        if cases.len() == 1 {
            break;
        }
        let (value, target) = tests[guess.choice];
        // The last variant is no case, and stays the default.
        if let Some(position) = cases.iter().position(|case| case.0 == value) {
            cases.remove(position);
            shares_left.remove(position);
        }
        let rest = function.blocks.push(BlockData { span, ..Default::default() });
        branch(function, id, [subject, value], [target, rest], guess.chance);
        id = rest;
        subject = repeat(function, id, &reading).unwrap_or(subject);
    }
    match cases[..] {
        [(value, target)] => {
            let chance = shares_left[0] / shares_left.iter().sum::<f32>().max(f32::MIN_POSITIVE);
            branch(function, id, [subject, value], [target, default], chance);
        }
        _ => {
            function.blocks[id].exit = Exit::Switch(subject, cases, default);
            function.blocks[id].odds = Odds::of(shares_left);
        }
    }
}

fn branch(function: &mut Function, id: Block, both: [Operand; 2], to: [Block; 2], chance: f32) {
    let test = function.compute(id, Op::Compare(Comparison::Equal), &both, Type::BOOLEAN);
    function.blocks[id].exit = Exit::Branch(test, to);
    function.blocks[id].odds = Odds::of(vec![chance, 1.0 - chance]);
}

/// The instructions that end a block by reading a tag from where its value lies, or else none.
/// Each test repeats them, so that the C can name the variant and needs no copy of the value.
fn reading_of_tag(block: &BlockData, mut wanted: Operand) -> Vec<Inst> {
    let mut reading = Vec::new();
    for inst in block.insts.iter().rev() {
        let fits = match inst.op {
            Op::Tag => reading.is_empty(),
            Op::Payload(..) | Op::Load(_) => !reading.is_empty(),
            _ => false,
        };
        if !fits || wanted != inst.results[0].into() {
            break;
        }
        reading.insert(0, inst.clone());
        match inst.op {
            Op::Load(_) => break,
            _ => wanted = inst.arguments[0],
        }
    }
    reading
}

/// Gives the last result.
fn repeat(function: &mut Function, block: Block, reading: &[Inst]) -> Option<Operand> {
    let mut result = None;
    for inst in reading {
        let arguments = result.map_or(inst.arguments.to_vec(), |previous| vec![previous]);
        result = Some(function.compute(block, inst.op, &arguments, inst.results[0].ty));
    }
    result
}

/// The tag that the default of a `switch` stands for, if there is just one.
fn last_variant(module: &Module, reading: &[Inst], cases: &[(Operand, Block)]) -> Option<Operand> {
    let whole = reading.last()?.arguments[0];
    let count = module.structs[module.types.struct_of(whole.ty())].variants.len();
    let mut tags = (0..count as i64).map(Operand::integer);
    if cases.len() + 1 != count {
        return None;
    }
    tags.find(|&tag| cases.iter().all(|case| case.0 != tag))
}
