//! States with `lately` and `recent`, under the same spec and edited ones.

use fairc::__private::interpret::{Monitor, MonitorError};
use fairc::__private::runtime::Verdict;
use rand::SeedableRng;

use crate::streams::*;

fn reopened(monitor: &Monitor, items: &str) -> Result<Monitor, MonitorError> {
    let program = self::monitor(&format!("{GAP} {items}")).program().clone();
    Monitor::restore(program, &monitor.save())
}

#[test]
fn two_rates_take_under_64_kib_after_a_trillion_events() {
    let random = &mut Random::seed_from_u64(0);
    let mut monitor = after_fair_events(STEADY, 1_000_000_000_000, random);
    assert!(delay_of_alarm(&mut monitor, BIASED, random) < 10_000);
    assert!(monitor.save().len() < 64 * 1024);
}

#[test]
fn restarts_change_nothing() {
    let [mut steady, mut restarted] = [(); 2].map(|()| monitor(&format!("{GAP} {STEADY}")));
    for piece in 0..150 {
        let rates = if (20..30).contains(&piece) {
            BIASED
        } else {
            FAIR
        };
        decide(&mut steady, 701, rates, &mut Random::seed_from_u64(piece));
        decide(
            &mut restarted,
            701,
            rates,
            &mut Random::seed_from_u64(piece),
        );
        restarted = Monitor::restore(steady.program().clone(), &restarted.save()).unwrap();
        assert_eq!(restarted.counts(), steady.counts());
    }
    assert!(steady.counts().stretches[0].alarms[0].to.is_some());
}

#[test]
fn an_alarm_outlives_an_edit_only_if_its_stretch_violates_the_new_claim() {
    let random = &mut Random::seed_from_u64(0);
    let mut monitor = after_fair_events(STEADY, 10_000, random);
    delay_of_alarm(&mut monitor, BIASED, random);
    let stricter = reopened(&monitor, &STEADY.replace("0.05", "0.04")).unwrap();
    assert_eq!(verdict(&stricter), Verdict::Violated);
    let looser = reopened(&monitor, &STEADY.replace("0.05", "0.5")).unwrap();
    assert_eq!(verdict(&looser), Verdict::Holds);
    assert_eq!(
        looser.counts().stretches[0].alarms[0].to.unwrap().events,
        monitor.events()
    );
    assert!(!looser.has_dropped_scopes());
    assert!(reopened(&monitor, "").unwrap().has_dropped_scopes());
}

#[test]
fn a_stricter_claim_is_tried_at_once() {
    let random = &mut Random::seed_from_u64(0);
    let mut monitor = after_fair_events(&STEADY.replace("0.05", "0.95"), 3000, random);
    decide(&mut monitor, 1096, [0.8, 0.2], random);
    assert_eq!(verdict(&monitor), Verdict::Holds);
    assert_eq!(
        verdict(&reopened(&monitor, STEADY).unwrap()),
        Verdict::Violated
    );
}

#[test]
fn a_window_cannot_be_added_to_a_state_with_events() {
    let monitor = after_fair_events("", 100, &mut Random::seed_from_u64(0));
    let refusal = reopened(&monitor, "measure m = recent(P(ok | A), 500 events)").unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "the state never counted `recent(P(ok | A), 500 events)`"
    );
}

#[test]
fn two_streams_with_lately_do_not_merge() {
    let monitor = after_fair_events(STEADY, 1000, &mut Random::seed_from_u64(0));
    let mut merged = monitor.fresh(0);
    merged.merge(&monitor).unwrap();
    assert_eq!(merged.counts(), monitor.counts());
    let refusal = merged.merge(&monitor).unwrap_err().to_string();
    assert!(
        refusal.contains("follow the order of one stream"),
        "{refusal}"
    );
}
