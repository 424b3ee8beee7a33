//! Values of data types in C: how each is defined, built and taken apart, given its layout.

use super::Unit;
use crate::c::{self, Binary, Declaration, Expr, Member, Name, Printer, StmtKind};
use crate::ir::{StructId, Type};
use crate::source::Span;

/// The functions for a variant that shares its tag with its one field.
#[derive(Clone)]
pub(super) struct Sharing {
    pub(super) join: Name,
    pub(super) part: Name,
}

fn designated(name: &str, value: Expr) -> Expr {
    Expr::Designated(name.into(), Box::new(value))
}

fn name_of(member: &Member) -> Name {
    let (Member::Field(_, name) | Member::Explained(_, name, _) | Member::Nested(_, _, name)) =
        member;
    name.clone()
}

impl Unit<'_> {
    /// The position and the type of each field of a variant that has a value.
    fn valued_fields(&self, id: StructId, variant: u16) -> impl Iterator<Item = (u16, Type)> {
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

    pub(super) fn sharing(&self, id: StructId, variant: u16) -> Option<&Sharing> {
        self.names.structs[id].sharings.get(usize::from(variant))?.as_ref()
    }

    pub(super) fn call_conversion(&self, function: &Name, operand: Expr) -> Expr {
        self.needs.borrow_mut().conversions.insert(function.clone());
        Expr::Name(function.clone()).call([operand])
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

    /// Those of a type's functions that the program has used.
    pub(super) fn define_sharings(&self, id: StructId, printer: &mut Printer) {
        let layout = &self.layouts[id];
        for (variant, inner) in (0..).zip(&layout.nested) {
            let (Some(inner), Some(sharing)) = (*inner, self.sharing(id, variant)) else {
                continue;
            };
            let inner_from = |tag, holder| self.with_members_of(inner, tag, holder);
            let given = || Expr::name(PARAMETER);
            let tag = || given().member("tag".into());
            let joined = self.data_initializer(id, variant, vec![inner_from(tag(), given())]);
            self.define_conversion(&sharing.join, [inner, id], joined, printer);
            let inner_tag = tag().binary(Binary::ShiftRight, Expr::number(layout.own_bits.into()));
            let inner_tag = match layout.is_wide && !self.layouts[inner].is_wide {
                true => inner_tag.cast(c::Type::INT),
                false => inner_tag,
            };
            let parted = inner_from(inner_tag, self.variant_of(given(), id, variant));
            self.define_conversion(&sharing.part, [id, inner], parted, printer);
        }
    }

    /// The processor stalls on one wide load of what it has just stored in two halves.
    pub(super) fn copy_of(&self, value: Expr, id: StructId) -> Expr {
        match &self.names.structs[id].copy {
            Some(function) => self.call_conversion(function, value),
            None => value,
        }
    }

    pub(super) fn define_copy(&self, id: StructId, printer: &mut Printer) {
        let Some(function) = &self.names.structs[id].copy else { return };
        let tag = Expr::name(PARAMETER).member("tag".into());
        let copy = self.with_members_of(id, tag, Expr::name(PARAMETER));
        self.define_conversion(function, [id, id], copy, printer);
    }

    /// An initialiser, from a tag and what holds the type's other members.
    fn with_members_of(&self, id: StructId, tag: Expr, holder: Expr) -> Expr {
        let mut parts = vec![designated("tag", tag)];
        for name in self.body_members(id).iter().map(name_of) {
            parts.push(designated(&name, holder.clone().member(name.clone())));
        }
        Expr::Braces(parts)
    }

    fn define_conversion(
        &self,
        name: &Name,
        ids: [StructId; 2],
        initializer: Expr,
        printer: &mut Printer,
    ) {
        if !self.needs.borrow().conversions.contains(name) {
            return;
        }
        let [from, to] = ids.map(|id| c::Type::Struct(self.names.structs[id].tag.clone()));
        let result = StmtKind::Return(Some(initializer.cast(to.clone())));
        printer.paragraph();
        printer.function(&c::Function {
            declaration: Declaration {
                storage: self.use_runtime("PSRT_INLINE"),
                ty: to.returned_from(vec![from]),
                name: Expr::Name(name.clone()),
                value: None,
            },
            parameters: vec![Expr::name(PARAMETER)],
            body: vec![result.at(Span::NONE)],
            span: Span::NONE,
        });
    }
}

/// It has the runtime's prefix, so that it is neither a user's macro nor a variant's constant.
const PARAMETER: &str = "psrt_from";
