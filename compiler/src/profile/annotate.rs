//! Notes a profile's counts in the intermediate form, leaving out those that no longer fit.

use std::collections::BTreeMap;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::text::{Entry, Part, REMEDY};
use super::{Subject, subjects};
use crate::diagnostic::{Diagnostic, Diagnostics, count};
use crate::ir::{FunctionId, Heat, Module, Odds, Sequel};

/// A function is hot if its calls are this share of all that was counted.
const HOT_SHARE: f64 = 0.0002;
/// A test that ran fewer times costs nothing, and its counts are mostly chance.
const FEWEST_RUNS: f64 = 50.0;
/// After a large edit, a warning for each procedure would drown all others.
const MOST_WARNINGS: usize = 5;

/// The sums over all the parts. As floats they cannot overflow.
#[derive(Clone, Default)]
struct Totals {
    calls: f64,
    branches: Vec<[f64; 2]>,
    sequel: Sequel<FunctionId>,
    /// By the position of each `match`, and then by case.
    matches: FxHashMap<usize, BTreeMap<usize, Sequel<usize>>>,
}

pub(super) fn annotate(
    module: &mut Module,
    profile: &[Part],
    program: &str,
    diagnostics: &mut Diagnostics,
) {
    let own_parts: Vec<_> = profile.iter().filter(|part| part.program == program).collect();
    if let ([], [other, ..]) = (&own_parts[..], profile) {
        let message = format!("this profile has no part for `{program}`, so it is ignored");
        diagnostics.warn(Diagnostic::warning(other.span, message).help(REMEDY));
    }
    let subjects = subjects(module);
    let by_name: FxHashMap<_, _> = subjects.iter().map(|own| (own.name.as_str(), own)).collect();
    let mut totals = SecondaryMap::<FunctionId, Option<Totals>>::new();
    let mut stale = Vec::new();
    for entry in own_parts.iter().flat_map(|part| &part.entries) {
        match by_name.get(entry.name.as_str()) {
            None => stale.push((entry, "is no longer in the program")),
            Some(own) if own.shape != entry.shape || own.branches.len() != entry.branches.len() => {
                stale.push((entry, "has changed"));
            }
            Some(own) => totals[own.id].get_or_insert_default().add(entry, &by_name),
        }
    }
    warn_of(&stale, diagnostics);
    let all: f64 = totals.values().flatten().map(Totals::events).sum();
    for subject in &subjects {
        if let Some(totals) = &totals[subject.id] {
            note(module, subject, totals, all);
        }
    }
}

impl Totals {
    fn add(&mut self, entry: &Entry, by_name: &FxHashMap<&str, &Subject>) {
        self.calls += entry.calls as f64;
        self.branches.resize(entry.branches.len(), [0.0; 2]);
        for ([yes, no], more) in self.branches.iter_mut().zip(&entry.branches) {
            *yes += more[0] as f64;
            *no += more[1] as f64;
        }
        self.sequel.runs += entry.calls as f32;
        for (name, count) in &entry.next {
            if let Some(next) = by_name.get(name.as_str()) {
                self.sequel.add(next.id, *count as f32);
            }
        }
        for case in &entry.cases {
            let sequel =
                self.matches.entry(case.position).or_default().entry(case.value).or_default();
            sequel.runs += case.calls as f32;
            for &(next, count) in &case.next {
                sequel.add(next, count as f32);
            }
        }
    }

    fn events(&self) -> f64 {
        self.calls + self.branches.iter().flatten().sum::<f64>()
    }
}

fn note(module: &mut Module, subject: &Subject, totals: &Totals, all: f64) {
    let is_hot = totals.calls > HOT_SHARE * all;
    module.functions[subject.id].heat = Some(Heat { calls: totals.calls as f32, is_hot });
    if !totals.sequel.next.is_empty() {
        module.sequels.insert(subject.id, totals.sequel.clone());
    }
    for (&block, [yes, no]) in subject.branches.iter().zip(&totals.branches) {
        // A few runs are no proof that the other way is never taken.
        let chance = ((yes + 0.5) / (yes + no + 1.0)) as f32;
        if yes + no >= FEWEST_RUNS {
            module.functions[subject.id].blocks[block].odds = Odds::of(vec![chance, 1.0 - chance]);
        }
    }
    for found in &subject.matches {
        let Some(sequels) = totals.matches.get(&found.position) else { continue };
        let sequels = Rc::new(sequels.clone());
        // Any of its tests may be the first that is left after folding.
        for &block in &found.tests {
            module.functions[subject.id].blocks[block].odds.sequels = Some(sequels.clone());
        }
    }
}

fn warn_of(stale: &[(&Entry, &str)], diagnostics: &mut Diagnostics) {
    for (index, (entry, reason)) in stale.iter().enumerate().take(MOST_WARNINGS) {
        let message = format!("`{}` {reason}, so its stale counts are ignored", entry.name);
        let mut warning = Diagnostic::warning(entry.span, message);
        if index + 1 == stale.len().min(MOST_WARNINGS) {
            if stale.len() > MOST_WARNINGS {
                let rest = count(stale.len() - MOST_WARNINGS, "more line");
                warning = warning.note(format!("the same goes for {rest} of this profile"));
            }
            warning = warning.help(REMEDY);
        }
        diagnostics.warn(warning);
    }
}
