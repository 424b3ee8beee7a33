//! Compiles one procedure body or top-level form to bytecode. Inner lambdas wait for their call.

use std::iter::once;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::closure::{Outer, Template};
use super::code::{Binary, Code, Op, Operand};
use super::convert::Literals;
use super::{Mould, Phase, Value};
use crate::ast::{
    Builtin, Call, Comparison, Definitions, Expr, ExprId, ExprKind, IntegerOp, Lambda, LocalId,
    Operation, PlaceOp, Primitive, Scalar, Shape, SpecKind,
};
use crate::read::DatumKind;
use crate::source::Span;

pub(super) fn form(definitions: &Definitions, literals: &mut Literals, form: &Expr) -> Code {
    let template = Template::default();
    let mut compiler = Compiler::new(definitions, literals, &template);
    compiler.expression(form, Use::Value);
    compiler.emit(Op::Return, form.span);
    compiler.code
}

pub(super) fn procedure(
    definitions: &Definitions,
    literals: &mut Literals,
    template: &Template,
    lambda: &Lambda,
    moulds: &FxHashMap<ExprId, Mould>,
) -> Code {
    let mut compiler = Compiler::new(definitions, literals, template);
    compiler.inferred = Some(moulds).filter(|moulds| !moulds.is_empty());
    compiler.bind_all(lambda.parameters.iter().chain(&lambda.rest), lambda.span);
    compiler.expression(&lambda.body, Use::Return);
    let (required, has_rest) = (lambda.parameters.len(), lambda.rest.is_some());
    Code { name: lambda.name, required, has_rest, ..compiler.code }
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    Effect,
    Return,
}

/// One procedure of a `Loop`.
struct Label {
    /// The slot of its first parameter.
    slot: u32,
    /// The ops that jump to it.
    jumps: Vec<usize>,
}

struct Compiler<'a> {
    definitions: &'a Definitions,
    literals: &'a mut Literals,
    template: &'a Template,
    code: Code,
    slots: FxHashMap<LocalId, u32>,
    labels: FxHashMap<LocalId, Label>,
    /// The missing arms whose type a `the` gives. At top level nothing else does.
    declared: FxHashMap<ExprId, Scalar>,
    /// The moulds that inference gives, which then stand for those of each `the`.
    inferred: Option<&'a FxHashMap<ExprId, Mould>>,
    /// The number of slots in use at the next op.
    depth: u32,
}

impl<'a> Compiler<'a> {
    fn new(
        definitions: &'a Definitions,
        literals: &'a mut Literals,
        template: &'a Template,
    ) -> Self {
        let (slots, labels, declared) = Default::default();
        Compiler {
            definitions,
            literals,
            template,
            code: Code::default(),
            slots,
            labels,
            declared,
            inferred: None,
            depth: 0,
        }
    }

    fn emit(&mut self, op: Op, span: Span) -> usize {
        self.code.ops.push(op);
        self.code.spans.push(span);
        self.code.ops.len() - 1
    }

    fn aim(&mut self, jump: usize, at: usize) {
        if let Op::Jump(target)
        | Op::JumpIfFalse(target)
        | Op::JumpUnless(_, _, target)
        | Op::Repeat { target, .. } = &mut self.code.ops[jump]
        {
            *target = at as u32;
        }
    }

    fn aim_here(&mut self, jumps: impl IntoIterator<Item = usize>) {
        for jump in jumps {
            self.aim(jump, self.code.ops.len());
        }
    }

    /// Gives the next slots to variables whose values are, or will be, in them.
    fn bind_all<'b>(&mut self, locals: impl IntoIterator<Item = &'b LocalId>, span: Span) {
        for &local in locals {
            self.slots.insert(local, self.depth);
            if self.definitions.locals[local].assigned {
                self.emit(Op::MakeCell(self.depth), span);
            }
            self.depth += 1;
        }
    }

    /// Leaves one more slot in use if the value is used, and none otherwise.
    fn expression(&mut self, expr: &Expr, used: Use) {
        let mould = match (self.inferred, &expr.kind) {
            _ if used == Use::Effect => None,
            (Some(moulds), _) => moulds.get(&expr.id).cloned(),
            (None, ExprKind::The(spec, _)) if spec.storage().is_none() => {
                Some(Mould::of(spec, &Mould::Any, Phase::Compile)).filter(Mould::narrows)
            }
            (None, _) => None,
        };
        let Some(mould) = mould else { return self.unmoulded(expr, used) };
        let depth = self.depth;
        self.unmoulded(expr, Use::Value);
        self.emit(Op::Mould(self.code.moulds.len() as u32), expr.span);
        self.code.moulds.push(mould);
        self.deliver(depth, expr.span, used);
        self.depth = depth + u32::from(used == Use::Value);
    }

    fn unmoulded(&mut self, expr: &Expr, used: Use) {
        let (depth, span) = (self.depth, expr.span);
        match &expr.kind {
            ExprKind::If(parts) => self.conditional(parts, used),
            ExprKind::Sequence(steps) => {
                for (index, step) in steps.iter().enumerate() {
                    self.expression(
                        step,
                        if index + 1 == steps.len() { used } else { Use::Effect },
                    );
                }
            }
            ExprKind::The(spec, value) => {
                if let SpecKind::Scalar(scalar) = spec.kind {
                    self.declare_missing(value, scalar);
                }
                self.expression(value, used)
            }
            ExprKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    self.expression(value, Use::Value);
                    self.depth -= 1;
                    self.bind_all([local], span);
                }
                self.scope_body(body, depth, used);
            }
            ExprKind::Storage(reservation, body) => {
                self.emit(Op::Reserve(reservation.spec, reservation.array.unwrap_or(1)), span);
                self.depth += 1;
                self.bind_all([&reservation.local], span);
                self.scope_body(body, depth, Use::Value);
                self.deliver(depth, span, used);
            }
            ExprKind::Receive(locals, parts) => {
                self.expression(&parts[0], Use::Value);
                self.emit(Op::Spread(locals.len() as u32), span);
                self.depth = depth;
                self.bind_all(locals, span);
                self.scope_body(&parts[1], depth, used);
            }
            ExprKind::Letrec(bindings, body) => {
                let lambdas = bindings.iter().map(|(local, lambda)| (Some(*local), lambda));
                self.close(Template::new(lambdas), span);
                self.bind_all(bindings.iter().map(|(local, _)| local), span);
                self.scope_body(body, depth, used);
            }
            ExprKind::Loop(bindings, body) => self.loops(bindings, body, used),
            ExprKind::Call(call) => self.call(call, expr, used),
            ExprKind::SetLocal(local, value) => {
                self.expression(value, Use::Value);
                self.variable(*local, span);
                self.assignment(Op::WriteCell, depth, span, used);
            }
            ExprKind::SetGlobal(global, value) => {
                self.expression(value, Use::Value);
                self.assignment(Op::SetGlobal(*global), depth, span, used);
            }
            ExprKind::Define(global, value) => {
                match value {
                    Some(value) => self.expression(value, Use::Value),
                    None => self.constant(Value::Unspecific, span, Use::Value),
                }
                self.assignment(Op::Define(*global), depth, span, used);
            }
            ExprKind::Literal(_) => {
                let value = self.literals.get(expr);
                self.constant(value, span, used);
            }
            ExprKind::Missing if used == Use::Effect => {}
            ExprKind::Missing if let Some(&scalar) = self.declared.get(&expr.id) => {
                self.constant(Value::zero(scalar), span, used)
            }
            ExprKind::Missing => {
                self.constant(Value::Unspecific, span, Use::Value);
                self.emit(Op::Settle(expr.id), span);
                self.deliver(depth, span, used);
            }
            ExprKind::Primitive(which) => self.constant(Value::Primitive(*which), span, used),
            ExprKind::External(which) => self.constant(Value::External(*which), span, used),
            ExprKind::Local(local) => {
                self.variable(*local, span);
                if self.definitions.locals[*local].assigned {
                    self.emit(Op::ReadCell, span);
                }
                self.deliver(depth, span, used);
            }
            ExprKind::Global(global) => {
                self.emit(Op::Global(*global), span);
                self.deliver(depth, span, used);
            }
            ExprKind::Lambda(lambda) => {
                self.close(Template::new(once((None, lambda))), span);
                self.deliver(depth, span, used);
            }
            ExprKind::Invalid => {
                self.emit(Op::Invalid, span);
            }
        }
        self.depth = depth + u32::from(used == Use::Value);
    }

    fn declare_missing(&mut self, expr: &Expr, scalar: Scalar) {
        match expr.kind {
            ExprKind::Missing => _ = self.declared.insert(expr.id, scalar),
            ExprKind::The(..) => {}
            _ => expr.each_tail(|tail| self.declare_missing(tail, scalar)),
        }
    }

    /// Disposes of the value that has been pushed into the slot `depth`.
    fn deliver(&mut self, depth: u32, span: Span, used: Use) {
        match used {
            Use::Value => return,
            Use::Effect => self.emit(Op::Truncate(depth), span),
            Use::Return => self.emit(Op::Return, span),
        };
    }

    fn constant(&mut self, value: Value, span: Span, used: Use) {
        if used != Use::Effect {
            self.emit(Op::Constant(self.code.constants.len() as u32), span);
            self.code.constants.push(value);
            self.deliver(self.depth, span, used);
        }
    }

    fn assignment(&mut self, op: Op, depth: u32, span: Span, used: Use) {
        self.emit(op, span);
        self.depth = depth;
        self.constant(Value::Unspecific, span, used);
    }

    /// Pushes a variable's value, or its cell if it is assigned.
    fn variable(&mut self, local: LocalId, span: Span) {
        let op = match self.slots.get(&local) {
            Some(&slot) => Op::Slot(slot),
            None => match self.template.find(local) {
                Some(Outer::Captured(index)) => Op::Captured(index),
                Some(Outer::Sibling(member)) => Op::Sibling(member),
                None => Op::Invalid,
            },
        };
        self.emit(op, span);
    }

    fn close(&mut self, template: Template, span: Span) {
        for &local in template.free.iter() {
            self.variable(local, span);
        }
        self.emit(Op::Close(self.code.templates.len() as u32), span);
        self.code.templates.push(Rc::new(template));
    }

    /// Compiles the body of a scope whose variables start at the slot `start`.
    fn scope_body(&mut self, body: &Expr, start: u32, used: Use) {
        let has_variables = self.depth > start;
        self.expression(body, used);
        match used {
            Use::Value if has_variables => self.emit(Op::Slide(start), body.span),
            Use::Effect if has_variables => self.emit(Op::Truncate(start), body.span),
            _ => return,
        };
    }

    /// Ends a branch, returning the jump that must be aimed at where the branches join.
    fn leave(&mut self, span: Span, used: Use) -> Option<usize> {
        (used != Use::Return).then(|| self.emit(Op::Jump(0), span))
    }

    fn conditional(&mut self, [test, consequent, alternative]: &[Expr; 3], used: Use) {
        let depth = self.depth;
        let otherwise = self.test(test);
        self.depth = depth;
        self.expression(consequent, used);
        let join = self.leave(consequent.span, used);
        self.aim_here([otherwise]);
        self.depth = depth;
        self.expression(alternative, used);
        self.aim_here(join);
    }

    /// Returns the jump that is taken when the test fails.
    fn test(&mut self, test: &Expr) -> usize {
        if let ExprKind::Call(call) = &test.kind
            && let Some((index, builtin)) = binary_on_integers(call)
            && let Some(comparison) = comparison(builtin.operation)
        {
            let binary = self.binary(index, call);
            return self.emit(Op::JumpUnless(comparison, binary, 0), test.span);
        }
        self.expression(test, Use::Value);
        self.emit(Op::JumpIfFalse(0), test.span)
    }

    fn loops(&mut self, bindings: &[(LocalId, Rc<Lambda>)], body: &Expr, used: Use) {
        let slot = self.depth;
        for (local, _) in bindings {
            self.labels.insert(*local, Label { slot, jumps: Vec::new() });
        }
        self.expression(body, used);
        let (mut joins, mut starts) = (Vec::new(), Vec::new());
        for (_, lambda) in bindings {
            joins.extend(self.leave(lambda.span, used));
            starts.push(self.code.ops.len());
            self.depth = slot;
            self.bind_all(&lambda.parameters, lambda.span);
            self.scope_body(&lambda.body, slot, used);
        }
        self.aim_here(joins);
        for ((local, _), start) in bindings.iter().zip(starts) {
            for jump in self.labels.remove(local).into_iter().flat_map(|label| label.jumps) {
                self.aim(jump, start);
            }
        }
    }

    fn call(&mut self, call: &Call, expr: &Expr, used: Use) {
        let (depth, count, span) = (self.depth, call.operands.len() as u32, expr.span);
        if let Some((index, builtin)) = binary_on_integers(call)
            && let Some(op) = integer_op(builtin.operation)
        {
            let binary = self.binary(index, call);
            self.emit(Op::Arithmetic(op, binary), span);
            return self.deliver(depth, span, used);
        }
        for operand in &call.operands {
            self.expression(operand, Use::Value);
            if matches!(call.operator.kind, ExprKind::Primitive(primitive) if primitive.acts_by_type())
            {
                self.emit(Op::Settle(operand.id), span);
            }
        }
        if let ExprKind::Local(local) = &call.operator.kind
            && let Some(label) = self.labels.get_mut(local)
        {
            label.jumps.push(self.code.ops.len());
            let slot = label.slot;
            self.emit(Op::Repeat { slot, count, target: 0 }, span);
            return;
        }
        let op = match call.operator.kind {
            ExprKind::Primitive(primitive)
                if !matches!(
                    primitive.operation(),
                    Some(Operation::CallWithValues | Operation::WithEscape)
                ) =>
            {
                Op::Primitive(primitive, count)
            }
            _ => {
                self.expression(&call.operator, Use::Value);
                if used == Use::Return { Op::TailCall(count) } else { Op::Call(count) }
            }
        };
        self.emit(op, span);
        if matches!(op, Op::Primitive(primitive, _) if self.may_read_nothing(primitive)) {
            self.emit(Op::Settle(expr.id), span);
        }
        self.deliver(depth, span, used);
    }

    /// An array whose elements have a parameter's type starts with no values, as it has no zero.
    fn may_read_nothing(&self, primitive: Primitive) -> bool {
        let reads_element = primitive.operation() == Some(Operation::VectorRef)
            || matches!(primitive, Primitive::Place(PlaceOp::Deref | PlaceOp::Read(_)));
        reads_element && self.definitions.has_generic_arrays
    }

    fn binary(&mut self, builtin: u16, call: &Call) -> Binary {
        let depth = self.depth;
        let (left, right) = (self.operand(&call.operands[0]), self.operand(&call.operands[1]));
        Binary { builtin, left, right, pushed: (self.depth - depth) as u8 }
    }

    fn operand(&mut self, expr: &Expr) -> Operand {
        if let ExprKind::Literal(datum) = &expr.kind
            && let DatumKind::Integer(value) = datum.kind
            && let Ok(small) = i32::try_from(value)
        {
            return Operand::Integer(small);
        }
        if let ExprKind::Local(local) = expr.kind
            && !self.definitions.locals[local].assigned
            && let Some(&slot) = self.slots.get(&local)
        {
            return Operand::Slot(slot);
        }
        self.expression(expr, Use::Value);
        Operand::Slot(self.depth - 1)
    }
}

/// The callee, if the call gives two operands to a built-in procedure that takes two integers.
fn binary_on_integers(call: &Call) -> Option<(u16, &'static Builtin)> {
    let ExprKind::Primitive(primitive @ Primitive::Builtin(index)) = call.operator.kind else {
        return None;
    };
    let builtin = primitive.builtin()?;
    let admits_integer =
        |shape| matches!(shape, Shape::Number | Shape::Any | Shape::Is(Scalar::Integer));
    let fits = matches!(*builtin.parameters, [a, b] if admits_integer(a) && admits_integer(b));
    (fits && call.operands.len() == 2).then_some((index, builtin))
}

fn integer_op(operation: Operation) -> Option<IntegerOp> {
    match operation {
        Operation::Add => Some(IntegerOp::Add),
        Operation::Subtract => Some(IntegerOp::Subtract),
        Operation::Multiply => Some(IntegerOp::Multiply),
        Operation::Integer(op) => Some(op),
        _ => None,
    }
}

fn comparison(operation: Operation) -> Option<Comparison> {
    match operation {
        Operation::Compare(comparison) => Some(comparison),
        Operation::Same => Some(Comparison::Equal),
        _ => None,
    }
}
