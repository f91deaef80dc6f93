//! Intervals side by side on one axis.

use maud::{Markup, html};

use super::axis::ValueAxis;
use super::markup::{self, path, percent};
use crate::report::Limit;
use crate::runtime::Interval;

/// One line of the plot.
pub struct Row {
    pub label: Markup,
    /// Text in small print under the label.
    pub remark: String,
    pub interval: Interval,
    pub limits: Vec<Limit>,
}

pub fn plot(rows: &[Row]) -> Markup {
    let limits = Vec::from_iter(rows.iter().flat_map(|row| row.limits.iter().copied()));
    let axis = ValueAxis::around(rows.iter().map(|row| &row.interval), &limits);
    let ticks = axis.ticks();
    let grid = String::from_iter(ticks.iter().map(|&(x, _)| vertical_line(x)));
    html! {
        div.forest {
            @for row in rows {
                div.row {
                    div { (row.label) small { (row.remark) } }
                    div.figures { (markup::figures(&row.interval)) }
                    (track(row, axis, &grid))
                }
            }
            div.row {
                svg.scale aria-hidden="true" {
                    @for (x, label) in ticks { text x=(percent(x)) y="13" { (label) } }
                }
            }
        }
    }
}

/// One interval against its limits. The inner `svg` stretches to the row's width, so the dot is
/// outside it, where it stays round.
pub fn track(row: &Row, axis: ValueAxis, grid: &str) -> Markup {
    html! {
        svg.track aria-hidden="true" {
            svg viewBox="0 0 100 1" preserveAspectRatio="none" {
                (path("grid", grid))
                @if let Some(x) = axis.zero() { (path("zero", &vertical_line(x))) }
                @for &limit in &row.limits { (threshold(limit, axis)) }
                (bar(row.interval, axis))
            }
            @if let Some(estimate) = row.interval.estimate {
                circle cx=(percent(axis.percent(estimate))) cy="50%" r="4.5" {}
            }
        }
    }
}

fn threshold(limit: Limit, axis: ValueAxis) -> Markup {
    html! {
        @if let Some((from, to)) = axis.forbidden(limit) {
            (path("forbidden", &format!("M{from:.1} 0H{to:.1}v1H{from:.1}z")))
        }
        (path("limit", &vertical_line(axis.percent(limit.threshold))))
    }
}

fn bar(Interval { low, high, .. }: Interval, axis: ValueAxis) -> Markup {
    let line = format!("M{:.1} .5H{:.1}", axis.percent(low), axis.percent(high));
    // An unbounded end has no cap: it runs off the axis.
    let ends = [low, high].into_iter().filter(|end| end.is_finite());
    let caps = String::from_iter(ends.map(|end| format!("M{:.1} .33v.34", axis.percent(end))));
    html! { (path("bar", &line)) (path("bar", &caps)) }
}

fn vertical_line(x: f64) -> String {
    format!("M{x:.1} 0v1")
}
