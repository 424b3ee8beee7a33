//! What lowering knows about a value.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use smallvec::SmallVec;

use crate::ast::{ExternalId, Lambda, LocalId, Primitive};
use crate::freeze::ProcedureId;
use crate::ir::{Operand, Value};
use crate::types::Substitution;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Known {
    /// A value of type `unit`.
    Nothing,
    Plain(Operand),
    Procedure(ProcedureId),
    Primitive(Primitive),
    External(ExternalId),
    /// One of a group of local procedures.
    Closure(Rc<Group>, usize),
    /// What the name of a local procedure stands for. It is a closure over the variables in scope.
    Named(Rc<Definition>, usize),
    /// A closure that is known only at run time: its code, the address of what it captures, and
    /// one captured variable to blame if it escapes.
    Boxed([Operand; 2], Option<LocalId>),
    /// An assigned variable, as a pointer to its slot.
    Cell(Operand),
    /// A procedure of a `Loop`: the loop's depth and the procedure's index.
    Label(usize, usize),
    /// What a `let/ec` binds to this variable.
    Escape(LocalId, Escape),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Escape {
    /// The form is in this function, and this is the index of its landing.
    Near(usize),
    /// It is in a caller: a pointer to the flag that is set to escape, then one for each value.
    Far(Rc<[Operand]>),
}

pub(super) type Knowns = SmallVec<[Known; 3]>;

/// Local procedures that are defined together.
#[derive(PartialEq, Eq)]
pub(super) struct Definition {
    /// The top-level procedure that they stand in.
    pub(super) owner: ProcedureId,
    pub(super) members: Vec<Member>,
    pub(super) substitution: Substitution,
    /// The outer variables that they use, and those of the local procedures that they name. So a
    /// variable is captured once, however many chains of calls lead to it.
    pub(super) free: Vec<LocalId>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub(super) definition: Rc<Definition>,
    /// The value of each free variable.
    pub(super) captured: Vec<Known>,
}

impl Group {
    pub(super) fn bindings(&self) -> impl Iterator<Item = (LocalId, &Known)> {
        self.definition.free.iter().copied().zip(&self.captured)
    }
}

pub(super) struct Member {
    pub(super) variable: Option<LocalId>,
    pub(super) lambda: Rc<Lambda>,
}

impl PartialEq for Member {
    fn eq(&self, other: &Member) -> bool {
        self.lambda.id == other.lambda.id
    }
}

impl Eq for Member {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.owner, self.members.first().map(|member| member.lambda.id), &self.substitution)
            .hash(state);
    }
}

/// A run-time part of a known value.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) operand: Operand,
    /// The captured variable that it belongs to.
    pub(super) variable: Option<LocalId>,
    /// Whether it points into some procedure's frame.
    pub(super) is_in_frame: bool,
}

impl Known {
    /// A copy in which each run-time part is replaced. A constant that a closure captures is
    /// no such part.
    pub(super) fn map_parts(&self, replace: &mut impl FnMut(Part) -> Operand) -> Known {
        self.map_within(None, replace)
    }

    fn map_within(
        &self,
        variable: Option<LocalId>,
        replace: &mut impl FnMut(Part) -> Operand,
    ) -> Known {
        let mut part = |operand, is_in_frame| replace(Part { operand, variable, is_in_frame });
        match self {
            Known::Plain(operand) if variable.is_none() || operand.value().is_some() => {
                Known::Plain(part(*operand, false))
            }
            Known::Cell(pointer) => Known::Cell(part(*pointer, true)),
            Known::Escape(name, Escape::Far(pointers)) => {
                let pointers = pointers.iter().map(|&pointer| part(pointer, true)).collect();
                Known::Escape(*name, Escape::Far(pointers))
            }
            Known::Boxed([code, captured], blame) => {
                Known::Boxed([part(*code, false), part(*captured, true)], *blame)
            }
            Known::Closure(group, index) if !group.captured.is_empty() => {
                let captured = group
                    .bindings()
                    .map(|(local, known)| known.map_within(Some(local), replace))
                    .collect();
                Known::Closure(
                    Rc::new(Group { definition: group.definition.clone(), captured }),
                    *index,
                )
            }
            other => other.clone(),
        }
    }

    /// What is known of it at compile time, with its run-time parts added to `parts`.
    pub(super) fn shape(&self, parts: &mut Vec<Part>) -> Known {
        self.map_parts(&mut |part| {
            parts.push(part);
            Value::placeholder(part.operand.ty()).into()
        })
    }

    /// A run-time variable that it captures, perhaps by way of other closures.
    pub(super) fn captured_variable(&self) -> Option<LocalId> {
        match self {
            Known::Boxed(_, blame) => *blame,
            Known::Escape(name, _) => Some(*name),
            Known::Closure(group, _) => group.bindings().find_map(|(local, known)| match known {
                Known::Plain(Operand::Value(_)) | Known::Cell(_) => Some(local),
                inner => inner.captured_variable(),
            }),
            _ => None,
        }
    }

    /// Looks through it, and all that it captures, for an escape that is wanted.
    pub(super) fn find_escape(&self, wanted: fn(&Escape) -> bool) -> Option<LocalId> {
        match self {
            Known::Escape(name, escape) => wanted(escape).then_some(*name),
            Known::Closure(group, _) => {
                group.captured.iter().find_map(|inner| inner.find_escape(wanted))
            }
            _ => None,
        }
    }

    pub(super) fn escape_name(&self) -> Option<LocalId> {
        self.find_escape(|_| true)
    }

    /// A copy in which each escape is replaced.
    pub(super) fn map_escapes(
        &self,
        replace: &mut impl FnMut(LocalId, &Escape) -> Escape,
    ) -> Known {
        match self {
            Known::Escape(name, escape) => Known::Escape(*name, replace(*name, escape)),
            Known::Closure(group, index) if self.escape_name().is_some() => {
                let captured =
                    group.captured.iter().map(|inner| inner.map_escapes(replace)).collect();
                Known::Closure(
                    Rc::new(Group { definition: group.definition.clone(), captured }),
                    *index,
                )
            }
            other => other.clone(),
        }
    }

    /// How many variables it captures, directly or not.
    pub(super) fn size(&self) -> usize {
        match self {
            Known::Closure(group, _) => group.captured.iter().map(|inner| 1 + inner.size()).sum(),
            _ => 0,
        }
    }

    /// Whether specialising on it might not end: it wraps a closure of its own lambda, as
    /// continuation-passing code does, or it is very large.
    pub(super) fn is_unwieldy(&self) -> bool {
        fn exceeds(known: &Known, path: &mut Vec<crate::ast::ExprId>, budget: &mut usize) -> bool {
            let Known::Closure(group, _) = known else { return false };
            let lambda = group.definition.members[0].lambda.id;
            *budget = budget.saturating_sub(1);
            if *budget == 0 || path.contains(&lambda) {
                return true;
            }
            path.push(lambda);
            let found = group.captured.iter().any(|inner| exceeds(inner, path, budget));
            path.pop();
            found
        }
        exceeds(self, &mut Vec::new(), &mut 40)
    }
}
