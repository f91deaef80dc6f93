//! How a monitor's counts grow with the number of events.

use crate::interpret::{Counts, compute};
use crate::lower::{Program, Register, RegisterId, RegisterKind, Sampler, Source};
use crate::model::exact::{Average, Infeasible, for_each_window};
use crate::model::{Class, Scenario};
use crate::runtime::{Bounds, Scale, Tally};
use crate::spec::Mean;

/// What an event adds to each register, on average.
#[derive(Clone, Debug)]
pub struct Rates {
    gaps: f64,
    registers: Vec<Rate>,
}

#[derive(Clone, Copy, Debug)]
struct Rate {
    /// The share of windows that count.
    share: f64,
    arity: usize,
    scale: Scale,
    /// What a counted window adds to the sum and to the squares.
    steps: f64,
    square: f64,
}

impl Rates {
    /// The long-run rates in one of a model's closed classes.
    pub fn of_model(
        program: &Program,
        scenario: &Scenario,
        class: &Class,
    ) -> Result<Self, (String, Infeasible)> {
        let model = LongRun {
            program,
            scenario,
            class,
        };
        let rate = |register: &Register| {
            let rate = match &register.kind {
                RegisterKind::Mean(mean) => model.mean(register, *mean),
                RegisterKind::Sampler(sampler) => model.sampler(register, sampler),
            };
            rate.map_err(|why| (register.label.clone(), why))
        };
        Ok(Self {
            gaps: 0.0,
            registers: program
                .registers
                .iter()
                .map(rate)
                .collect::<Result<_, _>>()?,
        })
    }

    /// The rates at which a pilot's counts came about.
    pub fn of_pilot(program: &Program, pilot: &Counts) -> Self {
        let rate = |(tally, register): (&Tally, &Register)| {
            let (arity, scale) = (register.arity, register.key.scale);
            let count = tally.count.max(1) as f64;
            Rate {
                share: tally.count as f64 / windows(pilot.events, arity).max(1.0),
                arity,
                scale,
                steps: tally.sum as f64 / count,
                square: tally.squares as f64 / count,
            }
        };
        Self {
            gaps: pilot.gaps as f64 / pilot.events.max(1) as f64,
            registers: pilot
                .tallies
                .iter()
                .zip(&program.registers)
                .map(rate)
                .collect(),
        }
    }

    /// The expected counts, rounded to whole numbers.
    pub fn counts(&self, events: u64) -> Counts {
        Counts {
            stretches: Vec::new(),
            ranks: Vec::new(),
            events,
            gaps: (self.gaps * events as f64).round() as u64,
            tallies: self
                .registers
                .iter()
                .map(|rate| rate.tally(events))
                .collect(),
        }
    }

    pub fn is_zero(&self, register: RegisterId) -> bool {
        self.registers[register.0].share == 0.0
    }
}

impl Rate {
    fn tally(self, events: u64) -> Tally {
        let windows = windows(events, self.arity);
        let count = (self.share * windows).round().min(windows);
        let most = count as u128 * u128::from(self.scale.span);
        Tally {
            count: count as u64,
            sum: ((self.steps * count).round() as u128).min(most),
            squares: (self.square * count).ceil() as u128,
        }
    }
}

fn windows(events: u64, arity: usize) -> f64 {
    events.saturating_sub(arity as u64 - 1) as f64
}

struct LongRun<'a> {
    program: &'a Program,
    scenario: &'a Scenario,
    class: &'a Class,
}

impl LongRun<'_> {
    fn mean(&self, register: &Register, mean: Mean) -> Result<Rate, Infeasible> {
        let (arity, scale) = (register.arity, register.key.scale);
        let (mut steps, mut squares) = (Average::default(), Average::default());
        self.visit(mean, |probability, value| {
            let once = Tally::of_steps(scale.steps(value), 1, scale, register.two_valued);
            steps.add(probability, once.sum as f64);
            squares.add(probability, once.squares as f64);
        })?;
        let square = or_zero(squares);
        Ok(Rate {
            share: steps.weight(),
            arity,
            scale,
            steps: or_zero(steps),
            square,
        })
    }

    /// The scarcest source sets the pace. The factors of a product have separate draws, so the mean
    /// sample is the formula of the variables' means.
    fn sampler(&self, register: &Register, sampler: &Sampler) -> Result<Rate, Infeasible> {
        let sources = sampler.sources.iter().map(|source| self.successors(source));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let paces = sources.iter().zip(&sampler.sources);
        let paces = paces.map(|(odds, source)| odds.iter().sum::<f64>() / source.draws as f64);
        let mean = compute(&sampler.sample, |input| {
            let variable = &sampler.variables[input];
            let mut average = Average::default();
            let outcomes = sources[variable.source].iter().zip(&variable.values);
            outcomes.for_each(|(&probability, &value)| average.add(probability, value));
            Bounds::point(or_zero(average))
        });
        let scale = register.key.scale;
        let steps = (mean.low / scale.unit - scale.offset as f64).max(0.0);
        Ok(Rate {
            share: paces.fold(1.0, f64::min),
            arity: 2,
            scale,
            steps,
            square: 0.0,
        })
    }

    /// The probability that a window goes from the source to each of its classes.
    fn successors(&self, source: &Source) -> Result<Vec<f64>, Infeasible> {
        let mut odds = vec![0.0; source.classes];
        let mean = Mean {
            value: source.class,
            condition: source.condition,
            arity: 2,
        };
        self.visit(mean, |probability, class| {
            odds[class as usize] += probability
        })?;
        Ok(odds)
    }

    fn visit(&self, mean: Mean, visit: impl FnMut(f64, f64)) -> Result<(), Infeasible> {
        for_each_window(&self.program.exprs, mean, self.scenario, self.class, visit)
    }
}

fn or_zero(average: Average) -> f64 {
    average.value().map_or(0.0, |mean| mean.value)
}
