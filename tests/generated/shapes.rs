//! Specs chosen so that each way of counting is written at least once.

use fairc::__private::emit::Target;

use crate::agreement;
use crate::case::Case;
use crate::driver::Driver;
use crate::stream::Recipe;

const MIXED: &str = "event {
    group: { A, B, C }, ok: bool, late: optional bool, score: int in [-3, 6], rank: int in [0, 400],
    zip: int in [0, 99999], income: optional real in [-50, 250000], age: real in [18, 90],
    huge: int in [1125899906842624, 1125899906842627],
}";

const AUDITS: &str = "
    measure spread = max(k in [0, 5]: E(age | score == k)) - min(k in [0, 5]: E(age | score == k))
    measure impact[x in group] = P(ok | x) / max(g in group, P(g and ok) > 0.1: P(ok | g))
    measure ahead = P(ok | A) - min(P(ok | B), P(ok | C))
    measure against = E(age | A) - E(age)
    measure over_all = P(ok | B) / P(ok)
    measure f1 = 2 * P(ok | A) * P(A | ok) / (P(ok | A) + P(A | ok))
    measure within = sum(g in group: P(g) * (E(age | g and ok) - E(age | g and not ok)))
    measure weighted = E(income | A by age) - E(income | B by age)
    measure weighted_rate = P(ok by rank)";

/// A name, a spec, and pieces of code that show that it took the path that it is here for.
const SHAPES: [(&str, &str, &[&str]); 18] = [
    (
        "intersections",
        "event { a: bool, b: optional bool, c: optional { X, Y, Z }, d: optional bool, e: optional bool, ok: bool }
        assume independent
        measure rate[i in a, j in b, k in c, l in d, m in e] = P(ok | a == i and b == j and c == k and d == l and e == m)",
        &["[c_index]"],
    ),
    (
        "extremes",
        "event {
            n: int in [-9007199254740991, 9007199254740991], k: int in [3000000000, 3000000003],
            x: real in [-1e150, 1e150], tiny: real in [0, 1e-300], low: optional int in [-5, -2],
        }
        assume mixing 2
        measure wide = E(n * n) + E(n + n@1) + E(x * x | n > 4000000000 and k != 3000000001)
        measure small = E(tiny) * E(-low - -k | -k < n)
        measure picked = E(if(x > 0, 4000000000, -5000000000) * k | k@1 > k)
        measure total = E(sum(i in [0, 9]: if(x > 3.141592653589793, 4000000000, 1)@i))",
        &[],
    ),
    (
        "bands",
        "MIXED assume independent where score != 0
        derive band { Young = age < 30, Middle = age <= 60.5, Old = _ }
        measure rate[g in { C, A }, b in band, o in ok] = P(late | group == g and band == b and ok == o)
        measure pay[g in group] = E(income | group == g and late)
        measure filled = E(if(missing(late), -age, or_else(income, 3)))
        measure steps = sum(k in [1, 9]: P(ok | age < 18 + 7 * k and zip >= 9000 * k))
        measure ranks = sum(k in [1, 9]: P(late | rank < 40 * k and zip < 40000 + k))
        measure two_values = E(if(age > 30, 0.3, -7) | ok)
        require gap[g in group]: pay[g] - pay[A] < 1000 or not (filled >= 0 and steps != 2)",
        &["partition_point", ".record("],
    ),
    (
        "histories",
        "MIXED assume mixing 2
        measure far = P(ok@150 | A and late@70)
        measure streak = P(all(i in [0, 3]: ok@i)) - P(any(i in [0, 80]: (A and score > 5)@i))
        measure total = E(sum(i in [2, 40]: (score * rank)@i)) + E(sum(i in [0, 20]: age@i * 0.1))
        measure offset = E(((huge + score)@1 - 1125899906842624) * ((huge + score)@2 - 1125899906842624) + (huge + score)@3)",
        &["Bits<", "Ring<i64", "Ring<f64", "total_"],
    ),
    (
        "pairs",
        "MIXED assume nothing
        measure twins = P(any(i in [0, 4], j in [0, 4]: A@i and B@j and score@i == score@j and ok@i != ok@j))
        measure passed = P(any(i in [0, 14], j in [0, 14]:
            (A and late)@i and (C and not ok)@j and score@i > score@j + 0 and group@(i + 1) == group@(j + 1)))",
        &["pairs_", "lanes_"],
    ),
    (
        "swept_events",
        "event { group: { A, B, C }, ok: bool } assume independent
        measure gap = demographic_parity_difference(ok, group)
        measure odds = equal_opportunity_ratio(ok, not C, group)",
        &[".chunks("],
    ),
    (
        "swept_steps",
        "event { group: { A, B, C }, ok: bool } assume mixing 2
        measure next = P(A and ok -> B) / P(C -> not ok)",
        &[".chunks("],
    ),
    (
        "bits_of_three",
        "event { sex: { F, M }, ok: bool, able: bool } assume independent
        measure odds = equalized_odds_difference(ok, able, sex)",
        &["chunks_exact(64)"],
    ),
    (
        "bits_of_four",
        "event { a: bool, _unread: { P, Q, R, S, T }, group: { A, B, C }, ok: bool } assume independent
        measure rate[g in group] = P(ok | g and not a)",
        &["chunks_exact(64)"],
    ),
    (
        "bits_of_six",
        "event { a: bool, b: bool, _c: { P, Q, R }, d: bool, e: bool, f: bool } assume nothing
        measure m = P(a | b and d) - P(e or f | not b)",
        &["chunks_exact(64)"],
    ),
    (
        "bits_of_eight",
        "event { a: bool, _b: bool, _c: bool, d: bool, _e: bool, _f: bool, _g: bool, h: bool } assume independent
        measure m = P(a | d != h)",
        &["chunks_exact(64)"],
    ),
    (
        "long_formulas",
        "MIXED assume independent
        let p(k) = P(ok | rank >= k)
        measure mix = sum(k in [1, 40]: abs(p(k) - 0.1) * max(p(k + 50), -p(k + 100)) / (1 + p(k) ^ 2))
        measure top = max(k in [1, 70]: p(k)) - min(k in [1, 70]: p(k))
        measure parts = sum(k in [1, 60]: P(late | rank == k) * k)",
        &["static PROGRAM"],
    ),
    ("audits_uniform", "MIXED AUDITS assume independent", &["pairs_uniform(", "strata_uniform(", ".hedged()", "weighted_curve("]),
    (
        "audits_pointwise",
        "MIXED AUDITS assume independent confidence 95% pointwise",
        &["pairs_pointwise(", "strata_pointwise(", "overlap_of("],
    ),
    ("audits_mixing", "MIXED AUDITS assume mixing 2", &["rest_of("]),
    ("audits_nothing", "MIXED AUDITS assume nothing", &["Curve::centred("]),
    (
        "constants",
        "event { only: { One }, fixed: int in [3, 3] } assume independent
        measure half = 1 / 2
        measure always = P(One) + E(fixed)
        measure never = P(One | fixed > 5)
        measure cancelled = P(fixed == 3 | One) - P(fixed == 3 | One)
        require decided: half < 1",
        &[],
    ),
    (
        "no_means",
        "event { ok: bool } assume markov method classic measure third = 1 / 3",
        &[],
    ),
];

pub fn cases() -> Vec<Case> {
    let case = |(name, text, _): (_, &str, _)| {
        Case::new(
            name,
            &text.replace("MIXED", MIXED).replace("AUDITS", AUDITS),
        )
    };
    SHAPES.map(case).into()
}

#[test]
fn each_takes_its_path() {
    for (case, (.., signs)) in cases().iter().zip(SHAPES) {
        let module = case.module(Target::Std);
        for sign in signs {
            assert!(module.contains(sign), "{} has no {sign}", case.name);
        }
    }
}

#[test]
fn agree_with_the_interpreter() {
    let driver = Driver::build("shapes", cases());
    for case in &driver.cases {
        for gap_rate in [0.0, 0.004] {
            let recipe = Recipe {
                rows: 2500,
                gap_rate,
                quarters: gap_rate > 0.0,
            };
            agreement::check(&driver, case, &recipe.stream(&case.program().schema, 3));
        }
    }
}
