//! Arithmetic on machine words. The evaluator and the constant folder both use it, so they agree.

/// The width of C's `long` on the machine that will run the program.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum WordSize {
    /// 32 bits.
    Bits32,
    /// 64 bits.
    #[default]
    Bits64,
}

/// The operations on two words. Signed and unsigned words are both kept sign-extended.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum IntegerOp {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
    UnsignedQuotient,
    UnsignedRemainder,
    /// A negative power gives the integer part of the true result.
    Expt,
    And,
    Or,
    Xor,
    /// In all three shifts, a negative count acts like a huge one.
    ShiftLeft,
    ShiftRight,
    LogicalShiftRight,
}

impl WordSize {
    pub(crate) fn bits(self) -> u32 {
        match self {
            WordSize::Bits32 => 32,
            WordSize::Bits64 => 64,
        }
    }

    #[inline]
    pub(crate) fn wrap(self, value: i64) -> i64 {
        match self {
            WordSize::Bits32 => (value as i32).into(),
            WordSize::Bits64 => value,
        }
    }

    #[inline]
    pub(crate) fn unsigned(self, value: i64) -> u64 {
        match self {
            WordSize::Bits32 => (value as u32).into(),
            WordSize::Bits64 => value as u64,
        }
    }

    /// Rounds toward zero. What is out of range gives the nearest word, and a NaN gives 0.
    pub(crate) fn float_to_integer(self, value: f64) -> i64 {
        match self {
            WordSize::Bits32 => (value as i32).into(),
            WordSize::Bits64 => value as i64,
        }
    }

    /// Whether the result here also stands for the result with words of the other size.
    #[inline]
    pub(crate) fn is_portable(self, op: IntegerOp, a: i64, b: i64) -> bool {
        let narrow = |word| WordSize::Bits32.wrap(word);
        let wide_result = WordSize::Bits64.apply(op, a, b);
        let narrow_result = WordSize::Bits32.apply(op, narrow(a), narrow(b));
        match self {
            WordSize::Bits32 => wide_result == narrow_result,
            WordSize::Bits64 => wide_result.map(narrow) == narrow_result,
        }
    }

    /// `None` is a division by zero.
    #[inline]
    pub(crate) fn apply(self, op: IntegerOp, a: i64, b: i64) -> Option<i64> {
        let in_word = (b as u64) < self.bits().into();
        Some(self.wrap(match op {
            IntegerOp::Add => a.wrapping_add(b),
            IntegerOp::Subtract => a.wrapping_sub(b),
            IntegerOp::Multiply => a.wrapping_mul(b),
            IntegerOp::Quotient | IntegerOp::Remainder | IntegerOp::Modulo if b == 0 => {
                return None;
            }
            IntegerOp::Quotient => a.wrapping_div(b),
            IntegerOp::Remainder => a.wrapping_rem(b),
            IntegerOp::Modulo => match a.wrapping_rem(b) {
                rest if rest != 0 && (rest < 0) != (b < 0) => rest + b,
                rest => rest,
            },
            IntegerOp::UnsignedQuotient => self.unsigned(a).checked_div(self.unsigned(b))? as i64,
            IntegerOp::UnsignedRemainder => self.unsigned(a).checked_rem(self.unsigned(b))? as i64,
            IntegerOp::Expt => power(a, b)?,
            IntegerOp::And => a & b,
            IntegerOp::Or => a | b,
            IntegerOp::Xor => a ^ b,
            IntegerOp::ShiftLeft if in_word => a << b,
            IntegerOp::ShiftRight if in_word => a >> b,
            IntegerOp::LogicalShiftRight if in_word => (self.unsigned(a) >> b) as i64,
            IntegerOp::ShiftRight => a >> 63,
            IntegerOp::ShiftLeft | IntegerOp::LogicalShiftRight => 0,
        }))
    }
}

fn power(mut base: i64, exponent: i64) -> Option<i64> {
    if exponent < 0 && !matches!(base, 1 | -1) {
        return (base != 0).then_some(0);
    }
    let (mut result, mut bits) = (1i64, exponent as u64);
    while bits != 0 {
        if bits & 1 == 1 {
            result = result.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        bits >>= 1;
    }
    Some(result)
}
