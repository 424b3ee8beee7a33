//! Flat closures.
//!
//! The procedures of one `letrec` share a record of captured values, and find each other by
//! position in it. No record refers to itself, so reference counting frees them.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::Value;
use super::code::Code;
use crate::ast::{Lambda, LocalId};

/// What all the closures of one `lambda` or `letrec` expression have in common.
#[derive(Default)]
pub(super) struct Template {
    pub(super) members: Vec<Member>,
    /// The variables that the members capture, in ascending order.
    pub(super) free: Vec<LocalId>,
}

pub(super) struct Member {
    /// The `letrec` variable that names it.
    pub(super) variable: Option<LocalId>,
    pub(super) lambda: Rc<Lambda>,
    pub(super) code: OnceCell<Rc<Code>>,
    /// For a running program whose values need moulds.
    pub(super) moulding_code: OnceCell<Rc<Code>>,
}

/// Where a member finds one of its free variables.
pub(super) enum Outer {
    Captured(u32),
    Sibling(u32),
}

impl Template {
    pub(super) fn new<'a>(
        lambdas: impl Iterator<Item = (Option<LocalId>, &'a Rc<Lambda>)>,
    ) -> Self {
        let members: Vec<_> = lambdas
            .map(|(variable, lambda)| Member {
                variable,
                lambda: lambda.clone(),
                code: OnceCell::new(),
                moulding_code: OnceCell::new(),
            })
            .collect();
        let mut free: Vec<_> =
            members.iter().flat_map(|member| &member.lambda.free).copied().collect();
        free.sort_unstable();
        free.dedup();
        free.retain(|&local| members.iter().all(|member| member.variable != Some(local)));
        Template { members, free }
    }

    pub(super) fn find(&self, local: LocalId) -> Option<Outer> {
        if let Ok(index) = self.free.binary_search(&local) {
            return Some(Outer::Captured(index as u32));
        }
        let index = self.members.iter().position(|member| member.variable == Some(local))?;
        Some(Outer::Sibling(index as u32))
    }
}

#[derive(Default)]
pub(super) struct Group {
    pub(super) template: Rc<Template>,
    pub(super) captured: Vec<Value>,
}

#[derive(Clone)]
pub(crate) struct Closure {
    pub(super) group: Rc<Group>,
    pub(super) member: u32,
    _room_for_tag: Spare,
}

/// Its unused bit patterns hold the tag of a `Value`, which then fits in two words.
#[derive(Clone, Copy)]
#[repr(u8)]
enum Spare {
    Byte,
}

/// What a closure holds for one of its free variables.
pub(crate) enum Captured {
    Value(Value),
    /// An assigned variable, which closures share.
    Cell(Rc<RefCell<Value>>),
}

impl Closure {
    pub(super) fn value(group: &Rc<Group>, member: u32) -> Value {
        Value::Closure(Closure { group: group.clone(), member, _room_for_tag: Spare::Byte })
    }

    pub(crate) fn lambda(&self) -> &Rc<Lambda> {
        &self.group.template.members[self.member as usize].lambda
    }

    /// Whether this or another closure of the same `lambda` has ever been called.
    pub(crate) fn has_run(&self) -> bool {
        self.group.template.members[self.member as usize].code.get().is_some()
    }

    /// Equal for two closures exactly when they are `eq?`, for as long as both are alive.
    pub(crate) fn identity(&self) -> (usize, usize) {
        (Rc::as_ptr(&self.group).addr(), self.member as usize)
    }

    /// One entry for each of the lambda's free variables.
    pub(crate) fn captured(&self) -> Vec<(LocalId, Captured)> {
        let held = |local| {
            Some(match self.group.template.find(local)? {
                Outer::Sibling(member) => Captured::Value(Closure::value(&self.group, member)),
                Outer::Captured(index) => match self.group.captured[index as usize].clone() {
                    Value::Cell(cell) => Captured::Cell(cell),
                    value => Captured::Value(value),
                },
            })
        };
        self.lambda().free.iter().filter_map(|&local| Some((local, held(local)?))).collect()
    }
}
