//! The parts of the stream that `lately` and `recent` are about, and the alarms of `lately`.

use super::{Report, Unit};
use crate::calendar::{Zone, lookback_text};
use crate::interpret::{self, Counts};
use crate::lower::{Program, Scope, ScopeId};
use crate::text::grouped;

const LISTED_ALARMS: usize = 10;

/// A point in time. It serialises in UTC, and is shown in the spec's zone.
#[derive(Clone, Debug, PartialEq)]
pub struct Time {
    /// Since 1970 began in UTC.
    pub micros: i64,
    shown: String,
}

/// Consecutive events.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct Stretch {
    pub events: u64,
    /// When it starts, where there is a clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub since: Option<Time>,
    #[serde(rename = "over", skip_serializing_if = "Unit::is_event")]
    pub unit: Unit,
}

/// What every `recent` with one span is over.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Recent {
    /// Such as `30 days`.
    pub span: String,
    #[serde(flatten)]
    pub stretch: Stretch,
}

/// What a requirement with `lately` has beside its verdict.
#[derive(Clone, Debug, Default)]
pub struct Lately {
    /// The events that the verdict is about.
    pub stretch: Stretch,
    /// The latest alarms, oldest first.
    pub alarms: Vec<Alarm>,
}

/// A run of `violated` verdicts.
#[derive(Clone, Debug)]
pub struct Alarm {
    pub from: Turn,
    /// `None` while it goes on.
    pub to: Option<Turn>,
}

/// Where in the stream a verdict turned.
#[derive(Clone, Debug)]
pub struct Turn {
    pub events: u64,
    pub time: Option<Time>,
    unit: Unit,
}

impl Time {
    pub(super) fn new(zone: &Zone, micros: i64) -> Self {
        let shown = zone.shown(micros);
        Self { micros, shown }
    }

    pub fn on_clock_of(program: &Program, micros: Option<i64>) -> Option<Self> {
        Some(Self::new(program.schema.clock()?.1, micros?))
    }

    /// As it is shown, but a midnight as its date alone.
    pub(super) fn day_or_time(&self) -> &str {
        let day = self.shown.strip_suffix(" 00:00");
        day.filter(|_| self.micros % 60_000_000 == 0)
            .unwrap_or(&self.shown)
    }
}

impl Stretch {
    fn new(program: &Program, stretch: &interpret::Stretch) -> Self {
        Self {
            events: stretch.events,
            since: Time::on_clock_of(program, stretch.since),
            unit: Unit::of(program),
        }
    }
}

impl Recent {
    pub(super) fn all(program: &Program, counts: &Counts) -> Vec<Self> {
        let recent = |scope: ScopeId| {
            let stretch = counts.stretches.get(scope.0);
            Some(Self {
                span: span_of(program, scope)?,
                stretch: stretch.map_or_else(Stretch::default, |s| Stretch::new(program, s)),
            })
        };
        let scopes = (0..program.watches.len()).map(ScopeId);
        scopes.filter_map(recent).collect()
    }
}

impl Lately {
    pub(super) fn new(program: &Program, counts: &Counts, scope: ScopeId) -> Self {
        let Some(stretch) = counts.stretches.get(scope.0) else {
            return Self::default();
        };
        let turn = |moment: interpret::Moment| Turn {
            events: moment.events,
            time: Time::on_clock_of(program, moment.time),
            unit: Unit::of(program),
        };
        let alarm = |alarm: &interpret::Alarm| Alarm {
            from: turn(alarm.from),
            to: alarm.to.map(turn),
        };
        Self {
            stretch: Stretch::new(program, stretch),
            alarms: stretch.alarms.iter().map(alarm).collect(),
        }
    }

    /// For people: where the last few alarms were raised and cleared, after a count of the earlier ones.
    pub(super) fn listed_alarms(&self) -> Vec<[String; 2]> {
        let unlisted = self.alarms.len().saturating_sub(LISTED_ALARMS);
        let earlier = (unlisted > 0).then(|| {
            [
                format!("{unlisted} earlier, which JSON lists"),
                String::new(),
            ]
        });
        let row = |Alarm { from, to }: &Alarm| {
            [
                from.to_string(),
                to.as_ref().map_or("not yet".to_owned(), Turn::to_string),
            ]
        };
        earlier
            .into_iter()
            .chain(self.alarms[unlisted..].iter().map(row))
            .collect()
    }
}

impl Report {
    /// For people: each requirement's name, with each of its [`Lately::listed_alarms`].
    pub(super) fn alarm_rows(&self) -> Vec<[String; 3]> {
        let mut rows = Vec::new();
        for requirement in &self.requirements {
            let alarms = requirement.lately.iter().flat_map(Lately::listed_alarms);
            rows.extend(alarms.map(|[from, to]| [requirement.name.full.clone(), from, to]));
        }
        rows
    }
}

/// Such as `the last 30 days` or `the last week`.
pub(super) fn the_last(span: &str) -> String {
    format!("the last {}", span.strip_prefix("1 ").unwrap_or(span))
}

/// The span of a `recent`, such as `30 days`. A `lately` has none.
pub(super) fn span_of(program: &Program, scope: ScopeId) -> Option<String> {
    match program[scope].scope {
        Scope::Recent(lookback) => Some(lookback_text(lookback)),
        Scope::Lately { .. } => None,
    }
}

impl std::fmt::Display for Time {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.shown)
    }
}

/// Such as `2,304 events since 2026-03-02 14:10`.
impl std::fmt::Display for Stretch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.unit.counted(self.events))?;
        (self.since.iter()).try_for_each(|since| write!(f, " since {since}"))
    }
}

/// Such as `2026-03-02 14:10, event 2,304`.
impl std::fmt::Display for Turn {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.time
            .iter()
            .try_for_each(|time| write!(f, "{time}, "))?;
        write!(f, "{} {}", self.unit.noun(), grouped(self.events))
    }
}
