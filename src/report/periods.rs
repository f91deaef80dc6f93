//! Each calendar period, reported as a log of its own.

use std::collections::HashMap;
use std::ops::Range;

use super::basis::Bases;
use super::cases::sort_as_written;
use super::{Measure, Requirement, Time, Unit, measure, requirement};
use crate::calendar::{Period, Zone};
use crate::interpret::{Counts, Monitor, evaluate};
use crate::lower::Program;
use crate::runtime::Tally;

/// The periods that have events, in order.
#[derive(Clone, Debug)]
pub struct Periods {
    pub kind: Period,
    pub zone: Zone,
    pub reports: Vec<PeriodReport>,
}

/// The entries that use neither `lately` nor `recent`, over the events of one period.
#[derive(Clone, Debug, serde::Serialize)]
pub struct PeriodReport {
    /// Such as `2017-01`.
    #[serde(rename = "period")]
    pub name: String,
    pub start: Time,
    /// The start of the next period.
    pub end: Time,
    pub events: u64,
    /// With follow-ups, how many of the cases that its events opened have closed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closed_cases: Option<u64>,
    pub measures: Vec<Measure>,
    pub requirements: Vec<Requirement>,
}

impl PeriodReport {
    pub(super) fn count_of(&self, unit: Unit) -> u64 {
        match unit {
            Unit::Event => self.events,
            Unit::ClosedCase => self.closed_cases.unwrap_or(0),
        }
    }
}

impl Periods {
    /// `None` unless the monitor counts periods. `closed` is that of the closed cases, if there is one.
    pub fn of(monitor: &Monitor, closed: Option<&Monitor>) -> Option<Self> {
        let (program, kind) = (monitor.program(), monitor.period()?);
        let (_, zone) = program.schema.clock()?;
        let mut of_closed: HashMap<_, _> = closed.into_iter().flat_map(Monitor::periods).collect();
        let report = |(times, counts): (Range<i64>, Counts)| {
            let (mut measures, mut requirements) = entries(program, &counts);
            let closed_cases = closed.map(Monitor::program).map(|program| {
                let counts = of_closed.remove(&times).unwrap_or_else(|| Counts {
                    tallies: vec![Tally::EMPTY; program.registers.len()],
                    ..Counts::default()
                });
                let (more_measures, more_requirements) = entries(program, &counts);
                measures.extend(more_measures);
                requirements.extend(more_requirements);
                sort_as_written(&mut measures, &mut requirements);
                counts.events
            });
            PeriodReport {
                name: zone.period_name(kind, times.start),
                start: Time::new(zone, times.start),
                end: Time::new(zone, times.end),
                events: counts.events,
                closed_cases,
                measures,
                requirements,
            }
        };
        Some(Self {
            kind,
            zone: zone.clone(),
            reports: monitor.periods().into_iter().map(report).collect(),
        })
    }

    /// What each period has a count of.
    pub(super) fn units(&self) -> &'static [Unit] {
        match self.reports.first().and_then(|first| first.closed_cases) {
            Some(_) => &[Unit::Event, Unit::ClosedCase],
            None => &[Unit::Event],
        }
    }

    /// For each entry of each measure, that entry in every period.
    pub(super) fn by_measure(&self) -> Vec<Vec<(&PeriodReport, &Measure)>> {
        self.by_entry(|period| &period.measures)
    }

    /// For each entry of each requirement, that entry in every period.
    pub(super) fn by_requirement(&self) -> Vec<Vec<(&PeriodReport, &Requirement)>> {
        self.by_entry(|period| &period.requirements)
    }

    fn by_entry<T>(&self, entries: fn(&PeriodReport) -> &[T]) -> Vec<Vec<(&PeriodReport, &T)>> {
        let count = self.reports.first().map_or(0, |first| entries(first).len());
        let series = |entry: usize| {
            let periods = self.reports.iter();
            Vec::from_iter(periods.map(|period| (period, &entries(period)[entry])))
        };
        (0..count).map(series).collect()
    }
}

fn entries(program: &Program, counts: &Counts) -> (Vec<Measure>, Vec<Requirement>) {
    let readings = evaluate(program, counts);
    let mut bases = Bases::new(program, counts, &readings.intervals);
    let mut measures = measure::all(program, &readings, &mut bases);
    let mut requirements = requirement::all(program, counts, &readings, &mut bases);
    measures.retain(|measure| !measure.is_scoped());
    requirements.retain(|requirement| !requirement.is_scoped());
    (measures, requirements)
}
