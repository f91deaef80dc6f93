//! A report as a table for a terminal.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::figures::{self, Figures};
use super::remarks::{self, Remarks};
use super::{Measure, Name, Periods, Report, Requirement};
use crate::runtime::Verdict;
use crate::text::{grouped, printable};

/// Where sentences wrap.
const LINE_WIDTH: usize = 88;

pub fn write(report: &Report) -> String {
    let accounting = report.accounting().into_iter();
    let warnings = report.notes.warnings.iter().map(|warning| {
        let style = AnsiColor::Yellow.on_default().bold();
        format!("{style}warning{style:#}: {}\n", printable(warning))
    });
    let all_measures = report.measures.iter().map(|m| (m.name.full.as_str(), m));
    let all_requirements = report
        .requirements
        .iter()
        .map(|r| (r.name.full.as_str(), r));
    let mut sections = vec![
        accounting.map(|line| printable(&line) + "\n").collect(),
        measures(report, "measure", &Vec::from_iter(all_measures)),
        requirements("requirement", &Vec::from_iter(all_requirements)),
        plain_table(
            &["alarm", "raised", "cleared"],
            report.alarm_rows().into_iter().map(Vec::from),
        ),
    ];
    sections.extend(report.periods.iter().flat_map(|all| periods(report, all)));
    sections.push(wrap(&report.guarantee()) + &warnings.collect::<String>());
    Vec::from_iter(sections.into_iter().filter(|text| !text.is_empty())).join("\n")
}

/// Any rows of text under their headings.
pub fn plain_table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let cells = |row: Vec<String>| row.iter().map(|text| StyledText::plain(text)).collect();
    columns(headings, rows.into_iter().map(cells).collect())
}

/// A row for each measure, which starts with its label.
fn measures(report: &Report, heading: &str, measures: &[(&str, &Measure)]) -> String {
    let figures = Vec::from_iter(measures.iter().map(|(_, m)| Figures::new(&m.interval)));
    let widest = |end: fn(&Figures) -> usize| figures.iter().map(end).max().unwrap_or(0);
    let (low, high) = (widest(|f| f.low.len()), widest(|f| f.high.len()));
    let estimate = widest(|f| f.estimate.len()).max("estimate".len());
    let rows = measures
        .iter()
        .zip(&figures)
        .zip(remarks_below(measures, |it| &it.name));
    let rows = rows.flat_map(|(((label, measure), f), remarks)| {
        let mark = if measure.is_left_out() {
            "left out; "
        } else {
            ""
        };
        let first = vec![
            StyledText::plain(label),
            StyledText::plain(&format!("{:>estimate$}", f.estimate)),
            StyledText::plain(&format!("[{:>low$}, {:>high$}]", f.low, f.high)),
            StyledText::plain(&format!("{mark}{}", measure.based_on())),
        ];
        let continued = |line: String| ["", "", "", &line].map(StyledText::plain).into();
        std::iter::once(first).chain(remarks.into_iter().map(continued))
    });
    let interval = format!("{} interval", figures::percent(report.settings.confidence));
    let estimate = format!("{:>estimate$}", "estimate");
    columns(&[heading, &estimate, &interval, "based on"], rows.collect())
}

fn requirements(heading: &str, requirements: &[(&str, &Requirement)]) -> String {
    let rows = requirements
        .iter()
        .zip(remarks_below(requirements, |it| &it.name));
    let rows = rows.flat_map(|((label, requirement), remarks)| {
        let colour = match requirement.verdict {
            Verdict::Holds => AnsiColor::Green,
            Verdict::Violated => AnsiColor::Red,
            Verdict::Undecided => AnsiColor::Yellow,
        };
        let mut lines = requirement.explanation().into_iter().chain(remarks);
        let first = vec![
            StyledText::plain(label),
            StyledText::styled(&requirement.verdict.to_string(), colour.on_default().bold()),
            StyledText::plain(&lines.next().unwrap_or_default()),
        ];
        let continued = |line: String| ["", "", &line].map(StyledText::plain).into();
        std::iter::once(first).chain(lines.map(continued))
    });
    columns(&[heading, "verdict", "why"], rows.collect())
}

/// The lines below each entry. Those that all of an item's entries share come after its last.
fn remarks_below<T: Remarks>(rows: &[(&str, &T)], name: fn(&T) -> &Name) -> Vec<Vec<String>> {
    let mut lines = Vec::new();
    for item in rows.chunk_by(|a, b| name(a.1).item == name(b.1).item) {
        let shared = remarks::shared(item.iter().map(|row| row.1));
        lines.extend(item.iter().map(|row| row.1.remarks_beyond(&shared)));
        if let Some(last) = lines.last_mut() {
            last.extend(shared.iter().map(|remark| format!("in each, {remark}")));
        }
    }
    lines
}

/// A table of the periods' events, and one for each measure and requirement.
fn periods(report: &Report, periods: &Periods) -> Vec<String> {
    let kind = periods.kind.name();
    let mut headings = vec![format!("{kind} in {}", periods.zone.name())];
    let mut rows = Vec::from_iter(
        periods
            .reports
            .iter()
            .map(|period| vec![period.name.clone()]),
    );
    for &unit in periods.units() {
        let heading = format!("{}s", unit.noun());
        let counts = Vec::from_iter(periods.reports.iter().map(|it| grouped(it.count_of(unit))));
        let width = counts
            .iter()
            .map(String::len)
            .fold(heading.len(), usize::max);
        headings.push(format!("{heading:>width$}"));
        for (row, count) in rows.iter_mut().zip(counts) {
            row.push(format!("{count:>width$}"));
        }
    }
    let headings = Vec::from_iter(headings.iter().map(String::as_str));
    let mut tables = vec![plain_table(&headings, rows)];
    for series in periods.by_measure() {
        let heading = format!("{} by {kind}", series[0].1.name);
        let rows = series
            .iter()
            .map(|(period, entry)| (period.name.as_str(), *entry));
        tables.push(measures(report, &heading, &Vec::from_iter(rows)));
    }
    for series in periods.by_requirement() {
        let heading = format!("{} by {kind}", series[0].1.name);
        let rows = series
            .iter()
            .map(|(period, entry)| (period.name.as_str(), *entry));
        tables.push(requirements(&heading, &Vec::from_iter(rows)));
    }
    tables
}

struct StyledText {
    text: String,
    style: Style,
}

impl StyledText {
    fn plain(text: &str) -> Self {
        Self::styled(text, Style::new())
    }

    fn styled(text: &str, style: Style) -> Self {
        Self {
            text: printable(text),
            style,
        }
    }
}

/// Lines up rows under their headings. With no rows there are no headings either.
fn columns(headings: &[&str], mut rows: Vec<Vec<StyledText>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let heading = |text: &&str| StyledText::styled(text, Style::new().bold());
    rows.insert(0, headings.iter().map(heading).collect());
    let widest = |column: usize| rows.iter().map(|row| row[column].text.width()).max();
    let widths = Vec::from_iter((0..headings.len()).filter_map(widest));
    let line = |row: &Vec<StyledText>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(StyledText { text, style }, width)| {
                let padding = " ".repeat(width - text.width() + 2);
                if text.is_empty() {
                    padding
                } else {
                    format!("{style}{text}{style:#}{padding}")
                }
            });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn wrap(sentence: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
