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

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// Makes the command for one run.
pub type Maker<'a> = &'a dyn Fn() -> Command;

/// Prints nothing unless it gets a row.
pub struct Table<'a> {
    title: &'a str,
    rival: &'a str,
    /// The names of further programs that are set against the same rival.
    columns: &'a [&'a str],
    runs: u16,
    /// Our ratio, and then one for each further column.
    rows: Vec<Vec<f64>>,
}

impl<'a> Table<'a> {
    pub fn new(title: &'a str, rival: &'a str, runs: u16) -> Self {
        Table { title, rival, columns: &[], runs, rows: Vec::new() }
    }

    pub fn with_columns(self, columns: &'a [&'a str]) -> Self {
        Table { columns, ..self }
    }

    /// Adds a row. Both programs must print `expected`.
    pub fn contest(
        &mut self,
        name: &str,
        expected: &str,
        ours: impl Fn() -> Command,
        theirs: impl Fn() -> Command,
    ) {
        self.contest_among(name, expected, &ours, &theirs, &[]);
    }

    /// The same, with a program for each further column.
    pub fn contest_among(
        &mut self,
        name: &str,
        expected: &str,
        ours: Maker,
        theirs: Maker,
        further: &[Maker],
    ) {
        if self.rows.is_empty() {
            println!("\n{} (user CPU seconds, median of {})", self.title, self.runs);
            let columns: String = self.columns.iter().map(|name| format!("{name:>13}")).collect();
            println!("{:28}{:>10}{:>10}{:>8}{columns}  range", "", "ours", self.rival, "ratio");
        }
        let programs = [&[ours, theirs], further].concat();
        let round = |_| programs.iter().map(|make| cost(make(), expected).user).collect();
        let rounds: Vec<Vec<f64>> = (0..self.runs).map(round).collect();
        let seconds = |index: usize| median(rounds.iter().map(|round| round[index]));
        let ratios = |index: usize| rounds.iter().map(move |round| round[index] / round[1]);
        let row: Vec<_> =
            [0].into_iter().chain(2..programs.len()).map(ratios).map(median).collect();
        println!(
            "{name:28}{:10.3}{:10.3}{}  {:.2} to {:.2}",
            seconds(0),
            seconds(1),
            cells(row.iter().copied()),
            ratios(0).fold(f64::INFINITY, f64::min),
            ratios(0).fold(0.0, f64::max),
        );
        self.rows.push(row);
    }

    /// Gives the rows.
    pub fn finish(self) -> Vec<Vec<f64>> {
        if self.rows.len() > 1 {
            let column = |index: usize| self.rows.iter().map(move |row| row[index]);
            let columns = || (0..=self.columns.len()).map(column);
            println!("{:48}{}", "geometric mean", cells(columns().map(geometric_mean)));
            println!("{:48}{}", "worst", cells(columns().map(|all| all.fold(0.0, f64::max))));
        }
        self.rows
    }
}

fn cells(ratios: impl Iterator<Item = f64>) -> String {
    let widths = std::iter::once(8).chain(std::iter::repeat(13));
    ratios.zip(widths).map(|(ratio, width)| format!("{ratio:width$.2}")).collect()
}
