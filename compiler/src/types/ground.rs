//! Types with no variables left, which is what each copy of a procedure is compiled at.

use std::rc::Rc;

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Typing;
use super::declared::Declared;
use super::show::Printer;
use super::table::{Class, Head, LARGEST_TYPE, TypeId, Var, View};
use crate::ast::{Definitions, Scalar};
use crate::source::Span;

/// Equal types have equal ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Ground(u32);
entity_impl!(Ground, "ground");

pub(crate) type Grounds = SmallVec<[Ground; 4]>;

impl Ground {
    pub(crate) const fn scalar(scalar: Scalar) -> Ground {
        Ground(scalar as u32)
    }

    pub(crate) const UNIT: Ground = Ground::scalar(Scalar::Unit);
}

/// What the generic variables stand for in one copy of a procedure.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Substitution(Rc<[(Var, Ground)]>);

impl Substitution {
    pub(crate) fn types(&self) -> impl Iterator<Item = Ground> {
        self.0.iter().map(|&(_, ground)| ground)
    }
}

/// Each type, with its number of parts when written out.
pub(super) struct Interner(IndexMap<(Head, Grounds), usize, FxBuildHasher>);

impl Interner {
    pub(super) fn new() -> Self {
        let scalar = |scalar| ((Head::Scalar(scalar), Grounds::new()), 1);
        Interner(Scalar::ALL.into_iter().map(scalar).collect())
    }
}

impl Typing {
    pub(crate) fn intern(&mut self, head: Head, arguments: Grounds) -> Ground {
        if head == Head::Signature && arguments.iter().all(|&layout| layout == Ground::UNIT) {
            return Ground::UNIT;
        }
        let size = arguments.iter().map(|&part| self.size(part)).fold(1, usize::saturating_add);
        Ground::new(self.grounds.0.insert_full((head, arguments), size).0)
    }

    pub(crate) fn size(&self, ground: Ground) -> usize {
        self.grounds.0[ground.index()]
    }

    /// The type as a message names it.
    pub(crate) fn describe_ground(&mut self, ground: Ground, definitions: &Definitions) -> String {
        if self.size(ground) > LARGEST_TYPE {
            return "...".into();
        }
        let ty = self.in_table(ground);
        Printer::new(&mut self.table, definitions).phrase(ty)
    }

    pub(super) fn in_table(&mut self, ground: Ground) -> TypeId {
        let (head, parts) = self.parts(ground);
        let parts: Vec<_> =
            Grounds::from(parts).into_iter().map(|part| self.in_table(part)).collect();
        self.table.make(head, &parts, Span::NONE)
    }

    pub(crate) fn parts(&self, ground: Ground) -> (Head, &[Ground]) {
        let ((head, arguments), _) =
            self.grounds.0.get_index(ground.index()).expect("it was interned");
        (*head, arguments)
    }

    /// The types of the values that a parameter list or a result is made of.
    pub(crate) fn members(&self, ground: Ground) -> Grounds {
        match self.parts(ground) {
            (Head::Tuple, members) => members.into(),
            _ => smallvec::smallvec![ground],
        }
    }

    /// The parameters and the result of a procedure type.
    pub(crate) fn signature(&self, procedure: Ground) -> (Grounds, Ground) {
        let (_, parts) = self.parts(procedure);
        (self.members(parts[0]), parts[1])
    }

    /// The layouts of the parameters of a procedure type, and those of its results.
    pub(crate) fn signature_layouts(&self, procedure: Ground) -> [Grounds; 2] {
        let (parameters, result) = self.signature(procedure);
        let mut layouts = Grounds::from(self.parts(self.parts(procedure).1[2]).1);
        layouts.resize(parameters.len() + self.members(result).len(), Ground::UNIT);
        let (taken, given) = layouts.split_at(parameters.len());
        [taken.into(), given.into()]
    }

    /// A procedure type with other layouts for its parameters and results: with none, whole words.
    pub(crate) fn with_signature(&mut self, procedure: Ground, layouts: Grounds) -> Ground {
        let mut parts = Grounds::from(self.parts(procedure).1);
        parts[2] = self.intern(Head::Signature, layouts);
        self.intern(Head::Procedure, parts)
    }

    /// Whether a procedure type has storage types for its own parameters or results.
    pub(crate) fn has_signature(&self, procedure: Ground) -> bool {
        self.parts(procedure).1[2] != Ground::UNIT
    }

    pub(crate) fn is_procedure(&self, ground: Ground) -> bool {
        self.parts(ground).0 == Head::Procedure
    }

    /// A variable that nothing has settled is `unit` if it can be, and otherwise the plainest type
    /// of its class.
    pub(crate) fn ground(&mut self, ty: TypeId, substitution: &Substitution) -> Ground {
        match self.table.view(ty) {
            View::Known(Head::Scalar(scalar), ..) => Ground::scalar(scalar),
            View::Known(Head::Ignored(_), ..) => Ground::UNIT,
            View::Known(head, arguments, _) => {
                let arguments =
                    arguments.into_iter().map(|part| self.ground(part, substitution)).collect();
                self.intern(head, arguments)
            }
            View::Unknown(var, unknown) => {
                match substitution.0.iter().find(|(known, _)| *known == var) {
                    Some(&(_, ground)) => ground,
                    None if let Some(storage) = unknown.claim.storage() => {
                        self.intern(Head::Layout(storage), Grounds::new())
                    }
                    None if unknown.class == Class::Reference => Ground::scalar(Scalar::Address),
                    None if unknown.class == Class::Text => {
                        let character = Ground::scalar(Scalar::Char);
                        self.intern(Head::Pointer, smallvec::smallvec![character, Ground::UNIT])
                    }
                    None if unknown.class == Class::Number
                        || unknown.class == Class::Single && !unknown.valueless =>
                    {
                        Ground::scalar(Scalar::Integer)
                    }
                    None => Ground::UNIT,
                }
            }
        }
    }

    /// Whether this is a procedure type with a variable among its parameters.
    pub(crate) fn has_open_parameters(&mut self, ty: TypeId) -> bool {
        let mut any = false;
        if let Some((parameters, _)) = self.table.signature(ty) {
            self.table.each_variable(parameters, &mut |_, _, _| any = true);
        }
        any
    }

    /// Extends a substitution so that it turns `generic` into `instance`.
    pub(crate) fn specialize(
        &mut self,
        outer: &Substitution,
        generic: TypeId,
        instance: Ground,
    ) -> Substitution {
        let mut found = Vec::new();
        self.match_up(generic, instance, &mut found);
        self.note_layouts(&found);
        found.retain(|pair| !outer.0.contains(pair));
        if found.is_empty() {
            return outer.clone();
        }
        Substitution(found.into_iter().chain(outer.0.iter().copied()).collect())
    }

    fn match_up(&mut self, generic: TypeId, instance: Ground, found: &mut Vec<(Var, Ground)>) {
        match self.table.view(generic) {
            View::Unknown(_, unknown) if unknown.level == 0 && unknown.class == Class::Pointee => {}
            View::Unknown(var, _) if found.iter().all(|(known, _)| *known != var) => {
                found.push((var, instance))
            }
            View::Unknown(..) => {}
            View::Known(_, arguments, _) => {
                let parts = Grounds::from(self.parts(instance).1);
                for (generic, instance) in arguments.into_iter().zip(parts) {
                    self.match_up(generic, instance, found);
                }
            }
        }
    }

    /// For a record or a value of a data type, the types of the fields of each variant.
    pub(crate) fn fields(&mut self, instance: Ground) -> Vec<Grounds> {
        self.of_fields(instance, |declared| declared.fields)
    }

    /// Likewise, their layouts.
    pub(crate) fn field_layouts(&mut self, instance: Ground) -> Vec<Grounds> {
        self.of_fields(instance, |declared| declared.layouts)
    }

    fn of_fields(
        &mut self,
        instance: Ground,
        which: fn(Declared) -> Vec<Vec<TypeId>>,
    ) -> Vec<Grounds> {
        let id = match self.parts(instance) {
            (Head::Data(id), _) => id,
            (_, parts) => match self.parts(parts[0]).0 {
                Head::Record(id) => id,
                _ => unreachable!("only declared types have fields"),
            },
        };
        let declared = self.declarations[&id].clone();
        let substitution = self.specialize(&Substitution::default(), declared.ty, instance);
        let variant = |fields: Vec<TypeId>| {
            fields.into_iter().map(|field| self.ground(field, &substitution)).collect()
        };
        which(declared).into_iter().map(variant).collect()
    }
}
