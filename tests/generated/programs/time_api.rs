//! A user's tests of a monitor with a clock, a window of one day, and a `lately`.

mod monitor;

use std::time::{Duration, UNIX_EPOCH};

use monitor::{Event, Monitor, Time, Verdict};

const HOUR: i64 = 3_600_000_000;

fn event(hour: i64, ok: bool) -> Event {
    let at = Time::from_unix_micros(hour * HOUR);
    Event { at, ok }
}

#[test]
fn a_time_is_made_from_the_system_time() {
    let later = UNIX_EPOCH + Duration::from_nanos(2_500);
    let earlier = UNIX_EPOCH - Duration::from_nanos(2_500);
    let micros = [later, earlier].map(|time| Time::from(time).unix_micros());
    assert_eq!(micros, [2, -3]);
}

#[test]
fn a_time_outside_the_calendar_is_refused() {
    let mut monitor = Monitor::new();
    let far = event(24 * 366 * 300, true);
    assert_eq!(monitor.observe(&far).unwrap_err().field, "at");
    assert_eq!(monitor.advance(far.at).unwrap_err().field, "at");
    assert_eq!(monitor.events(), 0);
}

#[test]
fn a_window_empties_as_time_passes() {
    let mut monitor = Monitor::new();
    monitor.observe(&event(0, true)).unwrap();
    monitor.observe(&event(12, false)).unwrap();
    assert_eq!(monitor.measures().daily().estimate, Some(0.5));
    // A bucket is an hour and a half, so the window then starts at hour 6.
    monitor.advance(Time::from_unix_micros(31 * HOUR)).unwrap();
    let (report, start) = (monitor.report(), Time::from_unix_micros(6 * HOUR));
    assert_eq!(report.measures().daily().estimate, Some(0.0));
    let stretch = report.stretches().daily();
    assert_eq!((stretch.events, stretch.since), (1, Some(start)));
    monitor.advance(Time::from_unix_micros(99 * HOUR)).unwrap();
    assert_eq!(monitor.measures().daily().estimate, None);
}

#[test]
fn step_shows_an_alarm_at_once() {
    let mut monitor = Monitor::new();
    for _ in 0..256 * 400 {
        monitor.step(&event(1, true)).unwrap();
    }
    let mut verdict = || monitor.step(&event(1, false)).unwrap().requirements().steady();
    assert_eq!((1..1000).find(|_| verdict() == Verdict::Violated), Some(256));
    let stretch = monitor.stretches().steady();
    assert_eq!((stretch.events, stretch.since), (256, Some(event(1, true).at)));
}

#[test]
fn two_streams_with_lately_do_not_merge() {
    let mut monitor = Monitor::new();
    monitor.observe(&event(1, true)).unwrap();
    let mut empty = Monitor::new();
    empty.merge(&monitor).unwrap();
    assert_eq!(empty.report(), monitor.report());
    let refusal = empty.merge(&monitor).unwrap_err().to_string();
    assert!(refusal.contains("order of one stream"), "{refusal}");
}
