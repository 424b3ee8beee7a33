//! Forms that bring in other text: `begin`, `cond-expand`, `include` and its kin.

use std::path::{Path, PathBuf};

use super::namespace::Env;
use super::record::Note;
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::Expr;
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Items, load_file, read_despite_faults};
use crate::source::{Sources, Span};

impl Expander<'_> {
    /// The forms of a file that was asked for at `request`. Faults in its text are reported.
    pub(crate) fn read_file(&mut self, path: &Path, request: Span) -> Outcome<Vec<Datum>> {
        let file = load_file(self.sources, path, request)?;
        self.namespace.note(|| Note::File(request, file));
        read_despite_faults(self.sources, file, self.diagnostics)
    }

    /// The forms that stand in place of a `begin`, `include` or `cond-expand`.
    pub(super) fn spliced_forms(&mut self, special: Special, form: &Datum) -> Outcome<Items> {
        let DatumKind::List(items) = &form.kind else { return Err(special.malformed(form)) };
        match special {
            Special::Include => self.included_forms(&items[1..]).map(Items::from),
            Special::CondExpand => self.chosen_forms(form).map(Items::from),
            _ => Ok(items.skip(1)),
        }
    }

    pub(crate) fn included_forms(&mut self, names: &[Datum]) -> Outcome<Vec<Datum>> {
        let mut forms = Vec::new();
        for name in names {
            let path = self.included_path(name, Special::Include)?;
            let home = self.sources.locate(name.span).map(|location| location.file.path.clone());
            if home.is_some_and(|home| home == path) {
                return Err(Diagnostic::error(name.span, "this file includes itself"));
            }
            let file = load_file(self.sources, &path, name.span)?;
            self.allowance.spend(self.sources.file(file).text.len() / 4 + 1000, name.span)?;
            self.namespace.note(|| Note::File(name.span, file));
            forms.extend(read_despite_faults(self.sources, file, self.diagnostics)?);
        }
        Ok(forms)
    }

    fn included_path(&self, name: &Datum, special: Special) -> Outcome<PathBuf> {
        let text = name.text().ok_or_else(|| special.malformed(name))?;
        Ok(self.sources.beside(name.span, Path::new(&text)))
    }

    pub(super) fn include_string(&mut self, form: &Datum, names: &[Datum]) -> Outcome<Expr> {
        let mut bytes = Vec::new();
        for name in names {
            let path = self.included_path(name, Special::IncludeString)?;
            let file = load_file(self.sources, &path, name.span)?;
            self.allowance.spend(self.sources.file(file).text.len() / 16 + 1000, name.span)?;
            bytes.extend_from_slice(self.sources.file(file).text.as_bytes());
        }
        Ok(self.constant(DatumKind::String(bytes.into()), form.span))
    }

    pub(super) fn c_include(&mut self, names: &[Datum], env: Env) -> Outcome<()> {
        for name in names {
            let header = header_name(name, Special::CInclude)?;
            self.definitions
                .includes
                .push((Some(self.namespace.packages[env.package].name), header));
        }
        Ok(())
    }

    /// The forms of the first clause of a `cond-expand` whose requirement holds.
    pub(crate) fn chosen_forms(&mut self, form: &Datum) -> Outcome<Vec<Datum>> {
        for clause in form.keyword_form().map_or(&[][..], |(_, clauses)| clauses) {
            let Some([requirement, forms @ ..]) = clause.items() else {
                return Err(Special::CondExpand.malformed(clause));
            };
            self.measure(requirement)?;
            if self.holds(requirement)? {
                return Ok(forms.to_vec());
            }
        }
        Ok(Vec::new())
    }

    fn holds(&self, requirement: &Datum) -> Outcome<bool> {
        if let Some(feature) = requirement.symbol().map(|symbol| symbol.as_str()) {
            let (target, reliance) = (self.evaluator.target(), self.evaluator.reliance());
            return Ok(feature == "else" || target.has(feature, reliance));
        }
        let each = |parts: &[Datum]| {
            parts.iter().map(|part| self.holds(part)).collect::<Outcome<Vec<_>>>()
        };
        match requirement.keyword_form() {
            Some(("and", parts)) => Ok(!each(parts)?.contains(&false)),
            Some(("or", parts)) => Ok(each(parts)?.contains(&true)),
            Some(("not", [part])) => Ok(!self.holds(part)?),
            Some(("library", [name])) => {
                Ok(self.namespace.catalogue.libraries.contains(&name.to_string())
                    || library_file(name, self.sources, &self.namespace.catalogue.library_path)
                        .is_some())
            }
            _ => Err(Special::CondExpand.malformed(requirement)),
        }
    }
}

/// Finds `a/b.sld` or `a/b.scm` for the library `(a b)`, beside the file that names it or on
/// the search path. Gives the folder that holds `a`, and the file.
pub(crate) fn library_file(
    name: &Datum,
    sources: &Sources,
    search: &[PathBuf],
) -> Option<(PathBuf, PathBuf)> {
    let parts: Vec<_> = name.items()?.iter().map(Datum::to_string).collect();
    let here = sources.beside(name.span, Path::new(""));
    for folder in std::iter::once(&here).chain(search) {
        for ending in ["sld", "scm"] {
            let file = folder.join(format!("{}.{ending}", parts.join("/")));
            if sources.outside().is_file(&file) {
                return Some((folder.clone(), file));
            }
        }
    }
    None
}

/// What follows `#include`. Nothing in it can end the name or the line.
pub(super) fn header_name(name: &Datum, special: Special) -> Outcome<String> {
    let text = name.text().ok_or_else(|| special.malformed(name))?;
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    let (header, path) = match inside('<', '>').or_else(|| inside('"', '"')) {
        Some(path) => (text.clone(), path),
        None => (format!("\"{text}\""), text.as_str()),
    };
    if path.is_empty() || path.contains(|c: char| c.is_control() || "\"<>".contains(c)) {
        return Err(Diagnostic::error(name.span, "C cannot include a header of this name"));
    }
    Ok(header)
}
