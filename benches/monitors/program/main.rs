//! Times the monitors in the folder `GENERATED`. The benchmark builds this with rustc.

mod by_hand;
mod ratios;

use std::hint::black_box;

use ratios::{Target, fastest, heading, row};

macro_rules! monitors {
    ($($name:ident),*) => {
        $(mod $name { include!(concat!(env!("GENERATED"), "/", stringify!($name), ".rs")); })*
    };
}

monitors!(parity, opportunity, burden);
monitors!(parity_classic, opportunity_classic, burden_classic);
monitors!(loans, steady);
monitors!(compas, lending_scored, groups_10, groups_100, groups_1000);

const EVENTS: usize = 1_000_000;
const ROUNDS: usize = 400;

/// Work in which a new monitor observes the events one by one.
macro_rules! observing {
    ($monitor:ty, $events:expr) => {
        &mut || {
            feed(&mut <$monitor>::default(), &$events, 1, |m, e| {
                m.observe(e).is_ok()
            })
        }
    };
}

/// The events of a model's run, and the floor over as many laps of them.
macro_rules! chain {
    ($monitor:ident, $model:literal, $laps:expr) => {{
        const ALL: &[$monitor::fields::State] = &$monitor::fields::State::ALL;
        let event = |byte| $monitor::Event {
            state: ALL[usize::from(byte)],
        };
        let events: Vec<_> = run_of($model).into_iter().map(event).collect();
        let states: Vec<_> = events.iter().map(|event| event.state).collect();
        let floor = move || {
            let mut counts = [[0; ALL.len()]; ALL.len()];
            (0..$laps).for_each(|_| floor(black_box(&mut counts), &states, |state| state as usize));
        };
        (events, floor)
    }};
}

macro_rules! observe {
    ($monitor:ident, $model:literal) => {{
        let (events, mut floor) = chain!($monitor, $model, 1);
        let mut in_a_local = || {
            let mut monitor = $monitor::Monitor::new();
            for event in &events {
                monitor.observe(event).unwrap();
            }
            black_box(&monitor);
        };
        let [lent, local, floor] = fastest(
            ROUNDS,
            [
                observing!($monitor::Monitor, events),
                &mut in_a_local,
                &mut floor,
            ],
        );
        let name = concat!("observe, ", stringify!($monitor));
        per_event(name, [lent, floor], Target::AtMost(2.0));
        per_event(
            &format!("{name}, in a local"),
            [local, floor],
            Target::AtMost(2.0),
        );
    }};
}

/// Reads the measure's interval from every report.
macro_rules! step {
    ($monitor:ident.$measure:ident, $model:literal, $laps:literal laps, at most $most:literal) => {{
        let (events, mut floor) = chain!($monitor, $model, $laps);
        let read = |report: &$monitor::Report| black_box(report.measures().$measure().low);
        let step =
            |monitor: &mut $monitor::Monitor, event: &_| monitor.step(event).map(read).is_ok();
        let mut stepping = || feed(&mut $monitor::Monitor::new(), &events, $laps, step);
        let times = fastest(ROUNDS / 4 / $laps, [&mut stepping, &mut floor]);
        let name = concat!("step, ", stringify!($monitor));
        per_event(
            name,
            times.map(|time| time / f64::from($laps)),
            Target::AtMost($most),
        );
    }};
}

macro_rules! grouped {
    ($monitor:ident) => {{
        use $monitor::fields::{A, B};
        let event = |x: usize| $monitor::Event {
            a: A::ALL[(x >> 1) % A::ALL.len()],
            b: B::ALL[(x >> 16) % B::ALL.len()],
            ok: x % 2 == 0,
        };
        Vec::from_iter(random_words().map(event))
    }};
}

fn main() {
    heading("Beside the floor", "ns/event", "of that");
    observe!(parity, "lending_biased");
    observe!(opportunity, "lending_biased");
    observe!(burden, "admission");
    in_bulk();
    loans_in_bulk();
    lately("observe, lately, fair", [500, 500]);
    lately("observe, lately, on the threshold", [525, 475]);
    step!(parity.parity, "lending_biased", 10 laps, at most 10.0);
    step!(parity_classic.parity, "lending_biased", 1 laps, at most 40.0);
    step!(opportunity_classic.opportunity, "lending_biased", 1 laps, at most 40.0);
    step!(burden_classic.burden, "admission", 1 laps, at most 40.0);
    heading("Beside a monitor written by hand", "ns/event", "of that");
    defendants();
    scored_loans();
    heading("Ten times the groups", "ns/event", "of a tenth");
    groups();
}

fn in_bulk() {
    let (events, mut floor) = chain!(parity, "lending_biased", 1);
    let mut bulk = || {
        black_box(&mut parity::Monitor::new())
            .observe_all(&events)
            .unwrap()
    };
    let times = fastest(ROUNDS, [&mut bulk, &mut floor]);
    per_event("observe_all, parity", times, Target::Below(1.0));
}

/// The floor takes each of the eight kinds of event for a state.
fn loans_in_bulk() {
    let kinds = Vec::from_iter(random_words().map(|x| parity::fields::State::ALL[x % 8]));
    let event = |kind: usize| loans::Event {
        sex: loans::fields::Sex::ALL[kind / 4],
        creditworthy: kind & 2 > 0,
        approved: kind & 1 > 0,
    };
    let events = Vec::from_iter(kinds.iter().map(|&kind| event(kind as usize)));
    let mut bulk = || {
        black_box(&mut loans::Monitor::new())
            .observe_all(&events)
            .unwrap()
    };
    let mut floor = || floor(black_box(&mut [[0; 8]; 8]), &kinds, |kind| kind as usize);
    let times = fastest(ROUNDS, [&mut bulk, &mut floor]);
    per_event("observe_all, loans.fair", times, Target::AtMost(0.6));
}

/// The rates are in thousandths. The floor is that of the lending chain.
fn lately(name: &str, rates: [usize; 2]) {
    let event = |x: usize| steady::Event {
        group: steady::fields::Group::ALL[x >> 31],
        ok: (x >> 4) % 1000 < rates[x >> 31],
    };
    let events = Vec::from_iter(random_words().map(event));
    let (_, mut floor) = chain!(parity, "lending_biased", 1);
    let times = fastest(
        ROUNDS / 4,
        [observing!(steady::Monitor, events), &mut floor],
    );
    per_event(name, times, Target::AtMost(6.0));
}

fn defendants() {
    use compas::fields::{Race, Sex};
    let event = |x: usize| compas::Event {
        race: Race::ALL[[0, 0, 0, 0, 1, 1, 2, 3][x % 8]],
        sex: Sex::ALL[usize::from((x >> 3) % 5 > 0)],
        score: (x >> 12) as i64 % 10 + 1,
        reoffended: (x >> 24) % 2 == 0,
    };
    let events: Vec<_> = random_words().map(event).collect();
    let (mut generated, mut written) = (compas::Monitor::new(), by_hand::Compas::default());
    generated.observe_all(&events).unwrap();
    events
        .iter()
        .for_each(|event| written.observe(event).unwrap());
    assert_eq!(
        generated.measures().parity().estimate,
        Some(written.parity())
    );
    let times = fastest(
        ROUNDS,
        [
            observing!(compas::Monitor, events),
            observing!(by_hand::Compas, events),
        ],
    );
    per_event("observe, compas.fair", times, Target::AtMost(1.5));
}

fn scored_loans() {
    use lending_scored::{Event, Monitor, fields::State};
    let event = |bytes: &[u8]| Event {
        state: State::ALL[usize::from(bytes[0])],
        score: bytes[1].into(),
    };
    let events: Vec<_> = run_of("lending_scored").chunks(2).map(event).collect();
    let (mut generated, mut written) = (Monitor::new(), by_hand::LendingScored::default());
    generated.observe_all(&events).unwrap();
    events
        .iter()
        .for_each(|event| written.observe(event).unwrap());
    let estimate = generated.measures().unequal_treatment().estimate;
    assert_eq!(estimate, Some(written.unequal_treatment()));
    let times = fastest(
        ROUNDS,
        [
            observing!(Monitor, events),
            observing!(by_hand::LendingScored, events),
        ],
    );
    per_event("observe, lending_scored.fair", times, Target::AtMost(1.5));
}

fn groups() {
    let events = (
        grouped!(groups_10),
        grouped!(groups_100),
        grouped!(groups_1000),
    );
    let [ten, hundred, thousand] = fastest(
        ROUNDS,
        [
            observing!(groups_10::Monitor, events.0),
            observing!(groups_100::Monitor, events.1),
            observing!(groups_1000::Monitor, events.2),
        ],
    );
    per_event("observe, 100 groups", [hundred, ten], Target::AtMost(2.0));
    per_event(
        "observe, 1000 groups",
        [thousand, hundred],
        Target::AtMost(2.0),
    );
}

/// What no monitor of a chain can do without. A state is an enum, so no index is checked.
#[inline(never)]
fn floor<State: Copy, const N: usize>(
    counts: &mut [[u64; N]; N],
    states: &[State],
    position: impl Fn(State) -> usize,
) {
    let mut previous = 0;
    for &state in states {
        let current = position(state);
        counts[previous][current] += 1;
        previous = current;
    }
}

#[inline(never)]
fn feed<M, E>(monitor: &mut M, events: &[E], laps: usize, call: impl Fn(&mut M, &E) -> bool) {
    for _ in 0..laps {
        for event in events {
            assert!(call(monitor, event));
        }
    }
    black_box(monitor);
}

fn per_event(name: &str, seconds: [f64; 2], target: Target) {
    let [time, baseline] = seconds.map(|seconds| seconds * 1e9 / EVENTS as f64);
    row(name, time, baseline, target);
}

fn run_of(model: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{model}", env!("GENERATED"))).unwrap()
}

/// The high halves of a linear congruential sequence.
fn random_words() -> impl Iterator<Item = usize> {
    let next = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let words = std::iter::successors(Some(1), next);
    words.map(|x| (x >> 32) as usize).take(EVENTS)
}
