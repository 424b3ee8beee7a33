//! The arms of a conditional must agree only if its value is used.
//!
//! That is plain to see, except where the conditional gives the result of a procedure:
//!
//! ```scheme
//! (define (walk n) (if (= n 0) (newline) (begin (display n) #t)))
//! ```
//!
//! Whether anything uses that result is known only once the whole program has types. So such a
//! conditional, a `Choice`, may be *ignored*: its arms constrain nothing, and its type is a mark
//! that names it. When a mark meets the type of a real value, the choice is *demanded*.
//!
//! Most programs are well typed with no choice ignored but those whose arms plainly clash, and take
//! one pass. Any other is inferred again with every choice ignored, and then with each that was
//! demanded put back, until no more are. What is left constrains only used values, in whatever
//! order they were met.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Class, Head, TypeId, View};
use super::{Inference, Pass};
use crate::ast::{Expr, ExprId};
use crate::diagnostic::Diagnostic;
use crate::freeze::ProcedureId;
use crate::source::Span;

/// A conditional or a loop that gives the result of a procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Choice {
    procedure: ProcedureId,
    expr: ExprId,
}

/// Which choices a pass ignores from the start.
pub(super) enum Ignoring {
    Only(FxHashSet<Choice>),
    AllBut(FxHashSet<Choice>),
}

/// How the choices came out. The editor infers a program again with more in it, and starting from
/// this saves most of the passes.
#[derive(Default)]
pub(crate) struct Findings {
    ignored: FxHashSet<ExprId>,
    used: FxHashSet<ExprId>,
}

/// What a pass learns of the choices.
#[derive(Default)]
pub(super) struct Choices {
    /// Those ignored from the start, with the types of their arms.
    ignored: FxHashMap<Choice, Vec<TypeId>>,
    /// Those ignored because their arms clash, with the error to report if they are demanded.
    clashes: FxHashMap<Choice, Diagnostic>,
    demanded: Vec<Choice>,
}

/// Runs as many passes as it takes, and adds to `findings`.
pub(super) fn settle(
    findings: &mut Findings,
    mut run: impl FnMut(&Ignoring, &Findings) -> Pass,
) -> Pass {
    let mut used = FxHashSet::default();
    let pass = best_pass(&mut used, |ignoring| run(ignoring, findings));
    findings.ignored.extend(pass.choices.ignored.keys().map(|choice| choice.expr));
    findings.used.extend(used.iter().map(|choice| choice.expr));
    pass
}

fn best_pass(used: &mut FxHashSet<Choice>, mut run: impl FnMut(&Ignoring) -> Pass) -> Pass {
    let strict = run(&Ignoring::Only(FxHashSet::default()));
    // A demand can come only of what earlier findings had it ignore.
    let is_sound = strict.choices.demanded.is_empty();
    if is_sound && strict.errors() == 0 || strict.typing.table.oversized.is_some() {
        return strict;
    }
    let lenient = loop {
        let mut pass = run(&Ignoring::AllBut(used.clone()));
        if pass.choices.demanded.is_empty() {
            break pass;
        }
        used.extend(pass.demanded_in_turn());
    };
    if is_sound && lenient.errors() == strict.errors() {
        return strict;
    }
    // An unused result is still worth showing, so try to ignore only the choices near the trouble.
    let is_near = |choice: &Choice| {
        strict.typing.faulty.contains(&choice.procedure)
            || strict.choices.clashes.contains_key(choice)
    };
    let near = lenient.choices.ignored.keys().copied().filter(is_near).collect();
    let sparing = run(&Ignoring::Only(near));
    let is_enough = sparing.choices.demanded.is_empty() && sparing.errors() <= lenient.errors();
    if is_enough { sparing } else { lenient }
}

impl Pass {
    /// The demanded choices, and those that the next passes would be sure to demand.
    fn demanded_in_turn(&mut self) -> FxHashSet<Choice> {
        let table = &mut self.typing.table;
        let mut follows = FxHashMap::<Choice, Vec<Choice>>::default();
        for &[a, b] in &table.linked {
            follows.entry(a).or_default().push(b);
            follows.entry(b).or_default().push(a);
        }
        for (&choice, arms) in &self.choices.ignored {
            follows
                .entry(choice)
                .or_default()
                .extend(arms.iter().filter_map(|&arm| table.mark(arm)));
        }
        let (mut all, mut pending) = (FxHashSet::default(), self.choices.demanded.clone());
        while let Some(choice) = pending.pop() {
            if all.insert(choice) {
                pending.extend(follows.get(&choice).into_iter().flatten());
            }
        }
        all
    }
}

impl Inference<'_> {
    fn choice(&self, expr: &Expr) -> Choice {
        Choice { procedure: self.procedure, expr: expr.id }
    }

    pub(super) fn is_ignored(&self, expr: &Expr) -> bool {
        let (choice, Findings { ignored, used }) = (self.choice(expr), self.findings);
        match self.ignoring {
            Ignoring::Only(choices) => choices.contains(&choice) || ignored.contains(&expr.id),
            Ignoring::AllBut(choices) => !choices.contains(&choice) && !used.contains(&expr.id),
        }
    }

    /// The type of an ignored choice, whose arms have been inferred.
    pub(super) fn mark_ignored(&mut self, expr: &Expr) -> TypeId {
        let (mut arms, mut pending) = (Vec::new(), vec![expr]);
        while let Some(part) = pending.pop() {
            arms.push(self.current.of(part.id));
            part.each_tail(|tail| pending.push(tail));
        }
        self.choices.ignored.insert(self.choice(expr), arms);
        self.table.make(Head::Ignored(self.choice(expr)), &[], expr.span)
    }

    /// The type of a conditional that is returned, and whose arms have these types.
    pub(super) fn returned_arms(&mut self, expr: &Expr, [first, second]: [TypeId; 2]) -> TypeId {
        for (arm, other) in [(first, second), (second, first)] {
            let can_follow = match self.table.view(other) {
                View::Unknown(_, unknown) => unknown.class == Class::Values,
                View::Known(head, ..) => matches!(head, Head::Ignored(_)),
            };
            if self.table.mark(arm).is_some() && !can_follow {
                return arm;
            }
        }
        let Some(error) = self.clash(first, second, expr.span) else { return first };
        self.choices.clashes.insert(self.choice(expr), error);
        self.table.make(Head::Ignored(self.choice(expr)), &[], expr.span)
    }

    /// Makes two arms agree, or gives the error.
    pub(super) fn clash(
        &mut self,
        first: TypeId,
        second: TypeId,
        span: Span,
    ) -> Option<Diagnostic> {
        let mismatch = self.table.unify(first, second).err();
        self.meet_demands();
        Some(self.mismatch(first, second, span, &mismatch?, |first, second| {
            format!("type mismatch between the arms of this conditional: {first} and {second}")
        }))
    }

    /// C may use whatever an export returns.
    pub(super) fn demand_results(&mut self, mut ty: TypeId) {
        while let Some((_, result)) = self.table.signature(ty) {
            ty = result;
        }
        let mark = self.table.mark(ty);
        self.table.demanded.extend(mark);
        self.meet_demands();
    }

    /// Deals with the choices that unification has just demanded.
    pub(super) fn meet_demands(&mut self) {
        for choice in std::mem::take(&mut self.table.demanded) {
            match self.choices.clashes.get(&choice) {
                Some(error) => self.report(error.clone()),
                None => self.choices.demanded.push(choice),
            }
        }
    }
}
