//! A generated program, kept as a tree so that it can be shrunk.

use std::fmt;

#[derive(Clone, Default)]
pub struct Node {
    /// The type of an expression. Two nodes of one type can stand for each other.
    pub kind: String,
    pub parts: Vec<Part>,
    /// The simplest text that can take its place.
    pub simplest: Option<String>,
}

#[derive(Clone)]
pub enum Part {
    Text(String),
    Node(Node),
}

impl Node {
    /// Text that shrinking may delete.
    pub fn optional(parts: Vec<Part>) -> Part {
        Part::Node(Node { kind: String::new(), parts, simplest: Some(String::new()) })
    }

    /// This node and all inside it, outermost first.
    pub fn descendants(&self) -> Vec<&Node> {
        let inner = self.parts.iter().flat_map(|part| match part {
            Part::Node(node) => node.descendants(),
            Part::Text(_) => Vec::new(),
        });
        std::iter::once(self).chain(inner).collect()
    }

    /// A copy with `new` in place of the descendant `old`.
    pub fn replacing(&self, old: &Node, new: &Node) -> Node {
        if std::ptr::eq(self, old) {
            return new.clone();
        }
        let parts = self.parts.iter().map(|part| match part {
            Part::Node(node) => Part::Node(node.replacing(old, new)),
            text => text.clone(),
        });
        Node { kind: self.kind.clone(), parts: parts.collect(), simplest: self.simplest.clone() }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.parts.iter().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Node(node) => node.fmt(f),
        })
    }
}
