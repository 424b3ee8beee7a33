//! The types of places, and of the primitives on them and on pointers.
//!
//! A place has two types: that of its value, and its layout, which a pointer to it keeps.

use smallvec::smallvec;

use super::Inference;
use super::table::{Arguments, Class, Head, TypeId, View};
use crate::ast::{DeclarationId, PathId, PlaceOp, Reservation, Root, Scalar, SpecId};
use crate::eval::Hop;
use crate::freeze::Constant;
use crate::source::Span;

#[derive(Clone, Copy)]
struct Slot {
    value: TypeId,
    layout: TypeId,
}

impl Inference<'_> {
    /// The parameters and the result.
    pub(super) fn place_op(&mut self, op: PlaceOp, origin: Span) -> (Arguments, TypeId) {
        let integer = self.table.scalar(Scalar::Integer, origin);
        match op {
            PlaceOp::Read(path) => {
                let (operands, slot) = self.follow(path, origin);
                (operands, self.given_by(slot.value))
            }
            PlaceOp::Locate(path) => {
                let (operands, slot) = self.follow(path, origin);
                (operands, self.pointer_to(slot, origin))
            }
            PlaceOp::Assign(path) | PlaceOp::Replace(path) => {
                let (mut operands, slot) = self.follow(path, origin);
                operands.push(self.taken_by(slot.value));
                let is_replace = matches!(op, PlaceOp::Replace(_));
                let result = if is_replace { operands[0] } else { self.table.valueless(origin) };
                (operands, result)
            }
            PlaceOp::Deref => {
                let slot = self.any_slot(origin);
                (smallvec![self.pointer_to(slot, origin)], slot.value)
            }
            PlaceOp::Advance | PlaceOp::Distance | PlaceOp::Precedes => {
                let slot = self.any_slot(origin);
                let pointer = self.pointer_to(slot, origin);
                match op {
                    PlaceOp::Advance => (smallvec![pointer, integer], pointer),
                    PlaceOp::Distance => (smallvec![pointer, pointer], integer),
                    _ => (smallvec![pointer, pointer], self.table.scalar(Scalar::Boolean, origin)),
                }
            }
            // Which types can be cast is seen in each copy of the procedure.
            PlaceOp::Cast(spec) => {
                (smallvec![self.table.fresh(Class::Single, origin)], self.written_slot(spec).value)
            }
            PlaceOp::ZeroOf(spec) => (Arguments::new(), self.written_slot(spec).value),
            PlaceOp::SizeOf(spec) => {
                self.written_slot(spec);
                (Arguments::new(), integer)
            }
        }
    }

    /// The type of the variable of a `let-storage`.
    pub(super) fn reservation(&mut self, reservation: &Reservation) -> TypeId {
        self.written_slot(reservation.spec);
        self.storage[&reservation.spec]
    }

    /// Also notes the type of a pointer to it, for lowering.
    fn written_slot(&mut self, id: SpecId) -> Slot {
        let spec = &self.definitions.specs[id];
        let slot =
            Slot { value: self.single_specified(spec, &[]), layout: self.layout_of(spec, &[]) };
        let pointer = self.pointer_to(slot, spec.span);
        self.storage.insert(id, pointer);
        slot
    }

    fn any_slot(&mut self, origin: Span) -> Slot {
        let value = self.table.fresh(Class::Single, origin);
        Slot { value, layout: self.table.fresh(Class::Pointee, origin) }
    }

    fn pointer_to(&mut self, slot: Slot, origin: Span) -> TypeId {
        self.table.make(Head::Pointer, &[slot.value, slot.layout], origin)
    }

    /// The types of the operands of a path's root, and the place at its end.
    fn follow(&mut self, path: PathId, origin: Span) -> (Arguments, Slot) {
        let path = &self.definitions.paths[path];
        let mut slot = self.any_slot(origin);
        let operands = match path.root {
            Root::Value | Root::Record => smallvec![slot.value],
            Root::Deref => smallvec![self.pointer_to(slot, origin)],
            Root::Element => {
                smallvec![self.pointer_to(slot, origin), self.table.scalar(Scalar::Integer, origin)]
            }
        };
        for &step in &path.steps {
            let (whole, field) = self.field_slot(step.owner, step.field, step.span);
            self.expect(whole, slot.value, step.span, |this| {
                format!("operand 1 of `{}`", this.definitions.accessor_name(step))
            });
            slot = field;
        }
        (operands, slot)
    }

    /// A fresh instance of a struct or a record, and one of its fields.
    fn field_slot(&mut self, owner: DeclarationId, field: u16, origin: Span) -> (TypeId, Slot) {
        let (whole, fields) = self.variant(owner, 0, origin);
        let mut body = whole;
        let arguments = loop {
            match self.table.view(body) {
                View::Known(Head::Pointer, parts, _) => body = parts[0],
                View::Known(_, arguments, _) => break arguments,
                View::Unknown(..) => unreachable!("it has just been made"),
            }
        };
        let layout = self.layout_of(&self.definitions.field(owner, field).spec, &arguments);
        (whole, Slot { value: fields[usize::from(field)], layout })
    }

    /// The type of a pointer into an object that the top level made.
    pub(super) fn interior(&mut self, object: &Constant, route: &[Hop], origin: Span) -> TypeId {
        let mut pointer = self.constant(object, origin);
        for &hop in route {
            let Hop::Field(owner, field) = hop else { continue };
            let (whole, slot) = self.field_slot(owner, field, origin);
            let wanted = match self.table.view(whole) {
                View::Known(Head::Pointer, ..) => whole,
                _ => self.table.pointer(whole, None, origin),
            };
            self.expect(wanted, pointer, origin, |_| "what this pointer points into".into());
            pointer = self.pointer_to(slot, origin);
        }
        pointer
    }

    /// The type of the elements of an array that the top level filled.
    pub(super) fn array(&mut self, items: &[Constant], origin: Span) -> TypeId {
        let element = self.table.fresh(Class::Single, origin);
        for run in items.chunk_by(super::constant::same_plain_type) {
            let found = self.constant(&run[0], origin);
            self.expect(element, found, origin, |_| "the elements of this array".into());
        }
        element
    }
}
