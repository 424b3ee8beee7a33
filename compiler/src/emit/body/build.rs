//! Makes a step of each instruction, and a variable of each value and slot.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::ranges::{self, Proof};
use super::{Body, Code, Head, Next, Role, Step, Term, Variable};
use crate::ast::{self, Effect};
use crate::c::Local;
use crate::ir::{BlockData, Callee, Exit, Function, Inst, Module, Op, Operand, Place, Slot, Type};
use crate::ir::{TypeKind, Value};

struct Builder<'a> {
    module: &'a Module,
    function: &'a Function,
    body: Body,
    proofs: Vec<Proof>,
    uses: Vec<u32>,
    /// By value: the term that stands for it wherever it is used, such as `stdout`.
    spelt_out: Vec<Option<Term>>,
}

fn local(value: Value) -> Local {
    Local::new(value.index())
}

pub(super) fn build(module: &Module, function: &Function) -> Body {
    let mut pinned = SecondaryMap::new();
    for operand in function.blocks.values().flat_map(BlockData::operands) {
        if let Operand::Slot(slot, _) = operand {
            pinned[slot] = true;
        }
    }
    let body = Body {
        blocks: PrimaryMap::with_capacity(function.blocks.len()),
        variables: variables(function, &pinned),
        parameters: function.parameters().iter().copied().map(local).collect(),
        first_slot: function.names.len(),
    };
    let proofs = ranges::prove(module, function, &pinned);
    let uses = function.use_counts();
    let spelt_out = vec![None; function.names.len()];
    let mut builder = Builder { module, function, body, proofs, uses, spelt_out };
    builder.survey();
    let mut tables = Vec::new();
    for block in function.blocks.values() {
        let mut steps = Vec::with_capacity(block.insts.len());
        for inst in &block.insts {
            builder.instruction(inst, &mut steps);
        }
        let next = builder.exit(block, &mut tables);
        let guesses = block.odds.guesses.clone();
        let code =
            Code { steps, next, span: block.span, label: block.label, counter: None, guesses };
        builder.body.blocks.push(code);
    }
    for table in tables {
        builder.body.blocks.push(table);
    }
    builder.body
}

fn variables(
    function: &Function,
    pinned: &SecondaryMap<Slot, bool>,
) -> PrimaryMap<Local, Variable> {
    let mut variables = PrimaryMap::with_capacity(function.names.len() + function.slots.len());
    for &name in &function.names {
        // The expander's name for an operand that it moves says nothing.
        let name = name.filter(|&name| name != ast::Local::moved_operand());
        variables.push(Variable { ty: Type::UNIT, name, role: Role::Value });
    }
    for block in function.blocks.values() {
        let results = block.insts.iter().flat_map(|inst| &inst.results);
        for &value in block.parameters.iter().chain(results) {
            variables[local(value)].ty = value.ty;
        }
    }
    for (slot, &(name, ty)) in &function.slots {
        let role = if pinned[slot] { Role::Pinned } else { Role::Slot };
        variables.push(Variable { ty, name: Some(name), role });
    }
    variables
}

impl Builder<'_> {
    fn slot(&self, slot: Slot) -> Local {
        Local::new(self.body.first_slot + slot.index())
    }

    /// Finds the values that need no variable, and those that are copies of C's.
    fn survey(&mut self) {
        let mut from_c = vec![false; self.uses.len()];
        for inst in self.function.insts() {
            match (inst.op, &inst.arguments[..]) {
                (Op::Runtime(routine), []) if routine.effect == Effect::Pure => {
                    self.spelt_out[inst.results[0].index()] = Some(self.term(inst));
                }
                // The address of a variable.
                (Op::Locate(_), [] | [Operand::Slot(..), Operand::Word(0, _)]) => {
                    self.spelt_out[inst.results[0].index()] = Some(self.term(inst));
                }
                (Op::External(..), _) => from_c[inst.results[0].index()] = true,
                (Op::CallExternal(_), operands) => {
                    let values = operands.iter().filter_map(|operand| operand.value());
                    for value in values.filter(|value| from_c[value.index()]) {
                        self.body.variables[local(value)].role = Role::Copy;
                    }
                }
                _ => {}
            }
        }
    }

    fn operand(&self, operand: Operand) -> Term {
        let Operand::Value(value) = operand else { return Term::constant(operand) };
        let spelt_out = self.spelt_out[value.index()].clone();
        spelt_out.unwrap_or_else(|| Term::variable(local(value), value.ty))
    }

    fn operands(&self, operands: &[Operand]) -> Vec<Term> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn term(&self, inst: &Inst) -> Term {
        let first = inst.results.first();
        let effect = match inst.op {
            Op::Call(Callee::Direct(id)) => self.module.helpers[id].unwrap_or(Effect::Foreign),
            _ => inst.effect(),
        };
        Term {
            head: Head::Op(inst.op),
            parts: self.operands(&inst.arguments),
            ty: first.map_or(Type::UNIT, |value| value.ty),
            effect,
            proof: first.map_or(Proof::None, |value| self.proofs[value.index()]),
        }
    }

    fn instruction(&mut self, inst: &Inst, steps: &mut Vec<Step>) {
        let first = inst.results.first().copied();
        if first.is_some_and(|value| self.spelt_out[value.index()].is_some()) {
            return;
        }
        let mut term = self.term(inst);
        let mut target = first.filter(|value| self.uses[value.index()] > 0).map(local);
        let is_variable = |slot| self.body.variables[self.slot(slot)].role == Role::Slot;
        match inst.op {
            Op::Load(Place::Slot(slot)) if is_variable(slot) => {
                term = Term::variable(self.slot(slot), term.ty);
            }
            Op::Store(Place::Slot(slot)) if is_variable(slot) => {
                target = Some(self.slot(slot));
                term = term.parts.remove(0);
            }
            _ => {}
        }
        let mut conversions = Vec::new();
        let outputs = self.outputs(inst, &mut conversions);
        steps.push(Step { target, outputs, term, span: inst.span });
        steps.append(&mut conversions);
    }

    /// C writes the further results of an external at the types that it was declared with.
    fn outputs(&mut self, inst: &Inst, conversions: &mut Vec<Step>) -> Vec<Local> {
        let declared = match inst.op {
            Op::CallExternal(id) => match &self.module.types[self.module.externals[id].ty] {
                TypeKind::Procedure(_, results) => &results[..],
                _ => &[],
            },
            _ => &[],
        };
        let mut outputs = Vec::new();
        for (index, &result) in inst.results.iter().enumerate().skip(1) {
            let Some(&stored) = declared.get(index).filter(|&&ty| ty != result.ty) else {
                outputs.push(local(result));
                continue;
            };
            let output = self.body.temporary(stored);
            outputs.push(output);
            if self.uses[result.index()] > 0 {
                let parts = vec![Term::variable(output, stored)];
                let converted = Term::pure(Head::Op(Op::Convert), parts, result.ty);
                conversions.push(Step::assign(local(result), converted, inst.span));
            }
        }
        outputs
    }

    /// The table of a dispatch becomes a block of its own, which goes after all the others.
    fn exit(&mut self, block: &BlockData, tables: &mut Vec<Code>) -> Next {
        let mut terms = self.operands(block.exit.operands());
        match &block.exit {
            Exit::Jump(target, _) => {
                let parameters = &self.function.blocks[*target].parameters;
                let pass = |(&parameter, term)| Step::assign(local(parameter), term, block.span);
                Next::Jump(*target, parameters.iter().zip(terms).map(pass).collect())
            }
            Exit::Branch(_, targets) => Next::Branch(terms.remove(0), *targets),
            Exit::Switch(_, cases, default) => match cases[..] {
                [(constant, target)] => {
                    Next::Branch(terms.remove(0).equals(constant), [target, *default])
                }
                _ => Next::Switch(terms.remove(0), cases.clone(), *default),
            },
            Exit::Dispatch(_, targets) => {
                let table = EntityRef::new(self.function.blocks.len() + tables.len());
                let next = Next::Table(targets.clone());
                tables.push(Code { next, span: block.span, label: block.label, ..Code::default() });
                Next::Dispatch(terms.remove(0), table)
            }
            Exit::Return(_) => Next::Return(terms),
            Exit::TailCall(callee, _) => {
                let ty = self.function.results.first().copied().unwrap_or(Type::UNIT);
                let call = Term::pure(Head::Op(Op::Call(*callee)), terms, ty);
                Next::TailCall(Term { effect: Effect::Foreign, ..call })
            }
            Exit::Unreachable => Next::Unreachable,
        }
    }
}
