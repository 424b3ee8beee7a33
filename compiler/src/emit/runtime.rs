//! The runtime's text, and the parts of it that standalone output needs.

use rustc_hash::FxHashSet;

use super::externals::identifiers;

pub(crate) const RUNTIME_HEADER: &str = include_str!("../../../runtime-c/psrt.h");
pub(crate) const RUNTIME_SOURCE: &str = include_str!("../../../runtime-c/psrt.c");

/// What decorates a definition, and so is not what it defines.
const DECORATIONS: [&str; 4] = ["PSRT_INLINE", "PSRT_NORETURN", "PSRT_COLD", "PSRT_ACCESSORS"];

struct Part {
    text: String,
    defines: Vec<&'static str>,
    mentions: Vec<&'static str>,
}

fn runtime_names(text: &str) -> impl Iterator<Item = &str> {
    identifiers(text).filter(|word| word.starts_with("psrt_") || word.starts_with("PSRT_"))
}

impl Part {
    fn new(text: &'static str) -> Part {
        let mentions: Vec<_> = runtime_names(text).collect();
        let macros =
            text.lines().filter_map(|line| runtime_names(line.strip_prefix("#define ")?).next());
        let mut defines: Vec<_> = macros.collect();
        if defines.is_empty() {
            let count = if text.starts_with("PSRT_ACCESSORS") { 2 } else { 1 };
            defines.extend(mentions.iter().filter(|name| !DECORATIONS.contains(name)).take(count));
        }
        let declares = |line: &str| {
            line.starts_with(|first: char| first.is_ascii_alphabetic())
                && !["static", "PSRT_INLINE", "PSRT_ACCESSORS"]
                    .iter()
                    .any(|start| line.starts_with(start))
        };
        let line =
            |line| if declares(line) { format!("static {line}\n") } else { format!("{line}\n") };
        Part { text: text.lines().map(line).collect(), defines, mentions }
    }
}

/// The includes, and then what `program` uses of the runtime, with internal linkage.
pub(super) fn standalone(program: &str) -> (String, String) {
    // The first parts of each file are its comment and its guard or include.
    let mut header: Vec<_> = RUNTIME_HEADER.trim_end().split("\n\n").skip(2).collect();
    header.pop();
    let includes = header.remove(0);
    let parts: Vec<_> =
        header.into_iter().chain(RUNTIME_SOURCE.split("\n\n").skip(2)).map(Part::new).collect();
    let mut wanted: FxHashSet<_> = runtime_names(program).collect();
    let is_wanted = |part: &Part, wanted: &FxHashSet<&str>| {
        part.defines.is_empty() || part.defines.iter().any(|name| wanted.contains(name))
    };
    let mut known = 0;
    while std::mem::replace(&mut known, wanted.len()) < wanted.len() {
        for part in &parts {
            if is_wanted(part, &wanted) {
                wanted.extend(&part.mentions);
            }
        }
    }
    let used: Vec<_> = parts
        .iter()
        .filter(|part| is_wanted(part, &wanted))
        .map(|part| part.text.as_str())
        .collect();
    (format!("{includes}\n"), used.join("\n"))
}
