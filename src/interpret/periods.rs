//! Counts each calendar period apart, for `--per`.

use std::collections::BTreeMap;
use std::ops::Range;

use super::counting::Segment;
use super::histograms::{self, Histograms};
use super::prepared::Prepared;
use super::staging::{Staging, end_of_run};
use super::{Counts, MonitorError};
use crate::calendar::{Period, TIMES, Zone};
use crate::lower::{Program, RegisterId};
use crate::runtime::{
    NO_TIME, StateBytes, StateError, StateReader, StateWriter, Tally, copies_len,
};
use crate::spec::{Assumption, Fingerprint, Method};

pub(super) const MOST_PERIODS: usize = 10_000;

/// The section that names the periods, the one that holds their sums, and one for each histogram of each.
const HEAD: [u8; 4] = *b"perh";
const SUMS: [u8; 4] = *b"pers";
const BINS: [u8; 4] = *b"perb";
const VERSION: u64 = 1;

#[derive(Clone, Debug)]
pub(super) struct Periods {
    pub period: Period,
    zone: Zone,
    /// By the time at which each starts.
    totals: BTreeMap<i64, Totals>,
    staging: Staging,
    /// The times of the stream's first events, for the windows across a seam.
    pub first_times: Vec<i64>,
    /// The time of the latest event, for the `markov` step that leaves it.
    pub last_time: i64,
}

#[derive(Clone, Debug)]
struct Totals {
    end: i64,
    events: u64,
    tallies: Vec<Tally>,
    histograms: Histograms,
}

impl Periods {
    pub fn new(program: &Program, period: Period) -> Result<Self, MonitorError> {
        let settings = &program.settings;
        let refuse = |reason| Err(MonitorError::NoPeriods(reason));
        let Some((_, zone)) = program.schema.clock() else {
            return refuse("the spec has no `time` field");
        };
        if matches!(settings.assumption, Assumption::Mixing(_)) {
            return refuse("`assume mixing` needs one unbroken run");
        }
        if settings.method == Method::Classic && program.window > 1 {
            return refuse(
                "`classic` needs one unbroken stream for windows of several events; use `tight`",
            );
        }
        Ok(Self {
            period,
            zone: zone.clone(),
            totals: BTreeMap::new(),
            staging: Staging::default(),
            first_times: Vec::new(),
            last_time: NO_TIME,
        })
    }

    /// Opens the periods of these times, or none of them if there would be too many.
    pub fn open(&mut self, program: &Program, times: &[f64]) -> Result<(), MonitorError> {
        let (mut opened, mut row) = (Vec::new(), 0);
        while row < times.len() {
            let time = times[row] as i64;
            let range = self.known_around(time).unwrap_or_else(|| {
                let range = self.zone.period_around(self.period, time);
                opened.push(range.start);
                self.totals_of(program, range.clone());
                range
            });
            if self.totals.len() > MOST_PERIODS {
                opened
                    .iter()
                    .for_each(|start| drop(self.totals.remove(start)));
                return Err(MonitorError::TooManyPeriods(self.period));
            }
            row = end_of_run(times, row, range);
        }
        Ok(())
    }

    /// Counts each window in the period of its last event, but a `markov` step in that of its first.
    pub fn count(&mut self, segment: &Segment<'_>) {
        let prepared = segment.prepared;
        let is_markov = prepared.program.settings.assumption == Assumption::Markov;
        let is_step = |arity: usize| is_markov && arity == 2;
        let Range { mut start, end } = segment.rows.clone();
        while start < end {
            let (zone, period) = (&self.zone, self.period);
            let around = |time| zone.period_around(period, time);
            if is_markov && self.last_time != NO_TIME {
                let (_, previous) = self.staging.part_at(self.last_time, prepared, around);
                segment.count_into(&mut previous.cells, start..start + 1, is_step);
            }
            let (first, part) = self
                .staging
                .part_at(segment.times[start] as i64, prepared, around);
            let stop = end_of_run(&segment.times[..end], start, first..part.end);
            part.events += segment.events_in(start..stop);
            segment.count_into(&mut part.cells, start..stop, |arity| !is_step(arity));
            segment.count_into(&mut part.cells, start + 1..stop, is_step);
            if let Some(totals) = self.totals.get_mut(&first) {
                segment.count_values(&mut totals.histograms, start..stop);
            }
            (self.last_time, start) = (segment.times[stop - 1] as i64, stop);
            if self.staging.is_full() {
                self.settle(prepared);
            }
        }
    }

    pub fn counts(&self, prepared: &Prepared) -> Vec<(Range<i64>, Counts)> {
        let counts = |(&start, totals): (&i64, &Totals)| {
            let mut counts = Counts {
                events: totals.events,
                tallies: totals.tallies.clone(),
                ranks: totals.histograms.ranks(),
                ..Counts::default()
            };
            if let Some(part) = self.staging.parts.get(&start) {
                counts.events += part.events;
                let tallies = counts.tallies.iter_mut().enumerate();
                tallies.for_each(|(id, tally)| tally.absorb(part.tally(prepared, RegisterId(id))));
            }
            (start..totals.end, counts)
        };
        self.totals.iter().map(counts).collect()
    }

    /// Whether another stream's periods can be added to these.
    pub fn check_merge(&self, other: &Self) -> Result<(), MonitorError> {
        if (self.period, &self.zone) != (other.period, &other.zone) {
            return Err(MonitorError::OtherPeriods(
                Some(other.period),
                Some(self.period),
            ));
        }
        let new = other
            .totals
            .keys()
            .filter(|start| !self.totals.contains_key(start));
        if self.totals.len() + new.count() > MOST_PERIODS {
            return Err(MonitorError::TooManyPeriods(self.period));
        }
        Ok(())
    }

    pub fn add(&mut self, program: &Program, periods: Vec<(Range<i64>, Counts)>) {
        for (range, counts) in periods {
            let totals = self.totals_of(program, range);
            totals.events += counts.events;
            totals.histograms.add(&counts.ranks);
            totals
                .tallies
                .iter_mut()
                .zip(counts.tallies)
                .for_each(|(own, other)| own.absorb(other));
        }
    }

    /// The bytes that [`Self::write`] adds to a state.
    pub fn saved_len(&self, program: &Program) -> usize {
        12 + 16 + 8 * self.words().len() + copies_len(0, self.totals.len(), program.registers.len())
    }

    pub fn write(&self, writer: &mut StateWriter<'_>, prepared: &Prepared) {
        let counts = self.counts(prepared);
        let mut words = self.words();
        let at = words.len() - 2 * counts.len();
        for (pair, (_, counts)) in words[at..].chunks_mut(2).zip(&counts) {
            pair[1] = counts.events;
        }
        writer.section(&HEAD, 16 + 8 * words.len());
        writer.bytes(&zone_name(&self.zone).to_le_bytes());
        writer.words(&words);
        let tally = |row: usize, id: usize| counts[row].1.tallies[id];
        prepared
            .all_columns()
            .write_copies(writer, (SUMS, 0), &[], counts.len(), tally);
    }

    pub fn histogram_sections(&self, program: &Program) -> Vec<([u8; 4], Vec<u8>)> {
        let mut sections = Vec::new();
        for (&start, totals) in &self.totals {
            let words = [start as u64];
            sections.extend(
                totals
                    .histograms
                    .sections(program, &words)
                    .map(|content| (BINS, content)),
            );
        }
        sections
    }

    /// A state's periods, if it has any.
    pub fn read(
        reader: &StateReader<'_>,
        prepared: &Prepared,
    ) -> Result<Option<Self>, MonitorError> {
        let program = &prepared.program;
        let Some(mut head) = reader.extra(&HEAD).map(StateBytes) else {
            return Ok(None);
        };
        let (zone, [version, period, last_time, first_times, count]) =
            (head.wide()?, head.words()?);
        if version != VERSION {
            return Err(StateError::TooNew.into());
        }
        let period = *Period::ALL
            .get(period as usize)
            .ok_or(StateError::Damaged)?;
        let mut periods = Self::new(program, period).map_err(|error| match error {
            MonitorError::NoPeriods(reason) => MonitorError::PeriodsLost(period, reason),
            error => error,
        })?;
        if zone != zone_name(&periods.zone) {
            return Err(MonitorError::PeriodsLost(
                period,
                "the spec's time zone has changed",
            ));
        }
        let time = |word: u64| {
            Some(word as i64)
                .filter(|time| {
                    TIMES.start - 400 * crate::calendar::DAY <= *time && *time < TIMES.end
                })
                .ok_or(StateError::Damaged)
        };
        if last_time as i64 != NO_TIME {
            periods.last_time = time(last_time)?;
        }
        for _ in 0..first_times {
            periods.first_times.push(time(head.word()?)?);
        }
        periods.first_times.truncate(program.room());
        let (mut all, mut events_left) = (Vec::new(), reader.header.events);
        for _ in 0..count.min(MOST_PERIODS as u64) {
            let [start, events] = head.words()?;
            events_left = events_left.checked_sub(events).ok_or(StateError::Damaged)?;
            let tallies = vec![Tally::EMPTY; program.registers.len()];
            all.push((
                periods.zone.period_around(period, time(start)?),
                Counts {
                    events,
                    tallies,
                    ..Counts::default()
                },
            ));
        }
        let rows = all.len();
        let take = |row: usize, id: usize, tally| all[row].1.tallies[id] = tally;
        let found = prepared
            .all_columns()
            .read_copies::<0>(reader, (SUMS, 0), rows, take)?;
        if events_left > 0 || (found.is_none() && rows > 0) {
            return Err(StateError::Damaged.into());
        }
        let mut sections = BTreeMap::new();
        for mut content in reader.sections_tagged(BINS) {
            sections.insert((content.wide()?, content.word()? as i64), content);
        }
        for (range, counts) in &mut all {
            let section = |name| sections.get(&(name, range.start)).copied();
            counts.ranks = histograms::read(program, &counts.tallies, section)?;
        }
        periods.add(program, all);
        Ok(Some(periods))
    }

    /// What the head holds after the zone. It ends with each period's start, and room for its events.
    fn words(&self) -> Vec<u64> {
        let counts = [self.first_times.len() as u64, self.totals.len() as u64];
        let fixed = [VERSION, self.period as u64, self.last_time as u64]
            .into_iter()
            .chain(counts);
        let times = self.first_times.iter().map(|&time| time as u64);
        fixed
            .chain(times)
            .chain(self.totals.keys().flat_map(|&start| [start as u64, 0]))
            .collect()
    }

    fn settle(&mut self, prepared: &Prepared) {
        for (start, part) in std::mem::take(&mut self.staging).parts {
            let totals = self.totals_of(&prepared.program, start..part.end);
            totals.events += part.events;
            let tallies = totals.tallies.iter_mut().enumerate();
            tallies.for_each(|(id, tally)| tally.absorb(part.tally(prepared, RegisterId(id))));
        }
    }

    fn known_around(&self, time: i64) -> Option<Range<i64>> {
        let (&start, totals) = self.totals.range(..=time).next_back()?;
        (time < totals.end).then_some(start..totals.end)
    }

    fn totals_of(&mut self, program: &Program, range: Range<i64>) -> &mut Totals {
        self.totals.entry(range.start).or_insert_with(|| Totals {
            end: range.end,
            events: 0,
            tallies: vec![Tally::EMPTY; program.registers.len()],
            histograms: Histograms::new(program),
        })
    }
}

fn zone_name(zone: &Zone) -> u128 {
    Fingerprint::of("zone").text(zone.name()).0
}
