//! Which cases are calibrated under which settings.

use crate::hard_cases::*;

pub fn independent() -> Vec<(Case, String)> {
    let cases = || {
        vec![
            applicants("even", EVEN, 500).with_a_hump(),
            applicants("equal rates", ALIKE, 1000),
            applicants("a group of 1%", RARE_GROUP, 2000),
            applicants("rates of 0.01", RARE_OUTCOME, 1000),
            applicants("rates of 0 and 1", CERTAIN, 300),
            applicants("few events", EVEN, 20),
        ]
    };
    let mut all = under("independent", "tight classic", cases);
    all.extend(under("independent", "tight", || {
        vec![
            applicants("equal rates", ALIKE, 1000).audited(),
            applicants("a group of 1%", RARE_GROUP, 2000).audited(),
        ]
    }));
    all.extend(jointly("independent", || applicants("even", EVEN, 500)));
    all
}

pub fn markov() -> Vec<(Case, String)> {
    let cases = || {
        vec![
            loans("even", EVEN, 1000).with_a_hump(),
            loans("a group of 1%", RARE_GROUP, 4000),
            loans("rates of 0.01", RARE_OUTCOME, 2000),
            loans("rates of 0 and 1", CERTAIN, 300),
            sticky("sticky, far start", 2000),
            fees("optional fees", 1000),
        ]
    };
    let mut all = under("markov", "tight classic per_variable", cases);
    all.extend(jointly("markov", || loans("even", EVEN, 1000)));
    all
}

pub fn mixing() -> Vec<(Case, String)> {
    let quick = || {
        vec![
            applicants("a group of 1%", RARE_GROUP, 4000),
            applicants("rates of 0 and 1", CERTAIN, 2000),
        ]
    };
    [
        under("mixing 1", "tight classic", quick),
        under("mixing 7", "tight classic", || {
            vec![eras("eras", true, 8000)]
        }),
        under("mixing 7", "tight", || {
            vec![eras("eras, far start", false, 4000)]
        }),
        under("mixing 7", "tight", || {
            vec![eras("eras", true, 4000).audited()]
        }),
        under("mixing 17", "tight classic", || vec![moods("sticky", 8000)]),
        under("mixing 75", "tight", || {
            vec![sticky("sticky, far start", 8000)]
        }),
        jointly("mixing 7", || eras("eras", true, 2000)).into(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn nothing() -> Vec<(Case, String)> {
    let cases = || {
        vec![
            applicants("a group of 1%", RARE_GROUP, 1000),
            applicants("rates of 0 and 1", CERTAIN, 300),
            eras("eras, far start", false, 500),
            sticky("sticky, far start", 1000),
        ]
    };
    let mut all = under("nothing", "tight", cases);
    all.extend(jointly("nothing", || applicants("even", EVEN, 300)));
    all
}

/// Each case with each method and guarantee.
fn under(assumption: &str, methods: &str, cases: impl Fn() -> Vec<Case>) -> Vec<(Case, String)> {
    let settings = methods.split(' ').flat_map(|method| {
        ["uniform", "pointwise"].map(|guarantee| {
            format!("assume {assumption} confidence 95% {guarantee} method {method}")
        })
    });
    settings
        .flat_map(|settings| {
            cases()
                .into_iter()
                .map(move |case| (case, settings.clone()))
        })
        .collect()
}

fn jointly(assumption: &str, case: impl Fn() -> Case) -> [(Case, String); 2] {
    ["uniform", "pointwise"].map(|guarantee| {
        (
            case(),
            format!("assume {assumption} confidence 95% {guarantee} jointly"),
        )
    })
}
