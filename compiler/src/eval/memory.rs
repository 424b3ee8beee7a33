//! Raw memory, at made-up addresses that are the same in every run.
//!
//! Blocks lie apart and no address is used twice, so a stray or stale access hits nothing.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Text;
use super::call::{Fault, Outcome};
use crate::ast::WordSize;
use crate::source::Span;

const FIRST_ADDRESS: u64 = 0x1357_0000;
const NULL_PAGE: u64 = 0x1000;
const ALIGNMENT: u64 = 16;
/// So many freed blocks are remembered, for the sake of messages.
const MOST_REMEMBERED: usize = 1 << 16;

pub(super) struct Memory {
    word_size: WordSize,
    blocks: BTreeMap<u64, Block>,
    /// The address given to each string that has been asked for one.
    strings: FxHashMap<*const Text, u64>,
    freed: VecDeque<u64>,
    next: u64,
    /// Set once the program runs, when its literals are where C would not let it write.
    pub(super) protects_literals: bool,
}

struct Block {
    text: Rc<Text>,
    /// For a string this counts the final nul, which `text` leaves out.
    size: usize,
    /// Which bytes have been written. `None` for a string, where all have.
    written: Option<Vec<bool>>,
}

impl Memory {
    pub(super) fn new(word_size: WordSize) -> Memory {
        let (blocks, strings, freed) = Default::default();
        Memory { word_size, blocks, strings, freed, next: FIRST_ADDRESS, protects_literals: false }
    }

    /// Addresses that nothing else has had, until they run out.
    pub(super) fn reserve(&mut self, size: usize) -> Option<u64> {
        let gap = if self.word_size == WordSize::Bits64 { 1 << 20 } else { ALIGNMENT };
        let (start, length) = (self.next, (size as u64).next_multiple_of(ALIGNMENT) + gap);
        if length > self.word_size.unsigned(-1) - start {
            return None;
        }
        self.next += length;
        Some(start)
    }

    /// Gives null once the addresses have run out.
    fn add(&mut self, block: Block) -> u64 {
        let Some(start) = self.reserve(block.size) else { return 0 };
        self.blocks.insert(start, block);
        start
    }

    /// Makes a block of the bytes of `text`, none of which counts as written.
    pub(super) fn allocate(&mut self, text: Text) -> i64 {
        let written = vec![false; text.bytes.borrow().len()];
        let start =
            self.add(Block { text: Rc::new(text), size: written.len(), written: Some(written) });
        self.word_size.wrap(start as i64)
    }

    pub(super) fn address_of(&mut self, text: &Rc<Text>) -> i64 {
        let start = self.strings.get(&Rc::as_ptr(text)).copied().unwrap_or_else(|| {
            let size = text.bytes.borrow().len() + 1;
            self.add(Block { text: text.clone(), size, written: None })
        });
        if start != 0 {
            self.strings.insert(Rc::as_ptr(text), start);
        }
        self.word_size.wrap(start as i64)
    }

    /// Whether `address` is in a block, or just past one.
    pub(super) fn holds(&self, address: i64) -> bool {
        let address = self.word_size.unsigned(address);
        let below = self.blocks.range(..=address).next_back();
        below.is_some_and(|(start, block)| address - start <= block.size as u64)
    }

    /// The string that `address` is in, or just past, and how far into it.
    pub(super) fn string_around(&self, address: i64) -> Option<(Rc<Text>, usize)> {
        let address = self.word_size.unsigned(address);
        let (start, block) = self.blocks.range(..=address).next_back()?;
        let is_inside = block.written.is_none() && address - start <= block.size as u64;
        is_inside.then(|| (block.text.clone(), (address - start) as usize))
    }

    /// The contents of the block that starts at `address`, for the caller to free.
    pub(super) fn release(&mut self, address: i64) -> Outcome<Rc<Text>> {
        let start = self.word_size.unsigned(address);
        let Some(block) = self.blocks.get_mut(&start) else {
            return Err("this frees an address that is not the start of an allocated block".into());
        };
        let text = block.text.clone();
        if !text.freed.get() {
            block.written = block.written.as_ref().map(|_| Vec::new());
            self.freed.push_back(start);
        }
        if self.freed.len() > MOST_REMEMBERED
            && let Some(old) = self.freed.pop_front().and_then(|old| self.blocks.remove(&old))
        {
            self.strings.remove(&Rc::as_ptr(&old.text));
        }
        Ok(text)
    }

    /// The block that holds `count` bytes at `address`, and their place in it.
    fn find(&mut self, address: i64, count: usize) -> Outcome<(&mut Block, Range<usize>)> {
        let address = self.word_size.unsigned(address);
        if address < NULL_PAGE {
            return Err("this goes through a null address".into());
        }
        // An access just below a block is reported against that block.
        let reach = if self.word_size == WordSize::Bits64 { 1 << 12 } else { ALIGNMENT / 2 };
        let Some((&start, block)) =
            self.blocks.range_mut(..=address.saturating_add(reach)).next_back()
        else {
            return Err("this address is out of bounds of all allocated memory".into());
        };
        let (offset, size) = (address.wrapping_sub(start) as i64, block.size);
        match usize::try_from(offset) {
            Ok(first) if first < size && block.text.freed.get() => {
                Err(allocated_at("this uses memory that has been freed", block.text.span))
            }
            Ok(first) if first <= size && count <= size - first => {
                Ok((block, first..first + count))
            }
            _ => {
                let count = crate::diagnostic::count(count, "byte");
                let message =
                    format!("{count} at offset {offset} is out of bounds of a block of {size}");
                Err(allocated_at(format!("the access to {message}"), block.text.span))
            }
        }
    }

    pub(super) fn read(&mut self, address: i64, into: &mut [u8]) -> Outcome<()> {
        let (block, range) = self.find(address, into.len())?;
        if block.written.as_ref().is_some_and(|written| written[range.clone()].contains(&false)) {
            let message = "this reads uninitialized memory, which was never written";
            return Err(allocated_at(message, block.text.span));
        }
        block.copy_out(range.start, into);
        Ok(())
    }

    /// Some bytes, whether or not they have been written.
    pub(super) fn contents(&mut self, address: i64, count: usize) -> Outcome<Vec<u8>> {
        let (block, range) = self.find(address, count)?;
        let mut bytes = vec![0; count];
        block.copy_out(range.start, &mut bytes);
        Ok(bytes)
    }

    pub(super) fn check(&mut self, address: i64, count: usize) -> Outcome<()> {
        self.find(address, count).map(drop)
    }

    pub(super) fn write(&mut self, address: i64, bytes: &[u8]) -> Outcome<()> {
        let protects_literals = self.protects_literals;
        let (block, range) = self.find(address, bytes.len())?;
        if !bytes.is_empty() {
            before_change(&block.text, protects_literals)?;
        }
        let mut held = block.text.bytes.borrow_mut();
        let (inside, beyond) =
            bytes.split_at(bytes.len().min(held.len().saturating_sub(range.start)));
        if beyond.iter().any(|&byte| byte != 0) {
            return Err(
                "this write is out of bounds: it replaces the nul that ends a string".into()
            );
        }
        for (old, new) in held.iter_mut().skip(range.start).zip(inside) {
            *old = *new;
        }

        if let Some(written) = &mut block.written {
            written[range].fill(true);
        }
        Ok(())
    }

    /// Bytes that were never written may be copied, and then count as such in their new place.
    pub(super) fn copy(&mut self, from: i64, to: i64, count: usize) -> Outcome<()> {
        if count == 0 {
            return Ok(());
        }
        let (source, range) = self.find(from, count)?;
        let mut bytes = vec![0; count];
        source.copy_out(range.start, &mut bytes);
        let flags = source.written.as_ref().map(|written| written[range].to_vec());
        self.write(to, &bytes)?;
        let (target, range) = self.find(to, count)?;
        if let (Some(written), Some(flags)) = (&mut target.written, flags) {
            written[range].copy_from_slice(&flags);
        }
        Ok(())
    }
}

impl Block {
    fn copy_out(&self, first: usize, into: &mut [u8]) {
        into.fill(0);
        for (to, from) in into.iter_mut().zip(self.text.bytes.borrow().iter().skip(first)) {
            *to = *from;
        }
    }
}

/// A literal that is changed at compile time becomes a string like any other.
pub(super) fn before_change(text: &Text, protects_literals: bool) -> Outcome<()> {
    if protects_literals && text.is_literal.get() {
        return Err(Fault::from(
            "this changes a string literal of a procedure, which is read-only",
        )
        .label(text.span, "this is the literal")
        .help("change a copy from `string-copy`, or define the string at top level"));
    }
    text.is_literal.set(false);
    Ok(())
}

pub(super) fn allocated_at(message: impl Into<String>, span: Span) -> Fault {
    Fault::from(message).label(span, "it was allocated here")
}
