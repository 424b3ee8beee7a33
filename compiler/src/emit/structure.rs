//! Arranges blocks as `if`, `for` and `switch`, with `goto` for what does not nest.
//!
//! Variables get their scopes afterwards, so any arrangement is correct. This one is for the
//! reader: a block with one way in goes where it is entered, and a block with several goes after
//! the statement that dominates it. Every block starts with a label, of which those that nothing
//! goes to are dropped later.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;

use super::body::{Body, Code, Next, Term};
use super::placement::{Placement, Position};
use super::statement::Statements;
use crate::c::{self, Arm, Expr, Label, Loop, Stmt, StmtKind};
use crate::ir::{Block, ENTRY, Graph, Op, Operand};
use crate::source::Span;

/// Beyond this a block goes at the function's top level, as C compilers limit nesting.
const DEEPEST: usize = 24;

#[derive(Clone, Copy, Default)]
struct Context {
    /// Where control goes if it runs off the end, on `continue`, and on `break`.
    next: Option<Block>,
    on_continue: Option<Block>,
    on_break: Option<Block>,
    depth: usize,
    /// How many `else if` lead here.
    chain: usize,
}

struct Arranger<'a> {
    body: &'a Body,
    graph: &'a Graph,
    statements: &'a Statements<'a>,
    placement: Placement,
    /// The heads of the loops that have become `for` statements.
    is_repeated: SecondaryMap<Block, bool>,
    is_labelled: SecondaryMap<Block, bool>,
}

pub(super) fn label(block: Block) -> Label {
    Label::new(block.index())
}

/// Also tells which blocks need their labels.
pub(super) fn arrange(
    body: &Body,
    graph: &Graph,
    statements: &Statements,
) -> (Vec<Stmt>, SecondaryMap<Block, bool>) {
    let placement = Placement::new(body, graph);
    let (is_repeated, is_labelled) = Default::default();
    let mut arranger = Arranger { body, graph, statements, placement, is_repeated, is_labelled };
    let mut out = Vec::new();
    let mut done = 0;
    while let Some(&block) = arranger.placement.apart.get(done) {
        done += 1;
        let next = arranger.placement.apart.get(done).copied();
        let mut section = Vec::new();
        arranger.tree(block, Context { next, ..Context::default() }, &mut section);
        if block == ENTRY {
            out.append(&mut section);
        } else {
            out.push(section.remove(0));
            out.push(StmtKind::Block(section).at(Span::NONE));
        }
    }
    for &block in &graph.order {
        if let Next::Table(targets) = &body.blocks[block].next {
            for &handler in targets {
                arranger.is_labelled[handler] = true;
            }
        }
    }
    (out, arranger.is_labelled)
}

impl Arranger<'_> {
    /// A block, and all that is placed with it.
    fn tree(&mut self, block: Block, context: Context, out: &mut Vec<Stmt>) {
        out.push(StmtKind::Label(label(block)).at(Span::NONE));
        let mut after_loop = std::mem::take(&mut self.placement.after_loop[block]);
        let mut after = std::mem::take(&mut self.placement.after[block]);
        let is_apart = self.placement.position[block] == Position::Apart;
        if self.graph.is_header(block) && !is_apart && context.depth < DEEPEST {
            self.repeat(block, &after, before(&after_loop, context), out);
            return self.follow(&after_loop, context, out);
        }
        after.append(&mut after_loop);
        self.statement(block, before(&after, context), out);
        self.follow(&after, context, out);
    }

    fn follow(&mut self, followers: &[Block], context: Context, out: &mut Vec<Stmt>) {
        for (index, &follower) in followers.iter().enumerate() {
            self.tree(follower, before(&followers[index + 1..], context), out);
        }
    }

    fn repeat(&mut self, head: Block, followers: &[Block], context: Context, out: &mut Vec<Stmt>) {
        let code = &self.body.blocks[head];
        let inside = Context {
            next: Some(head),
            on_continue: Some(head),
            on_break: context.next,
            depth: context.depth + 1,
            chain: 0,
        };
        self.is_repeated[head] = true;
        let mut header = Loop {
            step: code.counter.as_ref().map(|step| self.statements.effect(step)),
            ..Loop::default()
        };
        match &code.next {
            Next::Branch(test, targets)
                if code.steps.is_empty()
                    && let Some(exit) = targets.iter().position(|&to| Some(to) == context.next)
                    && self.step_between(head, targets[exit]).is_none() =>
            {
                header.test = Some(self.statements.terms.test(test, exit == 1));
                self.go(head, targets[1 - exit], before(followers, inside), &mut header.body);
            }
            _ => self.statement(head, before(followers, inside), &mut header.body),
        }
        self.follow(followers, inside, &mut header.body);
        out.push(StmtKind::Loop(Box::new(header)).at(code.span));
    }

    fn goto(&mut self, target: Block, span: Span) -> Stmt {
        self.is_labelled[target] = true;
        StmtKind::Goto(label(target)).at(span)
    }

    /// The step that an edge takes, and that no `for` statement takes for it.
    fn step_between(&self, from: Block, target: Block) -> Option<Stmt> {
        self.counter_between(from, target).filter(|_| !self.is_repeated[target])
    }

    fn counter_between(&self, from: Block, target: Block) -> Option<Stmt> {
        let counter = self.body.blocks[target].counter.as_ref()?;
        let step = || StmtKind::Expr(self.statements.effect(counter)).at(counter.span);
        self.graph.dominates(target, from).then(step)
    }

    fn go(&mut self, from: Block, target: Block, context: Context, out: &mut Vec<Stmt>) {
        let span = self.body.blocks[from].span;
        if self.placement.position[target] == Position::Inline {
            if context.depth < DEEPEST && context.chain < 4 * DEEPEST {
                // From here on it is a place to go back to.
                self.placement.position[target] = Position::After;
                return self.tree(target, context, out);
            }
            self.placement.set_apart(target);
        }
        let goal = Some(target);
        if ![context.next, context.on_continue, context.on_break].contains(&goal) {
            out.extend(self.counter_between(from, target));
            return out.push(self.goto(target, span));
        }
        out.extend(self.step_between(from, target));
        if goal != context.next {
            let leave =
                if goal == context.on_continue { StmtKind::Continue } else { StmtKind::Break };
            out.push(leave.at(span));
        }
    }

    fn statement(&mut self, block: Block, mut context: Context, out: &mut Vec<Stmt>) {
        let code = &self.body.blocks[block];
        if !code.steps.is_empty() && context.chain > 0 {
            context.depth += 1;
            context.chain = 0;
        }
        out.extend(code.steps.iter().map(|step| self.statements.step(step)));
        match &code.next {
            Next::Jump(target, _) => self.go(block, *target, context, out),
            Next::Branch(test, targets) => self.branch(block, test, *targets, context, out),
            Next::Switch(..) => self.switch(block, code, context, out),
            leaving => {
                self.guess(code, out);
                self.statements.leave(leaving, code.span, out);
            }
        }
    }

    /// Goes straight to the handlers that a dispatch is likeliest to choose.
    fn guess(&mut self, code: &Code, out: &mut Vec<Stmt>) {
        let Next::Dispatch(index, table) = &code.next else { return };
        let Next::Table(handlers) = &self.body.blocks[*table].next else { return };
        for &guess in &code.guesses {
            if let Some(&handler) = handlers.get(guess.choice)
                && let Some(test) = self.statements.is_guessed(index, guess)
            {
                let jump = vec![self.goto(handler, code.span)];
                out.push(StmtKind::If(test, jump, Vec::new()).at(code.span));
            }
        }
    }

    fn branch(
        &mut self,
        block: Block,
        test: &Term,
        targets: [Block; 2],
        context: Context,
        out: &mut Vec<Stmt>,
    ) {
        let span = self.body.blocks[block].span;
        let holds = self.brevity(targets[1], context) <= self.brevity(targets[0], context);
        let [first, second] = if holds { targets } else { [targets[1], targets[0]] };
        let (mut yes, mut no) = (Vec::new(), Vec::new());
        self.go(block, first, Context { depth: context.depth + 1, chain: 0, ..context }, &mut yes);
        let terms = self.statements.terms;
        if c::leaves(&yes) {
            out.push(StmtKind::If(terms.test(test, holds), yes, no).at(span));
            return self.go(block, second, context, out);
        }
        self.go(block, second, Context { chain: context.chain + 1, ..context }, &mut no);
        out.push(match yes.is_empty() {
            true => StmtKind::If(terms.test(test, !holds), no, yes).at(span),
            false => StmtKind::If(terms.test(test, holds), yes, no).at(span),
        });
    }

    /// Of two arms, the one that leaves sooner goes first, as a guard.
    fn brevity(&self, target: Block, context: Context) -> u8 {
        match self.placement.position[target] {
            _ if Some(target) == context.next => 0,
            Position::After | Position::Apart => 3,
            Position::Inline if matches!(self.body.blocks[target].next, Next::Unreachable) => 4,
            Position::Inline if self.body.blocks[target].leaves() => 2,
            Position::Inline => 1,
        }
    }

    fn switch(&mut self, block: Block, code: &Code, context: Context, out: &mut Vec<Stmt>) {
        let Next::Switch(subject, cases, default) = &code.next else { return };
        let mut arms = IndexMap::<Block, Vec<Option<Expr>>>::new();
        for &(constant, target) in cases.iter().filter(|case| case.1 != *default) {
            arms.entry(target).or_default().push(Some(self.statements.case(subject, constant)));
        }
        let last =
            self.only_other_variant(subject, cases).map(|tag| self.statements.case(subject, tag));
        arms.insert(*default, last.into_iter().map(Some).chain([None]).collect());
        let inner =
            Context { on_break: context.next, depth: context.depth + 1, chain: 0, ..context };
        let mut written = Vec::new();
        for (target, cases) in arms {
            let mut body = Vec::new();
            self.go(block, target, inner, &mut body);
            if !c::leaves(&body) {
                body.push(StmtKind::Break.at(code.span));
            }
            written.push(Arm { cases, body });
        }
        out.push(StmtKind::Switch(self.statements.subject(subject, cases), written).at(code.span));
    }

    /// The variant that the default of a `switch` stands for, if there is just one.
    fn only_other_variant(&self, subject: &Term, cases: &[(Operand, Block)]) -> Option<Operand> {
        let module = self.statements.terms.unit.module;
        let whole = subject.parts.first().filter(|_| subject.op() == Some(Op::Tag))?;
        let count = module.structs[module.types.struct_of(whole.ty)].variants.len();
        let tested: rustc_hash::FxHashSet<_> = cases.iter().map(|case| case.0).collect();
        let mut others =
            (0..count as i64).map(Operand::integer).filter(|tag| !tested.contains(tag));
        others.next().filter(|_| others.next().is_none())
    }
}

/// The context of what comes just before some followers.
fn before(followers: &[Block], context: Context) -> Context {
    Context { next: followers.first().copied().or(context.next), ..context }
}
