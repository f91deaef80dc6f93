//! Transition probabilities of fully seen chains.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use fairc::__private::events::Batch;
use fairc::__private::interpret::Monitor;
use fairc::__private::lower::{Program, Register};
use fairc::__private::spec::{Term, TermId, Terms};

use crate::chart::{self, Axis, BASELINE, CLASSIC, Panel, TIGHT};
use crate::study::{Study, example_model, mean, times};
use crate::{Result, write_table};

const LENDING: &str = "Init, A, B, GrantA, GrantB, Refuse, Repay, Default";

struct Scenario {
    title: &'static str,
    model: &'static str,
    states: String,
    measure: String,
    shown: Range<f64>,
}

/// Intervals over time, averaged over ten runs.
pub fn intervals() -> Result {
    let panel = |scenario: &Scenario| {
        let axes = (
            Axis::powers("events", 2, 6),
            Axis::linear("", scenario.shown.clone()),
        );
        let mut panel = Panel::new(scenario.title, axes.0, axes.1);
        for (method, colour) in [("classic", CLASSIC), ("tight", TIGHT)] {
            panel.band(
                method,
                colour,
                &scenario.study(method)?.band(0..10, &times(2, 6, 8), mean)?,
            );
        }
        panel.truths(&scenario.study("tight")?.truths()?);
        Ok(panel)
    };
    chart::draw(
        "markov",
        &scenarios().iter().map(panel).collect::<Result<Vec<_>>>()?,
    )
}

/// The paper's table of sizes, registers and times.
pub fn costs() -> Result {
    let mut rows = Vec::new();
    for scenario in scenarios() {
        for method in ["classic", "tight"] {
            let study = scenario.study(method)?;
            let spec = &study.compiled.spec;
            let (counting, reporting) = seconds(&study)?;
            rows.push(vec![
                scenario.title.to_owned(),
                size(&spec.terms, spec.measures[0].entries[0]).to_string(),
                format!("`{method}`"),
                registers(&study.compiled.program).to_string(),
                format!("{:.1} ns", counting * 1e9),
                format!("{:.1} µs", reporting * 1e6),
                format!("{:.4}", study.half_width(100_000)?),
            ]);
        }
    }
    let headings = [
        "Scenario",
        "Size",
        "Method",
        "Registers",
        "Per event",
        "Per report",
        "Half-width at 10⁵",
    ];
    write_table("experiments", "costs", &headings, &rows)
}

/// The error of `per-variable` over that of the other methods, for a growing sum out of one state.
pub fn summands() -> Result {
    let states = Vec::from_iter((0..=10).map(|state| format!("T{state}")));
    let steps = Vec::from_iter(states.iter().map(|state| format!("{state} = '1/11'")));
    let mut model = format!("[states.S]\nto = {{ {} }}\n", steps.join(", "));
    model.extend(
        states
            .iter()
            .map(|state| format!("[states.{state}]\nto = {{ S = 1 }}\n")),
    );
    let half_width = |count: usize, guarantee: &str, method: &str| {
        let sum = Vec::from_iter(
            states[..count]
                .iter()
                .map(|state| format!("P(S -> {state})")),
        );
        let spec = spec(
            &format!("S, {}", states.join(", ")),
            guarantee,
            method,
            &sum.join(" + "),
        );
        Study::new(&spec, &model)?.half_width(1_000_000)
    };
    let panel = |guarantee| {
        let axes = (
            Axis::linear("summands", 1.0..10.0),
            Axis::linear("ratio of half-widths", 0.0..50.0),
        );
        let mut panel = Panel::new(guarantee, axes.0, axes.1);
        for (method, colour) in [("classic", CLASSIC), ("tight", TIGHT)] {
            let ratio = |n| {
                Ok((
                    n as f64,
                    half_width(n, guarantee, "per_variable")? / half_width(n, guarantee, method)?,
                ))
            };
            let ratios = (1..=10).map(ratio).collect::<Result<Vec<_>>>()?;
            panel.line(&format!("per-variable over {method}"), colour, ratios);
        }
        panel.line("equal", BASELINE, [(1.0, 1.0), (10.0, 1.0)]);
        Ok::<_, Box<dyn std::error::Error>>(panel)
    };
    chart::draw("summands", &[panel("pointwise")?, panel("uniform")?])
}

impl Scenario {
    fn study(&self, method: &str) -> Result<Study> {
        Study::new(
            &spec(&self.states, "pointwise", method, &self.measure),
            &example_model(self.model)?,
        )
    }
}

fn scenarios() -> [Scenario; 3] {
    let repaid = |group| format!("P({group} -> Grant{group}) * P(Grant{group} -> Repay) / 0.8");
    let costs = String::from_iter((0..=10).map(|cost| format!(", C{cost}")));
    let burden = Vec::from_iter((1..=10).map(|cost| format!("{cost} * P(Qualified -> C{cost})")));
    [
        Scenario {
            title: "Biased lending, demographic parity",
            model: "lending_biased",
            states: LENDING.to_owned(),
            measure: "P(A -> GrantA) - P(B -> GrantB)".to_owned(),
            shown: -0.4..0.8,
        },
        Scenario {
            title: "Fair lending, equal opportunity",
            model: "lending_fair",
            states: LENDING.to_owned(),
            measure: format!("{} - {}", repaid("A"), repaid("B")),
            shown: -0.6..0.6,
        },
        Scenario {
            title: "Admission, social burden",
            model: "admission",
            states: format!("Init, Qualified, Unqualified{costs}"),
            measure: burden.join(" + "),
            shown: 0.0..5.0,
        },
    ]
}

fn spec(states: &str, guarantee: &str, method: &str, measure: &str) -> String {
    format!(
        "event {{ state: {{ {states} }} }} assume markov confidence 95% {guarantee} method {method} measure m = {measure}"
    )
}

/// The number of binary operators.
fn size(terms: &Terms, id: TermId) -> usize {
    let operands = Term::operands(&terms[id]);
    operands.len().saturating_sub(1)
        + operands
            .into_iter()
            .map(|operand| size(terms, operand))
            .sum::<usize>()
}

/// The counters and sums that the measure needs.
fn registers(program: &Program) -> usize {
    let size = |register: &Register| match register.sampler() {
        Some(sampler) => 2 + sampler.counters(),
        None if register.two_valued => 2,
        None => 3,
    };
    program.registers.iter().map(size).sum()
}

/// The time to count one event, and to compute one interval: the best of twenty tries.
fn seconds(study: &Study) -> Result<(f64, f64)> {
    let (program, mut batch) = (
        &study.compiled.program,
        Batch::new(&study.compiled.program.schema),
    );
    study.scenario.alphabet.fill(
        &mut batch,
        &Vec::from_iter(study.simulator.walk(0).take(100_000)),
    );
    let (mut counting, mut reporting) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..20 {
        let mut monitor = Monitor::new(program.clone());
        let start = Instant::now();
        monitor.observe(&batch)?;
        counting = counting.min(start.elapsed().as_secs_f64() / batch.rows as f64);
        let (counts, start) = (monitor.counts(), Instant::now());
        (0..20).for_each(|_| _ = black_box(study.interval(black_box(&counts))));
        reporting = reporting.min(start.elapsed().as_secs_f64() / 20.0);
    }
    Ok((counting, reporting))
}
