//! The C type of each Pre-Scheme type.

use super::Lowering;
use super::growth::DEFINITION_COST;
use crate::ast::{self, SpecKind, TypeSpec};
use crate::diagnostic::Diagnostic;
use crate::freeze::Label;
use crate::ir::{External, ExternalId, Struct, StructKind, Type, TypeKind, Variant};
use crate::source::Symbol;
use crate::types::{Ground, Head};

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
            Head::Pointer => {
                TypeKind::Pointer(self.outline_type(parts[usize::from(parts[1] != Ground::UNIT)]))
            }
            Head::Procedure => {
                let [parameters, results] = [parts[0], parts[1]].map(|values| {
                    let members = self
                        .typing
                        .members(values)
                        .into_iter()
                        .filter(|&member| member != Ground::UNIT);
                    members.map(|member| self.outline_type(member)).collect()
                });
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
                    kind: if head == Head::Record(id) {
                        StructKind::Record
                    } else {
                        StructKind::Union
                    },
                    variants: Vec::new(),
                    span: declaration.span,
                }))
            }
            Head::Scalar(_) | Head::Tuple => unreachable!("a tuple is not one value"),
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
        for (variant, grounds) in
            self.definitions.types[declaration].variants.iter().zip(self.typing.fields(value))
        {
            let field = |(field, ground): (&ast::Field, Ground)| {
                let ty =
                    if self.is_too_large() { Type::INTEGER } else { self.outline_type(ground) };
                (field.name, self.stored(ty, &field.spec))
            };
            let fields = variant.fields.iter().zip(grounds).map(field).collect();
            self.module.structs[id].variants.push(Variant { name: variant.constructor, fields });
        }
    }

    fn stored(&mut self, ty: Type, spec: &TypeSpec) -> Type {
        spec.storage().map_or(ty, |storage| self.module.types.intern(TypeKind::Stored(storage)))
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
            Head::Tuple => "values",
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
        for &part in parts {
            if name.len() < LONGEST_TYPE_NAME {
                name.push('-');
                self.spell_type(part, name);
            }
        }
    }

    pub(super) fn external(&mut self, id: ast::ExternalId) -> ExternalId {
        if let Some(&known) = self.externals.get(&id) {
            return known;
        }
        let ast::External { text, spec, package, .. } = &self.definitions.externals[id];
        let ground = self.ground(self.typing.externals[&id]);
        let ty = self.declared_type(ground, spec);
        let external =
            self.module.externals.push(External { text: text.clone(), ty, package: *package });
        self.externals.insert(id, external);
        external
    }

    /// The C type that a specifier asks for, storage types and all.
    fn declared_type(&mut self, ground: Ground, spec: &TypeSpec) -> Type {
        let SpecKind::Procedure(parameters, results) = &spec.kind else {
            let ty = self.c_type(ground);
            return self.stored(ty, spec);
        };
        let results = match &results[..] {
            [TypeSpec { kind: SpecKind::Tuple(members), .. }] => members,
            _ => results,
        };
        let (grounds, result) = self.typing.signature(ground);
        let [parameters, results] = [(grounds, parameters), (self.typing.members(result), results)]
            .map(|(grounds, specs)| {
                let valued =
                    grounds.into_iter().zip(specs).filter(|(ground, _)| *ground != Ground::UNIT);
                valued.map(|(ground, spec)| self.declared_type(ground, spec)).collect()
            });
        self.module.types.intern(TypeKind::Procedure(parameters, results))
    }
}
