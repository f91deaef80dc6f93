//! What a spec says about its cases, as the stage needs it. Fields go by their positions.

use alloc::vec::Vec;

use super::{Column, RowStep};

/// How events make cases.
#[derive(Clone, Debug, PartialEq)]
pub struct Rules {
    /// The fingerprint of the keys, the clocks and the deadlines. A state must have the same.
    pub name: u128,
    /// The keys and the time of the unnamed event.
    pub keys: Vec<usize>,
    pub time: Option<usize>,
    /// Its other fields that are held until the case closes.
    pub columns: Vec<Column>,
    /// How many fields an event has as it is handed over.
    pub width: usize,
    /// For sequences, the microseconds for which a case takes rows.
    pub within: Option<i64>,
    /// Empty for sequences.
    pub kinds: Vec<KindRules>,
}

/// One kind of follow-up.
#[derive(Clone, Debug, PartialEq)]
pub struct KindRules {
    /// Names it in a state.
    pub name: u128,
    /// Its own key and time.
    pub key: usize,
    pub time: Option<usize>,
    /// Which of [`Rules::keys`] it is joined on.
    pub opening_key: usize,
    pub within: Option<i64>,
    /// The field of a closed case that is missing if its follow-ups of this kind are not all known.
    pub known: usize,
    pub steps: Vec<RowStep>,
    pub outcomes: Vec<Outcome>,
}

/// A field of a closed case that comes from its follow-ups of one kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The field, with the range of what one follow-up gives it.
    pub column: Column,
    /// Which of [`KindRules::steps`] gives that.
    pub step: usize,
    pub fold: Fold,
}

/// How a case's follow-ups make one value. No fold depends on the order in which they come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Any,
    /// None gives 1.
    None,
    Count,
    /// In whole units, and then cut to a range.
    Sum {
        unit: f64,
        low: f64,
        high: f64,
    },
    Latest,
}
