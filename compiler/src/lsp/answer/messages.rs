//! The compiler's messages as the protocol's diagnostics, and the fixes that they offer.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, Range, TextEdit, Uri};
use serde_json::{Value, json};

use super::Question;
use crate::diagnostic::{Diagnostic, Fix, Severity};
use crate::lsp::Outcome;
use crate::lsp::analysis::Analysis;
use crate::lsp::files::Site;
use crate::lsp::outline::Node;
use crate::read::Lexemes;
use crate::source::Span;

/// One that has no place in the user's files goes at the top of `focus`.
pub(super) fn all(analysis: &Analysis, focus: &Uri) -> Vec<(Uri, lsp_types::Diagnostic)> {
    let mut all = Vec::new();
    if analysis.project.inputs.is_empty() {
        return all;
    }
    for message in &analysis.messages {
        let location = place(analysis, message).and_then(|site| analysis.location(site));
        let Location { uri, range } =
            location.unwrap_or(Location::new(focus.clone(), Range::default()));
        all.push((uri, convert(analysis, message, range)));
    }
    all
}

/// A form that runs over several lines is marked on its first.
fn place(analysis: &Analysis, message: &Diagnostic) -> Option<Site> {
    let spans = std::iter::once(message.span).chain(message.labels.iter().map(|label| label.0));
    let site = spans
        .filter_map(|span| analysis.site(span))
        .find(|site| !analysis.is_prelude(site.file))?;
    let first_line = analysis.spelling(site).lines().next().unwrap_or_default();
    Some(Site { end: site.start + first_line.len(), ..site })
}

fn convert(analysis: &Analysis, message: &Diagnostic, range: Range) -> lsp_types::Diagnostic {
    let notes = message.notes.iter().map(|note| format!("\nnote: {note}"));
    let help = message.help.iter().map(|help| format!("\nhelp: {help}"));
    let related = message.labels.iter().filter_map(|(span, text)| {
        let location = analysis.location(analysis.site(*span)?)?;
        Some(DiagnosticRelatedInformation { location, message: text.clone() })
    });
    lsp_types::Diagnostic {
        range,
        severity: Some(match message.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        source: Some("prescheme".into()),
        message: message.message.clone() + &notes.chain(help).collect::<String>(),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

pub(super) fn quick_fixes(question: &mut Question) -> Outcome<Value> {
    let selection = question.selection()?;
    let analysis = &mut *question.analysis;
    let mut actions: Vec<Value> = Vec::new();
    for message in analysis.messages.clone() {
        let touches = |site: &Site| {
            site.file == selection.file
                && site.start <= selection.end
                && selection.start <= site.end
        };
        let (Some(fix), Some(marked)) = (&message.fix, place(analysis, &message).filter(touches))
        else {
            continue;
        };
        let Some(Edit { title, site, text }) = edit_for(analysis, fix, message.span) else {
            continue;
        };
        let Some(Location { uri, range }) = analysis.location(site) else { continue };
        let has_returns = analysis.buffers.has_carriage_returns(analysis.path(site.file));
        let edit =
            TextEdit::new(range, if has_returns { text.replace('\n', "\r\n") } else { text });
        let edit = json!({ "changes": { uri.as_str(): [edit] } });
        if actions.iter().all(|action| action["edit"] != edit) {
            let fixed = convert(analysis, &message, analysis.range(marked));
            actions.push(json!({ "title": title, "kind": "quickfix", "diagnostics": [fixed], "isPreferred": true, "edit": edit }));
        }
    }
    Ok(actions.into())
}

struct Edit {
    title: String,
    site: Site,
    text: String,
}

fn edit_for(analysis: &mut Analysis, fix: &Fix, span: Span) -> Option<Edit> {
    match fix {
        Fix::Respell { wrong, right } => {
            // The message may mark a whole form, of which the name is the last part so spelt.
            let marked = analysis.site(span)?;
            let text = analysis.spelling(marked);
            let bytes = match text.to_lowercase() == *wrong {
                true => 0..text.len(),
                false => {
                    Lexemes::new(text)
                        .filter(|word| word.text(text).to_lowercase() == *wrong)
                        .last()?
                        .bytes
                }
            };
            let site = Site::new(marked.file, marked.start + bytes.start..marked.start + bytes.end);
            Some(Edit { title: format!("Change to `{right}`"), site, text: right.clone() })
        }
        Fix::Open { structure, package } => {
            let form = analysis.site(*package)?;
            add_to_clause(analysis, form, "open", structure)
        }
        Fix::Import { library, package } => match analysis.site(*package) {
            Some(form) => add_to_clause(analysis, form, "import", library),
            None => {
                let file = analysis.files.find(analysis.project.inputs.last()?)?;
                let outline = analysis.outline(file);
                let text = analysis.text(file);
                let forms = outline.items(outline.whole());
                let import = forms
                    .into_iter()
                    .rfind(|form| outline.head(form, text).eq_ignore_ascii_case("import"));
                let script_line =
                    text.split_inclusive('\n').next().filter(|line| line.starts_with("#!"));
                let (at, text) = match import {
                    Some(import) => (import.bytes.end, format!("\n(import {library})")),
                    None => (script_line.map_or(0, str::len), format!("(import {library})\n")),
                };
                Some(Edit {
                    title: format!("Import `{library}`"),
                    site: Site::new(file, at..at),
                    text,
                })
            }
        },
    }
}

/// Adds to the last clause of a structure or library that starts with `keyword`, or makes one.
fn add_to_clause(
    analysis: &mut Analysis,
    form: Site,
    keyword: &str,
    addition: &str,
) -> Option<Edit> {
    let outline = analysis.outline(form.file);
    let source = analysis.text(form.file);
    let clauses = outline.items(outline.starting_at(form.start)?);
    let is_wanted = |clause: &&&Node| outline.head(clause, source).eq_ignore_ascii_case(keyword);
    let (at, text) = match clauses.iter().rfind(is_wanted) {
        Some(clause) => (outline.items(clause).last()?.bytes.end, format!(" {addition}")),
        None => (clauses.last()?.bytes.end, format!("\n  ({keyword} {addition})")),
    };
    let verb = if keyword == "open" { "Open" } else { "Import" };
    Some(Edit { title: format!("{verb} `{addition}`"), site: Site::new(form.file, at..at), text })
}
