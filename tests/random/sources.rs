//! Turns the text of a generated program into the files that are tested.
//!
//! The text holds two programs that must print the same. The real one is compiled. The model is
//! interpreted, and says in plain Pre-Scheme what the interpreter cannot run or could get wrong
//! in the same way as the compiler. They share all that is not between tags:
//!
//! ```text
//! <c>long twice(long n) { return 2 * n; }</c>
//! (define twice <real>(external "twice" (=> (integer) integer))</real>
//!               <model>(lambda (n) (* 2 n))</model>)
//! ```

use std::fmt;

use crate::{packages, preamble};

const TAGS: [&str; 4] = ["real", "model", "c", "h"];
pub const HEADER_NAME: &str = "side.h";
pub const INCLUDE_HEADER: &str = "#include \"side.h\"\n";
const C_INCLUDE: &str = "(c-include \"side.h\")";

pub struct Sources {
    pub real: String,
    pub model: String,
    /// The C side, and what it declares in its header. Either may be empty.
    pub c: String,
    pub header: String,
}

/// The text without what the tag encloses, and what it encloses.
pub fn take_tagged(text: &str, tag: &str) -> (String, String) {
    let mut pieces = text.split(&format!("<{tag}>")).map(String::from).collect::<Vec<_>>();
    let mut outside = pieces.remove(0);
    let mut inside = String::new();
    for piece in pieces {
        let (tagged, rest) = piece.split_once(&format!("</{tag}>")).expect("an unclosed tag");
        inside += tagged;
        inside.push('\n');
        outside += rest;
    }
    (outside, inside)
}

pub fn without_marks(text: &str, tag: &str) -> String {
    text.replace(&format!("<{tag}>"), "").replace(&format!("</{tag}>"), "")
}

/// The text as the program called `tag` sees it.
fn view(text: &str, tag: &str) -> String {
    let mut text = without_marks(text, tag);
    for other in TAGS {
        text = take_tagged(&text, other).0;
    }
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}

impl Sources {
    pub fn of(text: &str) -> Sources {
        let header = take_tagged(text, "h").1;
        let c = take_tagged(text, "c").1;
        let is_alone = c.is_empty() && header.is_empty();
        let mut real = view(text, "real");
        if real.contains(C_INCLUDE) {
            // Otherwise a package would get prototypes that may clash with the header's.
            let each_package = format!("{}{C_INCLUDE}", packages::BOUNDARY);
            real = C_INCLUDE.to_owned()
                + &real.replace(C_INCLUDE, "").replace(packages::BOUNDARY, &each_package);
        }
        let model = view(&text.replace(packages::BOUNDARY, ""), "model");
        Sources {
            real: packages::arrange(&preamble::needed_by(&real), &real),
            model: preamble::needed_by(&model).text + &model,
            c: if c.is_empty() { c } else { format!("{INCLUDE_HEADER}{c}") },
            header: if is_alone { header } else { format!("#include <stdint.h>\n{header}") },
        }
    }
}

impl fmt::Display for Sources {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "--- program.scm\n{}", self.real)?;
        let model = if self.model == self.real { "" } else { &self.model };
        for (name, text) in
            [(HEADER_NAME, &*self.header), ("side.c", &self.c), ("model.scm", model)]
        {
            if !text.is_empty() {
                write!(f, "--- {name}\n{text}")?;
            }
        }
        Ok(())
    }
}
