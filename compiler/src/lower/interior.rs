//! What the top level leaves of structs and pointers, where that is more than a plain constant.

use std::rc::Rc;

use super::Lowering;
use super::builder::Builder;
use crate::diagnostic::Diagnostic;
use crate::eval;
use crate::freeze::{Constant, Label};
use crate::ir::{Contents, Hop, Initial, Op, Operand, Place, Static, Type, TypeKind};
use crate::source::{Span, Symbol};

impl Lowering<'_> {
    /// What a pointer was made from: an object, a literal or an address.
    fn origin(&mut self, base: &Constant) -> Option<Operand> {
        match base {
            Constant::Object(id) => Some(self.object(*id)),
            Constant::Text(bytes) => Some(self.literal(bytes)),
            Constant::Address(address) => Some(Operand::Word(*address, Type::ADDRESS)),
            _ => None,
        }
    }

    pub(super) fn interior(&mut self, object: &Constant, route: &[eval::Hop]) -> Initial {
        let Some(base) = self.origin(object) else { return Initial::Unset };
        let (mut ty, mut hops) = (base.ty(), Vec::new());
        for &hop in route {
            hops.push(match hop {
                eval::Hop::Index(index) => {
                    Hop { op: Op::Locate(Place::Element), distance: Some(index), result: ty }
                }
                eval::Hop::Field(_, field) => {
                    let held = self.module.element_type(self.module.field_type(ty, field));
                    ty = self.module.types.intern(TypeKind::Pointer(held));
                    Hop { op: Op::Locate(Place::Field(field)), distance: None, result: ty }
                }
            });
        }
        Initial::Pointer(Rc::new(Initial::Constant(base)), hops.into())
    }

    pub(super) fn converted(&mut self, base: &Constant, offset: i64, ty: Type) -> Initial {
        let Some(base) = self.origin(base) else { return Initial::Unset };
        self.module.note_cast(base.ty(), ty);
        let convert = |result| Hop { op: Op::Convert, distance: None, result };
        let moved = Hop { op: Op::Offset, distance: Some(offset), result: Type::ADDRESS };
        let hops: &[Hop] = match offset {
            0 => &[convert(ty)],
            _ => &[convert(Type::ADDRESS), moved, convert(ty)],
        };
        Initial::Pointer(Rc::new(Initial::Constant(base)), hops.into())
    }

    /// The type of a `define-volatile` variable that holds a `ty`.
    pub(super) fn volatile_variable(&mut self, ty: Type, span: Span) -> Type {
        if !matches!(self.module.types[ty], TypeKind::Struct(_)) {
            return self.volatile(ty);
        }
        let message = "only a number, a character, a boolean or a pointer can be volatile";
        self.report(
            Diagnostic::error(span, message).help("in a struct, make each field volatile instead"),
        );
        ty
    }
}

impl Builder<'_, '_> {
    /// Computes an `Initial::Pointer`.
    pub(super) fn derived(&mut self, base: &Initial, hops: &[Hop]) -> Operand {
        let &Initial::Constant(mut pointer) = base else {
            unreachable!("it is an address constant")
        };
        for hop in hops {
            let operands: Vec<_> =
                std::iter::once(pointer).chain(hop.distance.map(Operand::integer)).collect();
            pointer = self.compute(hop.op, &operands, hop.result);
        }
        pointer
    }

    /// A struct with an array that is not all zeros is copied from a static.
    pub(super) fn loaded(&mut self, initial: &Initial, ty: Type) -> Operand {
        let (module, owner) = (&mut self.shared.module, self.function.label);
        let label = Label { name: Symbol::new(&format!("{}-constant", owner.name)), ..owner };
        let ty = module.types.intern(TypeKind::Pointer(ty));
        let contents = Contents::Elements(vec![initial.clone()], 1);
        let pointer = Operand::Static(module.statics.push(Static { label, ty, contents }), ty);
        self.load_through(pointer)
    }
}
