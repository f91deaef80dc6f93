//! Cuts the windows into cells, within each of which a mean sees no difference.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::lower::{Op, Signals, Tap, ValueKind};
use crate::spec::Comparison;

/// Expressions with more nodes are computed as events arrive instead of being tabulated.
const MAX_NODES: usize = 256;
/// The most values that a number can have and still get a cell for each.
const MAX_VALUES: f64 = 64.0;

/// Some axes, each a signal whose values are cut into bands. A cell is one band of each.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub axes: BTreeMap<Tap, BTreeSet<Cut>>,
}

/// The lowest value of a band other than the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut(pub f64);

impl Grid {
    /// A grid on which each test of a condition is constant in each cell. It may be huge.
    pub fn for_condition(signals: &Signals, condition: Tap) -> Self {
        let mut grid = Self::default();
        for test in tests_of(signals, condition) {
            grid.join(&Self::for_test(signals, test));
        }
        grid
    }

    /// A small grid on which a truth value is constant in each cell.
    pub fn for_test(signals: &Signals, test: Tap) -> Self {
        Self::for_value(signals, test).unwrap_or_default()
    }

    /// A small grid on which a value is constant in each cell, if there is one.
    pub fn for_value(signals: &Signals, value: Tap) -> Option<Self> {
        let is_small = |grid: &Self| grid.axes.len() <= 3 && grid.cells() <= MAX_VALUES as usize;
        Self::of_inputs(signals, value)
            .filter(is_small)
            .or_else(|| Self::for_each_value(signals, value))
    }

    /// One axis, with a band for each value of a signal that has few.
    pub fn for_each_value(signals: &Signals, tap: Tap) -> Option<Self> {
        let range = signals[tap].range;
        let has_few = signals[tap].kind != ValueKind::Real && range.high - range.low < MAX_VALUES;
        has_few.then(|| Self {
            axes: BTreeMap::from([(tap, every_cut(signals, tap))]),
        })
    }

    pub fn cells(&self) -> usize {
        self.axes
            .values()
            .fold(1, |cells, cuts| cells.saturating_mul(cuts.len() + 1))
    }

    /// How many cells there would be after [`Self::join`].
    pub fn cells_with(&self, other: &Self) -> usize {
        other.axes.iter().fold(self.cells(), |cells, (tap, cuts)| {
            match self.axes.get(tap) {
                Some(own) => {
                    let added = cuts.iter().filter(|cut| !own.contains(cut)).count();
                    (cells / (own.len() + 1)).saturating_mul(own.len() + 1 + added)
                }
                None => cells.saturating_mul(cuts.len() + 1),
            }
        })
    }

    /// Makes every cut of `other` too.
    pub fn join(&mut self, other: &Self) {
        for (tap, cuts) in &other.axes {
            self.axes.entry(*tap).or_default().extend(cuts);
        }
    }

    /// The grid of the fields and the thresholds that an expression is computed from.
    fn of_inputs(signals: &Signals, root: Tap) -> Option<Self> {
        let (mut grid, mut seen, mut pending) = (Self::default(), HashSet::new(), vec![root]);
        while let Some(tap) = pending.pop() {
            if seen.len() + pending.len() > MAX_NODES {
                return None;
            }
            match (banded_operand(signals, tap), &signals[tap].op) {
                _ if !seen.insert(tap) => {}
                (Some(operand), _) => {
                    let range = signals[operand].range;
                    let cuts = cuts_of_test(signals, tap)
                        .into_iter()
                        .filter(|&cut| range.low < cut && cut <= range.high);
                    grid.axes
                        .entry(operand)
                        .or_default()
                        .extend(cuts.map(|cut| Cut(cut + 0.0)));
                }
                (None, Op::Field(_) | Op::Missing(_)) => {
                    grid.join(&Self::for_each_value(signals, tap)?)
                }
                (None, _) => pending.extend(signals.operands(tap)),
            }
        }
        Some(grid)
    }
}

/// The truth values that must all hold for this one to.
pub fn tests_of(signals: &Signals, condition: Tap) -> Vec<Tap> {
    match signals[condition].op {
        Op::And => signals.operands(condition).collect(),
        _ => vec![condition],
    }
}

/// What a test of variants, or a comparison with a constant, is applied to.
pub fn banded_operand(signals: &Signals, test: Tap) -> Option<Tap> {
    let operand = signals.operands(test).next()?;
    match signals[test].op {
        Op::Is(_) => Some(operand),
        Op::Compare(_) if signals[operand].kind != ValueKind::Truth => {
            signals.constant(signals[test].operands[1]).map(|_| operand)
        }
        _ => None,
    }
}

/// The cuts that give each value of a signal its own band.
pub fn every_cut(signals: &Signals, tap: Tap) -> BTreeSet<Cut> {
    let range = signals[tap].range;
    (range.low as i64 + 1..=range.high as i64)
        .map(|value| Cut(value as f64))
        .collect()
}

/// Whether these cuts give each value of a signal its own band.
pub fn are_every_cut(signals: &Signals, tap: Tap, cuts: usize) -> bool {
    let signal = &signals[tap];
    signal.kind != ValueKind::Real && signal.range.high - signal.range.low == cuts as f64
}

/// Where the outcome of a test with a [`banded_operand`] can change.
fn cuts_of_test(signals: &Signals, test: Tap) -> Vec<f64> {
    let signal = &signals[test];
    match &signal.op {
        Op::Compare(comparison) => {
            let threshold = signals[signal.operands[1]].range.low;
            let (reaching, passing) = match signals[signal.operands[0]].kind {
                ValueKind::Real => (threshold, threshold.next_up()),
                _ => (threshold.ceil(), threshold.floor() + 1.0),
            };
            match comparison {
                Comparison::Less | Comparison::AtLeast => vec![reaching],
                Comparison::AtMost | Comparison::Greater => vec![passing],
                Comparison::Equal | Comparison::NotEqual => vec![reaching, passing],
            }
        }
        Op::Is(variants) => {
            let runs = variants.chunk_by(|a, b| a + 1 == *b);
            runs.flat_map(|run| [run[0] as f64, (run[0] + run.len()) as f64])
                .collect()
        }
        _ => Vec::new(),
    }
}

impl Eq for Cut {}

impl Ord for Cut {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Cut {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
