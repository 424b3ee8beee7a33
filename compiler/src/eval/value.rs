//! The values of the evaluator: Scheme's data, and Pre-Scheme's.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use num_rational::BigRational;

use super::escape::Escape;
use super::host::Native;
use super::layout::Layout;
use super::machine::Thread;
use super::mould::{Mould, Wrapped};
use super::pointer::{Pointer, Tenancy};
use super::{Closure, Phase};
use crate::ast::{DeclarationId, ExternalId, Primitive, Scalar, Storage};
use crate::read::Name;
use crate::source::Span;

#[derive(Clone, Default)]
pub(crate) enum Value {
    /// No value. Where a value is demanded it acts as the zero of that type.
    #[default]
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
    /// A record, a struct, or a value of a data type.
    Record(Rc<Record>),
    Pointer(Rc<Pointer>),
    Port(Port),
    Closure(Closure),
    Wrapped(Rc<Wrapped>),
    Primitive(Primitive),
    External(ExternalId),
    /// A procedure that the caller of the evaluator carries out, known to it by this number.
    Host(u32),
    /// A fraction, or an integer that `Integer` cannot hold.
    Exact(Rc<BigRational>),
    /// A symbol or an alias, and where it was written. The span is no part of its identity.
    Name(Name, Span),
    EmptyList,
    Pair(Rc<Pair>),
    /// A record of Scheme's, whose slot 0 holds its type.
    SchemeRecord(Rc<Vector>),
    EndOfFile,

    /// Any number of values but one.
    Values(Rc<Values>),
    Native(&'static Native),
    Continuation(Rc<Thread>),
    Escape(Escape),
    /// Holds an assigned local variable. No expression evaluates to one.
    Cell(Rc<RefCell<Value>>),
    /// The elements of a field that is an array. No expression evaluates to one, or to the next.
    Array(Rc<Values>),
    Tenancy(#[expect(dead_code, reason = "it is kept for its drop")] Rc<Tenancy>),
}

pub(crate) struct Text {
    /// Without the final nul.
    pub(crate) bytes: RefCell<Vec<u8>>,
    /// Whether it was written in the source and has not been changed since.
    pub(crate) is_literal: Cell<bool>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
    pub(super) made_in: Phase,
}

pub(crate) struct Vector {
    pub(crate) items: RefCell<Vec<Value>>,
    pub(crate) storage: Option<Storage>,
    /// For a vector with no storage of its own, what a generic type has said of its elements.
    pub(super) element: RefCell<Mould>,
    /// If `let-storage` made it, the type of its elements.
    pub(super) in_frame: Option<Layout>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
    pub(super) made_in: Phase,
}

#[derive(Clone)]
pub(crate) struct Record {
    pub(crate) declaration: DeclarationId,
    pub(crate) variant: u16,
    pub(crate) fields: RefCell<Vec<Value>>,
    /// For a generic type, what is known of its arguments.
    pub(super) mould: RefCell<Mould>,
    /// Where it was made.
    pub(crate) span: Span,
    pub(crate) freed: Cell<bool>,
    pub(super) made_in: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Port {
    StandardInput,
    StandardOutput,
    StandardError,
    File(u32),
}

#[derive(Clone)]
pub(crate) struct Values(pub(crate) Vec<Value>);

pub(crate) struct Pair {
    pub(super) car: Cell<Value>,
    pub(super) cdr: Cell<Value>,
    /// Where the list that starts here was written, if it came from source.
    pub(super) span: Span,
    /// Where the car was written, for the constants that have no room for a span.
    pub(super) car_span: Span,
}

impl Pair {
    pub(super) fn car(&self) -> Value {
        read(&self.car)
    }

    pub(super) fn cdr(&self) -> Value {
        read(&self.cdr)
    }
}

fn read(cell: &Cell<Value>) -> Value {
    let value = cell.take();
    cell.set(value.clone());
    value
}

impl Text {
    pub(super) fn new(bytes: Vec<u8>, span: Span, made_in: Phase) -> Text {
        let (is_literal, freed) = (Cell::new(false), Cell::new(false));
        Text { bytes: RefCell::new(bytes), is_literal, span, freed, made_in }
    }
}

impl Vector {
    pub(super) fn new(
        items: Vec<Value>,
        storage: Option<Storage>,
        span: Span,
        made_in: Phase,
    ) -> Vector {
        let (element, in_frame, freed) = Default::default();
        Vector { items: RefCell::new(items), storage, element, in_frame, span, freed, made_in }
    }
}

impl Record {
    /// A struct or a value of a data type, which is never freed and so has no history.
    pub(super) fn value(declaration: DeclarationId, variant: u16, fields: Vec<Value>) -> Value {
        Value::Record(Rc::new(Record {
            declaration,
            variant,
            mould: RefCell::default(),
            fields: RefCell::new(fields),
            span: Span::NONE,
            freed: Cell::new(false),
            made_in: Phase::Compile,
        }))
    }
}

impl Value {
    pub(super) fn cons(car: Value, cdr: Value) -> Value {
        let (car, cdr) = (Cell::new(car), Cell::new(cdr));
        Value::Pair(Rc::new(Pair { car, cdr, span: Span::NONE, car_span: Span::NONE }))
    }

    /// `(items ... . tail)`.
    pub(super) fn list(items: impl DoubleEndedIterator<Item = Value>, tail: Value) -> Value {
        items.rfold(tail, |rest, item| Value::cons(item, rest))
    }

    pub(super) fn values(values: Vec<Value>) -> Value {
        match <[Value; 1]>::try_from(values) {
            Ok([only]) => only,
            Err(values) => Value::Values(Rc::new(Values(values))),
        }
    }

    /// What zeroed memory of this type holds.
    pub(crate) fn zero(scalar: Scalar) -> Value {
        match scalar {
            Scalar::Integer => Value::Integer(0),
            Scalar::Unsigned => Value::Unsigned(0),
            Scalar::Float => Value::Float(0.0),
            Scalar::Char => Value::Char(0),
            Scalar::Boolean => Value::Boolean(false),
            Scalar::Address => Value::Address(0),
            Scalar::InputPort | Scalar::OutputPort | Scalar::Unit => Value::Unspecific,
        }
    }

    /// The type of a number, character, boolean or address.
    pub(crate) fn scalar(&self) -> Option<Scalar> {
        Some(match self {
            Value::Integer(_) => Scalar::Integer,
            Value::Unsigned(_) => Scalar::Unsigned,
            Value::Float(_) => Scalar::Float,
            Value::Char(_) => Scalar::Char,
            Value::Boolean(_) => Scalar::Boolean,
            Value::Address(_) => Scalar::Address,
            _ => return None,
        })
    }

    pub(crate) fn car(&self) -> Option<Value> {
        match self {
            Value::Pair(pair) => Some(pair.car()),
            _ => None,
        }
    }

    pub(super) fn is_false(&self) -> bool {
        matches!(self, Value::Boolean(false) | Value::Unspecific)
    }

    pub(crate) fn is_procedure(&self) -> bool {
        use Value::*;
        matches!(
            self,
            Closure(_) | Wrapped(_) | Primitive(_) | Host(_) | Native(_) | Continuation(_)
        )
    }

    pub(crate) fn is_eqv(&self, other: &Value) -> bool {
        use Value::*;
        match (self.bare(), other.bare()) {
            (Unspecific, Unspecific) | (NullPointer, NullPointer) => true,
            (EmptyList, EmptyList) | (EndOfFile, EndOfFile) => true,
            (Boolean(a), Boolean(b)) => a == b,
            (Integer(a), Integer(b)) | (Unsigned(a), Unsigned(b)) => a == b,
            (Address(a), Address(b)) => a == b,
            (Pointer(a), Pointer(b)) => a.is_eqv(b),
            (Float(a), Float(b)) => a == b,
            (Char(a), Char(b)) => a == b,
            (Exact(a), Exact(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Name(a, _), Name(b, _)) => a == b,
            (Port(a), Port(b)) => a == b,
            (Primitive(a), Primitive(b)) => a == b,
            (External(a), External(b)) => a == b,
            (Host(a), Host(b)) => a == b,
            (Closure(a), Closure(b)) => a.identity() == b.identity(),
            (Native(a), Native(b)) => std::ptr::eq(*a, *b),
            (String(a), String(b)) => Rc::ptr_eq(a, b),
            (Vector(a), Vector(b)) | (SchemeRecord(a), SchemeRecord(b)) => Rc::ptr_eq(a, b),
            (Record(a), Record(b)) => Rc::ptr_eq(a, b),
            (Pair(a), Pair(b)) => Rc::ptr_eq(a, b),
            (Continuation(a), Continuation(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    pub(crate) fn kind_name(&self) -> &'static str {
        use Value::*;
        match self {
            Unspecific => "no value",
            Boolean(_) => "a boolean",
            Integer(_) => "an integer",
            Unsigned(_) => "an unsigned integer",
            Float(_) => "a float",
            Char(_) => "a character",
            Address(_) => "an address",
            NullPointer => "a null pointer",
            String(_) => "a string",
            Pointer(_) => "a pointer",
            Array(_) => "an array",
            Vector(_) => "a vector",
            Record(_) => "a record",
            Port(_) => "a port",
            Closure(_) | Wrapped(_) | Primitive(_) | Host(_) | Native(_) => "a procedure",
            Continuation(_) => "a continuation",
            Escape(_) => "the escape of a `let/ec` that has ended",
            External(_) => "an external",
            Exact(number) if number.is_integer() => "a large integer",
            Exact(_) => "a fraction",
            Name(..) => "a symbol",
            EmptyList => "the empty list",
            Pair(_) => "a pair",
            SchemeRecord(_) => "a record of Scheme's",
            EndOfFile => "the end-of-file object",
            Values(_) => "multiple values",
            Cell(_) | Tenancy(_) => "a variable",
        }
    }
}
