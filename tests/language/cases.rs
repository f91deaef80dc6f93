//! Keys, sequences and follow-ups, as the checker hands them on.

use fairc::__private::spec::{Cases, FieldId, FieldType, Mean, OutcomeSource, Spec};

use crate::{check, codes, compile};

const DAY: i64 = 86_400_000_000;

const LOANS: &str = r#"
    event { loan: key, at: time, granted: bool, person: key }
    event payment by loan within 90 days {
        at: optional time in "America/Chicago", loan: key, late: bool, fee: optional int in [-2, 5],
        amount: real in [0, 0.5], way: { Card, Cash, Cheque },
    }
    event label by person within 2 weeks { person: key, at: time, grade: { Good, Bad } }
    assume independent"#;

/// A spec with no error, in which names may be unused.
#[track_caller]
fn loans(items: &str) -> Spec {
    let analysis = check(&format!("{LOANS}\n{items}"));
    let compiled = analysis.compiled;
    compiled
        .unwrap_or_else(|| panic!("{items}\n{:#?}", analysis.diagnostics))
        .spec
}

fn means(spec: &Spec) -> Vec<Mean> {
    let ids = spec.terms.means_in(&spec.measures[0].entries).into_iter();
    ids.map(|id| spec.terms[id]).collect()
}

fn conjuncts(spec: &Spec, mean: Mean) -> Vec<String> {
    let parts = spec.exprs.conjuncts(mean.condition).into_iter();
    let mut texts = Vec::from_iter(parts.map(|id| spec.exprs.text(id)));
    texts.sort();
    texts
}

/// The name, the type and whether it is optional, for each fold.
fn folds(spec: &Spec) -> Vec<(&str, FieldType, bool)> {
    let outcomes = spec.follow_ups().iter().flat_map(|kind| &kind.outcomes);
    let folds = outcomes.filter(|it| !matches!(it.source, OutcomeSource::Latest(_)));
    let fields = folds.map(|it| &spec.exprs.schema()[it.field]);
    Vec::from_iter(fields.map(|it| (it.name.as_str(), it.ty.clone(), it.optional)))
}

#[test]
fn a_sequence_has_its_key_and_its_deadline() {
    for (heading, expected) in [
        ("by who", None),
        ("by who within 30 days", Some(30 * DAY)),
        ("by who within (2 * 6) hours", Some(DAY / 2)),
        ("by who within _month", Some(28 * DAY)),
    ] {
        let text = format!(
            "event {heading} {{ at: time, who: key, s: {{ A, B }} }} let _month = 4 weeks
             assume markov measure m = P(A -> B)"
        );
        let cases = compile(&text).spec.cases;
        assert!(
            matches!(cases, Some(Cases::Sequences { key: FieldId(1), within }) if within == expected),
            "{heading}: {cases:?}"
        );
    }
}

#[test]
fn each_follow_up_has_its_own_keys_and_deadline() {
    let spec = loans("measure m = P(any(label))");
    let kinds = spec.follow_ups().iter();
    assert_eq!(
        Vec::from_iter(kinds.map(|it| (it.name.as_str(), it.key.0, it.opening_key.0, it.within))),
        [
            ("payment", 1, 0, Some(90 * DAY)),
            ("label", 0, 3, Some(14 * DAY))
        ]
    );
    assert_eq!((spec.schema.fields.len(), spec.schema.added), (4, 0));
}

#[test]
fn the_words_of_cases_are_still_names() {
    compile(
        "event { key: bool, within: int in [0, 9], days: bool, time: bool }
         assume independent measure m = E(within | key and days and time and within > .5)",
    );
    compile(
        "event { within: key, time: time } let days = 3
         event key by within within days days { within: key, days: bool, key: bool, time: time }
         assume independent measure m = P(key.days | key.key)",
    );
    compile(
        "event { days: key } event within by days { days: key }
         assume independent measure m = P(any(within))",
    );
}

#[test]
fn a_fold_has_the_range_of_its_values() {
    let spec = loans(
        "measure m = P(any(label) and count(payment) > 1 and all(x in payment: x.late)
            and sum(p in payment: p.fee) > 1 and sum(p in payment: or_else(p.fee, 1)) > 1
            and sum(p in payment: p.amount) > 1)",
    );
    let most = (1_i64 << 32) - 1;
    let int = |low, high| FieldType::Int {
        low: low * most,
        high: high * most,
    };
    let real = FieldType::Real {
        low: 0.0,
        high: most as f64 / 2.0,
    };
    assert_eq!(
        folds(&spec),
        [
            ("count(payment)", int(0, 1), false),
            ("all(x in payment: x.late)", FieldType::Bool, false),
            ("sum(p in payment: p.fee)", int(-2, 5), true),
            (
                "sum(p in payment: if(missing(p.fee), 1, p.fee))",
                int(-2, 5),
                false
            ),
            ("sum(p in payment: p.amount)", real, false),
            ("any(label)", FieldType::Bool, false),
        ]
    );
}

#[test]
fn equal_folds_are_one_field() {
    let spec = loans(
        "let is_late(one) = one.late
         let came(kind) = any(kind)
         measure a = P(any(p in payment: p.late)) + P(any(q in payment: is_late(q)))
         measure b = P(came(payment)) + P(any(p in payment: true))
         measure c[w in {Card, Cash}] = P(any(p in payment: p.way == w)) + P(any(p in payment: w))",
    );
    assert_eq!(
        Vec::from_iter(folds(&spec).into_iter().map(|(name, ..)| name)),
        [
            "any(p in payment: p.late)",
            "any(payment)",
            "any(p in payment: Card)",
            "any(p in payment: Cash)"
        ]
    );
}

#[test]
fn a_skipped_follow_up_never_reads_as_none() {
    for measure in [
        "P(any(label))",
        "P(granted | not any(label))",
        "P(missing(label.grade))",
        "P(or_else(label.grade, Bad) == Bad)",
        "P(Good)",
        "P(granted or any(label) and false)",
        "P(granted | any(label) or not any(label))",
        "P(granted and count(label) >= 0)",
        "P(if(true, granted, any(label)))",
        "E(count(label)^0)",
        "P(labelled)",
        "P(Quiet)",
        "equalized_odds_difference(granted, any(label), granted)",
    ] {
        let spec = loans(&format!(
            "measure m = {measure} let labelled = any(label) derive news {{ Quiet = not labelled, Loud = _ }}"
        ));
        for mean in means(&spec) {
            let conjuncts = conjuncts(&spec, mean);
            let has = |text: &str| conjuncts.iter().any(|it| it == text);
            assert!(
                has("false") || has("not missing(label)"),
                "{measure}: {conjuncts:?}"
            );
            assert!(!has("not missing(payment)"), "{measure}");
        }
    }
}

#[test]
fn only_what_can_be_missing_leaves_cases_out() {
    for (measure, also) in [
        (
            "P(any(p in payment: p.late and p.at > \"2026-01-01\"))",
            None,
        ),
        ("P(any(p in payment: missing(p.fee)))", None),
        ("P(or_else(payment.late, false))", None),
        ("P(payment.late)", Some("not missing(payment.late)")),
        ("P(Cash)", Some("not missing(payment.way)")),
        (
            "P(any(p in payment: p.fee > 0))",
            Some("not missing(any(p in payment: p.fee > 0))"),
        ),
    ] {
        let spec = loans(&format!("measure m = {measure}"));
        let mut expected = Vec::from_iter(also.into_iter().chain(["not missing(payment)"]));
        expected.sort_unstable();
        assert_eq!(conjuncts(&spec, means(&spec)[0]), expected, "{measure}");
    }
}

#[test]
fn a_date_is_read_in_the_zone_of_its_field() {
    // 2026-01-01T00:00:00Z, and six hours later.
    for (field, seconds) in [
        ("label.at", 1_767_225_600.0),
        ("payment.at", 1_767_247_200.0),
    ] {
        let spec = loans(&format!("measure m = P({field} >= \"2026-01-01\")"));
        let bound = spec.exprs[means(&spec)[0].value].operands()[1];
        assert_eq!(spec.exprs.range(bound).low, seconds * 1e6, "{field}");
    }
}

#[test]
fn an_index_runs_over_a_field_of_the_latest() {
    let spec = loans(
        "measure m[g in label.grade, l in payment.late] = P(granted | g and payment.late == l)",
    );
    assert_eq!(
        spec.measures[0].index_of(2),
        [("label.grade", "Bad"), ("payment.late", "false")]
    );
}

#[test]
fn a_mean_needs_a_range_that_no_count_decides() {
    for (value, is_bounded) in [
        ("min(count(payment), 5)", true),
        ("min(2 * count(payment) - 1, 5)", true),
        ("clamp(sum(p in payment: p.fee), -9, 9)", true),
        ("if(count(payment) > 2, payment.amount, 0)", true),
        ("1 / (1 + count(payment))", true),
        ("count(payment)", false),
        ("count(payment) / 1e6", false),
        ("min(count(payment), 1e12)", false),
        ("min(sum(p in payment: p.fee), 9)", false),
        ("if(granted, count(label), 0)", false),
        (
            "count(p in payment: p.late) / max(count(payment), 1)",
            false,
        ),
    ] {
        let diagnostics = check(&format!("{LOANS} measure m = E({value})")).diagnostics;
        let mut errors = codes(&diagnostics);
        errors.retain(|code| code.starts_with('E'));
        assert_eq!(
            errors,
            if is_bounded { vec![] } else { vec!["E319"] },
            "{value}"
        );
    }
}
