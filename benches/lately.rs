//! What `lately` costs `fairc run`, and how much sooner it turns: `cargo bench --bench lately`.

#[path = "../tests/live/streams.rs"]
mod streams;

use std::fs;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use fairc::__private::runtime::Verdict;
use rand::{RngExt, SeedableRng};

use streams::*;

const ROWS: usize = 5_000_000;
const ROUNDS: usize = 7;
const WHOLE: &str = "require fair: abs(gap) <= 0.05";
const RUNS: u64 = 101;
/// The monitor of the whole stream needs up to 40 million events a run.
const SLOW_RUNS: u64 = 11;

fn main() -> io::Result<()> {
    costs()?;
    delays();
    Ok(())
}

fn costs() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join("whole.fair"), format!("{GAP} {WHOLE}"))?;
    fs::write(folder.join("lately.fair"), format!("{GAP} {STEADY}"))?;
    println!("| Rates | Threads | Without, s | With `lately`, s | Ratio |\n|---|---|---|---|---|");
    for rates in [FAIR, [0.525, 0.475]] {
        fs::write(folder.join("log.csv"), log(rates))?;
        for threads in ["1", "2"] {
            let mut least = [f64::INFINITY; 2];
            for _ in 0..ROUNDS {
                for (least, spec) in least.iter_mut().zip(["whole.fair", "lately.fair"]) {
                    *least = least.min(seconds(folder, spec, threads)?);
                }
            }
            let [whole, lately] = least;
            println!(
                "| {rates:?} | {threads} | {whole:.3} | {lately:.3} | {:.2} |",
                lately / whole
            );
        }
    }
    println!();
    Ok(())
}

/// Five columns, of which the specs read two.
fn log(rates: [f64; 2]) -> String {
    let mut random = Random::seed_from_u64(0);
    let rows = (0..ROWS).map(|id| {
        let (group, age, score) = (
            random.random_range(0..2),
            random.random_range(18..90),
            random.random_range(300..850),
        );
        let ok = random.random_bool(rates[group]);
        format!("{id},{},{age},{score},{ok}\n", ["A", "B"][group])
    });
    "id,group,age,score,ok\n".to_owned() + &String::from_iter(rows)
}

fn seconds(folder: &Path, spec: &str, threads: &str) -> io::Result<f64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fairc"));
    command.current_dir(folder).stdout(Stdio::null());
    command.args(["run", spec, "log.csv", "--threads", threads]);
    let start = Instant::now();
    match command.status()? {
        // A verdict of `undecided` is exit status 4.
        status if matches!(status.code(), Some(0 | 4)) => Ok(start.elapsed().as_secs_f64()),
        status => Err(io::Error::other(format!("{command:?}: {status}"))),
    }
}

fn delays() {
    println!("| Fair events before | Rates after | With `lately` | Without |\n|---|---|---|---|");
    let rows = [
        (10_000, BIASED),
        (1_000_000, BIASED),
        (100_000_000, BIASED),
        (1_000_000, [0.55, 0.45]),
    ];
    for (fair_events, rates) in rows {
        let with = (0..RUNS).map(|seed| {
            let random = &mut Random::seed_from_u64(seed);
            delay_of_alarm(
                &mut after_fair_events(STEADY, fair_events, random),
                rates,
                random,
            )
        });
        let runs = if fair_events > 10_000 {
            SLOW_RUNS
        } else {
            RUNS
        };
        let without = (0..runs).map(|seed| delay_of_whole_stream(fair_events, rates, seed));
        let [with, without] = [with.collect(), without.collect()].map(median);
        println!("| {fair_events} | {rates:?} | {with} | {without} |");
    }
}

fn delay_of_whole_stream(fair_events: u64, rates: [f64; 2], seed: u64) -> u64 {
    let random = &mut Random::seed_from_u64(seed);
    let mut monitor = after_fair_events(WHOLE, fair_events, random);
    while verdict(&monitor) != Verdict::Violated {
        decide(&mut monitor, (fair_events / 1000).max(100), rates, random);
    }
    monitor.events() - fair_events
}
