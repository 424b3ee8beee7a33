//! Reads the files of `rules/`, whose README explains the notation.

use std::sync::LazyLock;

const FILES: [&str; 7] = [
    include_str!("rules/core.txt"),
    include_str!("rules/library.txt"),
    include_str!("rules/order.txt"),
    include_str!("rules/types.txt"),
    include_str!("rules/c-side.txt"),
    include_str!("rules/systems.txt"),
    include_str!("rules/control.txt"),
];

pub static FEATURES: LazyLock<Vec<Feature>> =
    LazyLock::new(|| FILES.into_iter().flat_map(features).collect());

pub struct Feature {
    pub name: &'static str,
    pub percent: usize,
    /// Whether its rules must not run at top level.
    pub run_time_only: bool,
    /// The features that keep it out of a program.
    pub unless: Vec<&'static str>,
    pub rules: Vec<Rule>,
}

pub struct Rule {
    pub place: Place,
    pub result: &'static str,
    pub repeats: usize,
    pub pieces: Vec<Piece>,
    /// Whether using it must come to an end, as its only holes are of a type inside its own.
    pub is_leaf: bool,
}

/// Where a rule may be used.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Anywhere,
    Goto,
    Again,
}

pub enum Piece {
    Text(&'static str),
    Choice(Vec<&'static str>),
    Hole(Hole),
}

pub struct Hole {
    pub wanted: &'static str,
    pub position: Position,
    /// Whether it may run while the top level does.
    pub at_top_level: bool,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Operand,
    Tail,
    Body,
}

impl Rule {
    pub fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hole(hole) => Some(hole),
            _ => None,
        })
    }
}

fn features(text: &'static str) -> Vec<Feature> {
    let lines = text.match_indices('\n').map(|(at, _)| at + 1);
    let starts: Vec<usize> = lines.filter(|&at| !text[at..].starts_with(' ')).collect();
    let mut features: Vec<Feature> = Vec::new();
    for entry in starts.windows(2).map(|ends| text[ends[0]..ends[1]].trim()) {
        if let Some(heading) = entry.strip_prefix("feature ") {
            let words: Vec<_> = heading.split(' ').collect();
            features.push(Feature {
                name: words[0],
                percent: words[1].parse().unwrap(),
                run_time_only: words.contains(&"run-time"),
                unless: words
                    .iter()
                    .copied()
                    .skip_while(|word| *word != "unless")
                    .skip(1)
                    .collect(),
                rules: Vec::new(),
            });
        } else if !entry.is_empty() && !entry.starts_with('#') {
            let mut rule = rule(&mut { entry });
            if rule.result == "define" {
                mark_top_level_holes(&mut rule);
            }
            features.last_mut().unwrap().rules.push(rule);
        }
    }
    features
}

/// Every hole of a definition may run at top level, but for those in a `(define (name ...) ...)`.
fn mark_top_level_holes(rule: &mut Rule) {
    let mut depth = 0;
    let mut in_procedure = false;
    for piece in &mut rule.pieces {
        match piece {
            Piece::Hole(hole) => hole.at_top_level = !in_procedure,
            Piece::Choice(_) => {}
            Piece::Text(text) => {
                for (at, bracket) in text.match_indices(['(', ')']) {
                    if depth == 0 {
                        in_procedure = text[at..].starts_with("(define (");
                    }
                    depth += if bracket == "(" { 1 } else { -1 };
                }
            }
        }
    }
}

/// Takes the text before the next hole, choice or rule. C is passed over, brackets and all.
fn plain_text(rest: &mut &'static str) -> &'static str {
    let whole = *rest;
    loop {
        until(rest, &['[', '{', '|', '}', '<']);
        match ["c", "h"].into_iter().find(|tag| rest.starts_with(&format!("<{tag}>"))) {
            Some(tag) => *rest = rest.split_once(&format!("</{tag}>")).expect("unclosed C").1,
            None if skip(rest, '<') => {}
            None => return &whole[..whole.len() - rest.len()],
        }
    }
}

/// Takes the text before the first of `stops`.
fn until(rest: &mut &'static str, stops: &[char]) -> &'static str {
    let before;
    (before, *rest) = rest.split_at(rest.find(stops).unwrap_or(rest.len()));
    before
}

fn skip(rest: &mut &'static str, mark: char) -> bool {
    rest.strip_prefix(mark).map(|after| *rest = after).is_some()
}

fn rule(rest: &mut &'static str) -> Rule {
    let mut rule =
        Rule { place: Place::Anywhere, result: "", repeats: 1, pieces: Vec::new(), is_leaf: false };
    for word in until(rest, &[':']).split_whitespace() {
        match word {
            "goto" => rule.place = Place::Goto,
            "again" => rule.place = Place::Again,
            _ if word.starts_with('*') => rule.repeats = word[1..].parse().unwrap(),
            _ => rule.result = word,
        }
    }
    assert!(skip(rest, ':'), "a rule needs a colon: {}", rule.result);
    loop {
        rule.pieces.push(Piece::Text(plain_text(rest)));
        if skip(rest, '[') {
            rule.pieces
                .push(Piece::Choice(until(rest, &[']']).split(',').map(str::trim).collect()));
            skip(rest, ']');
        } else if skip(rest, '{') {
            rule.pieces.push(Piece::Hole(hole(rest)));
        } else {
            let is_leaf = rule.holes().all(|hole| is_inside(hole.wanted, rule.result));
            return Rule { is_leaf, ..rule };
        }
    }
}

fn hole(rest: &mut &'static str) -> Hole {
    let mut words = until(rest, &['|', '}']).split_whitespace();
    let wanted = words.next().unwrap();
    let position = match words.next() {
        None => Position::Operand,
        Some("tail") => Position::Tail,
        Some("body") => Position::Body,
        Some(other) => panic!("`{other}` is not a position"),
    };
    let mut rules = Vec::new();
    while skip(rest, '|') {
        rules.push(rule(rest));
    }
    assert!(skip(rest, '}'), "the hole for {wanted} is not closed");
    Hole { wanted, position, at_top_level: false, rules }
}

/// A type's fixed start, and the variable that it ends in.
pub fn split_variable(pattern: &str) -> Option<(&str, char)> {
    let variable = pattern.as_bytes().last().filter(|last| last.is_ascii_uppercase())?;
    Some((&pattern[..pattern.len() - 1], char::from(*variable)))
}

/// Whether a value of the type `outer` is made of one of the type `inner`.
fn is_inside(inner: &str, outer: &str) -> bool {
    let is_argument = split_variable(outer).is_some_and(|(start, variable)| {
        !start.is_empty() && inner.trim_start_matches("shower-") == variable.to_string()
    });
    is_argument || (inner == "int" && ["two-T", "function"].contains(&outer))
}
