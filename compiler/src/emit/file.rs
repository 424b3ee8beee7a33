//! Puts the C file together.
//!
//! It is written from the bottom up, since what the functions use decides what comes before them.

use cranelift_entity::SecondaryMap;

use super::Unit;
use super::types::Reader;
use crate::c::{self, Expr, Name, Printer};
use crate::ir::{FunctionId, StructKind, Type, TypeKind};
use crate::source::Span;

impl Unit<'_> {
    pub(super) fn file(&self, init: &Name) -> String {
        let spelling = self.spelling();
        let new_printer = || Printer::new(&spelling, None);
        let mut data = new_printer();
        self.define_procedure_numbers(&mut data);
        data.paragraph();
        let assignments = self.define_data(&mut data);
        data.paragraph();
        let has_init = self.define_init(init, assignments, &mut data);

        // With no `main` and no init function that C is told to call, the exports see to it.
        let exports_call_init = has_init && self.module.main.is_none() && self.style.init.is_none();
        let mut is_used_early = SecondaryMap::<FunctionId, bool>::new();
        let mut code = new_printer();
        for &id in &self.functions {
            let is_export = self.module.functions[id].export.is_some();
            is_used_early[id] = is_export || self.needs.borrow().functions[id];
            let prologue =
                (is_export && exports_call_init).then(|| Expr::Name(init.clone()).call([]));
            code.paragraph();
            code.text += &self.function(id, prologue);
        }
        if let Some(main) = self.module.main {
            code.paragraph();
            self.define_main(main, has_init.then_some(init), &mut code);
        }

        let mut prototypes = new_printer();
        self.declare_externals(&mut prototypes);
        prototypes.paragraph();
        for &id in self.functions.iter().filter(|&&id| is_used_early[id]) {
            prototypes.declaration(&self.prototype(id), Span::NONE);
        }

        self.define_adapters(&mut prototypes, &mut code);
        self.define_handler_setter(&mut prototypes, &mut code);

        let mut types = new_printer();
        types.directive(self.use_runtime("PSRT_BEGIN_PROGRAM"));
        if self.externals.has_loose_calls(self.module) {
            types.directive(self.use_runtime("PSRT_ALLOW_CONVERSIONS"));
        }
        if self.style.includes.iter().any(|(package, _)| package.is_none()) {
            types.directive(self.use_runtime("PSRT_ALLOW_IMPORTS"));
            self.assert_assumptions(&mut types);
        }
        self.define_enumerands(&mut types);
        types.paragraph();
        self.define_structs(self.types_in_use(), Reader::Program, &mut types);
        self.define_aliases(&mut types);

        let mut whole = new_printer();
        self.preamble(&mut whole);
        for part in [types, prototypes, data, code].iter().filter(|part| !part.text.is_empty()) {
            whole.paragraph();
            whole.text += &part.text;
        }
        whole.text
    }

    /// Those that the C names, or that a user's C may name.
    fn types_in_use(&self) -> Vec<Type> {
        let module = self.module;
        let mut used: Vec<_> = self.needs.borrow().types.iter().copied().collect();
        let externals = self.externals.plans.keys().map(|&id| &module.externals[id].text);
        let named: Vec<&c::Name> = externals.flat_map(|text| &text.tags).collect();
        for ty in module.types.all() {
            let TypeKind::Struct(id) = module.types[ty] else { continue };
            let names = &self.names.structs[id];
            let may_be_named = !self.style.headers.is_empty()
                && !names.is_private
                && matches!(module.structs[id].kind, StructKind::Record | StructKind::Value);
            if may_be_named || named.contains(&&names.tag) {
                used.push(ty);
            }
        }
        used
    }
}
