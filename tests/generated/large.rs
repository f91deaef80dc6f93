//! Specs near the limits still give Rust that builds and counts.

use crate::agreement;
use crate::case::Case;
use crate::driver::Driver;
use crate::stream::Recipe;

/// Only a stream with windows has seams, which `agreement::check` adds.
fn check(name: &str, text: &str, rows: usize) {
    let driver = Driver::build(name, vec![Case::new(name, text)]);
    let recipe = Recipe {
        rows,
        gap_rate: 0.0002,
        quarters: true,
    };
    let case = &driver.cases[0];
    let rows = recipe.stream(&case.program().schema, 5);
    match case.program().window {
        1 => agreement::counts_alike(&driver, case, &rows),
        _ => agreement::check(&driver, case, &rows),
    }
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

#[test]
#[ignore = "slow: rustc reads 100,000 lines"]
fn a_sum_of_ten_thousand_means() {
    let sum = joined(10_000, " + ", |k| format!("P(ok | key == {k})"));
    let event = "event { key: int in [0, 9999], ok: bool } assume independent";
    check("means", &format!("{event} measure total = {sum}"), 300);
}

#[test]
fn a_sum_of_ten_thousand_terms_in_one_mean() {
    let sum = joined(10_000, " + ", |k| format!("abs(x - {k})"));
    let event = "event { x: real in [0, 9999] } assume independent";
    check("terms", &format!("{event} measure total = E({sum})"), 40);
}

#[test]
fn a_window_of_1024_events() {
    let text =
        "event { ok: bool, score: optional int in [0, 9], x: real in [0, 1] } assume mixing 2
        measure busy = P(count(i in [0, 1023]: ok@i) > 512)
        measure points = E(sum(i in [0, 1023]: or_else(score, 0)@i) | ok)
        measure level = E(sum(i in [0, 1023]: x@i))
        measure echo = P(ok == ok@1023)";
    check("window", text, 4000);
}

#[test]
fn a_thousand_groups() {
    let field = |name: &str| {
        let variants = joined(10, ", ", |k| format!("{}{k}", name.to_uppercase()));
        format!("{name}: {{ {variants} }}")
    };
    let (a, b, c) = (field("a"), field("b"), field("c"));
    let text = format!(
        "event {{ {a}, {b}, {c}, ok: bool }} assume independent confidence 95% pointwise
        measure rate[i in a, j in b, k in c] = P(ok | a == i and b == j and c == k)
        measure worst = min(i in a, j in b, k in c: rate[i, j, k])
        require enough[i in a, j in b, k in c]: rate[i, j, k] >= 0.1"
    );
    check("groups", &text, 5000);
}

#[test]
fn many_entries_share_one_extreme() {
    let text = format!(
        "event {{ g: {{ {} }}, ok: bool }} assume independent
        measure rate[x in g] = P(ok | x)
        measure impact[x in g] = rate[x] / max(z in g: rate[z])
        measure lead[x in g] = rate[x] + P(x) + rate[G1] + P(ok) + P(G2) - min(z in g: rate[z])
        require near[x in g]: abs(impact[x] - 1) <= 0.9",
        joined(17, ", ", |k| format!("G{k}"))
    );
    check("extreme", &text, 3000);
}

#[test]
fn nesting_as_deep_as_the_checker_allows() {
    let nested = |opening: &str, core: &str, closing: &str, depth| {
        [opening.repeat(depth), core.into(), closing.repeat(depth)].concat()
    };
    let value = nested("abs(1 - ", "x", ")", 120);
    let formula = nested("abs(0.3 - ", "P(x > 0.5)", ")", 120);
    let claim = nested("not (value > 0.1 and ", "formula < 0.2", ")", 80);
    let text = format!(
        "event {{ x: real in [0, 1] }} assume independent
        measure value = E({value}) measure formula = {formula} require claim: {claim}"
    );
    check("nested", &text, 200);
}
