//! The server's side of a worker, and what the two tell each other.
//!
//! They use the protocol's own framing. The server sends one `Job`, and the worker sends one
//! `Report`. After that the server passes on requests, one at a time.

use std::io::{self, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Sender;
use std::thread;

use lsp_server::{Message, Notification};
use lsp_types::{Diagnostic, Uri};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::documents::Document;
use super::server::Event;
use crate::unix;

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// The document whose program is to be checked.
    pub(super) focus: Uri,
    pub(super) documents: Vec<Document>,
    /// Whether the editor can show a tree of symbols, rather than a list.
    pub(super) nests_symbols: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Report {
    /// The open documents that belong to this program, the focus among them.
    pub(super) members: Vec<Uri>,
    /// The open documents whose change would outdate it.
    pub(super) consulted: Vec<Uri>,
    pub(super) messages: Vec<(Uri, Diagnostic)>,
}

/// Dropping it ends the process, and any C compiler that it has started.
pub(super) struct Worker {
    pub(super) number: u64,
    process: Child,
    /// For its temporary files, which it has no chance to remove.
    _scratch: Option<TempDir>,
}

impl Worker {
    /// Whatever it says, and then its end, are sent to `events` under `number`.
    pub(super) fn start(
        command: &mut Command,
        job: &Job,
        number: u64,
        events: Sender<Event>,
    ) -> io::Result<Worker> {
        let scratch = tempfile::tempdir().ok();
        command.env(
            "TMPDIR",
            scratch.as_ref().map_or(std::env::temp_dir(), |folder| folder.path().to_owned()),
        );
        let mut process =
            unix::lead_a_group(command).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut output = BufReader::new(process.stdout.take().expect("it is piped"));
        let mut worker = Worker { number, process, _scratch: scratch };
        thread::Builder::new().spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _server_has_ended = events.send(Event::Worker(number, Some(message)));
            }
            let _server_has_ended = events.send(Event::Worker(number, None));
        })?;
        worker.send(Notification::new("job".into(), job).into())?;
        Ok(worker)
    }

    pub(super) fn send(&mut self, message: Message) -> io::Result<()> {
        message.write(self.process.stdin.as_mut().expect("it is piped"))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        unix::kill_with_children(self.process.id());
        let _status = self.process.wait();
    }
}
