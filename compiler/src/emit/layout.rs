//! How the values of a data type lie in memory.
//!
//! Where C can see the type, it is an `int tag` and a union `as` of one struct for each variant.
//! Elsewhere the layout is ours, and is chosen so that small values travel in two registers:
//!
//! ```c
//! struct vec { double x; double y; };               /* one variant: no tag */
//! struct option_float { long tag; double value; };  /* one variant with fields: no union */
//! struct option_value { long tag; union value_as as; };
//! ```
//!
//! In the last, `some` holds just a `value`, which has variants too. The two share one tag, with
//! the inner in the upper bits, and functions such as `option_value_some` join and part them.
//!
//! An option of a record is a bare pointer, which is null for `none`. The record's own pointer may
//! be null too, so `some` holds that plus one. The one is lost in the offset of each field.
//!
//! Whatever the layout, zeroed memory is the first variant with zeros in its fields.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Lines;
use crate::c;
use crate::ir::{Module, Reach, StructId, StructKind, Type, TypeKind};

/// A tag must fit in a signed word of 32 bits.
const MOST_TAG_BITS: u32 = 30;
const MOST_COPIED_WORDS: usize = 16;
/// Sizes stop growing here, so that none overflows.
const MOST_BYTES: usize = 1 << 27;

#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) is_ours: bool,
    pub(super) has_tag: bool,
    pub(super) has_union: bool,
    /// It is no struct in C, but a pointer to one that is never defined.
    pub(super) is_pointer: bool,
    /// The tag is a word, and so is a lone `char` in the union. Storing less than a word and then
    /// loading all of it, as a copy does, stalls the processor.
    pub(super) is_wide: bool,
    /// If it is copied a word at a time, how many follow its tag. Otherwise none.
    pub(super) copied_words: usize,
    /// For each variant, the type of its one field if they share a tag.
    pub(super) nested: Vec<Option<StructId>>,
    /// How many of the tag's low bits say which variant it is.
    pub(super) own_bits: u32,
    all_bits: u32,
    /// Roughly the room that it takes beside its tag.
    words: usize,
}

impl Layout {
    pub(super) fn fits_registers(&self) -> bool {
        self.words + usize::from(self.has_tag) <= 2
    }

    pub(super) fn shares_tag(&self) -> bool {
        self.nested.iter().any(Option::is_some)
    }
}

pub(super) type Layouts = SecondaryMap<StructId, Layout>;

pub(super) fn lay_out(module: &Module, reach: &Reach, lines: Lines) -> Layouts {
    let public = public_structs(module, reach);
    // A debugger could not follow a pointer that is off by one.
    let allows_pointers = lines == Lines::Omitted;
    let (layouts, done) = Default::default();
    let mut planner = Planner { module, public, allows_pointers, layouts, done };
    for id in module.structs.keys() {
        planner.plan(id);
    }
    planner.layouts
}

/// Those whose bytes C or a `cast` can see. An external's own text may name a struct, too.
fn public_structs(module: &Module, reach: &Reach) -> FxHashSet<StructId> {
    let id_of = |ty: Type| match module.types[ty] {
        TypeKind::Struct(id) => Some(id),
        _ => None,
    };
    let tags: FxHashSet<&str> =
        module.externals.values().flat_map(|it| &it.text.tags).map(|tag| &**tag).collect();
    let is_named =
        |id: StructId| tags.contains(&*c::mangle(module.structs[id].label.name.as_str()));
    let named = module.types.all().filter(|&ty| id_of(ty).is_some_and(is_named));
    let types = module.types_within(named.chain(module.types_seen_as_bytes(reach)).collect());
    types.into_iter().filter_map(id_of).collect()
}

struct Planner<'a> {
    module: &'a Module,
    public: FxHashSet<StructId>,
    allows_pointers: bool,
    layouts: Layouts,
    done: SecondaryMap<StructId, bool>,
}

impl Planner<'_> {
    fn plan(&mut self, id: StructId) {
        if std::mem::replace(&mut self.done[id], true) {
            return;
        }
        let data = &self.module.structs[id];
        let variants: Vec<Vec<Type>> = data
            .variants
            .iter()
            .map(|variant| variant.fields.iter().map(|field| field.1))
            .map(|types| types.filter(|&ty| ty != Type::UNIT).collect())
            .collect();
        for &ty in variants.iter().flatten() {
            if let TypeKind::Struct(inner) = self.module.types[ty] {
                self.plan(inner);
            }
        }
        let is_data = data.kind == StructKind::Union;
        let own_bits = variants.len().next_power_of_two().ilog2();
        let sizes: Vec<usize> = variants.iter().map(|fields| self.words_of(fields)).collect();
        let mut layout = Layout {
            is_ours: is_data && !self.public.contains(&id),
            has_tag: is_data,
            has_union: is_data && sizes.iter().any(|&size| size > 0),
            is_pointer: false,
            is_wide: false,
            copied_words: 0,
            nested: vec![None; variants.len()],
            own_bits,
            all_bits: own_bits,
            words: sizes.iter().copied().max().unwrap_or(0),
        };
        if layout.is_ours && layout.words > 0 {
            self.tighten(id, &variants, &mut layout);
        }
        self.layouts[id] = layout;
    }

    fn tighten(&self, id: StructId, variants: &[Vec<Type>], layout: &mut Layout) {
        layout.is_pointer = self.is_optional_pointer(variants);
        if variants.len() == 1 || layout.is_pointer {
            layout.has_tag = false;
            layout.has_union = false;
            return;
        }
        let nested: Vec<_> =
            variants.iter().map(|fields| self.sharer(fields, layout.own_bits)).collect();
        let size = |(fields, inner): (&Vec<Type>, &Option<StructId>)| match inner {
            Some(inner) => self.layouts[*inner].words,
            None => self.words_of(fields),
        };
        let shared_words = variants.iter().zip(&nested).map(size).max().unwrap_or(0);
        if shared_words < layout.words {
            let inner_bits = nested.iter().flatten().map(|&inner| self.layouts[inner].all_bits);
            layout.all_bits += inner_bits.max().unwrap_or(0);
            layout.words = shared_words;
            layout.nested = nested;
        }
        let filled: Vec<_> =
            variants.iter().zip(&layout.nested).filter(|&variant| size(variant) > 0).collect();
        let mut names = self.module.structs[id].variants.iter().flat_map(|variant| &variant.fields);
        layout.has_union =
            filled.len() > 1 || names.any(|field| c::mangle(field.0.as_str()) == "tag");
        layout.has_union &= !filled.is_empty();
        layout.is_wide = filled.iter().any(|(fields, _)| !self.is_narrow(fields[0]));
        if layout.is_wide
            && (layout.words == 1 || layout.has_union && layout.words <= MOST_COPIED_WORDS)
        {
            layout.copied_words = layout.words;
        }
    }

    /// Only C or a `cast` could make a pointer that is null once one is added to it.
    fn is_optional_pointer(&self, variants: &[Vec<Type>]) -> bool {
        let [empty, full] = variants else { return false };
        let ([], &[field]) = (&empty[..], &full[..]) else { return false };
        let TypeKind::Pointer(pointee) = self.module.types[field] else { return false };
        self.allows_pointers
            && matches!(self.module.types[pointee], TypeKind::Struct(id) if !self.public.contains(&id))
    }

    /// The type of a variant's one field, if it has a tag of ours with room to spare.
    fn sharer(&self, fields: &[Type], outer_bits: u32) -> Option<StructId> {
        let &[only] = fields else { return None };
        let TypeKind::Struct(id) = self.module.types[only] else { return None };
        let inner = &self.layouts[id];
        (inner.is_ours && inner.has_tag && inner.all_bits + outer_bits <= MOST_TAG_BITS)
            .then_some(id)
    }

    /// With 64-bit words.
    fn words_of(&self, fields: &[Type]) -> usize {
        let mut bytes: usize = 0;
        for &ty in fields {
            let size = self.bytes_of(ty);
            bytes = bytes.next_multiple_of(size.next_power_of_two().min(8));
            bytes = bytes.saturating_add(size).min(MOST_BYTES);
        }
        bytes.div_ceil(8)
    }

    fn bytes_of(&self, ty: Type) -> usize {
        match self.module.types[ty] {
            TypeKind::Stored(storage) => storage.bytes(),
            TypeKind::Volatile(inner) => self.bytes_of(inner),
            TypeKind::Array(element, length) => {
                self.bytes_of(element).saturating_mul(length as usize).min(MOST_BYTES)
            }
            TypeKind::Struct(id) => match &self.layouts[id] {
                Layout { words: 0, .. } => 4,
                layout => 8 * (layout.words + usize::from(layout.has_tag)),
            },
            _ if ty == Type::CHAR || ty == Type::BOOLEAN => 1,
            _ => 8,
        }
    }

    /// Whether it would fit in the padding after an `int`.
    fn is_narrow(&self, ty: Type) -> bool {
        self.bytes_of(ty) <= 4
    }
}
