//! Types with variables, and their unification.
//!
//! Several values are a tuple and one value is itself, for parameters as for results. A pointer
//! has two arguments: what it reads as, and a layout that says how that is stored. A record is a
//! pointer to a `Record`, so the procedures on pointers need no special rule.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use smallvec::SmallVec;

use crate::ast::{DeclarationId, Scalar, Storage};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct TypeId(u32);
entity_impl!(TypeId, "t");

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Head {
    Scalar(Scalar),
    Pointer,
    /// The layout of a number in a storage type. The plain layout is `unit`.
    Layout(Storage),
    Record(DeclarationId),
    Data(DeclarationId),
    /// Parameters and results.
    Procedure,
    Tuple,
}

pub(super) type Arguments = SmallVec<[TypeId; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Var(u32);

/// What a variable may stand for, from the widest to the narrowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Class {
    Values,
    /// What a pointer points to, or its layout.
    Pointee,
    Single,
    Number,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown {
    pub(super) level: u32,
    pub(super) class: Class,
    /// Whether it is the type of something with no value, and so is `unit` by default.
    pub(super) valueless: bool,
    origin: Span,
}

pub(super) const GENERIC: u32 = u32::MAX;

/// Types share their parts, so each definition can double their size. This many parts is the most.
pub(crate) const LARGEST_TYPE: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot(Result<TypeId, Unknown>);

impl UnifyKey for Var {
    type Value = Slot;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Var(index)
    }

    fn tag() -> &'static str {
        "type variable"
    }
}

impl UnifyValue for Slot {
    type Error = NoError;

    fn unify_values(a: &Slot, b: &Slot) -> Result<Slot, NoError> {
        Ok(Slot(match (a.0, b.0) {
            (Ok(known), _) | (_, Ok(known)) => Ok(known),
            (Err(_), Err(generic)) if generic.level == GENERIC => Err(generic),
            (Err(a), Err(b)) => {
                let narrower = if a.class >= b.class { a } else { b };
                Err(Unknown {
                    level: a.level.min(b.level),
                    valueless: a.valueless || b.valueless,
                    ..narrower
                })
            }
        }))
    }
}

#[derive(Clone, Copy)]
enum Node {
    Variable(Var),
    /// The arguments are a range of the pool. The span is where the type came from.
    Applied(Head, u32, u32, Span),
}

pub(super) enum View {
    Unknown(Var, Unknown),
    Known(Head, Arguments, Span),
}

/// The innermost parts of two types that could not be made equal.
pub(super) enum Mismatch {
    Different(TypeId, TypeId),
    Infinite,
}

pub(super) struct Table {
    nodes: PrimaryMap<TypeId, Node>,
    pool: Vec<TypeId>,
    variables: InPlaceUnificationTable<Var>,
    pub(super) level: u32,
    /// How many more parts the current walk over a type may visit.
    steps: usize,
    /// Where the first type that was too large came from. After that, no walk does anything.
    pub(super) oversized: Option<Span>,
}

impl Table {
    pub(super) fn new() -> Self {
        let mut table = Table {
            nodes: PrimaryMap::new(),
            pool: Vec::new(),
            variables: Default::default(),
            level: 0,
            steps: 0,
            oversized: None,
        };
        // So that the default `TypeId` is `unit`.
        table.scalar(Scalar::Unit, Span::NONE);
        table
    }

    pub(super) fn make(&mut self, head: Head, arguments: &[TypeId], origin: Span) -> TypeId {
        let start = self.pool.len() as u32;
        self.pool.extend(arguments);
        self.nodes.push(Node::Applied(head, start, self.pool.len() as u32, origin))
    }

    pub(super) fn scalar(&mut self, scalar: Scalar, origin: Span) -> TypeId {
        self.make(Head::Scalar(scalar), &[], origin)
    }

    pub(super) fn pointer(
        &mut self,
        pointee: TypeId,
        storage: Option<Storage>,
        origin: Span,
    ) -> TypeId {
        let layout =
            self.make(storage.map_or(Head::Scalar(Scalar::Unit), Head::Layout), &[], origin);
        self.make(Head::Pointer, &[pointee, layout], origin)
    }

    pub(super) fn values(&mut self, types: &[TypeId], origin: Span) -> TypeId {
        match types {
            [only] => *only,
            _ => self.make(Head::Tuple, types, origin),
        }
    }

    pub(super) fn procedure(
        &mut self,
        parameters: &[TypeId],
        result: TypeId,
        origin: Span,
    ) -> TypeId {
        let parameters = self.values(parameters, origin);
        self.make(Head::Procedure, &[parameters, result], origin)
    }

    pub(super) fn fresh(&mut self, class: Class, origin: Span) -> TypeId {
        self.variable(Unknown { level: self.level, class, valueless: false, origin })
    }

    /// The type of an expression that has no value, and so fits anywhere.
    pub(super) fn valueless(&mut self, origin: Span) -> TypeId {
        self.variable(Unknown { level: self.level, class: Class::Values, valueless: true, origin })
    }

    fn variable(&mut self, unknown: Unknown) -> TypeId {
        self.nodes.push(Node::Variable(self.variables.new_key(Slot(Err(unknown)))))
    }

    pub(super) fn view(&mut self, ty: TypeId) -> View {
        match self.nodes[ty] {
            Node::Applied(head, start, end, origin) => View::Known(
                head,
                SmallVec::from_slice(&self.pool[start as usize..end as usize]),
                origin,
            ),
            Node::Variable(var) => match self.variables.probe_value(var).0 {
                Ok(known) => self.view(known),
                Err(unknown) => View::Unknown(self.variables.find(var), unknown),
            },
        }
    }

    pub(super) fn origin(&mut self, ty: TypeId) -> Span {
        match self.view(ty) {
            View::Unknown(_, unknown) => unknown.origin,
            View::Known(_, _, origin) => origin,
        }
    }

    /// The types of some values, if it is known how many there are.
    pub(super) fn members(&mut self, ty: TypeId) -> Option<Arguments> {
        match self.view(ty) {
            View::Known(Head::Tuple, members, _) => Some(members),
            View::Unknown(_, Unknown { class: Class::Values, .. }) => None,
            _ => Some(smallvec::smallvec![ty]),
        }
    }

    /// The parameters and results of a procedure type.
    pub(super) fn signature(&mut self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        match self.view(ty) {
            View::Known(Head::Procedure, parts, _) => Some((parts[0], parts[1])),
            _ => None,
        }
    }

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
    pub(super) fn unify(&mut self, a: TypeId, b: TypeId) -> Result<(), Mismatch> {
        if let (Node::Applied(Head::Scalar(a), ..), Node::Applied(Head::Scalar(b), ..)) =
            (self.nodes[a], self.nodes[b])
            && a == b
        {
            return Ok(());
        }
        let snapshot = self.variables.snapshot();
        let outcome = self.walk(b, |table| table.unify_parts(a, b));
        match outcome {
            Ok(()) => self.variables.commit(snapshot),
            Err(_) => self.variables.rollback_to(snapshot),
        }
        outcome
    }

    fn unify_parts(&mut self, a: TypeId, b: TypeId) -> Result<(), Mismatch> {
        if a == b {
            return Ok(());
        }
        let Some(first) = self.step(a) else { return Ok(()) };
        let different = Mismatch::Different(a, b);
        let (var, unknown, head, known) = match (first, self.view(b)) {
            (View::Unknown(x, _), View::Unknown(y, _)) => {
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
                matches!(head, Head::Scalar(Scalar::Integer | Scalar::Unsigned | Scalar::Float))
            }
            (class, Head::Tuple) => class == Class::Values,
            (class, Head::Record(_)) => class == Class::Pointee,
            _ => true,
        };
        if !fits {
            return Err(different);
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

    pub(super) fn each_variable(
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
    pub(super) fn measure_all(&mut self) {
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
    pub(super) fn generalize(&mut self, ty: TypeId) -> bool {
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
    pub(super) fn instantiate(&mut self, ty: TypeId, copies: &mut Vec<(Var, TypeId)>) -> TypeId {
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
