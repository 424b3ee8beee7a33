//! Shows diagnostics, to a person or to a program.

use std::env;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;
use serde_json::{Value, json};

use super::arguments::MessageFormat;
use super::{Failure, Outcome};
use crate::diagnostic::{Colour, Diagnostic, Reported, Severity, render};
use crate::pipeline::Session;
use crate::source::{Sources, Span};

#[derive(Clone, Copy)]
pub(super) struct Reporter {
    colour: Colour,
    format: MessageFormat,
    /// The kind of diagnostic to leave out.
    hidden: Option<Severity>,
}

impl Reporter {
    pub(super) fn new(choice: ColorChoice, format: MessageFormat) -> Self {
        let colour = match choice {
            ColorChoice::Always => Colour::Ansi,
            ColorChoice::Auto if terminal_wants_colour() => Colour::Ansi,
            ColorChoice::Auto | ColorChoice::Never => Colour::Plain,
        };
        Reporter { colour, format, hidden: None }
    }

    /// For compiling a program again, when its warnings have been shown once.
    pub(super) fn without_warnings(self) -> Self {
        Reporter { hidden: Some(Severity::Warning), ..self }
    }

    /// Shows all that a session has to say, which may be warnings even when it succeeded.
    pub(super) fn conclude<T>(
        self,
        session: &mut Session,
        result: Result<T, Reported>,
    ) -> Outcome<T> {
        for diagnostic in session.diagnostics.take() {
            self.show(&diagnostic, &session.sources);
        }
        result.map_err(|_| Failure::Silent)
    }

    pub(super) fn failure(self, failure: &Failure) {
        if let Failure::Error(error) | Failure::Usage(error) = failure {
            self.show(error, &Sources::default());
        }
    }

    fn show(self, diagnostic: &Diagnostic, sources: &Sources) {
        if self.hidden == Some(diagnostic.severity) {
            return;
        }
        // If this fails, there is nowhere left to say so.
        let _ = match self.format {
            MessageFormat::Human => {
                let gap = if diagnostic.span == Span::NONE { "" } else { "\n" };
                writeln!(io::stderr(), "{}{gap}", render(diagnostic, sources, self.colour))
            }
            MessageFormat::Json => writeln!(io::stdout(), "{}", to_json(diagnostic, sources)),
        };
    }
}

fn terminal_wants_colour() -> bool {
    io::stderr().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let labels = diagnostic.labels.iter().map(|(span, text)| placed(text, *span, sources));
    let mut object = placed(&diagnostic.message, diagnostic.span, sources);
    object["severity"] = json!(match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    });
    object["labels"] = labels.collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.help);
    object["rendered"] = json!(render(diagnostic, sources, Colour::Plain));
    object
}

/// A message with its place, whose fields are null if it has none.
fn placed(message: &str, span: Span, sources: &Sources) -> Value {
    let place = sources.locate(span);
    let place = place.as_ref();
    json!({
        "message": message,
        "file": place.map(|place| place.file.path.to_string_lossy()),
        "line": place.map(|place| place.file.line(place.bytes.start)),
        "column": place.map(|place| place.file.column(place.bytes.start)),
        "end_line": place.map(|place| place.file.line(place.bytes.end)),
        "end_column": place.map(|place| place.file.column(place.bytes.end)),
    })
}
