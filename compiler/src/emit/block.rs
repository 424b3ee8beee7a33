//! Turns the instructions of a block into statements.
//!
//! A value that is used once, in its own block, is written out where it is used, unless
//! something in between could change what it reads.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::Unit;
use super::names::LocalNames;
use super::operation::cell_name;
use super::tree::{Binding, Expr, Stmt};
use crate::ir::{
    Block, BlockData, Callee, Effect, Exit, Function, Inst, Op, Operand, Place, Slot, Type,
    TypeKind, Value,
};
use crate::source::{Span, Symbol, symbol};

/// Longer expressions are broken up, for the reader and for the limits of C compilers.
const LONGEST_EXPRESSION: usize = 72;

/// A block as statements, and where it goes next.
#[derive(Clone, Default)]
pub(super) struct Code {
    pub(super) body: Vec<Stmt>,
    pub(super) next: Next,
    pub(super) span: Span,
}

#[derive(Clone, Default)]
pub(super) enum Next {
    #[default]
    Nowhere,
    Goto(Block),
    Branch(Expr, [Block; 2]),
    Switch(Expr, Vec<(String, Block)>, Block),
    Dispatch(Expr, Vec<Block>),
}

/// An expression with what it depends on.
#[derive(Default)]
struct Inputs {
    /// `Element` stands for all of memory.
    places: SmallVec<[Place; 2]>,
    variables: SmallVec<[Value; 4]>,
}

pub(super) struct Translator<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    pub(super) names: LocalNames<'a>,
    /// The C variable of each value that has one.
    pub(super) variables: Vec<Option<String>>,
    pub(super) slots: SecondaryMap<Slot, Option<String>>,
    pub(super) declarations: Vec<(Type, String)>,
    pub(super) result_pointers: Vec<String>,
    pub(super) uses: Vec<u32>,
    /// For each value, where it is last used.
    used_at: Vec<(Block, Span)>,
    addressed: SecondaryMap<Slot, bool>,
    waiting: Vec<Option<(Expr, Inputs, Span)>>,
    /// The waiting values that read something which may change.
    readers: Vec<Value>,
    body: Vec<Stmt>,
}

/// gcc 12 rewrites `0.0 - x` as `-x` when it sees that `x` is one of these, which turns 0.0 into
/// -0.0. It does not look through a variable.
fn is_never_minus_zero(inst: &Inst) -> bool {
    match inst.op {
        Op::Convert => inst.results[0].ty == Type::FLOAT,
        Op::Runtime(routine) => routine.name == "fabs",
        _ => false,
    }
}

impl<'a> Translator<'a> {
    pub(super) fn new(unit: &'a Unit, function: &'a Function) -> Self {
        let count = function.names.len();
        let (mut used_at, mut addressed) = (vec![Default::default(); count], SecondaryMap::new());
        for (id, block) in &function.blocks {
            let operands = block
                .insts
                .iter()
                .map(|inst| (&inst.arguments[..], inst.span))
                .chain([(block.exit.operands(), block.span)]);
            for (operand, span) in operands
                .flat_map(|(operands, span)| operands.iter().map(move |operand| (operand, span)))
            {
                match *operand {
                    Operand::Value(value) => used_at[value.index()] = (id, span),
                    Operand::Slot(slot, _) => addressed[slot] = true,
                    _ => {}
                }
            }
        }
        Translator {
            unit,
            function,
            names: LocalNames::new(&unit.names),
            variables: vec![None; count],
            slots: SecondaryMap::new(),
            declarations: Vec::new(),
            result_pointers: Vec::new(),
            uses: function.use_counts(),
            used_at,
            addressed,
            waiting: std::iter::repeat_with(|| None).take(count).collect(),
            readers: Vec::new(),
            body: Vec::new(),
        }
    }

    fn declare(&mut self, ty: Type, name: Option<Symbol>) -> String {
        let name = self.names.fresh(name.unwrap_or(symbol!("t")));
        self.declarations.push((ty, name.clone()));
        name
    }

    pub(super) fn variable(&mut self, value: Value) -> String {
        if self.variables[value.index()].is_none() {
            self.variables[value.index()] =
                Some(self.declare(value.ty, self.function.names[value.index()]));
        }
        self.variables[value.index()].clone().unwrap_or_default()
    }

    fn slot(&mut self, slot: Slot) -> String {
        if self.slots[slot].is_none() {
            let (name, ty) = self.function.slots[slot];
            self.slots[slot] = Some(self.declare(ty, Some(name)));
        }
        self.slots[slot].clone().unwrap_or_default()
    }

    fn operand(&mut self, operand: Operand, inputs: &mut Inputs) -> Expr {
        match operand {
            Operand::Value(value) => match self.waiting[value.index()].take() {
                Some((expr, inner, _)) => {
                    inputs.places.extend(inner.places);
                    inputs.variables.extend(inner.variables);
                    expr
                }
                None => {
                    inputs.variables.push(value);
                    Expr::atom(self.variable(value))
                }
            },
            Operand::Slot(slot, _) => Expr::new(format!("&{}", self.slot(slot)), Binding::Prefix),
            constant => self.unit.constant(constant),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<Expr> {
        operands.iter().map(|&operand| self.operand(operand, &mut Inputs::default())).collect()
    }

    fn assign(&mut self, target: &str, value: &Expr, span: Span) {
        if target != value.text {
            self.body.push(Stmt::Simple(format!("{target} = {}", value.text), span));
        }
    }

    /// Puts a waiting value in its variable.
    fn settle(&mut self, value: Value) {
        if let Some((expr, _, span)) = self.waiting[value.index()].take() {
            let variable = self.variable(value);
            self.assign(&variable, &expr, span);
        }
    }

    /// Settles what would read a place after it has been changed.
    fn before_changing(&mut self, changes: impl Fn(Place, &Self) -> bool) {
        for value in std::mem::take(&mut self.readers) {
            match &self.waiting[value.index()] {
                Some((_, inputs, _)) if inputs.places.iter().any(|&place| changes(place, self)) => {
                    self.settle(value)
                }
                Some(_) => self.readers.push(value),
                None => {}
            }
        }
    }

    fn can_wait(&self, value: Value, block: Block, span: Span) -> bool {
        let (home, place) = self.used_at[value.index()];
        self.uses[value.index()] == 1 && home == block && self.unit.may_share_line(span, place)
    }

    pub(super) fn block(&mut self, id: Block) -> Code {
        let block = &self.function.blocks[id];
        for (index, inst) in block.insts.iter().enumerate() {
            // A call may stand inside the very next statement, if that reads nothing else.
            let only_use = match block.insts.get(index + 1) {
                Some(Inst {
                    op: Op::Store(Place::Global(_) | Place::Slot(_)), arguments, ..
                }) => &arguments[..],
                None if !matches!(block.exit, Exit::TailCall(..)) => block.exit.operands(),
                _ => &[],
            };
            match inst.effect() {
                Effect::None | Effect::Reads => self.computation(inst, id),
                _ => self.action(inst, id, only_use),
            }
        }
        let next = self.exit(block);
        Code { body: std::mem::take(&mut self.body), next, span: block.span }
    }

    fn computation(&mut self, inst: &Inst, block: Block) {
        let mut inputs = Inputs::default();
        let arguments: SmallVec<[Expr; 2]> =
            inst.arguments.iter().map(|&operand| self.operand(operand, &mut inputs)).collect();
        inputs.places.extend(match inst.op {
            Op::Load(place @ Place::Global(_)) => Some(place),
            Op::Load(Place::Slot(slot)) if !self.addressed[slot] => Some(Place::Slot(slot)),
            _ => (inst.effect() == Effect::Reads).then_some(Place::Element),
        });
        let expr = match inst.op {
            Op::Load(Place::Slot(slot)) => Expr::atom(self.slot(slot)),
            _ => self.unit.operation(inst, &arguments),
        };
        let result = inst.results[0];
        let waits = self.can_wait(result, block, inst.span)
            && !is_never_minus_zero(inst)
            && expr.text.len() <= LONGEST_EXPRESSION;
        self.readers.extend((!inputs.places.is_empty()).then_some(result));
        self.waiting[result.index()] = Some((expr, inputs, inst.span));
        if !waits {
            self.settle(result);
        }
    }

    fn action(&mut self, inst: &Inst, block: Block, next_operands: &[Operand]) {
        if let Op::Store(_) | Op::Post(_) = inst.op {
            return self.store(inst);
        }
        let (function, mut arguments) = self.callee(inst);
        self.before_changing(|place, _| !matches!(place, Place::Slot(_)));
        let declared = match inst.op {
            Op::CallExternal(id) => {
                match &self.unit.module.types[self.unit.module.externals[id].ty] {
                    TypeKind::Procedure(_, results) => &results[..],
                    _ => &[],
                }
            }
            _ => &[],
        };
        let mut conversions = Vec::new();
        for (index, &result) in inst.results.iter().enumerate().skip(1) {
            let variable = match declared.get(index) {
                Some(&ty) if ty != result.ty => self.declare(ty, None),
                _ => self.variable(result),
            };
            arguments.push(Expr::new(format!("&{variable}"), Binding::Prefix));
            conversions.push((result, Expr::atom(variable)));
        }
        let mut call = Expr::call(&function, &arguments);
        match inst.results.first().filter(|result| self.uses[result.index()] > 0) {
            None if inst.effect() == Effect::Halts => {
                self.body.push(Stmt::Leave(call.text, inst.span))
            }

            None => self.body.push(Stmt::Simple(call.text, inst.span)),
            Some(&result) => {
                if let Op::CallExternal(id) = inst.op
                    && !self.unit.needs_prototype(&self.unit.module.externals[id])
                {
                    call = self.unit.result_from_c(call, result.ty);
                } else if result.ty == Type::BOOLEAN && !declared.is_empty() {
                    call = self.unit.result_from_c(call, result.ty);
                }
                self.waiting[result.index()] = Some((call, Inputs::default(), inst.span));
                if inst.results.len() > 1
                    || next_operands != [result.into()]
                    || !self.can_wait(result, block, inst.span)
                {
                    self.settle(result);
                }
            }
        }
        for (result, value) in conversions {
            if self.uses[result.index()] > 0 {
                let variable = self.variable(result);
                self.assign(&variable, &value, inst.span);
            }
        }
    }

    fn store(&mut self, inst: &Inst) {
        let arguments = self.operands(&inst.arguments);
        let value = &arguments[arguments.len() - 1];
        let place = match inst.op {
            Op::Store(place @ Place::Global(_)) => place,
            Op::Store(Place::Slot(slot)) if !self.addressed[slot] => Place::Slot(slot),
            _ => Place::Element,
        };
        // An external's text may name a global, and a polled one is read in order with stores.
        self.before_changing(|read, _| {
            read == place
                || !matches!(place, Place::Slot(_))
                    && (read == Place::Element || matches!(inst.op, Op::Post(_)))
        });
        match inst.op {
            Op::Store(Place::Slot(slot)) => {
                let variable = self.slot(slot);
                self.assign(&variable, value, inst.span);
            }
            Op::Store(Place::Memory(cell)) => {
                self.body.push(Stmt::Simple(
                    Expr::call(&format!("psrt_store_{}", cell_name(cell)), &arguments).text,
                    inst.span,
                ));
            }
            Op::Store(place) => {
                let (target, ty) = self.unit.place(place, &arguments, &inst.arguments);
                let value = self.unit.stored(value, ty);
                // A variable that is assigned to itself draws a warning, and so does one that is left unused.
                let text = match place {
                    Place::Global(_) if target.text == value.text => {
                        format!("(void){}", value.text)
                    }
                    _ => format!("{} = {}", target.text, value.text),
                };
                self.body.push(Stmt::Simple(text, inst.span));
            }
            Op::Post(id) => self.assign(&self.unit.volatile(id).text, value, inst.span),
            _ => unreachable!("it is a store"),
        }
    }

    fn callee(&mut self, inst: &Inst) -> (String, Vec<Expr>) {
        let unit = self.unit;
        match inst.op {
            Op::Call(callee) => self.procedure(callee, &inst.arguments),
            Op::Allocate => {
                let pointee = Some(unit.module.types.pointee(inst.results[0].ty))
                    .filter(|&ty| ty != Type::UNIT);
                let size = Expr::atom(format!(
                    "sizeof({})",
                    unit.declare(pointee.unwrap_or(Type::CHAR), "")
                ));
                let function = if inst.arguments.is_empty() { "malloc" } else { "psrt_allocate" };
                (
                    function.into(),
                    self.operands(&inst.arguments).into_iter().chain([size]).collect(),
                )
            }
            Op::CallExternal(id) => {
                // A macro may evaluate its operands twice, or without parentheses.
                inst.arguments
                    .iter()
                    .filter_map(|operand| operand.value())
                    .for_each(|value| self.settle(value));
                let TypeKind::Procedure(parameters, _) =
                    &unit.module.types[unit.module.externals[id].ty]
                else {
                    unreachable!("it is called")
                };
                let argument = |(&operand, &ty): (&Operand, &Type)| {
                    let value = self.operand(operand, &mut Inputs::default());
                    match (operand, &unit.module.types[ty]) {
                        (_, TypeKind::Stored(_)) => unit.stored(&value, ty),
                        (_, TypeKind::Pointer(record)) if matches!(unit.module.types[*record], TypeKind::Struct(id) if unit.private_structs[id]) => {
                            value.cast("void *")
                        }
                        // No specifier can say `const void *`.
                        (_, TypeKind::Procedure(..))
                            if ["qsort", "bsearch"]
                                .contains(&unit.module.externals[id].text.as_str()) =>
                        {
                            value.cast("void (*)(void)").cast("int (*)(const void *, const void *)")
                        }
                        (Operand::Word(value, Type::INTEGER), _) => unit.long(value),
                        _ => value,
                    }
                };
                (
                    unit.module.externals[id].text.clone(),
                    inst.arguments.iter().zip(parameters).map(argument).collect(),
                )
            }
            Op::Runtime(routine) => {
                let mut arguments = self.operands(&inst.arguments);
                // The irritants of an error have no prototype to widen them.
                for (argument, operand) in arguments
                    .iter_mut()
                    .zip(&inst.arguments)
                    .skip(2)
                    .filter(|_| routine.effect == Effect::Halts)
                {
                    *argument = if let Operand::Word(value, _) = *operand {
                        unit.long(value)
                    } else {
                        argument.clone()
                    };
                }
                (routine.name.into(), arguments)
            }
            _ => unreachable!("nothing else acts"),
        }
    }

    fn procedure(&mut self, callee: Callee, operands: &[Operand]) -> (String, Vec<Expr>) {
        let mut arguments = self.operands(operands);
        let Callee::Direct(id) = callee else {
            let (pointer, ty) = (arguments.remove(0), operands[0].ty());
            let function = match (self.unit.tables.get(&ty), operands[0]) {
                (Some(table), _) => format!("{table}[{}]", pointer.text),
                (_, Operand::Word(..)) => format!("(({})0)", self.unit.declare(ty, "")),
                _ => pointer.at(Binding::Postfix).into_owned(),
            };
            return (function, arguments);
        };
        (self.unit.names.functions[id].clone(), arguments)
    }

    fn exit(&mut self, block: &BlockData) -> Next {
        let span = block.span;
        let leave = match &block.exit {
            Exit::Jump(target, operands) => {
                self.pass(*target, operands, span);
                return Next::Goto(*target);
            }
            Exit::Branch(condition, targets) => {
                return Next::Branch(self.operands(&[*condition]).remove(0), *targets);
            }
            Exit::Dispatch(index, targets) => {
                return Next::Dispatch(self.operands(&[*index]).remove(0), targets.clone());
            }
            Exit::Switch(subject, cases, default) => {
                let (value, is_char) =
                    (self.operands(&[*subject]).remove(0), subject.ty() == Type::CHAR);
                let case = |&(constant, target): &(i64, Block)| match is_char && constant < 128 {
                    true => (super::literal::character(constant as u8), target),
                    false => (self.unit.integer(constant).text, target),
                };
                return Next::Switch(
                    if is_char { value.cast("unsigned char") } else { value },
                    cases.iter().map(case).collect(),
                    *default,
                );
            }
            Exit::Return(operands) => {
                let values = self.operands(operands);
                for (pointer, value) in
                    self.result_pointers.clone().iter().zip(values.iter().skip(1))
                {
                    self.assign(&format!("*{pointer}"), value, span);
                }
                values.first().map_or("return".into(), |first| format!("return {}", first.text))
            }
            Exit::TailCall(callee, operands) => {
                let (function, mut arguments) = self.procedure(*callee, operands);
                arguments.extend(self.result_pointers.iter().map(Expr::atom));
                let call = Expr::call(&function, &arguments).text;
                if self.function.results.is_empty() {
                    self.body.push(Stmt::Simple(call, span));
                    "return".into()
                } else {
                    format!("return {call}")
                }
            }
            Exit::Unreachable if super::tree::leaves(&self.body) => return Next::Nowhere,
            Exit::Unreachable => "abort()".into(),
        };
        self.body.push(Stmt::Leave(leave, span));
        Next::Nowhere
    }

    /// Assigns a block's parameters as if all at once.
    fn pass(&mut self, target: Block, operands: &[Operand], span: Span) {
        let mut moves = Vec::new();
        for (&parameter, &operand) in self.function.blocks[target].parameters.iter().zip(operands) {
            let mut inputs = Inputs::default();
            let place = operand
                .value()
                .and_then(|value| self.waiting[value.index()].as_ref())
                .map_or(span, |waiting| waiting.2);
            let value = self.operand(operand, &mut inputs);
            if operand != parameter.into() {
                moves.push((parameter, value, inputs.variables, place));
            }
        }
        while !moves.is_empty() {
            let is_free = |index: &usize| {
                moves
                    .iter()
                    .enumerate()
                    .all(|(other, step)| other == *index || !step.2.contains(&moves[*index].0))
            };
            match (0..moves.len()).find(is_free) {
                Some(index) => {
                    let (parameter, value, _, span) = moves.remove(index);
                    let variable = self.variable(parameter);
                    self.assign(&variable, &value, span);
                }
                None => {
                    let step = moves
                        .iter_mut()
                        .find(|step| !step.2.is_empty())
                        .expect("some move is in the way");
                    let temporary = self.declare(step.0.ty, None);
                    self.assign(&temporary, &step.1, step.3);
                    (step.1, step.2) = (Expr::atom(temporary), SmallVec::new());
                }
            }
        }
    }
}

impl Code {
    pub(super) fn targets(&self) -> SmallVec<[Block; 4]> {
        match &self.next {
            Next::Nowhere => SmallVec::new(),
            Next::Goto(target) => smallvec::smallvec![*target],
            Next::Branch(_, targets) => SmallVec::from_slice(targets),
            Next::Dispatch(_, targets) => SmallVec::from_slice(targets),
            Next::Switch(_, cases, default) => {
                let mut seen = fixedbitset::FixedBitSet::new();
                let is_new = |target: &Block| {
                    !seen.contains(target.index()) && {
                        seen.grow_and_insert(target.index());
                        true
                    }
                };
                cases.iter().map(|case| case.1).chain([*default]).filter(is_new).collect()
            }
        }
    }
}
