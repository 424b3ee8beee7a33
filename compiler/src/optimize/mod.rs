//! Makes functions smaller and calls fewer, leaving the rest to the C compiler.
//!
//! What happens to a function depends only on it and on what it calls, never on its callers, so
//! that an edit to one procedure changes the C of few others.

mod constructors;
mod fold;
mod in_place;
mod inline;
pub(crate) mod joins;
mod jumps;
mod loops;
mod prune;
mod split;
mod switch;

use crate::ir::{Function, FunctionId, Module};

pub(crate) use inline::{Advice, Inlining, callees_first, splice};
pub(crate) use prune::prune;

pub(crate) fn optimize(module: &mut Module, advice: &Advice) {
    let mut inliner = inline::Inliner::new(module, advice);
    for id in inline::callees_first(module) {
        rewrite(module, id, |module, function| {
            inliner.forget(function);
            simplify(module, function);
            if module.run_pass("inline", function, |f| inliner.inline_calls(module, f)) {
                simplify(module, function);
            }
            if module.run_pass("loops", function, |f| loops::self_calls_to_jumps(f, id)) {
                simplify(module, function);
            }
            dissolve_data(module, function);
            function.renumber();
            inliner.finish(module, id, function);
        });
    }
    module.helpers = inliner.helpers();
}

/// Does without values of data types where it can. Each round may bare another level of nesting,
/// or another clause of a `match`; their number is fixed, to keep the time linear.
fn dissolve_data(module: &Module, function: &mut Function) {
    const COPYING_ROUNDS: usize = 9;
    const ROUNDS: usize = COPYING_ROUNDS + 3;
    for round in 0..ROUNDS {
        let mut parameters = function.blocks.values().skip(1).flat_map(|block| &block.parameters);
        if !parameters.any(|value| module.is_data_type(value.ty)) {
            return;
        }
        let copied = round < COPYING_ROUNDS
            && module.run_pass("constructors", function, |f| constructors::meet_uses(module, f));
        if !copied && !module.run_pass("split", function, |f| split::split(module, f)) {
            return;
        }
        simplify(module, function);
    }
}

/// For a function in which no more switches are to be formed.
pub(crate) fn match_in_place(module: &Module, function: &mut Function) {
    module.run_pass("in_place", function, |function| {
        if in_place::read_in_place(module, function) {
            prune(function);
        }
    });
}

/// The last pass, since the others do not look into a `switch`.
pub(crate) fn form_switches(module: &mut Module, id: FunctionId) {
    rewrite(module, id, |module, function| {
        if module.run_pass("switch", function, switch::form) {
            simplify(module, function);
        }
    });
}

/// Lets a pass change a function while it reads the rest of the module.
pub(crate) fn rewrite(
    module: &mut Module,
    id: FunctionId,
    pass: impl FnOnce(&Module, &mut Function),
) {
    let original = &mut module.functions[id];
    let (blocks, slots, names) = (
        std::mem::take(&mut original.blocks),
        std::mem::take(&mut original.slots),
        std::mem::take(&mut original.names),
    );
    let mut function =
        Function { blocks, slots, names, results: original.results.clone(), ..*original };
    pass(module, &mut function);
    module.functions[id] = function;
}

pub(crate) fn simplify(module: &Module, function: &mut Function) {
    loop {
        module.run_pass("jumps", function, jumps::shorten);
        let decided_branch = module.run_pass("fold", function, |f| fold::fold(module, f));
        let dropped_parameter = module.run_pass("prune", function, prune);
        if !decided_branch && !dropped_parameter {
            return;
        }
    }
}
