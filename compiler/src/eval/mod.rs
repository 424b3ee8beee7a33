//! The one evaluator. It runs transformers, top levels, `--interpret` and the REPL.
//!
//! Each lambda is compiled to bytecode when it is first called. The machine keeps its own stack,
//! so tail calls take no space and deep recursion never touches Rust's. It knows nothing of
//! macros or packages: what needs them is a `Value::Host`, whose call goes back to the caller.

mod addresses;
mod backtrace;
mod budget;
mod call;
mod closure;
mod code;
mod compile;
mod convert;
mod cycles;
mod escape;
mod host;
mod layout;
mod machine;
mod memory;
mod mould;
mod pointer;
mod ports;
mod primitives;
mod print;
mod program;
mod release;
mod reliance;
mod value;
mod wrapping;

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Definitions, Expr, ExprId, GlobalId, WordSize};
use crate::diagnostic::Diagnostic;
use crate::outside::Outside;
use crate::source::Span;
use crate::target::{Reliance, Target};

use addresses::Addresses;
use budget::Budget;
use code::Code;
use convert::Literals;
use cycles::Cycles;
use layout::Layouts;
use machine::Thread;
use memory::Memory;
use ports::Ports;

pub(crate) use backtrace::blame_caller;
pub(crate) use budget::DEFAULT_BUDGET;
pub(crate) use closure::{Captured, Closure};
pub(crate) use host::host_procedures;
pub(crate) use mould::Mould;
pub(crate) use pointer::{Hop, Pointer};
pub(crate) use program::Zeros;
pub(crate) use value::*;

pub(crate) struct Evaluator {
    globals: SecondaryMap<GlobalId, Option<Value>>,
    literals: Literals,
    /// In a running program, what each expression stands for if it has no value.
    zeros: FxHashMap<ExprId, Value>,
    /// Likewise, the mould for its value, if it needs one.
    moulds: FxHashMap<ExprId, Mould>,
    /// The body of `call-with-values`.
    values_caller: Rc<Code>,
    /// What the frame of the latest `let/ec` was marked with.
    last_mark: u32,
    /// The lambdas of the library. See `host::twin`.
    library: FxHashSet<ExprId>,
    world: World,
    /// How many times the default the budget is. The limits on size grow with it.
    pub(crate) scale: u64,
}

/// All that a built-in procedure can see and change, besides its arguments.
struct World {
    target: Target,
    /// The target's, at hand.
    word_size: WordSize,
    reliance: Reliance,
    phase: Phase,
    budget: Budget,
    memory: Memory,
    addresses: Addresses,
    layouts: Layouts,
    ports: Ports,
    /// Set when the running program ends by `exit` or `error`.
    exit_status: Option<u8>,
    cycles: Cycles,
    /// Where arithmetic has wrapped, if anyone has asked to know.
    wrapped: Option<IndexSet<Span>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Macros and top levels.
    Compile,
    /// The program itself, which must behave as its C would.
    Run,
}

pub(crate) enum Step {
    Done(Value),
    /// `Value::Host(procedure)` was called at `span`. Its result goes to `Evaluator::resume`.
    Request {
        procedure: u32,
        arguments: Vec<Value>,
        span: Span,
        suspended: Suspended,
    },
}

/// A computation that waits for the result of a request.
pub(crate) struct Suspended(Thread);

impl Evaluator {
    pub(crate) fn new(target: Target, budget: u64, outside: Rc<dyn Outside>) -> Evaluator {
        let word_size = target.word_size;
        let world = World {
            target,
            reliance: Reliance::default(),
            word_size,
            phase: Phase::Compile,
            budget: Budget::new(budget),
            memory: Memory::new(word_size),
            addresses: Addresses::default(),
            layouts: Layouts::aligned(word_size, target.strictest_alignment()),
            ports: Ports::new(outside),
            exit_status: None,
            cycles: Cycles::default(),
            wrapped: None,
        };
        Evaluator {
            globals: SecondaryMap::new(),
            literals: Literals::default(),
            zeros: FxHashMap::default(),
            moulds: FxHashMap::default(),
            values_caller: Rc::new(Code::values_caller()),
            last_mark: 0,
            library: FxHashSet::default(),
            world,
            scale: (budget / DEFAULT_BUDGET).max(1),
        }
    }

    pub(crate) fn set_global(&mut self, global: GlobalId, value: Value) {
        self.globals[global] = Some(value);
    }

    /// `None` until its definition has run.
    pub(crate) fn global(&self, global: GlobalId) -> Option<&Value> {
        self.globals[global].as_ref()
    }

    /// Notes that a global is the library's. See `host::twin`.
    pub(crate) fn add_to_library(&mut self, global: GlobalId) {
        if let Some(Value::Closure(closure)) = &self.globals[global] {
            self.library.insert(closure.lambda().id);
        }
    }

    pub(crate) fn target(&self) -> Target {
        self.world.target
    }

    /// What compile time has so far relied on.
    pub(crate) fn reliance(&self) -> &Reliance {
        &self.world.reliance
    }

    pub(crate) fn word_size(&self) -> WordSize {
        self.world.word_size
    }

    /// Whether the budget has run out, so that all further evaluation would fail.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.world.budget.is_exhausted()
    }

    /// The one object that a literal evaluates to.
    pub(crate) fn literal(&mut self, literal: &Expr) -> Value {
        self.literals.get(literal)
    }

    /// Evaluates a top-level form.
    pub(crate) fn run(
        &mut self,
        definitions: &Definitions,
        form: &Expr,
    ) -> Result<Step, Diagnostic> {
        let code = compile::form(definitions, &mut self.literals, form);
        self.execute(definitions, Thread::new(code, Vec::new(), form.span))
    }

    pub(crate) fn apply(
        &mut self,
        definitions: &Definitions,
        procedure: Value,
        mut arguments: Vec<Value>,
        span: Span,
    ) -> Result<Step, Diagnostic> {
        let code = Code::caller(arguments.len(), span);
        arguments.push(procedure);
        self.execute(definitions, Thread::new(code, arguments, span))
    }

    pub(crate) fn resume(
        &mut self,
        definitions: &Definitions,
        Suspended(mut thread): Suspended,
        result: Value,
    ) -> Result<Step, Diagnostic> {
        thread.stack.push(result);
        self.execute(definitions, thread)
    }
}
