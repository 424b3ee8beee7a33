//! Where each variable holds a value that is still wanted.
//!
//! Every step has two points in one line of numbers: it reads at the first and assigns at the
//! second. So `a` and `b` are not live together at `b = a + 1`, if that is the last use of `a`.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::Body;
use crate::c::Local;
use crate::ir::{Block, ENTRY};

/// For each variable, the blocks at whose start it is live.
pub(in crate::emit) type LiveIn = SecondaryMap<Local, Vec<Block>>;

#[derive(Clone, Copy)]
struct Event {
    block: Block,
    point: u32,
    assigns: bool,
}

pub(super) struct Liveness {
    /// In ascending order of point.
    events: SecondaryMap<Local, SmallVec<[Event; 2]>>,
    points: SecondaryMap<Block, Range<u32>>,
    predecessors: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    /// Each of these holds the last variable of which it was found to be true.
    assigns: SecondaryMap<Block, Option<Local>>,
    live_before: SecondaryMap<Block, Option<Local>>,
    live_after: SecondaryMap<Block, Option<Local>>,
}

pub(super) fn live_in(body: &Body) -> LiveIn {
    let mut liveness = Liveness::new(body);
    body.variables.keys().map(|local| (local, liveness.blocks(local))).collect()
}

impl Liveness {
    pub(super) fn new(body: &Body) -> Liveness {
        let mut events = SecondaryMap::<Local, SmallVec<_>>::with_capacity(body.variables.len());
        let mut points = SecondaryMap::with_default(0..0);
        let mut predecessors = SecondaryMap::<Block, SmallVec<_>>::new();
        for &parameter in &body.parameters {
            events[parameter].push(Event { block: ENTRY, point: 0, assigns: true });
        }
        let mut point = 1;
        for (block, code) in &body.blocks {
            let first = point;
            let mut note = |local: Local, point, assigns| {
                events[local].push(Event { block, point, assigns });
            };
            for step in &code.steps {
                step.term.each_variable(|local| note(local, point, false));
                // A macro may write an output before it has finished reading.
                for &output in &step.outputs {
                    note(output, point, true);
                }
                if let Some(target) = step.target {
                    note(target, point + 1, true);
                }
                point += 2;
            }
            for term in code.next.terms() {
                term.each_variable(|local| note(local, point, false));
            }
            for local in code.next.moves().iter().filter_map(|step| step.target) {
                note(local, point + 1, true);
            }
            point += 2;
            points[block] = first..point;
            for target in code.next.targets() {
                predecessors[target].push(block);
            }
        }
        let (assigns, live_before, live_after) = Default::default();
        Liveness { events, points, predecessors, assigns, live_before, live_after }
    }

    /// The blocks at whose start a variable is live. It may be asked once.
    fn blocks(&mut self, local: Local) -> Vec<Block> {
        let mut live = Vec::new();
        for events in self.events[local].chunk_by(|a, b| a.block == b.block) {
            let block = events[0].block;
            if events.iter().any(|event| event.assigns) {
                self.assigns[block] = Some(local);
            }
            if !events[0].assigns {
                self.live_before[block] = Some(local);
                live.push(block);
            }
        }
        let mut done = 0;
        while let Some(&block) = live.get(done) {
            done += 1;
            for &from in &self.predecessors[block] {
                self.live_after[from] = Some(local);
                if self.assigns[from] != Some(local) && self.live_before[from] != Some(local) {
                    self.live_before[from] = Some(local);
                    live.push(from);
                }
            }
        }
        live
    }

    /// The points at which a variable is live or assigned, as ranges that do not overlap.
    pub(super) fn ranges(&mut self, local: Local) -> Vec<Range<u32>> {
        let live = self.blocks(local);
        let events = &self.events[local];
        let mut ranges = Vec::new();
        for block in live {
            if events.binary_search_by_key(&block, |event| event.block).is_err() {
                ranges.push(self.points[block].clone());
            }
        }
        for events in events.chunk_by(|a, b| a.block == b.block) {
            let points = &self.points[events[0].block];
            let first = if events[0].assigns { events[0].point } else { points.start };
            let mut current = first..first;
            for event in events {
                if event.assigns {
                    ranges.extend((!current.is_empty()).then_some(current.clone()));
                    current.start = event.point;
                }
                current.end = event.point + 1;
            }
            if self.live_after[events[0].block] == Some(local) {
                current.end = points.end;
            }
            ranges.push(current);
        }
        ranges
    }
}
