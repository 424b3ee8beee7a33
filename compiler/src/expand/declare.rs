//! Record types, data types and type specifiers.

use super::body::Scan;
use super::namespace::{Binding, Env, Role};
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{
    Declaration, DeclarationId, DeclarationKind, Field, Primitive, Scalar, SpecKind, Storage,
    TypeSpec, Variant,
};
use crate::diagnostic::Diagnostic;
use crate::read::Datum;
use crate::source::Symbol;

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
        let position = |argument: &Datum| {
            fields.iter().position(|field| Some(field.name) == argument.symbol()).ok_or_else(|| {
                let name = argument.brief();
                Diagnostic::error(argument.span, format!("the record has no field `{name}`"))
                    .suggest(&name, fields.iter().map(|field| field.name.as_str()))
            })
        };
        let arguments = arguments.iter().map(position).collect::<Outcome<_>>()?;
        let name = maker.symbol().ok_or_else(|| special.malformed(maker))?;
        self.definitions.types[id].variants.push(Variant { constructor: name, fields, arguments });
        scan.field_types.push((id, specs));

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
        scan.field_types.push((id, specs));
        let type_name = Datum::from_name(type_name(self.definitions.types[id].name), header.span);
        self.bind_name(&type_name, Binding::Type(id), env)
    }

    /// `header` is `name` or `(name parameter ...)`.
    fn declare(
        &mut self,
        header: &Datum,
        kind: DeclarationKind,
        env: Env,
    ) -> Outcome<DeclarationId> {
        let names = header.items().unwrap_or(std::slice::from_ref(header));
        let names: Option<Vec<_>> = names.iter().map(Datum::symbol).collect();
        let Some([name, parameters @ ..]) = names.as_deref() else {
            return Err(Diagnostic::error(
                header.span,
                "a type is named `name` or `(name parameter ...)`",
            ));
        };
        let package = &mut self.namespace.packages[env.package];
        let id = self.definitions.types.push(Declaration {
            name: *name,
            span: header.span,
            package: package.name,
            kind,
            parameters: parameters.to_vec(),
            variants: Vec::new(),
        });
        if env.scope.is_none()
            && let Some(first) = package.types.insert(*name, id)
            && package.role != Role::Interactive
        {
            return Err(Diagnostic::error(
                header.span,
                format!("the type `{name}` is defined twice"),
            )
            .label(self.definitions.types[first].span, "first defined here"));
        }
        Ok(id)
    }

    pub(super) fn resolve_field_types(&mut self, id: DeclarationId, written: &[Datum], env: Env) {
        let parameters = self.definitions.types[id].parameters.clone();
        let specs: Vec<_> =
            written.iter().map(|spec| self.type_spec(spec, &parameters, env)).collect();
        let fields =
            self.definitions.types[id].variants.iter_mut().flat_map(|variant| &mut variant.fields);
        for (field, spec) in fields.zip(specs) {
            match spec {
                Ok(spec) => field.spec = spec,
                Err(error) => _ = self.diagnostics.error(error),
            }
        }
    }

    pub(super) fn type_spec(
        &mut self,
        datum: &Datum,
        parameters: &[Symbol],
        env: Env,
    ) -> Outcome<TypeSpec> {
        self.allowance.spend(8, datum.span)?;
        let mut each = |specs: &[Datum]| -> Outcome<Vec<TypeSpec>> {
            self.nested(datum.span, |this| {
                specs.iter().map(|spec| this.type_spec(spec, parameters, env)).collect()
            })
        };
        let kind = match (datum.symbol(), datum.keyword_form()) {
            (Some(name), _) => match parameters.iter().position(|&parameter| parameter == name) {
                Some(index) => SpecKind::Parameter(index),
                None => self.type_named(name, Vec::new(), env),
            },
            (_, Some(("^", element @ [_]))) => {
                SpecKind::Pointer(Box::new(each(element)?.remove(0)))
            }
            (_, Some(("tuple", members))) => SpecKind::Tuple(each(members)?),
            (_, Some(("=>", [operands, results @ ..]))) if operands.items().is_some() => {
                SpecKind::Procedure(each(operands.items().unwrap_or_default())?, each(results)?)
            }
            (_, Some((name, arguments @ [_, ..]))) if !["^", "=>"].contains(&name) => {
                let arguments = each(arguments)?;
                self.type_named(Symbol::new(name), arguments, env)
            }
            _ => {
                return Err(Diagnostic::error(
                    datum.span,
                    format!("`{}` is not a type", datum.brief()),
                )
                .help("a type is a name, (^ type), (tuple type ...) or (=> (type ...) type ...)"));
            }
        };
        Ok(TypeSpec { kind, span: datum.span })
    }

    fn type_named(&mut self, name: Symbol, arguments: Vec<TypeSpec>, env: Env) -> SpecKind {
        let plain = arguments.is_empty().then(|| name.as_str());
        if let Some(scalar) = Scalar::ALL.into_iter().find(|scalar| plain == Some(scalar.name())) {
            return SpecKind::Scalar(scalar);
        }
        let own = self.namespace.packages[env.package].types.get(&name).copied();
        let declared = match self.lookup(type_name(name).into(), env) {
            Some(Binding::Type(id)) if own.is_none() || env.scope.is_some() && Some(id) > own => {
                Some(id)
            }
            _ => own,
        };
        let storage = Storage::ALL.into_iter().find(|storage| plain == Some(storage.name()));
        match (declared, storage, plain) {
            (Some(id), ..) => SpecKind::Declared(id, arguments),
            (_, Some(storage), _) => SpecKind::Stored(storage),
            (.., Some("f64")) => SpecKind::Scalar(Scalar::Float),
            (.., Some("null")) => SpecKind::Null,
            _ => SpecKind::Named(name, arguments),
        }
    }
}

/// The name by which a type is bound and exported.
pub(crate) fn type_name(name: Symbol) -> Symbol {
    Symbol::new(&format!(":{name}"))
}

/// Fields whose types are still to be resolved from what is added to `specs`.
fn fields(written: &[Datum], special: Special, specs: &mut Vec<Datum>) -> Outcome<Vec<Field>> {
    let most_parts = if special == Special::DefineRecordType { 4 } else { 2 };
    let mut fields: Vec<Field> = Vec::new();
    for field in written {
        let parts =
            field.items().filter(|parts| parts.len() <= most_parts && fields.len() < MOST_MEMBERS);
        let Some([name, spec, ..]) = parts else { return Err(special.malformed(field)) };
        let symbol = name.symbol().ok_or_else(|| special.malformed(name))?;
        if fields.iter().any(|earlier| earlier.name == symbol) {
            return Err(Diagnostic::error(
                name.span,
                format!("there are two fields called `{symbol}`"),
            ));
        }
        specs.push(spec.clone());
        fields
            .push(Field { name: symbol, spec: TypeSpec { kind: SpecKind::Null, span: spec.span } });
    }
    Ok(fields)
}
