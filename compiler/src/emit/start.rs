//! How the C starts: its `main`, and the function that sets what C cannot initialise.

use super::data::Assignments;
use super::{Lines, Unit};
use crate::c::{self, Binary, Declaration, Expr, Function, Name, Printer, Stmt, StmtKind};
use crate::ir::{FunctionId, Type};
use crate::source::Span;

fn statement(expr: Expr) -> Stmt {
    StmtKind::Expr(expr).at(Span::NONE)
}

fn assign([place, value]: [Expr; 2]) -> Stmt {
    statement(place.assign(value))
}

impl Unit<'_> {
    /// Tells whether there is one.
    pub(super) fn define_init(
        &self,
        name: &Name,
        assignments: Assignments,
        printer: &mut Printer,
    ) -> bool {
        let Assignments { late, resets } = assignments;
        let ty = c::Type::VOID.returned_from(Vec::new());
        let mut declaration =
            Declaration { storage: "static", ty, name: Expr::Name(name.clone()), value: None };
        let body = match (self.style.init, self.module.main) {
            (Some(_), _) => {
                declaration.storage = "";
                printer.declaration(&declaration, Span::NONE);
                resets.into_iter().chain(late).map(assign).collect()
            }
            _ if late.is_empty() => return false,
            (_, Some(_)) => late.into_iter().map(assign).collect(),
            (_, None) => once(late),
        };
        printer.function(&Function { declaration, parameters: Vec::new(), body, span: Span::NONE });
        true
    }

    /// That of the export which takes the host's handler for errors, if there is one.
    pub(super) fn handler_setter(&self) -> Option<Declaration> {
        let name = Expr::name(&c::mangle(self.style.error_handler?));
        let handler = c::Type::VOID.returned_from(vec![c::Type::CHAR.constant().pointer()]);
        let ty = c::Type::VOID.returned_from(vec![handler.pointer()]);
        Some(Declaration { storage: "", ty, name, value: None })
    }

    pub(super) fn define_handler_setter(&self, prototypes: &mut Printer, code: &mut Printer) {
        let Some(declaration) = self.handler_setter() else { return };
        let parameters = vec![Expr::name("psrt_handler")];
        let body = vec![statement(self.runtime("psrt_set_error_handler").call(parameters.clone()))];
        prototypes.declaration(&declaration, Span::NONE);
        code.paragraph();
        code.function(&Function { declaration, parameters, body, span: Span::NONE });
    }

    pub(super) fn define_main(&self, main: FunctionId, init: Option<&Name>, printer: &mut Printer) {
        let function = &self.module.functions[main];
        let mut types = vec![c::Type::INT, c::Type::CHAR.pointer().pointer()];
        types.truncate(function.parameters().len());
        // Either might otherwise be a macro, or hide the procedure.
        let is_taken =
            |name| self.names.exported.contains(name) || *self.names.functions[main] == *name;
        let name = |name| Expr::Name(self.names.numbered(name, 1, is_taken(name)));
        let parameters: Vec<_> = ["argc", "argv"].into_iter().take(types.len()).map(name).collect();
        let mut operands = parameters.clone();
        for &ty in function.results.iter().skip(1) {
            operands.push(Expr::Braces(Vec::new()).cast(self.c_type(ty).array(1)));
        }
        let is_hosted = !self.style.target.is_freestanding;
        let start = is_hosted.then(|| statement(self.runtime("psrt_start").call([])));
        let mut body = Vec::from_iter(start);
        body.extend(init.map(|name| statement(Expr::Name(name.clone()).call([]))));
        let mut status = self.function_name(main).call(operands);
        if !matches!(function.results.first(), Some(&(Type::INTEGER | Type::UNSIGNED))) {
            body.push(statement(std::mem::replace(&mut status, Expr::number(0))));
        }
        body.push(match is_hosted {
            true => statement(self.runtime("psrt_exit").call([status])),
            false => StmtKind::Return(Some(status.cast(c::Type::INT))).at(Span::NONE),
        });
        if self.style.lines == Lines::Marked {
            // Stepping must not take this for more of the last procedure.
            printer.directive("#line 1 \"<start>\"");
        }
        let ty = c::Type::INT.returned_from(types);
        let declaration = Declaration { storage: "", ty, name: Expr::name("main"), value: None };
        printer.function(&Function { declaration, parameters, body, span: Span::NONE });
    }
}

/// In a library each export calls the init function. By then C may have given a place a value.
fn once(late: Vec<[Expr; 2]>) -> Vec<Stmt> {
    let done = Expr::name("psrt_is_initialized");
    let flag =
        Declaration { storage: "static", ty: c::Type::CHAR, name: done.clone(), value: None };
    let leave = vec![StmtKind::Return(None).at(Span::NONE)];
    let mut body = vec![
        StmtKind::Declare(flag).at(Span::NONE),
        StmtKind::If(done.clone(), leave, Vec::new()).at(Span::NONE),
        statement(done.assign(Expr::number(1))),
    ];
    for [place, value] in late {
        let is_unset = place.clone().binary(Binary::Equal, Expr::number(0));
        body.push(StmtKind::If(is_unset, vec![assign([place, value])], Vec::new()).at(Span::NONE));
    }
    body
}
