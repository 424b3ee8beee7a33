//! The shape of a function's control flow: order, dominators and loops.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, ENTRY, Function};
use crate::digraph::Digraph;

pub(crate) struct Graph {
    /// The reachable blocks in reverse postorder, with earlier targets first.
    pub(crate) order: Vec<Block>,
    pub(crate) position: SecondaryMap<Block, u32>,
    pub(crate) predecessors: SecondaryMap<Block, SmallVec<[Block; 4]>>,
    pub(crate) dominator: SecondaryMap<Block, Block>,
    /// The header of the innermost loop that holds each block. A header is in its own loop.
    pub(crate) loop_of: SecondaryMap<Block, Option<Block>>,
    /// For a header, that of the loop around its own.
    pub(crate) outer_loop: SecondaryMap<Block, Option<Block>>,
}

type Targets = SmallVec<[Block; 4]>;

fn reverse_postorder(count: usize, targets: impl Fn(Block) -> Targets) -> Vec<Block> {
    let (mut order, mut seen) = (Vec::with_capacity(count), vec![false; count]);
    let mut stack = vec![(ENTRY, targets(ENTRY))];
    while let Some((block, pending)) = stack.last_mut() {
        match pending.pop() {
            Some(next) if !std::mem::replace(&mut seen[next.index()], true) => {
                stack.push((next, targets(next)))
            }
            Some(_) => {}
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

impl Function {
    pub(crate) fn reverse_postorder(&self) -> Vec<Block> {
        reverse_postorder(self.blocks.len(), |block| self.blocks[block].exit.targets())
    }

    pub(crate) fn graph(&self) -> Graph {
        Graph::new(self.blocks.len(), |block| self.blocks[block].exit.targets())
    }
}

impl Graph {
    pub(crate) fn new(count: usize, targets: impl Fn(Block) -> Targets) -> Graph {
        let order = reverse_postorder(count, &targets);
        let (position, predecessors, dominator, loop_of, outer_loop) = Default::default();
        let mut graph = Graph { order, position, predecessors, dominator, loop_of, outer_loop };
        let mut edges = Digraph::new(graph.order.iter().copied());
        for (position, &block) in (0..).zip(&graph.order) {
            graph.position[block] = position;
            for target in targets(block) {
                graph.predecessors[target].push(block);
                edges.add_edge(block, target);
            }
        }
        if count > 1 {
            for (block, dominator) in edges.immediate_dominators(ENTRY) {
                graph.dominator[block] = dominator;
            }
            graph.find_loops();
        }
        graph
    }

    pub(crate) fn dominates(&self, earlier: Block, mut later: Block) -> bool {
        while self.position[later] > self.position[earlier] {
            later = self.dominator[later];
        }
        later == earlier
    }

    pub(crate) fn is_header(&self, block: Block) -> bool {
        self.loop_of[block] == Some(block)
    }

    /// The headers of the loops that hold a block, innermost first.
    pub(crate) fn loops_around(&self, block: Block) -> impl Iterator<Item = Block> {
        std::iter::successors(self.loop_of[block], |&header| self.outer_loop[header])
    }

    /// Inner loops first, walking back from each edge that returns to a dominator.
    fn find_loops(&mut self) {
        for index in (0..self.order.len()).rev() {
            let header = self.order[index];
            let mut pending: Vec<_> = self.predecessors[header]
                .iter()
                .copied()
                .filter(|&from| self.dominates(header, from))
                .collect();
            if !pending.is_empty() {
                self.loop_of[header] = Some(header);
            }
            while let Some(block) = pending.pop() {
                let from = match self.loops_around(block).last() {
                    Some(outermost) if outermost == header => continue,
                    Some(inner) => inner,
                    None => block,
                };
                match self.loop_of[block] {
                    Some(_) => self.outer_loop[from] = Some(header),
                    None => self.loop_of[block] = Some(header),
                }
                pending.extend(&self.predecessors[from]);
            }
        }
    }
}
