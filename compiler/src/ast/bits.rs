//! The operations of `ps-bits`, and what they give for each size of word.

use super::WordSize;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Bits {
    /// These three are SRFI 151's. The first two count the bits that differ from the sign.
    Count,
    Length,
    FirstSet,
    /// By any count, taken modulo the size of a word.
    RotateLeft,
    ByteSwap,
    /// Gives whether the result overflows, and the wrapped result.
    Checked(Checked),
    /// Gives the high word and the low word.
    MultiplyWide,
    FromFloat,
    ToFloat,
    FromF32,
    ToF32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Checked {
    Add,
    Subtract,
    Multiply,
}

impl Bits {
    /// What is said of an operation that needs 64 bits, where a word has 32.
    pub(crate) const TOO_NARROW: &str =
        "needs 64-bit words: choose with `cond-expand`, or use the bits of an `f32`";

    pub(crate) fn needs_64_bits(self) -> bool {
        matches!(self, Bits::FromFloat | Bits::ToFloat)
    }
}

/// Whether a word stands for an `integer` or an `unsigned-integer`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Signed,
    Unsigned,
}

impl WordSize {
    pub(crate) fn rotate_left(self, word: i64, count: i64) -> i64 {
        match self {
            WordSize::Bits32 => (word as i32).rotate_left(count as u32).into(),
            WordSize::Bits64 => word.rotate_left(count as u32),
        }
    }

    pub(crate) fn swap_bytes(self, word: i64) -> i64 {
        word.swap_bytes() >> (64 - self.bits())
    }

    fn widen(self, word: i64, sign: Sign) -> i128 {
        match sign {
            Sign::Signed => word.into(),
            Sign::Unsigned => self.unsigned(word).into(),
        }
    }

    /// Whether the result overflows, and the wrapped result.
    pub(crate) fn checked(self, operation: Checked, a: i64, b: i64, sign: Sign) -> (bool, i64) {
        let (a, b) = (self.widen(a, sign), self.widen(b, sign));
        let exact = match operation {
            Checked::Add => a + b,
            Checked::Subtract => a - b,
            Checked::Multiply => a.wrapping_mul(b),
        };
        let word = self.wrap(exact as i64);
        (self.widen(word, sign) != exact, word)
    }

    pub(crate) fn multiply_wide(self, a: i64, b: i64, sign: Sign) -> (i64, i64) {
        let product = self.widen(a, sign).wrapping_mul(self.widen(b, sign));
        (self.wrap((product >> self.bits()) as i64), self.wrap(product as i64))
    }
}
