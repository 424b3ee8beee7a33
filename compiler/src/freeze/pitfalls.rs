//! What means one thing in Scheme and another, or nothing, in a procedure that runs as C.

use super::Freezer;
use crate::ast::{Call, DeclarationKind, Expr, ExprKind, Operation};
use crate::diagnostic::Diagnostic;
use crate::eval::Value;
use crate::read::Datum;
use crate::source::symbol;

impl Freezer<'_> {
    /// `(make-vector n -1)` fills with zeros at run time.
    pub(super) fn warn_of_lost_fill(&mut self, call: &Call) {
        let (ExprKind::Primitive(primitive), [_, fill]) = (&call.operator.kind, &call.operands[..])
        else {
            return;
        };
        if primitive.operation() != Some(Operation::MakeVector)
            || self.sources.is_prelude(fill.span)
            || self.constant_value(fill).is_none_or(|value| self.may_be_zero(&value))
        {
            return;
        }
        let message = "at run time `make-vector` fills with zeros, not with this value";
        let help = "to fill it, call `vector-fill!`, or use the `make-vector` of `(scheme base)`";
        self.diagnostics.warn(Diagnostic::warning(fill.span, message).help(help));
    }

    fn constant_value(&mut self, expr: &Expr) -> Option<Value> {
        match expr.kind {
            ExprKind::Literal(_) => Some(self.evaluator.literal(expr)),
            ExprKind::Global(global) if !self.survey.assigned_globals.contains(&global) => {
                self.evaluator.global(global).cloned()
            }
            _ => None,
        }
    }

    fn may_be_zero(&self, value: &Value) -> bool {
        match value {
            Value::External(_) => true,
            Value::Record(record) => {
                self.definitions.types[record.declaration].kind != DeclarationKind::Record
                    && record.variant == 0
                    && record.fields.borrow().iter().all(|field| self.may_be_zero(field))
            }
            other => self.is_zero(other),
        }
    }
}

/// The error for an `enum` form that is quoted, as `case` quotes its choices.
pub(super) fn quoted_enumerand(datum: &Datum) -> Option<Diagnostic> {
    let head = datum.items().and_then(<[_]>::first).unwrap_or(datum);
    (head.symbol() == Some(symbol!("enum"))).then(|| {
        Diagnostic::error(datum.span, "this `enum` is quoted, so it stands for no number")
            .note("`case` takes its choices as they are written")
            .help("use `match`: (match value ((enum e a) ...) ((or (enum e b) (enum e c)) ...))")
    })
}
