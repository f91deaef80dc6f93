//! Seeded logs of decisions and their outcomes, and what a naive join makes of them.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use super::Sandbox;

/// 2025-01-01 in seconds.
pub const START: i64 = 1_735_689_600;
pub const DAY: i64 = 86_400;
const WITHIN: i64 = 2 * DAY;

pub const FOLLOW_UPS: &str = "
event { id: key, at: time, group: { A, B }, score: int in [0, 99] }
event outcome by id within 2 days { id: key, at: time, amount: int in [0, 99] }
assume nothing
measure came = P(any(outcome))
measure score_so_far = E(score)
measure paid = E(clamp(sum(o in outcome: o.amount), 0, 150) | A)
measure score_if_none = E(score | not any(outcome))
";

pub const SEQUENCES: &str = "
event by id within 2 days { id: key, at: time, group: { A, B }, score: int in [0, 99] }
assume nothing
measure next = E(A -> score)
";

/// A row of either log. Outcomes leave out the group.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub id: u64,
    pub at: i64,
    pub is_a: bool,
    pub value: u64,
}

#[derive(Clone, Debug)]
pub struct Logs {
    pub events: Vec<Row>,
    pub outcomes: Vec<Row>,
}

impl Logs {
    /// Sorted by time, over ten days. Keys repeat, times tie, and some outcomes follow no case.
    pub fn random(seed: u64, events: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut rows = |count: u64| {
            let mut rows = Vec::from_iter((0..count).map(|_| Row {
                id: random.random_range(0..events / 3 + 1),
                at: START + 3600 * random.random_range(0..240),
                is_a: random.random(),
                value: random.random_range(0..100),
            }));
            rows.sort_by_key(|row| row.at);
            rows
        };
        Self {
            events: rows(events),
            outcomes: rows(events * 2 / 3),
        }
    }

    /// The rows from before a time.
    pub fn before(&self, time: i64) -> Self {
        let keep = |rows: &[Row]| rows.iter().filter(|row| row.at < time).copied().collect();
        Self {
            events: keep(&self.events),
            outcomes: keep(&self.outcomes),
        }
    }

    pub fn events_csv(&self) -> String {
        let line = |row: &Row| {
            let group = if row.is_a { "A" } else { "B" };
            format!("{},{},{group},{}\n", row.id, row.at, row.value)
        };
        "id,at,group,score\n".to_owned() + &String::from_iter(self.events.iter().map(line))
    }

    pub fn outcomes_csv(&self) -> String {
        let line = |row: &Row| format!("{},{},{}\n", row.id, row.at, row.value);
        "id,at,amount\n".to_owned() + &String::from_iter(self.outcomes.iter().map(line))
    }

    /// A folder with `join.fair`, `steps.fair`, `events.csv` and `outcomes.csv`.
    pub fn sandbox(&self) -> Sandbox {
        let sandbox = Sandbox::new()
            .file("join.fair", FOLLOW_UPS)
            .file("steps.fair", SEQUENCES);
        self.write(&sandbox);
        sandbox
    }

    pub fn write(&self, sandbox: &Sandbox) {
        sandbox.write("events.csv", self.events_csv());
        sandbox.write("outcomes.csv", self.outcomes_csv());
    }

    /// Checks a report of [`FOLLOW_UPS`] on logs that are complete before `clock`.
    #[track_caller]
    pub fn assert_joined(&self, report: &Value, clock: i64) {
        let (events, outcomes) = (by_key(&self.events), by_key(&self.outcomes));
        let follows =
            |case: &Row, outcome: &Row| (case.at..=case.at + WITHIN).contains(&outcome.at);
        let amounts = |case: &Row| {
            let own = outcomes.get(&case.id).into_iter().flatten();
            Vec::from_iter(own.filter(|it| follows(case, it)).map(|it| it.value))
        };
        let closed = || self.events.iter().filter(|case| case.at + WITHIN < clock);
        assert_mean(
            report,
            "came",
            closed().map(|case| u64::from(!amounts(case).is_empty())),
        );
        assert_mean(
            report,
            "score_so_far",
            self.events.iter().map(|row| row.value),
        );
        let paid = |case| amounts(case).iter().sum::<u64>().min(150);
        assert_mean(report, "paid", closed().filter(|case| case.is_a).map(paid));
        let alone = closed().filter(|case| amounts(case).is_empty());
        assert_mean(report, "score_if_none", alone.map(|case| case.value));
        let open = self.events.len() - closed().count();
        assert_eq!(
            report["cases"],
            json!({ "closed": closed().count(), "open": open })
        );
        let has_case = |it: &&Row| {
            events
                .get(&it.id)
                .into_iter()
                .flatten()
                .any(|case| follows(case, it))
        };
        let matched = self.outcomes.iter().filter(has_case).count();
        let unmatched = self.outcomes.len() - matched;
        assert_eq!(
            report["follow_ups"],
            json!({ "outcome": { "matched": matched, "unmatched": unmatched, "late": 0 } })
        );
        assert_eq!(report["late_events"], 0);
    }

    /// The same for [`SEQUENCES`].
    #[track_caller]
    pub fn assert_stepped(&self, report: &Value, clock: i64) {
        let (mut closed, mut open) = (Vec::new(), 0);
        for mut rows in by_key(&self.events).into_values() {
            rows.sort_by_key(|row| row.at);
            while let Some(deadline) = rows.first().map(|first| first.at + WITHIN) {
                let case =
                    Vec::from_iter(rows.drain(..rows.partition_point(|it| it.at <= deadline)));
                open += u64::from(deadline >= clock);
                closed.extend((deadline < clock).then_some(case));
            }
        }
        let steps = closed.iter().flat_map(|case| case.windows(2));
        assert_mean(
            report,
            "next",
            steps.filter(|step| step[0].is_a).map(|step| step[1].value),
        );
        assert_eq!(
            report["cases"],
            json!({ "closed": closed.len(), "open": open })
        );
        let counted = closed.iter().map(Vec::len).sum::<usize>();
        assert_eq!(report["events"], counted);
        assert_eq!(report["waiting_events"], self.events.len() - counted);
    }
}

fn by_key(rows: &[Row]) -> HashMap<u64, Vec<Row>> {
    let mut keys = HashMap::<_, Vec<_>>::new();
    for row in rows {
        keys.entry(row.id).or_default().push(*row);
    }
    keys
}

#[track_caller]
pub fn assert_mean(report: &Value, name: &str, values: impl IntoIterator<Item = u64>) {
    let (count, sum) = values
        .into_iter()
        .fold((0, 0), |(count, sum), value| (count + 1, sum + value));
    let measures = report["measures"].as_array().unwrap();
    let measure = measures.iter().find(|it| it["name"] == name).unwrap();
    assert_eq!(measure["means"][0]["count"], count, "{name}");
    let total = measure["estimate"].as_f64().unwrap_or(0.0) * f64::from(count);
    assert_eq!(total.round() as u64, sum, "{name}");
}
