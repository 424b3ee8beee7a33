//! Moves the step of a counter to where C would have it: `code[pc++]`, or the head of a `for`.

use super::access::Access;
use super::{Body, Head, MayShareLine, Next, Proof, Step, Term, flow, forward};
use crate::ast::IntegerOp;
use crate::c::Local;
use crate::ir::{Block, Op};

/// The largest step that reads well in the head of a `for`.
const LARGEST_STEP: usize = 8;

/// The variable and the amount of `i = i + 1` or `i = i - 1`, if that cannot overflow.
fn unit_step(step: &Step) -> Option<(Local, i64)> {
    let (Some(Op::Integer(IntegerOp::Add) | Op::Offset), [counter, amount]) =
        (step.term.op(), &step.term.parts[..])
    else {
        return None;
    };
    let counter = counter.as_variable().filter(|&local| Some(local) == step.target)?;
    let amount = amount.word().filter(|amount| matches!(amount, 1 | -1))?;
    (step.term.proof != Proof::None).then_some((counter, amount))
}

/// Whether the last step of a block changes what the loop that it goes back to tests.
fn ends_in_counter(body: &Body, block: Block) -> bool {
    let code = &body.blocks[block];
    let (Next::Jump(head, _), Some(last)) = (&code.next, code.steps.last()) else { return false };
    let Next::Branch(test, _) = &body.blocks[*head].next else { return false };
    *head <= block
        && body.blocks[*head].steps.is_empty()
        && last
            .target
            .is_some_and(|counter| test.count(counter) > 0 && last.term.count(counter) > 0)
        && last.outputs.is_empty()
        && last.term.size() <= LARGEST_STEP
        && !Access::of_term(&last.term).acts()
}

/// Makes `v[i++]` of a use of `v[i]` and a step after it, and `v[--i]` of one before it.
pub(super) fn step_in_place(body: &mut Body, near: MayShareLine) {
    for block in body.blocks.keys() {
        let kept = usize::from(ends_in_counter(body, block));
        let mut steps = std::mem::take(&mut body.blocks[block].steps);
        let last = steps.split_off(steps.len() - kept);
        let mut done: Vec<Step> = Vec::with_capacity(steps.len() + kept);
        for mut step in steps {
            if let Some(previous) = done.last_mut().filter(|other| near(other.span, step.span)) {
                if unit_step(&step).is_some_and(|(i, by)| absorb(previous, i, Head::StepAfter(by)))
                {
                    continue;
                }
                if let Some((counter, by @ -1)) = unit_step(previous)
                    && absorb(&mut step, counter, Head::StepBefore(by))
                {
                    done.pop();
                }
            }
            done.push(step);
        }
        done.extend(last);
        body.blocks[block].steps = done;
    }
}

/// Puts a step of `counter` in place of its only use, if that is as an index.
fn absorb(user: &mut Step, counter: Local, stepping: Head) -> bool {
    if user.term.count(counter) != 1 || user.results().any(|result| result == counter) {
        return false;
    }
    let site = forward::find(&mut user.term, counter, &mut Access::default());
    let Some(site) = site.filter(|site| site.is_index && !site.is_conditional) else {
        return false;
    };
    *site.term = Term::pure(stepping, vec![site.term.clone()], site.term.ty);
    true
}

/// Where every way back to the head of a loop ends in the same step, gives that to the head.
pub(super) fn lift(body: &mut Body) {
    if !body.blocks.keys().any(|block| ends_in_counter(body, block)) {
        return;
    }
    let graph = body.graph();
    for &head in graph.order.iter().filter(|&&block| graph.is_header(block)) {
        let mut latches = graph.predecessors[head].clone();
        latches.retain(|from| graph.dominates(head, *from));
        if !latches.iter().all(|&latch| ends_in_counter(body, latch)) {
            continue;
        }
        let last =
            |latch: Block| body.blocks[latch].steps.last().map(|step| (step.target, &step.term));
        if latches.iter().all(|&latch| last(latch) == last(latches[0])) {
            for latch in latches {
                body.blocks[head].counter = body.blocks[latch].steps.pop();
            }
        }
    }
    flow::skip_empty(body);
}
