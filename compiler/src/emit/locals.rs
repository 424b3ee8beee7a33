//! Names the variables and labels of one function.
//!
//! A variable keeps its name from the source unless that would hide something which the function
//! uses. The names of other functions play no part, so adding one renames nothing here.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use super::body::{Body, Head, Next, Term};
use super::structure::label;
use crate::ast::{Cell, IntegerOp, Storage};
use crate::c::{self, Expr, Local, Name, Spelling, Stmt, StmtKind, standard};
use crate::ir::{Block, Callee, Graph, Op, Operand, Place, Type, TypeKind};

pub(super) struct Namer<'a> {
    unit: &'a Unit<'a>,
    body: &'a Body,
    /// For a variable with no name, what is first assigned to it.
    sources: SecondaryMap<Local, Option<&'a Term>>,
    /// What is visible, and the names from outside that the function uses.
    taken: FxHashSet<Name>,
    /// The least number that may be free after each stem.
    numbers: FxHashMap<String, u32>,
    pub(super) spelling: Spelling,
}

impl<'a> Namer<'a> {
    pub(super) fn new(unit: &'a Unit, body: &'a Body, statements: &mut [Stmt]) -> Self {
        let mut sources = SecondaryMap::<Local, Option<&Term>>::new();
        for step in body.blocks.values().flat_map(|code| &code.steps) {
            if let Some(target) = step.target {
                sources[target].get_or_insert(&step.term);
            }
        }
        let mut taken = FxHashSet::default();
        note_outer_names(statements, &mut taken);
        Namer {
            unit,
            body,
            sources,
            taken,
            numbers: FxHashMap::default(),
            spelling: unit.spelling(),
        }
    }

    /// Names a variable that is declared in the current scope.
    pub(super) fn declare(&mut self, local: Local) -> (Name, String) {
        let variable = &self.body.variables[local];
        let stem = c::readable(&self.describe(local));
        // A macro with parameters would expand where the variable is called.
        let is_called = matches!(self.unit.module.types[variable.ty], TypeKind::Procedure(..));
        let is_c_word = c::is_keyword(&stem)
            || standard::is_macro(&stem)
            || self.unit.module.imports.words.contains(&*stem)
            || ["stdin", "stdout", "stderr"].contains(&&*stem)
            || (is_called || stem.ends_with("_t") || stem == "FILE")
                && standard::find(&stem).is_some();
        let number = self.numbers.entry(stem.clone()).or_insert(1);
        let name = loop {
            let name = self.unit.names.numbered(&stem, *number, is_c_word);
            *number += 1;
            if self.taken.insert(name.clone()) {
                break name;
            }
        };
        self.spelling.locals[local] = name.clone();
        (name, stem)
    }

    pub(super) fn declare_within(&mut self, body: &mut [Stmt]) {
        let mut declared = Vec::new();
        for stmt in body {
            let mut own = Vec::new();
            match &stmt.kind {
                StmtKind::Declare(declaration) => {
                    declared.extend(self.declare_named(&declaration.name))
                }
                StmtKind::Loop(header) => {
                    if let Some(StmtKind::Declare(declaration)) = &header.start {
                        own.extend(self.declare_named(&declaration.name));
                    }
                }
                _ => {}
            }
            for inner in stmt.kind.bodies() {
                self.declare_within(inner);
            }
            self.forget(own);
        }
        self.forget(declared);
    }

    fn declare_named(&mut self, name: &Expr) -> Option<(Name, String)> {
        let Expr::Local(local) = name else { return None };
        Some(self.declare(*local))
    }

    /// Frees the names of a scope that has ended.
    fn forget(&mut self, declared: Vec<(Name, String)>) {
        for (name, stem) in declared {
            self.taken.remove(&name);
            if let Some(number) = self.numbers.get_mut(&stem) {
                *number = number.saturating_sub(1).max(1);
            }
        }
    }

    fn describe(&self, local: Local) -> String {
        match (self.body.variables[local].name, self.sources[local]) {
            (Some(name), _) => name.to_string(),
            (None, Some(source)) => self.describe_term(source),
            (None, None) => "unused".into(),
        }
    }

    /// What to call a value that the program does not name.
    fn describe_term(&self, term: &Term) -> String {
        let module = self.unit.module;
        let name_of = |term: &Term| match term.head {
            Head::Variable(local) => self.body.variables[local].name,
            Head::Op(Op::Load(Place::Global(id))) => Some(module.globals[id].label.name),
            Head::Constant(Operand::Static(id, _)) => Some(module.statics[id].label.name),
            _ => None,
        };
        let plain = |term: &Term| name_of(term).map(|name| c::readable(name.as_str()));
        if let Some(name) = plain(term) {
            return format!("old-{name}");
        }
        let field = |variant: u16, field: u16| {
            let fields = &module.structs[module.types.struct_of(term.parts[0].ty)].variants;
            fields[usize::from(variant)].fields[usize::from(field)].0.to_string()
        };
        let noun = match (term.op(), term.parts.first().and_then(plain)) {
            (Some(Op::Load(Place::Field(index)) | Op::Locate(Place::Field(index))), _) => {
                return field(0, index);
            }
            (Some(Op::Payload(variant, index)), _) => return field(variant, index),
            (Some(Op::Load(Place::Element)), Some(vector)) => return format!("{vector}-item"),
            (Some(Op::Call(Callee::Direct(id))), _) => {
                let callee = module.functions[id].label.name.as_str();
                let procedure = callee.split("-with-").next().unwrap_or(callee);
                return format!("{}-result", c::readable(procedure));
            }
            (Some(Op::Integer(IntegerOp::Add) | Op::Offset), Some(name))
                if term.parts[1].word().is_some() =>
            {
                return format!("next-{name}");
            }
            (Some(Op::Convert), None) => return self.describe_term(&term.parts[0]),
            _ if term.ty == Type::BOOLEAN => "holds",
            (Some(Op::Load(Place::Element)), _) => "item",
            (Some(Op::Load(Place::Memory(Cell::Stored(Storage::U8)))), _) => "byte",
            (Some(Op::Load(Place::Memory(Cell::Word))), _) => "word",
            (Some(Op::Call(_) | Op::CallExternal(_) | Op::Runtime(_)), _) => "result",
            (Some(Op::Integer(IntegerOp::Add)), _) => "sum",
            (Some(Op::Integer(IntegerOp::Subtract)), _) => "difference",
            (Some(Op::Integer(IntegerOp::Multiply)), _) => "product",
            (Some(Op::Integer(IntegerOp::Quotient)), _) => "quotient",
            (Some(Op::Integer(IntegerOp::And | IntegerOp::Or | IntegerOp::Xor)), _) => "bits",
            (Some(Op::Offset | Op::Locate(_)), _) => "address",
            (Some(Op::Allocate(_)), _) => "fresh",
            (Some(Op::Tag), _) => "tag",
            _ => "value",
        };
        noun.into()
    }

    /// A label has the name of its procedure, or else says what it is for.
    pub(super) fn name_labels(&mut self, graph: &Graph, is_labelled: &SecondaryMap<Block, bool>) {
        let mut taken = FxHashSet::default();
        let mut numbers = FxHashMap::<String, u32>::default();
        let tables = graph
            .order
            .iter()
            .filter(|&&block| matches!(self.body.blocks[block].next, Next::Table(_)));
        taken.extend(tables.map(|&block| self.spelling.labels[label(block)].clone()));
        for &block in graph.order.iter().filter(|&&block| is_labelled[block]) {
            if !self.spelling.labels[label(block)].is_empty() {
                continue;
            }
            let stem = c::readable(&self.purpose(graph, block));
            let is_c_word = c::is_keyword(&stem) || standard::is_macro(&stem);
            let number = numbers.entry(stem.clone()).or_default();
            self.spelling.labels[c::Label::new(block.index())] = loop {
                *number += 1;
                let name = self.unit.names.numbered(&stem, *number, is_c_word);
                if taken.insert(name.clone()) {
                    break name;
                }
            };
        }
    }

    fn purpose(&self, graph: &Graph, block: Block) -> String {
        let code = &self.body.blocks[block];
        let counter = code.counter.as_ref().and_then(|step| step.target);
        let leaves_loop = graph.loop_of[graph.dominator[block]]
            .is_some_and(|head| graph.loops_around(block).all(|own| own != head));
        match (code.label, counter, &code.next) {
            (Some(name), ..) => name.to_string(),
            (_, Some(counter), _) => format!("next-{}", self.describe(counter)),
            _ if graph.is_header(block) => "again".into(),
            (.., Next::Unreachable) => "fail".into(),
            _ if leaves_loop => "done".into(),
            (.., Next::Return(_) | Next::TailCall(_)) => "finish".into(),
            _ => "join".into(),
        }
    }
}

fn note_outer_names(body: &mut [Stmt], taken: &mut FxHashSet<Name>) {
    for stmt in body {
        stmt.kind.each_expr(&mut |expr| match expr {
            Expr::Name(name) => _ = taken.insert(name.clone()),
            Expr::Cast(c::Type::Pointer(target), _) if let c::Type::Named(name) = &**target => {
                taken.insert(name.clone());
            }
            Expr::Pasted(text) | Expr::Verbatim(text) => {
                taken.extend(text.mentions.iter().cloned())
            }
            _ => {}
        });
        for inner in stmt.kind.bodies() {
            note_outer_names(inner, taken);
        }
    }
}
