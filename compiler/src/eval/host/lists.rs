//! Pairs, lists and vectors.

use std::rc::Rc;

use super::{MANY, Native, native, predicate};
use crate::ast::DeclarationKind;
use crate::eval::call::{Call, Outcome};
use crate::eval::{Pair, Value, Vector};

/// Adds a row for each composition of `car` and `cdr`.
macro_rules! with_paths {
    ([$($row:expr,)*], $($path:literal)*) => {
        &[$($row,)* $(native($path, 1..=1, |call| follow(call, $path)),)*]
    };
}

pub(super) static PROCEDURES: &[Native] = with_paths! {
    [
        predicate!("pair?", Value::Pair(_)),
        predicate!("null?", Value::EmptyList),
        predicate!("vector?", Value::Vector(_)),
        native("cons", 2..=2, cons),
        native("car", 1..=1, |call| Ok(pair(call, &call.arguments[0])?.car())),
        native("cdr", 1..=1, |call| Ok(pair(call, &call.arguments[0])?.cdr())),
        native("set-car!", 2..=2, |call| set_half(call, |pair| &pair.car)),
        native("set-cdr!", 2..=2, |call| set_half(call, |pair| &pair.cdr)),
        native("list?", 1..=1, is_list),
        native("list", 0..=MANY, |call| call.new_list(call.arguments.to_vec(), Value::EmptyList)),
        native("length", 1..=1, |call| Ok(Value::Integer(call.list(0)?.len() as i64))),
        native("append", 0..=MANY, append),
        native("reverse", 1..=1, reverse),
        native("list-tail", 2..=2, list_tail),
        native("list-ref", 2..=2, |call| list_tail(call).and_then(|rest| Ok(pair(call, &rest)?.car()))),
        native("equal?", 2..=2, |call| equal(call, &call.arguments[1].clone()).map(Value::from)),
        native("memq", 2..=2, |call| search(call, eqv)),
        native("memv", 2..=2, |call| search(call, eqv)),
        native("%member", 2..=2, |call| search(call, equal)),
        native("assq", 2..=2, |call| associate(call, eqv)),
        native("assv", 2..=2, |call| associate(call, eqv)),
        native("%assoc", 2..=2, |call| associate(call, equal)),
        native("vector", 0..=MANY, |call| new_vector(call, call.arguments.to_vec())),
        native("make-vector", 1..=2, make_vector),
        native("vector-length", 1..=1, |call| Ok(Value::Integer(vector(call)?.items.borrow().len() as i64))),
        native("vector-ref", 2..=2, |call| call.item_of(&*vector(call)?)),
        native("vector-set!", 3..=3, |call| call.set_item_of(&vector(call)?)),
        native("vector-fill!", 2..=2, vector_fill),
        native("vector->list", 1..=1, |call| call.new_list(vector(call)?.items.borrow().clone(), Value::EmptyList)),
        native("list->vector", 1..=1, |call| call.list(0).and_then(|items| new_vector(call, items))),
    ],
    "caar" "cadr" "cdar" "cddr" "caaar" "caadr" "cadar" "caddr" "cdaar" "cdadr" "cddar" "cdddr"
    "caaaar" "caaadr" "caadar" "caaddr" "cadaar" "cadadr" "caddar" "cadddr" "cdaaar" "cdaadr"
    "cdadar" "cdaddr" "cddaar" "cddadr" "cdddar" "cddddr"
};

fn pair<'a>(call: &Call, value: &'a Value) -> Outcome<&'a Rc<Pair>> {
    match value {
        Value::Pair(pair) => Ok(pair),
        other => Err(call.expected("a pair", other)),
    }
}

fn cons(call: &mut Call) -> Outcome {
    call.world.budget.allocate::<Pair>(1)?;
    Ok(Value::cons(call.arguments[0].clone(), call.arguments[1].clone()))
}

fn set_half(call: &mut Call, half: fn(&Pair) -> &std::cell::Cell<Value>) -> Outcome {
    let pair = pair(call, &call.arguments[0])?.clone();
    call.world.cycles.note(&pair, &call.arguments[1]);
    half(&pair).set(call.arguments[1].clone());
    Ok(Value::Unspecific)
}

/// Takes the steps that a name such as `cadr` spells.
fn follow(call: &Call, name: &str) -> Outcome {
    let mut steps = name.bytes().rev().filter(|letter| b"ad".contains(letter));
    steps.try_fold(call.arguments[0].clone(), |value, step| match value {
        Value::Pair(pair) => Ok(if step == b'a' { pair.car() } else { pair.cdr() }),
        _ => Err(format!("`{}` has no `{name}`", call.arguments[0].brief(call.definitions)).into()),
    })
}

fn is_list(call: &mut Call) -> Outcome {
    let (items, end) = call.arguments[0].spine();
    call.world.budget.spend(2 * items.len())?;
    Ok(matches!(end, Value::EmptyList).into())
}

fn append(call: &mut Call) -> Outcome {
    let mut result = call.arguments.last().cloned().unwrap_or(Value::EmptyList);
    for operand in (0..call.arguments.len().saturating_sub(1)).rev() {
        let items = call.list(operand)?;
        result = call.new_list(items, result)?;
    }
    Ok(result)
}

fn reverse(call: &mut Call) -> Outcome {
    let mut items = call.list(0)?;
    items.reverse();
    call.new_list(items, Value::EmptyList)
}

fn list_tail(call: &mut Call) -> Outcome {
    let mut rest = call.arguments[0].clone();
    for _ in 0..call.size(1)? {
        call.world.budget.spend(2)?;
        let Value::Pair(pair) = rest else {
            return Err(call.expected("a longer list", &call.arguments[0]));
        };
        rest = pair.cdr();
    }
    Ok(rest)
}

/// Compares a value with the first operand.
type Equivalence = fn(&mut Call, &Value) -> Outcome<bool>;

fn eqv(call: &mut Call, other: &Value) -> Outcome<bool> {
    Ok(call.arguments[0].is_eqv(other))
}

/// Circular data use up the budget.
fn equal(call: &mut Call, other: &Value) -> Outcome<bool> {
    let (mut next, mut pending) = (Some((call.arguments[0].clone(), other.clone())), Vec::new());
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        let budget = &mut call.world.budget;
        match (&a, &b) {
            _ if a.is_eqv(&b) => {}
            (Value::Pair(a), Value::Pair(b)) => {
                budget.allocate::<(Value, Value)>(1)?;
                pending.push((a.cdr(), b.cdr()));
                next = Some((a.car(), b.car()));
            }
            (Value::Vector(a), Value::Vector(b))
                if a.items.borrow().len() == b.items.borrow().len() =>
            {
                budget.allocate::<(Value, Value)>(a.items.borrow().len())?;
                pending
                    .extend(a.items.borrow().iter().cloned().zip(b.items.borrow().iter().cloned()));
            }
            // A value of a data type has no identity, only contents.
            (Value::Record(a), Value::Record(b))
                if (a.declaration, a.variant) == (b.declaration, b.variant)
                    && call.definitions.types[a.declaration].kind != DeclarationKind::Record =>
            {
                let (a, b) = (a.fields.borrow(), b.fields.borrow());
                budget.allocate::<(Value, Value)>(a.len())?;
                pending.extend(a.iter().cloned().zip(b.iter().cloned()));
            }
            (Value::String(a), Value::String(b)) => {
                budget.spend(a.bytes.borrow().len() / 16)?;
                if a.bytes != b.bytes {
                    return Ok(false);
                }
            }
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// The first tail of the second operand whose car satisfies `found`.
fn search(call: &mut Call, mut found: impl FnMut(&mut Call, &Value) -> Outcome<bool>) -> Outcome {
    let mut rest = call.arguments[1].clone();
    while let Value::Pair(pair) = &rest {
        call.world.budget.spend(4)?;
        if found(call, &pair.car())? {
            return Ok(rest);
        }
        rest = pair.cdr();
    }
    match rest {
        Value::EmptyList => Ok(false.into()),
        _ => Err(call.expected("a list", &call.arguments[1])),
    }
}

fn associate(call: &mut Call, same: Equivalence) -> Outcome {
    let rest = search(call, |call, entry| {
        let key = pair(call, entry)?.car();
        same(call, &key)
    })?;
    Ok(rest.car().unwrap_or(rest))
}

fn vector(call: &Call) -> Outcome<Rc<Vector>> {
    match &call.arguments[0] {
        Value::Vector(vector) => Ok(vector.clone()),
        other => Err(call.expected("a vector", other)),
    }
}

fn new_vector(call: &mut Call, items: Vec<Value>) -> Outcome {
    call.world.budget.allocate_array::<Value>(items.len())?;
    Ok(call.vector_of(items))
}

fn make_vector(call: &mut Call) -> Outcome {
    let items = call.copies(call.arguments.get(1).cloned().unwrap_or_default())?;
    Ok(call.vector_of(items))
}

fn vector_fill(call: &mut Call) -> Outcome {
    let vector = vector(call)?;
    call.world.budget.spend(vector.items.borrow().len())?;
    call.world.cycles.note(&vector, &call.arguments[1]);
    vector.items.borrow_mut().fill(call.arguments[1].clone());
    Ok(Value::Unspecific)
}
