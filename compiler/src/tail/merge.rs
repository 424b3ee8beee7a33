//! Merges each cycle of functions into one, in which their tail calls are jumps.
//!
//! A member that is also called normally, or used as a pointer, stays as a wrapper that enters
//! the merged function. That is an ordinary C call, so the merged function is re-entrant.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::cycles::{Cycle, Table};
use super::successors::{heat_of_group, odds_of_table};
use crate::ast::Comparison;
use crate::freeze::Label;
use crate::ir::{
    Block, BlockData, Callee, ENTRY, Exit, Function, FunctionId, Inst, Module, Op, Operand,
    Operands, Origin, Type, TypeKind, Value, verify,
};
use crate::optimize::{rewrite, simplify};
use crate::source::{Symbol, symbol};

/// Where each member starts in the merged function.
type Starts = FxHashMap<FunctionId, Block>;

pub(super) fn merge(module: &mut Module, cycles: &[Cycle]) {
    let before = module.watch.is_on("merge").then(|| module.to_string());
    let merged: Vec<_> = cycles.iter().map(|cycle| merge_bodies(module, cycle)).collect();
    // Now that the jumps are no references, this tells which members are still entered.
    let reach = module.reach();
    for (cycle, (id, starts)) in cycles.iter().zip(merged) {
        let entries: Vec<_> =
            cycle.members.iter().copied().filter(|&member| reach.functions[member]).collect();
        let home = match entries[..] {
            [] => continue,
            [only] => enter_directly(module, id, only, starts[&only]),
            _ => enter_by_wrappers(module, id, &entries, &starts),
        };
        rewrite(module, home, |module, function| {
            verify(module, function, "merging");
            simplify(module, function);
        });
    }
    if let Some(before) = before {
        module.watch.note("merge", &before, &module.to_string());
    }
}

fn merge_bodies(module: &mut Module, cycle: &Cycle) -> (FunctionId, Starts) {
    let first = &module.functions[cycle.members[0]];
    let vector = cycle.tables.iter().find_map(|(table, _)| {
        if let Table::Vector(id) = table { Some(module.statics[*id].label) } else { None }
    });
    let base = vector.unwrap_or(first.label);
    let label = Label { name: Symbol::new(&format!("{}-group", base.name)), ..base };
    let mut merged = Function::new(label, first.span, Origin::Local, first.results.clone());
    merged.heat = heat_of_group(module, &cycle.members);
    let (mut starts, mut first_values) = (Starts::default(), Vec::new());
    for &member in &cycle.members {
        first_values.push(merged.names.len());
        starts.insert(member, merged.absorb(&module.functions[member]));
    }
    let hubs: FxHashMap<_, _> = cycle
        .tables
        .iter()
        .map(|(table, targets)| (*table, hub(&mut merged, module, (*table, targets), &starts)))
        .collect();
    let id = module.functions.next_key();
    for (&member, first_value) in cycle.members.iter().zip(first_values) {
        let (start, function) = (starts[&member], &mut module.functions[member]);
        merged.blocks[start].label = Some(function.label.name);
        for original in function.blocks.keys() {
            let exit = &mut merged.blocks[Block::new(start.index() + original.index())].exit;
            match (&*exit, cycle.sites.get(&(member, original))) {
                (Exit::TailCall(Callee::Direct(callee), arguments), _)
                    if starts.contains_key(callee) =>
                {
                    *exit = Exit::Jump(starts[callee], arguments.clone());
                }
                (Exit::TailCall(_, arguments), Some((table, index)))
                    if hubs.contains_key(table) =>
                {
                    let index =
                        index.value().map_or(*index, |value| value.shifted(first_value).into());
                    *exit = Exit::Jump(
                        hubs[table],
                        std::iter::once(index).chain(arguments[1..].iter().copied()).collect(),
                    );
                }
                _ => {}
            }
        }
        replace_body(function, Exit::TailCall(Callee::Direct(id), Operands::new()));
    }
    // The loads that fed the indirect calls would keep their vectors, and so every member, alive.
    let uses = merged.use_counts();
    for block in merged.blocks.values_mut() {
        block
            .insts
            .retain(|inst| !matches!(inst.op, Op::Load(_)) || uses[inst.results[0].index()] > 0);
    }
    (module.functions.push(merged), starts)
}

fn replace_body(function: &mut Function, exit: Exit) {
    let entry = BlockData {
        parameters: function.parameters().into(),
        exit,
        span: function.span,
        ..Default::default()
    };
    (function.blocks, function.slots) = ([entry].into_iter().collect(), Default::default());
}

/// The block that every tail call through a table jumps to, with the index and the arguments.
fn hub(
    merged: &mut Function,
    module: &Module,
    (table, targets): (Table, &[Option<FunctionId>]),
    starts: &Starts,
) -> Block {
    let (name, index_type, procedure) = match table {
        Table::Vector(id) => (
            module.statics[id].label.name,
            Type::INTEGER,
            module.types.pointee(module.statics[id].ty),
        ),
        Table::Procedures(ty) => (symbol!("dispatch"), ty, ty),
    };
    let TypeKind::Procedure(parameters, _) = &module.types[procedure] else {
        unreachable!("it is called")
    };
    let hub = merged.new_block();
    merged.blocks[hub].label = Some(name);
    let index = Operand::from(merged.add_parameter(hub, index_type, Some(symbol!("next"))));
    let arguments: Operands = parameters
        .iter()
        .map(|&ty| merged.add_parameter(hub, ty, Some(symbol!("argument"))).into())
        .collect();
    let mut made = FxHashMap::default();
    let mut arrival = |merged: &mut Function, target: Option<FunctionId>| {
        *made.entry(target).or_insert_with(|| {
            let exit = target.map_or(Exit::Unreachable, |id| match starts.get(&id) {
                Some(&start) => Exit::Jump(start, arguments.clone()),
                None => Exit::TailCall(Callee::Direct(id), arguments.clone()),
            });
            let (label, span) = target.map_or((symbol!("none"), merged.span), |id| {
                (module.functions[id].label.name, module.functions[id].span)
            });
            merged.blocks.push(BlockData { exit, span, label: Some(label), ..Default::default() })
        })
    };
    if index_type == Type::INTEGER || module.numbered.contains_key(&procedure) {
        let blocks = targets.iter().map(|&target| arrival(merged, target)).collect();
        merged.blocks[hub].exit = Exit::Dispatch(index, blocks);
        merged.blocks[hub].odds = odds_of_table(module, targets);
        return hub;
    }
    // C may see these pointers, and may have made some. So they are compared one by one.
    let mut current = hub;
    for &target in targets.iter().flatten().filter(|target| starts.contains_key(target)) {
        let (found, next, same) = (
            arrival(merged, Some(target)),
            merged.new_block(),
            merged.new_value(Type::BOOLEAN, None),
        );
        let arguments = smallvec::smallvec![index, Operand::Function(target, procedure)];
        let (span, block) = (merged.span, &mut merged.blocks[current]);
        block.insts.push(Inst {
            op: Op::Compare(Comparison::Equal),
            arguments,
            results: smallvec::smallvec![same],
            span,
        });
        block.exit = Exit::Branch(same.into(), [found, next]);
        current = next;
    }
    merged.blocks[current].exit =
        Exit::TailCall(Callee::Pointer, std::iter::once(index).chain(arguments).collect());
    hub
}

/// The one member that is entered takes the merged body as its own.
fn enter_directly(
    module: &mut Module,
    merged: FunctionId,
    member: FunctionId,
    start: Block,
) -> FunctionId {
    let mut body = module.functions[merged].clone();
    replace_body(&mut module.functions[merged], Exit::Unreachable);
    let original = &module.functions[member];
    (body.label, body.span, body.origin, body.export) =
        (original.label, original.span, original.origin, original.export);
    let arguments = original
        .parameters()
        .iter()
        .map(|value| body.add_parameter(ENTRY, value.ty, original.names[value.index()]).into())
        .collect();
    (body.blocks[ENTRY].exit, body.blocks[ENTRY].span) = (Exit::Jump(start, arguments), body.span);
    module.functions[member] = body;
    member
}

/// The merged function takes the number of an entry, and enough arguments of each type for any.
fn enter_by_wrappers(
    module: &mut Module,
    id: FunctionId,
    entries: &[FunctionId],
    starts: &Starts,
) -> FunctionId {
    let selector = module.functions[id].add_parameter(ENTRY, Type::INTEGER, Some(symbol!("entry")));
    let (mut cases, mut passed) = (Vec::new(), Vec::new());
    for (number, &entry) in (0..).zip(entries) {
        let mut pairs: Vec<(Value, Value)> = Vec::new();
        for own in module.functions[entry].parameters().to_vec() {
            let merged = &mut module.functions[id];
            let is_free = |shared: &&Value| {
                shared.ty == own.ty && pairs.iter().all(|(taken, _)| taken != *shared)
            };
            let shared = merged.parameters()[1..].iter().find(is_free).copied();
            pairs.push((
                shared.unwrap_or_else(|| {
                    merged.add_parameter(ENTRY, own.ty, Some(symbol!("argument")))
                }),
                own,
            ));
        }
        let merged = &mut module.functions[id];
        let exit =
            Exit::Jump(starts[&entry], pairs.iter().map(|&(shared, _)| shared.into()).collect());
        cases.push((
            Operand::integer(number),
            merged.blocks.push(BlockData { exit, span: merged.span, ..Default::default() }),
        ));
        passed.push(pairs);
    }
    for ((number, &entry), pairs) in (0..).zip(entries).zip(passed) {
        let argument = |shared: &Value| {
            pairs
                .iter()
                .find(|(taken, _)| taken == shared)
                .map_or(Operand::zero(shared.ty), |&(_, own)| own.into())
        };
        let arguments = std::iter::once(Operand::integer(number))
            .chain(module.functions[id].parameters()[1..].iter().map(argument));
        module.functions[entry].blocks[ENTRY].exit =
            Exit::TailCall(Callee::Direct(id), arguments.collect());
    }
    let (_, last) = cases.pop().expect("there are several entries");
    let merged = &mut module.functions[id];
    (merged.blocks[ENTRY].exit, merged.blocks[ENTRY].span) =
        (Exit::Switch(selector.into(), cases, last), merged.span);
    id
}
