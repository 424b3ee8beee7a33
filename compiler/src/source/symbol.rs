//! Interned symbols.

use std::fmt;
use std::sync::LazyLock;

use lasso::{Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;

static TABLE: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

/// Has no ordering: its number depends on what was read before, and output must not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(Spur);

impl Symbol {
    pub(crate) fn new(text: &str) -> Self {
        Symbol(TABLE.get_or_intern(text))
    }

    pub(crate) fn as_str(self) -> &'static str {
        TABLE.resolve(&self.0)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The symbol for a literal, interned once.
macro_rules! symbol {
    ($text:literal) => {{
        static SYMBOL: std::sync::LazyLock<$crate::source::Symbol> =
            std::sync::LazyLock::new(|| $crate::source::Symbol::new($text));
        *SYMBOL
    }};
}
pub(crate) use symbol;
