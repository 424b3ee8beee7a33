//! Callbacks whose declared C types, such as `int`, are not those of the procedure.

use super::Lowering;
use super::builder::Builder;
use crate::freeze::Label;
use crate::ir::{Callee, ENTRY, Exit, Function, FunctionId, Op, Operand, Origin, Type, TypeKind};
use crate::source::Symbol;
use crate::types::Ground;

impl Lowering<'_> {
    /// A function of the procedure type `declared` that calls `target`, converting both ways.
    pub(super) fn adapter(&mut self, target: FunctionId, declared: Type) -> FunctionId {
        if let Some(&known) = self.adapters.get(&(target, declared)) {
            return known;
        }
        let TypeKind::Procedure(parameters, results) = self.module.types[declared].clone() else {
            unreachable!("it is the type of a callback")
        };
        let inner = &self.module.functions[target];
        let (own_parameters, own_results) = (inner.parameters().to_vec(), inner.results.clone());
        let label =
            Label { name: Symbol::new(&format!("{}-for-c", inner.label.name)), ..inner.label };
        let function = Function::new(label, inner.span, Origin::Local, results.clone());
        let mut builder = Builder::new(self, function, Ground::UNIT);
        let mut arguments = Vec::new();
        for (ty, own) in parameters.into_iter().zip(own_parameters) {
            let given = builder.function.add_parameter(ENTRY, ty, None);
            arguments.push(builder.convert(given.into(), own.ty));
        }
        let values = builder.emit(Op::Call(Callee::Direct(target)), &arguments, &own_results);
        let returned = values
            .into_iter()
            .zip(results)
            .map(|(value, ty)| builder.convert(Operand::Value(value), ty))
            .collect();
        builder.finish(Exit::Return(returned));
        let function = builder.function;
        let id = self.module.functions.push(function);
        self.adapters.insert((target, declared), id);
        id
    }
}
