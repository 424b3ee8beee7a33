//! Runs a checked program in the evaluator, which stops where C would go wrong in silence.
//!
//! It runs the program as expanded. Of the later stages only inference has a say, in which zero
//! a missing value is. So it is a second opinion on them.

use std::ffi::OsString;

use crate::diagnostic::{Diagnostic, Reported};
use crate::eval::{Step, Value, Zeros, blame_caller};
use crate::modules::{Root, Target};
use crate::pipeline::Session;
use crate::source::Span;

/// The exit status that the C runtime gives.
const OUTPUT_LOST: u8 = 255;

/// Gives the exit status. `arguments` starts with the program's name.
pub(crate) fn run(
    session: &mut Session,
    main: &Root,
    zeros: Zeros,
    arguments: &[OsString],
) -> Result<u8, Reported> {
    let Session { evaluator, definitions, sources, diagnostics, .. } = session;
    let procedure = match main.target {
        Target::Global(global) => evaluator.global(global).cloned().unwrap_or_default(),
        Target::Primitive(primitive) => Value::Primitive(primitive),
    };
    let operands = match &procedure {
        Value::Closure(closure) if !closure.lambda().parameters.is_empty() => {
            vec![Value::Integer(arguments.len() as i64), Value::argument_vector(arguments)]
        }
        _ => Vec::new(),
    };
    evaluator.start_program(zeros);
    let step = evaluator.apply(definitions, procedure, operands, main.span);
    let flushed = evaluator.flush_output();
    let status = match (evaluator.take_exit_status(), step) {
        (Some(status), _) => status,
        (None, Ok(Step::Done(result))) => result.exit_status(definitions),
        (None, Ok(Step::Request { span, .. })) => {
            return Err(
                diagnostics.error(Diagnostic::error(span, "this procedure works only in a macro"))
            );
        }
        (None, Err(fault)) => return Err(diagnostics.error(blame_caller(fault, sources))),
    };
    let Err(reason) = flushed else { return Ok(status) };
    diagnostics.error(Diagnostic::error(Span::NONE, format!("output was lost: {reason}")));
    Ok(if status == 0 { OUTPUT_LOST } else { status })
}
