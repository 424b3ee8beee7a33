//! Infers the types of the expressions of one procedure.

use std::rc::Rc;

use super::table::{Arguments, Class, Head, TypeId, View};
use super::{Inference, Scheme};
use crate::ast::{
    Call, DeclarationKind, Expr, ExprKind, Lambda, LocalId, Operation, PlaceOp, Primitive, Scalar,
};
use crate::diagnostic::{Diagnostic, count};
use crate::freeze::{Constant, Meaning};
use crate::read::DatumKind;
use crate::source::Span;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Ignored,
    /// It is the result of a procedure, which callers may or may not use.
    Returned,
    /// It is an arm of a conditional or a loop that is returned.
    Arm,
    Used,
}

#[derive(Clone, Copy)]
struct Inferred {
    ty: TypeId,
    /// An `if` whose missing arm may stand in for the value.
    gap: Option<Span>,
}

impl From<TypeId> for Inferred {
    fn from(ty: TypeId) -> Self {
        Inferred { ty, gap: None }
    }
}

impl Inference<'_> {
    /// A procedure type for a lambda whose body is yet to be looked at.
    pub(super) fn outline(&mut self, lambda: &Lambda, result: Option<TypeId>) -> Scheme {
        let locals = &self.definitions.locals;
        let parameters: Arguments = lambda
            .parameters
            .iter()
            .map(|&local| self.table.fresh(Class::Single, locals[local].span))
            .collect();
        let result = result.unwrap_or_else(|| self.table.fresh(Class::Values, lambda.span));
        // Each use as a value gives it a signature of its own.
        let parts = [self.table.values(&parameters, lambda.span), result, TypeId::default()];
        self.table.make(Head::Procedure, &parts, lambda.span).into()
    }

    /// Checks a lambda against its outline. Gives any missing arm that it may return.
    pub(super) fn lambda(&mut self, lambda: &Lambda, outline: TypeId) -> Option<Span> {
        self.lambda_with(lambda, outline, Fate::Returned)
    }

    fn lambda_with(&mut self, lambda: &Lambda, outline: TypeId, fate: Fate) -> Option<Span> {
        self.current.record(lambda.id, outline);
        if let Some(rest) = lambda.rest {
            let span = self.definitions.locals[rest].span;
            self.report(Diagnostic::error(
                span,
                "a procedure that exists at run time cannot take a rest argument",
            ));
            let unknown = self.table.fresh(Class::Single, span);
            self.locals[rest] = unknown.into();
        }
        let (parameters, result) =
            self.table.signature(outline).expect("an outline is a procedure type");
        for (&local, ty) in
            lambda.parameters.iter().zip(self.table.members(parameters).unwrap_or_default())
        {
            self.bind(local, ty.into());
        }
        let body = self.infer(&lambda.body, fate);
        if fate != Fate::Ignored {
            self.expect(result, body.ty, last_step(&lambda.body).span, |_| match lambda.name {
                Some(name) => format!("the result of `{name}`"),
                None => "the result of this procedure".into(),
            });
        }
        body.gap
    }

    fn bind(&mut self, local: LocalId, scheme: Scheme) {
        self.locals[local] = scheme;
    }

    /// Makes a scheme of a type inferred one level down.
    pub(super) fn close(&mut self, ty: TypeId, gap: Option<Span>) -> Scheme {
        Scheme { ty, is_generic: self.table.generalize(ty), gap }
    }

    fn infer(&mut self, expr: &Expr, fate: Fate) -> Inferred {
        let inferred = match (fate, &expr.kind) {
            (Fate::Returned, ExprKind::If(_) | ExprKind::Loop(..)) if self.is_ignored(expr) => {
                self.infer(expr, Fate::Ignored);
                self.mark_ignored(expr).into()
            }
            (Fate::Returned, ExprKind::If(_) | ExprKind::Loop(..)) => {
                self.infer_kind(expr, Fate::Arm)
            }
            _ => self.infer_kind(expr, fate),
        };
        self.current.record(expr.id, inferred.ty);
        inferred
    }

    fn used(&mut self, expr: &Expr) -> TypeId {
        let Inferred { ty, gap } = self.infer(expr, Fate::Used);
        self.gaps_used.extend(gap.map(|gap| (ty, expr.span, gap)));
        ty
    }

    fn single(&mut self, expr: &Expr) -> TypeId {
        let (single, ty) = (self.table.fresh(Class::Single, expr.span), self.used(expr));
        self.expect(single, ty, expr.span, |_| "this expression".into());
        single
    }

    fn infer_kind(&mut self, expr: &Expr, fate: Fate) -> Inferred {
        let span = expr.span;
        let meaning = self.program.meaning(self.procedure, expr);
        let ty = match (&expr.kind, meaning) {
            (ExprKind::SetLocal(_, value) | ExprKind::SetGlobal(_, value), meaning) => {
                let found = self.used(value);
                let (expected, name) = match (&expr.kind, meaning) {
                    (_, Some(Meaning::Variable(id))) => {
                        (self.variables[id], self.program.variables[id].label.name)
                    }
                    (ExprKind::SetLocal(local, _), None) => {
                        (self.locals[*local].ty, self.definitions.locals[*local].name)
                    }
                    _ => return self.table.valueless(span).into(),
                };
                self.expect(expected, found, value.span, |_| {
                    format!("this assignment to `{name}`")
                });
                self.table.valueless(span)
            }
            (_, Some(Meaning::Variable(variable))) => self.variables[variable],
            (_, Some(Meaning::Constant(constant))) => {
                if let Constant::Invalid = constant {
                    self.incomplete.insert(self.procedure);
                }
                self.constant(&constant, span)
            }
            (ExprKind::Local(local), _) => self.instance(self.locals[*local]),
            (ExprKind::If(parts), _) => return self.conditional(expr, parts, fate),
            (ExprKind::Sequence(steps), _) => {
                let (last, earlier) = steps.split_last().expect("a sequence is never empty");
                for step in earlier.iter() {
                    self.infer(step, Fate::Ignored);
                }
                return self.infer(last, fate);
            }
            (ExprKind::Lambda(lambda), _) => {
                let outline = self.outline(lambda, None).ty;
                self.lambda(lambda, outline);
                self.as_value(outline)
            }
            (ExprKind::Call(call), _) if let Some(lambda) = call.escape_body() => {
                return self.let_escape(lambda, fate);
            }
            (ExprKind::Call(call), _) => return self.call(call, span),
            (ExprKind::Let(bindings, body), _) => {
                for (local, value) in bindings.iter() {
                    self.let_binding(*local, value);
                }
                return self.infer(body, fate);
            }
            (ExprKind::Receive(locals, parts), _) => {
                let found = self.used(&parts[0]);
                let types: Arguments =
                    locals.iter().map(|_| self.table.fresh(Class::Single, span)).collect();
                let expected = self.table.values(&types, span);
                self.expect(expected, found, parts[0].span, |_| "the values received".into());
                for (&local, ty) in locals.iter().zip(types) {
                    self.bind(local, ty.into());
                }
                return self.infer(&parts[1], fate);
            }
            (ExprKind::Storage(reservation, body), _) => {
                let pointer = self.reservation(reservation);
                self.bind(reservation.local, pointer.into());
                return self.infer(body, fate);
            }
            (ExprKind::Letrec(bindings, body), _) => {
                self.procedures_together(bindings, None, Fate::Returned);
                return self.infer(body, fate);
            }
            (ExprKind::Loop(bindings, body), _) => {
                let result = self.table.fresh(Class::Values, span);
                let gap = self.procedures_together(bindings, Some(result), fate);
                let entry = self.infer(body, fate);
                if fate != Fate::Ignored {
                    self.expect(result, entry.ty, body.span, |_| "the result of this loop".into());
                }
                return Inferred { ty: result, gap: gap.or(entry.gap) };
            }
            (ExprKind::The(spec, value), _) => {
                let (expected, found) = (self.specified(spec, &[]), self.used(value));
                let taken = self.taken_by(expected);
                self.expect(taken, found, value.span, |_| "this `the`".into());
                expected
            }
            _ => self.table.valueless(span),
        };
        ty.into()
    }

    fn conditional(
        &mut self,
        expr: &Expr,
        [test, consequent, alternative]: &[Expr; 3],
        fate: Fate,
    ) -> Inferred {
        let (boolean, found) = (self.table.scalar(Scalar::Boolean, test.span), self.used(test));
        self.expect(boolean, found, test.span, |_| "this test".into());
        let (first, second) = (self.infer(consequent, fate), self.infer(alternative, fate));
        if fate == Fate::Ignored {
            return TypeId::default().into();
        }
        let is_sure = matches!(&test.kind, ExprKind::Literal(datum) if matches!(datum.kind, DatumKind::Boolean(true)));
        let missing =
            (matches!(alternative.kind, ExprKind::Missing) && !is_sure).then_some(expr.span);
        let gap = missing.or(first.gap).or(second.gap);
        if fate == Fate::Arm {
            return Inferred { ty: self.returned_arms(expr, [first.ty, second.ty]), gap };
        }
        let Some(error) = self.clash(first.ty, second.ty, expr.span) else {
            return Inferred { ty: first.ty, gap };
        };
        self.report(error);
        self.table.fresh(Class::Values, expr.span).into()
    }

    /// The type of a `let/ec` is that of what its escape is given, even if its value is ignored.
    fn let_escape(&mut self, lambda: &Lambda, fate: Fate) -> Inferred {
        let (name, span) = (lambda.parameters[0], lambda.span);
        let (values, unit) =
            (self.table.fresh(Class::Values, span), self.table.scalar(Scalar::Unit, span));
        let escape = self.table.procedure_of(values, unit, span);
        self.bind(name, escape.into());
        let body = self.infer(&lambda.body, if fate == Fate::Arm { Fate::Returned } else { fate });
        if fate != Fate::Ignored {
            self.expect(values, body.ty, last_step(&lambda.body).span, |this| {
                format!(
                    "the end of this `let/ec`, which must give what `{}` is given",
                    this.definitions.locals[name].name
                )
            });
        }
        Inferred { ty: values, gap: body.gap }
    }

    fn let_binding(&mut self, local: LocalId, value: &Expr) {
        let is_constant = matches!(
            value.kind,
            ExprKind::Lambda(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Primitive(_)
        );
        if self.definitions.locals[local].assigned || !is_constant {
            let ty = self.single(value);
            return self.bind(local, ty.into());
        }
        self.table.level += 1;
        let (ty, gap) = match &value.kind {
            ExprKind::Lambda(lambda) => {
                let outline = self.outline(lambda, None).ty;
                self.current.record(value.id, outline);
                (outline, self.lambda(lambda, outline))
            }
            _ => (self.infer(value, Fate::Used).ty, None),
        };
        // Only procedures are copied for each type, so only they may be generic.
        let is_procedure = self.table.signature(ty).is_some() && self.is_copyable(value);
        self.table.level -= 1;
        let scheme =
            if is_procedure { self.close(ty, gap) } else { self.monomorphic(ty, value.span) };
        self.bind(local, scheme);
    }

    fn is_copyable(&self, value: &Expr) -> bool {
        !matches!(
            self.program.meaning(self.procedure, value),
            Some(Meaning::Constant(Constant::Nothing))
        )
    }

    /// Ties a type to the current level.
    fn monomorphic(&mut self, ty: TypeId, span: Span) -> Scheme {
        let single = self.table.fresh(Class::Single, span);
        self.expect(single, ty, span, |_| "this expression".into());
        single.into()
    }

    fn procedures_together(
        &mut self,
        bindings: &[(LocalId, Rc<Lambda>)],
        result: Option<TypeId>,
        fate: Fate,
    ) -> Option<Span> {
        self.table.level += 1;
        for (local, lambda) in bindings {
            let outline = self.outline(lambda, result);
            self.bind(*local, outline);
        }
        let gaps: Vec<_> = bindings
            .iter()
            .map(|(local, lambda)| self.lambda_with(lambda, self.locals[*local].ty, fate))
            .collect();
        self.table.level -= 1;
        for ((local, _), &gap) in bindings.iter().zip(&gaps) {
            let scheme = self.close(self.locals[*local].ty, gap);
            self.bind(*local, scheme);
        }
        gaps.into_iter().flatten().next()
    }

    fn call(&mut self, call: &Call, span: Span) -> Inferred {
        let Call { operator, operands, .. } = call;
        let meaning = match operator.kind {
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => None,
            _ => self.program.meaning(self.procedure, operator),
        };
        let scheme = match (&meaning, &operator.kind) {
            (Some(Meaning::Constant(Constant::Procedure(id))), _) => Some(self.schemes[*id]),
            (None, ExprKind::Local(local)) => Some(self.locals[*local]),
            _ => None,
        };
        let found: Arguments = operands.iter().map(|operand| self.used(operand)).collect();
        let (parameters, result) = match meaning {
            Some(Meaning::Constant(Constant::Primitive(primitive))) => {
                if let Some(builtin) =
                    primitive.builtin().filter(|builtin| !builtin.accepts(found.len()))
                {
                    return self.wrong_count(call, builtin.describe_arity(), Span::NONE, span);
                }
                self.primitive(primitive, Some(found.len()), operator.span)
            }
            Some(Meaning::Constant(Constant::External(id)))
                if self.definitions.imports.function(id).is_some() =>
            {
                self.imported_call(id, call, &found)
            }
            _ => match self.callee(operator, scheme, found.len()) {
                Some(signature) => signature,
                None => return self.table.valueless(span).into(),
            },
        };
        if parameters.len() != found.len() {
            let definition = scheme.map_or(Span::NONE, |scheme| self.table.origin(scheme.ty));
            return self.wrong_count(call, count(parameters.len(), "operand"), definition, span);
        }
        if self.divides_integers(call, &found) {
            let error = Diagnostic::error(span, "`/` divides floats, but is given integers")
                .help("use `quotient` for a whole result, or convert the operands with `inexact`");
            self.report(error);
            return self.table.valueless(span).into();
        }
        let errors = self.diagnostics.error_count();
        for (index, operand) in operands.iter().enumerate() {
            let is_stored = index == 2 && call.operation() == Some(Operation::VectorSet);
            let wanted =
                if is_stored { self.taken_by(parameters[index]) } else { parameters[index] };
            let found = self
                .with_wanted_arity(operand, wanted)
                .or_else(|| self.null_function(call, index, wanted))
                .unwrap_or(found[index]);
            self.expect(wanted, found, operand.span, |this| match operator.kind {
                ExprKind::Primitive(Primitive::IsVariant(id, _) | Primitive::Field(id, ..))
                    if this.definitions.types[id].kind != DeclarationKind::Record
                        && operator.span == span =>
                {
                    "what this pattern matches".into()
                }
                ExprKind::Primitive(Primitive::Place(PlaceOp::Assign(_) | PlaceOp::Replace(_)))
                    if index + 1 == operands.len() =>
                {
                    "this assignment".into()
                }
                _ => format!("operand {} of {}", index + 1, this.callee_name(operator)),
            });
        }
        if self.diagnostics.error_count() > errors {
            // The result is anyone's guess, and a wrong one would draw a second error.
            return self.table.valueless(span).into();
        }
        Inferred { ty: result, gap: scheme.and_then(|scheme| scheme.gap) }
    }

    fn divides_integers(&mut self, call: &Call, operands: &[TypeId]) -> bool {
        let is_integer = |view| matches!(view, View::Known(Head::Scalar(Scalar::Integer), ..));
        call.operation() == Some(Operation::Divide)
            && self.callee_name(&call.operator) == "`/`"
            && operands.iter().all(|&ty| is_integer(self.table.view(ty)))
    }

    /// A primitive such as `-`, passed as a value, takes as many operands as it will be given.
    fn with_wanted_arity(&mut self, operand: &Expr, wanted: TypeId) -> Option<TypeId> {
        let ExprKind::Primitive(primitive) = operand.kind else { return None };
        let (parameters, _) = self.table.signature(wanted)?;
        let given = self.table.members(parameters)?.len();
        primitive.builtin().filter(|builtin| builtin.accepts(given))?;
        let (parameters, result) = self.primitive(primitive, Some(given), operand.span);
        let ty = self.table.procedure(&parameters, result, operand.span);
        self.current.record(operand.id, ty);
        Some(ty)
    }

    /// The parameters and result of an operator that is not a primitive.
    fn callee(
        &mut self,
        operator: &Expr,
        scheme: Option<Scheme>,
        given: usize,
    ) -> Option<(Arguments, TypeId)> {
        let span = operator.span;
        let (ty, result) = match scheme.and_then(|scheme| self.without_result(scheme)) {
            Some(ty) => {
                self.current.record(operator.id, ty);
                (ty, Some(self.table.valueless(span)))
            }
            None => (self.infer(operator, Fate::Used).ty, None),
        };
        if let Some((parameters, declared)) = self.table.signature(ty)
            && let Some(parameters) = self.table.members(parameters)
        {
            return Some((parameters, result.unwrap_or(declared)));
        }
        let parameters: Arguments =
            (0..given).map(|_| self.table.fresh(Class::Single, span)).collect();
        let result = self.table.fresh(Class::Values, span);
        let wanted = self.table.procedure(&parameters, result, span);
        if self.table.unify(wanted, ty).is_ok() {
            self.meet_demands();
            return Some((parameters, result));
        }
        let (phrase, origin) = (self.phrase(ty), self.table.origin(ty));
        let message = format!("this is called, but its type is {phrase}, not that of a procedure");
        self.report(
            Diagnostic::error(span, message).label(origin, format!("{phrase} comes from here")),
        );
        None
    }

    /// A procedure whose result can be of any type has none. This instance, which returns `unit`,
    /// serves all its direct calls, so that it is not copied for each.
    fn without_result(&mut self, scheme: Scheme) -> Option<TypeId> {
        let (parameters, result) = self.table.signature(scheme.ty).filter(|_| scheme.is_generic)?;
        let View::Unknown(var, unknown) = self.table.view(result) else { return None };
        let mut is_free = unknown.level == super::table::GENERIC && unknown.class == Class::Values;
        self.table.each_variable(parameters, &mut |_, other, _| is_free &= other != var);
        is_free.then(|| self.table.instantiate(scheme.ty, &mut vec![(var, TypeId::default())]))
    }

    fn callee_name(&self, operator: &Expr) -> String {
        let name = match operator.kind {
            ExprKind::Local(local) => self.definitions.locals[local].name.to_string(),
            ExprKind::Global(global) => self.definitions.globals[global].name.to_string(),
            ExprKind::Primitive(primitive) => primitive.name(self.definitions),
            _ => return "this procedure".into(),
        };
        format!("`{name}`")
    }

    fn wrong_count(
        &mut self,
        call: &Call,
        wanted: String,
        definition: Span,
        span: Span,
    ) -> Inferred {
        let message = format!(
            "{} takes {wanted}, but is given {}",
            self.callee_name(&call.operator),
            call.operands.len()
        );
        let mut error =
            Diagnostic::error(span, message).label(definition, format!("this has {wanted}"));
        if let ExprKind::Primitive(Primitive::Construct(id, _)) = call.operator.kind
            && self.definitions.types[id].variants[0].fields.iter().any(|it| it.array.is_some())
        {
            error =
                error.note("a constructor takes no operand for an array, which starts as zeros");
        }
        self.report(error);
        self.table.valueless(span).into()
    }
}

fn last_step(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Sequence(steps) => steps.last().map_or(expr, last_step),
        ExprKind::Let(_, body) | ExprKind::Letrec(_, body) => last_step(body),
        _ => expr,
    }
}
