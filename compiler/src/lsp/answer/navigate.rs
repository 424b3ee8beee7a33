//! Definitions, references and the symbols of a document.

use std::collections::BTreeSet;

use lsp_types::{Location, SymbolKind};
use serde_json::{Value, json};

use super::Question;
use super::complete::is_procedure;
use super::describe::defining_form;
use crate::ast::Primitive;
use crate::expand::Binding;
use crate::lsp::Outcome;
use crate::lsp::analysis::Analysis;
use crate::lsp::files::Site;
use crate::lsp::index::{Entity, EntityId, Meaning, Origin};
use crate::lsp::project::Finder;

impl Question<'_> {
    pub(super) fn entities_at_cursor(&self) -> Outcome<BTreeSet<EntityId>> {
        let found = self.analysis.index.occurrences_at(self.file, self.cursor()?);
        Ok(found.iter().map(|occurrence| occurrence.entity).collect())
    }

    /// The other programs nearby in which an entity may be used, such as those that import its
    /// library.
    pub(super) fn other_programs(&self, entity: Entity) -> Vec<Analysis> {
        let analysis = &*self.analysis;
        let is_local = matches!(
            entity.meaning,
            Meaning::Binding(Binding::Local(_)) | Meaning::PatternVariable
        );
        let Some(site) =
            entity.definition.filter(|site| !is_local && !analysis.is_prelude(site.file))
        else {
            return Vec::new();
        };
        let library_path =
            [&self.options.library_path, analysis.project.library_folder.as_slice()].concat();
        let mut users =
            Finder::new(&analysis.buffers, &library_path).users(analysis.path(site.file));
        users.retain(|project| *project != analysis.project);
        users
            .into_iter()
            .map(|project| {
                Analysis::start(project, analysis.buffers.clone(), self.options).finish()
            })
            .collect()
    }
}

/// What `other` calls an entity of `own`.
pub(super) fn counterparts(own: &Analysis, entity: Entity, other: &Analysis) -> BTreeSet<EntityId> {
    let address = entity.definition.map(|site| own.address(site));
    let is_same = |id: &EntityId| {
        let candidate = other.index.entity(*id);
        candidate.name == entity.name
            && candidate.definition.map(|site| other.address(site)) == address
    };
    other.index.occurrences.iter().map(|occurrence| occurrence.entity).filter(is_same).collect()
}

pub(super) fn sites_of(analysis: &Analysis, entities: &BTreeSet<EntityId>) -> BTreeSet<Site> {
    let all = analysis.index.occurrences.iter();
    all.filter(|occurrence| entities.contains(&occurrence.entity))
        .map(|occurrence| occurrence.site)
        .collect()
}

pub(super) fn definition(question: &mut Question) -> Outcome<Value> {
    let (analysis, cursor) = (&*question.analysis, question.cursor()?);
    let entities = question.entities_at_cursor()?;
    let mut sites: BTreeSet<_> =
        entities.iter().filter_map(|&id| analysis.index.entity(id).definition).collect();
    if entities.is_empty() {
        let links = analysis
            .index
            .links
            .iter()
            .filter(|(name, _)| name.contains(Site::new(question.file, cursor..cursor)));
        sites.extend(links.min_by_key(|(name, _)| name.bytes().len()).map(|(_, target)| *target));
    }
    let locations: Vec<_> = sites.into_iter().filter_map(|site| analysis.location(site)).collect();
    Ok(if locations.is_empty() { Value::Null } else { json!(locations) })
}

pub(super) fn references(question: &mut Question) -> Outcome<Value> {
    let entities = question.entities_at_cursor()?;
    let own = &*question.analysis;
    let mut found: Vec<Location> = Vec::new();
    let mut add = |analysis: &Analysis, entities: &BTreeSet<EntityId>| {
        found.extend(
            sites_of(analysis, entities).into_iter().filter_map(|site| analysis.location(site)),
        );
    };
    add(own, &entities);
    for &id in &entities {
        let entity = own.index.entity(id);
        for other in question.other_programs(entity) {
            add(&other, &counterparts(own, entity, &other));
        }
    }
    if question.parameters["context"]["includeDeclaration"] == false {
        let definitions: Vec<_> = entities
            .iter()
            .filter_map(|&id| own.location(own.index.entity(id).definition?))
            .collect();
        found.retain(|location| !definitions.contains(location));
    }
    found.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    found.dedup();
    Ok(json!(found))
}

pub(super) fn highlights(question: &mut Question) -> Outcome<Value> {
    let analysis = &*question.analysis;
    let sites = sites_of(analysis, &question.entities_at_cursor()?).into_iter();
    Ok(sites
        .filter(|site| site.file == question.file)
        .map(|site| json!({ "range": analysis.range(site) }))
        .collect())
}

struct Listed {
    name: String,
    kind: SymbolKind,
    site: Site,
    form: Site,
}

/// The first name that a form defines has the others as its children.
pub(super) fn symbols(question: &mut Question) -> Outcome<Value> {
    let mut listed = definitions(question);
    listed.extend(structures(question));
    listed.sort_by_key(|symbol| (symbol.form.start, symbol.site.start));
    let analysis = &*question.analysis;
    if !question.job.nests_symbols {
        let flat = |symbol: &Listed| json!({ "name": symbol.name, "kind": symbol.kind, "location": analysis.location(symbol.form) });
        return Ok(listed.iter().map(flat).collect());
    }
    let show = |symbol: &Listed, whole: Site| json!({ "name": symbol.name, "kind": symbol.kind, "range": analysis.range(whole), "selectionRange": analysis.range(symbol.site) });
    let families = listed.chunk_by(|a, b| a.form == b.form).map(|family| {
        let mut parent = show(&family[0], family[0].form);
        parent["children"] = family[1..].iter().map(|child| show(child, child.site)).collect();
        parent
    });
    Ok(families.collect())
}

fn definitions(question: &mut Question) -> Vec<Listed> {
    let analysis = &mut *question.analysis;
    let entities: Vec<_> =
        analysis.index.entities().filter(|entity| entity.origin != Origin::Template).collect();
    let mut listed = Vec::new();
    for entity in entities {
        let Some(site) = entity.definition.filter(|site| site.file == question.file) else {
            continue;
        };
        let kind = match entity.meaning {
            Meaning::Binding(Binding::Local(_)) | Meaning::PatternVariable => continue,
            Meaning::Member(_) => SymbolKind::ENUM_MEMBER,
            Meaning::Binding(Binding::Type(_)) => SymbolKind::STRUCT,
            Meaning::Binding(Binding::Macro(id))
                if analysis.session.linker().expander.is_enumeration(id) =>
            {
                SymbolKind::ENUM
            }
            Meaning::Binding(Binding::Macro(_)) => SymbolKind::OPERATOR,
            Meaning::Binding(Binding::Primitive(Primitive::Construct(..))) => {
                SymbolKind::CONSTRUCTOR
            }
            Meaning::Binding(binding) if is_procedure(analysis, binding) => SymbolKind::FUNCTION,
            Meaning::Binding(_) => SymbolKind::VARIABLE,
        };
        let form = defining_form(analysis, site).filter(|form| form.contains(site)).unwrap_or(site);
        // A name that a macro made up has no place of its own, and is listed after those that do.
        let site = if entity.origin == Origin::Unwritten && site == form {
            Site { start: form.end, ..form }
        } else {
            site
        };
        if !entity.name.as_str().trim().is_empty() {
            listed.push(Listed { name: entity.name.to_string(), kind, site, form });
        }
    }
    listed
}

/// And interfaces and libraries.
fn structures(question: &mut Question) -> Vec<Listed> {
    let outline = question.analysis.outline(question.file);
    let text = question.analysis.text(question.file);
    let mut listed = Vec::new();
    for form in outline.items(outline.whole()) {
        let Some(&second) = outline.items(form).get(1) else { continue };
        let (kind, names) = match outline.head(form, text).to_lowercase().as_str() {
            "define-structure" | "define-library" => (SymbolKind::MODULE, vec![second]),
            "define-interface" => (SymbolKind::INTERFACE, vec![second]),
            "define-structures" => {
                let views = outline.items(second).into_iter();
                (
                    SymbolKind::MODULE,
                    views.filter_map(|view| outline.items(view).first().copied()).collect(),
                )
            }
            _ => continue,
        };
        for name in names {
            let [site, form] =
                [name, form].map(|node| Site::new(question.file, node.bytes.clone()));
            listed.push(Listed { name: text[site.bytes()].to_owned(), kind, site, form });
        }
    }
    listed
}
