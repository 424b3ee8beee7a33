//! One call of `prescheme-compiler`, with its directives.

use std::path::PathBuf;

use super::Script;
use crate::ast::GlobalId;
use crate::diagnostic::Diagnostic;
use crate::emit::Runtime;
use crate::modules::file_name;
use crate::optimize::Inlining;
use crate::pipeline::{self, Options, Session};
use crate::read::Datum;
use crate::source::Span;

type Outcome<T> = Result<T, Diagnostic>;

const DIRECTIVES: [&str; 5] = ["header", "copy", "no-copy", "integrate", "shadow"];

fn one_or_many(datum: &Datum) -> &[Datum] {
    datum.items().unwrap_or(std::slice::from_ref(datum))
}

fn word(datum: &Datum) -> Outcome<String> {
    let text = datum.text().or(datum.symbol().map(|name| name.to_string()));
    text.ok_or_else(|| {
        Diagnostic::error(
            datum.span,
            format!("expected a name or a string, found `{}`", datum.brief()),
        )
    })
}

impl Script<'_, '_> {
    pub(super) fn compile(&mut self, operands: &[Datum], span: Span) -> Outcome<()> {
        let [structures, files, init, output, directives @ ..] = operands else {
            return Err(Diagnostic::error(
                span,
                "this call of `prescheme-compiler` cannot be followed: it has too few operands",
            )
            .help(
                "the form is (prescheme-compiler structures files init-name c-file directive ...)",
            ));
        };
        let mut options = Options {
            structures: one_or_many(structures).iter().map(word).collect::<Outcome<_>>()?,
            init: Some(word(init)?),
            runtime: Runtime::Standalone,
            request: span,
            ..self.options.clone()
        };
        let mut output = PathBuf::from(word(output)?);
        for name in one_or_many(files) {
            let path = if name.text().is_some() { self.input_path(name) } else { file_name(name)? };
            if options.inputs.is_empty()
                && name.text().is_some_and(|written| path.as_os_str() != written.as_str())
            {
                output = self.session.sources.beside(name.span, &output);
            }
            options.inputs.push(path);
        }
        for directive in directives {
            match directive.keyword_form() {
                Some(("header", lines)) => {
                    options.headers.extend(lines.iter().map(word).collect::<Outcome<Vec<_>>>()?)
                }
                Some((keyword, _)) if DIRECTIVES.contains(&keyword) => {}
                other => {
                    let error = Diagnostic::error(
                        directive.span,
                        format!("`{}` is not a directive", directive.brief()),
                    );
                    return Err(error.suggest(other.map_or("", |(keyword, _)| keyword), DIRECTIVES));
                }
            }
        }

        let mut session = Session::new(&options);
        std::mem::swap(&mut self.session.sources, &mut session.sources);
        session.evaluator.watch_wrapping();
        let checked = pipeline::check(&mut session, &options);
        warn_of_wrapping(&mut session);
        let compiled = checked.and_then(|checked| {
            let hints: Vec<_> =
                directives.iter().flat_map(|directive| hints(&mut session, directive)).collect();
            pipeline::generate(&mut session, checked, &options, &hints)
        });
        std::mem::swap(&mut self.session.sources, &mut session.sources);
        self.messages.absorb(session.diagnostics.take());
        if let Ok(compiled) = compiled {
            (self.finished)(&output, &compiled.c);
        }
        Ok(())
    }
}

fn warn_of_wrapping(session: &mut Session) {
    for span in session.evaluator.take_wrapped() {
        if !session.sources.is_prelude(span) {
            let warning =
                Diagnostic::warning(span, "this result does not fit in a word, and wraps")
                    .note("Scheme 48's compiler ran top levels on integers of any size");
            session.diagnostics.warn(warning);
        }
    }
}

/// What a directive asks of the inliner. Each name in it that is not defined draws a warning.
fn hints(session: &mut Session, directive: &Datum) -> Vec<(GlobalId, Inlining)> {
    let Some((keyword, entries)) = directive.keyword_form() else { return Vec::new() };
    let mut hints = Vec::new();
    for entry in entries {
        let parts = one_or_many(entry);
        match (keyword, parts) {
            ("copy" | "no-copy", [first, rest @ ..]) => {
                let hint = if keyword == "copy" { Inlining::Always } else { Inlining::InTailCalls };
                let (structure, names) =
                    if rest.is_empty() { (None, parts) } else { (Some(first), rest) };
                hints.extend(
                    names
                        .iter()
                        .filter_map(|name| find(session, structure, name))
                        .map(|global| (global, hint)),
                );
            }
            // The compiler decides these for itself, so their names are only checked.
            ("integrate" | "shadow", _) => {
                for reference in parts {
                    match one_or_many(reference) {
                        [structure, names @ ..] if !names.is_empty() => {
                            names.iter().for_each(|name| _ = find(session, Some(structure), name))
                        }
                        _ => _ = find(session, None, reference),
                    }
                }
            }
            _ => {}
        }
    }
    hints
}

fn find(session: &mut Session, structure: Option<&Datum>, name: &Datum) -> Option<GlobalId> {
    let found = name
        .symbol()
        .and_then(|symbol| session.linker().find_global(structure.and_then(Datum::symbol), symbol));
    if found.is_none() {
        let place =
            structure.map_or(String::new(), |structure| format!(" in `{}`", structure.brief()));
        let message =
            format!("this directive names `{}`, which is not defined{place}", name.brief());
        session.diagnostics.warn(Diagnostic::warning(name.span, message));
    }
    found
}
