//! Completion of the names that are in scope.

use lsp_types::{CompletionItemKind, TextEdit};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::Question;
use super::describe::is_built_in;
use crate::eval;
use crate::expand::{Binding, Env, Role};
use crate::lsp::analysis::Analysis;
use crate::lsp::files::Site;
use crate::lsp::index::{Entity, Meaning, Origin};
use crate::lsp::outline::is_in_prose;
use crate::lsp::{Outcome, manual};
use crate::read::Kind;
use crate::source::{FileId, Symbol};

pub(super) fn completion(question: &mut Question) -> Outcome<Value> {
    let (file, cursor) = (question.file, question.cursor()?);
    let analysis = &mut *question.analysis;
    if is_in_prose(analysis.text(file), cursor) {
        return Ok(json!([]));
    }
    // An editor's own idea of a word would stop at the hyphen in `vector-r`.
    let start = analysis.outline(file).word_at(cursor).map_or(cursor, |word| word.bytes.start);
    let typed = analysis.range(Site::new(file, start..cursor));

    let mut offers = Vec::new();
    match enumerands(analysis, file, cursor) {
        Some(members) => {
            offers.extend(members.into_iter().map(|member| (member.name, Some(member))))
        }
        None => {
            offers.extend(
                unexpanded_names(analysis, file, start).into_iter().map(|name| (name, None)),
            );
            if let Some(env) = scope_at(analysis, file, cursor) {
                for name in analysis.session.namespace.names_in_scope(env) {
                    offers.extend(
                        entity_in_scope(analysis, name, env).map(|entity| (name, Some(entity))),
                    );
                }
            }
            // The stable sort keeps the innermost first among the rest.
            offers.sort_by_key(|(_, entity)| entity.is_none());
        }
    }
    let mut seen = FxHashSet::default();
    offers.retain(|(name, _)| seen.insert(*name));

    let mut items = Vec::new();
    for (rank, (name, entity)) in offers.into_iter().enumerate() {
        let mut item = json!({
            "label": name.as_str(),
            "kind": entity.map_or(CompletionItemKind::TEXT, |entity| kind(analysis, entity)),
            "sortText": format!("{rank:06}"),
            "textEdit": TextEdit::new(typed, name.to_string()),
        });
        if let Some(detail) = entity.and_then(|entity| detail(analysis, entity)) {
            item["detail"] = detail.into();
        }
        items.push(item);
    }
    Ok(items.into())
}

/// That of the nearest form that was expanded: the one at or before the cursor, else one after it,
/// else the same in the list outside.
pub(super) fn scope_at(analysis: &mut Analysis, file: FileId, cursor: usize) -> Option<Env> {
    let outline = analysis.outline(file);
    for list in outline.lists_around(cursor).into_iter().chain([outline.whole()]) {
        let items = outline.items(list);
        let (before, after) =
            items.split_at(items.partition_point(|item| item.bytes.start <= cursor));
        let mut near = before.iter().rev().chain(after).chain([&list]);
        if let Some(env) =
            near.find_map(|item| analysis.index.scope_of_form(file, item.bytes.start))
        {
            return Some(env);
        }
    }
    let packages = &analysis.session.namespace.packages;
    let program = packages
        .iter()
        .find(|(_, package)| package.role == Role::Program && package.fallback.is_some());
    analysis.index.scope_of_file(file).or(program.map(|(id, _)| id.into()))
}

pub(super) fn entity_in_scope(analysis: &mut Analysis, name: Symbol, env: Env) -> Option<Entity> {
    let binding = analysis.session.linker().expander.resolve(name.into(), env)?;
    let unused = Entity {
        name,
        meaning: Meaning::Binding(binding),
        definition: None,
        origin: Origin::Unwritten,
    };
    Some(analysis.index.entity_of(binding).unwrap_or(unused))
}

/// The members, if the cursor is where one belongs in `(enum e member)`.
fn enumerands(analysis: &mut Analysis, file: FileId, cursor: usize) -> Option<Vec<Entity>> {
    let outline = analysis.outline(file);
    let list = *outline.lists_around(cursor).first()?;
    let [_, name, ..] = outline.items(list)[..] else { return None };
    let text = analysis.text(file);
    if !outline.head(list, text).eq_ignore_ascii_case("enum") || cursor <= name.bytes.end {
        return None;
    }
    let name = Symbol::new(&text[name.bytes.clone()].to_lowercase());
    let env = scope_at(analysis, file, cursor)?;
    let Meaning::Binding(Binding::Macro(id)) = entity_in_scope(analysis, name, env)?.meaning else {
        return None;
    };
    Some(analysis.index.entities().filter(|entity| entity.meaning == Meaning::Member(id)).collect())
}

/// A `let*` that has no body yet does not expand, so its variables are not known. In their place
/// come the names that head lists, before the cursor, in the part that was not expanded.
fn unexpanded_names(analysis: &mut Analysis, file: FileId, cursor: usize) -> Vec<Symbol> {
    let outline = analysis.outline(file);
    let text = analysis.text(file);
    let mut names = Vec::new();
    for list in outline.lists_around(cursor) {
        if analysis.index.scope_of_form(file, list.bytes.start).is_some() {
            break;
        }
        for item in outline.items(list).into_iter().filter(|item| item.bytes.end <= cursor) {
            let head =
                outline.items(item).into_iter().next().filter(|head| head.kind == Kind::Word);
            let unknown = head
                .filter(|head| analysis.index.occurrences_at(file, head.bytes.start).is_empty());
            names.extend(unknown.map(|head| Symbol::new(&text[head.bytes.clone()].to_lowercase())));
        }
    }
    names
}

pub(super) fn is_procedure(analysis: &Analysis, binding: Binding) -> bool {
    match binding {
        Binding::Global(global) => {
            analysis.session.evaluator.global(global).is_some_and(eval::Value::is_procedure)
        }
        _ => matches!(binding, Binding::Primitive(_)),
    }
}

fn kind(analysis: &Analysis, entity: Entity) -> CompletionItemKind {
    match entity.meaning {
        Meaning::Member(_) => CompletionItemKind::ENUM_MEMBER,
        Meaning::Binding(Binding::Special(_) | Binding::Macro(_)) => CompletionItemKind::KEYWORD,
        Meaning::Binding(Binding::Type(_)) => CompletionItemKind::STRUCT,
        Meaning::Binding(binding) if is_procedure(analysis, binding) => {
            CompletionItemKind::FUNCTION
        }
        _ => CompletionItemKind::VARIABLE,
    }
}

fn detail(analysis: &mut Analysis, entity: Entity) -> Option<String> {
    let Meaning::Binding(binding) = entity.meaning else { return None };
    let row = manual::row(entity.name.as_str()).filter(|_| is_built_in(analysis, entity));
    match row.and_then(|row| row.written_type()) {
        Some(written) => Some(written.to_owned()),
        None => analysis.type_of(binding).map(|ty| analysis.specifier(ty)),
    }
}
