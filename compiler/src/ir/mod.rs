//! The intermediate form: typed first-order functions made of blocks with parameters.
//!
//! Each value is defined once. Types are those of C: what has no value is gone, and no closure
//! or type variable is left.

mod function;
mod graph;
mod odds;
mod passes;
mod places;
mod print;
mod reach;
mod verify;

use std::rc::Rc;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::ast::{Assumed, Import, ImportKind, ImportedField, ImportedStruct};
use crate::ast::{Effect, Enumerand, Io, Scalar, Storage, WordSize};
use crate::c::Snippet;
use crate::digraph::Digraph;
use crate::freeze::Label;
use crate::source::{Span, Symbol};

pub(crate) use function::*;
pub(crate) use graph::Graph;
pub(crate) use odds::{Guess, Heat, Odds, Sequel, rounded_chance};
pub(crate) use passes::Watch;
pub(crate) use places::Hop;
pub(crate) use reach::Reach;
pub(crate) use verify::verify;

macro_rules! ids {
    ($($name:ident $prefix:literal,)*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
        pub(crate) struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

ids! {
    Type "t",
    StructId "struct",
    FunctionId "f",
    GlobalId "g",
    StaticId "static",
    ExternalId "external",
    TextId "text",
    EnumerandId "enumerand",
    Block "b",
    Slot "slot",
}

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) word_size: WordSize,
    pub(crate) types: Types,
    pub(crate) structs: PrimaryMap<StructId, Struct>,
    pub(crate) functions: PrimaryMap<FunctionId, Function>,
    pub(crate) globals: PrimaryMap<GlobalId, Global>,
    pub(crate) statics: PrimaryMap<StaticId, Static>,
    pub(crate) externals: PrimaryMap<ExternalId, External>,
    /// One for each literal. Two with the same bytes are still different strings.
    pub(crate) texts: Vec<Rc<[u8]>>,
    pub(crate) enumerands: PrimaryMap<EnumerandId, Enumerand>,
    pub(crate) imports: Imports,
    pub(crate) main: Option<FunctionId>,
    /// The small functions that the C compiler is left to inline, with the most that a call does.
    pub(crate) helpers: SecondaryMap<FunctionId, Option<Effect>>,
    /// Whether it keeps the bits of a float in a word.
    pub(crate) needs_64_bits: bool,
    /// The types whose size or bytes the program can see, and which so keep the layout that C gives.
    pub(crate) laid_out: FxHashSet<Type>,
    /// The types that a `cast` has made pointers to.
    pub(crate) cast_targets: FxHashSet<Type>,
    /// The procedure types whose values are positions in these lists, counted from 1.
    pub(crate) numbered: FxHashMap<Type, Vec<FunctionId>>,
    /// From a profile: what ran after each handler.
    pub(crate) sequels: FxHashMap<FunctionId, Sequel<FunctionId>>,
    pub(crate) watch: Watch,
}

impl Module {
    /// The type of the element or field that an operation uses, given that of its first operand.
    pub(crate) fn held_type(&self, op: Op, whole: Type) -> Option<Type> {
        let (variant, field) = match op {
            Op::Load(Place::Element) | Op::Store(Place::Element) => {
                return Some(self.types.pointee(whole));
            }
            Op::Load(Place::Field(field)) | Op::Store(Place::Field(field)) => (0, field),
            Op::Payload(variant, field) => (variant, field),
            _ => return None,
        };
        let variant = &self.structs[self.types.struct_of(whole)].variants[usize::from(variant)];
        Some(variant.fields[usize::from(field)].1)
    }

    pub(crate) fn is_profiled(&self) -> bool {
        self.functions.values().any(|function| function.heat.is_some())
    }

    /// The direct calls among the functions that are reached.
    pub(crate) fn call_graph(&self, reach: &Reach) -> Digraph<FunctionId> {
        let reached = || self.functions.keys().filter(|&id| reach.functions[id]);
        let mut calls = Digraph::new(reached());
        for id in reached() {
            for callee in self.functions[id].callees() {
                calls.add_edge(id, callee);
            }
        }
        calls
    }

    /// Given a component of the call graph.
    pub(crate) fn recurs(&self, component: &[FunctionId]) -> bool {
        component.len() > 1 || self.functions[component[0]].callees().contains(&component[0])
    }

    /// Whether it is one of `define-data-type`'s.
    pub(crate) fn is_data_type(&self, ty: Type) -> bool {
        matches!(self.types[ty], TypeKind::Struct(id) if self.structs[id].kind == StructKind::Union)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum TypeKind {
    /// `Unit` appears only behind a pointer.
    Scalar(Scalar),
    /// Only in memory and in the signatures of externals.
    Stored(Storage),
    /// Only in memory, as is an array of so many elements.
    Volatile(Type),
    Array(Type, u32),
    Pointer(Type),
    Struct(StructId),
    /// Parameters and results.
    Procedure(Vec<Type>, Vec<Type>),
}

pub(crate) struct Types(IndexSet<TypeKind, FxBuildHasher>);

impl Default for Types {
    fn default() -> Self {
        let string = TypeKind::Pointer(Type::CHAR);
        Types(Scalar::ALL.into_iter().map(TypeKind::Scalar).chain([string]).collect())
    }
}

impl Types {
    pub(crate) fn intern(&mut self, kind: TypeKind) -> Type {
        Type::new(self.0.insert_full(kind).0)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Type> + use<> {
        (0..self.0.len()).map(Type::new)
    }

    pub(crate) fn pointee(&self, pointer: Type) -> Type {
        match self[pointer] {
            TypeKind::Pointer(pointee) => pointee,
            _ => unreachable!("only a pointer points"),
        }
    }

    /// The struct that a value is, or points to.
    pub(crate) fn struct_of(&self, ty: Type) -> StructId {
        match self[ty] {
            TypeKind::Struct(id) => id,
            _ => self.struct_of(self.pointee(ty)),
        }
    }

    /// The type of what is loaded from memory of this type.
    pub(crate) fn reads_as(&self, ty: Type) -> Type {
        match self[ty] {
            TypeKind::Stored(storage) => Type::scalar(storage.reads_as()),
            TypeKind::Volatile(inner) => self.reads_as(inner),
            _ => ty,
        }
    }
}

impl std::ops::Index<Type> for Types {
    type Output = TypeKind;

    fn index(&self, ty: Type) -> &TypeKind {
        &self.0[ty.index()]
    }
}

impl Type {
    pub(crate) const fn scalar(scalar: Scalar) -> Type {
        Type(scalar as u32)
    }

    pub(crate) const INTEGER: Type = Type::scalar(Scalar::Integer);
    pub(crate) const UNSIGNED: Type = Type::scalar(Scalar::Unsigned);
    pub(crate) const FLOAT: Type = Type::scalar(Scalar::Float);
    pub(crate) const CHAR: Type = Type::scalar(Scalar::Char);
    pub(crate) const BOOLEAN: Type = Type::scalar(Scalar::Boolean);
    pub(crate) const ADDRESS: Type = Type::scalar(Scalar::Address);
    pub(crate) const UNIT: Type = Type::scalar(Scalar::Unit);
    pub(crate) const STRING: Type = Type(Scalar::ALL.len() as u32);
}

pub(crate) struct Struct {
    pub(crate) label: Label,
    pub(crate) kind: StructKind,
    /// Exactly one, unless it is a union.
    pub(crate) variants: Vec<Variant>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StructKind {
    /// A record type of the program's own, which C knows by its plain name.
    Record,
    /// A struct, likewise, which is passed by value.
    Value,
    /// A tagged union, likewise.
    Union,
    /// What a closure captures, kept in its maker's frame.
    Environment,
}

pub(crate) struct Variant {
    pub(crate) name: Symbol,
    /// A field of type `UNIT` has no place in C.
    pub(crate) fields: Vec<(Symbol, Type)>,
}

pub(crate) struct Global {
    pub(crate) label: Label,
    pub(crate) span: Span,
    pub(crate) ty: Type,
    pub(crate) initial: Initial,
    pub(crate) export: Option<Symbol>,
}

pub(crate) struct Static {
    pub(crate) label: Label,
    /// The type of a pointer to it.
    pub(crate) ty: Type,
    pub(crate) contents: Contents,
}

pub(crate) enum Contents {
    Text(Rc<[u8]>),
    /// The first elements, and the length. The others are zero.
    Elements(Vec<Initial>, usize),
    Fields(Vec<Initial>),
}

#[derive(Clone)]
pub(crate) enum Initial {
    /// Zero, and no init function needs to say so.
    Unset,
    Constant(Operand),
    Variant(u16, Rc<[Initial]>),
    /// The first elements of a field that is an array. The others are zero.
    Elements(Rc<[Initial]>),
    /// The address of a part of a static, or a pointer that is converted from another.
    Pointer(Rc<Initial>, Rc<[Hop]>),
    /// These three are not constants in C, so the init function stores them.
    Port(Io),
    /// A NaN with a payload: the high half of its bits, and the low.
    Nan([u32; 2]),
    External(ExternalId),
}

impl Initial {
    pub(crate) fn each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a Initial)) {
        match self {
            Initial::Variant(_, parts) | Initial::Elements(parts) => {
                for part in parts.iter() {
                    part.each_leaf(visit);
                }
            }
            Initial::Pointer(base, _) => base.each_leaf(visit),
            leaf => visit(leaf),
        }
    }
}

#[derive(Clone)]
pub(crate) struct External {
    pub(crate) text: Rc<Snippet>,
    pub(crate) ty: Type,
    pub(crate) package: Symbol,
    pub(crate) span: Span,
    pub(crate) import: Option<Import>,
    /// Whether an imported header declares it.
    pub(crate) is_declared: bool,
}

/// What the C has to know of the imported headers.
#[derive(Default)]
pub(crate) struct Imports {
    /// The structs that a header defines, and the C does not. Their fields may overlap, or be
    /// bit-fields, so no pass may take one apart.
    pub(crate) structs: FxHashMap<StructId, ImportedStruct>,
    /// The names of typedefs and macros.
    pub(crate) words: Rc<FxHashSet<String>>,
    pub(crate) assumed: Assumed,
}

impl Imports {
    pub(crate) fn field(&self, id: StructId, field: u16) -> Option<&ImportedField> {
        self.structs.get(&id)?.field(field)
    }
}

impl External {
    /// That of evaluating one which is not a procedure.
    pub(crate) fn effect(&self) -> Effect {
        match self.import.as_ref().map(|import| &import.kind) {
            Some(ImportKind::Constant(_)) => Effect::Pure,
            Some(ImportKind::Variable) => Effect::Loads,
            None if self.text.only_reads() => Effect::Loads,
            _ => Effect::Foreign,
        }
    }
}

impl Static {
    pub(crate) fn initials(&self) -> &[Initial] {
        match &self.contents {
            Contents::Text(_) => &[],
            Contents::Elements(all, _) | Contents::Fields(all) => all,
        }
    }
}
