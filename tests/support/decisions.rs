//! A synthetic log of loan decisions with times, whose bias comes and goes.

use std::fmt::Write;

/// When 2025 began in UTC, in Unix seconds.
pub const START: i64 = 1_735_689_600;
pub const SECONDS_APART: i64 = 600;

pub const EVENT: &str = "event { at: time, sex: { Female, Male }, approved: bool }\n";
pub const GAP: &str = "P(approved | Male) - P(approved | Female)";

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// In Unix seconds.
    pub at: i64,
    pub is_male: bool,
    pub approved: bool,
}

/// SplitMix64, written out so that the logs that are kept as files never change.
struct Draws(u64);

impl Draws {
    fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// Each phase is a number of decisions, and how much more often men are approved than women in it.
pub fn decisions(phases: &[(usize, f64)]) -> Vec<Decision> {
    let mut draws = Draws(1);
    let gaps = phases
        .iter()
        .flat_map(|&(rows, gap)| std::iter::repeat_n(gap, rows));
    let decision = |(gap, row): (f64, i64)| {
        let is_male = draws.unit() < 0.5;
        let rate = 0.5 + if is_male { gap } else { -gap } / 2.0;
        Decision {
            at: START + row * SECONDS_APART,
            is_male,
            approved: draws.unit() < rate,
        }
    };
    gaps.zip(0..).map(decision).collect()
}

pub fn shuffled(rows: &[Decision]) -> Vec<Decision> {
    let (mut rows, mut draws) = (rows.to_vec(), Draws(2));
    for last in (1..rows.len()).rev() {
        rows.swap(last, (draws.unit() * (last + 1) as f64) as usize);
    }
    rows
}

/// Unix seconds in a format of `strftime`, in UTC.
pub fn formatted(seconds: i64, format: &str) -> String {
    let time = jiff::Timestamp::from_second(seconds).unwrap();
    time.strftime(format).to_string()
}

pub fn csv(rows: &[Decision]) -> String {
    format!("at,sex,approved\n{}", lines(rows))
}

pub fn lines(rows: &[Decision]) -> String {
    let mut text = String::new();
    for row in rows {
        let sex = if row.is_male { "Male" } else { "Female" };
        let at = formatted(row.at, "%F %R");
        writeln!(text, "{at},{sex},{}", u8::from(row.approved)).unwrap();
    }
    text
}

/// Checks the means behind a JSON entry for [`GAP`] against plain counts of these rows.
#[track_caller]
pub fn assert_gap(entry: &serde_json::Value, rows: &[Decision]) {
    for (group, is_male) in [("Male", true), ("Female", false)] {
        let mut means = entry["means"].as_array().unwrap().iter();
        let mean = means.find(|mean| mean["group"] == group).unwrap();
        let own = rows.iter().filter(|row| row.is_male == is_male);
        let (count, approved) = (own.clone().count(), own.filter(|row| row.approved).count());
        assert_eq!(mean["count"], count, "{entry}");
        let total = mean["estimate"].as_f64().unwrap_or(0.0) * count as f64;
        assert_eq!(total.round() as usize, approved, "{entry}");
    }
}
