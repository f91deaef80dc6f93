//! One run of a calibration.

use std::borrow::Cow;

use super::{Calibration, Estimand};
use crate::interpret::{Counts, Monitor, MonitorError, Readings};
use crate::lower::Program;
use crate::model::exact::{Running, Truth, TruthEvaluator};
use crate::model::{Trial, Walk};
use crate::runtime::{Interval, Verdict};
use crate::spec::Guarantee;

/// How each entry of each measure and requirement fared.
pub struct RunOutcome {
    pub measures: Vec<Judged<Option<Interval>>>,
    pub requirements: Vec<Judged<Verdict>>,
}

#[derive(Clone, Copy, Default)]
pub struct Judged<T> {
    /// Whether any report was wrong.
    pub wrong: bool,
    /// Whether there was a true value to compare the last report with.
    pub has_truth: bool,
    pub last: T,
}

/// What one thread keeps from run to run.
pub struct Runner<'a> {
    calibration: &'a Calibration<'a>,
    running: Running<'a>,
    evaluator: TruthEvaluator<'a>,
    blank: Monitor,
}

impl<'a> Runner<'a> {
    pub fn new(calibration: &'a Calibration<'a>) -> Self {
        let running = Running::new(calibration.spec, calibration.scenario);
        let blank = Monitor::new(calibration.program.clone());
        Self {
            calibration,
            running,
            evaluator: TruthEvaluator::new(calibration.spec),
            blank,
        }
    }

    /// One seed is the chain's, and the other the monitor's.
    pub fn run(
        &mut self,
        seeds: [u64; 2],
        read: impl Fn(&Program, &Counts) -> Readings,
        progress: impl Fn(u64),
    ) -> Result<RunOutcome, MonitorError> {
        let Calibration {
            program,
            scenario,
            simulator,
            estimand,
            design,
            ..
        } = self.calibration;
        let fixed = match estimand {
            Estimand::LongRun(truths) => Some(&truths[self.final_class(simulator.walk(seeds[0]))]),
            Estimand::SoFar => None,
        };
        let mut trial = Trial::new(
            self.blank.fresh(seeds[1]),
            &scenario.alphabet,
            simulator.walk(seeds[0]),
        );
        let mut outcome = RunOutcome::new(program);
        self.running.restart();
        while trial.events() < design.events {
            let due = match program.settings.guarantee {
                Guarantee::Uniform => design.schedule.next(trial.events()).min(design.events),
                Guarantee::Pointwise => design.events,
            };
            let counts = trial.advance_to(due, |states| {
                if fixed.is_none() {
                    states.iter().for_each(|&state| self.running.observe(state));
                }
                progress(states.len() as u64);
            })?;
            let readings = read(program, &counts);
            let mut truth = fixed.map_or_else(|| Cow::Owned(self.running.truth()), Cow::Borrowed);
            if !program.guards.is_empty() {
                let passed = |guard| {
                    Some(readings.intervals[program.guards.get(&guard)?.0].estimate == Some(1.0))
                };
                truth = Cow::Owned(self.evaluator.among_passed(&truth, passed));
            }
            outcome.judge(program, &readings, &truth);
        }
        Ok(outcome)
    }

    /// The class that a run ends in. If its events do not settle that, it is drawn.
    fn final_class(&self, mut walk: Walk<'_>) -> usize {
        let fates = &self.calibration.scenario.chain.fates;
        let mut fate = &Vec::new();
        for (_, state) in (0..self.calibration.design.events.max(1)).zip(&mut walk) {
            fate = &fates[state];
            if let [(class, _)] = fate[..] {
                return class;
            }
        }
        walk.draw(fate)
    }
}

impl RunOutcome {
    fn new(program: &Program) -> Self {
        let undecided = Judged {
            wrong: false,
            has_truth: false,
            last: Verdict::Undecided,
        };
        Self {
            measures: program
                .measures
                .iter()
                .flat_map(|item| &item.entries)
                .map(|_| Judged::default())
                .collect(),
            requirements: program
                .requirements
                .iter()
                .flat_map(|item| &item.entries)
                .map(|_| undecided)
                .collect(),
        }
    }

    fn judge(&mut self, program: &Program, readings: &Readings, truth: &Truth) {
        let quantities = program.measures.iter().flat_map(|item| &item.entries);
        for ((judged, quantity), truth) in self
            .measures
            .iter_mut()
            .zip(quantities)
            .zip(&truth.measures)
        {
            let interval = readings.intervals[quantity.0];
            judged.wrong |=
                truth.is_some_and(|truth| !truth.lies_within(interval.low, interval.high));
            (judged.has_truth, judged.last) = (truth.is_some(), Some(interval));
        }
        let verdicts = readings.verdicts.iter().zip(&truth.requirements);
        for (judged, (&verdict, &truth)) in self.requirements.iter_mut().zip(verdicts) {
            judged.wrong |= matches!(
                (verdict, truth),
                (Verdict::Holds, Some(false)) | (Verdict::Violated, Some(true))
            );
            (judged.has_truth, judged.last) = (truth.is_some(), verdict);
        }
    }
}
