//! The frame of a plot of values over time: its grid, labels and thresholds.

use maud::{Markup, html};

use super::axis::{Tick, ValueAxis};
use super::markup::{path, percent};
use crate::report::Limit;

/// About how much of a plot's height a label takes, in percent.
const LABEL_HEIGHT: f64 = 16.0;

pub struct Frame<'a> {
    /// What the plot shows, for those who cannot see it.
    pub summary: String,
    pub across: &'a [Tick],
    pub axis: ValueAxis,
    pub limits: &'a [Limit],
    /// The estimate at the right edge, which no label may cover.
    pub latest: Option<f64>,
}

impl Frame<'_> {
    /// `paths` run from 0 to 100 both ways, upwards. They stretch to fit, so text and `dots` do not go with them.
    pub fn around(&self, paths: Markup, dots: Markup) -> Markup {
        let (axis, up) = (self.axis, self.axis.ticks());
        let indent = up.iter().map(|(_, label)| label.len()).max().unwrap_or(0) + 1;
        html! {
            div.timeline style={ "padding-left:" (indent) "ch" } {
                svg role="img" aria-label=(self.summary) {
                    svg viewBox="0 -100 100 100" preserveAspectRatio="none" {
                        g transform="scale(1 -1)" {
                            (grid(self.across, &up))
                            @if let Some(y) = axis.zero() { (path("zero", &horizontal_line(y))) }
                            @for &limit in self.limits { (threshold(limit, axis)) }
                            (paths)
                        }
                    }
                    (tick_labels(self.across, &up))
                    @for &limit in self.limits { (threshold_label(limit, self.latest, axis)) }
                    (dots)
                }
            }
        }
    }
}

/// A strip with nothing but time along it. `paths` are drawn as in [`Frame::around`].
pub fn strip(summary: &str, across: &[Tick], paths: Markup) -> Markup {
    html! {
        div.strip {
            svg role="img" aria-label=(summary) {
                svg viewBox="0 -100 100 100" preserveAspectRatio="none" {
                    g transform="scale(1 -1)" {
                        (grid(across, &[]))
                        (path("zero", &horizontal_line(0.0)))
                        (paths)
                    }
                }
                (tick_labels(across, &[]))
            }
        }
    }
}

/// The outline of a rectangle, as path data.
pub fn rectangle((left, right): (f64, f64), (bottom, top): (f64, f64)) -> String {
    format!("M{left:.2} {bottom:.1}H{right:.2}V{top:.1}H{left:.2}z")
}

fn grid(across: &[Tick], up: &[Tick]) -> Markup {
    let vertical = across.iter().map(|(x, _)| format!("M{x:.1} 0v100"));
    let horizontal = up.iter().map(|&(y, _)| horizontal_line(y));
    path("grid", &String::from_iter(vertical.chain(horizontal)))
}

fn tick_labels(across: &[Tick], up: &[Tick]) -> Markup {
    html! {
        @for (x, label) in across { text x=(percent(*x)) y="100%" dy="15" { (label) } }
        @for (y, label) in up { text.value x="-6" y=(percent(100.0 - y)) dy="4" { (label) } }
    }
}

fn horizontal_line(y: f64) -> String {
    format!("M0 {y:.1}h100")
}

fn threshold(limit: Limit, axis: ValueAxis) -> Markup {
    html! {
        @if let Some((from, to)) = axis.forbidden(limit) {
            (path("forbidden", &format!("M0 {from:.1}V{to:.1}h100V{from:.1}z")))
        }
        (path("limit", &horizontal_line(axis.percent(limit.threshold))))
    }
}

/// On the forbidden side of the line, where the labels of a pair of limits cannot meet, and on the
/// right unless it would cover the latest estimate.
fn threshold_label(limit: Limit, latest: Option<f64>, axis: ValueAxis) -> Markup {
    let is_floor = axis.forbidden(limit).is_some_and(|(from, _)| from == 0.0);
    let line = axis.percent(limit.threshold);
    let covered = if is_floor {
        line - LABEL_HEIGHT..line
    } else {
        line..line + LABEL_HEIGHT
    };
    let is_left = latest.is_some_and(|estimate| covered.contains(&axis.percent(estimate)));
    let (x, dx) = if is_left {
        ("8", None)
    } else {
        ("100%", Some(-8))
    };
    let dy = if is_floor { 13 } else { -5 };
    html! {
        text.required.left[is_left] x=(x) dx=[dx] y=(percent(100.0 - line)) dy=(dy) {
            "required " (limit.typeset())
        }
    }
}
