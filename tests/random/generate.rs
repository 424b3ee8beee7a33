//! Writes a program by filling the holes of rules at random.
//!
//! Each program uses only some of the features, so that those it has meet each other often.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::grammar::{FEATURES, Hole, Piece, Place, Position, Rule};
use crate::tree::{Node, Part};

/// Roughly how many expressions one statement may evaluate.
const MOST_WORK: usize = 10_000;
const REPEAT: &str = "  (do () ((= turn 8)) (set! turn (+ turn 1))\n";
const STORAGE_TYPES: [&str; 8] = ["u8", "s8", "u16", "s16", "u32", "s32", "u64", "s64"];
const NUMBER_TYPES: [&str; 3] = ["int", "float", "unsigned"];
const PLAIN_TYPES: [&str; 8] =
    ["int", "bool", "char", "string", "float", "unsigned", "point", "shape"];
const CONTAINERS: [&str; 3] = ["option-", "box-", "vector-"];

pub struct Program {
    pub tree: Node,
    /// The features whose rules it uses.
    pub features: BTreeSet<&'static str>,
}

/// A rule that can be used, with what the rules around it have settled.
#[derive(Clone)]
struct Offer {
    rule: &'static Rule,
    feature: &'static str,
    /// The suffix of its fresh names. Zero for a rule of the grammar, which gets a new one.
    serial: usize,
    types: Vec<(char, String)>,
    /// The work that it may do besides that of its holes.
    work: usize,
}

#[derive(Clone)]
struct Context {
    scope: Vec<Offer>,
    in_tail_position: bool,
    work_allowed: usize,
    size: usize,
}

struct Generator {
    random: Rng,
    grammar: Vec<Offer>,
    exported: Vec<Offer>,
    serials: usize,
    used: BTreeSet<&'static str>,
}

/// `size` is about the number of expressions in each definition.
pub fn generate(seed: u64, size: usize) -> Program {
    let mut random = Rng::with_seed(seed);
    let features = FEATURES.iter().filter(|feature| random.usize(..100) < feature.percent);
    let grammar = features.flat_map(|feature| {
        let feature_name = feature.name;
        feature.rules.iter().map(move |rule| Offer {
            rule,
            feature: feature_name,
            serial: 0,
            types: Vec::new(),
            work: 1,
        })
    });
    let grammar = grammar.collect();
    let mut generator =
        Generator { random, grammar, exported: Vec::new(), serials: 0, used: BTreeSet::new() };
    let tree = generator.program(size);
    Program { tree, features: generator.used }
}

fn text(text: impl Into<String>) -> Part {
    Part::Text(text.into())
}

/// Puts in front those forms of `preamble.scm` whose names the program uses.
fn with_preamble(mut program: Node) -> Node {
    let words = |text: &str| -> Vec<String> {
        text.split(['(', ')', ' ', '\n'])
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    };
    let mut used: BTreeSet<_> = words(&program.to_string()).into_iter().collect();
    for form in include_str!("preamble.scm").rsplit("\n\n") {
        let own = words(form);
        let names = if own[0] == "define" { &own[1..2] } else { &own[1..] };
        if names.iter().any(|name| used.contains(name)) {
            program.parts.insert(0, Node::optional(vec![text(format!("{}\n", form.trim()))]));
            used.extend(own);
        }
    }
    program
}

/// A type's fixed start, and the variable that it ends in.
fn split_variable(pattern: &str) -> Option<(&str, char)> {
    let variable = pattern.chars().next_back().filter(char::is_ascii_uppercase)?;
    Some((&pattern[..pattern.len() - 1], variable))
}

fn is_value_type(name: &str) -> bool {
    let inner = CONTAINERS.iter().find_map(|container| name.strip_prefix(container));
    inner.map_or(PLAIN_TYPES.contains(&name) || name.starts_with("abstract"), is_value_type)
}

impl Offer {
    fn binding(&self, variable: char) -> Option<&str> {
        self.types.iter().find(|(name, _)| *name == variable).map(|(_, bound)| bound.as_str())
    }

    fn resolve(&self, pattern: &str) -> String {
        let bound = split_variable(pattern)
            .and_then(|(start, variable)| Some((start, self.binding(variable)?)));
        bound.map_or_else(|| pattern.to_owned(), |(start, end)| format!("{start}{end}"))
    }

    /// This offer, made to give the type `wanted` if it can.
    fn giving(&self, wanted: &str) -> Option<Offer> {
        let Some((start, variable)) = split_variable(self.rule.result) else {
            return (self.rule.result == wanted).then(|| self.clone());
        };
        let rest = wanted.strip_prefix(start)?;
        let fits = match (self.binding(variable), variable) {
            (Some(bound), _) => bound == rest,
            (None, 'N') => NUMBER_TYPES.contains(&rest) || rest == "abstract-number",
            (None, 'M') => NUMBER_TYPES.contains(&rest),
            // Nothing can show a value of an abstract type, as these rules may need to.
            (None, 'X') => is_value_type(rest) && !rest.contains("abstract"),
            (None, _) => is_value_type(rest) || (variable, rest) == ('R', "unit"),
        };
        fits.then(|| Offer {
            types: [&self.types[..], &[(variable, rest.to_owned())]].concat(),
            ..self.clone()
        })
    }

    /// Whether it has only holes of the type inside its own, so that using it must come to an end.
    fn is_leaf(&self) -> bool {
        let inner = split_variable(self.rule.result).filter(|(start, _)| !start.is_empty());
        let is_inner = |hole: &Hole| {
            let is_part = |(_, variable)| {
                hole.wanted == format!("shower-{variable}") || hole.wanted == format!("{variable}")
            };
            inner.is_some_and(is_part)
                || (hole.wanted == "int" && ["two-T", "function"].contains(&self.rule.result))
        };
        self.rule.holes().all(is_inner)
    }

    fn spell(&self, written: &str) -> String {
        let mut pieces = written.split('$');
        let mut spelt = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let end =
                piece.find(|letter: char| !letter.is_ascii_lowercase()).unwrap_or(piece.len());
            spelt += &match piece.strip_prefix('S') {
                Some(rest) => self.resolve("S") + rest,
                None => format!("{}.{}{}", &piece[..end], self.serial, &piece[end..]),
            };
        }
        spelt
    }
}

impl Generator {
    fn program(&mut self, size: usize) -> Node {
        let mut parts = Vec::new();
        for _ in 0..self.random.usize(1..=4) {
            let definitions = self.grammar.iter().filter(|offer| offer.rule.result == "define");
            let offer = self.random.choice(definitions.cloned().collect::<Vec<_>>()).unwrap();
            let (node, _) = self.instantiate(offer, &self.top_level(size));
            parts.push(Node::optional(vec![text("\n"), Part::Node(node), text("\n")]));
        }
        parts.push(text("\n(define (main argc argv)\n"));
        parts.push(Node::optional(vec![text("  (set! unknown-zero (- argc 1))\n")]));
        let exported = self.exported.clone();
        let mut statements = Vec::new();
        for offer in exported.into_iter().filter(|offer| offer.rule.place == Place::Anywhere) {
            statements.push(self.observe(offer, size / 4));
        }
        let free = self.expression("unit", &self.top_level(size)).0;
        statements.insert(self.random.usize(..=statements.len()), vec![Part::Node(free)]);
        // Running the statements again on other values takes more paths through the same C.
        let (open, close) = if self.random.usize(..5) == 0 { ("", "") } else { (REPEAT, "  )\n") };
        parts.push(text(open));
        for statement in statements {
            parts.push(Node::optional([vec![text("  ")], statement, vec![text("\n")]].concat()));
        }
        parts.extend([text(close), text("  0)\n")]);
        with_preamble(Node { parts, ..Node::default() })
    }

    fn top_level(&self, size: usize) -> Context {
        Context {
            scope: self.exported.clone(),
            in_tail_position: false,
            work_allowed: MOST_WORK,
            size,
        }
    }

    /// A statement that uses `offer` and prints what it gives.
    fn observe(&mut self, mut offer: Offer, size: usize) -> Vec<Part> {
        self.choose_types(&mut offer, "XM");
        let kind = offer.resolve(offer.rule.result);
        let (node, _) = self.instantiate(offer, &self.top_level(size));
        if kind == "unit" {
            return vec![Part::Node(node)];
        }
        let shower = Part::Node(self.expression(&format!("shower-{kind}"), &self.top_level(0)).0);
        if kind.starts_with("two-") {
            return vec![
                text("(call-with-values (lambda () "),
                Part::Node(node),
                text(") "),
                shower,
                text(")"),
            ];
        }
        vec![text("("), shower, text(" "), Part::Node(node), text(")")]
    }

    /// One of `names` for which this program has rules.
    fn choose_known(&mut self, names: &[&'static str]) -> Option<&'static str> {
        let has_rule = |name: &&str| {
            self.grammar.iter().any(|offer| offer.rule.result.trim_end_matches('T') == *name)
        };
        let known: Vec<_> = names.iter().copied().filter(has_rule).collect();
        self.random.choice(known)
    }

    fn choose_value_type(&mut self) -> String {
        let roll = self.random.usize(..10);
        match self.choose_known(&CONTAINERS) {
            Some(container) if roll < 2 => container.to_owned() + &self.choose_value_type(),
            _ if roll < 6 => "int".to_owned(),
            _ => self.choose_known(&PLAIN_TYPES).unwrap().to_owned(),
        }
    }

    fn choose_types(&mut self, offer: &mut Offer, variables: &str) {
        for variable in variables.chars() {
            let chosen = match variable {
                _ if offer.binding(variable).is_some() => continue,
                'S' => self.random.choice(STORAGE_TYPES).unwrap().to_owned(),
                'N' | 'M' => self.choose_known(&NUMBER_TYPES).unwrap().to_owned(),
                'R' if self.random.usize(..6) == 0 => "unit".to_owned(),
                _ => self.choose_value_type(),
            };
            offer.types.push((variable, chosen));
        }
    }

    /// An expression, and the work that it may do.
    fn expression(&mut self, wanted: &str, context: &Context) -> (Node, usize) {
        let usable = |offers: &[Offer]| -> Vec<Offer> {
            let offers = offers.iter().filter_map(|offer| offer.giving(wanted));
            let in_place =
                offers.filter(|offer| offer.rule.place != Place::Goto || context.in_tail_position);
            in_place
                .filter(|offer| {
                    offer.work * offer.rule.repeats <= context.work_allowed.max(1)
                        || offer.is_leaf() && offer.serial == 0
                        || wanted.starts_with("abstract") && offer.is_leaf()
                })
                .collect()
        };
        let (near, general) = (usable(&context.scope), usable(&self.grammar));
        let those = |offers: &[Offer], keep: &dyn Fn(&Offer) -> bool| -> Vec<Offer> {
            offers.iter().filter(|offer| keep(offer)).cloned().collect()
        };
        let is_again = |offer: &Offer| offer.rule.place == Place::Again;
        let sized = |offer: &Offer| match context.size {
            0 => offer.is_leaf(),
            size => {
                offer.rule.holes().count() <= size && (size < 3 || offer.rule.holes().count() > 0)
            }
        };
        // Each group is tried in turn, and taken with the given chance if it has a rule.
        let groups = [
            (if context.size < 5 { 90 } else { 30 }, those(&near, &is_again)),
            (if context.size < 3 { 75 } else { 40 }, those(&near, &sized)),
            (60, those(&general, &|offer| sized(offer) && offer.rule.result == wanted)),
            (100, those(&general, &sized)),
            (100, those(&[near, general].concat(), &Offer::is_leaf)),
        ];
        let group = groups
            .into_iter()
            .find(|(chance, group)| !group.is_empty() && self.random.usize(..100) < *chance);
        let (_, group) = group.unwrap_or_else(|| panic!("no rule gives {wanted}"));
        // The better of two favours the rules that came into scope last.
        let picks = [(); 2].map(|()| self.random.usize(..group.len()));
        let offer = &group[if group[0].serial == 0 { picks[0] } else { picks[0].max(picks[1]) }];
        let (node, work) = self.instantiate(offer.clone(), context);
        (Node { kind: wanted.to_owned(), simplest: self.simplest(wanted), ..node }, work)
    }

    fn simplest(&self, wanted: &str) -> Option<String> {
        let offer =
            self.grammar.iter().filter_map(|offer| offer.giving(wanted)).find(Offer::is_leaf)?;
        let pieces = offer.rule.pieces.iter().map(|piece| match piece {
            Piece::Text(written) => Some(offer.spell(written)),
            Piece::Choice(choices) => Some(offer.spell(choices[0])),
            Piece::Hole(hole) => self.simplest(&offer.resolve(hole.wanted)),
        });
        pieces.collect::<Option<String>>().map(|text| text.trim().to_owned())
    }

    fn instantiate(&mut self, mut offer: Offer, context: &Context) -> (Node, usize) {
        self.used.insert(offer.feature);
        if offer.serial == 0 {
            self.serials += 1;
            offer.serial = self.serials;
            self.choose_types(&mut offer, "TUVRNS");
        }
        let (rule, mut parts, mut work) = (offer.rule, Vec::new(), 0);
        let holes = rule.holes().filter(|hole| hole.wanted != "exports").count();
        for (index, piece) in rule.pieces.iter().enumerate() {
            match piece {
                Piece::Text(written) => {
                    let written = if index == 0 { written.trim_start() } else { written };
                    let is_last = index + 1 == rule.pieces.len();
                    parts.push(text(offer.spell(if is_last {
                        written.trim_end()
                    } else {
                        written
                    })));
                }
                Piece::Choice(choices) => {
                    parts.push(text(offer.spell(self.random.choice(choices).unwrap())))
                }
                Piece::Hole(hole) => {
                    // An inner rule may call what the holes before it have defined.
                    let inner = |rule: &'static Rule| {
                        let calls = rule.place != Place::Again
                            && rule.pieces.iter().any(
                                |piece| matches!(piece, Piece::Text(text) if text.contains('(')),
                            );
                        Offer {
                            rule,
                            work: if calls { (work + 1) * offer.rule.repeats } else { 1 },
                            ..offer.clone()
                        }
                    };
                    let added: Vec<_> = hole.rules.iter().map(inner).collect();
                    if hole.wanted == "exports" {
                        self.exported.extend(added);
                        continue;
                    }
                    let mut inside = context.inside(hole, added);
                    inside.work_allowed /= rule.repeats;
                    let share = context.size.saturating_sub(1);
                    inside.size = self
                        .random
                        .usize(..=(2 * share / holes).min(share))
                        .max(share / (2 * holes));
                    let (node, more) = self.expression(&offer.resolve(hole.wanted), &inside);
                    parts.push(Part::Node(node));
                    work += more;
                }
            }
        }
        (Node { parts, ..Node::default() }, offer.work + work * rule.repeats)
    }
}

impl Context {
    fn inside(&self, hole: &Hole, added: Vec<Offer>) -> Context {
        let mut inside = self.clone();
        if hole.position != Position::Tail {
            inside.in_tail_position = hole.position == Position::Body;
            inside.scope.retain(|offer| offer.rule.place != Place::Again);
        }
        inside.scope.extend(added);
        inside
    }
}
