//! Warns where `set!` seems to assign a variable of C's, but changes only the program's copy.

use rustc_hash::FxHashMap;

use super::Expander;
use crate::ast::{Expr, ExprKind, ExternalId, GlobalId, SpecKind};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Either may come first, since a procedure may assign a variable that is defined after it.
#[derive(Default)]
pub(crate) struct CVariables {
    /// The globals that are defined as an `external` that is no procedure.
    defined: FxHashMap<GlobalId, ExternalId>,
    first_assigned: FxHashMap<GlobalId, Span>,
}

impl Expander<'_> {
    pub(super) fn check_c_variables(&mut self, form: &Expr) {
        let known = &mut self.namespace.c_variables;
        let mut changed = Vec::new();
        form.walk(&mut |expr| match &expr.kind {
            ExprKind::Define(global, Some(value))
                if let ExprKind::External(id) = value.kind
                    && !matches!(
                        self.definitions.externals[id].spec.kind,
                        SpecKind::Procedure(..)
                    ) =>
            {
                known.defined.insert(*global, id);
                changed.push(*global);
            }
            ExprKind::Define(global, _) => _ = known.defined.remove(global),
            ExprKind::SetGlobal(global, _) if !known.first_assigned.contains_key(global) => {
                known.first_assigned.insert(*global, expr.span);
                changed.push(*global);
            }
            _ => {}
        });
        for global in changed {
            if let Some((&id, &span)) =
                known.defined.get(&global).zip(known.first_assigned.get(&global))
            {
                let name = self.definitions.globals[global].name;
                let external = &self.definitions.externals[id];
                let text = &external.text;
                let message = format!("this assigns a copy, and leaves C's `{text}` as it is");
                let warning = Diagnostic::warning(span, message)
                    .label(external.span, format!("`{name}` only starts with this value"))
                    .help(format!(
                        "to assign a variable of C's, go through its address: \
                         (vector-set! (external \"&{text}\" (^ type)) 0 value)"
                    ));
                self.diagnostics.warn(warning);
            }
        }
    }
}
