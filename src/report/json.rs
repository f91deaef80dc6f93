//! A report as JSON. Its keys are promised to users: add, never change.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::{Alarm, CaseReport, Measure, Name, Report, Requirement, Time};
use crate::calendar::rfc3339;
use crate::spec::{Assumption, Settings};

impl Report {
    /// One line of strict JSON, in which an unknown estimate or an unbounded end is `null`.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only text keys")
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("events", &self.events)?;
        map.serialize_entry("skipped", &self.skipped)?;
        map.serialize_entry("measures", &self.measures)?;
        map.serialize_entry("requirements", &self.requirements)?;
        map.serialize_entry("filtered_out", &self.filtered_out.unwrap_or(0))?;
        map.serialize_entry("missing", &Object(&self.missing))?;
        map.serialize_entry("taken_as_missing", &Object(&self.missing_words))?;
        map.serialize_entry("skipped_because", &Object(&self.notes.skipped))?;
        map.serialize_entry("settings", &settings(&self.settings))?;
        map.serialize_entry("warnings", &self.notes.warnings)?;
        map.serialize_entry("caveats", &self.caveats())?;
        if let Some(time) = &self.as_of {
            map.serialize_entry("as_of", time)?;
        }
        if let Some(cases) = &self.cases {
            add_cases(&mut map, cases)?;
        }
        if !self.stretches.is_empty() {
            map.serialize_entry("stretches", &self.stretches)?;
        }
        if let Some(periods) = &self.periods {
            map.serialize_entry("periods", &periods.reports)?;
        }
        map.end()
    }
}

fn add_cases<M: SerializeMap>(map: &mut M, cases: &CaseReport) -> Result<(), M::Error> {
    let kinds = || cases.follow_ups.iter();
    let (closed, open) = (cases.closed, cases.open);
    map.serialize_entry("cases", &json!({ "closed": closed, "open": open }))?;
    let matches = Vec::from_iter(kinds().map(|kind| (kind.name.clone(), kind)));
    map.serialize_entry("follow_ups", &Object(&matches))?;
    map.serialize_entry("closed_cases_reach", &cases.reach)?;
    map.serialize_entry("late_events", &cases.late_events)?;
    if cases.is_of_sequences() {
        map.serialize_entry("waiting_events", &cases.waiting_events)?;
        map.serialize_entry("cases_ended_before_step", &Object(&cases.endings))
    } else {
        let rows = Vec::from_iter(kinds().map(|kind| (kind.name.clone(), kind.without_time)));
        map.serialize_entry("follow_ups_without_time", &Object(&rows))
    }
}

impl Serialize for Measure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = named(serializer, &self.name)?;
        map.serialize_entry("estimate", &self.interval.estimate.and_then(finite))?;
        map.serialize_entry("low", &finite(self.interval.low))?;
        map.serialize_entry("high", &finite(self.interval.high))?;
        map.serialize_entry(
            "means",
            &Vec::from_iter(self.basis.means.iter().map(AsRef::as_ref)),
        )?;
        for (key, groups) in [
            ("lowest", &self.basis.lowest),
            ("highest", &self.basis.highest),
        ] {
            if !groups.is_empty() {
                map.serialize_entry(key, groups)?;
            }
        }
        if let Some(groups) = &self.basis.left_out {
            map.serialize_entry("left_out", groups)?;
        }
        if self.basis.is_rounded() {
            map.serialize_entry("rounded", &true)?;
        }
        finish(map, self.obstacle())
    }
}

impl Serialize for Requirement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = named(serializer, &self.name)?;
        map.serialize_entry("verdict", &self.verdict.to_string())?;
        if let Some(groups) = &self.witnesses {
            map.serialize_entry("witnesses", groups)?;
        }
        if let Some(groups) = &self.left_out() {
            map.serialize_entry("left_out", groups)?;
        }
        if let Some(lately) = &self.lately {
            map.serialize_entry("stretch", &lately.stretch)?;
            map.serialize_entry("alarms", &lately.alarms)?;
        }
        finish(map, self.obstacle())
    }
}

impl Serialize for Alarm {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut map, to) = (serializer.serialize_map(None)?, self.to.as_ref());
        map.serialize_entry("from", &self.from.events)?;
        map.serialize_entry("to", &to.map(|to| to.events))?;
        if let Some(time) = &self.from.time {
            map.serialize_entry("from_time", time)?;
            map.serialize_entry("to_time", &to.and_then(|to| to.time.as_ref()))?;
        }
        map.end()
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&rfc3339(self.micros))
    }
}

/// Pairs written as an object, in their order.
struct Object<'a, V>(&'a [(String, V)]);

impl<V: Serialize> Serialize for Object<'_, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

fn named<S: Serializer>(serializer: S, name: &Name) -> Result<S::SerializeMap, S::Error> {
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("name", &name.full)?;
    if !name.index.is_empty() {
        map.serialize_entry("index", &Object(&name.index))?;
    }
    Ok(map)
}

fn finish<M: SerializeMap>(mut map: M, note: Option<String>) -> Result<M::Ok, M::Error> {
    if let Some(note) = note {
        map.serialize_entry("note", &note)?;
    }
    map.end()
}

/// Adding 0 turns -0 into 0.
fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}

pub fn settings(settings: &Settings) -> serde_json::Value {
    let mut object = json!({
        "assumption": settings.assumption.to_string(),
        "confidence": settings.confidence,
        "guarantee": settings.guarantee.to_string(),
        "jointly": settings.jointly,
        "method": settings.method.to_string(),
    });
    if let Assumption::Mixing(time) = settings.assumption {
        object["assumption"] = json!("mixing");
        object["mixing_time"] = json!(time);
    }
    object
}
