//! Adding a procedure changes the C of no other.
//!
//! A second program is written, which may use the globals and procedures of the first. Its
//! definitions are put before, among and after those of the first, between `<added>` tags.
//! Every function in the C of the
//! first alone must be, letter for letter, in the C of both. Only `main`, which calls the added
//! procedure, may differ.

use fastrand::Rng;

use crate::campaign::Trial;
use crate::compare::{Failure, Verdict, prescheme};
use crate::generate::{Generator, Recipe, text};
use crate::sources::{HEADER_NAME, Sources, take_tagged, without_marks};
use crate::support::{Finish, Sandbox};
use crate::tree::Node;

/// A boundary would move the procedures around it to another package. The other features change,
/// at top level, variables of the preamble that the two programs share.
pub const UNSUITABLE: [&str; 4] = ["packages", "operand-order", "match-order", "library-order"];

/// A call through a value may reach each procedure of its type that is used as a value, so one
/// more of those does change the caller. The added ones come from `own-closures`, with a new type.
/// A callback also lets C reach the globals that it uses.
const PROCEDURE_VALUES: [&str; 8] = [
    "c-structs",
    "gotos",
    "dispatch",
    "boxed-closures",
    "returned-closures",
    "stored-procedures",
    "callbacks",
    "chosen-callbacks",
];

/// A header is a change to the whole package.
const HEADERS: [&str; 2] = ["headers", "external-values"];

/// What the added procedures may use. A cycle of tail calls is not among these, since it is one C
/// function, which changes when it gets another way in.
const SHARED: [&str; 6] = ["core", "globals", "assignment", "recursion", "polymorphism", "vectors"];

/// A variable that nothing assigns is a constant, so this assigns those that either program may.
const MAIN: &str = "
(define (main argc argv)
  (set! turn 0)
  (set! unknown-zero 0)
  <added>(added argc argv)</added>
  (original argc argv))
";

pub struct Locality {
    pub recipe: Recipe,
    pub sandbox: Sandbox,
}

/// The definitions of functions, each with the comment above it.
fn functions(c: &str) -> impl Iterator<Item = &str> {
    let ends = c.match_indices("\n}\n").map(|(at, end)| at + end.len());
    let function = |end| {
        let opening = c[..end].rfind("\n\n").map_or(0, |at| at + 2);
        &c[opening..end]
    };
    ends.map(function)
}

fn is_main(function: &str) -> bool {
    let heading = function.split('{').next().unwrap_or_default();
    heading.contains("main(") || heading.contains("/* main in ")
}

/// A literal becomes an array of its own once the program could tell two copies of it apart.
fn named_literals(c: &str) -> usize {
    c.lines().filter(|line| line.starts_with("static char text")).count()
}

impl Locality {
    fn translate(&self, program: &str) -> Result<String, Failure> {
        let sources = Sources::of(program);
        self.sandbox.write("program.scm", sources.real);
        self.sandbox.write(HEADER_NAME, sources.header);
        let compiled = prescheme(&self.sandbox, "compile program.scm -o -").finish();
        match compiled.status.success() {
            true => Ok(compiled.text()),
            false => Err(Failure::of("translating", &compiled)),
        }
    }

    fn check(&self, program: &str) -> Verdict {
        let before = self.translate(&take_tagged(program, "added").0)?;
        let after = self.translate(&without_marks(program, "added"))?;
        assert!(functions(&before).any(is_main), "no function was recognised in\n{before}");
        let is_changed = |function: &&str| !is_main(function) && !after.contains(function);
        let Some(changed) = functions(&before).find(is_changed) else { return Ok(()) };
        if changed.contains('"') && named_literals(&after) > named_literals(&before) {
            return Ok(());
        }
        let diff = similar::TextDiff::from_lines(&before, &after);
        let diff = diff.unified_diff().header("without", "with").to_string();
        Err(Failure {
            kind: "another procedure's C changes".to_owned(),
            detail: format!("--- this changes\n{changed}{diff}"),
            build: None,
        })
    }
}

impl Trial for Locality {
    fn write(&self, seed: u64) -> Node {
        let mut first = Generator::new(seed, &self.recipe);
        // Local names then recur in both programs, as they do in real ones, and top-level ones do not.
        first.definition_offset = 10_000;
        let mut parts = first.program("original");
        let mut recipe = self.recipe.clone();
        recipe.without.extend(PROCEDURE_VALUES.map(String::from));
        recipe.without.extend(HEADERS.map(String::from));
        recipe.with.push("own-closures".to_owned());
        // The same seed gives it the same features, and so rules for the types that it imports.
        let mut other = Generator::new(seed, &recipe);
        other.definition_offset = 20_000;
        other.import(&first, &SHARED);
        let mut random = Rng::with_seed(seed);
        let mut at = 0;
        for part in other.program("added") {
            at = random.usize(at..=parts.len());
            parts.splice(at..at, [text("<added>"), part, text("</added>")]);
            at += 3;
        }
        parts.push(text(MAIN));
        Node { parts, ..Node::default() }
    }

    fn judge_one(&self, _: usize, program: &str, _: Option<&Failure>) -> Verdict {
        self.check(program)
    }

    fn show(&self, program: &str) -> String {
        let marked = program.replace("<added>", "#|added|#").replace("</added>", "#|end|#");
        format!("--- program.scm\n{}", Sources::of(&marked).real)
    }
}
