//! The header that declares the exports, for callers in C and C++.

use super::freestanding::HOOKS;
use super::types::Reader;
use super::{Unit, banner, runtime};
use crate::c::{self, Declaration, Dialect, Expr, Printer, Spelling};
use crate::source::Span;

/// Lets C++ know a function or a variable by a name other than its symbol's.
const SYMBOL_MACROS: &str = "\
#ifndef PSRT_SYMBOL
#define PSRT_QUOTE(text) #text
#define PSRT_PREFIXED(prefix, name) __asm__(PSRT_QUOTE(prefix) name)
#define PSRT_SYMBOL(name) PSRT_PREFIXED(__USER_LABEL_PREFIX__, name)
#endif";

impl Unit<'_> {
    pub(super) fn header(&self) -> String {
        let module = self.module;
        // No two headers that can be used together export the same name.
        let function = self.functions.iter().find(|&&id| module.functions[id].export.is_some());
        let global = self.globals.iter().find(|&&id| module.globals[id].export.is_some());
        let first = function.map(|&id| &*self.names.functions[id]);
        let first = first.or(global.map(|&id| &*self.names.globals[id]));
        let guard = format!("PRESCHEME_{}_H", first.unwrap_or("main"));

        let spelling = Spelling::default();
        let mut printer = Printer::new(&spelling, None);
        printer.comment(&banner());
        printer.paragraph();
        printer.directive(&format!("#ifndef {guard}\n#define {guard}\n"));
        let is_freestanding = self.style.target.is_freestanding;
        printer.directive("#include <limits.h>\n#include <stdint.h>");
        printer.directive(if is_freestanding { "struct psrt_port;" } else { "#include <stdio.h>" });
        let structs = self.structs_among(&module.types_within(module.exported_types().collect()));
        if structs.iter().any(|id| module.imports.structs.contains_key(id)) {
            for header in super::preamble::own_headers(self.style) {
                printer.directive(&format!("#include {header}"));
            }
        }
        printer.paragraph();
        printer.directive(runtime::definition("PSRT_WORD_MAX"));
        printer.paragraph();
        printer.directive("#ifdef __cplusplus\nextern \"C\" {\n#endif\n");
        let [c, cxx] = [Dialect::Portable, Dialect::CPlusPlus].map(|one| self.interface(one));
        printer.text += &match c == cxx {
            true => c,
            false => format!("#ifdef __cplusplus\n{SYMBOL_MACROS}\n\n{cxx}#else\n{c}#endif\n"),
        };
        printer.paragraph();
        for hook in HOOKS.iter().filter(|_| is_freestanding) {
            printer.directive(runtime::definition(hook.name));
        }
        printer.paragraph();
        printer.directive("#ifdef __cplusplus\n}\n#endif\n\n#endif");
        printer.text
    }

    /// The structs, variables and functions.
    fn interface(&self, dialect: Dialect) -> String {
        let spelling = Spelling { dialect, ..Spelling::default() };
        let mut printer = Printer::new(&spelling, None);
        self.define_structs(self.module.exported_types().collect(), Reader::Host, &mut printer);
        printer.paragraph();
        for declaration in self.exported_declarations() {
            match &declaration.name {
                Expr::Name(name) if *dialect.identifier(name) != **name => {
                    printer.declaration_with(&declaration, &format!("PSRT_SYMBOL(\"{name}\")"));
                }
                _ => printer.declaration(&declaration, Span::NONE),
            }
        }
        printer.text
    }

    fn exported_declarations(&self) -> Vec<Declaration> {
        let module = self.module;
        let mut declarations = Vec::new();
        for &id in self.globals.iter().filter(|&&id| module.globals[id].export.is_some()) {
            let (ty, name) =
                (self.c_type(module.globals[id].ty), Expr::Name(self.names.globals[id].clone()));
            declarations.push(Declaration { storage: "extern", ty, name, value: None });
        }
        if let Some(init) = self.style.init {
            let (ty, name) =
                (c::Type::VOID.returned_from(Vec::new()), Expr::name(&c::mangle(init)));
            declarations.push(Declaration { storage: "", ty, name, value: None });
        }
        declarations.extend(self.handler_setter());
        let functions = self.functions.iter().filter(|&&id| module.functions[id].export.is_some());
        declarations.extend(functions.map(|&id| self.prototype(id)));
        declarations
    }
}
