//! The members that C can name in a struct or a union.

use super::parse::UNREAD_MEMBER;
use super::{Member, Unit, split};
use crate::ast::{AggregateId, CType, ImportedField};
use crate::source::Symbol;

impl Unit {
    fn members_of(&self, ty: &CType) -> &[Member] {
        match ty.bare() {
            CType::Aggregate(id, _) => self.aggregates[*id].members.as_deref().unwrap_or_default(),
            _ => &[],
        }
    }

    pub(super) fn member(&self, whole: &CType, name: &str) -> Option<&Member> {
        self.members_of(whole).iter().find_map(|member| match member.name {
            Some(own) => (own.as_str() == name).then_some(member),
            None => self.member(&member.ty, name),
        })
    }

    /// Under `_GNU_SOURCE`, `bind` takes a union of pointers where POSIX has the first of them.
    pub(super) fn as_parameter(&self, ty: &CType) -> CType {
        match (ty.bare(), self.members_of(ty)) {
            (CType::Aggregate(id, _), [first, ..]) if self.aggregates[*id].is_transparent => {
                first.ty.decayed()
            }
            _ => ty.decayed(),
        }
    }

    pub(super) fn is_unread(&self, ty: &CType) -> bool {
        self.member(ty, UNREAD_MEMBER).is_some()
    }

    pub(crate) fn is_complete(&self, id: AggregateId) -> bool {
        self.aggregates[id].members.is_some()
    }

    pub(crate) fn accessible(&self, whole: &CType) -> Vec<ImportedField> {
        let mut found = Vec::new();
        if !self.is_unread(whole) {
            self.add_members(whole, "", false, &mut found);
            self.add_macros(whole, &mut found);
        }
        found
    }

    /// A member whose type has no name cannot be taken apart by itself, so its parts are listed.
    fn add_members(
        &self,
        whole: &CType,
        prefix: &str,
        overlaps: bool,
        all: &mut Vec<ImportedField>,
    ) {
        let CType::Aggregate(id, _) = whole.bare() else { return };
        let overlaps = overlaps || self.aggregates[*id].is_union;
        for Member { name, ty, is_bit_field } in self.members_of(whole) {
            let Some(name) = name else {
                self.add_members(ty, prefix, overlaps, all);
                continue;
            };
            if self.alias(name.as_str()).is_some() {
                continue;
            }
            let path = Symbol::new(&format!("{prefix}{name}"));
            let inner = format!("{path}.");
            all.push(ImportedField { path, ty: ty.clone(), is_bit_field: *is_bit_field, overlaps });
            if matches!(ty.bare(), CType::Aggregate(id, _) if !self.aggregates[*id].has_name) {
                self.add_members(ty, &inner, true, all);
            }
        }
    }

    /// What a name turns into, if it is a macro for something else.
    fn alias(&self, name: &str) -> Option<&str> {
        let definition = self.macros.get(name)?;
        (definition.parameters.is_none() && definition.body != name).then_some(&definition.body)
    }

    /// Many a documented member is a macro: `#define st_mtime st_mtim.tv_sec`.
    fn add_macros(&self, whole: &CType, found: &mut Vec<ImportedField>) {
        for name in self.macros.keys() {
            let Some(body) = self.alias(name) else { continue };
            let mut steps = body.split('.').map(str::trim);
            let first = steps.next().filter(|first| split::is_word(first));
            let first = first.and_then(|first| self.member(whole, first));
            let last = steps.fold(first, |outer, step| self.member(&outer?.ty, step));
            if let Some(Member { ty, is_bit_field, .. }) = last {
                let (path, ty) = (Symbol::new(name), ty.clone());
                found.push(ImportedField { path, ty, is_bit_field: *is_bit_field, overlaps: true });
            }
        }
    }
}
