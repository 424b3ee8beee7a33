//! The core language that macros expand into.
//!
//! Names are resolved to ids, and the order of evaluation is plain: operands left to right,
//! then the operator. One tree serves Scheme at compile time and Pre-Scheme at run time.

mod bits;
mod builtins;
mod c_type;
mod declarations;
mod effect;
mod enumerand;
mod imported;
mod loose;
mod place;
mod primitive;
mod print;
mod scalar;
mod service;
mod word;

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;

use crate::read::Datum;
use crate::source::{Span, Symbol};

pub(crate) use bits::{Bits, Checked, Sign};
pub(crate) use builtins::BUILTINS;
pub(crate) use c_type::*;
pub(crate) use declarations::*;
pub(crate) use effect::Effect;
pub(crate) use enumerand::{Enumerand, Enumerands};
pub(crate) use imported::*;
pub(crate) use loose::LooseName;
pub(crate) use place::*;
pub(crate) use primitive::*;
pub(crate) use scalar::{Encoding, Scalar, Storage};
pub(crate) use service::Service;
pub(crate) use word::IntegerOp;
pub use word::WordSize;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExprId(u32);
entity_impl!(ExprId, "expr");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LocalId(u32);
entity_impl!(LocalId, "local");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GlobalId(u32);
entity_impl!(GlobalId, "global");

/// What the ids in expressions stand for.
#[derive(Default)]
pub(crate) struct Definitions {
    pub(crate) locals: PrimaryMap<LocalId, Local>,
    pub(crate) globals: PrimaryMap<GlobalId, Global>,
    pub(crate) externals: PrimaryMap<ExternalId, External>,
    pub(crate) types: PrimaryMap<DeclarationId, Declaration>,
    pub(crate) paths: PrimaryMap<PathId, Path>,
    pub(crate) specs: PrimaryMap<SpecId, TypeSpec>,
    /// Whether some generic type has a field that is an array.
    pub(crate) has_generic_arrays: bool,
    /// The globals that `define-volatile` made.
    pub(crate) volatile: FxHashSet<GlobalId>,
    /// How many types a prompt has checked. Each of those is checked again only if it is used.
    pub(crate) types_checked: usize,
    /// The headers that `c-include` names, each with the package that does so.
    /// One that `c-import` names has no package, since what it declares is known.
    pub(crate) includes: Vec<(Option<Symbol>, String)>,
    pub(crate) imports: Imports,
    pub(crate) enumerands: Enumerands,
}

pub(crate) struct Local {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    /// Whether a `set!` names it. Final once its top-level form is expanded.
    pub(crate) assigned: bool,
    pub(crate) references: u32,
    /// Whether a `let/ec` binds it.
    pub(crate) is_escape: bool,
}

impl Local {
    /// The name of one that only holds an operand which the expander has moved.
    pub(crate) fn moved_operand() -> Symbol {
        crate::source::symbol!("%operand")
    }
}

pub(crate) struct Global {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    /// The name of the package that defines it.
    pub(crate) package: Symbol,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) id: ExprId,
    pub(crate) span: Span,
    pub(crate) kind: ExprKind,
    /// Whether, as written, it calls a procedure or has an effect, rather than only reads.
    pub(crate) acts: bool,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    /// A constant or a quotation. An alias in it stands for its symbol.
    Literal(Datum),
    /// The missing arm of an `if`: no value, or zero if one is demanded.
    Missing,
    Local(LocalId),
    Global(GlobalId),
    Primitive(Primitive),
    External(ExternalId),
    SetLocal(LocalId, Box<Expr>),
    SetGlobal(GlobalId, Box<Expr>),
    /// Only at top level.
    Define(GlobalId, Option<Box<Expr>>),
    /// The test and the two arms.
    If(Box<[Expr; 3]>),
    /// Never empty.
    Sequence(Vec<Expr>),
    Lambda(Rc<Lambda>),
    Call(Box<Call>),
    /// Binds in order. Each initial value may use the variables before it.
    Let(Vec<(LocalId, Expr)>, Box<Expr>),
    /// Binds the values of the first expression for the second.
    Receive(Vec<LocalId>, Box<[Expr; 2]>),
    /// Procedures that may refer to each other. Their variables are never assigned.
    Letrec(Vec<(LocalId, Rc<Lambda>)>, Box<Expr>),
    /// A `Letrec` whose procedures are only called, with the right number of operands, from
    /// the tail positions of its body and of theirs. Each such call can be a jump.
    Loop(Vec<(LocalId, Rc<Lambda>)>, Box<Expr>),
    The(Box<TypeSpec>, Box<Expr>),
    /// Binds a pointer to zeroed storage that lasts while the body runs. So the body is not in tail
    /// position, though it gives the value.
    Storage(Reservation, Box<Expr>),
    /// Stands in for a form whose error has been reported.
    Invalid,
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) operator: Expr,
    pub(crate) operands: Vec<Expr>,
    pub(crate) style: CallStyle,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum CallStyle {
    Plain,
    Goto,
    /// No call as the program was written: how `do` repeats, or how `match` reaches a clause.
    Jump,
}

#[derive(Debug)]
pub(crate) struct Lambda {
    /// Greater than every id inside.
    pub(crate) id: ExprId,
    /// No id inside is less.
    pub(crate) first_id: ExprId,
    /// The variable that it is the initial value of.
    pub(crate) name: Option<Symbol>,
    pub(crate) span: Span,
    pub(crate) parameters: Vec<LocalId>,
    pub(crate) rest: Option<LocalId>,
    pub(crate) body: Expr,
    /// The outer locals that it uses or assigns, in ascending order.
    pub(crate) free: Vec<LocalId>,
}

impl Call {
    /// What it calls, if that is built in and named directly.
    pub(crate) fn operation(&self) -> Option<Operation> {
        match self.operator.kind {
            ExprKind::Primitive(primitive) => primitive.operation(),
            _ => None,
        }
    }

    /// For a `let/ec`, its body as a procedure of the escape.
    pub(crate) fn escape_body(&self) -> Option<&Lambda> {
        match &self.operands.first()?.kind {
            ExprKind::Lambda(body) if self.operation() == Some(Operation::WithEscape) => Some(body),
            _ => None,
        }
    }
}

impl Expr {
    /// Visits each direct subexpression, the bodies of lambdas included, in order of evaluation.
    pub(crate) fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Literal(_)
            | ExprKind::Missing
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Primitive(_)
            | ExprKind::External(_)
            | ExprKind::Define(_, None)
            | ExprKind::Invalid => {}
            ExprKind::SetLocal(_, value)
            | ExprKind::SetGlobal(_, value)
            | ExprKind::Define(_, Some(value))
            | ExprKind::Storage(_, value)
            | ExprKind::The(_, value) => visit(value),
            ExprKind::If(parts) => parts.iter().for_each(visit),
            ExprKind::Receive(_, parts) => parts.iter().for_each(visit),
            ExprKind::Sequence(steps) => steps.iter().for_each(visit),
            ExprKind::Lambda(lambda) => visit(&lambda.body),
            ExprKind::Call(call) => call.operands.iter().chain([&call.operator]).for_each(visit),
            ExprKind::Let(bindings, body) => {
                bindings.iter().map(|(_, value)| value).chain([&**body]).for_each(visit);
            }
            ExprKind::Letrec(bindings, body) | ExprKind::Loop(bindings, body) => {
                bindings.iter().map(|(_, lambda)| &lambda.body).chain([&**body]).for_each(visit);
            }
        }
    }

    /// Visits the direct subexpressions whose value is the value of this one.
    pub(crate) fn each_tail<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::If(parts) => parts[1..].iter().for_each(visit),
            ExprKind::Receive(_, parts) => visit(&parts[1]),
            ExprKind::Sequence(steps) => steps.last().into_iter().for_each(visit),
            ExprKind::Let(_, body) | ExprKind::Letrec(_, body) | ExprKind::The(_, body) => {
                visit(body)
            }
            ExprKind::Loop(..) => self.each_child(visit),
            _ => {}
        }
    }

    /// Visits this expression and everything inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.each_child(|child| child.walk(visit));
    }
}
