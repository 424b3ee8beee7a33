//! Types with variables.
//!
//! Several values are a tuple and one value is itself, for parameters as for results. A pointer
//! has two arguments: what it reads as, and a layout that says how that is stored. A record is a
//! pointer to a `Record`, so the procedures on pointers need no special rule. A declared type has
//! its arguments and then their layouts; `layout.rs` says more.

mod claim;
mod walk;

use cranelift_entity::{PrimaryMap, entity_impl};
use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use smallvec::SmallVec;

use super::arms::Choice;
use crate::ast::{DeclarationId, Definitions, Scalar, Storage};
use crate::source::Span;

pub(super) use claim::Claim;
pub(crate) use walk::LARGEST_TYPE;
pub(super) use walk::Mismatch;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct TypeId(u32);
entity_impl!(TypeId, "t");

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Head {
    Scalar(Scalar),
    Pointer,
    /// The layout of a number in a storage type. The plain layout is `unit`.
    Layout(Storage),
    /// The layout of volatile storage, around the one that it would have otherwise.
    Volatile,
    Record(DeclarationId),
    Data(DeclarationId),
    /// Parameters, results, and a layout: a `Signature`, or `unit` if all of its parts would be.
    Procedure,
    /// The layout of each parameter, and then of each result.
    Signature,
    Tuple,
    /// The result of a conditional whose arms need not agree. It is `unit` once inference is over.
    Ignored(Choice),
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
    /// An address or a pointer, as for C's `void *`.
    Reference,
    /// A string or a `(slice char)`.
    Text,
    /// No variable is both this and one of the two above.
    Number,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown {
    pub(super) level: u32,
    pub(super) class: Class,
    /// Whether it is the type of something with no value, and so is `unit` by default.
    pub(super) valueless: bool,
    pub(super) claim: Claim,
    /// For the layout of a procedure, the signature of a slot that the procedure is put in.
    pub(super) wish: Option<TypeId>,
    pub(super) origin: Span,
}

pub(super) const GENERIC: u32 = u32::MAX;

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
                let narrower =
                    if (a.class, a.claim.rank()) >= (b.class, b.claim.rank()) { a } else { b };
                Err(Unknown {
                    level: a.level.min(b.level),
                    valueless: a.valueless || b.valueless,
                    claim: a.claim.meet(b.claim),
                    wish: a.wish.or(b.wish),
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

pub(super) struct Table {
    nodes: PrimaryMap<TypeId, Node>,
    pool: Vec<TypeId>,
    variables: InPlaceUnificationTable<Var>,
    pub(super) level: u32,
    /// The library's `slice`, if it has been loaded.
    slice: Option<DeclarationId>,
    /// How many more parts the current walk over a type may visit.
    steps: usize,
    /// Where the first type that was too large came from. After that, no walk does anything.
    pub(super) oversized: Option<Span>,
    /// Whether an argument of a generic type, or a signature, may have a storage type.
    pub(super) has_written_storage: bool,
    /// Where two layouts were written that have met, and differ.
    pub(super) disputes: Vec<[Span; 2]>,
    /// The ignored choices that have met the type of a value, and the pairs that have met each other.
    pub(super) demanded: Vec<Choice>,
    pub(super) linked: Vec<[Choice; 2]>,
}

impl Table {
    pub(super) fn new(definitions: &Definitions) -> Self {
        let mut table = Table {
            nodes: PrimaryMap::new(),
            pool: Vec::new(),
            variables: Default::default(),
            level: 0,
            slice: definitions.types.keys().find(|&id| definitions.types[id].is_slice()),
            steps: 0,
            oversized: None,
            has_written_storage: false,
            disputes: Vec::new(),
            demanded: Vec::new(),
            linked: Vec::new(),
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
        let layout = self.layout(storage, origin);
        self.make(Head::Pointer, &[pointee, layout], origin)
    }

    pub(super) fn layout(&mut self, storage: Option<Storage>, origin: Span) -> TypeId {
        self.make(storage.map_or(Head::Scalar(Scalar::Unit), Head::Layout), &[], origin)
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
        self.procedure_of(parameters, result, origin)
    }

    /// A procedure of these values, with any signature.
    pub(super) fn procedure_of(&mut self, values: TypeId, result: TypeId, origin: Span) -> TypeId {
        let layout = self.claimed(Claim::Open, origin);
        self.make(Head::Procedure, &[values, result, layout], origin)
    }

    pub(super) fn procedure_layout(&mut self, ty: TypeId) -> Option<TypeId> {
        match self.view(ty) {
            View::Known(Head::Procedure, parts, _) => Some(parts[2]),
            _ => None,
        }
    }

    /// A procedure type like this one, but with any signature.
    pub(super) fn relaid(&mut self, procedure: TypeId, wish: Option<TypeId>) -> TypeId {
        let View::Known(head, parts, origin) = self.view(procedure) else { return procedure };
        let layout = self.variable(Unknown { wish, ..self.unknown(Class::Pointee, origin) });
        self.make(head, &[parts[0], parts[1], layout], origin)
    }

    fn unknown(&self, class: Class, origin: Span) -> Unknown {
        let (level, claim) = (self.level, Claim::Open);
        Unknown { level, class, valueless: false, claim, wish: None, origin }
    }

    pub(super) fn fresh(&mut self, class: Class, origin: Span) -> TypeId {
        self.variable(self.unknown(class, origin))
    }

    /// The type of an expression that has no value, and so fits anywhere.
    pub(super) fn valueless(&mut self, origin: Span) -> TypeId {
        self.variable(Unknown { valueless: true, ..self.unknown(Class::Values, origin) })
    }

    pub(super) fn claimed(&mut self, claim: Claim, origin: Span) -> TypeId {
        self.variable(Unknown { claim, ..self.unknown(Class::Pointee, origin) })
    }

    /// A layout that a specifier claims. It is never generalised, so it has one outcome everywhere.
    pub(super) fn written(&mut self, claim: Claim, origin: Span) -> TypeId {
        self.has_written_storage |= claim.storage().is_some();
        self.variable(Unknown { level: 0, claim, ..self.unknown(Class::Pointee, origin) })
    }

    /// The storage type that a layout has so far.
    pub(super) fn storage(&mut self, layout: TypeId) -> Option<Storage> {
        match self.view(layout) {
            View::Known(Head::Layout(storage), ..) => Some(storage),
            View::Known(Head::Volatile, inner, _) => self.storage(inner[0]),
            View::Known(..) => None,
            View::Unknown(_, unknown) => unknown.claim.storage(),
        }
    }

    /// The ignored choice that this is the type of.
    pub(super) fn mark(&mut self, ty: TypeId) -> Option<Choice> {
        match self.view(ty) {
            View::Known(Head::Ignored(choice), ..) => Some(choice),
            _ => None,
        }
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
}
