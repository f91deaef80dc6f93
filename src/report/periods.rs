//! Each calendar period, reported as a log of its own.

use std::ops::Range;

use super::{Measure, Requirement, Time, measure, requirement};
use crate::calendar::{Period, Zone};
use crate::interpret::{Counts, Monitor, evaluate};
use crate::lower::Program;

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
    pub measures: Vec<Measure>,
    pub requirements: Vec<Requirement>,
}

impl Periods {
    /// `None` unless the monitor counts periods.
    pub fn of(monitor: &Monitor) -> Option<Self> {
        let (program, kind) = (monitor.program(), monitor.period()?);
        let (_, zone) = program.schema.clock()?;
        let report = |(times, counts): (Range<i64>, Counts)| {
            let (measures, requirements) = entries(program, &counts);
            PeriodReport {
                name: zone.period_name(kind, times.start),
                start: Time::new(zone, times.start),
                end: Time::new(zone, times.end),
                events: counts.events,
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
    let mut means = measure::Means::new(program, counts);
    let mut measures = measure::all(program, &readings, &mut means);
    let mut requirements = requirement::all(program, counts, &readings, &mut means);
    measures.retain(|measure| !measure.is_scoped());
    requirements.retain(|requirement| !requirement.is_scoped());
    (measures, requirements)
}
