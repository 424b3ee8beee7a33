//! `define-struct`, and the fields that only structs and records have: arrays.

use super::body::{Pending, Scan};
use super::build::locals_before;
use super::declare::fields;
use super::namespace::{Binding, Env};
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{DeclarationId, DeclarationKind, Primitive, Variant};
use crate::diagnostic::Diagnostic;
use crate::eval::Value;
use crate::read::{Datum, DatumKind};
use crate::source::Symbol;

const LONGEST_ARRAY: u32 = i32::MAX as u32;

/// The length of an array field, which is computed when the top level gets to its definition.
pub(super) struct ArrayLength {
    owner: DeclarationId,
    field: usize,
    written: Datum,
}

impl Expander<'_> {
    pub(super) fn define_struct(&mut self, form: &Datum, env: Env, scan: &mut Scan) -> Outcome<()> {
        let special = Special::DefineStruct;
        let Some([_, header, written @ ..]) = form.items() else {
            return Err(special.malformed(form));
        };
        let id = self.declare(header, DeclarationKind::Struct, env)?;
        let title = header.items().and_then(<[_]>::first).unwrap_or(header);
        let constructor = Symbol::new(&format!("make-{}", self.definitions.types[id].name));
        let variant = Variant { constructor, fields: Vec::new(), arguments: Vec::new() };
        self.definitions.types[id].variants.push(variant);
        let mut specs = Vec::new();
        let fields = fields(written, special, &mut specs)
            .inspect_err(|error| self.excuse_procedures(id, written, error))?;
        let names: Vec<_> = fields.iter().map(|field| field.name).collect();
        let variant = &mut self.definitions.types[id].variants[0];
        variant.arguments = (0..fields.len()).collect();
        variant.fields = fields;
        scan.expect_fields(id, specs);

        // The new names are as visible as the one that they are made from.
        let alias = title.name().map_or(0, |name| name.alias);
        let mut bind = |symbol, primitive, span| {
            let name = self.namespace.spelt_beside(symbol, alias);
            self.bind_name(&Datum::from_name(name, span), Binding::Primitive(primitive), env)
        };
        bind(constructor, Primitive::Construct(id, 0), title.span)?;
        for (index, (name, field)) in (0..).zip(names.into_iter().zip(written)) {
            let accessor = Symbol::new(&format!("{title}-{name}"));
            bind(accessor, Primitive::Field(id, 0, index), field.span)?;
        }
        self.bind_type_name(id, header, env)
    }

    /// Keeps the names that a faulty struct would have made from drawing errors of their own.
    fn excuse_procedures(&mut self, id: DeclarationId, written: &[Datum], error: &Diagnostic) {
        let declaration = &self.definitions.types[id];
        let fields = written.iter().filter_map(|field| field.items()?.first());
        let accessors = fields.map(|field| Symbol::new(&format!("{}-{field}", declaration.name)));
        for name in accessors.chain([declaration.variants[0].constructor]) {
            self.namespace.failures.unfinished.insert(name, error.clone());
        }
    }

    /// The element type and the length in `(array type length)`, unless `array` is the program's own.
    pub(super) fn as_array<'d>(&mut self, spec: &'d Datum) -> Option<(&'d Datum, &'d Datum)> {
        match spec.keyword_form()? {
            ("array", [element, length]) if !self.declares_type(spec, 2) => Some((element, length)),
            _ => None,
        }
    }

    /// Whether a type that takes so many arguments has the name at the head of `spec`. Any will do,
    /// since the name of a record can be used where it is not in scope.
    pub(super) fn declares_type(&mut self, spec: &Datum, arguments: usize) -> bool {
        let name = spec.items().and_then(<[_]>::first).and_then(Datum::symbol);
        let types = &self.definitions.types;
        self.allowance.search(types.len());
        types.values().any(|own| Some(own.name) == name && own.parameters.len() == arguments)
    }

    /// Gives each field its type, and tells which lengths remain to be computed.
    pub(super) fn resolve_field_types(
        &mut self,
        id: DeclarationId,
        written: &[Datum],
        env: Env,
    ) -> Vec<ArrayLength> {
        let parameters = self.definitions.types[id].parameters.clone();
        let mut lengths = Vec::new();
        let mut specs = Vec::new();
        for (field, datum) in written.iter().enumerate() {
            let array = self.as_array(datum);
            let element = array.map_or(datum, |(element, _)| element);
            specs.push(self.storage_spec(element, &parameters, env));
            if let Some((_, length)) = array {
                match self.make_array(id, field, datum) {
                    Ok(()) => {
                        lengths.push(ArrayLength { owner: id, field, written: length.clone() })
                    }
                    Err(error) => self.report(error),
                }
            }
        }
        let variants = &mut self.definitions.types[id].variants;
        for (field, spec) in variants.iter_mut().flat_map(|variant| &mut variant.fields).zip(specs)
        {
            match spec {
                Ok(spec) => field.spec = spec,
                Err(error) => _ = self.diagnostics.error(error),
            }
        }
        // A literal need not wait for its turn.
        let is_literal =
            |length: &ArrayLength| matches!(length.written.kind, DatumKind::Integer(_));
        let (literal, later): (Vec<_>, Vec<_>) = lengths.into_iter().partition(is_literal);
        self.compute_lengths(&literal, env);
        later
    }

    fn make_array(&mut self, id: DeclarationId, index: usize, written: &Datum) -> Outcome<()> {
        let declaration = &mut self.definitions.types[id];
        let refuse = |message, help| Err(Diagnostic::error(written.span, message).help(help));
        let variant = &mut declaration.variants[0];
        match declaration.kind {
            DeclarationKind::Data => {
                return refuse(
                    "a variant of a data type cannot hold an array",
                    "put the array in a struct, and the struct in the variant",
                );
            }
            DeclarationKind::Record if variant.arguments.contains(&index) => {
                return refuse(
                    "a constructor cannot take an array",
                    "leave this field out of the constructor: it starts as zeros",
                );
            }
            DeclarationKind::Record if variant.fields[index].has_modifier => {
                return refuse(
                    "an array cannot have a modifier",
                    "its accessor gives a pointer: change its elements with `vector-set!`",
                );
            }
            _ => variant.arguments.retain(|&argument| argument != index),
        }
        variant.fields[index].array = Some(0);
        self.definitions.has_generic_arrays |= !declaration.parameters.is_empty();
        Ok(())
    }

    pub(super) fn compute_lengths(&mut self, lengths: &[ArrayLength], env: Env) {
        for ArrayLength { owner, field, written } in lengths {
            let length = self.array_length(written, env).unwrap_or_else(|error| {
                self.report(error);
                1
            });
            self.definitions.types[*owner].variants[0].fields[*field].array = Some(length);
        }
    }

    /// Runs the expression for the length of an array, as if it stood at top level.
    pub(super) fn array_length(&mut self, written: &Datum, env: Env) -> Outcome<u32> {
        let (errors, first_local) =
            (self.diagnostics.error_count(), self.definitions.locals.next_key());
        let expr = self.expression(written, env);
        if let Some(&local) = locals_before(first_local, &expr).first() {
            let local = &self.definitions.locals[local];
            let message = "the length of an array must be known at top level";
            return Err(Diagnostic::error(written.span, message)
                .label(local.span, format!("`{}` is a local variable", local.name))
                .help("for a length that is known only at run time, use `make-vector`"));
        }
        if self.diagnostics.error_count() > errors || self.allowance.exhausted {
            return Ok(1);
        }
        let step = self.evaluator.run(self.definitions, &expr);
        expr.walk(&mut |part| {
            if let crate::ast::ExprKind::Global(global) = part.kind {
                self.namespace.usage.referenced.insert(global);
            }
        });
        match self.serve(step, None)?.revealed(self.definitions) {
            Value::Integer(length) if (1..=LONGEST_ARRAY.into()).contains(&length) => {
                Ok(length as u32)
            }
            other => {
                let found = other.brief(self.definitions);
                let message = format!(
                    "the length of an array must be an integer from 1 to {LONGEST_ARRAY}, not `{found}`"
                );
                Err(Diagnostic::error(written.span, message))
            }
        }
    }

    pub(super) fn define_volatile(&mut self, form: &Datum, env: Env) -> Outcome<Pending> {
        let Some([_, name, _]) = form.items() else {
            return Err(Special::DefineVolatile.malformed(form));
        };
        if env.scope.is_some() {
            return Err(Diagnostic::error(form.span, "`define-volatile` belongs at top level")
                .help(
                    "for a volatile local, write (let-storage ((name (volatile type))) body ...)",
                ));
        }
        let binding = self.bind_variable(name, env)?;
        if let Binding::Global(global) = binding {
            self.definitions.volatile.insert(global);
        }
        Ok(Pending::Variable(binding, form.clone()))
    }
}
