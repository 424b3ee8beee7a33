//! Which globals each call may read or write.
//!
//! C can touch the exported variables, and can call back into the exported procedures and into
//! those whose pointers it may be given. So an external may do whatever they do.

use std::rc::Rc;

use cranelift_entity::EntityRef;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::ir::{
    Callee, Effect, FunctionId, GlobalId, Module, Op, Operand, Place, Reach, Type, TypeKind,
};

/// A larger set counts as every global, which keeps the analysis linear.
const LARGEST_SET: usize = 200;

#[derive(Clone)]
pub(super) enum Globals {
    /// In ascending order.
    Some(Rc<[GlobalId]>),
    All,
}

impl Globals {
    pub(super) fn contains(&self, global: GlobalId) -> bool {
        match self {
            Globals::Some(all) => all.binary_search(&global).is_ok(),
            Globals::All => true,
        }
    }

    fn union<'a>(mut own: Vec<GlobalId>, others: impl Iterator<Item = &'a Globals>) -> Globals {
        for other in others {
            let Globals::Some(more) = other else { return Globals::All };
            own.extend(more.iter());
        }
        own.sort_unstable();
        own.dedup();
        if own.len() > LARGEST_SET { Globals::All } else { Globals::Some(own.into()) }
    }
}

#[derive(Clone)]
pub(super) struct Touched {
    /// Read or written.
    pub(super) used: Globals,
    pub(super) written: Globals,
}

pub(super) struct Effects {
    /// By node: each function, then C, then each type of procedure that is called through.
    touched: Vec<Touched>,
    foreign: usize,
    pointers: FxHashMap<Type, usize>,
}

#[derive(Default)]
struct Own {
    used: Vec<GlobalId>,
    written: Vec<GlobalId>,
}

impl Effects {
    pub(super) fn new(module: &Module, reach: &Reach) -> Effects {
        let mut graph = DiGraph::<Own, ()>::new();
        module.functions.keys().for_each(|_| _ = graph.add_node(Own::default()));
        let node = |id: FunctionId| NodeIndex::new(id.index());
        let exported: Vec<_> = module
            .globals
            .iter()
            .filter(|(_, global)| global.export.is_some())
            .map(|(id, _)| id)
            .collect();
        let foreign = graph.add_node(Own { used: exported.clone(), written: exported });
        let shared = module.types_shared_with_c(reach);
        let mut pointers = FxHashMap::default();
        for &ty in reach
            .called
            .iter()
            .chain(&shared)
            .filter(|&&ty| matches!(module.types[ty], TypeKind::Procedure(..)))
        {
            pointers.entry(ty).or_insert_with(|| {
                let pointer = graph.add_node(Own::default());
                let targets = module.functions.iter().filter(|(id, function)| {
                    reach.values[*id] && function.has_type(&module.types[ty])
                });
                targets.for_each(|(id, _)| _ = graph.add_edge(pointer, node(id), ()));
                if shared.contains(&ty) {
                    graph.extend_with_edges([(pointer, foreign), (foreign, pointer)]);
                }
                pointer.index()
            });
        }
        for (id, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
            let mut callees = Vec::new();
            function.each_call(|callee, arguments| {
                callees.push(match callee {
                    Callee::Direct(callee) => node(callee),
                    Callee::Pointer => NodeIndex::new(pointers[&arguments[0].ty()]),
                });
            });
            let own = &mut graph[node(id)];
            for inst in function.insts() {
                match inst.op {
                    Op::Load(Place::Global(global)) => own.used.push(global),
                    Op::Store(Place::Global(global)) => own.written.push(global),
                    Op::CallExternal(_) => {
                        callees.push(foreign);
                        own.written.extend(named_globals(&inst.arguments));
                    }
                    _ => {}
                }
            }
            own.used.extend(&own.written);
            callees.sort_unstable();
            callees.dedup();
            graph.extend_with_edges(callees.into_iter().map(|callee| (node(id), callee)));
            if function.export.is_some() {
                graph.add_edge(foreign, node(id), ());
            }
        }

        let none = Globals::Some(Rc::new([]));
        let mut touched = vec![Touched { used: none.clone(), written: none }; graph.node_count()];
        for cycle in tarjan_scc(&graph) {
            let own = |part: fn(&Own) -> &Vec<GlobalId>| {
                cycle.iter().flat_map(|&member| part(&graph[member])).copied().collect()
            };
            let callees = || {
                cycle
                    .iter()
                    .flat_map(|&member| graph.neighbors(member))
                    .map(|callee| &touched[callee.index()])
            };
            let all = Touched {
                used: Globals::union(own(|own| &own.used), callees().map(|callee| &callee.used)),
                written: Globals::union(
                    own(|own| &own.written),
                    callees().map(|callee| &callee.written),
                ),
            };
            cycle.iter().for_each(|member| touched[member.index()] = all.clone());
        }
        Effects { touched, foreign: foreign.index(), pointers }
    }

    /// What C may do, at any moment if it handles a signal.
    pub(super) fn foreign(&self) -> &Touched {
        &self.touched[self.foreign]
    }

    /// Whether a call may use a global, and whether it may write it.
    pub(super) fn of(&self, op: Op, arguments: &[Operand], global: GlobalId) -> (bool, bool) {
        let touched = match op {
            Op::Call(Callee::Direct(id)) => &self.touched[id.index()],
            Op::Call(Callee::Pointer) => &self.touched[self.pointers[&arguments[0].ty()]],
            Op::CallExternal(_) if named_globals(arguments).any(|named| named == global) => {
                return (true, true);
            }
            Op::CallExternal(_) => self.foreign(),
            // C may look on the way out.
            Op::Runtime(routine) if routine.effect == Effect::Halts => {
                return (self.foreign().used.contains(global), false);
            }
            _ => return (false, false),
        };
        (touched.used.contains(global), touched.written.contains(global))
    }
}

fn named_globals(arguments: &[Operand]) -> impl Iterator<Item = GlobalId> {
    arguments
        .iter()
        .filter_map(|operand| if let Operand::Global(id, _) = operand { Some(*id) } else { None })
}
