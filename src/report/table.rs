//! A report as a table for a terminal.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::Report;
use super::figures::{self, Figures};
use crate::runtime::Verdict;
use crate::text::printable;

/// Where sentences wrap.
const LINE_WIDTH: usize = 88;

pub fn write(report: &Report) -> String {
    let accounting = report.accounting().into_iter();
    let warnings = report.notes.warnings.iter().map(|warning| {
        let style = AnsiColor::Yellow.on_default().bold();
        format!("{style}warning{style:#}: {}\n", printable(warning))
    });
    let sections = [
        accounting.map(|line| printable(&line) + "\n").collect(),
        measures(report),
        requirements(report),
        wrap(&report.guarantee()) + &warnings.collect::<String>(),
    ];
    Vec::from_iter(sections.into_iter().filter(|text| !text.is_empty())).join("\n")
}

/// Any rows of text under their headings.
pub fn plain_table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let cells = |row: Vec<String>| row.iter().map(|text| StyledText::plain(text)).collect();
    columns(headings, rows.into_iter().map(cells).collect())
}

fn measures(report: &Report) -> String {
    let figures = Vec::from_iter(report.measures.iter().map(|m| Figures::new(&m.interval)));
    let widest = |end: fn(&Figures) -> usize| figures.iter().map(end).max().unwrap_or(0);
    let (low, high) = (widest(|f| f.low.len()), widest(|f| f.high.len()));
    let estimate = widest(|f| f.estimate.len()).max("estimate".len());
    let rows = report.measures.iter().zip(&figures).map(|(measure, f)| {
        vec![
            StyledText::plain(&measure.name.full),
            StyledText::plain(&format!("{:>estimate$}", f.estimate)),
            StyledText::plain(&format!("[{:>low$}, {:>high$}]", f.low, f.high)),
            StyledText::plain(&measure.basis()),
        ]
    });
    let interval = format!("{} interval", figures::percent(report.settings.confidence));
    let estimate = format!("{:>estimate$}", "estimate");
    columns(
        &["measure", &estimate, &interval, "based on"],
        rows.collect(),
    )
}

fn requirements(report: &Report) -> String {
    let rows = report.requirements.iter().flat_map(|requirement| {
        let colour = match requirement.verdict {
            Verdict::Holds => AnsiColor::Green,
            Verdict::Violated => AnsiColor::Red,
            Verdict::Undecided => AnsiColor::Yellow,
        };
        let mut lines = requirement.explanation().into_iter();
        let first = vec![
            StyledText::plain(&requirement.name.full),
            StyledText::styled(&requirement.verdict.to_string(), colour.on_default().bold()),
            StyledText::plain(&lines.next().unwrap_or_default()),
        ];
        let continued = |line: String| ["", "", &line].map(StyledText::plain).into();
        std::iter::once(first).chain(lines.map(continued))
    });
    columns(&["requirement", "verdict", "why"], rows.collect())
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
