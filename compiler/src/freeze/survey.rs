//! Looks over the whole heap, reachable from the exports or not, to name what is in it and to
//! find what can be assigned at run time.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Label;
use crate::ast::{Definitions, Enumerand, ExprId, ExprKind, GlobalId, LocalId};
use crate::eval::{Captured, Closure, Evaluator, Pointer, Value};
use crate::source::Symbol;

pub(super) type Identity = (usize, usize);

pub(super) fn identity(value: &Value) -> Option<Identity> {
    match value {
        Value::Closure(closure) => Some(closure.identity()),
        Value::String(text) => Some(address(text)),
        Value::Vector(vector) => Some(address(vector)),
        Value::Record(record) => Some(address(record)),
        Value::Array(items) => Some(address(items)),
        _ => None,
    }
}

pub(super) fn address<T>(pointer: &Rc<T>) -> Identity {
    (Rc::as_ptr(pointer).addr(), 0)
}

#[derive(Default)]
pub(super) struct Survey {
    pub(super) labels: FxHashMap<Identity, Label>,
    pub(super) assigned_globals: FxHashSet<GlobalId>,
    pub(super) assigned_cells: FxHashSet<Identity>,
    /// For each lambda looked at, the locals that it assigns.
    assigned_locals: FxHashMap<ExprId, Vec<LocalId>>,
    queue: VecDeque<(Value, Label)>,
}

/// Names made from longer ones are cut, so that a long chain of objects stays readable.
const LONGEST_STEM: usize = 40;

pub(super) fn survey(definitions: &Definitions, evaluator: &Evaluator) -> Survey {
    let mut survey = Survey { assigned_globals: definitions.volatile.clone(), ..Survey::default() };
    let mut globals: Vec<_> = definitions
        .globals
        .iter()
        .filter_map(|(id, global)| Some((global, evaluator.global(id)?)))
        .collect();
    // A procedure with several names goes by the one it was defined with.
    globals.sort_by_key(|(global, value)| !matches!(value, Value::Closure(closure) if closure.lambda().name == Some(global.name)));
    for (global, value) in globals {
        survey.meet(value, || Label { package: global.package, name: global.name });
    }
    while let Some((value, owner)) = survey.queue.pop_front() {
        match &value {
            Value::Closure(closure) => survey.enter_closure(closure, owner, definitions),
            Value::Vector(vector) => {
                for (index, item) in vector.items.borrow().iter().enumerate() {
                    match selector(item, index, definitions) {
                        Some(Enumerand { enumeration, name, .. }) => {
                            survey.meet_part(item, Label { name: enumeration, ..owner }, name)
                        }
                        None => survey.meet_part(item, owner, index),
                    }
                }
            }
            Value::Array(items) => {
                for (index, item) in items.0.iter().enumerate() {
                    survey.meet_part(item, owner, index);
                }
            }
            Value::Record(record) => {
                let fields = &definitions.types[record.declaration].variants
                    [usize::from(record.variant)]
                .fields;
                for (item, field) in record.fields.borrow().iter().zip(fields) {
                    survey.meet_part(item, owner, field.name);
                }
            }
            _ => {}
        }
    }
    survey
}

/// The enumerand that a handler is stored under. The handler may wrap the lambda that was written
/// beside the enumerand.
fn selector(item: &Value, index: usize, definitions: &Definitions) -> Option<Enumerand> {
    let Value::Closure(handler) = item else { return None };
    let selecting =
        |closure: &Closure| definitions.enumerands.selecting(closure.lambda().id, index);
    let wrapped = |(_, captured)| match captured {
        Captured::Value(Value::Closure(inner)) => selecting(&inner),
        _ => None,
    };
    selecting(handler).or_else(|| handler.captured().into_iter().find_map(wrapped))
}

pub(super) fn part_of(owner: Label, part: impl std::fmt::Display) -> Label {
    let stem = owner.name.as_str();
    let stem = &stem[..stem.floor_char_boundary(LONGEST_STEM)];
    Label { name: Symbol::new(&format!("{stem}-{part}")), ..owner }
}

impl Survey {
    fn meet(&mut self, value: &Value, label: impl FnOnce() -> Label) {
        let value = value.bare();
        // With a name, a literal is an object, so that all pointers into it agree.
        if let Value::Pointer(pointer) = value
            && let Pointer::Into(interior) = &**pointer
        {
            return self.meet(&interior.object, label);
        }
        if let Some(identity) = identity(value)
            && !self.labels.contains_key(&identity)
        {
            let label = label();
            self.labels.insert(identity, label);
            self.queue.push_back((value.clone(), label));
        }
    }

    fn meet_part(&mut self, value: &Value, owner: Label, part: impl std::fmt::Display) {
        self.meet(value, || part_of(owner, part));
    }

    fn enter_closure(&mut self, closure: &Closure, owner: Label, definitions: &Definitions) {
        let lambda = closure.lambda();
        self.assigned_locals.entry(lambda.id).or_insert_with(|| {
            let mut locals = Vec::new();
            lambda.body.walk(&mut |expr| match expr.kind {
                ExprKind::SetLocal(local, _) => locals.push(local),
                ExprKind::SetGlobal(global, _) => _ = self.assigned_globals.insert(global),
                _ => {}
            });
            locals
        });
        for (local, captured) in closure.captured() {
            let name = definitions.locals[local].name;
            match captured {
                Captured::Value(value) => self.meet_part(&value, owner, name),
                Captured::Cell(cell) => {
                    if self.assigned_locals[&lambda.id].contains(&local) {
                        self.assigned_cells.insert(address(&cell));
                    }
                    self.labels.entry(address(&cell)).or_insert_with(|| part_of(owner, name));
                    self.meet_part(&cell.borrow(), owner, format_args!("{name}-value"));
                }
            }
        }
    }
}
