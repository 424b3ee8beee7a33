//! Hover and inlay hints.

use lsp_types::{InlayHint, InlayHintKind, InlayHintLabel};
use serde_json::{Value, json};

use super::Question;
use crate::ast::SpecKind;
use crate::diagnostic::abbreviate;
use crate::expand::Binding;
use crate::lsp::analysis::Analysis;
use crate::lsp::files::Site;
use crate::lsp::index::{Entity, Meaning, Origin};
use crate::lsp::outline::comment_at;
use crate::lsp::{Outcome, manual};
use crate::read::Kind;

/// A type's definition is shown up to this length.
const MOST_LINES: usize = 20;
const CONFIGURATION: [&str; 4] =
    ["define-structure", "define-structures", "define-interface", "define-module"];

pub(super) fn hover(question: &mut Question) -> Outcome<Value> {
    let cursor = question.cursor()?;
    let analysis = &mut *question.analysis;
    let (site, text) = match analysis.index.occurrences_at(question.file, cursor).first() {
        Some(&found) => (found.site, describe(analysis, analysis.index.entity(found.entity))),
        None => {
            let cursor = Site::new(question.file, cursor..cursor);
            match linked_description(analysis, cursor).or_else(|| built_in_word(analysis, cursor)) {
                Some(described) => described,
                None => return Ok(Value::Null),
            }
        }
    };
    Ok(json!({ "contents": { "kind": "markdown", "value": text }, "range": analysis.range(site) }))
}

/// Of a structure or a library.
fn linked_description(analysis: &Analysis, cursor: Site) -> Option<(Site, String)> {
    let &(name, form) =
        analysis.index.links.iter().find(|(name, form)| name.contains(cursor) && form.end > 0)?;
    let comment = comment_at(analysis.text(form.file), form.start).unwrap_or_default();
    Some((name, format!("{}\n\n{comment}", code_block(analysis.spelling(form)))))
}

/// A built-in type or a word of the configuration language. Nothing binds these, so they are known
/// by their spelling.
fn built_in_word(analysis: &mut Analysis, cursor: Site) -> Option<(Site, String)> {
    let outline = analysis.outline(cursor.file);
    let site = Site::new(cursor.file, outline.word_at(cursor.start)?.bytes.clone());
    let word = analysis.spelling(site).to_lowercase();
    let lists = outline.lists_around(site.start);
    let is_head = outline.items(lists.first()?).first()?.bytes == site.bytes();
    let outermost = outline.head(lists.last()?, analysis.text(cursor.file)).to_lowercase();
    let page = match word.as_str() {
        "^" | "=>" | "tuple" | "array" | "volatile" if is_head => "language/types.md",
        name if name == "string" || SpecKind::built_in(name).is_some() => "language/types.md",
        _ if is_head && CONFIGURATION.contains(&outermost.as_str()) => "language/modules.md",
        _ => return None,
    };
    Some((site, manual::row_in(page, &word)?.show()))
}

fn describe(analysis: &mut Analysis, entity: Entity) -> String {
    let mut code =
        Vec::from_iter(header(analysis, entity).map(|site| analysis.spelling(site).to_owned()));
    let name = entity.name;
    match entity.meaning {
        Meaning::Binding(Binding::Type(_)) => {
            let form = entity.definition.and_then(|site| defining_form(analysis, site));
            code.extend(form.map(|form| analysis.spelling(form).to_owned()));
        }
        Meaning::Binding(Binding::Macro(id)) => {
            code.extend(analysis.session.namespace.patterns(id, name))
        }
        Meaning::Binding(Binding::Global(global))
            if let Some(lines) = analysis.session.linker().expander.describe_import(global) =>
        {
            code.extend(lines)
        }
        Meaning::Binding(binding) => {
            let ty = analysis.type_of(binding).filter(|_| entity.origin != Origin::Template);
            let definitions = &analysis.session.definitions;
            code.extend(
                ty.map(|ty| format!("{name} : {}", analysis.typing.scheme(ty, definitions))),
            );
        }
        Meaning::Member(enumeration) => {
            let keyword = analysis.index.entity_of(Binding::Macro(enumeration));
            code.extend(keyword.map(|keyword| format!("(enum {} {name})", keyword.name)));
            let number = analysis.session.linker().expander.enumerand_value(enumeration, name);
            code.extend(number.map(|number| format!("= {number}")));
        }
        Meaning::PatternVariable => code.push(format!("{name} ; a pattern variable")),
    }
    if code.is_empty() {
        code.push(name.to_string());
    }
    let mut parts = vec![code_block(&code.join("\n"))];
    parts.extend(documentation(analysis, entity));
    parts.join("\n\n")
}

fn code_block(code: &str) -> String {
    let mut lines: Vec<_> = code.lines().take(MOST_LINES + 1).collect();
    if let Some(beyond) = lines.get_mut(MOST_LINES) {
        *beyond = "  ...";
    }
    format!("```scheme\n{}\n```", lines.join("\n"))
}

pub(super) fn is_built_in(analysis: &Analysis, entity: Entity) -> bool {
    let is_local =
        matches!(entity.meaning, Meaning::Binding(Binding::Local(_)) | Meaning::PatternVariable);
    !is_local && entity.definition.is_none_or(|site| analysis.is_prelude(site.file))
}

/// The manual's line for a built-in name, or else the comment at the definition.
pub(super) fn documentation(analysis: &mut Analysis, entity: Entity) -> Option<String> {
    if is_built_in(analysis, entity)
        && let Some(entry) = manual::entry(entity.name.as_str())
    {
        return Some(entry.show());
    }
    let site = entity.definition?;
    let form = defining_form(analysis, site)?;
    let is_own_form = own_header(analysis, site).is_some() || {
        let outline = analysis.outline(site.file);
        outline.starting_at(form.start).is_some_and(|form| {
            outline.items(form).get(1).is_some_and(|name| name.bytes == site.bytes())
        })
    };
    let text = analysis.text(site.file);
    // The comment above a procedure is not about its parameters.
    let shares_first_line = !text[form.start..site.start].contains('\n');
    match entity.meaning {
        Meaning::Binding(Binding::Local(_)) | Meaning::PatternVariable
            if shares_first_line && !is_own_form =>
        {
            None
        }
        Meaning::Binding(Binding::Local(_)) | Meaning::PatternVariable => {
            comment_at(text, site.start)
        }
        _ => comment_at(text, site.start).or_else(|| comment_at(text, form.start)),
    }
}

pub(super) fn defining_form(analysis: &mut Analysis, name: Site) -> Option<Site> {
    let outline = analysis.outline(name.file);
    let form = outline.definition_at(name.start, analysis.text(name.file))?;
    Some(Site::new(name.file, form.bytes.clone()))
}

/// `(f a b)`, for a variable that is defined by `(define (f a b) ...)` or the like.
pub(super) fn header(analysis: &mut Analysis, entity: Entity) -> Option<Site> {
    match entity.meaning {
        Meaning::Binding(Binding::Local(_) | Binding::Global(_) | Binding::Primitive(_)) => {
            own_header(analysis, entity.definition?)
        }
        _ => None,
    }
}

fn own_header(analysis: &mut Analysis, name: Site) -> Option<Site> {
    let outline = analysis.outline(name.file);
    let [header, form, ..] = outline.lists_around(name.start)[..] else { return None };
    let is_first = outline.items(header).first()?.bytes == name.bytes();
    let is_header = outline.items(form).get(1)?.bytes == header.bytes && header.kind == Kind::Open;
    let defines = outline.head(form, analysis.text(name.file)).eq_ignore_ascii_case("define");
    (is_first && is_header && defines).then(|| Site::new(name.file, header.bytes.clone()))
}

/// A variable's type comes after its name, and a procedure's result after its header.
pub(super) fn inlay_hints(question: &mut Question) -> Outcome<Value> {
    let shown = question.selection()?;
    let analysis = &mut *question.analysis;
    let entities: Vec<_> =
        analysis.index.entities().filter(|entity| entity.origin == Origin::Written).collect();
    let mut hints = Vec::new();
    for entity in entities {
        let Meaning::Binding(binding @ (Binding::Local(_) | Binding::Global(_))) = entity.meaning
        else {
            continue;
        };
        let Some(name) = entity.definition.filter(|&name| shown.contains(name)) else { continue };
        let Some(ty) = analysis.type_of(binding) else { continue };
        let parts = analysis.typing.parameters_and_result(ty);
        let (after, label) = match (header(analysis, entity), parts) {
            (Some(header), Some((_, result))) => {
                (header, format!("→ {}", analysis.specifier(result)))
            }
            (_, Some(_)) if is_loop_name(analysis, name) => continue,
            _ => (name, format!(": {}", analysis.specifier(ty))),
        };
        hints.push(InlayHint {
            position: analysis.range(after).end,
            padding_left: Some(after != name),
            label: InlayHintLabel::String(abbreviate(label)),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_right: None,
            data: None,
        });
    }
    hints.sort_by_key(|hint| hint.position);
    Ok(json!(hints))
}

/// Its variables have hints of their own.
fn is_loop_name(analysis: &mut Analysis, name: Site) -> bool {
    let outline = analysis.outline(name.file);
    let form = outline.lists_around(name.start).first().copied();
    form.is_some_and(|form| {
        outline.head(form, analysis.text(name.file)).eq_ignore_ascii_case("let")
    })
}
