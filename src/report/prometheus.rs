//! A report in Prometheus's text format. Its names are promised to users: add, never change.

use std::collections::HashMap;

use super::{CaseReport, FollowUpReport, Name, Report, Stretch, Unit, figures};
use crate::runtime::{Interval, Verdict};

pub fn write(report: &Report) -> String {
    let mut out = Exposition::default();
    measures(&mut out, report);
    requirements(&mut out, report);
    groups(&mut out, report);
    stretches(&mut out, report);
    counts(&mut out, report);
    if let Some(report) = &report.cases {
        cases(&mut out, report);
    }
    settings(&mut out, report);
    out.text
}

fn measures(out: &mut Exposition, report: &Report) {
    let mut family = |name, help, value: fn(&Interval) -> Option<f64>| {
        let samples = report.measures.iter().filter_map(|measure| {
            Some((
                labels("measure", &measure.name),
                number(value(&measure.interval)?),
            ))
        });
        out.family(name, help, samples);
    };
    family(
        "measure_estimate",
        "A measure's estimate; absent while it has none.",
        |i| i.estimate,
    );
    family("measure_low", "The low end of a measure's interval.", |i| {
        Some(i.low)
    });
    family(
        "measure_high",
        "The high end of a measure's interval.",
        |i| Some(i.high),
    );
}

fn requirements(out: &mut Exposition, report: &Report) {
    let samples = report.requirements.iter().flat_map(|requirement| {
        [Verdict::Holds, Verdict::Violated, Verdict::Undecided].map(|verdict| {
            let mut labels = labels("requirement", &requirement.name);
            labels.push(("verdict", verdict.to_string()));
            (labels, u8::from(verdict == requirement.verdict))
        })
    });
    out.family(
        "requirement_verdict",
        "1 for a requirement's verdict, and 0 for the other two.",
        samples,
    );
}

fn groups(out: &mut Exposition, report: &Report) {
    let left_out = report.measures.iter().filter_map(|measure| {
        let count = measure.basis.left_out.as_ref()?.len();
        Some((labels("measure", &measure.name), count))
    });
    out.family(
        "measure_left_out_groups",
        "The groups that did not pass a measure's guards.",
        left_out,
    );
    let witnesses = report.requirements.iter().flat_map(|requirement| {
        requirement.witnesses.iter().flatten().map(|group| {
            let mut labels = labels("requirement", &requirement.name);
            labels.push(("group", group.clone()));
            (labels, 1)
        })
    });
    out.family(
        "requirement_witness",
        "1 for each group that proves a requirement violated.",
        witnesses,
    );
}

fn stretches(out: &mut Exposition, report: &Report) {
    let lately = report.requirements.iter().filter_map(|requirement| {
        let stretch = &requirement.lately.as_ref()?.stretch;
        Some((labels("requirement", &requirement.name), stretch))
    });
    let recent = report.stretches.iter();
    let recent = recent.map(|recent| {
        let labels = vec![("span", recent.span.clone()), over(recent.stretch.unit)];
        (labels, &recent.stretch)
    });
    let mut families = |name: &str, what: &str, stretches: Vec<(Labels, &Stretch)>| {
        out.family(
            &format!("{name}_events"),
            &format!("The events in {what}."),
            stretches
                .iter()
                .map(|(labels, stretch)| (labels.clone(), stretch.events)),
        );
        let starts = stretches.into_iter().filter_map(|(labels, stretch)| {
            Some((labels, stretch.since.as_ref()?.micros as f64 / 1e6))
        });
        out.family(
            &format!("{name}_start_timestamp_seconds"),
            &format!("The Unix time of the start of {what}."),
            starts,
        );
    };
    families(
        "requirement_stretch",
        "the stretch that the verdict of a `lately` is about",
        lately.collect(),
    );
    families("recent", "the window of a `recent`", recent.collect());
}

fn counts(out: &mut Exposition, report: &Report) {
    out.single(
        "events_total",
        "Events seen, those that `where` leaves out included.",
        report.events,
    );
    out.single(
        "skipped_rows_total",
        "Rows that were skipped.",
        report.skipped,
    );
    let filtered_out = report.filtered_out.unwrap_or(0);
    out.single(
        "filtered_out_events_total",
        "Events that `where` left out.",
        filtered_out,
    );
    let missing = report.missing.iter();
    let missing = missing.map(|(field, count)| (vec![("field", field.clone())], count));
    out.family(
        "missing_values_total",
        "Events without a value for an optional field.",
        missing,
    );

    // Long names are shortened, so two means can share one. Two series cannot.
    let mut uses = HashMap::new();
    // A count over a stretch can fall, which that of a counter must not.
    let means = report
        .means
        .iter()
        .filter(|mean| !mean.is_scoped)
        .map(|mean| {
            let name = match *uses
                .entry((&mean.name, mean.unit))
                .and_modify(|n| *n += 1)
                .or_insert(1)
            {
                1 => mean.name.clone(),
                n => format!("{} #{n}", mean.name),
            };
            (
                vec![
                    ("mean", name),
                    ("group", mean.group.clone()),
                    over(mean.unit),
                ],
                mean.count,
            )
        });
    out.family(
        "mean_samples_total",
        "The values that a mean is taken over.",
        means,
    );
}

fn cases(out: &mut Exposition, cases: &CaseReport) {
    out.single(
        "closed_cases_total",
        "Cases that have closed, and are counted.",
        cases.closed,
    );
    out.single(
        "open_cases",
        "Cases that wait for their deadline.",
        cases.open,
    );
    let reach = cases.reach.iter();
    out.family(
        "closed_cases_reach_timestamp_seconds",
        "The latest Unix time at which a closed case opened.",
        reach.map(|time| (Vec::new(), time.micros as f64 / 1e6)),
    );
    out.single(
        "late_events_total",
        "Unnamed events that may belong with rows which had been let go.",
        cases.late_events,
    );
    if cases.is_of_sequences() {
        let help = "Events in open cases, which are not counted yet.";
        out.single("waiting_events", help, cases.waiting_events);
    }
    let mut family = |name, help, count: fn(&FollowUpReport) -> u64| {
        let kinds = cases.follow_ups.iter();
        out.family(
            name,
            help,
            kinds.map(|kind| (vec![("kind", kind.name.clone())], count(kind))),
        );
    };
    family(
        "matched_follow_ups_total",
        "Follow-ups that followed a case.",
        |kind| kind.matched,
    );
    // One that waits for its case can still match, so this count can fall.
    family(
        "unmatched_follow_ups",
        "Follow-ups that have followed no case so far.",
        |kind| kind.unmatched,
    );
    family(
        "late_follow_ups_total",
        "Follow-ups that may belong to a case that had closed.",
        |kind| kind.late,
    );
    family(
        "follow_ups_without_time_total",
        "Rows that had no time, and so were no follow-ups.",
        |kind| kind.without_time,
    );
}

fn settings(out: &mut Exposition, report: &Report) {
    let settings = &report.settings;
    let labels = vec![
        ("assumption", settings.assumption.to_string()),
        ("guarantee", settings.guarantee.to_string()),
        ("jointly", settings.jointly.to_string()),
        ("method", settings.method.to_string()),
    ];
    out.family(
        "settings_info",
        "What the guarantee rests on.",
        [(labels, 1)],
    );
    out.single(
        "confidence_ratio",
        "The confidence of the intervals and verdicts.",
        settings.confidence,
    );
    out.single(
        "warnings",
        "How many reasons there are to doubt the guarantee.",
        report.notes.warnings.len(),
    );
}

type Labels = Vec<(&'static str, String)>;

#[derive(Default)]
struct Exposition {
    text: String,
}

impl Exposition {
    fn single(&mut self, name: &str, help: &str, value: impl ToString) {
        self.family(name, help, [(Vec::new(), value)]);
    }

    /// By convention, counters are the names that end in `_total`.
    fn family<V: ToString>(
        &mut self,
        name: &str,
        help: &str,
        samples: impl IntoIterator<Item = (Labels, V)>,
    ) {
        let kind = if name.ends_with("_total") {
            "counter"
        } else {
            "gauge"
        };
        for (position, (labels, value)) in samples.into_iter().enumerate() {
            if position == 0 {
                self.text += &format!("# HELP fairc_{name} {help}\n# TYPE fairc_{name} {kind}\n");
            }
            self.text += &format!("fairc_{name}{} {}\n", braces(&labels), value.to_string());
        }
    }
}

/// The spec's names are only ever label values, so they can be in any script and clash with nothing.
fn labels(kind: &'static str, name: &Name) -> Labels {
    vec![(kind, name.item.clone()), ("index", name.index_text())]
}

/// The label that tells a series of closed cases from the same one of events, which has none.
fn over(unit: Unit) -> (&'static str, String) {
    let value = if unit.is_event() { "" } else { unit.key() };
    ("over", value.to_owned())
}

/// To Prometheus an empty label is the same as none.
fn braces(labels: &Labels) -> String {
    let pairs = labels
        .iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(key, value)| {
            let value = value
                .replace('\\', r"\\")
                .replace('"', "\\\"")
                .replace('\n', r"\n");
            format!("{key}=\"{value}\"")
        });
    let pairs = Vec::from_iter(pairs).join(",");
    if pairs.is_empty() {
        pairs
    } else {
        format!("{{{pairs}}}")
    }
}

fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "+Inf".to_owned(),
        f64::NEG_INFINITY => "-Inf".to_owned(),
        _ => figures::exact(value),
    }
}
