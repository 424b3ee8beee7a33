//! R7RS `define-library` and `import`, as another way to write packages and structures.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::configuration::{Meaning, Realm, name_in, names_in};
use super::views::{Change, name_pairs};
use super::{Linker, Outcome};
use crate::diagnostic::Diagnostic;
use crate::expand::{
    Clause, Export, Package, PackageId, Role, Structure, explain_absence, library_file, type_name,
};
use crate::read::{Datum, read_file};
use crate::source::{PRELUDE, Span, Symbol};

#[derive(Clone)]
pub(super) enum Library {
    Declared(Datum),
    Building,
    Built(Rc<Structure>),
}

pub(super) fn is_library(form: &Datum) -> bool {
    matches!(form.keyword_form(), Some(("define-library", _)))
}

/// A plain program may use the name for something of its own.
fn defines_import(form: &Datum) -> bool {
    let Some(("define" | "define-syntax", [target, ..])) = form.keyword_form() else {
        return false;
    };
    let name = target.items().and_then(<[_]>::first).unwrap_or(target);
    name.symbol().is_some_and(|name| name.as_str() == "import")
}

impl Linker<'_> {
    pub(super) fn declare_standard_libraries(&mut self) -> Outcome<()> {
        let forms =
            read_file(self.expander.sources, &Path::new(PRELUDE).join("r7rs.scm"), Span::NONE)?;
        forms.iter().try_for_each(|form| self.declare_library(form).map(drop))
    }

    /// Gives the library's name.
    pub(super) fn declare_library<'d>(&mut self, form: &'d Datum) -> Outcome<&'d Datum> {
        match form.items() {
            Some([_, name, ..]) if name.items().is_some_and(|parts| !parts.is_empty()) => {
                self.expander.namespace.catalogue.libraries.insert(name.to_string());
                self.configuration
                    .libraries
                    .insert(name.to_string(), Library::Declared(form.clone()));
                Ok(name)
            }
            _ => Err(Diagnostic::error(form.span, "this `define-library` is malformed").help(
                "the form is (define-library (name ...) (export ...) (import ...) (begin ...))",
            )),
        }
    }

    /// Takes the library definitions and imports out of a program's forms, and acts on them.
    pub(super) fn take_imports(&mut self, forms: &mut Vec<Datum>, package: PackageId) {
        let is_import = |form: &Datum| matches!(form.keyword_form(), Some(("import", sets)) if sets.iter().all(|set| set.items().is_some()));
        // A `cond-expand` may choose what to import. Any other is left to the expander.
        for form in std::mem::take(forms) {
            let is_choice = matches!(form.keyword_form(), Some(("cond-expand", _)));
            match is_choice.then(|| self.expander.chosen_forms(&form)) {
                Some(Ok(chosen))
                    if chosen.iter().any(|form| is_import(form) || is_library(form)) =>
                {
                    forms.extend(chosen)
                }
                _ => forms.push(form),
            }
        }
        let libraries: Vec<_> = forms.extract_if(.., |form| is_library(form)).collect();
        let mut errors: Vec<_> =
            libraries.iter().filter_map(|form| self.declare_library(form).err()).collect();
        let is_shadowed = forms.iter().any(defines_import);
        let imports: Vec<_> =
            forms.extract_if(.., |form| !is_shadowed && is_import(form)).collect();
        for set in imports.iter().flat_map(|form| &form.items().unwrap_or_default()[1..]) {
            errors.extend(self.import(set, package).err());
        }
        for error in errors {
            self.expander.diagnostics.error(error);
        }
    }

    /// A structure of Scheme's is for the package's transformers, and the last resort of its top
    /// level. So `(import (big-scheme))` does not take `bitwise-and` away from run-time code.
    fn import(&mut self, set: &Datum, mut package: PackageId) -> Outcome<()> {
        let structure = self.import_set(set)?;
        if self.expander.namespace.catalogue.is_scheme(&structure) {
            package = self.syntax_package_of(package, set.span);
        }
        self.package_mut(package).open(structure);
        Ok(())
    }

    pub(super) fn import_set(&mut self, set: &Datum) -> Outcome<Rc<Structure>> {
        let Some((keyword @ ("only" | "except" | "prefix" | "rename"), [inner, operands @ ..])) =
            set.keyword_form().filter(|(_, operands)| {
                operands.first().is_some_and(|inner| inner.items().is_some())
            })
        else {
            let library = self.nested(set.span, |this| this.library(set))?;
            self.expander.namespace.note_structure(set, &library);
            return Ok(library);
        };
        let mut structure = Structure::clone(&*self.import_set(inner)?);
        let with_types =
            |names: Vec<Symbol>| names.iter().flat_map(|&name| [name, type_name(name)]).collect();
        let change = match (keyword, operands) {
            ("only", _) => Change::Keep(with_types(names_in(operands)?)),
            ("except", _) => Change::Hide(with_types(names_in(operands)?)),
            ("rename", _) => Change::Rename(name_pairs(operands)?),
            (_, [prefix]) => Change::Prefix(name_in(prefix)?),
            _ => return Err(Diagnostic::error(set.span, "expected (prefix library prefix)")),
        };
        for operand in operands.iter().filter(|_| keyword != "prefix") {
            let named = operand.items().map_or(operand, |pair| &pair[0]);
            let name = name_in(named)?;
            self.expander.namespace.note_listed(std::slice::from_ref(named), &structure);
            if !structure.exports.contains_key(&name) {
                let error = Diagnostic::error(
                    named.span,
                    format!("`{}` does not export `{name}`", inner.brief()),
                );
                match explain_absence(name) {
                    Some(_) if keyword == "except" => {}
                    Some(reason) => return Err(error.note(reason)),
                    None => {
                        return Err(error.suggest(
                            name.as_str(),
                            structure.exports.keys().map(|name| name.as_str()),
                        ));
                    }
                }
            }
        }
        change.apply(&mut structure);
        Ok(Rc::new(structure))
    }

    fn library(&mut self, name: &Datum) -> Outcome<Rc<Structure>> {
        let key = name.to_string();
        if !self.configuration.libraries.contains_key(&key) {
            let catalogue = &self.expander.namespace.catalogue;
            let file = library_file(name, self.expander.sources, &catalogue.library_path);
            match self.structure_as_library(name) {
                // A library of the user's own may be called `(sort)` or `(tables)`.
                Some(structure)
                    if file.is_none()
                        || !self.expander.namespace.catalogue.is_scheme(&structure) =>
                {
                    return Ok(structure);
                }
                _ => self.read_library(name, file)?,
            }
        }
        let structure = match self.configuration.libraries.insert(key.clone(), Library::Building) {
            Some(Library::Built(structure)) => structure,
            Some(Library::Declared(form)) => self.build_library(&form),
            _ => {
                return Err(Diagnostic::error(
                    name.span,
                    format!("the library `{key}` imports itself"),
                ));
            }
        };
        self.configuration.libraries.insert(key, Library::Built(structure.clone()));
        Ok(structure)
    }

    /// `(prescheme)` is all that a plain program sees, and `(name)` the structure of that name.
    fn structure_as_library(&mut self, name: &Datum) -> Option<Rc<Structure>> {
        let only = match name.keyword_form()? {
            ("prescheme", []) => return Some(self.configuration.everything.clone()),
            (only, []) => Symbol::new(only),
            ("prescheme", [only]) => only.symbol()?,
            ("srfi", [number]) => Symbol::new(&format!("srfi-{number}")),
            _ => return None,
        };
        let realm = if self.expander.sources.is_prelude(name.span) {
            Realm::Prelude
        } else {
            Realm::Program
        };
        let Ok(Meaning::Structure(structure)) = self.look_up(only, name.span, &realm.into()) else {
            return None;
        };
        self.link(&structure);
        Some(structure)
    }

    fn read_library(&mut self, name: &Datum, found: Option<(PathBuf, PathBuf)>) -> Outcome<()> {
        let key = name.to_string();
        let Some((root, path)) = found else {
            let error =
                Diagnostic::error(name.span, format!("there is no library `{}`", name.brief()))
                    .suggest(&key, self.configuration.libraries.keys().map(String::as_str));
            return Err(error.note(match name.keyword_form() {
                Some(("scheme", _)) => "of R7RS, Pre-Scheme has only what needs no garbage collector: \
                    parts of (scheme base), (scheme char), (scheme inexact) and (scheme write)",
                _ => "a library (a b) is looked for as a/b.sld or a/b.scm, beside this file and on the library path",
            }));
        };
        // `a/two.sld` may import `(a one)`, which is not under its own folder but under the root.
        let search = &mut self.expander.namespace.catalogue.library_path;
        if !search.contains(&root) {
            search.push(root);
        }
        for form in
            self.expander.read_file(&path, name.span)?.iter().filter(|form| is_library(form))
        {
            if form
                .items()
                .and_then(|items| items.get(1))
                .is_none_or(|name| !self.configuration.libraries.contains_key(&name.to_string()))
            {
                self.declare_library(form)?;
            }
        }
        match self.configuration.libraries.contains_key(&key) {
            true => Ok(()),
            false => Err(Diagnostic::error(
                name.span,
                format!("{} does not define the library `{key}`", path.display()),
            )),
        }
    }

    fn build_library(&mut self, form: &Datum) -> Rc<Structure> {
        let (name, declarations) = form.items().unwrap_or_default()[1..]
            .split_first()
            .expect("it was checked when declared");
        let parts: Vec<_> = name.items().unwrap_or_default().iter().map(Datum::to_string).collect();
        let role =
            if self.expander.sources.is_prelude(form.span) { Role::Prelude } else { Role::Program };
        let package = self.expander.namespace.packages.push(Package::new(
            Symbol::new(&parts.join("-")),
            role,
            form.span,
        ));
        let mut structure = Structure { exports: Default::default(), packages: vec![package] };
        if let Err(error) = self.add_declarations(declarations, package, &mut structure) {
            self.expander.diagnostics.error(error);
        }
        let structure = Rc::new(structure);
        self.expander
            .namespace
            .catalogue
            .structures
            .insert(0, (Symbol::new(&name.to_string()), structure.clone()));
        structure
    }

    fn add_declarations(
        &mut self,
        declarations: &[Datum],
        package: PackageId,
        structure: &mut Structure,
    ) -> Outcome<()> {
        for declaration in declarations {
            let more = match declaration.keyword_form() {
                Some(("cond-expand", _)) => self.expander.chosen_forms(declaration)?,
                Some(("include-library-declarations", names)) => {
                    self.expander.included_forms(names)?
                }
                Some(("export", entries)) => {
                    entries.iter().try_for_each(|entry| add_export(entry, package, structure))?;
                    continue;
                }
                Some(("import", sets)) => {
                    for set in sets {
                        self.import(set, package)?;
                    }
                    continue;
                }
                Some((keyword @ ("begin" | "include" | "include-ci"), forms)) => {
                    let forms = if keyword == "begin" {
                        forms.to_vec()
                    } else {
                        self.expander.included_forms(forms)?
                    };
                    self.package_mut(package).clauses.push(Clause::Forms(forms));
                    continue;
                }
                _ => {
                    let message =
                        "expected `export`, `import`, `begin`, `include` or `cond-expand`";
                    return Err(Diagnostic::error(declaration.span, message));
                }
            };
            self.nested(declaration.span, |this| this.add_declarations(&more, package, structure))?;
        }
        Ok(())
    }
}

fn add_export(entry: &Datum, package: PackageId, structure: &mut Structure) -> Outcome<()> {
    let (name, outside) = match entry.keyword_form() {
        Some(("rename", [inside, outside])) => (name_in(inside)?, name_in(outside)?),
        _ => (name_in(entry)?, name_in(entry)?),
    };
    structure.exports.insert(outside, Export { package, name, span: entry.span });
    Ok(())
}
