//! The `#error`s that keep C from being built for a machine on which it would be wrong.
//!
//! Most C has none. One is there only if the word size or the byte order has had a say in it.

use super::{Style, Unit};
use crate::ast::WordSize;
use crate::c::{Dialect, Printer};
use crate::target::ByteOrder;

const IS_NARROW: &str = "PSRT_WORD_MAX <= 2147483647";
const IS_WIDE: &str = "PSRT_WORD_MAX > 2147483647";
const IS_BIG_ENDIAN: &str = "defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__";

impl Unit<'_> {
    pub(super) fn refuse_other_machines(&self, has_wide_constant: bool, printer: &mut Printer) {
        let (module, Style { target, reliance, .. }) = (self.module, self.style);
        let mut refuse = |condition: &str, complaint: &str| {
            printer.directive(&format!("#if {condition}\n#error \"{complaint}\"\n#endif"));
        };
        let remake = |made_for: &str| {
            format!("this C was made for {made_for}: make it again with `--target`")
        };
        match module.word_size {
            WordSize::Bits32 if reliance.word_size.get() => {
                refuse(IS_WIDE, &remake("32-bit words"));
            }
            WordSize::Bits64 if reliance.word_size.get() => {
                refuse(IS_NARROW, &remake("64-bit words, and needs a 64-bit long"));
            }
            _ if has_wide_constant => {
                refuse(IS_NARROW, "a constant in this program needs a 64-bit long");
            }
            _ if module.needs_64_bits => {
                refuse(IS_NARROW, "keeping the bits of a float in a word needs a 64-bit long");
            }
            _ => {}
        }
        match reliance.byte_order.get().then_some(target.byte_order) {
            Some(ByteOrder::Little) => refuse(IS_BIG_ENDIAN, &remake("a little-endian machine")),
            Some(ByteOrder::Big) => {
                refuse(&format!("!({IS_BIG_ENDIAN})"), &remake("a big-endian machine"));
            }
            None => {}
        }
        if self.style.dialect == Dialect::LongWords {
            refuse("defined(_WIN64)", &remake("a long as wide as a pointer"));
        }
    }
}
