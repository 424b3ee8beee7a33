//! The small functions that move values of data types: `value_copy`, the constructors of large
//! values, and those that join and part two types which share a tag.
//!
//! A processor stalls on one wide load of what it has just stored in narrow parts. A C compiler
//! copies a union in just that way, by way of the stack, and cannot keep one of several words in
//! registers. Taken a word at a time, the value stays in registers and nothing stalls.

use super::Unit;
use super::body::{Head, Term};
use super::variants::designated;
use crate::c::{self, Binary, Declaration, Expr, Member, Name, Printer, StmtKind};
use crate::ir::{Op, StructId, TypeKind};
use crate::source::Span;

/// These have the runtime's prefix, so that they are neither a user's macro nor a variant's name.
const PARAMETER: &str = "psrt_from";
pub(super) const WORDS: &str = "psrt_words";

/// The functions for a variant that shares its tag with its one field.
#[derive(Clone)]
pub(super) struct Sharing {
    pub(super) join: Name,
    pub(super) part: Name,
}

fn name_of(member: &Member) -> Name {
    let (Member::Field(_, name) | Member::Explained(_, name, _) | Member::Nested(_, _, name)) =
        member;
    name.clone()
}

impl Unit<'_> {
    pub(super) fn sharing(&self, id: StructId, variant: u16) -> Option<&Sharing> {
        self.names.structs[id].sharings.get(usize::from(variant))?.as_ref()
    }

    pub(super) fn constructor(&self, id: StructId, variant: u16) -> Option<&Name> {
        self.names.structs[id].constructors.get(usize::from(variant))?.as_ref()
    }

    pub(super) fn call_conversion(&self, function: &Name, operands: impl Into<Vec<Expr>>) -> Expr {
        self.needs.borrow_mut().conversions.insert(function.clone());
        Expr::Name(function.clone()).call(operands)
    }

    /// How many words the union of a type must have as a member, for its copy to read.
    pub(super) fn words_in_union(&self, id: StructId) -> Option<usize> {
        let copy = self.names.structs[id].copy.as_ref()?;
        Some(self.layouts[id].copied_words).filter(|&words| words > 1 && self.is_used(copy))
    }

    /// `written` is the C for `value`, which is about to be stored in memory.
    pub(super) fn for_store(&self, value: &Term, written: Expr) -> Expr {
        match (&self.module.types[value.ty], value.head) {
            (&TypeKind::Struct(id), Head::Variable(_) | Head::Op(Op::Load(_))) => {
                self.copy(id, written)
            }
            _ => self.for_return(value, written),
        }
    }

    /// A tag and one word are returned in registers as they are.
    pub(super) fn for_return(&self, value: &Term, written: Expr) -> Expr {
        let TypeKind::Struct(id) = self.module.types[value.ty] else { return written };
        let comes_by_words = match value.op() {
            Some(Op::Call(_) | Op::Build(_)) => true,
            Some(Op::Payload(variant, _)) => {
                self.sharing(self.module.types.struct_of(value.parts[0].ty), variant).is_some()
            }
            _ => false,
        };
        if comes_by_words { written } else { self.copy_if_large(id, written) }
    }

    fn copy(&self, id: StructId, value: Expr) -> Expr {
        match &self.names.structs[id].copy {
            Some(function) => self.call_conversion(function, [value]),
            None => value,
        }
    }

    fn copy_if_large(&self, id: StructId, value: Expr) -> Expr {
        if self.layouts[id].copied_words > 1 { self.copy(id, value) } else { value }
    }

    /// The functions that make, join and part a type's variants, of those that the program has used.
    /// Writing them calls for the copies of other types, so it comes before any is defined.
    pub(super) fn variant_functions(&self, id: StructId) -> Vec<c::Function> {
        let mut functions = Vec::new();
        for (variant, inner) in (0..).zip(&self.layouts[id].nested) {
            if let Some(name) = self.constructor(id, variant).filter(|name| self.is_used(name)) {
                functions.push(self.define_constructor(name, id, variant));
            }
            let (Some(inner), Some(sharing)) = (*inner, self.sharing(id, variant)) else {
                continue;
            };
            if self.is_used(&sharing.join) {
                let joined = self.joined([id, inner], variant);
                functions.push(self.converter(&sharing.join, [inner, id], joined));
            }
            if self.is_used(&sharing.part) {
                let parted = self.parted([id, inner], variant);
                functions.push(self.converter(&sharing.part, [id, inner], parted));
            }
        }
        functions
    }

    fn define_constructor(&self, name: &Name, id: StructId, variant: u16) -> c::Function {
        let types: Vec<_> =
            self.valued_fields(id, variant).map(|(_, ty)| self.c_type(ty)).collect();
        let parameter = |number| Expr::Name(format!("psrt_{number}").into());
        let parameters: Vec<_> = (1..=types.len()).map(parameter).collect();
        let whole = self.data_initializer(id, variant, parameters.clone());
        let result = self.copy(id, whole.cast(self.c_struct(id)));
        self.inline_function(name, self.c_struct(id).returned_from(types), parameters, result)
    }

    fn joined(&self, [outer, inner]: [StructId; 2], variant: u16) -> Expr {
        let tag = Expr::name(PARAMETER).member("tag".into());
        let holder = self.copy_if_large(inner, Expr::name(PARAMETER));
        let field = self.with_members_of(inner, tag, holder);
        let whole = self.data_initializer(outer, variant, vec![field]);
        self.copy_if_large(outer, whole.cast(self.c_struct(outer)))
    }

    fn parted(&self, [outer, inner]: [StructId; 2], variant: u16) -> Expr {
        let layout = &self.layouts[outer];
        let both_tags = Expr::name(PARAMETER).member("tag".into());
        let mut tag = both_tags.binary(Binary::ShiftRight, Expr::number(layout.own_bits.into()));
        if layout.is_wide && !self.layouts[inner].is_wide {
            tag = tag.cast(c::Type::INT);
        }
        let whole = self.copy_if_large(outer, Expr::name(PARAMETER));
        let field = self.with_members_of(inner, tag, self.variant_of(whole, outer, variant));
        self.copy_if_large(inner, field.cast(self.c_struct(inner)))
    }

    pub(super) fn define_copy(&self, id: StructId, printer: &mut Printer) {
        let name = self.names.structs[id].copy.as_ref().filter(|name| self.is_used(name));
        let Some(name) = name else { return };
        let tag = Expr::name(PARAMETER).member("tag".into());
        let copy = match self.layouts[id].copied_words {
            1 => self.with_members_of(id, tag, Expr::name(PARAMETER)).cast(self.c_struct(id)),
            _ => self.copy_by_words(id, tag),
        };
        printer.paragraph();
        printer.function(&self.converter(name, [id, id], copy));
    }

    fn copy_by_words(&self, id: StructId, tag: Expr) -> Expr {
        let union = Expr::name(PARAMETER).member("as".into());
        let words = union.clone().member(WORDS.into());
        let indices = 0..self.layouts[id].copied_words as u64;
        let each = indices.map(|index| words.clone().index(Expr::number(index))).collect();
        let body = Expr::Braces(vec![designated(WORDS, Expr::Braces(each))]);
        let copy = Expr::Braces(vec![designated("tag", tag), designated("as", body)]);
        // The words may not be all of it, as where a float takes two.
        let [all, covered] = [union, words].map(|part| Expr::name("sizeof").call([part]));
        let choices = [
            all.binary(Binary::Equal, covered),
            copy.cast(self.c_struct(id)),
            Expr::name(PARAMETER),
        ];
        Expr::Conditional(Box::new(choices))
    }

    /// An initialiser, from a tag and what holds the type's other members.
    fn with_members_of(&self, id: StructId, tag: Expr, holder: Expr) -> Expr {
        let mut parts = vec![designated("tag", tag)];
        for name in self.body_members(id).iter().map(name_of) {
            parts.push(designated(&name, holder.clone().member(name.clone())));
        }
        Expr::Braces(parts)
    }

    fn is_used(&self, function: &Name) -> bool {
        self.needs.borrow().conversions.contains(function)
    }

    fn converter(&self, name: &Name, [from, to]: [StructId; 2], result: Expr) -> c::Function {
        let ty = self.c_struct(to).returned_from(vec![self.c_struct(from)]);
        self.inline_function(name, ty, vec![Expr::name(PARAMETER)], result)
    }

    fn inline_function(
        &self,
        name: &Name,
        ty: c::Type,
        parameters: Vec<Expr>,
        result: Expr,
    ) -> c::Function {
        let (storage, name) = (self.use_runtime("PSRT_INLINE"), Expr::Name(name.clone()));
        let declaration = Declaration { storage, ty, name, value: None };
        let body = vec![StmtKind::Return(Some(result)).at(Span::NONE)];
        c::Function { declaration, parameters, body, span: Span::NONE }
    }
}
