//! What memory holds, and which of it may be reached at more than one type.

use rustc_hash::FxHashSet;

use super::{Module, Op, Operand, Place, Type, TypeKind};
use crate::ast::Storage;

/// A step from one address constant to another: a `Locate`, an `Offset` or a `Convert`.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub(crate) op: Op,
    /// Its second operand, if it takes one.
    pub(crate) distance: Option<i64>,
    pub(crate) result: Type,
}

impl Module {
    /// The type of the storage in a place, unless that is a slot or raw memory.
    pub(crate) fn held(&self, place: Place, locators: &[Operand]) -> Option<Type> {
        match place {
            Place::Global(id) => Some(self.globals[id].ty),
            Place::Element => Some(self.types.pointee(locators[0].ty())),
            Place::Field(index) => Some(self.field_type(locators[0].ty(), index)),
            Place::Slot(_) | Place::Memory(_) => None,
        }
    }

    /// `whole` is a struct, or a pointer to one.
    pub(crate) fn field_type(&self, whole: Type, index: u16) -> Type {
        self.structs[self.types.struct_of(whole)].variants[0].fields[usize::from(index)].1
    }

    /// The type of an array's elements, or any other type itself.
    pub(crate) fn element_type(&self, ty: Type) -> Type {
        match self.types[ty] {
            TypeKind::Array(element, _) => element,
            _ => ty,
        }
    }

    /// Whether `Build` takes an operand for a field of this type.
    pub(crate) fn is_built(&self, field: Type) -> bool {
        field != Type::UNIT && !matches!(self.types[field], TypeKind::Array(..))
    }

    pub(crate) fn note_cast(&mut self, from: Type, to: Type) {
        for ty in [from, to] {
            if let TypeKind::Pointer(target) = self.types[ty] {
                self.laid_out.insert(target);
            }
        }
        if let TypeKind::Pointer(target) = self.types[to]
            && from != to
        {
            self.cast_targets.insert(target);
        }
    }

    /// Whether a header reaches memory of this type, declared variables too, as another.
    pub(crate) fn is_punned(&self, ty: Type) -> bool {
        let punned = &self.imports.assumed.punned;
        matches!(self.types[ty], TypeKind::Stored(storage) if punned.contains(&storage))
    }

    /// The types at which memory of another type may be read or written: those that a `cast` makes
    /// pointers to, and those of their fields that pointers are taken to. Of any two accesses that
    /// meet at different types, one has such a type.
    pub(crate) fn aliasing_types(&self) -> FxHashSet<Type> {
        let mut found = self.cast_targets.clone();
        found.extend(self.types.all().filter(|&ty| self.is_punned(ty)));
        if found.is_empty() {
            return found;
        }
        let mut fields = FxHashSet::default();
        for inst in self.functions.values().flat_map(|function| function.insts()) {
            if let Op::Locate(Place::Field(_)) = inst.op {
                fields.insert([inst.arguments[0].ty(), inst.results[0].ty]);
            }
        }
        let mut fields: Vec<_> =
            fields.into_iter().map(|pair| pair.map(|ty| self.types.pointee(ty))).collect();
        while let Some(position) = fields.iter().position(|[whole, _]| found.contains(whole)) {
            found.insert(fields.swap_remove(position)[1]);
        }
        // C already lets bytes stand for anything.
        found.retain(|&ty| {
            ![Type::CHAR, Type::BOOLEAN, Type::UNIT].contains(&ty)
                && self.types[ty] != TypeKind::Stored(Storage::U8)
        });
        found
    }
}
