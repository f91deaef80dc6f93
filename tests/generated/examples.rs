//! The example specs, under each method that they allow.

use std::sync::LazyLock;

use crate::agreement::{self, estimates, interpreted};
use crate::case::Case;
use crate::driver::{Driver, Script, hex};
use crate::stream::{Recipe, Row, simulated};
use crate::support::{Sandbox, public_data};

static PROGRAM: LazyLock<Driver> = LazyLock::new(|| Driver::build("examples", Case::examples()));

#[test]
fn agree_with_the_interpreter() {
    // Three methods under `markov`, one under `nothing`, and two otherwise.
    assert_eq!(PROGRAM.cases.len(), 3 * 3 + 1 + 4 * 2);
    for case in &PROGRAM.cases {
        for (rows, gap_rate) in [(3, 0.0), (3000, 0.0), (1500, 0.02), (40, 0.4)] {
            let recipe = Recipe {
                rows,
                gap_rate,
                quarters: false,
            };
            let rows = recipe.stream(&case.program().schema, 7);
            agreement::check(&PROGRAM, case, &rows);
            if gap_rate == 0.02 {
                agreement::steps_alike(&PROGRAM, case, &rows);
            }
        }
    }
}

#[test]
fn products_converge_under_classic() {
    let case = PROGRAM.case("products_classic");
    let rows = simulated("lending_biased", &case.program().schema, 400_000);
    let script = Script::default().feed("observe", &rows).then("report");
    let report = PROGRAM.run(case, &script).remove(0);
    let (p, q, r) = (0.7, 0.3, 0.5);
    // Each tolerance is about four standard errors.
    let truths = [
        ("left_nested", p * q * p * r, 0.006),
        ("right_nested", p * q * p * r, 0.006),
        ("squared", p * q * p * q, 0.005),
        ("mixed", r + p / q - 1.0 / p, 0.1),
        ("divided_by_sum", p / (q + r), 0.02),
    ];
    assert_eq!(estimates(&report).len(), truths.len());
    for (found, (name, truth, tolerance)) in estimates(&report).into_iter().zip(truths) {
        assert_eq!(found.0, name);
        assert!((found.1.unwrap() - truth).abs() < tolerance, "{found:?}");
    }
}

#[test]
fn samplers_merge_only_with_an_empty_stream() {
    let case = PROGRAM.case("lending_classic");
    let rows = simulated("lending_biased", &case.program().schema, 200);
    let mut script = Script::default();
    for piece in [&rows[..100], &[], &rows[100..]] {
        script = script.then("new").feed("observe", piece).then("merge");
    }
    let lines = PROGRAM.run(case, &script.feed("observe", &rows[100..]).then("save"));
    assert!(lines[0].contains("cannot be merged"), "{}", lines[0]);
    assert_eq!(lines[1], hex(&interpreted(case, &rows).save()));
}

#[test]
fn refuses_the_state_of_another_spec_by_naming_a_mean() {
    let [ours, other] = ["lending_tight", "products_tight"].map(|name| PROGRAM.case(name));
    let rows = simulated("lending_biased", &other.program().schema, 50);
    let script = Script::default().restore(&interpreted(other, &rows).save());
    let lines = PROGRAM.run(ours, &script);
    assert_eq!(lines, ["error: the state never counted P(A -> GrantA)"]);
}

#[test]
fn fairc_merge_reads_what_monitors_saved() {
    let case = PROGRAM.case("lending_tight");
    let rows = simulated("lending_biased", &case.program().schema, 5000);
    let sandbox = Sandbox::new().example("lending.fair");
    for (name, piece) in [("first", &rows[..2001]), ("second", &rows[2001..])] {
        let script = Script::default().feed("observe", piece).then("save");
        let state = PROGRAM.run(case, &script).remove(0);
        let byte = |at| u8::from_str_radix(&state[at..at + 2], 16).unwrap();
        sandbox.write(name, Vec::from_iter((0..state.len()).step_by(2).map(byte)));
    }
    let merged = sandbox.run("merge lending.fair first second --format json");
    let states: Vec<_> = rows
        .iter()
        .flatten()
        .map(|event| event[0].unwrap())
        .collect();
    let rate = |group: f64, granted: f64| {
        let successors = states.windows(2).filter(|pair| pair[0] == group);
        let grants = successors.clone().filter(|pair| pair[1] == granted);
        grants.count() as f64 / successors.count() as f64
    };
    let estimate = merged.measure("parity")["estimate"].as_f64().unwrap();
    assert_eq!(merged.json()["events"], 5000);
    assert!((estimate - (rate(1.0, 3.0) - rate(2.0, 4.0))).abs() < 1e-12);
}

#[test]
#[ignore = "needs ProPublica's COMPAS data"]
fn reproduces_propublicas_figures() {
    let case = PROGRAM.case("compas_tight");
    let script = Script::default().feed("observe", &defendants());
    let report = PROGRAM.run(case, &script.then("report")).remove(0);
    let shown = |name: &str, decimals: usize| {
        let found = estimates(&report).into_iter().find(|pair| pair.0 == name);
        format!("{:.decimals$}", found.unwrap().1.unwrap())
    };
    assert!(report.starts_with("7214 0\t"));
    assert_eq!(shown("parity", 6), "0.240200");
    assert_eq!(shown(r#"false_alarm_rate["Black"]"#, 4), "0.4485");
    assert_eq!(shown(r#"false_alarm_rate["White"]"#, 4), "0.2345");
    assert!(report.ends_with("four_fifths[] = violated\tequal_false_alarms[] = violated"));
}

/// Read without fairc's reader. No cell of this file has a line break.
fn defendants() -> Vec<Row> {
    let text = std::fs::read_to_string(public_data("compas-scores-two-years.csv")).unwrap();
    let mut lines = text.lines().map(|line| {
        let unquoted: String = line.split('"').step_by(2).collect();
        Vec::from_iter(unquoted.split(',').map(str::to_owned))
    });
    let header = lines.next().unwrap();
    let event = |cells: Vec<String>| {
        let cell = |name| &cells[header.iter().position(|column| column == name).unwrap()];
        let races = ["African-American", "Caucasian", "Hispanic"];
        let race = races.iter().position(|race| race == cell("race"));
        Some(vec![
            Some(race.unwrap_or(3) as f64),
            Some(f64::from(cell("sex") == "Male")),
            cell("decile_score").parse().ok(),
            cell("two_year_recid").parse().ok(),
        ])
    };
    lines.map(event).collect()
}
