//! An interval narrowing as events arrive.

use std::borrow::Cow;
use std::cell::Cell;

use super::Page;
use super::axis::{Axis, EventAxis};
use super::html::{Text, each};
use crate::interpret::Intervals;
use crate::lower::QuantityId;
use crate::report::Limit;
use crate::report::figures::{self, Figures};
use crate::runtime::Interval;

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
    pub fn axis(&self, quantities: &[QuantityId], limits: &[Limit]) -> Axis {
        let time = self.time();
        let fitted = self
            .moments
            .iter()
            .filter(|moment| time.percent(moment.events()) >= FITTED_FROM);
        let intervals = fitted.flat_map(|moment| quantities.iter().map(|&id| moment.of(id)));
        Axis::around(Vec::from_iter(intervals).iter(), limits)
    }

    /// One plot, or nothing if there is no room.
    pub fn plot(&self, name: &str, quantity: QuantityId, limits: &[Limit], axis: Axis) -> String {
        if !self.has_room(1) {
            return String::new();
        }
        self.plots_left.update(|left| left - 1);
        let time = self.time();
        let point = |moment: &Intervals| (time.percent(moment.events()), moment.of(quantity));
        let points = Vec::from_iter(self.moments.iter().map(point));
        let (_, now) = points[points.len() - 1];
        let (across, up) = (time.ticks(), axis.ticks());
        let grid = each(&across, |(x, _)| format!("M{x:.1} 0v100"))
            + &each(&up, |(y, _)| format!("M0 {y:.1}h100"));
        let zero = each(axis.zero(), |y| {
            format!(r#"<path class="zero" d="M0 {y:.1}h100"/>"#)
        });
        let labels = each(&across, |(x, label)| {
            format!(r#"<text x="{x:.1}%" y="100%" dy="15">{label}</text>"#)
        }) + &each(&up, |(y, label)| {
            format!(
                r#"<text class="value" x="-6" y="{:.1}%" dy="4">{label}</text>"#,
                100.0 - y
            )
        });
        let dot = each(now.estimate, |value| {
            format!(
                r#"<circle cx="100%" cy="{:.1}%" r="3.5"/>"#,
                100.0 - axis.percent(value)
            )
        });
        let indent = up.iter().map(|(_, label)| label.len()).max().unwrap_or(0) + 1;
        format!(
            r#"<div class="timeline" style="padding-left:{indent}ch"><svg role="img" aria-label="The interval of {} over time. After {} it is {}."><svg viewBox="0 -100 100 100" preserveAspectRatio="none"><g transform="scale(1 -1)"><path class="grid" d="{grid}"/>{zero}{}{}</g></svg>{labels}{}{dot}</svg></div>"#,
            Text(name),
            figures::counted(time.last, "event"),
            Figures::new(&now).range(),
            each(limits, |&limit| threshold(limit, axis)),
            band(&points, axis),
            each(limits, |&limit| threshold_label(limit, now, axis)),
        )
    }

    fn time(&self) -> EventAxis {
        EventAxis {
            first: self.moments[0].events(),
            last: self.moments[self.moments.len() - 1].events(),
        }
    }
}

/// The interval as an area, and the estimate as a line that breaks where there is none.
fn band(points: &[(f64, Interval)], axis: Axis) -> String {
    let at = |x: f64, value| format!("{x:.1} {:.1} ", axis.position(value));
    let highs = each(points, |(x, interval)| at(*x, interval.high));
    let lows = each(points.iter().rev(), |(x, interval)| at(*x, interval.low));
    let runs = points.split(|(_, interval)| interval.estimate.is_none());
    let line = each(runs.filter(|run| !run.is_empty()), |run| {
        "M".to_owned()
            + &each(run, |(x, interval)| {
                each(interval.estimate, |value| at(*x, value))
            })
    });
    format!(r#"<path class="band" d="M{highs}{lows}z"/><path class="estimate" d="{line}"/>"#)
}

fn threshold(limit: Limit, axis: Axis) -> String {
    let shade = each(axis.forbidden(limit), |(from, to)| {
        format!(r#"<path class="forbidden" d="M0 {from:.1}V{to:.1}h100V{from:.1}z"/>"#)
    });
    format!(
        r#"{shade}<path class="limit" d="M0 {:.1}h100"/>"#,
        axis.percent(limit.threshold)
    )
}

/// On the forbidden side of the line, where the labels of a pair of limits cannot meet, and on the
/// right unless it would cover the latest estimate.
fn threshold_label(limit: Limit, now: Interval, axis: Axis) -> String {
    let is_floor = axis.forbidden(limit).is_some_and(|(from, _)| from == 0.0);
    let line = axis.percent(limit.threshold);
    let covered = if is_floor {
        line - LABEL_HEIGHT..line
    } else {
        line..line + LABEL_HEIGHT
    };
    let place = match now.estimate {
        Some(value) if covered.contains(&axis.percent(value)) => r#"class="required left" x="8""#,
        _ => r#"class="required" x="100%" dx="-8""#,
    };
    format!(
        r#"<text {place} y="{:.1}%" dy="{}">required {}</text>"#,
        100.0 - line,
        if is_floor { 13 } else { -5 },
        Text(&limit.typeset()),
    )
}
