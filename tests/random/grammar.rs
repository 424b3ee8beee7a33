//! Reads `grammar.txt`, which explains its own notation.

use std::sync::LazyLock;

pub static FEATURES: LazyLock<Vec<Feature>> =
    LazyLock::new(|| features(include_str!("grammar.txt")));

pub struct Feature {
    pub name: &'static str,
    pub percent: usize,
    pub rules: Vec<Rule>,
}

pub struct Rule {
    pub place: Place,
    pub result: &'static str,
    pub repeats: usize,
    pub pieces: Vec<Piece>,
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
    let starts =
        text.match_indices('\n').map(|(at, _)| at + 1).filter(|&at| !text[at..].starts_with(' '));
    let starts: Vec<usize> = starts.collect();
    let mut features: Vec<Feature> = Vec::new();
    for entry in starts.windows(2).map(|ends| text[ends[0]..ends[1]].trim()) {
        if let Some((name, percent)) =
            entry.strip_prefix("feature ").and_then(|rest| rest.split_once(' '))
        {
            features.push(Feature { name, percent: percent.parse().unwrap(), rules: Vec::new() });
        } else if !entry.is_empty() && !entry.starts_with('#') {
            features.last_mut().unwrap().rules.push(rule(&mut { entry }));
        }
    }
    features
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
    let mut rule = Rule { place: Place::Anywhere, result: "", repeats: 1, pieces: Vec::new() };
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
        rule.pieces.push(Piece::Text(until(rest, &['[', '{', '|', '}'])));
        if skip(rest, '[') {
            rule.pieces
                .push(Piece::Choice(until(rest, &[']']).split(',').map(str::trim).collect()));
            skip(rest, ']');
        } else if skip(rest, '{') {
            rule.pieces.push(Piece::Hole(hole(rest)));
        } else {
            return rule;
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
    Hole { wanted, position, rules }
}
