//! One check of one program, and all that is known afterwards.
//!
//! First the program is checked exactly as `prescheme check` does it. Then what no export reaches
//! is loaded and typed too, and whatever is wrong there is only a warning.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Location, Range};
use rustc_hash::FxHashMap;

use super::buffers::Buffers;
use super::files::{Files, Site};
use super::index::Index;
use super::outline::Outline;
use super::position;
use super::project::Project;
use crate::ast::{Global, GlobalId, LocalId, Primitive};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::eval::Value;
use crate::expand::{Binding, Record, Role};
use crate::freeze::{self, Program, Unused};
use crate::pipeline::{self, Options, Session};
use crate::source::{FileId, Span, symbol};
use crate::types::{self, Findings, Situated, Typing};

pub(super) struct Analysis {
    pub(super) buffers: Rc<Buffers>,
    pub(super) project: Project,
    pub(super) session: Session,
    pub(super) messages: Vec<Diagnostic>,
    pub(super) files: Files,
    /// Empty until `finish`.
    pub(super) index: Index,
    pub(super) typing: Typing,
    program: Program,
    locals: FxHashMap<LocalId, Situated>,
    /// Constructors and accessors have no global, so one is made to hold each while it is typed.
    holders: FxHashMap<Primitive, GlobalId>,
    outlines: FxHashMap<FileId, Rc<Outline>>,
}

impl Analysis {
    /// Does only what the messages need, so that they can be sent at once.
    pub(super) fn start(project: Project, buffers: Rc<Buffers>, options: &Options) -> Analysis {
        let mut options =
            Options { inputs: project.inputs.clone(), unused: Unused::Warned, ..options.clone() };
        options.library_path.extend(project.library_folder.clone());
        let mut session = Session::within(buffers.clone(), &options);
        session.diagnostics = Diagnostics::persevering();
        session.namespace.record = Some(Record::default());
        let mut findings = Findings::default();
        let checked = pipeline::check_noting(&mut findings, &mut session, &options).ok();
        let mut messages = session.diagnostics.drain();

        let is_prelude = project.inputs.is_empty();
        for package in session.linker().all_packages() {
            if is_prelude || session.namespace.packages[package].role != Role::Prelude {
                session.linker().expander.load(package);
            }
        }
        let mut doubts = session.diagnostics.drain();

        let holders = hold_primitives(&mut session);
        let Session { sources, diagnostics, definitions, evaluator, .. } = &mut session;
        // What is reached comes first, so that it has the first say in the types of variables.
        let is_reached = |global| checked.as_ref().is_some_and(|checked| checked.reaches(global));
        let mut globals: Vec<_> = definitions.globals.keys().collect();
        globals
            .retain(|&global| is_prelude || !sources.is_prelude(definitions.globals[global].span));
        globals.sort_by_key(|&global| !is_reached(global));
        let program = freeze::freeze_runnable(&globals, definitions, sources, evaluator);
        let typing = types::infer_from(&mut findings, &program, definitions, sources, diagnostics);

        // A procedure that has run at compile time need not have a type.
        let files = Files::new(sources);
        globals.retain(|&global| !is_reached(global));
        let idle = globals.iter().filter_map(|&global| match evaluator.global(global)? {
            Value::Closure(closure) if !closure.has_run() => {
                files.site(closure.lambda().span, sources)
            }
            _ => None,
        });
        let idle: Vec<Site> = idle.collect();
        let is_in_idle = |doubt: &Diagnostic| {
            files
                .site(doubt.span, sources)
                .is_some_and(|site| idle.iter().any(|whole| whole.contains(site)))
        };
        doubts.extend(diagnostics.drain().into_iter().filter(is_in_idle));
        messages.extend(doubts.into_iter().map(demote));

        // The process ends soon enough, and freeing takes time.
        std::mem::forget(checked);
        let (index, locals, outlines) = Default::default();
        Analysis {
            buffers,
            project,
            session,
            messages,
            files,
            index,
            typing,
            program,
            locals,
            holders,
            outlines,
        }
    }

    /// Does the rest, which requests need.
    pub(super) fn finish(mut self) -> Analysis {
        self.index = Index::new(&mut self.session, &self.files, self.project.inputs.is_empty());
        self.locals = self.typing.local_types(&self.program);
        self
    }

    pub(super) fn type_of(&mut self, binding: Binding) -> Option<Situated> {
        let global = match binding {
            Binding::Local(local) => return self.locals.get(&local).copied(),
            Binding::Global(global) => global,
            Binding::Primitive(primitive) => *self.holders.get(&primitive)?,
            _ => return None,
        };
        self.typing.global_type(global, &self.program, &self.session.definitions)
    }

    pub(super) fn specifier(&mut self, ty: Situated) -> String {
        self.typing.specifier(ty, &self.session.definitions)
    }

    pub(super) fn site(&self, span: Span) -> Option<Site> {
        self.files.site(span, &self.session.sources)
    }

    pub(super) fn text(&self, file: FileId) -> &str {
        &self.session.sources.file(file).text
    }

    pub(super) fn spelling(&self, site: Site) -> &str {
        &self.text(site.file)[site.bytes()]
    }

    pub(super) fn path(&self, file: FileId) -> &Path {
        self.files.path(file)
    }

    pub(super) fn is_prelude(&self, file: FileId) -> bool {
        self.session.sources.file(file).is_prelude()
    }

    pub(super) fn outline(&mut self, file: FileId) -> Rc<Outline> {
        let text = &self.session.sources.file(file).text;
        self.outlines.entry(file).or_insert_with(|| Rc::new(Outline::new(text))).clone()
    }

    pub(super) fn range(&self, site: Site) -> Range {
        position::range(self.session.sources.file(site.file), site.bytes())
    }

    pub(super) fn location(&self, site: Site) -> Option<Location> {
        Some(Location::new(self.buffers.uri(self.path(site.file))?, self.range(site)))
    }

    /// A place that another analysis of the same texts can find again.
    pub(super) fn address(&self, site: Site) -> (PathBuf, usize) {
        (self.path(site.file).to_owned(), site.start)
    }
}

fn hold_primitives(session: &mut Session) -> FxHashMap<Primitive, GlobalId> {
    let mut holders = FxHashMap::default();
    for package in session.namespace.packages.values() {
        for (name, &binding) in &package.own {
            if let Binding::Primitive(primitive) = binding
                && primitive.builtin().is_none()
            {
                let global =
                    Global { name: name.symbol, span: Span::NONE, package: symbol!("editor") };
                let global = session.definitions.globals.push(global);
                session.evaluator.set_global(global, Value::Primitive(primitive));
                holders.insert(primitive, global);
            }
        }
    }
    holders
}

fn demote(doubt: Diagnostic) -> Diagnostic {
    match doubt.severity {
        Severity::Warning => doubt,
        Severity::Error => Diagnostic { severity: Severity::Warning, ..doubt }
            .note("this is only a warning, since no export reaches it"),
    }
}
