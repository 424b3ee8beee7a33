//! Frees the cycles that reference counting cannot, when the evaluator ends.
//!
//! A new object refers only to older ones, so every cycle passes through an object that was
//! changed to hold another: `(set-next! a a)` changes `a`. Those objects are remembered, weakly,
//! and emptying them breaks every cycle. A process that compiles many programs then does not grow.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::Value;

/// An object that can be changed to hold another.
pub(super) trait Changeable {
    fn let_go(&self);
}

#[derive(Default)]
pub(super) struct Cycles {
    /// By address.
    changed: FxHashMap<usize, Weak<dyn Changeable>>,
    /// How many were alive when the dead were last dropped.
    survivors: usize,
}

impl Cycles {
    /// To be called whenever `stored` is put into an object that already exists.
    #[inline]
    pub(super) fn note<T: Changeable + 'static>(&mut self, holder: &Rc<T>, stored: &Value) {
        if stored.may_hold_others() {
            self.remember(Rc::downgrade(holder) as Weak<T>);
        }
    }

    fn remember(&mut self, holder: Weak<dyn Changeable>) {
        self.changed.insert(holder.as_ptr().addr(), holder);
        if self.changed.len() > 2 * self.survivors + 1000 {
            self.changed.retain(|_, holder| holder.strong_count() > 0);
            self.survivors = self.changed.len();
        }
    }
}

impl Drop for Cycles {
    fn drop(&mut self) {
        for holder in self.changed.values().filter_map(Weak::upgrade) {
            holder.let_go();
        }
    }
}

impl Value {
    fn may_hold_others(&self) -> bool {
        self.scalar().is_none()
            && !matches!(self, Value::String(_) | Value::Name(..) | Value::NullPointer)
    }
}

impl Changeable for super::Pair {
    fn let_go(&self) {
        self.car.take();
        self.cdr.take();
    }
}

impl Changeable for super::Vector {
    fn let_go(&self) {
        self.items.take();
    }
}

impl Changeable for super::Record {
    fn let_go(&self) {
        self.fields.take();
    }
}

/// An assigned variable.
impl Changeable for std::cell::RefCell<Value> {
    fn let_go(&self) {
        self.take();
    }
}
