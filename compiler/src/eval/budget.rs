//! Bounds the time, memory and stack that evaluation may take.
//!
//! One count covers them all. A simple instruction is a step, and so is the allocation of two
//! bytes. What is freed is not given back.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::call::{Fault, Outcome};

/// A few seconds of work, or a gigabyte.
pub(crate) const DEFAULT_BUDGET: u64 = 500_000_000;

const BYTES_PER_STEP: usize = 2;
/// What the reference counts and the allocator add to an object.
const OVERHEAD: usize = 24;
const STEPS_PER_STACK_SLOT: u64 = 32;
/// In bytes, for a running program. The system may promise far more than it can give.
const LARGEST_OBJECT: u64 = 4 << 30;
const STEPS_BETWEEN_LOOKS: u64 = 1 << 20;
const HELP: &str = "if it does end, allow more steps with `--evaluation-budget`";

pub(super) struct Budget {
    /// `None` for a running program, which may take as long as it likes.
    limit: Option<u64>,
    /// What may be spent before the next look at `reserve` and `interrupt`.
    left: i64,
    reserve: u64,
    stack_slots: usize,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Budget {
    pub(super) fn new(steps: u64) -> Budget {
        let stack_slots = (steps / STEPS_PER_STACK_SLOT).clamp(1 << 12, 1 << 28) as usize;
        Budget { limit: Some(steps), left: 0, reserve: steps, stack_slots, interrupt: None }
    }

    pub(super) fn unlimited() -> Budget {
        Budget { limit: None, ..Budget::new(DEFAULT_BUDGET) }
    }

    pub(super) fn renew(&mut self, interrupt: Arc<AtomicBool>) {
        (self.left, self.reserve) = (0, self.limit.unwrap_or(0));
        self.interrupt = Some(interrupt);
    }

    pub(super) fn renew_part(&mut self, divisor: u64) {
        (self.left, self.reserve) = (0, self.limit.unwrap_or(0) / divisor);
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.left < 0 && self.reserve == 0
    }

    /// Counts a step that the next `spend` will check.
    #[inline]
    pub(super) fn tick(&mut self) {
        self.left -= 1;
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.left -= (steps as u64).min(1 << 62) as i64;
        if self.left < 0 { self.draw_on_reserve() } else { Ok(()) }
    }

    #[cold]
    fn draw_on_reserve(&mut self) -> Outcome<()> {
        let debt = std::mem::take(&mut self.left).unsigned_abs();
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err("interrupted".into());
        }
        let Some(limit) = self.limit else {
            self.left = i64::MAX;
            return Ok(());
        };
        let Some(rest) = self.reserve.checked_sub(debt) else {
            (self.left, self.reserve) = (-1, 0);
            let message = format!("evaluation has not ended within its budget of {limit} steps");
            return Err(Fault::from(message).help(HELP));
        };
        let drawn = rest.min(STEPS_BETWEEN_LOOKS);
        (self.left, self.reserve) = (drawn as i64, rest - drawn);
        Ok(())
    }

    /// Pays for `count` small objects of type `T`.
    #[inline]
    pub(super) fn allocate<T>(&mut self, count: usize) -> Outcome<()> {
        self.spend(count.saturating_mul((size_of::<T>() + OVERHEAD) / BYTES_PER_STEP))
    }

    /// Pays for one object that holds `count` items of type `T`.
    pub(super) fn allocate_array<T>(&mut self, count: usize) -> Outcome<()> {
        let bytes = count.saturating_mul(size_of::<T>());
        let steps = (bytes / BYTES_PER_STEP).saturating_add(2 * OVERHEAD);
        if self.limit.is_some_and(|limit| steps as u64 > limit) {
            let message = format!("{count} elements are too many for the evaluation budget");
            return Err(Fault::from(message).help("allow more steps with `--evaluation-budget`"));
        }
        self.spend(steps)
    }

    /// `count` copies of `item`, or `None` if the machine has no room for them.
    pub(super) fn filled<T: Clone>(&mut self, count: usize, item: T) -> Outcome<Option<Vec<T>>> {
        self.allocate_array::<T>(count)?;
        // `vec!` cannot fail gently, but it leaves zeroed pages untouched until they are used.
        let is_modest =
            self.limit.is_some() || count as u64 <= LARGEST_OBJECT / size_of::<T>() as u64;
        let has_room = is_modest && Vec::<T>::new().try_reserve_exact(count).is_ok();
        Ok(has_room.then(|| vec![item; count]))
    }

    #[inline]
    pub(super) fn check_stack(&self, slots: usize) -> Outcome<()> {
        if slots <= self.stack_slots { Ok(()) } else { Err(self.too_deep()) }
    }

    #[cold]
    fn too_deep(&self) -> Fault {
        match self.limit {
            Some(_) => {
                Fault::from("the recursion is too deep for the evaluation budget").help(HELP)
            }
            None => Fault::from("stack overflow: the recursion is too deep"),
        }
    }
}
