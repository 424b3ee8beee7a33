//! The runtime's text, and the parts of it that standalone output needs.
//!
//! A line `/* PART a b, NEEDS c */` in either file starts a part that defines `a` and `b` and uses
//! `c`. It runs to the next such line. What `/* PART */` starts is always needed, and what
//! `/* END */` starts never is.
//!
//! A part that calls the C library itself needs the name `libc`, which no part defines. For a
//! freestanding program, the parts of freestanding.h replace those that define the same names.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::target::Target;

pub(crate) const RUNTIME_HEADER: &str = include_str!("../../../runtime-c/psrt.h");
pub(crate) const RUNTIME_SOURCE: &str = include_str!("../../../runtime-c/psrt.c");
const FREESTANDING_SOURCE: &str = include_str!("../../../runtime-c/freestanding.h");

#[derive(Clone)]
struct Part {
    defines: Vec<&'static str>,
    needs: Vec<&'static str>,
    text: &'static str,
}

fn parts(file: &'static str) -> impl Iterator<Item = Part> {
    file.split("\n/* PART").skip(1).map(|part| {
        let (heading, rest) = part.split_once("*/\n").expect("a part has a heading");
        let (defines, needs) = heading.split_once(", NEEDS").unwrap_or((heading, ""));
        let [defines, needs] = [defines, needs].map(|names| names.split_whitespace().collect());
        let text = rest.split_once("\n/* END */").map_or(rest, |(own, _)| own);
        Part { defines, needs, text: text.trim_end() }
    })
}

static HOSTED: LazyLock<Vec<Part>> =
    LazyLock::new(|| parts(RUNTIME_HEADER).chain(parts(RUNTIME_SOURCE)).collect());

/// A replacement stands where the first part that it replaces did, so all stays in order.
static FREESTANDING: LazyLock<Vec<Part>> = LazyLock::new(|| {
    let own: Vec<_> = parts(FREESTANDING_SOURCE).collect();
    let (mut all, mut placed) = (Vec::new(), 0);
    for part in HOSTED.iter() {
        let replaces = |own: &Part| own.defines.iter().any(|name| part.defines.contains(name));
        match own.iter().position(replaces) {
            None => all.push(part.clone()),
            Some(index) if index < placed => {}
            Some(index) => {
                all.extend_from_slice(&own[placed..=index]);
                placed = index + 1;
            }
        }
    }
    all.extend_from_slice(&own[placed..]);
    all
});

/// These names, and all that the parts which define them need.
fn with_needs<'a>(parts: &[Part], mut pending: Vec<&'a str>) -> FxHashSet<&'a str> {
    let mut wanted = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if wanted.insert(name) {
            let definers = parts.iter().filter(|part| part.defines.contains(&name));
            pending.extend(definers.flat_map(|part| &part.needs));
        }
    }
    wanted
}

/// The parts that define these names, and all that they need, with internal linkage.
pub(super) fn standalone<'a>(names: impl Iterator<Item = &'a str>, target: Target) -> String {
    let parts = if target.is_freestanding { &*FREESTANDING } else { &*HOSTED };
    let wanted = with_needs(parts, names.chain(["PSRT_HEADERS", "PSRT_WORD_MAX"]).collect());
    let mut text = String::from("#define PSRT_API static\n");
    for part in parts {
        if part.defines.is_empty() || part.defines.iter().any(|name| wanted.contains(name)) {
            text.extend([part.text, "\n\n"]);
        }
    }
    text.truncate(text.trim_end().len());
    text + "\n"
}

/// The text of the one part that defines a name, which may be a hook.
pub(super) fn definition(name: &str) -> &'static str {
    let part = FREESTANDING.iter().find(|part| part.defines.contains(&name));
    part.expect("the runtime defines it").text
}

/// All the names that the freestanding runtime defines.
pub(super) fn freestanding_names() -> impl Iterator<Item = &'static str> {
    FREESTANDING.iter().flat_map(|part| part.defines.iter().copied())
}

/// Whether a name of the freestanding runtime needs another, at any remove.
pub(super) fn leads_to(name: &str, other: &str) -> bool {
    with_needs(&FREESTANDING, vec![name]).contains(other)
}
