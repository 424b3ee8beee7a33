//! Functions, blocks and instructions.

use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;

use super::{
    Block, EnumerandId, ExternalId, FunctionId, GlobalId, Heat, Odds, Slot, StaticId, TextId, Type,
    TypeKind,
};
use crate::ast::{Cell, Comparison, Effect, IntegerOp};
use crate::freeze::Label;
use crate::source::{Span, Symbol};

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) label: Label,
    pub(crate) span: Span,
    pub(crate) origin: Origin,
    pub(crate) export: Option<Symbol>,
    pub(crate) results: Vec<Type>,
    /// Nothing jumps to the first, whose parameters are the function's.
    pub(crate) blocks: PrimaryMap<Block, BlockData>,
    /// Local variables that are assigned.
    pub(crate) slots: PrimaryMap<Slot, (Symbol, Type)>,
    /// By value number, what the program calls each.
    pub(crate) names: Vec<Option<Symbol>>,
    pub(crate) heat: Option<Heat>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A top-level procedure, which any other may come to call.
    TopLevel(crate::freeze::ProcedureId),
    /// Made for the few calls in one procedure: a lambda, or a copy specialised on one.
    Local,
    /// The short paths of another function, which it calls for the rest. It is always inlined.
    Quick,
}

pub(crate) const ENTRY: Block = Block(0);

#[derive(Clone, Default)]
pub(crate) struct BlockData {
    pub(crate) parameters: Values,
    pub(crate) insts: Vec<Inst>,
    pub(crate) exit: Exit,
    /// Where the exit was written.
    pub(crate) span: Span,
    /// The procedure that starts here, in a function that several were merged into.
    pub(crate) label: Option<Symbol>,
    pub(crate) odds: Odds,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    number: u32,
    pub(crate) ty: Type,
}

impl Value {
    /// Stands for any value of a type.
    pub(crate) fn placeholder(ty: Type) -> Value {
        Value { number: u32::MAX, ty }
    }

    /// Its copy in a function that had `earlier` values when it absorbed this one.
    pub(crate) fn shifted(self, earlier: usize) -> Value {
        Value { number: self.number + earlier as u32, ..self }
    }

    pub(crate) fn index(self) -> usize {
        self.number as usize
    }
}

pub(crate) type Values = SmallVec<[Value; 2]>;
pub(crate) type Operands = SmallVec<[Operand; 2]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Value(Value),
    /// An integer, character, boolean or address; zero of any other type but float; or the
    /// variant of a union that has this tag and zero in its fields.
    Word(i64, Type),
    /// An integer that the program writes as a member of an enumeration.
    Named(i64, EnumerandId),
    /// The bits of a double.
    Float(u64),
    Text(TextId),
    Static(StaticId, Type),
    Function(FunctionId, Type),
    /// A pointer to a slot.
    Slot(Slot, Type),
    /// The variable itself, for an external that is a macro and may assign it.
    Global(GlobalId, Type),
    /// The text of an external that has no effect, as an operand of another. It may be an lvalue,
    /// a struct or a type.
    Pasted(ExternalId, Type),
}

impl Operand {
    pub(crate) fn integer(value: i64) -> Operand {
        Operand::Word(value, Type::INTEGER)
    }

    pub(crate) fn boolean(value: bool) -> Operand {
        Operand::Word(value.into(), Type::BOOLEAN)
    }

    pub(crate) fn float(value: f64) -> Operand {
        Operand::Float(value.to_bits())
    }

    pub(crate) fn zero(ty: Type) -> Operand {
        if ty == Type::FLOAT { Operand::float(0.0) } else { Operand::Word(0, ty) }
    }

    pub(crate) fn ty(self) -> Type {
        match self {
            Operand::Value(value) => value.ty,
            Operand::Float(_) => Type::FLOAT,
            Operand::Named(..) => Type::INTEGER,
            Operand::Text(_) => Type::STRING,
            Operand::Word(_, ty)
            | Operand::Static(_, ty)
            | Operand::Function(_, ty)
            | Operand::Slot(_, ty)
            | Operand::Global(_, ty)
            | Operand::Pasted(_, ty) => ty,
        }
    }

    /// Without its name, if it is a constant that has one.
    pub(crate) fn plain(self) -> Operand {
        match self {
            Operand::Named(value, _) => Operand::integer(value),
            other => other,
        }
    }

    pub(crate) fn value(self) -> Option<Value> {
        match self {
            Operand::Value(value) => Some(value),
            _ => None,
        }
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Operand::Value(value)
    }
}

#[derive(Clone)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    pub(crate) arguments: Operands,
    pub(crate) results: Values,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Op {
    /// On integers or unsigned integers.
    Integer(IntegerOp),
    Float(FloatOp),
    Compare(Comparison),
    Not,
    /// A condition and two values.
    Select,
    /// To the type of the result.
    Convert,
    /// An address plus an integer.
    Offset,
    Load(Place),
    /// The value comes last.
    Store(Place),
    /// The same, of volatile storage.
    LoadVolatile(Place),
    StoreVolatile(Place),
    /// The address of a global, an element or a field. Where that is an array, or the pointer is to
    /// one, it is the address of an element.
    Locate(Place),
    /// How many elements one pointer lies beyond another.
    Distance,
    SizeOf(Type),
    /// Sets to zero all that a pointer points to.
    Clear,
    /// A load and a store of a global that a signal handler may also use.
    Poll(GlobalId),
    Post(GlobalId),
    /// Makes a struct, or a variant of a union, from the fields that have values and are not arrays.
    Build(u16),
    Tag,
    Payload(u16, u16),
    /// Room for what the result points to, or null: for that many, zeroed, if given a count.
    Allocate(Effect),
    Call(Callee),
    CallExternal(ExternalId),
    /// The value of an external that is not a procedure.
    External(ExternalId, Effect),
    Runtime(&'static Routine),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Place {
    Global(GlobalId),
    Slot(Slot),
    /// Given a pointer and an index.
    Element,
    /// Given a pointer to a struct.
    Field(u16),
    /// Given an address.
    Memory(Cell),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Callee {
    Direct(FunctionId),
    /// The first argument.
    Pointer,
}

impl Op {
    /// From the C library, which is the usual way.
    pub(crate) const ALLOCATE: Op = Op::Allocate(Effect::Allocates);
    pub(crate) const CLAMP: Op = Op::Runtime(&Routine { name: "psrt_clamp", effect: Effect::Pure });
}

/// A function of the runtime or the C library. Unless its effect is `Foreign`, it touches none of
/// the program's variables.
#[derive(PartialEq, Eq, Debug)]
pub(crate) struct Routine {
    pub(crate) name: &'static str,
    pub(crate) effect: Effect,
}

impl Inst {
    /// Whether it must run even if nothing uses its results.
    pub(crate) fn is_essential(&self) -> bool {
        !matches!(self.effect(), Effect::Pure | Effect::Loads | Effect::Allocates)
    }

    pub(crate) fn effect(&self) -> Effect {
        match self.op {
            // Nothing traps with a positive divisor, or a positive power.
            Op::Integer(_) if matches!(self.arguments[1].plain(), Operand::Word(1.., _)) => {
                Effect::Pure
            }
            Op::Integer(operation) => operation.effect(),
            Op::Float(_) | Op::Compare(_) | Op::Not | Op::Select | Op::Convert | Op::Offset => {
                Effect::Pure
            }
            Op::Build(_) | Op::Tag | Op::Payload(..) => Effect::Pure,
            Op::Locate(_) | Op::Distance | Op::SizeOf(_) => Effect::Pure,
            Op::Load(_) => Effect::Loads,
            Op::Store(_) | Op::Clear => Effect::Stores,
            Op::LoadVolatile(_) | Op::StoreVolatile(_) => Effect::Volatile,
            Op::Poll(_) | Op::Post(_) => Effect::Volatile,
            Op::Allocate(effect) => effect,
            Op::Call(_) | Op::CallExternal(_) => Effect::Foreign,
            Op::External(_, effect) => effect,
            Op::Runtime(routine) => routine.effect,
        }
    }
}

/// How a block ends. Only `Jump` leads to a block with parameters.
#[derive(Clone, Default)]
pub(crate) enum Exit {
    Jump(Block, Operands),
    Branch(Operand, [Block; 2]),
    /// The cases, and the default.
    Switch(Operand, Vec<(Operand, Block)>, Block),
    /// Goes to the block at an index. It is the only thing in its block.
    Dispatch(Operand, Vec<Block>),
    Return(Operands),
    /// The callee has the same results as this function.
    TailCall(Callee, Operands),
    #[default]
    Unreachable,
}

impl Exit {
    pub(crate) fn operands(&self) -> &[Operand] {
        match self {
            Exit::Jump(_, all) | Exit::Return(all) | Exit::TailCall(_, all) => all,
            Exit::Branch(only, _) | Exit::Switch(only, ..) | Exit::Dispatch(only, _) => {
                std::slice::from_ref(only)
            }
            Exit::Unreachable => &[],
        }
    }

    pub(crate) fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Exit::Jump(_, all) | Exit::Return(all) | Exit::TailCall(_, all) => all,
            Exit::Branch(only, _) | Exit::Switch(only, ..) | Exit::Dispatch(only, _) => {
                std::slice::from_mut(only)
            }
            Exit::Unreachable => &mut [],
        }
    }

    pub(crate) fn targets(&self) -> SmallVec<[Block; 4]> {
        match self {
            Exit::Jump(target, _) => smallvec::smallvec![*target],
            Exit::Branch(_, targets) => SmallVec::from_slice(targets),
            Exit::Switch(_, cases, default) => {
                cases.iter().map(|&(_, target)| target).chain([*default]).collect()
            }
            Exit::Dispatch(_, targets) => SmallVec::from_slice(targets),
            Exit::Return(_) | Exit::TailCall(..) | Exit::Unreachable => SmallVec::new(),
        }
    }

    pub(crate) fn retarget(&mut self, mut change: impl FnMut(Block) -> Block) {
        let mut update = |target: &mut Block| *target = change(*target);
        match self {
            Exit::Jump(target, _) => update(target),
            Exit::Branch(_, targets) => targets.iter_mut().for_each(update),
            Exit::Switch(_, cases, default) => {
                cases.iter_mut().map(|(_, target)| target).chain([default]).for_each(update)
            }
            Exit::Dispatch(_, targets) => targets.iter_mut().for_each(update),
            Exit::Return(_) | Exit::TailCall(..) | Exit::Unreachable => {}
        }
    }
}

impl BlockData {
    /// One share for each of the exit's targets, if it has a choice that was measured.
    pub(crate) fn known_odds(&self) -> Option<&[f32]> {
        let shares = &self.odds.shares[..];
        (shares.len() > 1 && shares.len() == self.exit.targets().len()).then_some(shares)
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts.iter().flat_map(|inst| &inst.arguments).chain(self.exit.operands()).copied()
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.arguments).chain(self.exit.operands_mut())
    }
}

impl Function {
    pub(crate) fn new(label: Label, span: Span, origin: Origin, results: Vec<Type>) -> Function {
        let blocks = [BlockData::default()].into_iter().collect();
        Function {
            label,
            span,
            origin,
            export: None,
            results,
            blocks,
            slots: PrimaryMap::new(),
            names: Vec::new(),
            heat: None,
        }
    }

    pub(crate) fn parameters(&self) -> &[Value] {
        &self.blocks[ENTRY].parameters
    }

    pub(crate) fn has_type(&self, ty: &TypeKind) -> bool {
        matches!(ty, TypeKind::Procedure(parameters, results)
            if self.parameters().iter().map(|value| &value.ty).eq(parameters) && self.results == *results)
    }

    pub(crate) fn new_value(&mut self, ty: Type, name: Option<Symbol>) -> Value {
        self.names.push(name);
        Value { number: self.names.len() as u32 - 1, ty }
    }

    pub(crate) fn new_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    pub(crate) fn add_parameter(&mut self, block: Block, ty: Type, name: Option<Symbol>) -> Value {
        let value = self.new_value(ty, name);
        self.blocks[block].parameters.push(value);
        value
    }

    /// Adds an instruction to the end of a block, and gives its result.
    pub(crate) fn compute(&mut self, block: Block, op: Op, from: &[Operand], ty: Type) -> Operand {
        let result = self.new_value(ty, None);
        let block = &mut self.blocks[block];
        let results = smallvec::smallvec![result];
        block.insts.push(Inst { op, arguments: from.into(), results, span: block.span });
        result.into()
    }

    /// Computes an integer or a character as an index, which is `last` for all that are not from 0
    /// up to it.
    pub(crate) fn clamp(&mut self, block: Block, subject: Operand, last: i64) -> Operand {
        let mut integer = subject;
        if subject.ty() != Type::INTEGER {
            integer = self.compute(block, Op::Convert, &[subject], Type::INTEGER);
        }
        self.compute(block, Op::CLAMP, &[integer, Operand::integer(last)], Type::INTEGER)
    }

    /// The blocks must be in reverse postorder, as simplifying leaves them.
    pub(crate) fn loops(&self) -> bool {
        self.blocks
            .iter()
            .any(|(id, block)| block.exit.targets().iter().any(|&target| target <= id))
    }

    pub(crate) fn dispatches(&self) -> bool {
        self.blocks.values().any(|block| matches!(block.exit, Exit::Dispatch(..)))
    }

    /// Whether it must not be made part of its callers. An external may be `setjmp` or `alloca`,
    /// and a caller that recurs should not have to hold another function's storage.
    pub(crate) fn is_bound_to_its_frame(&self) -> bool {
        self.insts()
            .any(|inst| matches!(inst.op, Op::CallExternal(_) | Op::External(..) | Op::Clear))
    }

    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    /// Visits each call and tail call, with its arguments.
    pub(crate) fn each_call(&self, mut visit: impl FnMut(Callee, &[Operand])) {
        for block in self.blocks.values() {
            for inst in &block.insts {
                if let Op::Call(callee) = inst.op {
                    visit(callee, &inst.arguments);
                }
            }
            if let Exit::TailCall(callee, arguments) = &block.exit {
                visit(*callee, arguments);
            }
        }
    }

    /// One for each direct call.
    pub(crate) fn callees(&self) -> Vec<FunctionId> {
        let mut all = Vec::new();
        self.each_call(|callee, _| {
            if let Callee::Direct(id) = callee {
                all.push(id);
            }
        });
        all
    }

    /// By value number, how many operands name each.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.names.len()];
        let operands = self.blocks.values().flat_map(BlockData::operands);
        for value in operands.filter_map(Operand::value) {
            counts[value.index()] += 1;
        }
        counts
    }

    /// Adds a copy of another function's blocks, and gives the copy of its entry.
    pub(crate) fn absorb(&mut self, other: &Function) -> Block {
        let (values, blocks, slots) =
            (self.names.len() as u32, self.blocks.len() as u32, self.slots.len() as u32);
        self.names.extend(&other.names);
        for &slot in other.slots.values() {
            self.slots.push(slot);
        }
        for block in other.blocks.values() {
            let mut block = block.clone();
            let results = block.insts.iter_mut().flat_map(|inst| &mut inst.results);
            for value in block.parameters.iter_mut().chain(results) {
                value.number += values;
            }
            for operand in block.operands_mut() {
                match operand {
                    Operand::Value(value) => value.number += values,
                    Operand::Slot(slot, _) => slot.0 += slots,
                    _ => {}
                };
            }
            for inst in &mut block.insts {
                if let Op::Load(Place::Slot(slot)) | Op::Store(Place::Slot(slot)) = &mut inst.op {
                    slot.0 += slots;
                }
            }
            block.exit.retarget(|target| Block(target.0 + blocks));
            self.blocks.push(block);
        }
        Block(blocks)
    }

    /// Numbers the values afresh, leaving out those that are gone.
    pub(crate) fn renumber(&mut self) {
        let names = std::mem::take(&mut self.names);
        let mut numbers = vec![u32::MAX; names.len()];
        for block in self.blocks.values_mut() {
            let results = block.insts.iter_mut().flat_map(|inst| &mut inst.results);
            for value in block.parameters.iter_mut().chain(results) {
                numbers[value.index()] = self.names.len() as u32;
                self.names.push(names[value.index()]);
                value.number = numbers[value.index()];
            }
            block.insts.shrink_to_fit();
        }
        for operand in self.blocks.values_mut().flat_map(BlockData::operands_mut) {
            if let Operand::Value(value) = operand {
                value.number = numbers[value.index()];
            }
        }
    }
}
