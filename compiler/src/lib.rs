//! A whole-program compiler from Pre-Scheme to portable C.

mod ast;
mod cli;
mod diagnostic;
mod emit;
mod eval;
mod expand;
mod freeze;
#[cfg(fuzzing)]
pub mod fuzz;
mod interpret;
mod ir;
mod lower;
mod modules;
mod optimize;
mod pipeline;
mod read;
mod repl;
mod script;
mod source;
mod tail;
mod toolchain;
mod types;

#[doc(hidden)]
pub use cli::run_command_line;
