//! Says why a header or a name cannot be imported, and what to write instead.

use super::describe::specifier;
use super::types::{Importer, Position};
use super::{Item, scheme_spelling};
use crate::ast::{CType, WordSize};
use crate::diagnostic::{Diagnostic, abbreviate};
use crate::headers::{Refusal, Wanted};
use crate::source::Span;

pub(super) fn unread_header(name: &str, span: Span, cause: Diagnostic) -> Diagnostic {
    let mut error = Diagnostic::error(span, format!("cannot read the header {name}"));
    error.notes = if cause.notes.is_empty() { vec![cause.message] } else { cause.notes };
    let usual = "if it is installed, name its folder with `-I`".into();
    error.help(cause.help.unwrap_or(usual))
}

pub(super) fn other_word_size(bits: u64, word_size: WordSize, span: Span) -> Diagnostic {
    let own = word_size.bits();
    let message = format!("the C compiler's pointers have {bits} bits, but the word size is {own}");
    Diagnostic::error(span, message)
        .help(format!("pass `--word-size {bits}`, or name another compiler in CC"))
}

/// `part` is what is wrong with `ty`, the type of `name`.
fn unsupported(name: &str, ty: &CType, part: &CType, span: Span) -> Diagnostic {
    let shown = part.declare("");
    let reason = match part {
        CType::Aggregate(..) => format!("the headers do not say what `{shown}` holds"),
        _ => format!("Pre-Scheme has no type like `{shown}`"),
    };
    let declaration = match ty {
        CType::Typedef(own, meaning) if own.as_str() == name => {
            format!("typedef {}", meaning.declare(name))
        }
        _ => ty.declare(name),
    };
    Diagnostic::error(span, format!("cannot import `{name}`: {reason}"))
        .note(format!("it is declared as `{}`", abbreviate(declaration)))
}

pub(super) fn unsupported_value(name: &str, ty: &CType, part: &CType, span: Span) -> Diagnostic {
    let written = if ty.signature().is_some() { "(=> (type ...) type)" } else { "type" };
    let external = external(name, written);
    unsupported(name, ty, part, span)
        .help(format!("if C can convert to and from other types, name those: {external}"))
}

fn external(text: &str, ty: &str) -> String {
    format!("(define {} (external \"{text}\" {ty}))", scheme_spelling(text))
}

impl Importer<'_> {
    pub(super) fn refuse(&mut self, item: &Item, refusal: Refusal) -> Diagnostic {
        let name = item.name;
        let cannot = |what: &str, reason: &str| {
            Diagnostic::error(self.span, format!("cannot import `{what}`: {reason}"))
        };
        match refusal {
            Refusal::Unknown => self.unknown(item),
            Refusal::Ambiguous(names) => {
                let exact = format!("({name} \"{}\")", names[0]);
                let exact = if item.is_type { format!("(type {exact})") } else { exact };
                let message = format!("`{name}` could mean `{}`", names.join("` or `"));
                Diagnostic::error(self.span, message).help(format!("say which, as in {exact}"))
            }
            Refusal::Unreadable(declaration) => {
                cannot(item.wanted.text(), "its declaration could not be read")
                    .note(format!("the declaration is `{}`", abbreviate(declaration)))
                    .help(format!(
                        "if it needs another header, `c-include` that first; otherwise write {}",
                        external(item.wanted.text(), "type")
                    ))
            }
            Refusal::HasParameters { name, parameters, result, .. } => {
                let error = cannot(&name, "it is a macro with parameters, which have no types");
                let parameters: Vec<_> = parameters.iter().map(|ty| self.written(ty)).collect();
                let ty = format!("(=> ({}) {})", parameters.join(" "), self.written(&result));
                error.help(format!("give it the types that it needs: {}", external(&name, &ty)))
            }
            Refusal::NoValue { name, expansion } => {
                let note = match expansion.is_empty() {
                    true => "it expands to nothing".into(),
                    false => format!("it expands to `{}`", abbreviate(expansion.clone())),
                };
                let help = match expansion.starts_with('{') {
                    true => format!(
                        "it is an initializer, so say of what: (define {} (external \"(c_type){name}\" type))",
                        scheme_spelling(&name)
                    ),
                    false => {
                        format!("if it has a value, give its type: {}", external(&name, "type"))
                    }
                };
                cannot(&name, "it is a macro, but not for a value of a known type")
                    .note(note)
                    .help(help)
            }
        }
    }

    pub(super) fn unsupported_type(&mut self, ty: &CType, part: &CType) -> Diagnostic {
        let error = unsupported(&ty.declare(""), ty, part, self.span);
        match ty.bare() {
            CType::Array(element, Some(length))
                if let Ok(element) = self.spec(element, Position::Memory) =>
            {
                error.help(format!(
                    "write (array {} {length}) instead",
                    specifier(&element, self.definitions)
                ))
            }
            _ => error.help("a pointer to one is an `address`"),
        }
    }

    fn unknown(&self, item: &Item) -> Diagnostic {
        let wanted = item.wanted.text();
        let kind = if item.is_type { "type" } else { "function, variable or constant" };
        let message = format!("the header declares no {kind} called `{wanted}`");
        let error = Diagnostic::error(self.span, message);
        let is_type = self.unit.type_names().any(|name| item.wanted.matches(name));
        if is_type && !item.is_type {
            return error.help(format!("it is a type: write (type {})", item.name));
        }
        let names: Vec<_> = match item.is_type {
            true => self.unit.type_names().collect(),
            false => self.unit.value_names().collect(),
        };
        if let Wanted::Exactly(_) = item.wanted {
            return match names.iter().find(|name| name.eq_ignore_ascii_case(wanted)) {
                Some(name) => error.help(format!("did you mean `{name}`?")),
                None => error.suggest(wanted, names),
            };
        }
        let names: Vec<_> = names.into_iter().map(scheme_spelling).collect();
        error.suggest(&scheme_spelling(wanted), names.iter().map(String::as_str))
    }

    /// A specifier for a type, or a likely one if it is not known.
    fn written(&mut self, ty: &Option<CType>) -> String {
        match ty.as_ref().map(|ty| self.spec(ty, Position::Value)) {
            Some(Ok(spec)) => specifier(&spec, self.definitions),
            _ => "integer".into(),
        }
    }
}
