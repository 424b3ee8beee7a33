//! What the environment says about a run. docs/testing.md lists the variables.

use std::env;
use std::ops::Range;

use crate::generate::Recipe;
use crate::grammar::FEATURES;

pub const USUAL_RECIPE: Recipe = Recipe { size: 16, with: Vec::new(), without: Vec::new() };

pub fn number(variable: &str, usual: usize) -> usize {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{variable} is a number"));
    env::var(variable).map_or(usual, parse)
}

fn list(variable: &str) -> Vec<String> {
    let text = env::var(variable).unwrap_or_default();
    text.split([',', ' ']).filter(|item| !item.is_empty()).map(String::from).collect()
}

pub fn seeds(usual: Range<u64>) -> Vec<u64> {
    let items = list("PRESCHEME_SEEDS");
    if items.is_empty() {
        return usual.collect();
    }
    let parse = |text: &str| text.parse::<u64>().expect("PRESCHEME_SEEDS is like 0..100,250");
    let mut seeds = Vec::new();
    for item in items {
        match item.split_once("..") {
            Some((first, end)) => seeds.extend(parse(first)..parse(end)),
            None => seeds.push(parse(&item)),
        }
    }
    seeds
}

fn features(variable: &str) -> Vec<String> {
    let known: Vec<_> = FEATURES.iter().map(|feature| feature.name).collect();
    let names = list(variable);
    for name in &names {
        assert!(known.contains(&name.as_str()), "{variable}: `{name}` is not among {known:?}");
    }
    names
}

pub fn recipe() -> Recipe {
    Recipe {
        size: number("PRESCHEME_SIZE", USUAL_RECIPE.size),
        with: features("PRESCHEME_WITH"),
        without: features("PRESCHEME_WITHOUT"),
    }
}

/// C compilers with their options, and commas between them.
pub fn compilers() -> String {
    env::var("PRESCHEME_COMPILERS").unwrap_or_else(|_| {
        let compiler = env::var("CC").unwrap_or("cc".into());
        format!("{compiler} {}", env::var("CFLAGS").unwrap_or_default())
    })
}
