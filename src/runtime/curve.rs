//! The evidence against each mean that a tally could have, and the means that it leaves.

use super::bernoulli::bernoulli_tangent;
use super::bets::Tangent;
use super::bounds::Bounds;
use super::centres::centred_tangent;
use super::float::{ln, sqrt};
use super::summary::Summary;
use super::tally::{Scale, Tally};
use super::variance::{Squares, variance_reach, variance_tangent};

/// The uniform interval of a mean, from its count and sum.
pub fn bernoulli_evidence(tally: Tally, scale: Scale, delta: f64) -> Bounds {
    Curve::bernoulli(tally, scale).interval(delta)
}

/// The uniform interval of a mean, from its sum of squares too.
pub fn variance_evidence(tally: Tally, scale: Scale, delta: f64) -> Bounds {
    Curve::variance(tally, scale).interval(delta)
}

/// The uniform interval of an average of drifting means, from the sum of squares too.
pub fn centred_evidence(tally: Tally, scale: Scale, delta: f64) -> Bounds {
    Curve::centred(tally, scale).interval(delta)
}

/// The uniform interval of a mean over windows of `arity` independent events, which overlap.
///
/// Every `arity`-th window is independent, so each window is worth that share of its evidence.
/// The classes can stray at different times, so each gets its own share of δ.
pub fn interleaved(mut curve: Curve, arity: usize, delta: f64) -> Bounds {
    curve.summary.count /= arity as f64;
    curve.squares.scatter /= arity as f64;
    curve.interval(delta / arity as f64)
}

/// The share of a hedged mean's wealth that is never bet.
const HEDGE: f64 = 0.25;

/// A convex function that is nowhere above one mean's evidence, within `reach` of its estimate.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub summary: Summary,
    /// At most its least value, once [`Self::find_floor`] has run.
    pub floor: f64,
    wager: Wager,
    squares: Squares,
    reach: f64,
    is_hedged: bool,
    /// How far rounding can have moved the estimate, beyond what the summary allows for.
    slack: f64,
}

/// What the bets are settled by.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Wager {
    Sum,
    /// The sum, and the squares about the mean that is tested.
    Variance,
    /// The sum, and the squares about fixed centres.
    Centres,
}

impl Curve {
    pub fn bernoulli(tally: Tally, scale: Scale) -> Self {
        let summary = Summary::new(tally, scale);
        let scatter = summary.count * summary.mean * (1.0 - summary.mean);
        Self {
            wager: Wager::Sum,
            ..Self::of_squares(summary, Squares::unweighted(scatter), 0.0)
        }
    }

    pub fn variance(tally: Tally, scale: Scale) -> Self {
        let summary = Summary::new(tally, scale);
        Self::of_squares(summary, Squares::unweighted(summary.scatter()), 0.0)
    }

    pub fn centred(tally: Tally, scale: Scale) -> Self {
        Self {
            wager: Wager::Centres,
            ..Self::variance(tally, scale)
        }
    }

    pub fn of_squares(summary: Summary, squares: Squares, slack: f64) -> Self {
        Self {
            summary,
            floor: 0.0,
            wager: Wager::Variance,
            squares,
            reach: 1.0,
            is_hedged: false,
            slack,
        }
    }

    /// Keeps some wealth back. That raises the floor, so the mean takes less from a family's budget.
    pub fn hedged(self) -> Self {
        Self {
            is_hedged: true,
            ..self
        }
    }

    /// The means whose evidence is at most ln(1/δ).
    pub fn interval(&self, delta: f64) -> Bounds {
        let level = -ln(delta);
        let edge = |side| self.edge(side, level, 1e-3, |_| ());
        self.values(match self.wager {
            _ if self.summary.count == 0.0 => Bounds::new(0.0, 1.0),
            Wager::Variance => Bounds::point(self.summary.mean).widened(self.reach_at(level)),
            Wager::Sum | Wager::Centres => Bounds::new(edge(-1.0), edge(1.0)),
        })
    }

    /// The values that some shares stand for.
    pub fn values(&self, shares: Bounds) -> Bounds {
        self.summary.values(shares.widened(self.slack))
    }

    pub fn tangent(&self, m: f64) -> Tangent {
        let tangent = match self.wager {
            Wager::Sum => bernoulli_tangent(&self.summary, m),
            Wager::Variance => variance_tangent(&self.summary, self.squares, self.reach, m),
            Wager::Centres => centred_tangent(&self.summary, self.squares, m),
        };
        if !self.is_hedged {
            return tangent;
        }
        let kept = Tangent {
            at: m,
            height: 0.0,
            slope: 0.0,
        };
        Tangent::of_both([(HEDGE, kept), (1.0 - HEDGE, tangent)])
    }

    pub fn find_floor(&mut self) {
        let least = match self.wager {
            _ if self.summary.count == 0.0 => 0.0,
            // Convex, and the same on both sides of the estimate.
            Wager::Variance => self.tangent(self.summary.mean).height,
            Wager::Sum | Wager::Centres => convex_floor(&self.summary, |m| self.tangent(m)),
        };
        self.floor = least.min(0.0);
    }

    /// Gives up the means whose evidence is over `budget` above the floor, to fit the rest better.
    pub fn confine(&mut self, budget: f64) {
        let level = self.floor + budget;
        if self.wager == Wager::Variance && self.summary.count > 0.0 && level.is_finite() {
            self.reach = self.reach_at(level);
            self.find_floor();
        }
    }

    fn reach_at(&self, level: f64) -> f64 {
        let hedge = if self.is_hedged {
            -ln(1.0 - HEDGE)
        } else {
            0.0
        };
        variance_reach(&self.summary, self.squares, level + hedge)
    }

    /// A mean past which, on the side of that sign, the evidence is above `level`.
    ///
    /// Every step of Newton's method is such a mean. It stops at a step under `tolerance` times
    /// the distance from the estimate, and shows each tangent to `visit`.
    pub fn edge(
        &self,
        side: f64,
        level: f64,
        tolerance: f64,
        mut visit: impl FnMut(Tangent),
    ) -> f64 {
        let Summary { count, mean, .. } = self.summary;
        let nearer = |a: f64, b: f64| side * (side * a).min(side * b);
        let mut edge = Bounds::point(mean)
            .widened(self.reach)
            .cut_to(Bounds::new(0.0, 1.0))
            .end(side);
        let variance = self.squares.scatter / count;
        let effort = (level + 2.5) / count;
        let mut at = nearer(
            edge,
            mean + side * (sqrt(2.0 * variance * effort) + 0.5 * effort),
        );
        for _ in 0..64 {
            let tangent = self.tangent(at);
            visit(tangent);
            if side * tangent.slope > 0.0 {
                edge = nearer(edge, tangent.crossing(level));
            }
            if (edge - at).abs() <= tolerance * (edge - mean).abs() {
                break;
            }
            at = edge;
        }
        edge
    }
}

/// At most the least value of a convex evidence: where a falling and a rising tangent meet.
fn convex_floor(summary: &Summary, tangent: impl Fn(f64) -> Tangent) -> f64 {
    let Summary { count, mean, .. } = *summary;
    let mut near = tangent(mean);
    let downhill = if near.slope > 0.0 { -1.0 } else { 1.0 };
    let mut step = 0.25 * (sqrt(mean / count) + 1.0 / count);
    let mut far = loop {
        let next = tangent((near.at + downhill * step).clamp(0.0, 1.0));
        if downhill * next.slope > 0.0 {
            break next;
        }
        if next.at == 0.0 || next.at == 1.0 {
            return next.height;
        }
        (near, step) = (next, 2.0 * step);
    };
    let mut floor = f64::NEG_INFINITY;
    for _ in 0..12 {
        let meeting = near.at + (far.height_at(near.at) - near.height) / (near.slope - far.slope);
        floor = floor.max(near.height_at(meeting).min(far.height_at(meeting)));
        if near.height.min(far.height) - floor < 0.01 || !(0.0..=1.0).contains(&meeting) {
            break;
        }
        let next = tangent(meeting);
        if downhill * next.slope > 0.0 {
            far = next
        } else {
            near = next
        }
    }
    floor
}
