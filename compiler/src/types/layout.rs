//! Storage types within other types.
//!
//! A value is never a `u8`: it is an integer, whatever it was read from. So each place in a type
//! that can hold a number has a *layout* beside the type of its value, which is `unit` for a whole
//! word. `(flexvector u8)` is `flexvector` of `integer` and the layout `u8`, and
//! `(=> (int) unit)` is a procedure of `integer` with a *signature* of layouts. Layouts are
//! inferred and generalised as any type is, which is how `make-flexvector` comes to make bytes.
//!
//! A procedure itself has no signature, and takes whichever is wanted of it. One that is put in a
//! field, an element or an external's parameter is converted there (see `lower/crossing.rs`), so
//! such a slot says nothing about the variable that the procedure came from.

use rustc_hash::FxHashSet;

use super::Inference;
use super::table::{Arguments, Claim, Class, Head, TypeId, View};
use crate::ast::{DeclarationId, Scalar, SpecKind, TypeSpec};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

impl Inference<'_> {
    /// The layout of an element or a field. `parameters` are the types of the enclosing
    /// declaration's parameters, and then their layouts.
    pub(super) fn layout_of(&mut self, spec: &TypeSpec, parameters: &[TypeId]) -> TypeId {
        match spec.kind {
            SpecKind::Parameter(index) => parameters[parameters.len() / 2 + index],
            SpecKind::Volatile(ref inner) => {
                let inner = self.layout_of(inner, parameters);
                self.table.make(Head::Volatile, &[inner], spec.span)
            }
            _ => self.table.layout(spec.storage(), spec.span),
        }
    }

    /// The layout of an argument of a generic type, or of a parameter or a result.
    pub(super) fn claimed_layout(&mut self, spec: &TypeSpec, parameters: &[TypeId]) -> TypeId {
        match spec.kind {
            SpecKind::Stored(_) | SpecKind::Scalar(Scalar::Integer | Scalar::Float) => {
                self.table.written(Claim::Written(spec.storage()), spec.span)
            }
            _ => self.layout_of(spec, parameters),
        }
    }

    pub(super) fn written_signature(
        &mut self,
        operands: &[TypeSpec],
        results: &[TypeSpec],
        parameters: &[TypeId],
    ) -> Arguments {
        let results = match results {
            [TypeSpec { kind: SpecKind::Tuple(members), .. }] => members,
            _ => results,
        };
        operands.iter().chain(results).map(|spec| self.claimed_layout(spec, parameters)).collect()
    }

    /// The type of a procedure's name or lambda, when it is used as a value.
    pub(super) fn as_value(&mut self, ty: TypeId) -> TypeId {
        match self.table.procedure_layout(ty) {
            Some(layout) if layout == TypeId::default() => self.table.relaid(ty, None),
            _ => ty,
        }
    }

    /// What may be put in a slot of this type: a procedure with any signature.
    pub(super) fn taken_by(&mut self, slot: TypeId) -> TypeId {
        match self.table.procedure_layout(slot).map(|layout| (layout, self.table.view(layout))) {
            Some((layout, View::Known(..))) => self.table.relaid(slot, Some(layout)),
            _ => slot,
        }
    }

    /// What is read from a slot of this type. It claims the slot's signature, but a dispute over
    /// that leaves the slot as it is.
    pub(super) fn given_by(&mut self, slot: TypeId) -> TypeId {
        let View::Known(Head::Procedure, parts, origin) = self.table.view(slot) else {
            return slot;
        };
        let layout = self.same_claims(parts[2]);
        self.table.make(Head::Procedure, &[parts[0], parts[1], layout], origin)
    }

    fn same_claims(&mut self, layout: TypeId) -> TypeId {
        match self.table.view(layout) {
            View::Known(Head::Signature, parts, origin) => {
                let parts: Arguments = parts.iter().map(|&part| self.same_claims(part)).collect();
                self.table.make(Head::Signature, &parts, origin)
            }
            View::Unknown(_, unknown) if matches!(unknown.claim, Claim::Written(_)) => {
                self.table.written(unknown.claim, unknown.origin)
            }
            _ => layout,
        }
    }

    /// Applies `change` to each of some values.
    pub(super) fn each_value(
        &mut self,
        values: TypeId,
        change: fn(&mut Self, TypeId) -> TypeId,
    ) -> TypeId {
        match self.table.view(values) {
            View::Known(Head::Tuple, members, origin) => {
                let members: Arguments = members.iter().map(|&ty| change(self, ty)).collect();
                self.table.make(Head::Tuple, &members, origin)
            }
            _ => change(self, values),
        }
    }

    /// A function pointer that C supplies cannot be converted. So an exported variable or parameter
    /// takes the signature of the slot that its value goes to, unless it has one.
    pub(super) fn grant_wishes(&mut self, export: TypeId) {
        let parameters = self.table.signature(export).and_then(|(all, _)| self.table.members(all));
        for ty in parameters.unwrap_or_default().into_iter().chain([export]) {
            if let Some(layout) = self.table.procedure_layout(ty)
                && let View::Unknown(_, unknown) = self.table.view(layout)
                && let Some(wish) = unknown.wish
            {
                let wish = self.same_claims(wish);
                _ = self.table.unify(layout, wish);
            }
        }
    }

    pub(super) fn report_disputes(&mut self, exports: &[TypeId]) {
        for [first, second] in std::mem::take(&mut self.table.disputes) {
            let message = "types that store a number differently meet, so both keep whole words";
            let warning = Diagnostic::warning(first, message)
                .label(second, "the other is written here")
                .help("give both the same storage type");
            self.diagnostics.warn(warning);
        }
        let mut externals: Vec<_> = self.externals.iter().map(|(&id, &ty)| (id, ty)).collect();
        externals.sort_by_key(|&(id, _)| id);
        let mut pending: Vec<_> = exports.iter().map(|&ty| (ty, false)).collect();
        pending.extend(externals.into_iter().map(|(_, ty)| (ty, true)));
        let mut seen = FxHashSet::default();
        while let Some((ty, is_written)) = pending.pop() {
            let View::Known(head, parts, _) = self.table.view(ty) else { continue };
            match head {
                Head::Signature if is_written => self.forbid_dispute(&parts),
                Head::Record(id) | Head::Data(id) if seen.insert(id) => {
                    pending.extend(self.field_types(id).into_iter().map(|field| (field, true)));
                }
                _ => {}
            }
            pending.extend(parts.into_iter().map(|part| (part, is_written)));
        }
    }

    fn field_types(&mut self, id: DeclarationId) -> Vec<TypeId> {
        self.declare(id);
        self.declarations[&id].fields.concat()
    }

    /// C would call a function through a pointer of another type.
    fn forbid_dispute(&mut self, signature: &[TypeId]) {
        for &layout in signature {
            if let View::Unknown(_, unknown) = self.table.view(layout)
                && unknown.claim == Claim::Disputed
            {
                let message =
                    "C sees this procedure type, but it meets one with other storage types";
                let help = "give both the same storage types, or convert each procedure with `the`";
                self.report(Diagnostic::error(unknown.origin, message).help(help));
            }
        }
    }

    /// A vector as `make-vector` or the top level makes it.
    pub(super) fn unsized_vector(&mut self, element: TypeId, origin: Span) -> TypeId {
        let layout = self.table.claimed(Claim::Unsized, origin);
        self.table.make(Head::Pointer, &[element, layout], origin)
    }

    /// The types of a declaration's parameters, and then their layouts.
    pub(super) fn fresh_parameters(&mut self, count: usize, origin: Span) -> Vec<TypeId> {
        let mut all: Vec<_> = (0..count).map(|_| self.table.fresh(Class::Single, origin)).collect();
        all.extend((0..count).map(|_| self.table.claimed(Claim::Argument, origin)));
        all
    }
}
