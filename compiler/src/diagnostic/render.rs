//! Draws a diagnostic with the source it points at.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::source::{Location, Sources};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Colour {
    Plain,
    Ansi,
}

/// A longer line is not worth showing, and would be slow to lay out.
const LONGEST_LINE: usize = 2000;

struct Mark<'a> {
    location: Location<'a>,
    kind: AnnotationKind,
    text: Option<&'a str>,
}

/// The text has no final newline.
pub(crate) fn render(diagnostic: &Diagnostic, sources: &Sources, colour: Colour) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(diagnostic.message.as_str()));
    let mut marks = marks(diagnostic, sources);
    while let Some(first) = marks.first() {
        let (id, file, start) =
            (first.location.id, first.location.file, first.location.bytes.start);
        let path = file.path.display().to_string();
        let here: Vec<Mark> = marks.extract_if(.., |mark| mark.location.id == id).collect();
        let line_of = |mark: &Mark| file.line_range(file.line(mark.location.bytes.start));
        if here.iter().any(|mark| line_of(mark).len() > LONGEST_LINE) {
            let origin = Origin::path(path).line(file.line(start)).char_column(file.column(start));
            group = group.element(origin);
            continue;
        }
        let from = here.iter().map(|mark| line_of(mark).start).min().unwrap_or(start);
        let to = here.iter().map(|mark| line_of(mark).end).max().unwrap_or(start);
        let annotations = here.iter().map(|mark| {
            // A form that runs over several lines is marked on its first.
            let end = mark.location.bytes.end.min(line_of(mark).end);
            mark.kind.span(mark.location.bytes.start - from..end - from).label(mark.text)
        });
        let snippet = Snippet::source(&file.text[from..to]).line_start(file.line(from));
        group = group.element(snippet.path(path).annotations(annotations));
    }
    group = group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note.as_str())));
    group = group.elements(diagnostic.help.as_deref().map(|help| Level::HELP.message(help)));
    let renderer = match colour {
        Colour::Plain => Renderer::plain(),
        Colour::Ansi => Renderer::styled(),
    };
    renderer.render(&[group])
}

/// The places to mark, the main one first.
fn marks<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Vec<Mark<'a>> {
    let mut labels: Vec<_> =
        diagnostic.labels.iter().map(|(span, text)| (*span, Some(text.as_str()))).collect();
    let own = labels.iter().position(|&(span, _)| span == diagnostic.span);
    let main = own.map_or((diagnostic.span, None), |index| labels.remove(index));
    let others = labels.into_iter().map(|label| (label, AnnotationKind::Context));
    std::iter::once((main, AnnotationKind::Primary))
        .chain(others)
        .filter_map(|((span, text), kind)| {
            Some(Mark { location: sources.locate(span)?, kind, text })
        })
        .collect()
}
