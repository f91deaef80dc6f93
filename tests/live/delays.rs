//! How soon `lately` turns, and that it does not flap.

use fairc::__private::runtime::Verdict;
use rand::SeedableRng;

use crate::streams::*;

#[test]
fn an_alarm_comes_about_as_soon_at_any_age() {
    for (fair_events, most) in [(10_000, 2200), (1_000_000, 3000), (100_000_000, 4500)] {
        let delays = (0..41).map(|seed| {
            let random = &mut Random::seed_from_u64(seed);
            delay_of_alarm(
                &mut after_fair_events(STEADY, fair_events, random),
                BIASED,
                random,
            )
        });
        let median = median(delays.collect());
        assert!(median <= most, "{median} events after {fair_events}");
    }
}

#[test]
fn an_alarm_stands_while_the_bias_lasts_and_clears_after_a_repair() {
    for seed in 0..6 {
        let random = &mut Random::seed_from_u64(seed);
        let mut monitor = after_fair_events(STEADY, 1_000_000, random);
        assert_eq!(verdict(&monitor), Verdict::Holds);
        delay_of_alarm(&mut monitor, BIASED, random);
        for _ in 0..200 {
            decide(&mut monitor, 256, BIASED, random);
            assert_eq!(verdict(&monitor), Verdict::Violated);
        }
        let repair = monitor.events();
        decide(&mut monitor, 300_000, FAIR, random);
        assert_eq!(verdict(&monitor), Verdict::Holds);
        let alarms = &monitor.counts().stretches[0].alarms;
        assert_eq!(alarms.len(), 1, "{alarms:?}");
        assert!(
            (repair..repair + 100_000).contains(&alarms[0].to.unwrap().events),
            "{alarms:?}"
        );
    }
}

#[test]
fn nothing_is_decided_before_the_first_block_ends() {
    let random = &mut Random::seed_from_u64(0);
    let mut monitor = monitor(&format!("{GAP} {STEADY}"));
    decide(&mut monitor, 255, [1.0, 0.0], random);
    assert_eq!(verdict(&monitor), Verdict::Undecided);
    decide(&mut monitor, 1, [1.0, 0.0], random);
    assert_eq!(verdict(&monitor), Verdict::Violated);
    let stretch = &monitor.counts().stretches[0];
    assert_eq!((stretch.events, stretch.share), (256, 0.5));
}
