//! A program's registers, and the events that they have taken in.

use std::ops::Range;
use std::sync::Arc;

use crate::events::{Batch, MissingWords, Values};
use crate::lower::{Program, RegisterId, Watch, changed_settings, setting_words};
use crate::runtime::{StateError, StateHeader, StateSettings, Tally};

use super::cells::Cells;
use super::columns::Workspace;
use super::counting::times_in;
use super::edges::Edges;
use super::histograms::Histograms;
use super::periods::Periods;
use super::prepared::Prepared;
use super::sampler::Urns;
use super::timed::Timed;
use super::{Counts, MonitorError};

/// Counts a stream of events for one program. A clone shares what was worked out from the program.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub(super) prepared: Arc<Prepared>,
    pub(super) header: StateHeader,
    /// What has been counted, apart from what the cells still hold.
    pub(super) tallies: Vec<Tally>,
    pub(super) cells: Vec<Cells>,
    pub(super) samplers: Vec<Urns>,
    pub(super) histograms: Histograms,
    pub(super) edges: Edges,
    pub(super) timed: Timed,
    pub(super) workspace: Workspace,
    /// The words that the events counted so far had for their missing values.
    pub missing_words: MissingWords,
}

impl Monitor {
    /// A monitor that has seen nothing, with the program's seed.
    pub fn new(program: Arc<Program>) -> Self {
        let seed = program.seed;
        Self::with_seed(program, seed)
    }

    /// The same with other random draws, which only `classic` under `markov` makes.
    pub fn with_seed(program: Arc<Program>, seed: u64) -> Self {
        Self::starting(Arc::new(Prepared::new(program)), seed)
    }

    /// Another monitor of this program that has seen nothing. It is cheaper than [`Self::new`].
    pub fn fresh(&self, seed: u64) -> Self {
        let mut fresh = Self::starting(Arc::clone(&self.prepared), seed);
        fresh.take_period_of(self);
        fresh
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.prepared.program
    }

    pub fn events(&self) -> u64 {
        self.header.events
    }

    /// A warning for each setting that has changed since counting began, and for each field that no
    /// event has had.
    pub fn warnings(&self) -> Vec<String> {
        let (program, mut warnings) = (self.program(), changed_settings(&self.header.settings));
        if program.missing.is_empty() || self.events() == 0 {
            return warnings;
        }
        for &(field, register) in &program.missing {
            if self.total(register).count == self.events() && !program.schema.is_added(field) {
                let field = &program.schema[field];
                warnings.push(format!(
                    "`{}` is missing in every event: check that the log has values under the name {:?}",
                    field.name, field.column
                ));
            }
        }
        warnings
    }

    /// Puts on record whichever of another monitor's settings differ, or once did.
    pub fn keep_settings_of(&mut self, other: &Self) {
        self.header.settings.absorb(&other.header.settings);
    }

    /// About how many bytes each monitor of this program takes.
    pub fn footprint(&self) -> usize {
        let cells: usize = self.cells.iter().map(Cells::footprint).sum();
        cells + self.workspace.footprint() + size_of_val(&self.tallies[..])
    }

    /// Counts a batch, which must be valid for the program's schema.
    pub fn observe(&mut self, batch: &Batch) -> Result<(), MonitorError> {
        self.observe_part(batch, 0..usize::MAX)
    }

    /// Counts some rows of a batch, each with the gaps just before it. The gaps after the last
    /// row belong to a range that goes past that row.
    pub fn observe_part(&mut self, batch: &Batch, part: Range<usize>) -> Result<(), MonitorError> {
        let position = |row| batch.gaps.partition_point(|&gap| gap < row);
        let gaps = &batch.gaps[position(part.start)..position(part.end)];
        let rows = part.start.min(batch.rows)..part.end.min(batch.rows);
        let events = self.events_in(batch, rows.clone())?;
        let header = self.header.followed_by(&StateHeader {
            events,
            gaps: gaps.len() as u64,
            ..self.header
        })?;
        if let Some(periods) = &mut self.timed.periods {
            let program = &self.prepared.program;
            periods.open(program, &times_in(program, batch)[rows.clone()])?;
        }
        let words = batch.missing_words.iter();
        for found in words.filter(|found| rows.contains(&found.row)) {
            self.missing_words.insert(&found.column, &found.word);
        }
        self.count(batch, rows, gaps, false);
        self.header = header;
        Ok(())
    }

    /// Notes that an event was dropped here, so that no window spans it.
    pub fn gap(&mut self) -> Result<(), MonitorError> {
        self.header = self.header.followed_by(&StateHeader {
            events: 0,
            gaps: 1,
            ..self.header
        })?;
        self.edges.last = 0;
        Ok(())
    }

    /// The sums so far.
    pub fn counts(&self) -> Counts {
        Counts {
            stretches: self.timed.stretches(&self.prepared, self.events()),
            ranks: self.histograms.ranks(),
            ..self.whole_counts()
        }
    }

    /// The sums of the whole stream, without the work of finding each scope's stretch or sorting a histogram.
    pub fn whole_counts(&self) -> Counts {
        Counts {
            events: self.header.events,
            gaps: self.header.gaps,
            tallies: (0..self.tallies.len())
                .map(|id| self.total(RegisterId(id)))
                .collect(),
            ..Counts::default()
        }
    }

    /// The same sums, leaving less to work out the next time. Use it to look often.
    pub fn settled_counts(&mut self) -> Counts {
        for recent in &mut self.timed.recents {
            recent.settle(&self.prepared);
        }
        let counts = self.counts();
        self.tallies.copy_from_slice(&counts.tallies);
        self.cells.iter_mut().for_each(Cells::clear);
        counts
    }

    /// Appends the stream that `later` has seen, as if this monitor had seen it too.
    pub fn merge(&mut self, later: &Self) -> Result<(), MonitorError> {
        let is_clone = Arc::ptr_eq(&self.prepared, &later.prepared);
        if !is_clone && !count_alike(self.program(), later.program()) {
            return Err(MonitorError::DifferentSpecs);
        }
        if let Some(obstacle) = self.program().obstacle_to_merging()
            && self.events() > 0
            && later.events() > 0
        {
            return Err(obstacle.into());
        }
        let header = self.header.followed_by(&later.header)?;
        self.check_periods(later)?;
        if self.period().is_none() && self.events() == 0 {
            self.take_period_of(later);
        }
        self.count_seam(later);
        self.merge_timed(later);
        self.missing_words.add(&later.missing_words);
        self.histograms.add(&later.histograms.ranks());
        if self.events() == 0 {
            self.samplers.clone_from(&later.samplers);
        }
        if is_clone {
            self.cells
                .iter_mut()
                .zip(&later.cells)
                .for_each(|(own, other)| own.absorb(other));
            self.add_tallies(&later.tallies);
        } else {
            self.add_tallies(&later.whole_counts().tallies);
        }
        self.header = header;
        Ok(())
    }

    /// Counts the windows that start in this stream and end in the later one, and joins their edges.
    fn count_seam(&mut self, later: &Self) {
        if later.edges.first > 0 {
            let schema = &self.program().schema;
            let mut batch = later.edges.first_events(schema);
            if let (Some(periods), Some((clock, _))) = (&later.timed.periods, schema.clock()) {
                let times = periods.first_times.iter().map(|&time| time as f64);
                batch.columns[clock.0].values = Values::Numbers(times.collect());
            }
            self.count(&batch, 0..batch.rows, &[], true);
        }
        if later.header.gaps > 0 || later.events() > later.edges.first as u64 {
            self.edges.copy_last(&later.edges);
        }
    }

    fn total(&self, id: RegisterId) -> Tally {
        self.tallies[id.0].plus(self.prepared.tally_in(&self.cells, id))
    }

    fn take_period_of(&mut self, other: &Self) {
        let periods = other
            .period()
            .map(|period| Periods::new(self.program(), period));
        self.timed.periods = periods.and_then(Result::ok);
    }

    fn add_tallies(&mut self, tallies: &[Tally]) {
        self.tallies
            .iter_mut()
            .zip(tallies)
            .for_each(|(own, &other)| own.absorb(other));
    }

    fn events_in(&self, batch: &Batch, rows: Range<usize>) -> Result<u64, MonitorError> {
        if batch.counts.is_empty() {
            return Ok(rows.len() as u64);
        }
        if self.program().window > 1 || !self.program().watches.is_empty() {
            return Err(MonitorError::CountedRows);
        }
        let total = batch.counts[rows]
            .iter()
            .copied()
            .try_fold(0, u64::checked_add);
        Ok(total.ok_or(StateError::TooManyEvents)?)
    }

    fn starting(prepared: Arc<Prepared>, seed: u64) -> Self {
        let program = &prepared.program;
        Self {
            header: StateHeader {
                events: 0,
                gaps: 0,
                settings: StateSettings::new(setting_words(&program.settings)),
            },
            tallies: vec![Tally::EMPTY; program.registers.len()],
            cells: prepared.tables.tables.iter().map(Cells::new).collect(),
            samplers: Urns::all(program, seed),
            histograms: Histograms::new(program),
            edges: Edges::new(program),
            timed: Timed::new(program),
            workspace: prepared.pipeline.workspace(),
            missing_words: MissingWords::default(),
            prepared,
        }
    }
}

fn count_alike(a: &Program, b: &Program) -> bool {
    let [keys, other_keys] =
        [a, b].map(|program| program.registers.iter().map(|register| register.key));
    let is_same = |(a, b): (&Watch, &Watch)| a.scope == b.scope && a.registers == b.registers;
    let [names, other_names] = [a, b].map(|program| program.histograms.iter().map(|it| it.name));
    keys.eq(other_keys)
        && names.eq(other_names)
        && (a.window, &a.edge_fields) == (b.window, &b.edge_fields)
        && a.schema.clock().map(|(_, zone)| zone) == b.schema.clock().map(|(_, zone)| zone)
        && a.watches.len() == b.watches.len()
        && a.watches.iter().zip(&b.watches).all(is_same)
}
