//! Where values fall along a plot, and where its ticks go.

use crate::report::{Limit, figures};
use crate::runtime::Interval;
use crate::spec::Comparison;
use crate::text;

/// The share of an axis, in percent, that is left free at each end.
const MARGIN: f64 = 7.0;

/// A position along an axis, in percent, and its label.
pub type Tick = (f64, String);

/// A linear axis.
#[derive(Clone, Copy, Debug)]
pub struct ValueAxis {
    low: f64,
    high: f64,
}

impl ValueAxis {
    /// The axis that shows the finite parts of these intervals, and these limits, with a margin.
    pub fn around<'a>(intervals: impl IntoIterator<Item = &'a Interval>, limits: &[Limit]) -> Self {
        let ends = intervals
            .into_iter()
            .flat_map(|i| [i.low, i.high, i.estimate.unwrap_or(i.low)]);
        let values = ends.chain(limits.iter().map(|limit| limit.threshold));
        let hull = values
            .filter(|value| value.abs() < f64::MAX / 8.0)
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = hull.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let margin = if high - low > 1e-12 * size.max(1e-200) {
            (high - low) * MARGIN / (100.0 - 2.0 * MARGIN)
        } else {
            size.max(1.0) / 2.0
        };
        Self {
            low: low - margin,
            high: high + margin,
        }
    }

    /// From 0 at the low end to 100 at the high end. Values beyond an end are at that end.
    pub fn percent(self, value: f64) -> f64 {
        self.position(value).clamp(0.0, 100.0)
    }

    /// The same scale, carried on far enough for a line to leave the plot at its true slope.
    pub fn position(self, value: f64) -> f64 {
        (100.0 * (value - self.low) / (self.high - self.low)).clamp(-999.0, 999.0)
    }

    /// Where 0 is, if the values have both signs.
    pub fn zero(self) -> Option<f64> {
        Some(self.percent(0.0)).filter(|at| (MARGIN + 1.0..99.0 - MARGIN).contains(at))
    }

    /// Two to five round values.
    pub fn ticks(self) -> Vec<Tick> {
        let least_step = (self.high - self.low) / 5.0;
        let exponent = least_step.log10().floor() as i32;
        let unit = 10f64.powi(exponent);
        let multiple = [1, 2, 5]
            .into_iter()
            .find(|&m| m as f64 * unit >= least_step)
            .unwrap_or(10);
        let step = multiple as f64 * unit;
        let tick = |n: i64| {
            // Through text, so that three tenths is 0.3 and not 0.30000000000000004.
            let value = format!("{}e{exponent}", n * multiple).parse().ok()?;
            Some((self.percent(value), figures::exact(value)))
        };
        ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
            .filter_map(tick)
            .collect()
    }

    /// The stretch that a limit forbids, as positions.
    pub fn forbidden(self, limit: Limit) -> Option<(f64, f64)> {
        let at = self.percent(limit.threshold);
        match limit.comparison {
            Comparison::Less | Comparison::AtMost => Some((at, 100.0)),
            Comparison::Greater | Comparison::AtLeast => Some((0.0, at)),
            Comparison::Equal | Comparison::NotEqual => None,
        }
    }
}

/// A logarithmic axis of event counts.
#[derive(Clone, Copy, Debug)]
pub struct EventAxis {
    pub first: u64,
    pub last: u64,
}

impl EventAxis {
    pub fn percent(self, events: u64) -> f64 {
        let from_first = |events: u64| (events as f64 / self.first as f64).ln();
        100.0 * from_first(events) / from_first(self.last)
    }

    /// Powers of ten, with their doubles and halves if those are too few; failing that, the two ends.
    pub fn ticks(self) -> Vec<Tick> {
        let within = |multiples: &[u64]| {
            let all = (0..19).flat_map(|power| multiples.iter().map(move |m| m * 10u64.pow(power)));
            Vec::from_iter(all.filter(|events| (self.first..=self.last).contains(events)))
        };
        let choices = [within(&[1]), within(&[1, 2, 5])];
        let ticks = choices.into_iter().find(|ticks| ticks.len() >= 2);
        let ticks = ticks.unwrap_or(vec![self.first, self.last]).into_iter();
        ticks
            .map(|events| (self.percent(events), short(events)))
            .collect()
    }
}

/// Round counts on a linear axis from 0 to `events`, with room after the last for its label.
pub fn linear_event_ticks(events: u64) -> Vec<Tick> {
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|m| m * 10u64.pow(power)));
    let step = steps.find(|&step| step >= events / 5).unwrap_or(events);
    let tick = |n: u64| {
        let at = n.checked_mul(step)?;
        let label = if at == 0 { "0".to_owned() } else { short(at) };
        Some((100.0 * at as f64 / events as f64, label)).filter(|(x, _)| *x <= 85.0)
    };
    (0..).map_while(tick).collect()
}

/// Such as `20k`.
fn short(count: u64) -> String {
    let units = [
        (1_000_000_000_000, "T"),
        (1_000_000_000, "G"),
        (1_000_000, "M"),
        (1_000, "k"),
    ];
    match units
        .into_iter()
        .find(|(unit, _)| count.is_multiple_of(*unit))
    {
        Some((unit, suffix)) => text::grouped(count / unit) + suffix,
        None => text::grouped(count),
    }
}
