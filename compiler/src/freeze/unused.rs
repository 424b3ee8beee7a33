//! Finds the definitions that nothing uses.

use crate::ast::Definitions;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::expand::{Binding, Namespace, Role};
use crate::modules::{Root, Target};

/// Whether to warn of definitions that nothing uses.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub(crate) enum Unused {
    #[default]
    Ignored,
    Warned,
}

pub(crate) fn warn_of_unused(
    roots: &[Root],
    namespace: &Namespace,
    definitions: &Definitions,
    diagnostics: &mut Diagnostics,
) {
    let own = namespace
        .packages
        .values()
        .filter(|package| matches!(package.role, Role::Module | Role::Program));
    let is_offered = |package, name| {
        namespace.catalogue.structures.iter().any(|(_, structure)| {
            structure
                .exports
                .get(&name)
                .is_some_and(|export| namespace.packages[export.package].name == package)
        })
    };
    for (name, binding) in own.flat_map(|package| &package.own) {
        let &Binding::Global(id) = binding else { continue };
        let global = &definitions.globals[id];
        if !namespace.usage.referenced.contains(&id)
            && !namespace.usage.generated.contains(&id)
            && !name.symbol.as_str().starts_with('_')
            && roots.iter().all(|root| root.target != Target::Global(id))
            && !is_offered(global.package, global.name)
        {
            diagnostics.warn(Diagnostic::warning(
                global.span,
                format!("unused definition: `{}` is never used", global.name),
            ));
        }
    }
}
