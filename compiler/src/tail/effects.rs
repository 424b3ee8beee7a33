//! Which globals each call may read or write.
//!
//! C can touch the exported variables, and can call back into the exported procedures and into
//! those whose pointers it may be given. So an external may do whatever they do.

use std::rc::Rc;

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::ir::{
    Callee, Effect, Function, FunctionId, GlobalId, Module, Op, Operand, Place, Reach, Type,
    TypeKind,
};

/// A larger set counts as every global, which keeps the analysis linear.
const LARGEST_SET: usize = 200;

#[derive(Clone, Default)]
enum Globals {
    #[default]
    None,
    /// In ascending order.
    Some(Rc<[GlobalId]>),
    All,
}

impl Globals {
    fn contains(&self, global: GlobalId) -> bool {
        match self {
            Globals::None => false,
            Globals::Some(all) => all.binary_search(&global).is_ok(),
            Globals::All => true,
        }
    }

    fn new(mut all: Vec<GlobalId>) -> Globals {
        all.sort_unstable();
        all.dedup();
        match all.len() {
            0 => Globals::None,
            1..=LARGEST_SET => Globals::Some(all.into()),
            _ => Globals::All,
        }
    }

    fn union<'a>(sets: impl Iterator<Item = &'a Globals>) -> Globals {
        let mut all = Vec::new();
        for set in sets {
            match set {
                Globals::None => {}
                Globals::Some(more) => all.extend(more.iter()),
                Globals::All => return Globals::All,
            }
        }
        Globals::new(all)
    }
}

#[derive(Clone, Default)]
struct Touched {
    read: Globals,
    written: Globals,
    /// Whether it loops or recurs.
    repeats: bool,
}

pub(super) struct Effects {
    /// By node: each function, then C, then each type of procedure that is called through.
    touched: Vec<Touched>,
    foreign: NodeIndex,
    pointers: FxHashMap<Type, NodeIndex>,
    /// What a signal handler may write.
    asynchronous: SecondaryMap<GlobalId, bool>,
}

fn node(id: FunctionId) -> NodeIndex {
    NodeIndex::new(id.index())
}

impl Effects {
    pub(super) fn new(module: &Module, reach: &Reach) -> Effects {
        let mut graph = DiGraph::<Touched, ()>::new();
        for (id, function) in &module.functions {
            graph.add_node(if reach.functions[id] {
                own_effects(function)
            } else {
                Touched::default()
            });
        }
        let exported = Globals::new(
            module.globals.keys().filter(|&id| module.globals[id].export.is_some()).collect(),
        );
        let foreign =
            graph.add_node(Touched { read: exported.clone(), written: exported, repeats: false });
        let shared = module.types_shared_with_c(reach);
        let (mut pointers, mut entries, mut callers) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        for &ty in reach
            .called
            .union(&shared)
            .filter(|&&ty| matches!(module.types[ty], TypeKind::Procedure(..)))
        {
            let pointer = *pointers.entry(ty).or_insert(graph.add_node(Touched::default()));
            let is_target = |&id: &FunctionId| {
                reach.values[id] && module.functions[id].has_type(&module.types[ty])
            };
            let targets: Vec<_> = module.functions.keys().filter(is_target).map(node).collect();
            graph.extend_with_edges(targets.iter().map(|&target| (pointer, target)));
            if shared.contains(&ty) {
                entries.extend(targets);
                callers.push(pointer);
            }
        }
        for (id, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
            let mut callees = Vec::new();
            function.each_call(|callee, arguments| {
                callees.push(if let Callee::Direct(callee) = callee {
                    node(callee)
                } else {
                    pointers[&arguments[0].ty()]
                });
            });
            callees.sort_unstable();
            callees.dedup();
            graph.extend_with_edges(callees.into_iter().map(|callee| (node(id), callee)));
            entries.extend(function.export.map(|_| node(id)));
            callers.extend(
                function
                    .insts()
                    .any(|inst| matches!(inst.op, Op::CallExternal(_)))
                    .then(|| node(id)),
            );
        }

        let mut asynchronous: SecondaryMap<_, _> =
            module.globals.iter().map(|(id, global)| (id, global.export.is_some())).collect();
        let without_c = if entries.is_empty() { Vec::new() } else { propagate(&graph) };
        for entry in entries.iter().map(|entry| &without_c[entry.index()]) {
            let written = match &entry.written {
                Globals::None => Vec::new(),
                Globals::Some(written) => written.to_vec(),
                Globals::All if entry.repeats && matches!(entry.read, Globals::All) => Vec::new(),
                Globals::All => module.globals.keys().collect(),
            };
            // What goes round reading a variable is the program that watches it, not a handler.
            let watches = |global: &GlobalId| entry.repeats && entry.read.contains(*global);
            written
                .into_iter()
                .filter(|global| !watches(global))
                .for_each(|global| asynchronous[global] = true);
        }
        graph.extend_with_edges(entries.into_iter().map(|entry| (foreign, entry)));
        graph.extend_with_edges(callers.into_iter().map(|caller| (caller, foreign)));
        Effects { touched: propagate(&graph), foreign, pointers, asynchronous }
    }

    /// Whether a signal handler may write a global.
    pub(super) fn is_asynchronous(&self, global: GlobalId) -> bool {
        self.asynchronous[global]
    }

    /// Whether a call may use a global at all, and whether it may write it.
    pub(super) fn of(&self, op: Op, arguments: &[Operand], global: GlobalId) -> (bool, bool) {
        let halts = matches!(op, Op::Runtime(routine) if routine.effect == Effect::Halts);
        let callee = match op {
            Op::Call(Callee::Direct(id)) => node(id),
            Op::Call(Callee::Pointer) => self.pointers[&arguments[0].ty()],
            Op::CallExternal(_) if named_globals(arguments).any(|named| named == global) => {
                return (true, true);
            }
            Op::CallExternal(_) => self.foreign,
            // C may look on the way out.
            _ if halts => self.foreign,
            _ => return (false, false),
        };
        let Touched { read, written, .. } = &self.touched[callee.index()];
        (read.contains(global) || written.contains(global), written.contains(global) && !halts)
    }
}

fn own_effects(function: &Function) -> Touched {
    let (mut read, mut written) = (Vec::new(), Vec::new());
    for inst in function.insts() {
        match inst.op {
            Op::Load(Place::Global(global)) => read.push(global),
            Op::Store(Place::Global(global)) => written.push(global),
            Op::CallExternal(_) => written.extend(named_globals(&inst.arguments)),
            _ => {}
        }
    }
    Touched { read: Globals::new(read), written: Globals::new(written), repeats: function.loops() }
}

/// Adds to each node what all that it leads to may do.
fn propagate(graph: &DiGraph<Touched, ()>) -> Vec<Touched> {
    let mut touched: Vec<_> = graph.node_weights().cloned().collect();
    for cycle in tarjan_scc(graph) {
        let parts = || {
            cycle
                .iter()
                .flat_map(|&member| graph.neighbors(member).chain([member]))
                .map(|part| &touched[part.index()])
        };
        let all = Touched {
            read: Globals::union(parts().map(|part| &part.read)),
            written: Globals::union(parts().map(|part| &part.written)),
            repeats: cycle.len() > 1
                || graph.contains_edge(cycle[0], cycle[0])
                || parts().any(|part| part.repeats),
        };
        cycle.iter().for_each(|member| touched[member.index()] = all.clone());
    }
    touched
}

fn named_globals(arguments: &[Operand]) -> impl Iterator<Item = GlobalId> {
    arguments
        .iter()
        .filter_map(|operand| if let Operand::Global(id, _) = operand { Some(*id) } else { None })
}
