//! Keeps Scheme out of the closed program.
//!
//! A top level may use lists, symbols and the procedures on them, and so may a procedure that only
//! the top level calls. It is an error once an export reaches such a procedure.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{Constant, Freezer, Meaning, ProcedureId, Program, Use};
use crate::ast::{Definitions, GlobalId, LocalId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::eval::{Evaluator, Value};
use crate::expand::why_left_out;
use crate::source::{PRELUDE, Sources, Span, Symbol, symbol};

/// Freezes those of `globals` that could exist at run time, so that they can be given types.
pub(crate) fn freeze_runnable(
    globals: &[GlobalId],
    definitions: &Definitions,
    sources: &Sources,
    evaluator: &mut Evaluator,
) -> Program {
    let mut freeze = |globals: &[GlobalId]| {
        super::freeze_globals(globals, definitions, sources, evaluator, &mut Diagnostics::default())
    };
    let whole = freeze(globals);
    let excluded = whole.top_level_only();
    if excluded.is_empty() {
        return whole;
    }
    let mut runnable = globals.to_vec();
    runnable.retain(|global| match whole.globals.get(global) {
        Some(Meaning::Constant(Constant::Procedure(id))) => !excluded.contains(id),
        _ => true,
    });
    freeze(&runnable)
}

impl Program {
    /// The procedures that use Scheme, and those that name them.
    fn top_level_only(&self) -> FxHashSet<ProcedureId> {
        let mut found = FxHashSet::default();
        loop {
            let count = found.len();
            for (id, procedure) in &self.procedures {
                let names_one = procedure.mentions.iter().any(|other| found.contains(other));
                if procedure.uses_scheme || names_one {
                    found.insert(id);
                }
            }
            if found.len() == count {
                return found;
            }
        }
    }
}

impl Freezer<'_> {
    pub(super) fn is_scheme_procedure(&self, value: &Value) -> bool {
        match value {
            Value::Closure(closure) => {
                let place = self.sources.locate(closure.lambda().span);
                place.is_some_and(|at| at.file.path.starts_with(Path::new(PRELUDE).join("host")))
            }
            other => matches!(other, Value::Native(_) | Value::Host(_)),
        }
    }

    /// Whether a global is one of Scheme's own procedures, such as `map`.
    pub(super) fn is_schemes(&self, global: GlobalId) -> bool {
        let span = self.definitions.globals[global].span;
        (span == Span::NONE || self.sources.is_prelude(span))
            && self.evaluator.global(global).is_some_and(|value| self.is_scheme_procedure(value))
    }

    /// Reports the use of `global` at `span`, in a procedure that `need` brings to run time.
    pub(super) fn refuse_scheme(&mut self, global: GlobalId, span: Span, need: Use) {
        let name = self.definitions.globals[global].name;
        let message = format!("`{name}` is needed at run time, but exists only at compile time");
        let error = self.with_need(Diagnostic::error(span, message).note(reason(name)), need);
        self.diagnostics.error(match name.as_str() {
            "write" => error.help("another `write` does run: add `(import (scheme write))`"),
            "format" => {
                error.help("another `format` does run: write (import (except (big-scheme) format))")
            }
            "call/cc" | "call-with-current-continuation" => {
                error.help("to leave early, write (let/ec return ... (return value) ...)")
            }
            "arithmetic-shift" => error.help("use `shift-left` or `arithmetic-shift-right`"),
            _ => error,
        });
    }

    pub(super) fn refuse_rest(&mut self, rest: LocalId, need: Use) {
        let message = "a procedure that exists at run time cannot take a rest argument";
        let error = Diagnostic::error(self.definitions.locals[rest].span, message)
            .note("the operands would be a list, and lists need a garbage collector");
        let error = self.with_need(error, need);
        self.diagnostics.error(error);
    }

    /// Adds why the procedure that holds the error is needed.
    fn with_need(&self, error: Diagnostic, Use { span, label }: Use) -> Diagnostic {
        if span == error.span || self.sources.is_prelude(span) || label.name == symbol!("main") {
            return error;
        }
        error.label(span, format!("`{}` is needed at run time because of this", label.name))
    }
}

fn reason(name: Symbol) -> &'static str {
    why_left_out(name).unwrap_or(
        "as a procedure it is Scheme's, which takes lists of operands or values of any type, \
         and so would need a garbage collector",
    )
}

/// Why a value cannot exist at run time, if it is one of Scheme's.
pub(super) fn advice(value: &Value) -> Option<&'static str> {
    match value {
        Value::Pair(_) | Value::EmptyList => {
            Some("lists need a garbage collector; at top level, `list->vector` makes a vector")
        }
        Value::Name(..) => {
            Some("there are no symbols at run time; at top level, `symbol->string` gives the text")
        }
        _ => None,
    }
}
