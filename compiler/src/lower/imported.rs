//! Calls of imported functions, and the check that no opaque type is held by value.
//!
//! The types here are the program's. Those of the header go along with each external and struct,
//! and `emit` converts between the two.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::builder::Builder;
use super::known::{Known, Knowns};
use crate::ast::{self, CSignature, CType};
use crate::diagnostic::Diagnostic;
use crate::ir::{External, ExternalId, Op, Operand, Place, TypeKind};
use crate::types::{Ground, Grounds};

impl Builder<'_, '_> {
    /// `ground` is the type that the function has where it is used.
    pub(super) fn call_imported(
        &mut self,
        id: ast::ExternalId,
        signature: &CSignature,
        arguments: &[Known],
        ground: Ground,
    ) -> Knowns {
        let declared = self.shared.ground(self.shared.typing.externals[&id]);
        let (own, wanted) = self.shared.typing.signature(ground);
        let (fixed, returns) = self.shared.typing.signature(declared);
        let [layouts, _] = self.shared.typing.signature_layouts(declared);
        let (mut operands, mut types) = (Vec::new(), Vec::new());
        for (index, (argument, &given)) in arguments.iter().zip(&own).enumerate() {
            let Some(&parameter) = fixed.get(index) else {
                let operand = self.further_operand(argument, given);
                types.push(operand.ty());
                operands.push(operand);
                continue;
            };
            let operand = match self.shared.typing.is_procedure(parameter) {
                true => self.callback(argument, [given, parameter], &signature.parameters[index]),
                false => self.passed(argument, given),
            };
            types.push(match layouts[index] {
                Ground::UNIT => operand.ty(),
                layout => self.shared.c_type(layout),
            });
            operands.push(operand);
        }
        let ty = TypeKind::Procedure(types, self.shared.c_results(declared));
        let external = self.shared.imported_at(id, ty);
        let values = self.produce(Op::CallExternal(external), &operands, returns);
        self.cross_all(&values, &[returns], &[wanted])
    }

    /// An operand that has no value is passed as zero.
    fn passed(&mut self, argument: &Known, ground: Ground) -> Operand {
        self.operand(argument, ground, "passed to C").unwrap_or(Operand::integer(0))
    }

    /// It gets the storage types of the header, and keeps its own types for each `void *`.
    fn callback(
        &mut self,
        argument: &Known,
        [given, parameter]: [Ground; 2],
        c: &CType,
    ) -> Operand {
        if !self.shared.typing.is_procedure(given) {
            return Operand::zero(self.shared.c_type(parameter));
        }
        let layouts: Grounds =
            self.shared.typing.signature_layouts(parameter).into_iter().flatten().collect();
        let slot = self.shared.typing.with_signature(given, layouts);
        let converted = self.cross(argument.clone(), [given, slot]);
        let operand = self.passed(&converted, slot);
        let parameters = c.signature().map_or(&[][..], |signature| &signature.parameters);
        let takes_list = parameters.iter().any(|ty| *ty.bare() == CType::VaList);
        let is_known = matches!(operand, Operand::Function(..) | Operand::Word(..));
        let [own, wanted] = [given, parameter].map(|ground| self.shared.c_results(ground).len());
        let fault = if takes_list && !is_known {
            "a callback that takes a `va_list` must be known at compile time"
        } else if own > 1 {
            "a callback cannot have several results"
        } else if own > wanted && !is_known {
            "this callback has a result that C does not want, so it must be known at compile time"
        } else {
            return operand;
        };
        self.shared.report(Diagnostic::error(self.span, fault));
        operand
    }

    /// One that a variadic function has no parameter for.
    fn further_operand(&mut self, argument: &Known, ground: Ground) -> Operand {
        let operand = self.passed(argument, ground);
        let is_struct = matches!(self.shared.module.types[operand.ty()], TypeKind::Struct(_));
        if is_struct || ground == Ground::UNIT {
            let found = self.shared.typing.describe_ground(ground, self.shared.definitions);
            let message = format!(
                "a variadic function takes only numbers, characters and pointers, but is given {found}"
            );
            self.shared.report(Diagnostic::error(self.span, message));
        }
        operand
    }
}

impl Lowering<'_> {
    /// C cannot hold, copy or measure a struct that the headers leave incomplete.
    pub(super) fn refuse_opaque_values(&mut self) {
        let module = &self.module;
        if module.imports.structs.is_empty() {
            return;
        }
        let mut uses = Vec::new();
        for function in module.functions.values() {
            uses.extend(function.slots.values().map(|slot| (slot.1, function.span)));
            uses.extend(function.parameters().iter().map(|value| (value.ty, function.span)));
            for inst in function.insts() {
                uses.extend(inst.results.iter().map(|value| (value.ty, inst.span)));
                uses.extend(inst.arguments.iter().map(|operand| (operand.ty(), inst.span)));
                let measured = match inst.op {
                    Op::SizeOf(ty) => ty,
                    Op::Allocate(_) | Op::Locate(Place::Element) => {
                        module.types.pointee(inst.results[0].ty)
                    }
                    Op::Distance => module.types.pointee(inst.arguments[0].ty()),
                    _ => continue,
                };
                uses.push((measured, inst.span));
            }
        }
        for data in module.structs.values() {
            let fields = data.variants.iter().flat_map(|variant| &variant.fields);
            uses.extend(fields.map(|field| (field.1, data.span)));
        }
        let mut reported = FxHashSet::default();
        for (ty, span) in uses.into_iter().rev() {
            if let TypeKind::Struct(id) = module.types[module.element_type(ty)]
                && module.imports.structs.get(&id).is_some_and(|known| known.fields.is_none())
                && reported.insert(id)
            {
                let name = module.structs[id].label.name;
                let message = format!("`{name}` is opaque: the headers do not say what it holds");
                let help = format!("only a pointer to it can be used: (^ {name})");
                self.diagnostics.error(Diagnostic::error(span, message).help(help));
            }
        }
    }

    /// An imported function, at the types of the operands of one call.
    fn imported_at(&mut self, id: ast::ExternalId, ty: TypeKind) -> ExternalId {
        let ty = self.module.types.intern(ty);
        if let Some(&known) = self.imported.get(&(id, ty)) {
            return known;
        }
        let general = self.external(id);
        let external = External { ty, ..self.module.externals[general].clone() };
        let external = self.module.externals.push(external);
        self.imported.insert((id, ty), external);
        external
    }
}
