//! Pointers that the top level leaves, as C's address constants: `&stack[256]`, or a cast.

use std::rc::Rc;

use super::{Constant, Freezer, Use};
use crate::ast::{Scalar, SpecKind, TypeSpec};
use crate::eval::{Hop, Pointer};

impl Freezer<'_> {
    pub(super) fn pointer(&mut self, pointer: &Pointer, place: Use) -> Result<Constant, String> {
        match pointer {
            Pointer::Into(interior) => {
                let object = self.constant(&interior.object, place);
                let route = interior.route.iter().copied().chain([Hop::Index(interior.index)]);
                Ok(Constant::Interior(Rc::new(object), route.collect()))
            }
            Pointer::Raw(raw) => {
                let cast = self.evaluator.cast_of(raw, self.definitions);
                let (address, spec) = cast.ok_or("a pointer whose type is not known")?;
                self.cast(address, TypeSpec { span: place.span, ..spec }, place)
            }
        }
    }

    pub(super) fn address(&mut self, address: i64, place: Use) -> Result<Constant, String> {
        let spec = TypeSpec { kind: SpecKind::Scalar(Scalar::Address), span: place.span };
        Ok(match self.cast(address, spec, place)? {
            Constant::Cast(base, ..) if matches!(*base, Constant::Address(_)) => {
                Constant::clone(&base)
            }
            cast => cast,
        })
    }

    fn cast(&mut self, address: i64, spec: TypeSpec, place: Use) -> Result<Constant, String> {
        let converted = self.evaluator.converted(address);
        let converted =
            converted.ok_or("an address in memory that was allocated at compile time")?;
        let (base, offset) = match &converted.object {
            Some(object) => (self.constant(object, place), converted.offset),
            None => (Constant::Address(address), 0),
        };
        Ok(Constant::Cast(Rc::new(base), offset, Rc::new(spec)))
    }
}
