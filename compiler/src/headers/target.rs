//! The sizes of C's types, as the C compiler's own macros give them.

use super::Unit;
use crate::ast::{CInteger, CRank, CType, WordSize};

impl Unit {
    /// The value of a macro such as `__SIZEOF_LONG__`.
    fn predefined(&self, name: &str) -> Option<u64> {
        self.macros.get(name)?.body.parse().ok()
    }

    pub(crate) fn pointer_size(&self) -> u64 {
        self.predefined("__SIZEOF_POINTER__").unwrap_or(self.word_size.bits() as u64 / 8)
    }

    /// In bytes.
    pub(crate) fn integer_size(&self, integer: CInteger) -> u64 {
        match integer.rank {
            CRank::Char => 1,
            CRank::Short => self.predefined("__SIZEOF_SHORT__").unwrap_or(2),
            CRank::Int => self.predefined("__SIZEOF_INT__").unwrap_or(4),
            CRank::Long => self.predefined("__SIZEOF_LONG__").unwrap_or(self.pointer_size()),
            CRank::LongLong => self.predefined("__SIZEOF_LONG_LONG__").unwrap_or(8),
        }
    }

    /// Whether another type of this size is the one that `<stdint.h>` has a name for.
    pub(crate) fn is_second_of_its_size(&self, integer: CInteger) -> bool {
        let exact = self.typedefs.get(&format!("int{}_t", 8 * self.integer_size(integer)));
        matches!(exact.map(CType::bare), Some(CType::Integer(exact)) if exact.rank != integer.rank)
    }

    pub(crate) fn has_word_size(&self, size: WordSize) -> bool {
        8 * self.pointer_size() == u64::from(size.bits())
    }

    /// The integer that a type's values are, if they are integers.
    pub(crate) fn as_integer(&self, ty: &CType) -> Option<CInteger> {
        match ty.bare() {
            CType::Integer(integer) | CType::Enum(_, integer) => Some(*integer),
            CType::Bool => Some(CInteger { rank: CRank::Char, is_signed: false }),
            CType::Char => {
                let is_signed = !self.macros.contains_key("__CHAR_UNSIGNED__");
                Some(CInteger { rank: CRank::Char, is_signed })
            }
            _ => None,
        }
    }

    pub(super) fn size_type(&self) -> CType {
        let own = CType::Integer(CInteger { rank: CRank::Long, is_signed: false });
        self.typedefs.get("size_t").cloned().unwrap_or(own)
    }

    /// In bytes. That of a struct is the C compiler's business.
    pub(crate) fn size_of(&self, ty: &CType) -> Option<u64> {
        match ty.bare() {
            CType::Float => Some(4),
            CType::Double => self.predefined("__SIZEOF_DOUBLE__").or(Some(8)),
            CType::LongDouble => self.predefined("__SIZEOF_LONG_DOUBLE__"),
            CType::Pointer(_) => Some(self.pointer_size()),
            CType::Array(element, length) => self.size_of(element)?.checked_mul((*length)?),
            _ => Some(self.integer_size(self.as_integer(ty)?)),
        }
    }

    /// What is left of a number in an integer type.
    pub(super) fn wrap(&self, value: i128, integer: CInteger) -> i128 {
        let spare = 128 - 8 * self.integer_size(integer).clamp(1, 8) as u32;
        match integer.is_signed {
            true => value << spare >> spare,
            false => ((value as u128) << spare >> spare) as i128,
        }
    }

    /// The first type, from a rank upwards, that holds all of `values`.
    pub(super) fn first_fit(
        &self,
        least: CRank,
        signs: &[bool],
        values: &[i128],
    ) -> Option<CInteger> {
        let ranks = [CRank::Char, CRank::Short, CRank::Int, CRank::Long, CRank::LongLong];
        let ranks = ranks.into_iter().filter(|&rank| rank >= least);
        let mut types =
            ranks.flat_map(|rank| signs.iter().map(move |&is_signed| CInteger { rank, is_signed }));
        types.find(|&integer| values.iter().all(|&value| self.wrap(value, integer) == value))
    }
}
