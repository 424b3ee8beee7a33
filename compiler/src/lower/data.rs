//! Global variables and static data.

use std::rc::Rc;

use cranelift_entity::EntityRef;

use super::Lowering;
use super::known::Known;
use crate::ast::SpecKind;
use crate::freeze::{self, Constant, ObjectId, VariableId};
use crate::ir::{
    Contents, Global, GlobalId, Initial, Module, Operand, Static, StaticId, TextId, Type,
};
use crate::source::Span;
use crate::types::{Ground, Head};

/// The bits of C's `NAN`.
const PLAIN_NAN: u64 = 0x7ff8 << 48;

impl Lowering<'_> {
    /// `None` for a variable of type `unit`.
    pub(super) fn global(&mut self, id: VariableId) -> Option<GlobalId> {
        if self.globals[id].is_none() {
            let ground = Some(self.ground(self.typing.variables[id]))
                .filter(|&ground| ground != Ground::UNIT)?;
            let freeze::Variable { label, span, ref initial, .. } = self.program.variables[id];
            let initial = if self.typing.has_faulty_data { &Constant::Invalid } else { initial };
            let (mut ty, initial) = (self.c_type(ground), self.initial(initial, ground, span));
            if self.program.variables[id].is_volatile {
                ty = self.volatile_variable(ty, span);
            }
            self.globals[id] =
                Some(self.module.globals.push(Global { label, span, ty, initial, export: None }));
        }
        self.globals[id]
    }

    pub(super) fn object(&mut self, id: ObjectId) -> Operand {
        let known = self.statics[id].unwrap_or_else(|| {
            let ground = self.ground(self.typing.objects[id]);
            let (label, ty) = (self.program.objects[id].label, self.c_type(ground));
            let made = self.module.statics.push(Static {
                label,
                ty,
                contents: Contents::Elements(Vec::new(), 0),
            });
            self.unfinished_statics.push((made, id));
            *self.statics[id].insert(made)
        });
        Operand::Static(known, self.module.statics[known].ty)
    }

    pub(super) fn fill_static(&mut self, id: StaticId, object: ObjectId) {
        if self.typing.has_faulty_data {
            return;
        }
        let ground = self.ground(self.typing.objects[object]);
        let freeze::Object { span, ref contents, .. } = self.program.objects[object];
        self.module.statics[id].contents = match contents {
            freeze::Contents::Text(bytes) => Contents::Text(bytes.clone()),
            freeze::Contents::Vector(items, length, _) => {
                let &[element, layout] = self.typing.parts(ground).1 else {
                    unreachable!("it is a pointer")
                };
                let items =
                    items.iter().map(|item| self.stored_initial(item, element, layout, span));
                Contents::Elements(items.collect(), *length)
            }
            freeze::Contents::Record(_, values) => {
                Contents::Fields(self.initial_fields(values, ground, 0, span))
            }
        };
    }

    fn initial_fields(
        &mut self,
        values: &[Constant],
        ground: Ground,
        variant: u16,
        span: Span,
    ) -> Vec<Initial> {
        let fields = self.typing.fields(ground).swap_remove(variant.into());
        let layouts = self.typing.field_layouts(ground).swap_remove(variant.into());
        let field =
            |index: usize| self.stored_initial(&values[index], fields[index], layouts[index], span);
        (0..values.len()).map(field).collect()
    }

    /// The top level may have filled a container before anything said how it stores numbers.
    fn stored_initial(
        &mut self,
        constant: &Constant,
        ground: Ground,
        layout: Ground,
        span: Span,
    ) -> Initial {
        if let Constant::Array(items) = constant {
            return Initial::Elements(
                items.iter().map(|item| self.stored_initial(item, ground, layout, span)).collect(),
            );
        }
        let narrowed = match (constant, self.typing.parts(layout).0) {
            (&Constant::Integer(word), Head::Layout(storage)) => {
                &Constant::Integer(self.module.word_size.wrap(storage.truncate(word)))
            }
            (&Constant::Float(float), Head::Layout(_)) => &Constant::Float((float as f32).into()),
            _ => constant,
        };
        self.initial(narrowed, ground, span)
    }

    /// A literal is one string, however many copies of its procedure there are.
    pub(super) fn literal(&mut self, bytes: &Rc<[u8]>) -> Operand {
        let known = self.texts.entry(Rc::as_ptr(bytes).addr());
        Operand::Text(*known.or_insert_with(|| add_text(&mut self.module, bytes.clone())))
    }

    pub(super) fn spelling(&mut self, text: &'static str) -> Operand {
        let known = self.spellings.entry(text);
        Operand::Text(*known.or_insert_with(|| add_text(&mut self.module, text.as_bytes().into())))
    }

    /// The literal at a span, if the program wrote it as a member of an enumeration.
    pub(super) fn enumerand(&mut self, span: Span) -> Option<Operand> {
        let member = *self.definitions.enumerands.written.get(&span)?;
        let id =
            *self.enumerands.entry(member).or_insert_with(|| self.module.enumerands.push(member));
        Some(Operand::Named(member.value, id))
    }

    /// A constant, if it is a procedure.
    pub(super) fn known_procedure(&self, constant: &Constant) -> Option<Known> {
        match *constant {
            Constant::Procedure(id) => Some(Known::Procedure(id)),
            Constant::Primitive(primitive) => Some(Known::Primitive(primitive)),
            Constant::External(id) if self.definitions.imports.is_value(id) => None,
            Constant::External(id)
                if matches!(self.definitions.externals[id].spec.kind, SpecKind::Procedure(..)) =>
            {
                Some(Known::External(id))
            }
            _ => None,
        }
    }

    pub(super) fn initial(&mut self, constant: &Constant, ground: Ground, span: Span) -> Initial {
        let ty = self.c_type(ground);
        if let Some(procedure) = self.known_procedure(constant) {
            return Initial::Constant(self.function_pointer(procedure, ground, span));
        }
        Initial::Constant(match constant {
            _ if ty == Type::UNIT => return Initial::Unset,
            Constant::Boolean(value) => Operand::boolean(*value),
            Constant::Integer(value) | Constant::Unsigned(value) | Constant::Address(value) => {
                Operand::Word(*value, ty)
            }
            Constant::Char(value) => Operand::Word((*value).into(), ty),
            Constant::Float(value) if value.is_nan() && value.abs().to_bits() != PLAIN_NAN => {
                return Initial::Nan([32, 0].map(|shift| (value.to_bits() >> shift) as u32));
            }
            Constant::Float(value) => Operand::float(*value),
            Constant::NullPointer => Operand::zero(ty),
            Constant::Text(bytes) => self.literal(bytes),
            Constant::Object(id) => self.object(*id),
            Constant::Variant(_, variant, values) if values.is_empty() => {
                Operand::Word((*variant).into(), ty)
            }
            Constant::Variant(_, variant, values) => {
                return Initial::Variant(
                    *variant,
                    self.initial_fields(values, ground, *variant, span).into(),
                );
            }
            Constant::Interior(object, route) => return self.interior(object, route),
            Constant::Cast(base, offset, _) => return self.converted(base, *offset, ty),
            Constant::Port(port) => return Initial::Port(*port),
            Constant::External(id) => return Initial::External(self.external(*id)),
            Constant::Nothing
            | Constant::Array(_)
            | Constant::Invalid
            | Constant::Procedure(_)
            | Constant::Primitive(_) => return Initial::Unset,
        })
    }
}

fn add_text(module: &mut Module, bytes: Rc<[u8]>) -> TextId {
    module.texts.push(bytes);
    TextId::new(module.texts.len() - 1)
}
