//! Structures seen under other names: `subset`, `with-prefix` and `modify`.

use super::Outcome;
use super::configuration::{name_in, names_in};
use crate::diagnostic::Diagnostic;
use crate::expand::Structure;
use crate::read::Datum;
use crate::source::{Span, Symbol};

pub(super) enum Change {
    Keep(Vec<Symbol>),
    Hide(Vec<Symbol>),
    Prefix(Symbol),
    /// Pairs of an old name and a new one.
    Rename(Vec<(Symbol, Symbol)>),
    Alias(Vec<(Symbol, Symbol)>),
}

impl Change {
    /// Names that the structure lacks are ignored.
    pub(super) fn apply(&self, structure: &mut Structure) {
        let exports = &mut structure.exports;
        match self {
            Change::Keep(names) => exports.retain(|name, _| names.contains(name)),
            Change::Hide(names) => exports.retain(|name, _| !names.contains(name)),
            Change::Prefix(prefix) => {
                let prefixed = |(name, export)| (Symbol::new(&format!("{prefix}{name}")), export);
                *exports = exports.drain(..).map(prefixed).collect();
            }
            Change::Rename(pairs) | Change::Alias(pairs) => {
                let added: Vec<_> = pairs
                    .iter()
                    .filter_map(|(old, new)| Some((*new, *exports.get(old)?)))
                    .collect();
                if matches!(self, Change::Rename(_)) {
                    exports.retain(|name, _| pairs.iter().all(|(old, _)| old != name));
                }
                exports.extend(added);
            }
        }
    }
}

pub(super) fn is_view(keyword: &str) -> bool {
    matches!(keyword, "subset" | "with-prefix" | "modify")
}

pub(super) fn view(
    keyword: &str,
    base: &Structure,
    operands: &[Datum],
    span: Span,
) -> Outcome<Structure> {
    let changes = match (keyword, operands) {
        ("subset", [names]) if names.items().is_some() => {
            vec![Change::Keep(names_in(names.items().unwrap_or_default())?)]
        }
        ("with-prefix", [prefix]) => vec![Change::Prefix(name_in(prefix)?)],
        // The last command applies first.
        ("modify", commands) => commands.iter().rev().map(change).collect::<Outcome<_>>()?,
        _ => {
            return Err(Diagnostic::error(span, format!("this `{keyword}` is malformed")).help(
                "the forms are (subset structure (name ...)) and (with-prefix structure prefix)",
            ));
        }
    };
    let mut structure = base.clone();
    for change in changes.iter() {
        change.apply(&mut structure);
    }
    Ok(structure)
}

fn change(command: &Datum) -> Outcome<Change> {
    match command.keyword_form() {
        Some(("expose", names)) => names_in(names).map(Change::Keep),
        Some(("hide", names)) => names_in(names).map(Change::Hide),
        Some(("prefix", [prefix])) => name_in(prefix).map(Change::Prefix),
        Some(("rename", pairs)) => name_pairs(pairs).map(Change::Rename),
        Some(("alias", pairs)) => name_pairs(pairs).map(Change::Alias),
        _ => Err(Diagnostic::error(
            command.span,
            "expected `expose`, `hide`, `prefix`, `rename` or `alias`",
        )),
    }
}

pub(super) fn name_pairs(pairs: &[Datum]) -> Outcome<Vec<(Symbol, Symbol)>> {
    let pair = |pair: &Datum| match pair.items() {
        Some([old, new]) => Ok((name_in(old)?, name_in(new)?)),
        _ => Err(Diagnostic::error(pair.span, "expected (old-name new-name)")),
    };
    pairs.iter().map(pair).collect()
}
