//! Values of data types in C: how each is defined, built and taken apart, given its layout.

use super::Unit;
use super::conversions::WORDS;
use crate::c::{self, Binary, Expr, Member};
use crate::ir::{StructId, Type};

pub(super) fn designated(name: &str, value: Expr) -> Expr {
    Expr::Designated(name.into(), Box::new(value))
}

impl Unit<'_> {
    /// The position and the type of each field of a variant that has a value.
    pub(super) fn valued_fields(
        &self,
        id: StructId,
        variant: u16,
    ) -> impl Iterator<Item = (u16, Type)> {
        let fields = &self.module.structs[id].variants[usize::from(variant)].fields;
        (0..).zip(fields.iter().map(|field| field.1)).filter(|&(_, ty)| ty != Type::UNIT)
    }

    pub(super) fn tag_of(&self, whole: Expr, id: StructId) -> Expr {
        let (tag, layout) = (whole.member("tag".into()), &self.layouts[id]);
        match layout.shares_tag() {
            true => tag.binary(Binary::BitAnd, Expr::number((1 << layout.own_bits) - 1)),
            false => tag,
        }
    }

    /// The part of a value of a data type that has the members of one variant.
    pub(super) fn variant_of(&self, whole: Expr, id: StructId, variant: u16) -> Expr {
        if !self.layouts[id].has_union {
            return whole;
        }
        let name = self.names.structs[id].variants[usize::from(variant)].clone();
        whole.member("as".into()).member(name)
    }

    /// Where a field lies. One that shares the tag has its other members right in the variant.
    pub(super) fn field_within(
        &self,
        members: Expr,
        id: StructId,
        variant: u16,
        field: u16,
    ) -> Expr {
        match self.sharing(id, variant) {
            Some(_) => members,
            None => members.member(self.field_name(id, variant, field)),
        }
    }

    /// Whether the variant is a lone `char` that is kept in a whole word.
    pub(super) fn is_widened(&self, id: StructId, variant: u16) -> bool {
        let layout = &self.layouts[id];
        let types: Vec<_> = self.valued_fields(id, variant).map(|(_, ty)| ty).collect();
        layout.has_union && layout.is_wide && matches!(types[..], [Type::BOOLEAN | Type::CHAR])
    }

    /// The initialiser of a value of a data type, given those of its fields or none for zeros.
    pub(super) fn data_initializer(&self, id: StructId, variant: u16, fields: Vec<Expr>) -> Expr {
        let layout = &self.layouts[id];
        if layout.is_pointer {
            return self.pointer_initializer(variant, fields);
        }
        let Some(mut tag) = self.variant_constant(id, variant) else {
            return self.untagged_initializer(id, fields);
        };
        let mut members = fields;
        if let (Some(_), [Expr::Braces(inner)]) = (self.sharing(id, variant), &members[..])
            && let [Expr::Designated(_, inner_tag), rest @ ..] = &inner[..]
        {
            let bits = Expr::number(layout.own_bits.into());
            tag = tag.binary(Binary::BitOr, (**inner_tag).clone().binary(Binary::ShiftLeft, bits));
            members = rest.to_vec();
        } else if !layout.has_union {
            let names =
                self.valued_fields(id, variant).map(|(at, _)| self.field_name(id, variant, at));
            members = names.zip(members).map(|(name, value)| designated(&name, value)).collect();
        }
        if layout.has_union && !members.is_empty() {
            let name = &self.names.structs[id].variants[usize::from(variant)];
            let chosen = designated(name, Expr::Braces(members));
            members = vec![designated("as", Expr::Braces(vec![chosen]))];
        }
        members.insert(0, designated("tag", tag));
        Expr::Braces(members)
    }

    /// A constant, which a call of `psrt_some` is not.
    fn pointer_initializer(&self, variant: u16, mut fields: Vec<Expr>) -> Expr {
        let is_null = |value: &Expr| *value == Expr::name("NULL") || *value == Expr::number(0);
        let value = match fields.pop().filter(|value| !is_null(value)) {
            _ if variant == 0 => return Expr::name("NULL"),
            Some(address) => {
                address.cast(c::Type::CHAR.pointer()).binary(Binary::Add, Expr::number(1))
            }
            None => Expr::number(1),
        };
        value.cast(c::Type::VOID.pointer())
    }

    /// C wants at least one member between the braces, and warns unless it is named.
    fn untagged_initializer(&self, id: StructId, fields: Vec<Expr>) -> Expr {
        let Some((first, ty)) = self.valued_fields(id, 0).next().filter(|_| fields.is_empty())
        else {
            return Expr::Braces(fields);
        };
        Expr::Braces(vec![designated(&self.field_name(id, 0, first), self.zero_initializer(ty))])
    }

    /// All the members but the tag.
    pub(super) fn body_members(&self, id: StructId) -> Vec<Member> {
        match (self.layouts[id].has_union, &self.names.structs[id].union_tag) {
            (true, Some(tag)) => vec![Member::Field(c::Type::Union(tag.clone()), "as".into())],
            (true, None) => vec![Member::Nested("union", self.union_members(id), "as".into())],
            (false, _) => {
                let variants = 0..self.module.structs[id].variants.len() as u16;
                variants.flat_map(|variant| self.variant_members(id, variant)).collect()
            }
        }
    }

    pub(super) fn union_members(&self, id: StructId) -> Vec<Member> {
        let mut arms = Vec::new();
        for (variant, name) in (0..).zip(&self.names.structs[id].variants) {
            let members = self.variant_members(id, variant);
            if !members.is_empty() {
                arms.push(Member::Nested("struct", members, name.clone()));
            }
        }
        if let Some(words) = self.words_in_union(id) {
            arms.push(Member::Field(c::Type::WORD.array(words), WORDS.into()));
        }
        arms
    }

    fn variant_members(&self, id: StructId, variant: u16) -> Vec<Member> {
        if let Some(inner) = self.layouts[id].nested[usize::from(variant)] {
            return self.body_members(inner);
        }
        let member = |(field, ty)| {
            let ty = if self.is_widened(id, variant) { c::Type::WORD } else { self.c_type(ty) };
            Member::Field(ty, self.field_name(id, variant, field))
        };
        self.valued_fields(id, variant).map(member).collect()
    }
}
