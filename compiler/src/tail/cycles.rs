//! Finds the functions that must share one C function.
//!
//! The whole program is here, so the targets of an indirect tail call can be listed: the
//! elements of a constant vector, or else every function of that type that is used as a value.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ir::{
    Block, Callee, Exit, Function, FunctionId, Initial, Module, Op, Operand, Place, Reach,
    StaticId, Type,
};

/// What an indirect tail call goes through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Vector(StaticId),
    Procedures(Type),
}

#[derive(Default)]
pub(super) struct Cycle {
    /// In the order of the source.
    pub(super) members: Vec<FunctionId>,
    /// The function at each index of each table, if there is one.
    pub(super) tables: Vec<(Table, Vec<Option<FunctionId>>)>,
    /// For each block that ends in an indirect tail call, its table and the index into it.
    pub(super) sites: FxHashMap<(FunctionId, Block), (Table, Operand)>,
}

pub(super) fn find(module: &mut Module) -> Vec<Cycle> {
    let reach = module.reach();
    let mut graph = DiGraph::<(), ()>::new();
    for _ in module.functions.keys() {
        graph.add_node(());
    }
    let node = |id: FunctionId| NodeIndex::new(id.index());
    let mut tables = IndexMap::<Table, Vec<Option<FunctionId>>, FxBuildHasher>::default();
    let mut sites = FxHashMap::<FunctionId, Vec<_>>::default();
    for (id, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
        for (block, data) in &function.blocks {
            let target = match &data.exit {
                Exit::TailCall(Callee::Direct(callee), _) => node(*callee),
                Exit::TailCall(Callee::Pointer, arguments) => {
                    let (table, index) = table_of(arguments[0], function, module, &reach);
                    sites.entry(id).or_default().push(((id, block), (table, index)));
                    let entry = tables.entry(table);
                    let hub = NodeIndex::new(module.functions.len() + entry.index());
                    entry.or_insert_with(|| {
                        graph.add_node(());
                        let targets = targets(table, module, &reach);
                        for &target in targets.iter().flatten() {
                            graph.add_edge(hub, node(target), ());
                        }
                        targets
                    });
                    hub
                }
                _ => continue,
            };
            graph.add_edge(node(id), target, ());
        }
    }

    let mut cycles = Vec::new();
    for nodes in tarjan_scc(&graph)
        .into_iter()
        .filter(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]))
    {
        let mut cycle = Cycle::default();
        for index in nodes.into_iter().map(NodeIndex::index) {
            match index.checked_sub(module.functions.len()).and_then(|hub| tables.get_index(hub)) {
                Some((table, targets)) => cycle.tables.push((*table, targets.clone())),
                None => cycle.members.push(FunctionId::new(index)),
            }
        }
        cycle.sites = cycle.members.iter().filter_map(|id| sites.remove(id)).flatten().collect();
        cycles.push(cycle);
    }
    for cycle in &mut cycles {
        // What dispatches into a cycle from outside joins it too, or every target would need a wrapper.
        let is_own = |table: &Table| cycle.tables.iter().any(|(own, _)| own == table);
        let joining =
            sites.extract_if(|_, sites| sites.iter().any(|(_, (table, _))| is_own(table)));
        for (id, sites) in joining {
            cycle.members.push(id);
            cycle.sites.extend(sites);
        }
        cycle.members.sort_by_key(|&id| (module.functions[id].span, id));
    }
    number_procedures(module, &cycles, &reach);
    cycles
}

fn table_of(
    pointer: Operand,
    function: &Function,
    module: &Module,
    reach: &Reach,
) -> (Table, Operand) {
    let load = function
        .insts()
        .find(|inst| inst.op == Op::Load(Place::Element) && pointer == inst.results[0].into());
    let is_listed = |initial: &Initial| matches!(initial, Initial::Unset | Initial::Constant(_));
    match load.map(|inst| &inst.arguments[..]) {
        Some(&[Operand::Static(vector, _), index])
            if !reach.exposed[vector]
                && module.statics[vector].initials().iter().all(is_listed) =>
        {
            (Table::Vector(vector), index)
        }
        _ => (Table::Procedures(pointer.ty()), pointer),
    }
}

fn targets(table: Table, module: &Module, reach: &Reach) -> Vec<Option<FunctionId>> {
    match table {
        Table::Vector(vector) => {
            let function = |initial: &Initial| match initial {
                Initial::Constant(Operand::Function(id, _)) => Some(*id),
                _ => None,
            };
            module.statics[vector].initials().iter().map(function).collect()
        }
        Table::Procedures(ty) => {
            let mut all: Vec<_> = module
                .functions
                .keys()
                .filter(|&id| reach.values[id] && module.functions[id].has_type(&module.types[ty]))
                .collect();
            all.sort_by_key(|&id| (module.functions[id].span, id));
            std::iter::once(None).chain(all.into_iter().map(Some)).collect()
        }
    }
}

/// Procedures that C never sees need not be pointers. As small numbers they index a jump table.
fn number_procedures(module: &mut Module, cycles: &[Cycle], reach: &Reach) {
    let shared = module.types_shared_with_c(reach);
    for (table, targets) in cycles.iter().flat_map(|cycle| &cycle.tables) {
        if let Table::Procedures(ty) = table
            && !shared.contains(ty)
        {
            module.numbered.insert(*ty, targets.iter().flatten().copied().collect());
        }
    }
}
