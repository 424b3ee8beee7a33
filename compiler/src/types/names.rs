//! Settles the type names that were not in scope, and says when that is a doubtful matter.

use super::Inference;
use crate::ast::{LooseName, Scalar, Storage, Visibility};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

impl Inference<'_> {
    pub(super) fn no_such_type(&self, loose: &LooseName, span: Span) -> Diagnostic {
        let declared = self.definitions.types.values().map(|declared| declared.name.as_str());
        let built_in = Scalar::ALL.map(Scalar::name).into_iter().chain(["string"]);
        let known = declared.chain(built_in).chain(Storage::ALL.map(Storage::name));
        let error = Diagnostic::error(span, format!("there is no type called `{}`", loose.name));
        match loose.name.as_str() {
            "flonum" | "double" => error.help("the type of flonums is written `float`"),
            name => error.suggest(name, known),
        }
    }

    pub(super) fn warn_of_doubtful_name(&mut self, loose: &LooseName, span: Span) {
        let (name, types) = (loose.name, &self.definitions.types);
        let mut candidates = self.definitions.types_called(loose);
        let Some(chosen) = candidates.pop().map(|id| &types[id]) else { return };
        candidates.retain(|&id| types[id].visibility != Visibility::Prelude);

        let is_foreign = chosen.package != loose.package;
        let message = if !candidates.is_empty() {
            format!("the type name `{name}` is ambiguous: none of that name is in scope")
        } else if name.as_str() == "string" {
            "`string` is not in scope as a declared type, but here means one, not (^ char)".into()
        } else if is_foreign && matches!(chosen.visibility, Visibility::Library) {
            format!("the type `{name}` is private to `{}`, or is not imported", chosen.package)
        } else {
            return;
        };
        let mut warning = Diagnostic::warning(span, message)
            .label(chosen.span, format!("this one, of `{}`, is used", chosen.package));
        for &other in candidates.iter().rev().take(3) {
            let other = &types[other];
            warning = warning.label(other.span, format!("not this one, of `{}`", other.package));
        }
        if is_foreign {
            warning =
                warning.help(format!("export `:{name}` from its package, and import it here"));
        }
        self.diagnostics.warn(warning);
    }
}
