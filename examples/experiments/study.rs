//! One measure on one model.

use fairc::__private::driver::{Compiled, analyse};
use fairc::__private::interpret::{Counts, Monitor, evaluate};
use fairc::__private::model::exact::long_run;
use fairc::__private::model::forecast::{Rates, sample_sizes};
use fairc::__private::model::{Scenario, Simulator, Trial};
use fairc::__private::runtime::Interval;
use fairc::__private::spec::Overrides;

use crate::{Result, in_crate, power_of_ten};

pub struct Study {
    pub compiled: Compiled,
    pub scenario: Scenario,
    pub simulator: Simulator,
    /// Its position among the spec's measures.
    measure: usize,
}

/// A lower and an upper end after some number of events.
pub type Band = Vec<(f64, [f64; 2])>;

impl Study {
    /// Of the measure called `m`.
    pub fn new(spec: &str, model: &str) -> Result<Self> {
        Self::of_measure("m", spec, &Overrides::default(), model)
    }

    /// The spec has no indexed measure before this one.
    pub fn of_measure(name: &str, spec: &str, overrides: &Overrides, model: &str) -> Result<Self> {
        let analysis = analyse(spec, overrides);
        let compiled = analysis
            .compiled
            .ok_or(format!("{:?}", analysis.diagnostics))?;
        let scenario = Scenario::parse(model, &compiled.spec.schema).map_err(debug)?;
        let simulator = Simulator::with_chain(&scenario.model, &scenario.chain).map_err(debug)?;
        let measure = compiled.spec.measures.iter().position(|it| it.name == name);
        Ok(Self {
            measure: measure.ok_or(format!("no measure is called {name}"))?,
            compiled,
            scenario,
            simulator,
        })
    }

    /// The long-run value in each closed class.
    pub fn truths(&self) -> Result<Vec<f64>> {
        let truths = long_run(&self.compiled.spec, &self.scenario).map_err(debug)?;
        Ok(truths
            .iter()
            .filter_map(|truth| Some(truth.measures[self.measure]?.tidied()))
            .collect())
    }

    /// One run's intervals after each of `times` events.
    pub fn run(&self, seed: u64, times: &[u64]) -> Result<Vec<Interval>> {
        let monitor = Monitor::with_seed(self.compiled.program.clone(), !seed);
        let mut trial = Trial::new(monitor, &self.scenario.alphabet, self.simulator.walk(seed));
        times
            .iter()
            .map(|&events| Ok(self.interval(&trial.advance_to(events, |_| ())?)))
            .collect()
    }

    /// The intervals of several runs, joined at each time.
    pub fn band(
        &self,
        seeds: std::ops::Range<u64>,
        times: &[u64],
        join: fn(&[Interval]) -> [f64; 2],
    ) -> Result<Band> {
        let runs = seeds
            .map(|seed| self.run(seed, times))
            .collect::<Result<Vec<_>>>()?;
        let at = |position: usize| join(&Vec::from_iter(runs.iter().map(|run| run[position])));
        Ok(times
            .iter()
            .enumerate()
            .map(|(position, &events)| (events as f64, at(position)))
            .collect())
    }

    /// The intervals that the expected counts give.
    pub fn projection(&self, times: &[u64]) -> Result<Band> {
        let rates = self.rates()?;
        let at = |&events: &u64| (events as f64, mean(&[self.interval(&rates.counts(events))]));
        Ok(times.iter().map(at).collect())
    }

    pub fn half_width(&self, events: u64) -> Result<f64> {
        let (_, [low, high]) = self.projection(&[events])?[0];
        Ok((high - low) / 2.0)
    }

    /// The events that a half-width needs, to two digits.
    pub fn events_for(&self, half_width: f64) -> Result<String> {
        let need = sample_sizes(&self.compiled.program, &self.rates()?, half_width)[self.measure];
        let text = format!("{:.1e}", need.events().ok_or("out of reach")? as f64);
        let (digits, exponent) = text.split_once('e').ok_or("no exponent")?;
        Ok(format!("{digits}·{}", power_of_ten(exponent.parse()?)))
    }

    fn rates(&self) -> Result<Rates> {
        let class = &self.scenario.chain.classes[0];
        Ok(Rates::of_model(&self.compiled.program, &self.scenario, class).map_err(debug)?)
    }

    pub fn interval(&self, counts: &Counts) -> Interval {
        let program = &self.compiled.program;
        evaluate(program, counts).intervals[program.measures[self.measure].entries[0].0]
    }
}

pub fn example_model(name: &str) -> Result<String> {
    Ok(std::fs::read_to_string(in_crate(&format!(
        "examples/models/{name}.toml"
    )))?)
}

/// Event counts from 10^`first` to 10^`last`, with `each` to a decade.
pub fn times(first: u32, last: u32, each: u32) -> Vec<u64> {
    let time = |step| 10f64.powf(f64::from(step) / f64::from(each)).round() as u64;
    (first * each..=last * each).map(time).collect()
}

/// The average of each end.
pub fn mean(intervals: &[Interval]) -> [f64; 2] {
    let count = intervals.len() as f64;
    intervals.iter().fold([0.0; 2], |[low, high], it| {
        [low + it.low / count, high + it.high / count]
    })
}

/// The lowest and the highest end.
pub fn hull(intervals: &[Interval]) -> [f64; 2] {
    extremes(intervals.iter().flat_map(|it| [it.low, it.high]))
}

/// The lowest and the highest estimate.
pub fn estimates(intervals: &[Interval]) -> [f64; 2] {
    extremes(intervals.iter().filter_map(|it| it.estimate))
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
        [low.min(x), high.max(x)]
    })
}

fn debug(error: impl std::fmt::Debug) -> String {
    format!("{error:?}")
}
