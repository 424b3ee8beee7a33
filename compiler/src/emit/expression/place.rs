//! Variables, elements, fields and raw memory, read and written.

use super::{Form, Translator, Written, arithmetic, assignment};
use crate::ast::{Cell, Storage};
use crate::c::{Binary, Expr};
use crate::emit::body::{Head, Term};
use crate::ir::{GlobalId, Op, Place, Type};

/// The runtime's functions for a cell of raw memory: a load and a store, and each with an offset.
fn accessors(cell: Cell) -> [[&'static str; 2]; 2] {
    macro_rules! named {
        ($cell:literal) => {
            [
                [concat!("psrt_load_", $cell), concat!("psrt_store_", $cell)],
                [concat!("psrt_load_", $cell, "_at"), concat!("psrt_store_", $cell, "_at")],
            ]
        };
    }
    match cell {
        Cell::Word => named!("word"),
        Cell::Double => named!("double"),
        Cell::Stored(Storage::U8) => named!("u8"),
        Cell::Stored(Storage::S8) => named!("s8"),
        Cell::Stored(Storage::U16) => named!("u16"),
        Cell::Stored(Storage::S16) => named!("s16"),
        Cell::Stored(Storage::U32) => named!("u32"),
        Cell::Stored(Storage::S32 | Storage::Int) => named!("s32"),
        Cell::Stored(Storage::U64) => named!("u64"),
        Cell::Stored(Storage::S64) => named!("s64"),
        Cell::Stored(Storage::F32) => named!("f32"),
    }
}

impl Translator<'_> {
    pub(super) fn load(self, place: Place, locators: &[Term], ty: Type) -> Written {
        if let Place::Memory(cell) = place {
            return self.raw_access(cell, &locators[0], None).own();
        }
        let form = self.form_of(self.held(place, locators).unwrap_or(ty));
        self.lvalue(place, locators).in_form(form)
    }

    pub(super) fn store(self, place: Place, locators: &[Term], value: &Term) -> Expr {
        if let Place::Memory(cell) = place {
            return self.raw_access(cell, &locators[0], Some(value));
        }
        let written = self.unit.for_store(value, self.put_in(place, locators, value));
        assignment(self.lvalue(place, locators), written)
    }

    /// It is never a compound assignment, or left out as `x = x` is.
    pub(super) fn store_volatile(self, place: Place, locators: &[Term], value: &Term) -> Expr {
        self.lvalue(place, locators).assign(self.put_in(place, locators, value))
    }

    fn put_in(self, place: Place, locators: &[Term], value: &Term) -> Expr {
        let held = self.held(place, locators).unwrap_or(value.ty);
        match self.imported_field(place, locators) {
            Some(field) => self.handed_over(value, held, &field.ty),
            None => self.stored(value, held),
        }
    }

    pub(super) fn held(self, place: Place, locators: &[Term]) -> Option<Type> {
        self.unit.module.held_type(Op::Load(place), locators.first()?.ty)
    }

    fn raw_access(self, cell: Cell, address: &Term, value: Option<&Term>) -> Expr {
        let has_offset = arithmetic::is_offset(address);
        let name = accessors(cell)[usize::from(has_offset)][usize::from(value.is_some())];
        let locators = if has_offset { &address.parts } else { std::slice::from_ref(address) };
        let operands: Vec<_> =
            locators.iter().chain(value).map(|term| self.assigned(term)).collect();
        self.unit.runtime(name).call(operands)
    }

    /// A pointer that is about to be followed, which `NULL` cannot be without a type.
    pub(super) fn base(self, pointer: &Term) -> Expr {
        match pointer.word() {
            Some(0) => self.assigned(pointer).cast(self.unit.c_type(pointer.ty)),
            _ => self.operand(pointer),
        }
    }

    pub(super) fn lvalue(self, place: Place, locators: &[Term]) -> Expr {
        let unit = self.unit;
        match (place, locators) {
            (Place::Global(id), []) => Expr::Name(unit.names.globals[id].clone()),
            (Place::Slot(slot), []) => self.slot(slot),
            (Place::Element, [vector, index]) => self.element(vector, index),
            (Place::Field(field), [pointer]) => {
                let id = unit.module.types.struct_of(pointer.ty);
                self.pointee(pointer).member(unit.field_name(id, 0, field))
            }
            _ => unreachable!("the verifier allows no such {place:?}"),
        }
    }

    pub(super) fn polled(self, id: GlobalId) -> Expr {
        let pointer = self.unit.c_type(self.unit.module.globals[id].ty).volatile().pointer();
        let variable = Expr::Name(self.unit.names.globals[id].clone());
        self.unit.runtime("PSRT_VOLATILE").call([Expr::Type(pointer), variable])
    }

    pub(super) fn payload(self, whole: &Term, variant: u16, field: u16) -> Written {
        let id = self.unit.module.types.struct_of(whole.ty);
        let held = self.unit.module.held_type(Op::Payload(variant, field), whole.ty);
        if let Some(sharing) = self.unit.sharing(id, variant) {
            return self.unit.call_conversion(&sharing.part, [self.assigned(whole)]).own();
        }
        if self.unit.layouts[id].is_pointer {
            let pointer = self.unit.runtime("psrt_value").call([self.assigned(whole)]);
            return pointer.in_form(Form::Stored);
        }
        let fields = self.unit.variant_of(self.assigned(whole), id, variant);
        let form = match self.unit.is_widened(id, variant) {
            true => Form::Stored,
            false => held.map_or(Form::Own, |held| self.form_of(held)),
        };
        let member = fields.member(self.unit.field_name(id, variant, field)).in_form(form);
        // Clang sees a constant through a compound literal, and warns if no cast narrows it.
        match held {
            Some(held) if form == Form::Stored && matches!(whole.head, Head::Op(Op::Build(_))) => {
                self.convert_back(member, self.unit.module.types.reads_as(held)).own()
            }
            _ => member,
        }
    }

    pub(super) fn tag(self, whole: &Term) -> Written {
        let id = self.unit.module.types.struct_of(whole.ty);
        if self.unit.layouts[id].is_pointer {
            return self.is_some(whole, true).in_form(Form::Stored);
        }
        let form = if self.unit.layouts[id].is_wide { Form::Own } else { Form::Int };
        self.unit.tag_of(self.assigned(whole), id).in_form(form)
    }

    /// For a value that is a bare pointer. With `holds` false, it is the opposite test.
    pub(super) fn is_some(self, whole: &Term, holds: bool) -> Expr {
        let operator = if holds { Binary::NotEqual } else { Binary::Equal };
        self.assigned(whole).binary(operator, Expr::name("NULL"))
    }

    pub(super) fn build(self, ty: Type, variant: u16, values: &[Term]) -> Expr {
        let module = self.unit.module;
        if !self.unit.is_c_struct(ty) {
            let some = |value| self.unit.runtime("psrt_some").call([self.assigned(value)]);
            return values.first().map_or(Expr::name("NULL"), some);
        }
        if let Some(sharing) = self.unit.sharing(module.types.struct_of(ty), variant) {
            self.unit.needs.borrow_mut().types.insert(ty);
            return self.unit.call_conversion(&sharing.join, [self.assigned(&values[0])]);
        }
        let fields =
            &module.structs[module.types.struct_of(ty)].variants[usize::from(variant)].fields;
        let has_array = fields.iter().any(|&(_, held)| module.element_type(held) != held);
        let built = (0..).zip(fields).filter(|(_, field)| module.is_built(field.1));
        let mut parts = Vec::new();
        for (value, (index, &(_, held))) in values.iter().zip(built) {
            if let Some(field) = module.imports.field(module.types.struct_of(ty), index) {
                let value = Box::new(self.handed_over(value, held, &field.ty));
                parts.extend(
                    (!field.overlaps).then(|| Expr::Designated(field.path.as_str().into(), value)),
                );
                continue;
            }
            let value = self.stored(value, held);
            // What is not named is zero.
            let name = || self.unit.field_name(module.types.struct_of(ty), variant, index);
            parts.push(if has_array { Expr::Designated(name(), Box::new(value)) } else { value });
        }
        let c_type = self.unit.c_type(ty);
        match self.unit.constructor(module.types.struct_of(ty), variant) {
            Some(constructor) => self.unit.call_conversion(constructor, parts),
            None => self.unit.variant(ty, variant, parts).cast(c_type),
        }
    }
}
