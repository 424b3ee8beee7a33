//! A small syntax tree of C, and its layout as text.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;

use super::literal::quoted;
use crate::ir::Block;
use crate::source::{Sources, Span};

/// How tightly an expression binds. The scale is coarse, so that parentheses appear wherever a
/// reader or a compiler's warning would ask for them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Conditional,
    Or,
    And,
    Comparison,
    Arithmetic,
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub(super) struct Expr {
    pub(super) text: String,
    pub(super) binding: Binding,
    /// Its negation, where that reads better than `!`.
    opposite: Option<String>,
}

impl Expr {
    pub(super) fn new(text: impl Into<String>, binding: Binding) -> Expr {
        Expr { text: text.into(), binding, opposite: None }
    }

    pub(super) fn atom(text: impl Into<String>) -> Expr {
        Expr::new(text, Binding::Postfix)
    }

    /// The text, for a place that needs at least this binding.
    pub(super) fn at(&self, binding: Binding) -> std::borrow::Cow<'_, str> {
        if self.binding >= binding {
            self.text.as_str().into()
        } else {
            format!("({})", self.text).into()
        }
    }

    pub(super) fn call(function: &str, arguments: &[Expr]) -> Expr {
        let mut text = format!("{function}(");
        for (index, argument) in arguments.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            text.push_str(&argument.text);
        }
        Expr::atom(text + ")")
    }

    pub(super) fn cast(&self, ty: &str) -> Expr {
        Expr::new(format!("({ty}){}", self.at(Binding::Prefix)), Binding::Prefix)
    }

    pub(super) fn arithmetic(&self, operator: &str, right: &Expr) -> Expr {
        Expr::new(
            format!("{} {operator} {}", self.at(Binding::Prefix), right.at(Binding::Prefix)),
            Binding::Arithmetic,
        )
    }

    pub(super) fn comparison(&self, operator: &str, opposite: Option<&str>, right: &Expr) -> Expr {
        let side = |expr: &Expr| {
            expr.at(if expr.text.starts_with('!') { Binding::Postfix } else { Binding::Prefix })
                .into_owned()
        };
        let (left, right) = (side(self), side(right));
        let opposite = opposite.map(|opposite| format!("{left} {opposite} {right}"));
        Expr { text: format!("{left} {operator} {right}"), binding: Binding::Comparison, opposite }
    }

    /// `binding` is `And` or `Or`.
    pub(super) fn logical(&self, binding: Binding, right: &Expr) -> Expr {
        let side = |expr: &Expr| {
            expr.at(if expr.binding == binding { binding } else { Binding::Comparison })
                .into_owned()
        };
        Expr::new(
            format!(
                "{} {} {}",
                side(self),
                if binding == Binding::And { "&&" } else { "||" },
                side(right)
            ),
            binding,
        )
    }

    pub(super) fn not(&self) -> Expr {
        match (
            &self.opposite,
            self.text.strip_prefix('!').filter(|_| self.binding == Binding::Prefix),
        ) {
            (Some(opposite), _) => Expr {
                text: opposite.clone(),
                binding: self.binding,
                opposite: Some(self.text.clone()),
            },
            (_, Some(inner)) => Expr::new(inner, Binding::Prefix),
            _ => Expr::new(format!("!{}", self.at(Binding::Prefix)), Binding::Prefix),
        }
    }
}

#[derive(Clone)]
pub(super) enum Stmt {
    Simple(String, Span),
    /// A statement after which control does not go on.
    Leave(String, Span),
    Goto(Block, Span),
    Break(Span),
    Label(Block),
    Directive(String),
    If(Expr, Span, Vec<Stmt>, Vec<Stmt>),
    /// With no condition, it goes on for ever.
    Loop(Option<Expr>, Span, Vec<Stmt>),
    /// Each arm has its `case` lines and its body.
    Switch(Expr, Span, Vec<(Vec<String>, Vec<Stmt>)>),
}

/// Whether control cannot run off the end of these statements.
pub(super) fn leaves(body: &[Stmt]) -> bool {
    match body.last() {
        Some(Stmt::Leave(..) | Stmt::Goto(..) | Stmt::Break(_)) => true,
        Some(Stmt::If(_, _, yes, no)) => leaves(yes) && leaves(no),
        _ => false,
    }
}

pub(super) struct Printer<'a> {
    pub(super) text: String,
    /// Given if lines are to be marked with their place in the source.
    pub(super) sources: Option<&'a Sources>,
    /// The names of the labels that something goes to.
    pub(super) labels: SecondaryMap<Block, Option<String>>,
    /// The place that the last line was marked with.
    pub(super) place: Span,
}

impl Printer<'_> {
    pub(super) fn line(&mut self, depth: usize, text: &str, span: Span) {
        let previous =
            self.sources.and_then(|sources| sources.locate(self.place)).map(|location| location.id);
        self.place = span.or(self.place);
        if let Some(location) = self.sources.and_then(|sources| sources.locate(self.place)) {
            _ = write!(self.text, "#line {}", location.file.line(location.bytes.start));
            if previous != Some(location.id) {
                _ = write!(
                    self.text,
                    " {}",
                    quoted(location.file.path.as_os_str().as_encoded_bytes())
                );
            }
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n("  ", depth));
        self.text.push_str(text);
        self.text.push('\n');
    }

    pub(super) fn statements(&mut self, depth: usize, body: &[Stmt]) {
        for (index, stmt) in body.iter().enumerate() {
            match stmt {
                Stmt::Label(block) => {
                    if let Some(name) = &self.labels[*block] {
                        let is_last = body[index..]
                            .iter()
                            .all(|stmt| matches!(stmt, Stmt::Label(_) | Stmt::Directive(_)));
                        let gap = if depth == 1 && leaves(&body[..index]) { "\n" } else { "" };
                        _ = writeln!(
                            self.text,
                            "{gap}{}{name}:{}",
                            "  ".repeat(depth - 1),
                            if is_last { ";" } else { "" }
                        );
                    }
                }
                Stmt::Directive(text) => _ = writeln!(self.text, "{text}"),
                Stmt::If(..) => self.conditional(depth, stmt),
                Stmt::Loop(condition, span, body) => {
                    let head = condition.as_ref().map_or("for (;;) {".into(), |condition| {
                        format!("while ({}) {{", condition.text)
                    });
                    self.line(depth, &head, *span);
                    self.statements(depth + 1, body);
                    self.line(depth, "}", *span);
                }
                Stmt::Switch(subject, span, arms) => {
                    self.line(depth, &format!("switch ({}) {{", subject.text), *span);
                    for (cases, body) in arms {
                        cases.iter().for_each(|case| self.line(depth, case, *span));
                        self.statements(depth + 1, body);
                    }
                    self.line(depth, "}", Span::NONE);
                }
                _ => {
                    let (text, span) = self.one_line(stmt).expect("the others are single lines");
                    self.line(depth, &text, span);
                }
            }
        }
    }

    fn one_line(&self, stmt: &Stmt) -> Option<(String, Span)> {
        match stmt {
            Stmt::Simple(text, span) | Stmt::Leave(text, span) => Some((format!("{text};"), *span)),
            Stmt::Goto(block, span) => {
                Some((format!("goto {};", self.labels[*block].as_deref()?), *span))
            }
            Stmt::Break(span) => Some(("break;".into(), *span)),
            _ => None,
        }
    }

    fn shown<'s>(&self, body: &'s [Stmt]) -> &'s [Stmt] {
        let hidden = body
            .iter()
            .take_while(|stmt| matches!(stmt, Stmt::Label(block) if self.labels[*block].is_none()));
        &body[hidden.count()..]
    }

    fn conditional(&mut self, depth: usize, mut stmt: &Stmt) {
        let mut opening = "if";
        while let Stmt::If(condition, span, yes, no) = stmt {
            let head = format!("{opening} ({})", condition.text);
            if let ([only @ (Stmt::Leave(..) | Stmt::Goto(..) | Stmt::Break(_))], [], "if", None) =
                (self.shown(yes), self.shown(no), opening, self.sources)
                && let Some((text, _)) =
                    self.one_line(only).filter(|(text, _)| depth * 2 + head.len() + text.len() < 80)
            {
                return self.line(depth, &format!("{head} {text}"), *span);
            }
            self.line(depth, &format!("{head} {{"), *span);
            self.statements(depth + 1, yes);
            match self.shown(no) {
                [] => break,
                [next @ Stmt::If(..)] => (stmt, opening) = (next, "} else if"),
                no => {
                    self.line(depth, "} else {", Span::NONE);
                    self.statements(depth + 1, no);
                    break;
                }
            }
        }
        self.line(depth, "}", Span::NONE);
    }
}
