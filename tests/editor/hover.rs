//! What hover says. The ranges and arities are worked out from the spec below.

use crate::at_cursor;

const SPEC: &str = r#"let top = 2 * 5
event {
    /// From the bureau.
    score: int in [1, top] from "decile",
    pay: optional real in [0, 2.5],
    sex: { Female, Male },
    ok: bool,
}
assume independent
let rise = score@2 - score
let twice(x) = 2 * x
let month = 30 days
atom both[4] = ok then ok
measure gap = P(ok | Male) - P(ok | Female)
measure rate[s in sex] = P(ok | s)
measure mean = E(twice(score)) + E(twice(pay))
measure ratio = demographic_parity_ratio(ok, sex)
require fair: abs(gap) <= 0.1
"#;

/// The code and the paragraphs for the first place where `text` stands.
fn hover(spec: &str, text: &str) -> (String, Vec<String>) {
    let (document, offset) = at_cursor(&spec.replacen(text, &format!("‸{text}"), 1));
    let (_, description) = document.hover(offset).unwrap();
    (description.code, description.paragraphs)
}

#[test]
fn a_field_or_a_let_has_its_type_range_and_arity() {
    for (text, expected) in [
        (
            "score@",
            "A field: a whole number from 1 to 10. Arity 1: it reads one event.",
        ),
        (
            "pay:",
            "A field that may be missing: a number from 0 to 2.5. Arity 1: it reads one event.",
        ),
        (
            "ok:",
            "A field: a truth value. Arity 1: it reads one event.",
        ),
        (
            "sex:",
            "A field: one of several variants. Arity 1: it reads one event.",
        ),
        (
            "rise",
            "A name for a whole number from -9 to 9. Arity 3: it reads 3 consecutive events.",
        ),
        (
            "both",
            "An atom: a truth value. Arity 4: it reads 4 consecutive events.",
        ),
        (
            "twice",
            "A function. Its calls give a number from 0 to 20. Arity 1: it reads one event.",
        ),
        ("top]", "A name for a number, `10`."),
        ("month", "A name for a span, `30 days`."),
        ("Male)", "A variant of `sex`."),
    ] {
        assert_eq!(hover(SPEC, text).1[0], expected);
        let mistaken = format!("{SPEC}measure typo = P(nope) let broken = (");
        assert_eq!(hover(&mistaken, text).1[0], expected);
    }
    let (code, paragraphs) = hover(SPEC, "score@");
    assert_eq!(code, r#"score: int in [1, top] from "decile""#);
    assert_eq!(paragraphs[1], "From the bureau.");
}

#[test]
fn a_measure_has_its_range_and_its_bound_in_one_line() {
    assert_eq!(
        hover(SPEC, "gap)").1,
        [
            "A measure, from -1 to 1. Its 95% interval can be read at any time. Bound: Ville's inequality for the means' total evidence."
        ]
    );
    assert_eq!(
        hover(&format!("{SPEC}confidence 99% pointwise"), "rate").1,
        [
            "A measure for each value of the indices, from 0 to 1. Its 99% interval is for one look, at a time fixed in advance. Bound: Clopper–Pearson."
        ]
    );
    assert_eq!(
        hover(&format!("{SPEC}let broken = ("), "gap)").1,
        ["A measure, from -1 to 1. It gets its bound once the spec has no error."]
    );
    let drifting = SPEC.replace("independent", "nothing confidence 90% jointly");
    let promise = "Its 90% interval, jointly with the others, is about the events so far alone, and can be read";
    assert!(hover(&drifting, "gap)").1[0].contains(promise));
}

#[test]
fn builtins_metrics_and_words_have_their_meanings() {
    assert_eq!(
        hover(SPEC, "abs"),
        (
            "abs(x)".to_owned(),
            vec!["The size of a number, without its sign.".to_owned()]
        )
    );
    let (code, meaning) = hover(SPEC, "demographic");
    assert_eq!(code, "demographic_parity_ratio(decision, field)");
    assert!(meaning[0].starts_with("The lowest selection rate"));
    assert!(hover(SPEC, "independent").1[0].contains("one distribution"));
    assert!(hover(SPEC, "@").1[0].contains("events later"));
    assert!(hover(SPEC, "| Male").1[0].starts_with("Among the events"));
    let hidden = hover(&format!("{SPEC}let abs(x) = x"), "abs");
    assert_eq!(hidden.0, "let abs(x) = x");
}
