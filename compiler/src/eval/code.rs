//! The bytecode.
//!
//! It is for a stack machine. A frame starts with the arguments; local variables and
//! intermediate values follow, each at a depth known when the code is compiled.

use std::rc::Rc;

use super::closure::Template;
use super::{Mould, Value};
use crate::ast::{Comparison, ExprId, GlobalId, IntegerOp, Primitive, SpecId};

use crate::source::{Span, Symbol};

#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// The place of each op.
    pub(super) spans: Vec<Span>,
    pub(super) constants: Vec<Value>,
    pub(super) moulds: Vec<Mould>,
    pub(super) templates: Vec<Rc<Template>>,
    pub(super) name: Option<Symbol>,
    /// The number of parameters, not counting a rest parameter.
    pub(super) required: usize,
    pub(super) has_rest: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Op {
    Constant(u32),
    Slot(u32),
    Captured(u32),
    Sibling(u32),
    Global(GlobalId),
    /// Puts the value of a slot into a new cell, and the cell into the slot.
    MakeCell(u32),
    ReadCell,
    /// Pushes what keeps so many elements of frame storage alive, and a pointer to them.
    Reserve(SpecId, u32),
    /// Pops a cell and a value. This and the next two push no value.
    WriteCell,
    SetGlobal(GlobalId),
    Define(GlobalId),
    /// Pops what a template captures, and pushes each of its members.
    Close(u32),
    /// Cuts the frame down to this many slots.
    Truncate(u32),
    /// Moves the top value down to this slot, dropping those between.
    Slide(u32),
    /// Replaces the top value by the given number of values that it stands for.
    Spread(u32),
    /// If the top value is no value, replaces it by the zero of this expression's type.
    Settle(ExprId),
    /// Puts the top value through one of the moulds.
    Mould(u32),
    Jump(u32),
    JumpIfFalse(u32),
    /// Moves the top `count` values down to `slot` and jumps: the call of a loop.
    Repeat {
        slot: u32,
        count: u32,
        target: u32,
    },
    Primitive(Primitive, u32),
    /// These two are shortcuts for integers. For anything else they call the built-in.
    Arithmetic(IntegerOp, Binary),
    JumpUnless(Comparison, Binary, u32),
    /// Pops a procedure, and calls it on the given number of arguments.
    Call(u32),
    /// Always followed by `Return`, which is reached if the callee needs no frame.
    TailCall(u32),
    /// Pops a procedure, and tail-calls it on the values that the next value stands for.
    TailCallOnValues,
    Return,
    Invalid,
}

/// A call of a built-in procedure on two operands that are read in place.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub(super) builtin: u16,
    pub(super) left: Operand,
    pub(super) right: Operand,
    /// How many of the two were pushed for this call.
    pub(super) pushed: u8,
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Slot(u32),
    Integer(i32),
}

impl Code {
    fn of(ops: Vec<Op>, span: Span) -> Code {
        Code { spans: vec![span; ops.len()], ops, ..Code::default() }
    }

    /// Calls the procedure on top of the stack.
    pub(super) fn caller(arguments: usize, span: Span) -> Code {
        Code::of(vec![Op::Call(arguments as u32), Op::Return], span)
    }

    /// Calls the procedure on top of the stack, and moulds its result.
    pub(super) fn moulding_caller(arguments: usize, result: Mould, span: Span) -> Code {
        let ops = vec![Op::Call(arguments as u32), Op::Mould(0), Op::Return];
        Code { moulds: vec![result], ..Code::of(ops, span) }
    }

    /// Whether all that is left to do from `pc` is to return a value in this mould.
    pub(super) fn only_moulds(&self, pc: usize, mould: &Mould) -> bool {
        matches!(self.ops[pc..], [Op::Mould(index), Op::Return, ..] if self.moulds[index as usize] == *mould)
    }

    pub(super) fn values_caller() -> Code {
        let ops = vec![Op::Slot(0), Op::Call(0), Op::Slot(1), Op::TailCallOnValues, Op::Return];
        Code { required: 2, ..Code::of(ops, Span::NONE) }
    }
}
