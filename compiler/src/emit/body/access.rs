//! What a piece of code touches, and so which other pieces it may trade places with.

use smallvec::SmallVec;

use super::{Head, Step, Term};
use crate::ast::Effect;
use crate::c::Local;
use crate::ir::{GlobalId, Op, Place};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Local(Local),
    Global(GlobalId),
    /// All that pointers reach.
    Memory,
}

#[derive(Default)]
pub(super) struct Access {
    reads: SmallVec<[Cell; 6]>,
    writes: SmallVec<[Cell; 2]>,
    traps: bool,
    /// The outside world may see that it happens, and what had happened by then.
    is_seen: bool,
    /// It may touch anything but the function's own variables.
    is_foreign: bool,
}

impl Access {
    pub(super) fn of_term(term: &Term) -> Access {
        let mut access = Access::default();
        access.add(term);
        access
    }

    pub(super) fn of_step(step: &Step) -> Access {
        let mut access = Access::of_term(&step.term);
        access.writes.extend(step.results().map(Cell::Local));
        access
    }

    pub(super) fn add(&mut self, whole: &Term) {
        whole.walk(&mut |term| self.add_head(term));
    }

    fn add_head(&mut self, term: &Term) {
        let cell = match term.head {
            Head::Constant(_) => return,
            Head::Variable(local) => return self.reads.push(Cell::Local(local)),
            Head::StepAfter(_) | Head::StepBefore(_) => {
                return self.writes.extend(term.parts[0].as_variable().map(Cell::Local));
            }
            Head::Op(Op::Load(Place::Global(id)) | Op::Store(Place::Global(id))) => {
                Cell::Global(id)
            }
            Head::Op(Op::Poll(id) | Op::Post(id)) => Cell::Global(id),
            Head::Op(_) => Cell::Memory,
        };
        match term.effect {
            Effect::Pure => {}
            Effect::Loads => self.reads.push(cell),
            Effect::Traps => self.traps = true,
            Effect::Stores => self.writes.push(cell),
            Effect::Allocates | Effect::Volatile | Effect::Io => {
                self.writes.push(cell);
                self.is_seen = true;
            }
            Effect::Foreign | Effect::Halts => self.is_foreign = true,
        }
    }

    /// Whether it must happen exactly as often as the program says.
    pub(super) fn acts(&self) -> bool {
        !self.writes.is_empty() || self.traps || self.is_seen || self.is_foreign
    }

    pub(super) fn assigns(&self, local: Local) -> bool {
        self.writes.contains(&Cell::Local(local))
    }

    pub(super) fn conflicts_with(&self, other: &Access) -> bool {
        self.disturbs(other) || other.disturbs(self)
    }

    fn disturbs(&self, other: &Access) -> bool {
        let touches = |cell: &Cell| other.reads.contains(cell) || other.writes.contains(cell);
        let is_shared = |cell: &Cell| !matches!(cell, Cell::Local(_));
        let shows = other.is_seen || other.is_foreign || other.writes.iter().any(is_shared);
        self.writes.iter().any(touches)
            || self.is_foreign && (shows || other.reads.iter().any(is_shared))
            || self.is_seen && shows
            // A load may be safe only because a trap would have come first.
            || self.traps && (shows || other.reads.contains(&Cell::Memory))
    }
}
