//! Rename, which is tried out before it is offered.
//!
//! The edited program is checked again. Unless each name in it stands for the same definition as
//! before, and no error is new, the rename is refused. That covers capture in both directions,
//! clashes between imports, and macros that build one name from another, with no rule for any.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::TextEdit;
use serde_json::{Map, Value, json};

use super::Question;
use super::navigate::{counterparts, sites_of};
use crate::diagnostic::Severity;
use crate::lsp::analysis::Analysis;
use crate::lsp::files::Site;
use crate::lsp::index::{Entity, EntityId, Origin};
use crate::lsp::{Outcome, parse, refusal};
use crate::read::is_plain_name;

/// For each file, its text and the stretches to replace, by their starts.
type Edits = BTreeMap<PathBuf, (String, BTreeMap<usize, Replacement>)>;

#[derive(PartialEq)]
struct Replacement {
    bytes: Range<usize>,
    range: lsp_types::Range,
}

/// Which spellings of a name are changed.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// `name`, and a type's `:name`. One that an import has renamed keeps its new name.
    Plain,
    /// Also `prefix-name`, as `with-prefix` makes it.
    Prefixed,
}

pub(super) fn prepare(question: &mut Question) -> Outcome<Value> {
    let Some((_, site)) = target(question)? else { return Ok(Value::Null) };
    let analysis = &question.analysis;
    Ok(json!({ "range": analysis.range(site), "placeholder": analysis.spelling(site) }))
}

/// The entity at the cursor, and the part of the word there that is its name.
fn target(question: &Question) -> Outcome<Option<(Entity, Site)>> {
    let analysis = &*question.analysis;
    let Some(found) = analysis.index.occurrences_at(question.file, question.cursor()?).first()
    else {
        return Ok(None);
    };
    let entity = analysis.index.entity(found.entity);
    check_renamable(analysis, entity)?;
    match part_to_change(analysis, found.site, entity, Reach::Prefixed) {
        Some(part) => Ok(Some((entity, part))),
        None => Err(refusal(format!(
            "this is an import's name for `{}`: rename it where it is defined",
            entity.name
        ))),
    }
}

fn check_renamable(analysis: &Analysis, entity: Entity) -> Outcome<()> {
    let reason = match entity.definition {
        Some(site) if !analysis.is_prelude(site.file) => match entity.origin {
            Origin::Unwritten => "a macro makes up its name",
            _ => return Ok(()),
        },
        _ => "it is built in",
    };
    Err(refusal(format!("`{}` cannot be renamed: {reason}", entity.name)))
}

fn part_to_change(analysis: &Analysis, site: Site, entity: Entity, reach: Reach) -> Option<Site> {
    let (text, name) = (analysis.spelling(site), entity.name.as_str());
    if text.strip_prefix('|').and_then(|barred| barred.strip_suffix('|')) == Some(name) {
        return Some(site);
    }
    let (prefix, _) = text.char_indices().find(|&(at, _)| text[at..].to_lowercase() == name)?;
    (reach == Reach::Prefixed || ["", ":"].contains(&&text[..prefix]))
        .then_some(Site { start: site.start + prefix, ..site })
}

pub(super) fn rename(question: &mut Question) -> Outcome<Value> {
    let new_name: String = parse(question.parameters["newName"].clone())?;
    let (entity, _) = target(question)?.ok_or_else(|| refusal("there is no name here"))?;
    if !is_plain_name(&new_name) {
        return Err(refusal(format!("`{new_name}` is not a name")));
    }
    let mut others = question.other_programs(entity);
    check_whole(question.analysis, entity)?;
    for other in &mut others {
        check_whole(other, entity)?;
    }
    let own = &*question.analysis;
    let mut programs = vec![(own, related(own, question.entities_at_cursor()?)?)];
    for other in &others {
        programs.push((other, related(other, counterparts(own, entity, other))?));
    }

    let try_out = |edits: &Edits| {
        let buffers = Rc::new(own.buffers.trying(apply(edits, &new_name)));
        programs.iter().try_for_each(|(before, _)| {
            let after =
                Analysis::start(before.project.clone(), buffers.clone(), question.options).finish();
            compare(before, &after).map_err(|reason| {
                refusal(format!("`{}` cannot be renamed to `{new_name}`: {reason}", entity.name))
            })
        })
    };
    let [mut edits, wider] =
        [Reach::Plain, Reach::Prefixed].map(|reach| collect_edits(&programs, reach));
    if let Err(objection) = try_out(&edits) {
        if wider == edits {
            return Err(objection);
        }
        try_out(&wider)?;
        edits = wider;
    }

    let mut changes = Map::new();
    for (path, (_, replacements)) in edits {
        let uri = own
            .buffers
            .uri(&path)
            .ok_or_else(|| refusal(format!("{} has no URI", path.display())))?;
        let edits: Vec<_> =
            replacements.values().map(|it| TextEdit::new(it.range, new_name.clone())).collect();
        changes.insert(uri.as_str().to_owned(), json!(edits));
    }
    Ok(json!({ "changes": changes }))
}

/// A faulty form is not wholly expanded, so a name in it may be the one, or may not.
fn check_whole(analysis: &mut Analysis, entity: Entity) -> Outcome<()> {
    let faults: Vec<_> =
        analysis.messages.iter().filter_map(|message| analysis.site(message.span)).collect();
    for fault in faults {
        let outline = analysis.outline(fault.file);
        let Some(form) = outline.definition_at(fault.start, analysis.text(fault.file)) else {
            continue;
        };
        let form = Site::new(fault.file, form.bytes.clone());
        for word in outline.words().map(|word| Site::new(fault.file, word.bytes.clone())) {
            // A list that has no scope may be data, or clauses, in a form that did expand.
            let is_unexpanded = || fault.contains(word) || analysis.spelling(fault) == "(";
            if form.contains(word)
                && analysis.spelling(word).to_lowercase() == entity.name.as_str()
                && analysis.index.occurrences_at(word.file, word.start).is_empty()
                && is_unexpanded()
            {
                let (path, line) =
                    (analysis.path(word.file).display(), analysis.range(word).start.line + 1);
                return Err(refusal(format!(
                    "`{}` is in a faulty form at {path}:{line}: mend that first",
                    entity.name
                )));
            }
        }
    }
    Ok(())
}

/// A name that a macro uses in two ways ties two entities together.
fn related(analysis: &Analysis, mut entities: BTreeSet<EntityId>) -> Outcome<BTreeSet<EntityId>> {
    loop {
        let (sites, count) = (sites_of(analysis, &entities), entities.len());
        let sharing = analysis.index.occurrences.iter().filter(|it| sites.contains(&it.site));
        entities.extend(sharing.map(|it| it.entity));
        if entities.len() == count {
            entities
                .iter()
                .try_for_each(|&id| check_renamable(analysis, analysis.index.entity(id)))?;
            return Ok(entities);
        }
    }
}

fn collect_edits(programs: &[(&Analysis, BTreeSet<EntityId>)], reach: Reach) -> Edits {
    let mut edits = Edits::new();
    for (analysis, entities) in programs {
        for found in analysis.index.occurrences.iter().filter(|it| entities.contains(&it.entity)) {
            let Some(site) =
                part_to_change(analysis, found.site, analysis.index.entity(found.entity), reach)
            else {
                continue;
            };
            let file = edits.entry(analysis.path(site.file).to_owned());
            let (_, replacements) =
                file.or_insert_with(|| (analysis.text(site.file).to_owned(), BTreeMap::new()));
            replacements.insert(
                site.start,
                Replacement { bytes: site.bytes(), range: analysis.range(site) },
            );
        }
    }
    edits
}

fn apply(edits: &Edits, new_name: &str) -> BTreeMap<PathBuf, String> {
    let mut texts = BTreeMap::new();
    for (path, (text, replacements)) in edits {
        let mut text = text.clone();
        for replacement in replacements.values().rev() {
            text.replace_range(replacement.bytes.clone(), new_name);
        }
        texts.insert(path.clone(), text);
    }
    texts
}

/// Gives the first difference in meaning.
fn compare(before: &Analysis, after: &Analysis) -> Result<(), String> {
    let errors = |analysis: &Analysis| -> Vec<String> {
        let errors = analysis.messages.iter().filter(|message| message.severity == Severity::Error);
        errors.map(|error| error.message.clone()).collect()
    };
    let (old_errors, new_errors) = (errors(before), errors(after));
    if new_errors.len() > old_errors.len() {
        let error =
            new_errors.iter().find(|error| !old_errors.contains(error)).unwrap_or(&new_errors[0]);
        return Err(format!("then {error}"));
    }
    let (old, new) = (meanings(before), meanings(after));
    let Some(at) = (0..old.len().max(new.len()))
        .find(|&at| old.get(at).map(|it| &it.1) != new.get(at).map(|it| &it.1))
    else {
        return Ok(());
    };
    let (analysis, site) = old.get(at).map_or_else(|| (after, new[at].0), |old| (before, old.0));
    let (path, line) = (analysis.path(site.file).display(), analysis.range(site).start.line + 1);
    Err(format!("that would change what `{}` means at {path}:{line}", analysis.spelling(site)))
}

/// What a name stands for, in terms that a rename does not change.
#[derive(PartialEq)]
struct Sense {
    /// The line of the name.
    line: usize,
    /// Which of the program's names is the first to stand for the same thing.
    first: usize,
    /// The name of what it stands for, if that is not the program's to change.
    fixed_name: Option<&'static str>,
}

/// Of every name, in order of path and place.
fn meanings(analysis: &Analysis) -> Vec<(Site, Sense)> {
    let mut occurrences = analysis.index.occurrences.clone();
    occurrences.sort_by_key(|it| (analysis.path(it.site.file), it.site.start));
    let mut firsts = BTreeMap::new();
    let mut meanings = Vec::new();
    for (number, found) in occurrences.into_iter().enumerate() {
        let entity = analysis.index.entity(found.entity);
        let is_built_in = entity.definition.is_none_or(|site| analysis.is_prelude(site.file));
        let sense = Sense {
            line: analysis.session.sources.file(found.site.file).line(found.site.start),
            first: *firsts.entry(found.entity).or_insert(number),
            fixed_name: is_built_in.then(|| entity.name.as_str()),
        };
        meanings.push((found.site, sense));
    }
    meanings
}
