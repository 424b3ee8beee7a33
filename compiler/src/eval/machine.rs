//! Runs bytecode.

use std::cell::RefCell;
use std::mem::{replace, take};
use std::rc::Rc;

use super::call::{Call, Fault, Outcome, wrong_count};
use super::closure::{Closure, Group};
use super::code::{Binary, Code, Op, Operand};
use super::host::{Body, twin};
use super::mould::Wrapped;
use super::{Evaluator, Pair, Phase, Step, Suspended, Value, backtrace, compile, primitives};
use crate::ast::{Definitions, GlobalId, IntegerOp, Operation, Primitive};
use crate::diagnostic::{Diagnostic, count};
use crate::source::Span;

/// What the slower instructions cost, in steps.
const CALL_COST: usize = 4;
const BUILT_IN_COST: usize = 4;

/// A computation that is not running. The last frame is the one to go on with.
#[derive(Clone, Default)]
pub(crate) struct Thread {
    pub(super) stack: Vec<Value>,
    pub(super) frames: Vec<Frame>,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) code: Rc<Code>,
    pub(super) group: Rc<Group>,
    /// The next op.
    pub(super) pc: usize,
    /// Where its first slot is in the stack.
    base: usize,
    /// Not zero if an escape may return from it.
    pub(super) mark: u32,
}

impl Thread {
    pub(super) fn new(mut code: Code, stack: Vec<Value>, origin: Span) -> Thread {
        // A backtrace ends with the place of the outermost frame's `Return`.
        code.spans.pop();
        code.spans.push(origin);
        let frame = Frame { code: Rc::new(code), group: Rc::default(), pc: 0, base: 0, mark: 0 };
        Thread { stack, frames: vec![frame] }
    }
}

impl Frame {
    /// The place of the op that it is carrying out.
    pub(super) fn span(&self) -> Span {
        self.code.spans[self.pc.saturating_sub(1)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Tail,
    Inner,
}

/// Why the machine has stopped without a fault.
enum Pause {
    Done(Value),
    Request(u32, Vec<Value>),
}

pub(super) struct Machine<'a> {
    pub(super) evaluator: &'a mut Evaluator,
    definitions: &'a Definitions,
    pub(super) stack: Vec<Value>,
    pub(super) callers: Vec<Frame>,
    pub(super) frame: Frame,
}

impl Evaluator {
    pub(super) fn execute(
        &mut self,
        definitions: &Definitions,
        mut thread: Thread,
    ) -> Result<Step, Diagnostic> {
        let (stack, mut callers) = (take(&mut thread.stack), take(&mut thread.frames));
        let frame = callers.pop().expect("a thread has a frame");
        let mut machine = Machine { evaluator: self, definitions, stack, callers, frame };
        let pause = machine.run();
        let Machine { stack, callers: mut frames, frame, .. } = machine;
        let span = frame.span();
        frames.push(frame);
        match pause {
            Ok(Pause::Done(value)) => Ok(Step::Done(value)),
            Ok(Pause::Request(procedure, arguments)) => {
                let suspended = Suspended(Thread { stack, frames });
                Ok(Step::Request { procedure, arguments, span, suspended })
            }
            Err(fault) => Err(backtrace::locate(*fault.0, &frames, self.world.phase)),
        }
    }
}

impl Machine<'_> {
    fn run(&mut self) -> Outcome<Pause> {
        loop {
            let op = self.frame.code.ops[self.frame.pc];
            self.frame.pc += 1;
            self.evaluator.world.budget.tick();
            match op {
                Op::Constant(index) => self.push(self.frame.code.constants[index as usize].clone()),
                Op::Slot(slot) => self.push(self.stack[self.place(slot)].clone()),
                Op::Captured(index) => self.push(self.frame.group.captured[index as usize].clone()),
                Op::Sibling(member) => self.push(Closure::value(&self.frame.group, member)),
                Op::Global(global) => match &self.evaluator.globals[global] {
                    Some(value) => self.stack.push(value.clone()),
                    None => return Err(self.too_early(global, "used")),
                },
                Op::MakeCell(slot) => {
                    self.evaluator.world.budget.allocate::<RefCell<Value>>(1)?;
                    let place = self.place(slot);
                    let value = take(&mut self.stack[place]);
                    self.stack[place] = Value::Cell(Rc::new(RefCell::new(value)));
                }
                Op::ReadCell => {
                    let value = self.pop_cell().borrow().clone();
                    self.push(value);
                }
                Op::WriteCell => {
                    let (cell, value) = (self.pop_cell(), self.pop());
                    self.evaluator.world.cycles.note(&cell, &value);
                    cell.replace(value);
                }
                Op::SetGlobal(global) if self.evaluator.global(global).is_none() => {
                    return Err(self.too_early(global, "assigned"));
                }
                Op::SetGlobal(global) | Op::Define(global) => {
                    let value = self.pop();
                    self.evaluator.set_global(global, value);
                }
                Op::Close(template) => self.close(template)?,
                Op::Reserve(spec, length) => {
                    let (world, span) = (&mut self.evaluator.world, self.frame.span());
                    self.stack.extend(world.reserve(
                        spec,
                        length as usize,
                        span,
                        self.definitions,
                    )?);
                }
                Op::Truncate(slot) => self.stack.truncate(self.place(slot)),
                Op::Slide(slot) => self.slide(self.place(slot), 1),
                Op::Spread(wanted) => self.spread(wanted as usize)?,
                Op::Settle(expr) => {
                    if let Some(top @ Value::Unspecific) = self.stack.last_mut()
                        && let Some(zero) = self.evaluator.zeros.get(&expr)
                    {
                        *top = zero.clone();
                    }
                }
                Op::Mould(index) => {
                    let (value, moulder) =
                        (self.pop(), self.evaluator.world.moulder(self.definitions));
                    self.push(moulder.mould(value, &self.frame.code.moulds[index as usize]));
                }
                Op::Jump(target) => self.frame.pc = target as usize,
                Op::JumpIfFalse(target) => self.jump_if_false(target)?,
                Op::Repeat { slot, count, target } => {
                    self.evaluator.world.budget.spend(1)?;
                    self.slide(self.place(slot), count as usize);
                    self.frame.pc = target as usize;
                }
                Op::Primitive(primitive, count) => self.primitive(primitive, count as usize)?,
                Op::Arithmetic(op, binary) => {
                    let word_size = self.evaluator.world.word_size;
                    match self.integers(binary).and_then(|(a, b)| word_size.apply(op, a, b)) {
                        Some(result) => {
                            if self.evaluator.world.phase == Phase::Compile {
                                self.note_arithmetic(op, binary);
                            }
                            self.discard_integers(binary);
                            self.push(Value::Integer(result));
                        }
                        None => self.binary(binary)?,
                    }
                }
                Op::JumpUnless(comparison, binary, target) => match self.integers(binary) {
                    Some((a, b)) => {
                        self.discard_integers(binary);
                        self.evaluator.world.rely_in_comparison(a, b);
                        if !comparison.holds(a, b) {
                            self.frame.pc = target as usize;
                        }
                    }
                    None => {
                        self.binary(binary)?;
                        self.jump_if_false(target)?;
                    }
                },
                Op::Call(count) | Op::TailCall(count) => {
                    let position =
                        if let Op::Call(_) = op { Position::Inner } else { Position::Tail };
                    match self.pop() {
                        Value::Closure(closure) => self.enter(closure, count as usize, position)?,
                        callee => {
                            if let Some(pause) = self.call(callee, count as usize, position)? {
                                return Ok(pause);
                            }
                        }
                    }
                }
                Op::TailCallOnValues => {
                    let callee = self.pop();
                    let count = self.spread_for(&callee)?;
                    if let Some(pause) = self.call(callee, count, Position::Tail)? {
                        return Ok(pause);
                    }
                }
                Op::Return => {
                    let Some(caller) = self.callers.pop() else {
                        return Ok(Pause::Done(self.pop()));
                    };
                    self.slide(self.frame.base, 1);
                    self.frame = caller;
                }
                Op::Invalid => return Err("this cannot run, because of an earlier error".into()),
            }
        }
    }

    #[inline(always)]
    fn place(&self, slot: u32) -> usize {
        self.frame.base + slot as usize
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) {
        self.stack.push(value);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().expect("an op's operands have been pushed")
    }

    fn pop_cell(&mut self) -> Rc<RefCell<Value>> {
        match self.pop() {
            Value::Cell(cell) => cell,
            _ => unreachable!("an assigned variable has a cell"),
        }
    }

    /// Moves the top `count` values down to `place`, dropping those between.
    #[inline(always)]
    fn slide(&mut self, place: usize, count: usize) {
        let from = self.stack.len() - count;
        if from != place {
            for index in 0..count {
                self.stack.swap(place + index, from + index);
            }
            self.stack.truncate(place + count);
        }
    }

    #[inline(always)]
    fn jump_if_false(&mut self, target: u32) -> Outcome<()> {
        let test = self.pop();
        if test.is_false() {
            self.frame.pc = target as usize;
        } else if let Value::External(external) = test {
            return Err(primitives::opaque(
                &self.definitions.externals[external],
                &self.evaluator.world,
            ));
        }
        Ok(())
    }

    #[inline(always)]
    fn integers(&self, binary: Binary) -> Option<(i64, i64)> {
        let integer = |operand| match operand {
            Operand::Integer(small) => Some(i64::from(small)),
            Operand::Slot(slot) => match self.stack[self.place(slot)] {
                Value::Integer(value) => Some(value),
                _ => None,
            },
        };
        Some((integer(binary.left)?, integer(binary.right)?))
    }

    #[inline(always)]
    fn discard_integers(&mut self, binary: Binary) {
        // An integer owns nothing, and this saves asking it.
        for _ in 0..binary.pushed {
            std::mem::forget(self.stack.pop());
        }
    }

    fn note_arithmetic(&mut self, op: IntegerOp, binary: Binary) {
        if let Some((a, b)) = self.integers(binary) {
            let world = &mut self.evaluator.world;
            world.rely_in_arithmetic(op, a, b);
            if world.wrapped.is_some() {
                world.note_arithmetic(op, &[a, b], self.frame.span());
            }
        }
    }

    fn binary(&mut self, binary: Binary) -> Outcome<()> {
        let operands = [binary.left, binary.right].map(|operand| match operand {
            Operand::Integer(small) => Value::Integer(small.into()),
            Operand::Slot(slot) => self.stack[self.place(slot)].clone(),
        });
        self.stack.truncate(self.stack.len() - usize::from(binary.pushed));
        self.stack.extend(operands);
        self.primitive(Primitive::Builtin(binary.builtin), 2)
    }

    fn primitive(&mut self, primitive: Primitive, count: usize) -> Outcome<()> {
        self.built_in(&Value::Primitive(primitive), count, |call| {
            primitives::apply(primitive, call)
        })
    }

    /// Replaces the top `count` values by the result of `body` on them.
    #[inline]
    fn built_in(
        &mut self,
        callee: &Value,
        count: usize,
        body: impl FnOnce(&mut Call) -> Outcome,
    ) -> Outcome<()> {
        let (first, span) = (self.stack.len() - count, self.frame.span());
        let (world, definitions) = (&mut self.evaluator.world, self.definitions);
        world.budget.spend(BUILT_IN_COST + count)?;
        let result = body(&mut Call {
            callee,
            arguments: &mut self.stack[first..],
            world,
            definitions,
            span,
        })?;
        self.stack.truncate(first);
        self.push(result);
        Ok(())
    }

    fn close(&mut self, template: u32) -> Outcome<()> {
        let template = self.frame.code.templates[template as usize].clone();
        self.evaluator.world.budget.allocate_array::<Value>(template.free.len())?;
        let captured = self.stack.split_off(self.stack.len() - template.free.len());
        let members = 0..template.members.len() as u32;
        let group = Rc::new(Group { template, captured });
        self.stack.extend(members.map(|member| Closure::value(&group, member)));
        Ok(())
    }

    fn spread(&mut self, wanted: usize) -> Outcome<()> {
        let given = match self.pop() {
            Value::Values(values) if !values.0.is_empty() => {
                self.stack.extend_from_slice(&values.0);
                values.0.len()
            }
            // No value stands for as many zeros as are demanded.
            Value::Unspecific | Value::Values(_) => {
                self.stack.resize(self.stack.len() + wanted, Value::Unspecific);
                wanted
            }
            value => {
                self.push(value);
                1
            }
        };
        if given == wanted {
            return Ok(());
        }
        Err(format!("expected {}, but got {given}", count(wanted, "value")).into())
    }

    /// Spreads the top value into arguments for `consumer`, and counts them.
    fn spread_for(&mut self, consumer: &Value) -> Outcome<usize> {
        let count = match (self.stack.last(), consumer) {
            (Some(Value::Values(values)), _) => values.0.len(),
            (Some(Value::Unspecific), Value::Closure(closure))
                if closure.lambda().rest.is_none() =>
            {
                closure.lambda().parameters.len()
            }
            _ => 1,
        };
        self.evaluator.world.budget.spend(count)?;
        self.spread(count).map(|()| count)
    }

    /// Calls any value on the top `count` values.
    fn call(
        &mut self,
        mut callee: Value,
        mut count: usize,
        position: Position,
    ) -> Outcome<Option<Pause>> {
        while let Value::Native(native) = callee {
            if !native.operands.contains(&count) {
                return Err(wrong_count(native.name, &native.describe_arity(), count));
            }
            (callee, count) = match native.body {
                Body::Plain(body) => return self.built_in(&callee, count, body).map(|()| None),
                Body::Apply => self.unpack_for_apply(&callee, count)?,
                Body::CallWithContinuation => self.capture()?,
                Body::CallWithValues => {
                    return self.call_with_values(count, position).map(|()| None);
                }
            };
        }
        match callee {
            Value::Closure(closure) => self.enter(closure, count, position)?,
            Value::Wrapped(wrapped) => return self.call_wrapped(&wrapped, count, position),
            Value::Primitive(primitive) => match primitive.operation() {
                Some(Operation::CallWithValues) => self.call_with_values(count, position)?,
                Some(Operation::WithEscape) => self.with_escape(position)?,
                _ => self.primitive(primitive, count)?,
            },
            Value::External(external) => {
                self.built_in(&callee, count, |call| primitives::call_external(external, call))?;
            }
            Value::Host(procedure) => {
                self.evaluator.world.budget.allocate_array::<Value>(count)?;
                let arguments = self.stack.split_off(self.stack.len() - count);
                return Ok(Some(Pause::Request(procedure, arguments)));
            }
            Value::Continuation(thread) => self.reinstate(&thread, count)?,
            Value::Escape(escape) => self.escape(escape, count)?,
            Value::NullPointer => return Err("this calls a null pointer".into()),
            Value::Unspecific => {
                return Err("this calls a procedure that was never given a value".into());
            }
            other => {
                let shown = other.brief(self.definitions);
                return Err(format!("`{shown}` is {}, not a procedure", other.kind_name()).into());
            }
        }
        Ok(None)
    }

    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        closure: Closure,
        mut count: usize,
        position: Position,
    ) -> Outcome<()> {
        let template = &closure.group.template;
        let member = &template.members[closure.member as usize];
        let Evaluator { literals, moulds, .. } = &mut *self.evaluator;
        let code = if moulds.is_empty() { &member.code } else { &member.moulding_code };
        let code = code.get_or_init(|| {
            Rc::new(compile::procedure(
                self.definitions,
                literals,
                template,
                &member.lambda,
                moulds,
            ))
        });
        if count != code.required || code.has_rest {
            if !code.has_rest
                && let Some(body) = self.twin_of(&closure, count)
            {
                return self.built_in(&Value::Closure(closure), count, body);
            }
            count = self.gather_rest(&closure, count)?;
        }
        self.start(code.clone(), closure.group, count, position)
    }

    #[inline(always)]
    fn start(
        &mut self,
        code: Rc<Code>,
        group: Rc<Group>,
        count: usize,
        position: Position,
    ) -> Outcome<()> {
        let budget = &mut self.evaluator.world.budget;
        budget.spend(CALL_COST)?;
        if position == Position::Tail {
            self.slide(self.frame.base, count);
            self.frame = Frame { code, group, pc: 0, ..self.frame };
        } else {
            budget.check_stack(self.stack.len() + 2 * self.callers.len())?;
            let callee = Frame { code, group, pc: 0, base: self.stack.len() - count, mark: 0 };
            self.callers.push(replace(&mut self.frame, callee));
        }
        Ok(())
    }

    #[cold]
    fn twin_of(&self, closure: &Closure, count: usize) -> Option<fn(&mut Call) -> Outcome> {
        let lambda = closure.lambda();
        let is_library = self.evaluator.library.contains(&lambda.id);
        let is_early = self.evaluator.world.phase == Phase::Compile;
        twin(lambda.name.filter(|_| is_library && is_early)?.as_str(), count)
    }

    /// Makes a list of the arguments beyond those required, and gives the new count.
    fn gather_rest(&mut self, closure: &Closure, given: usize) -> Outcome<usize> {
        let lambda = closure.lambda();
        let required = lambda.parameters.len();
        if given < required || lambda.rest.is_none() {
            let name = lambda.name.map_or("lambda", |name| name.as_str());
            let least = if lambda.rest.is_some() { "at least " } else { "" };
            let fault = wrong_count(name, &format!("{least}{}", count(required, "operand")), given);
            return Err(fault.label(lambda.span, "it is defined here"));
        }
        self.evaluator.world.budget.allocate::<Pair>(given - required)?;
        let first = self.stack.len() - (given - required);
        let rest = Value::list(self.stack.drain(first..), Value::EmptyList);
        self.push(rest);
        Ok(required + 1)
    }

    fn call_wrapped(
        &mut self,
        wrapped: &Wrapped,
        count: usize,
        position: Position,
    ) -> Outcome<Option<Pause>> {
        let ([operands, result], procedure) = (&*wrapped.signature, wrapped.procedure.clone());
        let moulder = self.evaluator.world.moulder(self.definitions);
        for (index, operand) in self.stack.iter_mut().rev().take(count).rev().enumerate() {
            *operand = moulder.mould(take(operand), &operands.part(index));
        }
        // A loop of tail calls needs its result moulded only once.
        let is_awaited = |caller: &Frame| caller.code.only_moulds(caller.pc, result);
        if !result.narrows()
            || position == Position::Tail && self.callers.last().is_some_and(is_awaited)
        {
            return self.call(procedure, count, position);
        }
        self.push(procedure);
        let code = Rc::new(Code::moulding_caller(count, result.clone(), self.frame.span()));
        self.start(code, self.frame.group.clone(), count + 1, position).map(|()| None)
    }

    fn call_with_values(&mut self, count: usize, position: Position) -> Outcome<()> {
        if count != 2 {
            return Err(wrong_count("call-with-values", "2 operands", count));
        }
        self.start(self.evaluator.values_caller.clone(), self.frame.group.clone(), count, position)
    }

    /// Turns the arguments of `apply` into a procedure and the count of its arguments.
    fn unpack_for_apply(&mut self, apply: &Value, count: usize) -> Outcome<(Value, usize)> {
        let first = self.stack.len() - count;
        let mut items = Vec::new();
        self.built_in(apply, 1, |call| {
            items = call.list(0)?;
            Ok(Value::Unspecific)
        })?;
        self.pop();
        let procedure = self.stack.remove(first);
        self.stack.extend(items);
        Ok((procedure, self.stack.len() - first))
    }

    /// Replaces the procedure on top of the stack by the continuation, as its one argument.
    fn capture(&mut self) -> Outcome<(Value, usize)> {
        let procedure = self.pop();
        let budget = &mut self.evaluator.world.budget;
        budget.allocate_array::<Value>(self.stack.len())?;
        budget.allocate_array::<Frame>(self.callers.len())?;
        let frames = self.callers.iter().chain([&self.frame]).cloned().collect();
        self.push(Value::Continuation(Rc::new(Thread { stack: self.stack.clone(), frames })));
        Ok((procedure, 1))
    }

    fn reinstate(&mut self, thread: &Thread, count: usize) -> Outcome<()> {
        let budget = &mut self.evaluator.world.budget;
        budget.spend(CALL_COST * (thread.stack.len() + thread.frames.len()))?;
        let result = Value::values(self.stack.split_off(self.stack.len() - count));
        self.stack.clone_from(&thread.stack);
        self.push(result);
        self.callers.clone_from(&thread.frames);
        self.frame = self.callers.pop().expect("a thread has a frame");
        Ok(())
    }

    #[cold]
    fn too_early(&self, global: GlobalId, verb: &str) -> Fault {
        let global = &self.definitions.globals[global];
        Fault::from(format!("`{}` is {verb} before its definition has run", global.name))
            .label(global.span, "it is defined here")
    }
}
