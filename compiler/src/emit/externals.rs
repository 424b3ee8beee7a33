//! Decides who declares each external, and how its operands get the types that C declared.
//!
//! Where a header declares a function, its parameters are unknown here: `(^ integer)` may stand
//! for a `pthread_t *`, and a callback's `address` for a `const void *`. C converts a `void *` to
//! any of them, so pointers go as that. A macro, though, may follow its operand, or assign it. So
//! for a name from a user's header the conversions are in a macro of our own, which is defined
//! only if that name is not one already:
//!
//! ```c
//! #ifndef each
//! #define each(a, b) PSRT_CONVERTING(each(a, (void *)(b)))
//! #endif
//! ```

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Style, Unit};
use crate::c::standard::{self, Declared, Kind};
use crate::c::{self, Declaration, Expr, Name, Printer, Shape};
use crate::ir::{External, ExternalId, Module, Op, Operand, Reach, StructKind, Type, TypeKind};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Declarer {
    /// No header is known to, so the generated C does, from its specifier.
    Ourselves,
    Header,
    /// A keyword, a built-in of the C compiler, or an export of this program.
    Nobody,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Conversion {
    Pointer,
    Callback,
    /// To a word, if it turns out to be a narrower integer.
    Widen(Type),
}

type Conversions = Vec<Option<Conversion>>;

pub(super) struct Plan {
    pub(super) declarer: Declarer,
    pub(super) is_standard: bool,
    /// Whether it is known to take any number of operands.
    pub(super) is_variadic: bool,
    pub(super) callee: Expr,
    /// The conversions that are written at each call.
    pub(super) at_call: Conversions,
}

/// A macro that converts the operands of `function`.
struct Wrapper {
    function: Name,
    name: Name,
    conversions: Conversions,
}

#[derive(Default)]
pub(super) struct Externals {
    /// For those that are reached, in the order of the source.
    pub(super) plans: IndexMap<ExternalId, Plan, FxBuildHasher>,
    wrappers: Vec<Wrapper>,
    /// What their text mentions of the standard headers.
    pub(super) standard: Vec<Declared>,
}

/// Whether the user has named a header that may declare an external.
pub(super) fn has_header(
    external: &External,
    style: &Style,
    counts: impl Fn(&str) -> bool,
) -> bool {
    let own = style.includes.iter().filter(|(package, _)| *package == Some(external.package));
    !style.headers.is_empty() || own.into_iter().any(|(_, header)| counts(header))
}

pub(crate) fn declarer(external: &External, style: &Style, exports: &FxHashSet<Name>) -> Declarer {
    let Some(name) = external.text.callee().filter(|_| external.import.is_none()) else {
        return Declarer::Header;
    };
    if c::is_keyword(name) || exports.contains(name) {
        return Declarer::Nobody;
    }
    let is_declared = external.is_declared
        || standard::find_ordinary(name).is_some()
        || has_header(external, style, |_| true);
    if is_declared || external.text.shape != Shape::Name {
        Declarer::Header
    } else {
        Declarer::Ourselves
    }
}

pub(super) fn in_source_order(module: &Module, reach: &Reach) -> Vec<ExternalId> {
    let mut ids: Vec<_> = module.externals.keys().filter(|&id| reach.externals[id]).collect();
    ids.sort_by_key(|&id| module.externals[id].span);
    ids
}

/// The names in an external that need a standard header.
pub(super) fn standard_names(
    module: &Module,
    external: &External,
    style: &Style,
    exports: &FxHashSet<Name>,
) -> Vec<Declared> {
    if external.is_declared || external.import.is_some() {
        return Vec::new();
    }
    let is_called = matches!(module.types[external.ty], TypeKind::Procedure(..));
    // A header of the user's may have its own `LOG_INFO`, which <syslog.h> would clash with.
    let may_be_own = has_header(external, style, |header| !standard::is_listed(header));
    let mut found = Vec::new();
    for name in external.text.mentions.iter().filter(|name| !exports.contains(*name)) {
        let Some(declared) = standard::find_ordinary(name) else { continue };
        let is_function = is_called && external.text.callee() == Some(name);
        if !may_be_own || is_function || matches!(declared.header, Some("<math.h>" | "<ctype.h>")) {
            found.push(declared);
        }
    }
    found
}

impl Externals {
    pub(super) fn declarer(&self, id: ExternalId) -> Declarer {
        self.plans[&id].declarer
    }

    pub(super) fn has_loose_calls(&self, module: &Module) -> bool {
        self.plans.iter().any(|(&id, plan)| {
            plan.declarer == Declarer::Header
                && module.externals[id].import.is_none()
                && matches!(module.types[module.externals[id].ty], TypeKind::Procedure(..))
        })
    }
}

impl Unit<'_> {
    pub(super) fn plan_externals(&mut self) {
        let module = self.module;
        let mut prototypes = FxHashMap::default();
        for id in in_source_order(module, &self.reach) {
            let external = &module.externals[id];
            let mut declarer = declarer(external, self.style, &self.names.exported);
            // One prototype serves all that bind a name, and is exact only for the first.
            if declarer == Declarer::Ourselves
                && *prototypes.entry(&external.text.text).or_insert(external.ty) != external.ty
            {
                declarer = Declarer::Header;
            }
            let standard = standard_names(module, external, self.style, &self.names.exported);
            self.externals.standard.extend(standard);
            let plan = self.plan(external, declarer);
            self.externals.plans.insert(id, plan);
        }
        self.wrap_externals();
    }

    fn plan(&self, external: &External, declarer: Declarer) -> Plan {
        let name = external.text.callee().filter(|_| declarer == Declarer::Header);
        let standard = name.and_then(|name| standard::find_ordinary(name));
        let is_variadic = standard.is_some_and(|declared| declared.kind == Kind::Variadic);
        let is_function = standard.is_some_and(|declared| {
            declared.kind != Kind::Macro
                && !matches!(declared.header, Some("<stdarg.h>" | "<stddef.h>"))
        });
        let mut at_call = Vec::new();
        for (position, &ty) in self.parameters_of(external).iter().enumerate() {
            // The C compiler checks what follows a format against it.
            let is_converted = is_function && (!is_variadic || position == 0);
            let is_mirror = declarer == Declarer::Header && self.is_mirror(ty);
            at_call.push(self.conversion(ty).filter(|_| is_converted || is_mirror));
        }
        let callee = Expr::Verbatim(external.text.clone());
        Plan { declarer, is_standard: standard.is_some(), is_variadic, callee, at_call }
    }

    fn parameters_of(&self, external: &External) -> &[Type] {
        match &self.module.types[external.ty] {
            TypeKind::Procedure(parameters, _) => parameters,
            _ => &[],
        }
    }

    fn is_mirror(&self, ty: Type) -> bool {
        let TypeKind::Pointer(pointee) = self.module.types[ty] else { return false };
        matches!(self.module.types[pointee], TypeKind::Struct(id) if self.names.structs[id].is_private)
    }

    /// Whether a struct that an external takes or gives by value stands for one of a header's.
    pub(super) fn is_converted_struct(&self, external: ExternalId, ty: Type) -> bool {
        let plan = &self.externals.plans[&external];
        !self.module.is_imported(ty)
            && matches!(self.module.types[ty], TypeKind::Struct(id)
if self.module.structs[id].kind == StructKind::Value && plan.declarer == Declarer::Header && (self.names.structs[id].is_private || plan.is_standard))
    }

    /// An operand as the header's struct of the same name, if it stands for one.
    pub(super) fn as_header_struct(&self, external: ExternalId, operand: Expr, ty: Type) -> Expr {
        if !self.is_converted_struct(external, ty) || matches!(operand, Expr::Pasted(_)) {
            return operand;
        }
        let name = self.module.structs[self.module.types.struct_of(ty)].label.name;
        let types = [c::Type::Struct(c::mangle(name.as_str()).into()), self.c_type(ty)];
        let [theirs, ours] = types.map(Expr::Type);
        self.runtime("PSRT_CONVERT_STRUCT").call([theirs, ours, operand])
    }

    /// A string is left as it is, so that C still checks a format.
    fn conversion(&self, ty: Type) -> Option<Conversion> {
        match self.module.types[ty] {
            TypeKind::Procedure(..) => Some(Conversion::Callback),
            TypeKind::Pointer(_) if ty != Type::STRING => Some(Conversion::Pointer),
            _ => (ty == Type::ADDRESS).then_some(Conversion::Pointer),
        }
    }

    fn wrap_externals(&mut self) {
        let module = self.module;
        let mut pasted = FxHashSet::default();
        for inst in self.functions.iter().flat_map(|&id| module.functions[id].insts()) {
            let Op::CallExternal(id) = inst.op else { continue };
            for (position, operand) in inst.arguments.iter().enumerate() {
                if let Operand::Pasted(..) = operand {
                    pasted.insert((id, position));
                }
            }
        }
        let mut bindings = IndexMap::<Name, IndexMap<Conversions, Vec<ExternalId>>>::new();
        let mut mentioned = FxHashSet::default();
        for (&id, plan) in &self.externals.plans {
            let external = &module.externals[id];
            let (TypeKind::Procedure(parameters, results), Some(name)) = (
                &module.types[external.ty],
                external.text.callee().filter(|_| external.import.is_none()),
            ) else {
                mentioned.extend(&external.text.mentions);
                continue;
            };
            if plan.declarer != Declarer::Header || plan.is_standard {
                continue;
            }
            let mut conversions = Vec::new();
            for (position, &ty) in parameters.iter().enumerate() {
                let is_word = [Type::INTEGER, Type::UNSIGNED, Type::FLOAT].contains(&ty);
                let widen =
                    (is_word && pasted.contains(&(id, position))).then_some(Conversion::Widen(ty));
                conversions.push(self.conversion(ty).filter(|_| !self.is_mirror(ty)).or(widen));
            }
            conversions.extend(results.iter().skip(1).map(|_| None));
            bindings.entry(name.clone()).or_default().entry(conversions).or_default().push(id);
        }
        for (function, ways) in bindings {
            let is_only_way = ways.len() == 1 && !mentioned.contains(&function);
            for (conversions, ids) in ways {
                if conversions.iter().any(Option::is_some) {
                    self.wrap(&function, conversions, &ids, is_only_way);
                }
            }
        }
    }

    fn wrap(
        &mut self,
        function: &Name,
        conversions: Conversions,
        ids: &[ExternalId],
        is_only_way: bool,
    ) {
        let mut name = function.clone();
        if !is_only_way {
            name = self.names.private(&format!("call-{function}"), None);
            for id in ids {
                self.externals.plans[id].callee = Expr::Name(name.clone());
            }
        }
        self.externals.wrappers.push(Wrapper { function: function.clone(), name, conversions });
    }

    pub(super) fn convert_for_c(&self, operand: Expr, conversion: Option<Conversion>) -> Expr {
        match conversion {
            None => operand,
            Some(Conversion::Pointer | Conversion::Callback) => {
                operand.cast(c::Type::VOID.pointer())
            }
            Some(Conversion::Widen(ty)) => {
                self.runtime("PSRT_WIDEN").call([Expr::Type(self.c_type(ty)), operand])
            }
        }
    }

    pub(super) fn declare_externals(&self, printer: &mut Printer) {
        let mut own = IndexMap::new();
        for (&id, plan) in &self.externals.plans {
            if plan.declarer == Declarer::Ourselves {
                own.insert(&self.module.externals[id].text.text, self.module.externals[id].ty);
            }
        }
        own.sort_keys();
        for (name, ty) in own {
            let ty = match &self.module.types[ty] {
                TypeKind::Procedure(parameters, results) => self.signature(parameters, results),
                _ => self.c_type(ty),
            };
            let declaration =
                Declaration { storage: "extern", ty, name: Expr::Name(name.clone()), value: None };
            // It may be a macro, from the C library or the command line.
            printer.directive(&format!("#ifndef {name}"));
            printer.declaration(&declaration, Span::NONE);
            printer.directive("#endif");
        }
        for wrapper in &self.externals.wrappers {
            self.define_wrapper(wrapper, printer);
        }
    }

    fn define_wrapper(
        &self,
        Wrapper { function, name, conversions }: &Wrapper,
        printer: &mut Printer,
    ) {
        let (mut parameters, mut operands) = (Vec::new(), Vec::new());
        for (number, &conversion) in (1..).zip(conversions) {
            let parameter = Expr::name(&format!("_{number}"));
            operands.push(match conversion {
                None => parameter.clone(),
                _ => {
                    self.convert_for_c(Expr::Parenthesized(Box::new(parameter.clone())), conversion)
                }
            });
            parameters.push(parameter);
        }
        let call =
            self.runtime("PSRT_CONVERTING").call([Expr::Name(function.clone()).call(operands)]);
        printer.directive(&format!("#ifndef {function}"));
        printer.define(&Expr::Name(name.clone()).call(parameters), &[call]);
        if name != function {
            printer.directive("#else");
            printer.define(&Expr::Name(name.clone()), &[Expr::Name(function.clone())]);
        }
        printer.directive("#endif");
    }
}
