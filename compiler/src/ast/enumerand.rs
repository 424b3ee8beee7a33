//! Where a program writes members of enumerations, so that the C can call them by name.
//!
//! `(enum op add)` expands to a plain integer. That literal gets a span of its own, by which it is
//! known here. Nothing but names in the C depends on this.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Expr, ExprId, ExprKind};
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Enumerand {
    pub(crate) enumeration: Symbol,
    /// Where the enumeration is.
    pub(crate) defined: Span,
    pub(crate) name: Symbol,
    pub(crate) value: i64,
}

#[derive(Default)]
pub(crate) struct Enumerands {
    /// By the span of each literal.
    pub(crate) written: FxHashMap<Span, Enumerand>,
    /// For each outermost lambda of a top-level form, the members that the form has beside it.
    beside: FxHashMap<ExprId, Rc<[Enumerand]>>,
}

impl Enumerands {
    pub(crate) fn note_top_level(&mut self, form: &Expr) {
        let (mut members, mut lambdas) = (Vec::new(), Vec::new());
        let mut pending = vec![form];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Lambda(lambda) => lambdas.push(lambda.id),
                ExprKind::Literal(_) => members.extend(self.written.get(&expr.span)),
                _ => expr.each_child(|child| pending.push(child)),
            }
        }
        if !members.is_empty() {
            let members: Rc<[Enumerand]> = members.into();
            self.beside.extend(lambdas.into_iter().map(|lambda| (lambda, members.clone())));
        }
    }

    /// The member that put a lambda at an index, as in `(vector-set! v (enum op add) (lambda ...))`.
    pub(crate) fn selecting(&self, lambda: ExprId, index: usize) -> Option<Enumerand> {
        self.beside.get(&lambda)?.iter().find(|member| member.value == index as i64).copied()
    }
}
