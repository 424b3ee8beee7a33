//! Compares a record with the struct that C takes it for.
//!
//! A record may be only a handle, or have fields that are only padding. So its size matters if the
//! program makes one, and a field's place if the program uses that field.

use rustc_hash::FxHashSet;

use super::types::Comparer;
use crate::ast::CType;
use crate::headers::Layout;
use crate::ir::{Module, Op, Place, StructId, StructKind, Type, TypeKind};

#[derive(Default)]
pub(super) struct Uses {
    made: FxHashSet<StructId>,
    fields: FxHashSet<(StructId, u16)>,
}

impl Uses {
    pub(super) fn new(module: &Module) -> Uses {
        let mut uses = Uses::default();
        let mut made: Vec<Type> = Vec::new();
        made.extend(module.statics.values().map(|data| module.types.pointee(data.ty)));
        for function in module.functions.values() {
            made.extend(function.slots.values().map(|slot| slot.1));
            for inst in function.insts() {
                match inst.op {
                    Op::Allocate(_) => made.push(module.types.pointee(inst.results[0].ty)),
                    Op::Load(Place::Field(field)) | Op::Store(Place::Field(field)) => {
                        uses.fields.insert((module.types.struct_of(inst.arguments[0].ty()), field));
                    }
                    _ => {}
                }
            }
        }
        for ty in made {
            if let TypeKind::Struct(id) = module.types[module.element_type(ty)] {
                uses.made.insert(id);
            }
        }
        uses
    }
}

impl Comparer<'_> {
    pub(super) fn mirror(&self, id: StructId, theirs: &CType) -> Option<String> {
        let data = &self.module.structs[id];
        let (name, original) = (data.label.name, theirs.unqualified().declare(""));
        let (own, layout) = (self.layout_of_struct(id)?, self.unit.layout(theirs)?);
        if own.size < layout.size && self.uses.made.contains(&id) {
            let (own, wanted) = (own.size, layout.size);
            return Some(format!("`{name}` has {own} bytes, but `{original}` has {wanted}"));
        }
        for (index, (field, _)) in (0..).zip(&data.variants[0].fields) {
            let cell = own.cells.iter().find(|cell| cell.name == field.as_str());
            let Some(cell) = cell.filter(|_| self.uses.fields.contains(&(id, index))) else {
                continue;
            };
            let there = layout.cells.iter().find(|other| other.offset + other.size > cell.offset);
            let Some(other) =
                there.filter(|other| other.is_float.is_some() && cell.is_float.is_some())
            else {
                continue;
            };
            let overlaps = other.offset < cell.offset + cell.size;
            if overlaps
                && (other.offset, other.size, other.is_float)
                    != (cell.offset, cell.size, cell.is_float)
            {
                return Some(format!(
                    "the field `{field}` of `{name}` is {}, but `{}` of `{original}` is {}",
                    cell.describe(),
                    other.name,
                    other.describe()
                ));
            }
        }
        None
    }

    fn layout_of_struct(&self, id: StructId) -> Option<Layout> {
        let data = &self.module.structs[id];
        if data.kind == StructKind::Union || self.module.imports.structs.contains_key(&id) {
            return None;
        }
        let mut members = Vec::new();
        for &(name, ty) in data.variants[0].fields.iter().filter(|field| field.1 != Type::UNIT) {
            members.push((name.as_str(), self.layout_of(ty)?));
        }
        Layout::of_struct(members)
    }

    fn layout_of(&self, ty: Type) -> Option<Layout> {
        match self.module.types[ty] {
            TypeKind::Struct(id) => return self.layout_of_struct(id),
            TypeKind::Array(element, length) => {
                return self.layout_of(element)?.array(length.into());
            }
            _ => {}
        }
        let (size, is_float) = self.cell(ty);
        Some(Layout::scalar(size, is_float, self.unit.pointer_size()))
    }
}
