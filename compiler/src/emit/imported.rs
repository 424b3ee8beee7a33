//! The types of imported headers, and the adapters that let C call a procedure at such a type.
//!
//! A function must not be called through a pointer of another type. So where the header says
//! `const void *` and the procedure takes an address, C is given this:
//!
//! ```c
//! static int compare_for_c(const void *a1, const void *a2) {
//!   return compare((char *)a1, (char *)a2);
//! }
//! ```

use std::rc::Rc;

use super::Unit;
use crate::ast::{CInteger, CRank, CRest, CSignature, CType, Scalar, Storage};
use crate::c::{self, Declaration, Expr, Function, Name, Printer, StmtKind, Unary};
use crate::ir::{FunctionId, Type, TypeKind};
use crate::source::Span;

pub(super) struct Adapter {
    name: Name,
    target: FunctionId,
    signature: Rc<CSignature>,
}

/// Whether a storage type is that very integer of C's, on every target.
fn is_stored_as(storage: Storage, theirs: &CType) -> bool {
    let CType::Integer(CInteger { rank, is_signed }) = *theirs.bare() else {
        return storage == Storage::F32 && *theirs.bare() == CType::Float;
    };
    match (storage, rank, is_signed) {
        (Storage::U8, CRank::Char, false) | (Storage::S8, CRank::Char, true) => true,
        (Storage::U16, CRank::Short, false) | (Storage::S16, CRank::Short, true) => true,
        (Storage::Int, CRank::Int, true) => true,
        _ => theirs.is_called(super::types::storage_type(storage)),
    }
}

impl Unit<'_> {
    /// As the header writes it, but without the names that are the C library's own business.
    pub(super) fn header_type(&self, ty: &CType) -> c::Type {
        match ty {
            _ if *ty.bare() == CType::VaList => {
                self.library("va_copy");
                c::Type::Basic("va_list")
            }
            CType::Typedef(_, meaning) if ty.is_private() => self.header_type(meaning),
            CType::Const(inner) => self.header_type(inner).constant(),
            CType::Volatile(inner) => self.header_type(inner).volatile(),
            CType::Pointer(pointee) => self.header_type(pointee).pointer(),
            CType::Array(element, length) => {
                self.header_type(element).array(length.unwrap_or(0) as usize)
            }
            CType::Function(signature) => self.header_signature(signature),
            _ => c::Type::Basic(ty.word().expect("the others are made of parts")),
        }
    }

    fn header_signature(&self, signature: &CSignature) -> c::Type {
        let mut parameters: Vec<_> =
            signature.parameters.iter().map(|ty| self.header_type(ty)).collect();
        parameters.extend(signature.is_open().then_some(c::Type::Basic("...")));
        self.header_type(&signature.result).returned_from(parameters)
    }

    /// Whether C takes the two for one type, apart from the outermost qualifiers of `theirs`.
    pub(super) fn is_same_type(&self, ours: Type, theirs: &CType) -> bool {
        match (&self.module.types[ours], theirs.bare()) {
            (TypeKind::Stored(storage), _) => is_stored_as(*storage, theirs),
            (TypeKind::Scalar(Scalar::InputPort | Scalar::OutputPort), _) => theirs.is_stream(),
            (TypeKind::Struct(id), CType::Aggregate(..)) => {
                let imported = self.module.imports.structs.get(id);
                imported.is_some_and(|imported| imported.ty.bare() == theirs.bare())
            }
            (TypeKind::Procedure(parameters, results), CType::Pointer(_)) => {
                theirs.signature().is_some_and(|signature| {
                    let result = results.first().copied().unwrap_or(Type::UNIT);
                    let mut pairs = parameters.iter().zip(&signature.parameters);
                    signature.rest != CRest::Variadic
                        && self.is_same_type(result, &signature.result)
                        && pairs.all(|(&own, ty)| self.is_same_type(own, ty))
                })
            }
            (_, CType::Pointer(pointee)) => !pointee.is_const() && self.points_to(ours, pointee),
            (_, CType::Integer(CInteger { rank: CRank::Long, is_signed: true })) => {
                ours == Type::INTEGER
            }
            (_, CType::Char) => ours == Type::CHAR,
            (_, CType::Double) => ours == Type::FLOAT,
            (_, CType::Void) => ours == Type::UNIT,
            _ => false,
        }
    }

    /// Whether ours is a pointer to that very type, or would be if it were `const`.
    fn points_to(&self, ours: Type, theirs: &CType) -> bool {
        let own = match self.module.types[ours] {
            TypeKind::Pointer(own) => own,
            _ if ours == Type::ADDRESS => Type::CHAR,
            _ => return false,
        };
        match self.module.types[own] {
            TypeKind::Volatile(inner) => theirs.is_volatile() && self.is_same_type(inner, theirs),
            _ => !theirs.is_volatile() && self.is_same_type(own, theirs),
        }
    }

    /// A value of our type, for a parameter or a member of the header's. C converts numbers by
    /// itself, and a pointer that only gains `const` or becomes `void *`.
    pub(super) fn to_header_type(&self, value: Expr, ours: Type, theirs: &CType) -> Expr {
        if *theirs.bare() == CType::VaList {
            return value.cast(self.header_type(theirs).pointer()).dereference();
        }
        let Some(pointee) = theirs.pointee() else { return value };
        self.assume_alike(ours, theirs);
        let is_function = matches!(self.module.types[ours], TypeKind::Procedure(..));
        let becomes_void = *pointee.bare() == CType::Void && !is_function;
        if becomes_void || self.points_to(ours, pointee) || self.is_same_type(ours, theirs) {
            return value;
        }
        let value = between_pointers(value, is_function, theirs.signature().is_some());
        value.cast(self.header_type(theirs.unqualified()))
    }

    /// A pointer of the header's type, as one of ours. Anything else is left for C to convert.
    pub(super) fn to_own_type(&self, value: Expr, theirs: &CType, ours: Type) -> Expr {
        if theirs.pointee().is_none() {
            return value;
        }
        self.assume_alike(ours, theirs);
        if self.is_same_type(ours, theirs) {
            return value;
        }
        let is_function = matches!(self.module.types[ours], TypeKind::Procedure(..));
        between_pointers(value, theirs.signature().is_some(), is_function).cast(self.c_type(ours))
    }

    /// The name of a function that calls `target`, and has just this signature.
    pub(super) fn adapter(&self, target: FunctionId, signature: &Rc<CSignature>) -> Expr {
        let adapters = &mut self.needs.borrow_mut().adapters;
        let own: Vec<_> = adapters.iter().filter(|adapter| adapter.target == target).collect();
        if let Some(known) = own.iter().find(|adapter| adapter.signature == *signature) {
            return Expr::Name(known.name.clone());
        }
        let stem = format!("{}_for_c", self.names.functions[target].trim_end_matches('_'));
        let mut names = (1..).map(|number| self.names.numbered(&stem, number, false));
        let is_free = |name: &Name| {
            !self.names.is_taken(name) && adapters.iter().all(|adapter| adapter.name != *name)
        };
        let name = names.find(is_free).expect("there is no end to them");
        adapters.push(Adapter { name: name.clone(), target, signature: signature.clone() });
        Expr::Name(name)
    }

    /// Defines the adapters that have been asked for, in `code`, and declares them.
    pub(super) fn define_adapters(&self, prototypes: &mut Printer, code: &mut Printer) {
        let adapters = std::mem::take(&mut self.needs.borrow_mut().adapters);
        for adapter in adapters {
            let function = self.define_adapter(adapter);
            prototypes.declaration(&function.declaration, Span::NONE);
            code.paragraph();
            code.function(&function);
        }
    }

    fn define_adapter(&self, Adapter { name, target, signature }: Adapter) -> Function {
        let function = &self.module.functions[target];
        let local = |stem: &str| Expr::name(&format!("psrt_{stem}"));
        let declare =
            |ty, name, value| StmtKind::Declare(Declaration { storage: "", ty, name, value });
        let (mut parameters, mut operands) = (Vec::new(), Vec::new());
        let (mut body, mut ending) = (Vec::new(), Vec::new());
        for (index, (theirs, own)) in
            signature.parameters.iter().zip(function.parameters()).enumerate()
        {
            let parameter = local(&(index + 1).to_string());
            parameters.push(parameter.clone());
            if *theirs.bare() != CType::VaList {
                operands.push(self.to_own_type(parameter, theirs, own.ty));
                continue;
            }
            // A parameter of this type may be a pointer in disguise, so its address will not do.
            let copy = local(&format!("list_{}", index + 1));
            body.push(declare(self.header_type(theirs), copy.clone(), None));
            body.push(StmtKind::Expr(self.library("va_copy").call([copy.clone(), parameter])));
            ending.push(StmtKind::Expr(self.library("va_end").call([copy.clone()])));
            operands.push(copy.prefix(Unary::AddressOf).cast(self.c_type(own.ty)));
        }
        let call = Expr::Name(self.names.functions[target].clone()).call(operands);
        match function.results.first().filter(|_| *signature.result.bare() != CType::Void) {
            None => body.push(StmtKind::Expr(call)),
            Some(&own) => {
                let mut result = self.to_header_type(call, own, &signature.result);
                if !ending.is_empty() {
                    let value = std::mem::replace(&mut result, local("result"));
                    body.push(declare(
                        self.header_type(&signature.result),
                        result.clone(),
                        Some(value),
                    ));
                }
                ending.push(StmtKind::Return(Some(result)));
            }
        }
        let ty = self.header_signature(&signature);
        let declaration =
            Declaration { storage: "static", ty, name: Expr::Name(name), value: None };
        let body = body.into_iter().chain(ending).map(|kind| kind.at(Span::NONE)).collect();
        Function { declaration, parameters, body, span: Span::NONE }
    }
}

/// What a pointer goes through so that its cast draws no warning.
fn between_pointers(mut value: Expr, is_function: bool, becomes_function: bool) -> Expr {
    match (is_function, becomes_function) {
        (false, false) => value,
        (true, true) => {
            // Earlier casts between functions add nothing to this one.
            let is_code = |ty: &c::Type| matches!(ty, c::Type::Pointer(to) if matches!(**to, c::Type::Function(..)));
            while let Expr::Cast(outer, inner) = &value
                && let Expr::Cast(next, _) = &**inner
                && is_code(outer)
                && is_code(next)
            {
                value = (**inner).clone();
            }
            let any = c::Type::VOID.returned_from(Vec::new()).pointer();
            match &value {
                Expr::Cast(ty, _) if *ty == any => value,
                _ => value.cast(any),
            }
        }
        _ => value.cast(c::Type::Basic("uintptr_t")),
    }
}
