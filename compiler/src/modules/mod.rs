//! From input files to packages that have been expanded and run, and the names that they export.
//!
//! The inputs are a plain program, R7RS libraries, or Scheme 48 configuration files.

mod clauses;
mod configuration;
mod libraries;
mod prelude;
mod unreached;
mod views;

use std::path::PathBuf;
use std::rc::Rc;

use crate::ast::{GlobalId, Primitive};
use crate::diagnostic::{Diagnostic, Reported};
use crate::eval::Value;
use crate::expand::{Binding, Clause, Expander, Export, Package, PackageId, Role, Structure};
use crate::read::Datum;
use crate::source::{Span, Symbol, symbol};

pub(crate) use clauses::file_name;
use configuration::Meaning;
pub(crate) use configuration::{Configuration, Realm, is_definition};

type Outcome<T> = Result<T, Diagnostic>;

pub(crate) struct Linker<'a> {
    pub(crate) expander: Expander<'a>,
    pub(crate) configuration: &'a mut Configuration,
}

/// What to load, as the user named it.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) inputs: &'a [PathBuf],
    /// Configuration files of Scheme structures, for transformers.
    pub(crate) host_inputs: &'a [PathBuf],
    pub(crate) structures: &'a [String],
    pub(crate) exports: &'a [String],
    /// Where the request was written, if in a script.
    pub(crate) span: Span,
}

/// A name that the C file offers.
pub(crate) struct Root {
    pub(crate) name: Symbol,
    pub(crate) target: Target,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Global(GlobalId),
    Primitive(Primitive),
}

impl Linker<'_> {
    /// Errors within expressions are reported but do not fail this, so that later stages can
    /// find more.
    pub(crate) fn load(&mut self, request: Request) -> Result<Vec<Root>, Reported> {
        self.load_prelude()?;
        let host = self.read_all(request.host_inputs, request.span);
        let files = self.read_all(request.inputs, request.span);
        self.expander.diagnostics.may_go_on()?;
        for forms in host.iter() {
            self.configure(forms, Realm::Host);
        }
        let is_configuration = |forms: &Vec<Datum>| forms.iter().any(configuration::is_definition);
        let roots = match files.iter().any(is_configuration) || !request.structures.is_empty() {
            true => self.load_configured(&files, request)?,
            false => self.load_program(files.concat(), request)?,
        };
        if self.expander.namespace.failures.evaluation_failed
            && !self.expander.diagnostics.is_persevering()
        {
            self.expander.diagnostics.check()?;
        }
        Ok(roots)
    }

    fn read_all(&mut self, paths: &[PathBuf], span: Span) -> Vec<Vec<Datum>> {
        let mut files = Vec::new();
        for path in paths {
            match self.expander.read_file(path, span) {
                Ok(forms) => files.push(forms),
                Err(error) => _ = self.expander.diagnostics.error(error),
            }
        }
        files
    }

    /// A package that sees every built-in structure.
    pub(crate) fn program_package(&mut self, role: Role) -> PackageId {
        let mut package = Package::new(symbol!("ps"), role, Span::NONE);
        package.fallback = Some(self.configuration.everything.clone());
        self.expander.namespace.packages.push(package)
    }

    fn load_program(
        &mut self,
        mut forms: Vec<Datum>,
        request: Request,
    ) -> Result<Vec<Root>, Reported> {
        let package = self.program_package(Role::Program);
        let last_library = forms.iter().rfind(|form| libraries::is_library(form)).cloned();
        self.take_imports(&mut forms, package);
        self.expander.diagnostics.may_go_on()?;
        // Libraries with no program around them: the last one is the root.
        if let Some([_, name, ..]) =
            last_library.as_ref().filter(|_| forms.is_empty()).and_then(Datum::items)
        {
            let library =
                self.import_set(name).map_err(|error| self.expander.diagnostics.error(error))?;
            return self.load_roots(&[library], request);
        }
        self.package_mut(package).clauses.push(Clause::Forms(forms));
        self.expander.load(package);

        let main =
            self.root(Export { package, name: symbol!("main"), span: Span::NONE }, symbol!("main"));
        let mut roots = Vec::from_iter(main);
        self.add_requested(request.exports, &[package], &mut roots);
        if roots.is_empty() && request.exports.is_empty() {
            for (name, &binding) in &self.expander.namespace.packages[package].own {
                if let Binding::Global(global) = binding
                    && name.alias == 0
                    && matches!(self.expander.evaluator.global(global), Some(Value::Closure(_)))
                {
                    let span = self.expander.definitions.globals[global].span;
                    roots.push(Root { name: name.symbol, target: Target::Global(global), span });
                }
            }
        }
        for name in self.expander.evaluator.target().hooks().iter().map(|name| Symbol::new(name)) {
            if roots.iter().all(|root| root.name != name) {
                roots.extend(self.root(Export { package, name, span: Span::NONE }, name));
            }
        }
        Ok(roots)
    }

    /// Runs forms typed at a prompt or loaded from there. Gives the value of the last.
    pub(crate) fn run_interactive(
        &mut self,
        mut forms: Vec<Datum>,
        package: PackageId,
    ) -> Option<Value> {
        if forms.iter().any(configuration::is_definition) {
            self.configure(&forms, Realm::Program);
            self.catalogue(Realm::Program);
            return None;
        }
        let libraries = self.configuration.libraries.clone();
        let opens = self.package_mut(package).opens.clone();
        self.take_imports(&mut forms, package);
        if self.expander.diagnostics.check().is_ok() {
            self.expander.load(package);
            self.expander.load_dependencies(package);
        }
        if self.expander.diagnostics.check().is_err() {
            // The libraries may be mended, and are then to be read afresh.
            self.configuration.libraries = libraries;
            self.package_mut(package).reopen(opens);
            return None;
        }
        let value = self.expander.run_forms(forms, package);
        self.expander.catch_up(package);
        value
    }

    fn load_configured(
        &mut self,
        files: &[Vec<Datum>],
        request: Request,
    ) -> Result<Vec<Root>, Reported> {
        for forms in files.iter() {
            self.configure(forms, Realm::Program);
        }
        self.expander.diagnostics.may_go_on()?;
        let defined = self.catalogue(Realm::Program);
        let has_main =
            defined.iter().rfind(|(_, structure)| structure.exports.contains_key(&symbol!("main")));
        let mut names: Vec<_> =
            request.structures.iter().map(|name| Symbol::new(&name.to_lowercase())).collect();
        if names.is_empty() {
            // A faulty definition may be the root, so it must not be passed over in silence.
            let last =
                self.last_structure().map_err(|error| self.expander.diagnostics.error(error));
            names.push(has_main.map_or(last, |(name, _)| Ok(*name))?);
        }
        let mut roots = Vec::new();
        for name in names {
            match self.linked(&Datum::from_name(name, request.span), &Realm::Program.into()) {
                Ok(structure) => roots.push(structure),
                Err(error) => _ = self.expander.diagnostics.error(error),
            }
        }
        self.load_roots(&roots, request)
    }

    fn last_structure(&mut self) -> Outcome<Symbol> {
        for ((realm, name), promise) in self.configuration.names.clone().into_iter().rev() {
            if realm == Realm::Program
                && matches!(self.force(promise, Span::NONE)?, Meaning::Structure(_))
            {
                return Ok(name);
            }
        }
        Err(Diagnostic::error(Span::NONE, "the configuration defines no structure"))
    }

    /// The sound structures of a realm, which messages may also suggest opening.
    fn catalogue(&mut self, realm: Realm) -> Vec<(Symbol, Rc<Structure>)> {
        let mut found = Vec::new();
        for ((home, name), promise) in self.configuration.names.clone() {
            if home == realm
                && let Ok(Meaning::Structure(structure)) = self.force(promise, Span::NONE)
            {
                found.push((name, structure));
            }
        }
        let public = found.iter().filter(|(name, _)| !name.as_str().starts_with('%'));
        self.expander.namespace.catalogue.structures.splice(0..0, public.cloned());
        found
    }

    fn load_roots(
        &mut self,
        structures: &[Rc<Structure>],
        request: Request,
    ) -> Result<Vec<Root>, Reported> {
        self.expander.diagnostics.may_go_on()?;
        let packages: Vec<_> =
            structures.iter().flat_map(|structure| structure.packages.clone()).collect();
        for &package in packages.iter() {
            self.expander.load(package);
        }
        let mut roots: Vec<Root> = Vec::new();
        for (&name, &export) in structures.iter().flat_map(|structure| &structure.exports) {
            let is_type = self
                .expander
                .exported(Export { name: crate::expand::type_name(export.name), ..export });
            if self.expander.exported(export).or(is_type).is_none()
                && self.expander.diagnostics.check().is_ok()
            {
                let message = format!("`{name}` is exported but not defined");
                self.expander.diagnostics.warn(Diagnostic::warning(export.span, message));
            }
            let Some(root) = self.root(export, name) else { continue };
            match roots.iter().find(|earlier| earlier.name == name) {
                None => roots.push(root),
                Some(earlier) if earlier.target == root.target => {}
                Some(earlier) => {
                    let error = Diagnostic::error(
                        root.span,
                        format!("two different things are exported as `{name}`"),
                    );
                    self.expander.diagnostics.error(error.label(earlier.span, "the other one"));
                }
            }
        }
        self.add_requested(request.exports, &packages, &mut roots);
        Ok(roots)
    }

    fn root(&mut self, export: Export, name: Symbol) -> Option<Root> {
        let (target, span) = match self.expander.exported(export)? {
            Binding::Global(global) => {
                (Target::Global(global), self.expander.definitions.globals[global].span)
            }
            Binding::Primitive(primitive) => (Target::Primitive(primitive), export.span),
            _ => return None,
        };
        Some(Root { name, target, span })
    }

    fn add_requested(&mut self, names: &[String], packages: &[PackageId], roots: &mut Vec<Root>) {
        for written in names {
            let name = Symbol::new(&written.to_lowercase());
            match packages
                .iter()
                .find_map(|&package| self.root(Export { package, name, span: Span::NONE }, name))
            {
                Some(_) if roots.iter().any(|root| root.name == name) => {}
                Some(root) => roots.push(root),
                None => {
                    let known = packages
                        .iter()
                        .flat_map(|&package| self.expander.namespace.packages[package].own.keys());
                    let error = Diagnostic::error(
                        Span::NONE,
                        format!("cannot export `{name}`: it is not defined"),
                    )
                    .suggest(name.as_str(), known.map(|known| known.symbol.as_str()));
                    self.expander.diagnostics.error(error);
                }
            }
        }
    }

    /// The variable that a structure's package sees under a name.
    pub(crate) fn find_global(
        &mut self,
        structure: Option<Symbol>,
        name: Symbol,
    ) -> Option<GlobalId> {
        let Some(structure) = structure else {
            let globals = &self.expander.definitions.globals;
            return globals.iter().rev().find(|(_, global)| global.name == name).map(|(id, _)| id);
        };
        let structure = self
            .structure(&Datum::from_name(structure, Span::NONE), &Realm::Program.into())
            .ok()?;
        let package = *structure.packages.first()?;
        if self.configuration.unlinked.contains_key(&package) {
            return None;
        }
        match self.expander.exported(Export { package, name, span: Span::NONE })? {
            Binding::Global(global) => Some(global),
            _ => None,
        }
    }
}
