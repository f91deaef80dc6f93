//! How often an interval misses, and how often it would if it were shrunk towards its estimate.

use fairc::__private::runtime::Bounds;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::reference::{DELTA, binomial};

/// One report, and the value that it should hold.
#[derive(Clone, Copy)]
pub struct Look {
    pub bounds: Bounds,
    /// NaN if there is none, and then nothing is shrunk.
    pub estimate: f64,
    pub truth: f64,
}

/// The chance of a miss, with the whole interval and with a share of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misses {
    pub whole: f64,
    pub shrunk: f64,
}

impl Misses {
    /// Over runs, each with its chance. A run misses if any of its looks does.
    pub fn of(kept: f64, runs: impl IntoIterator<Item = (f64, Vec<Look>)>) -> Self {
        let mut misses = Self::default();
        for (chance, looks) in runs {
            let any = |kept| f64::from(looks.iter().any(|look| look.misses(kept)));
            misses.whole += chance * any(1.0);
            misses.shrunk += chance * any(kept);
        }
        misses
    }

    /// Over seeded runs.
    pub fn simulated(
        kept: f64,
        runs: u32,
        run: impl Fn(&mut Xoshiro256PlusPlus) -> Vec<Look>,
    ) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(16);
        Self::of(
            kept,
            (0..runs).map(|_| (1.0 / f64::from(runs), run(&mut random))),
        )
    }

    /// The most of each.
    pub fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::default(), |a, b| Self {
            whole: a.whole.max(b.whole),
            shrunk: a.shrunk.max(b.shrunk),
        })
    }

    /// Asserts that the bound keeps to δ, and that the shrunk one is clearly caught.
    #[track_caller]
    pub fn assert_calibrated(self, what: &str) {
        println!(
            "{what}: {:.2}%, shrunk {:.1}%",
            100.0 * self.whole,
            100.0 * self.shrunk
        );
        assert!(
            self.whole <= DELTA && self.shrunk > 2.0 * DELTA,
            "{what}: {self:?}"
        );
    }
}

impl Look {
    fn misses(&self, kept: f64) -> bool {
        let end = |end: f64| match self.estimate.is_finite() && kept < 1.0 {
            true => self.estimate + kept * (end - self.estimate),
            false => end,
        };
        !Bounds::new(end(self.bounds.low), end(self.bounds.high))
            .widened(1e-12)
            .holds(self.truth)
    }
}

/// Every outcome of `events` events in two groups, as the hits and the count of each.
pub fn two_groups(events: u64) -> impl Iterator<Item = [(u64, u64); 2]> {
    (0..=events).flat_map(move |first| {
        let second = events - first;
        (0..=first).flat_map(move |i| (0..=second).map(move |j| [(i, first), (j, second)]))
    })
}

/// The chance of each of [`two_groups`], if the first has this share.
pub fn chances_of_two_groups(events: u64, share: f64, [p, q]: [f64; 2]) -> Vec<f64> {
    let mut chances = Vec::new();
    for (first, of_size) in (0..).zip(binomial(events, share)) {
        let seconds = binomial(events - first, q);
        for of_first in binomial(first, p) {
            chances.extend(
                seconds
                    .iter()
                    .map(|of_second| of_size * of_first * of_second),
            );
        }
    }
    chances
}
