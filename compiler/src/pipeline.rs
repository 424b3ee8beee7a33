//! The way a program travels, from source files to C.

use std::path::PathBuf;
use std::rc::Rc;

use crate::ast::{Definitions, GlobalId};
use crate::c::Dialect;
use crate::diagnostic::{Diagnostics, Reported};
use crate::emit::{self, Lines, Runtime, Style};
use crate::eval::{DEFAULT_BUDGET, Evaluator, Zeros};
use crate::expand::{Allowance, Expander, Namespace};
use crate::freeze::{self, Constant, Meaning, Program, Unused};
use crate::headers::Headers;
use crate::ir::{Module, Watch};
use crate::lower::Room;
use crate::modules::{Configuration, Linker, Request, Root};
use crate::optimize::{self, Advice, Inlining};
use crate::outside::{Outside, System};
use crate::profile::{self, Profiling};
use crate::source::{Sources, Span};
use crate::target::Target;
use crate::types::{self, Findings, Typing};
use crate::{lower, read, tail, toolchain};

pub(crate) use crate::emit::Compiled;

#[derive(Clone, Default, Debug)]
pub(crate) struct Options {
    pub(crate) inputs: Vec<PathBuf>,
    /// Configuration files of Scheme structures, for transformers.
    pub(crate) host_inputs: Vec<PathBuf>,
    pub(crate) structures: Vec<String>,
    pub(crate) exports: Vec<String>,
    pub(crate) init: Option<String>,
    pub(crate) error_handler: Option<String>,
    /// Whole lines of C.
    pub(crate) headers: Vec<String>,
    pub(crate) target: Target,
    pub(crate) runtime: Runtime,
    pub(crate) lines: Lines,
    pub(crate) library_path: Vec<PathBuf>,
    pub(crate) evaluation_budget: Option<u64>,
    pub(crate) unused: Unused,
    pub(crate) profiling: Profiling,
    /// How the C compiler is run, which is also how headers are read.
    pub(crate) toolchain: toolchain::Settings,
    /// Where the compilation was asked for, if in a script.
    pub(crate) request: Span,
}

/// What the stages share during one compilation.
pub(crate) struct Session {
    pub(crate) sources: Sources,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) definitions: Definitions,
    pub(crate) evaluator: Evaluator,
    pub(crate) namespace: Namespace,
    headers: Headers,
    configuration: Configuration,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Stage {
    Read,
    Expand,
    Freeze,
    Types,
    Lower,
    Optimize,
    Tail,
}

/// A program in which no error is left to find.
pub(crate) struct Checked {
    pub(crate) roots: Vec<Root>,
    program: Program,
    typing: Typing,
    module: Module,
}

pub(crate) fn compile(session: &mut Session, options: &Options) -> Result<Compiled, Reported> {
    let checked = check(session, options)?;
    generate(session, checked, options, &[])
}

pub(crate) fn check(session: &mut Session, options: &Options) -> Result<Checked, Reported> {
    check_noting(&mut Findings::default(), session, options)
}

/// As `check`. Even if that fails, `findings` can speed up another inference.
pub(crate) fn check_noting(
    findings: &mut Findings,
    session: &mut Session,
    options: &Options,
) -> Result<Checked, Reported> {
    let roots = session.load(options)?;
    let Session { sources, diagnostics, definitions, evaluator, namespace, headers, .. } = session;
    headers.note_names(definitions);
    let program = freeze::freeze(&roots, definitions, sources, evaluator, diagnostics);
    let mut typing = types::infer_from(findings, &program, definitions, sources, diagnostics);
    let mut module = lower::lower(
        &program,
        &mut typing,
        definitions,
        sources,
        options.target.word_size,
        Room::new(namespace.expr_count, evaluator.scale),
        diagnostics,
    )?;
    emit::check(&module, sources, &options.style(definitions, evaluator), diagnostics);
    diagnostics.check()?;
    if options.target.is_freestanding {
        emit::expose_hooks(&mut module);
    }
    if options.unused == Unused::Warned {
        freeze::warn_of_unused(&roots, namespace, definitions, diagnostics);
    }
    Ok(Checked { roots, program, typing, module })
}

/// As `check`, and has the C compiler read the headers that declare the externals.
#[cfg(feature = "cli")]
pub(crate) fn check_against_c(
    session: &mut Session,
    options: &Options,
) -> Result<Checked, Reported> {
    let checked = check(session, options)?;
    let Session { sources, diagnostics, definitions, evaluator, headers, .. } = session;
    let style = options.style(definitions, evaluator);
    crate::crosscheck::compare_externals(&checked.module, &style, headers, sources, diagnostics);
    Ok(checked)
}

pub(crate) fn generate(
    session: &mut Session,
    checked: Checked,
    options: &Options,
    hints: &[(GlobalId, Inlining)],
) -> Result<Compiled, Reported> {
    let mut module = checked.optimize(session, options, hints)?;
    tail::merge_tail_calls(&mut module, options.lines == Lines::Marked);
    Ok(emit::emit(
        &module,
        &session.sources,
        &options.style(&session.definitions, &session.evaluator),
    ))
}

/// The program as it stands after a stage.
pub(crate) fn dump(
    session: &mut Session,
    options: &Options,
    stage: Stage,
) -> Result<String, Reported> {
    match stage {
        Stage::Read => {
            let mut text = String::new();
            for path in &options.inputs {
                let forms = read::read_file(&mut session.sources, path, Span::NONE)
                    .map_err(|error| session.diagnostics.error(error))?;
                text.extend(forms.iter().map(|form| format!("{form}\n")));
            }
            Ok(text)
        }
        Stage::Expand => {
            let mut linker = session.linker();
            linker.expander.transcript = Some(Vec::new());
            linker.load(options.request())?;
            let forms = linker.expander.transcript.unwrap_or_default();
            session.diagnostics.check()?;
            Ok(forms.iter().map(|form| session.definitions.show(form) + "\n").collect())
        }
        Stage::Freeze => {
            let roots = session.load(options)?;
            let program = freeze::freeze(
                &roots,
                &session.definitions,
                &session.sources,
                &mut session.evaluator,
                &mut session.diagnostics,
            );
            session.diagnostics.check().map(|()| program.show(&session.definitions))
        }
        Stage::Types => Ok(check(session, options)?.types(session)),
        Stage::Lower => Ok(check(session, options)?.module.to_string()),
        Stage::Optimize | Stage::Tail => {
            let mut module = check(session, options)?.optimize(session, options, &[])?;
            if stage == Stage::Tail {
                tail::merge_tail_calls(&mut module, options.lines == Lines::Marked);
            }
            Ok(module.to_string())
        }
    }
}

/// The code before and after each change that one pass makes.
pub(crate) fn dump_pass(
    session: &mut Session,
    options: &Options,
    pass: &str,
) -> Result<String, Reported> {
    let mut checked = check(session, options)?;
    checked.module.watch = Watch::new(pass);
    let mut module = checked.optimize(session, options, &[])?;
    tail::merge_tail_calls(&mut module, options.lines == Lines::Marked);
    Ok(module.watch.into_record())
}

/// Runs `work` on a stack deep enough for the deepest program that the limits allow.
pub(crate) fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const STACK_SIZE: usize = 512 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        thread
            .expect("the system can start a thread")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Options {
    fn headers(&self) -> Headers {
        Headers::new(
            Box::new(toolchain::Preprocessing::new(&self.toolchain)),
            emit::surroundings(&self.headers, self.target),
            self.target.word_size,
        )
    }
}

impl Session {
    pub(crate) fn new(options: &Options) -> Session {
        Session::within(Rc::new(System), options)
    }

    /// A session whose files and streams are those of `outside`.
    pub(crate) fn within(outside: Rc<dyn Outside>, options: &Options) -> Session {
        let budget = options.evaluation_budget.unwrap_or(DEFAULT_BUDGET);
        let mut namespace = Namespace::default();
        namespace.catalogue.library_path.clone_from(&options.library_path);
        Session {
            sources: Sources::new(outside.clone()),
            diagnostics: Diagnostics::default(),
            definitions: Definitions::default(),
            evaluator: Evaluator::new(options.target, budget, outside),
            namespace,
            headers: options.headers(),
            configuration: Configuration::default(),
        }
    }

    pub(crate) fn linker(&mut self) -> Linker<'_> {
        let Session {
            sources,
            diagnostics,
            definitions,
            evaluator,
            namespace,
            headers,
            configuration,
        } = self;
        let (word_size, allowance) = (evaluator.word_size(), Allowance::new(evaluator.scale));
        Linker {
            expander: Expander {
                sources,
                diagnostics,
                definitions,
                evaluator,
                namespace,
                headers,
                word_size,
                allowance,
                transcript: None,
            },
            configuration,
        }
    }

    /// Reads, expands and runs the top levels.
    fn load(&mut self, options: &Options) -> Result<Vec<Root>, Reported> {
        self.linker().load(options.request())
    }
}

impl Options {
    fn style<'a>(&'a self, definitions: &'a Definitions, evaluator: &'a Evaluator) -> Style<'a> {
        let Options { target, request, .. } = *self;
        // The hosts of what Scheme 48's build scripts make declare a word as `long`.
        let says_long = request != Span::NONE && !target.is("windows");
        Style {
            target,
            reliance: evaluator.reliance(),
            dialect: if says_long { Dialect::LongWords } else { Dialect::Portable },
            runtime: if target.is_freestanding { Runtime::Standalone } else { self.runtime },
            lines: self.lines,
            init: self.init.as_deref(),
            error_handler: self.error_handler.as_deref(),
            headers: &self.headers,
            includes: &definitions.includes,
        }
    }

    fn request(&self) -> Request<'_> {
        let Options { inputs, host_inputs, structures, exports, request, .. } = self;
        Request { inputs, host_inputs, structures, exports, span: *request }
    }
}

impl Checked {
    /// Whether some export needs a global at run time.
    pub(crate) fn reaches(&self, global: GlobalId) -> bool {
        self.program.globals.contains_key(&global)
    }

    pub(crate) fn zeros(&mut self) -> Zeros {
        self.typing.zeros(&self.program)
    }

    fn optimize(
        mut self,
        session: &mut Session,
        options: &Options,
        hints: &[(GlobalId, Inlining)],
    ) -> Result<Module, Reported> {
        let Session { sources, diagnostics, .. } = session;
        let program = profile::Program { init: options.init.as_deref(), target: options.target };
        profile::apply(&options.profiling, &mut self.module, program, sources, diagnostics)?;
        let procedure =
            |&(global, hint): &(GlobalId, Inlining)| match self.program.globals.get(&global)? {
                Meaning::Constant(Constant::Procedure(id)) => Some((*id, hint)),
                _ => None,
            };
        let default =
            if options.lines == Lines::Marked { Inlining::InTailCalls } else { Inlining::IfSmall };
        let advice = Advice {
            sources: &session.sources,
            procedures: hints.iter().filter_map(procedure).collect(),
            default,
        };
        optimize::optimize(&mut self.module, &advice);
        Ok(self.module)
    }

    /// A line for each of the user's definitions that has a type, reached or not.
    pub(crate) fn types(mut self, session: &mut Session) -> String {
        let Session { sources, definitions, evaluator, .. } = session;
        let is_own = |span| span != Span::NONE && !sources.is_prelude(span);
        let own: Vec<_> = definitions
            .globals
            .iter()
            .filter(|(_, global)| is_own(global.span))
            .map(|(id, _)| id)
            .collect();
        // What no export reaches may be ill-typed, and is then left out in silence.
        let mut ignored = Diagnostics::default();
        let whole = freeze::freeze_runnable(&own, definitions, sources, evaluator);
        let mut typing = types::infer(&whole, definitions, sources, &mut ignored);
        let line = |id| {
            let ty = self
                .typing
                .describe(id, &self.program, definitions)
                .or_else(|| typing.describe(id, &whole, definitions))?;
            Some(format!("{} : {ty}\n", definitions.globals[id].name))
        };
        own.into_iter().filter_map(line).collect()
    }
}
