//! Decides where in a function's text each block goes.

use cranelift_entity::SecondaryMap;

use super::body::{Body, Code, Next};
use crate::ir::{Block, ENTRY, Graph};

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Position {
    /// Where the one edge to it is written.
    #[default]
    Inline,
    /// After the statement, or the loop, that dominates it.
    After,
    /// At the top level of the function, as a procedure that was merged into it is.
    Apart,
}

#[derive(Default)]
pub(super) struct Placement {
    pub(super) position: SecondaryMap<Block, Position>,
    /// The blocks that follow each block's statement, and each head's loop.
    pub(super) after: SecondaryMap<Block, Vec<Block>>,
    pub(super) after_loop: SecondaryMap<Block, Vec<Block>>,
    /// These start with the entry.
    pub(super) apart: Vec<Block>,
}

impl Code {
    /// Whether control leaves the function, or goes to a handler, at its end.
    pub(super) fn leaves(&self) -> bool {
        !matches!(self.next, Next::Jump(..) | Next::Branch(..) | Next::Switch(..))
    }
}

impl Placement {
    pub(super) fn new(body: &Body, graph: &Graph) -> Placement {
        let mut placement = Placement { apart: vec![ENTRY], ..Placement::default() };
        let is_table = |block: Block| matches!(body.blocks[block].next, Next::Table(_));
        // Whether `break` there would only leave a `switch`.
        let mut is_in_switch = SecondaryMap::<Block, bool>::new();
        let mut exits = Vec::new();
        for &block in &graph.order[1..] {
            let (code, dominator) = (&body.blocks[block], graph.dominator[block]);
            let predecessors = &graph.predecessors[block];
            let ways_in =
                predecessors.iter().filter(|&&from| !graph.dominates(block, from)).count();
            let is_case = matches!(body.blocks[dominator].next, Next::Switch(..)) && ways_in == 1;
            is_in_switch[block] = !graph.is_header(block) && (is_case || is_in_switch[dominator]);
            if is_table(block) {
                placement.position[block] = Position::Apart;
            } else if code.label.is_some() && predecessors.len() > 1
                || is_table(dominator)
                || predecessors.iter().any(|&from| is_table(from))
            {
                placement.set_apart(block);
            } else if let Some(head) = placement.loop_left(graph, dominator, block)
                && (ways_in > 1
                    || head == dominator && !is_case && body.blocks[head].steps.is_empty())
            {
                placement.set_after_loop(head, block);
            } else if ways_in > 1 {
                placement.position[block] = Position::After;
                placement.after[dominator].push(block);
            } else if !is_in_switch[block] && !code.leaves() && !is_case {
                exits.push(block);
            }
        }
        // What a loop goes on to reads better after it than inside it, if `break` leads there.
        for block in exits.into_iter().rev() {
            let dominator = graph.dominator[block];
            if let Some(head) = placement.loop_left(graph, dominator, block)
                && graph.loop_of[dominator] == Some(head)
                && !is_in_switch[dominator]
                && placement.after_loop[head].is_empty()
                && graph.dominates(block, body.blocks[block].next.targets()[0])
            {
                placement.set_after_loop(head, block);
            }
        }
        placement
    }

    pub(super) fn set_apart(&mut self, block: Block) {
        self.position[block] = Position::Apart;
        self.apart.push(block);
    }

    fn set_after_loop(&mut self, head: Block, block: Block) {
        self.position[block] = Position::After;
        self.after_loop[head].push(block);
    }

    /// The outermost loop that is left on the way from one block to another.
    fn loop_left(&self, graph: &Graph, from: Block, to: Block) -> Option<Block> {
        let is_left = |head: &Block| graph.loops_around(to).all(|own| own != *head);
        let is_statement = |head: &Block| self.position[*head] != Position::Apart;
        graph.loops_around(from).take_while(is_left).take_while(is_statement).last()
    }
}
