//! Splits recursive definitions into the smallest groups that must be bound together.
//!
//! That lets a procedure be polymorphic in the others, and lets loops be seen as loops.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::build::{locals_before, named};
use super::namespace::Env;
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{Expr, ExprKind, Lambda, Local, LocalId};
use crate::diagnostic::Diagnostic;
use crate::digraph::Digraph;
use crate::read::Datum;
use crate::source::Span;

pub(super) enum Definition {
    Single(LocalId, Expr),
    Several(Vec<LocalId>, Expr),
    /// An expression among the definitions.
    Effect(Expr),
}

impl Definition {
    fn parts(&self) -> (&[LocalId], &Expr) {
        match self {
            Definition::Single(local, value) => (std::slice::from_ref(local), value),
            Definition::Several(locals, value) => (locals, value),
            Definition::Effect(value) => (&[], value),
        }
    }
}

impl Expander<'_> {
    pub(super) fn letrec(
        &mut self,
        bindings: &Datum,
        span: Span,
        env: Env,
        body: impl FnOnce(&mut Self, Env) -> Outcome<Expr>,
    ) -> Outcome<Expr> {
        let env = self.namespace.enter(env);
        let mut bound = Vec::new();
        for binding in bindings.items().ok_or_else(|| Special::Letrec.malformed(bindings))? {
            let Some([name, value]) = binding.items() else {
                return Err(Special::Letrec.malformed(binding));
            };
            bound.push((self.bind_local(name, env)?, value));
        }
        self.deeper(bound.len(), span, |this| {
            let mut definitions = Vec::new();
            for (local, value) in bound {
                let value = named(this.expression(value, env), this.definitions.locals[local].name);
                definitions.push(Definition::Single(local, value));
            }
            let body = body(this, env)?;
            this.arrange(definitions, body, span)
        })
    }

    /// Binds the definitions around `body`, computing the values in their written order.
    pub(super) fn arrange(
        &mut self,
        definitions: Vec<Definition>,
        mut body: Expr,
        span: Span,
    ) -> Outcome<Expr> {
        if definitions.is_empty() {
            return Ok(body);
        }
        let groups = self.dependencies(&definitions)?.components();
        let mut definitions: Vec<_> = definitions.into_iter().map(Some).collect();
        for mut group in groups.into_iter().rev() {
            group.sort_unstable();
            let members = group.iter().filter_map(|&node| definitions[node].take()).collect();
            body = self.bind_group(members, body, span);
        }
        Ok(body)
    }

    fn as_procedure(&self, definition: &Definition) -> Option<(LocalId, Rc<Lambda>)> {
        match definition {
            Definition::Single(local, Expr { kind: ExprKind::Lambda(lambda), .. })
                if !self.definitions.locals[*local].assigned =>
            {
                Some((*local, lambda.clone()))
            }
            _ => None,
        }
    }

    /// An edge leads from each definition to those that must be bound no later.
    fn dependencies(&self, definitions: &[Definition]) -> Outcome<Digraph<usize>> {
        let mut graph = Digraph::new(0..definitions.len());
        let mut owners = FxHashMap::default();
        for (node, definition) in definitions.iter().enumerate() {
            owners.extend(definition.parts().0.iter().map(|&local| (local, node)));
        }
        let mut previous_value = None;
        for (node, definition) in definitions.iter().enumerate() {
            let value = definition.parts().1;
            for local in locals_before(self.definitions.locals.next_key(), value) {
                let Some(&owner) = owners.get(&local) else { continue };
                graph.add_edge(node, owner);
                if owner >= node
                    && self.as_procedure(&definitions[owner]).is_none()
                    && let Some(span) = immediate_use(value, local)
                {
                    let local = &self.definitions.locals[local];
                    let message = format!("`{}` is used before it has a value", local.name);
                    return Err(Diagnostic::error(span, message).label(local.span, "defined here"));
                }
            }
            if self.as_procedure(definition).is_none()
                && let Some(previous) = previous_value.replace(node)
            {
                graph.add_edge(node, previous);
            }
        }
        Ok(graph)
    }

    fn bind_group(&mut self, mut members: Vec<Definition>, body: Expr, span: Span) -> Expr {
        let procedures: Vec<_> =
            members.iter().filter_map(|member| self.as_procedure(member)).collect();
        members.retain(|member| self.as_procedure(member).is_none());
        let refers_to_itself = |definition: &Definition| {
            let (locals, value) = definition.parts();
            let used = locals_before(self.definitions.locals.next_key(), value);
            locals.iter().any(|local| used.contains(local))
        };
        match &members[..] {
            [] => self.bind_procedures(procedures, body, span),
            [only] if procedures.is_empty() && !refers_to_itself(only) => match members.remove(0) {
                Definition::Single(local, value) if self.is_idle_quotation(local, &value) => body,
                Definition::Single(local, value) => self.bind(vec![(local, value)], body, span),
                Definition::Several(locals, value) => {
                    self.node(ExprKind::Receive(locals, Box::new([value, body])), span)
                }
                Definition::Effect(value) => self.sequence(vec![value, body], span),
            },
            _ => self.bind_by_assignment(procedures, members, body, span),
        }
    }

    /// Quoted data that nothing reads, such as the names of a local enumeration, must not be taken
    /// to run time, where there are no symbols.
    fn is_idle_quotation(&self, local: LocalId, value: &Expr) -> bool {
        let Local { references, assigned, .. } = self.definitions.locals[local];
        references == 0 && !assigned && matches!(value.kind, ExprKind::Literal(_))
    }

    pub(super) fn bind_procedures(
        &mut self,
        procedures: Vec<(LocalId, Rc<Lambda>)>,
        body: Expr,
        span: Span,
    ) -> Expr {
        let entries = count_jumps(&body, &procedures);
        let inner = procedures.iter().map(|(_, lambda)| count_jumps(&lambda.body, &procedures));
        let jumps = entries + inner.sum::<u32>();
        let uses = procedures.iter().map(|(local, _)| self.definitions.locals[*local].references);
        // A procedure that is never entered need not give what the body gives.
        let is_loop = entries > 0
            && jumps == uses.sum::<u32>()
            && procedures.iter().all(|(_, lambda)| lambda.rest.is_none());
        let kind = if is_loop { ExprKind::Loop } else { ExprKind::Letrec };
        self.node(kind(procedures, Box::new(body)), span)
    }

    /// For values that depend on themselves through procedures.
    fn bind_by_assignment(
        &mut self,
        procedures: Vec<(LocalId, Rc<Lambda>)>,
        values: Vec<Definition>,
        body: Expr,
        span: Span,
    ) -> Expr {
        let mut empty = Vec::new();
        let mut steps = Vec::new();
        for definition in values {
            for &local in definition.parts().0 {
                self.definitions.locals[local].assigned = true;
                empty.push((local, self.node(ExprKind::Missing, span)));
            }
            steps.push(match definition {
                Definition::Single(local, value) => {
                    self.node(ExprKind::SetLocal(local, Box::new(value)), span)
                }
                Definition::Several(locals, value) => {
                    self.distribute(value, locals, ExprKind::SetLocal)
                }
                Definition::Effect(value) => value,
            });
        }
        steps.push(body);
        let body = self.sequence(steps, span);
        let body = self.node(ExprKind::Letrec(procedures, Box::new(body)), span);
        self.bind(empty, body, span)
    }

    /// Stores each of the values of `producer` in its target.
    pub(super) fn distribute<T>(
        &mut self,
        producer: Expr,
        targets: Vec<T>,
        store: impl Fn(T, Box<Expr>) -> ExprKind,
    ) -> Expr {
        let span = producer.span;
        let (mut temporaries, mut stores) = (Vec::new(), Vec::new());
        for target in targets {
            let temporary = self.new_local(crate::source::symbol!("value"), span);
            let value = Box::new(self.local(temporary, span));
            temporaries.push(temporary);
            stores.push(self.node(store(target, value), span));
        }
        let stores = self.sequence(stores, span);
        self.node(ExprKind::Receive(temporaries, Box::new([producer, stores])), span)
    }
}

/// How many tail calls in `expr` call one of `procedures` with the operands that it takes.
fn count_jumps(expr: &Expr, procedures: &[(LocalId, Rc<Lambda>)]) -> u32 {
    if let ExprKind::Call(call) = &expr.kind
        && let ExprKind::Local(callee) = call.operator.kind
    {
        let fits = |(local, lambda): &(LocalId, Rc<Lambda>)| {
            *local == callee && lambda.parameters.len() == call.operands.len()
        };
        return procedures.iter().any(fits).into();
    }
    let mut jumps = 0;
    expr.each_tail(|tail| jumps += count_jumps(tail, procedures));
    jumps
}

/// Where `expr` reads `local` outside any lambda.
fn immediate_use(expr: &Expr, local: LocalId) -> Option<Span> {
    match &expr.kind {
        ExprKind::Local(used) => (*used == local).then_some(expr.span),
        ExprKind::Lambda(_) => None,
        ExprKind::Letrec(_, body) => immediate_use(body, local),
        _ => {
            let mut found = None;
            expr.each_child(|child| found = found.or_else(|| immediate_use(child, local)));
            found
        }
    }
}
