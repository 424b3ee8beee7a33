//! Uses what a profile says about the handlers of a dispatch: how often each runs, and which
//! usually follows which.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{FunctionId, Heat, Module, Odds, Sequel};

/// Where each handler stands in a table.
type Entries = FxHashMap<FunctionId, Vec<usize>>;

/// That of the function which these are merged into.
pub(super) fn heat_of_group(module: &Module, members: &[FunctionId]) -> Option<Heat> {
    let counted = members.iter().filter_map(|&id| module.functions[id].heat);
    let calls: f32 = counted.clone().map(|heat| heat.calls).sum();
    let is_known = calls > 0.0 || counted.count() == members.len();
    is_known.then_some(Heat { calls, is_hot: false })
}

pub(super) fn odds_of_table(module: &Module, targets: &[Option<FunctionId>]) -> Odds {
    let mut entries = Entries::default();
    for (entry, &target) in targets.iter().enumerate() {
        if let Some(id) = target {
            entries.entry(id).or_default().push(entry);
        }
    }
    let sequels = sequels_of_table(module, targets, &entries);
    let sequels = (!sequels.is_empty()).then(|| Rc::new(sequels));
    Odds { sequels, ..Odds::of(shares_of_table(module, targets, &entries)) }
}

/// The share of a dispatch that goes to each entry of its table, or nothing if that is not known.
fn shares_of_table(module: &Module, targets: &[Option<FunctionId>], entries: &Entries) -> Vec<f32> {
    let copies = |id: FunctionId| entries[&id].len() as f32;
    let measured: f32 = targets
        .iter()
        .flatten()
        .filter_map(|&id| Some(module.functions[id].heat?.calls / copies(id)))
        .sum();
    if measured == 0.0 {
        return Vec::new();
    }
    // A handler that is newer than the profile is taken to be an average one.
    let average = measured / entries.len() as f32;
    let calls =
        |id: FunctionId| module.functions[id].heat.map_or(average, |heat| heat.calls) / copies(id);
    let total: f32 = targets.iter().flatten().map(|&id| calls(id)).sum();
    targets.iter().map(|target| target.map_or(0.0, calls) / total).collect()
}

/// What followed each handler, by the entries of a table. A guess is of one entry, so a handler
/// that has several is never guessed.
fn sequels_of_table(
    module: &Module,
    targets: &[Option<FunctionId>],
    entries: &Entries,
) -> BTreeMap<usize, Sequel<usize>> {
    let mut sequels = BTreeMap::new();
    for (entry, &target) in targets.iter().enumerate() {
        let Some(id) = target.filter(|id| entries[id][0] == entry) else { continue };
        let Some(sequel) = module.sequels.get(&id) else { continue };
        let mut next = Vec::new();
        for (handler, count) in &sequel.next {
            if let Some(&[only]) = entries.get(handler).map(Vec::as_slice) {
                next.push((only, *count));
            }
        }
        sequels.insert(entry, Sequel { runs: sequel.runs, next });
    }
    sequels
}
