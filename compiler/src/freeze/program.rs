//! The closed program: what is left of the heap that the top levels built.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::ast::{
    DeclarationId, Expr, ExprId, ExprKind, ExternalId, GlobalId, Io, Lambda, LocalId, Primitive,
    Storage, TypeSpec,
};
use crate::eval::Hop;
use crate::read::DatumKind;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ProcedureId(u32);
entity_impl!(ProcedureId, "procedure");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct VariableId(u32);
entity_impl!(VariableId, "variable");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ObjectId(u32);
entity_impl!(ObjectId, "object");

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) procedures: PrimaryMap<ProcedureId, Procedure>,
    pub(crate) variables: PrimaryMap<VariableId, Variable>,
    pub(crate) objects: PrimaryMap<ObjectId, Object>,
    pub(crate) exports: Vec<Export>,
    pub(crate) globals: FxHashMap<GlobalId, Meaning>,
    /// The strings, and the quotations that are not simple constants.
    pub(super) quotations: FxHashMap<ExprId, Meaning>,
}

/// What a thing is called, made up from its owner if it has no name of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) package: Symbol,
    pub(crate) name: Symbol,
}

/// A closure that survived compile time.
pub(crate) struct Procedure {
    pub(crate) label: Label,
    pub(crate) lambda: Rc<Lambda>,
    /// In ascending order of variable.
    pub(crate) captured: Vec<(LocalId, Meaning)>,
    /// The procedures that its body names as constants.
    pub(crate) mentions: Vec<ProcedureId>,
    /// Whether its body names something that exists only at compile time.
    pub(super) uses_scheme: bool,
}

/// A global, or a captured variable, that some surviving procedure assigns.
pub(crate) struct Variable {
    pub(crate) label: Label,
    pub(crate) span: Span,
    pub(crate) initial: Constant,
    pub(crate) is_volatile: bool,
}

pub(crate) struct Object {
    pub(crate) label: Label,
    pub(crate) span: Span,
    pub(crate) contents: Contents,
}

pub(crate) enum Contents {
    Text(Rc<[u8]>),
    /// The elements, without a final run of zeros but its first; the length; and the storage.
    Vector(Vec<Constant>, usize, Option<Storage>),
    Record(DeclarationId, Vec<Constant>),
}

pub(crate) struct Export {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    pub(crate) meaning: Meaning,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    Constant(Constant),
    Variable(VariableId),
}

#[derive(Clone)]
pub(crate) enum Constant {
    /// No value, or the zero of whatever type is wanted.
    Nothing,
    Boolean(bool),
    Integer(i64),
    Unsigned(i64),
    Float(f64),
    Char(u8),
    Address(i64),
    NullPointer,
    /// A literal that only procedures hold, and so must not be changed. Each has its own `Rc`,
    /// whose address is its identity.
    Text(Rc<[u8]>),
    Object(ObjectId),
    /// A value of a data type, or a struct.
    Variant(DeclarationId, u16, Rc<[Constant]>),
    /// The first elements of a field that is an array. The others are zero.
    Array(Rc<[Constant]>),
    /// A pointer into an object, and the way there.
    Interior(Rc<Constant>, Rc<[Hop]>),
    /// So many bytes into an object or beyond an address, as an address or a pointer of this type.
    Cast(Rc<Constant>, i64, Rc<TypeSpec>),
    /// One of the three standard ports, as the operation that gives it.
    Port(Io),
    Procedure(ProcedureId),
    Primitive(Primitive),
    External(ExternalId),
    /// Stands in for a value whose error has been reported.
    Invalid,
}

impl Constant {
    pub(super) fn simple(datum: &DatumKind) -> Option<Constant> {
        Some(match datum {
            DatumKind::Boolean(value) => Constant::Boolean(*value),
            DatumKind::Integer(value) => Constant::Integer(*value),
            DatumKind::Float(value) => Constant::Float(*value),
            DatumKind::Char(value) => Constant::Char(*value),

            _ => return None,
        })
    }
}

impl Program {
    /// What a leaf of a procedure's body stands for, unless it is a run-time local.
    pub(crate) fn meaning(&self, procedure: ProcedureId, expr: &Expr) -> Option<Meaning> {
        Some(Meaning::Constant(match &expr.kind {
            ExprKind::Local(local) | ExprKind::SetLocal(local, _) => {
                return self.captured(procedure, *local);
            }
            ExprKind::Global(global) | ExprKind::SetGlobal(global, _) => {
                return self.globals.get(global).cloned();
            }
            ExprKind::Literal(datum) => match Constant::simple(&datum.kind) {
                Some(constant) => constant,
                None => return self.quotations.get(&expr.id).cloned(),
            },
            ExprKind::Primitive(primitive) => Constant::Primitive(*primitive),
            ExprKind::External(external) => Constant::External(*external),
            ExprKind::Invalid => Constant::Invalid,
            _ => return None,
        }))
    }

    pub(crate) fn captured(&self, procedure: ProcedureId, local: LocalId) -> Option<Meaning> {
        let captured = &self.procedures[procedure].captured;
        let index = captured.binary_search_by_key(&local, |(captured, _)| *captured).ok()?;
        Some(captured[index].1.clone())
    }
}
