//! Expressions as text, for `--dump`. Each local has its number after its name.

use cranelift_entity::EntityRef;

use super::{CallStyle, Definitions, Expr, ExprKind, Lambda, LocalId, Primitive};
use crate::read::DatumKind;

const WIDTH: usize = 78;

/// On one line if it fits, and otherwise with the items after the first `kept` indented.
fn form(items: impl IntoIterator<Item = String>, kept: usize) -> String {
    let items: Vec<_> = items.into_iter().collect();
    if items.len() <= kept || items.iter().map(|item| item.len() + 1).sum::<usize>() < WIDTH {
        return format!("({})", items.join(" "));
    }
    // Indenting without limit would take quadratic space.
    let indent =
        |item: &String| if item.len() < 20_000 { item.replace('\n', "\n  ") } else { item.clone() };
    let [head, rest] =
        [&items[..kept], &items[kept..]].map(|part| part.iter().map(indent).collect::<Vec<_>>());
    format!("({}\n  {})", head.join(" "), rest.join("\n  "))
}

impl Definitions {
    pub(crate) fn show_local(&self, local: LocalId) -> String {
        format!("{}.{}", self.locals[local].name, local.index())
    }

    fn show_locals(&self, locals: &[LocalId]) -> String {
        form(locals.iter().map(|&local| self.show_local(local)), usize::MAX)
    }

    pub(crate) fn show_lambda(&self, lambda: &Lambda) -> String {
        let mut parameters = self.show_locals(&lambda.parameters);
        if let Some(rest) = lambda.rest {
            parameters.insert_str(parameters.len() - 1, &format!(" . {}", self.show_local(rest)));
        }
        form(["lambda".into(), parameters, self.show(&lambda.body)], 2)
    }

    pub(crate) fn show(&self, expr: &Expr) -> String {
        let with_children = |head: &[&str], kept| {
            let mut items: Vec<_> = head.iter().map(|&word| word.to_owned()).collect();
            expr.each_child(|child| items.push(self.show(child)));
            form(items, kept)
        };
        let binding = |local: LocalId, value| form([self.show_local(local), value], 1);
        match &expr.kind {
            ExprKind::Literal(datum) => match datum.kind {
                DatumKind::Name(_)
                | DatumKind::List(_)
                | DatumKind::Dotted(_)
                | DatumKind::Vector(_) => format!("'{datum}"),
                _ => datum.to_string(),
            },
            ExprKind::Missing | ExprKind::Invalid => "(begin)".into(),
            ExprKind::Local(local) => self.show_local(*local),
            ExprKind::Global(global) => self.globals[*global].name.to_string(),
            ExprKind::Primitive(Primitive::Place(op)) => op.show(self),
            ExprKind::Primitive(primitive) => primitive.name(self),
            ExprKind::External(external) => {
                format!("(external {:?})", self.externals[*external].text)
            }
            ExprKind::SetLocal(local, _) => with_children(&["set!", &self.show_local(*local)], 2),
            ExprKind::SetGlobal(global, _) => {
                with_children(&["set!", self.globals[*global].name.as_str()], 2)
            }
            ExprKind::Define(global, _) => {
                with_children(&["define", self.globals[*global].name.as_str()], 2)
            }
            ExprKind::If(_) => with_children(&["if"], 2),
            ExprKind::Sequence(_) => with_children(&["begin"], 1),
            ExprKind::The(..) => with_children(&["the"], 1),
            ExprKind::Storage(reservation, _) => {
                with_children(&["let-storage", &self.show_local(reservation.local)], 2)
            }
            ExprKind::Receive(locals, _) => {
                with_children(&["receive", &self.show_locals(locals)], 2)
            }
            ExprKind::Lambda(lambda) => self.show_lambda(lambda),
            ExprKind::Call(call) => {
                let parts = std::iter::once(&call.operator)
                    .chain(&call.operands)
                    .map(|part| self.show(part));
                form(
                    (call.style == CallStyle::Goto).then(|| "goto".into()).into_iter().chain(parts),
                    1,
                )
            }
            ExprKind::Let(bindings, body) => {
                let bindings =
                    bindings.iter().map(|(local, value)| binding(*local, self.show(value)));
                form(["let*".into(), form(bindings, 1), self.show(body)], 2)
            }
            ExprKind::Letrec(bindings, body) | ExprKind::Loop(bindings, body) => {
                let keyword =
                    if matches!(expr.kind, ExprKind::Loop(..)) { "loop" } else { "letrec" };
                let bindings = bindings
                    .iter()
                    .map(|(local, lambda)| binding(*local, self.show_lambda(lambda)));
                form([keyword.into(), form(bindings, 1), self.show(body)], 2)
            }
        }
    }
}
