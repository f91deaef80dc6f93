//! A stage as a section of a state, and back. `docs/state-format.md` gives the layout.

use alloc::vec::Vec;

use super::layout::Slot;
use super::progress::{saved_count, saved_time};
use super::rows::{MAX_HELD_ROWS, Rows};
use super::{Column, FollowUps, Key, Progress, Rules, Sequences};
use crate::runtime::{StateBytes, StateError, TIMES, sealed_sections, state_checksum};

const CASES_VERSION: u64 = 1;

/// The bytes of a state before its sections.
const FRAME_LEN: usize = 24;

/// A slot of the saved rows.
struct SavedSlot {
    name: u128,
    slot: Slot,
    variants: Vec<u128>,
}

/// Adds a stage to a monitor's state, with the state of the closed cases if they are counted apart.
pub fn state_with_cases(mut state: Vec<u8>, stage: &[u8], closed: Option<&[u8]>) -> Vec<u8> {
    state.truncate(state.len() - 4);
    add_section(&mut state, *b"CASE", stage);
    if let Some(closed) = closed {
        add_section(&mut state, *b"CLSD", closed);
    }
    sealed(state)
}

/// The plain monitor's state, the stage, and the state of the closed cases, which may be empty.
pub type StatePieces<'a> = (Vec<u8>, &'a [u8], &'a [u8]);

/// Undoes [`state_with_cases`].
pub fn split_state(state: &[u8]) -> Result<StatePieces<'_>, StateError> {
    let mut sections = sealed_sections(state)?;
    let (mut plain, mut stage, mut closed) = (state[..FRAME_LEN].to_vec(), None, &[][..]);
    while !sections.0.is_empty() {
        match sections.section()? {
            (tag, content) if tag == *b"CASE" => stage = Some(content.0),
            (tag, content) if tag == *b"CLSD" => closed = content.0,
            (tag, content) => add_section(&mut plain, tag, content.0),
        }
    }
    Ok((sealed(plain), stage.ok_or(StateError::OtherCases)?, closed))
}

impl Sequences {
    pub fn saved_stage(&self) -> Vec<u8> {
        let mut bytes = stage_head(&self.rules, &self.progress);
        self.rows.save_rows(&mut bytes, 0);
        bytes
    }

    /// Fills a stage that has been given no row.
    pub fn restore_stage(&mut self, bytes: &[u8]) -> Result<(), StateError> {
        let mut bytes = StateBytes(bytes);
        self.progress = read_stage_head(&mut bytes, &self.rules)?;
        self.rows.restore_rows(&mut bytes)?;
        at_end(bytes)
    }
}

impl FollowUps {
    pub fn saved_stage(&self) -> Vec<u8> {
        let mut bytes = stage_head(&self.rules, &self.progress);
        put_words(&mut bytes, &[self.openings_passed as u64]);
        self.cases.save_rows(&mut bytes, self.joined);
        for repeats in &self.repeats {
            put_words(
                &mut bytes,
                &[repeats.count, repeats.remembered.len() as u64],
            );
            bytes.extend(
                repeats
                    .remembered
                    .iter()
                    .flat_map(|word| word.to_le_bytes()),
            );
        }
        for kind in &self.kinds {
            bytes.extend(kind.rules.name.to_le_bytes());
            put_words(&mut bytes, &kind.matches.as_words());
            put_words(&mut bytes, &[kind.latest as u64, kind.let_go as u64]);
            kind.rows.save_rows(&mut bytes, kind.joined);
        }
        bytes
    }

    /// Fills a stage that has been given no row.
    pub fn restore_stage(&mut self, bytes: &[u8]) -> Result<(), StateError> {
        let mut bytes = StateBytes(bytes);
        self.progress = read_stage_head(&mut bytes, &self.rules)?;
        self.openings_passed = bytes.word()? as i64;
        self.joined = self.cases.restore_rows(&mut bytes)?;
        for repeats in &mut self.repeats {
            repeats.count = saved_count(&mut bytes)?;
            for _ in 0..bytes.word()? {
                repeats.remember(bytes.word()?);
            }
        }
        let mut unread = Vec::from_iter(self.kinds.iter_mut());
        while !unread.is_empty() {
            let name = bytes.wide()?;
            let position = unread.iter().position(|kind| kind.rules.name == name);
            let kind = unread.swap_remove(position.ok_or(StateError::Damaged)?);
            let mut counts = [0; 5];
            for count in &mut counts {
                *count = saved_count(&mut bytes)?;
            }
            kind.matches.add_counts(counts);
            (kind.latest, kind.let_go) = (saved_time(&mut bytes)?, saved_time(&mut bytes)?);
            kind.joined = kind.rows.restore_rows(&mut bytes)?;
        }
        at_end(bytes)
    }
}

impl Rows {
    /// `joined` is a row's number, which [`Self::restore_rows`] gives back as it is then.
    fn save_rows(&self, bytes: &mut Vec<u8>, joined: usize) {
        let joined = self.live_rows().take_while(|&row| row < joined).count();
        let sizes = [
            self.live,
            joined,
            self.layout.width,
            self.layout.slots.len(),
        ];
        put_words(bytes, &sizes.map(|size| size as u64));
        for named in &self.layout.slots {
            let Slot { word, shift, mask } = named.slot;
            let variants = named.column.as_ref().map_or(&[][..], |it| &it.variants);
            bytes.extend(named.name.to_le_bytes());
            put_words(
                bytes,
                &[word as u64, shift.into(), mask, variants.len() as u64],
            );
            bytes.extend(variants.iter().flat_map(|variant| variant.to_le_bytes()));
        }
        bytes.reserve(8 * self.layout.width * self.live);
        for row in self.live_rows() {
            put_words(bytes, self.row(row));
        }
    }

    /// The saved rows may have other slots too, and have them in other places.
    fn restore_rows(&mut self, bytes: &mut StateBytes<'_>) -> Result<usize, StateError> {
        let [rows, joined, width, slots] = bytes.words()?;
        let saved = (0..slots).map(|_| SavedSlot::from_bytes(bytes, width));
        let saved = saved.collect::<Result<Vec<_>, _>>()?;
        if joined > rows || rows > MAX_HELD_ROWS as u64 || width <= 2 * self.layout.keys as u64 {
            return Err(StateError::Damaged);
        }
        let (own, mut words) = (self.layout.slots.clone(), Vec::new());
        let sources = Vec::from_iter(own.iter().map(|own| {
            let named = || saved.iter().filter(|it| it.name == own.name);
            let has_own = |variant| own.column.iter().any(|it| it.variants.contains(variant));
            // Two fields can read one column with different variants.
            let alike = named().find(|it| it.variants.iter().all(has_own));
            alike.or(named().next())
        }));
        for _ in 0..rows {
            words.clear();
            for _ in 0..width {
                words.push(bytes.word()?);
            }
            let key = |which: usize| Key([words[1 + 2 * which], words[2 + 2 * which]]);
            let row = self.add_row(words[0] as i64, key);
            for (own, source) in own.iter().zip(&sources) {
                let source = source.ok_or(StateError::CasesLackField)?;
                let code = source.slot.read(&words);
                let code = (own.column.as_ref()).map_or(Ok(code), |it| source.recode(code, it))?;
                own.slot.store(row, code);
            }
            if !TIMES.contains(&(words[0] as i64)) || !self.is_live(self.count - 1) {
                return Err(StateError::Damaged);
            }
        }
        Ok(joined as usize)
    }
}

impl SavedSlot {
    fn from_bytes(bytes: &mut StateBytes<'_>, width: u64) -> Result<Self, StateError> {
        let (name, [word, shift, mask, variants]) = (bytes.wide()?, bytes.words()?);
        if word >= width || shift >= 64 {
            return Err(StateError::Damaged);
        }
        let (word, shift) = (word as usize, shift as u32);
        let variants = (0..variants).map(|_| bytes.wide());
        Ok(Self {
            name,
            slot: Slot { word, shift, mask },
            variants: variants.collect::<Result<_, _>>()?,
        })
    }

    /// The code that a column has for the value of a saved one.
    fn recode(&self, code: u64, column: &Column) -> Result<u64, StateError> {
        if code == 0 || column.variants.is_empty() {
            let is_valid = code == 0 || (column.low..=column.high).contains(&column.value(code));
            return is_valid.then_some(code).ok_or(StateError::Damaged);
        }
        let saved = self.variants.get(code as usize - 1);
        let saved = saved.ok_or(StateError::Damaged)?;
        let position = column.variants.iter().position(|own| own == saved);
        Ok(position.ok_or(StateError::CasesLackField)? as u64 + 1)
    }
}

fn stage_head(rules: &Rules, progress: &Progress) -> Vec<u8> {
    let mut bytes = CASES_VERSION.to_le_bytes().to_vec();
    bytes.extend(rules.name.to_le_bytes());
    put_words(&mut bytes, &progress.as_words());
    bytes
}

fn read_stage_head(bytes: &mut StateBytes<'_>, rules: &Rules) -> Result<Progress, StateError> {
    if bytes.word()? != CASES_VERSION {
        return Err(StateError::TooNew);
    }
    if bytes.wide()? != rules.name {
        return Err(StateError::OtherCases);
    }
    Progress::from_words(bytes)
}

fn at_end(bytes: StateBytes<'_>) -> Result<(), StateError> {
    bytes.0.is_empty().then_some(()).ok_or(StateError::Damaged)
}

#[inline]
fn put_words(bytes: &mut Vec<u8>, words: &[u64]) {
    for word in words {
        bytes.extend_from_slice(&word.to_le_bytes());
    }
}

fn add_section(state: &mut Vec<u8>, tag: [u8; 4], content: &[u8]) {
    state.extend(tag);
    put_words(state, &[content.len() as u64]);
    state.extend_from_slice(content);
}

/// Gives a frame and its sections their length and checksum.
fn sealed(mut state: Vec<u8>) -> Vec<u8> {
    let len = state.len() as u64 + 4;
    state[FRAME_LEN - 8..FRAME_LEN].copy_from_slice(&len.to_le_bytes());
    state.extend(state_checksum(&state).to_le_bytes());
    state
}
