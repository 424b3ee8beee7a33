//! Makes every cycle of tail calls run in constant stack, whatever the C compiler does.
//!
//! A tail call can become a jump only inside one function, so each cycle is merged into one.
//! Then the globals that a function's loops work hardest are moved into its locals, and loops
//! around a `switch` are threaded. What a profile says guides these, and is then written as hints.

mod cases;
mod cycles;
mod effects;
mod fates;
mod frequency;
mod guesses;
mod hints;
mod hot_calls;
mod merge;
mod polling;
mod quick;
mod registers;
mod successors;
mod threading;

use crate::ir::Module;
use crate::optimize::{form_switches, match_in_place, rewrite, simplify};

/// For a debugger, every call stays a call of the procedure that the source names.
pub(crate) fn merge_tail_calls(module: &mut Module, is_for_debugger: bool) {
    let cycles = cycles::find(module);
    merge::merge(module, &cycles);

    let reach = module.reach();
    let mut functions: Vec<_> = module.functions.keys().filter(|&id| reach.functions[id]).collect();
    let mut effects = effects::Effects::new(module, &reach);
    let polling =
        polling::Polling::new(functions.iter().map(|&id| &module.functions[id]), &effects);
    let shared = module.types_seen_as_bytes(&reach);
    for &id in &functions {
        rewrite(module, id, |module, function| {
            module.run_pass("polling", function, |function| polling.apply(function, &effects));
        });
    }
    hot_calls::inline_hot_calls(module);
    for &id in &functions {
        form_switches(module, id);
    }
    if !is_for_debugger {
        for [original, quick] in quick::add_quick_functions(module, &reach) {
            effects.add_copy(original, quick);
            functions.push(quick);
        }
    }
    let laborious = hints::find_laborious(module);
    for &id in &functions {
        rewrite(module, id, |module, function| {
            module.run_pass("registers", function, |function| {
                registers::keep_in_locals(module, function, &effects)
            });
            match_in_place(module, function);
            if module.run_pass("threading", function, |f| threading::thread(module, f, &shared)) {
                simplify(module, function);
            }
            module.run_pass("guesses", function, guesses::guess_next_handlers);
            module.run_pass("cases", function, |f| cases::test_likeliest_first(module, f));
            module.run_pass("hints", function, |f| hints::write_hints(f, &laborious));
        });
    }
}
