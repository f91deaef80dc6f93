//! A rate that depends on which side of a quantile a value is.

use alloc::vec::Vec;

use super::histogram::place_of;
use super::quantile::Located;
use super::{Confidence, Level, Ranks};
use crate::runtime::Bounds;

/// The part of δ that locates the cut. The rate has the rest.
const SHARE_FOR_CUT: f64 = 0.3;

/// Into about how many pieces the places of one edge are cut, and those of each of two.
const EDGE_PIECES: [u64; 2] = [64, 12];

/// Which values are inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    Above(Level),
    AtLeast(Level),
    /// Exactly the share between two levels. Equal values at an edge are inside in part.
    Band(Level, Level),
}

/// The rate of hits among hits and misses. Each histogram is given by its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CutRate {
    /// The histogram whose quantiles make the cut, and the range of its values.
    pub pool: usize,
    pub limits: Bounds,
    pub cut: Cut,
    /// The events that are a hit if they are inside, and those that are a hit if they are outside.
    pub hits: [Option<usize>; 2],
    pub misses: [Option<usize>; 2],
}

/// The places from the first to the last, at any of which an edge may be. A value is inside if it is
/// not before the lower edge, and is before the upper.
type Piece = [u64; 2];

impl CutRate {
    /// NaN if there is none.
    pub fn rate_estimate<'a>(&self, ranks: &impl Fn(usize) -> &'a Ranks) -> f64 {
        let [hits, misses] = self.hits_and_misses(ranks);
        hits / (hits + misses)
    }

    /// At the estimated cut. Shared ties count in part.
    pub fn hits_and_misses<'a>(&self, ranks: &impl Fn(usize) -> &'a Ranks) -> [f64; 2] {
        let pool = ranks(self.pool);
        if pool.value_count() == 0 {
            return [0.0; 2];
        }
        let read = self.hits.into_iter().chain(self.misses).flatten();
        let shift = read.fold(pool.shift, |shift, id| shift.max(ranks(id).shift));
        let from = |ranks: &Ranks, level, side: usize| {
            let place = pool.places_tied_with(level, self.limits, shift)[side];
            (ranks.value_count() - ranks.about_before(place)) as f64
        };
        let inside = |ranks: &Ranks| match self.cut {
            Cut::Above(level) => from(ranks, level, 1),
            Cut::AtLeast(level) => from(ranks, level, 0),
            Cut::Band(low, high) => {
                shared_below(ranks, pool, high) - shared_below(ranks, pool, low)
            }
        };
        [self.hits, self.misses].map(|[if_inside, if_outside]| {
            let outside = |id| ranks(id).value_count() as f64 - inside(ranks(id));
            if_inside.map_or(0.0, |id| inside(ranks(id))) + if_outside.map_or(0.0, outside)
        })
    }

    /// The hull of the rate's intervals over all places that the edges can have.
    pub fn rate_bounds<'a>(
        &self,
        ranks: &impl Fn(usize) -> &'a Ranks,
        confidence: Confidence,
    ) -> Bounds {
        let (starts, ends) = self.edges(ranks(self.pool), confidence.share_of(SHARE_FOR_CUT));
        let confidence = confidence.share_of(1.0 - SHARE_FOR_CUT);
        let needs_inside = self.hits[1].is_none() && self.misses[1].is_none();
        let mut hull = Bounds::EMPTY;
        for (start, end) in starts
            .iter()
            .flat_map(|start| ends.iter().map(move |end| (*start, *end)))
        {
            // No value can be inside such edges, so they give no rate.
            if needs_inside && end[1] <= start[0] {
                continue;
            }
            let [hits, misses] =
                [self.hits, self.misses].map(|of| counted_with(of, ranks, start, end));
            let low = confidence.of_rate(hits[0], misses[1]).low;
            hull = hull.hull(Bounds::new(
                low,
                confidence.of_rate(hits[1], misses[0]).high,
            ));
        }
        if hull == Bounds::EMPTY {
            Bounds::new(0.0, 1.0)
        } else {
            hull
        }
    }

    /// The pieces of the lower edge, and those of the upper.
    fn edges(&self, pool: &Ranks, confidence: Confidence) -> (Vec<Piece>, Vec<Piece>) {
        let (first, past_last) = (place_of(self.limits.low), place_of(self.limits.high) + 1);
        let edge = |level, confidence, past: [u64; 2], count| {
            let located = pool.locate(level, self.limits, confidence);
            pieces_of(pool, located, past, count)
        };
        let only = |level, past| edge(level, confidence, past, EDGE_PIECES[0]);
        let fixed = |place| Vec::from([[place; 2]]);
        match self.cut {
            Cut::Above(level) => (only(level, [1, 1]), fixed(past_last)),
            Cut::AtLeast(level) => (only(level, [0, 0]), fixed(past_last)),
            Cut::Band(low, high) => match (low.high == 0.0, high.low == 1.0) {
                (true, true) => (fixed(first), fixed(past_last)),
                (true, false) => (fixed(first), only(high, [0, 1])),
                (false, true) => (only(low, [0, 1]), fixed(past_last)),
                (false, false) => {
                    let one_of_two =
                        |level| edge(level, confidence.share_of(0.5), [0, 1], EDGE_PIECES[1]);
                    (one_of_two(low), one_of_two(high))
                }
            },
        }
    }
}

/// Covers the places of an edge, which is from `past[0]` to `past[1]` places after the quantile.
///
/// A piece ends at one of the pool's values, and the next starts just after it. So within a piece,
/// a value that is common is always on one side.
fn pieces_of(pool: &Ranks, located: Located, past: [u64; 2], count: u64) -> Vec<Piece> {
    let (mut start, last) = (located.places[0] + past[0], located.places[1] + past[1]);
    let [low, high] = located.ranks.map(u128::from);
    let rank = |step: u64| low + high.saturating_sub(low) * u128::from(step) / u128::from(count);
    let ends = (0..=count).map(|step| pool.places_at(rank(step) as u64)[0].min(last));
    let mut pieces = Vec::new();
    for end in ends.chain([last]) {
        if start <= end {
            pieces.push([start, end]);
            start = end + 1;
        }
    }
    pieces
}

/// At least and at most how many events count, of those that do if inside and those that do if outside.
fn counted_with<'a>(
    [if_inside, if_outside]: [Option<usize>; 2],
    ranks: &impl Fn(usize) -> &'a Ranks,
    start: Piece,
    end: Piece,
) -> [u64; 2] {
    let inside = |id| {
        let before = |piece: Piece, side: usize| ranks(id).before_place(piece[side])[side];
        [0, 1].map(|side| before(end, side).saturating_sub(before(start, 1 - side)))
    };
    let outside = |id| [1, 0].map(|side| ranks(id).value_count() - inside(id)[side]);
    let (inside, outside) = (
        if_inside.map_or([0; 2], inside),
        if_outside.map_or([0; 2], outside),
    );
    [0, 1].map(|side| inside[side].saturating_add(outside[side]))
}

/// How many values are in the lowest share of the pool, if those at its edge are shared in proportion.
fn shared_below(ranks: &Ranks, pool: &Ranks, level: Level) -> f64 {
    if level.high == 0.0 || level.low == 1.0 {
        return level.low * ranks.value_count() as f64;
    }
    let wanted = level.part_of(pool.value_count());
    let [first, last] = pool.places_at((wanted as u64).min(pool.value_count() - 1));
    let around = |ranks: &Ranks| [first, last + 1].map(|place| ranks.about_before(place) as f64);
    let ([before, through], [own_before, own_through]) = (around(pool), around(ranks));
    own_before + (own_through - own_before) * (wanted - before) / (through - before)
}
