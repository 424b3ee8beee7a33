//! Scheme's ports, where a failure is an error.

use std::path::Path;

use super::{Native, native, predicate};
use crate::eval::call::{Call, Outcome};
use crate::eval::ports::{Input, Output, Ports, Status, describe};
use crate::eval::print::Style;
use crate::eval::{Port, Value};
use crate::read::{is_unfinished, read};
use crate::source::Sources;

/// What one `write` may produce.
const LONGEST_TEXT: usize = 16 << 20;
/// In steps.
const TRANSFER_COST: usize = 200;
const OPENING_COST: usize = 10_000;

pub(super) static PROCEDURES: &[Native] = &[
    predicate!("eof-object?", Value::EndOfFile),
    native("input-port?", 1..=1, |call| is_port(call, |ports, port| ports.input(port).is_ok())),
    native("output-port?", 1..=1, |call| is_port(call, |ports, port| ports.output(port).is_ok())),
    native("current-input-port", 0..=0, |call| Ok(Value::Port(call.world.ports.current_input))),
    native("current-output-port", 0..=0, |call| Ok(Value::Port(call.world.ports.current_output))),
    native("current-error-port", 0..=0, |_| Ok(Value::Port(Port::StandardError))),
    native("%set-current-input-port!", 1..=1, |call| {
        call.world.ports.current_input = port(call, 0, Port::StandardInput)?;
        Ok(Value::Unspecific)
    }),
    native("%set-current-output-port!", 1..=1, |call| {
        call.world.ports.current_output = port(call, 0, Port::StandardOutput)?;
        Ok(Value::Unspecific)
    }),
    native("open-input-file", 1..=1, |call| open(call, Ports::open_input)),
    native("open-output-file", 1..=1, |call| open(call, Ports::open_output)),
    native("make-string-input-port", 1..=1, |call| {
        let text = call.bytes(0)?;
        call.world.budget.allocate_array::<u8>(text.len() + TRANSFER_COST)?;
        Ok(Value::Port(call.world.ports.open_input_string(text)))
    }),
    native("make-string-output-port", 0..=0, |call| {
        call.world.budget.spend(TRANSFER_COST)?;
        Ok(Value::Port(call.world.ports.open_output_string()))
    }),
    native("string-output-port-output", 1..=1, |call| {
        match about_output(call, |output| output.text().map(<[u8]>::to_vec))? {
            Some(text) => call.new_string(text),
            None => Err(call.expected("a port that builds a string", &call.arguments[0])),
        }
    }),
    native("current-row", 1..=1, |call| about_output(call, |at| Value::Integer(at.row as i64))),
    native("current-column", 1..=1, |call| {
        about_output(call, |at| Value::Integer(at.column as i64))
    }),
    native("close-input-port", 1..=1, close),
    native("close-output-port", 1..=1, close),
    native("read-char", 0..=1, |call| reading(call, Input::next).map(character)),
    native("peek-char", 0..=1, |call| reading(call, Input::peek).map(character)),
    native("char-ready?", 0..=1, |call| reading(call, |_| Ok(true.into()))),
    native("read", 0..=1, read_datum),
    native("%write", 1..=2, |call| print(call, Style::Write)),
    native("%display", 1..=2, |call| print(call, Style::Display)),
    native("write-char", 1..=2, |call| write(call, 1, &[call.character(0)?])),
    native("newline", 0..=1, |call| write(call, 0, b"\n")),
];

fn checked<T>(call: &Call, result: Status<T>) -> Outcome<T> {
    result.map_err(|status| format!("`{}` fails: {}", call.name(), describe(status)).into())
}

fn port(call: &Call, operand: usize, default: Port) -> Outcome<Port> {
    match call.arguments.get(operand) {
        None => Ok(default),
        Some(Value::Port(port)) => Ok(*port),
        Some(other) => Err(call.expected("a port", other)),
    }
}

fn is_port(call: &mut Call, holds: fn(&mut Ports, Port) -> bool) -> Outcome {
    Ok(matches!(call.arguments[0], Value::Port(port) if holds(&mut call.world.ports, port)).into())
}

fn open(call: &mut Call, how: fn(&mut Ports, &[u8]) -> Status<Port>) -> Outcome {
    call.world.budget.spend(OPENING_COST)?;
    let name = call.bytes(0)?;
    how(&mut call.world.ports, &name).map(Value::Port).map_err(|status| {
        format!("cannot open {}: {}", call.arguments[0].brief(call.definitions), describe(status))
            .into()
    })
}

fn close(call: &mut Call) -> Outcome {
    let result = match port(call, 0, Port::StandardInput)? {
        port @ Port::File(_) => call.world.ports.close(port),
        _ => Ok(()),
    };
    checked(call, result).map(|()| Value::Unspecific)
}

fn reading<T>(call: &mut Call, how: impl FnOnce(&mut Input) -> Status<T>) -> Outcome<T> {
    let port = port(call, 0, call.world.ports.current_input)?;
    let result = call.world.ports.input(port).and_then(how);
    checked(call, result)
}

fn about_output<T>(call: &mut Call, question: impl FnOnce(&Output) -> T) -> Outcome<T> {
    let port = port(call, 0, Port::StandardOutput)?;
    let answer = call.world.ports.output(port).map(|output| question(output));
    checked(call, answer)
}

fn character(byte: Option<u8>) -> Value {
    byte.map_or(Value::EndOfFile, Value::Char)
}

/// Reads whole lines until they hold a datum, and puts back what follows it.
fn read_datum(call: &mut Call) -> Outcome {
    let mut bytes = Vec::new();
    loop {
        let at_least = 2 * bytes.len();
        let at_end = loop {
            call.world.budget.spend(TRANSFER_COST / 4)?;
            let Some(byte) = reading(call, Input::next)? else { break true };
            bytes.push(byte);
            if byte == b'\n' && bytes.len() > at_least {
                break false;
            }
        };
        let text = String::from_utf8_lossy(&bytes);
        if !at_end && is_unfinished(&text) {
            continue;
        }
        let mut sources = Sources::default();
        let file = sources.add_text(Path::new(""), text.to_string());
        let data =
            read(&mut sources, file).map_err(|error| format!("`read` fails: {}", error.message))?;
        if let Some(datum) = data.first() {
            let end = sources.locate(datum.span).map_or(text.len(), |place| place.bytes.end);
            reading(call, |input| {
                input.put_back(&text.as_bytes()[end..]);
                Ok(())
            })?;
            return Ok(Value::quoted(datum));
        } else if at_end {
            return Ok(Value::EndOfFile);
        }
    }
}

fn print(call: &mut Call, style: Style) -> Outcome {
    let text = printed(call, style)?;
    write(call, 1, &text)
}

/// The text of the first operand.
pub(in crate::eval) fn printed(call: &Call, style: Style) -> Outcome<Vec<u8>> {
    let text = call.arguments[0].print(call.definitions, style, LONGEST_TEXT);
    if text.len() > LONGEST_TEXT {
        return Err(format!(
            "`{}` is given something circular, or too large to write",
            call.name()
        )
        .into());
    }
    Ok(text)
}

fn write(call: &mut Call, port_operand: usize, bytes: &[u8]) -> Outcome {
    call.world.budget.spend(TRANSFER_COST + 8 * bytes.len())?;
    let port = port(call, port_operand, call.world.ports.current_output)?;
    let result = call.world.ports.write(port, bytes);
    checked(call, result).map(|()| Value::Unspecific)
}
