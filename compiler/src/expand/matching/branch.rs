//! Turns the decision tree of a `match` into conditionals.

use super::decide::{Case, Leaf, Tree};
use super::pattern::Test;
use super::{Clause, Entry};
use crate::ast::{Call, CallStyle, Expr, ExprKind, LocalId, Primitive};
use crate::expand::Expander;
use crate::expand::namespace::Env;
use crate::read::DatumKind;
use crate::source::{Span, Symbol};

struct Branching<'c> {
    clauses: &'c [Clause],
    entries: Vec<Entry>,
    span: Span,
    env: Env,
}

impl Expander<'_> {
    pub(super) fn branches(
        &mut self,
        tree: Tree,
        clauses: &[Clause],
        entries: Vec<Entry>,
        span: Span,
        env: Env,
    ) -> Expr {
        self.branch(tree, &mut Branching { clauses, entries, span, env })
    }

    fn branch(&mut self, tree: Tree, branching: &mut Branching) -> Expr {
        match tree {
            Tree::Clause(Leaf { clause, mut bound }) => {
                bound.sort_unstable();
                self.enter_clause(clause, &bound, branching)
            }
            Tree::Attempt(leaf, otherwise) => self.attempt(leaf, *otherwise, branching),
            Tree::Stray(part, enumeration) => self.stray(part, enumeration, branching.span),
            Tree::Choice(part, cases, default) => {
                let mut rest = default.map(|tree| self.branch(*tree, branching));
                for case in cases.into_iter().rev() {
                    rest = Some(self.case(part, case, rest, branching));
                }
                rest.expect("a choice has a case")
            }
        }
    }

    /// `bound` gives each of the clause's variables, in order, the variable that has its value.
    fn enter_clause(
        &mut self,
        clause: usize,
        bound: &[(LocalId, LocalId)],
        branching: &mut Branching,
    ) -> Expr {
        let span = branching.span;
        let mut bindings = Vec::new();
        for &(variable, part) in bound {
            bindings.push((variable, self.local(part, self.definitions.locals[variable].span)));
        }
        match &mut branching.entries[clause] {
            Entry::Body(lambda) => {
                let lambda = lambda.take().expect("only one leaf has it");
                self.bind(bindings, lambda.body, span)
            }
            Entry::Label(label) => {
                let operator = self.local(*label, span);
                let operands = bindings.into_iter().map(|(_, value)| value).collect();
                let jump = Call { operator, operands, style: CallStyle::Jump };
                self.node(ExprKind::Call(Box::new(jump)), span)
            }
        }
    }

    /// Each leaf has a copy of the guard, since what follows its failure differs between them.
    fn attempt(&mut self, mut leaf: Leaf, otherwise: Tree, branching: &mut Branching) -> Expr {
        let Clause { variables, guard, span, .. } = &branching.clauses[leaf.clause];
        let env = self.namespace.enter(branching.env);
        let mut bindings = Vec::new();
        leaf.bound.sort_unstable();
        for (name, (_, part)) in variables.iter().zip(&mut leaf.bound) {
            let Ok(copy) = self.bind_local(name, env) else { continue };
            bindings.push((copy, self.local(*part, name.span)));
            *part = copy;
        }
        let test = self.expression(guard.as_ref().expect("an attempt has a guard"), env);
        let then = self.enter_clause(leaf.clause, &leaf.bound, branching);
        let otherwise = self.branch(otherwise, branching);
        let choice = self.node(ExprKind::If(Box::new([test, then, otherwise])), *span);
        self.bind(bindings, choice, *span)
    }

    fn stray(&mut self, part: LocalId, enumeration: Symbol, span: Span) -> Expr {
        let message = format!("match: the enumeration {enumeration} has no member");
        let message = self.constant(DatumKind::String(message.as_bytes().into()), span);
        let operands = vec![message, self.local(part, span)];
        let failure = self.primitive_call(Primitive::named("error"), operands, span);
        // It is a trap, like that of a division, and no call that the program wrote.
        Expr { acts: false, ..failure }
    }

    fn case(
        &mut self,
        part: LocalId,
        Case { test, fields, then, span }: Case,
        otherwise: Option<Expr>,
        branching: &mut Branching,
    ) -> Expr {
        let then = self.branch(then, branching);
        let mut bindings = Vec::new();
        if let Test::Variant(id, variant) = test {
            let given = self.definitions.types[id].variants[usize::from(variant)].arguments.clone();
            for (index, field) in given.into_iter().zip(fields) {
                let whole = vec![self.local(part, span)];
                let accessor = Primitive::Field(id, variant, index as u16);
                bindings.push((field, self.primitive_call(accessor, whole, span)));
            }
        }
        let then = self.bind(bindings, then, span);
        let condition = self.condition(test, part, span);
        match otherwise {
            Some(rest) => self.node(ExprKind::If(Box::new([condition, then, rest])), span),
            // The test is sure to pass, but it still tells the type.
            None => self.sequence(vec![condition, then], span),
        }
    }

    fn condition(&mut self, test: Test, part: LocalId, span: Span) -> Expr {
        let mut operands = vec![self.local(part, span)];
        let primitive = match test {
            Test::Variant(id, variant) => Primitive::IsVariant(id, variant),
            Test::Constant(constant) => {
                let name = if constant.text().is_some() { "%same-text?" } else { "eq?" };
                operands.push(self.constant(constant.kind, constant.span.or(span)));
                Primitive::named(name)
            }
            Test::External(global) => {
                operands.push(self.node(ExprKind::Global(global), span));
                Primitive::named("eq?")
            }
        };
        self.primitive_call(primitive, operands, span)
    }
}
