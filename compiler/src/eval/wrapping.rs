//! Notices integer arithmetic whose true result does not fit in a word.
//!
//! Scheme 48's compiler ran top levels on integers of any size, so that `(quotient (expt 2 64) 4)`
//! was 2^62 there and is 0 here. A build script for that compiler asks to be told.

use indexmap::IndexSet;

use super::{Evaluator, Value, World};
use crate::ast::{IntegerOp, Operation, WordSize};
use crate::source::Span;

impl Evaluator {
    pub(crate) fn watch_wrapping(&mut self) {
        self.world.wrapped = Some(IndexSet::new());
    }

    /// The calls whose results have wrapped while they were watched.
    pub(crate) fn take_wrapped(&mut self) -> IndexSet<Span> {
        self.world.wrapped.take().unwrap_or_default()
    }
}

impl World {
    /// Looks at a call of a built-in procedure, if it is one that can wrap.
    #[cold]
    pub(super) fn note_call(&mut self, operation: Operation, operands: &[Value], span: Span) {
        let integer = |value: &Value| match *value {
            Value::Integer(integer) => Some(integer),
            _ => None,
        };
        let Some(integers) = operands.iter().map(integer).collect::<Option<Vec<_>>>() else {
            return;
        };
        match (operation, &integers[..]) {
            (Operation::Subtract | Operation::Abs, &[only]) => {
                self.note_arithmetic(IntegerOp::Subtract, &[0, only], span)
            }
            (Operation::Add, _) => self.note_arithmetic(IntegerOp::Add, &integers, span),
            (Operation::Subtract, _) => self.note_arithmetic(IntegerOp::Subtract, &integers, span),
            (Operation::Multiply, _) => self.note_arithmetic(IntegerOp::Multiply, &integers, span),
            (Operation::Expt, _) => self.note_arithmetic(IntegerOp::Expt, &integers, span),
            (Operation::Integer(op), _) => self.note_arithmetic(op, &integers, span),
            _ => {}
        }
    }

    #[cold]
    pub(super) fn note_arithmetic(&mut self, op: IntegerOp, operands: &[i64], span: Span) {
        if let Some(wrapped) = &mut self.wrapped
            && wraps(op, operands, self.word_size)
        {
            wrapped.insert(span);
        }
    }
}

fn wraps(op: IntegerOp, operands: &[i64], word_size: WordSize) -> bool {
    let Some((&first, rest)) = operands.split_first() else { return false };
    let mut result = i128::from(first);
    for &operand in rest {
        let power = |base: i128| base.checked_pow(u32::try_from(operand).ok()?);
        let next = match op {
            IntegerOp::Add => result.checked_add(operand.into()),
            IntegerOp::Subtract => result.checked_sub(operand.into()),
            IntegerOp::Multiply => result.checked_mul(operand.into()),
            IntegerOp::Quotient if operand == -1 => Some(-result),
            IntegerOp::Expt if operand > 0 && result.abs() > 1 => power(result),
            IntegerOp::ShiftLeft if operand > 0 && result != 0 => {
                power(2).and_then(|factor| result.checked_mul(factor))
            }
            _ => return false,
        };
        let Some(next) = next else { return true };
        result = next;
    }
    i128::from(word_size.wrap(result as i64)) != result
}
