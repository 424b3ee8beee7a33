//! Makes sure that what a guess tests can be read again by the next guess, and by the dispatch.

use super::access::Access;
use super::{Body, Next, Step, Term};
use crate::ir::Op;
use crate::source::symbol;

/// That of `code[pc].tag`.
const LARGEST_REPEATED: usize = 4;

impl Term {
    /// The part of a dispatch's index that its guesses test. Within the table, a clamp changes
    /// nothing.
    pub(in crate::emit) fn unclamped(&self) -> &Term {
        if self.op() == Some(Op::CLAMP) { &self.parts[0] } else { self }
    }
}

pub(super) fn name_indices(body: &mut Body) {
    for block in body.blocks.keys() {
        let code = &body.blocks[block];
        let Next::Dispatch(index, _) = &code.next else { continue };
        let tested = index.unclamped();
        let is_repeatable = tested.size() <= LARGEST_REPEATED && !Access::of_term(tested).acts();
        if code.guesses.is_empty() || is_repeatable {
            continue;
        }
        let ty = tested.ty;
        let next = body.temporary(ty);
        body.variables[next].name = Some(symbol!("next"));
        let code = &mut body.blocks[block];
        let Next::Dispatch(index, _) = &mut code.next else { continue };
        let tested = if index.op() == Some(Op::CLAMP) { &mut index.parts[0] } else { index };
        let term = std::mem::replace(tested, Term::variable(next, ty));
        code.steps.push(Step::assign(next, term, code.span));
    }
}
