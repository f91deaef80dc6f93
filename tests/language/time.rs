//! What the `time` type, spans, `recent` and `lately` come to in a checked spec.

use fairc::__private::runtime::Lookback;
use fairc::__private::spec::{Claim, Comparison, Expr, Solver, Spec, Term};

use crate::{assert_values, compile};

const CHICAGO: &str = r#"event { at: time in "America/Chicago", granted: bool }"#;

fn spec(items: &str) -> Spec {
    compile(&format!("{CHICAGO}\nassume independent\n{items}")).spec
}

/// The spec's `where`, as its labels show it.
fn shown(condition: &str) -> String {
    let spec = spec(&format!("where {condition}\nmeasure m = P(granted)"));
    spec.exprs.text(spec.filter.unwrap())
}

#[test]
fn a_literal_is_whole_microseconds_in_the_fields_zone() {
    // The seconds are from `TZ=America/Chicago date -d … +%s`.
    for (condition, comparison, micros) in [
        (
            r#"at < "2026-01-31""#,
            Comparison::Less,
            1_769_839_200_000_000_i64,
        ),
        (
            r#"at <= "2026-01-31""#,
            Comparison::AtMost,
            1_769_925_599_999_999,
        ),
        (
            r#""2026-01-31T06:00:00Z" < at"#,
            Comparison::Greater,
            1_769_839_200_000_000,
        ),
        (
            r#"at >= "2200-01-01T00:00:00.000001Z""#,
            Comparison::AtLeast,
            7_258_118_400_000_001,
        ),
    ] {
        let spec = spec(&format!("where {condition}\nmeasure m = P(granted)"));
        let Expr::Compare(_, found, bound) = spec.exprs[spec.filter.unwrap()] else {
            panic!("{condition} is no comparison");
        };
        assert_eq!(
            (found, spec.exprs.range(bound).low as i64),
            (comparison, micros)
        );
    }
}

#[test]
fn a_date_is_its_whole_day() {
    // Clocks go forward on the 8th, so that day has 23 hours.
    let log = "at,granted
2026-03-07T23:59:59.999999-06:00,true
2026-03-08T00:00:00-06:00,true
2026-03-08T23:59:59.999999-05:00,false
2026-03-09T00:00:00-05:00,false
2026-03-10T00:00:00-05:00,false
";
    assert_values(
        CHICAGO,
        log,
        &[
            (r#"P(at < "2026-03-08")"#, 0.2),
            (r#"P(at <= "2026-03-08")"#, 0.6),
            (r#"P(at > "2026-03-08")"#, 0.4),
            (r#"P(at >= "2026-03-08")"#, 0.8),
            (r#"P(granted | at == "2026-03-08")"#, 0.5),
            (r#"P(at != "2026-03-08")"#, 0.6),
            (r#"P(at == "2026-03-08 00:00")"#, 0.2),
            (r#"P(at in ["2026-03-08", "2026-03-09"])"#, 0.6),
            (r#"P(at in { "2026-03-07", "2026-03-10" })"#, 0.4),
            (r#"P(at@1 == "2026-03-08")"#, 0.5),
        ],
    );
}

#[test]
fn labels_show_times_as_a_spec_writes_them() {
    for written in [
        r#"at <= "2026-01-31""#,
        r#"at < "2026-01-31""#,
        r#"at > "1950-06-01""#,
        r#"at <= "2026-01-31 00:00:00""#,
        r#"at >= "2200-12-30 14:05:00.000001""#,
        // The second 01:30 of that night.
        r#"at < "2026-11-01T07:30:00Z""#,
    ] {
        assert_eq!(shown(written), written);
    }
    assert_eq!(shown(r#"not at <= "2026-01-31""#), r#"at > "2026-01-31""#);
}

#[test]
fn the_solver_tells_microseconds_apart_in_the_last_year() {
    let can_lie_between = |micros: u8| {
        let spec = spec(&format!(
            r#"measure a = P(granted | at > "2200-12-30 00:00:00.000001")
               measure b = P(granted | at < "2200-12-30 00:00:00.00000{micros}")"#
        ));
        let roots = Vec::from_iter(spec.measures.iter().map(|item| item.entries[0]));
        let means = spec.terms.means_in(&roots).into_iter();
        let conditions = Vec::from_iter(means.map(|mean| spec.terms[mean].condition));
        Solver::new(&spec.exprs).can_hold(&conditions)
    };
    assert!(!can_lie_between(2));
    assert!(can_lie_between(3));
}

#[test]
fn spans_have_their_units_lengths() {
    let seconds = |seconds: u64| Lookback::Microseconds(seconds * 1_000_000);
    for (span, expected) in [
        ("1 second", seconds(1)),
        ("90 minutes", seconds(5400)),
        ("1.5 hours", seconds(5400)),
        ("30 days", seconds(2_592_000)),
        ("1 week", seconds(604_800)),
        ("_n days", seconds(1_728_000)),
        ("(2 * _n) events", Lookback::Events(40)),
        ("_many", Lookback::Events(10_000)),
    ] {
        let spec = spec(&format!(
            "let _n = 20\nlet _many = 10_000 events\nlet over(x, span) = recent(x, span)
             measure m = over(P(granted), {span})"
        ));
        let term = &spec.terms[spec.measures[0].entries[0]];
        assert!(
            matches!(*term, Term::Recent(_, found) if found == expected),
            "{span}: {term:?}"
        );
    }
}

#[test]
fn recent_of_a_constant_is_that_constant() {
    let spec = spec(
        "measure half = 0.5\nmeasure a = recent(half, 1 day)\nmeasure b = recent(1 / 2, 1 day)\nmeasure c = P(granted)",
    );
    assert_eq!(spec.measures[1].entries, spec.measures[0].entries);
    assert_eq!(spec.measures[2].entries, spec.measures[0].entries);
}

#[test]
fn lately_is_around_each_entry_of_a_requirement() {
    let spec = spec(
        "let rare(x) = lately(P(x) < 0.9)
         require a[g in granted]: rare(granted == g)
         require b[g in granted]: P(granted == g) < 0.9",
    );
    let around = |claim: &Claim| Claim::Lately(Box::new(claim.clone()));
    let expected = Vec::from_iter(spec.requirements[1].entries.iter().map(around));
    assert_eq!(spec.requirements[0].entries, expected);
}

#[test]
fn markov_leaves_the_time_out_of_a_state_and_recent_means_alone() {
    let compiled = compile(
        r#"event { at: time, state: { A, B } }
           assume markov
           measure step = P(A -> B)
           measure share = recent(P(A | at > "2026-01-01"), 1 week)
           require mixed: lately(P(B) > 0.1)"#,
    );
    assert_eq!(compiled.spec.measures.len(), 2);
}

#[test]
fn a_spec_can_use_the_new_words_as_its_own_names() {
    assert_values(
        "event { time: int in [0, 9], days: int in [0, 9], week: { second, hours } }
         let events = 2
         let recent(x, y) = x * y
         let lately(x) = not x",
        "time,days,week\n1,4,second\n3,8,hours\n",
        &[
            ("recent(E(time), events)", 4.0),
            ("E(days - time | lately(second))", 5.0),
            ("P(week == hours)", 0.5),
        ],
    );
    compile("event { a: bool }\nlet events = 8\nassume mixing events\nmeasure m = P(a)");
}
