//! Imported names and types as text, for messages and for an editor.

use crate::ast::{CValue, Definitions, GlobalId, ImportKind, SpecKind, TypeSpec};
use crate::eval::Value;
use crate::expand::Expander;

/// As a program would write one of the types that `c-import` makes.
pub(super) fn specifier(spec: &TypeSpec, definitions: &Definitions) -> String {
    let each = |specs: &[TypeSpec]| {
        specs.iter().map(|spec| specifier(spec, definitions)).collect::<Vec<_>>().join(" ")
    };
    match &spec.kind {
        SpecKind::Scalar(scalar) => scalar.name().into(),
        SpecKind::Stored(storage) => storage.name().into(),
        SpecKind::Pointer(element) => format!("(^ {})", specifier(element, definitions)),
        SpecKind::Volatile(inner) => format!("(volatile {})", specifier(inner, definitions)),
        SpecKind::Declared(id, _) => definitions.types[*id].name.to_string(),
        SpecKind::Procedure(parameters, results) => {
            format!("(=> ({}) {})", each(parameters), each(results))
        }
        _ => "address".into(),
    }
}

impl Expander<'_> {
    /// If a global is imported, its type and then its declaration in C, as lines of Scheme.
    pub(crate) fn describe_import(&self, global: GlobalId) -> Option<[String; 2]> {
        let imports = &self.definitions.imports;
        let id = match (imports.variables.get(&global), self.evaluator.global(global)) {
            (Some(&id), _) => id,
            (_, Some(&Value::External(id))) => id,
            _ => return None,
        };
        let (import, external) = (imports.externals.get(&id)?, &self.definitions.externals[id]);
        let spec = match (&import.kind, &external.spec.kind) {
            (ImportKind::Variable, SpecKind::Pointer(held)) => held,
            _ => &external.spec,
        };
        let value = match &import.kind {
            ImportKind::Constant(Some(CValue::Integer(number))) => format!(" = {number}"),
            _ => String::new(),
        };
        let name = self.definitions.globals[global].name;
        Some([
            format!("{name} : {}", specifier(spec, self.definitions)),
            format!("; {}{value}", import.ty.declare(&external.text)),
        ])
    }
}
