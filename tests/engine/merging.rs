use fairc::__private::interpret::{Monitor, MonitorError};
use fairc::__private::runtime::StateError;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::streams::{batch, example, observed, pieces, program, programs, stream};

fn runner() -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })
}

/// Equal states have equal sums and equal edges, so they give one report now and after any further events.
#[test]
fn any_split_saved_and_merged_is_one_pass() {
    for program in programs() {
        let blank = Monitor::new(program.clone());
        let cuts = prop::collection::vec(any::<usize>(), 0..8);
        let cases = (
            0..4 * program.window + 20,
            prop::sample::select(vec![0, 3, 30, 300]),
            cuts,
            any::<u64>(),
        );
        let check = |(len, gap_every, cuts, seed): (_, _, Vec<_>, _)| {
            let rows = stream(&program, len, gap_every, seed);
            let expected = observed(&blank, &rows).save();
            let saved = |piece| {
                let bytes = observed(&blank, &rows[piece]).save();
                blank
                    .resumed(&mut fairc::__private::runtime::StateReader::open(&bytes).unwrap())
                    .unwrap()
            };
            let parts: Vec<_> = pieces(len, &cuts).into_iter().map(saved).collect();
            let join = |mut earlier: Monitor, later: Monitor| {
                earlier.merge(&later).map(|()| earlier).unwrap()
            };
            let from_left = parts.iter().cloned().reduce(join).unwrap();
            let from_right = parts
                .into_iter()
                .rev()
                .reduce(|later, earlier| join(earlier, later))
                .unwrap();
            prop_assert!(from_left.save() == expected && from_right.save() == expected);
            Ok(())
        };
        runner().run(&cases, check).unwrap();
    }
}

#[test]
fn a_restored_monitor_goes_on_as_if_never_stopped() {
    let classic = program(&(example("lending.fair") + "method classic"));
    for program in programs().into_iter().chain([classic]) {
        let rows = stream(&program, 600, 200, 2);
        let mut monitor = Monitor::new(program.clone());
        let expected = observed(&monitor, &rows).save();
        for piece in pieces(600, &[0, 1, 2, 300]) {
            monitor = Monitor::restore(program.clone(), &monitor.save()).unwrap();
            monitor.observe(&batch(&program, &rows[piece])).unwrap();
        }
        assert_eq!(monitor.save(), expected);
    }
}

#[test]
fn independent_pieces_join_in_any_order() {
    let program = program(&example("compas.fair"));
    let rows = stream(&program, 300, 20, 3);
    let mut joined = Monitor::new(program.clone());
    for piece in [200..300, 0..50, 50..200] {
        joined
            .merge(&observed(&Monitor::new(program.clone()), &rows[piece]))
            .unwrap();
    }
    assert_eq!(joined.counts(), observed(&joined, &rows).counts());
}

#[test]
fn samplers_merge_only_with_nothing() {
    let program = program(&(example("lending.fair") + "method classic"));
    let mut joined = Monitor::new(program.clone());
    let piece = observed(&joined, &stream(&program, 500, 0, 4));
    joined.merge(&piece).unwrap();
    joined.merge(&piece.fresh(9)).unwrap();
    assert_eq!(joined.merge(&piece), Err(StateError::NotMergeable.into()));
    assert_eq!(joined.save(), piece.save());
}

#[test]
fn other_specs_do_not_merge() {
    let [mut one, other] =
        ["lending.fair", "compas.fair"].map(|name| Monitor::new(program(&example(name))));
    assert_eq!(one.merge(&other), Err(MonitorError::DifferentSpecs));
}
