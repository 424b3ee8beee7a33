//! Hindley-Milner type inference, with levels, over a closed program.
//!
//! Procedures are checked in dependency order and may be polymorphic. Variables and static data
//! have one type each. The result is a table of types beside the unchanged syntax trees, which
//! `ground` turns into the plain types of each copy of a procedure.

mod arms;
mod constant;
mod declared;
mod describe;
mod evaluated;
mod expression;
mod ground;
mod imported;
mod layout;
mod names;
mod places;
mod show;
mod table;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{
    DeclarationId, Definitions, ExprId, ExternalId, GlobalId, LocalId, Scalar, SpecId,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::digraph::Digraph;
use crate::freeze::{Meaning, ObjectId, ProcedureId, Program, VariableId};
use crate::source::{Sources, Span};

pub(crate) use arms::Findings;
use arms::{Choices, Ignoring};
use declared::Declared;
pub(crate) use describe::Situated;
pub(crate) use ground::{Ground, Grounds, Substitution};
pub(crate) use table::{Head, LARGEST_TYPE, TypeId};
use table::{Table, Var, View};

pub(crate) struct Typing {
    table: Table,
    grounds: ground::Interner,
    declarations: FxHashMap<DeclarationId, Declared>,
    /// The procedures in which errors were found, by inference and by earlier stages.
    faulty: FxHashSet<ProcedureId>,
    incomplete: FxHashSet<ProcedureId>,
    /// Whether errors were found in the types that are declared, or in the static data.
    has_faulty_declarations: bool,
    pub(crate) has_faulty_data: bool,
    /// What each variable stands for in the copies of its procedure, or `None` if they differ.
    instances: FxHashMap<Var, Option<Ground>>,
    pub(crate) bodies: SecondaryMap<ProcedureId, BodyTypes>,
    pub(crate) variables: SecondaryMap<VariableId, TypeId>,
    pub(crate) objects: SecondaryMap<ObjectId, TypeId>,
    pub(crate) externals: FxHashMap<ExternalId, TypeId>,
    /// For each specifier in an expression, the type of a pointer to what it describes.
    pub(crate) storage: FxHashMap<SpecId, TypeId>,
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
    diagnostics: Diagnostics,
    table: Table,
    declarations: FxHashMap<DeclarationId, Declared>,
    wanted_declarations: Vec<DeclarationId>,
    externals: FxHashMap<ExternalId, TypeId>,
    storage: FxHashMap<SpecId, TypeId>,
    schemes: SecondaryMap<ProcedureId, Scheme>,
    variables: SecondaryMap<VariableId, TypeId>,
    objects: SecondaryMap<ObjectId, TypeId>,
    locals: SecondaryMap<LocalId, Scheme>,
    /// The procedure being checked, and the types found in it.
    procedure: ProcedureId,
    current: BodyTypes,
    ignoring: &'a Ignoring,
    findings: &'a Findings,
    choices: Choices,
    /// The procedures that hold an error which an earlier stage has reported.
    incomplete: FxHashSet<ProcedureId>,
    faulty: FxHashSet<ProcedureId>,
    /// The type and place of each use of a value that a missing arm may give, and that arm's `if`.
    gaps_used: Vec<(TypeId, Span, Span)>,
}

/// One go at inference. `arms.rs` says why there may be several.
struct Pass {
    typing: Typing,
    diagnostics: Diagnostics,
    choices: Choices,
}

impl Pass {
    fn errors(&self) -> usize {
        self.diagnostics.error_count()
    }
}

pub(crate) fn infer(
    program: &Program,
    definitions: &Definitions,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Typing {
    infer_from(&mut Findings::default(), program, definitions, sources, diagnostics)
}

/// `findings` are those of a part of this program, if any, and are added to.
pub(crate) fn infer_from(
    findings: &mut Findings,
    program: &Program,
    definitions: &Definitions,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Typing {
    let groups = dependency_order(program);
    let mut pass = arms::settle(findings, |ignoring, findings| {
        Inference::new(program, definitions, ignoring, findings).run(&groups, sources)
    });
    diagnostics.absorb(pass.diagnostics.take());
    pass.typing
}

pub(crate) fn oversized_type(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("a type here is too large: it has over {LARGEST_TYPE} parts"))
}

/// Groups of procedures that mention each other, each after those that it mentions.
fn dependency_order(program: &Program) -> Vec<Vec<ProcedureId>> {
    let mut graph = Digraph::new(program.procedures.keys());
    for (id, procedure) in &program.procedures {
        for &other in &procedure.mentions {
            graph.add_edge(id, other);
        }
    }
    let mut groups = graph.components();
    for group in &mut groups {
        group.sort_by_key(|&id| (program.procedures[id].lambda.id, id));
    }
    groups
}

impl<'a> Inference<'a> {
    fn new(
        program: &'a Program,
        definitions: &'a Definitions,
        ignoring: &'a Ignoring,
        findings: &'a Findings,
    ) -> Self {
        Inference {
            program,
            definitions,
            diagnostics: Diagnostics::default(),
            table: Table::new(definitions),
            declarations: FxHashMap::default(),
            wanted_declarations: Vec::new(),
            externals: FxHashMap::default(),
            storage: FxHashMap::default(),
            schemes: SecondaryMap::new(),
            variables: SecondaryMap::new(),
            objects: SecondaryMap::new(),
            locals: SecondaryMap::new(),
            procedure: ProcedureId::new(0),
            current: BodyTypes::default(),
            ignoring,
            findings,
            choices: Choices::default(),
            incomplete: FxHashSet::default(),
            faulty: FxHashSet::default(),
            gaps_used: Vec::new(),
        }
    }

    fn run(mut self, groups: &[Vec<ProcedureId>], sources: &Sources) -> Pass {
        let (program, definitions) = (self.program, self.definitions);
        let has_faulty_declarations = self.fails(|this| {
            for (id, declaration) in definitions.types.iter().skip(definitions.types_checked) {
                if !sources.is_prelude(declaration.span) {
                    this.declare(id);
                }
            }
        });
        let (late, early): (Vec<_>, Vec<_>) =
            self.outline_data(program).into_iter().partition(|initial| initial.holds_procedures());
        let mut has_faulty_data = self.fails(|this| this.check_initials(&early));
        let mut bodies = SecondaryMap::new();
        for group in groups {
            if self.fails(|this| this.check_group(group, &mut bodies)) {
                self.faulty.extend(group);
            }
        }
        has_faulty_data |= self.fails(|this| this.check_initials(&late));
        let exports: Vec<_> = program.exports.iter().map(|export| self.export(export)).collect();
        let globals =
            program.globals.iter().map(|(&id, meaning)| (id, self.shown(meaning))).collect();
        while let Some(id) = self.wanted_declarations.pop() {
            self.declare(id);
        }
        self.table.measure_all();
        if let Some(span) = self.table.oversized {
            self.diagnostics.error(oversized_type(span));
        } else {
            self.report_disputes(&exports);
            self.warn_of_gaps();
        }
        let typing = Typing {
            table: self.table,
            grounds: ground::Interner::new(),
            declarations: self.declarations,
            faulty: self.faulty,
            incomplete: self.incomplete,
            has_faulty_declarations,
            has_faulty_data,
            instances: FxHashMap::default(),
            bodies,
            variables: self.variables,
            objects: self.objects,
            externals: self.externals,
            storage: self.storage,
            exports,
            globals,
        };
        Pass { typing, diagnostics: self.diagnostics, choices: self.choices }
    }

    /// Tells whether `work` reports an error.
    fn fails(&mut self, work: impl FnOnce(&mut Self)) -> bool {
        let errors = self.diagnostics.error_count();
        work(self);
        self.diagnostics.error_count() > errors
    }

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
        for &id in group {
            self.schemes[id] = self.outline(&procedures[id].lambda, None);
            self.settle_main(id);
        }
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
            let View::Known(head, ..) = self.table.view(ty) else { continue };
            let warning = |zero| {
                let message =
                    format!("this value is used, but a missing arm may leave it as {zero}");
                Diagnostic::warning(place, message).label(gap, "this conditional has no `else` arm")
            };
            match head {
                Head::Scalar(Scalar::Unit) | Head::Ignored(_) => {}
                Head::Scalar(Scalar::Boolean) => self.diagnostics.warn(
                    warning("`#f`").note("that is `#f` here, but in Scheme it counts as true"),
                ),
                _ => self.diagnostics.warn(warning("zero")),
            }
        }
    }
}

impl Typing {
    /// Whether the procedures that are not faulty have types that lowering can rely on.
    pub(crate) fn is_usable(&self) -> bool {
        self.table.oversized.is_none() && !self.has_faulty_declarations
    }

    pub(crate) fn is_faulty(&self, procedure: ProcedureId) -> bool {
        self.faulty.contains(&procedure) || self.incomplete.contains(&procedure)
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
