//! Lets a variable that has just been assigned stand for its value.
//!
//! `next = ip->next; ip = next; use(next)` becomes `ip = ip->next; use(ip)`, once the value, now
//! used only once, has gone into its use.

use cranelift_entity::SecondaryMap;

use super::{Body, Code, Role};
use crate::c::Local;
use crate::ir::Op;

/// How many steps after the assignment the last use may be.
const FARTHEST: usize = 16;

pub(super) fn read_slots(body: &mut Body) {
    let uses = body.use_counts();
    let is_slot = |local: Local| body.variables[local].role == Role::Slot;
    for code in body.blocks.values_mut() {
        // `x = x` does nothing, but may be all that keeps C from warning that `x` is unused.
        code.steps.retain(|step| {
            step.target.is_none_or(|slot| step.term.as_variable() != Some(slot) || uses[slot] == 1)
        });
        for at in 0..code.steps.len() {
            let step = &code.steps[at];
            if let (Some(slot), Some(value)) = (step.target, step.term.as_variable())
                && is_slot(slot)
                && body.variables[value].role == Role::Value
            {
                redirect(code, at + 1, [value, slot], &uses);
            }
        }
    }
}

/// Reads the slot for the value from a step on, if that does for all its other uses.
fn redirect(
    code: &mut Code,
    from: usize,
    [value, slot]: [Local; 2],
    uses: &SecondaryMap<Local, u32>,
) {
    let rest = &code.steps[from..];
    let changed = rest.iter().take(FARTHEST).position(|step| step.target == Some(slot));
    let count = changed.map_or(FARTHEST, |last| last + 1).min(rest.len());
    let reaches_end = changed.is_none() && count == rest.len();
    let steps = code.steps[from..][..count].iter_mut().map(|step| &mut step.term);
    let mut terms: Vec<_> = steps.collect();
    if reaches_end {
        terms.extend(code.next.terms_mut());
    }
    // A macro may assign its operand.
    terms.retain(|term| {
        let mut calls_c = false;
        term.walk(&mut |part| calls_c |= matches!(part.op(), Some(Op::CallExternal(_))));
        !calls_c
    });
    if terms.iter().map(|term| term.count(value)).sum::<usize>() + 1 == uses[value] as usize {
        for term in terms {
            term.rename(&|local| if local == value { slot } else { local });
        }
    }
}
