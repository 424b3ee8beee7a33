//! Finds the literals that need an array of their own.
//!
//! One literal is one string, and two are two. C promises neither: it may merge equal literals,
//! and need not merge two spellings of one. That matters only for a literal whose address goes
//! where it could be compared.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Unit;
use crate::ir::{Exit, Function, Initial, Inst, Op, Operand, Place, TextId, Type};

/// C promises no longer string literal.
pub(super) const LONGEST_LITERAL: usize = 4095;

/// How often a literal is spelt.
#[derive(Clone, Copy, Default)]
struct Spellings {
    /// Where its address goes on to be kept, passed or compared.
    kept: u32,
    /// As an operand of an external, which may hand a part of it back.
    lent: u32,
}

impl Unit<'_> {
    pub(super) fn name_texts(&mut self) {
        let module = self.module;
        let mut all = IndexMap::<TextId, u32>::new();
        let mut named = Vec::new();
        for function in self.functions.iter().map(|&id| &module.functions[id]) {
            for (id, Spellings { kept, lent }) in spellings(function) {
                *all.entry(id).or_default() += kept;
                named.extend((kept > 0 && kept + lent > 1).then_some(id));
            }
        }
        let globals = self.globals.iter().map(|&id| &module.globals[id]);
        let statics = self.statics.iter().map(|&id| &module.statics[id]);
        let globals = globals.map(|global| std::slice::from_ref(&global.initial));
        for initials in globals.chain(statics.map(|data| data.initials())) {
            for initial in initials {
                initial.each_leaf(&mut |leaf| {
                    if let Initial::Constant(Operand::Text(id)) = *leaf {
                        *all.entry(id).or_default() += 1;
                    }
                });
            }
        }
        let bytes = |id: TextId| &module.texts[id.index()];
        let mut kept_alike = FxHashMap::<_, u32>::default();
        for (&id, &kept) in &all {
            *kept_alike.entry(bytes(id)).or_default() += kept;
        }
        let insts = || self.functions.iter().flat_map(|&id| module.functions[id].insts());
        let is_observed = insts().any(looks_at_address);
        named.sort_unstable();
        for (id, kept) in all {
            let is_ambiguous = is_observed && kept > 0 && kept_alike[bytes(id)] > 1;
            if is_ambiguous || bytes(id).len() > LONGEST_LITERAL || named.binary_search(&id).is_ok()
            {
                let name = self.names.private(&name_for(bytes(id)), None);
                self.names.texts.insert(id, name);
            }
        }
    }
}

/// A literal is named by its first words, which do not depend on who uses it.
fn name_for(bytes: &[u8]) -> String {
    const LOOKED_AT: usize = 24;
    let start = &bytes[..bytes.len().min(LOOKED_AT)];
    let mut name = String::from("text");
    for word in start.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        name.push('-');
        name.extend(word.iter().map(|&byte| char::from(byte)));
    }
    name
}

/// Whether an instruction may tell two strings of the same characters apart.
fn looks_at_address(inst: &Inst) -> bool {
    let only_passes = matches!(
        inst.op,
        Op::Load(_)
            | Op::Store(_)
            | Op::Post(_)
            | Op::Select
            | Op::Build(_)
            | Op::Call(_)
            | Op::CallExternal(_)
            | Op::Runtime(_)
    );
    !only_passes
        && inst.arguments.iter().any(|operand| operand.ty() == Type::STRING)
        && !inst.arguments.contains(&Operand::zero(Type::STRING))
}

fn spellings(function: &Function) -> IndexMap<TextId, Spellings> {
    let mut found = IndexMap::<TextId, Spellings>::new();
    // By value, the operands that it is a choice among.
    let mut choices = FxHashMap::<Operand, Vec<Operand>>::default();
    let mut kept = Vec::new();
    for block in function.blocks.values() {
        for operand in block.operands() {
            if let Operand::Text(id) = operand {
                found.entry(id).or_default();
            }
        }
    }
    if found.is_empty() {
        return found;
    }
    for block in function.blocks.values() {
        for inst in &block.insts {
            match inst.op {
                Op::Runtime(_) | Op::Load(Place::Element) => {}
                Op::Select => {
                    choices.entry(inst.results[0].into()).or_default().extend(&inst.arguments[1..])
                }
                Op::CallExternal(_) => {
                    for operand in &inst.arguments {
                        if let Operand::Text(id) = operand {
                            found[id].lent += 1;
                        }
                    }
                }
                _ => kept.extend(&inst.arguments),
            }
        }
        let Exit::Jump(target, operands) = &block.exit else {
            kept.extend(block.exit.operands());
            continue;
        };
        for (&parameter, &operand) in function.blocks[*target].parameters.iter().zip(operands) {
            choices.entry(parameter.into()).or_default().push(operand);
        }
    }
    while let Some(operand) = kept.pop() {
        match operand {
            Operand::Text(id) => found[&id].kept += 1,
            _ => kept.extend(choices.remove(&operand).unwrap_or_default()),
        }
    }
    found
}
