//! Notices when a top level's result relies on the size of a word, or on the order of its bytes.
//!
//! `(* hash 31)` does not, even if it overflows: the low half of its result for 64 bits is its
//! result for 32, and a constant too wide for the machine is caught later. But
//! `(logical-shift-right -1 60)` is 15 for one size and 0 for the other.

use super::{Phase, Value, World};
use crate::ast::{Bits as Bit, Cell, IntegerOp, Operation, Scalar, Storage, WordSize};
use crate::target::ByteOrder;

impl World {
    /// The order in which to keep a number of `size` bytes in memory.
    pub(super) fn byte_order_for(&self, size: usize) -> ByteOrder {
        self.reliance.byte_order.update(|was| was || size > 1 && self.phase == Phase::Compile);
        self.target.byte_order
    }

    /// Likewise for a part of an object, whose place in that may depend on the word size too.
    pub(super) fn byte_order_in_object(&self, size: usize) -> ByteOrder {
        self.reliance.word_size.update(|was| was || self.phase == Phase::Compile);
        self.byte_order_for(size)
    }

    pub(super) fn read_back(&self, bits: i64, storage: Storage) -> i64 {
        self.reliance.read_back(bits, storage, self.word_size)
    }

    #[inline]
    pub(super) fn rely_in_arithmetic(&self, op: IntegerOp, a: i64, b: i64) {
        if !self.word_size.is_portable(op, a, b) {
            self.reliance.word_size.set(true);
        }
    }

    #[inline]
    pub(super) fn rely_in_comparison(&self, a: i64, b: i64) {
        if (!is_narrow(a) || !is_narrow(b)) && self.phase == Phase::Compile {
            let narrow = |word| WordSize::Bits32.wrap(word);
            self.reliance.word_size.update(|was| was || a.cmp(&b) != narrow(a).cmp(&narrow(b)));
        }
    }

    /// For any call of a built-in procedure at compile time.
    pub(super) fn rely_in_call(&self, operation: Operation, operands: &[Value]) {
        if self.relies_on_word_size(operation, operands) {
            self.reliance.word_size.set(true);
        }
    }

    fn relies_on_word_size(&self, operation: Operation, operands: &[Value]) -> bool {
        use Operation::*;
        let op = match operation {
            Add => IntegerOp::Add,
            Subtract => IntegerOp::Subtract,
            Multiply => IntegerOp::Multiply,
            Expt => IntegerOp::Expt,
            Integer(op) => op,
            Load(Cell::Word) | Store(Cell::Word) => return true,
            Bits(Bit::RotateLeft | Bit::ByteSwap | Bit::Checked(_))
            | Bits(Bit::MultiplyWide | Bit::FromFloat | Bit::ToFloat) => return true,
            Convert(Scalar::Integer) if let [Value::Float(float)] = operands => {
                return float.abs() > i32::MAX.into();
            }
            // These keep a word, or its low bits, and do not look at it.
            Values | VectorSet | MakeVector | MakeFilledVector(_) | Store(_) | BitwiseNot => {
                return false;
            }
            Convert(scalar) if scalar != Scalar::Float => return false,
            _ => return operands.iter().any(is_wide),
        };
        let mut words = operands.iter().filter_map(|operand| match *operand {
            Value::Integer(word) | Value::Unsigned(word) => Some(word),
            _ => None,
        });
        let mut result = words.next().unwrap_or_default();
        words.any(|word| {
            let is_portable = self.word_size.is_portable(op, result, word);
            result = self.word_size.apply(op, result, word).unwrap_or_default();
            !is_portable
        })
    }
}

fn is_narrow(word: i64) -> bool {
    i32::try_from(word).is_ok()
}

/// Whether it stands for another number where words have another size.
fn is_wide(value: &Value) -> bool {
    match *value {
        Value::Integer(word) => !is_narrow(word),
        Value::Unsigned(word) => !is_narrow(word) || word < 0,
        _ => false,
    }
}
