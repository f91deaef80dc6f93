//! Logs and helpers for tests of the commands.

use std::fs::File;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use serde_json::Value;

use crate::support::Sandbox;

pub const HEADER: &str = "id,group,score\n";

/// How a file packed with LZ4, which is not read, begins.
pub const LZ4: &[u8] = b"\x04\x22\x4d\x18\x64\x40\xa7\0";

const EVENT: &str = "event { group: { A, B }, score: int in [0, 99] }";

/// A folder with `rates.fair`, whose events are independent, and `pairs.fair`, whose order matters.
pub fn sandbox() -> Sandbox {
    let rates = "assume independent measure gap = P(score >= 50 | A) - P(score >= 50 | B) measure mean = E(score)";
    let pairs = "assume mixing 1 measure next = E(A -> score) measure far = E(score@2 - score | B)";
    Sandbox::new()
        .file(
            "rates.fair",
            format!("{EVENT} {rates} require fair: gap <= 0.1"),
        )
        .file("pairs.fair", format!("{EVENT} {pairs}"))
}

/// Numbered rows, in which group A scores higher.
pub fn rows(ids: std::ops::Range<u64>) -> String {
    let row = |id: u64| match (id
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .rotate_left(23)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9)
        >> 40)
        % 140
    {
        score @ ..70 => format!("{id},B,{score}\n"),
        score => format!("{id},A,{}\n", score - 40),
    };
    ids.map(row).collect()
}

pub fn log(ids: std::ops::Range<u64>) -> String {
    format!("{HEADER}{}", rows(ids))
}

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

impl Sandbox {
    pub fn append(&self, name: &str, text: impl AsRef<[u8]>) {
        File::options()
            .append(true)
            .open(self.path(name))
            .unwrap()
            .write_all(text.as_ref())
            .unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// The report of `pairs.fair` on one clean pass over a log.
    pub fn one_pass(&self, log: &str) -> Value {
        self.run_with_input("run pairs.fair - --format json", log)
            .exits(0)
            .json()
    }

    /// The report of `pairs.fair` after these logs were added to `s.state`.
    #[track_caller]
    pub fn resume(&self, logs: &str) -> Value {
        self.run(&format!(
            "run pairs.fair {logs} --state s.state --format json"
        ))
        .exits(0)
        .json()
    }
}
