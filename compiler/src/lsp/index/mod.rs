//! Which thing each name in the text stands for.
//!
//! An *entity* is something that is defined at one place in the text, or is built in. An
//! *occurrence* is a name in the text that stands for one. They follow from what the expander did,
//! so they respect hygiene. In
//!
//! ```scheme
//! (define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
//! (let ((t 1) (u 2)) (swap! t u))
//! ```
//!
//! there are two entities called `t`. The macro's is one entity however often the macro is used.

mod build;

use rustc_hash::FxHashMap;

use super::files::Site;
use crate::expand::{Binding, Env, MacroId};
use crate::source::{FileId, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EntityId(usize);

#[derive(Clone, Copy)]
pub(super) struct Entity {
    pub(super) name: Symbol,
    pub(super) meaning: Meaning,
    /// Its name where it is defined, or the use of the macro that made up its name.
    pub(super) definition: Option<Site>,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Binding(Binding),
    /// Of the enumeration with this keyword.
    Member(MacroId),
    PatternVariable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Written,
    /// Written in a macro's template, so it may have a type for each use of the macro.
    Template,
    /// Nowhere written as such: built in, or made up as `op-count` is from `op`.
    Unwritten,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Occurrence {
    pub(super) site: Site,
    pub(super) entity: EntityId,
}

#[derive(Default)]
pub(super) struct Index {
    entities: Vec<Entity>,
    /// In order of site. One site has several if a macro uses its name in several ways.
    pub(super) occurrences: Vec<Occurrence>,
    by_binding: FxHashMap<Binding, EntityId>,
    /// The scope of the form that starts at each place.
    scopes: FxHashMap<(FileId, usize), Env>,
    file_scopes: FxHashMap<FileId, Env>,
    /// From the name of a structure, a library or a file, to that.
    pub(super) links: Vec<(Site, Site)>,
}

impl Index {
    pub(super) fn entity(&self, id: EntityId) -> Entity {
        self.entities[id.0]
    }

    pub(super) fn entities(&self) -> impl Iterator<Item = Entity> {
        self.entities.iter().copied()
    }

    pub(super) fn entity_of(&self, binding: Binding) -> Option<Entity> {
        self.by_binding.get(&binding).map(|&id| self.entity(id))
    }

    /// Those of the name that a cursor is in or beside.
    pub(super) fn occurrences_at(&self, file: FileId, offset: usize) -> &[Occurrence] {
        let end =
            self.occurrences.partition_point(|it| (it.site.file, it.site.start) <= (file, offset));
        let cursor = Site::new(file, offset..offset);
        let count =
            self.occurrences[..end].iter().rev().take_while(|it| it.site.contains(cursor)).count();
        &self.occurrences[end - count..end]
    }

    /// That of its top level, even if it is empty.
    pub(super) fn scope_of_file(&self, file: FileId) -> Option<Env> {
        self.file_scopes.get(&file).copied()
    }

    pub(super) fn scope_of_form(&self, file: FileId, start: usize) -> Option<Env> {
        self.scopes.get(&(file, start)).copied()
    }
}
