use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::{Generator, Urn};

use crate::streams::{batch, example, program, stream};

#[test]
fn the_generator_is_splitmix64() {
    // The high halves of the first three outputs from the state 0.
    let mut generator = Generator(0);
    assert_eq!(
        [0; 3].map(|_| generator.below(1 << 32)),
        [0xe220_a839, 0x6e78_9e6a, 0x06c4_5d18]
    );
}

#[test]
fn a_bound_near_the_word_size_has_no_bias() {
    // Without rejection, a half of the results would be multiples of 3.
    let mut generator = Generator::new(1, 2);
    let multiples = (0..30_000)
        .filter(|_| generator.below(3 << 62).is_multiple_of(3))
        .count();
    assert!((9_600..10_400).contains(&multiples), "{multiples}");
}

#[test]
fn every_order_of_an_urn_is_as_likely() {
    let mut generator = Generator::new(3, 4);
    let mut place_of_the_odd_one = [0; 4];
    for _ in 0..40_000 {
        let mut urn = Urn {
            counters: [3, 0, 1],
            held: 4,
        };
        let drawn = [0; 4].map(|_| urn.draw(&mut generator));
        assert_eq!((urn.counters, urn.held, drawn.iter().sum()), ([0; 3], 0, 2));
        place_of_the_odd_one[drawn.iter().position(|&class| class == 2).unwrap()] += 1;
    }
    assert!(
        place_of_the_odd_one
            .iter()
            .all(|n| (9_600..10_400).contains(n)),
        "{place_of_the_odd_one:?}"
    );
}

#[test]
fn seeds_and_samplers_get_their_own_streams() {
    let starts = [(0, 0), (1, 0), (0, 1), (0, 1 << 64), (1, 1)]
        .map(|(seed, key)| Generator::new(seed, key).0);
    assert_eq!(std::collections::HashSet::from(starts).len(), 5);
}

#[test]
fn samples_of_dependent_products_converge() {
    let program = program(
        "event { state: { A, B } } assume markov method classic
        let p = P(A -> B) let q = P(A -> A)
        measure m = p * q * p - P(B -> B)",
    );
    let mut monitor = Monitor::new(program.clone());
    monitor
        .observe(&batch(&program, &stream(&program, 60_000, 0, 5)))
        .unwrap();
    let counts = monitor.counts();
    let estimate = evaluate(&program, &counts).intervals[0].estimate.unwrap();
    assert!((estimate - (0.125 - 0.5)).abs() < 0.025, "{estimate}");
    // Half of the events leave A, and a sample takes three of those.
    assert!((9_800..10_200).contains(&counts.tallies[0].count));
}

#[test]
fn the_seed_fixes_the_draws() {
    let program = program(&(example("lending.fair") + "method classic"));
    let events = batch(&program, &stream(&program, 5000, 0, 6));
    let samples = |seed| {
        let mut monitor = Monitor::with_seed(program.clone(), seed);
        monitor.observe(&events).unwrap();
        monitor.counts().tallies
    };
    assert_eq!(samples(1), samples(1));
    assert_ne!(samples(1), samples(2));
}
