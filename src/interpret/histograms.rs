//! The histograms of one stream or period.

use std::sync::Arc;

use super::MonitorError;
use crate::lower::Program;
use crate::ranks::{Histogram, Ranks};
use crate::runtime::{StateBytes, StateError, Tally};

/// One for each of the program's.
#[derive(Clone, Debug, Default)]
pub(super) struct Histograms(pub Vec<Histogram>);

impl Histograms {
    pub fn new(program: &Program) -> Self {
        Self(vec![Histogram::EMPTY; program.histograms.len()])
    }

    pub fn ranks(&self) -> Vec<Arc<Ranks>> {
        self.0.iter().map(|it| Arc::new(it.ranks())).collect()
    }

    pub fn add(&mut self, ranks: &[Arc<Ranks>]) {
        for (own, other) in self.0.iter_mut().zip(ranks) {
            own.add_ranks(other);
        }
    }

    /// The content of a section for each. `words` come after its name.
    pub fn sections(&self, program: &Program, words: &[u64]) -> impl Iterator<Item = Vec<u8>> {
        let named = self.0.iter().zip(&program.histograms);
        named.map(move |(own, it)| own.ranks().saved_bins(it.name, words))
    }
}

/// Reads the histograms that go with some tallies. `section` gives the rest of the one with a name.
pub(super) fn read<'a>(
    program: &Program,
    tallies: &[Tally],
    section: impl Fn(u128) -> Option<StateBytes<'a>>,
) -> Result<Vec<Arc<Ranks>>, MonitorError> {
    let (mut all, mut absent) = (Vec::new(), Vec::new());
    for histogram in &program.histograms {
        let count = tallies[histogram.counter.0].count;
        let ranks: Result<_, StateError> = match section(histogram.name) {
            Some(bytes) => Ranks::restore_bins(bytes, count, histogram.limits),
            None => {
                absent.extend((count > 0).then(|| histogram.label.clone()));
                Ok(Ranks::NONE)
            }
        };
        all.push(Arc::new(ranks?));
    }
    if absent.is_empty() {
        Ok(all)
    } else {
        Err(MonitorError::NeverCounted(absent))
    }
}
