//! Which stretch gives the verdict of a `lately`. `docs/bounds.md` has the rules and the proof.

use super::{
    BLOCK, Columns, NO_TIME, Since, StateError, StateReader, StateWriter, Tally, Verdict,
    copies_len,
};

/// A standing alarm looks for a later stretch to rest on once in this many blocks.
const RENEWAL_BLOCKS: u64 = 32;

/// A stretch is checked about this many times while its length doubles.
const CHECKS_PER_DOUBLING: u64 = 4;

/// What one claim remembers. The caller keeps the tallies of a standing alarm, as `held`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lately {
    /// The start of the latest stretch that raised, renewed or cleared an alarm. No earlier one can.
    floor: u64,
    /// The events of the stretch that a standing alarm rests on; 0 if none stands.
    events: u64,
    time: i64,
}

/// Tries a claim on a stretch.
#[derive(Clone, Copy, Debug)]
pub struct Judge<Screen, Decide> {
    /// Cheap, and used only to pass over stretches: one that it leaves undecided counts as undecided.
    pub screen: Screen,
    /// The verdict of the true intervals.
    pub decide: Decide,
}

impl<Screen: Fn(&Since<'_>) -> Verdict, Decide: Fn(&Since<'_>) -> Verdict> Judge<Screen, Decide> {
    fn verdict_on(&self, stretch: &Since<'_>) -> Verdict {
        match (self.screen)(stretch) {
            Verdict::Undecided => Verdict::Undecided,
            _ => (self.decide)(stretch),
        }
    }
}

impl Lately {
    pub const QUIET: Self = Self {
        floor: 0,
        events: 0,
        time: NO_TIME,
    };

    pub fn is_alarmed(&self) -> bool {
        self.events > 0
    }

    /// Raises, renews or clears the alarm at the end of a block.
    #[inline]
    pub fn check_block<'a>(
        &mut self,
        held: &mut [Tally],
        end: u64,
        stretches: impl Iterator<Item = Since<'a>> + Clone,
        judge: &Judge<impl Fn(&Since<'_>) -> Verdict, impl Fn(&Since<'_>) -> Verdict>,
    ) {
        let (floor, is_alarmed) = (self.floor, self.is_alarmed());
        let stretches = stretches.take_while(|stretch| stretch.start >= floor);
        let sought = if is_alarmed {
            Verdict::Holds
        } else {
            Verdict::Violated
        };
        let is_due = |stretch: &Since<'_>| {
            let period = (1 << (end - stretch.start).ilog2()) / CHECKS_PER_DOUBLING;
            end & period.saturating_sub(1) == 0
        };
        let is_sought = |stretch: Since<'_>| {
            (judge.screen)(&stretch) == sought && (judge.decide)(&stretch) == sought
        };
        let is_renewal = is_alarmed && end & (RENEWAL_BLOCKS - 1) == 0;
        if is_renewal || stretches.clone().take_while(is_due).any(is_sought) {
            self.follow_shortest(held, stretches, judge);
        }
    }

    /// The stretch whose verdict is the claim's: that of a standing alarm, or the shortest that holds.
    /// Failing those it is the longest of the undecided ones that are shorter than any other.
    pub fn deciding<'a>(
        &self,
        held: &'a [Tally],
        stretches: impl Iterator<Item = Since<'a>>,
        judge: &Judge<impl Fn(&Since<'_>) -> Verdict, impl Fn(&Since<'_>) -> Verdict>,
    ) -> Since<'a> {
        if self.is_alarmed() {
            return self.standing(held);
        }
        let mut undecided = Since::NOTHING;
        for stretch in stretches {
            match judge.verdict_on(&stretch) {
                Verdict::Holds => return stretch,
                // Its check is not due yet, or a later stretch has cleared it.
                Verdict::Violated => break,
                Verdict::Undecided => undecided = stretch,
            }
        }
        undecided
    }

    pub fn write(
        &self,
        writer: &mut StateWriter<'_>,
        name: u128,
        columns: Columns<'_>,
        held: &[Tally],
    ) {
        let words = [self.floor, self.events, self.time as u64];
        columns.write_copies(writer, (*b"LATE", name), &words, 1, |_, column| {
            held[column]
        });
    }

    /// Goes on from a state. An alarm stands only if its stretch violates the claim as it is now written.
    pub fn read(
        reader: &StateReader<'_>,
        name: u128,
        columns: Columns<'_>,
        held: &mut [Tally],
        decide: impl Fn(&Since<'_>) -> Verdict,
    ) -> Result<Self, StateError> {
        let take = |_, column: usize, tally| held[column] = tally;
        let Some([floor, events, time]) = columns.read_copies(reader, (*b"LATE", name), 1, take)?
        else {
            return Ok(Self::QUIET);
        };
        if floor.saturating_mul(BLOCK).saturating_add(events) > reader.header.events {
            return Err(StateError::Damaged);
        }
        let saved = Self {
            floor,
            events,
            time: time as i64,
        };
        let is_refuted = saved.is_alarmed() && decide(&saved.standing(held)) != Verdict::Violated;
        Ok(if is_refuted { Self::QUIET } else { saved })
    }

    #[cold]
    fn follow_shortest<'a>(
        &mut self,
        held: &mut [Tally],
        stretches: impl Iterator<Item = Since<'a>>,
        judge: &Judge<impl Fn(&Since<'_>) -> Verdict, impl Fn(&Since<'_>) -> Verdict>,
    ) {
        for stretch in stretches {
            let (floor, events, time) = (stretch.start, stretch.events, stretch.time);
            *self = match judge.verdict_on(&stretch) {
                Verdict::Undecided => continue,
                Verdict::Holds => Self {
                    floor,
                    ..Self::QUIET
                },
                Verdict::Violated => Self {
                    floor,
                    events,
                    time,
                },
            };
            held.iter_mut()
                .enumerate()
                .for_each(|(k, tally)| *tally = stretch.register(k));
            return;
        }
    }

    fn standing<'a>(&self, held: &'a [Tally]) -> Since<'a> {
        Since {
            start: self.floor,
            ..Since::of_tallies(self.events, self.time, held)
        }
    }
}

/// The bytes in a state of a claim on this many registers.
pub const fn lately_len(registers: usize) -> usize {
    copies_len(3, 1, registers)
}
