//! Compares each mean before a point of the stream with the same mean after it.

use std::collections::BTreeSet;

use crate::lower::{Call, Program, Register, RegisterId};
use crate::report::Figures;
use crate::runtime::{Bounds, Curve, Tally, bernoulli_evidence, start_share, variance_evidence};
use crate::spec::Assumption;

/// The chance that a stream which meets its assumption is ever said not to.
const FALSE_WARNING: f64 = 0.001;

/// Every interval here is over four standard errors wide on each side, so estimates that are
/// closer than this many need none. Passing over a test cannot cause a warning.
const LEAST_SEPARATION: f64 = 3.0;

/// One mean's sums on both sides of a split.
pub struct Contrast<'a> {
    pub register: &'a Register,
    /// The split's number, from 1, which sets its share of the error.
    pub split: u64,
    pub before: Tally,
    pub after: Tally,
}

/// The means of which each counted value has one and the same expectation, if the assumption holds.
pub fn testable_means(program: &Program) -> Vec<RegisterId> {
    if !matches!(
        program.settings.assumption,
        Assumption::Independent | Assumption::Markov
    ) {
        return Vec::new();
    }
    let over_whole_stream = program
        .quantities
        .iter()
        .filter(|quantity| quantity.scope.is_none());
    let calls = over_whole_stream
        .flat_map(|quantity| &quantity.calls)
        .filter(|call| {
            matches!(
                call,
                Call::OfMean { .. }
                    | Call::OfCurve { .. }
                    | Call::Pairs(_)
                    | Call::Strata { .. }
                    | Call::Joint { .. }
                    | Call::Linear { .. }
                    | Call::Ratio { .. }
            )
        });
    let mut means = Vec::from_iter(BTreeSet::from_iter(calls.flat_map(Call::registers)));
    means.retain(|&id| program[id].mean().is_some());
    // So that reordering a spec changes nothing.
    means.sort_by_key(|&id| program[id].key.fingerprint);
    means
}

/// The clearest of the contrasts whose intervals are apart, when `means` share the error.
pub fn clearest_change<'a>(
    contrasts: impl Iterator<Item = Contrast<'a>>,
    means: usize,
) -> Option<(Contrast<'a>, [String; 2])> {
    let rated = contrasts.map(|contrast| (contrast.separation(), contrast));
    let mut suspects =
        Vec::from_iter(rated.filter(|(separation, _)| *separation > LEAST_SEPARATION));
    suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
    suspects.into_iter().find_map(|(_, contrast)| {
        let estimates = contrast.estimates_if_apart(FALSE_WARNING / means as f64)?;
        Some((contrast, estimates))
    })
}

impl Contrast<'_> {
    /// The distance between the estimates, over the sum of their standard errors.
    fn separation(&self) -> f64 {
        let [(before, one), (after, other)] = [self.before, self.after].map(|tally| {
            let summary = Curve::bernoulli(tally, self.register.key.scale).summary;
            let share = if summary.mirrored {
                1.0 - summary.mean
            } else {
                summary.mean
            };
            // The 1 keeps a few equal values from looking certain.
            (share, (summary.scatter() + 1.0).sqrt() / summary.count)
        });
        (before - after).abs() / (one + other)
    }

    /// Both estimates, for people, if no number lies in both intervals.
    fn estimates_if_apart(&self, delta: f64) -> Option<[String; 2]> {
        let scale = self.register.key.scale;
        let interval = if self.register.two_valued {
            bernoulli_evidence
        } else {
            variance_evidence
        };
        let before = interval(self.before, scale, delta * start_share(0));
        let after = interval(self.after, scale, delta * start_share(self.split));
        let shown = |(tally, Bounds { low, high })| {
            let summary = Curve::bernoulli(tally, scale).summary;
            let estimate = summary.values(Bounds::point(summary.mean));
            Figures::of(Some(estimate.low.midpoint(estimate.high)), low, high).estimate
        };
        (before.high < after.low || after.high < before.low)
            .then(|| [(self.before, before), (self.after, after)].map(shown))
    }
}
