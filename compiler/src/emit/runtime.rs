//! The runtime's text, and the parts of it that standalone output needs.
//!
//! A line `/* PART a b, NEEDS c */` in either file starts a part that defines `a` and `b` and uses
//! `c`. It runs to the next such line. What `/* PART */` starts is always needed, and what
//! `/* END */` starts never is.

use rustc_hash::FxHashSet;

pub(crate) const RUNTIME_HEADER: &str = include_str!("../../../runtime-c/psrt.h");
pub(crate) const RUNTIME_SOURCE: &str = include_str!("../../../runtime-c/psrt.c");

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

/// The parts that define these names, and all that they need, with internal linkage.
pub(super) fn standalone<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let parts: Vec<_> = parts(RUNTIME_HEADER).chain(parts(RUNTIME_SOURCE)).collect();
    let mut pending: Vec<_> = names.collect();
    let mut wanted = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if wanted.insert(name) {
            let definers = parts.iter().filter(|part| part.defines.contains(&name));
            pending.extend(definers.flat_map(|part| &part.needs));
        }
    }
    let mut text = String::from("#define PSRT_API static\n");
    for part in &parts {
        if part.defines.is_empty() || part.defines.iter().any(|name| wanted.contains(name)) {
            text.extend([part.text, "\n\n"]);
        }
    }
    text.truncate(text.trim_end().len());
    text + "\n"
}
