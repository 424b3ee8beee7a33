//! Where the members of an ordinary struct lie, so that a record that mirrors it can be checked.
//!
//! No generated C rests on this. An imported struct is laid out by the C compiler alone.

use super::Unit;
use crate::ast::CType;

/// The numbers and pointers that a type is made of.
#[derive(Default)]
pub(crate) struct Layout {
    pub(crate) size: u64,
    alignment: u64,
    pub(crate) cells: Vec<Cell>,
}

pub(crate) struct Cell {
    /// The members that lead to it, with dots between them.
    pub(crate) name: String,
    pub(crate) offset: u64,
    pub(crate) size: u64,
    /// `None` for an array or a union, whose bytes may be mirrored in any way.
    pub(crate) is_float: Option<bool>,
}

impl Cell {
    /// "a float of 8 bytes at offset 16".
    pub(crate) fn describe(&self) -> String {
        let kind = if self.is_float == Some(true) { "a float of " } else { "" };
        format!("{kind}{} bytes at offset {}", self.size, self.offset)
    }
}

impl Layout {
    /// A number or a pointer, which is aligned to its size but never beyond a word.
    pub(crate) fn scalar(size: u64, is_float: bool, word: u64) -> Layout {
        let cell = Cell { name: String::new(), offset: 0, size, is_float: Some(is_float) };
        Layout { size, alignment: size.min(word), cells: vec![cell] }
    }

    fn opaque(size: u64, alignment: u64) -> Layout {
        let cell = Cell { name: String::new(), offset: 0, size, is_float: None };
        Layout { size, alignment, cells: vec![cell] }
    }

    pub(crate) fn array(&self, length: u64) -> Option<Layout> {
        Some(Layout::opaque(self.size.checked_mul(length)?, self.alignment))
    }

    pub(crate) fn of_struct(members: Vec<(&str, Layout)>) -> Option<Layout> {
        let mut whole = Layout { alignment: 1, ..Layout::default() };
        for (name, member) in members {
            let start = whole.size.checked_next_multiple_of(member.alignment)?;
            whole.size = start.checked_add(member.size)?;
            whole.alignment = whole.alignment.max(member.alignment);
            for cell in member.cells {
                let name = format!("{name}.{}", cell.name).trim_matches('.').to_owned();
                whole.cells.push(Cell { name, offset: start + cell.offset, ..cell });
            }
        }
        whole.size = whole.size.checked_next_multiple_of(whole.alignment)?;
        Some(whole)
    }

    fn of_union(members: &[(&str, Layout)]) -> Option<Layout> {
        let alignment = members.iter().map(|(_, member)| member.alignment).max()?;
        let size = members.iter().map(|(_, member)| member.size).max()?;
        Some(Layout::opaque(size.checked_next_multiple_of(alignment)?, alignment))
    }
}

/// A struct that holds itself is not C, but a header may still say so.
const DEEPEST_NESTING: usize = 8;

impl Unit {
    /// `None` if it is incomplete, or has bit-fields or an attribute that moves its members.
    pub(crate) fn layout(&self, ty: &CType) -> Option<Layout> {
        self.layout_within(ty, DEEPEST_NESTING)
    }

    fn layout_within(&self, ty: &CType, depth: usize) -> Option<Layout> {
        match ty.bare() {
            CType::Array(element, length) => {
                self.layout_within(element, depth)?.array(length.unwrap_or(0))
            }
            CType::Aggregate(id, _) => {
                let aggregate = &self.aggregates[*id];
                let is_known = aggregate.is_plain && !self.is_unread(ty);
                let mut members = Vec::new();
                for member in aggregate.members.as_ref().filter(|_| is_known)? {
                    let layout = self.layout_within(&member.ty, depth.checked_sub(1)?);
                    let name = member.name.map_or("", |name| name.as_str());
                    members.push((name, layout.filter(|_| !member.is_bit_field)?));
                }
                match aggregate.is_union {
                    true => Layout::of_union(&members),
                    false => Layout::of_struct(members),
                }
            }
            CType::LongDouble => None,
            scalar => {
                let is_float = matches!(scalar, CType::Float | CType::Double);
                Some(Layout::scalar(self.size_of(scalar)?, is_float, self.pointer_size()))
            }
        }
    }
}
