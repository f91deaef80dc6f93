//! The runtime's call for each bound.

use crate::plan::{Bound, Evidence, Formula, Part, Plan, TallyId, Trend, WindowAverage};
use crate::runtime::{self, Bounds, Curve, Scale, Term, Windows};
use crate::spec::Guarantee;

use super::super::Counts;
use super::Intervals;
use super::arithmetic::compute;

/// The interval of one part, given those of the earlier quantities.
pub fn bounds(plan: &Plan, counts: &Counts, part: &Part, earlier: &Intervals) -> Bounds {
    let delta = part.delta;
    let uniform = plan.settings.guarantee == Guarantee::Uniform;
    let one = |bound: fn(_, _, _) -> Bounds, id: TallyId| {
        bound(counts.tallies[id.0], plan[id].scale, delta)
    };
    let term = |weight, id: TallyId| {
        Term::new(
            weight,
            counts.tallies[id.0],
            plan[id].scale,
            plan[id].two_valued,
        )
    };
    let curve = |&(id, evidence): &(TallyId, Evidence)| match evidence {
        Evidence::Bernoulli => Curve::bernoulli(counts.tallies[id.0], plan[id].scale),
        Evidence::Variance => Curve::variance(counts.tallies[id.0], plan[id].scale),
    };
    match part.bound {
        Bound::Evidence(id, Evidence::Bernoulli) => one(runtime::bernoulli_evidence, id),
        Bound::Evidence(id, Evidence::Variance) => one(runtime::variance_evidence, id),
        Bound::Interleaved(id, evidence) => {
            runtime::interleaved(curve(&(id, evidence)), plan[id].arity, delta)
        }
        Bound::ClopperPearson(id) => one(runtime::clopper_pearson, id),
        Bound::EmpiricalBernstein(id) => one(runtime::empirical_bernstein, id),
        Bound::Hoeffding(id) if uniform => one(runtime::hoeffding_uniform, id),
        Bound::Hoeffding(id) => one(runtime::hoeffding_pointwise, id),
        Bound::Samples(id) => {
            let bound = if uniform {
                runtime::stitched
            } else {
                runtime::hoeffding_pointwise
            };
            bound(counts.samples[id.0], plan.samplers[id.0].scale, delta)
        }
        Bound::Blocks { tally, block } => {
            let bound = if uniform {
                runtime::blocks_uniform
            } else {
                runtime::blocks_pointwise
            };
            let positions = counts.events.saturating_add(counts.gaps);
            let positions = positions.saturating_sub(plan[tally].arity as u64 - 1);
            bound(
                counts.tallies[tally.0],
                plan[tally].scale,
                positions,
                block,
                delta,
            )
        }
        Bound::WindowAverage(average) => window_average(plan, counts, average, delta),
        Bound::Joint {
            ref means,
            ref formula,
            ref trends,
        } => joint(means.iter().map(curve).collect(), formula, trends, delta),
        Bound::Linear(ref terms) => {
            let mut terms: Vec<_> = terms.iter().map(|&(weight, id)| term(weight, id)).collect();
            runtime::linear(&mut terms, delta)
        }
        Bound::Measure(id) => earlier.of(id).bounds(),
        Bound::Others {
            extreme,
            is_max,
            ref without,
        } => {
            let others = plan.members(extreme).filter(|id| !without.contains(id));
            runtime::extreme_of(is_max, others.map(|id| earlier.of(id)))
        }
        Bound::Ratio(top, bottom) => runtime::ratio(term(1.0, top), term(1.0, bottom), delta),
    }
}

fn window_average(plan: &Plan, counts: &Counts, average: WindowAverage, delta: f64) -> Bounds {
    let windows = Windows::new(
        counts.tallies[average.windows.0].count,
        plan[average.tally].arity,
        average.arity,
        counts.events,
        counts.gaps,
        average.dependence,
    );
    let tally = counts.tallies[average.tally.0];
    let (tally, scale) = if average.share {
        (tally.ones(), Scale::TRUTH)
    } else {
        (tally, plan[average.tally].scale)
    };
    let limits = Bounds::new(average.limits.0, average.limits.1);
    match plan.settings.guarantee {
        Guarantee::Uniform => windows.uniform(tally, scale, limits, delta),
        Guarantee::Pointwise => windows.pointwise(tally, scale, limits, delta),
    }
}

fn joint(mut curves: Vec<Curve>, formula: &Formula, trends: &[Trend], delta: f64) -> Bounds {
    if trends.iter().all(|&trend| trend == Trend::Once) {
        return runtime::joint(&mut curves, delta, |x| compute(formula, x));
    }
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
