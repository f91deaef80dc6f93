// For a spec with `recent` or `lately`.

/// The latest events, which a `recent` or the verdict of a `lately` is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// How many there are.
    pub events: u64,
    /// When it starts. A window of events has no such time, and nor has an empty stream. // with clock
    pub since: Option<Time>, // with clock
    _private: (),
}

impl Stretch {
    const NONE: Self = Self::of(&Since::NOTHING);

    const fn of(since: &Since<'_>) -> Self {
        let is_timed = since.time != NO_TIME; // with clock
        let time = [None, Some(Time(since.time))][is_timed as usize]; // with clock
        Self {
            events: since.events,
            since: time, // with clock
            _private: (),
        }
    }
}
