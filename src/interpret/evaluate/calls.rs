//! Makes the calls that give bounds.

use super::Intervals;
use super::arithmetic::compute;
use crate::lower::{AverageCall, Call, CurveOf, Formula, RegisterId, ScopeId, Trend};
use crate::ranks::Confidence;
use crate::runtime::{self, Bounds, Curve, Scale, Tally, Term, Windows};

impl Intervals<'_> {
    /// A scope has only evidence and joint bounds.
    pub(super) fn call(&self, call: &Call, scope: Option<ScopeId>) -> Bounds {
        let (program, counts) = (self.program, &*self.counts);
        let stretch = scope.and_then(|scope| counts.stretches.get(scope.0));
        let share = stretch.map_or(1.0, |stretch| stretch.share);
        match *call {
            Call::OfRegister {
                function,
                register,
                delta,
            } => {
                let (tally, scale) = self.sums(scope, register);
                (function.run)(tally, scale, delta * share)
            }
            Call::Blocks {
                function,
                register,
                block,
                delta,
            } => {
                let ((tally, scale), arity) =
                    (self.sums(None, register), program[register].arity as u64);
                let positions = runtime::window_positions(counts.events, counts.gaps, arity);
                (function.run)(tally, scale, positions, block, delta)
            }
            Call::Interleaved { curve, delta } => runtime::interleaved(
                self.curve(None, curve),
                program[curve.register].arity,
                delta,
            ),
            Call::WindowAverage(average) => self.window_average(average),
            Call::Joint {
                ref curves,
                ref formula,
                ref trends,
                delta,
            } => {
                let curves = curves
                    .iter()
                    .map(|&curve| self.curve(scope, curve))
                    .collect();
                joint(curves, formula, trends.as_deref(), delta * share)
            }
            Call::Linear { ref terms, delta } => {
                let terms = terms.iter().map(|&(weight, id)| self.term(weight, id));
                runtime::linear(&mut Vec::from_iter(terms), delta)
            }
            Call::Ratio { terms, delta } => {
                let [dividend, divisor] = terms.map(|id| self.term(1.0, id));
                runtime::ratio(dividend, divisor, delta)
            }
            Call::Ranked {
                statistic,
                rate,
                is_uniform,
                delta,
            } => {
                let confidence = Confidence {
                    rate: rate.run,
                    is_uniform,
                    delta,
                };
                let statistic = &program.ranked[statistic.0].statistic;
                statistic.bounds_from(&|histogram| counts.ranks_of(histogram), confidence)
            }
            Call::Finished(id) => self.of(id).bounds(),
            Call::Others {
                extreme,
                is_max,
                ref without,
            } => {
                let others = program.members(extreme).filter(|id| !without.contains(id));
                runtime::extreme_of(is_max, others.map(|id| self.of(id)))
            }
        }
    }

    pub(super) fn sums(&self, scope: Option<ScopeId>, id: RegisterId) -> (Tally, Scale) {
        (
            self.counts.tally(self.program, scope, id),
            self.program[id].key.scale,
        )
    }

    fn curve(&self, scope: Option<ScopeId>, curve: CurveOf) -> Curve {
        let (tally, scale) = self.sums(scope, curve.register);
        (curve.function.run)(tally, scale)
    }

    fn term(&self, weight: f64, id: RegisterId) -> Term {
        let (tally, scale) = self.sums(None, id);
        Term::new(weight, tally, scale, self.program[id].two_valued)
    }

    fn window_average(&self, average: AverageCall) -> Bounds {
        let counts = &*self.counts;
        let (complete, arity) = (
            counts[average.windows].count,
            self.program[average.register].arity,
        );
        let windows = Windows::new(
            complete,
            arity,
            average.read,
            counts.events,
            counts.gaps,
            average.dependence,
        );
        let (tally, scale) = match self.sums(None, average.register) {
            (tally, _) if average.is_share => (tally.ones(), Scale::TRUTH),
            sums => sums,
        };
        (average.function.run)(windows, tally, scale, average.limits, average.delta)
    }
}

fn joint(
    mut curves: Vec<Curve>,
    formula: &Formula,
    trends: Option<&[Trend]>,
    delta: f64,
) -> Bounds {
    let Some(trends) = trends else {
        return runtime::joint(&mut curves, delta, |x| compute(formula, x));
    };
    match curves[..] {
        [a, b] => repeated([a, b], formula, trends, delta),
        [a, b, c] => repeated([a, b, c], formula, trends, delta),
        [a, b, c, d] => repeated([a, b, c, d], formula, trends, delta),
        _ => unreachable!("a joint bound that repeats a mean has two to four"),
    }
}

fn repeated<const N: usize>(
    curves: [Curve; N],
    formula: &Formula,
    trends: &[Trend],
    delta: f64,
) -> Bounds {
    let trends = std::array::from_fn(|i| trends[i]);
    runtime::joint_repeated(curves, trends, delta, |x| compute(formula, x))
}
