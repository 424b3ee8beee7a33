//! The types of imported functions, which are looser than a specifier can say.
//!
//! Each use gets a type of its own, in which a `void *` is a variable for any address or pointer.
//! So one `free` serves every record, and one `qsort` every comparison.

use super::Inference;
use super::table::{Arguments, Class, Head, TypeId, View};
use crate::ast::{
    CType, Call, DeclarationId, Expr, ExprKind, ExternalId, Operation, PlaceOp, Primitive, Scalar,
};
use crate::freeze::{Constant, Meaning};
use crate::source::Span;

impl Inference<'_> {
    /// The type of an imported name where it is used.
    pub(super) fn imported(&mut self, id: ExternalId, origin: Span) -> TypeId {
        let declared = self.external(id);
        if self.definitions.imports.function(id).is_none() {
            return self.given_by(declared);
        }
        let (parameters, result) = self.imported_signature(id, origin);
        self.table.procedure(&parameters, result, self.definitions.externals[id].span)
    }

    fn imported_signature(&mut self, id: ExternalId, origin: Span) -> (Arguments, TypeId) {
        let declared = self.external(id);
        let (parameters, result) = self.table.signature(declared).expect("it is a function");
        let mut parameters = self.table.members(parameters).unwrap_or_default();
        for parameter in &mut parameters {
            *parameter = self.loosened(*parameter, origin);
            *parameter = self.with_any_result_for_void(*parameter, origin);
            *parameter = self.taken_by(*parameter);
        }
        (parameters, self.given_by(result))
    }

    /// An `address` among the parameters, or in the type of a callback, is a `void *`.
    fn loosened(&mut self, ty: TypeId, origin: Span) -> TypeId {
        match self.table.view(ty) {
            View::Known(Head::Scalar(Scalar::Address), _, written) => {
                self.table.fresh(Class::Reference, written.or(origin))
            }
            View::Known(head @ (Head::Procedure | Head::Tuple), parts, written) => {
                let parts: Arguments = parts.iter().map(|&ty| self.loosened(ty, origin)).collect();
                self.table.make(head, &parts, written)
            }
            _ => ty,
        }
    }

    /// Where C wants no result of a callback it may have one, as it does if it ends in `display`.
    fn with_any_result_for_void(&mut self, ty: TypeId, origin: Span) -> TypeId {
        let View::Known(Head::Procedure, mut parts, written) = self.table.view(ty) else {
            return ty;
        };
        if let View::Known(Head::Scalar(Scalar::Unit), ..) = self.table.view(parts[1]) {
            parts[1] = self.table.valueless(origin);
        }
        self.table.make(Head::Procedure, &parts, written)
    }

    /// The parameters and the result of a call of an imported function, on operands of the types
    /// `found`.
    pub(super) fn imported_call(
        &mut self,
        id: ExternalId,
        call: &Call,
        found: &[TypeId],
    ) -> (Arguments, TypeId) {
        let span = call.operator.span;
        let (mut parameters, result) = self.imported_signature(id, span);
        let signature = self.definitions.imports.function(id).expect("it is a function");
        for (index, (declared, operand)) in
            signature.parameters.iter().zip(&call.operands).enumerate()
        {
            if self.stands_in(declared, operand, found[index]) {
                parameters[index] = found[index];
            }
        }
        while signature.is_open() && parameters.len() < found.len() {
            parameters.push(self.table.fresh(Class::Single, span));
        }
        let ty = self.table.procedure(&parameters, result, span);
        self.current.record(call.operator.id, ty);
        (parameters, result)
    }

    /// Lets `(null-pointer)` be the function pointer `wanted`, in a field of an imported struct.
    pub(super) fn null_function(
        &mut self,
        call: &Call,
        index: usize,
        wanted: TypeId,
    ) -> Option<TypeId> {
        let owner = match call.operator.kind {
            ExprKind::Primitive(Primitive::Construct(id, _)) => id,
            ExprKind::Primitive(Primitive::Place(
                PlaceOp::Assign(path) | PlaceOp::Replace(path),
            )) => self.definitions.paths[path].steps.last()?.owner,
            _ => return None,
        };
        let operand = &call.operands[index];
        let is_null = matches!(&operand.kind,
            ExprKind::Call(inner) if inner.operation() == Some(Operation::NullPointer));
        (is_null && self.is_function_field(owner, wanted)).then(|| {
            self.current.record(operand.id, wanted);
            wanted
        })
    }

    pub(super) fn is_function_field(&mut self, owner: DeclarationId, field: TypeId) -> bool {
        self.definitions.imports.structs.contains_key(&owner)
            && matches!(self.table.view(field), View::Known(Head::Procedure, ..))
    }

    /// Whether an operand of another type will do: a port for a `FILE *`, or the null pointer for a
    /// function.
    fn stands_in(&mut self, declared: &CType, operand: &Expr, found: TypeId) -> bool {
        let is_port = matches!(
            self.table.view(found),
            View::Known(Head::Scalar(Scalar::InputPort | Scalar::OutputPort), ..)
        );
        let is_null = match &operand.kind {
            ExprKind::Call(call) => call.operation() == Some(Operation::NullPointer),
            _ => matches!(
                self.program.meaning(self.procedure, operand),
                Some(Meaning::Constant(Constant::NullPointer))
            ),
        };
        is_port && declared.is_stream() || is_null && declared.signature().is_some()
    }
}
