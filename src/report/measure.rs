//! A measure's line of a report, and the means behind it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::stretch::{span_of, the_last};
use super::{Unit, figures};
use crate::interpret::{Counts, Readings};
use crate::lower::{GroupKind, Program, QuantityId, RegisterId, ScopeId};
use crate::runtime::{Estimate, Interval};
use crate::spec::{Field, Item};
use crate::text::grouped;

/// One entry of a measure.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: Name,
    /// Says which program `quantity` belongs to.
    pub unit: Unit,
    pub quantity: QuantityId,
    pub interval: Interval,
    /// What the estimate is computed from.
    pub means: Vec<Arc<Mean>>,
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

/// How much data one mean has.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Mean {
    /// In the spec's words, such as `P(score >= 5 | Black)`.
    pub name: String,
    /// Whose events it counts, such as `Black`; empty if it counts all.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub group: String,
    #[serde(skip)]
    pub group_kind: GroupKind,
    /// The span of the `recent` that it is in, such as `30 days`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<String>,
    /// Whether it is over the stretch of a `recent` or a `lately`, and not over all events.
    #[serde(skip)]
    pub is_scoped: bool,
    #[serde(rename = "over", skip_serializing_if = "Unit::is_event")]
    pub unit: Unit,
    pub count: u64,
    pub estimate: Option<f64>,
    /// The declared ranges that its bound rests on, such as `income in [0, 250000]`.
    #[serde(skip)]
    pub ranges: Vec<String>,
    /// Whether its value reads events before its window's last.
    #[serde(skip)]
    pub reads_earlier_events: bool,
}

/// Looks up the means of quantities, and remembers which were used.
pub(super) struct Means<'a> {
    program: &'a Program,
    counts: &'a Counts,
    positions: HashMap<(Option<ScopeId>, RegisterId), usize>,
    used: Vec<Arc<Mean>>,
}

/// How many groups a sentence names before it counts the rest.
const NAMED_GROUPS: usize = 3;

impl Measure {
    /// The count of the mean that has least. A constant has none.
    pub fn fewest(&self) -> Option<u64> {
        self.means.iter().map(|mean| mean.count).min()
    }

    /// Whether it uses `recent`.
    pub(super) fn is_scoped(&self) -> bool {
        self.means.iter().any(|mean| mean.is_scoped)
    }

    /// Why there is no estimate, if there is none.
    pub fn obstacle(&self) -> Option<String> {
        let unknown = self.interval.estimate.is_none();
        unknown.then(|| why_no_estimate(&self.means))
    }

    /// The counts behind the measure, in a few words, or else why it has no estimate.
    pub(super) fn basis(&self) -> String {
        if let Some(obstacle) = self.obstacle() {
            return obstacle;
        }
        let groups = distinct_groups(&self.means);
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

impl Mean {
    /// The group, or the mean itself if it has none.
    pub(super) fn owner(&self) -> &str {
        if self.group_kind == GroupKind::Everyone {
            &self.name
        } else {
            &self.group
        }
    }

    /// Such as ` in the last 30 days`, or nothing outside `recent`.
    pub(super) fn when(&self) -> String {
        let span = self.span.as_ref();
        span.map_or_else(String::new, |span| format!(" in {}", the_last(span)))
    }
}

impl<'a> Means<'a> {
    pub fn new(program: &'a Program, counts: &'a Counts) -> Self {
        Self {
            program,
            counts,
            positions: HashMap::new(),
            used: Vec::new(),
        }
    }

    pub fn of(&mut self, quantity: QuantityId) -> Vec<Arc<Mean>> {
        let (program, counts) = (self.program, self.counts);
        let mut ids = program.means_of(quantity);
        // `classic` samples a lone mean that it also tallies. That is one mean to a reader.
        if ids.iter().any(|&(_, id)| program[id].sampler().is_some()) {
            let tallied = HashSet::<_>::from_iter(
                ids.iter()
                    .filter_map(|&(_, id)| Some((program[id].mean()?, counts[id].count))),
            );
            ids.retain(|&(_, id)| {
                let sampled = program[id].sampler().and_then(|sampler| sampler.only_mean);
                sampled.is_none_or(|mean| !tallied.contains(&(mean, counts[id].count)))
            });
        }
        ids.into_iter()
            .map(|(scope, id)| self.get(scope, id))
            .collect()
    }

    pub fn into_used(self) -> Vec<Arc<Mean>> {
        self.used
    }

    fn get(&mut self, scope: Option<ScopeId>, id: RegisterId) -> Arc<Mean> {
        let next = self.used.len();
        let position = *self.positions.entry((scope, id)).or_insert(next);
        if position == next {
            self.used.push(Arc::new(self.describe(scope, id)));
        }
        Arc::clone(&self.used[position])
    }

    fn describe(&self, scope: Option<ScopeId>, id: RegisterId) -> Mean {
        let (program, tally) = (self.program, self.counts.tally(self.program, scope, id));
        let (register, mean) = (&program[id], program[id].mean());
        let fields = mean
            .into_iter()
            .flat_map(|mean| program.exprs.bounding_fields(mean.value));
        let range = |field| {
            let Field { name, ty, .. } = &program.schema[field];
            let [low, high] = [ty.range().low, ty.range().high].map(figures::constant);
            format!("{name} in [{low}, {high}]")
        };
        Mean {
            name: register.label.clone(),
            group: register.group.clone(),
            group_kind: register.group_kind,
            span: scope.and_then(|scope| span_of(program, scope)),
            is_scoped: scope.is_some(),
            unit: Unit::of(program),
            count: tally.count,
            estimate: Estimate::mean(tally, register.key.scale).value(),
            ranges: fields.map(range).collect(),
            reads_earlier_events: mean
                .is_some_and(|mean| program.exprs.reads_before_last(mean.value, mean.arity)),
        }
    }
}

pub(super) fn all(program: &Program, readings: &Readings, means: &mut Means) -> Vec<Measure> {
    let mut measures = Vec::new();
    for item in &program.measures {
        for (entry, &quantity) in item.entries.iter().enumerate() {
            measures.push(Measure {
                name: Name::of(item, entry),
                unit: Unit::of(program),
                quantity,
                interval: readings.intervals[quantity.0],
                means: means.of(quantity),
            });
        }
    }
    measures
}

/// Names the means that have no data. If all have some, a divisor is to blame.
pub(super) fn why_no_estimate(means: &[Arc<Mean>]) -> String {
    if means
        .iter()
        .any(|mean| mean.group_kind == GroupKind::Nobody)
    {
        return "never has data: `where` or a condition rules out a group that it needs".to_owned();
    }
    let mut empty = distinct_groups(means);
    empty.retain(|mean| mean.count == 0);
    let mut owners = Vec::from_iter(empty.iter().take(NAMED_GROUPS).map(|mean| mean.owner()));
    let rest = format!("{} more", empty.len() - owners.len());
    owners.extend((empty.len() > NAMED_GROUPS).then_some(rest.as_str()));
    let when = match empty.as_slice() {
        [first, rest @ ..] if rest.iter().all(|mean| mean.span == first.span) => first.when(),
        _ => String::new(),
    };
    let when = when + empty.first().map_or("", |mean| mean.unit.among());
    match empty.as_slice() {
        [] => "a divisor's estimate is 0".to_owned(),
        [only] if only.group_kind != GroupKind::Named => {
            format!("{} has no data{when}", only.name)
        }
        [only] => format!("{} has no data for {}{when}", only.group, only.name),
        _ => format!("no data for {}{when}", owners.join(", ")),
    }
}

/// The first mean of each group.
pub(super) fn distinct_groups(means: &[Arc<Mean>]) -> Vec<&Mean> {
    let mut seen = HashSet::new();
    let means = means.iter().map(Arc::as_ref);
    means
        .filter(|mean| seen.insert((&mean.group, &mean.span, mean.count)))
        .collect()
}
