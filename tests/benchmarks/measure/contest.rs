//! Times two programs against each other, and prints a table of such contests.
//!
//! The two take turns, and the figure is the median of the ratios of neighbouring runs, so a
//! change in the machine's load touches both alike.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::support::Sandbox;

/// What one run of a command cost, in seconds and MiB.
pub struct Cost {
    pub user: f64,
    pub elapsed: f64,
    pub memory: f64,
}

/// Runs a command, which must succeed and print `expected`.
pub fn cost(mut command: Command, expected: &str) -> Cost {
    let sandbox = Sandbox::default();
    command.stdout(File::create(sandbox.path("out")).unwrap()).stderr(Stdio::inherit());
    let start = Instant::now();
    let finished = command.spawn().and_then(|child| child.wait4()).unwrap();
    let elapsed = start.elapsed().as_secs_f64();
    assert!(finished.status.success(), "{command:?}: {}", finished.status);
    assert_eq!(sandbox.read("out"), expected, "{command:?} printed the wrong thing");
    let memory = finished.rusage.maxrss as f64 / f64::from(1 << 20);
    Cost { user: finished.rusage.utime.as_secs_f64(), elapsed, memory }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Prints nothing unless it gets a row.
pub struct Table<'a> {
    title: &'a str,
    rival: &'a str,
    runs: u16,
    ratios: Vec<f64>,
}

impl<'a> Table<'a> {
    pub fn new(title: &'a str, rival: &'a str, runs: u16) -> Self {
        Table { title, rival, runs, ratios: Vec::new() }
    }

    /// Adds a row. Each function makes the command for one run, which must print `expected`.
    pub fn contest(
        &mut self,
        name: &str,
        expected: &str,
        ours: impl Fn() -> Command,
        theirs: impl Fn() -> Command,
    ) {
        if self.ratios.is_empty() {
            println!("\n{} (user CPU seconds, median of {})", self.title, self.runs);
            println!("{:28}{:>10}{:>10}{:>8}  range", "", "ours", self.rival, "ratio");
        }
        let pair = |_| (cost(ours(), expected).user, cost(theirs(), expected).user);
        let pairs: Vec<_> = (0..self.runs).map(pair).collect();
        let ratios = || pairs.iter().map(|(ours, theirs)| ours / theirs);
        let ratio = median(ratios());
        println!(
            "{name:28}{:10.3}{:10.3}{ratio:8.2}  {:.2} to {:.2}",
            median(pairs.iter().map(|pair| pair.0)),
            median(pairs.iter().map(|pair| pair.1)),
            ratios().fold(f64::INFINITY, f64::min),
            ratios().fold(0.0, f64::max),
        );
        self.ratios.push(ratio);
    }

    pub fn finish(self) {
        if self.ratios.len() > 1 {
            let logarithms: f64 = self.ratios.iter().map(|ratio| ratio.ln()).sum();
            let mean = (logarithms / self.ratios.len() as f64).exp();
            println!("{:48}{mean:8.2}", "geometric mean");
            println!("{:48}{:8.2}", "worst", self.ratios.into_iter().fold(0.0, f64::max));
        }
    }
}
