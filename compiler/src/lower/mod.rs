//! From typed syntax trees to first-order functions.
//!
//! Lowering follows the program with partial knowledge of its values. A procedure is copied once
//! for each type and each set of known procedures that it is given; a closure's captured
//! variables travel as extra arguments. So higher-order code allocates nothing.

mod bits;
mod builder;
mod by_type;
mod call;
mod closure;
mod crossing;
mod data;
mod escape;
mod expression;
mod frames;
mod growth;
mod imported;
mod in_place;
mod instance;
mod interior;
mod io;
mod known;
mod layout;
mod numeric;
mod places;
mod primitive;
mod salvage;

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ast::{self, Definitions, WordSize};
use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::freeze::{Constant, Export, Meaning, ObjectId, ProcedureId, Program, VariableId};
use crate::ir::{EnumerandId, ExternalId, FunctionId, GlobalId, Module, StaticId, TextId, Type};
use crate::source::{Sources, Span, symbol};
use crate::types::{Ground, Substitution, Typing};

pub(crate) use growth::Room;
use instance::{Convention, Instance};
use known::Known;

struct Lowering<'a> {
    program: &'a Program,
    definitions: &'a Definitions,
    sources: &'a Sources,
    typing: &'a mut Typing,
    diagnostics: &'a mut Diagnostics,
    module: Module,
    types: FxHashMap<Ground, Type>,
    /// Structs whose fields are still to be worked out.
    unfinished_structs: Vec<Ground>,
    instances: FxHashMap<Instance, FunctionId>,
    /// The type of each top-level procedure's copies, or `None` if they differ.
    uses: FxHashMap<ProcedureId, Option<Ground>>,
    /// How many copies each lambda has.
    copies: FxHashMap<ast::ExprId, usize>,
    unfinished_functions: Vec<(FunctionId, Instance)>,
    /// The copies that return a closure, each with the error of needing it as a C function.
    closure_makers: BTreeMap<FunctionId, Diagnostic>,
    recursive: FxHashMap<ProcedureId, bool>,
    kept_frames: Vec<(FunctionId, frames::KeptFrame)>,
    /// By the address of its bytes, the text that each literal has become.
    texts: FxHashMap<usize, TextId>,
    /// The texts that the compiler itself writes, whose identity no program can see.
    spellings: FxHashMap<&'static str, TextId>,
    globals: SecondaryMap<VariableId, Option<GlobalId>>,
    statics: SecondaryMap<ObjectId, Option<StaticId>>,
    unfinished_statics: Vec<(StaticId, ObjectId)>,
    externals: FxHashMap<ast::ExternalId, ExternalId>,
    /// Each imported function, by the type that it is called at.
    imported: FxHashMap<(ast::ExternalId, Type), ExternalId>,
    enumerands: FxHashMap<ast::Enumerand, EnumerandId>,
    crossings: crossing::Crossings,
    /// Whether a procedure is being lowered that nothing was seen to call, at a type of our choosing.
    is_guessing_types: bool,
    /// `None` once it has run out.
    room: Option<Room>,
    /// Where the program first asked for each function, perhaps by way of the library.
    sites: SecondaryMap<FunctionId, Span>,
    /// That of the function that is being lowered.
    site: Span,
    /// The export that is being lowered.
    export: Span,
}

/// If an error has been reported, here or before, the module is only good for finding more.
pub(crate) fn lower(
    program: &Program,
    typing: &mut Typing,
    definitions: &Definitions,
    sources: &Sources,
    word_size: WordSize,
    room: Room,
    diagnostics: &mut Diagnostics,
) -> Result<Module, Reported> {
    if !typing.is_usable() {
        diagnostics.check()?;
    }
    let has_errors = diagnostics.check().is_err();
    let mut lowering = Lowering {
        program,
        definitions,
        sources,
        typing,
        diagnostics,
        module: Module { word_size, ..Module::default() },
        types: FxHashMap::default(),
        unfinished_structs: Vec::new(),
        instances: FxHashMap::default(),
        uses: FxHashMap::default(),
        copies: FxHashMap::default(),
        unfinished_functions: Vec::new(),
        closure_makers: BTreeMap::new(),
        recursive: FxHashMap::default(),
        kept_frames: Vec::new(),
        texts: FxHashMap::default(),
        spellings: FxHashMap::default(),
        globals: SecondaryMap::new(),
        statics: SecondaryMap::new(),
        unfinished_statics: Vec::new(),
        externals: FxHashMap::default(),
        imported: FxHashMap::default(),
        enumerands: FxHashMap::default(),
        crossings: Default::default(),
        is_guessing_types: false,
        room: Some(room),
        sites: SecondaryMap::new(),
        site: Span::NONE,
        export: Span::NONE,
    };
    lowering.module.imports.words = definitions.imports.words.clone();
    lowering.module.imports.assumed = definitions.imports.assumed.clone();
    // A polymorphic export goes last, since its uses in the program may settle its type.
    let mut exports: Vec<_> = program.exports.iter().zip(lowering.typing.exports.clone()).collect();
    exports.sort_by_cached_key(|&(_, ty)| lowering.typing.has_open_parameters(ty));
    for (export, ty) in exports {
        let ground = lowering.type_of_export(export, ty);
        lowering.export = export.span;
        lowering.export(export, ground);
        lowering.finish_pending();
    }
    lowering.report_returned_closures();
    lowering.warn_of_kept_frames();
    lowering.warn_of_idle_converters();
    lowering.refuse_opaque_values();
    if has_errors {
        lowering.lower_hidden_procedures();
    }
    if lowering.is_too_large() {
        lowering.diagnostics.check()?;
    }
    Ok(lowering.module)
}

impl Lowering<'_> {
    /// What goes wrong inside the library is shown at the call that led there.
    fn report(&mut self, error: Diagnostic) {
        if !self.is_guessing_types {
            self.report_at_any_type(error);
        }
    }

    fn report_at_any_type(&mut self, mut error: Diagnostic) {
        error.span = self.in_program(error.span);
        self.diagnostics.error(error);
    }

    fn in_program(&self, span: Span) -> Span {
        if self.sources.is_prelude(span) { self.site.or(span) } else { span }
    }

    /// The one type of something that is not inside a procedure.
    fn ground(&mut self, ty: crate::types::TypeId) -> Ground {
        self.typing.ground(ty, &Substitution::default())
    }

    fn finish_pending(&mut self) {
        while !self.is_too_large() {
            if let Some((id, instance)) = self.unfinished_functions.pop() {
                self.define(id, &instance);
            } else if let Some((id, object)) = self.unfinished_statics.pop() {
                self.fill_static(id, object);
            } else if !self.update_converters() {
                return;
            }
        }
    }

    /// The type at which the program itself uses a procedure, if there is just one.
    fn type_of_export(&mut self, export: &Export, ty: crate::types::TypeId) -> Ground {
        let by_default = self.ground(ty);
        let Meaning::Constant(Constant::Procedure(id)) = export.meaning else { return by_default };
        match self.uses.get(&id) {
            Some(&Some(only)) if self.typing.has_open_parameters(ty) => only,
            _ => by_default,
        }
    }

    fn export(&mut self, export: &Export, ground: Ground) {
        let callee = match export.meaning {
            Meaning::Constant(Constant::Procedure(id)) => Known::Procedure(id),
            Meaning::Constant(Constant::Primitive(primitive)) => Known::Primitive(primitive),
            Meaning::Constant(_) => return,
            Meaning::Variable(variable) => {
                if let Some(global) = self.global(variable)
                    && let Some(first) = self.module.globals[global].export.replace(export.name)
                {
                    let message = format!(
                        "one variable cannot be exported as both `{first}` and `{}`",
                        export.name
                    );
                    self.report(Diagnostic::error(export.span, message));
                }
                return;
            }
        };
        let mut function =
            self.plain_instance(callee.clone(), ground, Convention::Direct, export.span);
        if export.name == symbol!("main") {
            self.module.main = Some(function);
            return;
        }
        if self.module.functions[function].export.is_some() {
            function =
                self.plain_instance(callee, ground, Convention::Alias(export.name), export.span);
        }
        self.module.functions[function].export = Some(export.name);
    }
}
