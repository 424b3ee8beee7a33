//! Shortens control flow: skips blocks that only pass control on, joins those that always follow
//! each other, and drops those that nothing reaches.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use crate::ir::{Block, BlockData, Exit, Function, Operand, Operands};

pub(super) fn shorten(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    skip_empty_blocks(function);
    let order = function.reverse_postorder();
    let mut entries = SecondaryMap::<Block, u32>::with_capacity(function.blocks.len());
    for target in order.iter().flat_map(|&block| function.blocks[block].exit.targets()) {
        entries[target] += 1;
    }

    let mut replacements = vec![None; function.names.len()];
    let mut renamed = SecondaryMap::<Block, Block>::with_capacity(function.blocks.len());
    let mut blocks = PrimaryMap::with_capacity(order.len());
    for id in order {
        if id.index() > 0 && entries[id] == 0 {
            continue;
        }
        let mut block = std::mem::take(&mut function.blocks[id]);
        while let Exit::Jump(next, arguments) = &block.exit
            && entries[*next] == 1
            && !matches!(function.blocks[*next].exit, Exit::Dispatch(..))
        {
            entries[*next] = 0;
            let BlockData { parameters, insts, exit, span, label, odds } =
                std::mem::take(&mut function.blocks[*next]);
            for (parameter, &argument) in parameters.into_iter().zip(arguments) {
                let argument = resolved(argument, &replacements);
                replacements[parameter.index()] = Some(argument);
                if let Some(value) = argument.value() {
                    function.names[value.index()] =
                        function.names[value.index()].or(function.names[parameter.index()]);
                }
            }
            if block.insts.is_empty() && id.index() > 0 {
                block.label = block.label.or(label);
            }
            block.insts.extend(insts);
            (block.exit, block.span) = (exit, span);
            block.odds = odds;
        }
        renamed[id] = blocks.push(block);
    }
    for block in blocks.values_mut() {
        block.exit.retarget(|target| renamed[target]);
        for operand in block.operands_mut() {
            *operand = resolved(*operand, &replacements);
        }
    }
    function.blocks = blocks;
}

pub(super) fn resolved(mut operand: Operand, replacements: &[Option<Operand>]) -> Operand {
    while let Some(next) = operand.value().and_then(|value| replacements[value.index()]) {
        operand = next;
    }
    operand
}

/// Whether it gives several variables their first values, which its jumpers should not all repeat.
fn starts_variables(block: &BlockData) -> bool {
    let Exit::Jump(_, arguments) = &block.exit else { return false };
    let constants = arguments.iter().filter(|argument| argument.value().is_none());
    block.parameters.is_empty() && constants.count() > 1
}

/// A block with nothing but an exit lends that exit to the blocks that jump to it.
fn skip_empty_blocks(function: &mut Function) {
    let mut outside_uses = function.use_counts();
    for block in function.blocks.values() {
        let own = block
            .exit
            .operands()
            .iter()
            .filter_map(|operand| operand.value())
            .filter(|value| block.parameters.contains(value));
        for value in own {
            outside_uses[value.index()] -= 1;
        }
    }
    let is_bare = |block: &BlockData| {
        block.insts.is_empty()
            && block.parameters.iter().all(|value| outside_uses[value.index()] == 0)
    };
    // Later blocks first, so that each exit borrowed is already as short as it gets.
    for id in function.reverse_postorder().into_iter().rev() {
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        if let Exit::Jump(target, arguments) = &exit
            && let next = &function.blocks[*target]
            && *target != id
            && is_bare(next)
            && !starts_variables(next)
            && matches!(
                next.exit,
                Exit::Jump(..) | Exit::Branch(..) | Exit::Return(_) | Exit::Unreachable
            )
        {
            let mut borrowed = next.exit.clone();
            for operand in borrowed.operands_mut() {
                if let Some(position) =
                    next.parameters.iter().position(|&value| Operand::Value(value) == *operand)
                {
                    *operand = arguments[position];
                }
            }
            exit = borrowed;
            function.blocks[id].odds = next.odds.clone();
        }
        if let Exit::Branch(Operand::Word(value, _), targets) = exit {
            exit = Exit::Jump(targets[usize::from(value == 0)], Operands::new());
        }
        exit.retarget(|target| match &function.blocks[target] {
            BlockData {
                exit: Exit::Jump(next, arguments), parameters, insts, label: None, ..
            } if arguments.is_empty() && parameters.is_empty() && insts.is_empty() => *next,
            _ => target,
        });
        function.blocks[id].exit = exit;
    }
}
