//! Scheme's procedures, for transformers. `prelude/host` adds those that call procedures.

mod io;
mod lists;
mod number;
mod numeric;
mod records;
mod text;

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::call::{Call, Outcome};
use super::{Value, Vector};
use crate::diagnostic::count;

pub(super) use io::printed;

pub(crate) struct Native {
    pub(super) name: &'static str,
    pub(super) operands: RangeInclusive<usize>,
    pub(super) body: Body,
}

/// All but `Plain` are the machine's to carry out.
#[derive(Clone, Copy)]
pub(super) enum Body {
    Plain(fn(&mut Call) -> Outcome),
    Apply,
    CallWithContinuation,
    CallWithValues,
}

const MANY: usize = usize::MAX;

const fn native(
    name: &'static str,
    operands: RangeInclusive<usize>,
    body: fn(&mut Call) -> Outcome,
) -> Native {
    Native { name, operands, body: Body::Plain(body) }
}

/// A procedure that tells whether its one operand matches a pattern.
macro_rules! predicate {
    ($name:literal, $pattern:pat $(if $guard:expr)?) => {
        native($name, 1..=1, |call| Ok(matches!(&call.arguments[0], $pattern $(if $guard)?).into()))
    };
}
use predicate;

static CONTROL: &[Native] = &[
    Native { name: "apply", operands: 2..=MANY, body: Body::Apply },
    Native { name: "%call/cc", operands: 1..=1, body: Body::CallWithContinuation },
    Native { name: "call-with-values", operands: 2..=2, body: Body::CallWithValues },
    native("values", 0..=MANY, |call| call.values()),
    native("error", 1..=MANY, |call| Err(call.complaint().into())),
    native("%word-bits", 0..=0, |call| {
        call.world.reliance.word_size.set(true);
        Ok(Value::Integer(call.world.word_size.bits().into()))
    }),
    native("eq?", 2..=2, |call| Ok(call.arguments[0].is_eqv(&call.arguments[1]).into())),
    native("eqv?", 2..=2, |call| Ok(call.arguments[0].is_eqv(&call.arguments[1]).into())),
    predicate!("not", value if value.is_false()),
    predicate!("boolean?", Value::Boolean(_)),
    predicate!("procedure?", value if value.is_procedure()),
];

fn natives() -> impl Iterator<Item = &'static Native> {
    let data = [lists::PROCEDURES, numeric::PROCEDURES, text::PROCEDURES, records::PROCEDURES];
    data.into_iter().chain([CONTROL, io::PROCEDURES]).flatten()
}

pub(crate) fn host_procedures() -> Vec<(&'static str, Value)> {
    natives().map(|native| (native.name, Value::Native(native))).collect()
}

/// Scheme's procedure of this name, if it takes that many operands.
///
/// A procedure of Pre-Scheme or of its library has one arity, where Scheme's of the same name may
/// have several. A top level may call it in those ways too: `(gcd 12 18 8)`, `(make-vector 4)`.
pub(super) fn twin(name: &str, count: usize) -> Option<fn(&mut Call) -> Outcome> {
    match natives().find(|native| native.name == name && native.operands.contains(&count))?.body {
        Body::Plain(body) => Some(body),
        _ => None,
    }
}

impl Native {
    pub(super) fn describe_arity(&self) -> String {
        match (*self.operands.start(), *self.operands.end()) {
            (least, MANY) => format!("at least {}", count(least, "operand")),
            (least, most) if least == most => count(least, "operand"),
            (least, most) => format!("{least} to {most} operands"),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Boolean(truth)
    }
}

impl Call<'_> {
    /// An operand that must be a small exact integer.
    fn small(&self, operand: usize) -> Outcome<i64> {
        match &self.arguments[operand] {
            Value::Integer(value) => Ok(*value),
            other => Err(self.expected("a small exact integer", other)),
        }
    }

    /// An operand that must be a count.
    fn size(&self, operand: usize) -> Outcome<usize> {
        let negative = |_| self.expected("a count", &self.arguments[operand]);
        usize::try_from(self.small(operand)?).map_err(negative)
    }

    /// As many copies of `item` as the first operand says.
    fn copies<T: Clone>(&mut self, item: T) -> Outcome<Vec<T>> {
        let size = self.size(0)?;
        let items = self.world.budget.filled(size, item)?;
        items
            .ok_or_else(|| format!("`{}` cannot make room for {size} elements", self.name()).into())
    }

    /// The item at the index that the second operand gives.
    fn item_of(&self, vector: &Vector) -> Outcome {
        let items = vector.items.borrow();
        Ok(items[self.within(self.small(1)?, items.len())?].clone())
    }

    /// Puts the third operand at the index that the second gives.
    fn set_item_of(&mut self, vector: &Rc<Vector>) -> Outcome {
        let index = self.within(self.small(1)?, vector.items.borrow().len())?;
        self.world.cycles.note(vector, &self.arguments[2]);
        vector.items.borrow_mut()[index] = self.arguments[2].clone();
        Ok(Value::Unspecific)
    }

    /// `(items ... . tail)`.
    fn new_list(&mut self, items: Vec<Value>, tail: Value) -> Outcome {
        self.world.budget.allocate::<super::Pair>(items.len())?;
        Ok(Value::list(items.into_iter(), tail))
    }
}
