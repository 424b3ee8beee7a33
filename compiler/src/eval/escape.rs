//! `let/ec`. Its body is a procedure, and an escape is a return from that procedure's frame.
//!
//! The frame is given a mark, which tail calls hand on. An escape remembers the mark and the depth,
//! so it can tell when the frame is no longer there.

use super::Value;
use super::call::{Fault, Outcome};
use super::machine::{Machine, Position};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Escape {
    /// How many callers the frame has.
    depth: u32,
    mark: u32,
}

impl Machine<'_> {
    /// Calls the procedure on top of the stack on an escape from that call.
    pub(super) fn with_escape(&mut self, position: Position) -> Outcome<()> {
        let Value::Closure(body) = self.pop() else { unreachable!("`let/ec` makes a lambda") };
        self.push(Value::Unspecific);
        self.enter(body, 1, position)?;
        if self.frame.mark == 0 {
            self.evaluator.last_mark = self.evaluator.last_mark.checked_add(1).unwrap_or(1);
            self.frame.mark = self.evaluator.last_mark;
        }
        self.pop();
        let escape = Escape { depth: self.callers.len() as u32, mark: self.frame.mark };
        self.push(Value::Escape(escape));
        Ok(())
    }

    /// Makes the escape's frame the current one, about to return the top `count` values.
    pub(super) fn escape(&mut self, Escape { depth, mark }: Escape, count: usize) -> Outcome<()> {
        let depth = depth as usize;
        let frame = self.callers.iter().chain([&self.frame]).nth(depth);
        let Some(frame) = frame.filter(|frame| frame.mark == mark) else {
            return Err(Fault::from("this leaves a `let/ec` that has already ended")
                .help("call the closure within the form"));
        };
        self.frame = frame.clone();
        self.callers.truncate(depth);
        let values = Value::values(self.stack.split_off(self.stack.len() - count));
        self.push(values);
        // The code of `call-with-values` ends in a `Return`, which is all that is left to do.
        self.frame.code = self.evaluator.values_caller.clone();
        self.frame.pc = self.frame.code.ops.len() - 1;
        Ok(())
    }
}
