//! Writes a program by filling the holes of rules at random.
//!
//! Each program uses only some of the features, so that those it has meet each other often.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::grammar::{FEATURES, Feature, Hole, Piece, Place, Position, Rule};
use crate::offer::{CONTAINERS, NUMBER_TYPES, Offer, PLAIN_TYPES, STORAGE_TYPES};
use crate::tree::{Node, Part};

/// Roughly how many expressions one statement may evaluate.
const MOST_WORK: usize = 10_000;
const REPEAT: &str = "  (do () ((= turn 8)) (set! turn (+ turn 1))\n";
const CONSTANTS: [&str; 8] = ["1", "3", "7", "100", "129", "255", "40000", "1103515245"];

/// What, besides its seed, decides a program.
#[derive(Clone)]
pub struct Recipe {
    /// About the number of expressions in each definition.
    pub size: usize,
    /// Features that every program has.
    pub with: Vec<String>,
    /// Features that no program has.
    pub without: Vec<String>,
}

pub struct Program {
    pub tree: Node,
    /// The features whose rules it uses.
    pub features: BTreeSet<&'static str>,
}

#[derive(Clone)]
struct Context {
    scope: Vec<Rc<Offer>>,
    in_tail_position: bool,
    at_top_level: bool,
    work_allowed: usize,
    size: usize,
}

pub struct Generator {
    random: Rng,
    size: usize,
    grammar: Rc<[Offer]>,
    /// The types that those rules give, without the `T` of a container.
    types: FxHashSet<&'static str>,
    exported: Vec<Rc<Offer>>,
    serials: usize,
    /// Added to the serial of each definition, to keep the names of two generators apart.
    pub definition_offset: usize,
    /// Whether the definition being written uses something that must not run at top level.
    run_time_only: bool,
    used: BTreeSet<&'static str>,
}

impl Recipe {
    /// Each feature has a die of its own, so a new one leaves the programs without it as they were.
    fn has(&self, feature: &Feature, seed: u64) -> bool {
        let is_in = |names: &[String]| names.iter().any(|name| name == feature.name);
        let mut die = Rng::with_seed(FxBuildHasher.hash_one((seed, feature.name)));
        let is_chosen = is_in(&self.with) || die.usize(..100) < feature.percent;
        let mut rivals = FEATURES.iter().filter(|other| feature.unless.contains(&other.name));
        is_chosen && !is_in(&self.without) && !rivals.any(|rival| self.has(rival, seed))
    }
}

pub fn generate(seed: u64, recipe: &Recipe) -> Program {
    let mut generator = Generator::new(seed, recipe);
    let tree = Node { parts: generator.program("main"), ..Node::default() };
    Program { tree, features: generator.used }
}

pub fn text(text: impl Into<String>) -> Part {
    Part::Text(text.into())
}

impl Generator {
    pub fn new(seed: u64, recipe: &Recipe) -> Generator {
        let mut grammar = Vec::new();
        for feature in FEATURES.iter().filter(|feature| recipe.has(feature, seed)) {
            grammar.extend(feature.rules.iter().map(|rule| Offer::new(feature, rule)));
        }
        Generator {
            random: Rng::with_seed(seed),
            size: recipe.size,
            types: grammar.iter().map(|offer| offer.rule.result.trim_end_matches('T')).collect(),
            grammar: grammar.into(),
            exported: Vec::new(),
            serials: 0,
            definition_offset: 0,
            run_time_only: false,
            used: BTreeSet::new(),
        }
    }

    /// Lets procedures use what `other` has defined with one of `features`.
    pub fn import(&mut self, other: &Generator, features: &[&str]) {
        // Backwards, so that they are first reached in another order.
        for offer in other.exported.iter().rev() {
            if features.contains(&offer.feature) {
                // The top level may not have got to the definition yet.
                self.exported.push(Rc::new(Offer { run_time_only: true, ..Offer::clone(offer) }));
            }
        }
    }

    /// Some definitions and then the procedure `entry`, which uses them all: a part for each.
    pub fn program(&mut self, entry: &str) -> Vec<Part> {
        let mut parts = Vec::new();
        for _ in 0..self.random.usize(2..=4) {
            parts.push(self.definition());
        }
        let procedure = self.entry(entry);
        parts.push(Part::Node(Node { parts: procedure, ..Node::default() }));
        parts
    }

    fn definition(&mut self) -> Part {
        let offer = self.choose_definition();
        self.run_time_only = false;
        let (node, _) = self.instantiate(offer, &self.outermost(self.size));
        let mut parts = vec![text("\n"), Part::Node(node), text("\n")];
        if let Some(boundary) = self.choose_rule("after-define") {
            let (node, _) = self.instantiate(boundary, &self.outermost(0));
            parts.extend([Node::optional(node.parts), text("\n")]);
        }
        Node::optional(parts)
    }

    /// A feature with one kind of definition gets as many turns as a feature with several.
    fn choose_definition(&mut self) -> Offer {
        let all: Vec<_> =
            self.grammar.iter().filter(|offer| offer.rule.result == "define").collect();
        let features: Vec<_> = all.chunk_by(|one, next| one.feature == next.feature).collect();
        let rules = self.random.choice(features).unwrap();
        Offer::clone(self.random.choice(rules).unwrap())
    }

    fn choose_rule(&mut self, result: &str) -> Option<Offer> {
        let rules: Vec<_> =
            self.grammar.iter().filter(|offer| offer.rule.result == result).collect();
        self.random.choice(rules).cloned()
    }

    fn entry(&mut self, name: &str) -> Vec<Part> {
        let mut statements = Vec::new();
        for offer in self.exported.clone() {
            if offer.rule.place == Place::Anywhere {
                statements.push(self.observe(Offer::clone(&offer)));
            }
        }
        let free = self.expression("unit", &self.outermost(self.size)).0;
        statements.insert(self.random.usize(..=statements.len()), vec![Part::Node(free)]);

        let mut parts = vec![text(format!("\n(define ({name} argc argv)\n"))];
        parts.push(Node::optional(vec![text("  (set! unknown-zero (- argc 1))\n")]));
        // Running the statements again on other values takes more paths through the same C.
        let (open, close) = if self.random.usize(..5) == 0 { ("", "") } else { (REPEAT, "  )\n") };
        parts.push(text(open));
        for statement in statements {
            parts.push(Node::optional([vec![text("  ")], statement, vec![text("\n")]].concat()));
        }
        parts.extend([text(close), text("  0)\n")]);
        parts
    }

    fn outermost(&self, size: usize) -> Context {
        Context {
            scope: self.exported.clone(),
            in_tail_position: false,
            at_top_level: false,
            work_allowed: MOST_WORK,
            size,
        }
    }

    /// A statement that uses `offer` and prints what it gives.
    fn observe(&mut self, mut offer: Offer) -> Vec<Part> {
        self.settle(&mut offer, "XM");
        let kind = offer.resolve(offer.rule.result);
        let node = Part::Node(self.instantiate(offer, &self.outermost(self.size / 4)).0);
        if kind == "unit" {
            return vec![node];
        }
        let shower = Part::Node(self.expression(&format!("shower-{kind}"), &self.outermost(0)).0);
        if kind.starts_with("two-") {
            return vec![
                text("(call-with-values (lambda () "),
                node,
                text(") "),
                shower,
                text(")"),
            ];
        }
        vec![text("("), shower, text(" "), node, text(")")]
    }

    /// One of `names` for which this program has rules.
    fn choose_known(&mut self, names: &[&'static str]) -> Option<&'static str> {
        let known: Vec<_> =
            names.iter().copied().filter(|name| self.types.contains(name)).collect();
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

    /// Chooses a value for each of `variables` that has none yet.
    fn settle(&mut self, offer: &mut Offer, variables: &str) {
        for variable in variables.chars() {
            let chosen = match variable {
                _ if offer.binding(variable).is_some() => continue,
                'K' => self.random.choice(CONSTANTS).unwrap().to_owned(),
                'S' => self.random.choice(&STORAGE_TYPES[..8]).unwrap().to_string(),
                'Y' | 'Z' => self.random.choice(STORAGE_TYPES).unwrap().to_owned(),
                'N' | 'M' => self.choose_known(&NUMBER_TYPES).unwrap().to_owned(),
                'R' if self.random.usize(..6) == 0 => "unit".to_owned(),
                _ => self.choose_value_type(),
            };
            offer.variables.push((variable, chosen));
        }
    }

    /// An expression, and the work that it may do.
    fn expression(&mut self, wanted: &str, context: &Context) -> (Node, usize) {
        let grammar = Rc::clone(&self.grammar);
        let is_usable = |offer: &&Offer| offer.can_give(wanted) && context.allows(offer, wanted);
        let near: Vec<_> = context.scope.iter().map(Rc::as_ref).filter(is_usable).collect();
        let general: Vec<_> = grammar.iter().filter(is_usable).collect();
        let all = [&near[..], &general[..]].concat();
        let fits = |rule: &Rule| context.has_room_for(rule);
        // Each group is tried in turn, and taken with the given chance if it has a rule.
        let groups = [
            (
                if context.size < 5 { 90 } else { 30 },
                those(&near, |rule| rule.place == Place::Again),
            ),
            (if context.size < 3 { 75 } else { 40 }, those(&near, fits)),
            (60, those(&general, |rule| fits(rule) && rule.result == wanted)),
            (100, those(&general, fits)),
            (100, those(&all, |rule| rule.is_leaf)),
        ];
        let group = groups
            .into_iter()
            .find(|(chance, group)| !group.is_empty() && self.random.usize(..100) < *chance);
        let (_, group) = group.unwrap_or_else(|| panic!("no rule gives {wanted}"));
        // The better of two favours the rules that came into scope last.
        let picks = [(); 2].map(|()| self.random.usize(..group.len()));
        let offer = group[if group[0].serial == 0 { picks[0] } else { picks[0].max(picks[1]) }];
        let (node, work) = self.instantiate(offer.giving(wanted), context);
        (Node { kind: wanted.to_owned(), simplest: self.simplest(wanted), ..node }, work)
    }

    fn simplest(&self, wanted: &str) -> Option<String> {
        let offer =
            self.grammar.iter().find(|offer| offer.rule.is_leaf && offer.can_give(wanted))?;
        let offer = offer.giving(wanted);
        let pieces = offer.rule.pieces.iter().map(|piece| match piece {
            Piece::Text(written) => Some(offer.spell(written)),
            Piece::Choice(choices) => Some(offer.spell(choices[0])),
            Piece::Hole(hole) => self.simplest(&offer.resolve(hole.wanted)),
        });
        pieces.collect::<Option<String>>().map(|text| text.trim().to_owned())
    }

    fn instantiate(&mut self, mut offer: Offer, context: &Context) -> (Node, usize) {
        self.used.insert(offer.feature);
        self.run_time_only |= offer.run_time_only;
        let rule = offer.rule;
        if offer.serial == 0 {
            self.serials += 1;
            offer.serial = self.serials;
            if rule.result == "define" {
                offer.serial += self.definition_offset;
            }
            self.settle(&mut offer, "TUVRNSYZK");
        }
        let mut parts = Vec::new();
        let mut work = 0;
        for (index, piece) in rule.pieces.iter().enumerate() {
            match piece {
                Piece::Text(written) => {
                    let written = if index == 0 { written.trim_start() } else { written };
                    let is_last = index + 1 == rule.pieces.len();
                    let written = if is_last { written.trim_end() } else { written };
                    parts.push(text(offer.spell(written)));
                }
                Piece::Choice(choices) => {
                    parts.push(text(offer.spell(self.random.choice(choices).unwrap())))
                }
                Piece::Hole(hole) if hole.wanted == "exports" => {
                    let added = self.inner_offers(&offer, hole, work);
                    self.exported.extend(added);
                }
                Piece::Hole(hole) => {
                    let mut inside = context.inside(hole, self.inner_offers(&offer, hole, work));
                    inside.work_allowed /= rule.repeats;
                    inside.size = self.share(context.size.saturating_sub(1), rule);
                    let (node, more) = self.expression(&offer.resolve(hole.wanted), &inside);
                    parts.push(Part::Node(node));
                    work += more;
                }
            }
        }
        (Node { parts, ..Node::default() }, offer.work + work * rule.repeats)
    }

    /// How much of `size` goes to one hole of `rule`.
    fn share(&mut self, size: usize, rule: &Rule) -> usize {
        let holes = rule.holes().filter(|hole| hole.wanted != "exports").count();
        self.random.usize(..=(2 * size / holes).min(size)).max(size / (2 * holes))
    }

    /// The rules that `hole` adds. One may call what the holes before it defined, which do `work`.
    fn inner_offers(&self, outer: &Offer, hole: &'static Hole, work: usize) -> Vec<Rc<Offer>> {
        let is_call = |piece: &Piece| matches!(piece, Piece::Text(text) if text.contains('('));
        let inner = |rule: &'static Rule| {
            let calls = rule.place != Place::Again && rule.pieces.iter().any(is_call);
            Rc::new(Offer {
                rule,
                work: if calls { (work + 1) * outer.rule.repeats } else { 1 },
                run_time_only: self.run_time_only && hole.wanted == "exports",
                ..outer.clone()
            })
        };
        hole.rules.iter().map(inner).collect()
    }
}

fn those<'a>(offers: &[&'a Offer], keep: impl Fn(&Rule) -> bool) -> Vec<&'a Offer> {
    offers.iter().copied().filter(|offer| keep(offer.rule)).collect()
}

impl Context {
    fn inside(&self, hole: &Hole, added: Vec<Rc<Offer>>) -> Context {
        let mut inside = self.clone();
        inside.at_top_level |= hole.at_top_level;
        if hole.position != Position::Tail {
            inside.in_tail_position = hole.position == Position::Body;
            inside.scope.retain(|offer| offer.rule.place != Place::Again);
        }
        inside.scope.extend(added);
        inside
    }

    fn allows(&self, offer: &Offer, wanted: &str) -> bool {
        let is_in_place = offer.rule.place != Place::Goto || self.in_tail_position;
        let is_in_time = !(offer.run_time_only && self.at_top_level);
        let is_last_resort =
            offer.rule.is_leaf && (offer.serial == 0 || wanted.starts_with("abstract"));
        let is_affordable = offer.work * offer.rule.repeats <= self.work_allowed.max(1);
        is_in_place && is_in_time && (is_affordable || is_last_resort)
    }

    /// Where there is much room, a rule with no holes would waste it.
    fn has_room_for(&self, rule: &Rule) -> bool {
        match self.size {
            0 => rule.is_leaf,
            size => (usize::from(size >= 3)..=size).contains(&rule.holes().count()),
        }
    }
}
