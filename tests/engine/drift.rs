//! The warning for a stream that contradicts its assumption.

use fairc::__private::runtime::{Generator, StateReader};
use serde_json::Value;

use crate::support::{Sandbox, in_crate};

const EVENT: &str = "event { sex: { F, M }, ok: bool }";
const GAP: &str = "measure gap = P(ok | M) - P(ok | F)";
const HEADER: &str = "sex,ok\n";

/// Rows of two equal groups, which are approved at these percentages.
fn rows(seed: u64, count: usize, [male, female]: [u64; 2]) -> String {
    let mut generator = Generator::new(seed, 0);
    let mut row = || {
        let (is_male, draw) = (generator.below(2) == 0, generator.below(100));
        match is_male {
            true => ["M,0\n", "M,1\n"][usize::from(draw < male)],
            false => ["F,0\n", "F,1\n"][usize::from(draw < female)],
        }
    };
    (0..count).map(|_| row()).collect()
}

fn fair(seed: u64, count: usize) -> String {
    format!("{HEADER}{}", rows(seed, count, [50, 50]))
}

/// 40,960 fair events, and then 20,000 biased ones.
fn turning() -> String {
    fair(1, 40_960) + &rows(2, 20_000, [60, 40])
}

fn with_spec(items: &str) -> Sandbox {
    Sandbox::new().file("s.fair", format!("{EVENT}\n{items}"))
}

fn independent() -> Sandbox {
    with_spec(&format!("assume independent\n{GAP}"))
}

/// The report's warning of drift, if it has one.
#[track_caller]
fn warning(sandbox: &Sandbox, command: &str) -> Option<String> {
    let report = sandbox
        .run(&format!("{command} --format json"))
        .exits(0)
        .json();
    let warnings = report["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(Value::as_str);
    warnings
        .map(str::to_owned)
        .find(|text| text.contains("contradicts"))
}

/// The numbers in a warning: an estimate, its first and last events, the next estimate and its events.
fn figures(warning: &str) -> [f64; 5] {
    let words = warning
        .split(' ')
        .map(|word| word.trim_end_matches('.').replace(',', ""));
    let numbers = Vec::from_iter(words.filter_map(|word| word.parse().ok()));
    numbers.try_into().unwrap()
}

fn section(sandbox: &Sandbox, state: &str) -> Option<Vec<u8>> {
    let bytes = sandbox.read(state);
    StateReader::open(&bytes)
        .unwrap()
        .extra(b"drft")
        .map(<[u8]>::to_vec)
}

#[test]
fn a_change_after_a_million_fair_events_is_found_within_30_000() {
    let sandbox = independent();
    for seed in 0..3 {
        let run = format!("run s.fair log.csv --state {seed}.state");
        sandbox.write("log.csv", fair(seed, 1_000_000));
        assert_eq!(warning(&sandbox, &run), None);
        sandbox.append("log.csv", rows(seed + 100, 30_000, [60, 40]));
        let found = warning(&sandbox, &run).unwrap();
        println!("{found}");
        let [before, first, last, after, next] = figures(&found);
        let rate = if found.contains("`P(ok | M)`") {
            0.6
        } else {
            0.4
        };
        assert!(
            (before - 0.5).abs() < 0.005 && (after - rate).abs() < 0.04,
            "{found}"
        );
        assert!(
            first == 1.0 && (last - 1e6).abs() < 8192.0 && last + next <= 1_030_000.0,
            "{found}"
        );
        assert!(
            found.contains("sorted") && found.contains("`lately"),
            "{found}"
        );
    }
}

#[test]
fn steady_streams_are_not_warned() {
    let sandbox = with_spec(&format!(
        "assume independent\n{GAP}\nmeasure next = P(ok -> M)"
    ));
    for seed in 0..30 {
        let rates = [[50, 50], [60, 40], [1, 99]][seed as usize % 3];
        sandbox.write("log.csv", format!("{HEADER}{}", rows(seed, 100_000, rates)));
        assert_eq!(
            warning(
                &sandbox,
                &format!("run s.fair log.csv --state {seed}.state")
            ),
            None
        );
    }
}

#[test]
fn a_state_of_the_release_is_watched_from_where_it_resumes() {
    let files = in_crate("tests/released/files");
    let sandbox = Sandbox::new()
        .copy(files.join("groups.fair"))
        .copy(files.join("groups-v1.state"));
    assert_eq!(section(&sandbox, "groups-v1.state"), None);
    let mut generator = Generator::new(0, 0);
    let mut run = |name: &str, percent: u64| {
        let row = |_| {
            format!(
                "R{},{}\n",
                generator.below(20),
                generator.below(100) < percent
            )
        };
        sandbox.write(
            name,
            format!(
                "region,approved\n{}",
                String::from_iter((0..30_000).map(row))
            ),
        );
        warning(
            &sandbox,
            &format!("run groups.fair {name} --state groups-v1.state"),
        )
    };
    assert_eq!(run("steady.csv", 50), None);
    assert!(run("changed.csv", 80).is_some());
}

#[test]
fn a_followed_stream_is_warned_at_once() {
    // The bad row ends the run before any last report.
    let log = turning() + "X,0\n";
    independent()
        .run_with_input("run s.fair - --follow", log)
        .exits(1)
        .says("contradicts `assume independent`");
}

#[test]
fn threads_and_restarts_change_nothing() {
    for log in [turning(), fair(3, 200_000)] {
        let sandbox = independent().file("log.csv", &log);
        let whole = warning(&sandbox, "run s.fair log.csv --state one.state --threads 1");
        assert_eq!(
            warning(
                &sandbox,
                "run s.fair log.csv --state four.state --threads 4"
            ),
            whole
        );
        for rows in [4096, 5000, 41_000, 45_055, usize::MAX] {
            let lines = log.split_inclusive('\n').take(rows.saturating_add(1));
            sandbox.write("growing.csv", String::from_iter(lines));
            warning(&sandbox, "run s.fair growing.csv --state parts.state");
        }
        let expected = Some(section(&sandbox, "one.state").unwrap());
        assert_eq!(section(&sandbox, "four.state"), expected);
        assert_eq!(section(&sandbox, "parts.state"), expected);
    }
}

#[test]
fn only_a_run_over_time_of_ordered_rows_is_tested() {
    let with_column = |name: &str, value: &str| {
        turning().replace('\n', &format!(",{value}\n")).replacen(
            &format!("ok,{value}"),
            &format!("ok,{name}"),
            1,
        )
    };
    let clock = EVENT.replace("ok: bool", "ok: bool, at: time");
    let sandbox = independent()
        .file("log.csv", turning())
        .file("counted.csv", with_column("n", "1"))
        .file("timed.csv", with_column("at", "2026-01-31"))
        .file("clock.fair", format!("{clock} assume independent {GAP}"));
    assert_eq!(warning(&sandbox, "run s.fair log.csv --every 4096"), None);
    assert_eq!(
        warning(&sandbox, "run s.fair counted.csv --count n --state n.state"),
        None
    );
    assert!(warning(&sandbox, "run clock.fair timed.csv").is_some());
}

#[test]
fn only_means_with_plain_evidence_are_tested() {
    for (items, is_tested) in [
        (
            format!("assume independent confidence 95% pointwise {GAP}"),
            true,
        ),
        (
            "assume independent measure m = E(if(ok, 2.5, if(F, 1, 0)) | M or ok)".to_owned(),
            true,
        ),
        (
            "assume markov measure m = P(F and ok -> M and ok)".to_owned(),
            true,
        ),
        (
            "assume independent measure m = P(ok and ok@1 | M and M@1)".to_owned(),
            false,
        ),
        (
            "assume independent measure m = recent(P(ok | M), 1000 events)".to_owned(),
            false,
        ),
        (format!("assume nothing {GAP}"), false),
        (format!("assume mixing 4 {GAP}"), false),
    ] {
        let sandbox =
            with_spec(&items).file("log.csv", fair(1, 20_000) + &rows(2, 20_000, [90, 50]));
        let found = warning(&sandbox, "run s.fair log.csv --state s.state");
        assert_eq!(found.is_some(), is_tested, "{items}");
    }
}

#[test]
fn the_warning_lasts_until_the_assumption_goes() {
    let sandbox = independent().file("log.csv", turning());
    let run = "run s.fair log.csv --state s.state";
    let found = warning(&sandbox, run).unwrap();
    sandbox.append("log.csv", rows(5, 20_000, [50, 50]));
    assert_eq!(warning(&sandbox, run).unwrap(), found);
    sandbox.write("s.fair", format!("{EVENT} assume nothing {GAP}"));
    assert_eq!(warning(&sandbox, run), None);
}

#[test]
fn a_merge_moves_a_warning_to_its_place_and_raises_none() {
    let sandbox = independent()
        .file("a.csv", fair(7, 30_000))
        .file("b.csv", fair(8, 50_000))
        .file("c.csv", turning())
        .file("more.csv", fair(9, 20_000));
    let [_, _, own] = ["a", "b", "c"].map(|name| {
        warning(
            &sandbox,
            &format!("run s.fair {name}.csv --state {name}.state"),
        )
    });
    let [before, first, last, after, next] = figures(&own.unwrap());
    let merged = warning(&sandbox, "merge s.fair a.state c.state").unwrap();
    assert_eq!(
        figures(&merged),
        [before, first + 30_000.0, last + 30_000.0, after, next]
    );

    assert_eq!(
        warning(&sandbox, "merge s.fair a.state b.state -o ab.state"),
        None
    );
    assert_eq!(section(&sandbox, "ab.state"), section(&sandbox, "a.state"));
    assert_eq!(
        warning(&sandbox, "run s.fair more.csv --state ab.state"),
        None
    );
}

#[test]
fn the_section_stays_small_for_thousands_of_means() {
    let groups = Vec::from_iter((0..2000).map(|group| format!("G{group}")));
    let mut generator = Generator::new(0, 0);
    let row = |_| format!("G{},{}\n", generator.below(2000), generator.below(2));
    let log = format!("g,ok\n{}", String::from_iter((0..300_000).map(row)));
    let spec = format!(
        "event {{ g: {{ {} }}, ok: bool }} assume independent measure rate[x in g] = P(ok | x)",
        groups.join(", ")
    );
    let sandbox = Sandbox::new().file("s.fair", spec).file("log.csv", log);
    assert_eq!(
        warning(&sandbox, "run s.fair log.csv --state s.state"),
        None
    );
    let bytes = section(&sandbox, "s.state").unwrap().len();
    assert!(bytes < 64 * groups.len(), "{bytes}");
}
