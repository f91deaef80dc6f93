//! Times the interval of a measure of two rates, and of many groups, as the interpreter computes it:
//! `cargo bench --bench intervals`.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use fairc::__private::driver::analyse;
use fairc::__private::interpret::{Counts, evaluate};
use fairc::__private::lower::Program;
use fairc::__private::runtime::Tally;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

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

const GROUPS: [usize; 3] = [14, 140, 1000];

fn main() {
    two_rates();
    many_groups();
}

fn two_rates() {
    print!("{:24}", "µs, by events");
    SAMPLES.iter().for_each(|(name, _)| print!("{name:>8}"));
    println!();
    let mut slowest = 0.0_f64;
    for (measure, guarantee) in MEASURES {
        let program = compiled(&format!(
            "event {{ group: {{ A, B }}, granted: bool }}
            assume independent confidence 95% {guarantee}
            let a = P(granted | A)  let b = P(granted | B)  measure m = {measure}"
        ));
        print!("{:24}", format!("{measure}, {guarantee}"));
        for (_, groups) in SAMPLES {
            let counts = counts(&program, |group| groups[usize::from(group != "A")]);
            let time = microseconds(|| evaluate(&program, black_box(&counts)));
            slowest = slowest.max(time);
            print!("{time:8.1}");
        }
        println!();
    }
    println!("slowest: {slowest:.1} µs (target: at most {TARGET_MICROSECONDS})");
}

/// Groups of unequal sizes with one true rate, where many pairs come near the extremes.
fn many_groups() {
    println!(
        "\nµs for {GROUPS:?} groups, and each over the one before (targets: 1000 µs for 14, 15 times for ten times as many)"
    );
    for measure in ["difference", "ratio"] {
        for guarantee in ["uniform", "pointwise"] {
            let times = GROUPS.map(|count| {
                let names = Vec::from_iter((0..count).map(|it| format!("G{it}"))).join(", ");
                let program = compiled(&format!(
                    "event {{ group: {{ {names} }}, granted: bool }}
                    assume independent confidence 95% {guarantee}
                    measure m = demographic_parity_{measure}(granted, group)"
                ));
                let counts = counts(&program, |group| {
                    let at: u64 = group.trim_start_matches('G').parse().unwrap_or(0);
                    let mut random = Xoshiro256PlusPlus::seed_from_u64(at);
                    let count = 11_000 / (1 + at % 14);
                    (
                        (0..count).filter(|_| random.random_bool(0.4)).count() as u64,
                        count,
                    )
                });
                microseconds(|| evaluate(&program, black_box(&counts)))
            });
            let growth = [times[1] / times[0], times[2] / times[1]];
            println!(
                "{:24}{times:8.0?} {growth:5.1?}",
                format!("{measure}, {guarantee}")
            );
        }
    }
}

fn compiled(spec: &str) -> Arc<Program> {
    let compiled = analyse(spec, &Default::default()).compiled;
    compiled.expect("the spec has no errors").program
}

/// `of_group` gives the hits and the count of the group with that name.
fn counts(program: &Program, of_group: impl Fn(&str) -> (u64, u64)) -> Counts {
    let tallies = Vec::from_iter(program.registers.iter().map(|register| {
        let (hits, count) = of_group(&register.group);
        Tally {
            count,
            sum: hits.into(),
            squares: 0,
        }
    }));
    Counts {
        events: tallies.iter().map(|tally| tally.count).sum(),
        tallies,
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
    (0..50).map(batch).fold(f64::INFINITY, f64::min)
}
