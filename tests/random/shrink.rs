//! Makes a failing program small.
//!
//! Only holes change, and the guards in the rules around them stay, so a shrunk program still
//! ends. One that has lost a definition fails in another way, and is passed over.

use crate::tree::{Node, Part};

/// How many inner expressions are tried in the place of an outer one.
const MOST_HOISTS: usize = 4;

/// `first_failing` picks, from some sources, one that still fails in the same way.
pub fn shrink(
    mut program: Node,
    mut first_failing: impl FnMut(&[String]) -> Option<usize>,
) -> Node {
    loop {
        let (before, mut index) = (program.to_string().len(), 0);
        while let Some(&node) = program.descendants().get(index) {
            let mut candidates: Vec<_> =
                replacements(node).iter().map(|new| program.replacing(node, new)).collect();
            match first_failing(&candidates.iter().map(Node::to_string).collect::<Vec<_>>()) {
                Some(chosen) => program = candidates.swap_remove(chosen),
                None => index += 1,
            }
        }
        if program.to_string().len() == before {
            return program;
        }
    }
}

fn replacements(node: &Node) -> Vec<Node> {
    let simplest = node
        .simplest
        .iter()
        .map(|text| Node { parts: vec![Part::Text(text.clone())], ..node.clone() });
    let inner = node
        .descendants()
        .into_iter()
        .filter(|inner| !node.kind.is_empty() && inner.kind == node.kind);
    let length = node.to_string().len();
    simplest
        .chain(inner.skip(1).take(MOST_HOISTS).cloned())
        .filter(|new| new.to_string().len() < length)
        .collect()
}
