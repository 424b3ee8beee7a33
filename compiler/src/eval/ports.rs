//! Open files and the standard streams. Failures are `errno` values, as in the C runtime.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::rc::Rc;

use super::Port;
use crate::outside::{Outside, path_from_bytes};

const BLOCK: usize = 4096;

pub(super) type Status<T = ()> = Result<T, i32>;

fn errno(error: io::Error) -> i32 {
    error.raw_os_error().unwrap_or(libc::EIO)
}

/// What C's `strerror` says.
pub(super) fn describe(status: i32) -> String {
    let text = io::Error::from_raw_os_error(status).to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

pub(super) struct Input {
    source: Box<dyn Read>,
    ahead: VecDeque<u8>,
}

impl Input {
    fn new(source: Box<dyn Read>) -> Input {
        Input { source, ahead: VecDeque::new() }
    }

    pub(super) fn peek(&mut self) -> Status<Option<u8>> {
        while self.ahead.is_empty() {
            let mut buffer = [0; BLOCK];
            match self.source.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => self.ahead.extend(&buffer[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(errno(error)),
            }
        }
        Ok(self.ahead.front().copied())
    }

    pub(super) fn next(&mut self) -> Status<Option<u8>> {
        self.peek().map(|_| self.ahead.pop_front())
    }

    pub(super) fn put_back(&mut self, bytes: &[u8]) {
        for &byte in bytes.iter().rev() {
            self.ahead.push_front(byte);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Buffering {
    None,
    Lines,
    Blocks,
    /// For a port that builds a string.
    Everything,
}

/// As in C, what cannot be written is dropped, and the failure is kept for the next flush.
pub(super) struct Output {
    sink: Box<dyn Write>,
    buffering: Buffering,
    pending: Vec<u8>,
    failure: Option<i32>,
    /// How many lines have been ended, and how many bytes have followed.
    pub(super) row: usize,
    pub(super) column: usize,
}

impl Output {
    fn stream(sink: Box<dyn Write>, buffering: Buffering) -> Stream {
        let (pending, failure) = (Vec::new(), None);
        Stream::Output(Output { sink, buffering, pending, failure, row: 0, column: 0 })
    }

    /// All that has been written, if this port builds a string.
    pub(super) fn text(&self) -> Option<&[u8]> {
        (self.buffering == Buffering::Everything).then_some(&self.pending)
    }

    fn write(&mut self, bytes: &[u8]) -> Status {
        for &byte in bytes {
            self.row += usize::from(byte == b'\n');
            self.column = if byte == b'\n' { 0 } else { self.column + 1 };
        }
        self.pending.extend_from_slice(bytes);
        let is_due = match self.buffering {
            Buffering::None => true,
            Buffering::Everything => false,
            Buffering::Lines if bytes.contains(&b'\n') => true,
            Buffering::Lines | Buffering::Blocks => self.pending.len() > BLOCK,
        };
        if is_due { self.drain() } else { Ok(()) }
    }

    fn drain(&mut self) -> Status {
        if self.pending.is_empty() || self.buffering == Buffering::Everything {
            return Ok(());
        }
        let result =
            self.sink.write_all(&self.pending).and_then(|()| self.sink.flush()).map_err(errno);
        self.pending.clear();
        self.failure = result.err().or(self.failure);
        result
    }

    fn flush(&mut self) -> Status {
        self.drain().and(self.failure.take().map_or(Ok(()), Err))
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        let _nobody_to_tell = self.drain();
    }
}

enum Stream {
    Input(Input),
    Output(Output),
    Closed,
}

pub(super) struct Ports {
    outside: Rc<dyn Outside>,
    /// The three standard streams, then files in the order opened.
    streams: Vec<Stream>,
    /// What Scheme's `with-input-from-file` and `with-output-to-file` change.
    pub(super) current_input: Port,
    pub(super) current_output: Port,
    /// Whether the last byte written to standard output was not a newline.
    pub(super) line_is_unfinished: bool,
    /// How many writes have met a closed pipe.
    pub(super) broken_pipes: u32,
}

impl Ports {
    /// What is written at compile time goes to standard error: the C may go to standard output.
    pub(super) fn new(outside: Rc<dyn Outside>) -> Ports {
        let error = || Output::stream(outside.standard_error(), Buffering::None);
        Ports {
            streams: vec![Stream::Input(Input::new(outside.standard_input())), error(), error()],
            current_input: Port::StandardInput,
            current_output: Port::StandardOutput,
            line_is_unfinished: false,
            broken_pipes: 0,
            outside,
        }
    }

    pub(super) fn connect_output(&mut self) {
        let buffering =
            if self.outside.output_is_terminal() { Buffering::Lines } else { Buffering::Blocks };
        *self.stream(Port::StandardOutput) =
            Output::stream(self.outside.standard_output(), buffering);
        self.line_is_unfinished = false;
    }

    fn stream(&mut self, port: Port) -> &mut Stream {
        &mut self.streams[match port {
            Port::StandardInput => 0,
            Port::StandardOutput => 1,
            Port::StandardError => 2,
            Port::File(index) => index as usize,
        }]
    }

    fn add(&mut self, stream: Stream) -> Port {
        self.streams.push(stream);
        Port::File(self.streams.len() as u32 - 1)
    }

    pub(super) fn open_input(&mut self, name: &[u8]) -> Status<Port> {
        let file = self.outside.open(&path_from_bytes(name)).map_err(errno)?;
        Ok(self.add(Stream::Input(Input::new(file))))
    }

    pub(super) fn open_output(&mut self, name: &[u8]) -> Status<Port> {
        let file = self.outside.create(&path_from_bytes(name)).map_err(errno)?;
        Ok(self.add(Output::stream(file, Buffering::Blocks)))
    }

    pub(super) fn open_input_string(&mut self, text: Vec<u8>) -> Port {
        self.add(Stream::Input(Input::new(Box::new(io::Cursor::new(text)))))
    }

    pub(super) fn open_output_string(&mut self) -> Port {
        self.add(Output::stream(Box::new(io::sink()), Buffering::Everything))
    }

    pub(super) fn is_closed(&mut self, port: Port) -> bool {
        matches!(self.stream(port), Stream::Closed)
    }

    pub(super) fn input(&mut self, port: Port) -> Status<&mut Input> {
        // A prompt on a terminal must be seen before its answer is awaited.
        if let Ok(output) = self.output(Port::StandardOutput)
            && output.buffering == Buffering::Lines
        {
            let _kept_for_the_next_flush = output.drain();
        }
        match self.stream(port) {
            Stream::Input(input) => Ok(input),
            _ => Err(libc::EBADF),
        }
    }

    pub(super) fn output(&mut self, port: Port) -> Status<&mut Output> {
        match self.stream(port) {
            Stream::Output(output) => Ok(output),
            _ => Err(libc::EBADF),
        }
    }

    pub(super) fn write(&mut self, port: Port, bytes: &[u8]) -> Status {
        if let (Port::StandardOutput, Some(&last)) = (port, bytes.last()) {
            self.line_is_unfinished = last != b'\n';
        }
        let result = self.output(port)?.write(bytes);
        self.broken_pipes += u32::from(result == Err(libc::EPIPE));
        result
    }

    pub(super) fn flush(&mut self, port: Port) -> Status {
        let result = self.output(port)?.flush();
        self.broken_pipes += u32::from(result == Err(libc::EPIPE));
        result
    }

    /// Fails if output is lost now, or has been lost from standard output with no one told.
    pub(super) fn flush_all(&mut self) -> Status {
        let mut result = self.output(Port::StandardOutput).map_or(Ok(()), Output::flush);
        for stream in &mut self.streams {
            if let Stream::Output(output) = stream {
                result = result.and(output.drain());
            }
        }
        result
    }

    pub(super) fn close(&mut self, port: Port) -> Status {
        match std::mem::replace(self.stream(port), Stream::Closed) {
            Stream::Output(mut output) => output.flush(),
            Stream::Input(_) | Stream::Closed => Ok(()),
        }
    }
}
