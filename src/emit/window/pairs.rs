//! Finds `any(k, l: …)` over pairs of events, such as two like applicants who got unlike answers.
//!
//! Unrolled, it has an alternative for each distance between the two events. These differ only in
//! how far back they look, so they can all be tested at once, one in each lane of a word.

use std::collections::BTreeMap;

use super::{Op, Signals, Tap, ValueKind};
use crate::spec::Comparison;

/// Fewer distances than this are tested one by one.
const MIN_DISTANCES: usize = 3;

/// Alternatives that hold from the event that completes them until their oldest event leaves the window.
#[derive(Debug)]
pub struct Pairs {
    pub families: Vec<Family>,
    /// The age of the window's oldest event.
    pub span: usize,
    /// The bits of one lane.
    pub stride: usize,
}

/// One conjunction at several distances. Its lane is the age of the oldest event that it reads.
#[derive(Debug)]
pub struct Family {
    pub lanes: Vec<usize>,
    /// Tests of the later event, the same in every lane.
    pub near: Vec<Tap>,
    pub far: Vec<FarTest>,
}

/// A test of the earlier event, whose signal is read `lead` events after the lane's oldest.
#[derive(Debug)]
pub struct FarTest {
    pub signal: usize,
    pub lead: usize,
    /// What the signal is compared with in the later event. Without it, the signal is the test.
    pub against: Option<(Comparison, Tap)>,
}

impl Pairs {
    /// Takes the signals that it can stand for out of an `or`'s operands, which are listed with their ages.
    pub fn take(
        signals: &Signals,
        span: usize,
        ages: &mut BTreeMap<usize, Vec<usize>>,
    ) -> Option<Self> {
        let mut widest_first: Vec<_> = ages.keys().map(|&signal| Tap::now(signal)).collect();
        widest_first.sort_by_key(|&tap| std::cmp::Reverse(signals[tap].span));
        let mut pairs = Self {
            families: Vec::new(),
            span,
            stride: 1,
        };
        for widest in widest_first {
            let fills_window = |tap: Tap| {
                ages.get(&tap.signal)
                    .is_some_and(|ages| ages.iter().copied().eq(0..=span - signals[tap].span))
            };
            let Some(mut family) = fills_window(widest)
                .then(|| Family::like(signals, widest))
                .flatten()
            else {
                continue;
            };
            let stride = family.stride(signals);
            if stride * (span + 1) > u128::BITS as usize {
                continue;
            }
            let member = |lane| {
                family
                    .at(signals, lane)
                    .filter(|&tap| tap.age == 0 && signals[tap].span == lane)
            };
            let members: Vec<_> = (1..=signals[widest].span)
                .filter_map(member)
                .filter(|&tap| fills_window(tap))
                .collect();
            if members.len() >= MIN_DISTANCES {
                for member in members {
                    ages.remove(&member.signal);
                    family.lanes.push(signals[member].span);
                }
                pairs.stride = pairs.stride.max(stride);
                pairs.families.push(family);
            }
        }
        (!pairs.families.is_empty()).then_some(pairs)
    }

    /// Every value that the tests are computed from.
    pub fn taps(&self) -> impl Iterator<Item = Tap> {
        self.families.iter().flat_map(|family| {
            let far = family.far.iter().flat_map(|test| {
                [
                    Some(Tap::now(test.signal)),
                    test.against.map(|(_, tap)| tap),
                ]
            });
            family.near.iter().copied().chain(far.flatten())
        })
    }
}

impl Family {
    /// Splits a conjunction at the middle of its span. Only a comparison of a signal with itself may cross it.
    fn like(signals: &Signals, conjunction: Tap) -> Option<Self> {
        let span = signals[conjunction].span;
        let is_far = |age| 2 * age > span;
        let fits_a_lane = |tap: Tap| signals[tap].kind != ValueKind::Real && signals[tap].span == 0;
        let tests = match signals[conjunction].op {
            Op::And => signals[conjunction].operands.clone(),
            _ => vec![conjunction],
        };
        let mut family = Self {
            lanes: Vec::new(),
            near: Vec::new(),
            far: Vec::new(),
        };
        for test in tests {
            let operands: Vec<_> = signals.operands(test).collect();
            match (&signals[test].op, operands.as_slice()) {
                _ if !is_far(test.age + signals[test].span) => family.near.push(test),
                _ if is_far(test.age) => family.far.push(FarTest {
                    signal: test.signal,
                    lead: span - test.age,
                    against: None,
                }),
                (&Op::Compare(comparison), &[far, near])
                    if far.signal == near.signal && fits_a_lane(far) =>
                {
                    family.far.push(FarTest {
                        signal: far.signal,
                        lead: span - far.age,
                        against: Some((comparison, near)),
                    });
                }
                _ => return None,
            }
        }
        Some(family)
    }

    /// The conjunction of one lane, if the spec has it.
    fn at(&self, signals: &Signals, lane: usize) -> Option<Tap> {
        let mut tests = self.near.clone();
        for test in &self.far {
            let far = Tap {
                signal: test.signal,
                age: lane.checked_sub(test.lead)?,
            };
            tests.push(match test.against {
                Some((comparison, near)) => {
                    signals.find_truth(Op::Compare(comparison), vec![far, near])?
                }
                None => far,
            });
        }
        match tests[..] {
            [only] => Some(only),
            _ => signals.find_truth(Op::And, tests),
        }
    }

    /// Room for each value that is compared, and one bit more for the borrow.
    fn stride(&self, signals: &Signals) -> usize {
        let compared = self.far.iter().filter_map(|test| test.against);
        let widths =
            compared.map(|(_, tap)| (signals[tap].range.high - signals[tap].range.low) as u64);
        1 + widths
            .map(|width| (u64::BITS - width.leading_zeros()) as usize)
            .max()
            .unwrap_or(0)
    }
}
