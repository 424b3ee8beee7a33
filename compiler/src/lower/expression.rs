//! Lowers expressions other than calls.

use std::rc::Rc;

use smallvec::smallvec;

use super::builder::{Builder, Destination, Loop};
use super::known::{Known, Knowns, Member};
use crate::ast::{Expr, ExprKind, Lambda, LocalId};
use crate::freeze::{Constant, Meaning};
use crate::ir::{Initial, Op, Operand, Place, Type, TypeKind};
use crate::types::{Ground, Head};

type Procedures = [(LocalId, Rc<Lambda>)];

impl Builder<'_, '_> {
    /// Lowers an expression whose value goes to `destination`.
    pub(super) fn flow(&mut self, expr: &Expr, destination: Destination) {
        let expr = self.enter(expr);
        match &expr.kind {
            _ if self.block.is_none() => {}
            ExprKind::If(parts) if let Some(holds) = self.type_test(&parts[0]) => {
                self.flow(&parts[if holds { 1 } else { 2 }], destination)
            }
            ExprKind::If(parts) => {
                let [test, consequent, alternative] = &**parts;
                let targets = [self.function.new_block(), self.function.new_block()];
                self.flow(test, Destination::Test(targets));
                self.block = Some(targets[0]);
                match (&test.kind, &consequent.kind) {
                    // What `or` makes.
                    (ExprKind::Local(a), ExprKind::Local(b)) if a == b => {
                        self.deliver(smallvec![Known::Plain(Operand::boolean(true))], destination);
                    }
                    _ => self.flow(consequent, destination),
                }
                self.block = Some(targets[1]);
                self.flow(alternative, destination);
            }
            ExprKind::Loop(procedures, body) => self.jumps(procedures, body, destination),
            ExprKind::Call(call) if let Some(lambda) = call.escape_body() => {
                let ground = self.type_of(expr.id);
                self.with_escape(lambda, ground, destination);
            }
            ExprKind::Call(call) => self.call(call, expr, destination),
            _ => {
                let values = self.leaf(expr);
                self.deliver(values, destination);
            }
        }
    }

    pub(super) fn values(&mut self, expr: &Expr) -> Knowns {
        let expr = self.enter(expr);
        match expr.kind {
            ExprKind::If(_) | ExprKind::Loop(..) | ExprKind::Call(_) => {
                let ground = self.type_of(expr.id);
                self.join(ground, |this, destination| this.flow(expr, destination))
            }
            _ => self.leaf(expr),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Known {
        self.values(expr).pop().unwrap_or(Known::Nothing)
    }

    /// Lowers the bindings and effects that an expression starts with, and gives the rest.
    fn enter<'e>(&mut self, mut expr: &'e Expr) -> &'e Expr {
        loop {
            self.span = expr.span;
            self.shared.charge(1, expr.span);
            expr = match &expr.kind {
                ExprKind::Sequence(steps) => {
                    let (last, earlier) = steps.split_last().expect("a sequence is never empty");
                    for step in earlier {
                        self.join(Ground::UNIT, |this, destination| this.flow(step, destination));
                    }
                    last
                }
                ExprKind::Let(bindings, body) => {
                    for (local, init) in bindings {
                        match &init.kind {
                            ExprKind::Lambda(lambda)
                                if !self.shared.definitions.locals[*local].assigned =>
                            {
                                self.define(&[(*local, lambda.clone())])
                            }
                            _ => {
                                let (value, ground) = (self.value(init), self.type_of(init.id));
                                self.bind(*local, value, ground);
                            }
                        }
                    }
                    body
                }
                ExprKind::Receive(locals, parts) => {
                    let (values, ground) = (self.values(&parts[0]), self.type_of(parts[0].id));
                    for ((&local, value), member) in
                        locals.iter().zip(values).zip(self.shared.typing.members(ground))
                    {
                        self.bind(local, value, member);
                    }
                    &parts[1]
                }

                ExprKind::Loop(..) if !self.passes_procedures(expr, &mut Vec::new()) => {
                    return expr;
                }
                ExprKind::Letrec(procedures, body) | ExprKind::Loop(procedures, body) => {
                    self.define(procedures);
                    body
                }
                ExprKind::The(_, value) if self.type_of(expr.id) == self.type_of(value.id) => value,
                _ => return expr,
            };
        }
    }

    fn define(&mut self, procedures: &Procedures) {
        let member = |(local, lambda): &(LocalId, Rc<Lambda>)| Member {
            variable: Some(*local),
            lambda: lambda.clone(),
        };
        let definition = self.definition(procedures.iter().map(member).collect());
        self.shared.charge(definition.free.len(), self.span);
        self.bind_names(&definition);
    }

    /// Whether a loop here takes a procedure. It then needs specialising, as a function of its own.
    /// The jumps are what is looked at, since a procedure that is only carried leaves the type of
    /// its parameter open. `labels` are those of the loops on the way here.
    fn passes_procedures(&mut self, expr: &Expr, labels: &mut Vec<LocalId>) -> bool {
        let outer = labels.len();
        match &expr.kind {
            ExprKind::Loop(procedures, _) => {
                labels.extend(procedures.iter().map(|(label, _)| label))
            }
            ExprKind::Call(call) if matches!(call.operator.kind, ExprKind::Local(label) if labels.contains(&label)) =>
            {
                return call.operands.iter().any(|operand| {
                    let ground = self.type_of(operand.id);
                    self.shared.typing.parts(ground).0 == Head::Procedure
                });
            }
            _ => {}
        }
        let mut found = false;
        expr.each_tail(|tail| found = found || self.passes_procedures(tail, labels));
        labels.truncate(outer);
        found
    }

    fn jumps(&mut self, procedures: &Procedures, body: &Expr, destination: Destination) {
        let depth = self.loops.len();
        self.loops.push(Loop {
            lambdas: procedures.iter().map(|(_, lambda)| lambda.clone()).collect(),
            entries: Vec::new(),
        });
        self.locals.extend(
            procedures
                .iter()
                .enumerate()
                .map(|(index, (local, _))| (*local, Known::Label(depth, index))),
        );
        self.flow(body, destination);
        let outer = self.substitution.clone();
        let mut done = 0;
        while let Some(&(index, ground, block)) = self.loops[depth].entries.get(done)
            && !self.shared.is_too_large()
        {
            let lambda = self.loops[depth].lambdas[index].clone();
            let generic = self.shared.typing.bodies[self.owner].of(lambda.id);
            (self.block, self.substitution) =
                (Some(block), self.shared.typing.specialize(&outer, generic, ground));
            let parameters = self.shared.typing.parts(ground).1[0];
            let arguments = self.knowns(&self.function.blocks[block].parameters, parameters);
            self.bind_parameters(&lambda, arguments, ground);
            self.flow(&lambda.body, destination);
            done += 1;
        }
        self.substitution = outer;
        self.loops.pop();
    }

    pub(super) fn bind_parameters(&mut self, lambda: &Lambda, arguments: Knowns, ground: Ground) {
        for ((&local, value), ground) in
            lambda.parameters.iter().zip(arguments).zip(self.shared.typing.signature(ground).0)
        {
            self.bind(local, value, ground);
        }
    }

    fn bind(&mut self, local: LocalId, mut value: Known, ground: Ground) {
        let variable = &self.shared.definitions.locals[local];
        if let Known::Plain(Operand::Value(value)) = value {
            self.function.names[value.index()].get_or_insert(variable.name);
        }
        if variable.assigned
            && let Some(initial) =
                self.operand(&value, ground, "kept in a variable that is assigned")
        {
            let slot = self.function.slots.push((variable.name, initial.ty()));
            self.emit(Op::Store(Place::Slot(slot)), &[initial], &[]);
            value = Known::Cell(Operand::Slot(
                slot,
                self.shared.module.types.intern(TypeKind::Pointer(initial.ty())),
            ));
        }
        self.locals.insert(local, value);
    }

    fn leaf(&mut self, expr: &Expr) -> Knowns {
        let value = match (&expr.kind, self.shared.program.meaning(self.owner, expr)) {
            (ExprKind::SetLocal(_, value) | ExprKind::SetGlobal(_, value), meaning) => {
                self.assign(expr, value, meaning);
                Known::Nothing
            }
            (_, Some(Meaning::Variable(variable))) => match self.shared.global(variable) {
                Some(id) => Known::Plain(self.load_global(id)),
                None => Known::Nothing,
            },
            (_, Some(Meaning::Constant(constant))) => self.constant(&constant, expr),
            (ExprKind::Local(local), _) => match self.locals[local].clone() {
                Known::Cell(pointer) => Known::Plain(self.load_through(pointer)),
                Known::Named(definition, index) => self.close(definition, index),
                known => known,
            },
            (ExprKind::The(_, inner), _) => {
                let (value, types) =
                    (self.value(inner), [inner.id, expr.id].map(|id| self.type_of(id)));
                self.span = expr.span;
                self.cross(value, types)
            }
            (ExprKind::Storage(reservation, body), _) => {
                return self.with_storage(reservation, body);
            }
            (ExprKind::Lambda(lambda), _) => {
                let member = Member { variable: None, lambda: lambda.clone() };
                self.close(self.definition(vec![member]), 0)
            }
            _ => Known::Nothing,
        };
        if value != Known::Nothing {
            return smallvec![value];
        }
        let ground = self.type_of(expr.id);
        self.fit(Knowns::new(), ground)
    }

    fn assign(&mut self, expr: &Expr, value: &Expr, meaning: Option<Meaning>) {
        let value = self.enter(value);
        if self.write_in_variable(value) {
            return;
        }
        let (known, ground) = (self.value(value), self.type_of(value.id));
        self.span = expr.span;
        let Some(operand) = self.operand(&known, ground, "stored in a variable") else { return };
        match (meaning, &expr.kind) {
            (Some(Meaning::Variable(variable)), _) => {
                let global = self.shared.global(variable).expect("it has the type of the value");
                self.store_global(global, operand);
            }
            (_, ExprKind::SetLocal(local, _)) => {
                let Known::Cell(pointer) = self.locals[local] else {
                    unreachable!("an assigned variable has a cell")
                };
                self.store_through(pointer, operand);
            }
            _ => unreachable!("what a surviving procedure assigns is a variable"),
        }
    }

    fn constant(&mut self, constant: &Constant, expr: &Expr) -> Known {
        if let Some(procedure) = self.shared.known_procedure(constant) {
            return procedure;
        }
        if let (ExprKind::Literal(_), Constant::Integer(_)) = (&expr.kind, constant)
            && let Some(member) = self.shared.enumerand(expr.span)
        {
            return Known::Plain(member);
        }
        if let Constant::Nothing = constant {
            return Known::Nothing;
        }
        let ground = self.type_of(expr.id);
        let (ty, initial) =
            (self.shared.c_type(ground), self.shared.initial(constant, ground, expr.span));
        self.materialize(&initial, ty).map_or(Known::Nothing, Known::Plain)
    }

    fn materialize(&mut self, initial: &Initial, ty: Type) -> Option<Operand> {
        Some(match initial {
            _ if ty == Type::UNIT => return None,
            Initial::Unset => Operand::zero(ty),
            Initial::Constant(operand) => *operand,
            Initial::Nan(halves) => self.nan(*halves),
            Initial::Port(port) => self.compute(super::io::routine(*port), &[], ty),
            Initial::Pointer(base, hops) => self.derived(base, hops),
            Initial::Elements(_) => return None,
            Initial::Variant(_, values)
                if values.iter().any(|value| matches!(value, Initial::Elements(_))) =>
            {
                self.loaded(initial, ty)
            }
            Initial::External(id) => {
                let effect = self.shared.module.externals[*id].effect();
                self.compute(Op::External(*id, effect), &[], ty)
            }
            Initial::Variant(variant, values) => {
                let module = &self.shared.module;
                let fields = &module.structs[module.types.struct_of(ty)].variants
                    [usize::from(*variant)]
                .fields;
                let built = |field| {
                    if module.is_built(field) { module.types.reads_as(field) } else { Type::UNIT }
                };
                let types: Vec<_> = fields.iter().map(|&(_, field)| built(field)).collect();
                let operands: Vec<_> = values
                    .iter()
                    .zip(types)
                    .filter_map(|(value, field)| self.materialize(value, field))
                    .collect();
                self.compute(Op::Build(*variant), &operands, ty)
            }
        })
    }
}
