//! `match`: compiles clauses to a decision tree, which tests each part of the value once.
//!
//! A branch of the tree with no clause left is a missing case; a clause in no branch is
//! unreachable.

use std::rc::Rc;

use super::namespace::{Binding, Env};
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{
    BUILTINS, DeclarationId, DeclarationKind, Expr, ExprKind, Lambda, LocalId, Primitive,
};
use crate::diagnostic::{Diagnostic, count};
use crate::read::{Datum, DatumKind};
use crate::source::{Span, symbol};

enum Pattern {
    Anything,
    Variable(LocalId),
    Test(Test, Vec<Pattern>, Span),
}

#[derive(Clone)]
enum Test {
    Variant(DeclarationId, u16),
    Constant(Datum),
}

impl PartialEq for Test {
    fn eq(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::Variant(a, i), Test::Variant(b, j)) => (a, i) == (b, j),
            (Test::Constant(a), Test::Constant(b)) => a.same_constant(b),
            _ => false,
        }
    }
}

/// What is left to check of one clause: a pattern for each of some parts of the value.
#[derive(Clone)]
struct Row<'p> {
    clause: usize,
    tests: Vec<(LocalId, &'p Test, &'p [Pattern], Span)>,
    bound: Vec<(LocalId, LocalId)>,
}

impl<'p> Row<'p> {
    fn require(&mut self, part: LocalId, pattern: &'p Pattern) {
        match pattern {
            Pattern::Anything => {}
            Pattern::Variable(variable) => self.bound.push((*variable, part)),
            Pattern::Test(test, inner, span) => self.tests.push((part, test, inner, *span)),
        }
    }
}

enum Tree {
    /// A clause, and the part that each of its variables stands for.
    Clause(usize, Vec<(LocalId, LocalId)>),
    /// Without a default, the last case needs no test.
    Choice(LocalId, Vec<Case>, Option<Box<Tree>>),
}

struct Case {
    test: Test,
    fields: Vec<LocalId>,
    then: Tree,
    span: Span,
}

struct Compilation {
    subject: LocalId,
    span: Span,
    /// How many leaves each clause has.
    uses: Vec<usize>,
    /// The outcomes of the tests on the way to the current branch.
    path: Vec<(LocalId, Test, Vec<LocalId>)>,
}

impl Expander<'_> {
    pub(super) fn match_form(
        &mut self,
        subject: &Datum,
        clauses: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let value = self.expression(subject, env);
        let subject = self.new_local(symbol!("subject"), subject.span);
        let (mut patterns, mut lambdas) = (Vec::new(), Vec::new());
        for clause in clauses {
            let Some([pattern, body @ ..]) = clause.items() else {
                return Err(Special::Match.malformed(clause));
            };
            self.measure(pattern)?;
            let (start, inner) = (self.start_lambda(), self.namespace.enter(env));
            let mut variables = Vec::new();
            patterns.push(self.pattern(pattern, &mut variables, (env, inner))?);
            let body =
                self.deeper(clauses.len(), span, |this| this.body(body, clause.span, inner))?;
            lambdas.push(Some(self.finish_lambda(start, (variables, None), body, clause.span)));
        }
        let row = |(clause, pattern)| {
            let mut row = Row { clause, tests: Vec::new(), bound: Vec::new() };
            row.require(subject, pattern);
            row
        };
        let mut compilation =
            Compilation { subject, span, uses: vec![0; clauses.len()], path: Vec::new() };
        let tree = self.decide(patterns.iter().enumerate().map(row).collect(), &mut compilation)?;

        // A clause that several branches reach becomes a procedure for them to jump to.
        let mut shared = Vec::new();
        let mut labels = vec![None; clauses.len()];
        for (index, &uses) in compilation.uses.iter().enumerate() {
            if uses == 0 {
                let message = "this clause is unreachable: earlier ones cover it";
                self.diagnostics.warn(Diagnostic::warning(clauses[index].span, message));
            }
            if uses != 1 {
                let label = self.new_local(symbol!("clause"), clauses[index].span);
                labels[index] = Some(label);
                shared.extend(lambdas[index].take().map(|lambda| (label, Rc::new(lambda))));
            }
        }
        let mut body = self.branch(tree, &mut lambdas, &labels, span);
        if !shared.is_empty() {
            body = self.bind_procedures(shared, body, span);
        }
        Ok(self.bind(vec![(subject, value)], body, span))
    }

    fn pattern(
        &mut self,
        datum: &Datum,
        variables: &mut Vec<LocalId>,
        envs: (Env, Env),
    ) -> Outcome<Pattern> {
        let (outer, inner) = envs;
        let (head, operands) = match &datum.kind {
            DatumKind::Name(name) if ["_", "else"].contains(&name.symbol.as_str()) => {
                return Ok(Pattern::Anything);
            }
            DatumKind::Name(_) => {
                if let Some((id, variant)) = self.constructor(datum, outer)
                    && self.definitions.types[id].variants[usize::from(variant)].fields.is_empty()
                {
                    let message =
                        format!("this pattern binds a new `{datum}`, and matches anything");
                    let help = format!("to match the constructor, write `({datum})`");
                    self.diagnostics.warn(Diagnostic::warning(datum.span, message).help(help));
                }
                variables.push(self.bind_local(datum, inner)?);
                return Ok(Pattern::Variable(variables[variables.len() - 1]));
            }
            DatumKind::List(items)
                if !items.is_empty() && self.constructor(&items[0], outer).is_some() =>
            {
                (&items[0], &items[1..])
            }
            _ => return self.constant_pattern(datum, outer),
        };
        let (id, variant) = self.constructor(head, outer).expect("checked above");
        let wanted = self.definitions.types[id].variants[usize::from(variant)].fields.len();
        if operands.len() != wanted {
            let message =
                format!("`{head}` has {}, not {}", count(wanted, "field"), operands.len());
            return Err(Diagnostic::error(datum.span, message));
        }
        let each = |this: &mut Self| {
            operands.iter().map(|part| this.pattern(part, variables, envs)).collect()
        };
        Ok(Pattern::Test(Test::Variant(id, variant), self.nested(datum.span, each)?, datum.span))
    }

    fn constructor(&mut self, name: &Datum, env: Env) -> Option<(DeclarationId, u16)> {
        match self.lookup(name.name()?, env)? {
            Binding::Primitive(Primitive::Construct(id, variant)) => {
                (self.definitions.types[id].kind == DeclarationKind::Data).then_some((id, variant))
            }
            _ => None,
        }
    }

    /// A literal, or a macro use such as `(enum colour red)` that gives one.
    fn constant_pattern(&mut self, datum: &Datum, env: Env) -> Outcome<Pattern> {
        if let Some(name) = datum.items().and_then(<[_]>::first).and_then(Datum::name)
            && self.lookup(name, env).is_none()
        {
            return Err(self.unbound(name.symbol, datum.span, env));
        }
        let (expanded, _) = self.expand_head(datum, env)?;
        if let DatumKind::Integer(_)
        | DatumKind::Exact(_)
        | DatumKind::Float(_)
        | DatumKind::Char(_)
        | DatumKind::Boolean(_)
        | DatumKind::String(_) = expanded.kind
            && let ExprKind::Literal(constant) = self.literal(&expanded, env)?.kind
        {
            return Ok(Pattern::Test(Test::Constant(constant), Vec::new(), datum.span));
        }
        Err(Diagnostic::error(datum.span, format!("`{}` is not a pattern", datum.brief())).help(
            "a pattern is _, a variable, a literal or (constructor pattern ...) of a data type",
        ))
    }

    fn decide(&mut self, rows: Vec<Row>, compilation: &mut Compilation) -> Outcome<Tree> {
        self.allowance.spend(rows.len() + 10, compilation.span)?;
        let Some(first) = rows.first() else {
            let missing = self.witness(compilation.subject, &compilation.path);
            return Err(Diagnostic::error(
                compilation.span,
                format!("this `match` has no clause for `{missing}`"),
            ));
        };
        let Some(&(part, first_test, ..)) = first.tests.first() else {
            compilation.uses[first.clause] += 1;
            return Ok(Tree::Clause(first.clause, first.bound.clone()));
        };
        let mut cases: Vec<Case> = Vec::new();
        for &(_, test, inner, span) in
            rows.iter().flat_map(|row| &row.tests).filter(|test| test.0 == part)
        {
            if !same_type(test, first_test) {
                return Err(Diagnostic::error(
                    span,
                    "this pattern has another type than those before it",
                ));
            }
            if cases.iter().all(|case| case.test != *test) {
                let fields: Vec<_> =
                    (0..inner.len()).map(|index| self.field_local(test, index, span)).collect();
                let then = self.follow(&rows, (part, Some(test.clone()), &fields), compilation)?;
                cases.push(Case { test: test.clone(), fields, then, span });
            }
        }
        let untested =
            self.alternatives(first_test).find(|test| cases.iter().all(|case| case.test != *test));
        let is_open = !matches!(
            first_test,
            Test::Variant(..) | Test::Constant(Datum { kind: DatumKind::Boolean(_), .. })
        );
        let default = match untested.is_some() || is_open {
            true => Some(Box::new(self.follow(&rows, (part, untested, &[]), compilation)?)),
            false => None,
        };
        Ok(Tree::Choice(part, cases, default))
    }

    /// The tree for when `part` is known to pass `outcome`, or else none of the tests on it.
    fn follow(
        &mut self,
        rows: &[Row],
        (part, outcome, fields): (LocalId, Option<Test>, &[LocalId]),
        compilation: &mut Compilation,
    ) -> Outcome<Tree> {
        self.allowance.search(4 * rows.len());
        let mut remaining = Vec::new();
        for row in rows {
            match row.tests.iter().position(|test| test.0 == part) {
                None => remaining.push(row.clone()),
                Some(at) if Some(row.tests[at].1) == outcome.as_ref() => {
                    let mut row = row.clone();
                    let (_, _, inner, _) = row.tests.remove(at);
                    fields
                        .iter()
                        .zip(inner)
                        .for_each(|(&field, pattern)| row.require(field, pattern));
                    remaining.push(row);
                }
                Some(_) => {}
            }
        }
        let length = compilation.path.len();
        compilation.path.extend(outcome.map(|test| (part, test, fields.to_vec())));
        let tree = self.nested(compilation.span, |this| this.decide(remaining, compilation));
        compilation.path.truncate(length);
        tree
    }

    /// Every test of the same type, if there are few.
    fn alternatives(&self, test: &Test) -> impl Iterator<Item = Test> + use<> {
        let all: Vec<_> = match test {
            Test::Variant(id, _) => (0..)
                .zip(&self.definitions.types[*id].variants)
                .map(|(at, _)| Test::Variant(*id, at))
                .collect(),
            Test::Constant(Datum { kind: DatumKind::Boolean(_), span }) => [true, false]
                .map(|value| Test::Constant(Datum::new(DatumKind::Boolean(value), *span)))
                .into(),
            Test::Constant(_) => Vec::new(),
        };
        all.into_iter()
    }

    fn field_local(&mut self, test: &Test, index: usize, span: Span) -> LocalId {
        let Test::Variant(id, variant) = *test else { unreachable!("a constant has no fields") };
        self.new_local(
            self.definitions.types[id].variants[usize::from(variant)].fields[index].name,
            span,
        )
    }

    /// A pattern for the values that take `path`.
    fn witness(&self, part: LocalId, path: &[(LocalId, Test, Vec<LocalId>)]) -> String {
        match path.iter().find(|step| step.0 == part) {
            None => "_".into(),
            Some((_, Test::Constant(constant), _)) => constant.to_string(),
            Some((_, Test::Variant(id, variant), fields)) => {
                let variant = &self.definitions.types[*id].variants[usize::from(*variant)];
                let field = |index| {
                    fields.get(index).map_or("_".into(), |&field| self.witness(field, path))
                };
                let inner: String =
                    (0..variant.fields.len()).map(|index| format!(" {}", field(index))).collect();
                format!("({}{inner})", variant.constructor)
            }
        }
    }

    fn branch(
        &mut self,
        tree: Tree,
        lambdas: &mut [Option<Lambda>],
        labels: &[Option<LocalId>],
        span: Span,
    ) -> Expr {
        let (part, cases, default) = match tree {
            Tree::Choice(part, cases, default) => (part, cases, default),
            Tree::Clause(clause, mut bound) => {
                bound.sort_unstable();
                let part = |(variable, part)| {
                    (variable, self.local(part, self.definitions.locals[variable].span))
                };
                let bindings: Vec<_> = bound.into_iter().map(part).collect();
                return match (lambdas[clause].take(), labels[clause]) {
                    (Some(lambda), _) => self.bind(bindings, lambda.body, span),
                    (None, label) => {
                        let operator =
                            self.local(label.expect("a shared clause has a label"), span);
                        self.plain_call(
                            operator,
                            bindings.into_iter().map(|(_, part)| part).collect(),
                            span,
                        )
                    }
                };
            }
        };
        let mut rest = default.map(|tree| self.branch(*tree, lambdas, labels, span));
        for Case { test, fields, then, span } in cases.into_iter().rev() {
            let then = self.branch(then, lambdas, labels, span);
            let mut bindings = Vec::new();
            if let Test::Variant(id, variant) = test {
                for (index, field) in (0..).zip(fields) {
                    let whole = vec![self.local(part, span)];
                    bindings.push((
                        field,
                        self.primitive_call(Primitive::Field(id, variant, index), whole, span),
                    ));
                }
            }
            let then = self.bind(bindings, then, span);
            let condition = self.condition(test, part, span);
            rest = Some(match rest {
                Some(rest) => self.node(ExprKind::If(Box::new([condition, then, rest])), span),
                // The test is sure to pass, but it still tells the type.
                None => self.sequence(vec![condition, then], span),
            });
        }
        rest.expect("a choice has a case")
    }

    fn condition(&mut self, test: Test, part: LocalId, span: Span) -> Expr {
        let mut operands = vec![self.local(part, span)];
        let primitive = match test {
            Test::Variant(id, variant) => Primitive::IsVariant(id, variant),
            Test::Constant(constant) => {
                let name = if constant.text().is_some() { "%same-text?" } else { "eq?" };
                operands.push(self.constant(constant.kind, span));
                let index =
                    BUILTINS.iter().position(|row| row.name == name).expect("both are built in");
                Primitive::Builtin(index as u16)
            }
        };
        self.primitive_call(primitive, operands, span)
    }
}

fn same_type(a: &Test, b: &Test) -> bool {
    match (a, b) {
        (Test::Variant(a, _), Test::Variant(b, _)) => a == b,
        (Test::Constant(a), Test::Constant(b)) => {
            std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
        }
        _ => false,
    }
}
