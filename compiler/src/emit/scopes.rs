//! Declares each variable where it is first set, in the smallest scope that will do.
//!
//! The statements are numbered in the order of the text. A variable's extent runs from the first
//! to the last that names it, or at which it is live: a `goto` may leave a scope and come back,
//! and C keeps no value across that.

use cranelift_entity::SecondaryMap;

use super::body::LiveIn;
use super::structure::label;
use crate::c::{Declaration, Expr, Label, Local, Loop, Stmt, StmtKind};

#[derive(Clone, Copy)]
struct Extent {
    local: Local,
    first: u32,
    last: u32,
}

pub(super) struct Scopes<'a> {
    pub(super) is_shown: &'a dyn Fn(Label) -> bool,
    /// `None` for a variable that is declared elsewhere. It is told whether it gets a value.
    pub(super) declaration: &'a dyn Fn(Local, bool) -> Option<Declaration>,
    /// Whether its declaration must come before every jump.
    pub(super) is_cleared_first: &'a dyn Fn(Local) -> bool,
    /// Whether it must last as long as the function.
    pub(super) is_pinned: &'a dyn Fn(Local) -> bool,
}

#[derive(Default)]
struct Survey {
    extents: SecondaryMap<Local, Option<Extent>>,
    labels: SecondaryMap<Label, Option<u32>>,
    first_shown_label: Option<u32>,
    /// By the number of each statement, that of the last one inside it.
    ends: Vec<u32>,
}

impl Survey {
    fn note(&mut self, local: Local, at: u32) {
        let extent = self.extents[local].get_or_insert(Extent { local, first: at, last: at });
        extent.first = extent.first.min(at);
        extent.last = extent.last.max(at);
    }
}

impl Scopes<'_> {
    /// Also drops the labels that are not shown.
    pub(super) fn declare(&self, body: &mut Vec<Stmt>, live_in: &LiveIn) {
        let mut survey = Survey::default();
        self.survey(body, &mut survey);
        for (local, blocks) in live_in.iter() {
            for &block in blocks {
                if let (Some(at), Some(_)) = (survey.labels[label(block)], survey.extents[local]) {
                    survey.note(local, at);
                }
            }
        }
        let mut extents: Vec<_> = survey.extents.values().flatten().copied().collect();
        for extent in extents.iter_mut().filter(|extent| (self.is_pinned)(extent.local)) {
            extent.first = extent.first.min(survey.first_shown_label.unwrap_or(u32::MAX));
            extent.last = u32::MAX;
        }
        for extent in extents.iter_mut().filter(|extent| (self.is_cleared_first)(extent.local)) {
            extent.first = 0;
        }
        extents.sort_by_key(|extent| (extent.first, extent.local));
        self.place(body, 0, &extents, &survey.ends);
    }

    /// Numbers the statements, and on the way gives each `for` its start.
    fn survey(&self, body: &mut Vec<Stmt>, survey: &mut Survey) {
        let mut hidden = Vec::new();
        let mut kept: Vec<(Vec<Label>, Stmt)> = Vec::with_capacity(body.len());
        for mut stmt in body.drain(..) {
            match &mut stmt.kind {
                StmtKind::Label(label) if !(self.is_shown)(*label) => {
                    hidden.push(*label);
                    continue;
                }
                StmtKind::Loop(header) => {
                    if let Some((earlier, start)) = kept.pop_if(|(_, last)| starts(last, header)) {
                        header.start = Some(start.kind);
                        hidden.extend(earlier);
                    } else if !continues(&mut header.body) {
                        // With no start, it reads better as a `while`.
                        let step = header.step.take();
                        header.body.extend(step.map(|step| StmtKind::Expr(step).at(stmt.span)));
                    }
                }
                _ => {}
            }
            kept.push((std::mem::take(&mut hidden), stmt));
        }
        for (labels, mut stmt) in kept {
            let at = survey.ends.len() as u32;
            survey.ends.push(at);
            for label in labels {
                survey.labels[label] = Some(at);
            }
            if let StmtKind::Label(label) = stmt.kind {
                survey.labels[label] = Some(at);
                survey.first_shown_label.get_or_insert(at);
            }
            stmt.kind.each_expr(&mut |expr| {
                if let Expr::Local(local) = expr {
                    survey.note(*local, at);
                }
            });
            for inner in stmt.kind.bodies() {
                self.survey(inner, survey);
            }
            survey.ends[at as usize] = survey.ends.len() as u32 - 1;
            body.push(stmt);
        }
    }

    /// `at` is the number of the first statement. The extents start within these, in order.
    fn place(
        &self,
        body: &mut Vec<Stmt>,
        mut at: u32,
        mut extents: &[Extent],
        ends: &[u32],
    ) -> u32 {
        for mut stmt in std::mem::take(body) {
            let end = ends[at as usize];
            let (here, later) =
                extents.split_at(extents.partition_point(|extent| extent.first <= end));
            extents = later;
            let (mut outer, mut here) = (Vec::new(), here);
            let mut inner_at = at + 1;
            for inner in stmt.kind.bodies() {
                let mut after = inner_at;
                for _ in 0..inner.len() {
                    after = ends[after as usize] + 1;
                }
                let (started, rest) =
                    here.split_at(here.partition_point(|extent| extent.first < after));
                let is_inside = |extent: &Extent| inner_at <= extent.first && extent.last < after;
                let (inside, outside): (Vec<_>, Vec<_>) =
                    started.iter().copied().partition(is_inside);
                outer.extend(outside);
                here = rest;
                inner_at = self.place(inner, inner_at, &inside, ends);
            }
            outer.extend(here);
            for extent in outer {
                let own = match &mut stmt.kind {
                    StmtKind::Loop(header) if extent.last <= end => header.start.as_mut(),
                    StmtKind::Loop(_) => None,
                    plain => Some(plain),
                };
                if !own.is_some_and(|own| self.initialize(own, extent.local)) {
                    let declaration = (self.declaration)(extent.local, false);
                    body.extend(declaration.map(|bare| StmtKind::Declare(bare).at(stmt.span)));
                }
            }
            body.push(stmt);
            at = end + 1;
        }
        at
    }

    /// Turns an assignment of a variable into its declaration, if that is what it is.
    fn initialize(&self, stmt: &mut StmtKind, local: Local) -> bool {
        let StmtKind::Expr(Expr::Assign(None, parts)) = stmt else { return false };
        let [target, value] = &mut **parts;
        let mut reads_itself = false;
        value.walk(&mut |part| reads_itself |= *part == Expr::Local(local));
        if *target != Expr::Local(local) || reads_itself {
            return false;
        }
        let Some(declaration) = (self.declaration)(local, true) else { return false };
        let value = match std::mem::replace(value, Expr::number(0)) {
            Expr::Cast(_, braces) if matches!(*braces, Expr::Braces(_)) => *braces,
            other => other,
        };
        *stmt = StmtKind::Declare(Declaration { value: Some(value), ..declaration });
        true
    }
}

/// Whether a statement sets the variable that a loop steps.
fn starts(stmt: &Stmt, header: &Loop) -> bool {
    let StmtKind::Expr(Expr::Assign(None, parts)) = &stmt.kind else { return false };
    match &header.step {
        Some(Expr::Postfix(_, counter)) => **counter == parts[0],
        Some(Expr::Assign(_, step)) => step[0] == parts[0],
        Some(Expr::Call(_, operands)) => operands.first() == Some(&parts[0]),
        _ => false,
    }
}

/// Whether the body of a loop has a `continue` of its own.
fn continues(body: &mut [Stmt]) -> bool {
    body.iter_mut().any(|stmt| match &mut stmt.kind {
        StmtKind::Continue => true,
        StmtKind::Loop(_) => false,
        other => other.bodies().into_iter().any(|inner| continues(inner)),
    })
}
