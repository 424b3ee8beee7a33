//! `c-import`: binds names to what a header declares.
//!
//! ```scheme
//! (c-import "<sys/stat.h>" (type stat) stat s-ifdir)
//! ```
//!
//! is much like a `define-struct` and two `external`s whose types nobody had to copy. `headers`
//! reads the C, `types` says what each C type is in Pre-Scheme, and `refusal` words the errors.

mod describe;
mod refusal;
mod types;

use super::body::Scan;
use super::include::header_name;
use super::namespace::{Binding, Env};
use super::special::Special;
use super::{Expander, Outcome, type_name};
use crate::ast::{
    CType, CValue, DeclarationId, DeclarationKind, Expr, ExprKind, External, GlobalId, Import,
    ImportKind, PlaceOp, Primitive, SpecKind, TypeSpec, Visibility,
};
use crate::diagnostic::Diagnostic;
use crate::eval::Value;
use crate::headers::{Entity, Wanted};
use crate::read::{Datum, Name};
use crate::source::{Span, Symbol};
use types::{Importer, Position};

/// One operand of `c-import`.
struct Item<'a> {
    name: &'a Datum,
    wanted: Wanted,
    is_type: bool,
}

/// A constructor or an accessor. It gives way to whatever else the package calls by its name, as
/// when a header has both `struct list { int length; }` and `list_length()`.
pub(super) struct Implied {
    name: Name,
    primitive: Primitive,
}

impl Expander<'_> {
    pub(super) fn c_import(&mut self, form: &Datum, env: Env, scan: &mut Scan) -> Outcome<()> {
        let Some([_, header, written @ ..]) = form.items() else {
            return Err(Special::CImport.malformed(form));
        };
        let items = written.iter().map(item).collect::<Outcome<Vec<_>>>()?;
        if let Err(error) = self.read_header(header, &items, env) {
            for item in items.iter() {
                self.excuse_import(item, &error, env);
            }
            return Err(error);
        }
        // Types go first, so that messages call them what the program does.
        let (types, values): (Vec<_>, Vec<_>) = items.iter().partition(|item| item.is_type);
        for item in types.into_iter().chain(values) {
            let outcome = match item.is_type {
                true => self.import_type(item, env, scan),
                false => self.import_value(item, env),
            };
            if let Err(error) = outcome {
                self.excuse_import(item, &error, env);
                self.report(error);
            }
        }
        Ok(())
    }

    fn read_header(&mut self, header: &Datum, items: &[Item], env: Env) -> Outcome<()> {
        if env.scope.is_some() {
            return Err(Diagnostic::error(header.span, "`c-import` belongs at top level"));
        }
        let name = header_name(header, Special::CImport)?;
        let earlier = self.definitions.includes.iter().map(|(_, header)| header.as_str());
        let includes: Vec<_> = earlier.chain([name.as_str()]).collect();
        let wanted: Vec<_> = items.iter().map(|item| &item.wanted).collect();
        let files = self.headers.read(&includes, &wanted, self.sources);
        let files = files.map_err(|cause| refusal::unread_header(&name, header.span, cause))?;
        self.sources.depend_on(files);
        self.definitions.includes.push((None, name));
        if !self.headers.unit.has_word_size(self.word_size) {
            let bits = 8 * self.headers.unit.pointer_size();
            return Err(refusal::other_word_size(bits, self.word_size, header.span));
        }
        self.importer(header.span, env).complete_structs();
        Ok(())
    }

    /// Keeps the uses of a name that could not be imported from drawing errors of their own.
    fn excuse_import(&mut self, item: &Item, error: &Diagnostic, env: Env) {
        if let Some(symbol) = item.name.symbol()
            && self.namespace.packages[env.package].role != super::Role::Interactive
        {
            self.namespace.failures.unfinished.insert(symbol, error.clone());
        }
    }

    fn importer(&mut self, span: Span, env: Env) -> Importer<'_> {
        let package = self.namespace.packages[env.package].name;
        Importer { unit: &self.headers.unit, definitions: self.definitions, package, span }
    }

    fn import_value(&mut self, item: &Item, env: Env) -> Outcome<()> {
        let (span, word_size) = (item.name.span, self.word_size);
        let unit = &mut self.headers.unit;
        let found = unit.value_name(&item.wanted).and_then(|text| Ok((unit.entity(&text)?, text)));
        let mut importer = self.importer(span, env);
        let (entity, text) = found.map_err(|refusal| importer.refuse(item, refusal))?;
        let (ty, kind) = match entity {
            Entity::Function(ty) => (ty, ImportKind::Function),
            Entity::Constant(ty, value) => {
                let in_word = |value| match value {
                    CValue::Integer(number) => {
                        CValue::Integer(word_size.wrap(number as i64).into())
                    }
                    other => other,
                };
                (ty.decayed(), ImportKind::Constant(value.map(in_word)))
            }
            Entity::Variable(ty) if !ty.is_const() && !matches!(ty.bare(), CType::Array(..)) => {
                (ty, ImportKind::Variable)
            }
            Entity::Variable(ty) | Entity::Computed(ty) => (ty.decayed(), ImportKind::Computed),
        };
        let spec = match kind {
            ImportKind::Function => importer.function(&ty),
            ImportKind::Variable => importer.place(&ty),
            ImportKind::Constant(_) | ImportKind::Computed => importer.spec(&ty, Position::Value),
        };
        let spec = spec.map_err(|part| refusal::unsupported_value(&text, &ty, &part, span))?;

        let text = if importer.unit.is_bare_expression(&text) { format!("({text})") } else { text };
        let external = External { text, spec, span, package: importer.package };
        let id = self.definitions.externals.push(external);
        let Binding::Global(global) = self.bind_variable(item.name, env)? else {
            unreachable!("a package's variables are global")
        };
        if let ImportKind::Variable = kind {
            self.definitions.imports.variables.insert(global, id);
        } else {
            self.definitions.imports.constants.insert(global);
            self.evaluator.set_global(global, Value::External(id));
        }
        self.definitions.imports.externals.insert(id, Import { ty, kind });
        Ok(())
    }

    fn import_type(&mut self, item: &Item, env: Env, scan: &mut Scan) -> Outcome<()> {
        let span = item.name.span;
        let name = item.name.name().ok_or_else(|| Special::CImport.malformed(item.name))?;
        let found = self.headers.unit.find_type(&item.wanted);
        let mut importer = self.importer(span, env);
        let ty = found.map_err(|refusal| importer.refuse(item, refusal))?;
        let spec = importer.named(&ty).map_err(|part| importer.unsupported_type(&ty, &part))?;

        let id = self.declare(item.name, DeclarationKind::Struct, env)?;
        // A struct that several packages import is one type, so this is only a name for it.
        self.definitions.types[id].visibility = Visibility::Withdrawn;
        self.definitions.types[id].variants.push(types::no_fields(name.symbol));
        if let SpecKind::Declared(structure, _) = spec.kind {
            self.imply_procedures(structure, name, scan);
        }
        self.definitions.imports.aliases.insert(id, spec.kind);
        if name.alias != 0 {
            return Ok(());
        }
        self.bind_name(&Datum::from_name(type_name(name.symbol), span), Binding::Type(id), env)
    }

    fn imply_procedures(&mut self, id: DeclarationId, name: Name, scan: &mut Scan) {
        let declaration = &mut self.definitions.types[id];
        declaration.name = name.symbol;
        let mut imply = |text: String, primitive| {
            let name = Name { symbol: Symbol::new(&text), ..name };
            scan.implied.push(Implied { name, primitive });
        };
        let variant = &mut declaration.variants[0];
        if !variant.arguments.is_empty() {
            variant.constructor = Symbol::new(&format!("make-{}", name.symbol));
            imply(variant.constructor.to_string(), Primitive::Construct(id, 0));
        }
        for (index, field) in (0..).zip(&variant.fields) {
            imply(format!("{}-{}", name.symbol, field.name), Primitive::Field(id, 0, index));
        }
    }

    /// If a global is a variable of C's, the expression that reads it. That is a place.
    pub(super) fn c_variable(&mut self, global: GlobalId, span: Span) -> Option<Expr> {
        let pointer = *self.definitions.imports.variables.get(&global)?;
        self.namespace.usage.referenced.insert(global);
        let pointer = self.node(ExprKind::External(pointer), span);
        Some(self.primitive_call(Primitive::Place(PlaceOp::Deref), vec![pointer], span))
    }

    pub(super) fn is_c_variable(&mut self, name: &Datum, env: Env) -> bool {
        let binding = name.name().and_then(|name| self.lookup(name, env));
        matches!(binding, Some(Binding::Global(global))
            if self.definitions.imports.variables.contains_key(&global))
    }

    /// Refuses to assign the name of an imported function or constant, which C would never see.
    pub(super) fn forbid_assigning_import(&self, global: GlobalId, name: &Datum) -> Outcome<()> {
        if !self.definitions.imports.constants.contains(&global) {
            return Ok(());
        }
        let message =
            format!("`{name}` cannot be assigned: in C it is not a variable, or is `const`");
        Err(Diagnostic::error(name.span, message)
            .label(self.definitions.globals[global].span, "it is imported here"))
    }

    pub(super) fn bind_implied(&mut self, implied: Vec<Implied>, env: Env) {
        for Implied { name, primitive } in implied {
            let own = &mut self.namespace.packages[env.package].own;
            own.entry(name).or_insert(Binding::Primitive(primitive));
        }
    }
}

/// `name`, `(name "text")`, `(type name)` or `(type (name "text"))`.
fn item(written: &Datum) -> Outcome<Item<'_>> {
    let (is_type, parts) = match written.keyword_form() {
        Some(("type", [inner])) if inner.text().is_none() => {
            (true, inner.items().unwrap_or(std::slice::from_ref(inner)))
        }
        Some(("type", parts @ [_, _])) => (true, parts),
        _ => (false, written.items().unwrap_or(std::slice::from_ref(written))),
    };
    let wanted = match parts {
        [name] => name.symbol().map(|name| Wanted::Alike(name.to_string())),
        [name, text] => name.symbol().and(text.text()).map(Wanted::Exactly),
        _ => None,
    };
    let wanted = wanted.ok_or_else(|| Special::CImport.malformed(written))?;
    Ok(Item { name: &parts[0], wanted, is_type })
}

fn spec_at(kind: SpecKind, span: Span) -> TypeSpec {
    TypeSpec { kind, span }
}

/// `st_size` is `st-size`, and so is `st.size`.
fn scheme_spelling(c_name: &str) -> String {
    c_name.to_ascii_lowercase().replace(['_', '.'], "-")
}
