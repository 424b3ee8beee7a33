//! The primitives on places and pointers, and what a pointer is checked for when it is used.

use std::rc::Rc;

use super::raw::{check_object, null_pointer};
use super::structs::{is_struct, own_mould};
use super::{coerce, fits, opaque};
use crate::ast::{
    DeclarationId, Definitions, Path, PlaceOp, Root, Scalar, Shape, SpecId, WordSize,
};
use crate::diagnostic::count;
use crate::eval::call::{Call, Fault, Outcome, wrong_count};
use crate::eval::layout::{Form, Layout, Layouts, array_length};
use crate::eval::pointer::{Holds, Hop, Interior, Pointer, Raw, Tenancy};
use crate::eval::{Phase, Value, Vector, World};
use crate::source::Span;

pub(super) fn apply(op: PlaceOp, call: &mut Call) -> Outcome {
    let definitions = call.definitions;
    let wanted = op.operand_count(definitions);
    if call.arguments.len() != wanted {
        return Err(wrong_count(&call.name(), &count(wanted, "operand"), call.arguments.len()));
    }
    for step in op.path().iter().flat_map(|&path| &definitions.paths[path].steps) {
        let field = definitions.imports.field(step.owner, step.field);
        if field.is_some_and(|field| field.overlaps || field.is_bit_field) {
            let name = definitions.accessor_name(*step);
            return Err(format!("only the C compiler knows which bits `{name}` stands for").into());
        }
    }
    match op {
        PlaceOp::Read(path) if definitions.paths[path].root == Root::Value => {
            call.extract(&definitions.paths[path].steps)
        }
        PlaceOp::Replace(path) => call.replace(&definitions.paths[path].steps),
        PlaceOp::Read(path) => {
            let place = call.locate(&definitions.paths[path])?;
            call.load(&place)
        }
        PlaceOp::Assign(path) => {
            let place = call.locate(&definitions.paths[path])?;
            call.store(&place, wanted - 1)
        }
        PlaceOp::Locate(path) => {
            let place = call.locate(&definitions.paths[path])?;
            call.world.budget.allocate::<Pointer>(1).map(|()| place.into())
        }
        PlaceOp::Deref => call.pointer(0).and_then(|pointer| call.load(&pointer)),
        PlaceOp::Advance => advance(call),
        PlaceOp::Distance => distance(call).map(Value::Integer),
        PlaceOp::Precedes => distance(call).map(|distance| Value::Boolean(distance < 0)),
        PlaceOp::Cast(spec) => cast(call, spec),
        PlaceOp::SizeOf(spec) => {
            call.world.reliance.word_size.set(true);
            size_of(call, spec)
        }
        PlaceOp::ZeroOf(spec) => {
            let layout = call.layout(spec)?;
            call.world.layouts.zero(layout, definitions)
        }
    }
}

impl Call<'_> {
    fn layout(&mut self, spec: SpecId) -> Outcome<Layout> {
        self.world.layouts.of_spec(&self.definitions.specs[spec], &[], self.definitions)
    }

    /// An operand that must be a pointer, and not null.
    pub(super) fn pointer(&self, operand: usize) -> Outcome<Pointer> {
        match &self.arguments[operand] {
            Value::Pointer(pointer) => Ok(Pointer::clone(pointer)),
            Value::NullPointer | Value::Unspecific => Err(null_pointer(self)),
            Value::External(id) => Err(opaque(&self.definitions.externals[*id], self.world)),
            object @ (Value::Vector(_) | Value::String(_)) => {
                Ok(Pointer::Into(Interior::start(object).expect("it is an object")))
            }
            other => Err(self.expected("a vector", other)),
        }
    }

    /// The pointer that the first operand is, moved on by the second.
    pub(super) fn element(&mut self) -> Outcome<Pointer> {
        let integer = Shape::Is(Scalar::Integer);
        if !fits(&self.arguments[1], integer) {
            self.arguments[1] = coerce(self, &self.arguments[1], integer)?;
        }
        let pointer = self.pointer(0)?;
        self.moved(pointer, self.word(1))
    }

    pub(super) fn moved(&mut self, mut pointer: Pointer, distance: i64) -> Outcome<Pointer> {
        match &mut pointer {
            Pointer::Into(interior) => interior.index = interior.index.wrapping_add(distance),
            Pointer::Raw(raw) => {
                let size = self.world.layouts.size(raw.target, self.definitions)?;
                let address = raw.address.wrapping_add(distance.wrapping_mul(size as i64));
                raw.address = self.world.word_size.wrap(address);
            }
        }
        Ok(pointer)
    }

    fn locate(&mut self, path: &Path) -> Outcome<Pointer> {
        let mut pointer = match (path.root, &self.arguments[0]) {
            (Root::Element, _) => self.element()?,
            (Root::Record, object @ Value::Record(record))
                if record.declaration == path.steps[0].owner =>
            {
                Pointer::Into(Interior::start(object).expect("it is an object"))
            }
            (Root::Record, other @ (Value::Record(_) | Value::Vector(_) | Value::String(_))) => {
                return Err(self.not_a(path.steps[0].owner, other));
            }
            _ => self.pointer(0)?,
        };
        for step in &path.steps {
            pointer = self.field_of(pointer, step.owner, step.field)?;
        }
        Ok(pointer)
    }

    /// From a pointer to a struct, or a record, to one of its fields.
    pub(super) fn field_of(
        &mut self,
        pointer: Pointer,
        owner: DeclarationId,
        field: u16,
    ) -> Outcome<Pointer> {
        let mut interior = match pointer {
            Pointer::Raw(raw) => return self.raw_field(&raw, owner, field).map(Pointer::Raw),
            Pointer::Into(interior) => interior,
        };
        self.aim(&mut interior)?;
        interior.route.push(Hop::Field(owner, field));
        let field = self.definitions.field(owner, field);
        interior.index = 0;
        interior.length = array_length(field)?.unwrap_or(1);
        interior.holds = Holds::of(&field.spec);
        Ok(Pointer::Into(interior))
    }

    fn raw_field(&mut self, raw: &Raw, owner: DeclarationId, field: u16) -> Outcome<Raw> {
        self.check_bounds(raw)?;
        let (layouts, definitions) = (&mut self.world.layouts, self.definitions);
        let whole = match layouts.form(raw.target) {
            Form::Declared(id, _) if id == owner => raw.target,
            Form::Unknown => {
                let arguments = vec![Layout::UNKNOWN; definitions.types[owner].parameters.len()];
                layouts.intern(Form::Declared(owner, arguments.into()))
            }
            _ => return Err(self.not_a(owner, &Pointer::Raw(raw.clone()).into())),
        };
        let (offset, layout) = layouts.extent(whole, definitions)?.variants[0][usize::from(field)];
        let address = self.world.word_size.wrap(raw.address.wrapping_add(offset as i64));
        let end = address.wrapping_add(layouts.size(layout, definitions)? as i64);
        let target = match layouts.form(layout) {
            Form::Array(element, _) => element,
            _ => layout,
        };
        Ok(Raw { address, target, bounds: Some(address..end) })
    }

    fn check_bounds(&mut self, raw: &Raw) -> Outcome<()> {
        let Some(bounds) = &raw.bounds else { return Ok(()) };
        let size = self.world.layouts.size(raw.target, self.definitions)? as i64;
        if size > 0 {
            let length = (bounds.end - bounds.start) / size;
            let offset = self.world.word_size.wrap(raw.address.wrapping_sub(bounds.start));
            self.within(offset / size, length as usize)?;
        }
        Ok(())
    }

    /// Checks that a pointer points at something, and extends its route to that very thing.
    fn aim(&self, interior: &mut Interior) -> Outcome<()> {
        check_object(self, &interior.object)?;
        let field = match interior.route.last() {
            Some(&Hop::Field(owner, field)) => Some(self.definitions.field(owner, field)),
            _ => None,
        };
        self.within(interior.index, interior.length).map_err(|fault| match field {
            Some(field) => fault.label(field.spec.span, "the pointer is into this field"),
            None => fault,
        })?;
        let has_elements = match field {
            Some(field) => field.array.is_some(),
            None => !matches!(interior.object, Value::Record(_)),
        };
        if has_elements {
            interior.route.push(Hop::Index(interior.index));
        }
        Ok(())
    }

    pub(super) fn load(&mut self, pointer: &Pointer) -> Outcome {
        let mut interior = match pointer {
            Pointer::Raw(raw) => {
                self.check_bounds(raw)?;
                return self.load_at(raw.address, raw.target);
            }
            Pointer::Into(interior) => interior.clone(),
        };
        self.aim(&mut interior)?;
        let mould = own_mould(&interior.object);
        let value = self.get(interior.object, mould, &interior.route)?;
        Ok(interior.holds.settle(value))
    }

    /// Stores an operand.
    pub(super) fn store(&mut self, pointer: &Pointer, operand: usize) -> Outcome {
        let value = self.arguments[operand].clone();
        let mut interior = match pointer {
            Pointer::Raw(raw) => {
                self.check_bounds(raw)?;
                return self.store_at(raw.address, raw.target, &value).map(|()| Value::Unspecific);
            }
            Pointer::Into(interior) => interior.clone(),
        };
        self.aim(&mut interior)?;
        let value = self.fitted(&value, interior.holds)?;
        let mould = self.mould_at(&interior.object, &interior.route)?;
        let value = self.world.moulder(self.definitions).mould(value, &mould);
        let parts = match (&interior.object, &interior.route[..]) {
            (Value::Vector(vector), _) => {
                self.world.cycles.note(vector, &value);
                &vector.items
            }
            (Value::Record(record), _) => {
                self.world.cycles.note(record, &value);
                &record.fields
            }
            (Value::String(text), [_]) => {
                return super::sequences::set_character(self, text, interior.index, &value);
            }
            (other, _) => return Err(self.expected("a vector of structs", other)),
        };
        // A fault may print the object, so it must not be borrowed then.
        let mut taken = parts.take();
        let outcome = self.put(&mut taken, &interior.route, value);
        parts.replace(taken);
        outcome.map(|()| Value::Unspecific)
    }
}

fn advance(call: &mut Call) -> Outcome {
    if let [Value::NullPointer | Value::Unspecific, Value::Integer(0)] = call.arguments {
        return Ok(Value::NullPointer);
    }
    call.world.budget.allocate::<Pointer>(1)?;
    call.element().map(Value::from)
}

/// How many elements the first operand lies beyond the second.
fn distance(call: &mut Call) -> Outcome<i64> {
    let is_null = |value: &Value| matches!(value, Value::NullPointer | Value::Unspecific);
    if call.arguments.iter().all(is_null) {
        return Ok(0);
    }
    let target = match (call.pointer(0)?, call.pointer(1)?) {
        (Pointer::Into(a), Pointer::Into(b)) if a.shares_run(&b) => {
            check_object(call, &a.object)?;
            return Ok(a.index.wrapping_sub(b.index));
        }
        (Pointer::Raw(raw), _) | (_, Pointer::Raw(raw)) => raw.target,
        _ => {
            let name = call.name();
            return Err(Fault::from(format!("`{name}` is given pointers into different vectors"))
                .help("to order any two pointers, cast each to `address`"));
        }
    };
    let [a, b] = addresses(call)?;
    let size = call.world.layouts.size(target, call.definitions)?.max(1);
    Ok(call.world.word_size.wrap(a.wrapping_sub(b)) / size as i64)
}

fn addresses(call: &mut Call) -> Outcome<[i64; 2]> {
    let a = call.world.address_of(&call.arguments[0], call.definitions)?;
    Ok([a, call.world.address_of(&call.arguments[1], call.definitions)?])
}

/// `eq?`, where one operand is a `Value::Pointer`. A cast gives a second way to one place.
pub(super) fn same(call: &mut Call) -> Outcome<bool> {
    let is_raw = |value: &Value| matches!(value, Value::Pointer(pointer) if matches!(**pointer, Pointer::Raw(_)));
    if call.arguments.iter().any(is_raw)
        && call.arguments.iter().all(|value| fits(value, Shape::Pointer))
    {
        return addresses(call).map(|[a, b]| a == b);
    }
    Ok(call.arguments[0].is_eqv(&call.arguments[1]))
}

fn cast(call: &mut Call, spec: SpecId) -> Outcome {
    let (layout, value) = (call.layout(spec)?, call.arguments[0].clone());
    let is_data = matches!(&value, Value::Record(record)
        if call.definitions.types[record.declaration].kind == crate::ast::DeclarationKind::Data);
    match &value {
        Value::External(id) => return Err(opaque(&call.definitions.externals[*id], call.world)),
        Value::Address(_) | Value::Unspecific => {}
        _ if fits(&value, Shape::Pointer) && !is_data && !is_struct(&value, call.definitions) => {}
        _ => return Err(call.expected("an address, a vector or a record", &value)),
    }
    let address = call.world.address_of(&value, call.definitions)?;
    match call.world.layouts.form(layout) {
        Form::Pointer(target) => Ok(call.world.pointer_at(address, target, call.definitions)),
        Form::Scalar(Scalar::Address) => Ok(Value::Address(address)),
        _ => Err("`cast` can only give an address, a vector or a record".into()),
    }
}

fn size_of(call: &mut Call, spec: SpecId) -> Outcome {
    let definitions = call.definitions;
    let measure = |layouts: &mut Layouts| {
        let layout = layouts.of_spec(&definitions.specs[spec], &[], definitions)?;
        match layouts.form(layout) {
            Form::Pointer(body) if layouts.is_record(body, definitions) => {
                layouts.size(body, definitions)
            }
            _ => layouts.size(layout, definitions),
        }
    };
    let size = measure(&mut call.world.layouts)?;
    // With 32-bit words, an 8-byte number is aligned to 4 on x86 and to 8 on ARM.
    if (call.world.phase, call.world.word_size) == (Phase::Compile, WordSize::Bits32)
        && measure(&mut Layouts::aligned(WordSize::Bits32, 8))?
            != measure(&mut Layouts::aligned(WordSize::Bits32, 4))?
    {
        return Err(Fault::from(
            "with 32-bit words, only the C compiler knows the size of this type",
        )
        .help("use `size-of` inside a procedure, or put the 8-byte fields first and pad the end"));
    }
    Ok(Value::Integer(size as i64))
}

impl World {
    /// The storage of a `let-storage`, after what keeps it alive.
    pub(in crate::eval) fn reserve(
        &mut self,
        spec: SpecId,
        length: usize,
        span: Span,
        definitions: &Definitions,
    ) -> Outcome<[Value; 2]> {
        let layout = self.layouts.of_spec(&definitions.specs[spec], &[], definitions)?;
        let zero = self.layouts.zero(layout, definitions)?;
        let items = self.budget.filled(length, zero)?.ok_or("stack overflow: this is too large")?;
        let mut vector = Vector::new(items, definitions.specs[spec].storage(), span, self.phase);
        vector.in_frame = Some(layout);
        let vector = Rc::new(vector);
        Ok([Value::Tenancy(Rc::new(Tenancy(vector.clone()))), Value::Vector(vector)])
    }
}
