//! Times the exact interval of a measure of two rates, as the interpreter computes it:
//! `cargo bench --bench intervals`.

use std::hint::black_box;
use std::time::Instant;

use fairc::__private::driver::analyse;
use fairc::__private::interpret::{Counts, evaluate};
use fairc::__private::lower::Program;
use fairc::__private::runtime::Tally;

const TARGET_MICROSECONDS: f64 = 50.0;

/// The hits and the count of each group.
const SAMPLES: [(&str, [(u64, u64); 2]); 5] = [
    ("50", [(21, 30), (10, 20)]),
    ("6,150", [(2174, 3696), (854, 2454)]),
    ("rare", [(12, 70_000), (3, 30_000)]),
    ("10^7", [(4_900_000, 7_000_000), (1_500_000, 3_000_000)]),
    (
        "10^12",
        [
            (490_000_000_000, 700_000_000_000),
            (150_000_000_000, 300_000_000_000),
        ],
    ),
];

const MEASURES: [(&str, &str); 5] = [
    ("a - b", "uniform"),
    ("a / b", "uniform"),
    ("a / (a + b)", "uniform"),
    ("a - b", "pointwise"),
    ("a / b", "pointwise"),
];

fn main() {
    print!("{:24}", "µs, by events");
    SAMPLES.iter().for_each(|(name, _)| print!("{name:>8}"));
    println!();
    let mut slowest = 0.0_f64;
    for (measure, guarantee) in MEASURES {
        let spec = format!(
            "event {{ group: {{ A, B }}, granted: bool }}
            assume independent confidence 95% {guarantee}
            let a = P(granted | A)  let b = P(granted | B)  measure m = {measure}"
        );
        let compiled = analyse(&spec, &Default::default()).compiled;
        let program = compiled.expect("the spec has no errors").program;
        print!("{:24}", format!("{measure}, {guarantee}"));
        for (_, groups) in SAMPLES {
            let counts = counts(&program, groups);
            let time = microseconds(|| evaluate(&program, black_box(&counts)));
            slowest = slowest.max(time);
            print!("{time:8.1}");
        }
        println!();
    }
    println!("slowest: {slowest:.1} µs (target: at most {TARGET_MICROSECONDS})");
}

fn counts(program: &Program, [a, b]: [(u64, u64); 2]) -> Counts {
    let tallies = program.registers.iter().map(|tally| {
        let (hits, count) = if tally.group == "A" { a } else { b };
        Tally {
            count,
            sum: hits.into(),
            squares: 0,
        }
    });
    Counts {
        stretches: Vec::new(),
        ranks: Vec::new(),
        events: a.1 + b.1,
        tallies: tallies.collect(),
        ..Counts::default()
    }
}

/// The time of one call in the fastest of many short batches, which other programs disturb least.
fn microseconds<T>(call: impl Fn() -> T) -> f64 {
    let batch = |_| {
        let start = Instant::now();
        for _ in 0..10 {
            black_box(call());
        }
        start.elapsed().as_secs_f64() * 1e5
    };
    (0..100).map(batch).fold(f64::INFINITY, f64::min)
}
