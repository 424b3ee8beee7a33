//! `let/ec`, which binds a variable that can only be called.
//!
//! `(let/ec k body)` is `(%let/ec (lambda (k) body))`, and `(k 1)` is a call followed by no value,
//! so that it fits wherever it stands.

use std::rc::Rc;

use super::namespace::Env;
use super::{Expander, Outcome};
use crate::ast::{Call, CallStyle, Expr, ExprKind, LocalId, Primitive};
use crate::diagnostic::Diagnostic;
use crate::read::Datum;
use crate::source::Span;

impl Expander<'_> {
    pub(super) fn let_escape(
        &mut self,
        name: &Datum,
        body: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let (start, env) = (self.start_lambda(), self.namespace.enter(env));
        let escape = self.bind_local(name, env)?;
        self.definitions.locals[escape].is_escape = true;
        let body = self.body(body, span, env)?;
        let lambda = self.finish_lambda(start, (vec![escape], None), body, span);
        let lambda = self.node(ExprKind::Lambda(Rc::new(lambda)), span);
        Ok(self.primitive_call(Primitive::named("%let/ec"), vec![lambda], span))
    }

    /// `parts` is the name of the escape and then the values.
    pub(super) fn call_escape(
        &mut self,
        escape: LocalId,
        parts: &[Datum],
        span: Span,
        env: Env,
    ) -> Expr {
        let operator = self.local(escape, parts[0].span);
        let mut operands = self.expressions(&parts[1..], env);
        if operands.is_empty() {
            operands.push(self.node(ExprKind::Missing, span));
        }
        let call = self.ordered_call(Call { operator, operands, style: CallStyle::Plain }, span);
        let nothing = self.node(ExprKind::Missing, span);
        self.sequence(vec![call, nothing], span)
    }

    /// Fails if a variable is an escape, which has no value to read or assign.
    pub(super) fn forbid_escape(&self, local: LocalId, span: Span) -> Outcome<()> {
        let variable = &self.definitions.locals[local];
        if !variable.is_escape {
            return Ok(());
        }
        let name = variable.name;
        Err(Diagnostic::error(span, format!("`{name}` leaves a `let/ec`, and can only be called"))
            .label(variable.span, "it is bound here")
            .help(format!(
                "to pass it to a known procedure, write (lambda (value) ({name} value))"
            )))
    }
}
