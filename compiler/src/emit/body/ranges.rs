//! Finds the arithmetic that cannot overflow, which C can then write with a plain operator.
//!
//! In `if (i < n) ... i + 1`, the test bounds `i`. So does a use of `v[i]`, since no vector is as
//! long as the largest integer. One walk down the tree of dominators collects such facts. The
//! same C serves 32 and 64 bits, so a proof must hold at both.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ast::{Cell, Comparison, Effect, Encoding, IntegerOp, Storage};
use crate::ir::{Block, ENTRY, Exit, Function, Graph, Inst, Module, Op, Operand, Place, Type};
use crate::ir::{Slot, TypeKind, Value};

/// What is known of an operation, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::emit) enum Proof {
    None,
    /// C's operator gives the right result in a `long`.
    InWord,
    /// Even in an `int`.
    InInt,
}

/// The least and the greatest value of an integer, or the offsets from an address that are sure
/// to be in its object.
#[derive(Clone, Copy, PartialEq)]
struct Range(i128, i128);

impl Range {
    fn signed(bits: u32) -> Range {
        Range(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    fn is_within(self, outer: Range) -> bool {
        outer.0 <= self.0 && self.1 <= outer.1
    }

    fn hull(self, other: Range) -> Range {
        Range(self.0.min(other.0), self.1.max(other.1))
    }

    fn only(self) -> Option<i128> {
        (self.0 == self.1).then_some(self.0)
    }
}

/// The value that each of a few variables is known to hold.
type Held = SmallVec<[(Place, Operand); 8]>;
const MOST_HELD: usize = 8;

struct Prover<'a> {
    module: &'a Module,
    function: &'a Function,
    graph: &'a Graph,
    children: &'a SecondaryMap<Block, Vec<Block>>,
    sources: &'a [Option<&'a Inst>],
    pinned: &'a SecondaryMap<Slot, bool>,
    bits: u32,
    /// These are all by value.
    ranges: Vec<Option<Range>>,
    same_as: Vec<Option<Operand>>,
    proofs: Vec<Proof>,
    /// What the jumps so far pass to a parameter, and how many they are.
    arrivals: Vec<Option<(Range, usize)>>,
    /// The limit that a loop's counter starts below, and so stays below until they are equal.
    limits: Vec<Option<Operand>>,
    /// What to put back in `ranges` on leaving a block.
    undo: Vec<(usize, Option<Range>)>,
}

/// `pinned` tells which slots are pointed to.
pub(super) fn prove(
    module: &Module,
    function: &Function,
    pinned: &SecondaryMap<Slot, bool>,
) -> Vec<Proof> {
    let count = function.names.len();
    if !function.insts().any(|inst| matches!(inst.op, Op::Integer(_) | Op::Offset)) {
        return vec![Proof::None; count];
    }
    let graph = function.graph();
    let mut children = SecondaryMap::<Block, Vec<Block>>::new();
    for &block in &graph.order[1..] {
        children[graph.dominator[block]].push(block);
    }
    let mut sources = vec![None; count];
    for inst in function.insts() {
        if let Some(result) = inst.results.first() {
            sources[result.index()] = Some(inst);
        }
    }
    let at_width = |bits| {
        let mut prover = Prover {
            module,
            function,
            graph: &graph,
            children: &children,
            sources: &sources,
            pinned,
            bits,
            ranges: vec![None; count],
            same_as: vec![None; count],
            proofs: vec![Proof::None; count],
            arrivals: vec![None; count],
            limits: vec![None; count],
            undo: Vec::new(),
        };
        prover.block(ENTRY, Held::new());
        prover.proofs
    };
    let mut proofs = at_width(64);
    // A file with a constant of over 32 bits refuses to build with less.
    let is_wide =
        |operand| matches!(operand, Operand::Word(n, Type::INTEGER) if i32::try_from(n).is_err());
    if !function.blocks.values().flat_map(|block| block.operands()).any(is_wide) {
        for (proof, narrow) in proofs.iter_mut().zip(at_width(32)) {
            *proof = if narrow == Proof::None { narrow } else { *proof };
        }
    }
    proofs
}

impl Prover<'_> {
    fn word(&self) -> Range {
        Range::signed(self.bits)
    }

    fn original(&self, operand: Operand) -> Operand {
        operand.value().and_then(|value| self.same_as[value.index()]).unwrap_or(operand.plain())
    }

    fn range(&self, operand: Operand) -> Range {
        let known = match self.original(operand) {
            Operand::Word(n, Type::INTEGER) => Some(Range(n.into(), n.into())),
            Operand::Value(value) => self.ranges[value.index()],
            _ => None,
        };
        known.unwrap_or(if operand.ty() == Type::ADDRESS { Range(0, 0) } else { self.word() })
    }

    /// Notes a range for the rest of this block and those that it dominates.
    fn learn(&mut self, operand: Operand, range: Range) {
        if let Operand::Value(value) = self.original(operand) {
            self.undo.push((value.index(), self.ranges[value.index()].replace(range)));
        }
    }

    fn narrow(&mut self, operand: Operand, limits: Range) {
        let old = self.range(operand);
        let new = Range(old.0.max(limits.0), old.1.min(limits.1));
        // An empty range belongs to code that never runs.
        if new.0 <= new.1 {
            self.learn(operand, new);
        }
    }

    fn block(&mut self, id: Block, mut held: Held) {
        let (function, mark) = (self.function, self.undo.len());
        let block = &function.blocks[id];
        if let [from] = self.graph.predecessors[id][..]
            && let Exit::Branch(test, [yes, _]) = function.blocks[from].exit
        {
            self.assume(test, id == yes);
        }
        for (position, &parameter) in block.parameters.iter().enumerate() {
            self.parameter(id, position, parameter);
        }
        for (position, inst) in block.insts.iter().enumerate() {
            self.track(inst, &mut held);
            self.note_access(inst, &block.insts[..position]);
            if let [result] = inst.results[..]
                && let Some(range) = self.result(inst, result)
            {
                self.ranges[result.index()] =
                    Some(range).filter(|range| range.is_within(self.word()));
            }
        }
        if let Exit::Jump(target, operands) = &block.exit {
            for (parameter, &operand) in function.blocks[*target].parameters.iter().zip(operands) {
                let range = self.range(operand);
                let (so_far, count) = self.arrivals[parameter.index()].unwrap_or((range, 0));
                self.arrivals[parameter.index()] = Some((so_far.hull(range), count + 1));
            }
        }
        for &child in &self.children[id] {
            let follows = self.graph.predecessors[child][..] == [id];
            self.block(child, if follows { held.clone() } else { Held::new() });
        }
        for (index, old) in self.undo.drain(mark..).rev() {
            self.ranges[index] = old;
        }
    }

    fn parameter(&mut self, block: Block, position: usize, parameter: Value) {
        let Some((start, arrived)) = self.arrivals[parameter.index()] else { return };
        let ways_in = &self.graph.predecessors[block];
        if parameter.ty != Type::INTEGER {
            return;
        }
        if arrived == ways_in.len() {
            self.ranges[parameter.index()] = Some(start);
            return;
        }
        let latches = || ways_in.iter().filter(|&&from| self.graph.dominates(block, from));
        let step = |&from: &Block| match self
            .source(self.function.blocks[from].exit.operands()[position])?
        {
            (Op::Integer(IntegerOp::Add), &[counter, Operand::Word(by @ (1 | -1), _)]) => {
                (counter == parameter.into()).then_some(by)
            }
            _ => None,
        };
        let mut steps = latches().map(step);
        let Some(Some(by)) = steps.next() else { return };
        if steps.all(|other| other == Some(by)) && arrived + latches().count() == ways_in.len() {
            self.bound_counter(block, parameter, start, by);
        }
    }

    /// Bounds a counter by its start, if the loop's test stops it before it can wrap.
    fn bound_counter(&mut self, head: Block, counter: Value, start: Range, by: i64) {
        use Comparison::*;
        let Exit::Branch(test, targets) = self.function.blocks[head].exit else { return };
        let Some((Op::Compare(comparison), &[subject, limit])) = self.source(test) else { return };
        let stays = targets.map(|to| self.graph.loops_around(to).any(|own| own == head));
        if subject != counter.into() || stays[0] == stays[1] {
            return;
        }
        // What the loop itself computes has no range yet, so a narrow one is of something fixed.
        let (end, word) = (self.range(limit), self.word());
        let range = match (comparison, stays[0], by) {
            (Less, true, 1) | (GreaterOrEqual, false, 1) => Range(start.0, word.1),
            (Greater, true, -1) | (LessOrEqual, false, -1) => Range(word.0, start.1),
            (Equal, false, 1) if start.1 <= end.0 && end != word => Range(start.0, end.1),
            (Equal, false, -1) if end.1 <= start.0 && end != word => Range(end.0, start.1),
            _ => return,
        };
        let is_fixed = !self.function.blocks[head].parameters.iter().any(|&p| limit == p.into());
        if comparison != Equal || is_fixed {
            self.ranges[counter.index()] = Some(range);
            self.limits[counter.index()] = (comparison == Equal && by == 1).then_some(limit);
        }
    }

    fn source(&self, operand: Operand) -> Option<(Op, &[Operand])> {
        self.sources[operand.value()?.index()].map(|inst| (inst.op, &inst.arguments[..]))
    }

    fn assume(&mut self, test: Operand, holds: bool) {
        use Comparison::*;
        let Some((Op::Compare(comparison), &[a, b])) = self.source(test) else { return };
        if a.ty() != Type::INTEGER {
            return;
        }
        match (comparison, holds) {
            (Less, true) | (GreaterOrEqual, false) => self.assume_order(a, b, 1),
            (Greater, true) | (LessOrEqual, false) => self.assume_order(b, a, 1),
            (LessOrEqual, true) | (Greater, false) => self.assume_order(a, b, 0),
            (GreaterOrEqual, true) | (Less, false) => self.assume_order(b, a, 0),
            (Equal, true) => self.narrow(a, self.range(b)),
            (Equal, false) => {
                let is_limit = a.value().is_some_and(|value| self.limits[value.index()] == Some(b));
                let (own, other) = (self.range(a), self.range(b).only());
                if is_limit || other == Some(own.1) {
                    self.assume_order(a, b, 1);
                } else if other == Some(own.0) {
                    self.assume_order(b, a, 1);
                }
            }
        }
    }

    /// Takes it that `low + gap <= high`.
    fn assume_order(&mut self, low: Operand, high: Operand, gap: i128) {
        let word = self.word();
        self.narrow(low, Range(word.0, self.range(high).1 - gap));
        self.narrow(high, Range(self.range(low).0 + gap, word.1));
    }

    /// Follows a variable from a store or a load to the next load.
    fn track(&mut self, inst: &Inst, held: &mut Held) {
        let (place, value) = match inst.op {
            Op::Load(place @ (Place::Global(_) | Place::Slot(_))) => {
                if let Some(&(_, value)) = held.iter().find(|(known, _)| *known == place) {
                    self.same_as[inst.results[0].index()] = Some(value);
                    return;
                }
                (place, inst.results[0].into())
            }
            Op::Store(place @ (Place::Global(_) | Place::Slot(_))) => {
                (place, self.original(inst.arguments[0]))
            }
            _ => {
                let is_pinned = |place: &Place| self.is_pointed_to(*place);
                match inst.effect() {
                    Effect::Pure | Effect::Loads | Effect::Traps | Effect::Allocates => {}
                    Effect::Stores | Effect::Io => held.retain(|(place, _)| !is_pinned(place)),
                    Effect::Volatile | Effect::Foreign | Effect::Halts => held
                        .retain(|(place, _)| matches!(place, Place::Slot(_)) && !is_pinned(place)),
                }
                return;
            }
        };
        held.retain(|(known, _)| *known != place);
        held.insert(0, (place, value));
        held.truncate(MOST_HELD);
    }

    fn is_pointed_to(&self, place: Place) -> bool {
        matches!(place, Place::Slot(slot) if self.pinned[slot])
    }

    /// An access that is not in its object has no meaning, so each tells something.
    fn note_access(&mut self, inst: &Inst, earlier: &[Inst]) {
        let (Op::Load(place) | Op::Store(place)) = inst.op else { return };
        match (place, &inst.arguments[..]) {
            (Place::Memory(cell), &[address, ..]) => {
                let size = match cell {
                    Cell::Word => self.bits / 8,
                    Cell::Double => 8,
                    Cell::Stored(storage) => storage.bytes() as u32,
                };
                self.learn(address, self.range(address).hull(Range(0, size.into())));
            }
            (Place::Element, &[vector, index, ..]) => {
                let element = self.module.types.pointee(vector.ty());
                let is_large = [Type::INTEGER, Type::UNSIGNED, Type::FLOAT].contains(&element)
                    || matches!(self.module.types[element], TypeKind::Pointer(_));
                let most = if is_large { self.word().1 / 4 } else { self.word().1 - 1 };
                self.narrow(index, Range(-most, most));
                self.prove_index(self.original(index), self.word().1 - most, earlier);
            }
            _ => {}
        }
    }

    /// Had `i - 1` wrapped, it would be no index. That holds only if nothing could have ended the
    /// program between the subtraction and the access.
    fn prove_index(&mut self, index: Operand, slack: i128, earlier: &[Inst]) {
        let goes_on =
            |inst: &&Inst| matches!(inst.effect(), Effect::Pure | Effect::Loads | Effect::Stores);
        for inst in earlier.iter().rev().take(16).take_while(goes_on) {
            if let (Op::Integer(IntegerOp::Add), &[_, Operand::Word(amount, _)], &[sum]) =
                (inst.op, &inst.arguments[..], &inst.results[..])
                && index == sum.into()
                && i128::from(amount).abs() <= slack
            {
                self.proofs[sum.index()] = self.proofs[sum.index()].max(Proof::InWord);
            }
        }
    }

    /// The range of an instruction's result as if nothing wrapped. Notes any proof.
    fn result(&mut self, inst: &Inst, result: Value) -> Option<Range> {
        let types = &self.module.types;
        let stored = |ty: Type| match types[ty] {
            TypeKind::Stored(storage) => storage_range(storage),
            _ => (ty == Type::CHAR).then_some(Range(0, 255)),
        };
        match (inst.op, &inst.arguments[..]) {
            (Op::Offset, &[address, amount]) => {
                if self.range(amount).is_within(self.range(address)) {
                    self.proofs[result.index()] = Proof::InWord;
                }
                None
            }
            _ if result.ty != Type::INTEGER => None,
            (Op::Integer(op), &[a, b]) => {
                let (range, is_plain) = self.arithmetic(op, self.range(a), self.range(b))?;
                if is_plain && range.is_within(self.word()) {
                    let fits_int = range.is_within(Range::signed(32));
                    self.proofs[result.index()] =
                        if fits_int { Proof::InInt } else { Proof::InWord };
                }
                Some(range)
            }
            (Op::Select, &[_, yes, no]) => Some(self.range(yes).hull(self.range(no))),
            (Op::Convert, &[original]) => stored(original.ty()),
            (Op::Load(Place::Memory(Cell::Stored(storage))), _) => storage_range(storage),
            (op, [whole, ..]) => stored(self.module.held_type(op, whole.ty())?),
            _ => None,
        }
    }

    /// The range of the result, and whether C's operator is defined for all such operands and
    /// means the same.
    fn arithmetic(&self, op: IntegerOp, a: Range, b: Range) -> Option<(Range, bool)> {
        use IntegerOp::*;
        let is_count = b.is_within(Range(0, i128::from(self.bits) - 1));
        let corners = |combine: fn(i128, i128) -> i128| {
            let all = [combine(a.0, b.0), combine(a.0, b.1), combine(a.1, b.0), combine(a.1, b.1)];
            all.into_iter().map(|n| Range(n, n)).reduce(Range::hull)
        };
        let ones = |n: i128| (n as u128 + 1).next_power_of_two() as i128 - 1;
        Some(match op {
            Add => (corners(|a, b| a + b)?, true),
            Subtract => (corners(|a, b| a - b)?, true),
            Multiply => (corners(|a, b| a * b)?, true),
            Quotient if b.0 > 0 => (corners(|a, b| a / b)?, true),
            Remainder if b.0 > 0 => (Range(if a.0 < 0 { 1 - b.1 } else { 0 }, b.1 - 1), true),
            Modulo if b.0 > 0 => (Range(0, b.1 - 1), a.0 >= 0),
            And if a.0 >= 0 && b.0 >= 0 => (Range(0, a.1.min(b.1)), true),
            And if a.0 >= 0 || b.0 >= 0 => (Range(0, if a.0 >= 0 { a.1 } else { b.1 }), true),
            Or | Xor if a.0 >= 0 && b.0 >= 0 => (Range(0, ones(a.1.max(b.1))), true),
            ShiftLeft if is_count => (corners(|a, b| a << b)?, a.0 >= 0),
            ShiftRight if is_count => (corners(|a, b| a >> b)?, true),
            LogicalShiftRight if is_count && a.0 >= 0 => (corners(|a, b| a >> b)?, true),
            LogicalShiftRight if is_count && b.0 > 0 => {
                (Range(0, self.word().1 >> (b.0 - 1)), false)
            }
            _ => return None,
        })
    }
}

fn storage_range(storage: Storage) -> Option<Range> {
    let bits = 8 * storage.bytes() as u32;
    match storage.encoding() {
        Encoding::Unsigned if bits < 64 => Some(Range(0, (1 << bits) - 1)),
        Encoding::Signed if bits < 64 => Some(Range::signed(bits)),
        _ => None,
    }
}
