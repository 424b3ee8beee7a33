//! Runs a pass: verifies what it leaves, and keeps a record of it if `--dump-pass` names it.

use std::cell::RefCell;

use super::{Function, Module, verify};

/// The code before and after each change that one pass has made.
#[derive(Default)]
pub(crate) struct Watch {
    pass: Option<String>,
    record: RefCell<String>,
}

impl Watch {
    pub(crate) fn new(pass: &str) -> Watch {
        Watch { pass: Some(pass.to_owned()), record: RefCell::default() }
    }

    pub(crate) fn is_on(&self, pass: &str) -> bool {
        self.pass.as_deref() == Some(pass)
    }

    pub(crate) fn note(&self, pass: &str, before: &str, after: &str) {
        if before != after {
            let entry = format!("; before {pass}\n{before}; after {pass}\n{after}\n");
            self.record.borrow_mut().push_str(&entry);
        }
    }

    pub(crate) fn into_record(self) -> String {
        self.record.into_inner()
    }
}

impl Module {
    /// `name` is that of the pass's file.
    pub(crate) fn run_pass<T>(
        &self,
        name: &str,
        function: &mut Function,
        pass: impl FnOnce(&mut Function) -> T,
    ) -> T {
        let before = self.watch.is_on(name).then(|| self.show_function(function));
        let outcome = pass(function);
        verify(self, function, name);
        if let Some(before) = before {
            self.watch.note(name, &before, &self.show_function(function));
        }
        outcome
    }
}
