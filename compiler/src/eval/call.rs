//! What a built-in procedure is given, and how it fails.

use std::rc::Rc;

use super::{Text, Value, Vector, World};
use crate::ast::Definitions;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub(super) type Outcome<T = Value> = Result<T, Fault>;

/// An error that the machine has yet to place.
pub(super) struct Fault(pub(super) Box<Diagnostic>);

impl<T: Into<String>> From<T> for Fault {
    fn from(message: T) -> Fault {
        Fault(Box::new(Diagnostic::error(Span::NONE, message)))
    }
}

impl Fault {
    pub(super) fn help(self, text: &str) -> Fault {
        Fault(Box::new(self.0.help(text)))
    }

    pub(super) fn label(self, span: Span, text: &str) -> Fault {
        if span == Span::NONE { self } else { Fault(Box::new(self.0.label(span, text))) }
    }
}

pub(super) fn wrong_count(name: &str, expected: &str, given: usize) -> Fault {
    format!("`{name}` takes {expected}, but is given {given}").into()
}

pub(super) struct Call<'a> {
    pub(super) callee: &'a Value,
    pub(super) arguments: &'a mut [Value],
    pub(super) world: &'a mut World,
    pub(super) definitions: &'a Definitions,
    pub(super) span: Span,
}

impl Call<'_> {
    pub(super) fn name(&self) -> String {
        self.callee.procedure_name(self.definitions).unwrap_or_default()
    }

    /// The fault of being given `value` in the place of something else.
    #[cold]
    pub(super) fn expected(&self, wanted: &str, value: &Value) -> Fault {
        let found = match value {
            Value::Unspecific | Value::NullPointer | Value::EmptyList => {
                value.kind_name().to_owned()
            }
            _ => format!("{}, `{}`", value.kind_name(), value.brief(self.definitions)),
        };
        format!("`{}` expects {wanted}, but is given {found}", self.name()).into()
    }

    /// Checks an index against a length.
    #[inline]
    pub(super) fn within(&self, index: i64, length: usize) -> Outcome<usize> {
        usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| {
            let name = self.name();
            format!("index {index} is out of bounds in `{name}`: the length is {length}").into()
        })
    }

    /// The items of an argument that must be a proper list.
    pub(super) fn list(&mut self, index: usize) -> Outcome<Vec<Value>> {
        let (items, Value::EmptyList) = self.arguments[index].spine() else {
            return Err(self.expected("a list", &self.arguments[index]));
        };
        self.world.budget.spend(2 * items.len())?;
        Ok(items)
    }

    pub(super) fn new_string(&mut self, bytes: Vec<u8>) -> Outcome {
        self.world.budget.allocate_array::<u8>(bytes.len())?;
        Ok(self.string_of(bytes))
    }

    /// For bytes that have been paid for.
    pub(super) fn string_of(&self, bytes: Vec<u8>) -> Value {
        Value::String(Rc::new(Text::new(bytes, self.span, self.world.phase)))
    }

    /// For items that have been paid for.
    pub(super) fn vector_of(&self, items: Vec<Value>) -> Value {
        Value::Vector(Rc::new(Vector::new(items, None, self.span, self.world.phase)))
    }

    /// The arguments as `error` shows them: a message, then irritants.
    pub(super) fn complaint(&self) -> String {
        let mut in_message = true;
        let words = self.arguments.iter().take(20).map(|value| match value {
            // A leading symbol names who complains, and the message follows it.
            Value::String(text) if std::mem::take(&mut in_message) => {
                let bytes = text.bytes.borrow();
                String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]).trim_end().to_owned()
            }
            _ => value.brief(self.definitions),
        });
        words.collect::<Vec<_>>().join(" ")
    }
}

impl Value {
    /// The cars along a chain of pairs, and what ends it, which is a pair if it is circular.
    pub(super) fn spine(&self) -> (Vec<Value>, Value) {
        let (mut items, mut rest, mut mark) = (Vec::new(), self.clone(), Value::Unspecific);
        while let Value::Pair(pair) = &rest {
            if rest.is_eqv(&mark) {
                break;
            }
            items.push(pair.car());
            // Brent's method: a cycle comes back to a mark that moves ever more rarely.
            if items.len().is_power_of_two() {
                mark = rest.clone();
            }
            rest = pair.cdr();
        }
        (items, rest)
    }
}
