//! Calls that are replaced by the body of the procedure, because no C function could stand for it.
//!
//! A procedure that returns a closure is one: in `((adder 3) 4)`, what the closure captures has to
//! outlive `adder`, so it is kept in the caller's frame. Whether a copy of a procedure does so is
//! found by lowering it. That copy is then an error only if something still needs it: a recursive
//! call, an export, or a use as a value. The other kind is in `escape`.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::builder::{Builder, Destination};
use super::known::{Known, Knowns};
use crate::ast::Lambda;
use crate::ir::FunctionId;
use crate::types::{Ground, Head};

impl Builder<'_, '_> {
    /// Lowers the body of a known procedure here. `ground` is the type of the procedure.
    pub(super) fn call_in_place(
        &mut self,
        callee: &Known,
        arguments: Knowns,
        ground: Ground,
        destination: Destination,
    ) {
        let (owner, lambda, substitution) =
            self.shared.substitution_in(callee, ground).expect("it is written in Pre-Scheme");
        let owner = std::mem::replace(&mut self.owner, owner);
        let substitution = std::mem::replace(&mut self.substitution, substitution);
        let locals = std::mem::take(&mut self.locals);
        self.run_body(callee, &lambda, arguments, ground, destination);
        self.owner = owner;
        self.substitution = substitution;
        self.locals = locals;
    }

    /// Binds what a procedure captures and is given, and lowers its body.
    pub(super) fn run_body(
        &mut self,
        callee: &Known,
        lambda: &Lambda,
        arguments: Knowns,
        ground: Ground,
        destination: Destination,
    ) {
        if self.shared.typing.is_faulty(self.owner) {
            return self.skip_faulty_body(ground, destination);
        }
        if let Known::Closure(group, _) = callee {
            self.locals.extend(group.bindings().map(|(local, known)| (local, known.clone())));
            self.bind_names(&group.definition);
        }
        self.bind_parameters(lambda, arguments, ground);
        self.flow(&lambda.body, destination);
    }

    /// Whether a call of this copy, with results of type `returns`, must be lowered in place.
    pub(super) fn gives_closure(&mut self, id: FunctionId, returns: Ground) -> bool {
        let typing = &self.shared.typing;
        let is_procedure = |&member: &Ground| typing.parts(member).0 == Head::Procedure;
        if !typing.members(returns).iter().any(is_procedure)
            || self.in_place.contains(&id)
            || self.shared.is_too_large()
        {
            return false;
        }
        let waiting = &mut self.shared.unfinished_functions;
        if let Some(at) = waiting.iter().rposition(|(other, _)| *other == id) {
            let (_, instance) = waiting.remove(at);
            self.shared.define(id, &instance);
        }
        self.shared.closure_makers.contains_key(&id)
    }
}

impl Lowering<'_> {
    pub(super) fn report_returned_closures(&mut self) {
        if self.closure_makers.is_empty() {
            return;
        }
        let reach = self.module.reach();
        for (id, error) in std::mem::take(&mut self.closure_makers) {
            if reach.functions[id] {
                self.report(error);
            }
        }
    }

    /// Whether a known procedure names itself, directly or by way of others.
    pub(super) fn is_recursive(&mut self, callee: &Known) -> bool {
        let id = match callee {
            Known::Procedure(id) => *id,
            Known::Closure(group, _) => {
                let members = &group.definition.members;
                let mut names = members.iter().filter_map(|member| member.variable);
                return names
                    .any(|name| members.iter().any(|member| member.lambda.free.contains(&name)));
            }
            _ => return false,
        };
        let procedures = &self.program.procedures;
        *self.recursive.entry(id).or_insert_with(|| {
            let (mut seen, mut pending) = (FxHashSet::default(), procedures[id].mentions.clone());
            while let Some(next) = pending.pop() {
                if seen.insert(next) {
                    pending.extend(&procedures[next].mentions);
                }
            }
            seen.contains(&id)
        })
    }
}
