//! The copies of a procedure: one for each type, and each way of knowing its arguments.

use std::rc::Rc;

use super::Lowering;
use super::builder::{Builder, Destination};
use super::growth::DEFINITION_COST;
use super::known::{Definition, Known, Knowns, Part};
use crate::ast::{ExprKind, Lambda, Scalar};
use crate::freeze::{Label, ProcedureId};
use crate::ir::{ENTRY, Function, FunctionId, Op, Origin, Place, Type, Value, verify};
use crate::source::{Span, Symbol, symbol};
use crate::types::{Ground, Grounds, Substitution};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub(super) callee: Known,
    pub(super) ground: Ground,
    pub(super) arguments: Knowns,
    pub(super) convention: Convention,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Convention {
    /// The arguments, then what the callee captures.
    Direct,
    /// As `Direct`, under a second exported name.
    Alias(Symbol),
    /// The code of a boxed closure: the address of a struct of this pointer type, which holds
    /// what the callee captures, and then the arguments.
    Boxed(Type),
}

/// Copies are named after what they are made for, up to this length.
const LONGEST_NAME: usize = 100;

impl Lowering<'_> {
    /// The copy that knows nothing about its arguments, and so can be called through a pointer.
    pub(super) fn plain_instance(
        &mut self,
        callee: Known,
        ground: Ground,
        convention: Convention,
        span: Span,
    ) -> FunctionId {
        let (parameters, [layouts, _]) =
            (self.typing.signature(ground).0, self.typing.signature_layouts(ground));
        let argument = |(parameter, layout)| match self.stored_type(parameter, layout) {
            Type::UNIT => Known::Nothing,
            ty => Known::Plain(Value::placeholder(ty).into()),
        };
        let arguments = parameters.into_iter().zip(layouts).map(argument).collect();
        self.instance(Instance { callee, ground, arguments, convention }, span)
    }

    pub(super) fn instance(&mut self, instance: Instance, span: Span) -> FunctionId {
        if let Some(&known) = self.instances.get(&instance) {
            return known;
        }
        if let Known::Procedure(id) = instance.callee {
            let ground = self.typing.with_signature(instance.ground, Grounds::new());
            self.uses.entry(id).or_insert(Some(ground)).take_if(|earlier| *earlier != ground);
        }
        let (source, site) = (self.source_of(&instance.callee), self.in_program(span));
        let is_general =
            !instance.arguments.iter().any(|argument| matches!(argument, Known::Closure(..)));
        let origin = match instance.callee {
            Known::Procedure(id) if is_general && instance.convention == Convention::Direct => {
                Origin::TopLevel(id)
            }
            _ => Origin::Local,
        };
        if let Some((_, lambda, _)) = &source {
            *self.copies.entry(lambda.id).or_default() += 1;
        }
        let span = source.map_or(span, |(_, lambda, _)| lambda.span);
        self.charge(DEFINITION_COST, span);
        let results = self.c_results(instance.ground);
        let mut function = Function::new(self.instance_label(&instance), span, origin, results);
        let captured = match instance.convention {
            Convention::Boxed(_) => {
                function.add_parameter(ENTRY, Type::ADDRESS, Some(symbol!("captured")));
                None
            }
            _ => Some(&instance.callee),
        };
        let mut parts = Vec::new();
        for known in instance.arguments.iter().chain(captured) {
            known.shape(&mut parts);
        }
        for part in parts {
            function.add_parameter(
                ENTRY,
                part.operand.ty(),
                part.variable.map(|local| self.definitions.locals[local].name),
            );
        }
        let id = self.module.functions.push(function);
        self.instances.insert(instance.clone(), id);
        self.sites[id] = site;
        self.unfinished_functions.push((id, instance));
        id
    }

    /// For a procedure written in Pre-Scheme: where it stands, its lambda, and the types there.
    pub(super) fn source_of(
        &self,
        callee: &Known,
    ) -> Option<(ProcedureId, Rc<Lambda>, Substitution)> {
        match callee {
            Known::Procedure(id) => {
                Some((*id, self.program.procedures[*id].lambda.clone(), Substitution::default()))
            }
            Known::Closure(group, index) => {
                let Definition { owner, members, substitution, .. } = &*group.definition;
                Some((*owner, members[*index].lambda.clone(), substitution.clone()))
            }
            _ => None,
        }
    }

    pub(super) fn substitution_in(
        &mut self,
        callee: &Known,
        ground: Ground,
    ) -> Option<(ProcedureId, Rc<Lambda>, Substitution)> {
        let (owner, lambda, outer) = self.source_of(callee)?;
        let generic = self.typing.bodies[owner].of(lambda.id);
        Some((owner, lambda, self.typing.specialize(&outer, generic, ground)))
    }

    /// Depends only on what the copy is made for, so that it survives edits elsewhere.
    fn instance_label(&mut self, instance: &Instance) -> Label {
        let label = self.label_of(&instance.callee);
        let mut name = label.name.to_string();
        let types: Vec<_> = match self.substitution_in(&instance.callee, instance.ground) {
            Some((_, _, substitution)) => {
                substitution.types().filter(|&ground| ground != Ground::UNIT).collect()
            }
            None => self.typing.signature(instance.ground).0.into_iter().take(1).collect(),
        };
        if types.iter().any(|&ground| ground != Ground::scalar(Scalar::Integer)) {
            name += "-of";
            name.extend(types.iter().map(|&ground| format!("-{}", self.type_name(ground))));
        }
        let mut joint = "with";
        for argument in &instance.arguments {
            if !matches!(argument, Known::Nothing | Known::Plain(_)) {
                // Within a longer name, these signs would be read as something else.
                let given = match self.label_of(argument).name.as_str() {
                    "*" => "times",
                    "-" => "minus",
                    "/" => "divide",
                    other => other.trim_end_matches('?'),
                };
                name += &format!("-{joint}-{given}");
                joint = "and";
            }
        }
        if self.typing.has_signature(instance.ground) {
            name += &format!("-as-{}", self.signature_name(instance.ground));
        }
        if let Convention::Boxed(_) = instance.convention {
            name += "-boxed";
        }
        Label { name: Symbol::new(&name[..name.floor_char_boundary(LONGEST_NAME)]), ..label }
    }

    pub(super) fn label_of(&self, procedure: &Known) -> Label {
        let built_in =
            |name: &str| Label { package: symbol!("prescheme"), name: Symbol::new(name) };
        match procedure {
            Known::Procedure(id) => self.program.procedures[*id].label,
            Known::Primitive(primitive) => built_in(&primitive.name(self.definitions)),
            Known::External(id) => {
                built_in(&format!("call-{}", self.definitions.externals[*id].text))
            }
            Known::Closure(group, index) => {
                let Definition { owner, members, .. } = &*group.definition;
                let (owner, lambda) = (&self.program.procedures[*owner], &members[*index].lambda);
                let mut ordinal = 0;
                let mut count = |other: &Lambda| {
                    ordinal += usize::from(other.name == lambda.name && other.id <= lambda.id)
                };
                owner.lambda.body.walk(&mut |expr| match &expr.kind {
                    ExprKind::Lambda(other) => count(other),
                    ExprKind::Letrec(others, _) | ExprKind::Loop(others, _) => {
                        others.iter().for_each(|(_, other)| count(other))
                    }
                    _ => {}
                });
                let name =
                    format!("{}-{}", owner.label.name, lambda.name.unwrap_or(symbol!("lambda")));
                let name = if ordinal > 1 { format!("{name}-{ordinal}") } else { name };
                Label { name: Symbol::new(&name), ..owner.label }
            }
            _ => built_in("closure"),
        }
    }

    pub(super) fn define(&mut self, id: FunctionId, instance: &Instance) {
        let outer_site = std::mem::replace(&mut self.site, self.sites[id]);
        let source = self
            .substitution_in(&instance.callee, instance.ground)
            .filter(|_| instance.convention == Convention::Direct);
        let result = self.typing.signature(instance.ground).1;
        let function = self.module.functions[id].clone();
        let mut parameters = function.parameters().to_vec().into_iter();
        let mut builder = Builder::new(self, function, result);
        [_, builder.result_layouts] = builder.shared.typing.signature_layouts(instance.ground);
        let captured = matches!(instance.convention, Convention::Boxed(_))
            .then(|| parameters.next())
            .flatten();
        let mut next = |part: Part| {
            let value = parameters.next().expect("there is a parameter for each part");
            builder.inherited.extend(part.is_in_frame.then_some(value));
            value.into()
        };
        let arguments: Knowns =
            instance.arguments.iter().map(|argument| argument.map_parts(&mut next)).collect();
        let callee = match (instance.convention, captured) {
            (Convention::Boxed(pointer), Some(address)) => {
                builder.inherited.push(address);
                let (environment, mut field) =
                    (builder.compute(Op::Convert, &[address.into()], pointer), 0..);
                instance.callee.map_parts(&mut |part| {
                    let place = Place::Field(field.next().unwrap_or_default());
                    let loaded =
                        builder.compute(Op::Load(place), &[environment], part.operand.ty());
                    builder.inherited.extend(loaded.value());
                    loaded
                })
            }
            _ => instance.callee.map_parts(&mut next),
        };
        let arguments = arguments.into_iter().map(|value| builder.read_back(value)).collect();
        match source {
            Some((owner, lambda, substitution)) => {
                (builder.owner, builder.substitution) = (owner, substitution);
                builder.run_body(&callee, &lambda, arguments, instance.ground, Destination::Return);
            }
            None => builder.apply(callee, arguments, instance.ground, result, Destination::Return),
        }
        let Builder { function, returned_closure, kept_frames, .. } = builder;
        self.module.functions[id] = function;
        self.site = outer_site;
        self.closure_makers.extend(returned_closure.map(|error| (id, error)));
        self.kept_frames.extend(kept_frames.into_iter().map(|kept| (id, kept)));
        if self.diagnostics.check().is_ok() {
            verify(&self.module, &self.module.functions[id], "lowering");
        }
    }
}
