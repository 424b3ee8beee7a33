//! Hindley-Milner type inference, with levels, over a closed program.
//!
//! Procedures are checked in dependency order and may be polymorphic. Variables and static data
//! have one type each. The result is a table of types beside the unchanged syntax trees, which
//! `ground` turns into the plain types of each copy of a procedure.

mod constant;
mod declared;
mod expression;
mod ground;
mod names;
mod show;
mod table;

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::ast::{DeclarationId, Definitions, ExprId, ExternalId, GlobalId, LocalId, Scalar};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::eval::{Value, Zeros};
use crate::freeze::{Meaning, ObjectId, ProcedureId, Program, VariableId};
use crate::source::{Sources, Span};

use declared::Declared;
pub(crate) use ground::{Ground, Grounds, Substitution};
pub(crate) use table::{Head, LARGEST_TYPE, TypeId};
use table::{Table, View};

pub(crate) struct Typing {
    table: Table,
    grounds: ground::Interner,
    declarations: FxHashMap<DeclarationId, Declared>,
    /// The procedures in which errors were found.
    faulty: Vec<ProcedureId>,
    pub(crate) bodies: SecondaryMap<ProcedureId, BodyTypes>,
    pub(crate) variables: SecondaryMap<VariableId, TypeId>,
    pub(crate) objects: SecondaryMap<ObjectId, TypeId>,
    pub(crate) externals: FxHashMap<ExternalId, TypeId>,
    /// In the order of the program's exports.
    pub(crate) exports: Vec<TypeId>,
    /// For each global that the program reaches, in no order.
    globals: FxHashMap<GlobalId, TypeId>,
}

/// The types of the expressions and lambdas in one procedure.
#[derive(Clone, Default)]
pub(crate) struct BodyTypes {
    first: usize,
    types: Vec<TypeId>,
}

impl BodyTypes {
    pub(crate) fn of(&self, id: ExprId) -> TypeId {
        self.types[id.index() - self.first]
    }

    fn record(&mut self, id: ExprId, ty: TypeId) {
        self.types[id.index() - self.first] = ty;
    }
}

#[derive(Clone, Copy, Default)]
struct Scheme {
    ty: TypeId,
    is_generic: bool,
    /// An `if` whose missing arm may be the procedure's result.
    gap: Option<Span>,
}

impl From<TypeId> for Scheme {
    fn from(ty: TypeId) -> Self {
        Scheme { ty, ..Scheme::default() }
    }
}

struct Inference<'a> {
    program: &'a Program,
    definitions: &'a Definitions,
    diagnostics: &'a mut Diagnostics,
    table: Table,
    declarations: FxHashMap<DeclarationId, Declared>,
    wanted_declarations: Vec<DeclarationId>,
    externals: FxHashMap<ExternalId, TypeId>,
    schemes: SecondaryMap<ProcedureId, Scheme>,
    variables: SecondaryMap<VariableId, TypeId>,
    objects: SecondaryMap<ObjectId, TypeId>,
    locals: SecondaryMap<LocalId, Scheme>,
    /// The procedure being checked, and the types found in it.
    procedure: ProcedureId,
    current: BodyTypes,
    /// The errors of `if`s whose arms disagree, held back until a value is wanted of them.
    disagreements: FxHashMap<Span, Diagnostic>,
    /// The type and place of each use of a value that a missing arm may give, and that arm's `if`.
    gaps_used: Vec<(TypeId, Span, Span)>,
}

pub(crate) fn infer(
    program: &Program,
    definitions: &Definitions,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Typing {
    let mut inference = Inference {
        program,
        definitions,
        diagnostics,
        table: Table::new(),
        declarations: FxHashMap::default(),
        wanted_declarations: Vec::new(),
        externals: FxHashMap::default(),
        schemes: SecondaryMap::new(),
        variables: SecondaryMap::new(),
        objects: SecondaryMap::new(),
        locals: SecondaryMap::new(),
        procedure: ProcedureId::new(0),
        current: BodyTypes::default(),
        disagreements: FxHashMap::default(),
        gaps_used: Vec::new(),
    };
    for (id, declaration) in definitions.types.iter().skip(definitions.types_checked) {
        if !sources.is_prelude(declaration.span) {
            inference.declare(id);
        }
    }
    let (late, early): (Vec<_>, Vec<_>) =
        inference.outline_data(program).into_iter().partition(|initial| initial.holds_procedures());
    early.iter().for_each(|initial| inference.check_initial(initial));
    let (mut bodies, mut faulty) = (SecondaryMap::new(), Vec::new());
    for group in dependency_order(program) {
        let errors = inference.diagnostics.error_count();
        inference.check_group(&group, &mut bodies);
        if inference.diagnostics.error_count() > errors {
            faulty.extend(group);
        }
    }
    late.iter().for_each(|initial| inference.check_initial(initial));
    let exports = program.exports.iter().map(|export| inference.export(export)).collect();
    let globals =
        program.globals.iter().map(|(&id, meaning)| (id, inference.shown(meaning))).collect();
    while let Some(id) = inference.wanted_declarations.pop() {
        inference.declare(id);
    }
    inference.table.measure_all();
    match inference.table.oversized {
        Some(span) => _ = inference.diagnostics.error(oversized_type(span)),
        None => inference.warn_of_gaps(),
    }
    let Inference { table, declarations, variables, objects, externals, .. } = inference;
    let grounds = ground::Interner::new();
    Typing {
        table,
        grounds,
        declarations,
        faulty,
        bodies,
        variables,
        objects,
        externals,
        exports,
        globals,
    }
}

pub(crate) fn oversized_type(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("a type here is too large: it has over {LARGEST_TYPE} parts"))
}

/// Groups of procedures that mention each other, each after those that it mentions.
fn dependency_order(program: &Program) -> Vec<Vec<ProcedureId>> {
    let mut graph = DiGraph::<(), ()>::new();
    program.procedures.keys().for_each(|_| _ = graph.add_node(()));
    for (id, procedure) in &program.procedures {
        for other in &procedure.mentions {
            graph.add_edge(NodeIndex::new(id.index()), NodeIndex::new(other.index()), ());
        }
    }
    let in_source_order = |group: Vec<NodeIndex>| {
        let mut group: Vec<_> =
            group.into_iter().map(|node| ProcedureId::new(node.index())).collect();
        group.sort_by_key(|&id| (program.procedures[id].lambda.id, id));
        group
    };
    tarjan_scc(&graph).into_iter().map(in_source_order).collect()
}

impl Inference<'_> {
    fn report(&mut self, error: Diagnostic) {
        if self.table.oversized.is_none() {
            self.diagnostics.error(error);
        }
    }

    fn check_group(
        &mut self,
        group: &[ProcedureId],
        bodies: &mut SecondaryMap<ProcedureId, BodyTypes>,
    ) {
        let procedures = &self.program.procedures;
        self.table.level += 1;
        group.iter().for_each(|&id| self.schemes[id] = self.outline(&procedures[id].lambda, None));
        group.iter().for_each(|&id| self.settle_main(id));
        for &id in group {
            let lambda = &procedures[id].lambda;
            let types = vec![TypeId::default(); lambda.id.index() + 1 - lambda.first_id.index()];
            (self.procedure, self.current) =
                (id, BodyTypes { first: lambda.first_id.index(), types });
            self.schemes[id].gap = self.lambda(lambda, self.schemes[id].ty);
            bodies[id] = std::mem::take(&mut self.current);
        }
        self.table.level -= 1;
        for &id in group {
            self.schemes[id] = self.close(self.schemes[id].ty, self.schemes[id].gap);
        }
    }

    fn shown(&mut self, meaning: &Meaning) -> TypeId {
        match meaning {
            Meaning::Variable(variable) => self.variables[*variable],
            Meaning::Constant(crate::freeze::Constant::Procedure(id)) => self.schemes[*id].ty,
            Meaning::Constant(constant) => self.constant(constant, Span::NONE),
        }
    }

    fn warn_of_gaps(&mut self) {
        for (ty, place, gap) in std::mem::take(&mut self.gaps_used) {
            if matches!(self.table.view(ty), View::Known(head, ..) if head != Head::Scalar(Scalar::Unit))
            {
                let warning = Diagnostic::warning(
                    place,
                    "this value is used, but a missing arm may leave it as zero",
                );
                self.diagnostics.warn(warning.label(gap, "this conditional has no `else` arm"));
            }
        }
    }
}

impl Typing {
    pub(crate) fn zeros(&mut self, program: &Program) -> Zeros {
        let mut head = |ty| match self.table.view(ty) {
            View::Known(head, ..) => Some(head),
            View::Unknown(..) => None,
        };
        let zero = |head| match head {
            Some(Head::Scalar(scalar)) => Some(Value::zero(scalar)),
            Some(Head::Pointer) => Some(Value::NullPointer),
            _ => None,
        };
        // The closures of one lambda may differ in type.
        let mut heads = FxHashMap::default();
        for (id, procedure) in &program.procedures {
            procedure.lambda.body.walk(&mut |expr| {
                let own = head(self.bodies[id].of(expr.id));
                heads.entry(expr.id).or_insert(own).take_if(|earlier| Some(*earlier) != own);
            });
        }
        Zeros {
            expressions: heads
                .into_iter()
                .filter_map(|(id, head)| Some((id, zero(head)?)))
                .collect(),
            globals: self
                .globals
                .iter()
                .filter_map(|(&id, &ty)| Some((id, zero(head(ty))?)))
                .collect(),
        }
    }

    /// The type of what a global procedure returns.
    pub(crate) fn describe_result(
        &mut self,
        global: GlobalId,
        definitions: &Definitions,
    ) -> Option<String> {
        let (_, result) = self.table.signature(*self.globals.get(&global)?)?;
        Some(show::Printer::new(&mut self.table, definitions).scheme(result))
    }

    /// The type of a global as a program would write it, if it was reached and is sound.
    pub(crate) fn describe(
        &mut self,
        global: GlobalId,
        program: &Program,
        definitions: &Definitions,
    ) -> Option<String> {
        use crate::freeze::Constant::{Invalid, Procedure};
        match program.globals.get(&global)? {
            _ if self.table.oversized.is_some() => None,
            Meaning::Constant(Invalid) => None,
            Meaning::Constant(Procedure(id)) if self.faulty.contains(id) => None,
            _ => {
                Some(show::Printer::new(&mut self.table, definitions).scheme(self.globals[&global]))
            }
        }
    }
}
