//! A highest against a lowest by pairs: against every pair tried, and its coverage.

use fairc::__private::runtime::{self, Anchor, Bounds, Pairing, Rival};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::audit::Group;
use crate::outcomes::{Look, Misses};
use crate::reference::*;

const SPREAD: Pairing = Pairing {
    is_ratio: false,
    anchor: Anchor::Neither,
    is_fixed: true,
};

fn pairings(is_fixed: bool) -> impl Iterator<Item = Pairing> {
    let anchors = [Anchor::Neither, Anchor::AsLowest, Anchor::AsHighest];
    anchors.into_iter().flat_map(move |anchor| {
        [false, true].map(|is_ratio| Pairing {
            is_ratio,
            anchor,
            is_fixed,
        })
    })
}

/// Where the pair is not fixed, a guard lets through only the groups with a third of hits, so the data choose.
fn is_listed(pairing: Pairing, (hits, count): Group) -> bool {
    pairing.is_fixed || 3 * hits >= count
}

fn pointwise(groups: &[Group], pairing: Pairing) -> Bounds {
    let rivals = groups
        .iter()
        .map(|&it| Rival::new(rate_term(1.0, it), is_listed(pairing, it)));
    runtime::pairs_pointwise(&mut Vec::from_iter(rivals), pairing, DELTA)
}

fn uniform(groups: &[Group], pairing: Pairing) -> Bounds {
    let rivals = groups
        .iter()
        .map(|&it| Rival::new(rate_curve(it), is_listed(pairing, it)));
    runtime::pairs_uniform(&mut Vec::from_iter(rivals), pairing, DELTA)
}

/// The measure at these rates, among the groups that are listed.
fn measure(rates: &[f64], groups: &[Group], pairing: Pairing) -> f64 {
    let listed = rates
        .iter()
        .zip(groups)
        .filter(|it| is_listed(pairing, *it.1));
    let Bounds { low, high } = hull(listed.map(|it| *it.0));
    let (high, low) = match pairing.anchor {
        _ if low > high => return f64::NAN,
        Anchor::Neither => (high, low),
        Anchor::AsHighest => (rates[0], low),
        Anchor::AsLowest => (high, rates[0]),
    };
    if pairing.is_ratio {
        low / high
    } else {
        high - low
    }
}

/// `None` if the measure has no value.
fn look(bounds: Bounds, rates: &[f64], groups: &[Group], pairing: Pairing) -> Option<Look> {
    let observed = Vec::from_iter(
        groups
            .iter()
            .map(|&(hits, count)| hits as f64 / count as f64),
    );
    let [estimate, truth] = [&observed, rates].map(|it| measure(it, groups, pairing));
    truth.is_finite().then_some(Look {
        bounds,
        estimate,
        truth,
    })
}

#[test]
fn three_small_groups_are_covered_exactly() {
    let rates = [
        [0.5, 0.5, 0.5],
        [0.05, 0.05, 0.05],
        [0.7, 0.7, 0.3],
        [0.4, 0.8, 0.4],
        [0.1, 0.5, 0.9],
        [0.0, 1.0, 0.97],
        [0.6, 0.0, 0.02],
    ];
    for pairing in pairings(true).chain(pairings(false)) {
        let mut all = Vec::new();
        for sizes in [[14, 14, 14], [2, 40, 9], [25, 0, 25]] {
            let [a, b, c] = sizes.map(|count| (0..=count).map(move |hits| (hits, count)));
            let outcomes = a.flat_map(|a| b.clone().map(move |b| (a, b)));
            let outcomes = outcomes.flat_map(|(a, b)| c.clone().map(move |c| [a, b, c]));
            let reports = Vec::from_iter(outcomes.map(|it| (it, pointwise(&it, pairing))));
            all.extend(rates.map(|rates| {
                let chances = [0, 1, 2].map(|it| binomial(sizes[it], rates[it]));
                let run = |(groups, bounds): &([Group; 3], Bounds)| {
                    let each = chances.iter().zip(groups).map(|(of, it)| of[it.0 as usize]);
                    (
                        each.product(),
                        Vec::from_iter(look(*bounds, &rates, groups, pairing)),
                    )
                };
                Misses::of(0.4, reports.iter().map(run))
            }));
        }
        Misses::worst(all).assert_calibrated(&format!("{pairing:?}"));
    }
}

#[test]
fn tied_extremes_are_covered_in_long_runs() {
    let ties: [&[f64]; 2] = [&[0.4; 8], &[0.6, 0.6, 0.6, 0.6, 0.35, 0.35, 0.35, 0.35]];
    for (is_uniform, bound) in [(false, pointwise as fn(&[_], _) -> _), (true, uniform)] {
        for pairing in pairings(true).take(4).chain(pairings(false).take(2)) {
            let simulated = |rates: &[f64]| {
                Misses::simulated(0.4, if is_uniform { 100 } else { 500 }, |random| {
                    let (mut groups, mut looks) = (vec![(0, 0); rates.len()], Vec::new());
                    for round in (0..4).skip(if is_uniform { 0 } else { 3 }) {
                        for ((hits, count), &rate) in groups.iter_mut().zip(rates) {
                            let more = 8 << (2 * round);
                            *hits += (0..more).filter(|_| random.random_bool(rate)).count() as u64;
                            *count += more;
                        }
                        looks.extend(look(bound(&groups, pairing), rates, &groups, pairing));
                    }
                    looks
                })
            };
            Misses::worst(ties.map(simulated))
                .assert_calibrated(&format!("uniform {is_uniform}, {pairing:?}"));
        }
    }
}

fn random_groups(random: &mut Xoshiro256PlusPlus) -> Vec<Group> {
    let spread = random.random_range(0.0..0.3);
    let group = |_| {
        let count = 10_f64.powf(random.random_range(2.5..4.5));
        (
            (count * (0.4 + spread * random.random::<f64>())) as u64,
            count as u64,
        )
    };
    (0..9).map(group).collect()
}

/// The uniform bound's definition: every pair's joint region, inside each group's own interval.
#[test]
fn the_search_finds_what_trying_every_pair_does() {
    let (own_delta, rest) = (1.6 / 9.0 * DELTA / 9.0, (1.0 - 1.6 / 9.0) * DELTA);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..6 {
        let groups = random_groups(&mut random);
        let points = Vec::from_iter(groups.iter().map(|&group| {
            let own = runtime::bernoulli_evidence(rate(group.0, group.1), TRUTH, own_delta);
            let points = grid(own, 160).map(|m| (m, rate_evidence(group, m)));
            Vec::from_iter(points.filter(|point| point.1 <= -own_delta.ln()))
        }));
        let gaps = |i: usize, j: usize, delta: f64| {
            let both = points[i]
                .iter()
                .flat_map(|a| points[j].iter().map(move |b| (a, b)));
            hull(
                both.filter(|(a, b)| a.1 + b.1 <= -delta.ln())
                    .map(|(a, b)| a.0 - b.0),
            )
        };
        let mut all = Bounds::point(0.0);
        for (i, j) in (0..9)
            .flat_map(|i| (0..9).map(move |j| (i, j)))
            .filter(|it| it.0 != it.1)
        {
            all = all.max(Bounds::new(
                gaps(i, j, 0.5 * rest / 36.0).low,
                gaps(i, j, 0.5 * rest).high,
            ));
        }
        assert_just_holds(uniform(&groups, SPREAD), all, 0.06);
    }
}

/// For large groups each pair's pointwise end is close to the normal one, and never inside it.
#[test]
fn pointwise_ends_are_those_of_the_farthest_pairs() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let rest = (1.0 - 0.6 / 9.0) * DELTA;
    let (inner, outer) = (
        upper_quantile(0.4 * rest / 72.0),
        upper_quantile(0.6 * rest),
    );
    for _ in 0..40 {
        let groups = Vec::from_iter(
            random_groups(&mut random)
                .iter()
                .map(|it| (100 * it.0, 100 * it.1)),
        );
        let moments = groups.iter().map(|&(hits, count)| {
            let p = hits as f64 / count as f64;
            (p, p * (1.0 - p) / count as f64)
        });
        let (moments, mut all) = (Vec::from_iter(moments), Bounds::point(0.0));
        for (i, a) in moments.iter().enumerate() {
            for b in moments[..i].iter().chain(&moments[i + 1..]) {
                let (gap, error) = (a.0 - b.0, (a.1 + b.1).sqrt());
                all = all.max(Bounds::new(gap - inner * error, gap + outer * error));
            }
        }
        let slack = 0.005 * half_width(all);
        assert_just_holds(pointwise(&groups, SPREAD).widened(slack), all, 0.04);
    }
}

#[test]
fn a_tiny_group_costs_little_more_than_in_the_box() {
    type Alone = fn(runtime::Tally, runtime::Scale, f64) -> Bounds;
    let bounds = [
        (
            pointwise as fn(&[_], _) -> _,
            runtime::clopper_pearson as Alone,
        ),
        (uniform, runtime::bernoulli_evidence),
    ];
    for (by_pairs, alone) in bounds {
        for tiny in [(1, 2), (3, 18), (30, 100), (270, 300)] {
            for others in [2, 5, 13] {
                let mut groups = vec![(500_000, 1_000_000); others];
                groups.push(tiny);
                let each = groups
                    .iter()
                    .map(|it| alone(rate(it.0, it.1), TRUTH, DELTA / groups.len() as f64));
                let ratio =
                    half_width(by_pairs(&groups, SPREAD)) / half_width(Bounds::spread(each));
                assert!(ratio <= 1.12, "{tiny:?} beside {others}: {ratio}");
            }
        }
    }
}
