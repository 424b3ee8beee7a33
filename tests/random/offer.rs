//! A rule together with what the rules around it have settled.
//!
//! Inside `(let (($x {U})) {R | U: $x})`, the rule `U: $x` is on offer with `U` bound to, say,
//! `float`, and with the serial that makes `$x` the `x.7` of that very `let`.

use crate::grammar::{Feature, Rule, split_variable};

pub const NUMBER_TYPES: [&str; 3] = ["int", "float", "unsigned"];
pub const PLAIN_TYPES: [&str; 10] =
    ["int", "bool", "char", "string", "float", "unsigned", "point", "shape", "duo", "frame"];
pub const CONTAINERS: [&str; 4] = ["option-", "box-", "vector-", "entry-"];
/// Those with vectors of their own come first.
pub const STORAGE_TYPES: [&str; 10] =
    ["u8", "s8", "u16", "s16", "u32", "s32", "u64", "s64", "int", "integer"];

#[derive(Clone)]
pub struct Offer {
    pub rule: &'static Rule,
    pub feature: &'static str,
    /// The suffix of its fresh names. Zero for a rule of the grammar, which gets a new one.
    pub serial: usize,
    pub variables: Vec<(char, String)>,
    /// The work that it may do besides that of its holes.
    pub work: usize,
    pub run_time_only: bool,
}

fn is_value_type(name: &str) -> bool {
    let inner = CONTAINERS.iter().find_map(|container| name.strip_prefix(container));
    inner.map_or(PLAIN_TYPES.contains(&name) || name.starts_with("abstract"), is_value_type)
}

fn c_type(storage: &str) -> String {
    match storage.split_at(1) {
        ("u", bits) => format!("uint{bits}_t"),
        ("s", bits) => format!("int{bits}_t"),
        _ => storage.replace("integer", "long"),
    }
}

impl Offer {
    pub fn new(feature: &'static Feature, rule: &'static Rule) -> Offer {
        Offer {
            rule,
            feature: feature.name,
            serial: 0,
            variables: Vec::new(),
            work: 1,
            run_time_only: feature.run_time_only,
        }
    }

    pub fn binding(&self, variable: char) -> Option<&str> {
        self.variables.iter().find(|(name, _)| *name == variable).map(|(_, bound)| bound.as_str())
    }

    pub fn resolve(&self, pattern: &str) -> String {
        let bound = split_variable(pattern)
            .and_then(|(start, variable)| Some((start, self.binding(variable)?)));
        bound.map_or_else(|| pattern.to_owned(), |(start, end)| format!("{start}{end}"))
    }

    pub fn can_give(&self, wanted: &str) -> bool {
        let Some((start, variable)) = split_variable(self.rule.result) else {
            return self.rule.result == wanted;
        };
        let Some(rest) = wanted.strip_prefix(start) else { return false };
        match (self.binding(variable), variable) {
            (Some(bound), _) => bound == rest,
            (None, 'N') => NUMBER_TYPES.contains(&rest) || rest == "abstract-number",
            (None, 'M') => NUMBER_TYPES.contains(&rest),
            // Nothing can show a value of an abstract type, as these rules may need to.
            (None, 'X') => is_value_type(rest) && !rest.contains("abstract"),
            (None, _) => is_value_type(rest) || (variable, rest) == ('R', "unit"),
        }
    }

    /// This offer, settled to give a type that it can give.
    pub fn giving(&self, wanted: &str) -> Offer {
        let mut offer = self.clone();
        if let Some((start, variable)) = split_variable(self.rule.result) {
            offer.variables.push((variable, wanted[start.len()..].to_owned()));
        }
        offer
    }

    /// The text with each `$` filled in.
    pub fn spell(&self, written: &str) -> String {
        let mut pieces = written.split('$');
        let mut spelt = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let for_c = piece.starts_with('_');
            let piece = &piece[usize::from(for_c)..];
            if piece.starts_with(|first: char| first.is_ascii_uppercase()) {
                let (variable, rest) = piece.split_at(1);
                let value = self.resolve(variable);
                spelt += &if for_c { c_type(&value) } else { value };
                spelt += rest;
            } else {
                let end = piece.find(|letter: char| !letter.is_ascii_lowercase());
                let (name, rest) = piece.split_at(end.unwrap_or(piece.len()));
                let separator = if for_c { "_c" } else { "." };
                spelt += &format!("{name}{separator}{}{rest}", self.serial);
            }
        }
        spelt
    }
}
