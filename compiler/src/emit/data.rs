//! Variables and static data, and the assignments for what C cannot initialise.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Unit;
use super::body::Term;
use super::expression::Translator;
use super::texts::LONGEST_LITERAL;
use crate::ast::Io;
use crate::c::{self, Declaration, Expr, Name, Printer};
use crate::ir::{Contents, Initial, Operand, StaticId, Type, TypeKind};
use crate::source::Span;

/// Places, each with its value.
#[derive(Default)]
pub(super) struct Assignments {
    /// These must run before the program does.
    pub(super) late: Vec<[Expr; 2]>,
    /// These give the variables their first values again.
    pub(super) resets: Vec<[Expr; 2]>,
}

fn is_zero(initial: &Initial) -> bool {
    match initial {
        Initial::Variant(0, parts) | Initial::Elements(parts) => parts.iter().all(is_zero),
        _ => matches!(
            initial,
            Initial::Unset | Initial::Constant(Operand::Word(0, _) | Operand::Float(0))
        ),
    }
}

fn text_initializer(bytes: &[u8]) -> Expr {
    let used = &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    if used.len() <= LONGEST_LITERAL {
        return Expr::Text(used.into());
    }
    Expr::Braces(used.iter().copied().map(Expr::Character).collect())
}

fn private(ty: c::Type, name: &Name, value: Option<Expr>) -> Declaration {
    Declaration { storage: "static", ty, name: Expr::Name(name.clone()), value }
}

impl Unit<'_> {
    fn terms(&self) -> Translator<'_> {
        Translator { unit: self, first_slot: 0 }
    }

    pub(super) fn define_data(&self, printer: &mut Printer) -> Assignments {
        let mut assignments = Assignments::default();
        let mut texts: Vec<_> = self.names.texts.iter().collect();
        texts.sort_by_key(|(_, name)| *name);
        for (id, name) in texts {
            let bytes = &self.module.texts[id.index()];
            let ty = c::Type::CHAR.array(bytes.len() + 1);
            printer.declaration(&private(ty, name, Some(text_initializer(bytes))), Span::NONE);
        }
        self.define_statics(printer, &mut assignments.late);
        for &id in &self.globals {
            let global = &self.module.globals[id];
            let (ty, name) = (self.c_type(global.ty), Expr::Name(self.names.globals[id].clone()));
            let value = self.initializer(
                &global.initial,
                global.ty,
                &|| name.clone(),
                &mut assignments.late,
            );
            let has_value = matches!(
                global.initial,
                Initial::Constant(_) | Initial::Variant(..) | Initial::Pointer(..)
            );
            if has_value {
                let is_struct = matches!(value, Expr::Braces(_));
                let again = if is_struct { value.clone().cast(ty.clone()) } else { value.clone() };
                assignments.resets.push([name.clone(), again]);
            }
            let storage = if global.export.is_some() { "" } else { "static" };
            let value = has_value.then_some(value);
            printer.declaration(&Declaration { storage, ty, name, value }, Span::NONE);
        }
        assignments
    }

    fn define_statics(&self, printer: &mut Printer, late: &mut Vec<[Expr; 2]>) {
        let mut is_announced = SecondaryMap::<StaticId, bool>::new();
        for &id in &self.statics {
            is_announced[id] = true;
            for initial in self.module.statics[id].initials() {
                initial.each_leaf(&mut |leaf| {
                    if let Initial::Constant(Operand::Static(other, _)) = *leaf
                        && !std::mem::replace(&mut is_announced[other], true)
                    {
                        printer.declaration(&self.static_declaration(other, None), Span::NONE);
                    }
                });
            }
            let value = self.static_initializer(id, late);
            printer.declaration(&self.static_declaration(id, value), Span::NONE);
        }
    }

    fn static_declaration(&self, id: StaticId, value: Option<Expr>) -> Declaration {
        let data = &self.module.statics[id];
        let mut ty = self.storable(self.module.types.pointee(data.ty));
        let is_fixed = |initial: &Initial| matches!(initial, Initial::Unset | Initial::Constant(_));
        let length = match &data.contents {
            Contents::Text(bytes) => bytes.len() + 1,
            Contents::Elements(_, length) => *length.max(&1),
            Contents::Fields(_) => return private(ty, &self.names.statics[id], value),
        };
        if !self.reach.exposed[id] && data.initials().iter().all(is_fixed) {
            ty = ty.constant();
        }
        private(ty.array(length), &self.names.statics[id], value)
    }

    fn static_initializer(&self, id: StaticId, late: &mut Vec<[Expr; 2]>) -> Option<Expr> {
        let data = &self.module.statics[id];
        let name = || Expr::Name(self.names.statics[id].clone());
        let pointee = self.module.types.pointee(data.ty);
        match &data.contents {
            Contents::Text(bytes) => Some(text_initializer(bytes)),
            _ if data.initials().iter().all(is_zero) => None,
            Contents::Elements(items, _) => Some(self.elements(items, pointee, &name, late)),
            Contents::Fields(values) => {
                Some(Expr::Braces(self.field_initializers(values, pointee, 0, &name, late)))
            }
        }
    }

    fn elements(
        &self,
        items: &[Initial],
        ty: Type,
        place: &dyn Fn() -> Expr,
        late: &mut Vec<[Expr; 2]>,
    ) -> Expr {
        let used = items.iter().rposition(|item| !is_zero(item)).map_or(1, |last| last + 1);
        let mut values = Vec::with_capacity(used);
        for (index, item) in (0..).zip(&items[..used]) {
            values.push(self.initializer(item, ty, &|| place().index(Expr::number(index)), late));
        }
        Expr::Braces(values)
    }

    /// With all the braces that C compilers ask for inside another initialiser.
    pub(super) fn zero_initializer(&self, ty: Type) -> Expr {
        let id = match self.module.types[ty] {
            TypeKind::Array(element, _) => {
                return Expr::Braces(vec![self.zero_initializer(element)]);
            }
            _ if self.module.is_imported(ty) => return Expr::Braces(Vec::new()),
            TypeKind::Struct(id) if !self.module.is_data_type(ty) => id,
            TypeKind::Struct(_) => return self.variant(ty, 0, Vec::new()),
            _ => return Expr::number(0),
        };
        let mut fields = (0..).zip(&self.module.structs[id].variants[0].fields);
        let first = fields.find(|(_, field)| field.1 != Type::UNIT).map(|(index, field)| {
            Expr::Designated(
                self.field_name(id, 0, index),
                Box::new(self.zero_initializer(field.1)),
            )
        });
        Expr::Braces(first.into_iter().collect())
    }

    fn field_initializers(
        &self,
        values: &[Initial],
        ty: Type,
        variant: u16,
        place: &dyn Fn() -> Expr,
        late: &mut Vec<[Expr; 2]>,
    ) -> Vec<Expr> {
        let id = self.module.types.struct_of(ty);
        let fields = &self.module.structs[id].variants[usize::from(variant)].fields;
        let mut initializers = Vec::new();
        for ((index, &(_, held)), value) in (0..).zip(fields).zip(values) {
            let name = || self.field_name(id, variant, index);
            let field = || self.field_within(place(), id, variant, index);
            match (self.module.imports.field(id, index), value) {
                (None, _) if held == Type::UNIT => {}
                (None, _) => initializers.push(self.initializer(value, held, &field, late)),
                (Some(_), _) if is_zero(value) => {}
                (Some(imported), &Initial::Constant(operand)) => {
                    let value =
                        self.terms().handed_over(&Term::constant(operand), held, &imported.ty);
                    initializers.push(Expr::Designated(name(), Box::new(value)));
                }
                (Some(_), _) => {
                    let value = self.initializer(value, held, &field, late);
                    initializers.push(Expr::Designated(name(), Box::new(value)));
                }
            }
        }
        initializers
    }

    /// What is not a constant in C is zero here, and is assigned to `place` later.
    fn initializer(
        &self,
        initial: &Initial,
        ty: Type,
        place: &dyn Fn() -> Expr,
        late: &mut Vec<[Expr; 2]>,
    ) -> Expr {
        let is_struct = matches!(self.module.types[ty], TypeKind::Struct(_));
        let value = match initial {
            Initial::Elements(items) => {
                return self.elements(items, self.module.element_type(ty), place, late);
            }
            Initial::Pointer(base, hops) => {
                let Initial::Constant(base) = **base else {
                    unreachable!("it is an address constant")
                };
                return self
                    .terms()
                    .assigned(&hops.iter().fold(Term::constant(base), Term::followed_by));
            }
            Initial::Constant(Operand::Word(0, _)) if is_struct => None,
            Initial::Constant(Operand::Word(tag, _)) if is_struct => {
                return self.variant(ty, *tag as u16, Vec::new());
            }
            Initial::Constant(operand) => return self.terms().assigned(&Term::constant(*operand)),
            Initial::Variant(tag, values) => {
                let inner = || self.variant_of(place(), self.module.types.struct_of(ty), *tag);
                return self.variant(
                    ty,
                    *tag,
                    self.field_initializers(values, ty, *tag, &inner, late),
                );
            }
            Initial::Unset => None,
            Initial::Nan(halves) => {
                let halves =
                    halves.map(|half| Expr::Integer(half.into(), c::Radix::Hexadecimal, "U"));
                Some(self.routine("psrt_nan").call(halves))
            }
            Initial::Port(Io::CurrentInput) => Some(Expr::name("stdin")),
            Initial::Port(Io::CurrentOutput) => Some(Expr::name("stdout")),
            Initial::Port(_) => Some(Expr::name("stderr")),
            Initial::External(id) => Some(self.terms().assigned_external(*id, ty)),
        };
        late.extend(value.map(|value| [place(), value]));
        self.zero_initializer(ty)
    }

    /// The numbers of the procedures that are not pointers, and the tables to call them through.
    pub(super) fn define_procedure_numbers(&self, printer: &mut Printer) {
        let mut numbered: Vec<_> =
            self.module.numbered.iter().filter(|(_, all)| !all.is_empty()).collect();
        numbered.sort_by_key(|(_, functions)| &self.names.numbers[&functions[0]]);
        for (ty, functions) in numbered {
            let mut numbers: Vec<_> =
                functions.iter().map(|id| Expr::Name(self.names.numbers[id].clone())).collect();
            numbers[0] = numbers[0].clone().assign(Expr::number(1));
            printer.enumeration(&numbers);
            if let (Some(table), TypeKind::Procedure(parameters, results)) =
                (self.names.tables.get(ty), &self.module.types[*ty])
            {
                let mut pointers = vec![Expr::name("NULL")];
                pointers.extend(functions.iter().map(|&id| self.function_name(id)));
                let ty = self.signature(parameters, results).pointer().constant().array(0);
                printer.declaration(&private(ty, table, Some(Expr::Braces(pointers))), Span::NONE);
            }
        }
    }

    /// Those that the rest of the file has used.
    pub(super) fn define_enumerands(&self, printer: &mut Printer) {
        let mut used: Vec<_> = self.needs.borrow().enumerands.iter().copied().collect();
        let enumerands = &self.module.enumerands;
        used.sort_by_key(|&id| (enumerands[id].defined, enumerands[id].value));
        for members in used.chunk_by(|&a, &b| enumerands[a].defined == enumerands[b].defined) {
            let mut constants = Vec::new();
            let mut implied = 0;
            for &id in members {
                let (name, value) =
                    (Expr::Name(self.names.enumerands[id].clone()), enumerands[id].value);
                let number = self.terms().assigned(&Term::constant(Operand::integer(value)));
                constants.push(if value == implied { name } else { name.assign(number) });
                implied = value + 1;
            }
            printer.paragraph();
            printer.enumeration(&constants);
        }
    }
}
