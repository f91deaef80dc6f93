//! No count, rate, scale or δ gives NaN, or an interval without its own estimate.

use fairc::__private::runtime::{
    self, Bounds, Curve, Estimate, Scale, Tally, Term, Trend, Windows,
};

use crate::reference::{SCORE, TRUTH, half_width, rate, tally};

const COUNTS: [u64; 9] = [
    0,
    1,
    2,
    3,
    199,
    200,
    10_u64.pow(6),
    10_u64.pow(15),
    u64::MAX,
];
const DELTAS: [f64; 5] = [1e-100, 1e-12, 0.05, 0.5, 0.999];

fn scales() -> [Scale; 6] {
    let real = |offset, exponent| Scale {
        offset,
        span: 1 << 61,
        unit: 2.0_f64.powi(exponent),
    };
    [
        TRUTH,
        SCORE,
        Scale {
            offset: 7,
            span: 0,
            unit: 1.0,
        },
        real(-(1 << 60), -60),
        real(0, 900),
        real(0, -900),
    ]
}

/// Tallies of values at the ends of a scale.
fn tallies(scale: Scale) -> impl Iterator<Item = Tally> + Clone {
    let Bounds { low, high } = scale.limits();
    COUNTS.into_iter().flat_map(move |count| {
        [0, 1.min(count), count / 2, count]
            .map(|hits| tally(scale, &[(high, hits), (low, count - hits)]))
    })
}

#[track_caller]
fn check(bounds: Bounds, estimate: Estimate, case: &dyn std::fmt::Debug) {
    assert!(bounds.low <= bounds.high, "{bounds:?} for {case:?}");
    assert!(
        estimate.value().is_none_or(|value| bounds.holds(value)),
        "{bounds:?} lacks {estimate:?} for {case:?}"
    );
}

#[test]
fn one_mean() {
    let bounds: [fn(Tally, Scale, f64) -> Bounds; 14] = [
        runtime::centred_evidence,
        |t, scale, delta| runtime::interleaved(Curve::bernoulli(t, scale), 1024, delta),
        |t, scale, delta| runtime::interleaved(Curve::variance(t, scale), 1024, delta),
        runtime::bernoulli_evidence,
        runtime::variance_evidence,
        runtime::clopper_pearson,
        runtime::empirical_bernstein,
        runtime::hoeffding_pointwise,
        runtime::hoeffding_uniform,
        runtime::stitched,
        |t, scale, delta| runtime::mixing_pointwise(t, scale, t.count, 16, delta),
        |t, scale, delta| runtime::mixing_uniform(t, scale, t.count, 16, delta),
        |t, scale, delta| {
            Windows::new(t.count, 1, 1, t.count, 0, 9.0).pointwise(t, scale, scale.limits(), delta)
        },
        |t, scale, delta| {
            Windows::new(t.count, 1, 1, t.count, 0, 9.0).uniform(t, scale, scale.limits(), delta)
        },
    ];
    for scale in scales() {
        for (tally, delta) in tallies(scale).flat_map(|tally| DELTAS.map(|delta| (tally, delta))) {
            for (i, bound) in bounds.iter().enumerate() {
                let (bounds, case) = (bound(tally, scale, delta), (i, tally, scale, delta));
                check(bounds, Estimate::mean(tally, scale), &case);
                assert_eq!(bounds.cut_to(scale.limits()), bounds, "{case:?}");
                assert!(tally.count > 0 || bounds == scale.limits(), "{case:?}");
            }
        }
    }
}

#[test]
fn two_means() {
    for scale in scales() {
        let pairs = tallies(scale).flat_map(|a| tallies(scale).map(move |b| [a, b]));
        for (pair, delta) in pairs.step_by(7).zip(DELTAS.into_iter().cycle()) {
            let ([a, b], case) = (
                pair.map(|tally| Estimate::mean(tally, scale)),
                (pair, scale, delta),
            );
            for (two_valued, curve) in [
                (true, Curve::bernoulli as fn(_, _) -> _),
                (false, Curve::variance),
            ] {
                let mut curves = pair.map(|tally| curve(tally, scale));
                let mut terms = [(1.0, pair[0]), (-1.0, pair[1])]
                    .map(|(weight, t)| Term::new(weight, t, scale, two_valued));
                if scale.offset >= 0 {
                    check(runtime::ratio(terms[0], terms[1], delta), a / b, &case);
                }
                check(runtime::linear(&mut terms, delta), a - b, &case);
                check(
                    runtime::joint_repeated(curves, [Trend::Unknown; 2], delta, |x| {
                        x(0) + x(1) - x(0)
                    }),
                    b,
                    &case,
                );
                check(
                    runtime::joint(&mut curves, delta, |x| x(0) / x(1)),
                    a / b,
                    &case,
                );
            }
        }
    }
}

#[test]
fn intervals_keep_shrinking_up_to_10_to_the_15() {
    let count = 10_u64.pow(15);
    let error = (0.25 / count as f64).sqrt();
    for bound in [
        runtime::bernoulli_evidence,
        runtime::variance_evidence,
        runtime::empirical_bernstein,
    ] {
        assert!(half_width(bound(rate(count / 2, count), TRUTH, 0.05)) < 5.0 * error);
        for hits in [0, count] {
            assert!(half_width(bound(rate(hits, count), TRUTH, 0.05)) < 2e-14);
        }
    }
}
