//! `--freestanding`: the hooks that stand in for a C library, and the refusal of all else.
//!
//! The error is at the user's own call, even if it is the library of Pre-Scheme that needs C's.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Style, externals, runtime};
use crate::ast::{Effect, Io};
use crate::c::{self, Name, standard};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::{Callee, Contents, Exit, ExternalId, Function, FunctionId, Initial, Module, Op};
use crate::ir::{Operand, Reach, Routine, Type};
use crate::source::{Sources, Span};

/// A function that the runtime calls, and that the user defines, in C or as an export.
pub(super) struct Hook {
    pub(super) name: &'static str,
    parameters: &'static [Type],
    results: &'static [Type],
    specifier: &'static str,
}

pub(super) const HOOKS: [Hook; 4] = [
    Hook {
        name: "prescheme_allocate",
        parameters: &[Type::INTEGER],
        results: &[Type::ADDRESS],
        specifier: "(=> (integer) address)",
    },
    Hook {
        name: "prescheme_deallocate",
        parameters: &[Type::ADDRESS],
        results: &[],
        specifier: "(=> (address) unit)",
    },
    Hook {
        name: "prescheme_fail",
        parameters: &[Type::STRING],
        results: &[],
        specifier: "(=> (string) unit)",
    },
    Hook {
        name: "prescheme_write_byte",
        parameters: &[Type::CHAR, Type::INTEGER],
        results: &[],
        specifier: "(=> (char integer) unit)",
    },
];

/// The routines that call a hook and then go on. A failure does not.
static HOOKED: LazyLock<Vec<Routine>> = LazyLock::new(|| {
    let returning = || HOOKS.iter().filter(|hook| hook.name != "prescheme_fail");
    let names = runtime::freestanding_names();
    let hooked = names.filter(|name| returning().any(|hook| runtime::leads_to(name, hook.name)));
    hooked.map(|name| Routine { name, effect: Effect::Foreign }).collect()
});

/// A hook may use the program's variables, so what calls one must count as arbitrary C.
pub(crate) fn expose_hooks(module: &mut Module) {
    let blocks = module.functions.values_mut().flat_map(|function| function.blocks.values_mut());
    for inst in blocks.flat_map(|block| &mut block.insts) {
        match &mut inst.op {
            Op::Allocate(effect) => *effect = Effect::Foreign,
            Op::Runtime(routine) => {
                *routine = HOOKED.iter().find(|own| own.name == routine.name).unwrap_or(routine);
            }
            _ => {}
        }
    }
}

pub(super) fn check(
    module: &Module,
    sources: &Sources,
    style: &Style,
    exports: &FxHashSet<Name>,
    diagnostics: &mut Diagnostics,
) {
    let reach = module.reach();
    let hosted_externals = hosted_externals(module, &reach, style, exports);
    let mut search = Search { module, hosted_externals, needy: FxHashMap::default() };
    search.spread_through_prelude(&reach, sources);

    let mut needs = search.needs_of_data(&reach);
    for (id, function) in &module.functions {
        if reach.functions[id] && (!sources.is_prelude(function.span) || function.export.is_some())
        {
            needs.extend(search.needs_of(function));
            check_hook(function, diagnostics);
        }
    }
    // A procedure has a copy for each type that it is used at.
    needs.sort_by_key(|(span, _)| *span);
    needs.dedup_by_key(|(span, _)| *span);
    for (span, name) in needs {
        diagnostics.error(refusal(span, &name));
    }
    if style.error_handler.is_some() {
        let message = "a freestanding program takes no error handler";
        let advice = "define the hook `prescheme_fail`";
        diagnostics.error(Diagnostic::error(Span::NONE, message).help(advice));
    }
}

fn check_hook(function: &Function, diagnostics: &mut Diagnostics) {
    let Some(export) = function.export else { return };
    let Some(hook) = HOOKS.iter().find(|hook| hook.name == c::mangle(export.as_str())) else {
        return;
    };
    let parameters = function.parameters().iter().map(|parameter| &parameter.ty);
    if !parameters.eq(hook.parameters) || function.results[..] != *hook.results {
        let message = format!("the hook `{export}` must have the type {}", hook.specifier);
        let advice = "`the` gives an unused parameter its type, and `(values)` is no result";
        diagnostics.error(Diagnostic::error(function.span, message).help(advice));
    }
}

fn refusal(span: Span, name: &str) -> Diagnostic {
    let what = match name.starts_with("psrt_") {
        true => "a C library".to_owned(),
        false => format!("`{name}` from a C library"),
    };
    Diagnostic::error(span, format!("this needs {what}, which `--freestanding` does without"))
        .note("a freestanding program can allocate, fail with `error`, and write to the two standard ports")
        .help("to call C of your own, declare it in a header and name that with `c-include`")
}

/// Whether a name that the generated C uses could only come from a C library.
fn is_hosted(name: &str) -> bool {
    match runtime::freestanding_names().any(|own| own == name) {
        true => runtime::leads_to(name, "libc"),
        false => standard::find_ordinary(name).is_some_and(|declared| !declared.is_freestanding),
    }
}

fn hosted_externals(
    module: &Module,
    reach: &Reach,
    style: &Style,
    exports: &FxHashSet<Name>,
) -> FxHashMap<ExternalId, Name> {
    let is_own = |header: &str| !standard::is_listed(header);
    let imports_own = style.includes.iter().any(|(by, header)| by.is_none() && is_own(header));
    let mut hosted = FxHashMap::default();
    for id in externals::in_source_order(module, reach) {
        let external = &module.externals[id];
        // With a header of their own, the user says where it comes from.
        let is_vouched_for = externals::has_header(external, style, is_own)
            || imports_own && (external.import.is_some() || external.is_declared);
        let mut names = external.text.mentions.iter();
        if !is_vouched_for
            && let Some(name) = names.find(|name| is_hosted(name) && !exports.contains(*name))
        {
            hosted.insert(id, name.clone());
        }
    }
    hosted
}

/// A place that needs the C library, and the name that it needs.
type Need = (Span, Name);

struct Search<'a> {
    module: &'a Module,
    /// The externals and the functions of the prelude that need the library, each with what for.
    hosted_externals: FxHashMap<ExternalId, Name>,
    needy: FxHashMap<FunctionId, Name>,
}

impl Search<'_> {
    fn spread_through_prelude(&mut self, reach: &Reach, sources: &Sources) {
        loop {
            let count = self.needy.len();
            for (id, function) in &self.module.functions {
                if reach.functions[id]
                    && sources.is_prelude(function.span)
                    && let Some((_, name)) = self.needs_of(function).pop()
                {
                    self.needy.entry(id).or_insert(name);
                }
            }
            if self.needy.len() == count {
                return;
            }
        }
    }

    fn needs_of(&self, function: &Function) -> Vec<Need> {
        let mut needs = Vec::new();
        let mut note = |span: Span, own: Option<Name>, operands: &[Operand]| {
            let name = own.or_else(|| operands.iter().find_map(|&one| self.need_of_operand(one)));
            needs.extend(name.map(|name| (span.or(function.span), name)));
        };
        for block in function.blocks.values() {
            for inst in &block.insts {
                note(inst.span, self.need_of_op(inst.op), &inst.arguments);
            }
            let callee = match block.exit {
                Exit::TailCall(callee, _) => self.need_of_op(Op::Call(callee)),
                _ => None,
            };
            note(block.span, callee, block.exit.operands());
        }
        needs
    }

    fn needs_of_data(&self, reach: &Reach) -> Vec<Need> {
        let module = self.module;
        let mut initials = Vec::new();
        for (_, global) in module.globals.iter().filter(|(id, _)| reach.globals[*id]) {
            initials.push((global.span, &global.initial));
        }
        for (_, data) in module.statics.iter().filter(|(id, _)| reach.statics[*id]) {
            if let Contents::Elements(parts, _) | Contents::Fields(parts) = &data.contents {
                initials.extend(parts.iter().map(|part| (Span::NONE, part)));
            }
        }
        let mut needs = Vec::new();
        for (span, initial) in initials {
            initial.each_leaf(&mut |leaf| {
                let (span, name) = match *leaf {
                    Initial::Constant(operand) => (span, self.need_of_operand(operand)),
                    Initial::Port(Io::CurrentInput) => (span, Some("stdin".into())),
                    Initial::External(id) => (
                        span.or(module.externals[id].span),
                        self.hosted_externals.get(&id).cloned(),
                    ),
                    _ => (span, None),
                };
                needs.extend(name.map(|name| (span, name)));
            });
        }
        needs
    }

    fn need_of_op(&self, op: Op) -> Option<Name> {
        match op {
            Op::Runtime(routine) if is_hosted(routine.name) => Some(routine.name.into()),
            Op::Call(Callee::Direct(id)) => self.needy.get(&id).cloned(),
            Op::CallExternal(id) | Op::External(id, _) => self.hosted_externals.get(&id).cloned(),
            _ => None,
        }
    }

    fn need_of_operand(&self, operand: Operand) -> Option<Name> {
        match operand {
            Operand::Pasted(id, _) => self.hosted_externals.get(&id).cloned(),
            Operand::Function(id, _) => self.needy.get(&id).cloned(),
            _ => None,
        }
    }
}
