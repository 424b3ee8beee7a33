//! Makes a program count its calls and branches in one static vector, for the runtime to write out.

use cranelift_entity::EntityRef;

use super::{Subject, subjects};
use crate::ast::{Effect, Storage};
use crate::freeze::Label;
use crate::ir::{
    Block, Callee, Contents, ENTRY, Exit, Function, Initial, Inst, Module, Op, Operand, Routine,
    Static, TextId, Type, TypeKind, Values,
};
use crate::optimize::joins::add_relay;
use crate::source::{Symbol, symbol};

/// The runtime's own counters come first. Then each function has some, and two for each branch.
/// These must agree with the runtime's `PSRT_OWN_COUNTERS` and `PSRT_ENTRY_COUNTERS`.
const OWN_COUNTERS: usize = 2;
const ENTRY_COUNTERS: usize = 3;

const KEEP_PROFILE: Op = Op::Runtime(&Routine { name: "psrt_keep_profile", effect: Effect::Io });
const COUNT: Op = Op::Runtime(&Routine { name: "psrt_count", effect: Effect::Stores });
const COUNT_HANDLER: Op =
    Op::Runtime(&Routine { name: "psrt_count_handler", effect: Effect::Stores });

pub(super) fn instrument(module: &mut Module, program: &str) {
    let subjects = subjects(module);
    let mut starts = vec![OWN_COUNTERS];
    for subject in &subjects {
        starts.push(starts[starts.len() - 1] + ENTRY_COUNTERS + 2 * subject.branches.len());
    }
    let counter = module.types.intern(TypeKind::Stored(Storage::U64));
    let counts = add_vector(module, "counts", counter, Vec::new(), starts[subjects.len()]);
    let registration = registration(module, program, &subjects, &starts, counts);
    let is_handler = handlers(module);
    for (number, (subject, &start)) in subjects.iter().zip(&starts).enumerate() {
        let is_main = module.main == Some(subject.id);
        let function = &mut module.functions[subject.id];
        for (position, &block) in subject.branches.iter().enumerate() {
            let mut at = start + ENTRY_COUNTERS + 2 * position;
            let mut exit = std::mem::take(&mut function.blocks[block].exit);
            exit.retarget(|target| {
                let relay = add_relay(function, block, target, Default::default());
                let count = call(function, block, COUNT, &[counts, integer(at)]);
                function.blocks[relay].insts.push(count);
                at += 1;
                relay
            });
            function.blocks[block].exit = exit;
        }
        let mut first = Vec::new();
        if is_main || function.export.is_some() {
            first.push(call(function, ENTRY, KEEP_PROFILE, &registration));
        }
        let at = integer(start);
        first.push(call(function, ENTRY, COUNT, &[counts, at]));
        if is_handler[subject.id.index()] {
            let arguments = [counts, at, integer(number)];
            first.push(call(function, ENTRY, COUNT_HANDLER, &arguments));
        }
        function.blocks[ENTRY].insts.splice(0..0, first);
    }
}

/// The arguments of `psrt_keep_profile`.
fn registration(
    module: &mut Module,
    program: &str,
    subjects: &[Subject],
    starts: &[usize],
    counts: Operand,
) -> [Operand; 5] {
    let heading = |subject: &Subject| format!("{} shape {:08x}", subject.name, subject.shape);
    let headings = subjects.iter().map(|subject| text(module, &heading(subject))).collect();
    let offsets = starts.iter().copied().map(integer).collect();
    [
        text(module, program),
        integer(subjects.len()),
        add_vector(module, "headings", Type::STRING, headings, subjects.len()),
        add_vector(module, "starts", Type::INTEGER, offsets, starts.len()),
        counts,
    ]
}

/// By function number, whether a tail call through a pointer may go to it.
fn handlers(module: &Module) -> Vec<bool> {
    let reach = module.reach();
    let mut dispatched = Vec::new();
    for block in module.functions.values().flat_map(|function| function.blocks.values()) {
        if let Exit::TailCall(Callee::Pointer, arguments) = &block.exit
            && !dispatched.contains(&arguments[0].ty())
        {
            dispatched.push(arguments[0].ty());
        }
    }
    let is_handler = |(id, function): (_, &Function)| {
        reach.values[id] && dispatched.iter().any(|&ty| function.has_type(&module.types[ty]))
    };
    module.functions.iter().map(is_handler).collect()
}

fn call(function: &Function, block: Block, op: Op, arguments: &[Operand]) -> Inst {
    let span = function.blocks[block].span;
    Inst { op, arguments: arguments.into(), results: Values::new(), span }
}

fn integer(value: usize) -> Operand {
    Operand::integer(value as i64)
}

fn text(module: &mut Module, text: &str) -> Operand {
    module.texts.push(text.as_bytes().into());
    Operand::Text(TextId::new(module.texts.len() - 1))
}

/// The elements after the `first` are zero.
fn add_vector(
    module: &mut Module,
    name: &str,
    element: Type,
    first: Vec<Operand>,
    length: usize,
) -> Operand {
    let ty = module.types.intern(TypeKind::Pointer(element));
    let label =
        Label { package: symbol!("profile"), name: Symbol::new(&format!("profile-{name}")) };
    let contents = Contents::Elements(first.into_iter().map(Initial::Constant).collect(), length);
    Operand::Static(module.statics.push(Static { label, ty, contents }), ty)
}
