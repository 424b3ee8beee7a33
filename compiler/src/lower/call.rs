//! Lowers calls, by what is known of the procedure.

use super::builder::{Builder, Destination};
use super::instance::{Convention, Instance};
use super::known::{Known, Knowns, Part};
use crate::ast::{self, Call, CallStyle, Expr, ExprKind};
use crate::diagnostic::Diagnostic;
use crate::freeze::{Constant, Meaning};
use crate::ir::{Callee, Exit, Op, Operand, Operands, TypeKind};
use crate::types::{Ground, Grounds, Head};

/// A procedure with this many copies gets no more on account of its arguments.
const MOST_COPIES: usize = 300;

impl Builder<'_, '_> {
    pub(super) fn call(&mut self, call: &Call, expr: &Expr, destination: Destination) {
        let constant =
            match (&call.operator.kind, self.shared.program.meaning(self.owner, &call.operator)) {
                (ExprKind::SetLocal(..) | ExprKind::SetGlobal(..), _) => None,
                (_, Some(Meaning::Constant(constant))) => Some(constant),
                _ => None,
            };
        let is_external = matches!(constant, Some(Constant::External(_)));
        let argument = |operand| match self.variable_itself(operand).filter(|_| is_external) {
            Some(variable) => Known::Plain(variable),
            None => self.value(operand),
        };
        let arguments: Knowns = call.operands.iter().map(argument).collect();
        let result = self.type_of(expr.id);
        if let Some(Constant::Primitive(primitive)) = constant {
            let grounds: Grounds =
                call.operands.iter().map(|operand| self.type_of(operand.id)).collect();
            self.span = expr.span;
            return self.primitive(primitive, &arguments, (&grounds, result), destination);
        }
        let (callee, ground) = (self.value(&call.operator), self.type_of(call.operator.id));
        (self.span, self.style) = (expr.span, call.style);
        self.apply(callee, arguments, (ground, result), destination);
        self.style = CallStyle::Plain;
    }

    /// An external may be a macro that assigns its operand, so it is given a global by name.
    fn variable_itself(&mut self, operand: &Expr) -> Option<Operand> {
        let (ExprKind::Global(_), Some(Meaning::Variable(variable))) =
            (&operand.kind, self.shared.program.meaning(self.owner, operand))
        else {
            return None;
        };
        let global = self.shared.global(variable)?;
        Some(Operand::Global(global, self.shared.module.globals[global].ty))
    }

    /// `ground` is the type of the procedure. `result` is that of the call, which differs if the
    /// procedure has no value.
    pub(super) fn apply(
        &mut self,
        callee: Known,
        arguments: Knowns,
        (ground, result): (Ground, Ground),
        destination: Destination,
    ) {
        if self.block.is_none() || self.shared.typing.parts(ground).0 != Head::Procedure {
            return self.finish(Exit::Unreachable);
        }
        let (parameters, returns) = self.shared.typing.signature(ground);
        let unknown = "passed to a procedure that is not known at compile time";
        let (target, mut parts) = match callee {
            Known::Primitive(primitive) => {
                return self.primitive(primitive, &arguments, (&parameters, returns), destination);
            }
            Known::External(id) => {
                let values = self.call_external(id, &arguments, &parameters);
                return self.deliver(values, destination);
            }
            Known::Label(depth, index) => return self.jump(depth, index, &arguments, ground),
            Known::Procedure(_) | Known::Closure(..) => {
                self.specialize(&callee, &arguments, ground)
            }
            _ => {
                let mut parts = Vec::new();
                callee.shape(&mut parts);
                let operands = self.operands(&arguments, &parameters, unknown);
                parts.extend(operands.into_iter().map(|operand| Part {
                    operand,
                    variable: None,
                    is_in_frame: false,
                }));
                (Callee::Pointer, parts)
            }
        };
        // If this function may be entered again while a closure still points into its frame, the
        // frame has to stay.
        let is_own = |part: &Part| {
            part.is_in_frame
                && part.operand.value().is_none_or(|value| !self.inherited.contains(&value))
        };
        let needs_frame = !self.inherited.is_empty() && parts.iter().any(is_own);
        let operands: Operands = parts.drain(..).map(|part| part.operand).collect();
        if destination == Destination::Return
            && !needs_frame
            && self.shared.c_types(returns) == self.function.results
        {
            return self.finish(Exit::TailCall(target, operands));
        }
        if needs_frame && destination == Destination::Return && self.style == CallStyle::Goto {
            self.shared.diagnostics.warn(
  Diagnostic::warning(self.span, "this `goto` has to keep its procedure's frame, so it takes stack")
  .note("it passes on a closure that points into the frame, and the procedure was given one too")
  .help("pass the captured values as operands, or write a plain call"));
        }
        let values = self.produce(Op::Call(target), &operands, returns);
        let values = self.fit(values, result);
        self.deliver(values, destination);
    }

    fn specialize(
        &mut self,
        callee: &Known,
        arguments: &[Known],
        ground: Ground,
    ) -> (Callee, Vec<Part>) {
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
        (Callee::Direct(self.shared.instance(instance, self.span)), parts)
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
            operands
                .iter()
                .for_each(|operand| _ = self.function.add_parameter(block, operand.ty(), None));
            self.loops[depth].entries.push((index, ground, block));
            block
        });
        self.finish(Exit::Jump(block, operands));
    }

    fn call_external(
        &mut self,
        id: ast::ExternalId,
        arguments: &[Known],
        parameters: &[Ground],
    ) -> Knowns {
        let mut operands = self.operands(arguments, parameters, "passed to C");
        let declared = self.shared.ground(self.shared.typing.externals[&id]);
        let external = self.shared.external(id);
        let module = &self.shared.module;
        if let TypeKind::Procedure(wanted, _) = module.types[module.externals[external].ty].clone()
        {
            for (operand, ty) in operands.iter_mut().zip(wanted) {
                if let Operand::Function(function, own) = *operand
                    && own != ty
                {
                    *operand = Operand::Function(self.shared.adapter(function, ty), ty);
                }
            }
        }
        self.produce(
            Op::CallExternal(external),
            &operands,
            self.shared.typing.signature(declared).1,
        )
    }
}
