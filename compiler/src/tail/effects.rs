//! Which globals each call may read or write.
//!
//! C can touch the exported variables, and can call back into the exported procedures and into
//! those whose pointers it may be given. So an external may do whatever they do.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::Effect;
use crate::digraph::Digraph;
use crate::ir::{Callee, Function, FunctionId, GlobalId, Inst, Module, Op, Operand, Place, Reach};
use crate::ir::{Type, TypeKind};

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
    /// Whether it may end the program, which runs C's exit handlers.
    may_end: bool,
}

/// Something that may be called.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node {
    Function(FunctionId),
    /// Any procedure of this type.
    Pointer(Type),
    C,
}

/// Who calls whom, and what each touches by itself.
#[derive(Default)]
struct Calls {
    own: FxHashMap<Node, Touched>,
    callees: FxHashMap<Node, Vec<Node>>,
}

pub(super) struct Effects {
    touched: FxHashMap<Node, Touched>,
    /// What a signal handler may write.
    asynchronous: SecondaryMap<GlobalId, bool>,
}

/// What an instruction may do to a global, other than by loading or storing it itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    /// It must be up to date in memory beforehand.
    pub(super) is_needed: bool,
    pub(super) may_change: bool,
}

impl Effects {
    pub(super) fn new(module: &Module, reach: &Reach) -> Effects {
        let mut calls = Calls::default();
        let (mut entries, mut callers_of_c) = (Vec::new(), Vec::new());
        for (id, function) in module.functions.iter().filter(|(id, _)| reach.functions[*id]) {
            let node = Node::Function(id);
            calls.add(node, own_effects(function), callees(function));
            entries.extend(function.export.map(|_| node));
            callers_of_c.extend(function.insts().any(runs_c).then_some(node));
        }
        let shared = module.types_shared_with_c(reach);
        for &ty in reach.called.union(&shared) {
            let TypeKind::Procedure(..) = module.types[ty] else { continue };
            let is_target = |&id: &FunctionId| {
                reach.values[id] && module.functions[id].has_type(&module.types[ty])
            };
            let targets: Vec<_> =
                module.functions.keys().filter(is_target).map(Node::Function).collect();
            if shared.contains(&ty) {
                entries.extend(&targets);
                callers_of_c.push(Node::Pointer(ty));
            }
            calls.add(Node::Pointer(ty), Touched::default(), targets);
        }
        let asynchronous = written_by_handlers(module, &calls, &entries);

        let is_exported = |&id: &GlobalId| module.globals[id].export.is_some();
        let exported = Globals::new(module.globals.keys().filter(is_exported).collect());
        calls.add(
            Node::C,
            Touched { read: exported.clone(), written: exported, ..Touched::default() },
            entries,
        );
        for caller in callers_of_c {
            calls.callees.entry(caller).or_default().push(Node::C);
        }
        Effects { touched: calls.propagate(), asynchronous }
    }

    /// For a function that is made later, and does no more than `original`.
    pub(super) fn add_copy(&mut self, original: FunctionId, copy: FunctionId) {
        let touched = self.touched[&Node::Function(original)].clone();
        self.touched.insert(Node::Function(copy), touched);
    }

    /// Whether a signal handler may write a global.
    pub(super) fn is_asynchronous(&self, global: GlobalId) -> bool {
        self.asynchronous[global]
    }

    /// Whether C may use a global, or run code that does, as another thread would.
    pub(super) fn is_within_reach_of_c(&self, global: GlobalId) -> bool {
        let Touched { read, written, .. } = &self.touched[&Node::C];
        read.contains(global) || written.contains(global)
    }

    pub(super) fn of(&self, inst: &Inst, global: GlobalId) -> Use {
        let callee = match inst.op {
            Op::Call(callee) => node_of(callee, &inst.arguments),
            _ if named_globals(inst).any(|named| named == global) => {
                return Use { is_needed: true, may_change: true };
            }
            _ if runs_c(inst) => Node::C,
            _ if may_end(inst) => {
                return Use { is_needed: self.is_within_reach_of_c(global), may_change: false };
            }
            _ => return Use::default(),
        };
        let Touched { read, written, may_end, .. } = &self.touched[&callee];
        let may_change = written.contains(global);
        let is_seen_at_exit = *may_end && self.is_within_reach_of_c(global);
        Use { is_needed: may_change || read.contains(global) || is_seen_at_exit, may_change }
    }
}

fn runs_c(inst: &Inst) -> bool {
    inst.effect() == Effect::Foreign && !matches!(inst.op, Op::Call(_))
}

fn may_end(inst: &Inst) -> bool {
    matches!(inst.effect(), Effect::Halts | Effect::Traps)
}

fn node_of(callee: Callee, arguments: &[Operand]) -> Node {
    match callee {
        Callee::Direct(id) => Node::Function(id),
        Callee::Pointer => Node::Pointer(arguments[0].ty()),
    }
}

fn callees(function: &Function) -> Vec<Node> {
    let mut callees = Vec::new();
    function.each_call(|callee, arguments| callees.push(node_of(callee, arguments)));
    callees.sort_unstable();
    callees.dedup();
    callees
}

fn own_effects(function: &Function) -> Touched {
    let (mut read, mut written) = (Vec::new(), Vec::new());
    for inst in function.insts() {
        match inst.op {
            Op::Load(Place::Global(global)) => read.push(global),
            Op::Store(Place::Global(global)) => written.push(global),
            _ => written.extend(named_globals(inst)),
        }
    }
    Touched {
        read: Globals::new(read),
        written: Globals::new(written),
        repeats: function.loops(),
        may_end: function.insts().any(may_end),
    }
}

fn named_globals(inst: &Inst) -> impl Iterator<Item = GlobalId> {
    inst.arguments.iter().filter_map(|operand| match operand {
        Operand::Global(id, _) => Some(*id),
        _ => None,
    })
}

/// The exported variables, and those that the ways in from C write.
fn written_by_handlers(
    module: &Module,
    calls: &Calls,
    entries: &[Node],
) -> SecondaryMap<GlobalId, bool> {
    let mut asynchronous: SecondaryMap<_, _> =
        module.globals.iter().map(|(id, global)| (id, global.export.is_some())).collect();
    if entries.is_empty() {
        return asynchronous;
    }
    let without_c = calls.propagate();
    for entry in entries.iter().filter_map(|entry| without_c.get(entry)) {
        let written = match &entry.written {
            Globals::None => Vec::new(),
            Globals::Some(written) => written.to_vec(),
            Globals::All if entry.repeats && matches!(entry.read, Globals::All) => Vec::new(),
            Globals::All => module.globals.keys().collect(),
        };
        for global in written {
            // What goes round reading a variable is the program that watches it, not a handler.
            asynchronous[global] |= !(entry.repeats && entry.read.contains(global));
        }
    }
    asynchronous
}

impl Calls {
    fn add(&mut self, node: Node, own: Touched, callees: Vec<Node>) {
        self.own.insert(node, own);
        self.callees.insert(node, callees);
    }

    /// Adds to each node what all that it leads to may do.
    fn propagate(&self) -> FxHashMap<Node, Touched> {
        let mut graph = Digraph::new(self.own.keys().copied());
        for (&caller, callees) in &self.callees {
            for &callee in callees {
                graph.add_edge(caller, callee);
            }
        }
        let mut touched = self.own.clone();
        for cycle in graph.components() {
            let callees = cycle.iter().filter_map(|member| self.callees.get(member)).flatten();
            let callees: FxHashSet<_> = callees.collect();
            let recurs = callees.contains(&cycle[0]);
            let parts =
                || callees.iter().copied().chain(&cycle).filter_map(|part| touched.get(part));
            let all = Touched {
                read: Globals::union(parts().map(|part| &part.read)),
                written: Globals::union(parts().map(|part| &part.written)),
                may_end: parts().any(|part| part.may_end),
                repeats: recurs || parts().any(|part| part.repeats),
            };
            touched.extend(cycle.iter().map(|&member| (member, all.clone())));
        }
        touched
    }
}
