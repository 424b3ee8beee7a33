//! The Scheme that stands behind Pre-Scheme at the top level of a program.
//!
//! In `(define count (length '(a b c)))`, nothing binds `length`. Where that would be an error, the
//! name means Scheme's procedure instead, and `freeze` objects only if run-time code needs it.
//! Since it is a last resort, it changes the meaning of no program that had one: to `set!`, an
//! export or the literals of a macro, `length` is still unbound.

use std::rc::Rc;

use super::Expander;
use super::namespace::{Binding, Env, MacroId, PackageId, Role, Structure};
use crate::read::Name;
use crate::source::Symbol;

/// The parts of the prelude that the expander itself reaches for.
pub(crate) struct Scheme {
    /// The package where transformers run by default.
    pub(crate) transformers: PackageId,
    /// The names of Scheme's that Pre-Scheme and its library do not have.
    pub(crate) top_level: Rc<Structure>,
    /// A procedure for each macro of the library that is one only to have several arities.
    pub(crate) as_procedures: Rc<Structure>,
}

impl Expander<'_> {
    /// What Scheme, or a Scheme structure that the program imports, means by an unbound name.
    pub(super) fn scheme_binding(&mut self, name: Name, env: Env) -> Option<Binding> {
        let home = &self.namespace.packages[self.namespace.home(name, env).package];
        if !matches!(home.role, Role::Program | Role::Interactive) {
            return None;
        }
        let imports = home.for_syntax.iter().flat_map(|&id| &self.namespace.packages[id].opens);
        let export = *imports
            .chain([&self.namespace.scheme.as_ref()?.top_level])
            .find_map(|structure| structure.exports.get(&name.symbol))?;
        self.exported(export)
    }

    /// Whether a macro that is an addition to the language has the name of something that the
    /// program imports from Scheme. Whoever imports the `format` of `(big-scheme)` means that one.
    pub(super) fn gives_way_to_scheme(
        &mut self,
        binding: Binding,
        symbol: Symbol,
        env: Env,
    ) -> bool {
        let namespace = &self.namespace;
        let package = &namespace.packages[env.package];
        let (Binding::Macro(_), Some(scheme)) = (binding, package.for_syntax) else { return false };
        let Some(&addition) = namespace.catalogue.additions.get(&symbol) else { return false };
        let mut imports = namespace.packages[scheme].opens.iter();
        matches!(package.role, Role::Program | Role::Interactive)
            && imports.any(|structure| structure.exports.contains_key(&symbol))
            && self.exported(addition) == Some(binding)
    }

    /// What Scheme means by an unbound name, if that is a macro such as `delay`.
    pub(super) fn scheme_macro(&mut self, name: Name, env: Env) -> Option<Binding> {
        self.scheme_binding(name, env).filter(|binding| matches!(binding, Binding::Macro(_)))
    }

    /// The procedure that stands in for a macro of the library where it is used as a value.
    pub(super) fn macro_as_procedure(&mut self, id: MacroId) -> Option<Binding> {
        let home = &self.namespace.packages[self.namespace.macros[id].env.package];
        if home.role != Role::Prelude {
            return None;
        }
        let (name, _) = home.own.iter().find(|(_, bound)| **bound == Binding::Macro(id))?;
        let export = *self.namespace.scheme.as_ref()?.as_procedures.exports.get(&name.symbol)?;
        self.exported(export)
    }
}
