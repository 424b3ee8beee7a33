//! `match`: compiles clauses to a decision tree, which tests each part of the value once.
//!
//! `pattern` reads the clauses' patterns, `decide` makes the tree, and `branch` turns the tree into
//! conditionals. A branch with no clause left is a missing case, which `missing` explains. A clause
//! in no branch is unreachable, and one in several becomes a label for them to jump to.

mod branch;
mod decide;
mod missing;
mod pattern;

use std::rc::Rc;

use super::namespace::Env;
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::{Expr, ExprKind, Lambda, LocalId};
use crate::diagnostic::Diagnostic;
use crate::read::Datum;
use crate::source::{Span, symbol};
use pattern::{Enumerations, Pattern};

struct Clause {
    span: Span,
    pattern: Pattern,
    /// The pattern's variables as they were written, in the order of the body's parameters.
    variables: Vec<Datum>,
    guard: Option<Datum>,
}

/// What a leaf of the tree does to run a clause.
enum Entry {
    /// Only one leaf has it, and takes its body.
    Body(Option<Lambda>),
    Label(LocalId),
}

impl Expander<'_> {
    pub(super) fn match_form(
        &mut self,
        subject: &Datum,
        written: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let value = self.expression(subject, env);
        let mut enumerations = Enumerations::default();
        let (mut clauses, mut bodies) = (Vec::new(), Vec::new());
        for clause in written {
            let read = |this: &mut Self| this.clause(clause, &mut enumerations, env);
            let (clause, body) = self.deeper(written.len(), span, read)?;
            clauses.push(clause);
            bodies.push(body);
        }
        let count = clauses.iter().find_map(|clause| clause.pattern.value_count());
        let subjects: Vec<_> = (0..count.unwrap_or(1))
            .map(|_| self.new_local(symbol!("subject"), subject.span))
            .collect();
        let (tree, uses) = self.decision_tree(&clauses, &subjects, span)?;

        let bodies_act = bodies.iter().any(|lambda| lambda.body.acts);
        let (mut entries, mut shared) = (Vec::new(), Vec::new());
        for (index, body) in bodies.into_iter().enumerate() {
            if uses[index] == 0 {
                self.warn_of_unreachable(&clauses[..index], &clauses[index], env);
            }
            if uses[index] == 1 {
                entries.push(Entry::Body(Some(body)));
            } else {
                let label = self.new_local(symbol!("clause"), body.span);
                entries.push(Entry::Label(label));
                shared.push((label, Rc::new(body)));
            }
        }
        let mut body = self.branches(tree, &clauses, entries, span, env);
        if !shared.is_empty() {
            body = self.bind_procedures(shared, body, span);
        }
        body.acts |= bodies_act;
        Ok(match subjects[..] {
            [only] => self.bind(vec![(only, value)], body, span),
            _ => self.node(ExprKind::Receive(subjects, Box::new([value, body])), span),
        })
    }

    /// A clause, and its body as a procedure of the pattern's variables.
    fn clause(
        &mut self,
        written: &Datum,
        enumerations: &mut Enumerations,
        env: Env,
    ) -> Outcome<(Clause, Lambda)> {
        let Some([pattern, forms @ ..]) = written.items() else {
            return Err(Special::Match.malformed(written));
        };
        self.measure(pattern)?;
        let (start, inner) = (self.start_lambda(), self.namespace.enter(env));
        let (pattern, variables) = self.clause_pattern(pattern, enumerations, env, inner)?;
        let (variables, parameters) = variables.into_iter().unzip();
        let guard = self.guard(forms, inner)?;
        let span = written.span;
        let body = self.body(&forms[usize::from(guard.is_some())..], span, inner)?;
        let body = self.finish_lambda(start, (parameters, None), body, span);
        Ok((Clause { span, pattern, variables, guard }, body))
    }

    /// The test of a clause's `(guard test)`. Where `guard` is bound, that is an ordinary form.
    fn guard(&mut self, forms: &[Datum], env: Env) -> Outcome<Option<Datum>> {
        let Some(first) = forms.first() else { return Ok(None) };
        let Some([keyword, operands @ ..]) = first.items() else { return Ok(None) };
        match keyword.name() {
            Some(name) if name.symbol == symbol!("guard") && self.lookup(name, env).is_none() => {}
            _ => return Ok(None),
        }
        match operands {
            [test] if forms.len() > 1 => Ok(Some(test.clone())),
            _ => Err(Diagnostic::error(first.span, "a guard has one test, and a body after it")
                .help("the clause is (pattern (guard test) body ...); join tests with `and`")),
        }
    }

    fn warn_of_unreachable(&mut self, earlier: &[Clause], clause: &Clause, env: Env) {
        let names = earlier.iter().flat_map(|clause| &clause.variables);
        let mut hiding = names.filter(|name| {
            name.name().and_then(|name| self.lookup(name, env)).is_some_and(pattern::is_variable)
        });
        let warning = match hiding.next() {
            Some(name) => Diagnostic::warning(
                clause.span,
                format!("this clause is unreachable: an earlier pattern binds `{name}` afresh"),
            )
            .label(name.span, format!("this is a new `{name}`, and matches anything"))
            .help(format!(
                "to compare with the outer `{name}`, write (x (guard (eq? x {name})) ...), \
                 or make it a member of an enumeration"
            )),
            None => Diagnostic::warning(
                clause.span,
                "this clause is unreachable: earlier ones cover it",
            ),
        };
        self.diagnostics.warn(warning);
    }
}
