//! Local procedures, and what becomes of a procedure that must be a C value.

use std::rc::Rc;

use super::builder::Builder;
use super::instance::Convention;
use super::known::{Definition, Group, Known, Member, Part};
use crate::diagnostic::Diagnostic;
use crate::freeze::Label;
use crate::ir::{Op, Operand, Place, Struct, StructKind, Type, TypeKind, Variant};
use crate::source::{Symbol, symbol};
use crate::types::{Ground, Grounds};

impl Builder<'_, '_> {
    pub(super) fn definition(&self, members: Vec<Member>) -> Rc<Definition> {
        let mut free = Vec::new();
        for &local in members.iter().flat_map(|member| &member.lambda.free) {
            // What a top-level closure captured is static, and is not among the locals.
            match self.locals.get(&local) {
                _ if members.iter().any(|member| member.variable == Some(local)) => {}
                Some(Known::Named(other, _)) => free.extend(other.free.iter().chain([&local])),
                Some(_) => free.push(local),
                None => {}
            }
        }
        free.sort_unstable();
        free.dedup();
        let (owner, substitution) = (self.owner, self.substitution.clone());
        Rc::new(Definition { owner, members, substitution, free })
    }

    pub(super) fn bind_names(&mut self, definition: &Rc<Definition>) {
        for (index, member) in definition.members.iter().enumerate() {
            let named = |local| (local, Known::Named(definition.clone(), index));
            self.locals.extend(member.variable.map(named));
        }
    }

    /// A member of a definition, with the values that its free variables have here.
    pub(super) fn close(&mut self, definition: Rc<Definition>, index: usize) -> Known {
        let captured = match self.shared.is_too_large() {
            true => Vec::new(),
            false => definition.free.iter().map(|local| self.locals[local].clone()).collect(),
        };
        let closure = Known::Closure(Rc::new(Group { definition, captured }), index);
        self.shared.charge(closure.size(), self.span);
        closure
    }

    /// The C value of a value, if it has one. `fate` says what is being done with it.
    pub(super) fn operand(&mut self, value: &Known, ground: Ground, fate: &str) -> Option<Operand> {
        match value {
            Known::Nothing => return None,
            Known::Plain(operand) => return Some(*operand),
            _ => {}
        }
        let ty = self.shared.c_type(ground);
        if let Some(name) = value.escape_name() {
            self.refuse_escape(name, fate);
            return Some(Operand::zero(ty));
        }
        if let Some(error) = self.closure_error(value, fate) {
            self.shared.report_at_any_type(error);
            return Some(Operand::zero(ty));
        }
        Some(self.shared.function_pointer(value.clone(), ground, self.span))
    }

    /// Why a value cannot meet this fate, if it is a closure.
    pub(super) fn closure_error(&self, value: &Known, fate: &str) -> Option<Diagnostic> {
        let culprit = &self.shared.definitions.locals[value.captured_variable()?];
        let lambda = self.shared.source_of(value).map(|(_, lambda, _)| lambda.span);
        let span =
            lambda.filter(|_| self.shared.sources.is_prelude(self.span)).unwrap_or(self.span);
        let message = format!("a closure that captures `{}` cannot be {fate}", culprit.name);
        let error = Diagnostic::error(span, message)
   .label(culprit.span, format!("`{}` lives only as long as this call", culprit.name))
   .note("with no garbage collector, such a closure can only be called, or passed down to a known procedure");
        Some(match lambda {
            Some(lambda) => error.label(lambda, "this is the closure"),
            None => error,
        })
    }

    /// Puts what a procedure captures in this frame, and gives the code and address to call it by.
    pub(super) fn boxed(&mut self, procedure: &Known, ground: Ground) -> [Operand; 2] {
        if let Known::Boxed(pair, _) = procedure {
            return *pair;
        }
        if let Some(name) = procedure.escape_name() {
            self.refuse_escape(name, "chosen at run time, or wrapped without limit");
        }
        // Even after that error, the closure's code must not jump into this function.
        let procedure = &self.for_callee(procedure, &mut Vec::new());
        let mut parts = Vec::new();
        let shape = procedure.shape(&mut parts);
        let environment = self.environment(procedure, &parts);
        let pointer = self.shared.module.types.intern(TypeKind::Pointer(environment));
        let address = if parts.is_empty() {
            Operand::zero(Type::ADDRESS)
        } else {
            let slot = Operand::Slot(
                self.function.slots.push((symbol!("captured"), environment)),
                pointer,
            );
            for (field, part) in (0..).zip(parts) {
                self.emit(Op::Store(Place::Field(field)), &[slot, part.operand], &[]);
            }
            self.compute(Op::Convert, &[slot], Type::ADDRESS)
        };
        let ground = self.shared.typing.with_signature(ground, Grounds::new());
        let code = self.shared.plain_instance(shape, ground, Convention::Boxed(pointer), self.span);
        let function = &self.shared.module.functions[code];
        let signature = TypeKind::Procedure(
            function.parameters().iter().map(|value| value.ty).collect(),
            function.results.clone(),
        );
        [Operand::Function(code, self.shared.module.types.intern(signature)), address]
    }

    /// The struct for what a closure captures. It is named after that closure alone, so that no
    /// other procedure can change it.
    fn environment(&mut self, closure: &Known, parts: &[Part]) -> Type {
        let owner = self.shared.label_of(closure);
        let name = Symbol::new(&format!("{}-captured", owner.name));
        let label = Label { name, ..owner };
        let mut fields = Vec::new();
        for part in parts {
            let variable = part.variable.map(|local| self.shared.definitions.locals[local].name);
            fields.push((variable.unwrap_or(symbol!("value")), part.operand.ty()));
        }
        let span = self.shared.source_of(closure).map_or(self.span, |(_, lambda, _)| lambda.span);
        let module = &mut self.shared.module;
        let fits = |known: &Struct| {
            known.kind == StructKind::Environment
                && known.label == label
                && known.variants[0].fields == fields
        };
        let known = module.structs.iter().find(|(_, known)| fits(known)).map(|(id, _)| id);
        let id = known.unwrap_or_else(|| {
            let variants = vec![Variant { name, fields }];
            module.structs.push(Struct { label, kind: StructKind::Environment, variants, span })
        });
        module.types.intern(TypeKind::Struct(id))
    }
}
