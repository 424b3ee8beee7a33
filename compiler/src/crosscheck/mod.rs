//! Compares each `external` with what the headers declare, and warns where they disagree.
//!
//! ```scheme
//! (external "atof" (=> ((^ char)) integer))    ; but C has `double atof(const char *)`
//! ```
//!
//! C converts numbers at a call, so `integer` for an `int` is fine there, and wrong behind a pointer
//! or in a callback. `types` has those rules. Nothing here is an error, and where the headers
//! cannot be read nothing is said: the C may be meant for another machine.

mod mirrors;
mod types;

use crate::ast::{CRest, CType};
use crate::diagnostic::{Diagnostic, Diagnostics, abbreviate, count};
use crate::emit::{self, Declarer, Style};
use crate::headers::{Entity, Headers, Refusal, Unit};
use crate::ir::{External, Module, TypeKind};
use crate::source::Sources;
use mirrors::Uses;
use types::{Comparer, Passing};

pub(crate) fn compare_externals(
    module: &Module,
    style: &Style,
    headers: &Headers,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    let (preamble, mut externals) = emit::declarations(module, style);
    externals.retain(|(external, declarer)| {
        external.import.is_none()
            && external.text.shape == crate::c::Shape::Name
            && *declarer == Declarer::Header
            && !sources.is_prelude(external.span)
    });
    if externals.is_empty() {
        return;
    }
    let Ok(mut unit) = headers.read_alone(&preamble, sources) else { return };
    if !unit.has_word_size(module.word_size) {
        return;
    }
    let uses = Uses::new(module);
    for (external, _) in externals {
        if let Some(warning) = compare(external, &mut unit, module, &uses) {
            diagnostics.warn(warning);
        }
    }
}

fn compare(
    external: &External,
    unit: &mut Unit,
    module: &Module,
    uses: &Uses,
) -> Option<Diagnostic> {
    let name = &*external.text.text;
    let given = match &module.types[external.ty] {
        TypeKind::Procedure(parameters, results) => {
            Some(parameters.len() + results.len().saturating_sub(1))
        }
        _ => None,
    };
    let warning = |problem: String| Diagnostic::warning(external.span, problem);
    let wrong_count = |wanted: String, given: usize| {
        warning(format!("`{name}` takes {wanted} in C, but is given {given} here"))
    };
    let ty = match unit.entity(name) {
        Ok(Entity::Function(ty) | Entity::Variable(ty)) => ty,
        Ok(Entity::Constant(ty, _) | Entity::Computed(ty)) => ty,
        Err(Refusal::HasParameters { parameters, is_variadic: false, .. }) => {
            let given = given.filter(|&given| given != parameters.len())?;
            return Some(wrong_count(count(parameters.len(), "operand"), given));
        }
        // The C compiler has names of its own that start with `_`, and a type may be an operand.
        Err(Refusal::Unknown) if given.is_some() && !name.starts_with('_') => {
            let missing = warning(format!("no header declares `{name}`, so it has no prototype"))
                .note("where a header is named, externals get no prototype from their specifiers")
                .help("name the header that declares it with `c-include`");
            return Some(missing.suggest(name, unit.value_names()));
        }
        Err(_) => return None,
    };
    let comparer = Comparer { module, unit, uses };
    let doubt = match (given, ty.signature()) {
        (Some(given), Some(signature)) if signature.rest != CRest::Unstated => {
            let wanted = signature.parameters.len();
            match signature.is_open() {
                true if given < wanted => {
                    wrong_count(format!("at least {}", count(wanted, "operand")), given)
                }
                false if given != wanted => wrong_count(count(wanted, "operand"), given),
                _ => warning(mismatch(
                    name,
                    comparer.signature(external.ty, signature, Passing::Converted)?,
                )),
            }
        }
        (Some(_), Some(signature)) if signature.result == CType::Void => return None,
        (Some(_), Some(signature)) => warning(mismatch(
            name,
            comparer.result(external.ty, &signature.result, Passing::Converted)?,
        )),
        (Some(_), None) => warning(format!("`{name}` is not a function in C")),
        // It may stand for its own address, or be an operand of a macro.
        (None, _) if !matches!(ty.bare(), CType::Pointer(_)) && unit.size_of(&ty).is_none() => {
            return None;
        }
        (None, _) => {
            warning(mismatch(name, comparer.value(external.ty, &ty.decayed(), Passing::Converted)?))
        }
    };
    Some(doubt.note(format!("C declares `{}`", abbreviate(ty.declare(name)))))
}

fn mismatch(name: &str, problem: String) -> String {
    format!("this is not the type of `{name}`: {problem}")
}
