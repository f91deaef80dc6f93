//! How soon a monitor finds that a fair system has turned unfair: `cargo bench --bench delays`.

#[path = "../tests/live/streams.rs"]
mod streams;

use fairc::__private::runtime::Verdict;
use rand::SeedableRng;

use streams::*;

const RUNS: u64 = 101;
/// The monitor of the whole stream needs up to 40 million events a run.
const SLOW_RUNS: u64 = 5;

fn main() {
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
    let mut monitor = after_fair_events("require fair: abs(gap) <= 0.05", fair_events, random);
    while verdict(&monitor) != Verdict::Violated {
        decide(&mut monitor, (fair_events / 1000).max(100), rates, random);
    }
    monitor.events() - fair_events
}
