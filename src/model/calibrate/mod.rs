//! Runs a monitor many times on a model, and counts how often it is wrong.

mod run;
mod score;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use score::{MeasureScore, Score, Share};

use super::exact::{Truth, long_run};
use super::{Scenario, Simulator};
use crate::diagnostic::Diagnostic;
use crate::interpret::{Counts, MonitorError, Readings};
use crate::lower::Program;
use crate::spec::{Assumption, Spec};
use run::{RunOutcome, Runner};

/// How many runs are made before their outcomes are added up.
const WAVE: u64 = 1024;

/// A monitor and the model that it is tried on.
pub struct Calibration<'a> {
    pub spec: &'a Spec,
    pub program: &'a Arc<Program>,
    pub scenario: &'a Scenario,
    pub simulator: &'a Simulator,
    pub estimand: Estimand,
    pub design: Design,
}

/// The true values that the intervals should contain. A guarded `min` or `max` is judged among the
/// groups that pass in that report.
pub enum Estimand {
    /// The long-run values in each closed class. A run is judged by the class that it ends in.
    LongRun(Vec<Truth>),
    /// The running averages of `assume nothing`.
    SoFar,
}

/// How many runs there are, and when they are looked at.
#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub runs: u64,
    pub events: u64,
    pub seed: u64,
    /// The last event is always reported on. Under `pointwise` no other is.
    pub schedule: Schedule,
    pub threads: usize,
}

/// When reports are made.
#[derive(Clone, Copy, Debug)]
pub enum Schedule {
    /// Whenever the number of events has grown by one part in so many.
    Growth(u64),
    /// After every so many events.
    Every(u64),
}

impl Calibration<'_> {
    /// Judges what `read` makes of each run's counts, and calls `progress` with each stretch of events.
    /// The score depends on the design's seed, and not on its threads.
    pub fn score(
        &self,
        read: impl Fn(&Program, &Counts) -> Readings + Sync,
        progress: impl Fn(u64) + Sync,
    ) -> Result<Score, MonitorError> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.design.seed);
        let mut score = Score::new(self.program);
        while score.runs < self.design.runs {
            let runs = WAVE.min(self.design.runs - score.runs);
            let seeds: Vec<_> = (0..runs)
                .map(|_| [random.next_u64(), random.next_u64()])
                .collect();
            for (_, outcome) in self.wave(&seeds, &read, &progress) {
                score.add(&outcome?);
            }
        }
        Ok(score)
    }

    /// The outcomes, in the order of their seeds.
    fn wave(
        &self,
        seeds: &[[u64; 2]],
        read: &(impl Fn(&Program, &Counts) -> Readings + Sync),
        progress: &(impl Fn(u64) + Sync),
    ) -> Vec<(usize, Result<RunOutcome, MonitorError>)> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut runner = Runner::new(self);
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let runs = claimed.take_while(|&run| run < seeds.len());
            Vec::from_iter(runs.map(|run| (run, runner.run(seeds[run], read, progress))))
        };
        let mut outcomes: Vec<_> = std::thread::scope(|scope| {
            let threads = self.design.threads.clamp(1, seeds.len());
            let workers = Vec::from_iter((0..threads).map(|_| scope.spawn(work)));
            let finished = workers.into_iter().map(|worker| worker.join());
            finished
                .flat_map(|outcomes| {
                    outcomes.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .collect()
        });
        outcomes.sort_by_key(|&(run, _)| run);
        outcomes
    }
}

impl Estimand {
    /// What the spec's guarantee is about. The error is about the spec's text.
    pub fn new(spec: &Spec, scenario: &Scenario) -> Result<Self, Vec<Diagnostic>> {
        match spec.settings.assumption {
            Assumption::Nothing => Ok(Self::SoFar),
            _ => long_run(spec, scenario).map(Self::LongRun),
        }
    }
}

impl Schedule {
    /// The report that follows one after `events` events.
    pub fn next(self, events: u64) -> u64 {
        events.saturating_add(match self {
            Self::Growth(parts) => (events / parts).max(1),
            Self::Every(step) => step,
        })
    }
}
