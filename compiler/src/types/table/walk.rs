//! What goes over a whole type: unification, generalisation and instantiation.
//!
//! Each walk gives up at a type that is too large, and leaves a note of it in the table.

use cranelift_entity::EntityRef;

use super::{
    Arguments, Claim, Class, GENERIC, Head, Node, Slot, Table, TypeId, Unknown, Var, View,
};
use crate::ast::Scalar;
use crate::source::Span;

/// Types share their parts, so each definition can double their size. This many parts is the most.
pub(crate) const LARGEST_TYPE: usize = 10_000;

/// The innermost parts of two types that could not be made equal.
pub(in crate::types) enum Mismatch {
    Different(TypeId, TypeId),
    Infinite,
}

impl Table {
    /// Walks over `ty`, and notes if it turns out too large.
    fn walk<T>(&mut self, ty: TypeId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.steps = if self.oversized.is_some() { 0 } else { LARGEST_TYPE + 1 };
        let result = work(self);
        if self.steps == 0 && self.oversized.is_none() {
            self.oversized = Some(self.origin(ty));
        }
        result
    }

    fn step(&mut self, ty: TypeId) -> Option<View> {
        self.steps = self.steps.checked_sub(1)?;
        Some(self.view(ty))
    }

    /// Makes two types equal, or changes nothing.
    pub(in crate::types) fn unify(&mut self, a: TypeId, b: TypeId) -> Result<(), Mismatch> {
        if let (Node::Applied(Head::Scalar(a), ..), Node::Applied(Head::Scalar(b), ..)) =
            (self.nodes[a], self.nodes[b])
            && a == b
        {
            return Ok(());
        }
        let snapshot = self.variables.snapshot();
        let (disputes, demanded) = (self.disputes.len(), self.demanded.len());
        let outcome = self.walk(b, |table| table.unify_parts(a, b));
        match outcome {
            Ok(()) => self.variables.commit(snapshot),
            Err(_) => {
                self.variables.rollback_to(snapshot);
                self.disputes.truncate(disputes);
                self.demanded.truncate(demanded);
            }
        }
        outcome
    }

    fn unify_parts(&mut self, a: TypeId, b: TypeId) -> Result<(), Mismatch> {
        if a == b {
            return Ok(());
        }
        let Some(first) = self.step(a) else { return Ok(()) };
        let different = Mismatch::Different(a, b);
        let second = self.view(b);
        if self.meet_mark(&first, &second) || self.meet_mark(&second, &first) {
            return Ok(());
        }
        let (var, unknown, head, known) = match (first, second) {
            (View::Unknown(x, one), View::Unknown(y, other)) => {
                match (one.class.min(other.class), one.class.max(other.class)) {
                    (Class::Reference | Class::Text, Class::Number) => return Err(different),
                    (Class::Reference, Class::Text) => {
                        let character = self.scalar(Scalar::Char, one.origin);
                        let string = self.pointer(character, None, one.origin);
                        return self.unify_parts(a, string).and(self.unify_parts(b, string));
                    }
                    _ => {}
                }
                if one.claim.meet(other.claim) == Claim::Disputed {
                    self.note_dispute(one, other.origin);
                    self.note_dispute(other, one.origin);
                }
                self.variables.union(x, y);
                return Ok(());
            }
            (View::Known(x, xs, _), View::Known(y, ys, _)) if x == y && xs.len() == ys.len() => {
                return xs.into_iter().zip(ys).try_for_each(|(x, y)| self.unify_parts(x, y));
            }
            (View::Known(..), View::Known(..)) => return Err(different),
            (View::Unknown(var, unknown), View::Known(head, ..)) => (var, unknown, head, b),
            (View::Known(head, ..), View::Unknown(var, unknown)) => (var, unknown, head, a),
        };
        let fits = match (unknown.class, head) {
            (Class::Number, head) => {
                matches!(head, Head::Scalar(scalar) if scalar.is_number())
            }
            (Class::Reference, head) => {
                matches!(head, Head::Pointer | Head::Scalar(Scalar::Address))
            }
            (Class::Text, head) => {
                (head == Head::Pointer || Some(head) == self.slice.map(Head::Data))
                    && self.holds_characters(known)
            }
            (class, Head::Tuple) => class == Class::Values,
            (class, Head::Record(_)) => class == Class::Pointee,
            _ => true,
        };
        if !fits || !unknown.claim.admits(head) {
            return Err(different);
        }
        self.has_written_storage |=
            unknown.claim == Claim::Argument && matches!(head, Head::Layout(_));
        if head == Head::Scalar(Scalar::Unit) && unknown.claim.storage().is_some() {
            let plain = self.origin(known);
            self.note_dispute(unknown, plain);
        }
        let mut occurs = false;
        self.visit_variables(known, &mut |table, inner, found| {
            occurs |= inner == var;
            if found.level > unknown.level {
                table
                    .variables
                    .union_value(inner, Slot(Err(Unknown { level: unknown.level, ..found })));
            }
        });
        if occurs {
            return Err(Mismatch::Infinite);
        }
        // A walk that was cut short may have missed a cycle.
        if self.steps > 0 {
            // Never bound to another variable, so that no chain forms.
            let applied = match self.nodes[known] {
                Node::Variable(other) => self.variables.probe_value(other).0.unwrap_or(known),
                Node::Applied(..) => known,
            };
            self.variables.union_value(var, Slot(Ok(applied)));
        }
        Ok(())
    }

    /// Tries to make the items of a vector or a slice characters.
    fn holds_characters(&mut self, ty: TypeId) -> bool {
        let View::Known(_, parts, origin) = self.view(ty) else { return false };
        let wanted = [self.scalar(Scalar::Char, origin), self.layout(None, origin)];
        wanted.into_iter().zip(parts).all(|(wanted, part)| self.unify_parts(wanted, part).is_ok())
    }

    fn note_dispute(&mut self, loser: Unknown, other: Span) {
        if loser.claim.storage().is_some() {
            self.disputes.push([loser.origin, other]);
        }
    }

    /// Tells whether `mark` is that of an ignored choice, and nothing more is to be done with it.
    fn meet_mark(&mut self, mark: &View, other: &View) -> bool {
        let &View::Known(Head::Ignored(choice), ..) = mark else { return false };
        match *other {
            View::Unknown(_, unknown) if unknown.class == Class::Values => return false,
            View::Known(Head::Ignored(second), ..) => self.linked.push([choice, second]),
            View::Known(Head::Scalar(Scalar::Unit), ..) => {}
            _ => self.demanded.push(choice),
        }
        true
    }

    pub(in crate::types) fn each_variable(
        &mut self,
        ty: TypeId,
        visit: &mut impl FnMut(&mut Self, Var, Unknown),
    ) {
        self.walk(ty, |table| table.visit_variables(ty, visit));
    }

    fn visit_variables(&mut self, ty: TypeId, visit: &mut impl FnMut(&mut Self, Var, Unknown)) {
        match self.step(ty) {
            Some(View::Unknown(var, unknown)) => visit(self, var, unknown),
            Some(View::Known(_, arguments, _)) => {
                arguments.into_iter().for_each(|part| self.visit_variables(part, visit))
            }
            None => {}
        }
    }

    /// Notes any type that has grown too large since it was last walked, as its variables were bound.
    pub(in crate::types) fn measure_all(&mut self) {
        let mut sizes = vec![0; self.nodes.len()];
        for ty in self.nodes.keys() {
            if self.oversized.is_none() && self.measure(ty, 0, &mut sizes) > LARGEST_TYPE {
                self.oversized = Some(self.origin(ty));
            }
        }
    }

    fn measure(&mut self, ty: TypeId, depth: usize, sizes: &mut [u16]) -> usize {
        if sizes[ty.index()] == 0 {
            let size = match self.view(ty) {
                _ if depth > LARGEST_TYPE => depth,
                View::Unknown(..) => 1,
                View::Known(_, parts, _) => parts
                    .into_iter()
                    .fold(1, |sum, part| sum + self.measure(part, depth + 1, sizes)),
            };
            sizes[ty.index()] = size.min(LARGEST_TYPE + 1) as u16;
        }
        sizes[ty.index()].into()
    }

    /// Frees the variables made at deeper levels to be instantiated. Tells if there are any.
    pub(in crate::types) fn generalize(&mut self, ty: TypeId) -> bool {
        let mut any = false;
        self.each_variable(ty, &mut |table, var, unknown| {
            if unknown.level > table.level {
                any = true;
                table.variables.union_value(var, Slot(Err(Unknown { level: GENERIC, ..unknown })));
            }
        });
        any
    }

    /// Copies a type, replacing generic variables as `copies` says, or else with fresh ones.
    pub(in crate::types) fn instantiate(
        &mut self,
        ty: TypeId,
        copies: &mut Vec<(Var, TypeId)>,
    ) -> TypeId {
        self.walk(ty, |table| table.copy(ty, copies))
    }

    fn copy(&mut self, ty: TypeId, copies: &mut Vec<(Var, TypeId)>) -> TypeId {
        let Some(view) = self.step(ty) else { return ty };
        match view {
            View::Unknown(var, unknown) if unknown.level == GENERIC => copies
                .iter()
                .find(|(known, _)| *known == var)
                .map(|(_, copy)| *copy)
                .unwrap_or_else(|| {
                    let copy = self.variable(Unknown { level: self.level, ..unknown });
                    copies.push((var, copy));
                    copy
                }),
            View::Unknown(..) => ty,
            View::Known(head, arguments, origin) => {
                let copied: Arguments =
                    arguments.iter().map(|&part| self.copy(part, copies)).collect();
                if copied == arguments { ty } else { self.make(head, &copied, origin) }
            }
        }
    }
}
