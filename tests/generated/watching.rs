//! Monitors with a clock, `recent` or `lately`.

use std::fs;
use std::process::Command;

use fairc::__private::emit::Target;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::{self, interpreted};
use crate::case::Case;
use crate::driver::{Driver, compiler, folder_with, succeed};
use crate::stream::Row;

const FIELDS: &str = "group: { A, B }, ok: bool, pay: real in [0, 100]";
const GAP: &str = "measure gap = P(ok | A) - P(ok | B)";

/// The name of each spec, whether it has a clock, and the rest of it.
const SPECS: [(&str, bool, &str); 5] = [
    (
        "only_lately",
        false,
        "assume independent require steady: lately(abs(gap) <= 0.1)",
    ),
    (
        "windows_of_time",
        true,
        r#"where at < "2026-01-05" assume independent confidence 95% pointwise jointly
        measure hourly = recent(gap, 1 hour)
        measure moved = recent(E(pay), 100 minutes) - E(pay) + recent(P(ok), 1 hour)
        require small: abs(hourly) <= 0.2"#,
    ),
    (
        "windows_of_events",
        false,
        "assume nothing measure short = recent(gap, 100 events) measure long = recent(P(ok then ok), 1000 events)",
    ),
    (
        "everything",
        true,
        r#"assume nothing
        measure by_time = recent(P(ok | A and at > "2026-01-01T00:30:00Z" then ok), 2 hours)
        measure by_events = recent(gap, 500 events)
        require each[g in group]: lately(P(ok | group == g) >= 0.4 and E(pay | group == g) > 30)
        require many: lately(P(ok | pay > 10) + P(ok | pay > 20) + P(ok | pay > 30) + P(ok | pay > 40) + P(ok) < 4)
        require share: lately(P(ok | B) / (P(ok | A) + P(ok | B)) >= 0.4)"#,
    ),
    (
        "only_clock",
        true,
        "assume independent measure pairs = P(ok then ok)",
    ),
];

pub fn cases() -> Vec<Case> {
    let case = |(name, has_clock, rest): (&str, bool, &str)| {
        let clock = if has_clock { ", at: time" } else { "" };
        Case::new(name, &format!("event {{ {FIELDS}{clock} }}\n{rest}\n{GAP}"))
    };
    SPECS.map(case).into()
}

/// Unfair for a while in the middle. Events are ten seconds apart, and one in twenty is up to three hours late.
fn stream(case: &Case, rows: usize, gap_rate: f64) -> Vec<Row> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(rows as u64);
    let row = |at: usize| {
        let is_b = random.random_bool(0.5);
        let is_unfair = is_b && (rows / 6..rows / 3).contains(&at);
        let ok = random.random_bool(if is_unfair { 0.1 } else { 0.6 });
        let delay = if random.random_bool(0.05) {
            random.random_range(0..10_800)
        } else {
            0
        };
        let time = (1_767_225_600 + 10 * at - delay) as f64 * 1e6;
        let event = [
            f64::from(is_b),
            f64::from(ok),
            random.random_range(0.0..100.0),
            time,
        ];
        let event = event[..case.program().schema.fields.len()]
            .iter()
            .copied()
            .map(Some);
        (!random.random_bool(gap_rate)).then(|| event.collect())
    };
    (0..rows).map(row).collect()
}

#[test]
fn agree_with_the_interpreter() {
    let driver = Driver::build("watching", cases());
    for case in &driver.cases {
        for (rows, gap_rate) in [(3, 0.0), (256, 0.0), (3000, 0.02), (12_000, 0.0)] {
            let rows = stream(case, rows, gap_rate);
            agreement::check(&driver, case, &rows);
            agreement::counts_alike(&driver, case, &rows[..rows.len() / 3]);
            if gap_rate > 0.0 {
                agreement::steps_alike(&driver, case, &rows);
            }
        }
    }
    // The longest stream raises and clears an alarm of each kind of claim.
    for (name, claims) in [("only_lately", 1), ("everything", 2)] {
        let case = driver.case(name);
        let stretches = interpreted(case, &stream(case, 12_000, 0.0))
            .counts()
            .stretches;
        let alarms = stretches.iter().flat_map(|stretch| &stretch.alarms);
        assert_eq!(
            alarms.filter(|alarm| alarm.to.is_some()).count(),
            claims,
            "{name}"
        );
    }
}

#[test]
fn the_api_behaves_as_documented() {
    let spec = r#"event { at: time, ok: bool } assume nothing
        measure daily = recent(P(ok), 1 day)
        require steady: lately(P(ok) >= 0.5)"#;
    let folder = folder_with("time-api", &[Case::new("monitor", spec)], Target::Std);
    fs::write(folder.join("api.rs"), include_str!("programs/time_api.rs")).unwrap();
    succeed(compiler("rustc", &folder).args(["--edition=2021", "--test", "api.rs"]));
    let printed = succeed(&mut Command::new(folder.join("api")));
    assert!(printed.contains("5 passed"), "{printed}");
}
