//! Frees long and deep data with a work list, where Rust's own drop would recur.

use std::mem::take;
use std::rc::Rc;

use super::closure::{Closure, Group};
use super::machine::Thread;
use super::{Pair, Pointer, Record, Value, Values, Vector};

/// An object that holds values.
trait Container {
    /// Gives up its values, passing on those whose release could lead further.
    fn empty(&mut self, pending: &mut Vec<Value>);
}

macro_rules! release_without_recursion {
    ($($container:ty),*) => {$(
        impl Drop for $container {
            fn drop(&mut self) {
                let mut pending = Vec::new();
                self.empty(&mut pending);
                while let Some(value) = pending.pop() {
                    open(value, &mut pending);
                }
            }
        }
    )*};
}
release_without_recursion!(Pair, Vector, Record, Values, Group, Thread);

fn open(value: Value, pending: &mut Vec<Value>) {
    fn if_last<T: Container>(mut object: Rc<T>, pending: &mut Vec<Value>) {
        if let Some(object) = Rc::get_mut(&mut object) {
            object.empty(pending);
        }
    }
    match value {
        Value::Pair(pair) => if_last(pair, pending),
        Value::Vector(vector) | Value::SchemeRecord(vector) => if_last(vector, pending),
        Value::Record(record) => if_last(record, pending),
        Value::Values(values) | Value::Array(values) => if_last(values, pending),
        Value::Pointer(pointer) => {
            if let Some(Pointer::Into(interior)) = Rc::into_inner(pointer) {
                pass_on([interior.object], pending);
            }
        }
        Value::Closure(closure) => if_last(closure.group, pending),
        Value::Continuation(thread) => if_last(thread, pending),
        Value::Cell(cell) => pass_on(Rc::into_inner(cell).map(|cell| cell.into_inner()), pending),
        _ => {}
    }
}

fn pass_on(values: impl IntoIterator<Item = Value>, pending: &mut Vec<Value>) {
    pending.extend(values.into_iter().filter(|value| match value {
        Value::Pair(pair) => Rc::strong_count(pair) == 1,
        Value::Vector(vector) | Value::SchemeRecord(vector) => Rc::strong_count(vector) == 1,
        Value::Record(record) => Rc::strong_count(record) == 1,
        Value::Closure(closure) => Rc::strong_count(&closure.group) == 1,
        Value::Values(_) | Value::Continuation(_) | Value::Cell(_) => true,
        Value::Array(_) | Value::Pointer(_) => true,
        _ => false,
    }));
}

impl Container for Pair {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on([self.cdr.take(), self.car.take()], pending);
    }
}

impl Container for Vector {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on(self.items.take(), pending);
    }
}

impl Container for Record {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on(self.fields.take(), pending);
    }
}

impl Container for Values {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on(take(&mut self.0), pending);
    }
}

impl Container for Group {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on(take(&mut self.captured), pending);
    }
}

impl Container for Thread {
    fn empty(&mut self, pending: &mut Vec<Value>) {
        pass_on(take(&mut self.stack), pending);
        let frames = take(&mut self.frames).into_iter();
        pass_on(frames.map(|frame| Closure::value(&frame.group, 0)), pending);
    }
}
