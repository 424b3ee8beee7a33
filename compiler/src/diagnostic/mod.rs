//! Errors and warnings as data. Each stage words its own; `render` draws them all.

mod render;

use rustc_hash::FxHashSet;

use crate::source::Span;

pub(crate) use render::{Colour, render};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) span: Span,
    /// Remarks on the source. One on `span` itself goes under the main underline.
    pub(crate) labels: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<Box<str>>,
    pub(crate) fix: Option<Box<Fix>>,
}

/// What the help advises, in a form that an editor can carry out.
#[derive(Clone, Debug)]
pub(crate) enum Fix {
    Respell {
        wrong: String,
        right: String,
    },
    /// `package` is the form that defines the one in need.
    Open {
        structure: String,
        package: Span,
    },
    /// Likewise, but `package` is `Span::NONE` for a plain program.
    Import {
        library: String,
        package: Span,
    },
}

/// A message may quote a name, and a name may be as long as its file.
const LONGEST_TEXT: usize = 2000;

impl Diagnostic {
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, cut(message.into(), LONGEST_TEXT));
        Diagnostic {
            severity,
            message,
            span,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, cut(text.into(), LONGEST_TEXT)));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(cut(text.into(), LONGEST_TEXT));
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(cut(text.into(), LONGEST_TEXT).into());
        self
    }

    pub(crate) fn fix(mut self, fix: Fix) -> Self {
        self.fix = Some(Box::new(fix));
        self
    }

    /// Offers the candidate closest to a misspelt name, if one is close.
    pub(crate) fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        if wrong.len() > LONGEST_TEXT {
            return self;
        }
        let tolerance = (wrong.len() / 3).max(1);
        let closest = known
            .into_iter()
            .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= tolerance)
            .map(|name| (strsim::osa_distance(wrong, name), name))
            .filter(|&(distance, _)| distance <= tolerance && distance < wrong.len())
            .min();
        match closest {
            Some((_, name)) => self
                .help(format!("did you mean `{name}`?"))
                .fix(Fix::Respell { wrong: wrong.into(), right: name.into() }),
            None => self,
        }
    }
}

/// Proof that an error has been reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported(());

/// Everything a run has to say, in order and without repeats.
#[derive(Default)]
pub(crate) struct Diagnostics {
    list: Vec<Diagnostic>,
    seen: FxHashSet<(Span, String)>,
    errors: usize,
    shown_errors: usize,
    /// How many of the errors are faults in the text that the reader has mended.
    mended_errors: usize,
    /// The data whose shape the reader guessed. Whatever else is said of them may be false.
    damaged: FxHashSet<Span>,
    manner: Manner,
}

/// What to do at an error that would make later ones misleading.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Manner {
    #[default]
    Stop,
    /// Go on, since an editor wants to know all that it can, but fall silent.
    Persevere,
    Silent,
}

impl Diagnostics {
    /// More errors than this are counted but not shown.
    const MOST_ERRORS: usize = 50;

    pub(crate) fn persevering() -> Diagnostics {
        Diagnostics { manner: Manner::Persevere, ..Diagnostics::default() }
    }

    pub(crate) fn is_persevering(&self) -> bool {
        self.manner != Manner::Stop
    }

    pub(crate) fn error(&mut self, error: Diagnostic) -> Reported {
        self.errors += 1;
        if !self.is_full() {
            self.shown_errors += usize::from(self.add(error));
        }
        Reported(())
    }

    /// Reports a fault that the reader has got past.
    pub(crate) fn mended_error(&mut self, error: Diagnostic) {
        self.mended_errors += 1;
        self.error(error);
    }

    pub(crate) fn mark_damaged(&mut self, span: Span) {
        self.damaged.insert(span);
    }

    pub(crate) fn is_damaged(&self, span: Span) -> bool {
        self.damaged.contains(&span)
    }

    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.add(warning);
    }

    fn add(&mut self, diagnostic: Diagnostic) -> bool {
        if self.manner == Manner::Silent || self.is_damaged(diagnostic.span) {
            return false;
        }
        let is_new = self.seen.insert((diagnostic.span, diagnostic.message.clone()));
        self.list.extend(is_new.then_some(diagnostic));
        is_new
    }

    /// Whether a further error would not be shown.
    pub(crate) fn is_full(&self) -> bool {
        self.shown_errors >= Self::MOST_ERRORS
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors
    }

    /// Fails if any error has been reported.
    pub(crate) fn check(&self) -> Result<(), Reported> {
        if self.errors == 0 { Ok(()) } else { Err(Reported(())) }
    }

    /// Fails if an error has been reported that would make later ones misleading.
    pub(crate) fn may_go_on(&mut self) -> Result<(), Reported> {
        if self.errors > self.mended_errors {
            if !self.is_persevering() {
                return Err(Reported(()));
            }
            self.manner = Manner::Silent;
        }
        Ok(())
    }

    /// Takes in what another run has reported.
    pub(crate) fn absorb(&mut self, reported: Vec<Diagnostic>) {
        for diagnostic in reported {
            match diagnostic.severity {
                Severity::Error => _ = self.error(diagnostic),
                Severity::Warning => self.warn(diagnostic),
            }
        }
    }

    /// Hands over what has been reported, which will not be reported again.
    pub(crate) fn drain(&mut self) -> Vec<Diagnostic> {
        (self.errors, self.shown_errors, self.mended_errors) = (0, 0, 0);
        std::mem::take(&mut self.list)
    }

    /// Hands over what has been reported and starts afresh.
    pub(crate) fn take(&mut self) -> Vec<Diagnostic> {
        std::mem::take(self).list
    }
}

/// "1 operand", "2 operands".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Cuts text that would swamp a message.
pub(crate) fn abbreviate(text: String) -> String {
    cut(text, 120)
}

fn cut(mut text: String, length: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(length) {
        text.truncate(end);
        text.push_str("...");
    }
    text
}
