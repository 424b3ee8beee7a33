//! Profiles: counts from one run of a program, which guide its next compilation.
//!
//! `instrument` makes the program count its calls and branches, and the runtime writes them out.
//! `text` reads them back, and `annotate` notes them in the intermediate form, where later passes
//! take them as advice. None of those passes relies on a count being true.
//!
//! Both ends work on the functions just as `lower` leaves them, before any is inlined or merged.
//! So the counts of a procedure stay good until that procedure's own tests are edited.

mod annotate;
mod instrument;
mod matches;
mod text;

use std::fmt::Write;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::ast::Comparison;
use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::ir::{Block, BlockData, Exit, Function, FunctionId, Module, Op, Operand};
use crate::source::{Sources, Span};
use crate::target::Target;

#[derive(Clone, Default, Debug)]
pub(crate) enum Profiling {
    #[default]
    Off,
    Generate,
    Use(PathBuf),
}

pub(crate) struct Program<'a> {
    /// Tells apart the files of C that one process runs, since each writes a part of its own.
    pub(crate) init: Option<&'a str>,
    pub(crate) target: Target,
}

pub(crate) fn apply(
    profiling: &Profiling,
    module: &mut Module,
    Program { init, target }: Program,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    let program = as_word(init.unwrap_or("main"));
    match profiling {
        Profiling::Off => {}
        Profiling::Generate if target.is_freestanding => {
            let error =
                Diagnostic::error(Span::NONE, "a freestanding program cannot write a profile");
            return Err(diagnostics.error(error.help("train a hosted build, and use its profile")));
        }
        Profiling::Generate => instrument::instrument(module, &program),
        Profiling::Use(path) => {
            let profile = text::read(sources, path).map_err(|error| diagnostics.error(error))?;
            annotate::annotate(module, &profile, &program, diagnostics);
        }
    }
    Ok(())
}

/// A function as a profile knows it.
struct Subject {
    id: FunctionId,
    /// Such as `vm:push!`. A second function of that name is `vm:push!%2`.
    name: String,
    /// A hash of its tests, which changes when their counts would no longer fit.
    shape: u32,
    /// The blocks that end in a branch.
    branches: Vec<Block>,
    matches: Vec<matches::Match>,
}

/// In the order of the source.
fn subjects(module: &Module) -> Vec<Subject> {
    let mut ids: Vec<_> = module.functions.keys().collect();
    ids.sort_by_key(|&id| (module.functions[id].span, id));
    let mut seen = FxHashMap::<String, u32>::default();
    let mut subjects = Vec::new();
    for id in ids {
        let function = &module.functions[id];
        let mut name = as_word(&format!("{}:{}", function.label.package, function.label.name));
        let ordinal = seen.entry(name.clone()).or_default();
        *ordinal += 1;
        if *ordinal > 1 {
            name = format!("{name}%{ordinal}");
        }
        let mut branches: Vec<_> = function.reverse_postorder();
        branches.retain(|&block| matches!(function.blocks[block].exit, Exit::Branch(..)));
        let (shape, matches) = (shape(function, &branches), matches::find(function, &branches));
        subjects.push(Subject { id, name, shape, branches, matches });
    }
    subjects
}

/// Stored profiles hold this hash, so its arithmetic must not change. It is FNV-1a.
fn shape(function: &Function, branches: &[Block]) -> u32 {
    let tests = branches.iter().map(|&block| describe_test(&function.blocks[block]) + ";");
    let mut hash: u32 = 0x811c_9dc5;
    for byte in tests.flat_map(String::into_bytes) {
        hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    }
    hash
}

/// Enough to notice that the clauses of a `cond`, `case` or `match` have changed places.
fn describe_test(block: &BlockData) -> String {
    match block.insts.last().map(|inst| (inst.op, &inst.arguments[..])) {
        Some((Op::Compare(Comparison::Equal), [_, Operand::Word(n, _) | Operand::Named(n, _)])) => {
            format!("={n}")
        }
        Some((Op::Compare(Comparison::Equal), _)) => "=".into(),
        Some((Op::Compare(Comparison::Less | Comparison::LessOrEqual), _)) => "<".into(),
        Some((Op::Compare(_), _)) => ">".into(),
        _ => String::new(),
    }
}

/// Printable ASCII with no spaces. Any other byte, and `%`, is spelt as in `%x20`.
fn as_word(name: &str) -> String {
    let mut word = String::new();
    for byte in name.bytes() {
        match byte {
            b'!'..=b'~' if byte != b'%' => word.push(byte.into()),
            _ => _ = write!(word, "%x{byte:02x}"),
        }
    }
    word
}
