//! An interval narrowing as events arrive.

use std::borrow::Cow;
use std::cell::Cell;

use maud::{Markup, html};

use super::axis::{EventAxis, ValueAxis};
use super::markup::{path, percent};
use super::plot::Frame;
use super::{Page, Stream};
use crate::interpret::Intervals;
use crate::lower::QuantityId;
use crate::report::figures::Figures;
use crate::report::{Limit, Unit};
use crate::runtime::Interval;

/// How many plots one page has room for.
const MAX_PLOTS: usize = 100;
/// The most that the event count grows from one side of a plot to the other.
const MAX_GROWTH: u64 = 100_000;
/// Intervals left of this position may run off the plot, so that later ones stay legible.
const FITTED_FROM: f64 = 40.0;

/// The intervals at the recorded moments, and now. The history has no stretches, so what is in a
/// `lately` or a `recent` cannot be drawn from it.
pub struct Past<'a> {
    moments: Vec<Intervals<'a>>,
    plots_left: Cell<usize>,
    unit: Unit,
}

/// The past of each of a page's programs. They share its room for plots.
pub struct Pasts<'a> {
    events: Past<'a>,
    closed_cases: Option<Past<'a>>,
}

impl<'a> Pasts<'a> {
    pub fn new(page: &Page<'a>) -> Self {
        let plots = MAX_PLOTS / page.events.program.streams().count();
        Self {
            events: Past::new(page.events, plots),
            closed_cases: page.closed_cases.map(|stream| Past::new(stream, plots)),
        }
    }

    pub fn of(&self, unit: Unit) -> &Past<'a> {
        let closed = self.closed_cases.as_ref().filter(|past| past.unit == unit);
        closed.unwrap_or(&self.events)
    }

    pub fn is_any_drawable(&self) -> bool {
        self.events.is_drawable() || self.closed_cases.iter().any(Past::is_drawable)
    }
}

impl<'a> Past<'a> {
    fn new(stream: &'a Stream, plots: usize) -> Self {
        let now = stream.counts.events;
        let start = (now / MAX_GROWTH).max((now / 100).min(10)).max(1);
        let mut earlier = stream.history.counts(&stream.program);
        earlier.retain(|counts| (start..now).contains(&counts.events));
        let counts = earlier
            .into_iter()
            .map(Cow::Owned)
            .chain([Cow::Borrowed(&stream.counts)]);
        Self {
            moments: counts
                .map(|counts| Intervals::new(&stream.program, counts))
                .collect(),
            plots_left: Cell::new(plots),
            unit: Unit::of(&stream.program),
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
        let summary = format!(
            "The interval of {name} over time. After {} it is {}.",
            self.unit.counted(time.last),
            Figures::new(&now).range(),
        );
        let dot = html! {
            @if let Some(estimate) = now.estimate {
                circle cx="100%" cy=(percent(100.0 - axis.percent(estimate))) r="3.5" {}
            }
        };
        let frame = Frame {
            summary,
            across: &time.ticks(),
            axis,
            limits,
            latest: now.estimate,
        };
        let plot = frame.around(band(&points, axis), dot);
        match self.unit {
            Unit::Event => plot,
            Unit::ClosedCase => html! { div.closed { (plot) } },
        }
    }

    fn time(&self) -> EventAxis {
        EventAxis {
            first: self.moments[0].events(),
            last: self.moments[self.moments.len() - 1].events(),
        }
    }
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
