//! The language server.
//!
//! ```text
//! editor <-> server <-> worker, for one version of one program
//! ```
//!
//! The server holds the text of the open documents, and little else. After each edit it starts a
//! worker, which is another process: that checks the whole program as `prescheme check` does,
//! reports its messages, and answers requests until the next edit kills it. So nothing is
//! incremental, no memory outlives an edit, and whatever a program does at compile time, it cannot
//! take the server with it.

mod analysis;
mod answer;
mod buffers;
mod documents;
mod files;
mod index;
mod manual;
mod outline;
mod paths;
mod position;
mod project;
mod publisher;
mod server;
mod worker;

use lsp_server::{ErrorCode, ResponseError};
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(crate) use answer::work;
pub(crate) use server::serve;

type Outcome<T> = Result<T, ResponseError>;

fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// The request made sense, but cannot be met. The editor shows the reason.
fn refusal(reason: impl Into<String>) -> ResponseError {
    failure(ErrorCode::RequestFailed, reason)
}

fn parse<T: DeserializeOwned>(parameters: Value) -> Outcome<T> {
    serde_json::from_value(parameters)
        .map_err(|cause| failure(ErrorCode::InvalidParams, cause.to_string()))
}
