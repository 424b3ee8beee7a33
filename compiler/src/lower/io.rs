//! Input, output and the end of the program, which the runtime carries out.

use super::builder::Builder;
use crate::ast::{Io, Scalar};
use crate::diagnostic::Diagnostic;
use crate::ir::{Effect, Exit, Op, Operand, Type};
use crate::types::Ground;

/// A call of the C function of this name.
macro_rules! runtime {
    ($name:literal, $effect:ident) => {
        $crate::ir::Op::Runtime(&$crate::ir::Routine {
            name: $name,
            effect: $crate::ir::Effect::$effect,
        })
    };
}
pub(super) use runtime;

pub(super) fn routine(operation: Io) -> Op {
    match operation {
        Io::CurrentInput => runtime!("stdin", None),
        Io::CurrentOutput => runtime!("stdout", None),
        Io::CurrentError => runtime!("stderr", None),
        Io::OpenInput => runtime!("psrt_open_input_file", Acts),
        Io::OpenOutput => runtime!("psrt_open_output_file", Acts),
        Io::Close => runtime!("psrt_close", Acts),
        Io::ReadChar => runtime!("psrt_read_char", Acts),
        Io::PeekChar => runtime!("psrt_peek_char", Acts),
        Io::ReadInteger => runtime!("psrt_read_integer", Acts),
        Io::ReadBlock => runtime!("psrt_read_block", Acts),
        Io::WriteChar => runtime!("psrt_write_char", Acts),
        Io::WriteString => runtime!("psrt_write_string", Acts),
        Io::WriteInteger => runtime!("psrt_write_integer", Acts),
        Io::WriteBlock => runtime!("psrt_write_block", Acts),
        Io::Flush => runtime!("psrt_force_output", Acts),
        Io::ErrorString => runtime!("psrt_error_string", Reads),
    }
}

impl Builder<'_, '_> {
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
            Some((Type::UNSIGNED, value)) => (runtime!("psrt_write_unsigned", Acts), value),
            Some((Type::FLOAT, value)) => (runtime!("psrt_write_float", Acts), value),
            Some((Type::BOOLEAN, value)) => {
                let [yes, no] = [b"#t", b"#f"].map(|text| self.shared.text(text[..].into()));
                (
                    routine(Io::WriteString),
                    self.compute(Op::Select, &[value, yes, no], Type::STRING),
                )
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

    pub(super) fn halt(&mut self, op: Op, arguments: &[Operand]) {
        debug_assert!(matches!(op, Op::Runtime(routine) if routine.effect == Effect::Halts));
        self.emit(op, arguments, &[]);
        self.finish(Exit::Unreachable);
    }
}
