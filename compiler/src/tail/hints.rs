//! Writes a profile's odds into the code, as hints that a C compiler understands.
//!
//! A test becomes `PSRT_CHANCE(test, 0.97)`. A case that a `switch` mostly takes is tested first.
//! The cases and handlers that hardly ever run start with `PSRT_RARELY()`.

use rustc_hash::FxHashMap;

use crate::ast::{Comparison, Effect};
use crate::ir::{Block, BlockData, Exit, Function, Inst, Op, Operand, Routine, Type, Values};

const CHANCE: Op = Op::Runtime(&Routine { name: "PSRT_CHANCE", effect: Effect::Pure });
const RARELY: Op = Op::Runtime(&Routine { name: "PSRT_RARELY", effect: Effect::Stores });

/// A test that is nearer than this to even gets no hint, which would keep a C compiler from doing
/// without a jump. In an interpreter it matters more that the usual path is straight.
const LEAST_BIAS: f32 = 0.45;
const LEAST_BIAS_IN_HANDLER: f32 = 0.15;
/// A case with this share of what is left is tested before the `switch`.
const MOSTLY: f32 = 0.6;
const RARE: f32 = 0.0005;

pub(super) fn write_hints(function: &mut Function) {
    let least_bias = if function.dispatches() { LEAST_BIAS_IN_HANDLER } else { LEAST_BIAS };
    let mut pending: Vec<_> = function.blocks.keys().collect();
    while let Some(id) = pending.pop() {
        let block = &function.blocks[id];
        let Some(odds) = block.known_odds().map(<[f32]>::to_vec) else { continue };
        match block.exit {
            Exit::Branch(test, targets) if (odds[0] - 0.5).abs() >= least_bias => {
                // To a C compiler, 0 and 1 would mean that the other way need not be fast at all.
                let chance = (f64::from(odds[0]) * 1000.0).round().clamp(1.0, 999.0) / 1000.0;
                let arguments = [test, Operand::float(chance)];
                let hinted = function.compute(id, CHANCE, &arguments, Type::BOOLEAN);
                function.blocks[id].exit = Exit::Branch(hinted, targets);
            }
            Exit::Switch(..) => match test_likeliest_first(function, id, odds.clone()) {
                Some(rest) => pending.extend([id, rest]),
                None => mark_rare_targets(function, id, &odds),
            },
            Exit::Dispatch(..) => mark_rare_targets(function, id, &odds),
            _ => {}
        }
    }
}

/// Gives the block that has the other cases.
fn test_likeliest_first(function: &mut Function, id: Block, mut odds: Vec<f32>) -> Option<Block> {
    let Exit::Switch(subject, cases, default) = &function.blocks[id].exit else { return None };
    let (subject, mut cases, default) = (*subject, cases.clone(), *default);
    let total: f32 = odds.iter().sum();
    let position = match cases.len() {
        1 => 0,
        count => odds[..count].iter().position(|&share| share > MOSTLY * total)?,
    };
    let (value, target) = cases.remove(position);
    let chance = odds.remove(position) / total.max(f32::MIN_POSITIVE);
    let exit = match cases.is_empty() {
        true => Exit::Jump(default, Default::default()),
        false => Exit::Switch(subject, cases, default),
    };
    let span = function.blocks[id].span;
    let rest = function.blocks.push(BlockData { exit, span, odds, ..Default::default() });
    let compared = [subject, value];
    let test = function.compute(id, Op::Compare(Comparison::Equal), &compared, Type::BOOLEAN);
    function.blocks[id].exit = Exit::Branch(test, [target, rest]);
    function.blocks[id].odds = vec![chance, 1.0 - chance];
    Some(rest)
}

fn mark_rare_targets(function: &mut Function, id: Block, odds: &[f32]) {
    let targets = function.blocks[id].exit.targets();
    let mut shares = FxHashMap::<Block, f32>::default();
    for (&target, share) in targets.iter().zip(odds) {
        *shares.entry(target).or_default() += share;
    }
    let total: f32 = odds.iter().sum();
    for target in targets {
        let block = &mut function.blocks[target];
        let is_rare = shares.remove(&target).is_some_and(|share| share < RARE * total);
        if is_rare && !matches!(block.exit, Exit::Dispatch(..) | Exit::Unreachable) {
            let (arguments, results) = (Default::default(), Values::new());
            block.insts.insert(0, Inst { op: RARELY, arguments, results, span: block.span });
        }
    }
}
