//! Explains why a name is not bound.

use super::Expander;
use super::namespace::{Env, Role};
use crate::ast::{Declaration, DeclarationKind};
use crate::diagnostic::{Diagnostic, Fix};
use crate::read::Name;
use crate::source::{Span, Symbol};

/// The parts of standard Scheme that Pre-Scheme leaves out, and why.
const LEFT_OUT: &[(&str, &str)] = &[
    (
        "continuations would have to be kept by a garbage collector",
        "call/cc call-with-current-continuation dynamic-wind raise raise-continuable guard \
         with-exception-handler error-object? error-object-message error-object-irritants \
         read-error? file-error?",
    ),
    (
        "pairs and lists need a garbage collector; use a record or a growable vector",
        "cons car cdr caar cadr cdar cddr set-car! set-cdr! pair? null? list? list make-list \
         length append reverse list-tail list-ref list-set! list-copy memq memv member assq assv \
         assoc map for-each apply list->string string->list list->vector vector->list features \
         caaar caadr cadar caddr cdaar cdadr cddar cdddr",
    ),
    (
        "symbols and `eval` need a garbage collector at run time; use an enumeration",
        "symbol? symbol=? symbol->string string->symbol eval read load",
    ),
    (
        "closures that outlive their maker need a garbage collector",
        "delay delay-force force make-promise make-parameter parameterize case-lambda",
    ),
    (
        "types are static, so nothing at run time records a value's type",
        "boolean? char? string? vector? procedure? number? integer? real? complex? rational? \
         exact? inexact? exact-integer? bytevector? port? input-port? output-port? equal? \
         textual-port? binary-port? eof-object eof-object? close-port call-with-port",
    ),
    (
        "a vector does not know its length at run time",
        "vector-map vector-for-each vector-append vector-copy vector->string string->vector \
         bytevector-copy bytevector-append utf8->string string->utf8 \
         bytevector-copy! read-bytevector! write-bytevector",
    ),
    (
        "it would allocate memory that only a garbage collector could free",
        "vector string string-map open-input-string open-output-string \
         get-output-string open-input-bytevector open-output-bytevector get-output-bytevector \
         read-string read-bytevector numerator denominator rationalize",
    ),
    ("a character is a byte, so use `read-char` and `peek-char`", "read-u8 peek-u8"),
    (
        "a port is a C stream, which cannot be asked that",
        "char-ready? u8-ready? input-port-open? output-port-open?",
    ),
    ("names are always folded to lower case, so use `include`", "include-ci"),
];

/// Names from other languages, and what does their job here.
const SPELT_OTHERWISE: &[(&str, &str)] = &[
    (
        "printf fprintf sprintf snprintf",
        "write formatted text with `format`: (format #t \"~a~%\" value)",
    ),
    ("return", "leave early with `let/ec`: (let/ec return ... (return value) ...)"),
    ("break", "leave a loop with `let/ec`: (let/ec break (while ... (break) ...))"),
    (
        "continue",
        "skip the rest of a turn with `let/ec`: (while test (let/ec continue ... (continue) ...))",
    ),
    ("for", "count with `do`: (do ((i 0 (+ i 1))) ((= i n)) body ...)"),
    ("address-of addressof", "the address of a place is (pointer-to place)"),
];

fn lists(names: &str, symbol: Symbol) -> bool {
    names.split_whitespace().any(|name| name == symbol.as_str())
}

/// Why a name of standard Scheme, if it is one, has no meaning at run time.
pub(crate) fn why_left_out(symbol: Symbol) -> Option<&'static str> {
    LEFT_OUT.iter().find(|(_, names)| lists(names, symbol)).map(|&(reason, _)| reason)
}

pub(crate) fn explain_absence(symbol: Symbol) -> Option<String> {
    why_left_out(symbol).map(|reason| format!("Pre-Scheme has no `{symbol}`: {reason}"))
}

impl Expander<'_> {
    pub(super) fn unbound(&self, symbol: Symbol, span: Span, env: Env) -> Diagnostic {
        let error = Diagnostic::error(span, format!("`{symbol}` is not defined"));
        if self.diagnostics.is_full() {
            return error;
        }
        if let Some(cause) = self.namespace.failures.unfinished.get(&symbol) {
            return cause.clone();
        }
        let package = &self.namespace.packages[env.package];
        if let Some(export) = package.opens.iter().find_map(|opened| opened.exports.get(&symbol)) {
            let exporter = self.namespace.packages[export.package].name;
            return error
                .label(export.span, format!("`{exporter}` exports it but gives it no value"));
        }
        let in_transformer = package.role == Role::ForSyntax;
        if package.role == Role::Program && symbol.as_str() == "display" {
            return error
                .help("it is in the library `(scheme write)`: add `(import (scheme write))`")
                .fix(Fix::Import { library: "(scheme write)".into(), package: package.span });
        }
        if let Some(structure) = self.structure_offering(symbol, in_transformer) {
            let (written, span) = (structure.to_string(), package.span);
            let error = match package.role {
                Role::Module if !written.starts_with('(') => {
                    error.fix(Fix::Open { structure: written, package: span })
                }
                Role::Program if written.starts_with('(') => {
                    error.fix(Fix::Import { library: written, package: span })
                }
                Role::Program => {
                    error.fix(Fix::Import { library: format!("({written})"), package: span })
                }
                _ => error,
            };
            return error.help(match structure.as_str().starts_with('(') {
                true => format!("it is in the library `{structure}`: add `(import {structure})`"),
                false if in_transformer => {
                    format!(
                        "add `(for-syntax (open scheme {structure}))` to the package, \
                         or `(import ({structure}))` to a plain program"
                    )
                }
                false if package.role == Role::Module => {
                    format!("it is in the structure `{structure}`: add that to the `open` clause")
                }
                false => {
                    format!("it is in the structure `{structure}`: add `(import ({structure}))`")
                }
            });
        }
        let mut opened = package.opens.iter().flat_map(|structure| &structure.packages);
        let hider = opened.find_map(|&id| {
            let home = &self.namespace.packages[id];
            (home.role == Role::Module && home.own.contains_key(&Name::from(symbol)))
                .then_some(home.name)
        });
        if let Some(hider) = hider {
            return error.help(format!(
                "`{hider}` defines it, but this package does not import it: check the interface"
            ));
        }
        if !in_transformer
            && let Some((_, help)) = SPELT_OTHERWISE.iter().find(|(names, _)| lists(names, symbol))
        {
            return error.help(*help);
        }
        if let Some(accessor) = self.struct_accessor_for(symbol) {
            return error
                .help(format!("a struct has no modifiers: write (set! ({accessor} place) value)"));
        }
        if !in_transformer && let Some(reason) = explain_absence(symbol) {
            let error = error.note(reason);
            return match self.structure_offering(symbol, true) {
                Some(home) => {
                    error.help(format!("its top level can open (subset {home} ({symbol}))"))
                }
                None => error,
            };
        }
        let locals = self.namespace.scope_chain(env).flat_map(|scope| &scope.bindings);
        let own = locals.map(|(name, _)| name).chain(package.own.keys()).map(|name| &name.symbol);
        let opened =
            package.opens.iter().chain(&package.fallback).flat_map(|opened| opened.exports.keys());
        let error = error.suggest(symbol.as_str(), own.chain(opened).map(|name| name.as_str()));
        match self.structure_offering(symbol, true) {
            _ if error.help.is_some() => error,
            _ if in_transformer => {
                error.note("a transformer is Scheme, and sees only what `for-syntax` opens")
            }
            Some(home) if package.role != Role::Module => {
                error.note(format!("`(import ({home}))` has a `{symbol}`, for compile time only"))
            }
            _ => error,
        }
    }

    /// `vec2-x` for `set-vec2-x!`, if some struct has that accessor.
    fn struct_accessor_for(&self, modifier: Symbol) -> Option<&'static str> {
        let accessor = modifier.as_str().strip_prefix("set-")?.strip_suffix('!')?;
        let has_it = |declared: &Declaration| {
            let mut fields = declared.variants.iter().flat_map(|variant| &variant.fields);
            declared.kind == DeclarationKind::Struct
                && fields.any(|field| format!("{}-{}", declared.name, field.name) == accessor)
        };
        self.definitions.types.values().any(has_it).then_some(accessor)
    }

    /// A structure or library that exports a name, among those of Scheme or of Pre-Scheme.
    fn structure_offering(&self, symbol: Symbol, of_scheme: bool) -> Option<Symbol> {
        let catalogue = &self.namespace.catalogue;
        catalogue.structures.iter().find_map(|(name, structure)| {
            let home = &self.namespace.packages[structure.exports.get(&symbol)?.package];
            let is_scheme = catalogue.is_scheme(structure) || home.role == Role::ForSyntax;
            (is_scheme == of_scheme).then_some(*name)
        })
    }
}
