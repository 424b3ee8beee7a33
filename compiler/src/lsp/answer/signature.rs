//! Signature help: the form that the cursor is in, and which of its operands.

use std::ops::Range;

use serde_json::{Value, json};

use super::Question;
use super::complete::{entity_in_scope, scope_at};
use super::describe::{documentation, header, is_built_in};
use crate::eval;
use crate::expand::Binding;
use crate::lsp::analysis::Analysis;
use crate::lsp::index::{Entity, Meaning};
use crate::lsp::outline::Outline;
use crate::lsp::{Outcome, manual};
use crate::read::Kind;
use crate::source::Symbol;

/// A label such as `(area s: shape) → float`, and where each operand is in it.
struct Signature {
    label: String,
    operands: Vec<Range<usize>>,
    /// The operand that `...` follows.
    repeated: Option<usize>,
}

pub(super) fn help(question: &mut Question) -> Outcome<Value> {
    let (file, cursor) = (question.file, question.cursor()?);
    let analysis = &mut *question.analysis;
    let outline = analysis.outline(file);
    for list in outline.lists_around(cursor) {
        let items = outline.items(list);
        let Some(head) = items.first().filter(|head| head.kind == Kind::Word) else { continue };
        let entity = match analysis.index.occurrences_at(file, head.bytes.start).first() {
            Some(found) => Some(analysis.index.entity(found.entity)),
            // A form that is still being typed may never have been expanded.
            None => scope_at(analysis, file, cursor).and_then(|env| {
                let name = Symbol::new(&analysis.text(file)[head.bytes.clone()].to_lowercase());
                entity_in_scope(analysis, name, env)
            }),
        };
        let Some(entity) = entity else { continue };
        let signatures = signatures(analysis, entity);
        if signatures.is_empty() {
            continue;
        }
        let given = items.iter().skip(1).filter(|item| item.bytes.end < cursor).count();
        let words = documentation(analysis, entity)
            .map(|text| json!({ "kind": "markdown", "value": text }));
        let fits = |signature: &Signature| {
            signature.repeated.is_some() || given < signature.operands.len()
        };
        let active = signatures.iter().position(fits).unwrap_or(0);
        let shown: Vec<_> =
            signatures.iter().map(|signature| signature.show(given, words.as_ref())).collect();
        return Ok(
            json!({ "activeParameter": shown[active]["activeParameter"], "activeSignature": active, "signatures": shown }),
        );
    }
    Ok(Value::Null)
}

fn signatures(analysis: &mut Analysis, entity: Entity) -> Vec<Signature> {
    let Meaning::Binding(binding) = entity.meaning else { return Vec::new() };
    let row = manual::row(entity.name.as_str()).filter(|_| is_built_in(analysis, entity));
    let forms = match (binding, row) {
        (_, Some(row)) if row.form.starts_with('(') => vec![row.form.to_owned()],
        (Binding::Special(special), _) => vec![special.usage()],
        (Binding::Macro(id), _) => analysis.session.namespace.patterns(id, entity.name),
        _ => match (typed(analysis, entity, binding), row.and_then(|row| row.written_type())) {
            (_, Some(written)) => {
                return Vec::from_iter(Signature::of_written_type(entity.name, written));
            }
            (Some(signature), _) => return vec![signature],
            _ => Vec::from_iter(
                header(analysis, entity).map(|site| analysis.spelling(site).to_owned()),
            ),
        },
    };
    forms.iter().filter_map(|form| Signature::of_form(form)).collect()
}

fn typed(analysis: &mut Analysis, entity: Entity, binding: Binding) -> Option<Signature> {
    let ty = analysis.type_of(binding)?;
    let (parameters, result) = analysis.typing.parameters_and_result(ty)?;
    let names = parameter_names(analysis, entity, binding);
    let mut operands = Vec::new();
    for (index, parameter) in parameters.into_iter().enumerate() {
        let ty = analysis.specifier(parameter);
        operands.push(names.get(index).map_or(ty.clone(), |name| format!("{name}: {ty}")));
    }
    Some(Signature::new(entity.name.as_str(), &operands, Some(&analysis.specifier(result))))
}

fn parameter_names(analysis: &mut Analysis, entity: Entity, binding: Binding) -> Vec<String> {
    let definitions = &analysis.session.definitions;
    match binding {
        Binding::Global(global)
            if let Some(eval::Value::Closure(closure)) =
                analysis.session.evaluator.global(global) =>
        {
            closure
                .lambda()
                .parameters
                .iter()
                .map(|&local| definitions.locals[local].name.to_string())
                .collect()
        }
        Binding::Primitive(crate::ast::Primitive::Construct(id, variant)) => {
            let variant = &definitions.types[id].variants[usize::from(variant)];
            variant.arguments.iter().map(|&field| variant.fields[field].name.to_string()).collect()
        }
        _ => header(analysis, entity)
            .map_or(Vec::new(), |site| items(analysis.spelling(site)).split_off(1)),
    }
}

/// Those of the list that `text` starts with.
fn items(text: &str) -> Vec<String> {
    let outline = Outline::new(text);
    let list = outline.starting_at(0).map(|list| outline.items(list)).unwrap_or_default();
    list.iter().map(|item| text[item.bytes.clone()].to_owned()).collect()
}

impl Signature {
    fn new(name: &str, written: &[String], result: Option<&str>) -> Signature {
        let mut signature =
            Signature { label: format!("({name}"), operands: Vec::new(), repeated: None };
        for operand in written {
            let start = signature.label.len() + 1;
            signature.label += &format!(" {operand}");
            match operand.as_str() {
                "..." => {
                    signature.repeated =
                        signature.repeated.or(signature.operands.len().checked_sub(1))
                }
                "." => signature.repeated = Some(signature.operands.len()),
                _ => signature.operands.push(start..signature.label.len()),
            }
        }
        signature.label += ")";
        signature.label.extend(result.map(|result| format!(" → {result}")));
        signature
    }

    /// From `(when test body ...)`.
    fn of_form(form: &str) -> Option<Signature> {
        let items = items(form);
        let (name, operands) = items.split_first()?;
        Some(Signature::new(name, operands, None))
    }

    /// From either of the manual's notations: `(=> (a b) c)` or `a b → c`.
    fn of_written_type(name: Symbol, written: &str) -> Option<Signature> {
        let (operands, result) = match written.strip_prefix("(=>") {
            Some(_) => {
                let parts = items(written);
                (items(parts.get(1)?), parts[2..].join(" "))
            }
            None => {
                let parts = items(&format!("({written})"));
                let arrow = parts.iter().position(|part| part == "→")?;
                (parts[..arrow].to_vec(), parts[arrow + 1..].join(" "))
            }
        };
        Some(Signature::new(name.as_str(), &operands, Some(&result)))
    }

    fn show(&self, given: usize, documentation: Option<&Value>) -> Value {
        let units = |end: usize| self.label[..end].encode_utf16().count();
        let operands = self
            .operands
            .iter()
            .map(|bytes| json!({ "label": [units(bytes.start), units(bytes.end)] }));
        let mut shown = json!({
            "label": self.label,
            "parameters": operands.collect::<Vec<_>>(),
            "activeParameter": self.repeated.map_or(given, |repeated| given.min(repeated)),
        });
        if let Some(documentation) = documentation {
            shown["documentation"] = documentation.clone();
        }
        shown
    }
}
