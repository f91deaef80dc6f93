//! Half-widths at δ = 5%, from a spec's text to its intervals, in standard errors of the estimate.
//! `--nocapture` prints them.

use fairc::__private::interpret::{Counts, Monitor};
use fairc::__private::model::simulate;
use fairc::__private::spec::{Guarantee, Method, Overrides};

use crate::audit::{Audit, Group, POINTWISE};
use crate::reference::half_width;
use crate::support::{Sandbox, in_crate, public_data};

/// ProPublica's counts for Black and White defendants: flagged, and flagged without reoffending.
const COMPAS_RATES: [(&str, [Group; 2]); 2] = [
    ("parity", [(2174, 3696), (854, 2454)]),
    ("false_alarm_gap", [(805, 1795), (349, 1488)]),
];

#[test]
fn one_rate_uniform() {
    // The standard error falls to 0 with the rarer outcome's count, and no interval can follow it.
    let counts = (0..=12).map(|step| 10f64.powf(3.0 + f64::from(step) / 4.0).round() as u64);
    for assumption in ["independent", "markov", "nothing"] {
        let audit = Audit::of_rates(&format!("assume {assumption}"), "measure rate = a");
        let errors = |group: Group| {
            half_width(audit.read_groups(&[group]).bounds("rate")) / variance(group).sqrt()
        };
        let groups = counts.clone().flat_map(|count| groups_of(count, 6));
        let what = format!("one rate, {assumption}");
        assert_at_most(&what, groups.map(errors), 3.6);
        let rarest = counts.clone().map(|count| errors((1, count)));
        assert_at_most(&format!("{what}, one hit"), rarest, 4.4);
    }
}

#[test]
fn two_rates() {
    // A bound changes its shares of δ at 1,000.
    let counts = [200, 250, 400, 999, 1000, 4000, 30_000, 200_000, 1_000_000];
    let groups = Vec::from_iter(counts.into_iter().flat_map(|count| groups_of(count, 100)));
    for (settings, limit) in [
        ("assume independent", 4.6),
        ("assume markov", 4.6),
        (POINTWISE, 3.4),
    ] {
        let audit = Audit::of_rates(settings, "measure gap = a - b  measure ratio = a / b");
        let [firsts, seconds] = ["A", "B"]
            .map(|name| Vec::from_iter(groups.iter().map(|&it| (it, audit.group(name, it)))));
        let (mut gaps, mut ratios) = (Vec::new(), Vec::new());
        for (a, first) in &firsts {
            for (b, second) in &seconds {
                let report = audit.read(&[first, second]);
                gaps.push(half_width(report.bounds("gap")) / gap_error([*a, *b]));
                ratios.push(half_width(report.bounds("ratio")) / ratio_error([*a, *b]));
            }
        }
        assert_at_most(&format!("a difference, {settings}"), gaps, limit);
        assert_at_most(&format!("a ratio, {settings}"), ratios, limit);
    }
}

#[test]
fn lending_opportunity() {
    // An applicant takes 3.64 events. Each term is a squared slope, a variance and a share of applicants.
    let terms = [
        1.0 * 0.21 / 0.7,
        (0.7f64 / 0.8).powi(2) * 0.16 / 0.49,
        1.0 * 0.25 / 0.3,
        (0.5f64 / 0.8).powi(2) * 0.16 / 0.15,
    ];
    let error = (terms.iter().sum::<f64>() * 3.64 / 1e5).sqrt();
    let audit = example("lending", Overrides::default());
    let run = |seed| simulated(&audit, "lending_biased", seed, 100_000, "opportunity") / error;
    assert_at_most("opportunity", (0..10).map(run), 5.5);
}

#[test]
fn admission_burden() {
    let odds = [
        0.3, 0.2, 0.15, 0.1, 0.08, 0.06, 0.04, 0.03, 0.02, 0.01, 0.01,
    ];
    let squares = (0..)
        .zip(odds)
        .map(|(cost, p)| p * (f64::from(cost) - 2.22).powi(2));
    let error = (squares.sum::<f64>() / (0.4 * 1e5 / 3.0)).sqrt();
    let audit = example("admission", Overrides::default());
    let run = |seed| simulated(&audit, "admission", seed, 100_000, "burden") / error;
    assert_at_most("burden", (0..10).map(run), 3.8);
}

#[test]
fn the_hypercube_is_far_narrower_than_under_classic() {
    for (guarantee, classic_width, factor) in [
        (Guarantee::Pointwise, 0.148, 7.0),
        (Guarantee::Uniform, 0.380, 15.0),
    ] {
        let [classic, tight] = [Method::Classic, Method::Tight].map(|method| {
            let overrides = Overrides {
                method: Some(method),
                guarantee: Some(guarantee),
                ..Overrides::default()
            };
            let audit = example("hypercube", overrides);
            simulated(&audit, "hypercube", 0, 1_000_000, "parity")
        });
        println!(
            "hypercube, {guarantee}: {classic:.4} over {tight:.4} is {:.2}",
            classic / tight
        );
        assert!((classic / classic_width - 1.0).abs() < 0.01);
        assert!(classic >= factor * tight);
    }
}

#[test]
fn the_hidden_chains() {
    for (name, limits) in [
        ("hypercube", [29.0, 33.0]),
        ("lending_hidden", [30.0, 33.0]),
    ] {
        for (guarantee, limit) in [Guarantee::Pointwise, Guarantee::Uniform]
            .into_iter()
            .zip(limits)
        {
            let overrides = Overrides {
                guarantee: Some(guarantee),
                ..Overrides::default()
            };
            let audit = example(name, overrides);
            let counts = run(&audit, name, 0, 1_000_000);
            let program = &audit.program;
            let means = program.registers_of(program.measures[0].entries[0]);
            let [a, b] = [0, 1].map(|at| (counts[means[at]].sum as u64, counts[means[at]].count));
            let errors =
                half_width(audit.read_counts(&counts).bounds("parity")) / gap_error([a, b]);
            assert_at_most(&format!("{name}, {guarantee}"), [errors], limit);
        }
    }
}

#[test]
fn compas_rates_from_their_counts() {
    let audit = example("compas", Overrides::default());
    let [(_, everyone), (_, harmless)] = COMPAS_RATES;
    let mut streams = Vec::new();
    for ((race, (flagged, all)), (alarms, count)) in
        ["Black", "White"].into_iter().zip(everyone).zip(harmless)
    {
        for (rest, times) in [
            ("5 false", alarms),
            ("4 false", count - alarms),
            ("5 true", flagged - alarms),
            ("4 true", all - count - (flagged - alarms)),
        ] {
            streams.push(audit.repeated(&format!("{race} Male {rest}"), times));
        }
    }
    let report = audit.read(&Vec::from_iter(&streams));
    for (name, groups) in COMPAS_RATES {
        let estimate = report.interval(name).estimate.unwrap();
        assert!((estimate - (share(groups[0]) - share(groups[1]))).abs() < 1e-12);
        assert_at_most(
            name,
            [half_width(report.bounds(name)) / gap_error(groups)],
            2.95,
        );
    }
}

#[test]
#[ignore = "needs the public COMPAS log"]
fn compas_from_its_log() {
    let path = public_data("compas-scores-two-years.csv");
    let log = std::fs::read_to_string(&path).unwrap();
    let variance_of_mean = |race: &str| {
        // Race and score are the fourth and fifth columns, before any quoted cell.
        let rows = log.lines().map(|line| Vec::from_iter(line.split(',')));
        let rows = rows.filter(|cells| cells[3] == race);
        let scores = Vec::from_iter(rows.map(|cells| cells[4].parse::<f64>().unwrap()));
        let count = scores.len() as f64;
        let mean = scores.iter().sum::<f64>() / count;
        scores.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count * count)
    };
    let sandbox = Sandbox::new().example("compas.fair").copy(path);
    let output = sandbox.run("run compas.fair compas-scores-two-years.csv --format json");
    let check = |name, error: f64, limit| {
        let [low, high] = ["low", "high"].map(|end| output.measure(name)[end].as_f64().unwrap());
        assert_at_most(name, [(high - low) / 2.0 / error], limit);
    };
    for (name, groups) in COMPAS_RATES {
        check(name, gap_error(groups), 2.95);
    }
    let variance = variance_of_mean("African-American") + variance_of_mean("Caucasian");
    check("score_gap", variance.sqrt(), 3.6);
}

/// Groups of one size, from the fewest hits that `least` allows to the most.
fn groups_of(count: u64, least: u64) -> Vec<Group> {
    let rarer = [
        least,
        3 * least / 2,
        5 * least,
        count / 10,
        count / 4,
        count / 2,
    ];
    let rarer = rarer
        .into_iter()
        .filter(|hits| (least..=count / 2).contains(hits));
    let mut groups = Vec::from_iter(rarer.flat_map(|hits| [(hits, count), (count - hits, count)]));
    groups.sort();
    groups.dedup();
    groups
}

pub fn share((hits, count): Group) -> f64 {
    hits as f64 / count as f64
}

pub fn variance(group: Group) -> f64 {
    share(group) * (1.0 - share(group)) / group.1 as f64
}

pub fn gap_error([a, b]: [Group; 2]) -> f64 {
    (variance(a) + variance(b)).sqrt()
}

pub fn ratio_error([a, b]: [Group; 2]) -> f64 {
    (variance(a) + (share(a) / share(b)).powi(2) * variance(b)).sqrt() / share(b)
}

fn example(spec: &str, overrides: Overrides) -> Audit {
    let text = std::fs::read_to_string(in_crate(&format!("examples/specs/{spec}.fair")));
    Audit::new(&text.unwrap(), overrides)
}

/// A measure's half-width after one run of an example model.
fn simulated(audit: &Audit, model: &str, seed: u64, events: usize, measure: &str) -> f64 {
    half_width(
        audit
            .read_counts(&run(audit, model, seed, events))
            .bounds(measure),
    )
}

fn run(audit: &Audit, model: &str, seed: u64, events: usize) -> Counts {
    let text = std::fs::read_to_string(in_crate(&format!("examples/models/{model}.toml")));
    let batch = simulate(&text.unwrap(), &audit.program.schema, seed, events).unwrap();
    let mut monitor = Monitor::new(audit.program.clone());
    monitor.observe(&batch).unwrap();
    monitor.counts()
}

#[track_caller]
pub fn assert_at_most(what: &str, errors: impl IntoIterator<Item = f64>, limit: f64) {
    let most = errors
        .into_iter()
        .map(f64::abs)
        .max_by(f64::total_cmp)
        .unwrap();
    println!("{what}: {most:.2} of {limit}");
    assert!(most <= limit, "{what} needs {most} standard errors");
}
