//! Finds the wide `match` and `case` forms, which may become the dispatch of an interpreter.
//!
//! Just after `lower`, such a form is a chain of tests of one value against constants.

use indexmap::IndexMap;

use crate::ast::Comparison;
use crate::ir::{Block, BlockData, Function, Op, Operand, Type};

/// These take in every `switch` that is threaded.
const FEWEST_TESTS: usize = 7;
const LARGEST_CASE: i64 = 511;

pub(super) struct Match {
    /// The position of its first test among the function's branches, by which a profile knows it.
    pub(super) position: usize,
    pub(super) tests: Vec<Block>,
    /// What the first test compares.
    pub(super) tested: Operand,
    /// The case that stands for every value beyond the constants.
    pub(super) last_case: usize,
}

struct Test {
    tested: Operand,
    /// The same, or else the data-type value whose tag that is.
    subject: Operand,
    case: usize,
}

pub(super) fn find(function: &Function, branches: &[Block]) -> Vec<Match> {
    let mut by_subject = IndexMap::<Operand, Match>::new();
    for (position, &block) in branches.iter().enumerate() {
        let Some(Test { tested, subject, case }) = test_in(&function.blocks[block]) else {
            continue;
        };
        let first = Match { position, tests: Vec::new(), tested, last_case: 0 };
        let found = by_subject.entry(subject).or_insert(first);
        found.tests.push(block);
        found.last_case = found.last_case.max(case + 1);
    }
    by_subject.into_values().filter(|found| found.tests.len() >= FEWEST_TESTS).collect()
}

fn test_in(block: &BlockData) -> Option<Test> {
    let [earlier @ .., last] = &block.insts[..] else { return None };
    let (Op::Compare(Comparison::Equal), &[tested, constant]) = (last.op, &last.arguments[..])
    else {
        return None;
    };
    let Operand::Word(case @ 0..=LARGEST_CASE, Type::INTEGER | Type::CHAR) = constant.plain()
    else {
        return None;
    };
    let tag = earlier.last().filter(|inst| inst.op == Op::Tag && tested == inst.results[0].into());
    let subject = tag.map_or(tested, |inst| inst.arguments[0]);
    Some(Test { tested, subject, case: case as usize })
}
