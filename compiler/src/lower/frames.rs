//! Warns of tail calls that take stack without bound.
//!
//! A tail call that passes a pointer into its own frame may have to keep that frame. That is
//! harmless unless tail calls lead back to it, as when a loop passes on ever deeper continuations.

use cranelift_entity::EntityRef;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Lowering;
use super::instance::Convention;
use crate::ast::CallStyle;
use crate::diagnostic::Diagnostic;
use crate::ir::{Callee, Exit, FunctionId, Operand, Operands};
use crate::source::Span;

/// A call in tail position that is made as an ordinary one.
pub(super) struct KeptFrame {
    pub(super) callee: Callee,
    pub(super) operands: Operands,
    pub(super) style: CallStyle,
    pub(super) reason: Reason,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Closure,
    Escape,
}

impl KeptFrame {
    fn warning(&self) -> Diagnostic {
        let call = if self.style == CallStyle::Goto { "`goto`" } else { "tail call" };
        let message = format!("this {call} has to keep its procedure's frame, so it takes stack");
        let warning = Diagnostic::warning(self.span, message);
        match self.reason {
            Reason::Closure => warning
                .note(
                    "it passes on a closure that points into the frame, and the procedure was \
                     given one too",
                )
                .help(match self.style {
                    CallStyle::Goto => {
                        "pass the captured values as operands, or write a plain call"
                    }
                    _ => "pass the captured values as operands",
                }),
            Reason::Escape => warning
                .note("it passes on a closure that may leave a `let/ec` of this procedure")
                .help("make the call after the `let/ec` has ended"),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn warn_of_kept_frames(&mut self) {
        if self.kept_frames.is_empty() {
            return;
        }
        let cycles = self.tail_cycles();
        for (caller, kept) in std::mem::take(&mut self.kept_frames) {
            let targets = self.targets(kept.callee, &kept.operands);
            let repeats = targets.iter().any(|id| cycles[id.index()] == cycles[caller.index()]);
            if kept.style == CallStyle::Goto || repeats && !self.sources.is_prelude(kept.span) {
                self.diagnostics.warn(kept.warning());
            }
        }
    }

    /// A number for each function, which is the same for those that reach each other by tail calls.
    fn tail_cycles(&self) -> Vec<usize> {
        let mut graph = DiGraph::<(), ()>::new();
        let mut calls = Vec::new();
        for (id, function) in &self.module.functions {
            graph.add_node(());
            for block in function.blocks.values() {
                if let Exit::TailCall(callee, operands) = &block.exit {
                    calls.push((id, *callee, operands));
                }
            }
        }
        calls.extend(self.kept_frames.iter().map(|(id, kept)| (*id, kept.callee, &kept.operands)));
        for (caller, callee, operands) in calls {
            for target in self.targets(callee, operands) {
                graph.add_edge(NodeIndex::new(caller.index()), NodeIndex::new(target.index()), ());
            }
        }
        let mut cycles = vec![0; graph.node_count()];
        for (number, members) in tarjan_scc(&graph).into_iter().enumerate() {
            for member in members {
                cycles[member.index()] = number;
            }
        }
        cycles
    }

    /// The functions that a call may pass a closure on to.
    fn targets(&self, callee: Callee, operands: &[Operand]) -> Vec<FunctionId> {
        if let Callee::Direct(id) = callee {
            return vec![id];
        }
        let ty = &self.module.types[operands[0].ty()];
        let mut boxed = Vec::new();
        for (instance, &id) in &self.instances {
            if matches!(instance.convention, Convention::Boxed(_))
                && self.module.functions[id].has_type(ty)
            {
                boxed.push(id);
            }
        }
        boxed
    }
}
