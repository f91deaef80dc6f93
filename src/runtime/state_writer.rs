//! Writes a state into a buffer.

use super::{
    Generator, STATE_MAGIC, STATE_MISSING, STATE_RECORD_LEN, STATE_VERSION, StateEdges, StateError,
    StateField, StateHeader, StateKey, Tally, state_checksum,
};

/// Writes one state: start it, add the sums, each field and each sampler, and finish it.
#[derive(Debug)]
pub struct StateWriter<'a> {
    buffer: &'a mut [u8],
    /// Goes on growing past the buffer's end, which `finish` reports.
    len: usize,
    edges: StateEdges,
}

impl<'a> StateWriter<'a> {
    /// Starts a state.
    pub fn new(buffer: &'a mut [u8], header: &StateHeader, edges: StateEdges) -> Self {
        let mut writer = Self {
            buffer,
            len: 0,
            edges,
        };
        writer.bytes(&STATE_MAGIC);
        writer.words(&[STATE_VERSION, 0]);
        writer.section(b"HEAD", 96);
        writer.words(&[header.events, header.gaps]);
        writer.words(&header.settings.current);
        writer.words(&header.settings.earlier);
        writer.section(b"EDGE", 24);
        writer.words(&[edges.room as u64, edges.first as u64, edges.last as u64]);
        writer
    }

    /// Adds the sums of all means and samplers. `tally` is asked for each key's, by position.
    pub fn sums(&mut self, keys: &[StateKey], mut tally: impl FnMut(usize) -> Tally) {
        self.section(b"SUMS", keys.len() * STATE_RECORD_LEN);
        for (position, &StateKey { fingerprint, scale }) in keys.iter().enumerate() {
            let Tally {
                count,
                sum,
                squares,
            } = tally(position);
            self.bytes(&fingerprint.to_le_bytes());
            self.words(&[scale.offset as u64, scale.span, scale.unit.to_bits(), count]);
            self.bytes(&sum.to_le_bytes());
            self.bytes(&squares.to_le_bytes());
        }
    }

    /// Adds a field's values, `None` where missing. `first(0)` is of the stream's first event,
    /// and `last(0)` of its last, from which `last` counts backwards.
    pub fn field(
        &mut self,
        field: &StateField<'_>,
        first: impl Fn(usize) -> Option<f64>,
        last: impl Fn(usize) -> Option<f64>,
    ) {
        self.section(
            b"VALS",
            24 + 16 * field.variants.len() + 16 * self.edges.room,
        );
        self.bytes(&field.fingerprint.to_le_bytes());
        self.words(&[field.variants.len() as u64]);
        for variant in field.variants {
            self.bytes(&variant.to_le_bytes());
        }
        self.values(self.edges.first, first);
        self.values(self.edges.last, last);
    }

    /// Adds a sampler's generator, and the counters of its urns in order.
    pub fn sampler(&mut self, fingerprint: u128, generator: Generator, urns: &[&[u64]]) {
        let counters: usize = urns.iter().map(|urn| urn.len()).sum();
        self.section(b"URNS", 24 + 8 * counters);
        self.bytes(&fingerprint.to_le_bytes());
        self.words(&[generator.0]);
        for urn in urns {
            self.words(urn);
        }
    }

    /// Adds a section that readers may pass over. Its tag starts with a small letter.
    pub fn extra(&mut self, tag: &[u8; 4], content: &[u8]) {
        self.section(tag, content.len());
        self.bytes(content);
    }

    /// Seals the state, and gives its length.
    pub fn finish(mut self) -> Result<usize, StateError> {
        let end = core::mem::replace(&mut self.len, 16);
        self.words(&[end as u64 + 4]);
        let checksum = self.buffer.get(..end).map_or(0, state_checksum);
        self.len = end;
        self.bytes(&checksum.to_le_bytes());
        if self.len <= self.buffer.len() {
            Ok(self.len)
        } else {
            Err(StateError::BufferTooSmall)
        }
    }

    fn values(&mut self, kept: usize, value: impl Fn(usize) -> Option<f64>) {
        for slot in 0..self.edges.room {
            let value = if slot < kept { value(slot) } else { Some(0.0) };
            self.words(&[value.map_or(STATE_MISSING, |value| (value + 0.0).to_bits())]);
        }
    }

    pub fn section(&mut self, tag: &[u8; 4], len: usize) {
        self.bytes(tag);
        self.words(&[len as u64]);
    }

    pub fn words(&mut self, words: &[u64]) {
        for word in words {
            self.bytes(&word.to_le_bytes());
        }
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        if let Some(place) = self.buffer.get_mut(self.len..self.len + bytes.len()) {
            place.copy_from_slice(bytes);
        }
        self.len += bytes.len();
    }
}
