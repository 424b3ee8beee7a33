//! Lets the values that are one variable in the source be one variable in C.
//!
//! A loop's `sp` is a new value each time round, and in each procedure that it is passed to. Two
//! values share a variable if one is passed on as the other, or computed from another of its
//! name, and they are never needed at the same time.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::liveness::Liveness;
use super::{Body, Next, Role, Variable};
use crate::c::Local;
use crate::source::{Symbol, symbol};

/// The start and the end of each range in which some member of a class is live.
type Ranges = BTreeMap<u32, u32>;

pub(super) fn coalesce(body: &mut Body) {
    let pairs = candidates(body);
    if pairs.is_empty() {
        return;
    }
    let mut liveness = Liveness::new(body);
    let mut classes = UnionFind::<u32>::new(body.variables.len());
    let mut ranges = FxHashMap::<Local, Ranges>::default();
    for pair in pairs {
        let [a, b] = pair.map(|local| Local::from_u32(classes.find_mut(local.as_u32())));
        let Some(name) = shared_name(&body.variables[a], &body.variables[b]).filter(|_| a != b)
        else {
            continue;
        };
        let mut both = [a, b].map(|local| {
            let live = || liveness.ranges(local).into_iter().map(|at| (at.start, at.end)).collect();
            (local, ranges.remove(&local).unwrap_or_else(live))
        });
        both.sort_by_key(|(_, ranges)| ranges.len());
        let [(_, few), (_, many)] = &mut both;
        if overlap(few, many) {
            ranges.extend(both);
            continue;
        }
        many.extend(std::mem::take(few));
        classes.union(a.as_u32(), b.as_u32());
        let leader = Local::from_u32(classes.find_mut(a.as_u32()));
        body.variables[leader].name = name;
        ranges.insert(leader, std::mem::take(many));
    }
    let leaders = classes.into_labeling();
    rename(body, &|local| Local::from_u32(leaders[local.as_u32() as usize]));
}

fn overlap(few: &Ranges, many: &Ranges) -> bool {
    few.iter().any(|(&start, &end)| {
        many.range(..end).next_back().is_some_and(|(_, &other_end)| other_end > start)
    })
}

/// The pairs worth joining, those that would spare a loop a copy first.
fn candidates(body: &Body) -> Vec<[Local; 2]> {
    let (mut backward, mut forward, mut namesakes) = (Vec::new(), Vec::new(), Vec::new());
    for (block, code) in &body.blocks {
        if let Next::Jump(target, moves) = &code.next {
            let is_dispatch = matches!(body.blocks[*target].next, Next::Dispatch(..));
            let pairs = if *target <= block || is_dispatch { &mut backward } else { &mut forward };
            pairs.extend(
                moves.iter().filter_map(|step| Some([step.target?, step.term.as_variable()?])),
            );
        }
        for step in code.steps.iter().chain(code.next.moves()) {
            let Some(target) = step.target else { continue };
            let Some(name) = body.variables[target].name else { continue };
            step.term.each_variable(|source| {
                if body.variables[source].name == Some(name) {
                    namesakes.push([target, source]);
                }
            });
        }
    }
    [backward, forward, namesakes].concat()
}

/// What to call one variable that stands for both, if a debugger would not mislead by that.
fn shared_name(a: &Variable, b: &Variable) -> Option<Option<Symbol>> {
    // A dispatch calls what it passes on by this name.
    let is_weak = |name: Option<Symbol>| name.is_none_or(|name| name == symbol!("argument"));
    if a.role != Role::Value || b.role != Role::Value || a.ty != b.ty {
        return None;
    }
    match (a.name, b.name) {
        (first, second) if is_weak(second) => Some(first.or(second)),
        (first, second) if is_weak(first) || first == second => Some(second),
        _ => None,
    }
}

fn rename(body: &mut Body, leader: &impl Fn(Local) -> Local) {
    for parameter in &mut body.parameters {
        *parameter = leader(*parameter);
    }
    for code in body.blocks.values_mut() {
        for term in code.next.terms_mut() {
            term.rename(leader);
        }
        if let Next::Jump(_, moves) = &mut code.next {
            for step in moves {
                step.target = step.target.map(leader);
            }
        }
        for step in &mut code.steps {
            step.term.rename(leader);
            for result in step.target.iter_mut().chain(&mut step.outputs) {
                *result = leader(*result);
            }
        }
    }
}
