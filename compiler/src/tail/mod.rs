//! Makes every cycle of tail calls run in constant stack, whatever the C compiler does.
//!
//! A tail call can become a jump only inside one function, so each cycle is merged into one.
//! Then the globals that a function's loops work hardest are moved into its locals.

mod cycles;
mod merge;

use crate::ir::Module;
use crate::optimize::form_switches;

pub(crate) fn merge_tail_calls(module: &mut Module) {
    let cycles = cycles::find(module);
    merge::merge(module, &cycles);
    let reach = module.reach();
    for id in module.functions.keys().filter(|&id| reach.functions[id]) {
        form_switches(module, id);
    }
}
