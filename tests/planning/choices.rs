//! Which bounds the planner picks, and how it spends δ.

use fairc::__private::plan::{Bound, Plan, Quantity, QuantityId, Test, Trend};

use crate::{compile, example, measure};

const PEOPLE: &str = "event { group: { A, B, C }, sex: { F, M }, y: bool, score: int in [0, 10] }
    let a = P(y | A)  let b = P(y | B)  let c = P(y | C)  let f = P(y | F)  let m = P(y | M)";

/// Each part's kind and number of means, such as `Joint2`.
fn shape(quantity: &Quantity) -> String {
    let name = |bound: &Bound| match bound {
        Bound::Joint { means, .. } => format!("Joint{}", means.len()),
        Bound::Linear(terms) => format!("Linear{}", terms.len()),
        Bound::Mixing { memory, .. } => format!("Mixing{memory}"),
        Bound::Pairs {
            listings, pairing, ..
        } => {
            format!(
                "{}Pairs{}",
                if pairing.is_fixed { "" } else { "Any" },
                listings.len()
            )
        }
        Bound::Strata { shares, .. } => format!("Strata{}", shares.len()),
        other => format!("{other:?}").split('(').next().unwrap().to_owned(),
    };
    let mut names: Vec<_> = quantity
        .parts
        .iter()
        .map(|part| name(&part.bound))
        .collect();
    names.sort();
    names.join(" ")
}

#[track_caller]
fn planned(settings: &str, formula: &str) -> Quantity {
    let (_, plan) = compile(&format!(
        "{PEOPLE} assume {settings} measure it = {formula}"
    ));
    let quantity = measure(&plan, "it").clone();
    let spent: f64 = quantity.parts.iter().map(|part| part.delta).sum();
    assert!(
        quantity.parts.is_empty() || (spent - 0.05).abs() < 1e-15,
        "{formula} spends {spent}"
    );
    quantity
}

#[test]
fn evidence_adds_only_between_disjoint_means() {
    for (formula, expected) in [
        ("a - b", "Joint2"),
        ("abs(1 - a / b)", "Joint2"),
        ("(a - b) / (a + b)", "Joint2"),
        ("a * b - c", "Joint3"),
        ("a - f", "Evidence Evidence"),
        ("(a - b) - (f - m)", "Joint2 Joint2"),
        ("a - b + f", "Evidence Joint2"),
        ("(a - b) * (f + a)", "Evidence Evidence Evidence"),
        ("max(a, b)", "Evidence Evidence"),
        ("max(abs(a - b), abs(f - m))", "Joint2 Joint2"),
        ("demographic_parity_difference(y, sex)", "Joint2"),
        ("demographic_parity_ratio(y, sex)", "Joint2"),
        ("P(y | score < 5) - P(y | score >= 5)", "Joint2"),
        ("P(y | score <= 5) - P(y | score >= 5)", "Evidence Evidence"),
    ] {
        assert_eq!(
            shape(&planned("independent", formula)),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn each_construction_is_found_only_where_its_proof_holds() {
    let (three, pointwise) = (
        "Evidence Evidence Evidence",
        "independent confidence 95% pointwise",
    );
    let guarded = "a / max(g in group, P(g) > 0.02: P(y | g))";
    let within = "sum(s in sex: P(s) * (P(y | A and s) - P(y | B and s)))";
    let weighted = "P(y | A by score) - P(y | B by score)";
    for (settings, formula, expected) in [
        (
            "independent",
            "demographic_parity_difference(y, group)",
            "Pairs3",
        ),
        (pointwise, "max(a, b, c) / min(a, b, c)", "Pairs3"),
        ("independent", "1 - a / max(a, b, c)", "Pairs3"),
        ("independent", "a - min(b, c)", "Pairs3"),
        ("independent", "a / max(a, b)", "Joint2"),
        (
            "independent",
            "P(y by score) / max(P(y by score), min(1, P(y by score)))",
            "Evidence",
        ),
        (
            "independent",
            "equalized_odds_ratio(y, F, group)",
            "Pairs3 Pairs3",
        ),
        ("independent", guarded, "AnyPairs3"),
        ("nothing", "demographic_parity_ratio(y, group)", "AnyPairs3"),
        ("independent", "max(a, b, f) - min(a, b, f)", three),
        ("independent", "max(a, b, c) - min(a, b)", three),
        ("independent", "max(a, b, c) - 2 * a", three),
        ("mixing 1", "a / max(a, b, c)", "Mixing1 Mixing1 Mixing1"),
        ("independent", "a - P(y)", "Evidence Joint2"),
        (
            pointwise,
            "P(y | F) / P(y | F and A)",
            "ClopperPearson Ratio",
        ),
        ("mixing 1", "a - P(y)", "Mixing1 Mixing1 Mixing1"),
        ("nothing", "a - P(y)", "Evidence Evidence"),
        ("independent", "a - P(F)", "Evidence Evidence"),
        (
            "independent",
            "2 * a * P(A | y) / (a + P(A | y))",
            "Evidence",
        ),
        (
            "independent",
            "2 * a * P(B | y) / (a + P(B | y))",
            "Evidence Evidence",
        ),
        ("independent", within, "Strata2"),
        (pointwise, within, "Strata2"),
        ("nothing", within, "Evidence Evidence Joint2 Joint2"),
        (
            pointwise,
            "P(F) * a + P(M) * b",
            &["ClopperPearson"; 4].join(" "),
        ),
        (pointwise, weighted, "Joint2"),
        ("independent", "E(score | A by score + 1)", "Evidence"),
        ("nothing", "P(y | A by score)", "Evidence Evidence"),
        (
            "independent",
            "E(score * (score + 1) | A) / E(score + 1 | A)",
            "Evidence Evidence",
        ),
    ] {
        assert_eq!(
            shape(&planned(settings, formula)),
            expected,
            "{formula} under {settings}"
        );
    }
}

#[test]
fn settings_never_change_what_a_weighted_mean_counts() {
    let counted = |settings| {
        let (_, plan) = compile(&format!(
            "{PEOPLE} assume {settings} measure it = E(score | A by score + 1)"
        ));
        let mut names = Vec::from_iter(plan.tallies.iter().map(|tally| tally.fingerprint.0));
        names.sort();
        names
    };
    assert_eq!(counted("independent"), counted("mixing 2 method classic"));
}

#[test]
fn windows_are_aligned_at_their_last_event() {
    // Both can read the same `y`, though no event is both A and B.
    assert_eq!(
        shape(&planned("nothing", "a - P(B -> y)")),
        "Evidence Evidence"
    );
    assert_eq!(shape(&planned("nothing", "a - P(y@1 | B@1)")), "Joint2");
}

#[test]
fn pointwise_independent_sums_and_ratios_share_a_bound() {
    for (formula, expected) in [
        ("a", "ClopperPearson"),
        ("E(score | A)", "EmpiricalBernstein"),
        ("a + b - 2 * c + 1", "Linear3"),
        ("E(score | A) - E(score | B)", "Linear2"),
        ("(a - b) / b", "Ratio"),
        ("demographic_parity_ratio(y, sex)", "Ratio"),
        ("E(score - 5 | A) / b", "ClopperPearson EmpiricalBernstein"),
        ("a * b", "ClopperPearson ClopperPearson"),
        ("a - f", "ClopperPearson ClopperPearson"),
    ] {
        assert_eq!(
            shape(&planned("independent confidence 95% pointwise", formula)),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn overlapping_windows_get_bounds_that_are_never_shared() {
    assert_eq!(
        shape(&planned("mixing 7.45", "a - P(B -> y)")),
        "Mixing15 Mixing16"
    );
    assert_eq!(
        shape(&planned("independent", "P(A then y then y)")),
        "Interleaved"
    );
    assert_eq!(
        shape(&planned("independent", "P(y@1 | group == group@1)")),
        "Interleaved"
    );
    assert_eq!(shape(&planned("independent", "P(A -> y)")), "Evidence");
}

#[test]
fn a_repeated_mean_is_not_counted_twice() {
    for (formula, expected) in [
        ("a - a", (0.0, 0.0)),
        ("a * (1 - a)", (0.0, 0.25)),
        ("a / (a + f)", (0.0, 1.0)),
        ("a + f - a * f", (0.0, 1.0)),
        ("max(a, b, c) - min(c, b, a)", (0.0, 1.0)),
        ("min(a, b, c) / max(a, b, c)", (0.0, 1.0)),
        ("P(A) + P(B)", (0.0, 1.0)),
        ("E(score | score > 6)", (7.0, 10.0)),
        ("a / b", (0.0, f64::INFINITY)),
    ] {
        assert_eq!(
            planned("independent", formula).limits,
            expected,
            "{formula}"
        );
    }
    assert_eq!(
        planned("independent", "a / (a + f)").trends,
        [Trend::Rising, Trend::Once]
    );
}

#[test]
fn burden_is_one_mean_of_a_value_up_to_ten() {
    let (_, plan) = compile(&example("admission.fair"));
    assert_eq!(shape(measure(&plan, "burden")), "Evidence");
    let [tally] = &plan.tallies[..] else {
        panic!("{:#?}", plan.tallies)
    };
    assert_eq!(
        (
            tally.scale.offset,
            tally.scale.span,
            tally.scale.unit,
            tally.two_valued
        ),
        (0, 10, 1.0, false)
    );
}

#[test]
fn a_sum_over_many_groups_is_cut_into_families() {
    let variants = (0..128)
        .map(|group| format!("G{group}"))
        .collect::<Vec<_>>()
        .join(", ");
    let text = format!(
        "event {{ group: {{ {variants} }}, y: bool }} assume independent
         measure it = sum(g in group: P(y | group == g))"
    );
    assert_eq!(
        shape(measure(&compile(&text).1, "it")),
        ["Joint32"; 4].join(" ")
    );
    assert_eq!(
        shape(measure(
            &compile(&format!("{text} confidence 95% pointwise")).1,
            "it"
        )),
        "Linear128"
    );
}

fn deltas(plan: &Plan, test: &Test) -> Vec<f64> {
    test.quantities()
        .into_iter()
        .map(|id| plan[id].parts.iter().map(|part| part.delta).sum())
        .collect()
}

fn compared(plan: &Plan, requirement: usize) -> Vec<QuantityId> {
    plan.requirements[requirement].entries[0].quantities()
}

const REQUIREMENTS: &str = "assume independent measure gap = a - b measure other = f - m
    require band: -0.1 <= gap and gap <= 0.1
    require size: abs(gap) <= 0.1
    require both: gap <= 0.1 and other <= 0.1";

#[test]
fn only_a_requirement_on_one_measure_reuses_its_interval() {
    let (_, plan) = compile(&format!("{PEOPLE} {REQUIREMENTS}"));
    let gap = plan.measures[0].entries[0];
    assert_eq!(compared(&plan, 0), [gap]);
    let size = &plan[compared(&plan, 1)[0]];
    assert_eq!(
        size.parts
            .iter()
            .map(|part| &part.bound)
            .collect::<Vec<_>>(),
        [&Bound::Measure(gap)]
    );
    assert_eq!(
        deltas(&plan, &plan.requirements[2].entries[0]),
        [0.025, 0.025]
    );
}

#[test]
fn jointly_spends_one_delta_on_everything() {
    let (_, plan) = compile(&format!(
        "{PEOPLE} {REQUIREMENTS} confidence 94% uniform jointly"
    ));
    let spent: f64 = plan
        .quantities
        .iter()
        .flat_map(|quantity| &quantity.parts)
        .map(|part| part.delta)
        .sum();
    assert!((spent - 0.06).abs() < 1e-15, "{spent}");
    assert_eq!(
        deltas(&plan, &plan.requirements[2].entries[0]),
        [0.01, 0.01]
    );
}

#[test]
fn classic_splits_delta_among_distinct_averages() {
    let averages = |formula| planned("mixing 2 method classic", formula).parts.len();
    assert_eq!(averages("P(A -> y) - P(B -> y)"), 4);
    assert_eq!(averages("P(A then y) - P(B then y)"), 2);
    assert_eq!(averages("a + E(score | A) + P(A)"), 3);
}
