//! docs/language.md lists every built-in name, with its true type and structure.

use std::fs;

use crate::documents::document;
use crate::support::{Sandbox, repository};

/// The reference describes `u8` and says that these are the same.
const TWINS: [&str; 9] = ["s8", "u16", "s16", "u32", "s32", "u64", "s64", "f32", "f64"];

/// What stands between backquotes.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn every_built_in_name_is_listed() {
    let packages = fs::read_to_string(repository("prelude/packages.scm")).unwrap();
    let (public, _) = packages.split_once("(define-structure %").unwrap();
    let exports = public.split("(export").skip(1).map(|list| list.split_once(')').unwrap().0);
    let names: Vec<_> = exports.flat_map(str::split_whitespace).collect();
    assert!(names.contains(&"goto") && names.contains(&"f32-set!"));

    let text = document("language.md");
    let first_cells = text.lines().filter_map(|line| line.strip_prefix("| ")?.split(" | ").next());
    let listed: Vec<_> = first_cells
        .flat_map(code)
        .filter_map(|form| form.trim_start_matches('(').split(' ').next())
        .collect();
    for name in names {
        let plain = TWINS.iter().fold(name.to_owned(), |name, twin| name.replace(twin, "u8"));
        assert!(listed.contains(&plain.as_str()), "`{name}` is not in the reference");
    }
}

/// A specifier for one instance of a type as the reference writes it.
fn instance(written: &str) -> String {
    let written = written.replace(" ...", "").replace(['[', ']'], "");
    let words = written.split_inclusive([' ', '(', ')']).map(|piece| {
        let (word, end) = piece.split_at(piece.find([' ', '(', ')']).unwrap_or(piece.len()));
        let word = match word {
            "a" | "number" => "float",
            "string" | "pointer" => "(^ char)",
            other => other,
        };
        format!("{word}{end}")
    });
    words.collect()
}

#[test]
fn every_listed_type_and_structure_is_right() {
    let (mut configuration, mut probes) = (String::new(), Vec::new());
    for line in document("language.md").lines() {
        let cells: Vec<Vec<_>> = line.split(" | ").map(|cell| code(cell).collect()).collect();
        let [names, types, structures, ..] = &cells[..] else { continue };
        let ([written], [structure]) = (&types[..], &structures[..]) else { continue };
        for name in names.iter().filter(|_| written.starts_with("(=>")) {
            let probe = format!("probe-{name}");
            configuration += &format!(
                "(define-structure {probe} (export)
                   (open (subset prescheme (define)) (subset ps-syntax (the)) (subset {structure} ({name})))
                   (begin (define (pass x) (the {} x)) (define ({probe}) (pass {name}))))\n",
                instance(written)
            );
            probes.push(probe);
        }
    }
    assert!(probes.len() > 100);
    configuration += &format!("(define-structure all (export) (open {}))", probes.join(" "));
    // A definition that is ill-typed, but not exported, is left out of the list.
    let types = Sandbox::with(&[("a.scm", &configuration)]).output("prescheme check --types a.scm");
    probes.retain(|probe| !types.contains(&format!("\n{probe} : ")));
    assert_eq!(probes, [""; 0]);
}

#[test]
fn so_is_every_name_of_bits_and_format() {
    let packages = fs::read_to_string(repository("prelude/library/packages.scm")).unwrap();
    let text = document("language.md");
    let listed: Vec<_> = code(&text).flat_map(|form| form.split([' ', '(', ')'])).collect();
    for structure in ["ps-bits", "ps-format"] {
        let (_, rest) = packages.split_once(&format!("(define-structure {structure}")).unwrap();
        let (exports, _) = rest.split_once("(open").unwrap();
        let words = exports.split([' ', '\n', '(', ')']);
        let names: Vec<_> =
            words.filter(|word| !["", "export", ":syntax"].contains(word)).collect();
        assert!(!names.is_empty());
        for name in names {
            assert!(listed.contains(&name), "`{name}` is not in the reference");
        }
    }
}
