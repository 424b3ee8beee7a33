//! Arithmetic and comparison, by the type of the operands.

use super::builder::Builder;
use super::io::runtime;
use crate::ast::{Comparison, IntegerOp, Math, Operation};
use crate::ir::{FloatOp, Op, Operand, Type};

impl Builder<'_, '_> {
    /// Gives `None` if the operation is not on numbers. `ty` is the type of the result.
    pub(super) fn numeric(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        ty: Type,
    ) -> Option<Operand> {
        let is_float = ty == Type::FLOAT;
        let one = if is_float { Operand::float(1.0) } else { Operand::Word(1, ty) };
        let either =
            |integer, float| if is_float { Op::Float(float) } else { Op::Integer(integer) };
        let op = match (operation, operands) {
            (Operation::Add, []) => return Some(Operand::zero(ty)),
            (Operation::Multiply, []) => return Some(one),
            (Operation::Subtract, [only]) if is_float => {
                return Some(self.compute(Op::Float(FloatOp::Negate), &[*only], ty));
            }
            (Operation::Subtract, [only]) => {
                return self.numeric(operation, &[Operand::zero(ty), *only], ty);
            }
            (Operation::Divide, [only]) => return self.numeric(operation, &[one, *only], ty),
            (Operation::BitwiseNot, [only]) => {
                return self.numeric(
                    Operation::Integer(IntegerOp::Xor),
                    &[*only, Operand::integer(-1)],
                    ty,
                );
            }
            (Operation::Abs, [only]) => return Some(self.absolute(*only)),
            (Operation::Min | Operation::Max, _) => {
                return operands.iter().copied().reduce(|a, b| self.extreme(operation, a, b));
            }
            (Operation::Compare(comparison), _) => return Some(self.compare(comparison, operands)),
            (Operation::Convert(_), [only]) => return Some(self.convert(*only, ty)),
            (Operation::Math(function), _) => {
                return Some(self.compute(math(function, operands.len()), operands, ty));
            }
            (Operation::Add, _) => either(IntegerOp::Add, FloatOp::Add),
            (Operation::Subtract, _) => either(IntegerOp::Subtract, FloatOp::Subtract),
            (Operation::Multiply, _) => either(IntegerOp::Multiply, FloatOp::Multiply),
            (Operation::Divide, _) => Op::Float(FloatOp::Divide),
            (Operation::Integer(op), _) => Op::Integer(op),
            (Operation::Expt, _) if is_float => runtime!("pow", Operation::Expt, Float),
            (Operation::Expt, _) if ty == Type::UNSIGNED => {
                runtime!("psrt_unsigned_expt", Operation::Expt, Unsigned)
            }
            (Operation::Expt, _) => Op::Integer(IntegerOp::Expt),
            _ => return None,
        };
        operands.iter().copied().reduce(|a, b| self.compute(op, &[a, b], ty))
    }

    pub(super) fn convert(&mut self, operand: Operand, ty: Type) -> Operand {
        if operand.ty() == ty { operand } else { self.compute(Op::Convert, &[operand], ty) }
    }

    fn absolute(&mut self, number: Operand) -> Operand {
        match number.ty() {
            Type::FLOAT => self.compute(runtime!("fabs", Operation::Abs), &[number], Type::FLOAT),
            Type::UNSIGNED => number,
            ty => {
                let is_negative = self.compare(Comparison::Less, &[number, Operand::zero(ty)]);
                let negated = self.compute(
                    Op::Integer(IntegerOp::Subtract),
                    &[Operand::zero(ty), number],
                    ty,
                );
                self.compute(Op::Select, &[is_negative, negated, number], ty)
            }
        }
    }

    fn extreme(&mut self, operation: Operation, a: Operand, b: Operand) -> Operand {
        let prefers_b = self
            .compare(Comparison::Less, &if operation == Operation::Min { [b, a] } else { [a, b] });
        self.compute(Op::Select, &[prefers_b, b, a], a.ty())
    }

    pub(super) fn compare(&mut self, comparison: Comparison, operands: &[Operand]) -> Operand {
        let mut all = None;
        for pair in operands.windows(2) {
            let holds = self.compute(Op::Compare(comparison), pair, Type::BOOLEAN);
            all = Some(all.map_or(holds, |so_far| {
                self.compute(Op::Select, &[so_far, holds, Operand::boolean(false)], Type::BOOLEAN)
            }));
        }
        all.unwrap_or(Operand::boolean(true))
    }
}

fn math(function: Math, operand_count: usize) -> Op {
    match function {
        Math::Sqrt => runtime!("sqrt", Operation::Math(Math::Sqrt)),
        Math::Exp => runtime!("exp", Operation::Math(Math::Exp)),
        Math::Log => runtime!("log", Operation::Math(Math::Log)),
        Math::Sin => runtime!("sin", Operation::Math(Math::Sin)),
        Math::Cos => runtime!("cos", Operation::Math(Math::Cos)),
        Math::Tan => runtime!("tan", Operation::Math(Math::Tan)),
        Math::Asin => runtime!("asin", Operation::Math(Math::Asin)),
        Math::Acos => runtime!("acos", Operation::Math(Math::Acos)),
        Math::Atan if operand_count == 2 => runtime!("atan2", Operation::Math(Math::Atan)),
        Math::Atan => runtime!("atan", Operation::Math(Math::Atan)),
        Math::Floor => runtime!("floor", Operation::Math(Math::Floor)),
        Math::Ceiling => runtime!("ceil", Operation::Math(Math::Ceiling)),
        Math::Truncate => runtime!("trunc", Operation::Math(Math::Truncate)),
        Math::Round => runtime!("rint", Operation::Math(Math::Round)),
    }
}
