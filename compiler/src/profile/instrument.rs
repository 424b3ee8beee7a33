//! Makes a program count its calls and branches in one static vector, for the runtime to write out.

use cranelift_entity::EntityRef;

use super::matches::Match;
use super::{Subject, subjects};
use crate::ast::{Effect, IntegerOp, Storage};
use crate::freeze::Label;
use crate::ir::{
    Block, Callee, Contents, ENTRY, Exit, Function, Initial, Inst, Module, Op, Operand, Routine,
    Static, TextId, Type, TypeKind, Values,
};
use crate::optimize::joins::add_relay;
use crate::source::{Symbol, symbol};

/// The first counter is the runtime's own. The next is where it remembers the last handler, and
/// each `match` has one like that. Then each line of the profile has some, and two for each branch.
/// These must agree with the runtime's `PSRT_IS_KEPT` and `PSRT_LINE_COUNTERS`.
const LAST_HANDLER: usize = 1;
const LINE_COUNTERS: usize = 17;

const KEEP_PROFILE: Op = Op::Runtime(&Routine { name: "psrt_keep_profile", effect: Effect::Io });
const COUNT: Op = Op::Runtime(&Routine { name: "psrt_count", effect: Effect::Stores });
const COUNT_TURN: Op = Op::Runtime(&Routine { name: "psrt_count_turn", effect: Effect::Stores });

/// The lines that the profile will have: each function's, followed by those of its cases.
struct Lines {
    headings: Vec<String>,
    /// Where the counters of each begin, and then where the last end.
    starts: Vec<usize>,
}

/// Adds the counting to one function after another.
struct Counter {
    lines: Lines,
    /// The vectors of counters, and of `lines.starts`.
    counts: Operand,
    starts: Operand,
    /// The last of the counters that remember a turn, of those that are taken.
    last_turn: usize,
    next_line: usize,
}

pub(super) fn instrument(module: &mut Module, program: &str) {
    let subjects = subjects(module);
    let lines = Lines::new(&subjects);
    let size = lines.headings.len();
    let element = module.types.intern(TypeKind::Stored(Storage::U64));
    let counts = add_vector(module, "counts", element, Vec::new(), lines.starts[size]);
    let headings = lines.headings.iter().map(|heading| text(module, heading)).collect();
    let headings = add_vector(module, "headings", Type::STRING, headings, size);
    let starts = lines.starts.iter().copied().map(integer).collect();
    let starts = add_vector(module, "starts", Type::INTEGER, starts, size + 1);
    let registration = [text(module, program), integer(size), headings, starts, counts];

    let is_handler = handlers(module);
    let mut counter = Counter { lines, counts, starts, last_turn: LAST_HANDLER, next_line: 0 };
    for subject in &subjects {
        let function = &mut module.functions[subject.id];
        counter.count(function, subject, is_handler[subject.id.index()]);
        if module.main == Some(subject.id) || function.export.is_some() {
            let keep = call(function, ENTRY, KEEP_PROFILE, &registration);
            function.blocks[ENTRY].insts.insert(0, keep);
        }
    }
}

impl Lines {
    fn new(subjects: &[Subject]) -> Lines {
        let matches: usize = subjects.iter().map(|subject| subject.matches.len()).sum();
        let mut lines = Lines { headings: Vec::new(), starts: vec![LAST_HANDLER + 1 + matches] };
        for Subject { name, shape, branches, matches, .. } in subjects {
            lines.add(format!("procedure {name} shape {shape:08x}"), branches.len());
            for found in matches {
                for case in 0..=found.last_case {
                    lines.add(format!("case {case} of {}", found.position), 0);
                }
            }
        }
        lines
    }

    fn add(&mut self, heading: String, branches: usize) {
        self.starts.push(self.starts[self.headings.len()] + LINE_COUNTERS + 2 * branches);
        self.headings.push(heading);
    }
}

impl Counter {
    fn count(&mut self, function: &mut Function, subject: &Subject, is_handler: bool) {
        let line = self.next_line;
        self.next_line += 1;
        for found in &subject.matches {
            self.count_cases(function, found);
        }
        let start = self.lines.starts[line];
        for (position, &block) in subject.branches.iter().enumerate() {
            self.count_branch(function, block, start + LINE_COUNTERS + 2 * position);
        }
        let count = match is_handler {
            true => self.turn(function, ENTRY, LAST_HANDLER, integer(line)),
            false => call(function, ENTRY, COUNT, &[self.counts, integer(start)]),
        };
        function.blocks[ENTRY].insts.insert(0, count);
    }

    fn count_branch(&self, function: &mut Function, block: Block, mut at: usize) {
        let mut exit = std::mem::take(&mut function.blocks[block].exit);
        exit.retarget(|target| {
            let relay = add_relay(function, block, target, Default::default());
            let count = call(function, block, COUNT, &[self.counts, integer(at)]);
            function.blocks[relay].insts.push(count);
            at += 1;
            relay
        });
        function.blocks[block].exit = exit;
    }

    fn count_cases(&mut self, function: &mut Function, found: &Match) {
        let block = found.tests[0];
        let case = function.clamp(block, found.tested, found.last_case as i64);
        let terms = [case, integer(self.next_line)];
        let line = function.compute(block, Op::Integer(IntegerOp::Add), &terms, Type::INTEGER);
        self.next_line += found.last_case + 1;
        self.last_turn += 1;
        let count = self.turn(function, block, self.last_turn, line);
        function.blocks[block].insts.push(count);
    }

    /// Counts a line, and that it has followed the one which the counter `last` remembers.
    fn turn(&self, function: &Function, block: Block, last: usize, line: Operand) -> Inst {
        call(function, block, COUNT_TURN, &[self.counts, integer(last), self.starts, line])
    }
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
