//! The nesting of a file's lists, as the reader understood it, for questions about a place in the
//! text: what call is the cursor in, and which form defines this name?

use std::ops::Range;

use crate::read::{Kind, Lexemes, mended_lexemes};

pub(super) struct Outline {
    /// The first stands for the whole file. A list comes before its items.
    nodes: Vec<Node>,
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) bytes: Range<usize>,
    parent: usize,
    items: Vec<usize>,
    /// The last place inside a list. It is its end if the bracket is missing.
    inner_end: usize,
}

impl Outline {
    pub(super) fn new(text: &str) -> Outline {
        let node = |kind, bytes, parent| Node {
            kind,
            bytes,
            parent,
            items: Vec::new(),
            inner_end: text.len(),
        };
        let mut nodes = vec![node(Kind::Open, 0..text.len(), 0)];
        let mut list = 0;
        for lexeme in mended_lexemes(text) {
            match lexeme.kind {
                Kind::Prefix | Kind::DatumComment => {}
                Kind::Close => {
                    nodes[list].inner_end = lexeme.bytes.start;
                    nodes[list].bytes.end = lexeme.bytes.end;
                    list = nodes[list].parent;
                }
                kind => {
                    let index = nodes.len();
                    nodes[list].items.push(index);
                    nodes.push(node(kind, lexeme.bytes, list));
                    if kind == Kind::Open {
                        list = index;
                    }
                }
            }
        }
        Outline { nodes }
    }

    pub(super) fn whole(&self) -> &Node {
        &self.nodes[0]
    }

    pub(super) fn items(&self, list: &Node) -> Vec<&Node> {
        list.items.iter().map(|&index| &self.nodes[index]).collect()
    }

    /// The first item of a list, as it is spelt.
    pub(super) fn head<'t>(&self, list: &Node, text: &'t str) -> &'t str {
        list.items.first().map_or("", |&first| &text[self.nodes[first].bytes.clone()])
    }

    /// The nodes that start after the whole file's, up to `offset`.
    fn before(&self, offset: usize) -> &[Node] {
        let rest = &self.nodes[1..];
        &rest[..rest.partition_point(|node| node.bytes.start <= offset)]
    }

    pub(super) fn starting_at(&self, offset: usize) -> Option<&Node> {
        self.before(offset).last().filter(|node| node.bytes.start == offset)
    }

    /// The word that a cursor is in or beside.
    pub(super) fn word_at(&self, offset: usize) -> Option<&Node> {
        let mut near = self.before(offset).iter().rev().take(2);
        near.find(|node| node.kind == Kind::Word && offset <= node.bytes.end)
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(|node| node.kind == Kind::Word)
    }

    /// The lists that a cursor is in, the innermost first.
    pub(super) fn lists_around(&self, offset: usize) -> Vec<&Node> {
        let (mut index, mut lists) = (self.before(offset).len(), Vec::new());
        while index != 0 {
            let node = &self.nodes[index];
            if node.kind == Kind::Open && node.bytes.start < offset && offset <= node.inner_end {
                lists.push(node);
            }
            index = node.parent;
        }
        lists
    }

    /// The form that defines the name or is the form at `offset`, judging by its spelling.
    pub(super) fn definition_at(&self, offset: usize, text: &str) -> Option<&Node> {
        let mut lists = self.lists_around(offset + 1);
        // The name that is defined may itself start so.
        lists.retain(|list| self.items(list).first().is_none_or(|head| head.bytes.start != offset));
        let defines = |list: &&&Node| self.head(list, text).to_lowercase().starts_with("def");
        lists.iter().find(defines).or(lists.last()).copied()
    }
}

/// Whether a cursor is in a comment or a string.
pub(super) fn is_in_prose(text: &str, offset: usize) -> bool {
    let last = Lexemes::new(text).take_while(|lexeme| lexeme.bytes.start < offset).last();
    last.is_some_and(|lexeme| match lexeme.kind {
        Kind::LineComment | Kind::Unterminated => offset <= lexeme.bytes.end,
        Kind::BlockComment | Kind::String => offset < lexeme.bytes.end,
        _ => false,
    })
}

/// The comment that is directly above the line of `offset`, or else at the end of that line,
/// without its marks.
pub(super) fn comment_at(text: &str, offset: usize) -> Option<String> {
    let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let mut lines = Vec::new();
    let mut next = start;
    let earlier: Vec<_> =
        Lexemes::new(text).take_while(|lexeme| lexeme.bytes.start < start).collect();
    for comment in earlier.iter().rev().take_while(|lexeme| lexeme.is_comment()) {
        let is_adjacent =
            text.get(comment.bytes.end..next).is_some_and(|gap| gap.matches('\n').count() == 1);
        let before = text[..comment.bytes.start].trim_end_matches([' ', '\t']);
        if !is_adjacent
            || !(before.is_empty() || before.ends_with('\n'))
            || comment.text(text).starts_with("#!")
        {
            break;
        }
        lines.insert(0, comment.text(text));
        next = comment.bytes.start;
    }
    if lines.is_empty() {
        let line = text[offset..].lines().next()?;
        lines.push(Lexemes::new(line).find(|lexeme| lexeme.is_comment())?.text(line));
    }
    let bare = |comment: &str| match comment.strip_prefix("#|") {
        Some(block) => {
            block.trim_end_matches("|#").lines().map(str::trim).collect::<Vec<_>>().join("\n")
        }
        None => {
            let words = comment.trim_start_matches(';');
            words.strip_prefix(' ').unwrap_or(words).to_owned()
        }
    };
    Some(lines.into_iter().map(bare).collect::<Vec<_>>().join("\n").trim().to_owned())
}
