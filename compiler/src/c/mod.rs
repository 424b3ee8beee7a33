//! What the compiler knows of C: its syntax as a tree, its names, and its standard headers.
//!
//! Nothing here knows Pre-Scheme. C text is made in `print` alone, and the only C text that is
//! read is that of a user's `external`, once, in `snippet`.

mod declarator;
mod dialect;
mod line;
mod names;
mod print;
mod snippet;
pub(crate) mod standard;
mod tree;

pub(crate) use dialect::Dialect;
pub(crate) use names::{is_keyword, mangle, readable};
pub(crate) use print::{Printer, Spelling};
pub(crate) use snippet::{Shape, Snippet};
pub(crate) use tree::*;
