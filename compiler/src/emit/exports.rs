//! What C sees of the program, and the check that its names can be C's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::externals::{self, Declarer};
use super::{Style, freestanding};
use crate::c::{self, Name, standard};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::{Module, Op, Operand, Reach, Type};
use crate::source::{Sources, Span};

struct Export<'a> {
    name: &'a str,
    span: Span,
    results: &'a [Type],
}

fn exports<'a>(module: &'a Module, style: &'a Style) -> Vec<Export<'a>> {
    let named = style.init.into_iter().chain(style.error_handler);
    let mut all: Vec<_> =
        named.map(|name| Export { name, span: Span::NONE, results: &[] }).collect();
    for function in module.functions.values() {
        let (span, results) = (function.span, &function.results[..]);
        all.extend(function.export.map(|name| Export { name: name.as_str(), span, results }));
    }
    for global in module.globals.values() {
        all.extend(global.export.map(|name| Export {
            name: name.as_str(),
            span: global.span,
            results: &[],
        }));
    }
    all
}

/// The names that have external linkage, apart from `main`.
pub(crate) fn names(module: &Module, style: &Style) -> FxHashSet<Name> {
    exports(module, style).iter().map(|export| c::mangle(export.name).into()).collect()
}

/// Reports all that would keep a program from being written as C. `emit` itself cannot fail.
pub(crate) fn check(
    module: &Module,
    sources: &Sources,
    style: &Style,
    diagnostics: &mut Diagnostics,
) {
    let reach = module.reach();
    let exported = names(module, style);
    let headers = headers_in_use(module, style, &reach, &exported);
    let mut seen = FxHashSet::default();
    for Export { name, span, results } in exports(module, style) {
        let mangled = c::mangle(name);
        let is_taken = match standard::find_ordinary(&mangled).map(|declared| declared.header) {
            Some(None) => true,
            // Header or no header, a C compiler would take it for the function that it knows.
            Some(Some("<math.h>")) if results == [Type::FLOAT] => true,
            Some(Some(header @ ("<math.h>" | "<ctype.h>"))) => headers.contains(header),
            Some(Some(_)) => mangled == "signal" && module.main.is_some(),
            None => mangled.starts_with("psrt_") || mangled.starts_with("PSRT_"),
        };
        let problem = match seen.insert(mangled.clone()) {
            false => "another export has that name too",
            true if is_taken => "the C library or the runtime has that name",
            true => continue,
        };
        let message = format!("`{name}` cannot be exported to C as `{mangled}`: {problem}");
        diagnostics.error(
            Diagnostic::error(span, message).help("rename it, or leave it out of the exports"),
        );
    }
    warn_of_two_prototypes(module, style, &reach, &exported, diagnostics);
    if style.target.is_freestanding {
        freestanding::check(module, sources, style, &exported, diagnostics);
    }
}

fn headers_in_use(
    module: &Module,
    style: &Style,
    reach: &Reach,
    exported: &FxHashSet<Name>,
) -> FxHashSet<&'static str> {
    let mut used = Vec::new();
    for id in externals::in_source_order(module, reach) {
        used.extend(externals::standard_names(module, &module.externals[id], style, exported));
    }
    for (_, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
        for inst in function.insts() {
            if let Op::Runtime(routine) = inst.op {
                used.extend(standard::find(routine.name));
            }
        }
        let mut operands = function.blocks.values().flat_map(|block| block.operands());
        if operands.any(
            |operand| matches!(operand, Operand::Float(bits) if !f64::from_bits(bits).is_finite()),
        ) {
            used.extend(standard::find("NAN"));
        }
    }
    used.into_iter().filter_map(|declared| declared.header).collect()
}

fn warn_of_two_prototypes(
    module: &Module,
    style: &Style,
    reach: &Reach,
    exported: &FxHashSet<Name>,
    diagnostics: &mut Diagnostics,
) {
    let mut earlier = FxHashMap::default();
    for external in
        externals::in_source_order(module, reach).into_iter().map(|id| &module.externals[id])
    {
        if externals::declarer(external, style, exported) != Declarer::Ourselves {
            continue;
        }
        let name = &external.text.text;
        let first = *earlier.entry(name).or_insert(external);
        if first.ty != external.ty {
            let message = format!("`{name}` is bound at two types, and no header declares it");
            diagnostics.warn(
                Diagnostic::warning(external.span, message)
                    .label(first.span, "C is given this type as its prototype")
                    .help("name its header with `c-include`, or bind it once"),
            );
        }
    }
}
