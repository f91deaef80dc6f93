//! The histograms behind a quantity.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::lower::{self, EstimateFrom, Program};
use crate::plan::QuantityId;
use crate::ranks::MAX_BINS;

#[derive(Debug, Serialize)]
pub struct Histogram {
    pub of: String,
    /// Past so many distinct values, it rounds them.
    pub exact_up_to: usize,
}

impl Histogram {
    pub fn of(histogram: &lower::Histogram) -> Self {
        Self {
            of: histogram.label.clone(),
            exact_up_to: MAX_BINS,
        }
    }
}

/// Those that a quantity's estimate reads, itself or through earlier quantities.
pub fn read_by(program: &Program, id: QuantityId) -> Vec<&lower::Histogram> {
    if program.histograms.is_empty() {
        return Vec::new();
    }
    let (mut positions, mut pending) = (BTreeSet::new(), BTreeSet::from([id]));
    while let Some(id) = pending.pop_last() {
        pending.extend(program.members(id));
        for input in &program[id].estimate_inputs {
            if let EstimateFrom::Ranked(ranked) = input {
                positions.extend(program.ranked[ranked.0].statistic.histograms_read());
            }
        }
    }
    Vec::from_iter(positions.into_iter().map(|at| &program.histograms[at]))
}
