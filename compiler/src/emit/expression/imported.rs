//! Imported functions, values and members, as C's own expressions and as the program's.

use super::{Form, Translator, Written};
use crate::ast::{CInteger, CRank, CType, Import, ImportKind, ImportedField};
use crate::c::{self, Expr, Unary};
use crate::emit::body::{Head, Term};
use crate::ir::{Callee, External, Op, Operand, Place, Type, TypeKind};

impl<'a> Translator<'a> {
    /// A value of the header's type `theirs`, as a term of the type `ours`.
    pub(super) fn received(self, value: Expr, theirs: &CType, ours: Type) -> Written {
        let is_number = ours == Type::INTEGER || ours == Type::FLOAT;
        // A typedef may be another type on another system, an enumeration may be unsigned, and a
        // `long` may be narrower than a word.
        let form = match theirs.unqualified() {
            CType::Integer(CInteger::INT | CInteger { rank: CRank::Char | CRank::Short, .. }) => {
                Form::Int
            }
            CType::Double => Form::Own,
            _ if is_number => Form::Stored,
            _ => Form::Own,
        };
        self.unit.to_own_type(value, theirs, ours).in_form(form)
    }

    /// A term, for a parameter or a member that the header gives the type `theirs`, and the
    /// program the type `held`.
    pub(in crate::emit) fn handed_over(self, term: &Term, held: Type, theirs: &CType) -> Expr {
        if self.header_type_of(term).is_some_and(|own| own.unqualified() == theirs.unqualified()) {
            return self.as_header_has_it(term);
        }
        match (&term.head, theirs.signature()) {
            (&Head::Constant(Operand::Function(id, ty)), Some(signature))
                if !self.unit.is_same_type(ty, theirs) =>
            {
                self.unit.adapter(id, signature)
            }
            _ if theirs.pointee().is_some() && term.word() == Some(0) => Expr::name("NULL"),
            _ => self.unit.to_header_type(self.stored(term, held), term.ty, theirs),
        }
    }

    /// The member of an imported struct that an operation on `whole` uses.
    pub(super) fn imported_field(self, place: Place, whole: &[Term]) -> Option<&'a ImportedField> {
        let Place::Field(field) = place else { return None };
        let module = self.unit.module;
        module.imports.field(module.types.struct_of(whole[0].ty), field)
    }

    /// The type that the header gives a term, if the term comes straight from an imported name.
    pub(super) fn header_type_of(self, term: &Term) -> Option<CType> {
        let module = self.unit.module;
        let field = |field| self.imported_field(Place::Field(field), &term.parts);
        match term.head {
            Head::Constant(Operand::Pasted(id, _))
            | Head::Op(Op::External(id, _) | Op::CallExternal(id)) => {
                module.externals[id].import.as_ref().map(Import::value_type)
            }
            Head::Op(Op::Load(Place::Field(index)) | Op::LoadVolatile(Place::Field(index)))
            | Head::Op(Op::Payload(_, index)) => Some(field(index)?.ty.clone()),
            Head::Op(Op::Locate(Place::Field(index))) => {
                let ty = &field(index)?.ty;
                let is_array = matches!(ty.bare(), CType::Array(..));
                Some(if is_array { ty.decayed() } else { ty.clone().pointer() })
            }
            Head::Op(Op::Call(Callee::Pointer)) => {
                Some(self.header_type_of(&term.parts[0])?.signature()?.result.clone())
            }
            _ => None,
        }
    }

    /// Such a term, at that type.
    pub(super) fn as_header_has_it(self, term: &Term) -> Expr {
        let module = self.unit.module;
        match (&term.head, &term.parts[..]) {
            (&Head::Constant(Operand::Pasted(id, _)) | &Head::Op(Op::External(id, _)), _) => {
                let External { text, import, .. } = &module.externals[id];
                match import.as_ref().map(|import| &import.kind) {
                    Some(ImportKind::Variable) => {
                        Expr::Pasted(text.clone()).prefix(Unary::AddressOf)
                    }
                    _ => Expr::Pasted(text.clone()),
                }
            }
            (&Head::Op(Op::CallExternal(id)), parts) => {
                let External { text, import, ty, .. } = &module.externals[id];
                let theirs = import.as_ref().map(|import| import.ty.clone());
                Expr::Verbatim(text.clone()).call(self.header_operands(parts, *ty, theirs))
            }
            (Head::Op(Op::Call(_)), [pointer, parts @ ..]) => {
                let operands =
                    self.header_operands(parts, pointer.ty, self.header_type_of(pointer));
                self.as_header_has_it(pointer).call(operands)
            }
            (&Head::Op(Op::Load(place) | Op::LoadVolatile(place)), parts) => {
                self.lvalue(place, parts)
            }
            (&Head::Op(Op::Locate(place)), parts) => self.locate(place, parts),
            (&Head::Op(Op::Payload(_, field)), [whole]) => {
                let name = self.unit.field_name(module.types.struct_of(whole.ty), 0, field);
                self.assigned(whole).member(name)
            }
            _ => unreachable!("no header gives it a type"),
        }
    }

    /// The operands of a function that has the type `ours`, and in the header `theirs`.
    fn header_operands(self, parts: &[Term], ours: Type, theirs: Option<CType>) -> Vec<Expr> {
        let signature = theirs.as_ref().and_then(CType::signature);
        let (TypeKind::Procedure(held, _), Some(signature)) =
            (&self.unit.module.types[ours], signature)
        else {
            unreachable!("it is called")
        };
        let mut operands = Vec::new();
        for (index, (term, &held)) in parts.iter().zip(held).enumerate() {
            operands.push(match signature.parameters.get(index) {
                Some(theirs) => self.handed_over(term, held, theirs),
                None => self.further_operand(term),
            });
        }
        operands
    }

    /// No prototype converts what a variadic function has no parameter for.
    fn further_operand(self, term: &Term) -> Expr {
        match term.word() {
            Some(0..128) if term.ty == Type::CHAR => self.exact(term),
            _ if term.ty == Type::CHAR => self.assigned(term).cast(c::Type::BYTE),
            // `NULL` may be a plain 0.
            Some(0) if self.exact(term) == Expr::name("NULL") => {
                Expr::name("NULL").cast(c::Type::VOID.pointer())
            }
            _ => self.exact(term),
        }
    }
}
