//! Fills in a package from its clauses, and so reaches the packages that it opens.

use std::path::PathBuf;
use std::rc::Rc;

use super::configuration::{Realm, Scope, name_in};
use super::{Linker, Outcome};
use crate::diagnostic::Diagnostic;
use crate::expand::{Clause, Package, PackageId, Role, Structure};
use crate::read::Datum;
use crate::source::{Span, symbol};

const KEYWORDS: [&str; 5] = ["open", "access", "files", "begin", "for-syntax"];
/// Clauses that only advise Scheme 48's own compilers.
const IGNORED: [&str; 5] =
    ["optimize", "integrate", "reader", "define-all-operators", "usual-transforms"];

impl Linker<'_> {
    pub(super) fn link(&mut self, structure: &Structure) {
        for &package in &structure.packages {
            if let Some((clauses, scope)) = self.configuration.unlinked.remove(&package) {
                self.add_clauses(package, &clauses, &scope);
            }
        }
    }

    fn add_clauses(&mut self, package: PackageId, clauses: &[Datum], scope: &Scope) {
        for clause in clauses {
            if let Err(error) =
                self.nested(clause.span, |this| this.add_clause(package, clause, scope))
            {
                self.expander.diagnostics.error(error);
            }
        }
    }

    pub(super) fn package_mut(&mut self, package: PackageId) -> &mut Package {
        &mut self.expander.namespace.packages[package]
    }

    /// A package's own place for its transformers, which is made when first needed.
    pub(super) fn syntax_package_of(&mut self, id: PackageId, span: Span) -> PackageId {
        if let Some(existing) = self.package_mut(id).for_syntax {
            return existing;
        }
        let mut package = Package::new(self.package_mut(id).name, Role::ForSyntax, span);
        package.fallback = Some(self.prelude_structure("%for-syntax"));
        let inner = self.expander.namespace.packages.push(package);
        self.package_mut(id).for_syntax = Some(inner);
        inner
    }

    /// Whether a structure of the program's own is Scheme. Asking does not reach its package.
    pub(super) fn opens_scheme(&self, structure: &Structure) -> bool {
        let opens = |clause: &Datum| match clause.keyword_form() {
            Some(("open", names)) => {
                names.iter().any(|name| name.symbol() == Some(symbol!("scheme")))
            }
            _ => false,
        };
        structure.packages.iter().any(|package| match self.configuration.unlinked.get(package) {
            Some((clauses, _)) => clauses.iter().any(opens),
            None => self.expander.namespace.packages[*package].role == Role::ForSyntax,
        })
    }

    pub(super) fn linked(&mut self, form: &Datum, scope: &Scope) -> Outcome<Rc<Structure>> {
        let structure = self.structure(form, scope)?;
        self.link(&structure);
        Ok(structure)
    }

    fn add_clause(&mut self, id: PackageId, clause: &Datum, scope: &Scope) -> Outcome<()> {
        match clause.keyword_form() {
            Some(("open", structures)) => {
                for form in structures {
                    match self.linked(form, scope) {
                        Ok(structure) => self.package_mut(id).opens.push(structure),
                        Err(error) => _ = self.expander.diagnostics.error(error),
                    }
                    // A package of the program's own that opens `scheme` is there for transformers.
                    if form.symbol() == Some(symbol!("scheme")) && scope.realm == Realm::Program {
                        self.package_mut(id).role = Role::ForSyntax;
                    }
                }
            }
            Some(("access", structures)) => {
                for form in structures {
                    let accessed = (name_in(form)?, self.linked(form, scope)?);
                    self.package_mut(id).accesses.push(accessed);
                }
            }
            Some(("files", names)) => {
                for name in names {
                    let path = self.expander.sources.beside(name.span, &file_name(name)?);
                    self.package_mut(id).clauses.push(Clause::File(path, name.span));
                }
            }
            Some(("begin", forms)) => {
                self.package_mut(id).clauses.push(Clause::Forms(forms.to_vec()))
            }
            Some(("for-syntax", clauses)) => {
                let inner = self.syntax_package_of(id, clause.span);
                let mut scope = scope.clone();
                if scope.realm == Realm::Program {
                    scope.realm = Realm::Host;
                }
                self.add_clauses(inner, clauses, &scope);
            }
            // How a Scheme package that can open nothing gets its syntax and arithmetic.
            Some(("define-all-operators", _)) if scope.realm == Realm::Host => {
                self.package_mut(id).fallback = Some(self.prelude_structure("scheme"));
            }
            Some((keyword, _)) if IGNORED.contains(&keyword) => {}
            other => {
                let error = Diagnostic::error(clause.span, "this is not a clause of a package")
                    .note("the usual clauses are `open`, `files` and `begin`");
                return Err(error.suggest(other.map_or("", |(keyword, _)| keyword), KEYWORDS));
            }
        }
        Ok(())
    }
}

/// `name`, `"name.scm"`, `(folder name)`, `((folder ...) name)` or `(folder name type)`.
pub(crate) fn file_name(datum: &Datum) -> Outcome<PathBuf> {
    let part = |datum: &Datum| {
        datum.text().map_or_else(|| name_in(datum).map(|name| name.to_string()), Ok)
    };
    let (folders, name, ending) = match datum.items() {
        None => (&[][..], datum, None),
        Some([name]) => (&[][..], name, None),
        Some([folder, name, ending @ ..]) if ending.len() < 2 => {
            (folder.items().unwrap_or(std::slice::from_ref(folder)), name, ending.first())
        }
        _ => {
            return Err(Diagnostic::error(
                datum.span,
                "expected a file: name, \"name.scm\" or (folder name)",
            ));
        }
    };
    let mut path = folders.iter().map(part).collect::<Outcome<PathBuf>>()?;
    path.push(part(name)?);
    match ending {
        Some(ending) => path.add_extension(part(ending)?),
        None if name.text().is_some() && path.extension().is_some() => false,
        None if path.extension().is_some_and(|ending| ending == "scm") => false,
        None => path.add_extension("scm"),
    };
    Ok(path)
}
