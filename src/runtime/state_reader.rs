//! Reads a state, whatever spec saved it.

use super::{
    Generator, STATE_MAGIC, STATE_MISSING, STATE_RECORD_LEN, STATE_VERSION, Scale, StateBytes,
    StateEdges, StateError, StateField, StateHeader, StateKey, StateSettings, Tally, Urn,
    state_checksum,
};

/// A state whose length, checksum and version are right.
///
/// Ask for the sums first: a mean that was never counted is the error to report.
#[derive(Clone, Debug)]
pub struct StateReader<'a> {
    /// How far the stream had come, and under which settings.
    pub header: StateHeader,
    sections: StateBytes<'a>,
    records: &'a [u8],
    /// Where the next search for a record starts. Specs mostly keep their order.
    next_record: usize,
    room: u64,
    first: u64,
    last: u64,
}

impl<'a> StateReader<'a> {
    /// Checks a whole state.
    pub fn open(bytes: &'a [u8]) -> Result<Self, StateError> {
        let sections = Self::unseal(bytes)?;
        let required = |tag| sections.sections(tag).next().ok_or(StateError::Damaged);
        let mut head = required(*b"HEAD")?;
        let [events, gaps] = head.words()?;
        let settings = StateSettings {
            current: head.words()?,
            earlier: head.words()?,
        };
        let [room, first, last] = required(*b"EDGE")?.words()?;
        let records = required(*b"SUMS")?.0;
        let most = room.min(events);
        let edges_fit = first.max(last) <= most && (gaps > 0 || first.min(last) == most);
        if !edges_fit || events.checked_add(gaps).is_none() {
            return Err(StateError::Damaged);
        }
        let header = StateHeader {
            events,
            gaps,
            settings,
        };
        Ok(Self {
            header,
            sections,
            records,
            next_record: 0,
            room,
            first,
            last,
        })
    }

    /// How many means and samplers the state has sums for.
    pub fn sum_count(&self) -> usize {
        self.records.len() / STATE_RECORD_LEN
    }

    /// The sums under a key; `None` if the state has events and never counted this.
    pub fn sums(&mut self, key: &StateKey) -> Result<Option<Tally>, StateError> {
        if self.header.events == 0 {
            return Ok(Some(Tally::default()));
        }
        let scale = [
            key.scale.offset as u64,
            key.scale.span,
            key.scale.unit.to_bits(),
        ];
        for position in (self.next_record..self.sum_count()).chain(0..self.next_record) {
            let mut record = StateBytes(self.records);
            record.items(position as u64, STATE_RECORD_LEN)?;
            if record.wide()? != key.fingerprint || record.words()? != scale {
                continue;
            }
            self.next_record = position + 1;
            return record.tally(key.scale, self.header.events).map(Some);
        }
        Ok(None)
    }

    /// How many events the state has at each end, for a monitor that keeps `room` of them.
    pub fn edges(&self, room: usize) -> Result<StateEdges, StateError> {
        if self.room < room as u64 && self.header.events > 0 {
            return Err(StateError::Damaged);
        }
        let [first, last] = [self.first, self.last].map(|kept| kept.min(room as u64) as usize);
        Ok(StateEdges { room, first, last })
    }

    /// A field of one of the first events, counted from 0; `None` if it is missing.
    pub fn first(&self, field: &StateField<'_>, event: usize) -> Result<Option<f64>, StateError> {
        self.value(field, event as u64)
    }

    /// A field of one of the last events, counted backwards from 0; `None` if it is missing.
    pub fn last(&self, field: &StateField<'_>, event: usize) -> Result<Option<f64>, StateError> {
        self.value(field, self.room.saturating_add(event as u64))
    }

    /// A sampler's generator, and its counters for [`StateBytes::fill`] to put into each urn in
    /// order; `None` if the state has no events and does not know the sampler.
    pub fn sampler(
        &self,
        fingerprint: u128,
    ) -> Result<Option<(Generator, StateBytes<'a>)>, StateError> {
        match self.sections.named(*b"URNS", fingerprint).next() {
            Some(mut content) => Ok(Some((Generator(content.word()?), content))),
            None if self.header.events == 0 => Ok(None),
            None => Err(StateError::Damaged),
        }
    }

    /// The content of a section that readers may pass over.
    pub fn extra(&self, tag: &[u8; 4]) -> Option<&'a [u8]> {
        self.sections.sections(*tag).next().map(|content| content.0)
    }

    /// The rest of the section that has this tag and starts with this name.
    pub fn named_section(&self, tag: [u8; 4], name: u128) -> Option<StateBytes<'a>> {
        self.sections.named(tag, name).next()
    }

    /// The content of each section that has this tag.
    pub fn sections_tagged(&self, tag: [u8; 4]) -> impl Iterator<Item = StateBytes<'a>> {
        self.sections.sections(tag)
    }

    fn unseal(bytes: &'a [u8]) -> Result<StateBytes<'a>, StateError> {
        let sections = sealed_sections(bytes)?;
        let known = [
            *b"HEAD", *b"EDGE", *b"SUMS", *b"VALS", *b"URNS", *b"RCNT", *b"STRT", *b"LATE",
            *b"BINS",
        ];
        let mut rest = sections;
        while !rest.0.is_empty() {
            let (tag, _) = rest.section()?;
            if tag == *b"CASE" {
                return Err(StateError::OtherCases);
            }
            if !tag[0].is_ascii_lowercase() && !known.contains(&tag) {
                return Err(StateError::TooNew);
            }
        }
        Ok(sections)
    }

    /// Two fields can read one column with different variants, so every match is tried.
    fn value(&self, field: &StateField<'_>, slot: u64) -> Result<Option<f64>, StateError> {
        for mut content in self.sections.named(*b"VALS", field.fingerprint) {
            let count = content.word()?;
            let mut variants = StateBytes(content.items(count, 16)?);
            content.items(slot, 8)?;
            let word = content.word()?;
            if word == STATE_MISSING {
                return Ok(None);
            }
            let value = f64::from_bits(word);
            if field.variants.is_empty() {
                let in_range = (field.low..=field.high).contains(&value);
                return in_range.then_some(Some(value)).ok_or(StateError::Damaged);
            }
            variants.items(value as u64, 16)?;
            let saved = variants.wide()?;
            if let Some(position) = field.variants.iter().position(|&own| own == saved) {
                return Ok(Some(position as f64));
            }
        }
        // The spec has regrouped this value. No saved sum names a variant that is new to the
        // state, so any such variant can stand in for it.
        let new = field
            .variants
            .iter()
            .position(|&own| !self.lists(field, own));
        new.map(|position| Some(position as f64))
            .ok_or(StateError::UnknownValue)
    }

    fn lists(&self, field: &StateField<'_>, variant: u128) -> bool {
        self.sections
            .named(*b"VALS", field.fingerprint)
            .any(|mut content| {
                let count = content.word().unwrap_or(0);
                (0..count)
                    .map_while(|_| content.wide().ok())
                    .any(|saved| saved == variant)
            })
    }
}

/// The sections of a state whose length, checksum and version are right.
pub fn sealed_sections(bytes: &[u8]) -> Result<StateBytes<'_>, StateError> {
    if !bytes
        .iter()
        .zip(STATE_MAGIC)
        .all(|(&byte, magic)| byte == magic)
    {
        return Err(StateError::NotAState);
    }
    let (sealed, checksum) = bytes.split_last_chunk().ok_or(StateError::Damaged)?;
    let mut sections = StateBytes(sealed);
    let [_, version, len] = sections.words()?;
    if len != bytes.len() as u64 || state_checksum(sealed) != u32::from_le_bytes(*checksum) {
        return Err(StateError::Damaged);
    }
    if version != STATE_VERSION {
        return Err(StateError::TooNew);
    }
    Ok(sections)
}

impl StateBytes<'_> {
    /// The next tally, which is of at most `events` values on this scale.
    pub fn tally(&mut self, scale: Scale, events: u64) -> Result<Tally, StateError> {
        let (count, sum, squares) = (self.word()?, self.wide()?, self.wide()?);
        let possible = count <= events
            && sum <= u128::from(count) * u128::from(scale.span)
            && squares <= u128::from(count) * u128::from(scale.square(scale.span));
        possible
            .then_some(Tally {
                count,
                sum,
                squares,
            })
            .ok_or(StateError::Damaged)
    }

    /// Fills an urn with the next counters.
    pub fn fill(&mut self, urn: &mut Urn<impl AsMut<[u64]>>) -> Result<(), StateError> {
        urn.held = 0;
        for counter in urn.counters.as_mut() {
            *counter = self.word()?;
            urn.held = urn.held.checked_add(*counter).ok_or(StateError::Damaged)?;
        }
        Ok(())
    }
}
