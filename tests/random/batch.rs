//! Joins the C of many programs into one file, keeping them apart by renaming.
//!
//! Starting an optimising C compiler costs more than compiling a small program does. In the joined
//! file, `show` of the third program is `p2_show`, and its messages name `program-2.c`.

use std::collections::BTreeSet;

use crate::sources::INCLUDE_HEADER;

const SYSTEM_HEADERS: [&str; 11] = [
    "ctype", "errno", "float", "limits", "math", "stdbool", "stddef", "stdint", "stdio", "stdlib",
    "string",
];
const KEYWORDS: &str = "auto break case char const continue default do double else enum extern \
    float for goto if inline int long register restrict return short signed sizeof static struct \
    switch typedef union unsigned void volatile while define undef may_alias unused";

pub struct Joiner {
    /// The words that mean the same in every program.
    reserved: BTreeSet<String>,
}

/// What a joined file starts with.
pub fn system_includes() -> String {
    let includes = SYSTEM_HEADERS.map(|name| format!("#include <{name}.h>\n")).concat();
    format!("#define _DEFAULT_SOURCE 1\n{includes}")
}

/// What the C compiler calls a member of the batch.
pub fn member_name(index: usize) -> String {
    format!("program-{index}.c")
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The length of the token that `c` starts with. A comment or a directive counts as one.
fn token_length(c: &str) -> usize {
    let through = |end: &str| c.find(end).map_or(c.len(), |at| at + end.len());
    match c.chars().next().unwrap() {
        '#' if !c.starts_with("#define") && !c.starts_with("#undef") => through("\n"),
        '/' if c.starts_with("/*") => through("*/"),
        quote @ ('"' | '\'') => {
            let mut at = 1;
            while c.as_bytes()[at] != quote as u8 {
                at += if c.as_bytes()[at] == b'\\' { 2 } else { 1 };
            }
            at + 1
        }
        digit if digit.is_ascii_digit() => {
            c.find(|letter| !is_in_word(letter) && letter != '.').unwrap_or(c.len())
        }
        first if is_in_word(first) => c.find(|letter| !is_in_word(letter)).unwrap_or(c.len()),
        other => other.len_utf8(),
    }
}

impl Joiner {
    /// Takes `system_includes` as the preprocessor leaves them, with their macros.
    pub fn new(declarations: &str) -> Joiner {
        let words = declarations.split(|letter| !is_in_word(letter)).chain(KEYWORDS.split(' '));
        Joiner { reserved: words.map(String::from).collect() }
    }

    /// One program's C, or its C side, with its header in place and its own names marked.
    pub fn member(&self, index: usize, c: &str, header: &str) -> String {
        let c = c.replace(INCLUDE_HEADER, header);
        let mut renamed = format!("#line 1 \"{}\"\n", member_name(index));
        let mut rest = c.as_str();
        while !rest.is_empty() {
            let token;
            (token, rest) = rest.split_at(token_length(rest));
            if token.starts_with(|first: char| first.is_ascii_alphabetic())
                && !self.reserved.contains(token)
                && !["psrt_", "PSRT_"].iter().any(|prefix| token.starts_with(prefix))
            {
                renamed += &format!("p{index}_");
            }
            renamed += token;
        }
        renamed
    }
}
