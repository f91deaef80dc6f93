//! One table of cells, and its axes.

use std::cmp::Reverse;
use std::ops::Range;

use super::cell::Band;
use super::grid::{Grid, are_every_cut, every_cut};
use crate::lower::{Signals, Tap, ValueKind};
use crate::runtime::Scale;

/// Up to this many cuts, a band is found by comparing with each.
const MAX_COMPARED: usize = 3;
/// Up to this many values, a band is looked up.
const MAX_LOOKED_UP: f64 = 4096.0;

/// Counts the windows of one length, by cell. The last axis runs fastest.
#[derive(Debug)]
pub struct Table {
    pub arity: usize,
    pub axes: Vec<Axis>,
    /// With it a cell is a tally of this value, and without it a count.
    pub summed: Option<Summed>,
}

/// A value with too many outcomes for a cell each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summed {
    pub value: Tap,
    pub scale: Scale,
    pub two_valued: bool,
}

/// A signal whose values are cut into bands.
#[derive(Debug)]
pub struct Axis {
    pub tap: Tap,
    /// The lowest value of each band after the first.
    pub cuts: Vec<f64>,
    /// Whether each value has its own band.
    pub is_direct: bool,
}

impl Table {
    /// It grows to at most `room` cells so that values index it directly.
    pub(super) fn new(
        signals: &Signals,
        arity: usize,
        mut grid: Grid,
        summed: Option<Summed>,
        room: usize,
    ) -> Self {
        let mut cells = grid.cells() as f64;
        for (&tap, cuts) in &mut grid.axes {
            let signal = &signals[tap];
            let direct_cells =
                cells / (cuts.len() + 1) as f64 * (signal.range.high - signal.range.low + 1.0);
            let gains = matches!(signal.kind, ValueKind::Variant(_))
                || (signal.kind == ValueKind::Whole && cuts.len() > 1);
            if gains && direct_cells <= room as f64 {
                (*cuts, cells) = (every_cut(signals, tap), direct_cells);
            }
        }
        let axes = grid.axes.into_iter().map(|(tap, cuts)| Axis {
            tap,
            is_direct: are_every_cut(signals, tap, cuts.len()),
            cuts: cuts.iter().map(|cut| cut.0).collect(),
        });
        let mut axes: Vec<_> = axes.collect();
        axes.sort_by_key(|axis| {
            (
                Reverse(axis.tap.age),
                Reverse(signals[axis.tap].kind),
                axis.tap.signal,
            )
        });
        Self {
            arity,
            axes,
            summed,
        }
    }

    pub fn cells(&self) -> usize {
        self.axes.iter().map(Axis::length).product()
    }

    /// For each axis, how far apart the cells of neighbouring bands are.
    pub fn strides(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().scan(self.cells(), |stride, axis| {
            *stride /= axis.length();
            Some(*stride)
        })
    }
}

impl Axis {
    pub fn length(&self) -> usize {
        self.cuts.len() + 1
    }

    /// Whether comparing a value with each cut is the fastest way to its band.
    pub fn has_few_cuts(&self) -> bool {
        self.cuts.len() <= MAX_COMPARED
    }

    /// The band of each value from the lowest on, if there are few enough to list.
    pub fn listed_bands(&self, signals: &Signals) -> Option<Vec<usize>> {
        let (kind, range) = (signals[self.tap].kind, signals[self.tap].range);
        let values = range.low as i64..=range.high as i64;
        (kind != ValueKind::Real && range.high - range.low < MAX_LOOKED_UP)
            .then(|| values.map(|value| self.band_of(value as f64)).collect())
    }

    /// The bands that lie within a region of a coarser grid.
    pub(super) fn bands_within(&self, region: &[Band]) -> Range<usize> {
        match region.iter().find(|band| band.axis == self.tap) {
            Some(band) if band.end.is_finite() => self.band_of(band.lowest)..self.band_of(band.end),
            Some(band) => self.band_of(band.lowest)..self.length(),
            None => 0..self.length(),
        }
    }

    fn band_of(&self, value: f64) -> usize {
        self.cuts.partition_point(|&cut| cut <= value)
    }
}
