//! An interval narrowing as events arrive.

use std::borrow::Cow;
use std::cell::Cell;

use maud::{Markup, html};

use super::Page;
use super::axis::{EventAxis, Tick, ValueAxis};
use super::markup::{path, percent};
use crate::interpret::Intervals;
use crate::lower::QuantityId;
use crate::report::Limit;
use crate::report::figures::Figures;
use crate::runtime::Interval;
use crate::text;

/// How many plots one page has room for.
const MAX_PLOTS: usize = 100;
/// The most that the event count grows from one side of a plot to the other.
const MAX_GROWTH: u64 = 100_000;
/// Intervals left of this position may run off the plot, so that later ones stay legible.
const FITTED_FROM: f64 = 40.0;
/// About how much of a plot's height a label takes, in percent.
const LABEL_HEIGHT: f64 = 16.0;

/// The intervals at the recorded moments, and now.
pub struct Past<'a> {
    moments: Vec<Intervals<'a>>,
    plots_left: Cell<usize>,
}

impl<'a> Past<'a> {
    pub fn new(page: &Page<'a>) -> Self {
        let now = page.counts.events;
        let start = (now / MAX_GROWTH).max((now / 100).min(10)).max(1);
        let mut earlier = page.history.counts(page.program);
        earlier.retain(|counts| (start..now).contains(&counts.events));
        let counts = earlier
            .into_iter()
            .map(Cow::Owned)
            .chain([Cow::Borrowed(page.counts)]);
        Self {
            moments: counts
                .map(|counts| Intervals::new(page.program, counts))
                .collect(),
            plots_left: Cell::new(MAX_PLOTS),
        }
    }

    pub fn is_drawable(&self) -> bool {
        self.moments.len() > 1
    }

    /// Whether there is a past to draw, and room on the page for this many more plots.
    pub fn has_room(&self, plots: usize) -> bool {
        self.is_drawable() && plots <= self.plots_left.get()
    }

    /// The axis that fits all these quantities.
    pub fn axis(&self, quantities: &[QuantityId], limits: &[Limit]) -> ValueAxis {
        let time = self.time();
        let fitted = self
            .moments
            .iter()
            .filter(|moment| time.percent(moment.events()) >= FITTED_FROM);
        let intervals = fitted.flat_map(|moment| quantities.iter().map(|&id| moment.of(id)));
        ValueAxis::around(Vec::from_iter(intervals).iter(), limits)
    }

    /// One plot, or nothing if there is no room.
    pub fn plot(
        &self,
        name: &str,
        quantity: QuantityId,
        limits: &[Limit],
        axis: ValueAxis,
    ) -> Markup {
        if !self.has_room(1) {
            return Markup::default();
        }
        self.plots_left.update(|left| left - 1);
        let time = self.time();
        let point = |moment: &Intervals| (time.percent(moment.events()), moment.of(quantity));
        let points = Vec::from_iter(self.moments.iter().map(point));
        let (_, now) = points[points.len() - 1];
        let (across, up) = (time.ticks(), axis.ticks());
        let indent = up.iter().map(|(_, label)| label.len()).max().unwrap_or(0) + 1;
        let summary = format!(
            "The interval of {name} over time. After {} it is {}.",
            text::counted(time.last, "event"),
            Figures::new(&now).range(),
        );
        html! {
            div.timeline style={ "padding-left:" (indent) "ch" } {
                svg role="img" aria-label=(summary) {
                    // The inner `svg` stretches to fit, so text and the dot are outside it.
                    svg viewBox="0 -100 100 100" preserveAspectRatio="none" {
                        g transform="scale(1 -1)" {
                            (grid(&across, &up))
                            @if let Some(y) = axis.zero() { (path("zero", &horizontal_line(y))) }
                            @for &limit in limits { (threshold(limit, axis)) }
                            (band(&points, axis))
                        }
                    }
                    (tick_labels(&across, &up))
                    @for &limit in limits { (threshold_label(limit, now, axis)) }
                    @if let Some(estimate) = now.estimate {
                        circle cx="100%" cy=(percent(100.0 - axis.percent(estimate))) r="3.5" {}
                    }
                }
            }
        }
    }

    fn time(&self) -> EventAxis {
        EventAxis {
            first: self.moments[0].events(),
            last: self.moments[self.moments.len() - 1].events(),
        }
    }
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

/// The interval as an area, and the estimate as a line that breaks where there is none.
fn band(points: &[(f64, Interval)], axis: ValueAxis) -> Markup {
    let at = |x: f64, value| format!("{x:.1} {:.1} ", axis.position(value));
    let highs = points.iter().map(|(x, interval)| at(*x, interval.high));
    let lows = points.iter().map(|(x, interval)| at(*x, interval.low));
    let outline = String::from_iter(highs.chain(lows.rev()));
    let mut line = String::new();
    let runs = points.split(|(_, interval)| interval.estimate.is_none());
    for run in runs.filter(|run| !run.is_empty()) {
        line.push('M');
        line.extend(
            run.iter()
                .filter_map(|(x, interval)| Some(at(*x, interval.estimate?))),
        );
    }
    html! { (path("band", &format!("M{outline}z"))) (path("estimate", &line)) }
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
fn threshold_label(limit: Limit, now: Interval, axis: ValueAxis) -> Markup {
    let is_floor = axis.forbidden(limit).is_some_and(|(from, _)| from == 0.0);
    let line = axis.percent(limit.threshold);
    let covered = if is_floor {
        line - LABEL_HEIGHT..line
    } else {
        line..line + LABEL_HEIGHT
    };
    let is_left = now
        .estimate
        .is_some_and(|estimate| covered.contains(&axis.percent(estimate)));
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
