//! The primitives with which the prelude chooses code by the type of a value, as `format` does.
//!
//! Each copy of a procedure knows its types, so `(if (%same-type? 0.0 x) a b)` is just `a` or `b`.
//! The other arm is not lowered, and any `%refuse` in it is no error.

use cranelift_entity::EntityRef;

use super::builder::Builder;
use super::known::Known;
use crate::ast::{Expr, ExprKind, Operation};
use crate::diagnostic::Diagnostic;
use crate::ir::Operand;
use crate::types::Ground;

impl Builder<'_, '_> {
    /// The answer to a test, if it is a call of `%same-type?`.
    pub(super) fn type_test(&mut self, test: &Expr) -> Option<bool> {
        let ExprKind::Call(call) = &test.kind else { return None };
        if call.operation() != Some(Operation::SameType) {
            return None;
        }
        let grounds = [0, 1].map(|index| self.type_of(call.operands[index].id));
        Some(self.is_one_type(&grounds))
    }

    fn is_one_type(&mut self, grounds: &[Ground]) -> bool {
        self.shared.c_type(grounds[0]) == self.shared.c_type(grounds[1])
    }

    pub(super) fn by_type(
        &mut self,
        operation: Operation,
        arguments: &[Known],
        grounds: &[Ground],
    ) -> Known {
        match (operation, arguments) {
            (Operation::SameType, _) => Known::Plain(Operand::boolean(self.is_one_type(grounds))),
            (Operation::AsTypeOf, [_, value]) if self.is_one_type(grounds) => value.clone(),
            (Operation::Refuse, [Known::Plain(Operand::Text(id)), ..]) => {
                let text = &self.shared.module.texts[id.index()];
                let mut message = String::from_utf8_lossy(text).into_owned();
                if let Some(&culprit) = grounds.get(1) {
                    let ty = self.shared.typing.describe_ground(culprit, self.shared.definitions);
                    message += &format!(", but this has type {ty}");
                }
                self.shared.report(Diagnostic::error(self.span, message));
                Known::Nothing
            }
            _ => self.zero(grounds[0]),
        }
    }
}
