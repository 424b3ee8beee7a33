//! Constructors of expressions, which keep the promises that `ast` makes about them.

use std::rc::Rc;

use super::Expander;
use crate::ast::{Call, CallStyle, Expr, ExprId, ExprKind, Lambda, Local, LocalId, Primitive};
use crate::read::{Datum, DatumKind};
use crate::source::{Span, Symbol};

/// The counters when the expansion of a lambda began. What is older is outside it.
#[derive(Clone, Copy)]
pub(super) struct LambdaStart {
    expr: ExprId,
    local: LocalId,
}

impl Expander<'_> {
    fn next_id(&mut self) -> ExprId {
        self.namespace.expr_count += 1;
        ExprId::from_u32(self.namespace.expr_count - 1)
    }

    pub(super) fn node(&mut self, kind: ExprKind, span: Span) -> Expr {
        let mut expr = Expr { id: self.next_id(), span, kind, acts: false };
        let mut acts = match &expr.kind {
            ExprKind::Lambda(_) => return expr,
            ExprKind::Letrec(_, body) => return Expr { acts: body.acts, ..expr },
            ExprKind::Call(call) => match call.operator.kind {
                ExprKind::Primitive(primitive) => primitive.effect(self.definitions).acts(),
                _ => call.style != CallStyle::Jump,
            },
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => true,
            _ => false,
        };
        expr.each_child(|child| acts |= child.acts);
        expr.acts = acts;
        expr
    }

    pub(super) fn new_local(&mut self, name: Symbol, span: Span) -> LocalId {
        self.definitions.locals.push(Local {
            name,
            span,
            assigned: false,
            references: 0,
            is_escape: false,
        })
    }

    pub(super) fn local(&mut self, local: LocalId, span: Span) -> Expr {
        self.definitions.locals[local].references += 1;
        self.node(ExprKind::Local(local), span)
    }

    pub(super) fn constant(&mut self, kind: DatumKind, span: Span) -> Expr {
        self.node(ExprKind::Literal(Datum::new(kind, span)), span)
    }

    pub(super) fn sequence(&mut self, mut steps: Vec<Expr>, span: Span) -> Expr {
        match steps.len() {
            0 => self.node(ExprKind::Missing, span),
            1 => steps.remove(0),
            _ => self.node(ExprKind::Sequence(steps), span),
        }
    }

    pub(super) fn bind(&mut self, bindings: Vec<(LocalId, Expr)>, body: Expr, span: Span) -> Expr {
        if bindings.is_empty() {
            return body;
        }
        self.node(ExprKind::Let(bindings, Box::new(body)), span)
    }

    /// A call whose operands run as written.
    pub(super) fn plain_call(&mut self, operator: Expr, operands: Vec<Expr>, span: Span) -> Expr {
        let call = Call { operator, operands, style: CallStyle::Plain };
        self.node(ExprKind::Call(Box::new(call)), span)
    }

    pub(super) fn primitive_call(
        &mut self,
        what: Primitive,
        operands: Vec<Expr>,
        at: Span,
    ) -> Expr {
        let operator = self.node(ExprKind::Primitive(what), at);
        self.plain_call(operator, operands, at)
    }

    /// A call in which the operands that act run before those that only read.
    pub(super) fn ordered_call(&mut self, mut call: Call, span: Span) -> Expr {
        let may_change = |expr: &Expr| {
            !expr.acts && !matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Lambda(_))
        };
        let last_act = call.operands.iter().rposition(|operand| operand.acts).unwrap_or(0);
        let mut early = Vec::new();
        if call.operator.acts || call.operands[..last_act].iter().any(may_change) {
            for part in std::iter::once(&mut call.operator).chain(&mut call.operands) {
                if part.acts {
                    let temporary = self.new_local(Local::moved_operand(), part.span);
                    let reference = self.local(temporary, part.span);
                    early.push((temporary, std::mem::replace(part, reference)));
                }
            }
        }
        let call = self.node(ExprKind::Call(Box::new(call)), span);
        self.bind(early, call, span)
    }

    pub(super) fn start_lambda(&self) -> LambdaStart {
        let expr = ExprId::from_u32(self.namespace.expr_count);
        LambdaStart { expr, local: self.definitions.locals.next_key() }
    }

    pub(super) fn finish_lambda(
        &mut self,
        start: LambdaStart,
        (parameters, rest): (Vec<LocalId>, Option<LocalId>),
        body: Expr,
        span: Span,
    ) -> Lambda {
        let free = locals_before(start.local, &body);
        let (id, first_id) = (self.next_id(), start.expr);
        Lambda { id, first_id, name: None, span, parameters, rest, body, free }
    }
}

/// Calls a lambda after the variable that it is bound to.
pub(super) fn named(mut value: Expr, name: Symbol) -> Expr {
    if let ExprKind::Lambda(lambda) = &mut value.kind
        && let Some(lambda) = Rc::get_mut(lambda)
    {
        lambda.name = Some(name);
    }
    value
}

/// The locals older than `limit` that `expr` uses or assigns, in ascending order.
pub(super) fn locals_before(limit: LocalId, expr: &Expr) -> Vec<LocalId> {
    fn collect(expr: &Expr, found: &mut Vec<LocalId>) {
        match &expr.kind {
            ExprKind::Lambda(lambda) => return found.extend(&lambda.free),
            ExprKind::Letrec(bindings, body) | ExprKind::Loop(bindings, body) => {
                found.extend(bindings.iter().flat_map(|(_, lambda)| &lambda.free));
                return collect(body, found);
            }
            ExprKind::Local(local) | ExprKind::SetLocal(local, _) => found.push(*local),
            _ => {}
        }
        expr.each_child(|child| collect(child, found));
    }
    let mut found = Vec::new();
    collect(expr, &mut found);
    found.retain(|&local| local < limit);
    found.sort_unstable();
    found.dedup();
    found
}
