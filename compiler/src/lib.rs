//! A whole-program compiler from Pre-Scheme to portable C.
//!
//! Start with [`Compiler`]. The `prescheme` binary is the same compiler with a command line.

// The stages have entry points that only the command line calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod ast;
mod c;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod crosscheck;
mod diagnostic;
mod digraph;
mod emit;
mod eval;
mod expand;
#[cfg(feature = "cli")]
mod format;
mod freeze;
#[cfg(fuzzing)]
pub mod fuzz;
mod headers;
mod interpret;
mod ir;
mod lower;
#[cfg(feature = "cli")]
mod lsp;
mod modules;
mod optimize;
mod outside;
mod pipeline;
mod profile;
mod read;
#[cfg(feature = "cli")]
mod repl;
mod script;
mod source;
mod tail;
mod target;
mod toolchain;
mod types;
#[cfg(feature = "cli")]
mod unix;

pub use api::{Compiler, Diagnostic, Error, Location, Output, RUNTIME_HEADER, RUNTIME_SOURCE};
pub use ast::WordSize;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
