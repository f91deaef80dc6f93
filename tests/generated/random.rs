//! Seeded random specs, against the interpreter and against the naive evaluator.
//!
//! `FAIRC_TEST_SEED=n` draws another set.

use fairc::__private::driver::analyse;
use fairc::__private::spec::Overrides;

use crate::agreement::{self, estimates};
use crate::case::Case;
use crate::driver::{Driver, Script};
use crate::naive::{Draw, FIELDS, Measure, STATES};
use crate::stream::{Recipe, Row};

const MEASURES: usize = 8;

/// The settings of each spec, and whether it has windows of several events.
const SETTINGS: [(&str, bool); 12] = [
    ("assume independent", false),
    ("assume independent confidence 90% pointwise", false),
    ("assume independent confidence 99% pointwise jointly", true),
    ("assume independent", true),
    ("assume independent method classic", false),
    ("assume mixing 3", true),
    (
        "assume mixing 2 confidence 95% pointwise method classic",
        true,
    ),
    ("assume nothing", true),
    ("assume markov", true),
    ("assume markov method per_variable", true),
    ("assume markov method classic", true),
    (
        "assume markov confidence 80% pointwise method classic",
        true,
    ),
];

#[test]
fn agree_with_the_interpreter_and_the_definition() {
    let seed = std::env::var("FAIRC_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let drawn = (0..SETTINGS.len()).map(|position| spec(seed, position));
    let (cases, measures): (Vec<_>, Vec<_>) = drawn.unzip();
    let driver = Driver::build("random", cases);
    let mut compared = 0;
    for (case, measures) in driver.cases.iter().zip(&measures) {
        for (rows, gap_rate, quarters) in [(400, 0.0, true), (300, 0.02, true), (900, 0.003, false)]
        {
            let recipe = Recipe {
                rows,
                gap_rate,
                quarters,
            };
            let rows = recipe.stream(&case.program().schema, seed);
            agreement::check(&driver, case, &rows);
            // A sampler's estimate depends on its draws.
            if !quarters {
                agreement::steps_alike(&driver, case, &rows);
            } else if case.program().is_mergeable() {
                compared += compare_estimates(&driver, case, measures, &rows);
            }
        }
    }
    assert!(compared > 150, "only {compared} estimates existed");
}

/// Gives how many measures had an estimate.
fn compare_estimates(driver: &Driver, case: &Case, measures: &[Measure], rows: &[Row]) -> usize {
    let script = Script::default().feed("observe", rows).then("report");
    let report = driver.run(case, &script).remove(0);
    let found = estimates(&report);
    assert_eq!(found.len(), measures.len());
    for (&(name, found), measure) in found.iter().zip(measures) {
        let expected = measure.estimate(rows);
        let are_close = match found.zip(expected) {
            Some((a, b)) => (a - b).abs() <= 1e-8 * b.abs().max(1.0),
            None => found == expected,
        };
        let (case, text) = (&case.name, &measure.text);
        assert!(
            are_close,
            "{case}: {name} is {found:?}, not {expected:?}: {text}"
        );
    }
    found.iter().filter(|pair| pair.1.is_some()).count()
}

/// A spec, and each entry of its measures. Items that the checker refuses are drawn again.
fn spec(seed: u64, position: usize) -> (Case, Vec<Measure>) {
    let (settings, has_windows) = SETTINGS[position];
    let mut draw = Draw::new(seed * 1000 + position as u64);
    (draw.has_windows, draw.is_chain) = (has_windows, settings.contains("markov"));
    let mut text = format!(
        "{}\n{settings}\n",
        if draw.is_chain { STATES } else { FIELDS }
    );
    if !has_windows && draw.below(3) > 0 {
        let filter = draw.truth(0).or(&draw.truth(0));
        if !filter.text.contains("income") {
            text += &format!("where {}\n", filter.text);
            draw.filter = Some(filter);
        }
    }
    let (head, mut measures, mut count) = (text.clone(), Vec::new(), 0);
    for _ in 0..10 * MEASURES {
        let (index, entries) = match count % 4 {
            3 => ("[g in group]", draw.indexed()),
            _ => ("", vec![draw.measure(2)]),
        };
        let name = format!("m{count}{}", index.replace(" in group", ""));
        let mut items = format!("measure m{count}{index} = {}\n", entries[0].text);
        items += &format!("require r{count}{index}: {}\n", claim(&mut draw, &name));
        let analysis = analyse(&format!("{head}{items}"), &Overrides::default());
        if analysis.compiled.is_some() {
            text += &items;
            measures.extend(entries);
            count += 1;
        }
        if count == MEASURES {
            return (Case::new(&format!("spec_{position}"), &text), measures);
        }
    }
    panic!("too many measures were refused after:\n{text}");
}

fn claim(draw: &mut Draw, measure: &str) -> String {
    let threshold = draw.below(30) as f64 / 10.0 - 1.0;
    let simple = format!("{measure} {} {threshold}", draw.comparison().0);
    match draw.below(4) {
        0 => format!("{simple} and not abs({measure}) > 40"),
        1 => format!("{simple} or {measure} < {}", draw.measure(0).text),
        _ => simple,
    }
}
