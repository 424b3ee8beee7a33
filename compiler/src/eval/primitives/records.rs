//! Records and data types.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::opaque;
use super::raw::{check_live, null_pointer};
use crate::ast::{DeclarationId, DeclarationKind, Definitions, Field, Primitive};
use crate::diagnostic::count;
use crate::eval::call::{Call, Outcome, wrong_count};
use crate::eval::pointer::Holds;
use crate::eval::{Mould, Record, Value};

pub(super) fn apply(primitive: Primitive, call: &mut Call) -> Outcome {
    let types = &call.definitions.types;
    let variant = |id: DeclarationId, index: u16| &types[id].variants[usize::from(index)];
    let wanted = match primitive {
        Primitive::Construct(id, which) => variant(id, which).arguments.len(),
        Primitive::SetField(..) => 2,
        _ => 1,
    };
    if call.arguments.len() != wanted {
        return Err(wrong_count(&call.name(), &count(wanted, "operand"), call.arguments.len()));
    }
    if let Primitive::Field(id, _, field) | Primitive::SetField(id, field) = primitive
        && let Value::Pointer(_) = call.arguments[0]
        && types[id].kind == DeclarationKind::Record
    {
        let record = call.pointer(0)?;
        let field = call.field_of(record, id, field)?;
        return if wanted == 1 { call.load(&field) } else { call.store(&field, 1) };
    }
    match primitive {
        Primitive::Construct(declaration, which) => {
            let variant = variant(declaration, which);
            call.world.budget.allocate_array::<Value>(variant.fields.len() + 2)?;
            let mut fields = vec![Value::Unspecific; variant.fields.len()];
            for (operand, &field) in variant.arguments.iter().enumerate() {
                fields[field] = for_field(call, operand, &variant.fields[field], &Mould::Any)?;
            }
            let (fields, freed) = (RefCell::new(fields), Cell::new(false));
            let (span, made_in) = (call.span, call.world.phase);
            Ok(Value::Record(Rc::new(Record {
                declaration,
                variant: which,
                fields,
                mould: RefCell::default(),
                span,
                freed,
                made_in,
            })))
        }
        Primitive::Field(id, which, index) => {
            let index = usize::from(index);
            let value = match instance(call, id)? {
                Some(record) if record.variant != which => {
                    let wanted = format!("the variant `{}`", variant(id, which).constructor);
                    return Err(call.expected(&wanted, &call.arguments[0]));
                }
                Some(record) => {
                    let (value, mould) =
                        (record.fields.borrow()[index].clone(), record.mould.borrow().clone());
                    let spec = &variant(id, which).fields[index].spec;
                    call.world.moulder(call.definitions).field(value, spec, &mould)
                }
                None => Value::Unspecific,
            };
            Ok(Holds::of(&variant(id, which).fields[index].spec).settle(value))
        }
        Primitive::SetField(id, index) => {
            let mould = instance(call, id)?.map(|record| record.mould.borrow().clone());
            let field = &variant(id, 0).fields[usize::from(index)];
            let value = for_field(call, 1, field, &mould.unwrap_or_default())?;
            if let Value::Record(record) = &call.arguments[0] {
                call.world.cycles.note(record, &value);
            }
            if let Some(record) = instance(call, id)? {
                record.fields.borrow_mut()[usize::from(index)] = value;
            }
            Ok(Value::Unspecific)
        }
        Primitive::IsVariant(id, which) => {
            Ok(Value::Boolean(instance(call, id)?.map_or(0, |record| record.variant) == which))
        }
        Primitive::Builtin(_) | Primitive::Place(_) => {
            unreachable!("these belong to no declared type")
        }
    }
}

fn for_field(call: &Call, operand: usize, field: &Field, whole: &Mould) -> Outcome {
    let value = call.fitted(&call.arguments[operand], Holds::of(&field.spec))?;
    Ok(call.world.moulder(call.definitions).field(value, &field.spec, whole))
}

/// The first operand. `None` is the zero of a data type: its first variant, with zero fields.
fn instance<'a>(call: &'a Call, id: DeclarationId) -> Outcome<Option<&'a Record>> {
    let declaration = &call.definitions.types[id];
    match (&call.arguments[0], declaration.kind) {
        (Value::Record(record), _) if record.declaration == id => {
            check_live(call, &record.freed, record.span).map(|()| Some(&**record))
        }
        (Value::Unspecific, DeclarationKind::Struct | DeclarationKind::Data) => Ok(None),
        (Value::Unspecific | Value::NullPointer, DeclarationKind::Record) => {
            Err(null_pointer(call))
        }
        (&Value::External(id), _) => Err(opaque(&call.definitions.externals[id], call.world)),
        (other, _) => Err(call.not_a(id, other)),
    }
}

/// The type and variant of a data value that has no fields.
pub(super) fn bare_variant(
    value: &Value,
    definitions: &Definitions,
) -> Option<(DeclarationId, u16)> {
    let Value::Record(record) = value else { return None };
    let is_data = definitions.types[record.declaration].kind == DeclarationKind::Data;
    (is_data && record.fields.borrow().is_empty()).then_some((record.declaration, record.variant))
}
