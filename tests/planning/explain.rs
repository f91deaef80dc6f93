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
