//! What is known of a layout that is still a variable.
//!
//! The layout in `(^ u8)` is a plain type, and clashes with any other. The one in `(flexvector u8)`
//! or `(=> (int) unit)` is a variable with a claim on it. Claims only grow as variables meet, so
//! the outcome is the same in any order. Two that differ do not refuse the program: they leave
//! whole words, and a warning.

use super::Head;
use crate::ast::{Scalar, Storage};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(in crate::types) enum Claim {
    #[default]
    Open,
    /// Of what `make-vector` makes, which is sized only if it goes into a generic type.
    Unsized,
    /// Of an argument of a generic type.
    Argument,
    /// A specifier gives this storage type, or a whole word.
    Written(Option<Storage>),
    Disputed,
}

impl Claim {
    pub(super) fn rank(self) -> u8 {
        match self {
            Claim::Open => 0,
            Claim::Unsized => 1,
            Claim::Argument => 2,
            Claim::Written(_) => 3,
            Claim::Disputed => 4,
        }
    }

    pub(in crate::types) fn storage(self) -> Option<Storage> {
        if let Claim::Written(storage) = self { storage } else { None }
    }

    pub(super) fn meet(self, other: Claim) -> Claim {
        match (self, other) {
            (Claim::Written(a), Claim::Written(b)) if a != b => Claim::Disputed,
            _ if self.rank() >= other.rank() => self,
            _ => other,
        }
    }

    /// Whether the variable may become a layout that is a plain type.
    pub(super) fn admits(self, layout: Head) -> bool {
        match (self, layout) {
            (Claim::Open | Claim::Argument, _) | (_, Head::Scalar(Scalar::Unit)) => true,
            (claim, Head::Layout(storage)) => claim.storage() == Some(storage),
            _ => false,
        }
    }
}
