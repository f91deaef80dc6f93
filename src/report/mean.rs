//! The means behind a number, and how much data each has.

use std::collections::HashSet;
use std::sync::Arc;

use super::stretch::{span_of, the_last};
use super::{Unit, figures};
use crate::interpret::Counts;
use crate::lower::{GroupKind, Leaf, Program, RankedId, RankedPlan, RegisterId, ScopeId};
use crate::ranks::Ranked;
use crate::runtime::Estimate;
use crate::spec::Field;

/// How many groups a sentence names before it counts the rest.
const NAMED_GROUPS: usize = 3;

/// How much data one mean has, or one statistic of ranks.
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
    /// Whether the estimate comes from a histogram that has dropped low bits.
    #[serde(rename = "rounded", skip_serializing_if = "std::ops::Not::not")]
    pub is_rounded: bool,
    /// The declared ranges that its bound rests on, such as `income in [0, 250000]`.
    #[serde(skip)]
    pub ranges: Vec<String>,
    /// Whether its value reads events before its window's last.
    #[serde(skip)]
    pub reads_earlier_events: bool,
}

impl Mean {
    pub(super) fn of_register(
        program: &Program,
        counts: &Counts,
        scope: Option<ScopeId>,
        id: RegisterId,
    ) -> Self {
        let tally = counts.tally(program, scope, id);
        let (register, mean) = (&program[id], program[id].mean());
        let fields = mean
            .into_iter()
            .flat_map(|mean| program.exprs.bounding_fields(mean.value));
        let range = |field| {
            let Field { name, ty, .. } = &program.schema[field];
            let [low, high] = [ty.range().low, ty.range().high].map(figures::constant);
            format!("{name} in [{low}, {high}]")
        };
        Self {
            name: register.label.clone(),
            group: register.group.clone(),
            group_kind: register.group_kind,
            span: scope.and_then(|scope| span_of(program, scope)),
            is_scoped: scope.is_some(),
            unit: Unit::of(program),
            count: tally.count,
            estimate: Estimate::mean(tally, register.key.scale).value(),
            is_rounded: false,
            ranges: fields.map(range).collect(),
            reads_earlier_events: mean
                .is_some_and(|mean| program.exprs.reads_before_last(mean.value, mean.arity)),
        }
    }

    /// One for each sample that a statistic of histograms needs data in.
    pub(super) fn of_ranked(
        program: &Program,
        counts: &Counts,
        id: RankedId,
        estimate: Estimate,
    ) -> Vec<Self> {
        let RankedPlan { statistic, label } = &program.ranked[id.0];
        let ranks = |histogram| counts.ranks_of(histogram);
        let over = |histogram: Option<usize>, count| {
            let histogram = histogram.map(|position| &program.histograms[position]);
            Self {
                name: label.clone(),
                group: histogram.map(|it| it.group.clone()).unwrap_or_default(),
                group_kind: histogram.map_or(GroupKind::Everyone, |it| it.group_kind),
                span: None,
                is_scoped: false,
                unit: Unit::of(program),
                count,
                estimate: estimate.value(),
                is_rounded: statistic.histograms_read().any(|it| ranks(it).is_rounded()),
                ranges: Vec::new(),
                reads_earlier_events: false,
            }
        };
        let whole = |histogram| over(Some(histogram), ranks(histogram).value_count());
        match *statistic {
            Ranked::Quantile { of, .. } => vec![whole(of)],
            Ranked::Auc {
                positives,
                negatives,
            } => vec![whole(positives), whole(negatives)],
            Ranked::Rate(rate) => {
                let mut mean = match only_histogram(statistic) {
                    Some(histogram) => whole(histogram),
                    None => {
                        let [hits, misses] = rate.hits_and_misses(&ranks);
                        over(None, (hits + misses).round() as u64)
                    }
                };
                // With no values to cut at, the rate counts none of its own.
                if ranks(rate.pool).value_count() == 0 && mean.count > 0 {
                    mean = whole(rate.pool);
                }
                vec![mean]
            }
        }
    }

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

/// Whose events a leaf counts; empty if it is not about one group.
pub(super) fn group_of(program: &Program, leaf: Leaf) -> &str {
    match leaf {
        Leaf::Mean(id) => &program[id].group,
        Leaf::Ranked(id) => only_histogram(&program.ranked[id.0].statistic)
            .map_or("", |histogram| &program.histograms[histogram].group),
    }
}

/// The histogram of just the events that a statistic is about, if it has one.
fn only_histogram(statistic: &Ranked) -> Option<usize> {
    match *statistic {
        Ranked::Quantile { of, .. } => Some(of),
        Ranked::Auc { .. } => None,
        Ranked::Rate(rate) => match (rate.hits, rate.misses) {
            ([Some(a), None], [None, Some(b)]) | ([None, Some(a)], [Some(b), None]) => {
                (a == b).then_some(a)
            }
            _ => None,
        },
    }
}

/// Names the means that have no data. If all have some, a divisor or a root is to blame.
pub(super) fn why_no_estimate(means: &[Arc<Mean>], has_root: bool) -> String {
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
        [] if has_root => {
            "a root's estimate is of a negative number, or a divisor's is 0".to_owned()
        }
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
