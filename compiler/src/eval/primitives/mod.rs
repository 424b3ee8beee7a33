//! Pre-Scheme's primitives, which must give what their C gives.
//!
//! Operands are first made to fit the built-in's signature, so an operation sees only the kinds
//! of value that it is for.

mod bits;
mod bytes;
mod externals;
mod io;
mod numbers;
mod places;
mod raw;
mod records;
mod sequences;
mod services;
mod structs;

use super::call::{Call, Outcome, wrong_count};
use super::{Phase, Value};
use crate::ast::{Builtin, Operation, Primitive, Scalar, Shape};

pub(super) use externals::{call_external, constant, opaque};

pub(super) fn apply(primitive: Primitive, call: &mut Call) -> Outcome {
    if let Primitive::Place(op) = primitive {
        return places::apply(op, call);
    }
    let Some(builtin) = primitive.builtin() else { return records::apply(primitive, call) };
    if !builtin.accepts(call.arguments.len()) {
        if call.world.phase == Phase::Compile
            && let Some(body) = super::host::twin(builtin.name, call.arguments.len())
        {
            return body(call);
        }
        return Err(wrong_count(builtin.name, &builtin.describe_arity(), call.arguments.len()));
    }
    use Operation::*;
    // At compile time, `error` takes what Scheme's does.
    if !matches!((builtin.operation, call.world.phase), (Not, _) | (Error, Phase::Compile)) {
        fit_signature(builtin, call)?;
    }
    if call.world.phase == Phase::Compile {
        call.world.rely_in_call(builtin.operation, call.arguments);
    }
    if call.world.wrapped.is_some() {
        call.world.note_call(builtin.operation, call.arguments, call.span);
    }
    let word_size = call.world.word_size;
    match builtin.operation {
        operation @ (Add | Subtract | Multiply | Divide | Integer(_) | Expt | Min | Max) => {
            numbers::fold(operation, builtin, call)
        }
        BitwiseNot => Ok(Value::Integer(!call.word(0))),
        Bits(operation) => bits::apply(operation, call),
        Wrap(storage) => raw::stored(call, &call.arguments[0], storage),
        Abs => Ok(numbers::abs(&call.arguments[0], word_size)),
        Compare(comparison) => {
            let holds =
                |pair: &[Value]| numbers::compare(comparison, &pair[0], &pair[1], word_size);
            Ok(Value::Boolean(call.arguments.windows(2).all(holds)))
        }
        Convert(scalar) => Ok(numbers::convert(call, scalar)),
        Math(function) => Ok(numbers::math(function, call)),
        Same => same(call).map(Value::Boolean),
        Not => match call.arguments[0] {
            Value::External(id) => Err(opaque(&call.definitions.externals[id], call.world)),
            ref test => Ok(Value::Boolean(test.is_false())),
        },
        MakeVector => sequences::make_vector(call),
        MakeFilledVector(cell) => sequences::make_filled_vector(call, cell),
        MakeString => sequences::make_string(call),
        VectorLength => sequences::vector_length(call),
        VectorRef => sequences::element(call),
        VectorSet => sequences::set_element(call),
        SameText => {
            Ok(Value::Boolean(sequences::c_string(call, 0)? == sequences::c_string(call, 1)?))
        }
        StringLength => sequences::string_length(call),
        Deallocate => raw::deallocate(call),
        NullPointer => Ok(Value::NullPointer),
        IsNull => Ok(Value::Boolean(is_zero(&call.arguments[0]))),
        AllocateMemory => raw::allocate(call),
        Load(cell) => raw::load(call, cell),
        Store(cell) => raw::store(call, cell),
        AddressAdd => Ok(Value::Address(word_size.wrap(call.word(0).wrapping_add(call.word(1))))),
        AddressSubtract => {
            Ok(Value::Address(word_size.wrap(call.word(0).wrapping_sub(call.word(1)))))
        }
        AddressDifference => {
            Ok(Value::Integer(word_size.wrap(call.word(0).wrapping_sub(call.word(1)))))
        }
        IsAddress => Ok(Value::Boolean(matches!(call.arguments[0], Value::Address(_)))),
        CharCode => Ok(Value::Integer(match call.arguments[0] {
            Value::Char(code) => code.into(),
            _ => -1,
        })),
        AsString if call.arguments.len() == 2 => {
            match (&call.arguments[0], super::host::twin("number->string", 2)) {
                (Value::Float(_), Some(number_to_string)) => number_to_string(call),
                _ => Ok(Value::NullPointer),
            }
        }
        AsString => Ok(match &call.arguments[0] {
            text if sequences::is_string(text) => text.clone(),
            _ => Value::NullPointer,
        }),
        CopyMemory => raw::copy(call),
        MemoryEqual => raw::equal(call),
        AddressToString => Ok(raw::address_to_string(call)),
        StringToAddress => raw::string_to_address(call),
        Service(service) => services::apply(service, call),
        Io(operation) => io::apply(operation, call),
        Display => io::display(call),
        Newline => io::write(call, 0, b"\n"),
        Values => call.values(),
        CallWithValues | WithEscape => {
            unreachable!("the machine carries out what calls a procedure")
        }
        SameType => Ok(Value::Boolean(has_type_of(&call.arguments[0], &call.arguments[1]))),
        AsTypeOf => Ok(call.arguments[1].clone()),
        Refuse if let Some(culprit) = call.arguments.get(1).cloned() => {
            let rule = String::from_utf8_lossy(&sequences::c_string(call, 0)?).into_owned();
            Err(format!("{rule}, but this is `{}`", culprit.brief(call.definitions)).into())
        }
        Refuse => Err(call.complaint().into()),
        Unspecific => Ok(Value::Unspecific),
        LoopDone => Ok(Value::Boolean(true)),
        Error if call.world.phase == Phase::Compile => Err(call.complaint().into()),
        Error => io::fail(call),
        Exit => {
            let status = if call.arguments.is_empty() { 0 } else { call.word(0) };
            call.world.exit_status = Some(status as u8);
            Err("`exit` is called at compile time".into())
        }
    }
}

impl Call<'_> {
    /// An operand that the signature has shown to be an integer, character or address.
    fn word(&self, index: usize) -> i64 {
        match self.arguments[index] {
            Value::Integer(word) | Value::Unsigned(word) | Value::Address(word) => word,
            Value::Char(byte) => byte.into(),
            _ => 0,
        }
    }

    /// An operand that the signature has shown to be a float.
    fn float(&self, index: usize) -> f64 {
        match self.arguments[index] {
            Value::Float(value) => value,
            _ => 0.0,
        }
    }

    /// The arguments, as the result of `values`.
    pub(super) fn values(&mut self) -> Outcome {
        self.world.budget.allocate_array::<Value>(self.arguments.len())?;
        Ok(Value::values(self.arguments.to_vec()))
    }
}

fn fit_signature(builtin: &Builtin, call: &mut Call) -> Outcome<()> {
    // What is only stored keeps its name, for the C to spell.
    if builtin.operation == Operation::Display || builtin.parameters.contains(&Shape::Number) {
        for argument in
            call.arguments.iter_mut().filter(|value| matches!(value, Value::External(_)))
        {
            *argument = argument.clone().revealed(call.definitions);
        }
    }
    let mut number = None;
    for index in 0..call.arguments.len() {
        let shape = builtin.parameters[index.min(builtin.parameters.len() - 1)];
        let shape = match shape {
            Shape::Number => {
                Shape::Is(*number.get_or_insert_with(|| kind_of_number(call.arguments)))
            }
            shape => shape,
        };
        if !fits(&call.arguments[index], shape) {
            call.arguments[index] = coerce(call, &call.arguments[index], shape)?;
        }
    }
    Ok(())
}

/// The type of the first number among the operands.
fn kind_of_number(operands: &[Value]) -> Scalar {
    operands
        .iter()
        .filter_map(Value::scalar)
        .find(|scalar| scalar.is_number())
        .unwrap_or(Scalar::Integer)
}

#[inline]
fn fits(value: &Value, shape: Shape) -> bool {
    let is_sequence = matches!(
        value,
        Value::String(_) | Value::Pointer(_) | Value::Vector(_) | Value::NullPointer
    );
    match shape {
        Shape::Is(scalar) if scalar.is_port() => {
            matches!(value, Value::Port(_) | Value::NullPointer)
        }
        Shape::Is(scalar) => value.scalar() == Some(scalar),
        Shape::String | Shape::Vector | Shape::PlainVector | Shape::VectorOf(_) => is_sequence,
        Shape::Pointer => is_sequence || matches!(value, Value::Record(_)),
        Shape::Number | Shape::Text | Shape::Any | Shape::Other | Shape::Never => true,
    }
}

/// What stands for a value that does not fit as it is.
#[cold]
fn coerce(call: &Call, value: &Value, shape: Shape) -> Outcome {
    match (value, shape) {
        (Value::Unspecific, Shape::Is(scalar)) if scalar.is_port() => Ok(Value::NullPointer),
        (Value::Unspecific, Shape::Is(scalar)) => Ok(Value::zero(scalar)),
        (Value::Unspecific, _) => Ok(Value::NullPointer),
        (Value::External(id), _) => {
            let external = &call.definitions.externals[*id];
            let known =
                externals::constant(*id, call.definitions).filter(|known| fits(known, shape));
            known.ok_or_else(|| opaque(external, call.world))
        }
        (_, Shape::Is(scalar)) if scalar.is_port() => Err(call.expected("a port", value)),
        (_, Shape::Is(scalar)) => Err(call.expected(Value::zero(scalar).kind_name(), value)),
        (_, Shape::String) => Err(call.expected("a string", value)),
        (_, Shape::Pointer) => Err(call.expected("a vector, string or record", value)),
        _ => Err(call.expected("a vector", value)),
    }
}

/// As far as values can tell. `example` is a scalar, a string, a port or a record.
fn has_type_of(example: &Value, value: &Value) -> bool {
    match (example, value) {
        (Value::Record(a), Value::Record(b)) => a.declaration == b.declaration,
        (Value::Port(_), Value::Port(_)) => true,
        // A vector of characters is a string, even while it holds nothing yet.
        (Value::String(_), Value::Vector(vector)) => vector
            .items
            .borrow()
            .iter()
            .take(1)
            .all(|item| matches!(item, Value::Char(_) | Value::Unspecific)),
        (Value::String(_), _) => sequences::is_string(value) || matches!(value, Value::NullPointer),
        (Value::Integer(_), Value::Unspecific | Value::External(_)) => true,
        _ => example.scalar().is_some() && example.scalar() == value.scalar(),
    }
}

/// Whether zeroed memory holds it.
fn is_zero(value: &Value) -> bool {
    match value {
        Value::NullPointer | Value::Unspecific => true,
        Value::Record(_) => false,
        _ => value.scalar().is_some_and(|scalar| value.is_eqv(&Value::zero(scalar))),
    }
}

fn same(call: &mut Call) -> Outcome<bool> {
    if call.arguments.iter().any(|value| matches!(value, Value::Pointer(_))) {
        return places::same(call);
    }
    if call.arguments.iter().any(|value| structs::is_struct(value, call.definitions)) {
        return Err(
            format!("`{}` cannot compare structs, which have no identity", call.name()).into()
        );
    }
    let (a, b) = (&call.arguments[0], &call.arguments[1]);
    let externals = &call.definitions.externals;
    let bare_variant = |value| records::bare_variant(value, call.definitions);
    Ok(match (a, b) {
        (&Value::External(a), &Value::External(b)) => {
            match [a, b].map(|id| externals::constant(id, call.definitions)) {
                [Some(first), Some(second)] if first.is_eqv(&second) => true,
                _ => externals[a].text == externals[b].text,
            }
        }
        (&Value::External(id), other) | (other, &Value::External(id)) => {
            match externals::constant(id, call.definitions) {
                Some(known) => known.is_eqv(other),
                None if other.scalar().is_some() => return Err(opaque(&externals[id], call.world)),
                None => false,
            }
        }
        (Value::Unspecific, other) | (other, Value::Unspecific) => {
            is_zero(other) || bare_variant(other).is_some_and(|(_, variant)| variant == 0)
        }
        (Value::Record(_), Value::Record(_)) if bare_variant(a).is_some() => {
            bare_variant(a) == bare_variant(b)
        }
        _ => a.is_eqv(b),
    })
}
