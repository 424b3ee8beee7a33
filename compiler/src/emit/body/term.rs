//! Operations of the IR, nested as an expression.

use super::Proof;
use crate::ast::{Comparison, Effect};
use crate::c::Local;
use crate::ir::{Hop, Op, Operand, Type};

#[derive(Clone, PartialEq)]
pub(in crate::emit) struct Term {
    pub(in crate::emit) head: Head,
    pub(in crate::emit) parts: Vec<Term>,
    /// That of its first result, or `UNIT`.
    pub(in crate::emit) ty: Type,
    /// That of the head alone.
    pub(in crate::emit) effect: Effect,
    pub(in crate::emit) proof: Proof,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::emit) enum Head {
    /// Any operand but a value.
    Constant(Operand),
    Variable(Local),
    /// Unlike the IR's, this `Select` evaluates only the arm that it chooses.
    Op(Op),
    /// Adds 1 or -1 to the variable that is its part, and gives the old value: `i++`.
    StepAfter(i64),
    /// Likewise, but gives the new value: `--i`.
    StepBefore(i64),
}

impl Term {
    pub(super) fn pure(head: Head, parts: Vec<Term>, ty: Type) -> Term {
        Term { head, parts, ty, effect: Effect::Pure, proof: Proof::None }
    }

    pub(in crate::emit) fn constant(operand: Operand) -> Term {
        Term::pure(Head::Constant(operand), Vec::new(), operand.ty())
    }

    /// A step from this address constant to another.
    pub(in crate::emit) fn followed_by(self, hop: &Hop) -> Term {
        let distance = hop.distance.map(|distance| Term::constant(Operand::integer(distance)));
        let parts = std::iter::once(self).chain(distance).collect();
        Term { proof: Proof::InWord, ..Term::pure(Head::Op(hop.op), parts, hop.result) }
    }

    pub(super) fn variable(local: Local, ty: Type) -> Term {
        Term::pure(Head::Variable(local), Vec::new(), ty)
    }

    pub(super) fn select(test: Term, yes: Term, no: Term) -> Term {
        let ty = yes.ty;
        Term::pure(Head::Op(Op::Select), vec![test, yes, no], ty)
    }

    pub(in crate::emit) fn equals(self, constant: Operand) -> Term {
        let equal = Head::Op(Op::Compare(Comparison::Equal));
        Term::pure(equal, vec![self, Term::constant(constant)], Type::BOOLEAN)
    }

    pub(in crate::emit) fn negated(mut self) -> Term {
        match self.head {
            Head::Op(Op::Not) => self.parts.remove(0),
            _ => Term::pure(Head::Op(Op::Not), vec![self], Type::BOOLEAN),
        }
    }

    pub(in crate::emit) fn op(&self) -> Option<Op> {
        match self.head {
            Head::Op(op) => Some(op),
            _ => None,
        }
    }

    pub(in crate::emit) fn as_variable(&self) -> Option<Local> {
        match self.head {
            Head::Variable(local) => Some(local),
            _ => None,
        }
    }

    /// Its value, if it is a constant that has no name.
    pub(in crate::emit) fn word(&self) -> Option<i64> {
        match self.head {
            Head::Constant(Operand::Word(value, _)) => Some(value),
            _ => None,
        }
    }

    pub(super) fn size(&self) -> usize {
        1 + self.parts.iter().map(Term::size).sum::<usize>()
    }

    pub(in crate::emit) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        for part in &self.parts {
            part.walk(visit);
        }
    }

    pub(in crate::emit) fn each_variable(&self, mut visit: impl FnMut(Local)) {
        self.walk(&mut |term| {
            if let Head::Variable(local) = term.head {
                visit(local);
            }
        });
    }

    pub(super) fn count(&self, wanted: Local) -> usize {
        let mut count = 0;
        self.each_variable(|local| count += usize::from(local == wanted));
        count
    }

    pub(super) fn rename(&mut self, new_name: &impl Fn(Local) -> Local) {
        if let Head::Variable(local) = &mut self.head {
            *local = new_name(*local);
        }
        for part in &mut self.parts {
            part.rename(new_name);
        }
    }
}
