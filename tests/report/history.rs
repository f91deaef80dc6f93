use fairc::__private::lower::Program;
use fairc::__private::report::History;
use fairc::__private::runtime::Tally;

use crate::fixtures::{no_counts, program};

const EVENT: &str = "event { x: bool, y: bool } assume independent";

/// Every moment that is due up to `end`. Each tally's sum says which one it is, and needs over 64 bits.
fn recorded(program: &Program, end: u64) -> History {
    let (mut history, mut counts) = (History::default(), no_counts(program));
    while history.next_due() <= end {
        counts.events = history.next_due();
        for (tally, planned) in counts.tallies.iter_mut().zip(&program.registers) {
            *tally = Tally {
                count: counts.events,
                sum: planned.key.fingerprint,
                squares: u128::MAX,
            };
        }
        history.record(program, &counts);
    }
    history
}

#[test]
fn it_stays_small_and_evenly_spread() {
    let program = program(&format!("{EVENT} measure m = P(x)"));
    let events = |end| {
        Vec::from_iter(
            recorded(&program, end)
                .counts(&program)
                .iter()
                .map(|counts| counts.events),
        )
    };
    assert_eq!(events(6), [1, 2, 3, 4, 5, 6]);
    let long = events(10u64.pow(15));
    assert_eq!((long.len(), long[0]), (64, 1));
    assert!(long[63] > 8 * 10u64.pow(14));
    assert!(
        long.windows(2)
            .all(|pair| pair[0] < pair[1] && pair[1] <= 3 * pair[0]),
        "{long:?}"
    );
}

#[test]
fn it_survives_storage_and_edits_to_the_spec() {
    let before = program(&format!(
        "{EVENT} measure a = P(x) measure b = P(y) measure c = P(y | x)"
    ));
    let stored = serde_json::to_value(recorded(&before, 3)).unwrap();
    let history: History = serde_json::from_value(stored).unwrap();

    let edited = program(&format!(
        "{EVENT} measure renamed = P(y | x) measure b = P(y)"
    ));
    assert_eq!(history.counts(&edited).len(), 3);
    assert_eq!(
        history.counts(&edited),
        recorded(&edited, 3).counts(&edited)
    );
    assert_eq!(
        history.counts(&program(&format!("{EVENT} measure new = P(x | y)"))),
        []
    );
}
