//! The worker: checks one program, reports, and then answers requests about it.

mod complete;
mod describe;
mod messages;
mod navigate;
mod rename;
mod signature;

use std::io;
use std::rc::Rc;
use std::sync::mpsc;
use std::thread;

use lsp_server::{Message, Notification, Request, Response};
use lsp_types::{Position, Range};
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::buffers::Buffers;
use super::files::Site;
use super::project::Finder;
use super::server::{document_in, send};
use super::worker::{Job, Report};
use super::{Outcome, parse, paths, position};
use crate::pipeline::Options;
use crate::source::FileId;
use crate::unix;

/// A request about one file of the program.
pub(super) struct Question<'a> {
    analysis: &'a mut Analysis,
    options: &'a Options,
    job: &'a Job,
    file: FileId,
    parameters: Value,
}

type Handler = fn(&mut Question) -> Outcome<Value>;

pub(super) fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": {} },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "signatureHelpProvider": { "triggerCharacters": [" "] },
    })
}

pub(super) fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => messages::quick_fixes,
        "completion" => complete::completion,
        "definition" => navigate::definition,
        "documentHighlight" => navigate::highlights,
        "documentSymbol" => navigate::symbols,
        "hover" => describe::hover,
        "inlayHint" => describe::inlay_hints,
        "prepareRename" => rename::prepare,
        "references" => navigate::references,
        "rename" => rename::rename,
        "signatureHelp" => signature::help,
        _ => return None,
    })
}

/// The whole life of a worker. The inputs in `options` are ignored.
pub(crate) fn work(options: &Options) {
    let (sender, messages) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(Some(message)) = Message::read(&mut io::stdin().lock()) {
            let _is_ending = sender.send(message);
        }
        // The server has gone, so nobody else will.
        unix::kill_with_children(std::process::id());
    });
    let Ok(Message::Notification(first)) = messages.recv() else { return };
    let Ok(job) = parse::<Job>(first.params) else { return };

    let buffers = Rc::new(Buffers::new(&job.documents));
    let mut finder = Finder::new(&buffers, &options.library_path);
    let project = finder.project(&paths::from_uri(&job.focus));
    let analysis = Analysis::start(project, buffers.clone(), options);
    let mut members = Vec::new();
    for document in &job.documents {
        let path = paths::from_uri(&document.uri);
        if document.uri == job.focus
            || analysis.files.find(&path).is_some() && finder.project(&path) == analysis.project
        {
            members.push(document.uri.clone());
        }
    }
    let report = Report {
        messages: messages::all(&analysis, &job.focus),
        members,
        consulted: buffers.consulted(),
    };
    // A request that follows the messages should not have to wait for this.
    let mut analysis = analysis.finish();
    send(Notification::new("report".into(), report));

    while let Ok(Message::Request(request)) = messages.recv() {
        let id = request.id.clone();
        send(Response { id, response_result: answer(request, &mut analysis, options, &job) });
    }
}

fn answer(
    request: Request,
    analysis: &mut Analysis,
    options: &Options,
    job: &Job,
) -> Outcome<Value> {
    let file = analysis.files.find(&paths::from_uri(&document_in(&request.params)?));
    match file.zip(handler(&request.method)) {
        Some((file, handler)) => {
            handler(&mut Question { analysis, options, job, file, parameters: request.params })
        }
        None => Ok(Value::Null),
    }
}

impl Question<'_> {
    fn offset(&self, position: Position) -> usize {
        position::offset(self.analysis.text(self.file), position)
    }

    fn cursor(&self) -> Outcome<usize> {
        parse(self.parameters["position"].clone()).map(|position| self.offset(position))
    }

    fn selection(&self) -> Outcome<Site> {
        let range: Range = parse(self.parameters["range"].clone())?;
        Ok(Site::new(self.file, self.offset(range.start)..self.offset(range.end)))
    }
}
