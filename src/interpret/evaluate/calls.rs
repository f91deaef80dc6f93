//! Makes the calls that give bounds.

use super::Intervals;
use super::arithmetic::compute;
use crate::lower::{
    AverageCall, Call, CurveOf, Formula, Listing, PairsCall, RegisterId, Rivals, ScopeId, Sums,
    Trend,
};
use crate::ranks::Confidence;
use crate::runtime::{self, Bounds, Curve, Rival, Scale, Tally, Term, Windows};

impl Intervals<'_> {
    /// A scope has only bounds from evidence.
    pub(super) fn call(&self, call: &Call, scope: Option<ScopeId>) -> Bounds {
        let (program, counts, share) = (self.program, &*self.counts, self.share_of(scope));
        match *call {
            Call::OfMean {
                function,
                sums,
                delta,
            } => {
                let (tally, scale) = self.read(scope, sums);
                (function.run)(tally, scale, delta * share)
            }
            Call::OfCurve { curve, delta } => self.curve(scope, curve).interval(delta * share),
            Call::Mixing {
                function,
                sums,
                memory,
                delta,
            } => {
                let ((tally, scale), arity) =
                    (self.read(None, sums), program[sums.registers()[0]].arity);
                let positions = runtime::window_positions(counts.events, counts.gaps, arity as u64);
                (function.run)(tally, scale, positions, memory, delta)
            }
            Call::Interleaved { curve, delta } => runtime::interleaved(
                self.curve(None, curve),
                program[curve.registers()[0]].arity,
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
            Call::Linear { ref terms, delta } => runtime::linear(&mut self.terms(terms), delta),
            Call::Pairs(ref pairs) => self.pairs(pairs, scope, |_| self),
            Call::Strata {
                function,
                ref shares,
                ref terms,
                delta,
            } => {
                let shares = Vec::from_iter(shares.iter().map(|&id| counts[id]));
                (function.run)(&shares, &mut self.terms(terms), delta)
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

    /// `source` gives the counts for each group.
    pub(super) fn pairs<'s>(
        &'s self,
        call: &PairsCall,
        scope: Option<ScopeId>,
        source: impl Fn(usize) -> &'s Intervals<'s>,
    ) -> Bounds {
        let is_listed = |group: usize| match call.listings[group] {
            Listing::Listed => true,
            Listing::Guarded(guard) => self.of(guard).bounds().is_passed(),
            Listing::Unlisted => false,
        };
        let (groups, delta) = (0..call.listings.len(), call.delta * self.share_of(scope));
        match &call.rivals {
            Rivals::Curves(curves) => {
                let rival = |it| Rival::new(source(it).curve(scope, curves[it]), is_listed(it));
                runtime::pairs_uniform(&mut Vec::from_iter(groups.map(rival)), call.pairing, delta)
            }
            Rivals::Terms(terms) => {
                let rival = |it| Rival::new(source(it).term(1.0, terms[it]), is_listed(it));
                runtime::pairs_pointwise(
                    &mut Vec::from_iter(groups.map(rival)),
                    call.pairing,
                    delta,
                )
            }
        }
    }

    /// A stretch's share of δ.
    fn share_of(&self, scope: Option<ScopeId>) -> f64 {
        let stretch = scope.and_then(|scope| self.counts.stretches.get(scope.0));
        stretch.map_or(1.0, |stretch| stretch.share)
    }

    fn read(&self, scope: Option<ScopeId>, sums: Sums) -> (Tally, Scale) {
        match sums {
            Sums::Counted(id) => self.sums(scope, id),
            Sums::Derived {
                function,
                registers,
                scale,
                ..
            } => {
                let [first, second] = registers.map(|id| self.sums(scope, id).0);
                ((function.run)(first, second), scale)
            }
        }
    }

    fn curve(&self, scope: Option<ScopeId>, curve: CurveOf) -> Curve {
        match curve {
            CurveOf::Mean {
                function,
                sums,
                is_hedged,
            } => {
                let (tally, scale) = self.read(scope, sums);
                let curve = (function.run)(tally, scale);
                if is_hedged { curve.hedged() } else { curve }
            }
            CurveOf::Weighted {
                total,
                weights,
                cross,
                scale,
            } => {
                let cross = cross.map(|id| self.sums(scope, id));
                runtime::weighted_curve(
                    self.read(scope, total),
                    self.sums(scope, weights),
                    cross,
                    scale,
                )
            }
        }
    }

    fn term(&self, weight: f64, sums: Sums) -> Term {
        let two_valued = match sums {
            Sums::Counted(id) => self.program[id].two_valued,
            Sums::Derived { two_valued, .. } => two_valued,
        };
        let (tally, scale) = self.read(None, sums);
        Term::new(weight, tally, scale, two_valued)
    }

    fn terms(&self, terms: &[(f64, Sums)]) -> Vec<Term> {
        Vec::from_iter(terms.iter().map(|&(weight, sums)| self.term(weight, sums)))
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
