//! The types of constants, variables, static data and exports.

use super::table::{Class, Head, TypeId};
use super::{Inference, Scheme};
use crate::ast::{ExternalId, Io, Scalar, SpecKind, TypeSpec};
use crate::diagnostic::Diagnostic;
use crate::freeze::{Constant, Contents, Export, Label, Meaning, Object, ProcedureId};
use crate::source::{Span, symbol};

impl Inference<'_> {
    pub(super) fn instance(&mut self, scheme: Scheme) -> TypeId {
        let ty = match scheme.is_generic {
            true => self.table.instantiate(scheme.ty, &mut Vec::new()),
            false => scheme.ty,
        };
        self.as_value(ty)
    }

    pub(super) fn constant(&mut self, constant: &Constant, origin: Span) -> TypeId {
        let scalar = match constant {
            Constant::Boolean(_) => Scalar::Boolean,
            Constant::Integer(_) => Scalar::Integer,
            Constant::Unsigned(_) => Scalar::Unsigned,
            Constant::Float(_) => Scalar::Float,
            Constant::Char(_) => Scalar::Char,
            Constant::Address(_) => Scalar::Address,
            Constant::Port(Io::CurrentInput) => Scalar::InputPort,
            Constant::Port(_) => Scalar::OutputPort,
            Constant::Nothing | Constant::Invalid => return self.table.valueless(origin),
            Constant::Object(object) => return self.objects[*object],
            Constant::Procedure(procedure) => return self.instance(self.schemes[*procedure]),
            Constant::Text(_) => return self.string(origin),
            Constant::NullPointer => {
                let parts = [(); 2].map(|()| self.table.fresh(Class::Pointee, origin));
                return self.table.make(Head::Pointer, &parts, origin);
            }
            Constant::Array(items) => return self.array(items, origin),
            Constant::Interior(object, route) => return self.interior(object, route, origin),
            Constant::Cast(_, _, spec) => return self.specified(spec, &[]),
            Constant::Variant(id, variant, values) => {
                let (ty, fields) = self.variant(*id, *variant, origin);
                for (field, value) in fields.into_iter().zip(values.iter()) {
                    if matches!(value, Constant::NullPointer) && self.is_function_field(*id, field)
                    {
                        continue;
                    }
                    let found = self.constant(value, origin);
                    self.expect(field, found, origin, |this| {
                        format!("a constant `{}`", this.definitions.types[*id].name)
                    });
                }
                return ty;
            }
            Constant::Primitive(primitive) => {
                let (parameters, result) = self.primitive(*primitive, None, origin);
                return self.table.procedure(&parameters, result, origin);
            }
            Constant::External(id) if self.definitions.imports.externals.contains_key(id) => {
                return self.imported(*id, origin);
            }
            Constant::External(id) => return self.external_value(*id, origin),
        };
        self.table.scalar(scalar, origin)
    }

    fn external_value(&mut self, id: ExternalId, origin: Span) -> TypeId {
        let ty = self.external(id);
        let SpecKind::Procedure(_, results) = &self.definitions.externals[id].spec.kind else {
            return ty;
        };
        let Some((parameters, result)) = self.table.signature(ty) else { return ty };
        let result = match &results[..] {
            [TypeSpec { kind: SpecKind::Null, .. }] => self.table.valueless(origin),
            _ => self.each_value(result, Self::given_by),
        };
        let (parameters, origin) =
            (self.each_value(parameters, Self::taken_by), self.table.origin(ty));
        self.table.procedure_of(parameters, result, origin)
    }

    pub(super) fn string(&mut self, origin: Span) -> TypeId {
        let character = self.table.scalar(Scalar::Char, origin);
        self.table.pointer(character, None, origin)
    }

    /// Gives types to variables and objects, and lists what each slot of them must hold.
    pub(super) fn outline_data<'p>(
        &mut self,
        program: &'p crate::freeze::Program,
    ) -> Vec<Initial<'p>> {
        let mut slots = Vec::new();
        for (id, variable) in &program.variables {
            self.variables[id] = self.table.fresh(Class::Single, variable.span);
            let (label, span) = (variable.label, variable.span);
            slots.push(Initial {
                ty: self.variables[id],
                values: std::slice::from_ref(&variable.initial),
                label,
                span,
            });
        }
        for (id, &Object { label, span, ref contents }) in &program.objects {
            self.objects[id] = match contents {
                Contents::Text(_) => self.string(span),
                Contents::Vector(values, _, storage) => {
                    let ty = match storage {
                        Some(storage) => self.table.scalar(storage.reads_as(), span),
                        None => self.table.fresh(Class::Single, span),
                    };
                    slots.push(Initial { ty, values, label, span });
                    match storage {
                        Some(_) => self.table.pointer(ty, *storage, span),
                        None => self.unsized_vector(ty, span),
                    }
                }
                Contents::Record(declaration, values) => {
                    let (record, fields) = self.variant(*declaration, 0, span);
                    slots.extend(
                        fields.into_iter().zip(values.chunks(1)).map(|(ty, values)| Initial {
                            ty,
                            values,
                            label,
                            span,
                        }),
                    );
                    record
                }
            };
        }
        slots
    }

    pub(super) fn check_initials(&mut self, initials: &[Initial]) {
        for initial in initials {
            self.check_initial(initial);
        }
    }

    fn check_initial(&mut self, initial: &Initial) {
        for run in initial.values.chunk_by(same_plain_type) {
            let found = self.constant(&run[0], initial.span);
            self.expect(initial.ty, found, initial.span, |_| {
                format!("what `{}` holds at the end of compile time", initial.label.name)
            });
        }
    }

    pub(super) fn export(&mut self, export: &Export) -> TypeId {
        let ty = match &export.meaning {
            Meaning::Variable(variable) => self.variables[*variable],
            Meaning::Constant(constant) => self.constant(constant, export.span),
        };
        self.demand_results(ty);
        self.grant_wishes(ty);
        if export.name != symbol!("main")
            || matches!(export.meaning, Meaning::Constant(Constant::Invalid))
        {
            return ty;
        }
        let parameters =
            self.table.signature(ty).filter(|_| matches!(export.meaning, Meaning::Constant(_)));
        match parameters.and_then(|(parameters, _)| self.table.members(parameters)).as_deref() {
            Some([]) => {}
            Some(&[count, arguments]) => {
                self.expect_arguments([count, arguments], [export.span; 2])
            }
            _ => self.report(
                Diagnostic::error(
                    export.span,
                    "`main` must be a procedure of no parameters, or of two",
                )
                .help("define it as (main) or (main argc argv)"),
            ),
        }
        ty
    }

    /// Gives `main` its parameter types before its body is checked, so that a misuse of them is
    /// reported where it is.
    pub(super) fn settle_main(&mut self, id: ProcedureId) {
        let is_main = |export: &Export| {
            export.name == symbol!("main")
                && matches!(export.meaning, Meaning::Constant(Constant::Procedure(main)) if main == id)
        };
        let lambda = &self.program.procedures[id].lambda;
        if lambda.name == Some(symbol!("main"))
            && let &[first, second] = &lambda.parameters[..]
            && self.program.exports.iter().any(is_main)
            && let Some((parameters, _)) = self.table.signature(self.schemes[id].ty)
            && let Some(&[count, arguments]) = self.table.members(parameters).as_deref()
        {
            let spans = [first, second].map(|local| self.definitions.locals[local].span);
            self.expect_arguments([count, arguments], spans);
        }
    }

    fn expect_arguments(&mut self, [count, arguments]: [TypeId; 2], [first, second]: [Span; 2]) {
        let (integer, string) = (self.table.scalar(Scalar::Integer, first), self.string(second));
        let strings = self.table.pointer(string, None, second);
        self.expect(integer, count, first, |_| "the first parameter of `main`".into());
        self.expect(strings, arguments, second, |_| "the second parameter of `main`".into());
    }
}

/// Constants that must all have one type.
pub(super) struct Initial<'p> {
    ty: TypeId,
    values: &'p [Constant],
    label: Label,
    span: Span,
}

impl Initial<'_> {
    /// These can be checked only once the procedures have types.
    pub(super) fn holds_procedures(&self) -> bool {
        self.values.iter().any(|value| {
            matches!(value, Constant::Procedure(_) | Constant::Variant(..) | Constant::Array(_))
        })
    }
}

pub(super) fn same_plain_type(a: &Constant, b: &Constant) -> bool {
    use Constant::*;
    std::mem::discriminant(a) == std::mem::discriminant(b)
        && matches!(
            a,
            Nothing
                | Boolean(_)
                | Integer(_)
                | Unsigned(_)
                | Float(_)
                | Char(_)
                | NullPointer
                | Text(_)
        )
}
