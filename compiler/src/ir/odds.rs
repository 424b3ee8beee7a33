//! What a profile says of functions and of the exits of blocks.
//!
//! It is only advice. No result depends on it, so a pass that cannot keep it up to date need not.

use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(crate) struct Heat {
    pub(crate) calls: f32,
    pub(crate) is_hot: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Odds {
    /// The share of runs that go to each of the exit's targets, or else empty.
    pub(crate) shares: Vec<f32>,
    /// For a test of a wide `match`, and for a dispatch: what followed each case.
    pub(crate) sequels: Option<Rc<BTreeMap<usize, Sequel<usize>>>>,
    /// For a jump to a dispatch: the entries of its table to test for first.
    pub(crate) guesses: Vec<Guess>,
}

/// What ran next after one handler, or after one case.
#[derive(Clone)]
pub(crate) struct Sequel<Next> {
    pub(crate) runs: f32,
    /// The commonest, with a count that each reached at least.
    pub(crate) next: Vec<(Next, f32)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Guess {
    /// A position among the choices.
    pub(crate) choice: usize,
    /// That it is right, once the guesses before it have proved wrong.
    pub(crate) chance: f32,
}

impl Odds {
    pub(crate) fn of(shares: Vec<f32>) -> Odds {
        Odds { shares, ..Odds::default() }
    }
}

impl<Next> Default for Sequel<Next> {
    fn default() -> Self {
        Sequel { runs: 0.0, next: Vec::new() }
    }
}

impl<Next: PartialEq> Sequel<Next> {
    pub(crate) fn add(&mut self, next: Next, count: f32) {
        match self.next.iter_mut().find(|(known, _)| *known == next) {
            Some((_, earlier)) => *earlier += count,
            None => self.next.push((next, count)),
        }
    }
}

/// As it is written in C. There, 0 and 1 would mean that the other way need not be fast at all.
pub(crate) fn rounded_chance(chance: f32) -> f64 {
    (f64::from(chance) * 1000.0).round().clamp(1.0, 999.0) / 1000.0
}
