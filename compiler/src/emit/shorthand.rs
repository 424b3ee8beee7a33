//! The macros around a function that dispatches, which the author of an interpreter would write
//! too: a list of its handlers, and a name for the jump that most of them end with.

use super::body::Next;
use super::structure::label;
use crate::c::{Expr, Name, Stmt, StmtKind};

const NEXT: &str = "PSRT_NEXT";
const ENTRY: &str = "PSRT_X";

/// With fewer uses, the name would only send the reader looking.
const FEWEST_USES: usize = 3;
/// Keeps the search linear where every handler dispatches in its own way.
const MOST_CANDIDATES: usize = 32;

/// It lasts for one function.
pub(super) struct Macro {
    pub(super) name: Name,
    pub(super) parameter: Option<&'static str>,
    pub(super) body: Vec<Expr>,
}

/// `PSRT_TABLE` makes a table of labels from this list, or else a `switch`.
pub(super) fn list_handlers(table: &str, handlers: &Next) -> Macro {
    let mut body = Vec::new();
    for (index, target) in (0..).zip(handlers.targets()) {
        body.push(Expr::name(ENTRY).call([Expr::number(index), Expr::Label(label(target))]));
    }
    Macro { name: format!("PSRT_HANDLERS_{table}").into(), parameter: Some(ENTRY), body }
}

/// Replaces the commonest dispatch by `NEXT`.
pub(super) fn name_commonest_dispatch(body: &mut [Stmt], dispatch: &Expr) -> Option<Macro> {
    let mut counts: Vec<(Expr, usize)> = Vec::new();
    each_exit(body, &mut |exit| {
        if !matches!(exit, Expr::Call(callee, _) if **callee == *dispatch) {
            return;
        }
        match counts.iter().position(|(known, _)| known == exit) {
            Some(at) => counts[at].1 += 1,
            None if counts.len() < MOST_CANDIDATES => counts.push((exit.clone(), 1)),
            None => {}
        }
    });
    let (commonest, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    if count < FEWEST_USES {
        return None;
    }
    each_exit(body, &mut |exit| {
        if *exit == commonest {
            *exit = Expr::name(NEXT);
        }
    });
    Some(Macro { name: NEXT.into(), parameter: None, body: vec![commonest] })
}

fn each_exit(body: &mut [Stmt], visit: &mut impl FnMut(&mut Expr)) {
    for stmt in body {
        if let StmtKind::Leave(exit) = &mut stmt.kind {
            visit(exit);
        }
        for inner in stmt.kind.bodies() {
            each_exit(inner, visit);
        }
    }
}
