//! Variables, static data, and the init function for what C cannot initialise.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::Unit;
use super::literal::{LONGEST_LITERAL, braced, character, quoted};
use crate::ast::Io;
use crate::ir::{Contents, Initial, Operand, StaticId, Type, TypeKind};

/// The definitions of a unit's data.
#[derive(Default)]
pub(super) struct Data {
    pub(super) text: String,
    /// The assignments that must run before the program does.
    pub(super) late: Vec<String>,
    /// The assignments that give the variables their first values.
    pub(super) resets: Vec<String>,
}

fn is_zero(initial: &Initial) -> bool {
    matches!(initial, Initial::Unset | Initial::Constant(Operand::Word(0, _) | Operand::Float(0)))
}

fn text_initializer(bytes: &[u8]) -> String {
    let used = &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    if used.len() <= LONGEST_LITERAL {
        quoted(used)
    } else {
        braced(used.iter().map(|&byte| character(byte)))
    }
}

impl Unit<'_> {
    pub(super) fn data(&self) -> Data {
        let mut data = Data::default();
        let mut texts: Vec<_> = self.long_texts.iter().collect();
        texts.sort_by_key(|(_, name)| *name);
        for (id, name) in texts {
            let bytes = &self.module.texts[id.index()];
            _ = writeln!(
                data.text,
                "static char {name}[{}] = {};",
                bytes.len() + 1,
                text_initializer(bytes)
            );
        }
        let mut announced = cranelift_entity::SecondaryMap::<StaticId, bool>::new();
        for &id in &self.statics {
            announced[id] = true;
            for initial in self.module.statics[id].initials() {
                initial.each_leaf(&mut |leaf| {
                    if let Initial::Constant(Operand::Static(other, _)) = *leaf
                        && !std::mem::replace(&mut announced[other], true)
                    {
                        _ = writeln!(data.text, "{};", self.static_declaration(other));
                    }
                });
            }
            let initializer = self.static_initializer(id, &mut data.late);
            _ = writeln!(
                data.text,
                "{}{};",
                self.static_declaration(id),
                initializer.map_or(String::new(), |text| format!(" = {text}"))
            );
        }
        for &id in &self.globals {
            let (global, name) = (&self.module.globals[id], &self.names.globals[id]);
            let linkage = if global.export.is_some() { "" } else { "static " };
            _ = write!(data.text, "{linkage}{}", self.declare(global.ty, name));
            let value =
                self.initializer(&global.initial, global.ty, &|| name.clone(), &mut data.late);
            if let Initial::Constant(_) | Initial::Variant(..) = global.initial {
                _ = write!(data.text, " = {value}");
                let cast = if value.starts_with('{') {
                    format!("({})", self.declare(global.ty, ""))
                } else {
                    String::new()
                };
                data.resets.push(format!("{name} = {cast}{value}"));
            }
            data.text.push_str(";\n");
        }
        data
    }

    fn static_declaration(&self, id: StaticId) -> String {
        let (data, name) = (&self.module.statics[id], &self.names.statics[id]);
        let pointee = Some(self.module.types.pointee(data.ty))
            .filter(|&ty| ty != Type::UNIT)
            .unwrap_or(Type::CHAR);
        let is_constant = !self.reach.exposed[id]
            && data
                .initials()
                .iter()
                .all(|initial| matches!(initial, Initial::Unset | Initial::Constant(_)));
        let qualifier = if is_constant { "const " } else { "" };
        let declarator = match &data.contents {
            Contents::Text(bytes) => format!("{qualifier}{name}[{}]", bytes.len() + 1),
            Contents::Elements(_, length) => format!("{qualifier}{name}[{}]", length.max(&1)),
            Contents::Fields(_) => name.clone(),
        };
        format!("static {}", self.declare(pointee, &declarator))
    }

    fn static_initializer(&self, id: StaticId, late: &mut Vec<String>) -> Option<String> {
        let (data, name) = (&self.module.statics[id], &self.names.statics[id]);
        let pointee = self.module.types.pointee(data.ty);
        match &data.contents {
            Contents::Text(bytes) => Some(text_initializer(bytes)),
            _ if data.initials().iter().all(is_zero) => None,
            Contents::Elements(items, _) => {
                let used = items.iter().rposition(|item| !is_zero(item)).map_or(0, |last| last + 1);
                let item = |(index, item)| {
                    self.initializer(item, pointee, &|| format!("{name}[{index}]"), late)
                };
                Some(braced(items[..used].iter().enumerate().map(item)))
            }
            Contents::Fields(values) => {
                Some(braced(self.field_initializers(values, (pointee, 0), &|| name.clone(), late)))
            }
        }
    }

    fn field_initializers(
        &self,
        values: &[Initial],
        (ty, variant): (Type, u16),
        place: &dyn Fn() -> String,
        late: &mut Vec<String>,
    ) -> Vec<String> {
        let id = self.module.types.struct_of(ty);
        let fields =
            (0..).zip(&self.module.structs[id].variants[usize::from(variant)].fields).zip(values);
        let field = |((index, field), value): ((u16, &(_, Type)), _)| {
            self.initializer(
                value,
                field.1,
                &|| format!("{}.{}", place(), self.field_name(id, variant, index)),
                late,
            )
        };
        fields.filter(|((_, field), _)| field.1 != Type::UNIT).map(field).collect()
    }

    /// What is not a constant in C is zero here, and is assigned to `place` later.
    fn initializer(
        &self,
        initial: &Initial,
        ty: Type,
        place: &dyn Fn() -> String,
        late: &mut Vec<String>,
    ) -> String {
        let is_struct = matches!(self.module.types[ty], TypeKind::Struct(_));
        let value = match initial {
            Initial::Constant(Operand::Word(tag, _)) if is_struct => {
                return self.variant(ty, *tag as u16, Vec::new());
            }
            Initial::Constant(operand) => return self.constant(*operand).text,
            Initial::Variant(tag, values) => {
                let inner = || {
                    format!(
                        "{}.as.{}",
                        place(),
                        self.variant_name(self.module.types.struct_of(ty), *tag)
                    )
                };
                return self.variant(
                    ty,
                    *tag,
                    self.field_initializers(values, (ty, *tag), &inner, late),
                );
            }
            Initial::Unset => None,
            Initial::Port(Io::CurrentInput) => Some("stdin"),
            Initial::Port(Io::CurrentOutput) => Some("stdout"),
            Initial::Port(_) => Some("stderr"),
            Initial::External(id) => Some(self.module.externals[*id].text.as_str()),
        };
        late.extend(value.map(|value| format!("{} = {value}", place())));
        if is_struct { self.variant(ty, 0, Vec::new()) } else { "0".into() }
    }

    /// The numbers of the procedures that are not pointers, and the tables to call them through.
    pub(super) fn procedure_numbers(&self) -> String {
        let mut parts: Vec<String> = Vec::new();
        for (ty, functions) in &self.module.numbered {
            let numbers = (1..).zip(functions).map(|(number, id)| {
                if number == 1 {
                    format!("{} = 1", self.numbers[id])
                } else {
                    self.numbers[id].clone()
                }
            });
            let mut text = format!("enum {};\n", braced(numbers));
            if let (Some(table), TypeKind::Procedure(parameters, results)) =
                (self.tables.get(ty), &self.module.types[*ty])
            {
                let pointers = std::iter::once("NULL".into())
                    .chain(functions.iter().map(|&id| self.names.functions[id].clone()));
                _ = writeln!(
                    text,
                    "static {} = {};",
                    self.signature(&format!("(*const {table}[])"), parameters, results),
                    braced(pointers)
                );
            }
            parts.push(text);
        }
        parts.sort();
        parts.concat()
    }
}
