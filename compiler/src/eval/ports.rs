//! Open files and the standard streams. Failures are `errno` values, as in the C runtime.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

use super::Port;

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
    fn new(source: impl Read + 'static) -> Input {
        Input { source: Box::new(source), ahead: VecDeque::new() }
    }

    pub(super) fn peek(&mut self) -> Status<Option<u8>> {
        while self.ahead.is_empty() {
            let mut buffer = [0; 4096];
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
        bytes.iter().rev().for_each(|&byte| self.ahead.push_front(byte));
    }
}

enum Stream {
    Input(Input),
    Output(Box<dyn Write>),
    Closed,
}

pub(super) struct Ports {
    /// The three standard streams, then files in the order opened.
    streams: Vec<Stream>,
    /// What Scheme's `with-input-from-file` and `with-output-to-file` change.
    pub(super) current_input: Port,
    pub(super) current_output: Port,
}

/// What is written at compile time goes to standard error, since the C may go to standard output.
impl Default for Ports {
    fn default() -> Ports {
        let error = || Stream::Output(Box::new(io::stderr()));
        let streams = vec![Stream::Input(Input::new(io::stdin())), error(), error()];
        Ports { streams, current_input: Port::StandardInput, current_output: Port::StandardOutput }
    }
}

impl Ports {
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
        let file = File::open(path(name)).map_err(errno)?;
        Ok(self.add(Stream::Input(Input::new(file))))
    }

    pub(super) fn open_output(&mut self, name: &[u8]) -> Status<Port> {
        let file = File::create(path(name)).map_err(errno)?;
        Ok(self.add(Stream::Output(Box::new(BufWriter::new(file)))))
    }

    pub(super) fn is_closed(&mut self, port: Port) -> bool {
        matches!(self.stream(port), Stream::Closed)
    }

    pub(super) fn input(&mut self, port: Port) -> Status<&mut Input> {
        match self.stream(port) {
            Stream::Input(input) => Ok(input),
            _ => Err(libc::EBADF),
        }
    }

    pub(super) fn output(&mut self, port: Port) -> Status<&mut dyn Write> {
        match self.stream(port) {
            Stream::Output(output) => Ok(output),
            _ => Err(libc::EBADF),
        }
    }

    pub(super) fn write(&mut self, port: Port, bytes: &[u8]) -> Status {
        self.output(port)?.write_all(bytes).map_err(errno)
    }

    pub(super) fn flush(&mut self, port: Port) -> Status {
        self.output(port)?.flush().map_err(errno)
    }

    pub(super) fn close(&mut self, port: Port) -> Status {
        match std::mem::replace(self.stream(port), Stream::Closed) {
            Stream::Output(mut output) => output.flush().map_err(errno),
            Stream::Input(_) | Stream::Closed => Ok(()),
        }
    }
}

#[cfg(unix)]
fn path(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}
