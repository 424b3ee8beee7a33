//! Splits data-type values into their fields, so that the C never builds a struct only to take
//! it apart.
//!
//! A loop that carries `(some total)` or `(none)` carries a tag and `total` instead. A block's
//! parameter stays whole if it is ever stored, returned or passed to a procedure.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::FxHashMap;

use super::constructors::Constructed;
use super::jumps::resolved;
use crate::ir::{Block, ENTRY, Exit, Function, Module, Op, Operand, Type, Value};
use crate::source::Symbol;

/// Every path must supply every part, so with more the struct is the smaller evil.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    Tag,
    Field { variant: u16, field: u16 },
}

impl Part {
    fn read_by(op: Op) -> Option<Part> {
        match op {
            Op::Tag => Some(Part::Tag),
            Op::Payload(variant, field) => Some(Part::Field { variant, field }),
            _ => None,
        }
    }

    fn op(self) -> Op {
        match self {
            Part::Tag => Op::Tag,
            Part::Field { variant, field } => Op::Payload(variant, field),
        }
    }
}

/// Parameters that are passed to each other, and so are split alike or not at all.
#[derive(Default)]
struct Family {
    /// The parts that are read, with the type and the name of the first reading.
    parts: BTreeMap<Part, (Type, Option<Symbol>)>,
    is_used_whole: bool,
    is_given_constructed: bool,
    is_given_other: bool,
}

impl Family {
    fn is_worth_splitting(&self) -> bool {
        let mut variants = self.parts.keys().filter_map(|part| match part {
            Part::Tag => None,
            Part::Field { variant, .. } => Some(variant),
        });
        let first = variants.next();
        // A value of unknown variant would be read as each of them.
        let is_wasteful = self.is_given_other && variants.any(|other| Some(other) != first);
        self.is_given_constructed
            && !self.is_used_whole
            && !is_wasteful
            && self.parts.len() <= MOST_PARTS
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
struct FamilyId(u32);

impl UnifyKey for FamilyId {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> FamilyId {
        FamilyId(index)
    }

    fn tag() -> &'static str {
        "family"
    }
}

/// Tells whether it changed anything. It adds the parts, and leaves the whole to be pruned.
pub(super) fn split(module: &Module, function: &mut Function) -> bool {
    let family_of = relate(module, function);
    let families = survey(function, &family_of);
    let mut scalars = FxHashMap::<(Value, Part), Value>::default();
    // For each block, the position of each split parameter, with each of its parts.
    let mut added = SecondaryMap::<Block, Vec<(usize, Part, Value)>>::new();
    for id in function.blocks.keys() {
        for (position, whole) in function.blocks[id].parameters.clone().into_iter().enumerate() {
            let family = family_of.get(&whole).map(|&index| &families[index]);
            let Some(family) = family.filter(|family| family.is_worth_splitting()) else {
                continue;
            };
            for (&part, &(ty, name)) in &family.parts {
                let name = name.unwrap_or_else(|| name_part(module, function, whole, part));
                let scalar = function.add_parameter(id, ty, Some(name));
                scalars.insert((whole, part), scalar);
                added[id].push((position, part, scalar));
            }
        }
    }
    for id in function.blocks.keys() {
        pass_parts(function, id, &added);
    }
    replace_readings(function, &scalars);
    !scalars.is_empty()
}

/// For each parameter of a data type, the number of its family.
fn relate(module: &Module, function: &Function) -> FxHashMap<Value, usize> {
    let mut table = InPlaceUnificationTable::<FamilyId>::new();
    let mut ids = FxHashMap::default();
    for (_, block) in function.blocks.iter().filter(|&(id, _)| id != ENTRY) {
        for &value in block.parameters.iter().filter(|value| module.is_data_type(value.ty)) {
            ids.insert(value, table.new_key(()));
        }
    }
    for block in function.blocks.values() {
        let Exit::Jump(target, arguments) = &block.exit else { continue };
        for (argument, parameter) in arguments.iter().zip(&function.blocks[*target].parameters) {
            if let Some(&id) = argument.value().and_then(|value| ids.get(&value)) {
                table.union(id, ids[parameter]);
            }
        }
    }
    ids.into_iter().map(|(value, id)| (value, table.find(id).0 as usize)).collect()
}

fn survey(function: &Function, family_of: &FxHashMap<Value, usize>) -> Vec<Family> {
    let constructed = Constructed::new(function);
    let mut families: Vec<_> = family_of.iter().map(|_| Family::default()).collect();
    let find = |operand: &Operand| family_of.get(&operand.value()?).copied();
    for block in function.blocks.values() {
        for inst in &block.insts {
            for index in inst.arguments.iter().filter_map(find) {
                match (Part::read_by(inst.op), &inst.results[..]) {
                    (Some(part), [result]) => {
                        let reading = (result.ty, function.names[result.index()]);
                        families[index].parts.entry(part).or_insert(reading);
                    }
                    _ => families[index].is_used_whole = true,
                }
            }
        }
        let Exit::Jump(target, arguments) = &block.exit else {
            for index in block.exit.operands().iter().filter_map(find) {
                families[index].is_used_whole = true;
            }
            continue;
        };
        for (argument, parameter) in arguments.iter().zip(&function.blocks[*target].parameters) {
            let Some(&index) = family_of.get(parameter) else { continue };
            if constructed.contains(*argument) {
                families[index].is_given_constructed = true;
            } else if find(argument).is_none() {
                families[index].is_given_other = true;
            }
        }
    }
    families
}

/// For a part that no pattern names: `best-tag`, or the field's own name.
fn name_part(module: &Module, function: &Function, whole: Value, part: Part) -> Symbol {
    match (part, function.names[whole.index()]) {
        (Part::Tag, Some(name)) => Symbol::new(&format!("{name}-tag")),
        (Part::Tag, None) => Symbol::new("tag"),
        (Part::Field { variant, field }, _) => {
            let variants = &module.structs[module.types.struct_of(whole.ty)].variants;
            variants[usize::from(variant)].fields[usize::from(field)].0
        }
    }
}

/// Makes the jump that ends a block pass the parts too. Folding reads them from a constructor.
fn pass_parts(
    function: &mut Function,
    id: Block,
    added: &SecondaryMap<Block, Vec<(usize, Part, Value)>>,
) {
    let Exit::Jump(target, mut arguments) = function.blocks[id].exit.clone() else { return };
    for &(position, part, scalar) in &added[target] {
        arguments.push(function.compute(id, part.op(), &[arguments[position]], scalar.ty));
    }
    function.blocks[id].exit = Exit::Jump(target, arguments);
}

fn replace_readings(function: &mut Function, scalars: &FxHashMap<(Value, Part), Value>) {
    let mut replacements = vec![None; function.names.len()];
    for inst in function.insts() {
        if let Some(part) = Part::read_by(inst.op)
            && let Some(whole) = inst.arguments[0].value()
            && let Some(&scalar) = scalars.get(&(whole, part))
        {
            replacements[inst.results[0].index()] = Some(scalar.into());
        }
    }
    for operand in function.blocks.values_mut().flat_map(|block| block.operands_mut()) {
        *operand = resolved(*operand, &replacements);
    }
}
