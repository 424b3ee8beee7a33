//! Asks a C compiler what it compiles for.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::target::{ByteOrder, Kind, PROCESSORS, SYSTEMS, Target, word_size_of};

const WORDS: &str = "\
#if defined __SIZEOF_POINTER__
psrt_pointer __SIZEOF_POINTER__
#elif defined __LP64__ || defined _WIN64
psrt_pointer 8
#elif defined __ILP32__ || defined __i386__
psrt_pointer 4
#endif
#if defined __BYTE_ORDER__ && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
psrt_big_endian
#endif
";

/// Makes `compiler` preprocess a few questions. `None` if it gives no clear answer: whatever is
/// wrong with it will show when it compiles the program.
pub(super) fn probe(mut compiler: Command, scratch: &Path) -> Option<Target> {
    let mut text = WORDS.to_owned();
    for Kind { c_macro, .. } in PROCESSORS.iter().chain(SYSTEMS) {
        writeln!(text, "#ifdef {c_macro}\npsrt_has{c_macro}\n#endif").ok()?;
    }
    let questions = scratch.join("target.c");
    fs::write(&questions, text).ok()?;
    let finished = compiler.arg("-E").arg(questions).stdin(Stdio::null()).output().ok()?;

    let answers = String::from_utf8_lossy(&finished.stdout);
    let words: Vec<_> = answers.split_ascii_whitespace().collect();
    let bytes: u32 = words.windows(2).find(|pair| pair[0] == "psrt_pointer")?[1].parse().ok()?;
    let is_defined = |kind: &&Kind| words.contains(&format!("psrt_has{}", kind.c_macro).as_str());
    Some(Target {
        word_size: word_size_of(8 * bytes)?,
        byte_order: match words.contains(&"psrt_big_endian") {
            true => ByteOrder::Big,
            false => ByteOrder::Little,
        },
        processor: PROCESSORS.iter().find(is_defined),
        system: SYSTEMS.iter().find(is_defined),
        is_freestanding: false,
    })
}
