//! Writes values as text, however long, deep or circular they are.

use std::rc::Rc;

use super::pointer::{Holds, Hop, Pointer};
use super::{Port, Record, Value, Vector};
use crate::ast::{DeclarationKind, Definitions};
use crate::diagnostic::abbreviate;
use crate::read::DatumKind;
use crate::source::{Span, symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Strings and characters as the reader takes them.
    Write,
    /// Strings and characters as they are.
    Display,
}

/// What remains to be printed.
enum Task {
    Value(Value),
    /// The rest of a list, after an item.
    Rest(Value),
    /// The items of a vector, from this index on.
    Items(Rc<Vector>, usize),
    Text(&'static str),
}

impl Value {
    /// The written form as a message quotes it: cut short.
    pub(crate) fn brief(&self, definitions: &Definitions) -> String {
        let bytes = self.print(definitions, Style::Write, 500);
        abbreviate(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Stops soon after `limit` bytes.
    pub(super) fn print(&self, definitions: &Definitions, style: Style, limit: usize) -> Vec<u8> {
        let tasks = vec![Task::Value(self.clone())];
        let mut printer = Printer { definitions, style, limit, text: Vec::new(), tasks };
        while printer.text.len() <= limit
            && let Some(task) = printer.tasks.pop()
        {
            printer.carry_out(task);
        }
        printer.text
    }

    pub(super) fn procedure_name(&self, definitions: &Definitions) -> Option<String> {
        match self {
            Value::Wrapped(wrapped) => wrapped.procedure.procedure_name(definitions),
            Value::Closure(closure) => closure.lambda().name.map(|name| name.to_string()),
            Value::Primitive(primitive) => Some(primitive.name(definitions)),
            Value::Native(native) => Some(native.name.trim_start_matches('%').to_owned()),
            Value::External(external) => Some(definitions.externals[*external].text.clone()),
            _ => None,
        }
    }
}

struct Printer<'a> {
    definitions: &'a Definitions,
    style: Style,
    limit: usize,
    text: Vec<u8>,
    tasks: Vec<Task>,
}

impl Printer<'_> {
    fn put(&mut self, text: impl ToString) {
        self.text.extend_from_slice(text.to_string().as_bytes());
    }

    fn carry_out(&mut self, task: Task) {
        match task {
            Task::Value(value) => self.value(value),
            Task::Text(text) => self.put(text),
            Task::Rest(Value::EmptyList) => self.text.push(b')'),
            Task::Rest(Value::Pair(pair)) => {
                self.text.push(b' ');
                self.tasks.extend([Task::Rest(pair.cdr()), Task::Value(pair.car())]);
            }
            Task::Rest(tail) => {
                self.put(" . ");
                self.tasks.extend([Task::Text(")"), Task::Value(tail)]);
            }
            Task::Items(vector, index) => {
                let Some(item) = vector.items.borrow().get(index).cloned() else {
                    return self.text.push(b')');
                };
                self.text.extend((index > 0).then_some(b' '));
                self.tasks.extend([Task::Items(vector, index + 1), Task::Value(item)]);
            }
        }
    }

    fn value(&mut self, value: Value) {
        match value {
            Value::Boolean(value) => self.put(DatumKind::Boolean(value)),
            Value::Integer(value) => self.put(value),
            Value::Unsigned(value) => self.put(value as u64),
            Value::Float(value) => self.put(DatumKind::Float(value)),
            Value::Exact(value) if value.numer().bits() / 4 > self.limit as u64 => {
                self.put("#{huge number}")
            }
            Value::Exact(value) => self.put(value),
            Value::Char(byte) if self.style == Style::Display => self.text.push(byte),
            Value::Char(byte) => self.put(DatumKind::Char(byte)),
            Value::String(text) => {
                let bytes = text.bytes.borrow();
                let shown = &bytes[..bytes.len().min(self.limit + 1)];
                match self.style {
                    Style::Display => self.text.extend_from_slice(shown),
                    Style::Write => self.put(DatumKind::String(shown.into())),
                }
            }
            Value::Name(name, _) => self.put(name.symbol),
            Value::EmptyList => self.put("()"),
            Value::Pair(pair) => {
                self.text.push(b'(');
                self.tasks.extend([Task::Rest(pair.cdr()), Task::Value(pair.car())]);
            }
            Value::Vector(vector) => {
                self.put("#(");
                self.tasks.push(Task::Items(vector, 0));
            }
            Value::Record(record) => self.record(&record),
            Value::SchemeRecord(slots) => self.scheme_record(&slots.items.borrow()),
            Value::Values(values) => self.sequence("(values", &values.0, ")"),
            Value::Address(address) => self.put(format_args!("#{{address {address:#x}}}")),
            Value::Pointer(pointer) => self.pointer(&pointer),
            Value::Array(items) => self.sequence("#{array", &items.0, "}"),
            Value::Port(Port::StandardInput) => self.put("#{standard input}"),
            Value::Port(Port::StandardOutput) => self.put("#{standard output}"),
            Value::Port(Port::StandardError) => self.put("#{standard error}"),
            Value::Port(Port::File(_)) => self.put("#{file port}"),
            Value::Unspecific => self.put("#{unspecific}"),
            Value::NullPointer => self.put("#{null pointer}"),
            Value::EndOfFile => self.put("#{end of file}"),
            Value::Cell(_) | Value::Tenancy(_) => self.put("#{variable}"),
            Value::External(external) => {
                self.put(format_args!(
                    "#{{external {}}}",
                    self.definitions.externals[external].text
                ));
            }
            Value::Closure(_)
            | Value::Wrapped(_)
            | Value::Primitive(_)
            | Value::Native(_)
            | Value::Host(_)
            | Value::Escape(_)
            | Value::Continuation(_) => match value.procedure_name(self.definitions) {
                Some(name) => self.put(format_args!("#{{procedure {name}}}")),
                None => self.put("#{procedure}"),
            },
        }
    }

    fn pointer(&mut self, pointer: &Pointer) {
        let interior = match pointer {
            Pointer::Raw(raw) if pointer.is_text() => {
                return self.put(format_args!("#{{string at {:#x}}}", raw.address));
            }
            Pointer::Raw(raw) => {
                return self.put(format_args!("#{{pointer to {:#x}}}", raw.address));
            }
            Pointer::Into(interior) => interior,
        };
        self.put("#{pointer to ");
        for hop in &interior.route {
            match *hop {
                Hop::Index(index) => self.put(format_args!("[{index}]")),
                Hop::Field(owner, field) => {
                    self.put(format_args!(".{}", self.definitions.field(owner, field).name))
                }
            }
        }
        self.put(format_args!("[{}]}}", interior.index));
    }

    fn record(&mut self, record: &Record) {
        let declaration = &self.definitions.types[record.declaration];
        let fields = record.fields.borrow();
        match declaration.kind {
            DeclarationKind::Record => {
                self.sequence(&format!("#{{{}", declaration.name), &fields, "}")
            }
            DeclarationKind::Struct => {
                let shown =
                    fields.iter().zip(&declaration.variants[0].fields).map(|(value, field)| {
                        match field.array {
                            None => Holds::of(&field.spec).settle(value.clone()),
                            Some(_) if matches!(value, Value::Unspecific) => {
                                Value::Name(symbol!("zeros").into(), Span::NONE)
                            }
                            Some(_) => value.clone(),
                        }
                    });
                self.sequence(&format!("#{{{}", declaration.name), &shown.collect::<Vec<_>>(), "}")
            }
            DeclarationKind::Data => {
                let constructor = declaration.variants[usize::from(record.variant)].constructor;
                self.sequence(&format!("({constructor}"), &fields, ")");
            }
        }
    }

    /// Only the name of its type, unless it is what a discloser gave.
    fn scheme_record(&mut self, slots: &[Value]) {
        match slots {
            [Value::Name(name, _), shown @ ..] => {
                self.sequence(&format!("#{{{}", name.symbol), shown, "}")
            }
            [Value::SchemeRecord(kind), ..]
                if let [_, Value::Name(name, _), ..] = kind.items.borrow()[..] =>
            {
                self.put(format_args!("#{{{}}}", name.symbol))
            }
            _ => self.put("#{record}"),
        }
    }

    fn sequence(&mut self, open: &str, items: &[Value], close: &'static str) {
        self.put(open);
        self.tasks.push(Task::Text(close));
        for item in items.iter().rev() {
            self.tasks.extend([Task::Value(item.clone()), Task::Text(" ")]);
        }
    }
}
