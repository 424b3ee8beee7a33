//! Scheme's records, which are vectors under another type, and the hash that its tables use.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::{MANY, Native, native, predicate};
use crate::eval::call::{Call, Outcome};
use crate::eval::{Value, Vector};

/// How many levels of pairs a hash looks into. The data may be circular.
const HASH_DEPTH: u32 = 6;

pub(super) static PROCEDURES: &[Native] = &[
    predicate!("record?", Value::SchemeRecord(_)),
    native("record", 0..=MANY, |call| {
        call.world.budget.allocate_array::<Value>(call.arguments.len())?;
        Ok(record_of(call, call.arguments.to_vec()))
    }),
    native("make-record", 2..=2, |call| {
        let slots = call.copies(call.arguments[1].clone())?;
        Ok(record_of(call, slots))
    }),
    native("record-length", 1..=1, |call| {
        Ok(Value::Integer(record(call)?.items.borrow().len() as i64))
    }),
    native("record-ref", 2..=2, |call| call.item_of(&*record(call)?)),
    native("record-set!", 3..=3, |call| call.set_item_of(&record(call)?)),
    native("%hash", 1..=1, |call| {
        Ok(Value::Integer((hash(&call.arguments[0], HASH_DEPTH) >> 34) as i64))
    }),
];

fn record_of(call: &Call, slots: Vec<Value>) -> Value {
    Value::SchemeRecord(Rc::new(Vector::new(slots, None, call.span, call.world.phase)))
}

fn record(call: &Call) -> Outcome<Rc<Vector>> {
    match &call.arguments[0] {
        Value::SchemeRecord(slots) => Ok(slots.clone()),
        other => Err(call.expected("a record", other)),
    }
}

/// The same for values that are `equal?`, and the same in every run.
fn hash(value: &Value, depth: u32) -> u64 {
    match value {
        Value::Integer(number) => FxBuildHasher.hash_one(number),
        Value::Exact(number) => FxBuildHasher.hash_one(number.numer()),
        Value::Char(byte) => FxBuildHasher.hash_one(byte),
        Value::Name(name, _) => FxBuildHasher.hash_one(name.symbol.as_str()),
        Value::String(text) => FxBuildHasher.hash_one(&*text.bytes.borrow()),
        Value::Pair(pair) if depth > 0 => {
            FxBuildHasher.hash_one((hash(&pair.car(), depth - 1), hash(&pair.cdr(), depth - 1)))
        }
        _ => 0,
    }
}
