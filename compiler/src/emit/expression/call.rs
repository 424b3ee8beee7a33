//! Calls of procedures, of the runtime and of the user's C.

use super::{Form, Translator, Written};
use crate::ast::Effect;
use crate::c::{self, Binary, Expr};
use crate::emit::body::{Head, Term};
use crate::emit::externals::{Conversion, Declarer};
use crate::ir::{Callee, ExternalId, Op, Operand, Routine, Type, TypeKind};

impl Translator<'_> {
    /// `outputs` point to where the results after the first go.
    pub(in crate::emit) fn call(self, term: &Term, outputs: Vec<Expr>) -> Expr {
        self.call_in_form(term, outputs).expr
    }

    pub(super) fn call_in_form(self, term: &Term, outputs: Vec<Expr>) -> Written {
        if let Some(theirs) = self.header_type_of(term) {
            return self.received(self.as_header_has_it(term), &theirs, term.ty);
        }
        match term.op() {
            Some(Op::CallExternal(id)) => {
                let call = self.call_external(id, &term.parts, outputs);
                self.result_of(id, call, term.ty)
            }
            Some(Op::Allocate(_)) => self.call_for_effect(term, outputs).in_form(Form::Stored),
            _ => self.call_for_effect(term, outputs).own(),
        }
    }

    /// As `call`, where nothing uses the first result.
    pub(in crate::emit) fn call_for_effect(self, term: &Term, outputs: Vec<Expr>) -> Expr {
        if self.header_type_of(term).is_some() {
            return self.as_header_has_it(term);
        }
        let unit = self.unit;
        let all = |terms: &[Term]| terms.iter().map(|term| self.assigned(term)).collect::<Vec<_>>();
        let (function, mut operands) = match (term.op(), &term.parts[..]) {
            (Some(Op::CallExternal(id)), parts) => return self.call_external(id, parts, outputs),
            (Some(Op::Call(Callee::Direct(id))), parts) => (unit.function_name(id), all(parts)),
            (Some(Op::Call(Callee::Pointer)), [pointer, parts @ ..]) => {
                let function = match unit.names.tables.get(&pointer.ty) {
                    Some(table) => Expr::Name(table.clone()).index(self.assigned(pointer)),
                    None => self.base(pointer),
                };
                (function, all(parts))
            }
            (Some(Op::Allocate(_)), count) => {
                let pointee = unit.storable(unit.module.types.pointee(term.ty));
                let mut operands = all(count);
                operands.push(Expr::name("sizeof").call([Expr::Type(pointee)]));
                (
                    unit.runtime(if count.is_empty() { "psrt_new" } else { "psrt_allocate" }),
                    operands,
                )
            }
            (Some(Op::Runtime(routine)), []) if routine.effect == Effect::Pure => {
                return unit.library(routine.name);
            }
            (Some(Op::Runtime(routine)), parts) => self.routine(routine, parts),
            _ => unreachable!("nothing else is called"),
        };
        operands.extend(outputs);
        function.call(operands)
    }

    fn routine(self, routine: &Routine, parts: &[Term]) -> (Expr, Vec<Expr>) {
        // The irritants of an error, after its message and their count, have no prototype.
        let prototyped = if routine.effect == Effect::Halts { 2 } else { parts.len() };
        let operand =
            |(at, term)| if at < prototyped { self.assigned(term) } else { self.exact(term) };
        (self.unit.routine(routine.name), parts.iter().enumerate().map(operand).collect())
    }

    /// For an assignment.
    pub(in crate::emit) fn assigned_external(self, id: ExternalId, ty: Type) -> Expr {
        self.external_value(id, ty).expr
    }

    pub(super) fn external_value(self, id: ExternalId, ty: Type) -> Written {
        let term = Term::constant(Operand::Pasted(id, ty));
        if let Some(theirs) = self.header_type_of(&term) {
            return self.received(self.as_header_has_it(&term), &theirs, ty);
        }
        self.result_of(id, Expr::Pasted(self.unit.module.externals[id].text.clone()), ty)
    }

    /// C's own type for an external may be narrower than ours, or unsigned, or `const`.
    fn result_of(self, id: ExternalId, value: Expr, ty: Type) -> Written {
        let unit = self.unit;
        let external = &unit.module.externals[id];
        let declared = match &unit.module.types[external.ty] {
            TypeKind::Procedure(_, results) => results.first().copied().unwrap_or(Type::UNIT),
            _ => external.ty,
        };
        let is_exact = unit.externals.declarer(id) == Declarer::Ourselves;
        let value = match unit.module.types[declared] {
            _ if declared == Type::BOOLEAN => {
                return value.binary(Binary::NotEqual, Expr::number(0)).own();
            }
            _ if is_exact || declared == Type::UNIT => value,
            TypeKind::Struct(_) if unit.is_converted_struct(id, declared) => {
                unit.runtime("PSRT_OUR_STRUCT").call([Expr::Type(unit.c_type(declared)), value])
            }
            TypeKind::Struct(_) => value,
            // gcc takes this type to match every other.
            TypeKind::Procedure(..) => {
                let any = c::Type::VOID.returned_from(Vec::new()).pointer();
                value.cast(any).cast(unit.c_type(declared))
            }
            _ => value.cast(unit.c_type(declared)),
        };
        value.in_form(if declared == ty { Form::Own } else { self.form_of(declared) })
    }

    fn call_external(self, id: ExternalId, parts: &[Term], outputs: Vec<Expr>) -> Expr {
        let unit = self.unit;
        let TypeKind::Procedure(parameters, _) = &unit.module.types[unit.module.externals[id].ty]
        else {
            unreachable!("it is called")
        };
        let plan = &unit.externals.plans[&id];
        let mut operands = Vec::new();
        let mut is_loose = false;
        for (position, (term, &declared)) in parts.iter().zip(parameters).enumerate() {
            let operand = unit.as_header_struct(id, self.for_c(id, term, declared), declared);
            let conversion = plan.at_call.get(position).copied().flatten();
            // `NULL` already converts to any pointer.
            let conversion = conversion.filter(|_| term.word() != Some(0));
            is_loose |= conversion == Some(Conversion::Callback)
                || conversion.is_some() && matches!(term.head, Head::Constant(Operand::Pasted(..)));
            operands.push(unit.convert_for_c(operand, conversion));
        }
        operands.extend(outputs);
        let call = plan.callee.clone().call(operands);
        if is_loose { unit.runtime("PSRT_CONVERTING").call([call]) } else { call }
    }

    /// An operand at its declared type, which no prototype may be there to give it.
    fn for_c(self, id: ExternalId, term: &Term, declared: Type) -> Expr {
        let plan = &self.unit.externals.plans[&id];
        let is_exact = plan.declarer == Declarer::Ourselves;
        match term.head {
            // It may be an lvalue, a struct or a type, unless it is known to be a number here.
            Head::Constant(Operand::Pasted(pasted, _))
                if !is_exact
                    && !plan.is_variadic
                    && let Some(text) = self.as_it_stands(pasted) =>
            {
                text
            }
            _ if self.unit.module.types.reads_as(declared) != declared => {
                self.stored(term, declared)
            }
            _ if is_exact => self.assigned(term),
            // A macro may assign it.
            Head::Constant(Operand::Global(..)) if !plan.is_standard => self.assigned(term),
            _ if declared == Type::CHAR && !matches!(term.word(), Some(0..128)) => {
                self.assigned(term).cast(c::Type::BYTE)
            }
            _ => self.exact(term),
        }
    }

    /// The text of an external as an operand, unless C's conversion could give another value than
    /// its declared type does: 256 is a true boolean, and 3 a float that halves to 1.5.
    fn as_it_stands(self, id: ExternalId) -> Option<Expr> {
        let external = &self.unit.module.externals[id];
        let text = Expr::Pasted(external.text.clone());
        match external.ty {
            _ if external.import.is_some() => Some(text),
            Type::BOOLEAN | Type::CHAR => None,
            Type::FLOAT => Some(self.unit.runtime("PSRT_DOUBLE").call([text])),
            _ => Some(text),
        }
    }
}
