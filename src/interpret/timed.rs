//! What a monitor keeps beside the whole stream's sums: its clock, scopes and periods.

use std::ops::Range;

use super::counting::Segment;
use super::lately::Claims;
use super::periods::Periods;
use super::prepared::Prepared;
use super::recent::Recent;
use super::{Counts, Monitor, MonitorError, Stretch};
use crate::calendar::{DAY, Period, TIMES};
use crate::lower::Program;
use crate::runtime::{Clock, StateBytes, StateReader, StateWriter, known_time};

const LATE_EVENTS: [u8; 4] = *b"lags";

#[derive(Clone, Debug)]
pub(super) struct Timed {
    pub clock: Clock,
    /// Counted only where the order of events matters.
    late_events: u64,
    pub recents: Vec<Recent>,
    pub claims: Option<Claims>,
    pub periods: Option<Periods>,
    /// Whether the state that this came from had windows or alarms that the program has not.
    has_dropped: bool,
}

impl Timed {
    pub fn new(program: &Program) -> Self {
        Self {
            clock: Clock::UNSET,
            late_events: 0,
            recents: Recent::all(program),
            claims: program.has_lately().then(|| Claims::new(program)),
            periods: None,
            has_dropped: false,
        }
    }

    pub fn count(&mut self, segment: &Segment<'_>) {
        if let Some(periods) = &mut self.periods {
            periods.count(segment);
        }
        if segment.is_seam {
            return;
        }
        self.recents
            .iter_mut()
            .for_each(|recent| recent.count(segment));
        let (mut clock, mut late_events) = (self.clock, 0);
        for &time in segment.times.get(segment.rows.clone()).unwrap_or_default() {
            clock.note(time as i64);
            late_events += u64::from(clock.latest - time as i64 > DAY);
        }
        self.clock = clock;
        if segment.prepared.follows_order {
            self.late_events += late_events;
        }
    }

    /// One for each of the program's scopes.
    pub fn stretches(&self, prepared: &Prepared, events: u64) -> Vec<Stretch> {
        let mut stretches = vec![Stretch::default(); prepared.program.watches.len()];
        for recent in &self.recents {
            stretches[recent.scope.0] = recent.stretch(prepared, events, self.clock.latest);
        }
        if let Some(claims) = &self.claims {
            claims.fill(prepared, events, &mut stretches);
        }
        stretches
    }

    /// The bytes that [`Self::write`] adds beyond what a generated monitor's state has.
    pub fn extra_len(&self, program: &Program) -> usize {
        let alarms = self.claims.as_ref().map_or(0, Claims::alarms_len);
        let periods = self
            .periods
            .as_ref()
            .map_or(0, |periods| periods.saved_len(program));
        alarms + periods + if self.late_events > 0 { 12 + 8 } else { 0 }
    }

    pub fn write(&self, writer: &mut StateWriter<'_>, prepared: &Prepared, events: u64) {
        if prepared.program.schema.clock().is_some() {
            self.clock.write(writer);
        }
        for recent in &self.recents {
            let columns = prepared.columns_of(recent.scope);
            recent
                .settled(prepared)
                .window(events, self.clock.latest)
                .write(writer, columns);
        }
        if let Some(claims) = &self.claims {
            claims.write(writer, prepared);
            claims.write_alarms(writer, &prepared.program);
        }
        if let Some(periods) = &self.periods {
            periods.write(writer, prepared);
        }
        if self.late_events > 0 {
            writer.extra(&LATE_EVENTS, &self.late_events.to_le_bytes());
        }
    }

    /// Goes on from a state. If these count periods, a state with events must have the same ones.
    pub fn read(
        &mut self,
        reader: &StateReader<'_>,
        prepared: &Prepared,
    ) -> Result<(), MonitorError> {
        let program = &prepared.program;
        if program.schema.clock().is_some() {
            self.clock = Clock::read(reader)?;
        }
        for recent in &mut self.recents {
            recent.read(reader, prepared)?;
        }
        if let Some(claims) = &mut self.claims {
            claims.read(reader, prepared, self.clock)?;
        }
        if let Some(content) = reader.extra(&LATE_EVENTS) {
            self.late_events = StateBytes(content).word()?.min(reader.header.events);
        }
        let kept = Periods::read(reader, prepared)?;
        let [wanted, had] = [&self.periods, &kept].map(period_of);
        if wanted.is_none() || wanted == had {
            self.periods = kept;
        } else if reader.header.events > 0 {
            return Err(MonitorError::OtherPeriods(had, wanted));
        }
        let names = program.recents().map(|(_, lookback)| lookback.name());
        let names = Vec::from_iter(names.chain(program.late_claims.iter().map(|claim| claim.name)));
        let mut sections = [*b"RCNT", *b"LATE"]
            .into_iter()
            .flat_map(|tag| reader.sections_tagged(tag));
        self.has_dropped =
            sections.any(|mut content| content.wide().is_ok_and(|name| !names.contains(&name)));
        Ok(())
    }
}

impl Monitor {
    /// The latest time seen or advanced to.
    pub fn clock(&self) -> Option<i64> {
        known_time(self.timed.clock.latest)
    }

    /// Moves the end of every window of time on to `time`. A time before [`Self::clock`] is an error.
    pub fn advance(&mut self, time: i64) -> Result<(), MonitorError> {
        let clock = &mut self.timed.clock;
        if !TIMES.contains(&time) {
            return Err(MonitorError::OutsideTimes);
        }
        if time < clock.latest {
            return Err(MonitorError::BeforeClock {
                time,
                clock: clock.latest,
            });
        }
        clock.latest = time;
        Ok(())
    }

    /// Counts each calendar period apart too. It is an error if the spec cannot be cut into periods, or if
    /// events have been counted without these periods. States and [`Self::fresh`] keep the choice.
    pub fn count_periods(&mut self, period: Period) -> Result<(), MonitorError> {
        let periods = Periods::new(self.program(), period)?;
        match self.period() {
            Some(own) if own == period => {}
            own if self.events() > 0 => return Err(MonitorError::OtherPeriods(own, Some(period))),
            _ => self.timed.periods = Some(periods),
        }
        Ok(())
    }

    pub fn period(&self) -> Option<Period> {
        period_of(&self.timed.periods)
    }

    /// The times and the counts of each period that has events, in order. The counts have no stretches.
    pub fn periods(&self) -> Vec<(Range<i64>, Counts)> {
        let periods = self.timed.periods.as_ref();
        periods.map_or_else(Vec::new, |periods| periods.counts(&self.prepared))
    }

    /// How many events came more than a day behind the clock, where their order matters.
    pub fn late_events(&self) -> u64 {
        self.timed.late_events
    }

    /// Whether the state that this resumed had a `recent` or a `lately` that the spec has no longer.
    pub fn has_dropped_scopes(&self) -> bool {
        self.timed.has_dropped
    }

    /// Whether a later stream's periods can join these. A monitor with no events takes the other's.
    pub(super) fn check_periods(&self, later: &Self) -> Result<(), MonitorError> {
        match (&self.timed.periods, &later.timed.periods) {
            _ if later.events() == 0 => Ok(()),
            (Some(own), Some(other)) => own.check_merge(other),
            (None, None) => Ok(()),
            (None, Some(_)) if self.events() == 0 => Ok(()),
            _ => Err(MonitorError::OtherPeriods(later.period(), self.period())),
        }
    }

    /// Adds a later stream, once the seam has been counted and before the header takes its events.
    pub(super) fn merge_timed(&mut self, later: &Self) {
        let (program, is_first) = (&self.prepared.program, self.header.events == 0);
        let (own, other) = (&mut self.timed, &later.timed);
        own.clock = own.clock.joined(other.clock);
        own.late_events += other.late_events;
        own.has_dropped |= other.has_dropped;
        for (own, recent) in own.recents.iter_mut().zip(&other.recents) {
            own.absorb(
                &recent
                    .settled(&later.prepared)
                    .window(later.events(), other.clock.latest),
            );
        }
        if is_first {
            own.claims.clone_from(&other.claims);
        }
        let Some(theirs) = other.periods.as_ref().filter(|_| later.events() > 0) else {
            return;
        };
        if let Some(periods) = &mut own.periods {
            periods.add(program, later.periods());
            periods.last_time = theirs.last_time;
        }
    }
}

fn period_of(periods: &Option<Periods>) -> Option<Period> {
    periods.as_ref().map(|periods| periods.period)
}
