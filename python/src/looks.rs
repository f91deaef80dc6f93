//! How often a monitor's results have been seen.

/// Whether a `pointwise` guarantee, which covers one look, still stands. Pickles store the
/// discriminants, so those must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Looks {
    #[default]
    Unseen = 0,
    /// Whoever saved the state has probably seen its results, unless it is a piece to be merged.
    Loaded = 1,
    Seen = 2,
    /// Events have been added since the results were seen.
    Repeated = 3,
}

impl Looks {
    pub fn from_number(number: usize) -> Self {
        let known = [Self::Unseen, Self::Loaded, Self::Seen]
            .get(number)
            .copied();
        known.unwrap_or(Self::Repeated)
    }

    pub fn after_counting(self) -> Self {
        if self == Self::Unseen {
            self
        } else {
            Self::Repeated
        }
    }

    pub fn after_merging(self, later: Self) -> Self {
        if self == Self::Seen {
            Self::Repeated
        } else {
            self.max(later)
        }
    }
}
