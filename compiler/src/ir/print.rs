//! The intermediate form as text, for `--dump`.

use std::fmt::{self, Display, Formatter};

use cranelift_entity::EntityRef;

use super::{Callee, Exit, Function, Guess, Module, Op, Operand, Place, Type, TypeKind, Value};
use crate::read::DatumKind;

fn list<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

impl Display for Module {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let reach = self.reach();
        for (_, global) in self.globals.iter().filter(|(id, _)| reach.globals[*id]) {
            writeln!(f, "global {}: {}", global.label.name, self.show_type(global.ty))?;
        }
        for (_, data) in self.statics.iter().filter(|(id, _)| reach.statics[*id]) {
            writeln!(f, "static {}: {}", data.label.name, self.show_type(data.ty))?;
        }
        let mut functions = self.functions.iter().filter(|(id, _)| reach.functions[*id]);
        functions.try_for_each(|(_, function)| write!(f, "\n{}", self.show_function(function)))
    }
}

impl Module {
    pub(crate) fn show_type(&self, ty: Type) -> String {
        match &self.types[ty] {
            TypeKind::Scalar(scalar) => scalar.name().into(),
            TypeKind::Stored(storage) => storage.name().into(),
            TypeKind::Volatile(inner) => format!("volatile {}", self.show_type(*inner)),
            TypeKind::Array(element, length) => format!("{}[{length}]", self.show_type(*element)),
            TypeKind::Pointer(pointee) => format!("^{}", self.show_type(*pointee)),
            TypeKind::Struct(id) => self.structs[*id].label.name.to_string(),
            TypeKind::Procedure(parameters, results) => {
                let [parameters, results] =
                    [parameters, results].map(|types| list(types, |&ty| self.show_type(ty)));
                format!("({parameters}) -> ({results})")
            }
        }
    }

    fn show_operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => format!("v{}", value.index()),
            Operand::Word(value, Type::INTEGER) => value.to_string(),
            Operand::Word(value, ty) => format!("{value}:{}", self.show_type(ty)),
            Operand::Named(value, id) => format!("{value}:{}", self.enumerands[id].name),
            Operand::Pasted(id, _) => format!("{:?}", self.externals[id].text.text),
            Operand::Float(bits) => DatumKind::Float(f64::from_bits(bits)).to_string(),
            Operand::Text(id) => DatumKind::String(self.texts[id.index()].clone()).to_string(),
            Operand::Static(id, _) => format!("&{}", self.statics[id].label.name),
            Operand::Function(id, _) => format!("&{}", self.functions[id].label.name),
            Operand::Slot(slot, _) => format!("&{slot}"),
            Operand::Global(id, _) => self.globals[id].label.name.to_string(),
        }
    }

    fn show_callee(&self, callee: Callee) -> &str {
        match callee {
            Callee::Direct(id) => self.functions[id].label.name.as_str(),
            Callee::Pointer => "pointer",
        }
    }

    fn show_op(&self, op: Op) -> String {
        let place = |place| match place {
            Place::Global(id) => self.globals[id].label.name.to_string(),
            Place::Slot(slot) => slot.to_string(),
            other => format!("{other:?}").to_lowercase(),
        };
        match op {
            Op::Load(from) => format!("load {}", place(from)),
            Op::Store(to) => format!("store {}", place(to)),
            Op::LoadVolatile(from) => format!("load-volatile {}", place(from)),
            Op::StoreVolatile(to) => format!("store-volatile {}", place(to)),
            Op::Locate(target) => format!("locate {}", place(target)),
            Op::SizeOf(ty) => format!("size-of {}", self.show_type(ty)),
            Op::Poll(id) => format!("poll {}", place(Place::Global(id))),
            Op::Post(id) => format!("post {}", place(Place::Global(id))),
            Op::Call(callee) => format!("call {}", self.show_callee(callee)),
            Op::CallExternal(id) | Op::External(id, _) => {
                format!("external {:?}", self.externals[id].text.text)
            }
            Op::Allocate(_) => "allocate".into(),
            Op::Runtime(routine) => routine.name.into(),
            Op::Integer(op) => format!("{op:?}").to_lowercase(),
            Op::Compare(comparison) => format!("{comparison:?}").to_lowercase(),
            other => format!("{other:?}").to_lowercase(),
        }
    }

    pub(crate) fn show_function(&self, function: &Function) -> String {
        let operands = |operands: &[Operand]| list(operands, |&operand| self.show_operand(operand));
        let values = |values: &[Value]| {
            list(values, |value| format!("v{}: {}", value.index(), self.show_type(value.ty)))
        };
        let results = list(&function.results, |&ty| self.show_type(ty));
        let mut lines = vec![format!("function {} -> ({results})", function.label.name)];
        lines.extend(
            function
                .slots
                .iter()
                .map(|(slot, (name, ty))| format!("  {slot} {name}: {}", self.show_type(*ty))),
        );
        for (id, block) in &function.blocks {
            let label = block.label.map_or(String::new(), |label| format!("  ; {label}"));
            lines.push(format!("  {id}({}):{label}", values(&block.parameters)));
            for inst in &block.insts {
                let target = if inst.results.is_empty() {
                    String::new()
                } else {
                    values(&inst.results) + " = "
                };
                lines.push(format!(
                    "    {target}{} {}",
                    self.show_op(inst.op),
                    operands(&inst.arguments)
                ));
            }
            let (given, targets) = (
                operands(block.exit.operands()),
                list(block.exit.targets(), |target| target.to_string()),
            );
            lines.push(match &block.exit {
                Exit::Jump(..) => format!("    jump {targets}({given})"),
                Exit::Branch(..) => format!("    branch {given} to {targets}"),
                Exit::Switch(_, cases, _) => format!(
                    "    switch {given} on {} to {targets}",
                    list(cases, |case| self.show_operand(case.0))
                ),
                Exit::Dispatch(..) => format!("    dispatch {given} to {targets}"),
                Exit::Return(_) => format!("    return {given}"),
                Exit::TailCall(callee, _) => {
                    format!("    tail-call {} {given}", self.show_callee(*callee))
                }
                Exit::Unreachable => "    unreachable".into(),
            });
            if let Some(odds) = block.known_odds() {
                lines.push(format!("    ; odds {}", list(odds, |share| format!("{share:.3}"))));
            }
            for Guess { choice, chance } in &block.odds.guesses {
                lines.push(format!("    ; guess {choice} at {chance:.3}"));
            }
        }
        lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}
