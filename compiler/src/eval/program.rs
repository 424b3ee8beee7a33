//! What changes when the evaluator runs a program for a person rather than for the compiler.

use std::ffi::OsString;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::ports::describe;
use super::primitives::constant;
use super::print::Style;
use super::{Evaluator, Mould, Phase, Port, Text, Value, Vector};
use crate::ast::{Definitions, ExprId, GlobalId};
use crate::source::Span;

const LONGEST_RESULT: usize = 10_000;

/// A missing value stands for zero, but has no type to say which. This gives the zero of each
/// expression and global that has one type wherever it is used.
#[derive(Default)]
pub(crate) struct Zeros {
    pub(crate) expressions: FxHashMap<ExprId, Value>,
    pub(crate) globals: Vec<(GlobalId, Value)>,
    pub(crate) moulds: FxHashMap<ExprId, Mould>,
}

impl Evaluator {
    /// Ends compile time. What exists becomes static data, and there is no budget.
    pub(crate) fn start_program(&mut self, zeros: Zeros) {
        self.zeros = zeros.expressions;
        self.moulds = zeros.moulds;
        for (global, zero) in zeros.globals {
            if let Some(unset @ Value::Unspecific) = &mut self.globals[global] {
                *unset = zero;
            }
        }
        self.world.phase = Phase::Run;
        self.world.memory.protects_literals = true;
        self.world.budget = Budget::unlimited();
        self.connect_output();
    }

    /// Lets standard output be standard output, which at compile time it is not.
    pub(crate) fn connect_output(&mut self) {
        self.world.ports.connect_output();
    }

    /// Starts the budget afresh. Evaluation also stops soon after `interrupt` is set.
    pub(crate) fn renew_budget(&mut self, interrupt: &Arc<AtomicBool>) {
        self.world.budget.renew(interrupt.clone());
    }

    /// Allows as many more steps as the budget divided by `divisor`.
    pub(crate) fn extend_budget(&mut self, divisor: u64) {
        self.world.budget.renew_part(divisor);
    }

    /// The status that the last evaluation asked for, if it ended by `exit` or `error`.
    pub(crate) fn take_exit_status(&mut self) -> Option<u8> {
        self.world.exit_status.take()
    }

    /// Makes it as if a global's definition had not run.
    pub(crate) fn unset_global(&mut self, global: GlobalId) {
        self.globals[global] = None;
    }

    pub(crate) fn has_exited(&self) -> bool {
        self.world.exit_status.is_some()
    }

    /// Writes out what every port holds. The error is the reason for the first failure.
    pub(crate) fn flush_output(&mut self) -> Result<(), String> {
        self.world.ports.flush_all().map_err(describe)
    }

    /// Whether standard output has been left in the middle of a line since this was last asked.
    pub(crate) fn take_unfinished_line(&mut self) -> bool {
        std::mem::take(&mut self.world.ports.line_is_unfinished)
    }

    /// The written form of a result, cut short if it would fill many screens.
    pub(crate) fn show(&self, value: &Value, definitions: &Definitions) -> String {
        if let Value::Unsigned(word) = *value {
            return self.world.word_size.unsigned(word).to_string();
        }
        let text = value.print(definitions, Style::Write, LONGEST_RESULT);
        String::from_utf8_lossy(&text).into_owned()
            + if text.len() > LONGEST_RESULT { "..." } else { "" }
    }

    /// The next line of standard input, from the buffer that programs read it through.
    pub(crate) fn read_line(&mut self) -> Option<Vec<u8>> {
        let input = self.world.ports.input(Port::StandardInput).ok()?;
        let mut line = Vec::new();
        while line.last() != Some(&b'\n')
            && let Ok(Some(byte)) = input.next()
        {
            line.push(byte);
        }
        Some(line).filter(|line| !line.is_empty())
    }
}

impl Value {
    /// The exit status, if `main` returns this.
    pub(crate) fn exit_status(&self, definitions: &Definitions) -> u8 {
        let first = match self {
            Value::Values(values) => values.0.first().cloned(),
            Value::External(external) => constant(*external, definitions),
            other => Some(other.clone()),
        };
        match first {
            Some(Value::Integer(word) | Value::Unsigned(word)) => word as u8,
            _ => 0,
        }
    }

    /// C's `argv`, which ends in a null pointer.
    pub(crate) fn argument_vector(arguments: &[OsString]) -> Value {
        let string = |argument: &OsString| {
            let bytes = argument.as_encoded_bytes().to_vec();
            Value::String(Rc::new(Text::new(bytes, Span::NONE, Phase::Compile)))
        };
        let items = arguments.iter().map(string).chain([Value::NullPointer]).collect();
        Value::Vector(Rc::new(Vector::new(items, None, Span::NONE, Phase::Compile)))
    }
}
