//! Keeps the messages that the editor shows in step with the latest checks.

use std::collections::{BTreeMap, BTreeSet};

use lsp_server::Notification;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};

use super::documents::Document;
use super::server::send;
use super::worker::Report;

/// URIs are kept as text.
#[derive(Default)]
pub(super) struct Publisher {
    shown: BTreeMap<String, Vec<Diagnostic>>,
    /// The documents that are to be told their messages even if those are the same.
    owed: BTreeSet<String>,
}

impl Publisher {
    pub(super) fn owe(&mut self, uri: &Uri) {
        self.owed.insert(uri.as_str().to_owned());
    }

    /// An open document has the messages of its own program, and a closed file those of all.
    /// What is shown stays until a check replaces it, so that it does not flicker.
    pub(super) fn publish(&mut self, documents: &[Document], reports: &[&Report]) {
        let mut wanted: BTreeMap<String, Vec<Diagnostic>> = BTreeMap::new();
        let open = |uri: &str| documents.iter().find(|open| open.uri.as_str() == uri);
        for report in reports {
            for member in &report.members {
                wanted.entry(member.as_str().to_owned()).or_default();
            }
            for (uri, message) in &report.messages {
                if report.members.contains(uri) || open(uri.as_str()).is_none() {
                    let list = wanted.entry(uri.as_str().to_owned()).or_default();
                    if !list.contains(message) {
                        list.push(message.clone());
                    }
                }
            }
        }
        if documents.iter().all(|open| wanted.contains_key(open.uri.as_str())) {
            for uri in self.shown.keys() {
                wanted.entry(uri.clone()).or_default();
            }
        }

        for (uri, messages) in wanted {
            let is_owed = self.owed.remove(&uri);
            let version = open(&uri).map(|open| open.version);
            if (is_owed || self.shown.get(&uri) != Some(&messages))
                && let Ok(uri) = uri.parse()
            {
                let parameters = PublishDiagnosticsParams::new(uri, messages.clone(), version);
                send(Notification::new("textDocument/publishDiagnostics".into(), parameters));
            }
            if messages.is_empty() && version.is_none() {
                self.shown.remove(&uri);
            } else {
                self.shown.insert(uri, messages);
            }
        }
    }
}
