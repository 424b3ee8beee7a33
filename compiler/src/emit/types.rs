//! The C type of each type, and the definitions of structs.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use super::conversions::Sharing;
use crate::ast::{Scalar, Storage};
use crate::c::{self, Expr, Member, Name, Printer};
use crate::ir::{Struct, StructId, StructKind, Type, TypeKind};
use crate::source::Symbol;

/// Tags that system headers define, and that a record may mirror by its name alone.
const SYSTEM_TAGS: &str = "dirent drand48_data group iovec itimerspec itimerval lconv passwd pollfd \
random_data rlimit rusage sigaction sigcontext sigevent sigstack sockaddr sockaddr_in stat termios \
timespec timeval timezone tm tms utsname winsize";

#[derive(Clone, Default)]
pub(super) struct StructNames {
    pub(super) tag: Name,
    /// Whether its tag is one that no C but ours knows.
    pub(super) is_private: bool,
    /// Whether C may also reach it as a struct of its own, or a `cast` makes pointers to it.
    may_alias: bool,
    pub(super) variants: Vec<Name>,
    /// The constant for each variant's tag.
    constants: Vec<Name>,
    pub(super) fields: Vec<Vec<Name>>,
    /// Its union has a tag if another type holds that union too.
    pub(super) union_tag: Option<Name>,
    pub(super) sharings: Vec<Option<Sharing>>,
    /// For each variant of a large type that shares no tag, the function that makes it.
    pub(super) constructors: Vec<Option<Name>>,
    /// The function that copies it a word at a time.
    pub(super) copy: Option<Name>,
}

/// The structs that are yet to be defined, each with the functions that follow it.
type Pending = FxHashMap<StructId, Vec<c::Function>>;

/// Who reads the definitions of structs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reader {
    Program,
    /// A C caller, whose own names no constant of ours may take.
    Host,
}

pub(super) fn storage_type(storage: Storage) -> &'static str {
    match storage {
        Storage::U8 => "uint8_t",
        Storage::S8 => "int8_t",
        Storage::U16 => "uint16_t",
        Storage::S16 => "int16_t",
        Storage::U32 => "uint32_t",
        Storage::S32 => "int32_t",
        Storage::U64 => "uint64_t",
        Storage::S64 => "int64_t",
        Storage::F32 => "float",
        Storage::Int => "int",
    }
}

/// Spells names, and keeps each apart from earlier ones that are spelt alike.
fn member_names(names: impl Iterator<Item = Symbol>, spell: impl Fn(&str) -> String) -> Vec<Name> {
    let mut counts = FxHashMap::<String, usize>::default();
    let mut spelt = Vec::new();
    for name in names.map(|name| spell(name.as_str())) {
        let count = counts.entry(name.clone()).or_default();
        *count += 1;
        spelt.push(if *count == 1 { name } else { format!("{name}__{count}") }.into());
    }
    spelt
}

impl Unit<'_> {
    pub(super) fn c_type(&self, ty: Type) -> c::Type {
        match &self.module.types[ty] {
            TypeKind::Scalar(Scalar::Integer) => c::Type::WORD,
            TypeKind::Scalar(Scalar::Unsigned) => c::Type::UNSIGNED_WORD,
            TypeKind::Scalar(Scalar::Float) => c::Type::DOUBLE,
            TypeKind::Scalar(Scalar::Char | Scalar::Boolean) => c::Type::CHAR,
            TypeKind::Scalar(Scalar::Unit) => c::Type::VOID,
            TypeKind::Scalar(Scalar::Address) => c::Type::CHAR.pointer(),
            TypeKind::Scalar(Scalar::InputPort | Scalar::OutputPort) => {
                let is_hosted = !self.style.target.is_freestanding;
                c::Type::Basic(if is_hosted { "FILE" } else { "struct psrt_port" }).pointer()
            }
            TypeKind::Stored(storage) => c::Type::Basic(storage_type(*storage)),
            TypeKind::Pointer(pointee) => self.c_type(*pointee).pointer(),
            TypeKind::Volatile(inner) => self.c_type(*inner).volatile(),
            TypeKind::Array(element, length) => self.c_type(*element).array(*length as usize),
            TypeKind::Struct(id) if let Some(imported) = self.module.imports.structs.get(id) => {
                self.header_type(&imported.ty)
            }
            TypeKind::Struct(id) => {
                self.needs.borrow_mut().types.insert(ty);
                let named = self.c_struct(*id);
                if self.layouts[*id].is_pointer { named.pointer() } else { named }
            }
            TypeKind::Procedure(..) if self.module.numbered.contains_key(&ty) => c::Type::WORD,
            TypeKind::Procedure(parameters, results) => {
                self.signature(parameters, results).pointer()
            }
        }
    }

    pub(super) fn c_struct(&self, id: StructId) -> c::Type {
        c::Type::Struct(self.names.structs[id].tag.clone())
    }

    /// Whether C has a struct for it.
    pub(super) fn is_c_struct(&self, ty: Type) -> bool {
        matches!(self.module.types[ty], TypeKind::Struct(id) if !self.layouts[id].is_pointer)
    }

    /// The type of an element. C has no vector of `void`.
    pub(super) fn storable(&self, ty: Type) -> c::Type {
        if ty == Type::UNIT { c::Type::CHAR } else { self.c_type(ty) }
    }

    /// The first result is returned, and the others go through pointers after the parameters.
    pub(super) fn signature(&self, parameters: &[Type], results: &[Type]) -> c::Type {
        let mut all: Vec<_> = parameters.iter().map(|&ty| self.c_type(ty)).collect();
        all.extend(results.iter().skip(1).map(|&ty| self.c_type(ty).pointer()));
        self.c_type(results.first().copied().unwrap_or(Type::UNIT)).returned_from(all)
    }

    pub(super) fn field_name(&self, id: StructId, variant: u16, field: u16) -> Name {
        match self.module.imports.field(id, field) {
            Some(imported) => imported.path.as_str().into(),
            None => self.names.structs[id].fields[usize::from(variant)][usize::from(field)].clone(),
        }
    }

    pub(super) fn variant_constant(&self, id: StructId, variant: u16) -> Option<Expr> {
        self.names.structs[id].constants.get(usize::from(variant)).cloned().map(Expr::Name)
    }

    /// The initialiser of a struct, as one of its variants. Fields that are left out are zero.
    pub(super) fn variant(&self, ty: Type, variant: u16, fields: Vec<Expr>) -> Expr {
        let id = self.module.types.struct_of(ty);
        match self.module.structs[id].kind {
            StructKind::Union => self.data_initializer(id, variant, fields),
            _ => Expr::Braces(fields),
        }
    }

    pub(super) fn structs_among(&self, types: &FxHashSet<Type>) -> Vec<StructId> {
        let id = |&ty: &Type| match self.module.types[ty] {
            TypeKind::Struct(id) => Some(id),
            _ => None,
        };
        types.iter().filter_map(id).collect()
    }

    /// Those that C code may name get their plain names first.
    pub(super) fn name_structs(&mut self) {
        let module = self.module;
        let set = |types| self.structs_among(&types).into_iter().collect::<FxHashSet<_>>();
        let shared = set(module.types_shared_with_c(&self.reach));
        let in_exports = set(module.types_within(module.exported_types().collect()));
        let in_externals = set(module.types_within(self.reach.external_types(module).collect()));
        let in_casts = set(self.aliasing.types.clone());
        let mut ids: Vec<_> = module.structs.keys().collect();
        ids.retain(|id| !module.imports.structs.contains_key(id));
        ids.sort_by_key(|id| {
            let Struct { span, label, .. } = module.structs[*id];
            (!shared.contains(id), self.sources.is_prelude(span), span, label.name.as_str())
        });
        let mut tags = FxHashSet::<Name>::default();
        for &id in &ids {
            let data = &module.structs[id];
            let plain: Name = c::mangle(data.label.name.as_str()).into();
            // A package that includes a header may be mirroring a struct in it.
            let has_header = self
                .style
                .includes
                .iter()
                .any(|(package, _)| package.is_none_or(|own| own == data.label.package));
            let may_mirror = has_header && !in_exports.contains(&id)
                || SYSTEM_TAGS.split_whitespace().any(|tag| *tag == *plain);
            let is_ours = data.kind == StructKind::Environment
                || self.sources.is_prelude(data.span) && !shared.contains(&id);
            let is_private = may_mirror || is_ours || !tags.insert(plain.clone());
            let tag =
                if is_private { self.private_tag(data, may_mirror, &mut tags) } else { plain };
            // The header may define a field as a macro, as `<sys/stat.h>` does `st_mtime`.
            let is_guarded = may_mirror || is_ours && self.names.has_unknown_header;
            let spell = |name: &str| {
                let own = if data.kind == StructKind::Environment {
                    c::mangle(&c::readable(name))
                } else {
                    c::mangle(name)
                };
                own + if is_guarded { "_" } else { "" }
            };
            let fields = data
                .variants
                .iter()
                .map(|variant| member_names(variant.fields.iter().map(|field| field.0), spell));
            let constants = data.variants.iter().filter(|_| self.layouts[id].has_tag);
            self.names.structs[id] = StructNames {
                tag,
                is_private,
                may_alias: in_casts.contains(&id)
                    || in_externals.contains(&id)
                        && (data.kind == StructKind::Record
                            || data.kind == StructKind::Value && is_private),
                variants: member_names(data.variants.iter().map(|variant| variant.name), spell),
                constants: constants
                    .map(|variant| self.names.constant(data.label.name, variant.name))
                    .collect(),
                fields: fields.collect(),
                ..StructNames::default()
            };
        }
        for id in ids {
            self.name_variant_functions(id, &mut tags);
            if self.layouts[id].copied_words > 0 {
                let name = format!("{}-copy", module.structs[id].label.name);
                self.names.structs[id].copy = Some(self.names.private(&name, None));
            }
        }
    }

    fn name_variant_functions(&mut self, id: StructId, tags: &mut FxHashSet<Name>) {
        let data = &self.module.structs[id];
        for (variant, inner) in data.variants.iter().zip(&self.layouts[id].nested) {
            let stem = format!("{}-{}", data.label.name, variant.name);
            let sharing = inner.map(|_| Sharing {
                join: self.names.private(&stem, None),
                part: self.names.private(&format!("{stem}-{}", variant.fields[0].0), None),
            });
            self.names.structs[id].sharings.push(sharing);
            let has_constructor = inner.is_none() && self.layouts[id].copied_words > 1;
            let constructor = has_constructor.then(|| self.names.private(&stem, None));
            self.names.structs[id].constructors.push(constructor);
            let Some(inner) = inner.filter(|&inner| self.layouts[inner].has_union) else {
                continue;
            };
            if self.names.structs[inner].union_tag.is_none() {
                let stem = format!("{}_as", self.names.structs[inner].tag);
                let mut candidates = (1..).map(|number| self.names.numbered(&stem, number, false));
                self.names.structs[inner].union_tag =
                    candidates.find(|tag| tags.insert(tag.clone()));
            }
        }
    }

    fn private_tag(&self, data: &Struct, may_mirror: bool, tags: &mut FxHashSet<Name>) -> Name {
        let stem = c::readable(data.label.name.as_str());
        let is_c_word = may_mirror
            || c::is_keyword(&stem)
            || c::standard::find(&stem).is_some()
            || c::standard::is_macro(&stem);
        let mut candidates = (1..).map(|number| self.names.numbered(&stem, number, is_c_word));
        candidates.find(|tag| tags.insert(Rc::clone(tag))).expect("there is no end to them")
    }

    /// Defines the structs within some types, each after those that it holds by value.
    pub(super) fn define_structs(&self, types: Vec<Type>, reader: Reader, printer: &mut Printer) {
        let mut ids = self.structs_among(&self.module.types_within(types));
        ids.sort_by_key(|&id| &self.names.structs[id].tag);
        // A tag that is first met in a list of parameters would mean nothing outside it.
        let fields = ids
            .iter()
            .flat_map(|&id| &self.module.structs[id].variants)
            .flat_map(|variant| &variant.fields);
        let is_procedure = |ty: &Type| matches!(self.module.types[*ty], TypeKind::Procedure(..));
        let mut procedures: Vec<_> =
            self.module.types_within(fields.map(|field| field.1).collect()).into_iter().collect();
        procedures.retain(is_procedure);
        let early = self.structs_among(&self.module.types_within(procedures));
        ids.retain(|id| !self.module.imports.structs.contains_key(id));
        for id in ids.iter().filter(|id| early.contains(id)) {
            printer.announce_struct(&self.names.structs[*id].tag);
        }
        let mut pending: Pending = ids.iter().map(|&id| (id, self.variant_functions(id))).collect();
        for id in ids {
            self.define_struct(id, reader, &mut pending, printer);
        }
    }

    fn define_struct(
        &self,
        id: StructId,
        reader: Reader,
        pending: &mut Pending,
        printer: &mut Printer,
    ) {
        let Some(functions) = pending.remove(&id) else { return };
        let (data, names) = (&self.module.structs[id], &self.names.structs[id]);
        for &(_, ty) in data.variants.iter().flat_map(|variant| &variant.fields) {
            if let TypeKind::Struct(inner) = self.module.types[self.module.element_type(ty)] {
                self.define_struct(inner, reader, pending, printer);
            }
        }
        printer.paragraph();
        if self.layouts[id].is_pointer {
            let [none, some] = [0, 1].map(|variant| data.variants[variant].name);
            printer.comment(&format!("NULL is `{none}`, and psrt_some makes a `{some}`"));
            return printer.announce_struct(&names.tag);
        }
        let mut members = match data.kind {
            StructKind::Union => self.tagged_members(id, reader),
            _ => self.fields(id, 0),
        };
        if members.is_empty() {
            members.push(Member::Field(c::Type::CHAR, "unused_".into()));
        }
        if reader == Reader::Program && !names.constants.is_empty() {
            printer
                .enumeration(&names.constants.iter().cloned().map(Expr::Name).collect::<Vec<_>>());
        }
        if let Some(tag) = &names.union_tag {
            printer.define_union(tag, &self.union_members(id));
        }
        let may_alias = names.may_alias && reader == Reader::Program;
        printer.define_struct(
            may_alias.then(|| self.use_runtime("PSRT_MAY_ALIAS")),
            &names.tag,
            &members,
        );
        self.define_copy(id, printer);
        for function in &functions {
            printer.paragraph();
            printer.function(function);
        }
    }

    fn fields(&self, id: StructId, variant: usize) -> Vec<Member> {
        let fields = self.module.structs[id].variants[variant].fields.iter();
        let named = fields.zip(&self.names.structs[id].fields[variant]);
        let valued = named.filter(|((_, ty), _)| *ty != Type::UNIT);
        valued.map(|((_, ty), name)| Member::Field(self.c_type(*ty), name.clone())).collect()
    }

    fn tagged_members(&self, id: StructId, reader: Reader) -> Vec<Member> {
        let variants = self.names.structs[id].variants.iter().enumerate();
        let legend: Vec<_> = variants.map(|(tag, name)| format!("{tag} {name}")).collect();
        let ty = if self.layouts[id].is_wide { c::Type::WORD } else { c::Type::INT };
        let tag = match reader {
            Reader::Program => Member::Field(ty, "tag".into()),
            Reader::Host => Member::Explained(ty, "tag".into(), legend.join(", ")),
        };
        self.layouts[id].has_tag.then_some(tag).into_iter().chain(self.body_members(id)).collect()
    }

    /// The members that C may know by name, and so must be spelt as they are.
    pub(super) fn public_members(&self, id: StructId) -> impl Iterator<Item = &Name> {
        let names = &self.names.structs[id];
        names.fields.iter().flatten().chain(&names.variants).chain([&names.tag])
    }
}
