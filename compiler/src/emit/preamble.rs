//! What comes before the program: the runtime, the standard headers, and then the user's.
//!
//! In that order, no macro of the user's reaches the runtime. A standard header that the user did
//! not ask for must not take a name from the user either, so such names are hidden from it.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::externals::{self, Declarer};
use super::{REVISION, RUNTIME_HEADER, Runtime, Style, Unit, banner, exports, runtime};
use crate::c::{Printer, standard};
use crate::ir::{External, Module};

const XSI: &str = "#ifndef _XOPEN_SOURCE\n#define _XOPEN_SOURCE 700\n#endif";

pub(super) fn own_headers<'a>(style: &Style<'a>) -> IndexSet<&'a str> {
    style.includes.iter().map(|(_, header)| header.as_str()).collect()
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
    let mut lines = Vec::from_iter(standard.iter().any(|name| name.is_xsi).then(|| XSI.to_owned()));
    lines.push(RUNTIME_HEADER.to_owned());
    let headers: BTreeSet<_> = standard.iter().filter_map(|name| name.header).collect();
    let headers = headers.into_iter().chain(own_headers(style));
    lines.extend(headers.map(|header| format!("#include {header}")));
    lines.extend(style.headers.iter().cloned());
    (lines.join("\n") + "\n", reached)
}

impl Unit<'_> {
    pub(super) fn preamble(&self, printer: &mut Printer) {
        let needs = self.needs.borrow();
        let standard = || needs.standard.iter().chain(&self.externals.standard);
        let headers: BTreeSet<_> = standard().filter_map(|declared| declared.header).collect();
        printer.comment(&banner());
        printer.paragraph();
        if standard().any(|declared| declared.is_xsi) {
            printer.directive(XSI);
        }
        // The standalone runtime has headers of its own.
        let has_others = !headers.is_empty() || self.style.runtime == Runtime::Standalone;
        let hidden = if has_others { self.names_to_hide() } else { BTreeSet::new() };
        for name in &hidden {
            printer.directive(&format!("#define {name} psrt_hidden_{name}"));
        }
        match self.style.runtime {
            Runtime::Linked => printer.directive("#include \"psrt.h\""),
            Runtime::Standalone => {
                printer.directive(&runtime::standalone(self.runtime_in_use(&needs.runtime)))
            }
        }
        for header in &headers {
            printer.directive(&format!("#include {header}"));
        }
        for name in
            hidden.union(&self.macros_to_undefine().into_iter().filter(|_| has_others).collect())
        {
            printer.directive(&format!("#undef {name}"));
        }
        for header in own_headers(self.style).into_iter().filter(|header| !headers.contains(header))
        {
            printer.directive(&format!("#include {header}"));
        }
        for line in self.style.headers {
            printer.directive(line);
        }
        printer.paragraph();
        if self.style.runtime == Runtime::Linked {
            let advice = "psrt.h is older than this file: renew it with `prescheme runtime`";
            printer
                .directive(&format!("#if PSRT_REVISION < {REVISION}\n#error \"{advice}\"\n#endif"));
        }
        if needs.wide_words || self.module.needs_64_bits {
            let complaint = match needs.wide_words {
                true => "a constant in this program needs a 64-bit long",
                false => "keeping the bits of a float in a word needs a 64-bit long",
            };
            printer
                .directive(&format!("#if LONG_MAX <= 2147483647\n#error \"{complaint}\"\n#endif"));
        }
    }

    /// An external may name a part of the runtime too.
    fn runtime_in_use<'a>(
        &'a self,
        own: &'a BTreeSet<&'static str>,
    ) -> impl Iterator<Item = &'a str> {
        let externals = self.externals.plans.keys().map(|&id| &self.module.externals[id]);
        let mentioned = externals.flat_map(|external| &external.text.mentions);
        own.iter().copied().chain(mentioned.map(|name| &**name))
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
