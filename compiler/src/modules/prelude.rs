//! Sets up the built-in structures. Their code is not read until a name in it is used.

use std::path::Path;
use std::rc::Rc;

use super::{Linker, Realm};
use crate::diagnostic::Reported;
use crate::expand::{Export, Package, PackageId, Role, Scheme, Structure};
use crate::read::Datum;
use crate::source::{PRELUDE, Span, Symbol, symbol};

const CONFIGURATION: [&str; 3] = ["packages.scm", "library/packages.scm", "host/packages.scm"];

/// The structures of the first release. What any other exports is an addition to the language.
const FIRST_STRUCTURES: &str = "prescheme structure-refs ps-memory ps-flonums ps-unsigned-integers \
    ps-receive ps-record-types ps-data-types ps-display ps-numbers ps-syntax ps-sized ps-options \
    ps-arithmetic ps-characters ps-strings ps-number-text ps-vectors ps-flexvectors \
    ps-string-buffers ps-hash-tables ps-arenas ps-system";

impl Linker<'_> {
    pub(crate) fn load_prelude(&mut self) -> Result<(), Reported> {
        let (primitives, host) = (self.expander.primitive_package(), self.expander.host_package());
        self.define_whole(symbol!("%primitives"), primitives);
        self.define_whole(symbol!("%host"), host);
        let paths = CONFIGURATION.map(|name| Path::new(PRELUDE).join(name));
        for forms in self.read_all(&paths, Span::NONE) {
            self.configure(&forms, Realm::Prelude);
        }

        let mut everything = Structure::default();
        for (name, structure) in self.catalogue(Realm::Prelude) {
            let name = name.as_str();
            if matches!(name, "prescheme" | "structure-refs") || name.starts_with("ps-") {
                self.link(&structure);
                everything.exports.extend(&structure.exports);
                if !FIRST_STRUCTURES.split_whitespace().any(|first| first == name) {
                    self.expander.namespace.catalogue.additions.extend(&structure.exports);
                }
            } else if !name.starts_with('%') {
                self.expander.namespace.catalogue.scheme_packages.extend(&structure.packages);
            }
        }
        let mut top_level = Structure::clone(&self.prelude_structure("%top-level"));
        top_level.exports.retain(|name, _| !everything.exports.contains_key(name));
        self.configuration.everything = Rc::new(everything);
        self.expander.namespace.scheme = Some(Scheme {
            transformers: self.package_over("scheme", "%for-syntax", Role::ForSyntax),
            top_level: Rc::new(top_level),
            as_procedures: self.prelude_structure("%as-procedures"),
        });
        self.configuration.macros =
            Some(self.package_over("%configuration", "%configuration", Role::Interactive));
        if let Err(error) = self.declare_standard_libraries() {
            self.expander.diagnostics.error(error);
        }
        self.expander.diagnostics.check()
    }

    fn define_whole(&mut self, name: Symbol, package: PackageId) {
        let names = self.package_mut(package).own.keys().map(|name| name.symbol);
        let exports =
            names.map(|name| (name, Export { package, name, span: Span::NONE })).collect();
        self.define_structure(name, Rc::new(Structure { exports, packages: vec![package] }));
    }

    /// An empty package that sees one built-in structure.
    pub(crate) fn package_over(&mut self, name: &str, structure: &str, role: Role) -> PackageId {
        let mut package = Package::new(Symbol::new(name), role, Span::NONE);
        package.fallback = Some(self.prelude_structure(structure));
        self.expander.namespace.packages.push(package)
    }

    pub(super) fn prelude_structure(&mut self, name: &str) -> Rc<Structure> {
        let name = Datum::from_name(Symbol::new(name), Span::NONE);
        self.linked(&name, &Realm::Prelude.into()).expect("the prelude defines it")
    }
}
