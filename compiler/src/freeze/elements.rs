//! The elements of vectors and arrays, whose final zeros C supplies.

use super::{Constant, Freezer, Use};
use crate::ast::DeclarationKind;
use crate::eval::Value;

impl Freezer<'_> {
    /// Leaves out a final run of zeros, all but its first.
    pub(super) fn elements(&mut self, items: &[Value], place: Use) -> Vec<Constant> {
        let repeats = match items {
            [earlier @ .., last] if self.is_zero(last) => {
                let is_repeat = |item: &&Value| {
                    item.is_eqv(last) && (item.scalar().is_none() || self.is_zero(item))
                };
                earlier.iter().rev().take_while(is_repeat).count()
            }
            _ => 0,
        };
        self.constants(&items[..items.len() - repeats], place)
    }

    pub(super) fn is_zero(&self, value: &Value) -> bool {
        use Value::*;
        match value {
            Unspecific | NullPointer | Boolean(false) | Char(0) | Integer(0) | Unsigned(0)
            | Address(0) => true,
            Float(number) => number.to_bits() == 0,
            Record(record)
                if self.definitions.types[record.declaration].kind == DeclarationKind::Struct =>
            {
                record.fields.borrow().iter().all(|field| self.is_zero(field))
            }
            _ => false,
        }
    }
}
