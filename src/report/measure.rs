//! A measure's line of a report.

use super::basis::Bases;
use super::mean::distinct_groups;
use super::{Basis, Mean, Unit};
use crate::interpret::Readings;
use crate::lower::{Program, QuantityId};
use crate::runtime::Interval;
use crate::spec::Item;
use crate::text::grouped;

/// One entry of a measure.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: Name,
    /// Says which program `quantity` belongs to.
    pub unit: Unit,
    pub quantity: QuantityId,
    pub interval: Interval,
    pub basis: Basis,
}

/// What an entry of a measure or requirement is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Such as `flag_rate[Black, Female]`.
    pub full: String,
    /// Such as `flag_rate`.
    pub item: String,
    /// Such as `[("race", "Black"), ("sex", "Female")]`.
    pub index: Vec<(String, String)>,
    /// Where the item is in the spec's text.
    pub(super) written_at: usize,
}

impl Measure {
    /// The count of the mean that has least. A constant has none.
    pub fn fewest(&self) -> Option<u64> {
        self.basis.means.iter().map(|mean| mean.count).min()
    }

    /// Whether it uses `recent`.
    pub(super) fn is_scoped(&self) -> bool {
        self.basis.is_scoped
    }

    /// Whether a guard of its own left out the group that this entry is for.
    pub(super) fn is_left_out(&self) -> bool {
        let mut left_out = self.basis.left_out.iter().flatten();
        let own = self.name.index_text();
        left_out.any(|group| *group == own)
    }

    /// The count of its group, if it has just one.
    pub(super) fn only_count(&self) -> Option<u64> {
        match distinct_groups(&self.basis.means)[..] {
            [only] => Some(only.count),
            _ => None,
        }
    }

    /// Why there is no estimate, if there is none.
    pub fn obstacle(&self) -> Option<String> {
        let unknown = self.interval.estimate.is_none();
        unknown.then(|| self.basis.why_no_estimate())
    }

    /// The counts behind the measure, in a few words, or else why it has no estimate.
    pub(super) fn based_on(&self) -> String {
        if let Some(obstacle) = self.obstacle() {
            return obstacle;
        }
        let groups = distinct_groups(&self.basis.means);
        let describe =
            |mean: &&Mean| format!("{} {}{}", grouped(mean.count), mean.owner(), mean.when());
        let counts = match groups.as_slice() {
            [] => return String::new(),
            [only] if !self.unit.is_event() => return self.unit.counted(only.count) + &only.when(),
            [only] => grouped(only.count) + &only.when(),
            [first, second] if first.span == second.span => {
                let count = grouped(first.count);
                format!("{count} {}, {}", first.owner(), describe(second))
            }
            [_, _] => Vec::from_iter(groups.iter().map(describe)).join(", "),
            _ => {
                let least = groups.iter().min_by_key(|mean| mean.count);
                let least = least.map(describe).unwrap_or_default();
                format!("{} groups, the smallest {least}", groups.len())
            }
        };
        counts + self.unit.among()
    }
}

impl Name {
    pub(super) fn of<T>(item: &Item<T>, entry: usize) -> Self {
        let owned = |(key, value): (&str, &str)| (key.to_owned(), value.to_owned());
        Self {
            full: item.entry_name(entry),
            item: item.name.clone(),
            index: item.index_of(entry).into_iter().map(owned).collect(),
            written_at: item.span.start,
        }
    }

    /// The index's values, such as `Black, Female`.
    pub(super) fn index_text(&self) -> String {
        Vec::from_iter(self.index.iter().map(|(_, value)| value.as_str())).join(", ")
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.full)
    }
}

pub(super) fn all(program: &Program, readings: &Readings, bases: &mut Bases) -> Vec<Measure> {
    let mut measures = Vec::new();
    for item in &program.measures {
        for (entry, &quantity) in item.entries.iter().enumerate() {
            measures.push(Measure {
                name: Name::of(item, entry),
                unit: Unit::of(program),
                quantity,
                interval: readings.intervals[quantity.0],
                basis: bases.of(quantity),
            });
        }
    }
    measures
}
