//! Lowers calls, by what is known of the procedure.

use super::builder::{Builder, Destination};
use super::escape::Watched;
use super::frames::{KeptFrame, Reason};
use super::instance::{Convention, Instance};
use super::known::{Escape, Known, Knowns, Part};
use crate::ast::{Call, CallStyle, Effect, Expr, ExprKind};
use crate::freeze::{Constant, Meaning};
use crate::ir::Type;
use crate::ir::{Callee, Exit, FunctionId, Op, Operand, Operands};
use crate::types::{Ground, Grounds};

/// A procedure with this many copies gets no more on account of its arguments.
const MOST_COPIES: usize = 300;

/// A call that is one in C too.
struct CCall {
    target: Callee,
    parts: Vec<Part>,
    returns: Ground,
    escapes: Vec<Watched>,
}

impl Builder<'_, '_> {
    pub(super) fn call(&mut self, call: &Call, expr: &Expr, destination: Destination) {
        let constant =
            match (&call.operator.kind, self.shared.program.meaning(self.owner, &call.operator)) {
                (ExprKind::SetLocal(..) | ExprKind::SetGlobal(..), _) => None,
                (_, Some(Meaning::Constant(constant))) => Some(constant),
                _ => None,
            };
        if self.read_in_variable(call, expr, destination) {
            return;
        }
        let is_external = matches!(constant, Some(Constant::External(_)));
        let argument = |operand| match is_external.then(|| self.by_name(operand)).flatten() {
            Some(variable) => Known::Plain(variable),
            None => self.value(operand),
        };
        let arguments: Knowns = call.operands.iter().map(argument).collect();
        let result = self.type_of(expr.id);
        if let Some(Constant::Primitive(primitive)) = constant {
            let grounds: Grounds =
                call.operands.iter().map(|operand| self.type_of(operand.id)).collect();
            self.span = expr.span;
            return self.primitive(primitive, &arguments, &grounds, result, destination);
        }
        let (callee, ground) = (self.value(&call.operator), self.type_of(call.operator.id));
        (self.span, self.style) = (expr.span, call.style);
        self.apply(callee, arguments, ground, result, destination);
        self.style = CallStyle::Plain;
    }

    /// An external may be a macro that assigns its operand, so it is given a global by name. It is
    /// given the text of another external too, unless a macro might then repeat an effect.
    fn by_name(&mut self, operand: &Expr) -> Option<Operand> {
        if let ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) = operand.kind {
            return None;
        }
        let meaning = self.shared.program.meaning(self.owner, operand)?;
        match meaning {
            Meaning::Variable(variable) if matches!(operand.kind, ExprKind::Global(_)) => {
                let global = self.shared.global(variable)?;
                let ty = self.shared.module.globals[global].ty;
                // A volatile variable is read once, whatever the macro does.
                (self.shared.module.types.reads_as(ty) == ty).then_some(Operand::Global(global, ty))
            }
            Meaning::Constant(ref constant @ Constant::External(id))
                if self.shared.known_procedure(constant).is_none() =>
            {
                let (id, ground) = (self.shared.external(id), self.type_of(operand.id));
                let ty = self.shared.c_type(ground);
                let may_act = self.shared.module.externals[id].text.may_act;
                // An imported macro may call a function, which a plain external might then repeat.
                let external = &self.shared.module.externals[id];
                let may_act =
                    may_act || external.import.is_some() && external.effect() != Effect::Pure;
                (!may_act && ty != Type::UNIT).then_some(Operand::Pasted(id, ty))
            }
            _ => None,
        }
    }

    /// `ground` is the type of the procedure. `result` is that of the call, which differs if the
    /// procedure has no value.
    pub(super) fn apply(
        &mut self,
        callee: Known,
        arguments: Knowns,
        ground: Ground,
        result: Ground,
        destination: Destination,
    ) {
        if self.block.is_none() || !self.shared.typing.is_procedure(ground) {
            return self.finish(Exit::Unreachable);
        }
        if self.shared.typing.has_signature(ground) && !matches!(callee, Known::Plain(_)) {
            return self.apply_narrowly(callee, arguments, ground, destination);
        }
        let (parameters, returns) = self.shared.typing.signature(ground);
        match callee {
            Known::Primitive(primitive) => {
                self.primitive(primitive, &arguments, &parameters, returns, destination)
            }
            Known::External(id) => {
                let values = self.call_external(id, &arguments, ground);
                self.deliver(values, destination);
            }
            Known::Label(depth, index) => self.jump(depth, index, &arguments, ground),
            Known::Escape(name, escape) => self.escape(name, &escape, arguments, &parameters),
            Known::Procedure(_) | Known::Closure(..) => {
                self.call_known(&callee, arguments, ground, result, destination)
            }
            _ => {
                let mut parts = Vec::new();
                callee.shape(&mut parts);
                let unknown = "passed to a procedure that is not known at compile time";
                for operand in self.operands(&arguments, &parameters, unknown) {
                    parts.push(Part { operand, variable: None, is_in_frame: false });
                }
                let call = CCall { target: Callee::Pointer, parts, returns, escapes: Vec::new() };
                self.c_call(call, result, destination);
            }
        }
    }

    fn call_known(
        &mut self,
        callee: &Known,
        arguments: Knowns,
        ground: Ground,
        result: Ground,
        destination: Destination,
    ) {
        let is_near = |escape: &Escape| matches!(escape, Escape::Near(_));
        let may_land_here =
            arguments.iter().chain([callee]).any(|value| value.find_escape(is_near).is_some());
        if may_land_here && !self.shared.is_recursive(callee) && !self.shared.is_too_large() {
            return self.call_in_place(callee, arguments, ground, destination);
        }
        let mut escapes = Vec::new();
        let passed: Knowns =
            arguments.iter().map(|argument| self.for_callee(argument, &mut escapes)).collect();
        let called = self.for_callee(callee, &mut escapes);
        let copied =
            if destination == Destination::Return { self.for_tail_call(ground) } else { ground };
        let (id, parts) = self.specialize(&called, &passed, copied);
        let returns = self.shared.typing.signature(ground).1;
        if self.gives_closure(id, returns) {
            self.in_place.push(id);
            self.call_in_place(callee, arguments, ground, destination);
            self.in_place.pop();
            return;
        }
        self.c_call(
            CCall { target: Callee::Direct(id), parts, returns, escapes },
            result,
            destination,
        );
    }

    fn c_call(&mut self, call: CCall, result: Ground, destination: Destination) {
        let CCall { target, parts, returns, escapes } = call;
        let mut operands: Operands = parts.iter().map(|part| part.operand).collect();
        let results = self.fit_call(target, &mut operands);
        if destination == Destination::Return {
            match self.reason_to_keep_frame(&parts, &escapes) {
                Some(reason) => self.kept_frames.push(KeptFrame {
                    callee: target,
                    operands: operands.clone(),
                    style: self.style,
                    reason,
                    span: self.span,
                }),
                None if results == self.function.results => {
                    return self.finish(Exit::TailCall(target, operands));
                }
                None => {}
            }
        }
        let values = self.emit(Op::Call(target), &operands, &results);
        self.follow_escapes(&escapes);
        let values = self.knowns(&values, returns).into_iter();
        let values = values.map(|value| self.read_back(value)).collect();
        let values = self.fit(values, result);
        self.deliver(values, destination);
    }

    fn reason_to_keep_frame(&self, parts: &[Part], escapes: &[Watched]) -> Option<Reason> {
        if escapes.iter().any(Watched::lands_here) {
            return Some(Reason::Escape);
        }
        // This function may be entered again while a closure still points into its frame.
        let is_own = |part: &Part| {
            part.is_in_frame
                && part.operand.value().is_none_or(|value| !self.inherited.contains(&value))
        };
        (!self.inherited.is_empty() && parts.iter().any(is_own)).then_some(Reason::Closure)
    }

    fn specialize(
        &mut self,
        callee: &Known,
        arguments: &[Known],
        ground: Ground,
    ) -> (FunctionId, Vec<Part>) {
        let lambda = self.shared.source_of(callee).map(|(_, lambda, _)| lambda.id);
        let is_crowded = lambda
            .and_then(|id| self.shared.copies.get(&id))
            .is_some_and(|&copies| copies > MOST_COPIES);
        let mut parts = Vec::new();
        let mut shapes = Knowns::new();
        for (argument, parameter) in arguments.iter().zip(self.shared.typing.signature(ground).0) {
            let passed = match argument {
                _ if !is_crowded && !argument.is_unwieldy() => argument.clone(),
                _ if argument.captured_variable().is_some() => {
                    Known::Boxed(self.boxed(argument, parameter), argument.captured_variable())
                }
                _ => {
                    self.operand(argument, parameter, "passed").map_or(Known::Nothing, Known::Plain)
                }
            };
            shapes.push(passed.shape(&mut parts));
        }
        let instance = Instance {
            callee: callee.shape(&mut parts),
            ground,
            arguments: shapes,
            convention: Convention::Direct,
        };
        (self.shared.instance(instance, self.span), parts)
    }

    fn jump(&mut self, depth: usize, index: usize, arguments: &[Known], ground: Ground) {
        let operands = self.operands(
            arguments,
            &self.shared.typing.signature(ground).0,
            "carried round this loop",
        );
        let known =
            self.loops[depth].entries.iter().find(|entry| (entry.0, entry.1) == (index, ground));
        let block = known.map(|entry| entry.2).unwrap_or_else(|| {
            let block = self.function.new_block();
            for operand in operands.iter() {
                self.function.add_parameter(block, operand.ty(), None);
            }
            self.loops[depth].entries.push((index, ground, block));
            block
        });
        self.finish(Exit::Jump(block, operands));
    }
}
