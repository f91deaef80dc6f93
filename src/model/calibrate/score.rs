//! What the runs of a calibration add up to.

use super::run::RunOutcome;
use crate::lower::Program;
use crate::runtime::{Scale, Tally, Verdict, clopper_pearson};

/// Counts of runs, for each entry of each measure and requirement in the spec's order.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    pub runs: u64,
    pub measures: Vec<MeasureScore>,
    pub requirements: Vec<RequirementScore>,
    /// Runs in which anything was wrong, which is what `jointly` bounds.
    pub any: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MeasureScore {
    /// Runs in which an interval did not hold the true value.
    pub misses: u64,
    /// Runs that ended with no true value.
    pub undefined: u64,
    /// Runs whose last interval had an infinite end.
    pub unbounded: u64,
    /// The sum of the widths of the other runs' last intervals.
    total_width: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RequirementScore {
    /// Runs with a verdict that was the opposite of the truth.
    pub misses: u64,
    /// Runs that ended with no truth value.
    pub undefined: u64,
    /// Runs whose last verdict was `holds` or `violated`.
    pub decided: u64,
}

/// A share of the runs, and an exact interval for the probability behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub share: f64,
    pub low: f64,
    pub high: f64,
}

impl Score {
    pub fn new(program: &Program) -> Self {
        let measures = program.measures.iter().map(|item| item.entries.len());
        let requirements = program.requirements.iter().map(|item| item.entries.len());
        Self {
            runs: 0,
            measures: vec![MeasureScore::default(); measures.sum()],
            requirements: vec![RequirementScore::default(); requirements.sum()],
            any: 0,
        }
    }

    /// `misses` as a share of the runs, with a Clopper–Pearson interval that errs with probability `delta`.
    pub fn share(&self, misses: u64, delta: f64) -> Share {
        let tally = Tally {
            count: self.runs,
            sum: misses.into(),
            squares: 0,
        };
        let bounds = clopper_pearson(tally, Scale::TRUTH, delta);
        Share {
            share: misses as f64 / self.runs as f64,
            low: bounds.low,
            high: bounds.high,
        }
    }

    /// The mean of high less low at the last report, over the runs where that is finite.
    pub fn mean_width(&self, measure: &MeasureScore) -> Option<f64> {
        let bounded = self.runs - measure.unbounded;
        (bounded > 0).then(|| measure.total_width / bounded as f64)
    }

    pub(super) fn add(&mut self, outcome: &RunOutcome) {
        let mut any = false;
        for (score, judged) in self.measures.iter_mut().zip(&outcome.measures) {
            any |= judged.wrong;
            score.misses += u64::from(judged.wrong);
            score.undefined += u64::from(!judged.has_truth);
            match judged.last.map(|interval| interval.high - interval.low) {
                Some(width) if width.is_finite() => score.total_width += width,
                _ => score.unbounded += 1,
            }
        }
        for (score, judged) in self.requirements.iter_mut().zip(&outcome.requirements) {
            any |= judged.wrong;
            score.misses += u64::from(judged.wrong);
            score.undefined += u64::from(!judged.has_truth);
            score.decided += u64::from(judged.last != Verdict::Undecided);
        }
        self.any += u64::from(any);
        self.runs += 1;
    }
}
