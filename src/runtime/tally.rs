//! What a register holds. It is whole numbers, so sums are exact and the same in any order.

/// Writes a mean's values as whole numbers of steps: a value is `(offset + steps) * unit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// The lowest value, in units.
    pub offset: i64,
    /// The steps from the lowest value to the highest: below 2⁶³, and 0 for a constant.
    pub span: u64,
    /// 1 for whole values. Otherwise a power of two, about 2⁻⁶¹ of the largest value, and values
    /// are cut to whole units.
    pub unit: f64,
}

/// The count, sum and sum of squares of a mean's values, in steps of its [`Scale`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many values were added.
    pub count: u64,
    /// Their sum.
    pub sum: u128,
    /// The sum of their [`Scale::square`]s. It stays 0 for a mean that has only two values.
    pub squares: u128,
}

/// Consecutive cells of a flattened table, and the steps that each of their windows adds.
pub type CellRun = (core::ops::Range<usize>, u64);

impl Tally {
    /// The sums of no values.
    pub const EMPTY: Self = Self {
        count: 0,
        sum: 0,
        squares: 0,
    };

    /// The sums of `count` values of so many steps each.
    #[inline]
    pub fn of_steps(steps: u64, count: u64, scale: Scale, two_valued: bool) -> Self {
        let square = if two_valued { 0 } else { scale.square(steps) };
        Self {
            count,
            sum: u128::from(steps) * u128::from(count),
            squares: u128::from(square) * u128::from(count),
        }
    }

    /// A mean's sums from a table of counts. Each run of its cells comes with their value in steps.
    #[inline]
    pub fn of_counts(table: &[u64], runs: &[CellRun], scale: Scale, two_valued: bool) -> Self {
        let of_run = |(cells, steps): &CellRun| {
            Self::of_steps(*steps, table[cells.clone()].iter().sum(), scale, two_valued)
        };
        runs.iter().map(of_run).fold(Self::EMPTY, Self::plus)
    }

    /// A mean's sums from a table that sums its value.
    pub fn of_sums(table: &[Self], runs: &[CellRun]) -> Self {
        let cells = runs.iter().flat_map(|(cells, _)| &table[cells.clone()]);
        cells.copied().fold(Self::EMPTY, Self::plus)
    }

    /// Adds a value `count` times.
    #[inline]
    pub fn record(&mut self, value: f64, count: u64, scale: Scale, two_valued: bool) {
        self.absorb(Self::of_steps(scale.steps(value), count, scale, two_valued));
    }

    /// These sums and others on the same scale.
    pub fn plus(mut self, other: Self) -> Self {
        self.absorb(other);
        self
    }

    /// Wraps around, so that adding `other` again gives these sums back.
    pub fn minus(self, other: Self) -> Self {
        Self {
            count: self.count.wrapping_sub(other.count),
            sum: self.sum.wrapping_sub(other.sum),
            squares: self.squares.wrapping_sub(other.squares),
        }
    }

    /// Adds other sums on the same scale. They cannot overflow while there are under 2⁶⁴ events.
    #[inline]
    pub fn absorb(&mut self, other: Self) {
        self.count = self.count.wrapping_add(other.count);
        self.sum = self.sum.wrapping_add(other.sum);
        self.squares = self.squares.wrapping_add(other.squares);
    }
}

impl Scale {
    /// A value in steps, kept within the scale.
    pub fn steps(self, value: f64) -> u64 {
        let units = (value * (1.0 / self.unit)) as i64;
        (units.saturating_sub(self.offset).max(0) as u64).min(self.span)
    }

    /// How many low bits [`Self::square`] drops, so that a square fits in 64 bits.
    pub const fn square_shift(self) -> u32 {
        (2 * (u64::BITS - self.span.leading_zeros())).saturating_sub(62)
    }

    /// The square of a number of steps, rounded up where bits are dropped.
    pub const fn square(self, steps: u64) -> u64 {
        let shift = self.square_shift();
        ((steps as u128 * steps as u128 + ((1 << shift) - 1)) >> shift) as u64
    }
}
