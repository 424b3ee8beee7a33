//! What each primitive does besides giving its results.
//!
//! This is the only statement of it. The expander orders operands by it, and lowering hands it on
//! to the optimiser and the emitter. No `match` here has a default, so a new operation does not
//! compile until its effect is stated.

use super::{DeclarationKind, Definitions, IntegerOp, Io, Operation, Primitive, Scalar};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Effect {
    /// Its results depend on its operands alone.
    Pure,
    /// It reads memory, so it must stay on its side of a store.
    Loads,
    /// It reads nothing, but may end the program as `error` does: a division.
    Traps,
    /// It gives new memory, and may be left out if nothing uses that.
    Allocates,
    /// It writes or frees memory, and may read it too.
    Stores,
    /// It reads or writes what a device or a signal handler also uses: each access happens, in
    /// order.
    Volatile,
    /// It uses a port, and the memory that it is given.
    Io,
    /// It may do anything: arbitrary C, or a procedure that is not known.
    Foreign,
    /// It ends the program.
    Halts,
}

impl Effect {
    /// Whether an operand with this effect runs before those that only compute and read.
    pub(crate) const fn acts(self) -> bool {
        match self {
            Effect::Pure | Effect::Loads | Effect::Traps => false,
            Effect::Allocates
            | Effect::Stores
            | Effect::Volatile
            | Effect::Io
            | Effect::Foreign
            | Effect::Halts => true,
        }
    }
}

impl Primitive {
    pub(crate) fn effect(self, definitions: &Definitions) -> Effect {
        match self {
            Primitive::Builtin(index) => super::BUILTINS[usize::from(index)].operation.effect(),
            Primitive::Construct(id, _) => match definitions.types[id].kind {
                DeclarationKind::Record => Effect::Allocates,
                DeclarationKind::Struct | DeclarationKind::Data => Effect::Pure,
            },
            Primitive::Field(id, ..) => match definitions.types[id].kind {
                DeclarationKind::Record => Effect::Loads,
                DeclarationKind::Struct | DeclarationKind::Data => Effect::Pure,
            },
            Primitive::SetField(..) => Effect::Stores,
            Primitive::IsVariant(..) => Effect::Pure,
            Primitive::Place(op) => op.effect(definitions),
        }
    }
}

impl Operation {
    /// The most that it does, on operands of any type.
    pub(crate) const fn effect(self) -> Effect {
        use Operation::*;
        match self {
            Add | Subtract | Multiply | Divide | BitwiseNot | Abs | Min | Max | Math(_) => {
                Effect::Pure
            }
            Compare(_) | Same | Not | Convert(_) | IsAddress | CharCode | AsString => Effect::Pure,
            NullPointer | IsNull | AddressAdd | AddressSubtract | AddressDifference => Effect::Pure,
            AddressToString | StringToAddress | VectorLength => Effect::Pure,
            Bits(_) | Wrap(_) => Effect::Pure,
            Values | Unspecific | LoopDone | SameType | AsTypeOf => Effect::Pure,
            Integer(operation) => operation.effect(),
            Expt => IntegerOp::Expt.effect(),
            VectorRef | StringLength | SameText | Load(_) | MemoryEqual => Effect::Loads,
            MakeVector | MakeFilledVector(_) | MakeString | AllocateMemory => Effect::Allocates,
            VectorSet | Store(_) | CopyMemory | Deallocate => Effect::Stores,
            Io(operation) => operation.effect(),
            Service(service) => service.effect(),
            Display | Newline => Effect::Io,
            CallWithValues | WithEscape => Effect::Foreign,
            Error | Exit | Refuse => Effect::Halts,
        }
    }

    /// What it does to numbers of one kind. Only a power of a signed integer may divide by zero.
    pub(crate) const fn effect_on(self, kind: Scalar) -> Effect {
        match (self, kind) {
            (Operation::Expt, Scalar::Float | Scalar::Unsigned) => Effect::Pure,
            _ => self.effect(),
        }
    }
}

impl IntegerOp {
    pub(crate) const fn effect(self) -> Effect {
        use IntegerOp::*;
        match self {
            Add | Subtract | Multiply | And | Or | Xor => Effect::Pure,
            ShiftLeft | ShiftRight | LogicalShiftRight => Effect::Pure,
            Quotient | Remainder | Modulo | UnsignedQuotient | UnsignedRemainder => Effect::Traps,
            // Zero to a negative power is a division by zero.
            Expt => Effect::Traps,
        }
    }
}

impl Io {
    pub(crate) const fn effect(self) -> Effect {
        use Io::*;
        match self {
            CurrentInput | CurrentOutput | CurrentError => Effect::Pure,
            ErrorString => Effect::Loads,
            OpenInput | OpenOutput | Close | Flush => Effect::Io,
            ReadChar | PeekChar | ReadInteger | ReadBlock => Effect::Io,
            WriteChar | WriteString | WriteInteger | WriteBlock => Effect::Io,
        }
    }
}
