//! A whole-program compiler from Pre-Scheme to portable C.

mod ast;
mod diagnostic;
mod eval;
mod read;
mod source;
