//! The section that shows each period along a calendar.

use maud::{Markup, html};

use super::axis::ValueAxis;
use super::calendar_axis::CalendarAxis;
use super::markup::{self, path};
use super::measures::Limits;
use super::plot::{Frame, rectangle, strip};
use crate::report::{Figures, Limit, Measure, PeriodReport, Report, Requirement};
use crate::runtime::{Interval, Verdict};
use crate::text::{counted, first_few, grouped};

/// How many cards the section has room for, and how many periods on all of them together.
const MAX_CARDS: usize = 40;
const MAX_MARKS: usize = 40_000;
/// The most periods whose figures a card lists.
const MAX_LISTED: usize = 60;
/// How many periods a sentence names.
const NAMED: usize = 6;
/// The share of its period's width that a mark leaves free on each side.
const INSET: f64 = 0.08;

const LEGEND: &[(&str, &str)] = &[
    ("estimate", "estimate"),
    ("band", "interval"),
    ("was-violated", "violated"),
    ("was-undecided", "undecided"),
    ("was-holds", "holds"),
];

/// One entry in every period.
type Series<'a, T> = [(&'a PeriodReport, &'a T)];

pub fn section(report: &Report) -> Markup {
    let Some(periods) = &report.periods else {
        return Markup::default();
    };
    let Some(calendar) = CalendarAxis::new(periods) else {
        return Markup::default();
    };
    let (kind, limits) = (periods.kind.name(), Limits::new(report));
    let (requirements, measures) = (periods.by_requirement(), periods.by_measure());
    let verdicts = requirements
        .iter()
        .map(|series| verdicts(series, kind, &calendar));
    let intervals = measures
        .iter()
        .map(|series| intervals(series, kind, &calendar, limits.of(series[0].1)));
    let room = (MAX_MARKS / periods.reports.len()).min(MAX_CARDS);
    let cards = Vec::from_iter(verdicts.chain(intervals).take(room));
    let undrawn = requirements.len() + measures.len() - cards.len();
    html! {
        div.calendar {
            (markup::section(&format!("By {kind}"), LEGEND, &cards))
            @if undrawn > 0 {
                (markup::note(&format!("{undrawn} more are not drawn by {kind}; JSON and CSV have them all")))
            }
        }
    }
}

/// Each verdict has its own height as well as its colour.
fn verdicts(series: &Series<Requirement>, kind: &str, calendar: &CalendarAxis) -> Markup {
    let with = |verdict| {
        let found = series
            .iter()
            .filter(move |(_, entry)| entry.verdict == verdict);
        found.map(|(period, _)| *period)
    };
    let heights = [
        (Verdict::Violated, 100.0),
        (Verdict::Undecided, 55.0),
        (Verdict::Holds, 20.0),
    ];
    let blocks = html! {
        @for (verdict, height) in heights.into_iter().rev() {
            @let blocks = with(verdict).map(|period| rectangle(inset(calendar, period), (0.0, height)));
            (path(&format!("was-{verdict}"), &String::from_iter(blocks)))
        }
    };
    let phrases = heights.into_iter().filter_map(|(verdict, _)| {
        let count = counted(with(verdict).count() as u64, kind);
        with(verdict).next()?;
        Some(match verdict {
            Verdict::Violated => {
                let names = first_few(with(verdict), NAMED, |period| period.name.clone());
                format!("violated in {count} ({names})")
            }
            _ => format!("{verdict} in {count}"),
        })
    });
    let summary = Vec::from_iter(phrases).join("; ");
    html! {
        article.wide {
            h3 { (series[0].1.name) }
            p { (summary) }
            (strip(&summary, &calendar.ticks, blocks))
            small.axis { (calendar.caption) }
        }
    }
}

fn intervals(
    series: &Series<Measure>,
    kind: &str,
    calendar: &CalendarAxis,
    limits: &[Limit],
) -> Markup {
    let name = &series[0].1.name;
    let axis = ValueAxis::around(&fitted(series), limits);
    let (mut bands, mut estimates) = (String::new(), String::new());
    for (period, Measure { interval, .. }) in series {
        let (left, right) = inset(calendar, period);
        bands += &rectangle(
            (left, right),
            (axis.percent(interval.low), axis.percent(interval.high)),
        );
        if let Some(estimate) = interval.estimate {
            estimates += &format!("M{left:.2} {:.1}H{right:.2}", axis.percent(estimate));
        }
    }
    let frame = Frame {
        summary: format!("The interval of {name} in each {kind}."),
        across: &calendar.ticks,
        axis,
        limits,
        latest: series.last().and_then(|(_, last)| last.interval.estimate),
    };
    let paths = html! { (path("band", &bands)) (path("estimate", &estimates)) };
    html! {
        article.wide {
            h3 { (name) }
            (frame.around(paths, Markup::default()))
            small.axis { (calendar.caption) }
            @if series.len() <= MAX_LISTED { (figures(series, kind)) }
        }
    }
}

/// What the axis must show. The widest tenth of the intervals may run off it, so that a period with
/// a handful of events does not flatten the rest.
fn fitted(series: &Series<Measure>) -> Vec<Interval> {
    let mut intervals = Vec::from_iter(series.iter().map(|(_, measure)| measure.interval));
    intervals.sort_by(|a, b| (b.high - b.low).total_cmp(&(a.high - a.low)));
    for interval in &mut intervals[..series.len() / 10] {
        let estimate = interval.estimate.unwrap_or(f64::INFINITY);
        (interval.low, interval.high) = (estimate, estimate);
    }
    intervals
}

fn figures(series: &Series<Measure>, kind: &str) -> Markup {
    html! {
        details {
            summary { "The figures" }
            table {
                tr { th { (kind) } th { "estimate" } th { "interval" } th { (series[0].1.unit.noun()) "s" } }
                @for (period, measure) in series {
                    @let figures = Figures::new(&measure.interval);
                    tr {
                        td { (period.name) }
                        td { (figures.estimate) }
                        td { (figures.range()) }
                        td { (grouped(period.count_of(measure.unit))) }
                    }
                }
            }
        }
    }
}

fn inset(calendar: &CalendarAxis, period: &PeriodReport) -> (f64, f64) {
    let (start, end) = calendar.extent(period);
    let margin = INSET * (end - start);
    (start + margin, end - margin)
}
