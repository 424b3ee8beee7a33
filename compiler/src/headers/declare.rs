//! From the parser's tree of a declaration to the types and names that it declares.

use std::rc::Rc;

use lang_c::ast::{
    ArraySize, Declaration, DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator,
    Ellipsis, EnumType, FunctionDeclarator, PointerQualifier, SpecifierQualifier,
    StorageClassSpecifier, StructDeclaration, StructField, StructKind, StructType, TypeName,
    TypeOf, TypeQualifier, TypeSpecifier,
};
use lang_c::span::Node;

use super::{Aggregate, Entity, Member, Unit};
use crate::ast::{CInteger, CRank, CRest, CSignature, CType, CValue};
use crate::source::{Symbol, symbol};

/// The part of a declaration that comes before its names.
#[derive(Default)]
struct Specifiers<'a> {
    types: Vec<&'a TypeSpecifier>,
    qualifiers: Vec<&'a TypeQualifier>,
    is_typedef: bool,
}

impl<'a> Specifiers<'a> {
    fn of_declaration(written: &'a [Node<DeclarationSpecifier>]) -> Self {
        let mut all = Specifiers::default();
        for specifier in written {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(ty) => all.types.push(&ty.node),
                DeclarationSpecifier::TypeQualifier(word) => all.qualifiers.push(&word.node),
                DeclarationSpecifier::StorageClass(class) => {
                    all.is_typedef |= class.node == StorageClassSpecifier::Typedef
                }
                _ => {}
            }
        }
        all
    }

    fn of_member(written: &'a [Node<SpecifierQualifier>]) -> Self {
        let mut all = Specifiers::default();
        for specifier in written {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(ty) => all.types.push(&ty.node),
                SpecifierQualifier::TypeQualifier(word) => all.qualifiers.push(&word.node),
                SpecifierQualifier::Extension(_) => {}
            }
        }
        all
    }
}

/// Reads one top-level declaration into a unit.
pub(super) struct Reader<'a> {
    pub(super) unit: &'a mut Unit,
    /// The words in the attributes that the parser was not shown.
    pub(super) attributes: &'a [&'a str],
}

impl Reader<'_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        let specifiers = Specifiers::of_declaration(&declaration.specifiers);
        let first = declaration.declarators.first().map(|first| &first.node.declarator.node);
        let spelling = first.and_then(|first| {
            let name = name_in(first)?;
            Some(match specifiers.is_typedef {
                true if first.derived.is_empty() && specifiers.qualifiers.is_empty() => {
                    Untagged::Typedef(name.to_owned())
                }
                true => Untagged::within(first, format!("(*({name} *)0)")),
                false => Untagged::within(first, name.to_owned()),
            })
        });
        let base = self.base(&specifiers, spelling);
        for declared in &declaration.declarators {
            let declarator = &declared.node.declarator.node;
            let Some(name) = name_in(declarator) else { continue };
            let ty = self.derived(base.clone(), declarator);
            match specifiers.is_typedef {
                true => self.unit.add_typedef(name, ty),
                false => self.unit.add_object(name, ty),
            }
        }
    }

    pub(super) fn type_name(&mut self, name: &TypeName) -> CType {
        let base = self.base(&Specifiers::of_member(&name.specifiers), None);
        self.maybe_derived(base, name.declarator.as_ref())
    }

    fn has_attribute(&self, name: &str) -> bool {
        self.attributes.contains(&name)
    }

    fn base(&mut self, specifiers: &Specifiers, untagged: Option<Untagged>) -> CType {
        let ty = match specifiers.types[..] {
            [TypeSpecifier::Struct(written)] => self.aggregate(&written.node, untagged),
            [TypeSpecifier::Enum(written)] => self.enumeration(&written.node),
            [TypeSpecifier::TypedefName(name)] => self.unit.typedef(&name.node.name),
            [TypeSpecifier::TypeOf(of)] => match &of.node {
                TypeOf::Type(name) => self.type_name(&name.node),
                TypeOf::Expression(expression) => match self.evaluate(&expression.node) {
                    Some(found) => found.ty,
                    None => CType::Unsupported(symbol!("typeof (...)")),
                },
            },
            _ => self.arithmetic(&specifiers.types),
        };
        qualified(ty, specifiers.qualifiers.iter().copied())
    }

    fn arithmetic(&self, words: &[&TypeSpecifier]) -> CType {
        let count = |wanted| words.iter().filter(|word| ***word == wanted).count();
        let has = |wanted| count(wanted) > 0;
        // These two make another type of whichever one they are near.
        for attribute in ["vector_size", "ext_vector_type", "mode"] {
            if self.has_attribute(attribute) {
                return CType::Unsupported(Symbol::new(&format!("__attribute__(({attribute}))")));
            }
        }
        for word in words {
            match word {
                TypeSpecifier::Void => return CType::Void,
                TypeSpecifier::Bool => return CType::Bool,
                _ if has(TypeSpecifier::Complex) => return CType::Unsupported(symbol!("_Complex")),
                TypeSpecifier::Atomic(_) => return CType::Unsupported(symbol!("_Atomic")),
                TypeSpecifier::TS18661Float(float) => {
                    return CType::Unsupported(Symbol::new(&format!("_Float{}", float.width)));
                }
                TypeSpecifier::TypedefName(name) => {
                    return CType::Unsupported(Symbol::new(&name.node.name));
                }
                TypeSpecifier::Float => return CType::Float,
                TypeSpecifier::Double if has(TypeSpecifier::Long) => return CType::LongDouble,
                TypeSpecifier::Double => return CType::Double,
                _ => {}
            }
        }
        let is_signed = !has(TypeSpecifier::Unsigned);
        let rank = match count(TypeSpecifier::Long) {
            _ if has(TypeSpecifier::Char) && words.len() == 1 => return CType::Char,
            _ if has(TypeSpecifier::Char) => CRank::Char,
            _ if has(TypeSpecifier::Short) => CRank::Short,
            0 => CRank::Int,
            1 => CRank::Long,
            _ => CRank::LongLong,
        };
        CType::Integer(CInteger { rank, is_signed })
    }

    fn maybe_derived(&mut self, base: CType, declarator: Option<&Node<Declarator>>) -> CType {
        match declarator {
            Some(declarator) => self.derived(base, &declarator.node),
            None => base,
        }
    }

    /// The type that a declarator makes of `ty`. In `*name[2][3]` the `*` applies first, then
    /// `[3]`, then `[2]`.
    fn derived(&mut self, mut ty: CType, declarator: &Declarator) -> CType {
        let steps = declarator.derived.iter().map(|step| &step.node);
        let (prefixes, suffixes): (Vec<_>, Vec<_>) = steps.partition(|step| {
            matches!(step, DerivedDeclarator::Pointer(_) | DerivedDeclarator::Block(_))
        });
        for step in prefixes.into_iter().chain(suffixes.into_iter().rev()) {
            ty = match step {
                DerivedDeclarator::Pointer(words) => {
                    let qualifiers = words.iter().filter_map(|word| match &word.node {
                        PointerQualifier::TypeQualifier(qualifier) => Some(&qualifier.node),
                        PointerQualifier::Extension(_) => None,
                    });
                    qualified(ty.pointer(), qualifiers)
                }
                DerivedDeclarator::Block(_) => CType::Unsupported(symbol!("^")),
                DerivedDeclarator::Array(array) => {
                    CType::Array(Rc::new(ty), self.length(&array.node.size))
                }
                DerivedDeclarator::Function(function) => self.function(ty, &function.node),
                DerivedDeclarator::KRFunction(names) => match names.first() {
                    // The parser takes `f(unknown_t)` for a function of a parameter of that name.
                    Some(name) => CType::Unsupported(Symbol::new(&name.node.name)),
                    None => function_type(ty, Vec::new(), CRest::Unstated),
                },
            };
        }
        match &declarator.kind.node {
            DeclaratorKind::Declarator(inner) => self.derived(ty, &inner.node),
            _ => ty,
        }
    }

    fn length(&mut self, size: &ArraySize) -> Option<u64> {
        let (ArraySize::VariableExpression(length) | ArraySize::StaticExpression(length)) = size
        else {
            return None;
        };
        self.integer(&length.node)?.try_into().ok()
    }

    fn function(&mut self, result: CType, written: &FunctionDeclarator) -> CType {
        let mut parameters = Vec::new();
        for parameter in &written.parameters {
            let base = self.base(&Specifiers::of_declaration(&parameter.node.specifiers), None);
            let ty = self.maybe_derived(base, parameter.node.declarator.as_ref());
            parameters.push(self.unit.as_parameter(&ty));
        }
        let rest = match written.ellipsis {
            Ellipsis::Some => CRest::Variadic,
            Ellipsis::None if parameters.is_empty() => CRest::Unstated,
            Ellipsis::None => CRest::Nothing,
        };
        parameters.retain(|parameter| *parameter.bare() != CType::Void);
        function_type(result, parameters, rest)
    }

    fn aggregate(&mut self, written: &StructType, untagged: Option<Untagged>) -> CType {
        let is_union = written.kind.node == StructKind::Union;
        let keyword = if is_union { "union" } else { "struct" };
        let tag = written.identifier.as_ref().map(|tag| tag.node.name.as_str());
        let ty = match tag.and_then(|tag| self.unit.tags.get(tag)) {
            Some(known) => known.clone(),
            None => {
                let spelling = match (tag, &untagged) {
                    (Some(tag), _) => format!("{keyword} {tag}"),
                    (None, Some(Untagged::Typedef(name))) => name.clone(),
                    (None, Some(Untagged::TypeOf(object))) => format!("__typeof__({object})"),
                    (None, _) => format!("{keyword} {{...}}"),
                };
                let has_name = tag.is_some() || matches!(untagged, Some(Untagged::Typedef(_)));
                let fresh = Aggregate {
                    is_union,
                    has_name,
                    members: None,
                    is_plain: true,
                    is_transparent: false,
                };
                CType::Aggregate(self.unit.aggregates.push(fresh), Symbol::new(&spelling))
            }
        };
        self.unit.tags.extend(tag.map(|tag| (tag.to_owned(), ty.clone())));
        if let (Some(declarations), &CType::Aggregate(id, spelling)) = (&written.declarations, &ty)
        {
            let object = match (tag, untagged) {
                (None, Some(Untagged::Within(outer))) => outer,
                _ => format!("(*({spelling} *)0)"),
            };
            let mut members = Vec::new();
            for declaration in declarations {
                if let StructDeclaration::Field(field) = &declaration.node {
                    self.members(&field.node, &object, &mut members);
                }
            }
            let is_moved = ["packed", "aligned"].iter().any(|word| self.has_attribute(word));
            self.unit.aggregates[id].is_plain = !is_moved && !self.unit.is_packing;
            self.unit.aggregates[id].is_transparent = self.has_attribute("transparent_union");
            self.unit.aggregates[id].members = Some(members);
        }
        ty
    }

    /// `object` is a C expression of the type that has these members.
    fn members(&mut self, field: &StructField, object: &str, members: &mut Vec<Member>) {
        let specifiers = Specifiers::of_member(&field.specifiers);
        let Some(first) = field.declarators.first() else {
            let ty = self.base(&specifiers, Some(Untagged::Within(object.to_owned())));
            if matches!(ty.bare(), CType::Aggregate(id, _) if !self.unit.aggregates[*id].has_name) {
                members.push(Member { name: None, ty, is_bit_field: false });
            }
            return;
        };
        let spelling = first.node.declarator.as_ref().and_then(|first| {
            Some(Untagged::within(&first.node, format!("{object}.{}", name_in(&first.node)?)))
        });
        let base = self.base(&specifiers, spelling);
        for member in &field.declarators {
            let declarator = member.node.declarator.as_ref();
            members.push(Member {
                name: declarator.and_then(|declarator| name_in(&declarator.node)).map(Symbol::new),
                ty: self.maybe_derived(base.clone(), declarator),
                is_bit_field: member.node.bit_width.is_some(),
            });
        }
    }

    fn enumeration(&mut self, written: &EnumType) -> CType {
        let tag = written.identifier.as_ref().map(|tag| tag.node.name.as_str());
        if let Some(known) = tag.and_then(|tag| self.unit.tags.get(tag))
            && written.enumerators.is_empty()
        {
            return known.clone();
        }
        let mut values = Vec::new();
        let mut next = Some(0);
        for enumerator in &written.enumerators {
            let value = match &enumerator.node.expression {
                Some(expression) => self.integer(&expression.node),
                None => next,
            };
            let holder = self.unit.first_fit(CRank::Int, &[true, false], value.as_slice());
            let ty = CType::Integer(holder.unwrap_or(CInteger::INT));
            let name = enumerator.node.identifier.node.name.clone();
            self.unit.objects.insert(name, Entity::Constant(ty, value.map(CValue::Integer)));
            values.extend(value);
            next = value.map(|value| value + 1);
        }
        let is_short = self.has_attribute("packed") || self.unit.has_short_enums;
        let holder = match is_short {
            true => self.unit.first_fit(CRank::Char, &[false, true], &values),
            false => self.unit.first_fit(CRank::Int, &[true, false], &values),
        };
        let holder = holder.unwrap_or(CInteger::INT);
        let spelling = tag.map_or(holder.name().to_owned(), |tag| format!("enum {tag}"));
        let ty = CType::Enum(Symbol::new(&spelling), holder);
        self.unit.tags.extend(tag.map(|tag| (tag.to_owned(), ty.clone())));
        ty
    }
}

/// How C can name a struct or a union that has no tag.
enum Untagged {
    Typedef(String),
    /// As the type of this expression.
    TypeOf(String),
    /// It cannot, but its members are those of this expression.
    Within(String),
}

impl Untagged {
    /// For the struct in `struct {...} *declared[2]`, which is that of `(*(*declared))`.
    fn within(declarator: &Declarator, mut declared: String) -> Untagged {
        if let DeclaratorKind::Declarator(inner) = &declarator.kind.node
            && let Untagged::TypeOf(object) = Untagged::within(&inner.node, declared.clone())
        {
            declared = object;
        }
        for _ in &declarator.derived {
            declared = format!("(*{declared})");
        }
        Untagged::TypeOf(declared)
    }
}

fn function_type(result: CType, parameters: Vec<CType>, rest: CRest) -> CType {
    let result = result.unqualified().clone();
    CType::Function(Rc::new(CSignature { parameters, result, rest }))
}

fn qualified<'a>(mut ty: CType, qualifiers: impl Iterator<Item = &'a TypeQualifier>) -> CType {
    for qualifier in qualifiers {
        ty = match qualifier {
            TypeQualifier::Const => CType::Const(Rc::new(ty)),
            TypeQualifier::Volatile => CType::Volatile(Rc::new(ty)),
            TypeQualifier::Atomic => CType::Unsupported(symbol!("_Atomic")),
            _ => ty,
        };
    }
    ty
}

fn name_in(declarator: &Declarator) -> Option<&str> {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => None,
        DeclaratorKind::Identifier(name) => Some(&name.node.name),
        DeclaratorKind::Declarator(inner) => name_in(&inner.node),
    }
}
