//! Writes a value that is used once where it is used.
//!
//! `t = v[i]; total = total + t` becomes `total = total + v[i]`, unless a step in between, or
//! another operand of the use, could tell the difference. C leaves the order of operands open.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::access::Access;
use super::{Body, Code, Head, MayShareLine, Role, Step, Term};
use crate::c::Local;
use crate::ir::{FloatOp, Op, Operand, Place};
use crate::source::Span;

/// A larger term keeps its variable, for the reader and for the limits of C compilers.
const LARGEST_NAMED: usize = 20;
const LARGEST_NAMELESS: usize = 48;
/// How many steps a term may move past.
const FARTHEST: usize = 32;

#[derive(Clone, Copy, Default)]
struct Usage {
    assignments: u32,
    uses: u32,
    /// The largest term that may replace it.
    limit: usize,
}

struct Forwarder<'a> {
    usage: SecondaryMap<Local, Usage>,
    near: MayShareLine<'a>,
    may_hoist: bool,
    /// The steps of the block so far, with gaps where they have moved on.
    earlier: Vec<Option<Step>>,
    /// Where in `earlier` each variable was last assigned, perhaps in another block.
    position: SecondaryMap<Local, usize>,
}

pub(super) fn forward(body: &mut Body, near: MayShareLine) {
    run(body, near, false);
}

/// Where a value cannot come down to its use, this also lets the use go up to it:
/// `t = *sp; sp += 8; top = t` becomes `top = *sp; sp += 8`.
pub(super) fn forward_or_hoist(body: &mut Body, near: MayShareLine) {
    run(body, near, true);
}

fn run(body: &mut Body, near: MayShareLine, may_hoist: bool) {
    let (earlier, position) = Default::default();
    let mut forwarder = Forwarder { usage: usage(body), near, may_hoist, earlier, position };
    for code in body.blocks.values_mut() {
        if !code.steps.is_empty() {
            forwarder.block(code);
        }
    }
}

fn usage(body: &Body) -> SecondaryMap<Local, Usage> {
    let mut usage = SecondaryMap::<Local, Usage>::with_capacity(body.variables.len());
    for (local, variable) in &body.variables {
        usage[local].limit = match (variable.role, variable.name) {
            (Role::Value, Some(_)) => LARGEST_NAMED,
            (Role::Value, None) => LARGEST_NAMELESS,
            _ => 0,
        };
    }
    for &parameter in &body.parameters {
        usage[parameter].assignments += 1;
    }
    for code in body.blocks.values() {
        for local in code.steps.iter().chain(code.next.moves()).flat_map(Step::results) {
            usage[local].assignments += 1;
        }
        for term in code.terms() {
            term.each_variable(|local| usage[local].uses += 1);
        }
    }
    usage
}

impl Forwarder<'_> {
    fn block(&mut self, code: &mut Code) {
        for mut step in code.steps.drain(..) {
            let assigned: SmallVec<[Local; 2]> = step.results().collect();
            self.fill(&mut [&mut step.term], &assigned, step.span);
            let mut overtaken = Vec::new();
            if let Some(source) = self.place_to_hoist(&step) {
                overtaken = self.earlier.split_off(source + 1);
                self.fill(&mut [&mut step.term], &assigned, step.span);
                if self.earlier[source].is_some() {
                    self.earlier.append(&mut overtaken);
                }
            }
            self.push(step);
            for later in overtaken.into_iter().flatten() {
                self.push(later);
            }
        }
        self.fill(&mut code.next.terms_mut(), &[], code.span);
        code.steps.extend(self.earlier.drain(..).flatten());
    }

    fn push(&mut self, step: Step) {
        if let Some(target) = step.target {
            self.position[target] = self.earlier.len();
        }
        self.earlier.push(Some(step));
    }

    /// The position of the last value that only this step uses, if the step could come just after it.
    fn place_to_hoist(&self, step: &Step) -> Option<usize> {
        const MOST_OVERTAKEN: usize = 4;
        if !self.may_hoist {
            return None;
        }
        let mut last = None;
        step.term.each_variable(|local| {
            last = last.max(self.source(local).map(|_| self.position[local]));
        });
        let between = &self.earlier[last? + 1..];
        let access = Access::of_step(step);
        let yields = |other: &Step| {
            (self.near)(other.span, step.span) && !access.conflicts_with(&Access::of_step(other))
        };
        last.filter(|_| between.len() <= MOST_OVERTAKEN && between.iter().flatten().all(yields))
    }

    /// The step that assigns a variable, if nothing else needs that variable.
    fn source(&self, local: Local) -> Option<&Step> {
        let Usage { assignments: 1, uses: 1, limit } = self.usage[local] else { return None };
        let step = self.earlier.get(self.position[local])?.as_ref()?;
        let fits = step.outputs.is_empty() && step.term.size() <= limit;
        (step.target == Some(local) && fits).then_some(step)
    }

    /// Replaces what variables it can in terms that are evaluated together, by a statement that
    /// also assigns some variables.
    fn fill(&mut self, terms: &mut [&mut Term], assigned: &[Local], span: Span) {
        let mut candidates = SmallVec::<[(usize, Local, usize); 4]>::new();
        for (which, term) in terms.iter().enumerate() {
            term.each_variable(|local| {
                if self.source(local).is_some_and(|step| (self.near)(step.span, span)) {
                    candidates.push((self.position[local], local, which));
                }
            });
        }
        // The latest first, so that it is out of the way of the others.
        candidates.sort_unstable();
        for (position, local, which) in candidates.into_iter().rev().take(FARTHEST) {
            let mut beside = Access::default();
            for (_, other) in terms.iter().enumerate().filter(|(at, _)| *at != which) {
                beside.add(other);
            }
            let Some(site) = find(terms[which], local, &mut beside) else { continue };
            if self.may_move(position, &beside, assigned, site.is_conditional) {
                *site.term = self.earlier[position].take().expect("it is the source").term;
            }
        }
    }

    fn may_move(
        &self,
        position: usize,
        beside: &Access,
        assigned: &[Local],
        is_conditional: bool,
    ) -> bool {
        let [Some(step), between @ ..] = &self.earlier[position..] else { return false };
        let access = Access::of_term(&step.term);
        let would_skip_effect = is_conditional && access.acts();
        between.len() <= 4 * FARTHEST
            && !would_skip_effect
            && !assigned.iter().any(|&local| access.assigns(local))
            && !access.conflicts_with(beside)
            && between.iter().flatten().all(|step| !access.conflicts_with(&Access::of_step(step)))
    }
}

pub(super) struct Site<'a> {
    pub(super) term: &'a mut Term,
    /// Whether it is in an arm, and so may not be evaluated.
    pub(super) is_conditional: bool,
    pub(super) is_index: bool,
}

/// Where a term reads a variable, if another term may stand there. Adds to `beside` whatever may
/// be evaluated before it.
pub(super) fn find<'a>(
    mut term: &'a mut Term,
    local: Local,
    beside: &mut Access,
) -> Option<Site<'a>> {
    let (mut is_conditional, mut is_index) = (false, false);
    while term.head != Head::Variable(local) {
        if wants_variables(term) {
            return None;
        }
        let which = term.parts.iter().position(|part| part.count(local) > 0)?;
        let is_select = term.op() == Some(Op::Select);
        for (at, part) in term.parts.iter().enumerate() {
            if at != which && (!is_select || at == 0) {
                beside.add(part);
            }
        }
        is_conditional |= is_select && which > 0;
        is_index = match term.op() {
            Some(Op::Load(Place::Element) | Op::Store(Place::Element)) => which == 1,
            Some(Op::Load(Place::Memory(_)) | Op::Store(Place::Memory(_))) => which == 0,
            _ => false,
        };
        term = &mut term.parts[which];
    }
    Some(Site { term, is_conditional, is_index })
}

fn wants_variables(term: &Term) -> bool {
    let is_zero = |part: &Term| matches!(part.head, Head::Constant(Operand::Float(bits)) if f64::from_bits(bits) == 0.0);
    match term.head {
        // A macro may evaluate its operands twice, or without parentheses.
        Head::Op(Op::CallExternal(_)) | Head::StepAfter(_) | Head::StepBefore(_) => true,
        // gcc 12 rewrites `0.0 - x` as `-x` if it sees that `x` is never -0.0, as a converted
        // integer is not. That turns 0.0 into -0.0. It does not look through a variable.
        Head::Op(Op::Float(FloatOp::Add | FloatOp::Subtract)) => term.parts.iter().any(is_zero),
        _ => false,
    }
}
