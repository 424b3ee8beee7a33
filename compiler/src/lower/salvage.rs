//! Finds the errors of lowering in a program that already has others.
//!
//! A procedure with a fault in it is lowered as if it had no body. That hides whatever only it
//! calls, so each such procedure is then lowered on its own, for the errors that it would have with
//! any caller.

use super::Lowering;
use super::builder::{Builder, Destination};
use super::instance::Convention;
use super::known::{Known, Knowns};
use crate::types::Ground;

impl Lowering<'_> {
    pub(super) fn lower_hidden_procedures(&mut self) {
        for (id, procedure) in &self.program.procedures {
            if self.uses.contains_key(&id) || self.typing.is_faulty(id) {
                continue;
            }
            let ty = self.typing.bodies[id].of(procedure.lambda.id);
            let ground = self.ground(ty);
            self.is_guessing_types = self.typing.has_open_parameters(ty);
            // What it may do with a closure depends on which procedures it is given.
            let parameters = self.typing.signature(ground).0;
            if parameters.iter().all(|&parameter| !self.typing.is_procedure(parameter)) {
                let span = procedure.lambda.span;
                self.plain_instance(Known::Procedure(id), ground, Convention::Direct, span);
                self.finish_pending();
            }
        }
    }
}

impl Builder<'_, '_> {
    /// Gives zeros in place of what a procedure of this type would.
    pub(super) fn skip_faulty_body(&mut self, ground: Ground, destination: Destination) {
        let zeros = self.fit(Knowns::new(), self.shared.typing.signature(ground).1);
        self.deliver(zeros, destination);
    }
}
