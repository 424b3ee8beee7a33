//! Checks that a pass has left the intermediate form well made.

use super::{
    Block, Callee, ENTRY, Exit, Function, Inst, Module, Op, Operand, Place, Type, TypeKind,
};

/// Does nothing in a release build.
pub(crate) fn verify(module: &Module, function: &Function, pass: &str) {
    if cfg!(debug_assertions)
        && let Err(fault) = check(module, function)
    {
        panic!("after {pass}: {fault}\n{}", module.show_function(function));
    }
}

fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

fn types_of(operands: &[Operand]) -> Vec<Type> {
    operands.iter().map(|operand| operand.ty()).collect()
}

fn check(module: &Module, function: &Function) -> Result<(), String> {
    let graph = function.graph();
    require(graph.predecessors[ENTRY].is_empty(), "the entry is a jump target")?;
    let mut homes: Vec<Option<(Block, Type)>> = vec![None; function.names.len()];
    for &id in &graph.order {
        let block = &function.blocks[id];
        let define = |homes: &mut Vec<_>, values: &[super::Value]| {
            let fresh = |value: &super::Value| {
                Option::replace(&mut homes[value.index()], (id, value.ty)).is_none()
                    && value.ty != Type::UNIT
            };
            require(values.iter().all(fresh), "a value is defined twice, or has no type")
        };
        let uses = |homes: &Vec<Option<(Block, Type)>>, operands: &[Operand]| {
            let is_known = |value: super::Value| {
                homes[value.index()]
                    .is_some_and(|(home, ty)| ty == value.ty && graph.dominates(home, id))
            };
            require(
                operands.iter().filter_map(|operand| operand.value()).all(is_known),
                "a value is used where it is not defined",
            )
        };
        let mut check_block = || {
            define(&mut homes, &block.parameters)?;
            for inst in &block.insts {
                uses(&homes, &inst.arguments)?;
                require(is_well_typed(module, function, inst), "an instruction is ill-typed")?;
                define(&mut homes, &inst.results)?;
            }
            uses(&homes, block.exit.operands())?;
            check_exit(module, function, &block.exit)?;
            require(
                !matches!(block.exit, Exit::Dispatch(..)) || block.insts.is_empty(),
                "a dispatch is not alone",
            )
        };
        check_block().map_err(|fault| format!("in {id}, {fault}"))?;
    }
    Ok(())
}

fn check_exit(module: &Module, function: &Function, exit: &Exit) -> Result<(), &'static str> {
    let given = types_of(exit.operands());
    let takes = |target: Block, types: &[Type]| {
        function.blocks[target].parameters.iter().map(|value| &value.ty).eq(types)
    };
    match exit {
        Exit::Jump(target, _) => require(takes(*target, &given), "a jump's arguments do not fit"),
        Exit::Return(_) => require(given == function.results, "the results do not fit"),
        Exit::TailCall(callee, _) => require(
            is_call(module, function, *callee, &given, &function.results),
            "a tail call does not fit",
        ),
        Exit::Branch(..) if given != [Type::BOOLEAN] => Err("a condition is not a boolean"),
        _ => require(
            exit.targets().into_iter().all(|target| takes(target, &[])),
            "a branch leads to parameters",
        ),
    }
}

fn is_call(
    module: &Module,
    caller: &Function,
    callee: Callee,
    given: &[Type],
    results: &[Type],
) -> bool {
    match callee {
        Callee::Direct(id) => {
            // A function that is being rewritten has been taken out of the module.
            let callee = Some(&module.functions[id])
                .filter(|callee| !callee.blocks.is_empty())
                .unwrap_or(caller);
            callee.parameters().iter().map(|value| &value.ty).eq(given) && callee.results == results
        }
        Callee::Pointer => {
            module.types[given[0]] == TypeKind::Procedure(given[1..].to_vec(), results.to_vec())
        }
    }
}

fn is_well_typed(module: &Module, function: &Function, inst: &Inst) -> bool {
    let given = types_of(&inst.arguments);
    let results: Vec<_> = inst.results.iter().map(|value| value.ty).collect();
    let field = |whole, variant: u16, index: u16| {
        let variant = &module.structs[module.types.struct_of(whole)].variants[usize::from(variant)];
        module.types.reads_as(variant.fields[usize::from(index)].1)
    };
    let held = |place, locators: &[Type]| match (place, locators) {
        (Place::Global(id), []) => Some(module.types.reads_as(module.globals[id].ty)),
        (Place::Slot(slot), []) => Some(module.types.reads_as(function.slots[slot].1)),
        (Place::Element, &[pointer, Type::INTEGER]) => {
            Some(module.types.reads_as(module.types.pointee(pointer)))
        }
        (Place::Field(index), &[pointer]) => Some(field(pointer, 0, index)),
        (Place::Memory(cell), [Type::ADDRESS]) => Some(Type::scalar(cell.reads_as())),
        _ => None,
    };
    match (inst.op, &given[..], &results[..]) {
        (Op::Integer(_), &[a, b], &[result]) => {
            [Type::INTEGER, Type::UNSIGNED].contains(&a) && a == b && a == result
        }
        (Op::Float(_), _, [Type::FLOAT]) => given.iter().all(|&ty| ty == Type::FLOAT),
        (Op::Compare(_), [a, b], [Type::BOOLEAN]) => a == b,
        (Op::Select, [Type::BOOLEAN, a, b], [result]) => a == b && a == result,
        (Op::Load(place) | Op::LoadVolatile(place), _, &[result]) => {
            held(place, &given) == Some(result)
        }
        (Op::Store(place) | Op::StoreVolatile(place), [locators @ .., value], []) => {
            held(place, locators) == Some(*value)
        }
        (Op::Poll(id), [], [ty]) | (Op::Post(id), [ty], []) => module.globals[id].ty == *ty,
        (Op::Payload(variant, index), &[whole], &[result]) => {
            field(whole, variant, index) == result
        }
        (Op::Locate(place), _, &[result]) => {
            let element = module.held(place, &inst.arguments).map(|ty| module.element_type(ty));
            held(place, &given).is_some() && element == Some(module.types.pointee(result))
        }
        (Op::Distance, [a, b], [Type::INTEGER]) => a == b,
        (Op::SizeOf(_), [], [Type::INTEGER]) | (Op::Clear, [_], []) => true,
        (Op::Call(callee), ..) => is_call(module, function, callee, &given, &results),
        (Op::Not, [Type::BOOLEAN], [Type::BOOLEAN])
        | (Op::Offset, [Type::ADDRESS, Type::INTEGER], [Type::ADDRESS])
        | (Op::Tag, [_], [Type::INTEGER])
        | (Op::Allocate(_), [] | [Type::INTEGER], [_])
        | (Op::Convert, [_], [_])
        | (Op::External(..), [], [_])
        | (Op::Build(_), _, [_])
        | (Op::CallExternal(_) | Op::Runtime(_), ..) => true,
        _ => false,
    }
}
