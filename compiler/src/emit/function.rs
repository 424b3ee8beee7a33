//! The definition of one C function.

use std::fmt::Write;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::block::{Code, Next, Translator};
use super::literal::braced;
use super::names::LocalNames;
use super::tree::{Printer, Stmt};
use super::{Lines, Unit, structure};
use crate::ir::{Block, ENTRY, Exit, Function, FunctionId, Type, TypeKind};
use crate::source::{Span, Symbol, symbol};

/// Up to this many instructions, the C compiler is encouraged to inline what we did not. It knows
/// the callers, which our own choice must not depend on.
const LARGEST_INLINE: usize = 60;

#[derive(Clone, Copy)]
enum Start {
    Unset,
    Zeroed,
}

impl Unit<'_> {
    pub(super) fn prototype(&self, id: FunctionId, names: &[String]) -> String {
        let function = &self.module.functions[id];
        let parameters: Vec<_> = function.parameters().iter().map(|value| value.ty).collect();
        let linkage = match function.export {
            Some(_) => "",
            None if function.insts().count() <= LARGEST_INLINE && !function.dispatches() => {
                "static inline "
            }
            None => "static ",
        };
        format!(
            "{linkage}{}",
            self.named_signature(&self.names.functions[id], &parameters, &function.results, names)
        )
    }

    /// `prologue` is run on entry.
    pub(super) fn function(&self, id: FunctionId, prologue: Option<&str>) -> String {
        let function = &self.module.functions[id];
        let mut translator = Translator::new(self, function);
        let (parameters, mut opening) = name_parameters(&mut translator, function);
        opening.extend(prologue.map(str::to_owned));
        let code: PrimaryMap<Block, Code> =
            function.blocks.keys().map(|block| translator.block(block)).collect();

        let mut label_names = LocalNames::new(&self.names);
        let mut labels = SecondaryMap::<Block, Option<String>>::new();
        let (mut dispatchers, mut hubs) = (SecondaryMap::new(), Vec::new());
        for (block, Code { next, .. }) in &code {
            if let Next::Dispatch(index, targets) = next {
                let label =
                    label_names.fresh(function.blocks[block].label.unwrap_or(symbol!("dispatch")));
                dispatchers[block] = Some(format!("GOTO_{label}"));
                let table = translator.names.fresh(Symbol::new(&format!("{label}table")));
                hubs.push((label.clone(), table, index.text.clone(), targets.clone()));
                labels[block] = Some(label);
            }
        }
        let mut layout = structure::arrange(code, function, &dispatchers);
        for block in layout.labelled {
            labels[block].get_or_insert_with(|| {
                label_names.fresh(function.blocks[block].label.unwrap_or(symbol!("label")))
            });
        }
        if matches!(layout.body.last(), Some(Stmt::Leave(text, _)) if text == "return") {
            layout.body.pop();
        }

        // gcc wants a function with a result to have some way out, even one that is never reached.
        if !function.results.is_empty()
            && function.blocks.values().all(|block| !block.exit.targets().is_empty())
        {
            layout.body.push(Stmt::Leave("abort()".into(), Span::NONE));
        }

        let sources = (self.options.lines == Lines::Marked).then_some(self.sources);
        let mut printer = Printer { text: String::new(), sources, labels, place: Span::NONE };
        printer.text.push_str(if hubs.is_empty() { "" } else { "PSRT_BEGIN_THREADED\n" });
        printer.line(0, &(self.prototype(id, &parameters) + " {"), function.span);
        // A C compiler supposes that any computed goto may reach any label, and would warn.
        let start = if hubs.len() > 1 { Start::Zeroed } else { Start::Unset };
        for line in self.declarations(&translator.declarations, start) {
            printer.line(1, &line, function.span);
        }
        for (label, table, index, targets) in &hubs {
            let addresses = braced(targets.iter().map(|&target| {
                format!("&&{}", printer.labels[target].as_deref().unwrap_or_default())
            }));
            _ = write!(
                printer.text,
                "#if PSRT_COMPUTED_GOTO\n  static const void *const {table}[] = {};\n\
                 #define GOTO_{label} goto *{table}[{index}]\n#else\n#define GOTO_{label} goto {label}\n#endif\n",
                addresses.replace('\n', "\n  ")
            );
        }
        opening.iter().for_each(|line| printer.line(1, line, function.span));
        printer.statements(1, &layout.body);
        hubs.iter().for_each(|(label, ..)| _ = writeln!(printer.text, "#undef GOTO_{label}"));
        printer.line(0, "}", Span::NONE);
        printer.text + if hubs.is_empty() { "" } else { "PSRT_END_THREADED\n" }
    }

    /// Variables of one type share a line.
    fn declarations(&self, variables: &[(Type, String)], start: Start) -> Vec<String> {
        let mut by_type = indexmap::IndexMap::<Type, Vec<String>>::new();
        for (ty, name) in variables {
            let zero = match (start, &self.module.types[*ty]) {
                (Start::Unset, _) => "",
                (_, TypeKind::Struct(_)) => " = {0}",
                _ => " = 0",
            };
            let (whole, lines) = (self.declare(*ty, name) + zero, by_type.entry(*ty).or_default());
            let declarator =
                &whole[whole.find(['*', '(']).unwrap_or(whole.len() - name.len() - zero.len())..];
            match lines.last_mut().filter(|line| line.len() + declarator.len() < 76) {
                Some(line) => _ = write!(line, ", {declarator}"),
                None => lines.push(whole),
            }
        }
        by_type.into_values().flatten().map(|line| line + ";").collect()
    }
}

/// Gives the names of the C parameters, and statements that mark the unused ones.
fn name_parameters(translator: &mut Translator, function: &Function) -> (Vec<String>, Vec<String>) {
    let mut names: Vec<_> =
        function.parameters().iter().map(|&value| translator.variable(value)).collect();
    translator.declarations.clear();
    let unused = function
        .parameters()
        .iter()
        .zip(&names)
        .filter(|(value, _)| translator.uses[value.index()] == 0);
    let mut marks: Vec<_> = unused.map(|(_, name)| format!("(void){name};")).collect();
    // A parameter that only starts a loop can be the loop's own variable.
    if let Exit::Jump(head, arguments) = &function.blocks[ENTRY].exit {
        for (parameter, value) in function.blocks[*head]
            .parameters
            .iter()
            .zip(arguments)
            .filter_map(|(to, from)| Some((to, from.value()?)))
        {
            if function.parameters().contains(&value) && translator.uses[value.index()] == 1 {
                translator.variables[parameter.index()] =
                    translator.variables[value.index()].clone();
            }
        }
    }
    translator.result_pointers = function
        .results
        .iter()
        .skip(1)
        .map(|_| translator.names.fresh(symbol!("result")))
        .collect();
    if !function
        .blocks
        .values()
        .any(|block| matches!(block.exit, Exit::Return(_) | Exit::TailCall(..)))
    {
        marks.extend(translator.result_pointers.iter().map(|name| format!("(void){name};")));
    }
    names.extend(translator.result_pointers.iter().cloned());
    (names, marks)
}
