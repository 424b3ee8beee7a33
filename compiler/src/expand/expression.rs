//! Expands one expression.

use std::rc::Rc;

use num_traits::ToPrimitive;

use super::namespace::{Binding, Env};
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{
    CallStyle, Expr, ExprKind, External, LocalId, PlaceOp, Primitive, Scalar, SpecKind, Step,
    WordSize,
};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind};
use crate::source::Span;

pub(super) type Parameters = (Vec<LocalId>, Option<LocalId>);

impl Expander<'_> {
    /// Reports any error and carries on.
    pub(super) fn expression(&mut self, form: &Datum, env: Env) -> Expr {
        if self.allowance.exhausted {
            return self.node(ExprKind::Invalid, form.span);
        }
        let outcome = self.nested(form.span, |this| this.try_expression(form, env));
        self.or_invalid(outcome, form.span)
    }

    pub(super) fn or_invalid(&mut self, outcome: Outcome<Expr>, span: Span) -> Expr {
        outcome.unwrap_or_else(|error| {
            self.report(error);
            self.node(ExprKind::Invalid, span)
        })
    }

    pub(super) fn expressions(&mut self, forms: &[Datum], env: Env) -> Vec<Expr> {
        forms.iter().map(|form| self.expression(form, env)).collect()
    }

    fn try_expression(&mut self, form: &Datum, env: Env) -> Outcome<Expr> {
        self.allowance.spend(3, form.span)?;
        let (form, head) = self.expand_head(form, env)?;
        match (&form.kind, head) {
            (DatumKind::List(items), Some(Binding::Special(special))) => {
                self.special_form(special, &form, &items[1..], env)
            }
            (
                DatumKind::List(items),
                Some(Binding::Primitive(Primitive::Field(owner, _, field))),
            ) if items.len() == 2 && self.extends_path(owner, field) => {
                let step = Step { owner, field, span: items[0].span };
                self.field_access(step, &items[1], form.span, env)
            }
            (DatumKind::List(items), Some(Binding::Local(local)))
                if self.definitions.locals[local].is_escape =>
            {
                Ok(self.call_escape(local, items, form.span, env))
            }
            (DatumKind::List(items), _) if !items.is_empty() => {
                self.call(items, CallStyle::Plain, form.span, env)
            }
            (DatumKind::List(_), _) => {
                Err(Diagnostic::error(form.span, "`()` is not an expression"))
            }
            (DatumKind::Dotted(_), _) => {
                Err(Diagnostic::error(form.span, "a dotted list is not an expression"))
            }
            (DatumKind::Name(name), _) => match self.lookup(*name, env) {
                Some(binding) => self.variable(binding, &form),
                None => self
                    .undefined(*name, form.span, env)
                    .and_then(|later| self.variable(later, &form)),
            },
            _ => self.literal(&form, env),
        }
    }

    fn variable(&mut self, binding: Binding, name: &Datum) -> Outcome<Expr> {
        let kind = match binding {
            Binding::Local(local) => {
                self.forbid_escape(local, name.span)?;
                return Ok(self.local(local, name.span));
            }
            Binding::Global(global) if let Some(read) = self.c_variable(global, name.span) => {
                return Ok(read);
            }
            Binding::Global(global) => ExprKind::Global(global),
            Binding::Primitive(Primitive::Field(owner, 0, field))
                if self.definitions.field(owner, field).array.is_some() =>
            {
                ExprKind::Primitive(self.array_accessor(Step { owner, field, span: name.span })?)
            }
            Binding::Primitive(primitive) => ExprKind::Primitive(primitive),
            Binding::Macro(id) if let Some(procedure) = self.macro_as_procedure(id) => {
                return self.variable(procedure, name);
            }
            Binding::Special(_) | Binding::Macro(_) => {
                let message = format!("`{name}` is syntax, and cannot be used as a value");
                return Err(Diagnostic::error(name.span, message));
            }
            Binding::Type(_) => {
                let message = format!("`{name}` is a type, and cannot be used as a value");
                return Err(Diagnostic::error(name.span, message));
            }
        };
        Ok(self.node(kind, name.span))
    }

    fn special_form(
        &mut self,
        special: Special,
        form: &Datum,
        operands: &[Datum],
        env: Env,
    ) -> Outcome<Expr> {
        let span = form.span;
        let kind = match (special, operands) {
            (Special::Quote, [datum]) => return self.literal(datum, env),
            (Special::If, [test, consequent, alternative @ ..]) if alternative.len() < 2 => {
                let (test, consequent) =
                    (self.expression(test, env), self.expression(consequent, env));
                let alternative = self.expressions(alternative, env);
                ExprKind::If(Box::new([test, consequent, self.sequence(alternative, span)]))
            }
            (Special::Lambda, [parameters, body @ ..]) if !body.is_empty() => {
                return self.lambda(parameters, body, form, env);
            }
            (Special::Set, [name, value]) if self.is_c_variable(name, env) => {
                return self.assign_place(name, value, span, env);
            }
            (Special::Set, [name, value]) if name.name().is_some() => {
                self.assign(name, value, env)?
            }
            (Special::Set, [place, value]) if place.items().is_some() => {
                return self.assign_place(place, value, span, env);
            }
            (Special::PointerTo, [place]) => return self.pointer_to(place, span, env),
            (Special::SizeOf, [spec]) => return self.size_of(spec, span, env),
            (Special::ZeroOf, [_]) => return self.typed_call(PlaceOp::ZeroOf, operands, span, env),
            (Special::Cast, [_, _]) => return self.typed_call(PlaceOp::Cast, operands, span, env),
            (Special::LetStorage, [bindings, body @ ..]) if !body.is_empty() => {
                return self.let_storage(bindings, body, span, env);
            }
            (Special::Begin | Special::Include | Special::CondExpand, _) => {
                let forms = self.spliced_forms(special, form)?;
                let steps = self.expressions(&forms, env);
                return Ok(self.sequence(steps, span));
            }
            (Special::Letrec, [bindings, body @ ..]) if !body.is_empty() => {
                return self.letrec(bindings, span, env, |this, env| this.body(body, span, env));
            }
            (Special::LetSyntax | Special::LetrecSyntax, [bindings, body @ ..]) => {
                let env = self.bind_keywords(special, bindings, env)?;
                return self.body(body, span, env);
            }
            (Special::Goto, [_, ..]) => return self.call(operands, CallStyle::Goto, span, env),
            (Special::LetEscape, [name, body @ ..]) if !body.is_empty() => {
                return self.let_escape(name, body, span, env);
            }
            (Special::Wrap, [spec, number]) => return self.wrap(spec, number, span, env),
            (Special::Format, [library, operands @ ..]) if let Some(library) = library.name() => {
                return self.format(library, operands, span, env);
            }
            (Special::Jump, [_, ..]) => return self.call(operands, CallStyle::Jump, span, env),
            (Special::WithOperands, [start, operands @ ..]) if let Some(start) = start.items() => {
                return self.with_operands(start, operands, span, env);
            }
            (Special::External, [text, spec] | [text, spec, _]) => {
                let text = text.text().ok_or_else(|| special.malformed(text))?;
                let spec = self.type_spec(spec, &[], env)?;
                let package = self.namespace.packages[env.package].name;
                ExprKind::External(self.definitions.externals.push(External {
                    text,
                    spec,
                    span,
                    package,
                }))
            }
            (Special::The, [spec, value]) => {
                let value = self.expression(value, env);
                let spec = self.type_spec(spec, &[], env)?;
                self.warn_if_meant_to_narrow(&spec, &value);
                ExprKind::The(Box::new(spec), Box::new(value))
            }
            (Special::Match, [subject, clauses @ ..]) if !clauses.is_empty() => {
                return self.match_form(subject, clauses, span, env);
            }
            (Special::StructureRef, [_, name]) => {
                let binding = self.structure_ref(form, env)?;
                return self.variable(binding, name);
            }
            (Special::IncludeString, _) => return self.include_string(form, operands),
            (Special::SyntaxError, [message, irritants @ ..]) => {
                let words = irritants.iter().map(Datum::brief);
                let message: Vec<_> = message.text().into_iter().chain(words).collect();
                return Err(Diagnostic::error(span, message.join(" ")));
            }
            (
                Special::Define
                | Special::DefineValues
                | Special::DefineSyntax
                | Special::DefineRecordType
                | Special::DefineStruct
                | Special::DefineVolatile
                | Special::DefineDataType
                | Special::CInclude
                | Special::CImport,
                _,
            ) => {
                return Err(Diagnostic::error(
                    span,
                    "a definition stands where an expression must",
                )
                .note("definitions belong at top level, or in the body of a `lambda` or `let`"));
            }
            (Special::SyntaxRules, _) => {
                return Err(Diagnostic::error(span, "`syntax-rules` can only define a macro"));
            }
            _ => return Err(special.malformed(form)),
        };
        Ok(self.node(kind, span))
    }

    fn wrap(&mut self, written: &Datum, number: &Datum, span: Span, env: Env) -> Outcome<Expr> {
        let (spec, number) = (self.type_spec(written, &[], env)?, self.expression(number, env));
        match spec.kind {
            SpecKind::Stored(storage) => {
                let primitive = Primitive::named(&format!("wrap {}", storage.name()));
                Ok(self.primitive_call(primitive, vec![number], span))
            }
            SpecKind::Scalar(Scalar::Integer | Scalar::Float) => {
                Ok(self.node(ExprKind::The(Box::new(spec), Box::new(number)), span))
            }
            _ => Err(Diagnostic::error(
                written.span,
                format!("`{}` is not a storage type", written.brief()),
            )
            .help("write u8, s8, u16, s16, u32, s32, u64, s64, int or f32")),
        }
    }

    fn assign(&mut self, target: &Datum, value: &Datum, env: Env) -> Outcome<ExprKind> {
        let value = self.expression(value, env);
        let name = target.name().ok_or_else(|| Special::Set.malformed(target))?;
        self.namespace.note_use(target, env);
        match self.lookup(name, env) {
            Some(variable) => self.assignment(variable, target, value, env),
            None => Ok(ExprKind::SetGlobal(self.awaited(name, target.span, env)?, Box::new(value))),
        }
    }

    pub(super) fn assignment(
        &mut self,
        variable: Binding,
        target: &Datum,
        value: Expr,
        env: Env,
    ) -> Outcome<ExprKind> {
        let value = Box::new(value);
        match variable {
            Binding::Local(local) => {
                self.forbid_escape(local, target.span)?;
                self.definitions.locals[local].assigned = true;
                Ok(ExprKind::SetLocal(local, value))
            }
            Binding::Global(global)
                if !self.sources.is_prelude(self.definitions.globals[global].span)
                    || !self.namespace.packages[env.package].is_pre_scheme() =>
            {
                self.forbid_assigning_import(global, target)?;
                Ok(ExprKind::SetGlobal(global, value))
            }
            _ => {
                let message =
                    format!("`{target}` is not a variable of yours, and cannot be assigned");
                Err(Diagnostic::error(target.span, message))
            }
        }
    }

    pub(super) fn lambda(
        &mut self,
        parameters: &Datum,
        body: &[Datum],
        form: &Datum,
        env: Env,
    ) -> Outcome<Expr> {
        let start = self.start_lambda();
        let env = self.namespace.enter(env);
        let parameters = self.parameters(parameters, env)?;
        let body = self.body(body, form.span, env)?;
        let lambda = self.finish_lambda(start, parameters, body, form.span);
        Ok(self.node(ExprKind::Lambda(Rc::new(lambda)), form.span))
    }

    /// Binds a parameter list in the innermost scope of `env`.
    pub(super) fn parameters(&mut self, list: &Datum, env: Env) -> Outcome<Parameters> {
        let (required, rest) = list.items_and_tail().unwrap_or((&[], Some(list)));
        let required: Outcome<_> = required.iter().map(|name| self.bind_local(name, env)).collect();
        Ok((required?, rest.map(|name| self.bind_local(name, env)).transpose()?))
    }

    pub(super) fn structure_ref(&mut self, form: &Datum, env: Env) -> Outcome<Binding> {
        let malformed = || Special::StructureRef.malformed(form);
        let Some([_, structure, name]) = form.items() else { return Err(malformed()) };
        let (label, symbol) = structure.symbol().zip(name.symbol()).ok_or_else(malformed)?;
        let home = structure.name().map_or(env, |name| self.namespace.home(name, env));
        let accesses = &self.namespace.packages[home.package].accesses;
        let Some((_, accessed)) = accesses.iter().find(|(accessed, _)| *accessed == label) else {
            return Err(Diagnostic::error(
                structure.span,
                format!("`{label}` is not accessed here"),
            )
            .help(format!("add `(access {label})` to the package")));
        };
        let accessed = accessed.clone();
        self.namespace.note_structure(structure, &accessed);
        self.namespace.note_listed(std::slice::from_ref(name), &accessed);
        accessed.exports.get(&symbol).and_then(|&export| self.exported(export)).ok_or_else(|| {
            Diagnostic::error(name.span, format!("`{label}` does not export `{symbol}`"))
                .suggest(symbol.as_str(), accessed.exports.keys().map(|name| name.as_str()))
        })
    }

    pub(super) fn literal(&mut self, datum: &Datum, env: Env) -> Outcome<Expr> {
        let word_size =
            self.namespace.packages[env.package].is_pre_scheme().then_some(self.word_size);
        let has_wrapped = std::cell::Cell::new(false);
        let datum = self.rebuild(datum, &|part| {
            let Some(word_size) = word_size else { return Ok(part) };
            let is_wide = matches!(part.kind, DatumKind::Integer(n) if word_size.wrap(n) != n);
            has_wrapped.update(|was| was || is_wide);
            fit_in_word(part, word_size)
        })?;
        // With 32 bits `#xffffffff` becomes -1, which it is not with 64.
        self.evaluator.reliance().word_size.update(|was| was || has_wrapped.get());
        Ok(self.constant(datum.kind, datum.span))
    }
}

/// An integer literal may be as large as an unsigned word, and then stands for the same bits.
fn fit_in_word(datum: Datum, word_size: WordSize) -> Outcome<Datum> {
    let value = match &datum.kind {
        DatumKind::Integer(value) => Some(i128::from(*value)),
        DatumKind::Exact(value) if value.is_integer() => value.numer().to_i128(),
        DatumKind::Exact(_) => {
            return Err(Diagnostic::error(datum.span, "Pre-Scheme has no fractions")
                .help("write a flonum, such as 0.5"));
        }
        _ => return Ok(datum),
    };
    let bits = word_size.bits();
    match value.filter(|value| (-(1 << (bits - 1))..1 << bits).contains(value)) {
        Some(value) => Ok(Datum::new(DatumKind::Integer(word_size.wrap(value as i64)), datum.span)),
        None => {
            let message = format!("this integer is too large for a word of {bits} bits");
            Err(Diagnostic::error(datum.span, message))
        }
    }
}
