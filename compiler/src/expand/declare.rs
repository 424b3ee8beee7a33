//! Definitions of record types and data types.

use rustc_hash::FxHashSet;

use super::body::Scan;
use super::namespace::{Binding, Env, Role};
use super::special::Special;
use super::{Expander, Outcome, type_name};
use crate::ast::{
    Declaration, DeclarationId, DeclarationKind, Field, Primitive, SpecKind, TypeSpec, Variant,
    Visibility,
};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, Name};

/// Variants and fields are numbered in sixteen bits.
const MOST_MEMBERS: usize = u16::MAX as usize;

impl Expander<'_> {
    pub(super) fn define_record_type(
        &mut self,
        form: &Datum,
        env: Env,
        scan: &mut Scan,
    ) -> Outcome<()> {
        let special = Special::DefineRecordType;
        let Some([_, header, type_name, constructor, written @ ..]) = form.items() else {
            return Err(special.malformed(form));
        };
        let Some([maker, arguments @ ..]) = constructor.items() else {
            let error = special.malformed(constructor);
            return Err(match type_name.items() {
                Some(_) => {
                    error.note("unlike in R7RS, each field has a type, and there is no predicate")
                }
                None => error,
            });
        };
        let id = self.declare(header, DeclarationKind::Record, env)?;
        let mut specs = Vec::new();
        let fields = fields(written, special, &mut specs)?;
        let position = |argument| field_position(argument, written, &fields);
        let arguments = arguments.iter().map(position).collect::<Outcome<_>>()?;
        let name = maker.symbol().ok_or_else(|| special.malformed(maker))?;
        self.definitions.types[id].variants.push(Variant { constructor: name, fields, arguments });
        scan.expect_fields(id, specs);

        self.bind_name(type_name, Binding::Type(id), env)
            .or_else(|error| if type_name.name().is_some() { Err(error) } else { Ok(()) })?;
        self.bind_name(maker, Binding::Primitive(Primitive::Construct(id, 0)), env)?;
        for (index, field) in (0..).zip(written) {
            let procedures = [Primitive::Field(id, 0, index), Primitive::SetField(id, index)];
            for (name, procedure) in field.items().unwrap_or_default()[2..].iter().zip(procedures) {
                self.bind_name(name, Binding::Primitive(procedure), env)?;
            }
        }
        Ok(())
    }

    pub(super) fn define_data_type(
        &mut self,
        form: &Datum,
        env: Env,
        scan: &mut Scan,
    ) -> Outcome<()> {
        let special = Special::DefineDataType;
        let Some([_, header, variants @ ..]) = form.items() else {
            return Err(special.malformed(form));
        };
        if !(1..=MOST_MEMBERS).contains(&variants.len()) {
            return Err(special.malformed(form));
        }
        let id = self.declare(header, DeclarationKind::Data, env)?;
        let mut specs = Vec::new();
        for (index, variant) in (0..).zip(variants) {
            let Some([name, written @ ..]) = variant.items() else {
                return Err(special.malformed(variant));
            };
            let constructor = name.symbol().ok_or_else(|| special.malformed(name))?;
            let fields = fields(written, special, &mut specs)?;
            let arguments = (0..fields.len()).collect();
            self.definitions.types[id].variants.push(Variant { constructor, fields, arguments });
            self.bind_name(name, Binding::Primitive(Primitive::Construct(id, index)), env)?;
        }
        scan.expect_fields(id, specs);
        self.bind_type_name(id, header, env)
    }

    /// Binds `:name`, by which a type is exported, as hygienically as its name.
    pub(super) fn bind_type_name(
        &mut self,
        id: DeclarationId,
        header: &Datum,
        env: Env,
    ) -> Outcome<()> {
        let written = header.items().and_then(<[_]>::first).unwrap_or(header);
        if written.name().is_some_and(|name| name.alias != 0) {
            return Ok(());
        }
        let exported = Datum::from_name(type_name(self.definitions.types[id].name), header.span);
        self.bind_name(&exported, Binding::Type(id), env)
    }

    /// An interface may list a data type whose name a macro introduced, if no other has its name.
    pub(super) fn offer_hidden_type(&mut self, id: DeclarationId, env: Env) {
        let declaration = &self.definitions.types[id];
        if env.scope.is_none() && declaration.kind != DeclarationKind::Record {
            let own = &mut self.namespace.packages[env.package].own;
            own.entry(type_name(declaration.name).into()).or_insert(Binding::Type(id));
        }
    }

    /// `header` is `name` or `(name parameter ...)`.
    pub(super) fn declare(
        &mut self,
        header: &Datum,
        kind: DeclarationKind,
        env: Env,
    ) -> Outcome<DeclarationId> {
        let names = header.items().unwrap_or(std::slice::from_ref(header));
        let names: Option<Vec<_>> = names.iter().map(Datum::name).collect();
        let Some(&[name, ref parameters @ ..]) = names.as_deref() else {
            return Err(Diagnostic::error(
                header.span,
                "a type is named `name` or `(name parameter ...)`",
            ));
        };
        let package = &self.namespace.packages[env.package];
        let visibility = match package.role {
            _ if self.sources.is_prelude(header.span) => Visibility::Prelude,
            _ if env.scope.is_some() || name.alias != 0 => Visibility::Hidden,
            Role::Program if package.fallback.is_none() => Visibility::Library,
            _ => Visibility::Global,
        };
        let id = self.definitions.types.push(Declaration {
            name: name.symbol,
            span: header.span,
            package: package.name,
            kind,
            visibility,
            parameters: parameters.to_vec(),
            variants: Vec::new(),
        });
        self.namespace
            .note_definition(header.items().map_or(header, |items| &items[0]), Binding::Type(id));
        let Some(first) = self.bind_type(name, id, env) else { return Ok(id) };
        let message = format!("the type `{}` is defined twice", name.symbol);
        Err(Diagnostic::error(header.span, message)
            .label(self.definitions.types[first].span, "first defined here"))
    }

    /// Gives the type that the name already has here, if that is an error.
    fn bind_type(&mut self, name: Name, id: DeclarationId, env: Env) -> Option<DeclarationId> {
        if let Some(scope) = env.scope {
            self.namespace.scopes[scope].types.insert(0, (name, id));
            return None;
        }
        let package = &mut self.namespace.packages[env.package];
        package.types.insert(name, id).filter(|_| package.role != Role::Interactive)
    }
}

/// The field that an operand of a constructor names: the one with that very name, or else the only
/// one that is spelt so.
fn field_position(argument: &Datum, written: &[Datum], fields: &[Field]) -> Outcome<usize> {
    let is_exact =
        |field: &Datum| field.items().is_some_and(|parts| parts[0].name() == argument.name());
    if let Some(index) = written.iter().position(is_exact) {
        return Ok(index);
    }
    let mut alike =
        (0..fields.len()).filter(|&index| Some(fields[index].name) == argument.symbol());
    if let (Some(index), None) = (alike.next(), alike.next()) {
        return Ok(index);
    }
    let name = argument.brief();
    Err(Diagnostic::error(argument.span, format!("the record has no field `{name}`"))
        .suggest(&name, fields.iter().map(|field| field.name.as_str())))
}

/// Fields whose types are still to be resolved from what is added to `specs`.
pub(super) fn fields(
    written: &[Datum],
    special: Special,
    specs: &mut Vec<Datum>,
) -> Outcome<Vec<Field>> {
    let most_parts = if special == Special::DefineRecordType { 4 } else { 2 };
    let mut fields: Vec<Field> = Vec::new();
    let mut names = FxHashSet::default();
    for field in written {
        let parts =
            field.items().filter(|parts| parts.len() <= most_parts && fields.len() < MOST_MEMBERS);
        let Some([name, spec, ..]) = parts else { return Err(special.malformed(field)) };
        let symbol = name.symbol().ok_or_else(|| special.malformed(name))?;
        if !names.insert(name.name()) {
            return Err(Diagnostic::error(
                name.span,
                format!("there are two fields called `{symbol}`"),
            ));
        }
        specs.push(spec.clone());
        fields.push(Field {
            name: symbol,
            spec: TypeSpec { kind: SpecKind::Null, span: spec.span },
            array: None,
            has_modifier: parts.is_some_and(|parts| parts.len() == 4),
        });
    }
    Ok(fields)
}
