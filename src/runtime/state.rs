//! What a saved state is made of. `docs/state-format.md` gives the layout.

use super::Scale;

/// Why a state cannot be saved, restored or merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateError {
    /// The buffer is shorter than the state.
    BufferTooSmall,
    /// The bytes are something else.
    NotAState,
    /// The bytes were cut short or changed.
    Damaged,
    /// A later release of fairc wrote it, in a way that this one cannot read.
    TooNew,
    /// The spec needs this mean, and the state never counted it.
    NeverCounted(&'static str),
    /// One of the state's first or last events has a value that the spec has dropped.
    UnknownValue,
    /// The monitors pair transitions at random as they arrive, so their sums do not add.
    NotMergeable,
    /// The monitors follow the order of one stream, so their sums do not add.
    OneStream,
    /// There would be 2⁶⁴ events or more.
    TooManyEvents,
    /// The state and the spec differ in their keys, deadlines or follow-ups, or only one has any.
    OtherCases,
    /// The spec needs a field or a value that the state's open cases do not hold.
    CasesLackField,
    /// One state's rows could belong to the other's open cases.
    OpenCases,
}

/// How far a stream has come, and under which settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateHeader {
    /// The events counted.
    pub events: u64,
    /// The events dropped.
    pub gaps: u64,
    /// The settings, and whether they were ever others.
    pub settings: StateSettings,
}

/// The assumption, confidence, guarantee, `jointly` and method, a word each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateSettings {
    /// Those in force.
    pub current: [u64; 5],
    /// For each, another value that it has had, or else the current one.
    pub earlier: [u64; 5],
}

/// Names the sums of one mean or sampler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateKey {
    /// Of what is counted.
    pub fingerprint: u128,
    /// The steps in which it is counted.
    pub scale: Scale,
}

/// A field that windows of two or more events read. Its values are saved as numbers: a truth
/// value as 0 or 1, and a variant as its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateField<'a> {
    /// Of the column and its type.
    pub fingerprint: u128,
    /// The fingerprints of its variants, if it has any.
    pub variants: &'a [u128],
    /// Its lowest value.
    pub low: f64,
    /// Its highest value.
    pub high: f64,
}

/// How many of a stream's first and last events are kept for the windows across a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateEdges {
    /// The most at each end: one less than the longest window.
    pub room: usize,
    /// The events before the first gap, up to `room`.
    pub first: usize,
    /// The events after the last gap, up to `room`.
    pub last: usize,
}

/// The first bytes of every state.
pub const STATE_MAGIC: [u8; 8] = *b"\x89fairc\r\n";

/// The format that this release writes.
pub const STATE_VERSION: u64 = 1;

/// The bytes of one record of sums.
pub const STATE_RECORD_LEN: usize = 80;

/// Stands for a missing value.
pub const STATE_MISSING: u64 = u64::MAX;

impl StateSettings {
    /// Settings that have never changed.
    pub const fn new(current: [u64; 5]) -> Self {
        Self {
            current,
            earlier: current,
        }
    }

    /// Puts on record whichever of another state's settings differ, or once did.
    pub fn absorb(&mut self, other: &Self) {
        for others in [other.earlier, other.current] {
            let own = self.earlier.iter_mut().zip(self.current);
            for ((earlier, current), other) in own.zip(others) {
                if other != current {
                    *earlier = other;
                }
            }
        }
    }
}

impl StateHeader {
    /// The header of this stream followed by another.
    pub fn followed_by(mut self, later: &Self) -> Result<Self, StateError> {
        let parts = [self.gaps, later.events, later.gaps];
        if parts
            .into_iter()
            .try_fold(self.events, u64::checked_add)
            .is_none()
        {
            return Err(StateError::TooManyEvents);
        }
        self.events += later.events;
        self.gaps += later.gaps;
        // A setting that was changed before any event was not chosen by results.
        if later.events > 0 {
            self.settings.absorb(&later.settings);
        }
        Ok(self)
    }
}

/// The bytes of a state with this many sums, these fields, and samplers with this many counters each.
pub const fn state_len(
    sums: usize,
    room: usize,
    mut fields: &[StateField<'_>],
    mut samplers: &[usize],
) -> usize {
    let mut len = 24 + (12 + 96) + (12 + sums * STATE_RECORD_LEN) + (12 + 24) + 4;
    while let [field, rest @ ..] = fields {
        len += 12 + 24 + 16 * field.variants.len() + 16 * room;
        fields = rest;
    }
    while let [counters, rest @ ..] = samplers {
        len += 12 + 24 + 8 * *counters;
        samplers = rest;
    }
    len
}

/// The CRC-32 of zlib and PNG.
pub fn state_checksum(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    let table: [u32; 256] = core::array::from_fn(|byte| (0..8).fold(byte as u32, shift));
    let step = |crc: u32, &byte: &u8| table[usize::from(crc as u8 ^ byte)] ^ (crc >> 8);
    !bytes.iter().fold(u32::MAX, step)
}

impl core::fmt::Display for StateError {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let text = match self {
            Self::BufferTooSmall => "the buffer is too small for the state",
            Self::NotAState => "this is not a state that fairc saved",
            Self::Damaged => "the state is damaged: it was cut short or changed",
            Self::TooNew => "the state was saved by a later release of fairc",
            Self::NeverCounted(mean) => {
                f.write_str("the state never counted ")?;
                mean
            }
            Self::UnknownValue => {
                "one of the state's first or last events has a value that the spec no longer has"
            }
            Self::NotMergeable => {
                "`classic` under `markov` pairs transitions at random as they arrive, so its states cannot be merged"
            }
            Self::OneStream => {
                "`lately`, and `recent` over events or with windows of several, follow the order of one stream, so their states cannot be merged"
            }
            Self::TooManyEvents => "there are more events than 64 bits can count",
            Self::OtherCases => "the state was counted with other keys, deadlines or follow-ups",
            Self::CasesLackField => {
                "the state's open cases do not hold a field as the spec reads it"
            }
            Self::OpenCases => "states with open cases cannot be merged",
        };
        f.write_str(text)
    }
}

impl core::error::Error for StateError {}
