//! A stand-in for an editor, which drives `prescheme lsp` over its standard streams.

use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

/// Only there to end a wait that would never end.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    incoming: Receiver<Message>,
    /// Numbers both requests and versions.
    count: i32,
    /// By URI, the parameters with which messages were last published.
    published: HashMap<String, Value>,
}

impl Client {
    pub fn start(command: &mut Command, capabilities: Value) -> Client {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(move || {
            while let Some(message) =
                Message::read(&mut output).expect("only the protocol is spoken")
            {
                sender.send(message).ok();
            }
        });
        let mut client = Client { server, incoming, count: 0, published: HashMap::new() };
        client.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_text(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    fn receive(&mut self) -> Message {
        let message = self.incoming.recv_timeout(PATIENCE).expect("the server goes on");
        if let Message::Notification(Notification { params, .. }) = &message {
            self.published.insert(params["uri"].as_str().unwrap().to_owned(), params.clone());
        }
        message
    }

    /// An error is given as its message.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.count += 1;
        self.send(Request::new(self.count.into(), method.into(), parameters).into());
        loop {
            if let Message::Response(response) = self.receive() {
                assert_eq!(response.id, self.count.into());
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    /// Gives the document's version.
    pub fn open(&mut self, uri: &str, text: &str) -> i32 {
        self.count += 1;
        let document =
            json!({ "uri": uri, "languageId": "scheme", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.count
    }

    /// Gives the document's version.
    pub fn change(&mut self, uri: &str, change: Value) -> i32 {
        self.count += 1;
        let document = json!({ "uri": uri, "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
        self.count
    }

    /// Waits until what has been published for a file passes a test, and gives its messages.
    pub fn messages_when(&mut self, uri: &str, is_ready: impl Fn(&Value) -> bool) -> Vec<Value> {
        while !self.published.get(uri).is_some_and(&is_ready) {
            self.receive();
        }
        self.published[uri]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn messages(&mut self, uri: &str, version: i32) -> Vec<Value> {
        self.messages_when(uri, |published| published["version"] == version)
    }

    /// What the server and the processes that it has started hold in memory, in KiB. Only on Linux.
    pub fn memory(&self) -> Option<u64> {
        let id = self.server.id();
        let mut processes = vec![id.to_string()];
        for task in fs::read_dir(format!("/proc/{id}/task")).ok()?.flatten() {
            let children = fs::read_to_string(task.path().join("children")).unwrap_or_default();
            processes.extend(children.split_whitespace().map(str::to_owned));
        }
        let resident = |process: &String| -> Option<u64> {
            let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
            status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
        };
        processes.iter().map(resident).sum()
    }

    pub fn shut_down(mut self) -> ExitStatus {
        self.request("shutdown", Value::Null).unwrap();
        self.notify("exit", Value::Null);
        self.server.wait().unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // The end of its input ends it.
        self.server.stdin.take();
        self.server.wait().ok();
    }
}

/// The position, in UTF-16, of the `‸` in `marked`, where the rest of that first occurs in `text`.
#[track_caller]
pub fn position_of(text: &str, marked: &str) -> Value {
    let (before, after) = marked.split_once('‸').unwrap_or(("", marked));
    let found =
        text.find(&format!("{before}{after}")).unwrap_or_else(|| panic!("no {marked} in {text}"));
    let lines: Vec<_> = text[..found + before.len()].split('\n').collect();
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}
