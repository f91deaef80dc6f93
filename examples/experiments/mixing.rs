//! Partly seen chains, where the bound on the mixing time decides the width.

use crate::chart::{self, Axis, CLASSIC, GREY, PALE_CLASSIC, PALE_TIGHT, Panel, TIGHT};
use crate::study::{Study, estimates, example_model, hull, mean, times};
use crate::{Result, write_table};

/// The paper's bound on the mixing time of its own lending chain.
const PAPER_LENDING_BOUND: f64 = 170_589.78;

const LENDING_MEASURES: [(&str, &str); 2] = [
    ("parity", "P(A -> Yes) - P(B -> Yes)"),
    ("total parity", "P(A then Yes) - P(B then Yes)"),
];

/// What the intervals and estimates of 100 runs span, with a sharp bound and a loose one.
pub fn hypercube() -> Result {
    let monitors = [
        ("classic", 204.94, PALE_CLASSIC),
        ("classic", 7.45, CLASSIC),
        ("tight", 204.94, PALE_TIGHT),
        ("tight", 7.45, TIGHT),
    ];
    let times = times(3, 6, 8);
    let panel = |title, measure| -> Result<Panel> {
        let study = |method, bound| {
            study(
                "hypercube",
                "A, B",
                &format!("pointwise method {method}"),
                bound,
                measure,
            )
        };
        let mut panel = Panel::new(
            title,
            Axis::powers("events", 3, 6),
            Axis::linear("", -1.0..1.0),
        );
        for (method, bound, colour) in monitors {
            panel.band(
                &format!("{method}, τ = {bound}"),
                colour,
                &study(method, bound)?.band(0..100, &times, hull)?,
            );
        }
        let any = study("tight", 7.45)?;
        panel.band("estimates", GREY, &any.band(0..100, &times, estimates)?);
        panel.truths(&any.truths()?);
        Ok(panel)
    };
    let parity = panel("Hypercube, parity", "P(A -> A) - P(B -> B)")?;
    chart::draw(
        "hypercube",
        &[
            parity,
            panel("Hypercube, total parity", "P(A then A) - P(B then B)")?,
        ],
    )
}

/// One run with a bound that fits our chain, and the projection with the paper's bound.
pub fn hidden_lending() -> Result {
    let panel = |&(name, measure): &(&str, &str)| {
        let axes = (Axis::powers("events", 3, 13), Axis::linear("", -0.4..0.7));
        let mut panel = Panel::new(&format!("Partly seen lending, {name}"), axes.0, axes.1);
        for (method, colour, pale) in [
            ("classic", CLASSIC, PALE_CLASSIC),
            ("tight", TIGHT, PALE_TIGHT),
        ] {
            let projection = lending(method, "pointwise", PAPER_LENDING_BOUND, measure)?
                .projection(&times(3, 13, 6))?;
            panel.band(
                &format!("{method}, τ = {PAPER_LENDING_BOUND}"),
                pale,
                &projection,
            );
            let run =
                lending(method, "pointwise", 8.0, measure)?.band(0..1, &times(3, 8, 6), mean)?;
            panel.band(&format!("{method}, τ = 8"), colour, &run);
        }
        panel.truths(&lending("tight", "pointwise", 8.0, measure)?.truths()?);
        Ok(panel)
    };
    chart::draw(
        "hidden_lending",
        &LENDING_MEASURES
            .iter()
            .map(panel)
            .collect::<Result<Vec<_>>>()?,
    )
}

/// The events that a half-width of 0.1 needs.
pub fn events_needed() -> Result {
    let mut rows = Vec::new();
    for (name, measure) in LENDING_MEASURES.into_iter().rev() {
        for bound in [PAPER_LENDING_BOUND, 8.0] {
            for guarantee in ["pointwise", "uniform"] {
                let events = |method| lending(method, guarantee, bound, measure)?.events_for(0.1);
                let labels = [name.to_owned(), bound.to_string(), guarantee.to_owned()];
                rows.push([&labels[..], &[events("classic")?, events("tight")?]].concat());
            }
        }
    }
    write_table(
        "experiments",
        "events",
        &["Measure", "τ", "Guarantee", "`classic`", "`tight`"],
        &rows,
    )
}

fn lending(method: &str, guarantee: &str, bound: f64, measure: &str) -> Result<Study> {
    study(
        "lending_hidden",
        "Idle, A, B, Yes, No",
        &format!("{guarantee} method {method}"),
        bound,
        measure,
    )
}

/// `how` is the guarantee and the method, as a spec writes them.
fn study(model: &str, states: &str, how: &str, bound: f64, measure: &str) -> Result<Study> {
    let settings = format!("assume mixing {bound} confidence 95% {how}");
    let spec = format!("event {{ state: {{ {states} }} }} {settings} measure m = {measure}");
    Study::new(&spec, &example_model(model)?)
}
