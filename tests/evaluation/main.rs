//! Tests of the evaluator in each of its uses: at compile time, as the interpreter, in the REPL.

mod compile_time;
mod interpreter;
mod places;
mod repl;
#[path = "../support/mod.rs"]
pub mod support;
