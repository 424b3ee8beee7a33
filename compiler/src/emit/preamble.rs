//! What comes before the program: the runtime, the standard headers, and then the user's.
//!
//! In that order, no macro of the user's reaches the runtime. A standard header that the user did
//! not ask for must not take a name from the user either, so such names are hidden from it.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::externals::{self, Declarer};
use super::{REVISION, RUNTIME_HEADER, Runtime, Style, Unit, banner, exports, runtime};
use crate::c::{Printer, standard};
use crate::headers::Surroundings;
use crate::ir::{External, Module, Op};
use crate::target::Target;

const XSI: &str = "#ifndef _XOPEN_SOURCE\n#define _XOPEN_SOURCE 700\n#endif";

pub(super) fn own_headers<'a>(style: &Style<'a>) -> IndexSet<&'a str> {
    style.includes.iter().map(|(_, header)| header.as_str()).collect()
}

/// The user's own lines that go before the standard headers, and the rest.
///
/// C keeps the names that start with `_` and a capital for its library, so the user's
/// `#define _GNU_SOURCE` is meant for those headers. It can only come first.
fn split_own_lines(lines: &[String]) -> (&[String], &[String]) {
    let is_for_library = |line: &&String| {
        let words = line.trim_start().strip_prefix('#').unwrap_or_default();
        let mut words = words.split_ascii_whitespace();
        let name = words.next().filter(|&word| word == "define").and(words.next());
        matches!(name.map(str::as_bytes), Some([b'_', b'A'..=b'Z' | b'_', ..]))
            && line.trim().lines().count() == 1
    };
    lines.split_at(lines.iter().take_while(is_for_library).count())
}

/// What the program's headers will stand between.
pub(crate) fn surroundings(own_lines: &[String], target: Target) -> Surroundings {
    let (early, late) = split_own_lines(own_lines);
    let runtime = match target.is_freestanding {
        true => runtime::standalone(std::iter::empty(), target),
        false => RUNTIME_HEADER.to_owned(),
    };
    Surroundings { before: [early, &[runtime]].concat().join("\n"), after: late.join("\n") }
}

/// Lines of C that declare all that the program's own preamble does, and the externals that it
/// reaches, each with who declares it.
pub(crate) fn declarations<'a>(
    module: &'a Module,
    style: &Style,
) -> (String, Vec<(&'a External, Declarer)>) {
    let exported = exports::names(module, style);
    let (mut standard, mut reached) = (Vec::new(), Vec::new());
    for id in externals::in_source_order(module, &module.reach()) {
        let external = &module.externals[id];
        standard.extend(externals::standard_names(module, external, style, &exported));
        reached.push((external, externals::declarer(external, style, &exported)));
    }
    let Surroundings { before, after } = surroundings(style.headers, style.target);
    let mut lines = Vec::from_iter(standard.iter().any(|name| name.is_xsi).then(|| XSI.to_owned()));
    lines.push(before);
    let headers: BTreeSet<_> = standard.iter().filter_map(|name| name.to_include).collect();
    let headers = headers.into_iter().chain(own_headers(style));
    lines.extend(headers.map(|header| format!("#include {header}")));
    lines.push(after);
    (lines.join("\n") + "\n", reached)
}

impl Unit<'_> {
    pub(super) fn preamble(&self, printer: &mut Printer) {
        let needs = self.needs.borrow();
        let target = self.style.target;
        let standard = || {
            let all = needs.standard.iter().chain(&self.externals.standard);
            all.filter(|declared| declared.is_freestanding || !target.is_freestanding)
        };
        let headers: BTreeSet<_> = standard().filter_map(|declared| declared.to_include).collect();
        let (early_lines, late_lines) = split_own_lines(self.style.headers);
        printer.comment(&banner());
        printer.paragraph();
        for line in early_lines {
            printer.directive(line);
        }
        if standard().any(|declared| declared.is_xsi) {
            printer.directive(XSI);
        }
        // The standalone runtime has headers of its own.
        let has_others = !headers.is_empty() || self.style.runtime == Runtime::Standalone;
        let (mut hidden, mut undefined) = self.names_taken_elsewhere();
        if has_others {
            hidden.extend(self.names_to_hide());
            undefined.extend(self.macros_to_undefine());
        }
        for name in &hidden {
            printer.directive(&format!("#define {name} psrt_hidden_{name}"));
        }
        match self.style.runtime {
            Runtime::Linked => printer.directive("#include \"psrt.h\""),
            Runtime::Standalone => {
                printer.directive(&runtime::standalone(self.runtime_in_use(&needs.runtime), target))
            }
        }
        for header in &headers {
            printer.directive(&format!("#include {header}"));
        }
        for name in hidden.union(&undefined) {
            printer.directive(&format!("#undef {name}"));
        }
        for header in own_headers(self.style).into_iter().filter(|header| !headers.contains(header))
        {
            printer.directive(&format!("#include {header}"));
        }
        for line in late_lines {
            printer.directive(line);
        }
        printer.paragraph();
        if self.style.runtime == Runtime::Linked {
            let advice = "psrt.h is older than this file: renew it with `prescheme runtime`";
            printer
                .directive(&format!("#if PSRT_REVISION < {REVISION}\n#error \"{advice}\"\n#endif"));
        }
        self.refuse_other_machines(needs.wide_words, printer);
    }

    /// An external may name a part of the runtime too.
    fn runtime_in_use<'a>(
        &'a self,
        own: &'a BTreeSet<&'static str>,
    ) -> impl Iterator<Item = &'a str> {
        let externals = self.externals.plans.keys().map(|&id| &self.module.externals[id]);
        let mentioned = externals.flat_map(|external| &external.text.mentions);
        // With no C library, the runtime stands in for a few of its functions.
        let insts = self.functions.iter().flat_map(|&id| self.module.functions[id].insts());
        let borrowed = insts.filter_map(|inst| match inst.op {
            Op::Runtime(routine) => standard::find(routine.name).map(|_| routine.name),
            _ => None,
        });
        own.iter().copied().chain(borrowed).chain(mentioned.map(|name| &**name))
    }

    /// Of the names that only some C libraries declare, those to hide and those to undefine.
    fn names_taken_elsewhere(&self) -> (BTreeSet<&str>, BTreeSet<&str>) {
        let is = |name: &str, kind| standard::elsewhere(name) == Some(kind);
        let plans = self.externals.plans.iter();
        let prototyped = plans.filter(|(_, plan)| plan.declarer == Declarer::Ourselves);
        let prototyped = prototyped.map(|(&id, _)| &self.module.externals[id].text.text);
        let declared = prototyped.chain(&self.names.exported).map(|name| &**name);
        let members = self.module.structs.keys().flat_map(|id| self.public_members(id));
        let spelt = members.chain(&self.names.exported).map(|name| &**name);
        (
            declared.filter(|name| is(name, standard::Kind::Ordinary)).collect(),
            spelt.filter(|name| is(name, standard::Kind::Macro)).collect(),
        )
    }

    /// The exports and tags that a standard header may also declare.
    fn names_to_hide(&self) -> BTreeSet<&str> {
        let tags = self.module.structs.keys().map(|id| &self.names.structs[id].tag);
        let externals = || self.externals.plans.keys().map(|&id| &self.module.externals[id].text);
        let is_wanted = |name| externals().any(|text| text.mentions.contains(name));
        let mut hidden = BTreeSet::new();
        for name in self.names.exported.iter().chain(tags.filter(|&tag| !is_wanted(tag))) {
            let is_export = self.names.exported.contains(name);
            let Some(declared) = standard::find(name) else { continue };
            // `check` has refused the exports that these two would clash with.
            let can_hide = !matches!(declared.header, None | Some("<math.h>" | "<ctype.h>"));
            if can_hide
                && declared.kind != standard::Kind::Macro
                && (is_export || **name != *"signal")
            {
                hidden.insert(&**name);
            }
        }
        hidden
    }

    /// The fields and exports that a standard header may define as macros.
    fn macros_to_undefine(&self) -> Vec<&str> {
        let members = self.module.structs.keys().flat_map(|id| self.public_members(id));
        let is_optional = |name: &&str| {
            standard::is_macro(name)
                && standard::find(name).is_some_and(|found| found.header.is_some())
        };
        members.chain(&self.names.exported).map(|name| &**name).filter(is_optional).collect()
    }
}
