//! What the interpreter needs of inference: the zeros that missing values stand for, and the moulds
//! of values whose types have storage types in them.

use rustc_hash::FxHashMap;

use super::table::{GENERIC, Head, TypeId, Var, View};
use super::{Ground, Typing};
use crate::ast::{ExprId, ExprKind};
use crate::eval::{Mould, Value, Zeros};
use crate::freeze::Program;

impl Typing {
    pub(crate) fn zeros(&mut self, program: &Program) -> Zeros {
        let mut expressions = FxHashMap::default();
        let mut moulds = FxHashMap::default();
        for (id, procedure) in &program.procedures {
            procedure.lambda.body.walk(&mut |expr| {
                let ty = self.bodies[id].of(expr.id);
                note(&mut expressions, expr.id, self.head(ty));
                let is_source = match &expr.kind {
                    ExprKind::Call(call) => matches!(call.operator.kind, ExprKind::Primitive(_)),
                    ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Primitive(_) => true,
                    ExprKind::Lambda(_) => true,
                    ExprKind::The(..) => self.head(ty) == Some(Head::Procedure),
                    _ => false,
                };
                if is_source && self.table.has_written_storage {
                    note(&mut moulds, expr.id, Some(self.mould(ty)));
                }
            });
        }
        let mut zeros = Zeros::default();
        for (id, head) in expressions {
            zeros.expressions.extend(zero(head).map(|zero| (id, zero)));
        }
        for (id, ty) in self.globals.clone() {
            zeros.globals.extend(zero(self.head(ty)).map(|zero| (id, zero)));
        }
        for (id, mould) in moulds {
            zeros
                .moulds
                .extend(mould.filter(|mould| *mould != Mould::Any).map(|mould| (id, mould)));
        }
        zeros
    }

    fn head(&mut self, ty: TypeId) -> Option<Head> {
        match self.table.view(ty) {
            View::Known(head, ..) => Some(head),
            View::Unknown(..) => None,
        }
    }

    /// Remembers what the variables stand for in one copy of a procedure.
    pub(super) fn note_layouts(&mut self, found: &[(Var, Ground)]) {
        if self.table.has_written_storage {
            for &(var, ground) in found {
                self.instances.entry(var).or_insert(Some(ground)).take_if(|other| *other != ground);
            }
        }
    }

    /// A layout as every copy of its procedure has it, if they agree.
    fn agreed(&mut self, layout: TypeId) -> Option<TypeId> {
        match self.table.view(layout) {
            View::Unknown(var, unknown) if unknown.level == GENERIC => {
                let ground = (*self.instances.get(&var)?)?;
                Some(self.in_table(ground))
            }
            _ => Some(layout),
        }
    }

    fn slots(&mut self, types: &[TypeId], layouts: &[TypeId]) -> Vec<Mould> {
        let mut moulds = Vec::new();
        for (index, &ty) in types.iter().enumerate() {
            let layout = layouts.get(index).and_then(|&layout| self.agreed(layout));
            let storage = layout.and_then(|layout| self.table.storage(layout));
            moulds.push(storage.map_or_else(|| self.mould(ty), Mould::Stored));
        }
        moulds
    }

    fn mould(&mut self, ty: TypeId) -> Mould {
        let View::Known(head, parts, _) = self.table.view(ty) else { return Mould::Any };
        match head {
            Head::Pointer if matches!(self.head(parts[0]), Some(Head::Record(_))) => {
                self.mould(parts[0])
            }
            Head::Pointer => Mould::vector(self.slots(&parts[..1], &parts[1..]).remove(0)),
            Head::Record(_) | Head::Data(_) => {
                let (types, layouts) = parts.split_at(parts.len() / 2);
                Mould::parts(self.slots(types, layouts))
            }
            Head::Tuple => Mould::parts(self.slots(&parts, &[])),
            Head::Procedure => self.procedure_mould(&parts).unwrap_or_default(),
            _ => Mould::Any,
        }
    }

    /// Only its own storage types matter: the procedure moulds whatever else it is given.
    fn procedure_mould(&mut self, parts: &[TypeId]) -> Option<Mould> {
        let signature = self.agreed(parts[2])?;
        let View::Known(Head::Signature, layouts, _) = self.table.view(signature) else {
            return Some(Mould::Bare);
        };
        let mut operands = self.slots(&vec![TypeId::default(); layouts.len()], &layouts);
        let results = operands.split_off(self.table.members(parts[0])?.len());
        Some(Mould::procedure(Mould::parts(operands), Mould::values(results)))
    }
}

/// The closures of one lambda may differ in type. Only what they agree on is kept.
fn note<T: PartialEq + Clone>(all: &mut FxHashMap<ExprId, Option<T>>, id: ExprId, own: Option<T>) {
    all.entry(id).or_insert(own.clone()).take_if(|earlier| Some(&*earlier) != own.as_ref());
}

fn zero(head: Option<Head>) -> Option<Value> {
    match head? {
        Head::Scalar(scalar) => Some(Value::zero(scalar)),
        Head::Pointer => Some(Value::NullPointer),
        _ => None,
    }
}
