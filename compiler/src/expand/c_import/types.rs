//! What each C type is in Pre-Scheme.
//!
//! An integer is the storage type of its size and sign on the target, so `size_t *` is `(^ u64)`
//! on one machine and `(^ u32)` on another. Qualifiers and typedefs leave no trace here: the
//! generated C gets them from the `CType` that is kept beside the specifier.

use rustc_hash::FxHashSet;

use super::{scheme_spelling, spec_at};
use crate::ast::{
    AggregateId, CInteger, CRank, CSignature, CType, Declaration, DeclarationId, DeclarationKind,
    Definitions, Field, ImportedField, ImportedStruct, Scalar, SpecKind, Storage, TypeSpec,
    Variant, Visibility,
};
use crate::headers::Unit;
use crate::source::{Span, Symbol};

/// The error is the part of the type that Pre-Scheme has nothing like.
type Translated = Result<TypeSpec, CType>;

/// Where a type stands, which decides whether C can convert it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// A parameter of an imported function, or a part of the type of a callback that is one.
    Parameter,
    /// A result or a constant, which C converts as it hands it over.
    Value,
    /// In memory, where the two types must be laid out alike.
    Memory,
}

pub(super) struct Importer<'a> {
    pub(super) unit: &'a Unit,
    pub(super) definitions: &'a mut Definitions,
    pub(super) package: Symbol,
    pub(super) span: Span,
}

impl Importer<'_> {
    pub(super) fn function(&mut self, ty: &CType) -> Translated {
        let signature = ty.signature().ok_or_else(|| ty.clone())?;
        let mut parameters = Vec::new();
        for parameter in &signature.parameters {
            parameters.push(self.spec(parameter, Position::Parameter)?);
        }
        let result = self.spec(&signature.result, Position::Value)?;
        Ok(spec_at(SpecKind::Procedure(parameters, vec![result]), self.span))
    }

    /// The type of a pointer to a variable.
    pub(super) fn place(&mut self, ty: &CType) -> Translated {
        let element = self.element(ty)?;
        Ok(spec_at(SpecKind::Pointer(Box::new(element)), self.span))
    }

    /// The type that `(type name)` names, which may be incomplete or that of a function.
    pub(super) fn named(&mut self, ty: &CType) -> Translated {
        match ty.bare() {
            CType::Aggregate(id, _) => {
                let declaration = self.aggregate(*id, ty);
                if let Some(imported) = self.definitions.imports.structs.get_mut(&declaration) {
                    imported.ty = ty.unqualified().clone();
                }
                self.complete_structs();
                Ok(spec_at(SpecKind::Declared(declaration, Vec::new()), self.span))
            }
            // C's idiom for a struct that is always passed by pointer, as `mpz_t` is.
            CType::Array(element, Some(1)) => self.named(element),
            CType::Function(_) => self.spec(&ty.decayed(), Position::Memory),
            CType::VaList => self.spec(ty, Position::Parameter),
            _ => self.spec(ty, Position::Memory),
        }
    }

    pub(super) fn spec(&mut self, ty: &CType, position: Position) -> Translated {
        let kind = match ty.bare() {
            CType::Void => SpecKind::Scalar(Scalar::Unit),
            CType::Bool => SpecKind::Scalar(Scalar::Boolean),
            CType::Char => SpecKind::Scalar(Scalar::Char),
            CType::Integer(integer) | CType::Enum(_, integer) => self.integer(ty, *integer)?,
            CType::Float => SpecKind::Stored(Storage::F32),
            CType::Double if self.unit.size_of(ty) == Some(8) => SpecKind::Scalar(Scalar::Float),
            CType::LongDouble if position != Position::Memory => SpecKind::Scalar(Scalar::Float),
            CType::VaList if position == Position::Parameter => SpecKind::Scalar(Scalar::Address),
            CType::Aggregate(id, _) if self.unit.is_complete(*id) => {
                SpecKind::Declared(self.aggregate(*id, ty), Vec::new())
            }
            CType::Pointer(pointee) => self.pointer(pointee, position)?,
            other => return Err(other.clone()),
        };
        Ok(spec_at(kind, self.span))
    }

    /// What a pointer points to, or a variable holds.
    fn element(&mut self, ty: &CType) -> Translated {
        let element = match ty.bare() {
            CType::Array(element, _) => return self.element(element),
            CType::Aggregate(id, _) => {
                spec_at(SpecKind::Declared(self.aggregate(*id, ty), Vec::new()), self.span)
            }
            _ => self.slot(ty, Position::Memory)?,
        };
        Ok(element)
    }

    /// The type of a member or an element, which unlike that of a value may be volatile.
    fn slot(&mut self, ty: &CType, position: Position) -> Translated {
        let spec = self.spec(ty, position)?;
        if let (SpecKind::Stored(storage), CType::Integer(integer)) = (&spec.kind, ty.bare())
            && self.unit.is_second_of_its_size(*integer)
        {
            self.definitions.imports.assumed.punned.insert(*storage);
        }
        Ok(match spec.kind {
            SpecKind::Declared(..) => spec,
            _ if ty.is_volatile() => spec_at(SpecKind::Volatile(Box::new(spec)), self.span),
            _ => spec,
        })
    }

    fn integer(&self, ty: &CType, integer: CInteger) -> Result<SpecKind, CType> {
        let size = self.unit.integer_size(integer);
        Ok(SpecKind::Stored(match (size, integer.is_signed) {
            (4, true) if ty.is_called("int32_t") => Storage::S32,
            (8, true) if ty.is_called("int64_t") => Storage::S64,
            (_, true) if integer.rank == CRank::Long && size == self.unit.pointer_size() => {
                return Ok(SpecKind::Scalar(Scalar::Integer));
            }
            (1, true) => Storage::S8,
            (1, false) => Storage::U8,
            (2, true) => Storage::S16,
            (2, false) => Storage::U16,
            (4, true) => Storage::Int,
            (4, false) => Storage::U32,
            (8, true) => Storage::S64,
            (8, false) => Storage::U64,
            _ => return Err(ty.clone()),
        }))
    }

    fn pointer(&mut self, pointee: &CType, position: Position) -> Result<SpecKind, CType> {
        let untyped = SpecKind::Scalar(Scalar::Address);
        Ok(match pointee.bare() {
            CType::Void => untyped,
            CType::Function(signature) => self.callback(signature, position)?,
            // What cannot be read can still be pointed to.
            _ => self.element(pointee).map_or(untyped, |to| SpecKind::Pointer(Box::new(to))),
        })
    }

    fn callback(&mut self, signature: &CSignature, position: Position) -> Result<SpecKind, CType> {
        // No procedure can stand for it, but C can be handed back one of its own.
        if signature.is_open() {
            return Ok(SpecKind::Scalar(Scalar::Address));
        }
        let mut part = |ty: &CType| match ty.bare() {
            CType::Pointer(_) | CType::VaList if position == Position::Parameter => {
                self.spec(ty, Position::Parameter)
            }
            _ => self.spec(ty, Position::Memory),
        };
        let parameters = signature.parameters.iter().map(&mut part).collect::<Result<_, _>>()?;
        Ok(SpecKind::Procedure(parameters, vec![part(&signature.result)?]))
    }

    /// The one declaration of a struct or a union. `complete_structs` gives it its fields.
    fn aggregate(&mut self, id: AggregateId, mentioned: &CType) -> DeclarationId {
        if let Some(&known) = self.definitions.imports.declarations.get(&id) {
            return known;
        }
        let ty = mentioned.public_name().clone();
        let name = match self.unit.aggregates[id].has_name {
            true => scheme_spelling(ty.declare("").rsplit(' ').next().unwrap_or_default()),
            false => "unnamed-struct".into(),
        };
        let name = Symbol::new(&name);
        let declaration = self.definitions.types.push(Declaration {
            name,
            span: self.span,
            package: self.package,
            kind: DeclarationKind::Struct,
            visibility: Visibility::Hidden,
            parameters: Vec::new(),
            variants: vec![no_fields(name)],
        });
        self.definitions.imports.declarations.insert(id, declaration);
        self.definitions.imports.structs.insert(declaration, ImportedStruct { ty, fields: None });
        declaration
    }

    /// Gives fields to the structs that have none yet. One that was incomplete may have been
    /// defined by a later header.
    pub(super) fn complete_structs(&mut self) {
        let mut next = 0;
        while let Some((&id, &declaration)) = self.definitions.imports.declarations.get_index(next)
        {
            next += 1;
            let imported = &self.definitions.imports.structs[&declaration];
            if imported.fields.is_none() && self.unit.is_complete(id) {
                self.complete(declaration, imported.ty.clone());
            }
        }
    }

    fn complete(&mut self, declaration: DeclarationId, ty: CType) {
        let (mut fields, mut arguments, mut imported) = (Vec::new(), Vec::new(), Vec::new());
        let mut names = FxHashSet::default();
        for member in self.unit.accessible(&ty).into_iter().take(u16::MAX.into()) {
            let Some(mut field) = self.field(&member) else { continue };
            // `x` and `X` are two members.
            while !names.insert(field.name) {
                field.name = Symbol::new(&format!("{}*", field.name));
            }
            if field.array.is_none() && !member.overlaps {
                arguments.push(fields.len());
            }
            fields.push(field);
            imported.push(member);
        }
        let variant = &mut self.definitions.types[declaration].variants[0];
        variant.fields = fields;
        variant.arguments = arguments;
        let completed = ImportedStruct { ty, fields: Some(imported) };
        self.definitions.imports.structs.insert(declaration, completed);
    }

    /// `None` for a member that Pre-Scheme cannot read, which then has no accessor.
    fn field(&mut self, member: &ImportedField) -> Option<Field> {
        let name = Symbol::new(&scheme_spelling(member.path.as_str()));
        let array = matches!(member.ty.bare(), CType::Array(..)).then(|| element_count(&member.ty));
        let spec = match array {
            Some(_) => self.element(&member.ty),
            None => self.slot(&member.ty, Position::Value),
        };
        Some(Field { name, spec: spec.ok()?, array, has_modifier: false })
    }
}

pub(super) fn no_fields(constructor: Symbol) -> Variant {
    Variant { constructor, fields: Vec::new(), arguments: Vec::new() }
}

/// An array of arrays counts as one long array, and one of no stated length as having one element.
fn element_count(ty: &CType) -> u32 {
    let CType::Array(element, length) = ty.bare() else { return 1 };
    let length = length.and_then(|length| u32::try_from(length).ok()).unwrap_or(1);
    length.max(1).saturating_mul(element_count(element))
}
