//! The C type of each Pre-Scheme type.

use std::rc::Rc;

use super::Lowering;
use super::growth::DEFINITION_COST;
use crate::ast;
use crate::ast::DeclarationKind;
use crate::c::{self, Snippet};
use crate::diagnostic::Diagnostic;
use crate::freeze::Label;
use crate::ir::{External, ExternalId, Struct, StructKind, Type, TypeKind, Variant};
use crate::source::Symbol;
use crate::types::{Ground, Grounds, Head};

/// The name of a type is cut soon after this length.
const LONGEST_TYPE_NAME: usize = 200;

impl Lowering<'_> {
    /// `Type::UNIT` for what has no value.
    pub(super) fn c_type(&mut self, ground: Ground) -> Type {
        let ty = self.outline_type(ground);
        while let Some(ground) = self.unfinished_structs.pop() {
            self.fill_struct(ground);
        }
        ty
    }

    /// The types of those of some values that exist in C.
    pub(super) fn c_types(&mut self, values: Ground) -> Vec<Type> {
        let members =
            self.typing.members(values).into_iter().filter(|&member| member != Ground::UNIT);
        members.map(|member| self.c_type(member)).collect()
    }

    /// The type of a field, an element, a parameter or a result.
    pub(super) fn stored_type(&mut self, ground: Ground, layout: Ground) -> Type {
        self.c_type(if layout == Ground::UNIT { ground } else { layout })
    }

    /// What a function of this procedure type returns.
    pub(super) fn c_results(&mut self, procedure: Ground) -> Vec<Type> {
        let results = self.typing.signature(procedure).1;
        let [_, layouts] = self.typing.signature_layouts(procedure);
        let stored = self.in_storage(results, &layouts);
        stored.into_iter().map(|ground| self.c_type(ground)).collect()
    }

    /// Those of some values that exist in C, each as its storage type if it has one.
    fn in_storage(&self, values: Ground, layouts: &[Ground]) -> Grounds {
        let members = self.typing.members(values).into_iter().zip(layouts);
        let stored =
            members.map(|(member, &layout)| if layout == Ground::UNIT { member } else { layout });
        stored.filter(|&ground| ground != Ground::UNIT).collect()
    }

    /// The type of a field or an element.
    fn outline_storage(&mut self, ground: Ground, layout: Ground) -> Type {
        match self.typing.parts(layout) {
            (Head::Volatile, &[inner]) => {
                let inner = self.outline_storage(ground, inner);
                self.volatile(inner)
            }
            _ => self.outline_type(if layout == Ground::UNIT { ground } else { layout }),
        }
    }

    pub(super) fn volatile(&mut self, ty: Type) -> Type {
        if ty == Type::UNIT { ty } else { self.module.types.intern(TypeKind::Volatile(ty)) }
    }

    /// Leaves the fields of new structs for later, since they may lead back here.
    fn outline_type(&mut self, ground: Ground) -> Type {
        let (head, parts) = self.typing.parts(ground);
        if let Head::Scalar(scalar) = head {
            return Type::scalar(scalar);
        }
        if let Some(&known) = self.types.get(&ground) {
            return known;
        }
        let parts = parts.to_vec();
        let kind = match head {
            Head::Layout(storage) => TypeKind::Stored(storage),
            Head::Pointer => TypeKind::Pointer(self.outline_storage(parts[0], parts[1])),
            Head::Procedure => {
                let [taken, given] = self.typing.signature_layouts(ground);
                let stored = [self.in_storage(parts[0], &taken), self.in_storage(parts[1], &given)];
                let [parameters, results] =
                    stored.map(|all| all.into_iter().map(|one| self.outline_type(one)).collect());
                TypeKind::Procedure(parameters, results)
            }
            Head::Record(id) | Head::Data(id) => {
                let declaration = &self.definitions.types[id];
                let name = self.type_name(ground);
                // The fields of a generic type may hold ever larger instances of it.
                self.check_size(ground, || {
                    let message =
                        format!("the type `{}` leads to ever larger types", declaration.name);
                    Diagnostic::error(declaration.span, message)
                });
                self.charge(DEFINITION_COST, declaration.span);
                self.unfinished_structs.push(ground);
                TypeKind::Struct(self.module.structs.push(Struct {
                    label: Label { package: declaration.package, name: Symbol::new(&name) },
                    kind: match declaration.kind {
                        DeclarationKind::Record => StructKind::Record,
                        DeclarationKind::Struct => StructKind::Value,
                        DeclarationKind::Data => StructKind::Union,
                    },
                    variants: Vec::new(),
                    span: declaration.span,
                }))
            }
            Head::Scalar(_) | Head::Volatile | Head::Tuple | Head::Signature | Head::Ignored(_) => {
                unreachable!("it is not the type of one value")
            }
        };
        let ty = self.module.types.intern(kind);
        self.types.insert(ground, ty);
        ty
    }

    fn fill_struct(&mut self, ground: Ground) {
        let id = self.module.types.struct_of(self.types[&ground]);

        let (declaration, value) = match self.typing.parts(ground).0 {
            Head::Record(declaration) => (
                declaration,
                self.typing.intern(Head::Pointer, smallvec::smallvec![ground, Ground::UNIT]),
            ),
            Head::Data(declaration) => (declaration, ground),
            _ => unreachable!("only declared types are structs"),
        };
        if let Some(imported) = self.definitions.imports.structs.get(&declaration) {
            self.module.imports.structs.insert(id, imported.clone());
        }
        let types = self.typing.fields(value).into_iter().zip(self.typing.field_layouts(value));
        for (variant, (grounds, layouts)) in
            self.definitions.types[declaration].variants.iter().zip(types)
        {
            let mut fields = Vec::new();
            for (index, field) in variant.fields.iter().enumerate() {
                let mut ty = match self.is_too_large() {
                    true => Type::INTEGER,
                    false => self.outline_storage(grounds[index], layouts[index]),
                };
                if let Some(length) = field.array.filter(|_| ty != Type::UNIT) {
                    ty = self.module.types.intern(TypeKind::Array(ty, length));
                }
                fields.push((field.name, ty));
            }
            self.module.structs[id].variants.push(Variant { name: variant.constructor, fields });
        }
    }

    /// The storage types in a procedure type, as in `int-f32`.
    pub(super) fn signature_name(&self, procedure: Ground) -> String {
        let layouts = self.typing.signature_layouts(procedure).into_iter().flatten();
        let stored = layouts.filter(|&layout| layout != Ground::UNIT);
        stored.map(|layout| self.type_name(layout)).collect::<Vec<_>>().join("-")
    }

    /// A name for a type, to tell apart the copies that are made for it.
    pub(super) fn type_name(&self, ground: Ground) -> String {
        let mut name = String::new();
        self.spell_type(ground, &mut name);
        name
    }

    fn spell_type(&self, ground: Ground, name: &mut String) {
        let (head, parts) = self.typing.parts(ground);
        *name += match head {
            Head::Scalar(scalar) => scalar.name(),
            Head::Layout(storage) => storage.name(),
            Head::Record(id) | Head::Data(id) => self.definitions.types[id].name.as_str(),
            Head::Procedure => "procedure",
            Head::Volatile => "volatile",
            Head::Tuple | Head::Signature | Head::Ignored(_) => "values",
            Head::Pointer => {
                return match self.typing.parts(parts[0]).0 {
                    Head::Record(_) => self.spell_type(parts[0], name),
                    Head::Scalar(ast::Scalar::Char) => *name += "string",
                    _ => {
                        self.spell_type(parts[usize::from(parts[1] != Ground::UNIT)], name);
                        *name += if name.len() < LONGEST_TYPE_NAME { "-vector" } else { "" };
                    }
                };
            }
        };
        let (parts, layouts) = match head {
            Head::Record(_) | Head::Data(_) => parts.split_at(parts.len() / 2),
            Head::Procedure if parts[2] == Ground::UNIT => (&parts[..2], &[][..]),
            _ => (parts, &[][..]),
        };
        for (index, &part) in parts.iter().enumerate() {
            if name.len() < LONGEST_TYPE_NAME {
                name.push('-');
                let stored = layouts.get(index).filter(|&&layout| layout != Ground::UNIT);
                self.spell_type(*stored.unwrap_or(&part), name);
            }
        }
    }

    pub(super) fn external(&mut self, id: ast::ExternalId) -> ExternalId {
        if let Some(&known) = self.externals.get(&id) {
            return known;
        }
        let ast::External { text, spec, package, span } = &self.definitions.externals[id];
        let ground = self.ground(self.typing.externals[&id]);
        let ty = match spec.storage() {
            Some(storage) => self.module.types.intern(TypeKind::Stored(storage)),
            None => self.c_type(ground),
        };
        let external = self.module.externals.push(External {
            text: Rc::new(Snippet::new(text)),
            ty,
            package: *package,
            span: *span,
            import: self.definitions.imports.externals.get(&id).cloned(),
            is_declared: self.definitions.imports.declared.contains(&id),
        });
        self.externals.insert(id, external);
        self.define_named_structs(external);
        external
    }

    /// An external such as `sizeof(struct node)` may be the only use of a type.
    fn define_named_structs(&mut self, external: ExternalId) {
        for tag in self.module.externals[external].text.tags.clone() {
            for (id, declaration) in &self.definitions.types {
                if declaration.parameters.is_empty()
                    && !self.sources.is_prelude(declaration.span)
                    && c::mangle(declaration.name.as_str()) == *tag
                {
                    let head = match declaration.kind {
                        DeclarationKind::Data | DeclarationKind::Struct => Head::Data(id),
                        DeclarationKind::Record => Head::Record(id),
                    };
                    let ground = self.typing.intern(head, Default::default());
                    self.c_type(ground);
                }
            }
        }
    }
}
