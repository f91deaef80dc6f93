//! Quantiles, cuts, `auc`, weights, roots, guards and numeric indices, against plain counts.

use fairc::__private::driver::analyse;
use fairc::__private::spec::{Method, Overrides};

use crate::support::Sandbox;
use crate::{NONE, assert_estimate, assert_values, codes, compile, run};

const EVENT: &str =
    "event { g: { A, B, C, D }, x: int in [-5, 20], t: bool, w: optional int in [0, 9] }";

// In order, x is 1 2 3 3 3 5 8 10. Nobody is in D.
const LOG: &str =
    "g,x,t,w\nA,1,0,1\nA,3,1,2\nA,5,0,3\nA,10,1,\nB,2,0,4\nB,3,1,0\nB,8,1,1\nC,3,0,5\n";

#[test]
fn quantiles_interpolate_among_the_events_that_count() {
    let cases = [
        ("median(x)", 3.),
        ("median(x | A)", 4.),
        ("quantile(0.75, x)", 5.75),
        ("quantile(1 / 4, 2 * x | B)", 5.),
        ("median(w)", 2.),
        ("median(x | w >= 0)", 3.),
        ("median(x | D)", NONE),
    ];
    assert_values(EVENT, LOG, &cases);
    let filtered = format!("{EVENT} where t");
    assert_values(
        &filtered,
        LOG,
        &[("median(x)", 5.5), ("P(x > median(x) | A)", 0.5)],
    );
}

#[test]
fn a_cut_has_the_side_that_its_comparison_names() {
    assert_values(
        EVENT,
        LOG,
        &[
            ("P(x > median(x))", 3. / 8.),
            ("P(x >= median(x))", 6. / 8.),
            ("P(x < median(x))", 2. / 8.),
            ("P(x <= median(x))", 5. / 8.),
            ("P(median(x) < x | B)", 1. / 3.),
            ("P(median(x) >= x | B)", 2. / 3.),
            ("P(t | x > median(x))", 2. / 3.),
            ("P(x > median(x | A))", 3. / 8.),
            ("P(x >= median(x | A))", 3. / 8.),
            ("P(x > median(x) | t or x <= median(x))", 2. / 7.),
            ("P(t == (x > median(x)))", 5. / 8.),
            ("P(w > median(w) | A)", 1. / 3.),
        ],
    );
}

#[test]
fn a_cut_passes_through_names_and_the_library() {
    let items = format!(
        "{EVENT} measure middle = median(x) let high = x > middle let above(y) = y > median(y)"
    );
    assert_values(
        &items,
        LOG,
        &[
            ("P(high | A)", 0.5),
            ("P(above(x) | B)", 1. / 3.),
            ("demographic_parity_ratio(high, t)", 0.5),
            ("true_positive_rate(x >= middle, t, true)", 1.),
        ],
    );
}

#[test]
fn a_band_shares_the_ties_at_its_edges() {
    // The lower half has 1, 2 and two thirds of each 3.
    assert_values(
        EVENT,
        LOG,
        &[
            ("P(A | in_quantiles(x, 0, 0.25))", 0.5),
            ("P(A | in_quantiles(x, 0, 0.5))", (1. + 2. / 3.) / 4.),
            ("P(A | in_quantiles(x, 0.5, 1))", (2. + 1. / 3.) / 4.),
            ("P(in_quantiles(x, 0.25, 0.5) | C)", 2. / 3.),
            ("P(A | in_quantiles(x, 0, 1))", 0.5),
        ],
    );
}

#[test]
fn auc_counts_pairs_with_ties_as_half() {
    // 3, 3, 8 and 10 against 1, 2, 3 and 5.
    let all = (2.5 + 2.5 + 4. + 4.) / 16.;
    let cases = [
        ("auc(x, t)", all),
        ("auc(-x, t)", 1. - all),
        ("auc(x, t | A)", 0.75),
        ("auc(x, t | C)", NONE),
    ];
    assert_values(EVENT, LOG, &cases);
}

#[test]
fn a_weighted_mean_is_over_the_events_that_have_value_and_weight() {
    assert_values(
        EVENT,
        LOG,
        &[
            ("E(x by w)", 53. / 16.),
            ("E(x | A by w)", 22. / 6.),
            ("P(t by w)", 3. / 16.),
            ("E(w | A by abs(x))", 22. / 9.),
            ("P(t | B by 2)", 2. / 3.),
            ("P(t | B and x == 3 by w)", NONE),
            // What follows an A is (t, w) = (1, 2), (0, 3), (1, none) and (0, 4).
            ("P(A -> t by w)", 2. / 9.),
            ("E(A -> x by w)", 29. / 9.),
        ],
    );
}

#[test]
fn weights_and_roots_work_under_every_assumption_and_method() {
    let chain = ["tight", "classic", "per_variable"].map(|method| ("markov", method));
    let others = [
        ("independent", "classic"),
        ("mixing 3", "tight"),
        ("mixing 3", "classic"),
        ("nothing", "tight"),
    ];
    for (assumption, method) in chain.into_iter().chain(others) {
        let spec = format!(
            "event {{ s: {{ A, B, C }} }} assume {assumption} method {method}
            measure weighted = P(A -> B by if(B, 3, 1))
            measure root = sqrt(P(A -> B))"
        );
        let output = run(&spec, &format!("s\n{}", "A\nB\nA\nC\n".repeat(2000)));
        for (name, expected) in [("weighted", 0.75), ("root", 0.5f64.sqrt())] {
            let found = output.measure(name)["estimate"].as_f64().unwrap();
            assert!(
                (found - expected).abs() < 0.03,
                "{name} is {found} in {spec}"
            );
        }
    }
}

#[test]
fn roots() {
    let cases = [
        ("sqrt(E(x ^ 2 | B))", (77f64 / 3.).sqrt()),
        ("P(x > sqrt(9 / 4))", 7. / 8.),
        ("sqrt(2) * P(t)", 0.5f64.sqrt()),
        ("sqrt(P(t) - 0.75)", NONE),
    ];
    assert_values(EVENT, LOG, &cases);
}

#[test]
fn guards_choose_among_the_groups_by_their_estimates() {
    // The shares are 4/8, 3/8, 1/8 and 0, and the rates 1/2, 2/3, 0 and none.
    assert_values(
        EVENT,
        LOG,
        &[
            ("min(r in g: P(t | r))", NONE),
            ("min(r in g, P(r) > 0: P(t | r))", 0.),
            ("min(r in g, P(r) >= 0.125: P(t | r))", 0.),
            ("min(r in g, P(r) > 0.125: P(t | r))", 0.5),
            ("max(r in g, 0 < P(r), P(r) != 0.375: P(t | r))", 0.5),
            (
                "max(r in g, P(r) > 0.4 or P(r) in [0.1, 0.2]: P(t | r))",
                0.5,
            ),
            (
                "min(r in g, not (P(t | r) < 0.1 or P(r) > 0.4): P(r))",
                3. / 8.,
            ),
            ("max(r in g, P(r) > 0.9: P(t | r))", NONE),
            ("max(r in g, r == C or P(r) > 0.9: P(r))", 1. / 8.),
            ("max(r in g, median(x | r) > 3.5: P(t | r))", 0.5),
            ("max(r in g, P(r) > 0: median(x | r))", 4.),
            ("max(k in [0, 9], P(x > k) >= 0.25: k)", 7.),
            (
                "min(a in {A, B}, b in {A, B}, a != b: abs(P(a) - P(b)))",
                1. / 8.,
            ),
            ("recent(min(r in g, P(r) > 0.2: P(t | r)), 100 events)", 0.5),
        ],
    );
}

#[test]
fn a_guard_works_inside_lately() {
    let spec = format!(
        "{EVENT} assume nothing
        require steady: lately(min(r in g, P(r) > 0.1: P(t | r)) >= 0.5)"
    );
    let log = format!("g,x,t,w\n{}", "A,1,1,1\nB,1,0,1\n".repeat(1000));
    assert_eq!(run(spec, &log).verdict("steady"), "violated");
}

#[test]
fn every_extreme_over_binders_names_its_candidates_in_order() {
    let spec = compile(
        "event { g: { A, B }, t: bool } assume independent
        measure plain = max(r in g, u in t: P(r | t == u))
        measure guarded = min(r in g, k in [1, 2], k == 2 or r == B, P(r) > 0: k * P(t | r))
        measure listed = max(m in { plain, guarded }: m)
        measure library = demographic_parity_difference(t, g)",
    )
    .spec;
    let names = |measure: usize| {
        let terms = spec.terms.reachable(&spec.measures[measure].entries);
        let mut named = terms.iter().filter_map(|id| spec.terms.candidates.get(id));
        named.next_back().unwrap().join("; ")
    };
    assert_eq!(names(0), "A, false; A, true; B, false; B, true");
    assert_eq!(names(1), "A, 2; B, 1; B, 2");
    assert_eq!(names(2), "plain; guarded");
    assert_eq!(names(3), "A; B");
}

#[test]
fn an_index_runs_over_whole_numbers() {
    let spec = format!(
        "{EVENT} assume independent
        measure above[k in [-1, 3]] = P(x > k)
        measure step[k in {{ 3, 1 }}] = above[k - 1] - above[k]
        measure by_weight[v in w] = E(x | w == v)
        measure picked = above[-1] + step[3] + by_weight[1]
        require some[k in [2, 3]]: above[k] > 0"
    );
    let output = run(spec, LOG);
    assert_estimate(&output, "picked", 1. + 3. / 8. + 4.5, "picked");
    let report = output.json();
    assert_eq!(report["measures"].as_array().unwrap().len(), 5 + 2 + 10 + 1);
    assert_eq!(report["measures"][0]["index"]["k"], "-1");
    assert_eq!(report["measures"][8]["index"]["w"], "1");
    assert_eq!(report["requirements"][1]["index"]["k"], "3");
}

#[test]
fn ranks_and_weights_read_follow_ups_that_are_known() {
    let spec = "event { id: key, x: int in [0, 9] }
        event label by id { id: key, y: int in [0, 9] }
        assume independent
        measure middle = median(label.y)
        measure ranking = auc(x, any(label))
        measure high = P(any(label) | x > median(x))
        measure weighted = E(x by label.y)";
    let output = Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", "id,x\na,1\nb,2\nc,3\nd,4\n")
        .file("labels.csv", "id,y\nb,1\nd,4\n")
        .run("run spec.fair log.csv --with label=labels.csv --format json")
        .exits(0);
    let expected = [
        ("middle", 2.5),
        ("ranking", 0.75),
        ("high", 0.5),
        ("weighted", 3.6),
    ];
    for (name, value) in expected {
        assert_estimate(&output, name, value, name);
    }
}

#[test]
fn the_new_functions_take_no_name_from_a_spec() {
    compile(
        "event { median: real in [0, 9], auc: bool, sqrt: { quantile, precision } }
        assume nothing
        let in_quantiles(x) = x > 3
        let accuracy = P(auc | quantile)
        measure f1_score = P(in_quantiles(median) | sqrt == precision) + accuracy",
    );
    compile(&format!(
        "{EVENT} assume independent measure median = median(x | A) + auc(w, t)"
    ));
}

#[test]
fn an_overridden_method_counts() {
    let overrides = Overrides {
        method: Some(Method::Classic),
        ..Overrides::default()
    };
    for measure in ["median(x)", "max(r in g, P(r) > 0: P(t | r))"] {
        let spec = format!("{EVENT} assume independent measure m = {measure}");
        assert_eq!(codes(&analyse(&spec, &overrides).diagnostics), ["E404"]);
    }
}

#[test]
fn explain_names_the_histograms_and_the_guarded_groups() {
    let spec = format!(
        "{EVENT} assume independent
        measure gap = median(x | A) - median(x | B)
        measure high = P(x > median(x) | A)
        measure quarter = P(A | in_quantiles(x, 0, 0.25))
        measure ranking = auc(x, t)
        measure root = sqrt(E(w))
        measure best = max(r in {{ A, B }}, P(r) >= 0.02: P(t | r))"
    );
    let output = Sandbox::new()
        .file("spec.fair", spec)
        .run("explain spec.fair");
    insta::assert_snapshot!(output.exits(0).stdout);
}
