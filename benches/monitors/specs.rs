//! The specs that are timed.

use std::io;

pub fn example(name: &str) -> io::Result<String> {
    let root = env!("CARGO_MANIFEST_DIR");
    std::fs::read_to_string(format!("{root}/examples/specs/{name}.fair"))
}

/// The name and text of each spec whose monitor `program/` includes.
pub fn monitored() -> io::Result<Vec<(String, String)>> {
    let lending = |measure: &str| {
        let states = "{ Init, A, B, GrantA, GrantB, Refuse, Repay, Default }";
        format!("event {{ state: {states} }} assume markov measure {measure}")
    };
    let chains = [
        (
            "parity",
            lending("parity = P(A -> GrantA) - P(B -> GrantB)"),
        ),
        (
            "opportunity",
            lending(
                "opportunity = P(A -> GrantA) * P(GrantA -> Repay) / 0.8
                             - P(B -> GrantB) * P(GrantB -> Repay) / 0.8",
            ),
        ),
        ("burden", example("admission")?),
    ];
    let mut specs = Vec::new();
    for (name, text) in chains {
        specs.push((format!("{name}_classic"), format!("{text} method classic")));
        specs.push((name.to_owned(), text));
    }
    let steady = "event { group: { A, B }, ok: bool } assume independent
        require steady: lately(abs(P(ok | A) - P(ok | B)) <= 0.05)";
    specs.push(("steady".to_owned(), steady.to_owned()));
    for name in ["compas", "lending_scored"] {
        specs.push((name.to_owned(), example(name)?));
    }
    specs.push(("loans".to_owned(), example("../loans")?));
    specs.extend([10, 100, 1000].map(|count| (format!("groups_{count}"), groups(count))));
    Ok(specs)
}

/// A rate for each intersection of two fields, and the gap between the highest and the lowest.
pub fn groups(count: usize) -> String {
    let rows = (1..=count.isqrt()).rfind(|&rows| count.is_multiple_of(rows));
    let rows = rows.unwrap_or(1);
    let a = joined(rows, ", ", |k| format!("A{k}"));
    let b = joined(count / rows, ", ", |k| format!("B{k}"));
    format!(
        "event {{ a: {{ {a} }}, b: {{ {b} }}, ok: bool }} assume independent
        measure rate[i in a, j in b] = P(ok | a == i and b == j)
        measure gap = max(i in a, j in b: rate[i, j]) - min(i in a, j in b: rate[i, j])"
    )
}

/// A sum of means, each with a condition of its own.
pub fn means(count: usize) -> String {
    let sum = joined(count, " + ", |k| format!("P(ok | key == {k})"));
    format!("event {{ key: int in [0, {count}], ok: bool }} assume independent measure m = {sum}")
}

/// One mean of a long sum.
pub fn terms(count: usize) -> String {
    let sum = joined(count, " + ", |k| format!("abs(x - {k})"));
    format!("event {{ x: real in [0, {count}] }} assume independent measure m = E({sum})")
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}
