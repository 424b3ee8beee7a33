//! From the heap that the top levels left to a closed program.
//!
//! Whatever the exports reach is kept: closures become procedures, assigned variables stay
//! variables, and every other value becomes a constant. Types are not looked at.

mod elements;
mod pitfalls;
mod pointers;
mod print;
mod program;
mod scheme;
mod survey;
mod unused;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{DeclarationKind, Definitions, Expr, ExprKind, GlobalId, Io};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::eval::{Captured, Closure, Evaluator, Port, Value};

use crate::modules::{Root, Target};
use crate::read::DEEPEST_NESTING;
use crate::source::{Sources, Span, symbol};

pub(crate) use program::*;
pub(crate) use scheme::freeze_runnable;
use survey::{Identity, Survey, address, identity, part_of};
pub(crate) use unused::{Unused, warn_of_unused};

pub(crate) fn freeze(
    roots: &[Root],
    definitions: &Definitions,
    sources: &Sources,
    evaluator: &mut Evaluator,
    diagnostics: &mut Diagnostics,
) -> Program {
    let mut freezer = Freezer::new(definitions, sources, evaluator, diagnostics);
    for &Root { name, target, span } in roots {
        let meaning = match target {
            Target::Primitive(primitive) => Meaning::Constant(Constant::Primitive(primitive)),
            Target::Global(global) if freezer.is_exportable(global) => freezer.global(global, span),
            Target::Global(_) => continue,
        };
        freezer.program.exports.push(Export { name, span, meaning });
    }
    freezer.finish()
}

/// Freezes every definition in `globals`, so that its type can be shown.
pub(crate) fn freeze_globals(
    globals: &[GlobalId],
    definitions: &Definitions,
    sources: &Sources,
    evaluator: &mut Evaluator,
    diagnostics: &mut Diagnostics,
) -> Program {
    let mut freezer = Freezer::new(definitions, sources, evaluator, diagnostics);
    for &global in globals.iter() {
        freezer.global(global, definitions.globals[global].span);
    }
    freezer.finish()
}

struct Freezer<'a> {
    definitions: &'a Definitions,
    sources: &'a Sources,
    evaluator: &'a mut Evaluator,
    diagnostics: &'a mut Diagnostics,
    survey: Survey,
    program: Program,
    frozen: FxHashMap<Identity, Meaning>,
    work: Vec<Work>,
    /// The uses that have drawn an error. One is enough for a whole vector of symbols.
    refused: FxHashSet<Span>,
    /// How many more elements may be kept. `None` once that has run out.
    room: Option<u64>,
    /// How many values of data types the current one is inside.
    depth: usize,
}

/// How many elements and fields the program may have, and what other things count for.
const ROOM: u64 = 16_000_000;
const OBJECT_COST: usize = 32;
const PROCEDURE_COST: usize = 64;

/// Something that has an id and is still to be filled in. A queue keeps long chains off the stack.
enum Work {
    Procedure(ProcedureId, Closure, Use),
    Variable(VariableId, Value, Use),
    Object(ObjectId, Value, Use),
}

/// Where run-time code comes to need a value, and what the value is called there.
#[derive(Clone, Copy)]
struct Use {
    span: Span,
    label: Label,
}

impl<'a> Freezer<'a> {
    fn new(
        definitions: &'a Definitions,
        sources: &'a Sources,
        evaluator: &'a mut Evaluator,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let survey = survey::survey(definitions, evaluator);
        let (program, frozen, work, refused) = Default::default();
        let room = Some(ROOM.saturating_mul(evaluator.scale));
        Freezer {
            definitions,
            sources,
            evaluator,
            diagnostics,
            survey,
            program,
            frozen,
            work,
            refused,
            room,
            depth: 0,
        }
    }

    /// Tells whether there was room.
    fn charge(&mut self, amount: usize, span: Span) -> bool {
        let Some(left) = self.room else { return false };
        self.room = left.checked_sub(amount as u64);
        if self.room.is_none() {
            let error =
                Diagnostic::error(span, "the top level leaves too much for a C file to hold")
                    .help("make it when the program runs, or raise `--evaluation-budget`");
            self.diagnostics.error(error);
        }
        self.room.is_some()
    }

    fn finish(mut self) -> Program {
        while let Some(work) = self.work.pop() {
            if self.room.is_none() {
                break;
            }
            match work {
                Work::Procedure(id, closure, need) => self.fill_procedure(id, &closure, need),
                Work::Variable(id, value, place) => {
                    self.program.variables[id].initial = self.constant(&value, place)
                }
                Work::Object(id, value, place) => self.fill_object(id, &value, place),
            }
        }
        // What is only half there would draw errors of its own.
        self.room.map(|_| self.program).unwrap_or_default()
    }

    /// C sees procedures and variables. An exported constant emits nothing.
    fn is_exportable(&self, global: GlobalId) -> bool {
        self.survey.assigned_globals.contains(&global)
            || self.definitions.globals[global].name == symbol!("main")
            || matches!(
                self.evaluator.global(global),
                Some(Value::Closure(_) | Value::Wrapped(_) | Value::Primitive(_))
            )
    }

    fn global(&mut self, id: GlobalId, span: Span) -> Meaning {
        if let Some(known) = self.program.globals.get(&id) {
            return known.clone();
        }
        let global = &self.definitions.globals[id];
        let place = Use { span, label: Label { package: global.package, name: global.name } };
        let meaning = match self.evaluator.global(id).cloned() {
            None => Meaning::Constant(Constant::Invalid),
            Some(value) if self.survey.assigned_globals.contains(&id) => {
                self.variable(value, global.span, place)
            }
            Some(value) => Meaning::Constant(self.constant(&value, place)),
        };
        if let Meaning::Variable(variable) = meaning {
            self.program.variables[variable].is_volatile = self.definitions.volatile.contains(&id);
        }
        self.program.globals.insert(id, meaning.clone());
        meaning
    }

    fn variable(&mut self, value: Value, span: Span, place: Use) -> Meaning {
        let id = self.program.variables.push(Variable {
            label: place.label,
            span,
            initial: Constant::Nothing,
            is_volatile: false,
        });
        self.work.push(Work::Variable(id, value, Use { span, ..place }));
        Meaning::Variable(id)
    }

    fn constant(&mut self, value: &Value, place: Use) -> Constant {
        let value = value.bare();
        let known =
            identity(value).map(|identity| (identity, self.survey.labels.get(&identity).copied()));
        if let Some(Meaning::Constant(constant)) =
            known.and_then(|(identity, _)| self.frozen.get(&identity))
        {
            return constant.clone();
        }
        let label = known.and_then(|(_, label)| label);
        let constant = self.new_constant(value, label, place).unwrap_or_else(|problem| {
            if !self.refused.insert(place.span) {
                return Constant::Invalid;
            }
            let message = match self
                .definitions
                .globals
                .values()
                .any(|global| global.name == place.label.name)
            {
                true => {
                    format!("`{}` is needed at run time, but holds {problem}", place.label.name)
                }
                false => format!("this is needed at run time, but holds {problem}"),
            };
            let mut error = Diagnostic::error(place.span, message);
            error.notes.extend(scheme::advice(value).map(String::from));
            self.diagnostics.error(error);
            Constant::Invalid
        });
        // C has a copy of a variant wherever it is held, so it is counted each time.
        let known =
            known.filter(|_| !matches!(constant, Constant::Variant(..) | Constant::Array(_)));
        self.frozen
            .extend(known.map(|(identity, _)| (identity, Meaning::Constant(constant.clone()))));
        constant
    }

    fn new_constant(
        &mut self,
        value: &Value,
        label: Option<Label>,
        place: Use,
    ) -> Result<Constant, String> {
        let (span, freed) = match value {
            _ if self.is_scheme_procedure(value) => {
                let shown = value.brief(self.definitions);
                return Err(format!(
                    "a Scheme procedure, which exists only at compile time: {shown}"
                ));
            }
            // Scheme's `read` and `eval` know nothing of words.
            Value::Integer(value) if self.evaluator.word_size().wrap(*value) != *value => {
                return Err(format!("{value}, which is too large for a word"));
            }
            Value::Unspecific => return Ok(Constant::Nothing),
            Value::Boolean(value) => return Ok(Constant::Boolean(*value)),
            Value::Integer(value) => return Ok(Constant::Integer(*value)),
            Value::Unsigned(value) => return Ok(Constant::Unsigned(*value)),
            Value::Float(value) => return Ok(Constant::Float(*value)),
            Value::Char(value) => return Ok(Constant::Char(*value)),
            Value::Address(address) => return self.address(*address, place),
            Value::Pointer(pointer) => return self.pointer(pointer, place),
            Value::Array(items) => {
                return Ok(Constant::Array(self.elements(&items.0, place).into()));
            }
            Value::NullPointer => return Ok(Constant::NullPointer),
            Value::Port(Port::StandardInput) => return Ok(Constant::Port(Io::CurrentInput)),
            Value::Port(Port::StandardOutput) => return Ok(Constant::Port(Io::CurrentOutput)),
            Value::Port(Port::StandardError) => return Ok(Constant::Port(Io::CurrentError)),
            Value::Port(Port::File(_)) => {
                return Err("a file that was opened at compile time".into());
            }
            Value::Primitive(primitive) => return Ok(Constant::Primitive(*primitive)),
            Value::External(external) => return Ok(Constant::External(*external)),
            Value::Closure(closure) if let Some(rest) = closure.lambda().rest => {
                self.refuse_rest(rest, place);
                return Ok(Constant::Invalid);
            }
            Value::Closure(closure) => {
                let (label, lambda) = (label.unwrap_or(place.label), closure.lambda().clone());
                let id = self.program.procedures.push(Procedure {
                    label,
                    lambda,
                    captured: Vec::new(),
                    mentions: Vec::new(),
                    uses_scheme: false,
                });
                self.work.push(Work::Procedure(id, closure.clone(), place));
                return Ok(Constant::Procedure(id));
            }
            Value::String(text) if text.is_literal.get() && label.is_none() => {
                return Ok(Constant::Text(text.bytes.borrow().as_slice().into()));
            }
            Value::Record(record)
                if self.definitions.types[record.declaration].kind != DeclarationKind::Record =>
            {
                if self.depth > DEEPEST_NESTING {
                    return Err(format!("a value that is nested more than {DEEPEST_NESTING} deep"));
                }
                self.depth += 1;
                let fields = self.constants(&record.fields.borrow(), place);
                self.depth -= 1;
                return Ok(Constant::Variant(record.declaration, record.variant, fields.into()));
            }
            Value::String(text) => (text.span, &text.freed),
            Value::Vector(vector) => (vector.span, &vector.freed),
            Value::Record(record) => (record.span, &record.freed),
            other => {
                return Err(format!(
                    "{}, which exists only at compile time: {}",
                    other.kind_name(),
                    other.brief(self.definitions)
                ));
            }
        };
        if freed.get() {
            return Err(format!("{} that has been deallocated", value.kind_name()));
        }
        let (label, span) = (label.unwrap_or(place.label), span.or(place.span));
        let id = self.program.objects.push(Object {
            label,
            span,
            contents: Contents::Vector(Vec::new(), 0, None),
        });
        self.work.push(Work::Object(id, value.clone(), place));
        Ok(Constant::Object(id))
    }

    fn constants(&mut self, values: &[Value], place: Use) -> Vec<Constant> {
        if !self.charge(values.len(), place.span) {
            return Vec::new();
        }
        values.iter().map(|value| self.constant(value, place)).collect()
    }

    fn fill_object(&mut self, id: ObjectId, value: &Value, place: Use) {
        // A literal that the top level has left may be changed, and is no larger than its source.
        if !matches!(value, Value::String(text) if text.is_literal.replace(false)) {
            self.charge(OBJECT_COST, place.span);
        }
        self.program.objects[id].contents = match value {
            Value::String(text) => Contents::Text(text.bytes.borrow().as_slice().into()),
            Value::Vector(vector) => {
                let items = vector.items.borrow();
                Contents::Vector(self.elements(&items, place), items.len(), vector.storage)
            }
            Value::Record(record) => {
                Contents::Record(record.declaration, self.constants(&record.fields.borrow(), place))
            }
            _ => unreachable!("nothing else is an object"),
        };
    }

    fn fill_procedure(&mut self, id: ProcedureId, closure: &Closure, need: Use) {
        let owner = self.program.procedures[id].label;
        let lambda = closure.lambda();
        self.charge(PROCEDURE_COST + lambda.id.index() - lambda.first_id.index(), lambda.span);
        let (mut captured, mut mentions) = (Vec::new(), Vec::new());
        for (local, held) in closure.captured() {
            let (name, span) =
                (self.definitions.locals[local].name, self.definitions.locals[local].span);
            let place = Use { span, label: Label { name, ..owner } };
            let meaning = match held {
                Captured::Value(value) => Meaning::Constant(self.constant(&value, place)),
                Captured::Cell(cell) if !self.survey.assigned_cells.contains(&address(&cell)) => {
                    Meaning::Constant(self.constant(&cell.borrow(), place))
                }
                Captured::Cell(cell) if self.frozen.contains_key(&address(&cell)) => {
                    self.frozen[&address(&cell)].clone()
                }
                Captured::Cell(cell) => {
                    let label = self.survey.labels[&address(&cell)];
                    let variable = self.variable(cell.borrow().clone(), span, Use { span, label });
                    self.frozen.insert(address(&cell), variable.clone());
                    variable
                }
            };
            note_procedures(&meaning, &mut mentions);
            captured.push((local, meaning));
        }
        captured.sort_by_key(|(local, _)| *local);
        let mut scheme_use = None;
        let mut holds_scheme = false;
        closure.lambda().body.walk(&mut |expr| {
            if let ExprKind::Global(global) = expr.kind
                && self.is_schemes(global)
            {
                self.program.globals.insert(global, Meaning::Constant(Constant::Invalid));
                scheme_use.get_or_insert((global, expr.span));
            } else if let Some(meaning) = self.reference(expr, owner) {
                let is_awaited = matches!(expr.kind, ExprKind::Global(global) if self.evaluator.global(global).is_none());
                holds_scheme |= matches!(meaning, Meaning::Constant(Constant::Invalid)) && !is_awaited;
                note_procedures(&meaning, &mut mentions);
            }
        });
        // One error is enough for a whole procedure.
        if let Some((global, span)) = scheme_use {
            self.refuse_scheme(global, span, need);
        }
        self.program.procedures[id].uses_scheme = holds_scheme || scheme_use.is_some();
        mentions.sort_unstable();
        mentions.dedup();
        let procedure = &mut self.program.procedures[id];
        (procedure.captured, procedure.mentions) = (captured, mentions);
    }

    fn reference(&mut self, expr: &Expr, owner: Label) -> Option<Meaning> {
        match &expr.kind {
            ExprKind::Global(global) | ExprKind::SetGlobal(global, _) => {
                Some(self.global(*global, expr.span))
            }
            ExprKind::Call(call) => {
                self.warn_of_lost_fill(call);
                None
            }
            ExprKind::Literal(datum) if Constant::simple(&datum.kind).is_none() => {
                if let Some(error) = pitfalls::quoted_enumerand(datum) {
                    self.diagnostics.error(error);
                    self.refused.insert(expr.span);
                }
                let value = self.evaluator.literal(expr);
                let place = Use { span: expr.span, label: part_of(owner, "constant") };
                let meaning = Meaning::Constant(self.constant(&value, place));
                self.program.quotations.insert(expr.id, meaning.clone());
                Some(meaning)
            }
            _ => None,
        }
    }
}

fn note_procedures(meaning: &Meaning, found: &mut Vec<ProcedureId>) {
    match meaning {
        Meaning::Constant(Constant::Procedure(procedure)) => found.push(*procedure),
        Meaning::Constant(Constant::Variant(_, _, fields) | Constant::Array(fields)) => {
            for field in fields.iter() {
                note_procedures(&Meaning::Constant(field.clone()), found);
            }
        }
        _ => {}
    }
}
