//! Gives a name to the dispatch that most handlers end with, as the author of an interpreter would.

use crate::c::{Expr, Stmt, StmtKind};

pub(super) const NEXT: &str = "PSRT_NEXT";

/// With fewer uses, the name would only send the reader looking.
const FEWEST_USES: usize = 3;
/// Keeps the search linear where every handler dispatches in its own way.
const MOST_CANDIDATES: usize = 32;

/// Replaces the commonest dispatch by `NEXT`, and gives it.
pub(super) fn name_commonest_dispatch(body: &mut [Stmt], dispatch: &Expr) -> Option<Expr> {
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
    Some(commonest)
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
