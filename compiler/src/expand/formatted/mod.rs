//! `format`, which becomes calls of the procedures in `prelude/library/format.scm`.
//!
//! `(format port "pc ~4x" pc)` evaluates `port` and `pc` as a call would, and is then
//! `(max (put-text port "pc ") (put-integer port pc 16 4 #\space))`. Each call stands
//! where its operand does, so that is where a wrong type is shown.

mod text;

use std::ops::Range;

use super::namespace::Env;
use super::{Expander, Outcome};
use crate::ast::Expr;
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Name};
use crate::source::{Span, Symbol};
use text::{Directive, Piece, Style};

const USAGE: &str = "the form is (format destination \"text\" operand ...), \
                     where the destination is #t, a port or a string buffer";

impl Expander<'_> {
    /// `library` is a name that the prelude's macro wrote, beside which its procedures are found.
    pub(super) fn format(
        &mut self,
        library: Name,
        operands: &[Datum],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let (destination, text, values) = parts(operands, span)?;
        let DatumKind::String(bytes) = &text.kind else {
            return Err(Diagnostic::error(
                text.span,
                "the text of `format` must be a literal string",
            )
            .note("it is read when the program is compiled")
            .help("to write another string, make it an operand: (format #t \"~a\" text)"));
        };
        let pieces = text::pieces(bytes).map_err(|fault| {
            let message = format!("`{}` {}", quoted(bytes, &fault.bytes), fault.problem);
            Diagnostic::error(self.part_of_text(text, bytes, &fault.bytes), message)
                .help(fault.help)
        })?;
        self.check_count(&pieces, text, bytes, values)?;

        let mut writer = Writer { expander: self, library };
        let is_standard = matches!(destination.kind, DatumKind::Boolean(true));
        let given = if is_standard { &[][..] } else { std::slice::from_ref(destination) };
        let (bindings, mut names) =
            writer.expander.bind_operands(&[given, values].concat(), env)?;
        let target = match is_standard {
            true => writer.call("current-output-port", [], destination.span),
            false => names.remove(0),
        };
        let mut steps = Vec::new();
        if !is_standard {
            steps.push(writer.call("check-destination", [target.clone()], destination.span));
        }
        let mut names = names.into_iter();
        for piece in &pieces {
            steps.push(match piece {
                Piece::Plain(bytes) => writer.plain(&target, bytes, text.span),
                Piece::Directive(directive, _) => {
                    let value = names.next().expect("they have been counted");
                    writer.directive(&target, directive, value)
                }
            });
        }
        if steps.is_empty() {
            steps.push(Datum::new(DatumKind::Integer(0), span));
        }
        let all = writer.call("max", steps, span);
        let body = self.expression(&all, env);
        Ok(self.bind(bindings, body, span))
    }

    fn check_count(
        &mut self,
        pieces: &[Piece],
        text: &Datum,
        bytes: &[u8],
        values: &[Datum],
    ) -> Outcome<()> {
        let mut directives = Vec::new();
        for piece in pieces {
            if let Piece::Directive(_, range) = piece {
                directives.push(range);
            }
        }
        let (wanted, given) = (directives.len(), values.len());
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!(
            "this `format` takes {wanted} operand{plural} after its text, but is given {given}"
        );
        if let Some(range) = directives.get(given) {
            let span = self.part_of_text(text, bytes, range);
            let label = format!("`{}` has no operand", quoted(bytes, range));
            return Err(Diagnostic::error(span, message).label(span, label));
        }
        let Some(extra) = values.get(wanted) else { return Ok(()) };
        let help = match wanted == 0 && bytes.contains(&b'%') {
            true => "a directive starts with `~`: C's \"%s %5d %08x\\n\" is \"~a ~5d ~8,'0x~%\"",
            false => "add a `~a` to the text for each",
        };
        Err(Diagnostic::error(extra.span, message)
            .label(extra.span, "no directive writes this")
            .help(help))
    }

    /// Where some bytes of a literal are written, or all of it if an escape comes before their end.
    fn part_of_text(&mut self, text: &Datum, bytes: &[u8], part: &Range<usize>) -> Span {
        let Some(location) = self.sources.locate(text.span) else { return text.span };
        let (file, start) = (location.id, location.bytes.start + 1);
        let written = location.file.text.get(start..start + part.end);
        if written.is_none_or(|written| written.as_bytes() != &bytes[..part.end]) {
            return text.span;
        }
        let (_, mut make_span) = self.sources.scan(file);
        make_span(start + part.start..start + part.end)
    }
}

/// The destination, the text and the values.
fn parts(operands: &[Datum], span: Span) -> Outcome<(&Datum, &Datum, &[Datum])> {
    let is_string = |datum: &Datum| matches!(datum.kind, DatumKind::String(_));
    match operands {
        [first, ..] if is_string(first) => {
            Err(Diagnostic::error(first.span, "`format` needs a destination before its text")
                .help(USAGE))
        }
        [first, ..] if matches!(first.kind, DatumKind::Boolean(false)) => {
            Err(Diagnostic::error(first.span, "`format` cannot take `#f`: it makes no string")
                .help("write to a (make-string-buffer), and read that with `string-buffer-view`"))
        }
        [destination, text, values @ ..] => Ok((destination, text, values)),
        _ => Err(Diagnostic::error(span, "this `format` is malformed").help(USAGE)),
    }
}

fn quoted(text: &[u8], part: &Range<usize>) -> String {
    String::from_utf8_lossy(&text[part.clone()]).replace('\n', "\\n")
}

/// Writes calls of the library.
struct Writer<'e, 'a> {
    expander: &'e mut Expander<'a>,
    library: Name,
}

impl Writer<'_, '_> {
    fn call(&mut self, name: &str, operands: impl IntoIterator<Item = Datum>, span: Span) -> Datum {
        let (_, home) = self.expander.namespace.original(self.library);
        let name = self.expander.namespace.alias(Symbol::new(name).into(), home);
        let name = Datum::from_name(name, span);
        Datum::list(std::iter::once(name).chain(operands).collect::<Vec<_>>(), span)
    }

    fn plain(&mut self, target: &Datum, bytes: &[u8], span: Span) -> Datum {
        let (name, kind) = match bytes {
            &[byte] => ("put-char", DatumKind::Char(byte)),
            _ => ("put-text", DatumKind::String(bytes.into())),
        };
        self.call(name, [target.clone(), Datum::new(kind, span)], span)
    }

    fn directive(&mut self, target: &Datum, directive: &Directive, value: Datum) -> Datum {
        let span = value.span;
        let integer = |value| Datum::new(DatumKind::Integer(value), span);
        let field = [integer(directive.width), Datum::new(DatumKind::Char(directive.pad), span)];
        let (name, parameter, field) = match (directive.style, directive.width) {
            (Style::Display, 0) => ("put-value", None, &[][..]),
            (Style::Integer { radix: 10 }, 0) => ("put-decimal", None, &[][..]),
            (Style::Display, _) => ("put-padded-value", None, &field[..]),
            (Style::Write, _) => ("put-written", None, &field[..]),
            (Style::Integer { radix }, _) => ("put-integer", Some(radix), &field[..]),
            (Style::Float { places: None }, _) => ("put-float", None, &field[..]),
            (Style::Float { places }, _) => ("put-fixed", places, &field[..]),
        };
        let value = match directive.style {
            Style::Float { .. } => self.call("~f", [value], span),
            // Here the interpreter can still tell which zero a missing value is.
            _ => self.call("%as-type-of", [value.clone(), value], span),
        };
        let operands = [target.clone(), value].into_iter().chain(parameter.map(integer));
        self.call(name, operands.chain(field.iter().cloned()), span)
    }
}
