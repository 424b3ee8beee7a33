//! Expands calls, and recognises those that only bind variables.

use super::build::named;
use super::namespace::{Binding, Env};
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{Call, CallStyle, Expr, ExprKind, Local, LocalId, Operation};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Name};
use crate::source::Span;

type Bindings = Vec<(LocalId, Expr)>;

impl Expander<'_> {
    /// `parts` is the operator and then the operands.
    pub(super) fn call(
        &mut self,
        parts: &[Datum],
        style: CallStyle,
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let (operator, operands) = (&parts[0], &parts[1..]);
        if let Some((parameters, body)) = self.as_lambda(operator, env)
            && parameters.items().is_some_and(|names| names.len() == operands.len())
        {
            return self.let_form(parameters, operands, body, span, env);
        }
        // What a named `let` makes. Moving the call inside lets the procedure become a loop.
        if let Some([keyword, bindings, result]) = operator.items()
            && result.name().is_some()
            && self.is_keyword(keyword, Special::Letrec, env)
        {
            return self.letrec(bindings, span, env, |this, inner| {
                let operands = this.expressions(operands, env);
                let operator = this.expression(result, inner);
                Ok(this.ordered_call(Call { operator, operands, style }, span))
            });
        }
        let operator = self.expression(operator, env);
        if let ExprKind::Primitive(primitive) = operator.kind
            && primitive.operation() == Some(Operation::CallWithValues)
            && let [producer, consumer] = operands
            && let Some((parameters, body)) = self.as_lambda(consumer, env)
            && parameters.items().is_some()
        {
            let values = self.produce(producer, env)?;
            let env = self.namespace.enter(env);
            let (locals, _) = self.parameters(parameters, env)?;
            let body = self.body(body, span, env)?;
            return Ok(self.node(ExprKind::Receive(locals, Box::new([values, body])), span));
        }
        let operands = self.expressions(operands, env);
        Ok(self.ordered_call(Call { operator, operands, style }, span))
    }

    pub(super) fn is_keyword(&mut self, form: &Datum, special: Special, env: Env) -> bool {
        let is_it =
            form.name().and_then(|name| self.lookup(name, env)) == Some(Binding::Special(special));
        if is_it {
            self.namespace.note_use(form, env);
        }
        is_it
    }

    fn as_lambda<'d>(&mut self, form: &'d Datum, env: Env) -> Option<(&'d Datum, &'d [Datum])> {
        let [keyword, parameters, body @ ..] = form.items()? else { return None };
        self.is_keyword(keyword, Special::Lambda, env).then_some((parameters, body))
    }

    fn let_form(
        &mut self,
        parameters: &Datum,
        operands: &[Datum],
        body: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let values = self.expressions(operands, env);
        let env = self.namespace.enter(env);
        let (locals, _) = self.parameters(parameters, env)?;
        let mut bindings: Vec<_> = std::iter::zip(locals, values)
            .map(|(local, value)| (local, named(value, self.definitions.locals[local].name)))
            .collect();
        bindings.sort_by_key(|(_, value)| !value.acts);
        let body = self.body(body, span, env)?;
        Ok(self.bind(bindings, body, span))
    }

    /// `(%with-operands (keyword datum ...) operand ...)` evaluates the operands as a call does,
    /// and is then `(keyword datum ... value ...)`. It lets a macro stand in for a procedure.
    pub(super) fn with_operands(
        &mut self,
        start: &[Datum],
        operands: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let (bindings, values) = self.bind_operands(operands, env)?;
        let body = self.expression(&Datum::list([start, &values].concat(), span), env);
        Ok(self.bind(bindings, body, span))
    }

    /// Variables for some operands, in the order that a call runs them, and what stands for each.
    pub(super) fn bind_operands(
        &mut self,
        operands: &[Datum],
        env: Env,
    ) -> Outcome<(Bindings, Vec<Datum>)> {
        let (mut values, mut bindings) = (Vec::new(), Vec::new());
        for operand in operands {
            if let DatumKind::Integer(_) | DatumKind::Float(_) | DatumKind::Char(_) = operand.kind {
                values.push(operand.clone());
                continue;
            }
            let value = self.expression(operand, env);
            // An alias leads to a scope of its own, so thousands of operands lengthen no search.
            let (name, home) = (Name::from(Local::moved_operand()), self.namespace.enter(env));
            let written = Datum::from_name(name, operand.span);
            bindings.push((self.bind_local(&written, home)?, value));
            values.push(Datum::from_name(self.namespace.alias(name, home), operand.span));
        }
        bindings.sort_by_key(|(_, value)| !value.acts);
        Ok((bindings, values))
    }

    /// The values that a procedure of no arguments returns.
    fn produce(&mut self, producer: &Datum, env: Env) -> Outcome<Expr> {
        match self.as_lambda(producer, env) {
            Some((parameters, body)) if parameters.items().is_some_and(<[_]>::is_empty) => {
                self.body(body, producer.span, env)
            }
            _ => self.call(std::slice::from_ref(producer), CallStyle::Plain, producer.span, env),
        }
    }

    /// Reports each `goto` whose value something in its procedure waits for.
    pub(super) fn check_gotos(&mut self, form: &Expr) {
        form.walk(&mut |parent| {
            if matches!(parent.kind, ExprKind::Lambda(_)) {
                return;
            }
            let mut tails = smallvec::SmallVec::<[_; 2]>::new();
            match &parent.kind {
                ExprKind::Letrec(..) => return,
                _ => parent.each_tail(|tail| tails.push(tail.id)),
            }
            parent.each_child(|child| {
                if child.acts && !tails.contains(&child.id) {
                    self.forbid_goto(child);
                }
            });
        });
    }

    fn forbid_goto(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Call(call) if call.style == CallStyle::Goto => self.report(
                Diagnostic::error(expr.span, "this `goto` is not in tail position").note(
                    "`goto` does not come back, so it must be the last thing a procedure does",
                ),
            ),
            ExprKind::Call(call) if let Some(lambda) = call.escape_body() => {
                self.forbid_goto(&lambda.body)
            }
            // A named procedure has tail positions of its own. One with no name is a `match` clause.
            ExprKind::Loop(procedures, body) => {
                for (_, clause) in procedures.iter().filter(|(_, lambda)| lambda.name.is_none()) {
                    self.forbid_goto(&clause.body);
                }
                self.forbid_goto(body);
            }
            _ => expr.each_tail(|tail| self.forbid_goto(tail)),
        }
    }
}
