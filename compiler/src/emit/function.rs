//! The definition of one C function.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Code, LiveIn, Next, Role, Variable};
use super::expression::Translator;
use super::inlining::Inlining;
use super::locals::Namer;
use super::scopes::Scopes;
use super::shorthand::{self, Macro};
use super::statement::Statements;
use super::structure::{self, label};
use super::{Lines, Unit};
use crate::c::{self, Declaration, Expr, Local, Printer, Stmt, StmtKind};
use crate::ir::{Block, Function, FunctionId, Graph, Type, TypeKind};
use crate::source::{Span, Symbol, symbol};

fn add_variable(body: &mut Body, name: Symbol, ty: Type) -> Local {
    body.variables.push(Variable { ty, name: Some(name), role: Role::Slot })
}

impl Unit<'_> {
    pub(super) fn prototype(&self, id: FunctionId) -> Declaration {
        let function = &self.module.functions[id];
        let parameters: Vec<_> = function.parameters().iter().map(|value| value.ty).collect();
        let storage = match self.inlining[id] {
            _ if function.export.is_some() => "",
            Inlining::Forced if self.style.lines == Lines::Omitted => {
                self.use_runtime("PSRT_INLINE")
            }
            Inlining::Forced | Inlining::Offered => "static inline",
            Inlining::Free => "static",
            Inlining::Cold => {
                self.use_runtime("PSRT_COLD");
                "static PSRT_COLD"
            }
        };
        let ty = self.signature(&parameters, &function.results);
        Declaration { storage, ty, name: Expr::Name(self.names.functions[id].clone()), value: None }
    }

    /// Under `#line`, code from different lines of source stays on different lines.
    fn may_share_line(&self, a: Span, b: Span) -> bool {
        let line = |span| {
            let location = self.sources.locate(span)?;
            Some((location.id, location.file.line(location.bytes.start)))
        };
        self.style.lines == Lines::Omitted || line(a) == line(b)
    }

    /// `prologue` is run on entry.
    pub(super) fn function(&self, id: FunctionId, prologue: Option<Expr>) -> String {
        let function = &self.module.functions[id];
        let (mut body, live_in) =
            Body::new(self.module, function, &|a, b| self.may_share_line(a, b));
        let graph = body.graph();
        let further = function.results.iter().skip(1);
        let result_pointers: Vec<_> =
            further.map(|&ty| add_variable(&mut body, symbol!("result"), ty)).collect();
        let tables = add_tables(&mut body, &graph);
        let parameters = [&body.parameters[..], &result_pointers].concat();

        let terms = Translator { unit: self, first_slot: body.first_slot };
        let statements = Statements { terms, result_pointers: &result_pointers, tables: &tables };
        let (mut text, is_labelled) = structure::arrange(&body, &graph, &statements);
        // gcc wants a function with a result to have some way out, even one that is never reached.
        if !function.results.is_empty()
            && graph.order.iter().all(|&block| !body.blocks[block].next.targets().is_empty())
        {
            text.push(statements.unreachable().at(Span::NONE));
        }
        let is_table = |local| tables.values().any(|&table| table == local);
        let cleared =
            if tables.len() > 1 { live_at_handlers(&body, &live_in) } else { Default::default() };
        let scopes = Scopes {
            is_shown: &|label| is_labelled[Block::new(label.index())],
            is_cleared_first: &|local| cleared.contains(&local),
            is_pinned: &|local| body.variables[local].role == Role::Pinned,
            declaration: &|local, has_value| {
                let is_own = !parameters.contains(&local) && !is_table(local);
                is_own.then(|| {
                    self.declare_local(local, &body.variables[local], has_value, tables.len())
                })
            },
        };
        scopes.declare(&mut text, &live_in);
        drop_final_return(&mut text);

        let mut opening = mark_unused(&parameters, &body);
        opening.extend(prologue);
        text.splice(0..0, opening.into_iter().map(|expr| StmtKind::Expr(expr).at(function.span)));
        let mut namer = Namer::new(self, &body, &mut text);
        for &parameter in &parameters {
            namer.declare(parameter);
        }
        let mut definitions = Vec::new();
        let mut macros = Vec::new();
        for (block, table) in
            graph.order.iter().filter_map(|block| Some((*block, tables.get(block)?)))
        {
            let (name, _) = namer.declare(*table);
            macros.push(shorthand::list_handlers(&name, &body.blocks[block].next));
            // With no computed goto, it is the name of a label too.
            namer.spelling.labels[label(block)] = name;
            let definition = self.runtime("PSRT_TABLE").call([Expr::Local(*table)]);
            definitions.push(StmtKind::Expr(definition).at(function.span));
        }
        namer.declare_within(&mut text);
        namer.name_labels(&graph, &is_labelled);
        text.splice(0..0, definitions);

        let parameters = parameters.into_iter().map(Expr::Local).collect();
        let definition = c::Function {
            declaration: self.prototype(id),
            parameters,
            body: text,
            span: function.span,
        };
        let mut printer = Printer::new(&namer.spelling, self.marked_sources());
        self.print_function(function, definition, macros, &mut printer);
        printer.text
    }

    fn print_function(
        &self,
        function: &Function,
        mut definition: c::Function,
        mut macros: Vec<Macro>,
        printer: &mut Printer,
    ) {
        let name = function.export.unwrap_or(function.label.name);
        let file = self.sources.locate(function.span).and_then(|at| at.file.path.file_name());
        printer.comment(&match file {
            Some(file) => format!("{name} in {}", file.display()),
            None => name.to_string(),
        });
        if !function.dispatches() {
            return printer.function(&definition);
        }
        let dispatch = self.runtime("PSRT_DISPATCH");
        macros.extend(shorthand::name_commonest_dispatch(&mut definition.body, &dispatch));
        for Macro { name, parameter, body } in &macros {
            let name = Expr::Name(name.clone());
            let heading = match parameter {
                Some(parameter) => name.call([Expr::name(parameter)]),
                None => name,
            };
            printer.define(&heading, body);
        }
        printer.directive(self.use_runtime("PSRT_BEGIN_THREADED"));
        printer.function(&definition);
        printer.directive(self.use_runtime("PSRT_END_THREADED"));
        for Macro { name, .. } in &macros {
            printer.directive(&format!("#undef {name}"));
        }
    }

    fn declare_local(
        &self,
        local: Local,
        variable: &Variable,
        has_value: bool,
        tables: usize,
    ) -> Declaration {
        let mut ty = self.c_type(variable.ty);
        if variable.role == Role::Copy && has_value {
            ty = ty.constant();
        }
        // A C compiler supposes that any computed goto may reach any label, and would warn.
        let value = (tables > 1).then(|| match self.module.types[variable.ty] {
            TypeKind::Array(..) => Expr::Braces(Vec::new()),
            _ if self.is_c_struct(variable.ty) => Expr::Braces(Vec::new()),
            _ => Expr::number(0),
        });
        Declaration { storage: "", ty, name: Expr::Local(local), value }
    }
}

fn add_tables(body: &mut Body, graph: &Graph) -> FxHashMap<Block, Local> {
    let mut tables = FxHashMap::default();
    for &block in &graph.order {
        if let Next::Table(_) = body.blocks[block].next {
            let name = body.blocks[block].label.unwrap_or(symbol!("handlers"));
            tables.insert(block, add_variable(body, name, Type::INTEGER));
        }
    }
    tables
}

fn live_at_handlers(body: &Body, live_in: &LiveIn) -> FxHashSet<Local> {
    let mut handlers = FxHashSet::<Block>::default();
    for code in body.blocks.values() {
        if let Next::Table(targets) = &code.next {
            handlers.extend(targets);
        }
    }
    let is_wanted = |blocks: &[Block]| blocks.iter().any(|block| handlers.contains(block));
    live_in.iter().filter(|(_, blocks)| is_wanted(blocks)).map(|(local, _)| local).collect()
}

/// Gives `(void)x` for each parameter that nothing reads.
fn mark_unused(parameters: &[Local], body: &Body) -> Vec<Expr> {
    let mut unused = parameters.to_vec();
    let returns = |code: &Code| matches!(code.next, Next::Return(_) | Next::TailCall(_));
    if body.blocks.values().any(returns) {
        unused.truncate(body.parameters.len());
    }
    for code in body.blocks.values() {
        for term in code.terms().chain(code.counter.iter().map(|step| &step.term)) {
            term.each_variable(|local| unused.retain(|&parameter| parameter != local));
        }
    }
    unused.into_iter().map(|parameter| Expr::Local(parameter).cast(c::Type::VOID)).collect()
}

/// A function with no result needs no `return` where it would end anyway.
fn drop_final_return(body: &mut Vec<Stmt>) {
    match body.last_mut().map(|last| &mut last.kind) {
        Some(StmtKind::Return(None)) => {
            body.pop();
            drop_final_return(body);
        }
        Some(StmtKind::If(_, yes, no)) if no.is_empty() && yes.len() > 1 => drop_final_return(yes),
        _ => {}
    }
}
