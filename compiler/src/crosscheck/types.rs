//! Whether a type of the program's can stand for one of C's. Each answer is `None`, or the reason
//! why not.

use super::mirrors::Uses;
use crate::ast::{CRest, CSignature, CType, Scalar};
use crate::headers::Unit;
use crate::ir::{Module, StructKind, Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    /// As an operand or a result of a call that has a prototype.
    Converted,
    /// Behind a pointer, or to and from a callback: bit for bit.
    Exact,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integer,
    Float,
    Pointer,
    Struct,
}

pub(super) struct Comparer<'a> {
    pub(super) module: &'a Module,
    pub(super) unit: &'a Unit,
    pub(super) uses: &'a Uses,
}

impl Comparer<'_> {
    pub(super) fn signature(
        &self,
        ours: Type,
        theirs: &CSignature,
        passing: Passing,
    ) -> Option<String> {
        let TypeKind::Procedure(parameters, results) = &self.module.types[ours] else {
            return None;
        };
        let mut declared = (1..).zip(&theirs.parameters);
        for (&own, (number, ty)) in parameters.iter().zip(&mut declared) {
            if let Some(problem) = self.value(own, ty, passing) {
                return Some(format!("for parameter {number}, {problem}"));
            }
        }
        for (&own, (number, ty)) in results.iter().skip(1).zip(declared) {
            if let Some(problem) = ty.pointee().and_then(|pointee| self.pointee(own, pointee)) {
                return Some(format!("for the result through parameter {number}, {problem}"));
            }
        }
        self.result(ours, &theirs.result, passing)
    }

    pub(super) fn result(&self, ours: Type, theirs: &CType, passing: Passing) -> Option<String> {
        let TypeKind::Procedure(_, results) = &self.module.types[ours] else { return None };
        let problem = match (results.first(), theirs.bare()) {
            (None, CType::Void) => return None,
            (Some(_), CType::Void) if passing == Passing::Exact => return None,
            (None, _) if passing == Passing::Converted => return None,
            (None, _) => format!("there is none where C has `{}`", theirs.declare("")),
            (Some(&own), CType::Void) => self.clash(own, theirs),
            // Whatever it is, it is compared with zero.
            (Some(&Type::BOOLEAN), _) if passing == Passing::Converted => return None,
            (Some(&own), _) => self.value(own, theirs, passing)?,
        };
        Some(format!("for the result, {problem}"))
    }

    pub(super) fn value(&self, ours: Type, theirs: &CType, passing: Passing) -> Option<String> {
        let kind = match theirs.bare() {
            CType::Float | CType::Double | CType::LongDouble => Kind::Float,
            CType::Pointer(_) => Kind::Pointer,
            // A union of pointers may take any of them, as in `bind` and `connect`.
            CType::Aggregate(id, _) if self.unit.aggregates[*id].is_union => return None,
            CType::Aggregate(..) => Kind::Struct,
            _ => self.unit.as_integer(theirs).map(|_| Kind::Integer)?,
        };
        let (own_kind, size) = self.kind_and_size(ours);
        if own_kind != kind {
            return Some(self.clash(ours, theirs));
        }
        let differs = match (kind, passing) {
            (Kind::Pointer, _) => return self.pointer(ours, theirs),
            (Kind::Struct, _) => false,
            (_, Passing::Exact) => self.unit.size_of(theirs).is_some_and(|own| own != size),
            (_, Passing::Converted) => {
                let is_stored = matches!(self.module.types[ours], TypeKind::Stored(_));
                is_stored && self.unit.size_of(theirs).is_some_and(|own| own > size)
            }
        };
        differs.then(|| self.clash(ours, theirs))
    }

    fn pointer(&self, ours: Type, theirs: &CType) -> Option<String> {
        let pointee = theirs.pointee()?;
        match (&self.module.types[ours], pointee.bare()) {
            (_, CType::Void) => None,
            (TypeKind::Procedure(parameters, results), CType::Function(signature)) => {
                let count = parameters.len() + results.len().saturating_sub(1);
                if signature.rest == CRest::Nothing && count != signature.parameters.len() {
                    return Some(self.clash(ours, theirs));
                }
                let problem = self.signature(ours, signature, Passing::Exact)?;
                Some(format!("a callback's types must be exact: {problem}"))
            }
            (TypeKind::Procedure(..), _) => Some(self.clash(ours, theirs)),
            (&TypeKind::Pointer(own), _) if own != Type::CHAR => self.pointee(own, pointee),
            // An address is any pointer, and a string may be a buffer for anything.
            _ => None,
        }
    }

    fn pointee(&self, ours: Type, theirs: &CType) -> Option<String> {
        match (&self.module.types[ours], theirs.bare()) {
            (&TypeKind::Struct(id), CType::Aggregate(..))
                if self.module.structs[id].kind != StructKind::Union =>
            {
                self.mirror(id, theirs)
            }
            // A vector may be room for a struct, and any memory may be read as bytes.
            (TypeKind::Struct(_), _) | (_, CType::Aggregate(..) | CType::Char) => None,
            _ if ours == Type::UNIT => None,
            _ => Some(format!("behind the pointer, {}", self.value(ours, theirs, Passing::Exact)?)),
        }
    }

    /// The size is in bytes, and 0 for a struct.
    fn kind_and_size(&self, ty: Type) -> (Kind, u64) {
        let word = self.unit.pointer_size();
        match self.module.types[ty] {
            TypeKind::Scalar(Scalar::Integer | Scalar::Unsigned) => (Kind::Integer, word),
            TypeKind::Scalar(Scalar::Char | Scalar::Boolean) => (Kind::Integer, 1),
            TypeKind::Scalar(Scalar::Float) => (Kind::Float, 8),
            TypeKind::Stored(storage) if storage.reads_as() == Scalar::Float => (Kind::Float, 4),
            TypeKind::Stored(storage) => (Kind::Integer, storage.bytes() as u64),
            TypeKind::Struct(_) => (Kind::Struct, 0),
            TypeKind::Volatile(inner) => self.kind_and_size(inner),
            _ => (Kind::Pointer, word),
        }
    }

    /// The size of a number or a pointer, and whether it is a float.
    pub(super) fn cell(&self, ty: Type) -> (u64, bool) {
        let (kind, size) = self.kind_and_size(ty);
        (size, kind == Kind::Float)
    }

    fn clash(&self, ours: Type, theirs: &CType) -> String {
        format!("`{}` stands where C has `{}`", self.module.show_type(ours), theirs.declare(""))
    }
}
