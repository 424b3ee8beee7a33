//! Makes the decision tree of a `match`.
//!
//! Each alternative of each clause is a row: what it still demands of some parts of the value. The
//! first row's first demand picks the part to test. For each outcome, the rows that can still match
//! go on, less the demand that has been met.

use super::Clause;
use super::missing::Finding;
use super::pattern::{Demand, Pattern, Test};
use crate::ast::LocalId;
use crate::diagnostic::{Diagnostic, count};
use crate::expand::{Expander, Outcome};
use crate::read::{Datum, DatumKind};
use crate::source::{Span, Symbol};

pub(super) enum Tree {
    Clause(Leaf),
    /// A clause with a guard, and what follows if it declines.
    Attempt(Leaf, Box<Tree>),
    /// Without a default, the last case needs no test.
    Choice(LocalId, Vec<Case>, Option<Box<Tree>>),
    /// This part is no member of the enumeration of this name.
    Stray(LocalId, Symbol),
}

pub(super) struct Leaf {
    pub(super) clause: usize,
    /// Each of its variables, and the part that it stands for.
    pub(super) bound: Vec<(LocalId, LocalId)>,
}

pub(super) struct Case {
    pub(super) test: Test,
    pub(super) fields: Vec<LocalId>,
    pub(super) then: Tree,
    pub(super) span: Span,
}

#[derive(Clone)]
struct Row<'p> {
    clause: usize,
    demands: Vec<(LocalId, &'p Demand)>,
    bound: Vec<(LocalId, LocalId)>,
}

pub(super) struct Search<'p> {
    pub(super) clauses: &'p [Clause],
    pub(super) subjects: &'p [LocalId],
    pub(super) span: Span,
    /// What the tests on the way to the current branch have found.
    pub(super) path: Vec<(LocalId, Finding<'p>)>,
    /// How many leaves each clause has.
    uses: Vec<usize>,
}

impl Expander<'_> {
    /// Gives the tree, and how many of its leaves each clause has.
    pub(super) fn decision_tree(
        &mut self,
        clauses: &[Clause],
        subjects: &[LocalId],
        span: Span,
    ) -> Outcome<(Tree, Vec<usize>)> {
        let mut rows = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let row = Row { clause: index, demands: Vec::new(), bound: Vec::new() };
            rows.extend(self.require(row, subjects, &clause.pattern)?);
        }
        let uses = vec![0; clauses.len()];
        let mut search = Search { clauses, subjects, span, path: Vec::new(), uses };
        let tree = self.decide(&rows, &mut search)?;
        Ok((tree, search.uses))
    }

    /// The rows that `row` becomes if `parts` must also match a pattern: one for each alternative.
    fn require<'p>(
        &mut self,
        mut row: Row<'p>,
        parts: &[LocalId],
        pattern: &'p Pattern,
    ) -> Outcome<Vec<Row<'p>>> {
        match (pattern, parts) {
            (Pattern::Anything, _) => {}
            (Pattern::Variable(variable, _), &[part]) => row.bound.push((*variable, part)),
            (Pattern::Test(demand), &[part]) => row.demands.push((part, demand)),
            (Pattern::Values(members, _), _) if members.len() == parts.len() => {
                return self.require_each(row, parts, members);
            }
            (Pattern::Or(alternatives), _) => {
                let mut rows = Vec::new();
                for alternative in alternatives {
                    rows.extend(self.require(row.clone(), parts, alternative)?);
                }
                return Ok(rows);
            }
            (
                Pattern::Variable(_, span)
                | Pattern::Values(_, span)
                | Pattern::Test(Demand { span, .. }),
                _,
            ) => {
                let values = count(parts.len(), "value");
                let message = format!("this pattern must match {values}, as the others do");
                let help = format!("write (values{}), or `_`", " pattern".repeat(parts.len()));
                return Err(Diagnostic::error(*span, message).help(help));
            }
        }
        Ok(vec![row])
    }

    fn require_each<'p>(
        &mut self,
        row: Row<'p>,
        parts: &[LocalId],
        patterns: &'p [Pattern],
    ) -> Outcome<Vec<Row<'p>>> {
        let mut rows = vec![row];
        for (&part, pattern) in parts.iter().zip(patterns) {
            for row in std::mem::take(&mut rows) {
                let alternatives = self.require(row, &[part], pattern)?;
                let work = (alternatives.len() - 1) * parts.len();
                self.allowance.spend(work, self.definitions.locals[part].span)?;
                rows.extend(alternatives);
            }
        }
        Ok(rows)
    }

    fn decide<'p>(&mut self, rows: &[Row<'p>], search: &mut Search<'p>) -> Outcome<Tree> {
        self.allowance.spend(rows.len() + 10, search.span)?;
        let Some(first) = rows.first() else { return self.no_clause(search) };
        let Some(&(part, leading)) = first.demands.first() else { return self.leaf(rows, search) };
        let mut demands: Vec<&Demand> = Vec::new();
        for &(_, demand) in rows.iter().flat_map(|row| &row.demands).filter(|pair| pair.0 == part) {
            if !demand.test.has_type_of(&leading.test) {
                let message = "this pattern has another type than those before it";
                return Err(Diagnostic::error(demand.span, message));
            }
            let is_tested_now = is_comparable(&demand.test, &leading.test);
            if is_tested_now && demands.iter().all(|earlier| earlier.test != demand.test) {
                demands.push(demand);
            }
        }

        let mut cases = Vec::new();
        for &demand in &demands {
            let fields = self.field_locals(&demand.test, demand.span);
            let finding = Finding::Passes(demand, fields.clone());
            let then = self.follow(rows, part, &demand.test, finding, search)?;
            cases.push(Case { test: demand.test.clone(), fields, then, span: demand.span });
        }
        if self.alternative_count(&leading.test) == Some(cases.len()) {
            return Ok(Tree::Choice(part, cases, None));
        }
        let default = self.follow(rows, part, &leading.test, Finding::Fails(demands), search)?;
        Ok(Tree::Choice(part, cases, Some(Box::new(default))))
    }

    /// The tree for when the first row has matched.
    fn leaf<'p>(&mut self, rows: &[Row<'p>], search: &mut Search<'p>) -> Outcome<Tree> {
        let Row { clause, ref bound, .. } = rows[0];
        search.uses[clause] += 1;
        let leaf = Leaf { clause, bound: bound.clone() };
        if search.clauses[clause].guard.is_none() {
            return Ok(Tree::Clause(leaf));
        }
        // A guard runs once, for the first alternative that matches.
        let later = &rows[rows.partition_point(|row| row.clause == clause)..];
        let otherwise = self.nested(search.span, |this| this.decide(later, search))?;
        Ok(Tree::Attempt(leaf, Box::new(otherwise)))
    }

    /// The tree for one outcome of testing `part` against `test` and those comparable with it.
    fn follow<'p>(
        &mut self,
        rows: &[Row<'p>],
        part: LocalId,
        test: &Test,
        finding: Finding<'p>,
        search: &mut Search<'p>,
    ) -> Outcome<Tree> {
        self.allowance.search(4 * rows.len());
        let mut remaining = Vec::new();
        for row in rows {
            let is_settled = |&(own, demand): &(LocalId, &Demand)| {
                own == part && is_comparable(&demand.test, test)
            };
            let Some(at) = row.demands.iter().position(is_settled) else {
                remaining.push(row.clone());
                continue;
            };
            if let Finding::Passes(_, fields) = &finding
                && row.demands[at].1.test == *test
            {
                let mut row = row.clone();
                let (_, met) = row.demands.remove(at);
                remaining.extend(self.require_each(row, fields, &met.inner)?);
            }
        }
        search.path.push((part, finding));
        let tree = self.nested(search.span, |this| this.decide(&remaining, search));
        search.path.pop();
        tree
    }

    /// How many tests of this type there are, if they can be listed.
    fn alternative_count(&self, test: &Test) -> Option<usize> {
        match test {
            Test::Variant(id, _) => Some(self.definitions.types[*id].variants.len()),
            Test::Constant(Datum { kind: DatumKind::Boolean(_), .. }) => Some(2),
            Test::Constant(_) | Test::External(_) => None,
        }
    }

    fn field_locals(&mut self, test: &Test, span: Span) -> Vec<LocalId> {
        let Test::Variant(id, variant) = *test else { return Vec::new() };
        let variant = &self.definitions.types[id].variants[usize::from(variant)];
        let names: Vec<_> =
            variant.arguments.iter().map(|&field| variant.fields[field].name).collect();
        names.into_iter().map(|name| self.new_local(name, span)).collect()
    }
}

/// Whether passing one of two tests settles the other.
fn is_comparable(a: &Test, b: &Test) -> bool {
    a == b || !matches!((a, b), (Test::External(_), _) | (_, Test::External(_)))
}
