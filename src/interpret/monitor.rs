//! A plan's registers, and the events that they have taken in.

use std::ops::Range;
use std::sync::Arc;

use crate::events::{Batch, MissingWords};
use crate::plan::Plan;
use crate::runtime::{StateError, StateHeader, StateSettings, Tally};
use crate::state::changed_settings;

use super::cells::Cells;
use super::columns::Workspace;
use super::edges::Edges;
use super::layout::Layout;
use super::sampler::Sampler;
use super::{Counts, MonitorError};

/// Counts a stream of events for one plan. A clone shares what was worked out from the plan.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub(super) layout: Arc<Layout>,
    pub(super) header: StateHeader,
    /// What has been counted, apart from what the cells still hold.
    pub(super) tallies: Vec<Tally>,
    pub(super) cells: Vec<Cells>,
    pub(super) samplers: Vec<Sampler>,
    pub(super) edges: Edges,
    pub(super) workspace: Workspace,
    /// The words that the events counted so far had for their missing values.
    pub missing_words: MissingWords,
}

impl Monitor {
    /// A monitor that has seen nothing, with the plan's seed.
    pub fn new(plan: Arc<Plan>) -> Self {
        let seed = plan.seed;
        Self::with_seed(plan, seed)
    }

    /// The same with other random draws, which only `classic` under `markov` makes.
    pub fn with_seed(plan: Arc<Plan>, seed: u64) -> Self {
        Self::starting(Arc::new(Layout::new(plan)), seed)
    }

    /// Another monitor of this plan that has seen nothing. It is cheaper than [`Self::new`].
    pub fn fresh(&self, seed: u64) -> Self {
        Self::starting(Arc::clone(&self.layout), seed)
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.layout.plan
    }

    pub fn events(&self) -> u64 {
        self.header.events
    }

    /// A warning for each setting that has changed since counting began, and for each field that no
    /// event has had.
    pub fn warnings(&self) -> Vec<String> {
        let (plan, mut warnings) = (self.plan(), changed_settings(&self.header.settings));
        if plan.missing.is_empty() || self.events() == 0 {
            return warnings;
        }
        let counts = self.counts();
        for &(field, tally) in &plan.missing {
            if counts.tallies[tally.0].count == counts.events {
                let field = &plan.schema[field];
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

    /// About how many bytes each monitor of this plan takes.
    pub fn footprint(&self) -> usize {
        let cells: usize = self.cells.iter().map(Cells::footprint).sum();
        cells + self.workspace.footprint() + size_of_val(&self.tallies[..])
    }

    /// Counts a batch, which must be valid for the plan's schema.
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
        let mut tallies = self.tallies.clone();
        for (table, cells) in self.layout.tables.iter().zip(&self.cells) {
            table.add_to(cells, self.plan(), &mut tallies);
        }
        Counts {
            events: self.header.events,
            gaps: self.header.gaps,
            tallies,
            samples: self
                .samplers
                .iter()
                .map(|sampler| sampler.samples)
                .collect(),
        }
    }

    /// The same sums, leaving less to work out the next time. Use it to look often.
    pub fn settled_counts(&mut self) -> Counts {
        let counts = self.counts();
        self.tallies.copy_from_slice(&counts.tallies);
        self.cells.iter_mut().for_each(Cells::clear);
        counts
    }

    /// Appends the stream that `later` has seen, as if this monitor had seen it too.
    pub fn merge(&mut self, later: &Self) -> Result<(), MonitorError> {
        let (shape, other) = (&self.layout.shape, &later.layout.shape);
        let is_clone = Arc::ptr_eq(&self.layout, &later.layout);
        if !is_clone
            && (&shape.keys, &shape.fields, shape.room) != (&other.keys, &other.fields, other.room)
        {
            return Err(MonitorError::DifferentSpecs);
        }
        if !self.samplers.is_empty() && self.events() > 0 && later.events() > 0 {
            return Err(StateError::NotMergeable.into());
        }
        let header = self.header.followed_by(&later.header)?;
        self.count_seam(later);
        self.missing_words.add(&later.missing_words);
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
            self.add_tallies(&later.counts().tallies);
        }
        self.header = header;
        Ok(())
    }

    /// Counts the windows that start in this stream and end in the later one, and joins their edges.
    fn count_seam(&mut self, later: &Self) {
        if later.edges.first > 0 {
            let batch = later.edges.first_events(&self.plan().schema);
            self.count(&batch, 0..batch.rows, &[], true);
        }
        if later.header.gaps > 0 || later.events() > later.edges.first as u64 {
            self.edges.copy_last(&later.edges);
        }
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
        if self.plan().window > 1 {
            return Err(MonitorError::CountedRows);
        }
        let total = batch.counts[rows]
            .iter()
            .copied()
            .try_fold(0, u64::checked_add);
        Ok(total.ok_or(StateError::TooManyEvents)?)
    }

    fn starting(layout: Arc<Layout>, seed: u64) -> Self {
        Self {
            header: StateHeader {
                events: 0,
                gaps: 0,
                settings: StateSettings::new(layout.shape.settings),
            },
            tallies: vec![Tally::default(); layout.plan.tallies.len()],
            cells: layout
                .tables
                .iter()
                .map(|table| table.empty_cells())
                .collect(),
            samplers: layout
                .plan
                .samplers
                .iter()
                .map(|plan| Sampler::new(plan, seed))
                .collect(),
            edges: Edges::new(&layout.shape),
            workspace: layout.program.workspace(),
            missing_words: MissingWords::default(),
            layout,
        }
    }
}
