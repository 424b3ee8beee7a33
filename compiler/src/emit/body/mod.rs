//! A function on its way from instructions to statements.
//!
//! In the IR, `i = i + 1` is a value, a block parameter and a jump. Here each block becomes a list
//! of steps on variables, each step a tree of operations, and the passes make those read as
//! source code does. They know nothing of how C spells anything.

mod access;
mod build;
mod coalesce;
mod conditions;
mod copies;
mod counters;
mod flow;
mod forward;
mod guesses;
mod liveness;
mod moves;
mod ranges;
mod term;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

use crate::c::Local;
use crate::ir::{Block, Function, Graph, Guess, Module, Operand, Type};
use crate::source::{Span, Symbol};

pub(super) use liveness::LiveIn;
pub(super) use ranges::Proof;
pub(super) use term::{Head, Term};

pub(super) struct Body {
    pub(super) blocks: PrimaryMap<Block, Code>,
    pub(super) variables: PrimaryMap<Local, Variable>,
    pub(super) parameters: Vec<Local>,
    /// The variable of the function's first slot. The others follow.
    pub(super) first_slot: usize,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) ty: Type,
    /// What the program calls it.
    pub(super) name: Option<Symbol>,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A value of the IR, or several that have come to share a variable.
    Value,
    /// The result of a user's C, on its way to more C. A macro that assigned it would change only
    /// this copy, so it is `const`.
    Copy,
    /// A variable that the program assigns.
    Slot,
    /// A slot that something points to, which therefore lasts as long as the function.
    Pinned,
}

#[derive(Clone, Default)]
pub(super) struct Code {
    pub(super) steps: Vec<Step>,
    pub(super) next: Next,
    /// Where `next` was written.
    pub(super) span: Span,
    pub(super) label: Option<Symbol>,
    /// For the head of a loop: a step that each jump back to it takes on the way.
    pub(super) counter: Option<Step>,
    /// If it ends in a dispatch, the entries of the table to test for first.
    pub(super) guesses: Vec<Guess>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub(super) target: Option<Local>,
    /// Where a call puts its results after the first.
    pub(super) outputs: Vec<Local>,
    pub(super) term: Term,
    pub(super) span: Span,
}

#[derive(Clone, Default)]
pub(super) enum Next {
    #[default]
    Unreachable,
    /// The steps all read before any of them assigns.
    Jump(Block, Vec<Step>),
    Branch(Term, [Block; 2]),
    Switch(Term, Vec<(Operand, Block)>, Block),
    /// Goes through the table of a block that is a `Table`, by this index.
    Dispatch(Term, Block),
    Table(Vec<Block>),
    Return(Vec<Term>),
    TailCall(Term),
}

/// Whether code from two places in the source may be written as one statement.
pub(super) type MayShareLine<'a> = &'a dyn Fn(Span, Span) -> bool;

/// Each round may let the next put one more value into its use.
const MOST_ROUNDS: usize = 6;

impl Body {
    /// Also tells where its variables must keep their values.
    pub(super) fn new(module: &Module, function: &Function, near: MayShareLine) -> (Body, LiveIn) {
        let mut body = build::build(module, function);
        forward::forward(&mut body, near);
        copies::read_slots(&mut body);
        for _ in 0..MOST_ROUNDS {
            forward::forward(&mut body, near);
            let joined = conditions::join(&mut body, module, near);
            if !flow::straighten(&mut body) && !joined {
                break;
            }
        }
        coalesce::coalesce(&mut body);
        moves::sequence(&mut body);
        flow::skip_empty(&mut body);
        counters::step_in_place(&mut body, near);
        forward::forward_or_hoist(&mut body, near);
        conditions::join(&mut body, module, near);
        flow::straighten(&mut body);
        guesses::name_indices(&mut body);
        let live_in = liveness::live_in(&body);
        counters::lift(&mut body);
        (body, live_in)
    }

    pub(super) fn graph(&self) -> Graph {
        Graph::new(self.blocks.len(), |block| self.blocks[block].next.targets())
    }

    fn use_counts(&self) -> SecondaryMap<Local, u32> {
        let mut uses = SecondaryMap::with_capacity(self.variables.len());
        for term in self.blocks.values().flat_map(Code::terms) {
            term.each_variable(|local| uses[local] += 1);
        }
        uses
    }

    fn temporary(&mut self, ty: Type) -> Local {
        self.variables.push(Variable { ty, name: None, role: Role::Value })
    }
}

impl Step {
    fn assign(target: Local, term: Term, span: Span) -> Step {
        Step { target: Some(target), outputs: Vec::new(), term, span }
    }

    fn results(&self) -> impl Iterator<Item = Local> {
        self.target.iter().chain(&self.outputs).copied()
    }
}

impl Next {
    /// One for each edge.
    pub(super) fn targets(&self) -> SmallVec<[Block; 4]> {
        match self {
            Next::Unreachable | Next::Return(_) | Next::TailCall(_) => SmallVec::new(),
            Next::Jump(target, _) | Next::Dispatch(_, target) => smallvec::smallvec![*target],
            Next::Branch(_, targets) => SmallVec::from_slice(targets),
            Next::Table(targets) => SmallVec::from_slice(targets),
            Next::Switch(_, cases, default) => {
                let mut targets: SmallVec<_> = cases.iter().map(|case| case.1).collect();
                targets.push(*default);
                let mut seen = rustc_hash::FxHashSet::default();
                targets.retain(|target| seen.insert(*target));
                targets
            }
        }
    }

    fn targets_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Next::Unreachable | Next::Return(_) | Next::TailCall(_) => Vec::new(),
            Next::Jump(target, _) | Next::Dispatch(_, target) => vec![target],
            Next::Branch(_, targets) => targets.iter_mut().collect(),
            Next::Table(targets) => targets.iter_mut().collect(),
            Next::Switch(_, cases, default) => {
                cases.iter_mut().map(|case| &mut case.1).chain([default]).collect()
            }
        }
    }

    fn terms(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Next::Unreachable | Next::Table(_) => SmallVec::new(),
            Next::Jump(_, moves) => moves.iter().map(|step| &step.term).collect(),
            Next::Return(all) => all.iter().collect(),
            Next::Branch(only, _)
            | Next::Switch(only, ..)
            | Next::Dispatch(only, _)
            | Next::TailCall(only) => smallvec::smallvec![only],
        }
    }

    fn terms_mut(&mut self) -> SmallVec<[&mut Term; 4]> {
        match self {
            Next::Unreachable | Next::Table(_) => SmallVec::new(),
            Next::Jump(_, moves) => moves.iter_mut().map(|step| &mut step.term).collect(),
            Next::Return(all) => all.iter_mut().collect(),
            Next::Branch(only, _)
            | Next::Switch(only, ..)
            | Next::Dispatch(only, _)
            | Next::TailCall(only) => smallvec::smallvec![only],
        }
    }

    fn moves(&self) -> &[Step] {
        match self {
            Next::Jump(_, moves) => moves,
            _ => &[],
        }
    }
}

impl Code {
    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.steps.iter().map(|step| &step.term).chain(self.next.terms())
    }
}
