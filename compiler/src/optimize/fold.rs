//! Works out at compile time what can be, with the same arithmetic as the evaluator.
//!
//! What would come out otherwise with words of the other size is left to the C compiler, so that
//! the same C serves both. A constant that is too wide for 32 bits stands for its low half there.

use crate::ast::{Comparison, IntegerOp, WordSize};
use crate::ir::{
    BlockData, Exit, FloatOp, Function, Inst, Module, Op, Operand, Operands, Place, Type, TypeKind,
};

struct Folder<'a> {
    module: &'a Module,
    /// By value number: what it has been found to be, or else how it is computed.
    facts: Vec<Fact>,
}

#[derive(Clone)]
enum Fact {
    Unknown,
    Is(Operand),
    Computed(Op, Operands),
}

/// Tells whether the flow of control may now be simpler.
pub(super) fn fold(module: &Module, function: &mut Function) -> bool {
    let mut folder = Folder { module, facts: vec![Fact::Unknown; function.names.len()] };
    let mut simpler = false;
    for id in function.reverse_postorder() {
        let block = &mut function.blocks[id];
        let before = block.insts.len();
        block.insts.retain_mut(|inst| {
            for operand in inst.arguments.iter_mut() {
                folder.resolve(operand);
            }
            folder.rewrite(inst);
            let &[result] = &inst.results[..] else { return true };
            let known = folder.evaluate(inst.op, &inst.arguments, result.ty);
            folder.facts[result.index()] = match (known, inst.op) {
                (Some(operand), _) => Fact::Is(operand),
                (
                    _,
                    Op::Not
                    | Op::Convert
                    | Op::Offset
                    | Op::Build(_)
                    | Op::Payload(..)
                    | Op::Integer(IntegerOp::Add),
                ) => Fact::Computed(inst.op, inst.arguments.clone()),
                _ => Fact::Unknown,
            };
            if let Some(Operand::Value(same)) = known {
                function.names[same.index()] =
                    function.names[same.index()].or(function.names[result.index()]);
            }
            known.is_none()
        });
        for operand in block.exit.operands_mut().iter_mut() {
            folder.resolve(operand);
        }
        simpler |= folder.decide(block)
            || block.insts.len() < before && matches!(block.exit, Exit::Jump(..));
    }
    simpler
}

impl Folder<'_> {
    fn resolve(&self, operand: &mut Operand) {
        if let Some(Fact::Is(known)) = operand.value().map(|value| &self.facts[value.index()]) {
            *operand = *known;
        }
    }

    fn definition(&self, operand: Operand) -> Option<(Op, &[Operand])> {
        match &self.facts[operand.value()?.index()] {
            Fact::Computed(op, arguments) => Some((*op, arguments)),
            _ => None,
        }
    }

    fn decide(&self, block: &mut BlockData) -> bool {
        block.exit = match block.exit {
            Exit::Branch(Operand::Word(value, _), targets) => {
                Exit::Jump(targets[usize::from(value == 0)], Operands::new())
            }
            Exit::Branch(_, [yes, no]) if yes == no => Exit::Jump(yes, Operands::new()),
            Exit::Branch(condition, [yes, no]) => match self.definition(condition) {
                Some((Op::Not, &[opposite])) => {
                    block.odds.shares.reverse();
                    Exit::Branch(opposite, [no, yes])
                }
                _ => return false,
            },
            Exit::TailCall(crate::ir::Callee::Pointer, ref arguments)
                if let Operand::Function(id, _) = arguments[0] =>
            {
                Exit::TailCall(crate::ir::Callee::Direct(id), arguments[1..].into())
            }
            _ => return false,
        };
        true
    }

    /// Puts an instruction in its simplest form.
    fn rewrite(&self, inst: &mut Inst) {
        use IntegerOp::{Add, And, Modulo, Multiply, Or, Subtract, Xor};
        let word = self.module.word_size;
        // A slot of a storage type converts what goes through it, as no variable does.
        let types = &self.module.types;
        let is_plain = |pointer| types.reads_as(types.pointee(pointer)) == types.pointee(pointer);
        match (inst.op, &mut inst.arguments[..]) {
            (Op::Integer(Add | Multiply | And | Or | Xor), [Operand::Word(..), _]) => {
                inst.arguments.swap(0, 1)
            }
            (Op::Integer(Subtract), [_, Operand::Word(amount, _)])
                if word.is_portable(Subtract, 0, *amount) =>
            {
                (inst.op, *amount) = (Op::Integer(Add), word.wrap(amount.wrapping_neg()));
            }
            // Unlike a remainder, this is the low bits of a negative number too.
            (Op::Integer(Modulo), [_, Operand::Word(divisor @ 1..=0x4000_0000, _)])
                if divisor.count_ones() == 1 =>
            {
                (inst.op, *divisor) = (Op::Integer(And), *divisor - 1);
            }
            (Op::Load(Place::Element), &mut [Operand::Slot(slot, ty), _]) if is_plain(ty) => {
                (inst.op, inst.arguments) = (Op::Load(Place::Slot(slot)), Operands::new())
            }
            (Op::Store(Place::Element), &mut [Operand::Slot(slot, ty), _, value])
                if is_plain(ty) =>
            {
                (inst.op, inst.arguments) =
                    (Op::Store(Place::Slot(slot)), smallvec::smallvec![value]);
            }
            (Op::Call(crate::ir::Callee::Pointer), &mut [Operand::Function(id, _), ..]) => {
                inst.op = Op::Call(crate::ir::Callee::Direct(id));
                inst.arguments.remove(0);
            }
            _ => {}
        }
        if let (op @ (Op::Integer(Add) | Op::Offset), [base, Operand::Word(outer, _)]) =
            (inst.op, &mut inst.arguments[..])
            && let Some((inner_op, &[origin, Operand::Word(inner, _)])) = self.definition(*base)
            && inner_op == op
            && word.is_portable(Add, *outer, inner)
        {
            (*base, *outer) = (origin, word.wrap(outer.wrapping_add(inner)));
        }
    }

    fn evaluate(&self, op: Op, arguments: &[Operand], ty: Type) -> Option<Operand> {
        let computes = matches!(op, Op::Integer(_) | Op::Compare(_) | Op::Convert | Op::Offset);
        if computes && arguments.iter().any(|operand| matches!(operand, Operand::Named(..))) {
            let plain: Operands = arguments.iter().map(|operand| operand.plain()).collect();
            return self.evaluate(op, &plain, ty);
        }
        use Operand::{Float, Word};
        let word = self.module.word_size;
        Some(match (op, arguments) {
            (Op::Integer(op), &[Word(a, _), Word(b, _)]) if !word.is_portable(op, a, b) => {
                return None;
            }
            (Op::Offset, &[Word(a, _), Word(b, _)]) if !word.is_portable(IntegerOp::Add, a, b) => {
                return None;
            }
            (Op::Integer(op), &[Word(a, _), Word(b, _)]) => Word(word.apply(op, a, b)?, ty),
            (Op::Integer(op), &[a, Word(b, _)]) => return identity(op, a, b),
            // As in `zero?`, which serves every kind of number.
            (Op::Integer(IntegerOp::Subtract), &[a, b]) if a == b => Operand::zero(ty),
            (Op::Float(op), &[Float(a), ref rest @ ..]) => match (op, f64::from_bits(a), rest) {
                (FloatOp::Negate, a, _) => Operand::float(-a),
                (op, a, &[Float(b)]) => Operand::float(float_arithmetic(op, a, f64::from_bits(b))),
                _ => return None,
            },
            (Op::Compare(comparison), &[a, b]) => {
                Operand::boolean(at_both_sizes(|word| compare(comparison, a, b, word))??)
            }
            (Op::Not, &[Word(value, _)]) => Operand::boolean(value == 0),
            (Op::Not, &[value]) => {
                return self
                    .definition(value)
                    .filter(|(op, _)| *op == Op::Not)
                    .map(|(_, inner)| inner[0]);
            }
            (Op::Select, &[Word(condition, _), yes, no]) => {
                if condition != 0 {
                    yes
                } else {
                    no
                }
            }
            (Op::Select, &[_, yes, no]) if yes == no => yes,
            (Op::Convert, &[value]) => return self.convert(value, ty),
            (Op::Offset, &[address, Word(0, _)]) => address,
            (Op::Locate(Place::Element), &[pointer, Word(0, _)]) if pointer.ty() == ty => pointer,
            (Op::Offset, &[Word(a, _), Word(b, _)]) => Word(word.wrap(a.wrapping_add(b)), ty),
            // The C may have no tag for it.
            (Op::Tag, &[whole])
                if self.module.structs[self.module.types.struct_of(whole.ty())].variants.len()
                    == 1 =>
            {
                Operand::integer(0)
            }
            (Op::Tag, &[Word(tag, _)]) => Operand::integer(tag),
            (Op::Payload(..), &[Word(..)]) => Operand::zero(ty),
            (Op::Payload(..), &[whole]) if self.module.is_imported(whole.ty()) => return None,
            (Op::Tag | Op::Payload(..), &[whole]) => match (op, self.definition(whole)?) {
                (Op::Tag, (Op::Build(variant), _)) => Operand::integer(variant.into()),
                (Op::Payload(wanted, field), (Op::Build(variant), values)) if wanted == variant => {
                    let types = &self.module.types;
                    let fields = &self.module.structs[types.struct_of(whole.ty())].variants
                        [usize::from(variant)]
                    .fields;
                    let (earlier, [(_, stored), ..]) = fields.split_at(field.into()) else {
                        return None;
                    };
                    let position =
                        earlier.iter().filter(|&&(_, ty)| self.module.is_built(ty)).count();
                    return (types.reads_as(*stored) == *stored).then_some(values[position]);
                }
                // Only splitting reads a field of another variant, and nothing then uses it.
                (Op::Payload(..), (Op::Build(_), _)) => Operand::zero(ty),
                _ => return None,
            },
            (Op::Build(variant), fields) => return self.rebuilt(variant, fields, ty),
            _ => return None,
        })
    }

    /// The value that these are the fields of, as in the clause `((err reason) (err reason))`.
    fn rebuilt(&self, variant: u16, fields: &[Operand], ty: Type) -> Option<Operand> {
        let whole = *self.definition(*fields.first()?)?.1.first()?;
        let is_own_field = |(index, &field)| {
            self.definition(field) == Some((Op::Payload(variant, index), &[whole]))
        };
        let is_same = whole.ty() == ty && (0..).zip(fields).all(is_own_field);
        (is_same && self.module.is_data_type(ty)).then_some(whole)
    }

    fn convert(&self, value: Operand, ty: Type) -> Option<Operand> {
        if [value.ty(), ty].iter().any(|&ty| matches!(self.module.types[ty], TypeKind::Stored(_))) {
            return None;
        }
        Some(match (value, ty) {
            (Operand::Word(value, Type::UNSIGNED), Type::FLOAT) => {
                Operand::float(at_both_sizes(|word| word.unsigned(value))? as f64)
            }
            (Operand::Word(value, _), Type::FLOAT) => {
                Operand::float(at_both_sizes(|word| word.wrap(value))? as f64)
            }
            (Operand::Word(value, _), Type::CHAR) => Operand::Word(value & 0xFF, ty),
            (Operand::Word(value, _), Type::INTEGER | Type::UNSIGNED | Type::ADDRESS)
            | (Operand::Word(value @ 0, _), _) => Operand::Word(value, ty),
            (Operand::Word(value, Type::ADDRESS), _) => Operand::Word(value, ty),
            (Operand::Float(bits), _) => Operand::Word(
                at_both_sizes(|word| word.float_to_integer(f64::from_bits(bits)))?,
                ty,
            ),
            _ => match self.definition(value)? {
                // There and back, where the way there loses nothing.
                (Op::Convert, &[original])
                    if original.ty() == ty
                        && ![value.ty(), ty].contains(&Type::FLOAT)
                        && value.ty() != Type::CHAR =>
                {
                    original
                }
                _ => return None,
            },
        })
    }
}

fn at_both_sizes<T: PartialEq>(result: impl Fn(WordSize) -> T) -> Option<T> {
    Some(result(WordSize::Bits64)).filter(|wide| *wide == result(WordSize::Bits32))
}

fn identity(op: IntegerOp, value: Operand, constant: i64) -> Option<Operand> {
    use IntegerOp::*;
    match (op, constant) {
        (Add | Or | Xor | ShiftLeft | ShiftRight | LogicalShiftRight, 0)
        | (Multiply | Quotient | UnsignedQuotient | Expt, 1)
        | (And, -1) => Some(value),
        (Multiply | And, 0) => Some(Operand::zero(value.ty())),
        _ => None,
    }
}

fn float_arithmetic(op: FloatOp, a: f64, b: f64) -> f64 {
    match op {
        FloatOp::Add => a + b,
        FloatOp::Subtract => a - b,
        FloatOp::Multiply => a * b,
        FloatOp::Divide => a / b,
        FloatOp::Negate => -a,
    }
}

fn compare(comparison: Comparison, a: Operand, b: Operand, word: WordSize) -> Option<bool> {
    use Operand::{Float, Function, Static, Text, Word};
    let ty = a.ty();
    // The least and the greatest that an operand can be, as an unsigned number.
    let range = |operand| match operand {
        Word(value, _) => [word.unsigned(value); 2],
        _ if ty == Type::CHAR => [0, 255],
        _ => [0, word.unsigned(-1)],
    };
    match (a, b) {
        (Float(a), Float(b)) => Some(comparison.holds(f64::from_bits(a), f64::from_bits(b))),
        _ if ty == Type::FLOAT => None,
        (Word(a, Type::INTEGER), Word(b, _)) => Some(comparison.holds(word.wrap(a), word.wrap(b))),
        (Word(a, _), Word(b, _)) => Some(comparison.holds(word.unsigned(a), word.unsigned(b))),
        _ if a == b => Some(comparison.holds(0, 0)),
        (
            Static(..) | Function(..) | Text(_) | Word(..),
            Static(..) | Function(..) | Text(_) | Word(..),
        ) => Some(false),
        _ if ty == Type::INTEGER || comparison == Comparison::Equal => None,
        _ => {
            let ([low_a, high_a], [low_b, high_b]) = (range(a), range(b));
            let outcome = comparison.holds(low_a, high_b);
            (outcome == comparison.holds(high_a, low_b)).then_some(outcome)
        }
    }
}
