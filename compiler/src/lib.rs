//! A whole-program compiler from Pre-Scheme to portable C.
//!
//! Start with [`Compiler`]. The `prescheme` binary is the same compiler with a command line.

mod api;
mod ast;
mod cli;
mod diagnostic;
mod digraph;
mod emit;
mod eval;
mod expand;
mod format;
mod freeze;
#[cfg(fuzzing)]
pub mod fuzz;
mod headers;
mod interpret;
mod ir;
mod lower;
mod modules;
mod optimize;
mod outside;
mod pipeline;
mod read;
mod repl;
mod script;
mod source;
mod tail;
mod toolchain;
mod types;

pub use api::{Compiler, Diagnostic, Error, Location, Output, RUNTIME_HEADER, RUNTIME_SOURCE};
pub use ast::WordSize;
#[doc(hidden)]
pub use cli::run_command_line;
