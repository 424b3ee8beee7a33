//! Input and output, with the results that `runtime-c` gives.

use super::raw::{extent, null_pointer};
use super::sequences::{c_string, is_string};
use super::services::displayed;
use super::{Shape, coerce};
use crate::ast::{Io, Scalar, WordSize};
use crate::eval::call::{Call, Outcome};
use crate::eval::host::printed;
use crate::eval::ports::{Input, Status, describe};
use crate::eval::print::Style;
use crate::eval::{Phase, Port, Value};

/// What a call to the system costs, in steps.
const SYSTEM_COST: usize = 200;
/// A program that takes no notice of a closed pipe is stopped after all, as by `SIGPIPE`.
const MOST_BROKEN_PIPES: u32 = 100;
const KILLED_BY_PIPE: u8 = 141;

pub(super) fn apply(operation: Io, call: &mut Call) -> Outcome {
    match operation {
        Io::CurrentInput => Ok(Value::Port(call.world.ports.current_input)),
        Io::CurrentOutput => Ok(Value::Port(call.world.ports.current_output)),
        Io::CurrentError => Ok(Value::Port(Port::StandardError)),
        Io::OpenInput | Io::OpenOutput => {
            call.world.budget.spend(50 * SYSTEM_COST)?;
            let (name, ports) = (c_string(call, 0)?, &mut call.world.ports);
            let opened = match operation {
                Io::OpenInput => ports.open_input(&name),
                _ => ports.open_output(&name),
            };
            Ok(Value::values(vec![opened.map_or(Value::NullPointer, Value::Port), status(opened)]))
        }
        Io::Close => port(call, 0).map(|port| status(call.world.ports.close(port))),
        Io::Flush => port(call, 0).map(|port| status(call.world.ports.flush(port))),
        Io::ReadChar => Ok(reading(input(call)?.and_then(Input::next), Value::Char)),
        Io::PeekChar => Ok(reading(input(call)?.and_then(Input::peek), Value::Char)),
        Io::ReadInteger => {
            let word_size = call.world.word_size;
            Ok(reading(
                input(call)?.and_then(|input| read_integer(input, word_size)),
                Value::Integer,
            ))
        }
        Io::ReadBlock => read_block(call),
        Io::WriteChar => write(call, 1, &[call.word(0) as u8]),
        Io::WriteString => c_string(call, 0).and_then(|bytes| write(call, 1, &bytes)),
        Io::WriteInteger => write(call, 1, call.word(0).to_string().as_bytes()),
        Io::WriteBlock => {
            let (address, count) = (call.word(1), extent(call, 1, 2)?);
            let bytes = call.read_bytes(address, count)?;
            write(call, 0, &bytes)
        }
        Io::ErrorString => call.new_string(describe(call.word(0) as i32).into_bytes()),
    }
}

fn status<T>(result: Status<T>) -> Value {
    Value::Integer(result.err().unwrap_or(0).into())
}

/// The three results of a read: what was read, whether the input had ended, and a status.
fn reading<T: Default + Copy>(result: Status<Option<T>>, value: fn(T) -> Value) -> Value {
    let read = value(result.ok().flatten().unwrap_or_default());
    Value::values(vec![read, Value::Boolean(matches!(result, Ok(None))), status(result)])
}

/// An operand, or standard output if it is left out.
fn port(call: &mut Call, operand: usize) -> Outcome<Port> {
    call.world.budget.spend(SYSTEM_COST)?;
    let port = match call.arguments.get(operand) {
        Some(Value::Port(port)) => *port,
        Some(_) => return Err(null_pointer(call)),
        None => call.world.ports.current_output,
    };
    if call.world.ports.broken_pipes >= MOST_BROKEN_PIPES {
        call.world.exit_status = Some(KILLED_BY_PIPE);
        return Err("the output goes to a pipe that has been closed".into());
    }
    if call.world.ports.is_closed(port) {
        return Err(format!("`{}` is given a port that has been closed", call.name()).into());
    }
    Ok(port)
}

fn input<'a>(call: &'a mut Call) -> Outcome<Status<&'a mut Input>> {
    port(call, 0).map(|port| call.world.ports.input(port))
}

pub(super) fn write(call: &mut Call, port_operand: usize, bytes: &[u8]) -> Outcome {
    call.world.budget.spend(bytes.len().saturating_mul(8))?;
    port(call, port_operand).map(|port| status(call.world.ports.write(port, bytes)))
}

fn read_integer(input: &mut Input, word_size: WordSize) -> Status<Option<i64>> {
    while let Some(b' ' | b'\t'..=b'\r') = input.peek()? {
        input.next()?;
    }
    let Some(first) = input.peek()? else { return Ok(None) };
    if matches!(first, b'+' | b'-') {
        input.next()?;
    }
    let mut magnitude = None;
    while let Some(digit @ b'0'..=b'9') = input.peek()? {
        input.next()?;
        magnitude = Some(
            magnitude.unwrap_or(0i128).saturating_mul(10).saturating_add((digit - b'0').into()),
        );
    }
    let value = magnitude.ok_or(libc::EDOM)? * if first == b'-' { -1 } else { 1 };
    i64::try_from(value)
        .ok()
        .filter(|&word| word_size.wrap(word) == word)
        .map(Some)
        .ok_or(libc::ERANGE)
}

fn read_block(call: &mut Call) -> Outcome {
    let (address, count) = (call.word(1), extent(call, 1, 2)?);
    let mut bytes = Vec::new();
    let result = input(call)?.and_then(|input| {
        while bytes.len() < count
            && let Some(byte) = input.next()?
        {
            bytes.push(byte);
        }
        Ok(())
    });
    if !bytes.is_empty() {
        call.write_bytes(address, &bytes)?;
    }
    let at_end = result.is_ok() && count > 0 && bytes.is_empty();
    Ok(Value::values(vec![
        Value::Integer(bytes.len() as i64),
        Value::Boolean(at_end),
        status(result),
    ]))
}

/// The characters of a slice that has these fields.
fn slice_text(call: &mut Call, fields: Vec<Value>) -> Outcome<Vec<u8>> {
    let [items, Value::Integer(length @ 1..)] = &fields[..] else { return Ok(Vec::new()) };
    call.world.budget.spend(*length as usize)?;
    let slice = std::mem::replace(&mut call.arguments[0], items.clone());
    let (start, mut bytes) = (call.pointer(0)?, Vec::new());
    for index in 0..*length {
        let item = call.moved(start.clone(), index)?;
        match call.load(&item)? {
            Value::Char(byte) => bytes.push(byte),
            Value::Unspecific => bytes.push(0),
            _ => return Err(call.expected("a slice of characters", &slice)),
        }
    }
    Ok(bytes)
}

pub(super) fn display(call: &mut Call) -> Outcome {
    let bytes = match &call.arguments[0] {
        text if is_string(text) || matches!(text, Value::NullPointer) => c_string(call, 0)?,
        // A program that has been checked displays no other vector.
        Value::Vector(_) if call.world.phase == Phase::Run => c_string(call, 0)?,
        Value::Record(slice) if call.definitions.types[slice.declaration].is_slice() => {
            let fields = slice.fields.borrow().clone();
            slice_text(call, fields)?
        }
        &Value::Char(byte) => vec![byte],
        &Value::Unsigned(word) => call.world.word_size.unsigned(word).to_string().into_bytes(),
        &Value::Float(value) => displayed(value).into_bytes(),
        value @ (Value::Unspecific | Value::External(_)) => {
            coerce(call, value, Shape::Is(Scalar::Integer))?.brief(call.definitions).into_bytes()
        }
        _ => printed(call, Style::Display)?,
    };
    write(call, 1, &bytes)
}

/// `error` in a running program.
pub(super) fn fail(call: &mut Call) -> Outcome {
    let mut text = c_string(call, 0)?;
    for irritant in &call.arguments[1..] {
        text.extend(format!(" {}", irritant.brief(call.definitions)).bytes());
    }
    text.push(b'\n');
    let _ending_anyway = call.world.ports.flush(Port::StandardOutput);
    let _nowhere_to_report = call.world.ports.write(Port::StandardError, &text);
    call.world.exit_status = Some(255);
    Err(call.complaint().into())
}
