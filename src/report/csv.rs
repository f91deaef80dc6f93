//! A report as CSV that is safe to open in a spreadsheet.

use super::{Measure, Report, Requirement, Stretch, figures};
use crate::calendar::rfc3339;

/// The columns of stretches, of periods, of cases, of groups and of rounding are there only for reports that have those.
pub fn header(report: &Report) -> String {
    let cases = "over,closed_cases,open_cases";
    let extra = extra_cells(report, "stretch_events,stretch_since", "period", cases);
    let extra =
        extra + &Audit::of(report).cells(["lowest", "highest", "left_out", "witnesses"], "rounded");
    format!("events,skipped,kind,name,estimate,low,high,count,verdict,note{extra}\n")
}

/// One row for each measure, then one for each requirement, and then the same for each period.
pub fn rows(report: &Report) -> String {
    let (mut rows, audit) = (String::new(), Audit::of(report));
    let mut add =
        |[counts, period, cases]: [&str; 3], measures: &[Measure], requirements: &[Requirement]| {
            let measures = measures
                .iter()
                .map(|m| (measure(m), window_of(m, report), m.unit, audit.measure(m)));
            let requirements = requirements.iter().map(|r| {
                let stretch = r.lately.as_ref().map(|lately| &lately.stretch);
                (requirement(r), stretch, r.unit, audit.requirement(r))
            });
            for (cells, stretch, unit, last) in measures.chain(requirements) {
                let cases = format!("{},{cases}", unit.key());
                let extra = extra_cells(report, &stretch_cells(stretch), period, &cases);
                rows += &format!("{counts},{cells}{extra}{last}\n");
            }
        };
    let counts = format!("{},{}", report.events, report.skipped);
    let cases = report.cases.as_ref();
    let cases = cases.map_or_else(String::new, |it| format!("{},{}", it.closed, it.open));
    add(
        [&counts, "", &cases],
        &report.measures,
        &report.requirements,
    );
    for period in report.periods.iter().flat_map(|periods| &periods.reports) {
        // A skipped row may have no time, so it belongs to no period.
        let counts = format!("{},", period.events);
        let cases = period.closed_cases.map_or(",".to_owned(), |closed| {
            format!("{closed},{}", period.events.saturating_sub(closed))
        });
        add(
            [&counts, &period.name, &cases],
            &period.measures,
            &period.requirements,
        );
    }
    rows
}

fn measure(measure: &Measure) -> String {
    let interval = &measure.interval;
    format!(
        "measure,{},{},{},{},{},,{}",
        text(&measure.name.full),
        interval.estimate.map(number).unwrap_or_default(),
        number(interval.low),
        number(interval.high),
        measure
            .fewest()
            .map(|count| count.to_string())
            .unwrap_or_default(),
        text(&measure.obstacle().unwrap_or_default()),
    )
}

fn requirement(requirement: &Requirement) -> String {
    format!(
        "requirement,{},,,,,{},{}",
        text(&requirement.name.full),
        requirement.verdict,
        text(&requirement.obstacle().unwrap_or_default()),
    )
}

/// Which of the last columns a report has. That depends on the spec alone.
struct Audit {
    has_groups: bool,
    has_rounded: bool,
}

impl Audit {
    fn of(report: &Report) -> Self {
        Self {
            has_groups: report.bases().any(|basis| basis.has_extreme),
            has_rounded: report.bases().any(|basis| basis.is_ranked),
        }
    }

    fn measure(&self, Measure { basis, .. }: &Measure) -> String {
        let left_out = basis.left_out.as_deref().unwrap_or_default();
        let groups = [&basis.lowest, &basis.highest, left_out, &[]];
        self.cells(groups.map(list), &basis.is_rounded().to_string())
    }

    fn requirement(&self, requirement: &Requirement) -> String {
        let left_out = requirement.left_out().unwrap_or_default();
        let witnesses = requirement.witnesses.as_deref().unwrap_or_default();
        self.cells([&[], &[], &left_out[..], witnesses].map(list), "")
    }

    fn cells(&self, groups: [impl AsRef<str>; 4], rounded: &str) -> String {
        let groups = groups.iter().map(AsRef::as_ref).filter(|_| self.has_groups);
        let cells = groups.chain(self.has_rounded.then_some(rounded));
        cells.flat_map(|cell| [",", cell]).collect()
    }
}

fn list(groups: &[String]) -> String {
    text(&groups.join("; "))
}

/// The stretch that all of a measure's means are over, if they are in one `recent`.
fn window_of<'a>(measure: &Measure, report: &'a Report) -> Option<&'a Stretch> {
    let mut spans = measure.basis.means.iter().map(|mean| mean.span.as_ref());
    let span = spans.next()??;
    let recent = report
        .stretches
        .iter()
        .find(|recent| recent.span == *span && recent.stretch.unit == measure.unit)?;
    spans
        .all(|other| other == Some(span))
        .then_some(&recent.stretch)
}

fn stretch_cells(stretch: Option<&Stretch>) -> String {
    let Some(Stretch { events, since, .. }) = stretch else {
        return ",".to_owned();
    };
    let since = since.as_ref().map(|time| rfc3339(time.micros));
    format!("{events},{}", since.unwrap_or_default())
}

fn extra_cells(report: &Report, stretch: &str, period: &str, cases: &str) -> String {
    let stretch = report.has_stretches().then_some(stretch);
    let period = report.periods.is_some().then_some(period);
    let cases = report.cases.is_some().then_some(cases);
    let cells = stretch.into_iter().chain(period).chain(cases);
    cells.flat_map(|cells| [",", cells]).collect()
}

/// An unbounded end is left empty: a spreadsheet would read `-inf` as a formula.
fn number(value: f64) -> String {
    if value.is_finite() {
        figures::exact(value)
    } else {
        String::new()
    }
}

/// Text that could start a formula gets a leading apostrophe.
fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
