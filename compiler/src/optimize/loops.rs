//! Turns a function's tail calls of itself into jumps.

use crate::ir::{BlockData, Callee, ENTRY, Exit, Function, FunctionId};

/// Tells whether there were any.
pub(super) fn self_calls_to_jumps(function: &mut Function, id: FunctionId) -> bool {
    let calls_itself = |block: &BlockData| matches!(block.exit, Exit::TailCall(Callee::Direct(callee), _) if callee == id);
    if !function.blocks.values().any(calls_itself) {
        return false;
    }
    let body = std::mem::take(&mut function.blocks[ENTRY]);
    let parameters = body.parameters.clone();
    let head = function.blocks.push(body);
    let initial = parameters
        .iter()
        .map(|value| function.add_parameter(ENTRY, value.ty, function.names[value.index()]).into())
        .collect();
    (function.blocks[ENTRY].exit, function.blocks[ENTRY].span) =
        (Exit::Jump(head, initial), function.span);
    for block in function.blocks.values_mut().filter(|block| calls_itself(block)) {
        block.exit = Exit::Jump(head, block.exit.operands().into());
    }
    true
}
