//! What a user can do with a monitor that has follow-ups, as `docs/generated.md` describes it.

mod monitor;

use monitor::fields::{Group, LabelGrade};
use monitor::follow_ups::Label;
use monitor::{CaseError, Event, Key, Monitor, Time, Verdict};

fn day(number: i64) -> Time {
    Time::from_unix_micros(number * 86_400_000_000)
}

fn loan(id: u64, at: i64) -> Event {
    Event { loan: id.into(), at: day(at), group: Group::A, amount: 1 }
}

fn label(id: &str, at: i64, grade: LabelGrade) -> Label {
    Label { loan: Key::from(id), at: day(at), grade }
}

#[test]
fn a_case_is_counted_when_its_deadline_has_passed() {
    let mut monitor = Monitor::new();
    monitor.observe_all(&[loan(1, 0), loan(2, 0), loan(3, 5)]).unwrap();
    monitor.observe_label(&label("1", 3, LabelGrade::Good)).unwrap();
    monitor.observe_label(&label(" 2.0", 30, "Bad".parse().unwrap())).unwrap();
    monitor.observe_label(&label("02", 4, LabelGrade::Good)).unwrap();
    assert_eq!((monitor.follow_ups().label.matched, monitor.follow_ups().label.unmatched), (2, 1));
    monitor.advance(day(30)).unwrap();
    assert_eq!((monitor.measures().share().estimate, monitor.measures().good(Group::A).estimate), (Some(1.0), None));
    monitor.advance(day(31)).unwrap();
    assert_eq!((monitor.cases().closed, monitor.cases().open, monitor.events()), (2, 1, 3));
    let report = monitor.step(&loan(4, 31)).unwrap();
    assert_eq!(report.measures().good(Group::A).estimate, Some(0.5));
    assert_eq!(report.requirements().sound(), Verdict::Undecided);
    assert_eq!(report.stretches().monthly().events, 2);
    let names: Vec<_> = report.iter().map(|entry| entry.name).collect();
    assert_eq!(names, ["good", "good", "share", "monthly", "sound"]);
    assert!(report.to_string().starts_with("events: 4\ngood[A]: 0.5"));
}

#[test]
fn a_dropped_follow_up_or_a_tie_makes_its_kind_missing() {
    let mut monitor = Monitor::new();
    monitor.observe_all(&[loan(1, 0), loan(2, 0), loan(3, 0)]).unwrap();
    for (id, grade) in [("1", LabelGrade::Good), ("2", LabelGrade::Bad), ("3", LabelGrade::Good), ("3", LabelGrade::Bad)] {
        monitor.observe_label(&label(id, 1, grade)).unwrap();
    }
    monitor.gap_label(2.into(), None);
    assert_eq!(monitor.close_all(), Err(CaseError::Tie { follow_up: "label", number: 4 }));
    assert_eq!((monitor.measures().good(Group::A).estimate, monitor.cases().open), (Some(1.0), 0));
}

#[test]
fn a_refused_event_changes_nothing() {
    let mut monitor = Monitor::new();
    monitor.set_max_open_cases(1);
    monitor.observe(&loan(1, 0)).unwrap();
    let before = monitor.to_state();
    assert_eq!(monitor.observe(&loan(2, 0)), Err(CaseError::TooManyOpen));
    let refused = monitor.observe(&Event { amount: 11, ..loan(2, 0) }).unwrap_err();
    assert_eq!(refused.to_string(), "`amount` is outside its range");
    assert!(monitor.observe_label(&label("1", 1 << 20, LabelGrade::Good)).is_err());
    assert!(monitor.advance(day(1 << 20)).is_err() && monitor.save(&mut [0; 9]).is_err());
    assert_eq!(monitor.to_state(), before);
}

#[test]
fn monitors_merge_once_their_cases_have_closed() {
    let [mut first, mut second] = [1, 2].map(|id| {
        let mut monitor = Monitor::default();
        monitor.observe(&loan(id, 0)).unwrap();
        monitor
    });
    assert_eq!(first.merge(&second).unwrap_err().to_string(), "states with open cases cannot be merged");
    first.close_all().unwrap();
    second.close_all().unwrap();
    first.merge(&second).unwrap();
    assert_eq!((first.events(), first.cases().closed), (2, 2));
    fn can_be_shared(_: impl Clone + Send + Sync) {}
    can_be_shared(first);
}
