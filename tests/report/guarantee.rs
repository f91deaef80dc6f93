use crate::fixtures::{audit, empty_report};

fn guarantee(settings: &str) -> String {
    let spec =
        format!("event {{ s: {{ A, B }} }} {settings} measure m = P(A -> B) require r: m < 0.5");
    empty_report(&spec).guarantee()
}

#[test]
fn each_setting_has_its_own_sentence() {
    let settings = [
        "assume independent",
        "assume independent confidence 99.9% pointwise jointly",
        "assume markov method classic",
        "assume mixing 7.45",
        "assume mixing 7.45 method classic",
        "assume nothing confidence 92%",
    ];
    insta::assert_snapshot!(
        settings
            .map(|text| format!("{text}\n{}\n", guarantee(text)))
            .join("\n")
    );
}

#[test]
fn only_unproved_bounds_admit_to_simulation() {
    let cases = [
        ("assume markov method classic", true),
        (
            "assume markov method classic confidence 95% pointwise",
            true,
        ),
        (
            "assume markov method per_variable confidence 95% pointwise",
            true,
        ),
        ("assume markov method per_variable", false),
        ("assume markov confidence 95% pointwise", false),
        ("assume mixing 3 method classic", false),
        ("assume independent method classic", false),
    ];
    for (settings, simulated) in cases {
        assert_eq!(
            guarantee(settings).contains("not proved"),
            simulated,
            "{settings}"
        );
    }
}

#[test]
fn classic_windows_need_gaps_that_are_unrelated_to_the_events() {
    let says_so = |(measure, method, skipped)| {
        let spec =
            format!("event {{ y: bool }} assume mixing 2 method {method} measure m = {measure}");
        let mut report = empty_report(&spec);
        report.skipped = skipped;
        report.guarantee().contains("proved only if")
    };
    let cases = [
        ("P(y -> y)", "classic", 1),
        ("P(y -> y)", "classic", 0),
        ("P(y -> y)", "tight", 1),
        ("P(y)", "classic", 1),
    ];
    assert_eq!(cases.map(says_so), [true, false, false, false]);
}

#[test]
fn it_covers_only_the_events_that_were_kept() {
    let says_so = |rows| {
        let output = audit(rows).run("run spec.fair log.csv --on-bad-row skip");
        output
            .stdout
            .replace('\n', " ")
            .contains("among the events kept")
    };
    assert_eq!(
        ["A,1\n", "A,1\n,1\n", "A,1\nC,1\n"].map(says_so),
        [false, true, true]
    );
}

#[test]
fn caveats_say_what_it_does_not_cover() {
    let event = "event { g: { A, B, C }, y: bool, pay: real in [0, 5000], age: int in [18, 99] }";
    let cases = [
        (
            "assume independent measure m = E(pay / 12 | age > 30)",
            Some("seen or not: pay in [0, 5000]."),
        ),
        (
            "assume independent measure m = P(pay > 9) + E(if(age > 30, 1, 0))",
            None,
        ),
        (
            "assume nothing measure m = P(y | A) - P(y | B)",
            Some("when the groups arrived"),
        ),
        ("assume nothing measure m = P(A then y)", Some("last event")),
        ("assume nothing measure m = P(A -> y)", None),
        (
            "assume independent require r[x in g]: P(y | x) > 0.5",
            Some("3 verdicts add up"),
        ),
        (
            "assume independent confidence 95% uniform jointly require r[x in g]: P(y | x) > 0.5",
            None,
        ),
    ];
    for (items, expected) in cases {
        let report = empty_report(&format!("{event} {items}"));
        let caveats = report.caveats();
        assert_eq!(
            caveats.len(),
            usize::from(expected.is_some()),
            "{items}: {caveats:?}"
        );
        if let Some(expected) = expected {
            let table = report.to_string().replace('\n', " ");
            assert!(
                table.contains(expected) && report.to_json().contains(expected),
                "{table}"
            );
        }
    }
}
