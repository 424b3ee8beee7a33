//! The closed program as text, for `--dump`.

use super::{Constant, Contents, Meaning, Program};
use crate::ast::Definitions;
use crate::read::DatumKind;

impl Program {
    pub(crate) fn show(&self, definitions: &Definitions) -> String {
        let meaning = |meaning: &Meaning| match meaning {
            Meaning::Constant(constant) => self.show_constant(constant, definitions),
            Meaning::Variable(variable) => self.variables[*variable].label.name.to_string(),
        };
        let mut lines: Vec<_> = self
            .exports
            .iter()
            .map(|export| format!("(export {} {})", export.name, meaning(&export.meaning)))
            .collect();
        for variable in self.variables.values() {
            lines.push(format!(
                "(variable {} {})",
                variable.label.name,
                self.show_constant(&variable.initial, definitions)
            ));
        }
        for object in self.objects.values() {
            let contents = match &object.contents {
                Contents::Text(bytes) => DatumKind::String(bytes.clone()).to_string(),
                Contents::Vector(items, length, _) => {
                    self.show_compound(&format!("vector-of-{length}"), items, definitions)
                }
                Contents::Record(id, fields) => {
                    self.show_compound(definitions.types[*id].name.as_str(), fields, definitions)
                }
            };
            lines.push(format!("(static {} {contents})", object.label.name));
        }
        for procedure in self.procedures.values() {
            let captured = procedure.captured.iter().map(|(local, held)| {
                format!(" ({} {})", definitions.show_local(*local), meaning(held))
            });
            let (captured, lambda) =
                (captured.collect::<String>(), definitions.show_lambda(&procedure.lambda));
            lines.push(format!(
                "(procedure {}{captured}\n  {})",
                procedure.label.name,
                lambda.replace('\n', "\n  ")
            ));
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }

    fn show_compound(&self, head: &str, parts: &[Constant], definitions: &Definitions) -> String {
        format!(
            "({head}{})",
            parts
                .iter()
                .map(|part| format!(" {}", self.show_constant(part, definitions)))
                .collect::<String>()
        )
    }

    fn show_constant(&self, constant: &Constant, definitions: &Definitions) -> String {
        match constant {
            Constant::Nothing | Constant::Invalid => "(unspecific)".into(),
            Constant::Boolean(value) => DatumKind::Boolean(*value).to_string(),
            Constant::Integer(value) => value.to_string(),
            Constant::Unsigned(value) => format!("(integer->unsigned {value})"),
            Constant::Address(value) => format!("(integer->address {value})"),
            Constant::Float(value) => DatumKind::Float(*value).to_string(),
            Constant::Char(value) => DatumKind::Char(*value).to_string(),
            Constant::Text(bytes) => DatumKind::String(bytes.clone()).to_string(),
            Constant::NullPointer => "(null-pointer)".into(),
            Constant::Object(id) => self.objects[*id].label.name.to_string(),
            Constant::Variant(id, variant, fields) => self.show_compound(
                definitions.types[*id].variants[usize::from(*variant)].constructor.as_str(),
                fields,
                definitions,
            ),
            Constant::Array(items) => self.show_compound("array", items, definitions),
            Constant::Interior(base, _) => {
                self.show_compound("pointer-into", std::slice::from_ref(base), definitions)
            }
            Constant::Cast(base, ..) => {
                self.show_compound("cast", std::slice::from_ref(base), definitions)
            }
            Constant::Port(port) => format!("(port {port:?})"),
            Constant::Procedure(id) => self.procedures[*id].label.name.to_string(),
            Constant::Primitive(primitive) => primitive.name(definitions),
            Constant::External(id) => format!("(external {:?})", definitions.externals[*id].text),
        }
    }
}
