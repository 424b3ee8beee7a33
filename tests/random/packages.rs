//! Cuts a program into libraries, at the boundaries that its text marks.
//!
//! Each library imports those before it, and exports what later ones mention. The names that it
//! keeps to itself lose their serial, so that two libraries often have private names spelt alike.

use std::collections::BTreeSet;

use crate::preamble::{Preamble, words};

pub const BOUNDARY: &str = "<package>";

/// The serial of a fresh name, which is 7 for `x.7` and for `set-x.7!`.
fn serial(word: &str) -> Option<usize> {
    let (name, rest) = word.split_once('.')?;
    let digits = rest.split(|letter: char| !letter.is_ascii_digit()).next()?;
    let is_name = name.ends_with(|last: char| last.is_ascii_lowercase());
    digits.parse().ok().filter(|&serial| is_name && serial != 0)
}

pub fn arrange(preamble: &Preamble, program: &str) -> String {
    let Some((libraries, main)) = program.rsplit_once(BOUNDARY) else {
        return format!("{}{program}", preamble.text);
    };
    let mut imports = "(prescheme)".to_owned();
    let mut arranged = library("(preamble)", &preamble.names.join(" "), &imports, &preamble.text);
    imports.insert_str(0, "(preamble) ");

    let mut earlier_serials = BTreeSet::new();
    let mut later = program;
    for (index, body) in libraries.split(BOUNDARY).enumerate() {
        later = &later[body.len() + BOUNDARY.len()..];
        let serials: BTreeSet<_> = words(body).filter_map(serial).collect();
        let own = &serials - &earlier_serials;
        let is_own = |word: &&str| serial(word).is_some_and(|serial| own.contains(&serial));
        let exports: BTreeSet<_> = words(later).filter(is_own).collect();
        // The first serial is that of a definition, and not of something local.
        // A struct gives its name to its procedures, so they cannot be renamed apart.
        let may_rename = !body.contains("(define-struct ");
        let is_private = |word: &str| {
            may_rename && serial(word) == own.first().copied() && !exports.contains(word)
        };
        let body = without_serials(body, is_private);

        let name = format!("(part-{index})");
        arranged += &library(&name, &Vec::from_iter(exports).join(" "), &imports, &body);
        imports.insert_str(0, &format!("{name} "));
        earlier_serials.extend(serials);
    }
    format!("{arranged}(import {imports}){main}")
}

fn library(name: &str, exports: &str, imports: &str, body: &str) -> String {
    let body = body.trim();
    format!("(define-library {name} (export {exports}) (import {imports}) (begin\n{body}))\n")
}

fn without_serials(body: &str, is_private: impl Fn(&str) -> bool) -> String {
    let mut renamed = String::new();
    for piece in body.split_inclusive(['(', ')', ' ', '\n']) {
        match words(piece).next().filter(|word| is_private(word)).and_then(serial) {
            Some(serial) => renamed += &piece.replace(&format!(".{serial}"), ".own"),
            None => renamed += piece,
        }
    }
    renamed
}
