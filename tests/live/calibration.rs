//! No interval of any stretch misses more often than δ, whatever the rates do.

use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::{
    Bounds, Clock, Judge, Lately, START_SLOTS, Scale, Since, Starts, Tally, Verdict,
    bernoulli_evidence, inner_bounds, start_share,
};
use rand::{RngExt, SeedableRng};

use crate::streams::{Random, monitor};

const DELTA: f64 = 0.2;
const RUNS: u64 = 100;
/// With a true rate of δ, more runs than this miss with a chance under 0.1%.
const MOST_MISSES: usize = 33;

/// What a monitor says after a block: the events of its stretch, and the estimate and interval of the rate.
type Reading = (usize, f64, Bounds);
/// Takes in one block at a time. It gives no reading while an old alarm stands.
type Watcher = Box<dyn FnMut(&[bool]) -> Option<Reading>>;
/// The next block's rate, from its number and the latest estimate.
type Rates = fn(usize, f64) -> f64;

const ON_THRESHOLD: Rates = |_, _| 0.5;
const DRIFTING: Rates = |block, _| 0.5 + 0.1 * (block as f64 / 8.0).sin();
const STEERING: Rates = |_, estimate| if estimate < 0.5 { 0.53 } else { 0.47 };

fn misses(watcher: impl Fn() -> Watcher, scheme: Scheme, rates: Rates) -> usize {
    let has_miss = |seed: &u64| {
        let (mut random, mut watch) = (Random::seed_from_u64(*seed), watcher());
        let (mut past, mut estimate) = (Vec::new(), 0.5);
        (0..scheme.blocks).any(|block| {
            past.push(rates(block, estimate));
            let events = Vec::from_iter((0..scheme.block).map(|_| random.random_bool(past[block])));
            watch(&events).is_some_and(|(events, latest, bounds)| {
                let blocks = events / scheme.block;
                estimate = latest;
                !bounds.holds(past[past.len() - blocks..].iter().sum::<f64>() / blocks as f64)
            })
        })
    };
    (0..RUNS).filter(has_miss).count()
}

/// The product's monitor, perhaps with another share of δ for the stretch that it gives.
fn interpreter(item: &str, share: Option<f64>) -> impl Fn() -> Watcher {
    let blank = monitor(&format!(
        "event {{ ok: bool }} assume independent confidence 80% pointwise {item}"
    ));
    move || {
        let (mut monitor, mut previous): (Monitor, _) = (blank.fresh(0), None);
        Box::new(move |events| {
            let program = monitor.program().clone();
            let mut batch = Batch::new(&program.schema);
            events
                .iter()
                .for_each(|&ok| batch.push(&program.schema, &[Value::Truth(ok)]));
            monitor.observe(&batch).unwrap();
            let mut counts = monitor.counts();
            let stretch = &mut counts.stretches[0];
            if previous.replace(stretch.clone()).as_ref() == Some(stretch) {
                return None;
            }
            stretch.share = share.unwrap_or(stretch.share);
            let events = stretch.events as usize;
            let interval = evaluate(&program, &counts).intervals[0];
            Some((
                events,
                interval.estimate?,
                Bounds::new(interval.low, interval.high),
            ))
        })
    }
}

/// `lately(P(ok) <= 0.5)` from the runtime's parts, with any shares of δ.
fn assembled(share: fn(u64) -> f64) -> Watcher {
    let (mut starts, mut total) = (Starts::new(vec![Tally::EMPTY; START_SLOTS]), Tally::EMPTY);
    let bounds = move |since: &Since<'_>| {
        bernoulli_evidence(since.register(0), Scale::TRUTH, DELTA * share(since.start))
    };
    let verdict = |bounds: Bounds| match (bounds.high <= 0.5, bounds.low > 0.5) {
        (true, _) => Verdict::Holds,
        (_, true) => Verdict::Violated,
        _ => Verdict::Undecided,
    };
    let (mut lately, mut held) = (Lately::QUIET, [Tally::EMPTY]);
    Box::new(move |events| {
        events
            .iter()
            .for_each(|&ok| total.record(f64::from(ok), 1, Scale::TRUTH, true));
        let judge = Judge {
            screen: |since: &Since<'_>| {
                verdict(inner_bounds(since.register(0), Scale::TRUTH, -DELTA.ln()))
            },
            decide: |since: &Since<'_>| verdict(bounds(since)),
        };
        let block = total.count / 256;
        starts.add_start(block, Clock::UNSET, |_| total);
        lately.check_block(&mut held, block, starts.ending(block, &[0]), &judge);
        let since = lately.deciding(&held, starts.ending(block, &[0]), &judge);
        let estimate = since.register(0).sum as f64 / since.events as f64;
        (since.start + since.events / 256 == block)
            .then(|| (since.events as usize, estimate, bounds(&since)))
    })
}

/// An item, and how many blocks of how many events it is watched for.
#[derive(Clone, Copy)]
struct Scheme {
    item: &'static str,
    block: usize,
    blocks: usize,
}

const LATELY: Scheme = Scheme {
    item: "require r: lately(P(ok) <= 0.5)",
    block: 256,
    blocks: 120,
};
/// A window of 17 buckets is one block.
const RECENT: Scheme = Scheme {
    item: "measure m = recent(P(ok), 64 events)",
    block: 68,
    blocks: 400,
};

#[test]
fn stretches_and_windows_miss_no_more_often_than_delta() {
    for scheme in [LATELY, RECENT] {
        for rates in [ON_THRESHOLD, DRIFTING, STEERING] {
            let misses = misses(interpreter(scheme.item, None), scheme, rates);
            assert!(misses <= MOST_MISSES, "{}: {misses} of {RUNS}", scheme.item);
        }
    }
}

#[test]
fn they_miss_too_often_if_every_start_has_all_of_delta() {
    assert!(misses(|| assembled(start_share), LATELY, ON_THRESHOLD) <= MOST_MISSES);
    let lately = misses(|| assembled(|_| 1.0), LATELY, ON_THRESHOLD);
    let recent = misses(interpreter(RECENT.item, Some(1.0)), RECENT, ON_THRESHOLD);
    assert!(
        lately.min(recent) > MOST_MISSES,
        "{lately} and {recent} of {RUNS}"
    );
}

#[test]
fn the_shares_add_up_to_less_than_one() {
    let first = (0..100_000).map(start_share).sum::<f64>();
    let rest = 2_f64.ln() / 2.0 / 100_001_f64.ln();
    assert!(
        (1.0 - 1e-9..1.0).contains(&(first + rest)),
        "{first} + {rest}"
    );
}

#[test]
fn the_screen_lies_inside_the_true_interval() {
    for count in [1, 7, 128, 5000, 10_000_000] {
        for share in [0.0, 0.001, 0.05, 0.3, 0.5, 0.9, 1.0] {
            let tally = Tally {
                count,
                sum: (share * count as f64) as u128,
                squares: 0,
            };
            for start in [0, 1, 2, 1000, 1 << 30] {
                let level = Since {
                    start,
                    ..Since::NOTHING
                }
                .least_cost()
                    - DELTA.ln();
                let inner = inner_bounds(tally, Scale::TRUTH, level);
                let whole = bernoulli_evidence(tally, Scale::TRUTH, DELTA * start_share(start));
                assert!(
                    whole.holds(inner.low) && whole.holds(inner.high),
                    "{tally:?} from {start}"
                );
            }
        }
    }
}

#[test]
fn the_starts_are_the_latest_four_multiples_of_each_power_of_two() {
    let mut starts = Starts::new(vec![Tally::EMPTY; START_SLOTS]);
    for end in 1..=3000_u64 {
        starts.add_start(end, Clock::UNSET, |_| Tally {
            count: end,
            ..Tally::EMPTY
        });
        let multiples =
            (0..12).flat_map(|k| (0..4).map(move |back| (end >> k).saturating_sub(back) << k));
        let expected =
            std::collections::BTreeSet::from_iter(multiples.filter(|&start| start < end));
        let found = starts
            .ending(end, &[0])
            .map(|since| (since.start, since.register(0).count));
        assert!(
            found.eq(expected.into_iter().rev().map(|start| (start, end - start))),
            "{end}"
        );
    }
}
