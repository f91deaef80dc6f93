//! `fairc explain`.

use crate::support::Sandbox;

#[test]
fn examples_are_explained() {
    for (name, spec, method) in [
        ("lending", "lending.fair", "tight"),
        ("products_classic", "products.fair", "classic"),
        ("hypercube_classic", "hypercube.fair", "classic"),
        ("lending_hidden", "lending_hidden.fair", "tight"),
    ] {
        let output = Sandbox::new()
            .example(spec)
            .run(&format!("explain {spec} --method {method}"))
            .exits(0);
        insta::assert_snapshot!(
            name,
            format!("{}\n----\n{}", crate::example(spec), output.stdout)
        );
    }
}

#[test]
fn the_construction_for_each_everyday_measure_is_named() {
    for (measure, construction) in [
        ("demographic_parity_ratio(y, g)", "bounded by pairs"),
        ("P(y | A) - P(y)", "the rest in place of the whole"),
        ("f1_score(y, t, A)", "P(y and t | A and (y or t))"),
        (
            "sum(d in s: P(d) * (P(y | A and d) - P(y | B and d)))",
            "for all strata",
        ),
        (
            "P(y | A by w) - P(y | B by w)",
            "each weighted mean as one unknown",
        ),
    ] {
        let spec = format!(
            "event {{ g: {{ A, B, C }}, s: {{ X, Y }}, y: bool, t: bool, w: real in [0, 5] }}
            assume independent measure it = {measure}"
        );
        let output = Sandbox::new()
            .file("it.fair", &spec)
            .run("explain it.fair")
            .exits(0);
        assert!(output.stdout.contains(construction), "{}", output.stdout);
    }
}

#[test]
fn json_has_the_choices_and_null_for_an_open_end() {
    let output = Sandbox::new()
        .example("compas.fair")
        .run("explain compas.fair --format json")
        .exits(0);
    let impact = output.measure("impact");
    assert_eq!(impact["range"], serde_json::json!([0.0, null]));
    assert_eq!(
        (&impact["combination"], &impact["registers"]),
        (&"linear".into(), &4.into())
    );
    assert_eq!(output.measure("spread")["combination"], "pairs");
    assert_eq!(
        output.json()["requirements"][0]["compares"][0]["measure"],
        "impact"
    );
}
