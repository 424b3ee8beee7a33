//! Loads what no root opens, for an editor, in which every file is of interest.

use super::Linker;
use super::libraries::Library;
use crate::expand::{PackageId, Structure};

impl Linker<'_> {
    /// The packages behind every structure and library that has been defined, ready to be loaded.
    pub(crate) fn all_packages(&mut self) -> Vec<PackageId> {
        let mut names = Vec::new();
        for library in self.configuration.libraries.values() {
            if let Library::Declared(form) = library
                && !self.expander.sources.is_prelude(form.span)
            {
                names.extend(form.items().and_then(|parts| parts.get(1)).cloned());
            }
        }
        names.sort_by_key(|name| name.span);
        for name in names {
            if let Err(error) = self.import_set(&name) {
                self.expander.diagnostics.error(error);
            }
        }
        let catalogue = self.expander.namespace.catalogue.structures.iter();
        let packages: Vec<_> =
            catalogue.flat_map(|(_, structure)| structure.packages.clone()).collect();
        let packages = Structure { packages, ..Structure::default() };
        self.link(&packages);
        packages.packages
    }
}
