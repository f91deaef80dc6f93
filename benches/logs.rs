//! How the time of `fairc run` grows with the number of logs: `cargo bench --bench logs`.
//!
//! A word after `--` picks the kinds of log whose names have it.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

const COUNTS: [usize; 3] = [100, 1000, 10_000];
const ROWS: usize = 20;
const ROUNDS: usize = 3;
const SPEC: &str = "event { group: { A, B }, ok: bool } assume independent
measure gap = P(ok | A) - P(ok | B)";

/// Each run, and its flags. The third resumes the state of the second.
const RUNS: [(&str, &[&str]); 3] = [
    ("no state", &[]),
    ("new state", &["--state", "s.state"]),
    ("resumed", &["--state", "s.state"]),
];

/// Makes the bytes of the log that has this number.
type MakeLog = fn(usize) -> Vec<u8>;

const KINDS: &[(&str, MakeLog)] = &[
    ("CSV", |log| csv(log).into()),
    ("CSV, all the same", |_| csv(0).into()),
    ("CSV, no last line end", |log| csv(log).trim_end().into()),
    ("JSON Lines", json_lines),
    #[cfg(feature = "parquet")]
    ("Parquet", parquet),
];

fn main() {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!(
        "| Logs of {ROWS} rows | Run | ms, 100 logs | 1,000 | 10,000 | 1,000 over 100 | 10,000 over 1,000 (target 15) |"
    );
    println!("|---|---|---|---|---|---|---|");
    for &(kind, make_log) in KINDS {
        if wanted.as_ref().is_none_or(|word| kind.contains(word)) {
            for ((run, _), [few, some, many]) in RUNS.iter().zip(times(make_log)) {
                let (first, second) = (some / few, many / some);
                println!(
                    "| {kind} | {run} | {few:.0} | {some:.0} | {many:.0} | {first:.1} | {second:.1} |"
                );
            }
        }
    }
}

/// The least milliseconds of each run for each count. The counts take turns, so that all meet the same load.
fn times(make_log: MakeLog) -> [[f64; COUNTS.len()]; RUNS.len()] {
    let folders = COUNTS.map(|count| folder(count, make_log));
    let mut least = [[f64::INFINITY; COUNTS.len()]; RUNS.len()];
    for _ in 0..ROUNDS {
        for (size, folder) in folders.iter().enumerate() {
            for (times, (_, flags)) in least.iter_mut().zip(RUNS) {
                times[size] = times[size].min(time(folder.path(), COUNTS[size], flags));
            }
            fs::remove_file(folder.path().join("s.state")).expect("the runs saved a state");
        }
    }
    least
}

fn folder(count: usize, make_log: MakeLog) -> TempDir {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let logs = (0..count).map(|log| (name(log), make_log(log)));
    for (name, bytes) in logs.chain([("spec.fair".to_owned(), SPEC.into())]) {
        fs::write(folder.path().join(name), bytes).expect("the folder can be written");
    }
    folder
}

fn name(log: usize) -> String {
    format!("part-{log}.log")
}

fn time(folder: &Path, count: usize, flags: &[&str]) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fairc"));
    command
        .args(["run", "spec.fair", "--format", "json"])
        .args((0..count).map(name))
        .args(flags)
        .current_dir(folder);
    let started = Instant::now();
    let output = command.output().expect("fairc starts");
    let elapsed = started.elapsed();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(report["events"], count * ROWS, "each row counts once");
    elapsed.as_secs_f64() * 1e3
}

/// Rows this plain often begin alike, which is the hard case for telling logs apart.
fn rows(log: usize) -> impl Iterator<Item = (&'static str, bool)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(log as u64);
    (0..ROWS).map(move |_| (["A", "B"][random.random_range(0..2)], random.random()))
}

fn csv(log: usize) -> String {
    let lines = rows(log).map(|(group, ok)| format!("{group},{ok}\n"));
    "group,ok\n".to_owned() + &lines.collect::<String>()
}

fn json_lines(log: usize) -> Vec<u8> {
    let lines = rows(log).map(|(group, ok)| format!("{{\"group\": \"{group}\", \"ok\": {ok}}}\n"));
    lines.collect::<String>().into()
}

#[cfg(feature = "parquet")]
fn parquet(log: usize) -> Vec<u8> {
    use arrow_array::{ArrayRef, BooleanArray, RecordBatch, StringArray};
    use std::sync::Arc;

    let (groups, oks): (Vec<_>, Vec<_>) = rows(log).unzip();
    let frame = RecordBatch::try_from_iter([
        ("group", Arc::new(StringArray::from(groups)) as ArrayRef),
        ("ok", Arc::new(BooleanArray::from(oks))),
    ]);
    let frame = frame.expect("the columns have one length");
    let written = parquet::arrow::ArrowWriter::try_new(Vec::new(), frame.schema(), None)
        .and_then(|mut writer| writer.write(&frame).and_then(|()| writer.into_inner()));
    written.expect("memory can be written")
}
