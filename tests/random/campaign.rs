//! Puts many programs to one trial, on every core, and then shrinks some that failed.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use crate::compare::{Failure, Verdict};
use crate::sources::Sources;
use crate::tree::Node;
use crate::{settings, shrink};

const BATCH: usize = 60;
const PROGRESS_EVERY: usize = 1200;

/// Something that must hold of every program. Each thread has its own.
pub trait Trial {
    fn write(&self, seed: u64) -> Node;

    /// Batches are numbered, so that a trial can vary from one to the next. Given an `earlier`
    /// failure, it may leave out whatever cannot show that again.
    fn judge_one(&self, batch: usize, program: &str, earlier: Option<&Failure>) -> Verdict;

    fn judge(&self, batch: usize, programs: &[String]) -> Vec<Verdict> {
        programs.iter().map(|program| self.judge_one(batch, program, None)).collect()
    }

    /// The program as a reader should see it.
    fn show(&self, program: &str) -> String {
        Sources::of(program).to_string()
    }
}

#[derive(Default)]
struct Tally {
    done: usize,
    failures: BTreeMap<u64, Failure>,
}

/// Goes through all the seeds whatever fails, and panics at the end if any did.
pub fn run<T: Trial>(seeds: &[u64], new_trial: impl Fn() -> T + Sync) {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let jobs = settings::number("PRESCHEME_JOBS", cores).min(seeds.len().div_ceil(BATCH));
    let batches = Mutex::new(seeds.chunks(BATCH).enumerate());
    let next_batch = || batches.lock().unwrap().next();
    let tally = Mutex::new(Tally::default());
    thread::scope(|scope| {
        for _ in 0..jobs.max(1) {
            scope.spawn(|| {
                let trial = new_trial();
                while let Some((number, batch)) = next_batch() {
                    let programs: Vec<_> =
                        batch.iter().map(|&seed| trial.write(seed).to_string()).collect();
                    let verdicts = trial.judge(number, &programs);
                    tally.lock().unwrap().record(batch, verdicts);
                }
            });
        }
    });

    let Tally { done, failures } = tally.into_inner().unwrap();
    let mut kinds: BTreeMap<&str, Vec<u64>> = BTreeMap::new();
    for (seed, failure) in &failures {
        kinds.entry(&failure.kind).or_default().push(*seed);
    }
    // Shrinking is slow, so the first failure of each kind goes before the second of any.
    let mut queue: Vec<_> = kinds.values().flat_map(|seeds| seeds.iter().enumerate()).collect();
    queue.sort();
    for (_, seed) in queue.into_iter().take(settings::number("PRESCHEME_SHRINK", 3)) {
        let batch = seeds.iter().position(|other| other == seed).unwrap() / BATCH;
        show_shrunk(&new_trial(), batch, *seed, &failures[seed]);
    }
    for (kind, seeds) in kinds {
        println!("{kind}: {seeds:?}");
    }
    println!("{done} programs, {} failed", failures.len());
    assert!(failures.is_empty(), "some programs failed");
}

impl Tally {
    fn record(&mut self, seeds: &[u64], verdicts: Vec<Verdict>) {
        for (&seed, verdict) in seeds.iter().zip(verdicts) {
            if let Err(failure) = verdict {
                println!("seed {seed}: {}", failure.kind);
                self.failures.insert(seed, failure);
            }
            self.done += 1;
            if self.done.is_multiple_of(PROGRESS_EVERY) {
                println!("{} done, {} failed", self.done, self.failures.len());
            }
        }
    }
}

fn show_shrunk(trial: &impl Trial, batch: usize, seed: u64, failure: &Failure) {
    let mut detail = failure.detail.clone();
    let small = shrink::shrink(trial.write(seed), |programs| {
        programs.iter().position(|program| match trial.judge_one(batch, program, Some(failure)) {
            Err(again) if again.kind == failure.kind => {
                detail = again.detail;
                true
            }
            _ => false,
        })
    });
    println!("=== seed {seed}: {}\n{}{detail}", failure.kind, trial.show(&small.to_string()));
}
