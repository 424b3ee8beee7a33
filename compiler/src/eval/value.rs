//! The values of the evaluator: Scheme's data, and Pre-Scheme's.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use num_rational::BigRational;

use crate::ast::{DeclarationId, ExternalId, Lambda, LocalId, Primitive, Storage};
use crate::read::Name;
use crate::source::Span;

#[derive(Clone)]
pub(crate) enum Value {
    /// No value. Where a value is demanded it acts as the zero of that type.
    Unspecific,
    Boolean(bool),
    Integer(i64),
    /// Sign-extended, like `Integer`.
    Unsigned(i64),
    Float(f64),
    Char(u8),
    Address(i64),
    NullPointer,
    String(Rc<Text>),
    Vector(Rc<Vector>),
    /// A record, or a value of a data type.
    Record(Rc<Record>),
    Port(Port),
    Closure(Closure),
    Primitive(Primitive),
    External(ExternalId),
    /// A procedure that the caller of the evaluator carries out, known to it by this number.
    Host(u32),
    /// A fraction, or an integer that `Integer` cannot hold.
    Exact(Rc<BigRational>),
    /// A symbol or an alias, and where it was written. The span is no part of its identity.
    Name(Name, Span),
    EmptyList,
}

pub(crate) struct Text {
    /// Without the final nul.
    pub(crate) bytes: RefCell<Vec<u8>>,
    /// Whether it was written in the source and has not been changed since.
    pub(crate) is_literal: Cell<bool>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
}

pub(crate) struct Vector {
    pub(crate) items: RefCell<Vec<Value>>,
    pub(crate) storage: Option<Storage>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
}

pub(crate) struct Record {
    pub(crate) declaration: DeclarationId,
    pub(crate) variant: u16,
    pub(crate) fields: RefCell<Vec<Value>>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Port {
    StandardInput,
    StandardOutput,
    StandardError,
    File(u32),
}

/// What a closure holds for one of its free variables.
pub(crate) enum Captured {
    Value(Value),
    /// An assigned variable, which closures share.
    Cell(Rc<RefCell<Value>>),
}

#[derive(Clone)]
pub(crate) struct Closure(Rc<(Rc<Lambda>, Vec<(LocalId, Value)>)>);

impl Closure {
    pub(crate) fn lambda(&self) -> &Rc<Lambda> {
        &self.0.0
    }

    /// Equal for two closures exactly when they are `eq?`, for as long as both are alive.
    pub(crate) fn identity(&self) -> (usize, usize) {
        (Rc::as_ptr(&self.0).addr(), 0)
    }

    /// One entry for each of the lambda's free variables.
    pub(crate) fn captured(&self) -> Vec<(LocalId, Captured)> {
        self.0.1.iter().map(|(local, value)| (*local, Captured::Value(value.clone()))).collect()
    }
}
