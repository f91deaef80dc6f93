//! Which edits to a spec leave its state usable.

use fairc::__private::events::Value;
use fairc::__private::interpret::{Counts, Monitor, MonitorError};
use fairc::__private::runtime::StateError;

use crate::streams::{Row, batch, example, observed, program, stream};

const SPEC: &str = "event { group: { A, B, Other = _ }, ok: bool } assume mixing 2
    measure next = P(A -> ok) measure far = P(ok@3 | B) require fair: next >= 0.5";

/// Rows such as `A1`, read as the spec reads them.
fn rows(monitor: &Monitor, log: &str) -> Vec<Row> {
    let row = |word: &str| {
        let fields = monitor.program().schema.fields.iter().map(|field| {
            let spelled = field
                .variants()
                .iter()
                .position(|v| v.spellings.contains(&word[..1].to_owned()));
            let position = spelled.or_else(|| field.variants().iter().position(|v| v.catch_all));
            position.map_or(Value::Truth(word.ends_with('1')), |position| {
                Value::Variant(position as u32)
            })
        });
        Some(fields.collect())
    };
    log.split_whitespace().map(row).collect()
}

fn after(spec: &str, log: &str) -> Monitor {
    let blank = Monitor::new(program(spec));
    observed(&blank, &rows(&blank, log))
}

/// Checks, at every cut, that pieces saved under one spec resume and merge under another.
#[track_caller]
fn assert_survives(before: &str, edited: &str) {
    let words: Vec<_> = "B1 A0 C1 A1 B0 D1 A0 B1 C0 A1 A1".split(' ').collect();
    let expected: Counts = after(edited, &words.join(" ")).counts();
    for cut in 0..=words.len() {
        let (first, second) = (words[..cut].join(" "), words[cut..].join(" "));
        let restore = |log| Monitor::restore(program(edited), &after(before, log).save()).unwrap();
        let (mut resumed, mut merged) = (restore(&first), restore(&first));
        resumed
            .observe(&batch(resumed.program(), &rows(&resumed, &second)))
            .unwrap();
        merged.merge(&restore(&second)).unwrap();
        assert_eq!(
            [resumed.counts(), merged.counts()],
            [expected.clone(), expected.clone()],
            "cut {cut}"
        );
        assert_eq!(resumed.warnings(), [""; 0]);
    }
}

#[test]
fn names_comments_order_and_thresholds_can_change() {
    assert_survives(
        SPEC,
        r#"// Edited.
        event { granted: bool from "ok", team: { Second = "B", First = "A", Rest = _ } from "group" }
        assume mixing 2
        /// Three on.
        measure distant = P(granted@3 | Second)
        measure following = P(First -> granted) require just: following >= 0.9"#,
    );
}

#[test]
fn dropping_a_measure_can_shorten_the_window() {
    assert_survives(SPEC, &SPEC.replace("measure far = P(ok@3 | B)", ""));
}

#[test]
fn variants_that_no_mean_names_can_be_regrouped() {
    let split = SPEC.replace("{ A, B,", "{ C, A, B,");
    assert_survives(SPEC, &split);
    assert_survives(&split, SPEC);
}

#[test]
fn two_fields_can_read_one_column() {
    let twice = r#"event { one: { A, NotA = _ } from "group", two: { B, NotB = _ } from "group", ok: bool }
        assume mixing 2 measure next = P(A -> ok) measure far = P(ok@3 | B)"#;
    assert_survives(twice, twice);
    assert_survives(twice, SPEC);
}

#[test]
fn a_dropped_variant_at_an_edge_is_refused() {
    let spec = |variants| {
        format!("event {{ group: {{ {variants} }} }} assume markov measure m = P(A -> B)")
    };
    let restored = Monitor::restore(
        program(&spec("A, B")),
        &after(&spec("A, B, C"), "A B C").save(),
    );
    assert_eq!(restored.err(), Some(StateError::UnknownValue.into()));
}

#[test]
fn a_mean_that_was_never_counted_is_refused_by_name() {
    let grown = program(&format!("{SPEC} measure more = P(ok | B)"));
    let refusal = Monitor::restore(grown.clone(), &after(SPEC, "A1 B0").save()).err();
    assert_eq!(
        refusal,
        Some(MonitorError::NeverCounted(vec!["P(ok | B)".into()]))
    );
    assert!(Monitor::restore(grown, &after(SPEC, "").save()).is_ok());
}

#[test]
fn a_change_of_settings_stays_on_record() {
    let looser = SPEC.replace("mixing 2", "mixing 1.5 confidence 80% pointwise");
    let changed = Monitor::restore(program(&looser), &after(SPEC, "A1 B0").save()).unwrap();
    let changes = |monitor: &Monitor| {
        monitor
            .warnings()
            .iter()
            .map(|text| text.split([',', ';']).nth(1).unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        changes(&changed),
        [
            " from `mixing 2` to `mixing 1.5`",
            " from 0.95 to 0.8",
            " from `uniform` to `pointwise`"
        ]
    );

    let saved_again = Monitor::restore(program(&looser), &changed.save()).unwrap();
    assert_eq!(saved_again.warnings(), changed.warnings());

    let mut merged = after(SPEC, "A1");
    merged
        .merge(&Monitor::restore(program(SPEC), &changed.save()).unwrap())
        .unwrap();
    assert_eq!(changes(&merged)[1], " from 0.8 to 0.95");
}

#[test]
fn any_one_measure_can_be_all_that_is_kept() {
    let chain = "event { state: { A, B, C } } assume markov
measure one = P(A -> C) * P(A -> B) * P(B -> A)
measure other = P(B -> A) * P(A -> B) * P(A -> C) + P(A -> A)
measure third = P(A -> A) * (P(A -> B) + 2 * P(A -> C)) / (P(C -> A) + P(A -> C))";
    for spec in [
        chain.to_owned(),
        example("products.fair"),
        example("hypercube.fair"),
    ] {
        let (head, measures) = spec.split_once("\nmeasure").unwrap();
        for method in ["tight", "classic"] {
            let whole = program(&format!("{spec}\nmethod {method}"));
            let rows = stream(&whole, 300, 0, 1);
            let saved = observed(&Monitor::new(whole), &rows[..150]).save();
            for measure in measures.split("\nmeasure") {
                let part = program(&format!("{head}\nmethod {method} measure{measure}"));
                let resumed = Monitor::restore(part.clone(), &saved);
                let mut resumed =
                    resumed.unwrap_or_else(|cause| panic!("{method}{measure}: {cause}"));
                resumed.observe(&batch(&part, &rows[150..])).unwrap();
                assert_eq!(resumed.counts(), observed(&resumed, &rows).counts());
            }
        }
    }
}
