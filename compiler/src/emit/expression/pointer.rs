//! Pointers to places, and the places that pointers lead to: `cpus[i].home.x`, `&p->x`, `sp + 1`.

use super::Translator;
use crate::c::{self, Binary, Expr, Unary};
use crate::emit::body::{Head, Term};
use crate::ir::{Op, Operand, Place, Type, TypeKind};

impl Translator<'_> {
    fn target(self, pointer: &Term) -> Type {
        self.unit.module.types.pointee(pointer.ty)
    }

    fn is_array(self, ty: Type) -> bool {
        matches!(self.unit.module.types[ty], TypeKind::Array(..))
    }

    /// The first operand of an element's place, as a pointer to the first element.
    fn vector(self, vector: &Term) -> Expr {
        match self.is_array(self.target(vector)) {
            true => self.base(vector).dereference(),
            false => self.base(vector),
        }
    }

    pub(super) fn locate(self, place: Place, locators: &[Term]) -> Expr {
        match (place, locators) {
            (Place::Element, [vector, index]) => match index.word() {
                Some(0) => self.vector(vector),
                Some(back @ -0x7fff_ffff..0) => {
                    self.vector(vector).binary(Binary::Subtract, Expr::number(back.unsigned_abs()))
                }
                _ => self.vector(vector).binary(Binary::Add, self.operand(index)),
            },
            _ if self.held(place, locators).is_some_and(|held| self.is_array(held)) => {
                self.lvalue(place, locators)
            }
            _ => self.lvalue(place, locators).prefix(Unary::AddressOf),
        }
    }

    /// The struct that a pointer points to.
    pub(super) fn pointee(self, pointer: &Term) -> Expr {
        match (pointer.op(), &pointer.parts[..]) {
            (Some(Op::Locate(Place::Element)), [vector, index]) => self.element(vector, index),
            _ => self.base(pointer).dereference(),
        }
    }

    pub(super) fn element(self, vector: &Term, index: &Term) -> Expr {
        if let (Some(0), Some(Op::Locate(Place::Element))) = (index.word(), vector.op()) {
            return self.element(&vector.parts[0], &vector.parts[1]);
        }
        let element = self.unit.module.element_type(self.target(vector));
        let pointer = match is_declared(vector) && !self.unit.module.is_punned(element) {
            true => self.vector(vector),
            false => self.unit.aliased(self.vector(vector), element),
        };
        match (pointer, index.word()) {
            (Expr::Prefix(Unary::AddressOf, place), Some(0)) => *place,
            (pointer, _) => pointer.index(self.operand(index)),
        }
    }

    pub(super) fn clear(self, pointer: &Term) -> Expr {
        let (module, whole) = (self.unit.module, self.base(pointer).dereference());
        let mut start = self.vector(pointer);
        if let TypeKind::Volatile(_) = module.types[module.element_type(self.target(pointer))] {
            start = start.cast(c::Type::VOID.pointer());
        }
        self.unit.routine("memset").call([
            start,
            Expr::number(0),
            Expr::name("sizeof").call([whole]),
        ])
    }
}

/// Whether a pointer is to an object that C has declared with just its type.
fn is_declared(pointer: &Term) -> bool {
    match pointer.head {
        Head::Constant(operand) => matches!(operand, Operand::Static(..) | Operand::Slot(..)),
        Head::Op(Op::Locate(Place::Global(_))) => true,
        Head::Op(Op::Locate(_)) => is_declared(&pointer.parts[0]),
        _ => false,
    }
}
