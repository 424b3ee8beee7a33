//! What it means when no clause of a `match` is left for some values.
//!
//! If those values have an integer that is no member of an enumeration, the program ends when it
//! meets one. Otherwise a case is missing, and the error shows a pattern for it.

use super::decide::{Search, Tree};
use super::pattern::{Demand, Enumeration, Test};
use crate::ast::LocalId;
use crate::diagnostic::{Diagnostic, abbreviate};
use crate::expand::{Expander, Outcome};
use crate::read::DatumKind;
use crate::source::Symbol;

/// The outcome of testing one part of the value.
pub(super) enum Finding<'p> {
    /// With the variables that hold its fields.
    Passes(&'p Demand, Vec<LocalId>),
    /// It passes none of these.
    Fails(Vec<&'p Demand>),
}

impl<'p> Search<'p> {
    fn passed(&self, part: LocalId) -> Option<(&'p Demand, &[LocalId])> {
        self.path.iter().find_map(|(own, finding)| match finding {
            Finding::Passes(demand, fields) if *own == part => Some((*demand, &fields[..])),
            _ => None,
        })
    }

    fn failed(&self, part: LocalId) -> Vec<&'p Demand> {
        let mut failed = Vec::new();
        for (own, finding) in &self.path {
            if let Finding::Fails(demands) = finding
                && *own == part
            {
                failed.extend(demands);
            }
        }
        failed
    }

    /// The enumeration that a part has been tested against, and the members that it may yet be.
    fn members_left(&self, part: LocalId) -> Option<(&'p Enumeration, Vec<Symbol>)> {
        let failed = self.failed(part);
        let enumeration = failed.iter().find_map(|demand| demand.enumeration.as_deref())?;
        let mut left = Vec::new();
        for (name, test) in &enumeration.members {
            if failed.iter().all(|demand| demand.test != *test) {
                left.push(*name);
            }
        }
        Some((enumeration, left))
    }
}

impl Expander<'_> {
    pub(super) fn no_clause(&self, search: &Search) -> Outcome<Tree> {
        let mut others = None;
        for &(part, _) in &search.path {
            match search.members_left(part).filter(|_| search.passed(part).is_none()) {
                Some((enumeration, left)) if left.is_empty() => {
                    return Ok(Tree::Stray(part, enumeration.name));
                }
                Some((_, left)) if left.len() > 1 => others = Some(left[1..].to_vec()),
                _ => {}
            }
        }
        let missing = match search.subjects {
            [only] => self.witness(*only, search),
            several => format!("(values{})", self.witnesses(several, search)),
        };
        let message = format!("this `match` has no clause for `{missing}`");
        let mut error = Diagnostic::error(search.span, message);
        if let Some(others) = others {
            let names: Vec<_> = others.iter().map(|name| format!("`{name}`")).collect();
            error = error.note(format!("nor has it one for {}", abbreviate(names.join(", "))));
        }
        if search.clauses.iter().any(|clause| clause.guard.is_some()) {
            error = error.note("a clause with a guard may decline, so it covers nothing");
        }
        Err(error)
    }

    fn witnesses(&self, parts: &[LocalId], search: &Search) -> String {
        parts.iter().map(|&part| format!(" {}", self.witness(part, search))).collect()
    }

    /// A pattern for what a part is in the current branch.
    fn witness(&self, part: LocalId, search: &Search) -> String {
        if let Some((demand, fields)) = search.passed(part) {
            return self.spell(demand, &self.witnesses(fields, search));
        }
        if let Some((enumeration, left)) = search.members_left(part) {
            return format!("(enum {} {})", enumeration.name, left[0]);
        }
        let failed = search.failed(part);
        match failed.first().map(|demand| &demand.test) {
            Some(&Test::Variant(id, _)) => {
                let mut variants = (0..).zip(&self.definitions.types[id].variants);
                let is_left = |at| failed.iter().all(|demand| demand.test != Test::Variant(id, at));
                let (_, left) =
                    variants.find(|(at, _)| is_left(*at)).expect("or it has no default");
                format!("({}{})", left.constructor, " _".repeat(left.arguments.len()))
            }
            Some(Test::Constant(constant)) if let DatumKind::Boolean(value) = constant.kind => {
                DatumKind::Boolean(!value).to_string()
            }
            _ => "_".into(),
        }
    }

    fn spell(&self, demand: &Demand, fields: &str) -> String {
        if let Some(Enumeration { name, members }) = demand.enumeration.as_deref()
            && let Some((member, _)) = members.iter().find(|(_, test)| *test == demand.test)
        {
            return format!("(enum {name} {member})");
        }
        match &demand.test {
            Test::Variant(id, variant) => {
                let variant = &self.definitions.types[*id].variants[usize::from(*variant)];
                format!("({}{fields})", variant.constructor)
            }
            Test::Constant(constant) => constant.to_string(),
            Test::External(global) => self.definitions.globals[*global].name.to_string(),
        }
    }
}
