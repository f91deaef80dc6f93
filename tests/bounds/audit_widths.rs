//! Half-widths of the measures that audits use, at 50,000 events, in standard errors of the estimate.
//! `--nocapture` prints them.

use fairc::__private::interpret::Monitor;
use fairc::__private::model::forecast::Rates;
use fairc::__private::runtime::{Bounds, clopper_pearson};
use fairc::__private::spec::Overrides;

use crate::audit::{Audit, Group};
use crate::reference::{DELTA, TRUTH, half_width, rate, upper_quantile};
use crate::support::public_data;
use crate::widths::{assert_at_most, gap_error, ratio_error, share, variance};

const GUARANTEES: [&str; 2] = ["pointwise", "uniform"];

/// Each group's size.
const FIVE: [u64; 5] = [25_000, 10_000, 7500, 5000, 2500];
/// Seven races by two sexes.
const FOURTEEN: [u64; 14] = [
    11_000, 9000, 5500, 4500, 3850, 3150, 2750, 2250, 2200, 1800, 1375, 1125, 825, 675,
];

fn independent(guarantee: &str, rest: &str) -> Audit {
    let text = format!("assume independent confidence 95% {guarantee}\n{rest}");
    Audit::new(&text, Overrides::default())
}

/// One stream with each event so many times.
fn stream(audit: &Audit, events: impl IntoIterator<Item = (String, u64)>) -> Monitor {
    let mut whole = audit.watch("");
    for (event, times) in events {
        whole.merge(&audit.repeated(&event, times)).unwrap();
    }
    whole
}

fn outcomes(start: &str, (hits, count): Group) -> [(String, u64); 2] {
    [
        (format!("{start} true"), hits),
        (format!("{start} false"), count - hits),
    ]
}

/// A spec over groups G0, G1 and so on.
fn of_groups(guarantee: &str, count: usize, items: &str) -> Audit {
    let names = Vec::from_iter((0..count).map(|it| format!("G{it}"))).join(", ");
    independent(
        guarantee,
        &format!("event {{ g: {{ {names} }}, y: bool }} {items}"),
    )
}

fn groups_stream(audit: &Audit, groups: &[Group]) -> Monitor {
    stream(
        audit,
        (0..)
            .zip(groups)
            .flat_map(|(at, &it)| outcomes(&format!("G{at}"), it)),
    )
}

/// The half-widths of the highest less the lowest, and of their ratio.
fn extremes(guarantee: &str, sizes: &[u64], rate_of: impl Fn(usize) -> f64) -> [f64; 2] {
    let items = "measure gap = demographic_parity_difference(y, g) measure ratio = demographic_parity_ratio(y, g)";
    let audit = of_groups(guarantee, sizes.len(), items);
    let group = |(at, &count): (usize, &u64)| ((count as f64 * rate_of(at)).round() as u64, count);
    let mut groups = Vec::from_iter(sizes.iter().enumerate().map(group));
    let report = audit.read(&[&groups_stream(&audit, &groups)]);
    groups.sort_by(|a, b| share(*a).total_cmp(&share(*b)));
    let pair = [groups[0], groups[sizes.len() - 1]];
    [("gap", gap_error(pair)), ("ratio", ratio_error(pair))]
        .map(|(name, error)| half_width(report.bounds(name)) / error)
}

#[test]
fn highest_against_lowest() {
    for (guarantee, target, when_apart) in [("pointwise", 2.9, 3.15), ("uniform", 4.9, 5.0)] {
        for sizes in [&FIVE[..], &FOURTEEN] {
            // Rates fall evenly from 0.5 to 0.4, from the second smallest group round to the third.
            let k = sizes.len();
            let errors = extremes(guarantee, sizes, |at| {
                0.5 - 0.1 * ((at + 2) % k) as f64 / (k - 1) as f64
            });
            assert_at_most(&format!("{k} groups, {guarantee}"), errors, target);

            // With the two smallest groups far from all others, no pair of larger ones can give the inner end.
            let errors = extremes(guarantee, sizes, |at| {
                [0.3, 0.6].get(k - 1 - at).copied().unwrap_or(0.45)
            });
            let limit = if k == 5 { target } else { when_apart };
            assert_at_most(
                &format!("{k} groups, far extremes, {guarantee}"),
                errors,
                limit,
            );
        }
    }
}

#[test]
fn fourteen_fair_groups_pass_four_fifths_with_half_the_events_of_the_box() {
    let audit = of_groups(
        "pointwise",
        14,
        "measure ratio = demographic_parity_ratio(y, g)",
    );
    let groups = FOURTEEN.map(|count| (2 * count / 5, count));
    let rates = Rates::of_pilot(&audit.program, &groups_stream(&audit, &groups).counts());
    let by_pairs = |events| audit.read_counts(&rates.counts(events)).bounds("ratio").low;
    let by_box = |events: u64| {
        let counts = FOURTEEN.map(|count| count * events / 50_000);
        Bounds::evenness(
            counts.map(|it| clopper_pearson(rate(2 * it / 5, it), TRUTH, DELTA / 14.0)),
        )
        .low
    };
    let needed =
        |low: &dyn Fn(u64) -> f64| (1..).map(|it| 500 * it).find(|&it| low(it) >= 0.8).unwrap();
    let (by_pairs, by_box) = (needed(&by_pairs), needed(&by_box));
    println!("four-fifths needs {by_pairs} events, and {by_box} with the box");
    assert!(2 * by_pairs <= by_box);
}

#[test]
fn one_group_over_the_highest_ends_at_one_unless_a_guard_leaves_it_out() {
    // Few groups are bounded by pairs and many by the box, as are all under `mixing`.
    for (count, assumption) in [
        (2, "independent"),
        (5, "independent"),
        (40, "independent"),
        (5, "mixing 1"),
    ] {
        let names = Vec::from_iter((0..count).map(|it| format!("G{it}"))).join(", ");
        let text = format!(
            "event {{ g: {{ {names} }}, y: bool }} assume {assumption}
            measure plain[x in g] = P(y | x) / max(z in g: P(y | z))
            measure guarded[x in g] = P(y | x) / max(z in g, P(z) >= 0.01: P(y | z))"
        );
        let audit = Audit::new(&text, Overrides::default());
        let mut groups = vec![(500, 1000); count];
        groups[0] = (4, 5);
        let report = audit.read(&[&groups_stream(&audit, &groups)]);
        let highs = |item: usize| {
            let entries = audit.program.measures[item].entries.iter();
            Vec::from_iter(entries.map(|id| report.readings.intervals[id.0].high))
        };
        assert_eq!(highs(0), vec![1.0; count], "{count}, {assumption}");
        assert_eq!(highs(1)[1..], vec![1.0; count - 1], "{count}, {assumption}");
        assert!(highs(1)[0] > 1.6, "{count}, {assumption}");
    }
}

#[test]
fn a_rate_over_the_higher_of_itself_and_zero_is_one() {
    let audit = of_groups("uniform", 2, "measure it = P(y | G0) / max(P(y | G0), 0)");
    let report = audit.read(&[&groups_stream(&audit, &[(2500, 5000)])]);
    assert!(report.bounds("it").low > 0.99);
}

#[test]
fn a_group_against_everyone() {
    let groups @ [a, rest] = [(24_500, 35_000), (7500, 15_000)];
    let (of_share, whole) = (0.7 * 0.3 / 50_000.0, 0.64_f64);
    let gap = (0.09 * (variance(a) + variance(rest)) + 0.2_f64.powi(2) * of_share).sqrt();
    let terms = 0.15_f64.powi(2) * variance(a)
        + 0.21_f64.powi(2) * variance(rest)
        + 0.14_f64.powi(2) * of_share;
    for (guarantee, target) in GUARANTEES.into_iter().zip([3.0, 5.3]) {
        let audit = of_groups(
            guarantee,
            2,
            "measure gap = P(y | G0) - P(y) measure ratio = P(y | G0) / P(y)",
        );
        let report = audit.read(&[&groups_stream(&audit, &groups)]);
        for (name, error) in [("gap", gap), ("ratio", terms.sqrt() / (whole * whole))] {
            assert_at_most(
                &format!("against everyone, {name}, {guarantee}"),
                [half_width(report.bounds(name)) / error],
                target,
            );
        }
    }
}

#[test]
fn a_gap_in_f1() {
    // True and false positives, and false and true negatives.
    let cells = [
        ("A", [9000, 3000, 4000, 14_000]),
        ("B", [5000, 3000, 2000, 10_000]),
    ];
    let of_group = |[hits, alarms, misses, _]: [u64; 4]| {
        let overlap = (hits, hits + alarms + misses);
        (2.0 / (1.0 + share(overlap)).powi(2)).powi(2) * variance(overlap)
    };
    let error = cells.iter().map(|it| of_group(it.1)).sum::<f64>().sqrt();
    let spec = "event { g: { A, B }, d: bool, t: bool }
        let p(c) = P(t | d and c)  let r(c) = P(d | t and c)
        let by_product(c) = 2 * p(c) * r(c) / (p(c) + r(c))  let by_inverses(c) = 2 / (1 / p(c) + 1 / r(c))
        measure library = f1_score(d, t, A) - f1_score(d, t, B)
        measure product = by_product(A) - by_product(B)
        measure inverses = by_inverses(A) - by_inverses(B)";
    for (guarantee, target) in GUARANTEES.into_iter().zip([3.3, 4.5]) {
        let audit = independent(guarantee, spec);
        let events = cells.iter().flat_map(|(group, counts)| {
            let kinds = ["true true", "true false", "false true", "false false"];
            kinds
                .map(|kind| format!("{group} {kind}"))
                .into_iter()
                .zip(*counts)
        });
        let report = audit.read(&[&stream(&audit, events)]);
        let all = ["library", "product", "inverses"].map(|name| report.bounds(name));
        assert!(all.iter().all(|it| it.holds(18.0 / 25.0 - 10.0 / 15.0)));
        assert_at_most(
            &format!("F1, {guarantee}"),
            all.map(|it| half_width(it) / error),
            target,
        );
    }
}

/// The admitted and all applicants, for women and then men, in each department.
fn berkeley() -> [[Group; 2]; 6] {
    let table = std::fs::read_to_string(public_data("UCBAdmissions.csv")).unwrap();
    let mut departments = [[(0, 0); 2]; 6];
    for row in table.lines().skip(1) {
        let cells = Vec::from_iter(row.split(','));
        let (department, count) = (
            cells[3].as_bytes()[0] - b'A',
            cells[4].parse::<u64>().unwrap(),
        );
        let group = &mut departments[usize::from(department)][usize::from(cells[2] == "Male")];
        *group = (
            group.0 + count * u64::from(cells[1] == "Admitted"),
            group.1 + count,
        );
    }
    departments
}

#[test]
#[ignore = "needs the public table of Berkeley's admissions"]
fn berkeley_within_departments() {
    let strata = berkeley().map(|it @ [f, m]| {
        (
            (f.1 + m.1) as f64 / 4526.0,
            share(f) - share(m),
            gap_error(it),
        )
    });
    let estimate: f64 = strata.iter().map(|(weight, gap, _)| weight * gap).sum();
    let part = |(weight, gap, error): (f64, f64, f64)| {
        (weight * error).powi(2) + weight * (gap - estimate).powi(2) / 4526.0
    };
    let error = strata.map(part).iter().sum::<f64>().sqrt();
    let spec = "event { dept: { D0, D1, D2, D3, D4, D5 }, sex: { F, M }, admitted: bool }
        measure gap = sum(d in dept: P(d) * (P(admitted | F and d) - P(admitted | M and d)))";
    for (guarantee, target) in GUARANTEES.into_iter().zip([4.8, 8.0]) {
        let audit = independent(guarantee, spec);
        let of_department = |(at, [f, m]): (u32, [Group; 2])| {
            [
                outcomes(&format!("D{at} F"), f),
                outcomes(&format!("D{at} M"), m),
            ]
            .concat()
        };
        let report = audit.read(&[&stream(
            &audit,
            (0..).zip(berkeley()).flat_map(of_department),
        )]);
        assert!((report.interval("gap").estimate.unwrap() - estimate).abs() < 1e-12);
        assert_at_most(
            &format!("Berkeley, {guarantee}"),
            [half_width(report.bounds("gap")) / error],
            target,
        );
    }
}

/// 100 equally likely values whose logarithms are normal.
fn log_normal(median: f64, deviation: f64) -> Vec<f64> {
    let quantile =
        |at: u32| median * (deviation * upper_quantile((f64::from(at) + 0.5) / 100.0)).exp();
    (0..100).map(quantile).collect()
}

#[test]
fn a_weighted_gap() {
    let weights = log_normal(1.0, 0.5);
    let [sum, squares] = [1, 2].map(|k| weights.iter().map(|w| w.powi(k)).sum::<f64>());
    // The events for each weight.
    let groups = [(180, 300), (100, 200)];
    let error = gap_error(groups) * squares.sqrt() / sum;
    let spec = "event { g: { A, B }, w: real in [0, 10], y: bool }
        measure by_weight = P(y | A by w) - P(y | B by w)
        measure written_out = E(if(y, w, 0) | A) / E(w | A) - E(w * if(y, 1, 0) | B) / E(w | B)";
    for guarantee in GUARANTEES {
        let audit = independent(guarantee, spec);
        let events = |w| {
            [
                outcomes(&format!("A {w}"), groups[0]),
                outcomes(&format!("B {w}"), groups[1]),
            ]
            .concat()
        };
        let report = audit.read(&[&stream(&audit, weights.iter().flat_map(events))]);
        let all = ["by_weight", "written_out"].map(|name| half_width(report.bounds(name)) / error);
        assert_at_most(&format!("a weighted gap, {guarantee}"), all, 5.0);
    }
}

#[test]
fn a_gap_in_pay_under_nothing() {
    let pays = log_normal(50_000.0, 0.7);
    let [mean, square] = [1, 2].map(|k| pays.iter().map(|it| it.powi(k)).sum::<f64>() / 100.0);
    let error = ((square - mean * mean) * (1.0 / 30_000.0 + 1.0 / 20_000.0)).sqrt();
    let spec = "event { g: { A, B }, pay: real in [0, 1000000] } assume nothing measure gap = E(pay | A) - E(pay | B)";
    let audit = Audit::new(spec, Overrides::default());
    let events = pays
        .iter()
        .flat_map(|pay| [(format!("A {pay}"), 300), (format!("B {pay}"), 200)]);
    let report = audit.read(&[&stream(&audit, events)]);
    assert_at_most(
        "pay under `nothing`",
        [half_width(report.bounds("gap")) / error],
        8.0,
    );
}
