//! Talks to the editor, and decides what is checked when.
//!
//! All that the editor has sent is dealt with before a check starts, so a burst of edits costs one
//! check. One program is checked at a time, that of the latest document first.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::process::Command;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{Diagnostic, DidChangeTextDocumentParams, DidOpenTextDocumentParams, Range, Uri};
use serde_json::{Value, json};

use super::documents::Document;
use super::publisher::Publisher;
use super::worker::{Job, Report, Worker};
use super::{Outcome, answer, failure, parse, refusal};

/// For a check or an answer. The compiler's own limits end nearly everything much sooner.
const PATIENCE: Duration = Duration::from_secs(30);

/// `None` is the end of that stream.
pub(super) enum Event {
    Editor(Option<Message>),
    Worker(u64, Option<Message>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

/// A check that is under way.
struct Running {
    focus: Uri,
    worker: Worker,
    deadline: Instant,
}

/// A program that has been checked, and has not changed since.
struct Checked {
    report: Report,
    /// `None` if the check failed.
    worker: Option<Worker>,
}

struct Server<'a> {
    worker_command: &'a mut Command,
    events: Receiver<Event>,
    sender: Sender<Event>,
    inbox: VecDeque<Option<Message>>,
    stage: Stage,
    capabilities: Value,
    /// The one that was last changed or asked about is first.
    documents: Vec<Document>,
    running: Option<Running>,
    checked: Vec<Checked>,
    workers_started: u64,
    publisher: Publisher,
}

/// Serves until the editor says `exit`, or goes away. Tells whether it asked for `shutdown` first.
pub(crate) fn serve(worker_command: &mut Command) -> bool {
    let (sender, events) = mpsc::channel();
    let editor = sender.clone();
    thread::spawn(move || listen(&editor));
    let mut server = Server {
        worker_command,
        events,
        sender,
        inbox: VecDeque::new(),
        stage: Stage::New,
        capabilities: Value::Null,
        documents: Vec::new(),
        running: None,
        checked: Vec::new(),
        workers_started: 0,
        publisher: Publisher::default(),
    };
    while let Some(message) = server.next_message() {
        match message {
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                if let Err(error) = server.take_notice(notification) {
                    eprintln!("prescheme: a notification is ignored: {}", error.message);
                }
            }
            Message::Request(request) => {
                send(Response { id: request.id.clone(), response_result: server.answer(request) })
            }
            Message::Response(_) => {}
        }
    }
    server.stage == Stage::ShutDown
}

fn listen(events: &Sender<Event>) {
    loop {
        let message = match Message::read(&mut io::stdin().lock()) {
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                eprintln!("prescheme: a message is ignored: {error}");
                continue;
            }
            other => other.ok().flatten(),
        };
        let is_last = message.is_none();
        if events.send(Event::Editor(message)).is_err() || is_last {
            return;
        }
    }
}

pub(super) fn send(message: impl Into<Message>) {
    // If the editor has gone, the end of the input will say so.
    let _ = message.into().write(&mut io::stdout().lock());
}

impl Server<'_> {
    /// Checks programs while it waits.
    fn next_message(&mut self) -> Option<Message> {
        loop {
            while let Ok(event) = self.events.try_recv() {
                self.receive(event);
            }
            if let Some(message) = self.inbox.pop_front() {
                return message;
            }
            self.advance();
        }
    }

    /// Starts the next check if one is due, and waits for something to happen.
    fn advance(&mut self) {
        if self.running.is_none()
            && let Some(next) =
                self.documents.iter().find(|open| self.program_of(&open.uri).is_none())
        {
            return self.start(next.uri.clone());
        }
        let event = match &self.running {
            Some(running) => self.wait_until(running.deadline),
            None => self.events.recv().ok(),
        };
        match event {
            Some(event) => self.receive(event),
            None => self.give_up(&format!("it took over {} seconds", PATIENCE.as_secs())),
        }
    }

    fn wait_until(&self, deadline: Instant) -> Option<Event> {
        self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
    }

    fn receive(&mut self, event: Event) {
        let is_running =
            |number| self.running.as_ref().is_some_and(|it| it.worker.number == number);
        match event {
            Event::Editor(message) => self.inbox.push_back(message),
            Event::Worker(number, message) if is_running(number) => {
                let report = match message {
                    Some(Message::Notification(notification)) => parse(notification.params).ok(),
                    _ => None,
                };
                match report {
                    Some(report) => {
                        let worker = self.running.take().map(|running| running.worker);
                        self.conclude(Checked { report, worker });
                    }
                    None => self.give_up("the compiler stopped"),
                }
            }
            Event::Worker(..) => {}
        }
    }

    fn start(&mut self, focus: Uri) {
        let nesting = &self.capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"];
        let job = Job { focus, documents: self.documents.clone(), nests_symbols: *nesting == true };
        self.workers_started += 1;
        match Worker::start(self.worker_command, &job, self.workers_started, self.sender.clone()) {
            Ok(worker) => {
                self.running =
                    Some(Running { focus: job.focus, worker, deadline: Instant::now() + PATIENCE })
            }
            Err(cause) => self.fail(job.focus, &cause.to_string()),
        }
    }

    fn give_up(&mut self, reason: &str) {
        if let Some(running) = self.running.take() {
            self.fail(running.focus, reason);
        }
    }

    fn fail(&mut self, focus: Uri, reason: &str) {
        let message = format!("this program could not be checked: {reason}");
        let report = Report {
            members: vec![focus.clone()],
            consulted: self.documents.iter().map(|open| open.uri.clone()).collect(),
            messages: vec![(focus, Diagnostic::new_simple(Range::default(), message))],
        };
        self.conclude(Checked { report, worker: None });
    }

    fn conclude(&mut self, checked: Checked) {
        self.checked.push(checked);
        self.publish();
    }

    fn publish(&mut self) {
        let reports: Vec<_> = self.checked.iter().map(|checked| &checked.report).collect();
        self.publisher.publish(&self.documents, &reports);
    }

    fn program_of(&self, uri: &Uri) -> Option<usize> {
        self.checked.iter().position(|checked| checked.report.members.contains(uri))
    }

    /// Finds an open document, and puts it first.
    fn attend_to(&mut self, uri: &Uri) -> Option<&mut Document> {
        let index = self.documents.iter().position(|open| open.uri == *uri)?;
        self.documents[..=index].rotate_right(1);
        self.documents.first_mut()
    }

    fn take_notice(&mut self, Notification { method, params }: Notification) -> Outcome<()> {
        if self.stage != Stage::Serving {
            return Ok(());
        }
        match method.as_str() {
            "initialized" => self.watch_files(),
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.retain(|open| open.uri != opened.uri);
                self.documents.insert(
                    0,
                    Document { uri: opened.uri, version: opened.version, text: opened.text },
                );
                self.forget_all();
            }
            "textDocument/didChange" => {
                let edit: DidChangeTextDocumentParams = parse(params)?;
                let uri = edit.text_document.uri;
                let document =
                    self.attend_to(&uri).ok_or_else(|| refusal("the document is not open"))?;
                document.version = edit.text_document.version;
                for change in edit.content_changes {
                    document.change(change);
                }
                self.running = None;
                self.checked.retain(|Checked { report, .. }| {
                    !report.consulted.contains(&uri) && !report.members.contains(&uri)
                });
                self.publisher.owe(&uri);
            }
            "textDocument/didClose" => {
                let uri = document_in(&params)?;
                self.documents.retain(|open| open.uri != uri);
                self.forget_all();
                self.publish();
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.forget_all(),
            _ => {}
        }
        Ok(())
    }

    /// Any file may have changed.
    fn forget_all(&mut self) {
        self.running = None;
        self.checked.clear();
        if let Some(latest) = self.documents.first() {
            self.publisher.owe(&latest.uri);
        }
    }

    fn watch_files(&self) {
        if self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let watchers =
                ["**/*.scm", "**/*.sld", "**/*.h"].map(|glob| json!({ "globPattern": glob }));
            let registration = json!({
                "id": "sources",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": watchers },
            });
            send(Request::new(
                0.into(),
                "client/registerCapability".into(),
                json!({ "registrations": [registration] }),
            ));
        }
    }

    fn answer(&mut self, request: Request) -> Outcome<Value> {
        match (self.stage, request.method.as_str()) {
            (Stage::New, "initialize") => {
                self.stage = Stage::Serving;
                self.capabilities = request.params["capabilities"].clone();
                let about = json!({ "name": "prescheme", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": answer::capabilities(), "serverInfo": about }))
            }
            (Stage::New, _) => {
                Err(failure(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                Err(failure(ErrorCode::InvalidRequest, "it is too late for that request"))
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.documents.clear();
                self.forget_all();
                Ok(Value::Null)
            }
            // It needs no check, so saving never waits for one.
            (_, "textDocument/formatting") => {
                match self.attend_to(&document_in(&request.params)?) {
                    Some(document) => document.formatting().map(|edits| json!(edits)),
                    None => Ok(Value::Null),
                }
            }
            (_, method) if answer::handler(method).is_some() => self.ask_worker(request),
            (_, method) => {
                Err(failure(ErrorCode::MethodNotFound, format!("there is no method `{method}`")))
            }
        }
    }

    fn ask_worker(&mut self, request: Request) -> Outcome<Value> {
        let uri = document_in(&request.params)?;
        if self.attend_to(&uri).is_none() {
            return Ok(Value::Null);
        }
        let program = loop {
            if self.is_cancelled(&request.id) {
                return Err(failure(ErrorCode::RequestCanceled, "the request was cancelled"));
            }
            if let Some(program) = self.program_of(&uri) {
                break program;
            }
            self.running.take_if(|running| running.focus != uri);
            self.advance();
        };
        let Some(worker) = &mut self.checked[program].worker else { return Ok(Value::Null) };
        let number = worker.number;
        let response = worker.send(request.into()).ok().and_then(|()| self.await_response(number));
        let Some(response) = response else {
            // The next request gets a new one.
            self.checked.remove(program);
            return Err(failure(ErrorCode::InternalError, "the compiler gave no answer"));
        };
        response.response_result
    }

    fn await_response(&mut self, worker: u64) -> Option<Response> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            match self.wait_until(deadline)? {
                Event::Worker(number, Some(Message::Response(response))) if number == worker => {
                    return Some(response);
                }
                Event::Worker(number, _) if number == worker => return None,
                other => self.receive(other),
            }
        }
    }

    fn is_cancelled(&self, id: &RequestId) -> bool {
        self.inbox.iter().flatten().any(|message| {
            matches!(message, Message::Notification(Notification { method, params })
                if method == "$/cancelRequest" && params["id"] == json!(id))
        })
    }
}

pub(super) fn document_in(parameters: &Value) -> Outcome<Uri> {
    parse(parameters["textDocument"]["uri"].clone())
}
