//! What the runtime carries out: input, output, the library's services and the end of the program.

use smallvec::smallvec;

use super::builder::Builder;
use super::known::{Known, Knowns};
use crate::ast::{Effect, Io, Operation, Scalar, Service};
use crate::diagnostic::Diagnostic;
use crate::ir::{Exit, Op, Operand, Type};
use crate::types::{Ground, Head};

/// A call of the C function of this name, which carries out an `Operation`, perhaps on one kind
/// of number.
macro_rules! runtime {
    ($name:literal, $operation:expr $(, $kind:ident)?) => {
        $crate::ir::Op::Runtime(&const {
            let effect = $crate::lower::io::runtime!(@effect $operation $(, $kind)?);
            $crate::ir::Routine { name: $name, effect }
        })
    };
    (@effect $operation:expr) => { $operation.effect() };
    (@effect $operation:expr, $kind:ident) => { $operation.effect_on($crate::ast::Scalar::$kind) };
}
pub(super) use runtime;

pub(super) fn routine(operation: Io) -> Op {
    match operation {
        Io::CurrentInput => runtime!("stdin", Io::CurrentInput),
        Io::CurrentOutput => runtime!("stdout", Io::CurrentOutput),
        Io::CurrentError => runtime!("stderr", Io::CurrentError),
        Io::OpenInput => runtime!("psrt_open_input_file", Io::OpenInput),
        Io::OpenOutput => runtime!("psrt_open_output_file", Io::OpenOutput),
        Io::Close => runtime!("psrt_close", Io::Close),
        Io::ReadChar => runtime!("psrt_read_char", Io::ReadChar),
        Io::PeekChar => runtime!("psrt_peek_char", Io::PeekChar),
        Io::ReadInteger => runtime!("psrt_read_integer", Io::ReadInteger),
        Io::ReadBlock => runtime!("psrt_read_block", Io::ReadBlock),
        Io::WriteChar => runtime!("psrt_write_char", Io::WriteChar),
        Io::WriteString => runtime!("psrt_write_string", Io::WriteString),
        Io::WriteInteger => runtime!("psrt_write_integer", Io::WriteInteger),
        Io::WriteBlock => runtime!("psrt_write_block", Io::WriteBlock),
        Io::Flush => runtime!("psrt_force_output", Io::Flush),
        Io::ErrorString => runtime!("psrt_error_string", Io::ErrorString),
    }
}

impl Builder<'_, '_> {
    pub(super) fn service(
        &mut self,
        service: Service,
        operands: &[Operand],
        result: Ground,
    ) -> Knowns {
        let op = match service {
            Service::ShortestDigits => runtime!("psrt_shortest_digits", Service::ShortestDigits),
            Service::FixedDigits => runtime!("psrt_fixed_digits", Service::FixedDigits),
            Service::DigitsToFloat => runtime!("psrt_digits_to_float", Service::DigitsToFloat),
            Service::CopyText => runtime!("psrt_copy_text", Service::CopyText),
            // Elements with no value have no size in C.
            Service::TryResize
                if self.shared.module.types.pointee(operands[0].ty()) == Type::UNIT =>
            {
                return smallvec![Known::Plain(Operand::zero(operands[0].ty()))];
            }
            Service::TryResize => runtime!("PSRT_RESIZE", Service::TryResize),
            Service::AtTopLevel => return smallvec![Known::Plain(Operand::boolean(false))],
        };
        self.produce(op, operands, result)
    }

    /// Writes to `port`, or to standard output. Gives the status.
    pub(super) fn display(
        &mut self,
        value: Option<Operand>,
        ground: Ground,
        port: Option<Operand>,
    ) -> Operand {
        let port = port.unwrap_or_else(|| {
            self.compute(routine(Io::CurrentOutput), &[], Type::scalar(Scalar::OutputPort))
        });
        let (op, value) = match value.map(|value| (value.ty(), value)) {
            Some((Type::INTEGER, value)) => (routine(Io::WriteInteger), value),
            Some((Type::CHAR, value)) => (routine(Io::WriteChar), value),
            Some((Type::STRING, value)) => (routine(Io::WriteString), value),
            Some((Type::UNSIGNED, value)) => {
                (runtime!("psrt_write_unsigned", Operation::Display), value)
            }
            Some((Type::FLOAT, value)) => (runtime!("psrt_write_float", Operation::Display), value),
            Some((Type::BOOLEAN, value)) => {
                let [yes, no] = ["#t", "#f"].map(|text| self.shared.spelling(text));
                (
                    routine(Io::WriteString),
                    self.compute(Op::Select, &[value, yes, no], Type::STRING),
                )
            }
            Some((_, slice)) if self.is_slice_of_characters(ground) => {
                return self.write_slice(slice, port);
            }
            _ => {
                let message = format!(
                    "`display` cannot write a value of type {}",
                    self.shared.typing.describe_ground(ground, self.shared.definitions)
                );
                let note = "it writes integers, unsigned integers, floats, characters, booleans and strings";
                self.shared.report(Diagnostic::error(self.span, message).note(note));
                return Operand::integer(0);
            }
        };
        self.compute(op, &[value, port], Type::INTEGER)
    }

    fn is_slice_of_characters(&self, ground: Ground) -> bool {
        matches!(self.shared.typing.parts(ground), (Head::Data(id), [item, _])
            if self.shared.definitions.types[id].is_slice() && *item == Ground::scalar(Scalar::Char))
    }

    fn write_slice(&mut self, slice: Operand, port: Operand) -> Operand {
        let items = self.compute(Op::Payload(0, 0), &[slice], Type::STRING);
        let length = self.compute(Op::Payload(0, 1), &[slice], Type::INTEGER);
        let address = self.convert(items, Type::ADDRESS);
        self.compute(routine(Io::WriteBlock), &[port, address, length], Type::INTEGER)
    }

    /// Ends the program as `error` does.
    pub(super) fn fail(&mut self, message: &'static str) {
        let operands = [self.shared.spelling(message), Operand::integer(0)];
        self.halt(runtime!("psrt_error", Operation::Error), &operands);
    }

    pub(super) fn halt(&mut self, op: Op, arguments: &[Operand]) {
        debug_assert!(matches!(op, Op::Runtime(routine) if routine.effect == Effect::Halts));
        self.emit(op, arguments, &[]);
        self.finish(Exit::Unreachable);
    }
}
