//! The types that are written down: specifiers, declarations, and the signatures of primitives.

use rustc_hash::FxHashSet;

use super::Inference;
use super::table::{Arguments, Class, Head, TypeId};
use crate::ast::{
    Builtin, Cell, DeclarationId, DeclarationKind, ExternalId, Operation, Primitive, Scalar, Shape,
    SpecKind, TypeSpec,
};
use crate::diagnostic::{Diagnostic, count};
use crate::source::Span;

/// A declared type and its fields, generic in the declaration's parameters.
#[derive(Clone)]
pub(super) struct Declared {
    pub(super) ty: TypeId,
    /// For each variant, the types of the fields and their layouts.
    pub(super) fields: Vec<Vec<TypeId>>,
    pub(super) layouts: Vec<Vec<TypeId>>,
}

impl Inference<'_> {
    /// The type of a value that a specifier describes. `parameters` are as for `layout_of`.
    pub(super) fn specified(&mut self, spec: &TypeSpec, parameters: &[TypeId]) -> TypeId {
        let mut each = |specs: &[TypeSpec]| -> Arguments {
            specs.iter().map(|spec| self.single_specified(spec, parameters)).collect()
        };
        match &spec.kind {
            SpecKind::Scalar(scalar) => self.table.scalar(*scalar, spec.span),
            SpecKind::Stored(storage) => self.table.scalar(storage.reads_as(), spec.span),
            SpecKind::Null => self.table.scalar(Scalar::Unit, spec.span),
            SpecKind::Parameter(index) => parameters[*index],
            SpecKind::Volatile(inner) => self.single_specified(inner, parameters),
            SpecKind::Pointer(pointee) => {
                let element = self.single_specified(pointee, parameters);
                let layout = self.layout_of(pointee, parameters);
                self.table.make(Head::Pointer, &[element, layout], spec.span)
            }
            SpecKind::Tuple(members) => {
                let members = each(members);
                self.table.values(&members, spec.span)
            }
            SpecKind::Procedure(operands, results) => {
                let taken = each(operands);
                let given = match &results[..] {
                    [only] => smallvec::smallvec![self.specified(only, parameters)],
                    _ => each(results),
                };
                let layouts = self.written_signature(operands, results, parameters);
                let parts = [
                    self.table.values(&taken, spec.span),
                    self.table.values(&given, spec.span),
                    self.table.make(Head::Signature, &layouts, spec.span),
                ];
                self.table.make(Head::Procedure, &parts, spec.span)
            }
            SpecKind::Declared(_, written) | SpecKind::Named(_, written) => {
                let mut arguments = each(written);
                arguments.extend(written.iter().map(|spec| self.claimed_layout(spec, parameters)));
                self.applied(spec, &arguments).unwrap_or_else(|error| {
                    self.report(error);
                    self.table.fresh(Class::Single, spec.span)
                })
            }
        }
    }

    pub(super) fn single_specified(&mut self, spec: &TypeSpec, parameters: &[TypeId]) -> TypeId {
        let (single, ty) =
            (self.table.fresh(Class::Single, spec.span), self.specified(spec, parameters));
        self.expect(single, ty, spec.span, |_| "this specifier".into());
        single
    }

    fn applied(&mut self, spec: &TypeSpec, arguments: &[TypeId]) -> Result<TypeId, Diagnostic> {
        if let SpecKind::Named(loose, _) = &spec.kind {
            match self.definitions.declaration_of(spec) {
                Some(_) => self.warn_of_doubtful_name(loose, spec.span),
                None if loose.name.as_str() == "string" && arguments.is_empty() => {
                    return Ok(self.string(spec.span));
                }
                None => return Err(self.no_such_type(loose, spec.span)),
            }
        }
        let id = self.definitions.declaration_of(spec).expect("the name has been found");
        let declaration = &self.definitions.types[id];
        if 2 * declaration.parameters.len() != arguments.len() {
            let wanted = count(declaration.parameters.len(), "type argument");
            return Err(Diagnostic::error(
                spec.span,
                format!("the type `{}` takes {wanted}", declaration.name),
            ));
        }
        self.wanted_declarations.push(id);
        Ok(self.declared_type(id, arguments, spec.span))
    }

    fn declared_type(&mut self, id: DeclarationId, arguments: &[TypeId], origin: Span) -> TypeId {
        match self.definitions.types[id].kind {
            DeclarationKind::Struct | DeclarationKind::Data => {
                self.table.make(Head::Data(id), arguments, origin)
            }
            DeclarationKind::Record => {
                let record = self.table.make(Head::Record(id), arguments, origin);
                self.table.pointer(record, None, origin)
            }
        }
    }

    /// Works out the types of a declaration's fields, once.
    pub(super) fn declare(&mut self, id: DeclarationId) {
        if self.declarations.contains_key(&id) {
            return;
        }
        let declaration = &self.definitions.types[id];
        self.table.level += 1;
        let parameters = self.fresh_parameters(declaration.parameters.len(), declaration.span);
        let ty = self.declared_type(id, &parameters, declaration.span);
        let (mut fields, mut layouts) = (Vec::new(), Vec::new());
        for variant in &declaration.variants {
            let specs = || variant.fields.iter().map(|field| &field.spec);
            fields.push(specs().map(|spec| self.single_specified(spec, &parameters)).collect());
            layouts.push(specs().map(|spec| self.layout_of(spec, &parameters)).collect());
        }
        self.table.level -= 1;
        for &part in fields.iter().flatten().chain([&ty]) {
            self.table.generalize(part);
        }
        self.declarations.insert(id, Declared { ty, fields, layouts });
        if declaration.kind != DeclarationKind::Record {
            self.forbid_containing_itself(id);
        }
    }

    fn forbid_containing_itself(&mut self, id: DeclarationId) {
        let declaration = &self.definitions.types[id];
        for field in declaration.variants.iter().flat_map(|variant| &variant.fields) {
            let is_itself = |spec: &TypeSpec| self.definitions.declaration_of(spec) == Some(id);
            if self.holds(&field.spec, &is_itself, &mut FxHashSet::default()) {
                let kind =
                    if declaration.kind == DeclarationKind::Data { "data type" } else { "struct" };
                let message = format!(
                    "the {kind} `{}` contains itself, so it would have no size",
                    declaration.name
                );
                let help = "go through a record type or a pointer (^ type)";
                return self.report(Diagnostic::error(field.spec.span, message).help(help));
            }
        }
    }

    /// Whether a value of this type has a `sought` one within it, not behind a pointer.
    fn holds(
        &self,
        spec: &TypeSpec,
        sought: &dyn Fn(&TypeSpec) -> bool,
        seen: &mut FxHashSet<DeclarationId>,
    ) -> bool {
        if sought(spec) {
            return true;
        }
        let (SpecKind::Declared(_, arguments) | SpecKind::Named(_, arguments)) = &spec.kind else {
            return false;
        };
        let Some(id) = self
            .definitions
            .declaration_of(spec)
            .filter(|&id| self.definitions.types[id].kind != DeclarationKind::Record)
        else {
            return false;
        };
        let fields =
            || self.definitions.types[id].variants.iter().flat_map(|variant| &variant.fields);
        let outer = |spec: &TypeSpec| !matches!(spec.kind, SpecKind::Parameter(_)) && sought(spec);
        if !seen.insert(id) {
            return arguments.iter().any(|argument| self.holds(argument, sought, seen));
        }
        fields().any(|field| self.holds(&field.spec, &outer, seen))
            || arguments.iter().enumerate().any(|(index, argument)| {
                let is_parameter =
                    |spec: &TypeSpec| matches!(spec.kind, SpecKind::Parameter(at) if at == index);
                self.holds(argument, sought, &mut seen.clone())
                    && fields()
                        .any(|field| self.holds(&field.spec, &is_parameter, &mut seen.clone()))
            })
    }

    /// A fresh instance of a declared type, and of the fields of one variant.
    pub(super) fn variant(
        &mut self,
        id: DeclarationId,
        variant: u16,
        origin: Span,
    ) -> (TypeId, Arguments) {
        self.declare(id);
        let mut copies = Vec::new();
        self.table.instantiate(self.declarations[&id].ty, &mut copies);
        let arguments: Arguments = copies.iter().map(|(_, copy)| *copy).collect();
        let fields = self.declarations[&id].fields[usize::from(variant)].iter();
        let fields = fields.map(|&field| self.table.instantiate(field, &mut copies)).collect();
        (self.declared_type(id, &arguments, origin), fields)
    }

    /// The declared type of an external. `null` is `unit` in it.
    pub(super) fn external(&mut self, id: ExternalId) -> TypeId {
        if !self.externals.contains_key(&id) {
            let ty = self.single_specified(&self.definitions.externals[id].spec, &[]);
            self.externals.insert(id, ty);
        }
        self.externals[&id]
    }

    /// The parameters and result of a primitive, when it is given `given` operands.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        given: Option<usize>,
        origin: Span,
    ) -> (Arguments, TypeId) {
        use smallvec::smallvec;
        match primitive {
            Primitive::Builtin(_) => {
                self.builtin(primitive.builtin().expect("it is one"), given, origin)
            }
            Primitive::Construct(id, variant) => {
                let (ty, fields) = self.variant(id, variant, origin);
                let arguments =
                    &self.definitions.types[id].variants[usize::from(variant)].arguments;
                (arguments.iter().map(|&field| self.taken_by(fields[field])).collect(), ty)
            }
            Primitive::Field(id, variant, field) => {
                let (ty, fields) = self.variant(id, variant, origin);
                (smallvec![ty], self.given_by(fields[usize::from(field)]))
            }
            Primitive::SetField(id, field) => {
                let (ty, fields) = self.variant(id, 0, origin);
                let value = self.taken_by(fields[usize::from(field)]);
                (smallvec![ty, value], self.table.scalar(Scalar::Unit, origin))
            }
            Primitive::Place(op) => self.place_op(op, origin),
            Primitive::IsVariant(id, variant) => (
                smallvec![self.variant(id, variant, origin).0],
                self.table.scalar(Scalar::Boolean, origin),
            ),
        }
    }

    fn builtin(
        &mut self,
        builtin: &Builtin,
        given: Option<usize>,
        origin: Span,
    ) -> (Arguments, TypeId) {
        let given = given.unwrap_or(builtin.usual_count());
        match builtin.operation {
            Operation::Values => {
                let members: Arguments =
                    (0..given).map(|_| self.table.fresh(Class::Single, origin)).collect();
                let result = self.table.values(&members, origin);
                return (members, result);
            }
            Operation::CallWithValues => {
                let [passed, result] = [(); 2].map(|()| self.table.fresh(Class::Values, origin));
                let producer = self.table.procedure(&[], passed, origin);
                let consumer = self.table.procedure_of(passed, result, origin);
                return (smallvec::smallvec![producer, consumer], result);
            }
            _ => {}
        }
        let mut shared = None;
        let shapes =
            (0..given).map(|index| builtin.parameters[index.min(builtin.parameters.len() - 1)]);
        let parameters = shapes.map(|shape| self.shaped(shape, &mut shared, origin)).collect();
        let results: Arguments = match builtin.results {
            // `(+)` and `(*)` are integers, as they are at top level.
            [Shape::Number] if given == 0 => {
                smallvec::smallvec![self.table.scalar(Scalar::Integer, origin)]
            }
            shapes => shapes.iter().map(|&shape| self.shaped(shape, &mut shared, origin)).collect(),
        };
        (parameters, self.table.values(&results, origin))
    }

    fn shaped(&mut self, shape: Shape, shared: &mut Option<TypeId>, origin: Span) -> TypeId {
        let table = &mut self.table;
        let mut variable = |class| *shared.get_or_insert_with(|| table.fresh(class, origin));
        let (pointee, storage) = match shape {
            Shape::Is(scalar) => return table.scalar(scalar, origin),
            Shape::Never => return table.valueless(origin),
            Shape::Number => return variable(Class::Number),
            Shape::Text => return variable(Class::Text),
            Shape::Any => return variable(Class::Single),
            Shape::Other => return table.fresh(Class::Single, origin),
            Shape::Vector | Shape::Pointer => {
                let pointee =
                    variable(if shape == Shape::Vector { Class::Single } else { Class::Pointee });
                let layout = table.fresh(Class::Pointee, origin);
                return table.make(Head::Pointer, &[pointee, layout], origin);
            }
            Shape::PlainVector => {
                let element = variable(Class::Single);
                return self.unsized_vector(element, origin);
            }
            Shape::String => (table.scalar(Scalar::Char, origin), None),
            Shape::VectorOf(Cell::Stored(storage)) => {
                (table.scalar(storage.reads_as(), origin), Some(storage))
            }
            Shape::VectorOf(cell) => (table.scalar(cell.reads_as(), origin), None),
        };
        table.pointer(pointee, storage, origin)
    }
}
