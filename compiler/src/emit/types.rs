//! Types, declarations and structs.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use super::names::mangle;
use crate::ast::{Scalar, Storage};
use crate::ir::{StructId, StructKind, Type, TypeKind, Variant};
use crate::source::Symbol;

/// Tags that system headers define. A record of the same name gets a private tag.
const SYSTEM_TAGS: &str = "dirent drand48_data group iovec itimerspec itimerval lconv passwd pollfd \
    random_data rlimit rusage sigaction sigcontext sigevent sigstack sockaddr sockaddr_in stat termios \
    timespec timeval timezone tm tms utsname winsize";

pub(super) fn storage_type(storage: Storage) -> &'static str {
    [
        "uint8_t", "int8_t", "uint16_t", "int16_t", "uint32_t", "int32_t", "uint64_t", "int64_t",
        "float", "int",
    ][storage as usize]
}

/// The C names of the variants of a struct, and of the fields of each.
#[derive(Clone, Default)]
pub(super) struct Members {
    variants: Vec<String>,
    fields: Vec<Vec<String>>,
}

/// Mangles names, and keeps each apart from earlier ones that mangle alike.
fn member_names(names: impl Iterator<Item = Symbol>, suffix: &str) -> Vec<String> {
    let mut counts = FxHashMap::<String, usize>::default();
    let spell = |name: Symbol| {
        let mangled = mangle(name.as_str());
        match *counts.entry(mangled.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => mangled + suffix,
            count => format!("{mangled}__{count}"),
        }
    };
    names.map(spell).collect()
}

impl Unit<'_> {
    /// Declares `name`, which may be empty or already a declarator, to have a type.
    pub(super) fn declare(&self, ty: Type, name: &str) -> String {
        let base = match &self.module.types[ty] {
            TypeKind::Scalar(Scalar::Integer) => "long",
            TypeKind::Scalar(Scalar::Unsigned) => "unsigned long",
            TypeKind::Scalar(Scalar::Float) => "double",
            TypeKind::Scalar(Scalar::Char | Scalar::Boolean) => "char",
            TypeKind::Scalar(Scalar::Unit) => "void",
            TypeKind::Scalar(Scalar::Address) => return format!("char *{name}"),
            TypeKind::Scalar(Scalar::InputPort | Scalar::OutputPort) => {
                return format!("FILE *{name}");
            }
            TypeKind::Stored(storage) => storage_type(*storage),
            TypeKind::Pointer(pointee) => return self.declare(*pointee, &format!("*{name}")),
            TypeKind::Struct(id) => &format!("struct {}", self.names.structs[*id]),
            TypeKind::Procedure(..) if self.module.numbered.contains_key(&ty) => "long",
            TypeKind::Procedure(parameters, results) => {
                return self.signature(&format!("(*{name})"), parameters, results);
            }
        };
        if name.is_empty() { base.into() } else { format!("{base} {name}") }
    }

    pub(super) fn signature(&self, name: &str, parameters: &[Type], results: &[Type]) -> String {
        self.named_signature(name, parameters, results, &[])
    }

    /// The first result is returned, and the others go through pointers after the parameters.
    pub(super) fn named_signature(
        &self,
        name: &str,
        parameters: &[Type],
        results: &[Type],
        names: &[String],
    ) -> String {
        let all = parameters
            .iter()
            .map(|&ty| (ty, ""))
            .chain(results.iter().skip(1).map(|&ty| (ty, "*")));
        let declare = |(index, (ty, star)): (usize, (Type, &str))| {
            self.declare(ty, &format!("{star}{}", names.get(index).map_or("", String::as_str)))
        };
        let list: Vec<_> = all.enumerate().map(declare).collect();
        let list = if list.is_empty() { "void".into() } else { list.join(", ") };
        self.declare(results.first().copied().unwrap_or(Type::UNIT), &format!("{name}({list})"))
    }

    pub(super) fn field_name(&self, id: StructId, variant: u16, field: u16) -> &str {
        &self.names.members[id].fields[usize::from(variant)][usize::from(field)]
    }

    pub(super) fn variant_name(&self, id: StructId, variant: u16) -> &str {
        &self.names.members[id].variants[usize::from(variant)]
    }

    /// Those that C code may name get their plain names first.
    pub(super) fn name_structs(&mut self) {
        let module = self.module;
        let shared = module.types_shared_with_c(&self.reach);
        let in_exports = module.types_within(module.exported_types().collect());
        let is_in = |types: &FxHashSet<Type>| -> SecondaryMap<StructId, bool> {
            types
                .iter()
                .filter_map(|&ty| {
                    if let TypeKind::Struct(id) = module.types[ty] {
                        Some((id, true))
                    } else {
                        None
                    }
                })
                .collect()
        };
        let (shared, in_exports) = (is_in(&shared), is_in(&in_exports));
        let mut ids: Vec<_> = module.structs.keys().collect();
        ids.sort_by_key(|&id| {
            (!shared[id], self.sources.is_prelude(module.structs[id].span), module.structs[id].span)
        });
        let mut tags = FxHashSet::default();
        for id in ids {
            let data = &module.structs[id];
            let plain = mangle(data.label.name.as_str());
            // A package that includes a header may be mirroring a struct in it.
            let may_mirror = !in_exports[id]
                && self.options.includes.iter().any(|(package, _)| *package == data.label.package);
            let is_library = self.sources.is_prelude(data.span) && !shared[id];
            let is_system = SYSTEM_TAGS.split_whitespace().any(|tag| tag == plain);
            let is_private =
                data.kind == StructKind::Environment || is_library || may_mirror || is_system;
            self.private_structs[id] = is_private || !tags.insert(plain.clone());
            self.names.structs[id] =
                if self.private_structs[id] { self.names.private(data.label) } else { plain };
            // The header may define a field as a macro, as `<sys/stat.h>` does `st_mtime`.
            let suffix = if may_mirror || is_system { "_" } else { "" };
            let fields = |variant: &Variant| {
                member_names(variant.fields.iter().map(|field| field.0), suffix)
            };
            self.names.members[id] = Members {
                variants: member_names(data.variants.iter().map(|variant| variant.name), ""),
                fields: data.variants.iter().map(fields).collect(),
            };
        }
    }

    /// The definitions of some structs, each after those that it holds by value.
    pub(super) fn struct_definitions(&self, mut ids: Vec<StructId>) -> String {
        ids.sort_by_key(|&id| &self.names.structs[id]);
        let mut text: String =
            ids.iter().map(|&id| format!("struct {};\n", self.names.structs[id])).collect();
        let mut done = SecondaryMap::new();
        ids.into_iter().for_each(|id| self.define_struct(id, &mut done, &mut text));
        text
    }

    fn define_struct(
        &self,
        id: StructId,
        done: &mut SecondaryMap<StructId, bool>,
        text: &mut String,
    ) {
        let data = &self.module.structs[id];
        if std::mem::replace(&mut done[id], true) {
            return;
        }
        for &(_, ty) in data.variants.iter().flat_map(|variant| &variant.fields) {
            if let TypeKind::Struct(inner) = self.module.types[ty] {
                self.define_struct(inner, done, text);
            }
        }
        let members = |variant: u16| -> Vec<String> {
            let fields = (0..)
                .zip(&data.variants[usize::from(variant)].fields)
                .filter(|(_, field)| field.1 != Type::UNIT);
            fields
                .map(|(index, field)| {
                    self.declare(field.1, self.field_name(id, variant, index)) + ";"
                })
                .collect()
        };
        let mut lines = members(0);
        if data.kind == StructKind::Union {
            let tags: Vec<_> = (0..)
                .zip(&data.variants)
                .map(|(tag, _)| format!("{tag} {}", self.variant_name(id, tag)))
                .collect();
            let arms = (0..)
                .zip(&data.variants)
                .map(|(tag, _)| (tag, members(tag)))
                .filter(|(_, fields)| !fields.is_empty());
            let arms: Vec<_> = arms
                .map(|(tag, fields)| {
                    format!("  struct {{ {} }} {};", fields.join(" "), self.variant_name(id, tag))
                })
                .collect();
            lines = vec![format!("int tag; /* {} */", tags.join(", "))];
            if !arms.is_empty() {
                lines.extend(["union {".into()].into_iter().chain(arms).chain(["} as;".into()]));
            }
        } else if lines.is_empty() {
            lines.push("char unused;".into());
        }
        _ = write!(text, "\nstruct {} {{\n  {}\n}};\n", self.names.structs[id], lines.join("\n  "));
    }
}
