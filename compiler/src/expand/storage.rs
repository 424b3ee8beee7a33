//! The forms that take a type: `let-storage`, `size-of`, `zero-of` and `cast`.

use super::namespace::Env;
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{
    DeclarationKind, Expr, ExprKind, LocalId, Operation, PlaceOp, Primitive, Reservation, Root,
    SpecId, SpecKind, TypeSpec,
};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Name};
use crate::source::Span;

impl Expander<'_> {
    /// The type of something in memory, which may be volatile.
    pub(super) fn storage_spec(
        &mut self,
        datum: &Datum,
        parameters: &[Name],
        env: Env,
    ) -> Outcome<TypeSpec> {
        let Some(inner) = self.as_volatile(datum) else {
            return self.type_spec(datum, parameters, env);
        };
        let inner = self.type_spec(inner, parameters, env)?;
        let declared = self.definitions.declaration_of(&inner);
        if matches!(inner.kind, SpecKind::Parameter(_))
            || declared.is_some_and(|id| self.definitions.types[id].kind != DeclarationKind::Record)
        {
            let message = "only a number, a character, a boolean or a pointer can be volatile";
            return Err(Diagnostic::error(datum.span, message)
                .help("in a struct, make each field volatile instead"));
        }
        Ok(TypeSpec { kind: SpecKind::Volatile(Box::new(inner)), span: datum.span })
    }

    fn as_volatile<'d>(&mut self, spec: &'d Datum) -> Option<&'d Datum> {
        match spec.keyword_form()? {
            ("volatile", [inner]) if !self.declares_type(spec, 1) => Some(inner),
            _ => None,
        }
    }

    /// Refuses, as the type of a value, what can only be the type of storage.
    pub(super) fn forbid_storage_type(&mut self, spec: &Datum) -> Outcome<()> {
        if let Some(inner) = self.as_volatile(spec) {
            let message = "only a field, an element or a `let-storage` variable can be volatile";
            return Err(Diagnostic::error(spec.span, message)
                .help(format!("what is read from one has the type `{}`", inner.brief())));
        }
        let Some((element, _)) = self.as_array(spec) else { return Ok(()) };
        let message = "only a field or a `let-storage` variable can be an array";
        Err(Diagnostic::error(spec.span, message).help(format!(
            "a pointer to its elements is (^ {}); to pass or nest an array, put it in a struct",
            element.brief()
        )))
    }

    /// A storage type, and its length if it is an array.
    fn room(&mut self, datum: &Datum, env: Env) -> Outcome<(SpecId, Option<u32>)> {
        let (element, length) = match self.as_array(datum) {
            Some((element, length)) => (element, Some(self.array_length(length, env)?)),
            None => (datum, None),
        };
        let spec = self.storage_spec(element, &[], env)?;
        Ok((self.definitions.specs.push(spec), length))
    }

    pub(super) fn size_of(&mut self, datum: &Datum, span: Span, env: Env) -> Outcome<Expr> {
        let (mut spec, length) = self.room(datum, env)?;
        let Some(length) = length else {
            return Ok(self.primitive_call(
                Primitive::Place(PlaceOp::SizeOf(spec)),
                Vec::new(),
                span,
            ));
        };
        // An array of records holds pointers to them.
        let declared = self.definitions.declaration_of(&self.definitions.specs[spec]);
        if declared.is_some_and(|id| self.definitions.types[id].kind == DeclarationKind::Record) {
            let kind = SpecKind::Pointer(Box::new(self.definitions.specs[spec].clone()));
            spec = self.definitions.specs.push(TypeSpec { kind, span: datum.span });
        }
        let each = self.primitive_call(Primitive::Place(PlaceOp::SizeOf(spec)), Vec::new(), span);
        let length = self.constant(DatumKind::Integer(length.into()), span);
        Ok(self.primitive_call(Primitive::named("*"), vec![length, each], span))
    }

    /// `zero-of` or `cast`.
    pub(super) fn typed_call(
        &mut self,
        op: fn(SpecId) -> PlaceOp,
        operands: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let values = self.expressions(&operands[1..], env);
        let spec = self.type_spec(&operands[0], &[], env)?;
        let op = op(self.definitions.specs.push(spec));
        Ok(self.primitive_call(Primitive::Place(op), values, span))
    }

    pub(super) fn let_storage(
        &mut self,
        bindings: &Datum,
        body: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let inner = self.namespace.enter(env);
        let mut reservations = Vec::new();
        for binding in bindings.items().ok_or_else(|| Special::LetStorage.malformed(bindings))? {
            let Some([name, spec]) = binding.items() else {
                return Err(Special::LetStorage.malformed(binding));
            };
            let (spec, array) = self.room(spec, env)?;
            reservations.push(Reservation { local: self.bind_local(name, inner)?, spec, array });
        }
        let mut body =
            self.deeper(reservations.len(), span, |this| this.body(body, span, inner))?;
        let mut pointers = reservations.iter().map(|reservation| reservation.local).collect();
        let returned = self.escape(&body, &mut pointers);
        if let Some(escape) = returned.or_else(|| self.early_escape(&body, &mut pointers)) {
            let error = Diagnostic::error(
                escape,
                "this returns a pointer into storage that ends with its `let-storage`",
            )
            .label(bindings.span, "the storage is made here")
            .help("return the contents with `deref`, or let the caller provide the storage");
            self.report(error);
        }
        for reservation in reservations.into_iter().rev() {
            body = self.node(ExprKind::Storage(reservation, Box::new(body)), span);
        }
        Ok(body)
    }

    /// Where one of `pointers` can be seen to go to a `let/ec` that is outside their storage.
    fn early_escape(&self, body: &Expr, pointers: &mut Vec<LocalId>) -> Option<Span> {
        let (oldest, mut found) = (*pointers.first()?, None);
        body.walk(&mut |expr| match &expr.kind {
            ExprKind::Let(bindings, _) => self.add_aliases(bindings, pointers),
            ExprKind::Call(call)
                if let ExprKind::Local(exit) = call.operator.kind
                    && exit < oldest
                    && self.definitions.locals[exit].is_escape =>
            {
                for operand in &call.operands {
                    found = found.or_else(|| self.escape(operand, pointers));
                }
            }
            _ => {}
        });
        found
    }

    fn add_aliases(&self, bindings: &[(LocalId, Expr)], pointers: &mut Vec<LocalId>) {
        for (local, value) in bindings {
            if self.escape(value, pointers).is_some() {
                pointers.push(*local);
            }
        }
    }

    /// Where the value of `expr` can be seen to be, or to hold, one of `pointers`.
    fn escape(&self, expr: &Expr, pointers: &mut Vec<LocalId>) -> Option<Span> {
        let is_fixed = |local: LocalId| !self.definitions.locals[local].assigned;
        let found = match &expr.kind {
            ExprKind::Local(local) => pointers.contains(local) && is_fixed(*local),
            ExprKind::Lambda(lambda) => {
                lambda.free.iter().any(|local| pointers.contains(local) && is_fixed(*local))
            }
            ExprKind::Call(call) if let ExprKind::Primitive(primitive) = call.operator.kind => {
                self.passes_on(primitive)
                    && call.operands.iter().any(|operand| self.escape(operand, pointers).is_some())
            }
            ExprKind::Storage(_, body) => return self.escape(body, pointers),
            kind => {
                if let ExprKind::Let(bindings, _) = kind {
                    self.add_aliases(bindings, pointers);
                }
                let mut first = None;
                expr.each_tail(|tail| first = first.or_else(|| self.escape(tail, pointers)));
                return first;
            }
        };
        found.then_some(expr.span)
    }

    /// Whether its result points where an operand does, or holds that operand.
    fn passes_on(&self, primitive: Primitive) -> bool {
        match primitive {
            Primitive::Place(PlaceOp::Advance | PlaceOp::Cast(_)) => true,
            Primitive::Place(PlaceOp::Locate(path)) => {
                self.definitions.paths[path].root != Root::Value
            }
            Primitive::Construct(id, _) => {
                self.definitions.types[id].kind != DeclarationKind::Record
            }
            _ => matches!(
                primitive.operation(),
                Some(
                    Operation::Values
                        | Operation::AddressAdd
                        | Operation::AddressSubtract
                        | Operation::AddressToString
                        | Operation::StringToAddress
                )
            ),
        }
    }
}
