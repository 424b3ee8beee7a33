//! The types of local variables and of results, as text for an editor.

use rustc_hash::FxHashMap;

use super::show::Printer;
use super::{TypeId, Typing};
use crate::ast::{Definitions, ExprKind, GlobalId, Lambda, LocalId};
use crate::freeze::{ProcedureId, Program};

/// A type, and that of the top-level procedure in which it occurs. A type variable is given the
/// same letter in both.
#[derive(Clone, Copy)]
pub(crate) struct Situated {
    ty: TypeId,
    procedure: TypeId,
}

impl Typing {
    /// If several closures share a variable, it has its type in the first.
    pub(crate) fn local_types(&mut self, program: &Program) -> FxHashMap<LocalId, Situated> {
        let mut found = FxHashMap::default();
        if self.table.oversized.is_some() {
            return found;
        }
        for (id, procedure) in &program.procedures {
            let whole = self.bodies[id].of(procedure.lambda.id);
            for (local, ty) in self.locals_of(id, &procedure.lambda) {
                found.entry(local).or_insert(Situated { ty, procedure: whole });
            }
        }
        found
    }

    /// Where each is bound comes first. Its uses serve for one that is bound outside.
    fn locals_of(&mut self, procedure: ProcedureId, lambda: &Lambda) -> Vec<(LocalId, TypeId)> {
        let (types, table) = (&self.bodies[procedure], &mut self.table);
        let (mut bound, mut used, mut lambdas) = (Vec::new(), Vec::new(), vec![lambda]);
        lambda.body.walk(&mut |expr| match &expr.kind {
            ExprKind::Local(local) => used.push((*local, types.of(expr.id))),
            ExprKind::Lambda(inner) => lambdas.push(inner),
            ExprKind::Let(bindings, _) => {
                bound.extend(bindings.iter().map(|(local, value)| (*local, types.of(value.id))))
            }
            ExprKind::Storage(reservation, _) => {
                let pointer = self.storage.get(&reservation.spec);
                bound.extend(pointer.map(|&pointer| (reservation.local, pointer)))
            }
            ExprKind::Receive(locals, parts) => {
                bound.extend(
                    locals
                        .iter()
                        .copied()
                        .zip(table.members(types.of(parts[0].id)).unwrap_or_default()),
                );
            }
            ExprKind::Letrec(bindings, _) | ExprKind::Loop(bindings, _) => {
                for (local, inner) in bindings {
                    bound.push((*local, types.of(inner.id)));
                    lambdas.push(inner);
                }
            }
            _ => {}
        });
        for lambda in lambdas {
            let parameters =
                table.signature(types.of(lambda.id)).and_then(|(taken, _)| table.members(taken));
            bound.extend(lambda.parameters.iter().copied().zip(parameters.unwrap_or_default()));
        }
        bound.extend(used);
        bound
    }

    /// `None` unless `describe` gives something.
    pub(crate) fn global_type(
        &mut self,
        global: GlobalId,
        program: &Program,
        definitions: &Definitions,
    ) -> Option<Situated> {
        self.describe(global, program, definitions)?;
        let ty = *self.globals.get(&global)?;
        Some(Situated { ty, procedure: ty })
    }

    /// The parameters and the result, if it is the type of a procedure.
    pub(crate) fn parameters_and_result(
        &mut self,
        whole: Situated,
    ) -> Option<(Vec<Situated>, Situated)> {
        let (parameters, result) = self.table.signature(whole.ty)?;
        let part = |ty| Situated { ty, ..whole };
        Some((self.table.members(parameters)?.into_iter().map(part).collect(), part(result)))
    }

    /// As a program would write it.
    pub(crate) fn specifier(&mut self, situated: Situated, definitions: &Definitions) -> String {
        self.printer_within(situated.procedure, definitions).specifier(situated.ty)
    }

    /// With what its variables are limited to.
    pub(crate) fn scheme(&mut self, situated: Situated, definitions: &Definitions) -> String {
        let specifier = self.specifier(situated, definitions);
        // The limits on the procedure's variables are nothing to a type that has none of its own.
        let mut alone = Printer::new(&mut self.table, definitions);
        if alone.scheme(situated.ty) == alone.specifier(situated.ty) {
            return specifier;
        }
        self.printer_within(situated.procedure, definitions).scheme(situated.ty)
    }

    fn printer_within<'a>(
        &'a mut self,
        procedure: TypeId,
        definitions: &'a Definitions,
    ) -> Printer<'a> {
        let mut printer = Printer::new(&mut self.table, definitions);
        printer.specifier(procedure);
        printer
    }
}
