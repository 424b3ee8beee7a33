//! Makes `&&`, `||` and `?:` of branches that only test or choose.

use cranelift_entity::SecondaryMap;

use super::access::Access;
use super::{Body, MayShareLine, Next, Step, Term, flow};
use crate::ast::{Comparison, IntegerOp};
use crate::ir::{Block, Module, Op, Operand, Type, TypeKind};

/// The most parts of a test, and of a choice between other values.
const LARGEST_TEST: usize = 60;
const LARGEST_CHOICE: usize = 24;

struct Joiner<'a> {
    body: &'a mut Body,
    module: &'a Module,
    near: MayShareLine<'a>,
    entries: SecondaryMap<Block, u32>,
}

/// Tells whether it changed anything.
pub(super) fn join(body: &mut Body, module: &Module, near: MayShareLine) -> bool {
    let entries = flow::entries(body);
    let mut joiner = Joiner { body, module, near, entries };
    let mut changed = false;
    // Later blocks first, so that an inner conditional is one term when the outer one is met.
    for block in joiner.body.blocks.keys().rev() {
        while joiner.join_tests(block) || joiner.choose(block) {
            changed = true;
        }
    }
    changed
}

fn boolean(value: bool) -> Term {
    Term::constant(Operand::boolean(value))
}

impl Joiner<'_> {
    /// How an arm goes on, if only `from` leads to it and it does nothing first.
    fn bare_arm(&self, from: Block, arm: Block) -> Option<&Next> {
        let code = &self.body.blocks[arm];
        let is_bare = arm != from && self.entries[arm] == 1 && code.steps.is_empty();
        let is_near = || (self.near)(self.body.blocks[from].span, code.span);
        (is_bare && is_near()).then_some(&code.next)
    }

    fn join_tests(&mut self, block: Block) -> bool {
        let Next::Branch(first, targets) = &self.body.blocks[block].next else { return false };
        for (side, is_and) in [(0, true), (1, false)] {
            let (arm, shared) = (targets[side], targets[1 - side]);
            let Some(Next::Branch(second, ends)) = self.bare_arm(block, arm) else { continue };
            if !ends.contains(&shared) || !may_join(first, second) {
                continue;
            }
            let (mut second, mut ends) = (second.clone(), *ends);
            if ends[1 - side] != shared {
                second = second.negated();
                ends.reverse();
            }
            let joined = match is_and {
                true => Term::select(first.clone(), second, boolean(false)),
                false => Term::select(first.clone(), boolean(true), second),
            };
            self.body.blocks[block].next = Next::Branch(joined, ends);
            self.body.blocks[arm].next = Next::Unreachable;
            self.entries[shared] -= 1;
            return true;
        }
        false
    }

    fn choose(&mut self, block: Block) -> bool {
        let Next::Branch(test, arms) = &self.body.blocks[block].next else { return false };
        let arms = *arms;
        let next = match arms.map(|arm| self.bare_arm(block, arm)) {
            [Some(Next::Jump(meeting, yes)), Some(Next::Jump(other, no))] if meeting == other => {
                self.choose_move(test, yes, no).map(|moves| Next::Jump(*meeting, moves))
            }
            [Some(Next::Return(yes)), Some(Next::Return(no))] => match (&yes[..], &no[..]) {
                ([yes], [no]) if is_logical(yes, no) => {
                    self.choice(test, yes, no).map(|chosen| Next::Return(vec![chosen]))
                }
                _ => None,
            },
            _ => None,
        };
        let Some(next) = next else { return false };
        for meeting in next.targets() {
            self.entries[meeting] -= 1;
        }
        self.body.blocks[block].next = next;
        for arm in arms {
            self.body.blocks[arm].next = Next::Unreachable;
        }
        true
    }

    /// The moves of two jumps as one set, if they differ in just one.
    fn choose_move(&self, test: &Term, yes: &[Step], no: &[Step]) -> Option<Vec<Step>> {
        let mut differing = (0..yes.len()).filter(|&at| yes[at].term != no[at].term);
        let at = differing.next().filter(|_| differing.next().is_none())?;
        let chosen = self.choice(test, &yes[at].term, &no[at].term)?;
        let access = Access::of_term(&chosen);
        let mut moves = yes.to_vec();
        moves[at].term = chosen;
        let mut others = moves.iter().enumerate().filter(|(other, _)| *other != at);
        let is_safe = others.all(|(_, step)| !access.conflicts_with(&Access::of_term(&step.term)));
        is_safe.then_some(moves)
    }

    fn choice(&self, test: &Term, yes: &Term, no: &Term) -> Option<Term> {
        let fits = match is_logical(yes, no) {
            true => may_join(test, yes) && may_join(test, no),
            false => test.size() + yes.size() + no.size() <= LARGEST_CHOICE,
        };
        let is_scalar = !matches!(self.module.types[yes.ty], TypeKind::Struct(_));
        (fits && is_scalar).then(|| Term::select(test.clone(), yes.clone(), no.clone()))
    }
}

/// Whether a choice between these is an `&&`, an `||` or the test itself.
fn is_logical(yes: &Term, no: &Term) -> bool {
    match (yes.ty, yes.word(), no.word()) {
        (Type::BOOLEAN, first, second) => first.is_some() || second.is_some(),
        (Type::INTEGER, Some(1), Some(0)) | (Type::INTEGER, Some(0), Some(1)) => true,
        _ => false,
    }
}

/// Two tests of one value under different masks might contradict each other, and gcc has a
/// warning for that which cannot be turned off.
fn may_join(first: &Term, second: &Term) -> bool {
    let others = masked_tests(second);
    let differs = |(subject, mask): &(&Term, Option<&Term>)| {
        others.iter().any(|(other, other_mask)| other == subject && other_mask != mask)
    };
    first.size() + second.size() <= LARGEST_TEST && !masked_tests(first).iter().any(differs)
}

/// What each test of equality within a term looks at, and through which mask.
fn masked_tests(test: &Term) -> Vec<(&Term, Option<&Term>)> {
    let mut found = Vec::new();
    test.walk(&mut |term| {
        if term.op() != Some(Op::Compare(Comparison::Equal)) {
            return;
        }
        for side in term.parts.iter().filter(|side| side.word().is_none()) {
            let (mut subject, mut mask) = (side, None);
            while let Some(op @ (Op::Convert | Op::Integer(IntegerOp::And))) = subject.op() {
                mask = if op == Op::Convert { mask } else { Some(side) };
                subject = &subject.parts[0];
            }
            found.push((subject, mask));
        }
    });
    found
}
