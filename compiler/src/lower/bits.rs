//! The primitives of `ps-bits`. All but `wrap` are inline functions of the runtime.

use super::builder::Builder;
use super::io::runtime;
use super::known::Knowns;
use crate::ast::{Bits, Checked, Operation, Primitive, Storage, WordSize};
use crate::diagnostic::Diagnostic;
use crate::ir::{Op, Operand, Type, TypeKind};
use crate::types::Ground;

impl Builder<'_, '_> {
    pub(super) fn bits(
        &mut self,
        primitive: Primitive,
        operation: Bits,
        operands: &[Operand],
        result: Ground,
    ) -> Knowns {
        let ty = operands[0].ty();
        self.shared.module.needs_64_bits |= operation.needs_64_bits();
        let problem = match operation {
            Bits::Checked(_) | Bits::MultiplyWide if ty == Type::FLOAT => {
                "takes integers or unsigned integers: a float overflows to infinity, which \
                 `finite?` tests for"
            }
            _ if operation.needs_64_bits() && self.shared.module.word_size == WordSize::Bits32 => {
                Bits::TOO_NARROW
            }
            _ => return self.produce(routine(operation, ty == Type::UNSIGNED), operands, result),
        };
        let name = primitive.name(self.shared.definitions);
        let message = format!("`{}` {problem}", name.trim_start_matches('%'));
        self.shared.report(Diagnostic::error(self.span, message));
        self.fit(Knowns::new(), result)
    }

    pub(super) fn nan(&mut self, halves: [u32; 2]) -> Operand {
        let halves = halves.map(|half| Operand::integer((half as i32).into()));
        self.compute(runtime!("psrt_nan", Operation::Bits(Bits::ToFloat)), &halves, Type::FLOAT)
    }

    /// What reads back after a number is stored.
    pub(super) fn wrap(&mut self, number: Operand, storage: Storage) -> Operand {
        // A constant that a word of 32 bits cuts short is left for the C to work out.
        if let Operand::Word(word, ty) = number
            && let kept = storage.truncate(word)
            && self.shared.module.word_size.wrap(kept) == kept
        {
            return Operand::Word(kept, ty);
        }
        if matches!(storage, Storage::U64 | Storage::S64) {
            return number;
        }
        let narrow = self.shared.module.types.intern(TypeKind::Stored(storage));
        let stored = self.convert(number, narrow);
        self.convert(stored, number.ty())
    }
}

fn routine(operation: Bits, is_unsigned: bool) -> Op {
    macro_rules! bits {
        ($name:literal, $operation:expr) => {
            runtime!($name, Operation::Bits($operation))
        };
    }
    use Checked::{Add, Multiply, Subtract};
    match (operation, is_unsigned) {
        (Bits::Count, _) => bits!("psrt_bit_count", Bits::Count),
        (Bits::Length, _) => bits!("psrt_integer_length", Bits::Length),
        (Bits::FirstSet, _) => bits!("psrt_first_set_bit", Bits::FirstSet),
        (Bits::RotateLeft, _) => bits!("psrt_rotate_left", Bits::RotateLeft),
        (Bits::ByteSwap, _) => bits!("psrt_byte_swap", Bits::ByteSwap),
        (Bits::Checked(Add), false) => bits!("psrt_add_overflows", Bits::Checked(Add)),
        (Bits::Checked(Add), true) => bits!("psrt_uadd_overflows", Bits::Checked(Add)),
        (Bits::Checked(Subtract), false) => bits!("psrt_sub_overflows", Bits::Checked(Subtract)),
        (Bits::Checked(Subtract), true) => bits!("psrt_usub_overflows", Bits::Checked(Subtract)),
        (Bits::Checked(Multiply), false) => bits!("psrt_mul_overflows", Bits::Checked(Multiply)),
        (Bits::Checked(Multiply), true) => bits!("psrt_umul_overflows", Bits::Checked(Multiply)),
        (Bits::MultiplyWide, false) => bits!("psrt_mul_wide", Bits::MultiplyWide),
        (Bits::MultiplyWide, true) => bits!("psrt_umul_wide", Bits::MultiplyWide),
        (Bits::FromFloat, _) => bits!("psrt_float_to_bits", Bits::FromFloat),
        (Bits::ToFloat, _) => bits!("psrt_bits_to_float", Bits::ToFloat),
        (Bits::FromF32, _) => bits!("psrt_f32_to_bits", Bits::FromF32),
        (Bits::ToF32, _) => bits!("psrt_bits_to_f32", Bits::ToF32),
    }
}
