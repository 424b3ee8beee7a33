//! Arranges blocks as `if`, `while` and `switch`, with `goto` for what does not nest.
//!
//! Every variable belongs to the whole function, so any arrangement is correct. This one is for
//! the reader: a block with one way in goes where it is entered, and a block with several goes
//! after the statement that dominates it.

use std::fmt::Write;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::block::{Code, Next};
use super::tree::{Binding, Expr, Stmt, leaves};
use crate::ir::{Block, ENTRY, Function, Graph};
use crate::source::Span;

/// Beyond this a block goes at the function's top level, as C compilers limit nesting.
const DEEPEST: usize = 24;
const LONGEST_CONDITION: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Position {
    #[default]
    Inline,
    After,
    /// At the top level of the function.
    Apart,
}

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

pub(super) struct Layout {
    pub(super) body: Vec<Stmt>,
    /// The blocks that need a label, in order.
    pub(super) labelled: Vec<Block>,
}

struct Arranger<'a> {
    code: PrimaryMap<Block, Code>,
    graph: Graph,
    position: SecondaryMap<Block, Position>,
    /// The blocks that follow each block's statement, and each header's loop.
    after: SecondaryMap<Block, Vec<Block>>,
    after_loop: SecondaryMap<Block, Vec<Block>>,
    apart: Vec<Block>,
    labelled: SecondaryMap<Block, bool>,
    /// The macro that dispatches for each hub.
    dispatchers: &'a SecondaryMap<Block, Option<String>>,
}

pub(super) fn arrange(
    mut code: PrimaryMap<Block, Code>,
    function: &Function,
    dispatchers: &SecondaryMap<Block, Option<String>>,
) -> Layout {
    join_conditions(&mut code);
    let graph = Graph::new(code.len(), |block| code[block].targets());
    let (position, after, after_loop, apart, labelled) = Default::default();
    let mut arranger =
        Arranger { code, graph, position, after, after_loop, apart, labelled, dispatchers };
    arranger.place(function);
    let (mut body, mut done) = (Vec::new(), 0);
    arranger.apart.insert(0, ENTRY);
    while let Some(&block) = arranger.apart.get(done) {
        done += 1;
        let next = arranger.apart.get(done).copied().filter(|&next| dispatchers[next].is_none());
        arranger.tree(block, Context { next, ..Context::default() }, &mut body);
    }
    let labelled =
        arranger.graph.order.iter().copied().filter(|&block| arranger.labelled[block]).collect();
    Layout { body, labelled }
}

/// Whether one test masks what the other tests under another mask, or none. Joined, the two might
/// contradict each other, and gcc has a warning for that which cannot be turned off.
fn tests_bits_of(masking: &Expr, other: &Expr) -> bool {
    masking.text.match_indices(" & ").any(|(at, _)| {
        let masked = masking.text[..at].rsplit([' ', '(']).next().unwrap_or_default();
        let mask = masking.text[at..].split_inclusive(')').next().unwrap_or_default();
        other.text.split(masked).skip(1).any(|rest| {
            !rest.starts_with(mask)
                && [" & ", " == ", " != "].iter().any(|test| rest.starts_with(test))
        })
    })
}

/// Makes `&&` and `||` of a test that only leads to another.
fn join_conditions(code: &mut PrimaryMap<Block, Code>) {
    let mut entries = SecondaryMap::<Block, u32>::new();
    code.values().flat_map(Code::targets).for_each(|target| entries[target] += 1);
    for id in code.keys().rev() {
        while let Next::Branch(first, [yes, no]) = &code[id].next {
            let test_at = |block: Block| match &code[block].next {
                Next::Branch(second, targets)
                    if block != id && entries[block] == 1 && code[block].body.is_empty() =>
                {
                    let is_short = first.text.len() + second.text.len() < LONGEST_CONDITION;
                    (is_short && !tests_bits_of(first, second) && !tests_bits_of(second, first))
                        .then_some((second, *targets))
                }
                _ => None,
            };
            let (joined, targets, gone, shared) = match (test_at(*yes), test_at(*no)) {
                (Some((second, [a, b])), _) if b == *no => {
                    (first.logical(Binding::And, second), [a, b], *yes, b)
                }
                (Some((second, [a, b])), _) if a == *no => {
                    (first.logical(Binding::And, &second.not()), [b, a], *yes, a)
                }
                (_, Some((second, [a, b]))) if a == *yes => {
                    (first.logical(Binding::Or, second), [a, b], *no, a)
                }
                (_, Some((second, [a, b]))) if b == *yes => {
                    (first.logical(Binding::Or, &second.not()), [b, a], *no, b)
                }
                _ => break,
            };
            (code[id].next, code[gone].next) = (Next::Branch(joined, targets), Next::Nowhere);
            entries[shared] -= 1;
        }
    }
}

impl Arranger<'_> {
    fn place(&mut self, function: &Function) {
        let graph = &self.graph;
        for &block in &graph.order[1..] {
            let dominator = graph.dominator[block];
            let ways_in = graph.predecessors[block]
                .iter()
                .filter(|&&from| !graph.dominates(block, from))
                .count();
            let is_plain = |&header: &Block| self.position[header] != Position::Apart;
            let left = graph
                .loops_around(dominator)
                .take_while(|&header| graph.loops_around(block).all(|own| own != header));
            let left_loop = left.take_while(is_plain).last();
            let is_named =
                function.blocks[block].label.is_some() && graph.predecessors[block].len() > 1;
            self.position[block] = match left_loop {
                _ if is_named
                    || self.dispatchers[block].is_some()
                    || self.dispatchers[dominator].is_some() =>
                {
                    Position::Apart
                }
                Some(header) if ways_in > 1 || header == dominator => {
                    self.after_loop[header].push(block);
                    Position::After
                }
                _ if ways_in > 1 => {
                    self.after[dominator].push(block);
                    Position::After
                }
                _ => Position::Inline,
            };
            self.apart.extend((self.position[block] == Position::Apart).then_some(block));
        }
    }

    /// A block, and all that is placed with it.
    fn tree(&mut self, block: Block, context: Context, out: &mut Vec<Stmt>) {
        if let Next::Dispatch(index, targets) = &self.code[block].next {
            let (index, targets) = (index.clone(), targets.clone());
            self.labelled[block] = true;
            let arms = self.arms(
                targets
                    .iter()
                    .enumerate()
                    .map(|(case, &target)| (case.to_string(), target))
                    .collect(),
                None,
            );
            let span = self.code[block].span;
            let arms = arms
                .into_iter()
                .map(|(cases, target)| (cases, vec![self.goto(target, span)]))
                .collect();
            let switch = Stmt::Switch(index, span, arms);
            let directive = |text: &str| Stmt::Directive(text.into());
            let abort = Stmt::Leave("abort()".into(), span);
            return out.extend([
                directive("\n#if !PSRT_COMPUTED_GOTO"),
                Stmt::Label(block),
                switch,
                abort,
                directive("#endif"),
            ]);
        }
        out.push(Stmt::Label(block));
        if !self.graph.is_header(block)
            || self.position[block] == Position::Apart
            || context.depth >= DEEPEST
        {
            let mut followers = std::mem::take(&mut self.after[block]);
            followers.append(&mut self.after_loop[block]);
            return self.with_followers(followers, context, out, |this, context, out| {
                this.statement(block, context, out)
            });
        }
        let followers = std::mem::take(&mut self.after_loop[block]);
        self.with_followers(followers, context, out, |this, context, out| {
            let inside = Context {
                next: Some(block),
                on_continue: Some(block),
                on_break: context.next,
                depth: context.depth + 1,
                chain: 0,
            };
            let (mut body, span) = (Vec::new(), this.code[block].span);
            let followers = std::mem::take(&mut this.after[block]);
            this.with_followers(followers, inside, &mut body, |this, context, out| {
                this.statement(block, context, out)
            });
            let condition = match body.first() {
                Some(Stmt::If(test, _, yes, no))
                    if matches!((&yes[..], &no[..]), ([Stmt::Break(_)], [])) =>
                {
                    Some(test.not())
                }
                _ => None,
            };
            body.drain(..usize::from(condition.is_some()));
            out.push(Stmt::Loop(condition, span, body));
        });
    }

    fn with_followers(
        &mut self,
        followers: Vec<Block>,
        context: Context,
        out: &mut Vec<Stmt>,
        first: impl FnOnce(&mut Self, Context, &mut Vec<Stmt>),
    ) {
        let before = |index: usize| Context {
            next: followers.get(index).copied().or(context.next),
            ..context
        };
        first(self, before(0), out);
        for (index, &follower) in followers.iter().enumerate() {
            self.tree(follower, before(index + 1), out);
        }
    }

    fn goto(&mut self, target: Block, span: Span) -> Stmt {
        self.labelled[target] = true;
        Stmt::Goto(target, span)
    }

    fn go(&mut self, target: Block, context: Context, span: Span, out: &mut Vec<Stmt>) {
        if let Some(dispatcher) = &self.dispatchers[target] {
            return out.push(Stmt::Leave(dispatcher.clone(), span));
        }
        if self.position[target] == Position::Inline {
            let is_shallow = context.depth < DEEPEST && context.chain < 4 * DEEPEST;
            // From here on it is a place to go back to.
            self.position[target] = Position::After;
            if is_shallow {
                return self.tree(target, context, out);
            }
            self.apart.push(target);
        }
        match Some(target) {
            goal if goal == context.next => {}
            goal if goal == context.on_continue => out.push(Stmt::Leave("continue".into(), span)),
            goal if goal == context.on_break => out.push(Stmt::Break(span)),
            _ => out.push(self.goto(target, span)),
        }
    }

    /// Groups the cases by target.
    fn arms(
        &self,
        cases: Vec<(String, Block)>,
        default: Option<Block>,
    ) -> Vec<(Vec<String>, Block)> {
        let mut arms = indexmap::IndexMap::<Block, Vec<String>>::new();
        for (constant, target) in cases.into_iter().filter(|case| Some(case.1) != default) {
            let lines = arms.entry(target).or_default();
            match lines.last_mut().filter(|line| line.len() < 60) {
                Some(line) => _ = write!(line, " case {constant}:"),
                None => lines.push(format!("case {constant}:")),
            }
        }
        arms.extend(default.map(|target| (target, vec!["default:".into()])));
        arms.into_iter().map(|(target, lines)| (lines, target)).collect()
    }

    fn statement(&mut self, block: Block, context: Context, out: &mut Vec<Stmt>) {
        let Code { body, next, span } = std::mem::take(&mut self.code[block]);
        let context = if body.is_empty() {
            context
        } else {
            Context { depth: context.depth + usize::from(context.chain > 0), chain: 0, ..context }
        };
        out.extend(body);
        let inner = Context { depth: context.depth + 1, chain: 0, ..context };
        match next {
            Next::Nowhere | Next::Dispatch(..) => {}
            Next::Goto(target) => self.go(target, context, span, out),
            Next::Switch(subject, cases, default) => {
                let mut arms = Vec::new();
                for (cases, target) in self.arms(cases, Some(default)) {
                    let mut body = Vec::new();
                    self.go(target, Context { on_break: context.next, ..inner }, span, &mut body);
                    if !leaves(&body) {
                        body.push(Stmt::Break(span));
                    }
                    arms.push((cases, body));
                }
                out.push(Stmt::Switch(subject, span, arms));
            }
            Next::Branch(mut condition, [mut first, mut second]) => {
                if self.brevity(second, context) > self.brevity(first, context) {
                    (condition, first, second) = (condition.not(), second, first);
                }
                let (mut yes, mut no) = (Vec::new(), Vec::new());
                self.go(first, inner, span, &mut yes);
                if leaves(&yes) {
                    out.push(Stmt::If(condition, span, yes, no));
                    return self.go(second, context, span, out);
                }
                self.go(second, Context { chain: context.chain + 1, ..context }, span, &mut no);
                out.push(if yes.is_empty() {
                    Stmt::If(condition.not(), span, no, yes)
                } else {
                    Stmt::If(condition, span, yes, no)
                });
            }
        }
    }

    /// Of two arms, the one that leaves sooner goes first, as a guard.
    fn brevity(&self, target: Block, context: Context) -> u8 {
        match (self.position[target], &self.code[target].next) {
            _ if Some(target) == context.next => 0,
            (Position::After | Position::Apart, _) => 3,
            (_, Next::Nowhere) => 2,
            _ => 1,
        }
    }
}
