//! How C lays out each type, for `size-of` and for memory that is reached through a `cast`.
//!
//! A layout is a type with no parameters left in it. Most come from a specifier. That of a vector
//! or a record whose address is taken comes from what it holds, and has `Unknown` parts where that
//! says nothing. Nothing is guessed: what has such a part has no size.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::call::{Fault, Outcome};
use super::{Mould, Record, Value};
use crate::ast::{
    DeclarationId, DeclarationKind, Definitions, Scalar, SpecKind, Storage, TypeSpec, WordSize,
};
use crate::source::Span;

/// Only a type that contains itself has parts nested deeper.
const DEEPEST_PART: usize = 1000;
/// In bytes. It keeps every offset within a word.
const LARGEST_SIZE: usize = i32::MAX as usize;
const TAG: Storage = Storage::Int;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Layout(usize);

impl Layout {
    pub(super) const UNKNOWN: Layout = Layout(0);
    pub(super) const CHAR: Layout = Layout(1);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Unknown,
    Scalar(Scalar),
    Stored(Storage),
    Volatile(Layout),
    Pointer(Layout),
    /// The parameters and the results, if a specifier gave them.
    Procedure(Option<[Rc<[Layout]>; 2]>),
    /// A struct, a value of a data type, or what a record points to.
    Declared(DeclarationId, Rc<[Layout]>),
    Array(Layout, usize),
}

#[derive(Clone, Default)]
pub(super) struct Extent {
    pub(super) size: usize,
    pub(super) alignment: usize,
    /// For each variant of a declared type, the offset and the layout of each field.
    pub(super) variants: Rc<[Vec<(usize, Layout)>]>,
}

#[derive(Default)]
struct Facts {
    extent: Option<Extent>,
    zero: Option<Value>,
}

pub(super) struct Layouts {
    word_size: WordSize,
    /// No number is aligned more strictly than this.
    strictest: usize,
    known: IndexMap<Form, Facts, FxBuildHasher>,
    depth: usize,
}

impl Layouts {
    pub(super) fn aligned(word_size: WordSize, strictest: usize) -> Layouts {
        let mut layouts = Layouts { word_size, strictest, known: IndexMap::default(), depth: 0 };
        layouts.intern(Form::Unknown);
        layouts.intern(Form::Scalar(Scalar::Char));
        layouts
    }

    pub(super) fn intern(&mut self, form: Form) -> Layout {
        let entry = self.known.entry(form);
        let index = entry.index();
        entry.or_default();
        Layout(index)
    }

    /// What it is, whether or not it is volatile.
    pub(super) fn form(&self, layout: Layout) -> Form {
        match self.exact_form(layout) {
            Form::Volatile(inner) => self.form(*inner),
            form => form.clone(),
        }
    }

    fn exact_form(&self, layout: Layout) -> &Form {
        self.known.get_index(layout.0).expect("it was interned").0
    }

    /// `arguments` are those of the declaration that `spec` stands in.
    pub(super) fn of_spec(
        &mut self,
        spec: &TypeSpec,
        arguments: &[Layout],
        definitions: &Definitions,
    ) -> Outcome<Layout> {
        let mut each = |specs: &[TypeSpec]| -> Outcome<Rc<[Layout]>> {
            let members = specs.iter().flat_map(|spec| match &spec.kind {
                SpecKind::Tuple(members) => members,
                _ => std::slice::from_ref(spec),
            });
            members.map(|spec| self.of_spec(spec, arguments, definitions)).collect()
        };
        let form = match &spec.kind {
            SpecKind::Parameter(index) => return Ok(arguments[*index]),
            SpecKind::Scalar(scalar) => Form::Scalar(*scalar),
            SpecKind::Stored(storage) => Form::Stored(*storage),
            SpecKind::Null => Form::Scalar(Scalar::Unit),
            SpecKind::Volatile(inner) => {
                Form::Volatile(self.of_spec(inner, arguments, definitions)?)
            }
            SpecKind::Pointer(inner) => {
                Form::Pointer(self.of_spec(inner, arguments, definitions)?)
            }
            SpecKind::Procedure(taken, given) => {
                Form::Procedure(Some([each(taken)?, each(given)?]))
            }
            SpecKind::Tuple(_) => return Err(not_a_layout("a tuple is not one value", spec)),
            SpecKind::Declared(_, given) | SpecKind::Named(_, given) => {
                let given = each(given)?;
                return self.of_declared(spec, given, definitions);
            }
        };
        Ok(self.intern(form))
    }

    fn of_declared(
        &mut self,
        spec: &TypeSpec,
        arguments: Rc<[Layout]>,
        definitions: &Definitions,
    ) -> Outcome<Layout> {
        let Some(id) = definitions.declaration_of(spec) else {
            return match &spec.kind {
                SpecKind::Named(loose, _) if loose.name.as_str() == "string" => {
                    Ok(self.intern(Form::Pointer(Layout::CHAR)))
                }
                _ => Err(not_a_layout("there is no type of this name", spec)),
            };
        };
        if definitions.types[id].parameters.len() != arguments.len() {
            return Err(not_a_layout("a type is given the wrong number of arguments", spec));
        }
        let body = self.intern(Form::Declared(id, arguments));
        Ok(match definitions.types[id].kind {
            DeclarationKind::Record => self.intern(Form::Pointer(body)),
            DeclarationKind::Struct | DeclarationKind::Data => body,
        })
    }

    /// The specifier of a type that has no unknown part.
    pub(super) fn spec(&self, layout: Layout, definitions: &Definitions) -> Option<TypeSpec> {
        let each = |layouts: &[Layout]| -> Option<Vec<TypeSpec>> {
            layouts.iter().map(|&layout| self.spec(layout, definitions)).collect()
        };
        let boxed = |layout| self.spec(layout, definitions).map(Box::new);
        let kind = match self.exact_form(layout) {
            Form::Unknown | Form::Procedure(None) | Form::Array(..) => return None,
            Form::Scalar(scalar) => SpecKind::Scalar(*scalar),
            Form::Stored(storage) => SpecKind::Stored(*storage),
            Form::Volatile(inner) => SpecKind::Volatile(boxed(*inner)?),
            Form::Procedure(Some([taken, given])) => {
                SpecKind::Procedure(each(taken)?, each(given)?)
            }
            Form::Declared(id, arguments) => SpecKind::Declared(*id, each(arguments)?),
            Form::Pointer(target) if self.is_record(*target, definitions) => boxed(*target)?.kind,
            Form::Pointer(target) => SpecKind::Pointer(boxed(*target)?),
        };
        Some(TypeSpec { kind, span: Span::NONE })
    }

    /// Whether this is what a record points to.
    pub(super) fn is_record(&self, layout: Layout, definitions: &Definitions) -> bool {
        matches!(self.exact_form(layout), Form::Declared(id, _)
            if definitions.types[*id].kind == DeclarationKind::Record)
    }

    /// As much of a value's type as the value shows.
    pub(super) fn of_value(&mut self, value: &Value, definitions: &Definitions) -> Layout {
        let form = match value {
            Value::Record(record)
                if definitions.types[record.declaration].kind != DeclarationKind::Record =>
            {
                return self.of_fields(record, definitions);
            }
            Value::Record(_) | Value::Vector(_) | Value::String(_) => {
                Form::Pointer(Layout::UNKNOWN)
            }
            Value::Pointer(_) | Value::NullPointer => Form::Pointer(Layout::UNKNOWN),
            Value::Port(_) => Form::Scalar(Scalar::OutputPort),
            Value::Array(items) => return self.of_items(&items.0, definitions),
            _ if value.is_procedure() => Form::Procedure(None),
            _ => value.scalar().map_or(Form::Unknown, Form::Scalar),
        };
        self.intern(form)
    }

    /// The layout of each of some elements. `(none)` says less of it than `(some 1.0)` does.
    pub(super) fn of_items(&mut self, items: &[Value], definitions: &Definitions) -> Layout {
        let mut best = Layout::UNKNOWN;
        for item in items.iter().filter(|item| !matches!(item, Value::Unspecific)) {
            best = self.of_value(item, definitions);
            if self.size(best, definitions).is_ok() {
                break;
            }
        }
        best
    }

    pub(super) fn of_fields(&mut self, record: &Record, definitions: &Definitions) -> Layout {
        let declaration = &definitions.types[record.declaration];
        let mut arguments = vec![Layout::UNKNOWN; declaration.parameters.len()];
        if !arguments.is_empty() && self.depth < DEEPEST_PART {
            self.depth += 1;
            let fields = &declaration.variants[usize::from(record.variant)].fields;
            for (field, value) in fields.iter().zip(record.fields.borrow().iter()) {
                let found = self.of_value(value, definitions);
                self.learn(&field.spec, found, &mut arguments);
            }
            self.depth -= 1;
        }
        let found = self.intern(Form::Declared(record.declaration, arguments.into()));
        self.moulded(found, &record.mould.borrow())
    }

    /// A layout, with the storage types that a mould gives it.
    pub(super) fn moulded(&mut self, layout: Layout, mould: &Mould) -> Layout {
        match (mould, self.form(layout)) {
            (Mould::Stored(storage), _) => self.intern(Form::Stored(*storage)),
            (Mould::Parts(parts), Form::Declared(id, arguments)) => {
                let pairs = arguments.iter().zip(parts.iter());
                let arguments =
                    pairs.map(|(&argument, part)| self.moulded(argument, part)).collect();
                self.intern(Form::Declared(id, arguments))
            }
            _ => layout,
        }
    }

    fn mould(&self, layout: Layout) -> Mould {
        match self.form(layout) {
            Form::Stored(storage) => Mould::Stored(storage),
            Form::Declared(_, arguments) => {
                Mould::parts(arguments.iter().map(|&part| self.mould(part)))
            }
            _ => Mould::Any,
        }
    }

    /// Notes what the parameters in `spec` must be, if it stands for `found`.
    fn learn(&self, spec: &TypeSpec, found: Layout, arguments: &mut [Layout]) {
        match (&spec.kind, self.exact_form(found)) {
            (SpecKind::Parameter(index), _) if found != Layout::UNKNOWN => {
                arguments[*index] = found
            }
            (
                SpecKind::Declared(_, specs) | SpecKind::Named(_, specs),
                Form::Declared(_, given),
            ) => {
                for (spec, &found) in specs.iter().zip(given.iter()) {
                    self.learn(spec, found, arguments);
                }
            }
            _ => {}
        }
    }

    /// Whether the two may be one type.
    pub(super) fn agree(&self, a: Layout, b: Layout) -> bool {
        match (self.exact_form(a), self.exact_form(b)) {
            (Form::Unknown, _) | (_, Form::Unknown) => true,
            (Form::Procedure(_), Form::Procedure(_)) => true,
            (Form::Pointer(a), Form::Pointer(b)) => self.agree(*a, *b),
            (Form::Declared(x, xs), Form::Declared(y, ys)) => {
                x == y && xs.iter().zip(ys.iter()).all(|(&x, &y)| self.agree(x, y))
            }
            _ => a == b,
        }
    }

    pub(super) fn size(&mut self, layout: Layout, definitions: &Definitions) -> Outcome<usize> {
        self.extent(layout, definitions).map(|extent| extent.size)
    }

    pub(super) fn extent(&mut self, layout: Layout, definitions: &Definitions) -> Outcome<Extent> {
        if let Some(known) = &self.known[layout.0].extent {
            return Ok(known.clone());
        }
        if self.depth >= DEEPEST_PART {
            return Err("this type contains itself, so it has no size".into());
        }
        self.depth += 1;
        let extent = self.measure(layout, definitions);
        self.depth -= 1;
        let extent = extent?;
        if extent.size > LARGEST_SIZE {
            return Err(format!("this type is too large: it has over {LARGEST_SIZE} bytes").into());
        }
        Ok(self.known[layout.0].extent.insert(extent).clone())
    }

    fn measure(&mut self, layout: Layout, definitions: &Definitions) -> Outcome<Extent> {
        let size = match self.form(layout) {
            Form::Unknown => {
                let message = "the interpreter cannot tell how this memory is laid out";
                return Err(Fault::from(message)
                    .help("give each of its parts a value before its address is taken"));
            }
            Form::Declared(id, arguments) => return self.arrange(id, &arguments, definitions),
            Form::Array(element, length) => {
                let Extent { size, alignment, .. } = self.extent(element, definitions)?;
                return Ok(Extent {
                    size: size.saturating_mul(length),
                    alignment,
                    ..Extent::default()
                });
            }
            Form::Scalar(scalar) => scalar.bytes(self.word_size),
            Form::Stored(storage) => storage.bytes(),
            _ => self.word_size.bits() as usize / 8,
        };
        Ok(Extent { size, alignment: size.clamp(1, self.strictest), ..Extent::default() })
    }

    /// The variants of a data type overlap, after its tag.
    fn arrange(
        &mut self,
        id: DeclarationId,
        arguments: &[Layout],
        definitions: &Definitions,
    ) -> Outcome<Extent> {
        if definitions.imports.structs.contains_key(&id) {
            let name = definitions.types[id].name;
            return Err(format!("only the C compiler knows how `{name}` is laid out").into());
        }
        let (mut size, mut alignment) = (0usize, 1);
        let mut variants = Vec::new();
        for variant in &definitions.types[id].variants {
            let (mut end, mut fields) = (0usize, Vec::new());
            for field in &variant.fields {
                let mut layout = self.of_spec(&field.spec, arguments, definitions)?;
                if let Some(length) = array_length(field)? {
                    layout = self.intern(Form::Array(layout, length));
                }
                let extent = self.extent(layout, definitions)?;
                let offset = end.next_multiple_of(extent.alignment);
                fields.push((offset, layout));
                end = offset + extent.size;
                alignment = alignment.max(extent.alignment);
            }
            size = size.max(end);
            variants.push(fields);
        }
        if definitions.types[id].kind == DeclarationKind::Data {
            let start = TAG.bytes().next_multiple_of(alignment);
            for (offset, _) in variants.iter_mut().flatten() {
                *offset += start;
            }
            size += start;
            alignment = alignment.max(TAG.bytes());
        }
        let size = size.max(1).next_multiple_of(alignment);
        Ok(Extent { size, alignment, variants: variants.into() })
    }

    pub(super) fn tag(&mut self) -> Layout {
        self.intern(Form::Stored(TAG))
    }

    /// What zeroed memory holds. An array in it is left without a value until it is written.
    pub(super) fn zero(&mut self, layout: Layout, definitions: &Definitions) -> Outcome {
        if let Some(known) = &self.known[layout.0].zero {
            return Ok(known.clone());
        }
        let zero = match self.form(layout) {
            Form::Scalar(scalar) => Value::zero(scalar),
            Form::Stored(storage) => Value::zero(storage.reads_as()),
            Form::Pointer(_) | Form::Procedure(_) => Value::NullPointer,
            // Its fields have no value, which is zero of any type.
            Form::Declared(id, _) if definitions.imports.structs.contains_key(&id) => {
                let count = definitions.types[id].variants[0].fields.len();
                Record::value(id, 0, vec![Value::Unspecific; count])
            }
            Form::Declared(id, _) => {
                let mut fields = Vec::new();
                for &(_, field) in &self.extent(layout, definitions)?.variants[0] {
                    fields.push(self.zero(field, definitions)?);
                }
                let zero = Record::value(id, 0, fields);
                if let Value::Record(record) = &zero {
                    record.mould.replace(self.mould(layout));
                }
                zero
            }
            Form::Unknown | Form::Array(..) | Form::Volatile(_) => Value::Unspecific,
        };
        Ok(self.known[layout.0].zero.insert(zero).clone())
    }
}

/// The number of elements of a field that is an array.
pub(super) fn array_length(field: &crate::ast::Field) -> Outcome<Option<usize>> {
    match field.array {
        Some(0) => Err(Fault::from("this type is used before its definition has run")
            .label(field.spec.span, "the length of this array is not known yet")),
        length => Ok(length.map(|length| length as usize)),
    }
}

fn not_a_layout(problem: &str, spec: &TypeSpec) -> Fault {
    Fault::from(problem).label(spec.span, "the type is written here")
}
