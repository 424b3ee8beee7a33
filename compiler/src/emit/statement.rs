//! The C statements that hold no others: steps, returns and dispatches.

use rustc_hash::FxHashMap;

use super::body::{Next, Step, Term};
use super::expression::{Translator, assignment};
use crate::ast::Effect;
use crate::c::{self, Expr, Local, Stmt, StmtKind, Unary};
use crate::ir::{Block, Guess, Op, Operand, Type, rounded_chance};
use crate::source::Span;

pub(super) struct Statements<'a> {
    pub(super) terms: Translator<'a>,
    /// The parameters that point to where the results after the first go.
    pub(super) result_pointers: &'a [Local],
    /// The variable that names each table of handlers.
    pub(super) tables: &'a FxHashMap<Block, Local>,
}

impl Statements<'_> {
    pub(super) fn step(&self, step: &Step) -> Stmt {
        // `x = test ? y : x` reads better as an `if`.
        if let (Some(Op::Select), [test, arms @ ..]) = (step.term.op(), &step.term.parts[..])
            && let Some(same) = arms.iter().position(|arm| arm.as_variable() == step.target)
            && let Some(target) = step.target
        {
            let change = assignment(Expr::Local(target), self.terms.assigned(&arms[1 - same]));
            let body = vec![StmtKind::Expr(change).at(step.span)];
            return StmtKind::If(self.terms.test(test, same == 1), body, Vec::new()).at(step.span);
        }
        match step.term.effect {
            Effect::Halts => StmtKind::Leave(self.effect(step)).at(step.span),
            _ => StmtKind::Expr(self.effect(step)).at(step.span),
        }
    }

    pub(super) fn effect(&self, Step { target, outputs, term, .. }: &Step) -> Expr {
        let address = |&output| Expr::Local(output).prefix(Unary::AddressOf);
        let outputs: Vec<_> = outputs.iter().map(address).collect();
        match (target, term.op()) {
            (Some(target), _) if outputs.is_empty() => {
                assignment(Expr::Local(*target), self.terms.assigned(term))
            }
            (Some(target), _) => Expr::Local(*target).assign(self.terms.call(term, outputs)),
            // C may know that the function only computes, and would warn.
            (None, Some(Op::CallExternal(_))) if term.ty != Type::UNIT => {
                self.terms.call_for_effect(term, outputs).cast(c::Type::VOID)
            }
            (None, Some(Op::Call(_) | Op::CallExternal(_) | Op::Runtime(_))) => {
                self.terms.call_for_effect(term, outputs)
            }
            (None, Some(Op::External(id, _))) => {
                Expr::Pasted(self.terms.unit.module.externals[id].text.clone()).cast(c::Type::VOID)
            }
            (None, _) if term.ty == Type::UNIT => self.terms.assigned(term),
            (None, _) => self.terms.assigned(term).cast(c::Type::VOID),
        }
    }

    /// Ends a block from which control goes to no other by name.
    pub(super) fn leave(&self, next: &Next, span: Span, out: &mut Vec<Stmt>) {
        let pointers = self.result_pointers.iter().map(|&pointer| Expr::Local(pointer));
        let last = match next {
            Next::Return(values) => {
                for (pointer, value) in pointers.zip(values.iter().skip(1)) {
                    let store = pointer.dereference().assign(self.terms.assigned(value));
                    out.push(StmtKind::Expr(store).at(span));
                }
                let written = |first| self.terms.unit.for_return(first, self.terms.assigned(first));
                StmtKind::Return(values.first().map(written))
            }
            Next::TailCall(call) if call.ty == Type::UNIT => {
                out.push(StmtKind::Expr(self.terms.call(call, Vec::new())).at(span));
                StmtKind::Return(None)
            }
            Next::TailCall(call) => {
                StmtKind::Return(Some(self.terms.call(call, pointers.collect())))
            }
            Next::Dispatch(index, table) => {
                let operands = [Expr::Local(self.tables[table]), self.terms.operand(index)];
                StmtKind::Leave(self.terms.unit.runtime("PSRT_DISPATCH").call(operands))
            }
            _ if c::leaves(out) => return,
            _ => self.unreachable(),
        };
        out.push(last.at(span));
    }

    /// The test of a guess at the index of a dispatch.
    pub(super) fn is_guessed(&self, index: &Term, guess: Guess) -> Option<Expr> {
        let expected = match self.terms.unit.module.numbered.get(&index.ty) {
            Some(all) => Operand::Function(*all.get(guess.choice.checked_sub(1)?)?, index.ty),
            None => Operand::integer(guess.choice as i64),
        };
        let test = self.terms.test(&index.unclamped().clone().equals(expected), true);
        let chance = Term::constant(Operand::float(rounded_chance(guess.chance)));
        Some(self.terms.unit.runtime("PSRT_CHANCE").call([test, self.terms.operand(&chance)]))
    }

    pub(super) fn unreachable(&self) -> StmtKind {
        StmtKind::Leave(self.terms.unit.runtime("psrt_unreachable").call([]))
    }

    /// What a `switch` goes by. Any narrow type holds the constants up to 127.
    pub(super) fn subject(&self, subject: &Term, cases: &[(Operand, Block)]) -> Expr {
        let is_small = |case: &(Operand, Block)| matches!(case.0.plain(), Operand::Word(0..128, _));
        match (cases.iter().all(is_small), subject.ty) {
            // gcc warns of a `switch` on a test.
            (true, _) if subject.op() != Some(Op::Select) => self.terms.operand(subject),
            (_, Type::CHAR) => self.terms.operand(subject).cast(c::Type::BYTE),
            _ => self.terms.exact(subject),
        }
    }

    pub(super) fn case(&self, subject: &Term, constant: Operand) -> Expr {
        let constant = Term::constant(match constant {
            Operand::Word(code @ 128.., Type::CHAR) => Operand::integer(code),
            other => other,
        });
        let named = self.terms.constant_beside(subject, &constant);
        named.unwrap_or_else(|| self.terms.operand(&constant))
    }
}
