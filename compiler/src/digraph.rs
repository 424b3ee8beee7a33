//! Directed graphs whose nodes are the compiler's own values: functions, blocks, or an enum of
//! several kinds. petgraph does the work, and its indices stay in this file.

use std::hash::Hash;

use indexmap::IndexSet;
use petgraph::algo::{dominators, tarjan_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxBuildHasher;

/// Every answer depends only on the order in which the nodes and edges were added.
pub(crate) struct Digraph<N> {
    nodes: IndexSet<N, FxBuildHasher>,
    edges: DiGraph<(), ()>,
}

impl<N: Copy + Eq + Hash> Digraph<N> {
    /// A graph of these nodes, with no edges.
    pub(crate) fn new(nodes: impl IntoIterator<Item = N>) -> Self {
        let mut graph = Digraph { nodes: IndexSet::default(), edges: DiGraph::new() };
        for node in nodes {
            graph.add_node(node);
        }
        graph
    }

    /// Also adds either end, if it is new.
    pub(crate) fn add_edge(&mut self, from: N, to: N) {
        let from = self.add_node(from);
        let to = self.add_node(to);
        self.edges.add_edge(from, to, ());
    }

    /// The groups of nodes that all lead to each other, each after those that it leads to.
    /// A node that is on no cycle is a group by itself.
    pub(crate) fn components(&self) -> Vec<Vec<N>> {
        let nodes_of = |group: Vec<NodeIndex>| group.into_iter().map(|at| self.node(at)).collect();
        tarjan_scc(&self.edges).into_iter().map(nodes_of).collect()
    }

    /// What the starts lead to, each after all that it leads to unless they share a cycle.
    pub(crate) fn postorder(&self, starts: impl IntoIterator<Item = N>) -> Vec<N> {
        let mut search = DfsPostOrder::empty(&self.edges);
        let mut order = Vec::new();
        for start in starts {
            search.move_to(self.index(start));
            while let Some(index) = search.next(&self.edges) {
                order.push(self.node(index));
            }
        }
        order
    }

    /// Each other node that the root leads to, with the nearest one that is on every path to it.
    pub(crate) fn immediate_dominators(&self, root: N) -> Vec<(N, N)> {
        let found = dominators::simple_fast(&self.edges, self.index(root));
        let pair = |index| Some((self.node(index), self.node(found.immediate_dominator(index)?)));
        self.edges.node_indices().filter_map(pair).collect()
    }

    fn add_node(&mut self, node: N) -> NodeIndex {
        let (position, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.edges.add_node(());
        }
        NodeIndex::new(position)
    }

    fn index(&self, node: N) -> NodeIndex {
        NodeIndex::new(self.nodes.get_index_of(&node).expect("it is a node of this graph"))
    }

    fn node(&self, index: NodeIndex) -> N {
        self.nodes[index.index()]
    }
}
