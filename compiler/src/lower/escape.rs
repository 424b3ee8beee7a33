//! `let/ec`.
//!
//! Within one function, an escape is a jump to wherever the value of its form goes. A call that is
//! given an escape, inside a closure, is lowered in place so that it stays a jump:
//!
//! ```scheme
//! (let/ec return (flexvector-for-each (lambda (x) (if (odd? x) (return x))) numbers) 0)
//! ```
//!
//! A recursive procedure cannot be put in place. It is given pointers to a flag and to room for
//! the values, in the frame that has the form. To escape, it stores through them and returns, and
//! each caller that passed them on tests the flag after the call. A tail call needs no test.

use std::rc::Rc;

use super::builder::{Builder, Destination};
use super::known::{Escape, Known, Knowns};
use crate::ast::{Lambda, LocalId};
use crate::diagnostic::Diagnostic;
use crate::ir::{Exit, Op, Operand, Place, Type, TypeKind};
use crate::source::{Symbol, symbol};
use crate::types::Ground;

/// Where the values of a `let/ec` in this function go, and their type.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    destination: Destination,
    ground: Ground,
}

/// An escape that a C call may take: what it is here, and the pointers that the callee is given.
pub(super) struct Watched {
    escape: Escape,
    pointers: Rc<[Operand]>,
}

impl Watched {
    /// Whether its form is in this function, which then has work to do after the call.
    pub(super) fn lands_here(&self) -> bool {
        matches!(self.escape, Escape::Near(_))
    }
}

impl Builder<'_, '_> {
    /// `lambda` is the body, as a procedure of the escape. `ground` is the type of its values.
    pub(super) fn with_escape(
        &mut self,
        lambda: &Lambda,
        ground: Ground,
        destination: Destination,
    ) {
        let (name, index) = (lambda.parameters[0], self.landings.len());
        self.landings.push(Some(Landing { destination, ground }));
        self.locals.insert(name, Known::Escape(name, Escape::Near(index)));
        self.flow(&lambda.body, destination);
        self.landings[index] = None;
    }

    /// Leaves a `let/ec` with values of the types `grounds`.
    pub(super) fn escape(
        &mut self,
        name: LocalId,
        escape: &Escape,
        values: Knowns,
        grounds: &[Ground],
    ) {
        match escape {
            Escape::Near(index) => match self.landing(name, *index) {
                Some(landing) => self.deliver(values, landing.destination),
                None => self.finish(Exit::Unreachable),
            },
            Escape::Far(pointers) => {
                let values = self.operands(&values, grounds, "passed out of a recursive procedure");
                let stored = std::iter::once(Operand::boolean(true)).chain(values);
                for (&pointer, value) in pointers.iter().zip(stored) {
                    self.store_through(pointer, value);
                }
                self.deliver(Knowns::new(), Destination::Return);
            }
        }
    }

    fn landing(&mut self, name: LocalId, index: usize) -> Option<Landing> {
        if self.landings[index].is_none() {
            self.refuse_escape(name, "used after its `let/ec` has ended");
        }
        self.landings[index]
    }

    /// `fate` says what is being done with a closure that holds the escape.
    pub(super) fn refuse_escape(&mut self, name: LocalId, fate: &str) {
        let escape = &self.shared.definitions.locals[name];
        let span = if self.shared.sources.is_prelude(self.span) { escape.span } else { self.span };
        let error = Diagnostic::error(
            span,
            format!("a closure that calls `{}` cannot be {fate}", escape.name),
        )
        .label(escape.span, format!("`{}` jumps to the end of this form", escape.name))
        .help("call the closure within the form, or pass it straight to a known procedure");
        self.shared.report(error);
    }

    /// A value as another function must be given it. Its escapes are added to `watched`.
    pub(super) fn for_callee(&mut self, value: &Known, watched: &mut Vec<Watched>) -> Known {
        value.map_escapes(&mut |name, escape| {
            if let Some(earlier) = watched.iter().find(|earlier| earlier.escape == *escape) {
                return Escape::Far(earlier.pointers.clone());
            }
            let pointers = match escape {
                Escape::Far(pointers) => pointers.clone(),
                Escape::Near(index) => self.room_for_escape(name, *index),
            };
            watched.push(Watched { escape: escape.clone(), pointers: pointers.clone() });
            Escape::Far(pointers)
        })
    }

    fn room_for_escape(&mut self, name: LocalId, index: usize) -> Rc<[Operand]> {
        let ground = self.landing(name, index).map_or(Ground::UNIT, |landing| landing.ground);
        let mut pointers = vec![self.zeroed_slot(symbol!("escaped"), Type::BOOLEAN)];
        for ty in self.shared.c_types(ground) {
            pointers.push(self.zeroed_slot(symbol!("result"), ty));
        }
        pointers.into()
    }

    fn zeroed_slot(&mut self, name: Symbol, ty: Type) -> Operand {
        let slot = self.function.slots.push((name, ty));
        self.emit(Op::Store(Place::Slot(slot)), &[Operand::zero(ty)], &[]);
        Operand::Slot(slot, self.shared.module.types.intern(TypeKind::Pointer(ty)))
    }

    /// After a call, goes on with any escape that it has taken.
    pub(super) fn follow_escapes(&mut self, watched: &[Watched]) {
        for Watched { escape, pointers } in watched {
            let [taken, not_taken] = [(); 2].map(|()| self.function.new_block());
            let flag = self.load_through(pointers[0]);
            self.finish(Exit::Branch(flag, [taken, not_taken]));
            self.block = Some(taken);
            match *escape {
                Escape::Near(index) if let Some(landing) = self.landings[index] => {
                    let mut loaded = Vec::new();
                    for &pointer in &pointers[1..] {
                        loaded.extend(self.load_through(pointer).value());
                    }
                    self.deliver(self.knowns(&loaded, landing.ground), landing.destination);
                }
                _ => self.deliver(Knowns::new(), Destination::Return),
            }
            self.block = Some(not_taken);
        }
    }
}
