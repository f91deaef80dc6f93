//! The copies of registers at which the stretches of `lately` start.

use super::{
    Clock, Columns, NO_TIME, Since, StateError, StateReader, StateWriter, Tally, copies_len,
};

/// Stretches start and end at multiples of this many events.
pub const BLOCK: u64 = 256;

/// Start 0, and two starts for each number of trailing zeros that a block's number can have.
pub const START_SLOTS: usize = 1 + 2 * 56;

const STARTS_SECTION: ([u8; 4], u128) = (*b"STRT", 0);

/// For each k the latest four starts that are multiples of 2ᵏ blocks, and start 0.
#[derive(Clone, Debug)]
pub struct Starts<T> {
    /// The blocks before the start in each slot, and the clock's time there.
    marks: [[u64; 2]; START_SLOTS],
    /// A row of tallies for each slot.
    copies: T,
}

impl<T: AsRef<[Tally]> + AsMut<[Tally]>> Starts<T> {
    /// `copies` has [`START_SLOTS`] empty tallies for each register.
    pub const fn new(copies: T) -> Self {
        Self {
            marks: [[0, NO_TIME as u64]; START_SLOTS],
            copies,
        }
    }

    /// Copies the registers at the end of a block. `tally` is asked for each by column.
    #[inline]
    pub fn add_start(&mut self, block: u64, clock: Clock, tally: impl Fn(usize) -> Tally) {
        let (slot, width) = (slot_of(block), self.width());
        self.marks[0][1] = clock.beginning() as u64;
        self.marks[slot] = [block, clock.latest as u64];
        let row = &mut self.copies.as_mut()[slot * width..][..width];
        row.iter_mut()
            .enumerate()
            .for_each(|(column, copy)| *copy = tally(column));
    }

    /// The stretches that end with this block, the shortest first.
    #[inline]
    pub fn ending<'a>(
        &'a self,
        end: u64,
        columns: &'a [usize],
    ) -> impl Iterator<Item = Since<'a>> + Clone {
        let (later, mut start, mut step) = (self.row(end), end, 1);
        core::iter::from_fn(move || {
            let (_, later) = later?;
            loop {
                let previous = start.checked_sub(1)? & !(step - 1);
                if previous > 0 && end - previous >= 4 * step {
                    step *= 2;
                    continue;
                }
                start = previous;
                // A start is absent if `lately` was added to the spec after it.
                if let Some((time, earlier)) = self.row(start) {
                    let events = (end - start) * BLOCK;
                    return Some(Since {
                        start,
                        events,
                        time,
                        later,
                        earlier,
                        columns,
                    });
                }
            }
        })
    }

    pub fn write(&self, writer: &mut StateWriter<'_>, columns: Columns<'_>) {
        let (copies, width) = (self.copies.as_ref(), self.width());
        let tally = |slot, column| copies[slot * width + column];
        columns.write_copies(
            writer,
            STARTS_SECTION,
            self.marks.as_flattened(),
            START_SLOTS,
            tally,
        );
    }

    /// Takes a state's starts, if it copied all these registers.
    pub fn read(
        &mut self,
        reader: &StateReader<'_>,
        columns: Columns<'_>,
    ) -> Result<(), StateError> {
        let width = self.width();
        let take = |slot, column, tally| self.copies.as_mut()[slot * width + column] = tally;
        let words = columns.read_copies::<{ 2 * START_SLOTS }>(
            reader,
            STARTS_SECTION,
            START_SLOTS,
            take,
        )?;
        if let Some(words) = words {
            self.marks.as_flattened_mut().copy_from_slice(&words);
        }
        Ok(())
    }

    #[inline]
    fn row(&self, block: u64) -> Option<(i64, &[Tally])> {
        let (slot, width) = (slot_of(block), self.width());
        let [kept, time] = self.marks[slot];
        (kept == block).then(|| (time as i64, &self.copies.as_ref()[slot * width..][..width]))
    }

    #[inline]
    fn width(&self) -> usize {
        self.copies.as_ref().len() / START_SLOTS
    }
}

/// The bytes of the starts of this many registers in a state.
pub const fn starts_len(registers: usize) -> usize {
    copies_len(2 * START_SLOTS, START_SLOTS, registers)
}

/// A start takes the slot of the one that it pushes out.
#[inline]
fn slot_of(block: u64) -> usize {
    if block == 0 {
        return 0;
    }
    let zeros = block.trailing_zeros();
    1 + 2 * zeros as usize + ((block >> zeros >> 1) & 1) as usize
}
