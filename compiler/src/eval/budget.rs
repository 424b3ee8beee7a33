//! Bounds the time, memory and stack that evaluation may take.
//!
//! One count covers them all. A simple instruction is a step, and so is the allocation of two
//! bytes. What is freed is not given back.

use super::call::{Fault, Outcome};

/// A few seconds of work, or a gigabyte.
pub(crate) const DEFAULT_BUDGET: u64 = 500_000_000;

const BYTES_PER_STEP: usize = 2;
/// What the reference counts and the allocator add to an object.
const OVERHEAD: usize = 24;
const STEPS_PER_STACK_SLOT: u64 = 32;
const HELP: &str = "if it does end, allow more steps with `--evaluation-budget`";

pub(super) struct Budget {
    /// `None` for a running program, which may take as long as it likes.
    limit: Option<u64>,
    left: i64,
    stack_slots: usize,
}

impl Budget {
    pub(super) fn new(steps: u64) -> Budget {
        let left = i64::try_from(steps).unwrap_or(i64::MAX);
        let slots = (steps / STEPS_PER_STACK_SLOT).clamp(1 << 12, 1 << 28);
        Budget { limit: Some(steps), left, stack_slots: slots as usize }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.left < 0
    }

    /// Counts a step that the next `spend` will check.
    #[inline]
    pub(super) fn tick(&mut self) {
        self.left -= 1;
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.left = self.left.saturating_sub_unsigned(steps as u64).max(-1);
        if self.left < 0 { self.overdrawn() } else { Ok(()) }
    }

    #[cold]
    fn overdrawn(&mut self) -> Outcome<()> {
        let Some(limit) = self.limit else {
            self.left = i64::MAX;
            return Ok(());
        };
        let message = format!("evaluation at compile time has used its budget of {limit} steps");
        Err(Fault::from(message).help(HELP))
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
        let mut items = Vec::new();
        Ok(items.try_reserve_exact(count).is_ok().then(|| {
            items.resize(count, item);
            items
        }))
    }

    #[inline]
    pub(super) fn check_stack(&self, slots: usize) -> Outcome<()> {
        if slots <= self.stack_slots { Ok(()) } else { Err(self.too_deep()) }
    }

    #[cold]
    fn too_deep(&self) -> Fault {
        match self.limit {
            Some(_) => {
                Fault::from("recursion at compile time is too deep for its budget").help(HELP)
            }
            None => Fault::from("stack overflow: the recursion is too deep"),
        }
    }
}
