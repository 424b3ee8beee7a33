//! Turns chains of tests of one value against constants into a `switch`.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ast::Comparison;
use crate::ir::{Block, BlockData, Exit, Function, Op, Operand, Type};

const SHORTEST_CHAIN: usize = 3;

/// A block that ends by comparing a value with a constant.
struct Test {
    operand: Operand,
    /// The union that `operand` is the tag of.
    tagged: Option<Operand>,
    constant: Operand,
    targets: [Block; 2],
    /// Whether the block does nothing else.
    is_alone: bool,
}

fn test_in(block: &BlockData, uses: &[u32]) -> Option<Test> {
    let (Exit::Branch(condition, targets), [earlier @ .., last]) = (&block.exit, &block.insts[..])
    else {
        return None;
    };
    let (
        Op::Compare(Comparison::Equal),
        &[operand, constant @ (Operand::Word(_, Type::INTEGER | Type::CHAR) | Operand::Named(..))],
    ) = (last.op, &last.arguments[..])
    else {
        return None;
    };
    let tag = earlier.last().filter(|inst| inst.op == Op::Tag && operand == inst.results[0].into());
    let is_alone = earlier.len() == usize::from(tag.is_some())
        && block.insts.iter().all(|inst| uses[inst.results[0].index()] == 1);
    let test = Test {
        operand,
        tagged: tag.map(|inst| inst.arguments[0]),
        constant,
        targets: *targets,
        is_alone,
    };
    (*condition == last.results[0].into()).then_some(test)
}

/// The share of each case, and then of the default. A test that never ran has no odds of its own.
fn odds_of_chain(function: &Function, first: Block, later: &[Block]) -> Vec<f32> {
    if function.blocks[first].known_odds().is_none() {
        return Vec::new();
    }
    let mut shares = Vec::new();
    let mut left = 1.0;
    for &block in [first].iter().chain(later) {
        let odds = function.blocks[block].known_odds().unwrap_or(&[0.5, 0.5]);
        shares.push(left * odds[0]);
        left *= odds[1];
    }
    shares.push(left);
    shares
}

/// Tells whether it made any.
pub(super) fn form(function: &mut Function) -> bool {
    let uses = function.use_counts();
    let mut absorbed = SecondaryMap::<Block, bool>::new();
    let mut changed = false;
    for id in function.reverse_postorder() {
        let Some(first) = test_in(&function.blocks[id], &uses).filter(|_| !absorbed[id]) else {
            continue;
        };
        let (mut cases, mut default, mut chain) =
            (vec![(first.constant, first.targets[0])], first.targets[1], Vec::new());
        let mut seen = FxHashSet::from_iter([first.constant.plain()]);
        while let Some(next) = test_in(&function.blocks[default], &uses)
            && next.is_alone
            && (next.operand == first.operand
                || next.tagged.is_some() && next.tagged == first.tagged)
            && seen.insert(next.constant.plain())
        {
            chain.push(default);
            cases.push((next.constant, next.targets[0]));
            default = next.targets[1];
        }
        if cases.len() >= SHORTEST_CHAIN || first.tagged.is_some() {
            function.blocks[id].odds.shares = odds_of_chain(function, id, &chain);
            for block in chain {
                absorbed[block] = true;
            }
            function.blocks[id].exit = Exit::Switch(first.operand, cases, default);
            changed = true;
        }
    }
    changed
}
