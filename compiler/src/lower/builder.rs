//! The state of lowering one function, and the ways that values reach their destinations.

use std::rc::Rc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::Lowering;
use super::escape::Landing;
use super::frames::KeptFrame;
use super::known::{Known, Knowns};
use crate::ast::{CallStyle, ExprId, Lambda, LocalId};
use crate::diagnostic::Diagnostic;
use crate::freeze::ProcedureId;
use crate::ir::{
    Block, ENTRY, Exit, Function, FunctionId, Inst, Op, Operand, Operands, Place, Type, Value,
    Values,
};
use crate::source::Span;
use crate::types::{Ground, Grounds, Substitution, oversized_type};

pub(super) struct Builder<'l, 'a> {
    pub(super) shared: &'l mut Lowering<'a>,
    pub(super) function: Function,
    /// `None` in code that nothing reaches.
    pub(super) block: Option<Block>,
    pub(super) span: Span,
    /// How the call that is being lowered was written.
    pub(super) style: CallStyle,
    pub(super) result: Ground,
    /// The storage types that the results are returned in.
    pub(super) result_layouts: Grounds,
    pub(super) owner: ProcedureId,
    pub(super) substitution: Substitution,
    pub(super) locals: FxHashMap<LocalId, Known>,
    /// The pointers into the frames of callers that this function was given.
    pub(super) inherited: Vec<Value>,
    pub(super) loops: Vec<Loop>,
    joins: Vec<Join>,
    /// For each `let/ec` so far, where it lands. `None` once its body has been lowered.
    pub(super) landings: Vec<Option<Landing>>,
    /// The copies whose bodies are being lowered in place, as they return closures.
    pub(super) in_place: Vec<FunctionId>,
    /// What is wrong with this function, if it returns a closure.
    pub(super) returned_closure: Option<Diagnostic>,
    pub(super) kept_frames: Vec<KeptFrame>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Return,
    /// An index into the open joins.
    Join(usize),
    /// Where to go if the value is true, and where if false.
    Test([Block; 2]),
}

/// A place where branches meet, and what each has brought so far.
struct Join {
    ground: Ground,
    arrivals: Vec<(Block, Knowns, Span)>,
}

pub(super) struct Loop {
    pub(super) lambdas: Vec<Rc<Lambda>>,
    /// A block for each procedure and type that has been jumped to.
    pub(super) entries: Vec<(usize, Ground, Block)>,
}

impl<'l, 'a> Builder<'l, 'a> {
    pub(super) fn new(shared: &'l mut Lowering<'a>, function: Function, result: Ground) -> Self {
        Builder {
            shared,
            span: function.span,
            function,
            block: Some(ENTRY),
            style: CallStyle::Plain,
            result,
            result_layouts: Grounds::new(),
            owner: ProcedureId::new(0),
            substitution: Substitution::default(),
            locals: FxHashMap::default(),
            inherited: Vec::new(),
            loops: Vec::new(),
            joins: Vec::new(),
            landings: Vec::new(),
            in_place: Vec::new(),
            returned_closure: None,
            kept_frames: Vec::new(),
        }
    }

    pub(super) fn type_of(&mut self, expr: ExprId) -> Ground {
        let ty = self.shared.typing.bodies[self.owner].of(expr);
        let ground = self.shared.typing.ground(ty, &self.substitution);
        self.shared.check_size(ground, || oversized_type(self.span));
        ground
    }

    pub(super) fn emit(&mut self, op: Op, arguments: &[Operand], types: &[Type]) -> Values {
        let op = self.minding_volatile(op, arguments);
        let results: Values = types.iter().map(|&ty| self.function.new_value(ty, None)).collect();
        if let Some(block) = self.block {
            let inst =
                Inst { op, arguments: arguments.into(), results: results.clone(), span: self.span };
            self.function.blocks[block].insts.push(inst);
        }
        results
    }

    pub(super) fn compute(&mut self, op: Op, arguments: &[Operand], ty: Type) -> Operand {
        self.emit(op, arguments, &[ty])[0].into()
    }

    pub(super) fn load_through(&mut self, pointer: Operand) -> Operand {
        let ty = self.shared.module.types.pointee(pointer.ty());
        self.compute(Op::Load(Place::Element), &[pointer, Operand::integer(0)], ty)
    }

    pub(super) fn store_through(&mut self, pointer: Operand, value: Operand) {
        self.emit(Op::Store(Place::Element), &[pointer, Operand::integer(0), value], &[]);
    }

    /// Emits an instruction whose results are of a Pre-Scheme type.
    pub(super) fn produce(&mut self, op: Op, arguments: &[Operand], ground: Ground) -> Knowns {
        let types = self.shared.c_types(ground);
        let results = self.emit(op, arguments, &types);
        self.knowns(&results, ground)
    }

    pub(super) fn knowns(&self, values: &[Value], ground: Ground) -> Knowns {
        let mut values = values.iter().map(|&value| Known::Plain(value.into()));
        let member = |member| {
            (member != Ground::UNIT).then(|| values.next()).flatten().unwrap_or(Known::Nothing)
        };
        self.shared.typing.members(ground).into_iter().map(member).collect()
    }

    pub(super) fn finish(&mut self, exit: Exit) {
        if let Some(block) = self.block.take() {
            (self.function.blocks[block].exit, self.function.blocks[block].span) =
                (exit, self.span);
        }
    }

    pub(super) fn zero(&mut self, ground: Ground) -> Known {
        match self.shared.c_type(ground) {
            Type::UNIT => Known::Nothing,
            ty => Known::Plain(Operand::zero(ty)),
        }
    }

    /// Drops values that are not wanted, and puts zeros for those that are missing.
    pub(super) fn fit(&mut self, mut values: Knowns, ground: Ground) -> Knowns {
        let members = self.shared.typing.members(ground);
        if values.len() != members.len() {
            values = members.iter().map(|_| Known::Nothing).collect();
        }
        for (value, member) in values.iter_mut().zip(members) {
            if member == Ground::UNIT || *value == Known::Nothing {
                *value = self.zero(member);
            }
        }
        values
    }

    /// The C values of some values. `fate` says what is done with them, should one be a closure.
    pub(super) fn operands(
        &mut self,
        values: &[Known],
        grounds: &[Ground],
        fate: &str,
    ) -> Operands {
        values
            .iter()
            .zip(grounds)
            .filter_map(|(value, &ground)| self.operand(value, ground, fate))
            .collect()
    }

    pub(super) fn deliver(&mut self, values: Knowns, destination: Destination) {
        let Some(block) = self.block else { return };
        match destination {
            Destination::Return => {
                let mut values = self.fit(values, self.result);
                let members = self.shared.typing.members(self.result);
                for (value, &member) in values.iter_mut().zip(&members) {
                    if let Some(error) = self.closure_error(value, "returned") {
                        let note = "it can be returned only to a direct call that is not recursive";
                        self.returned_closure.get_or_insert(error.note(note));
                        *value = self.zero(member);
                    }
                }
                let mut results = self.operands(&values, &members, "returned");
                self.narrow_to_storage(&mut results, &self.function.results.clone());
                self.finish(Exit::Return(results));
            }
            Destination::Join(index) => {
                let values = self.fit(values, self.joins[index].ground);
                self.joins[index].arrivals.push((block, values, self.span));
                self.block = None;
            }
            Destination::Test(targets) => match values[..] {
                [Known::Plain(condition)] => self.finish(Exit::Branch(condition, targets)),
                _ => self.finish(Exit::Jump(targets[1], Operands::new())),
            },
        }
    }

    /// Runs `branches`, and goes on where they meet, with the values that they deliver.
    pub(super) fn join(
        &mut self,
        ground: Ground,
        branches: impl FnOnce(&mut Self, Destination),
    ) -> Knowns {
        self.joins.push(Join { ground, arrivals: Vec::new() });
        branches(self, Destination::Join(self.joins.len() - 1));
        let mut arrivals = self.joins.pop().map_or(Vec::new(), |join| join.arrivals);
        if arrivals.len() < 2 {
            let (block, values) = arrivals.pop().map(|(block, values, _)| (block, values)).unzip();
            self.block = block;
            return values.unwrap_or_else(|| self.fit(Knowns::new(), ground));
        }
        let members = self.shared.typing.members(ground);
        let blames: Vec<_> = (0..members.len())
            .map(|at| arrivals.iter().find_map(|(_, values, _)| values[at].captured_variable()))
            .collect();
        let meeting = self.function.new_block();
        let mut shapes = Knowns::new();
        for (block, values, span) in arrivals {
            (self.block, self.span) = (Some(block), span);
            let mut parts = Vec::new();
            shapes.clear();
            for ((value, &member), &blame) in values.iter().zip(&members).zip(&blames) {
                let uniform = match blame {
                    Some(_) => Known::Boxed(self.boxed(value, member), blame),
                    None => {
                        self.operand(value, member, "chosen").map_or(Known::Nothing, Known::Plain)
                    }
                };
                shapes.push(uniform.shape(&mut parts));
            }
            self.finish(Exit::Jump(meeting, parts.iter().map(|part| part.operand).collect()));
        }
        self.block = Some(meeting);
        let mut parameter = |part: super::known::Part| {
            self.function.add_parameter(meeting, part.operand.ty(), None).into()
        };
        shapes.iter().map(|shape| shape.map_parts(&mut parameter)).collect()
    }
}
