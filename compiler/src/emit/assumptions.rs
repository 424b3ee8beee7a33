//! What the program took from its headers that another machine's headers may not say.
//!
//! The C mostly uses a header's names, and so follows it. But a `size_t *` has become a pointer to
//! an integer of one size, and a top level has computed with a constant's value. Each such fact is
//! asserted, so that C which is moved to where it is false fails to build:
//!
//! ```c
//! PSRT_ASSUME(sizeof(size_t) == sizeof(uint64_t));
//! PSRT_ASSUME((intptr_t)(O_CREAT) == 64);
//! ```

use super::Unit;
use crate::ast::{CInteger, CRank, CType, WordSize};
use crate::c::Printer;
use crate::ir::{Type, TypeKind};

impl Unit<'_> {
    /// A value of our type is about to be cast to or from the header's, so the integers that it
    /// leads to must have the same sizes.
    pub(super) fn assume_alike(&self, ours: Type, theirs: &CType) {
        match (&self.module.types[ours], theirs.bare()) {
            (TypeKind::Procedure(parameters, results), _) if let Some(c) = theirs.signature() => {
                let result = results.first().map(|own| (own, &c.result));
                for (&own, ty) in parameters.iter().zip(&c.parameters).chain(result) {
                    self.assume_alike(own, ty);
                }
            }
            (&TypeKind::Pointer(own), CType::Pointer(pointee)) => self.assume_alike(own, pointee),
            (&TypeKind::Volatile(own), _) => self.assume_alike(own, theirs),
            (_, CType::Array(element, _)) => self.assume_alike(ours, element),
            (kind, CType::Integer(_) | CType::Enum(..)) => {
                let own = match *kind {
                    TypeKind::Stored(storage) => super::types::storage_type(storage),
                    _ if ours == Type::INTEGER => "intptr_t",
                    _ => return,
                };
                let name = theirs.public_name();
                let is_settled =
                    matches!(name, CType::Integer(CInteger { rank, .. }) if *rank != CRank::Long);
                if let Some(name) = name.word().filter(|&name| name != own && !is_settled) {
                    let fact = format!("sizeof({name}) == sizeof({own})");
                    self.needs.borrow_mut().assumptions.insert(fact);
                }
            }
            _ => {}
        }
    }

    /// Follows all that may cast.
    pub(super) fn assert_assumptions(&self, printer: &mut Printer) {
        let mut facts = std::mem::take(&mut self.needs.borrow_mut().assumptions);
        // A `size_t` has become 32 bits even as an operand, which a wider machine would cut short.
        if self.module.word_size == WordSize::Bits32 {
            facts.insert("sizeof(void *) == 4".into());
        }
        for (name, &value) in self.module.imports.assumed.values.borrow().iter() {
            facts.insert(match value {
                i64::MIN => format!("(intptr_t)({name}) == INTPTR_MIN"),
                _ => format!("(intptr_t)({name}) == {value}"),
            });
        }
        printer.paragraph();
        for fact in facts {
            printer.directive(&format!("{}({fact});", self.use_runtime("PSRT_ASSUME")));
        }
    }
}
