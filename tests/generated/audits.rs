//! Monitors with quantiles, `auc`, guards, weights and roots.

use std::fs;
use std::process::Command;

use fairc::__private::emit::Target;

use crate::agreement;
use crate::case::Case;
use crate::driver::{Driver, compiler, folder_with, succeed};
use crate::stream::Recipe;

const FIELDS: &str =
    "event { g: { A, B, C }, n: int in [0, 30], pay: optional real in [-5, 100], ok: bool }";

const SPECS: [(&str, &str); 4] = [
    (
        "ranked",
        "assume independent confidence 90% pointwise
        measure gap = (median(pay | A) - median(pay | B)) / median(pay | A)
        measure scoring[h in g] = P(n > median(n) | g == h)
        measure quarters[k in [0, 3]] = P(A | in_quantiles(pay, k / 4, (k + 1) / 4))
        measure mixed = sum(h in g: auc(pay + n, ok | g == h) + P(ok | g == h)) + max(h in g, P(g == h) > 0.3: scoring[h])
        require fair: abs(gap) <= 0.5",
    ),
    (
        "ranked_windows",
        "assume independent measure top = quantile(0.9, n) measure pairs = P(ok then ok)",
    ),
    (
        "guarded",
        "assume nothing
        measure rate[h in g] = P(ok | g == h by n)
        measure impact[h in g] = rate[h] / max(z in g, P(g == z) >= 0.33: rate[z])
        measure many = max(k in [0, 29], P(n == k) > 0.03 or not P(n == k) < 0.9: P(ok | n == k))
            - min(k in [0, 29], P(n == k) > 0.03 or not P(n == k) < 0.9: P(ok | n == k))
        measure error = sqrt(E((pay - n)^2)) - sqrt(P(ok)) * P(ok)",
    ),
    (
        "guarded_lately",
        "assume nothing
        measure last = recent(min(h in g, P(g == h) > 0.3: P(ok | g == h)), 64 events)
        require even: lately(min(h in g, P(g == h) > 0.3: P(ok | g == h)) >= 0.9)",
    ),
];

pub fn cases() -> Vec<Case> {
    SPECS
        .map(|(name, rest)| Case::new(name, &format!("{FIELDS}\n{rest}")))
        .into()
}

#[test]
fn agree_with_the_interpreter() {
    let driver = Driver::build("audits", cases());
    for case in &driver.cases {
        for (rows, gap_rate, quarters) in [(3, 0.0, true), (300, 0.03, true), (1500, 0.0, false)] {
            let recipe = Recipe {
                rows,
                gap_rate,
                quarters,
            };
            agreement::check(&driver, case, &recipe.stream(&case.program().schema, 7));
        }
    }
}

#[test]
fn an_index_over_numbers_is_an_i64() {
    let spec = "event { n: int in [-2, 1], ok: bool } assume independent
        measure above[t in [-2, 0], u in ok] = P(n > t | ok == u)
        require some[t in { 0, -1 }]: P(n > t) >= 0.4";
    let folder = folder_with("numeric_index", &[Case::new("monitor", spec)], Target::Std);
    fs::write(
        folder.join("index.rs"),
        include_str!("programs/numeric_index.rs"),
    )
    .unwrap();
    succeed(compiler("rustc", &folder).args(["--edition=2021", "index.rs"]));
    succeed(&mut Command::new(folder.join("index")));
}
