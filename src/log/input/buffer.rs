//! The buffer that holds the stretch of a stream in which rows are being found.

use std::io::{self, BufRead, ErrorKind, Read};

use crate::log::MAX_ROW;

/// How many bytes can be loaded past the end of the data. Their values mean nothing.
pub const PADDING: usize = 80;
/// How many bytes the checksums cover: on either side of a log's first row, and before a position.
pub const CHECKSUM_BYTES: usize = 4096;
/// Small enough to stay in a core's cache.
const READ: usize = 128 << 10;

pub struct Buffer {
    source: Box<dyn Read + Send>,
    bytes: Vec<u8>,
    /// `bytes[start..end]` has not been consumed.
    start: usize,
    end: usize,
    /// The place of `start` in the stream.
    offset: u64,
    head: Vec<u8>,
    head_place: u64,
    head_end: u64,
    has_ended: bool,
    /// The error that stopped the source. Asked again, a decoder may claim to be at its end.
    failure: Option<(ErrorKind, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    /// There is more, or the end is now known.
    Changed,
    Waiting,
}

impl Buffer {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        let bytes = vec![0; PADDING];
        Self {
            source: Box::new(source),
            bytes,
            start: 0,
            end: 0,
            offset: 0,
            head: Vec::new(),
            head_place: 0,
            head_end: 0,
            has_ended: false,
            failure: None,
        }
    }

    /// What has been read and not consumed.
    pub fn rest(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// [`Self::rest`] and [`PADDING`] more bytes.
    pub fn padded(&self) -> &[u8] {
        &self.bytes[self.start..self.end + PADDING]
    }

    /// Whether [`Self::rest`] is all there will ever be.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Keeps the bytes on either side of this place as the head.
    pub fn keep_head(&mut self) {
        let after = self.rest().len().min(CHECKSUM_BYTES);
        self.head = [self.tail(), &self.rest()[..after]].concat();
        self.head_place = self.offset;
        self.head_end = self.offset + after as u64;
    }

    pub fn head_place(&self) -> u64 {
        self.head_place
    }

    /// The head, as far as it has been consumed.
    pub fn head(&self) -> &[u8] {
        &self.head[..self.head.len() - self.head_end.saturating_sub(self.offset) as usize]
    }

    /// The last bytes that were consumed.
    pub fn tail(&self) -> &[u8] {
        &self.bytes[self.start.saturating_sub(CHECKSUM_BYTES)..self.start]
    }

    pub fn consume(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    /// Reads more. A long rest is doubled, so that looking for its end again and again stays cheap.
    pub fn fill(&mut self) -> io::Result<Fill> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.as_str()));
        }
        let before = self.rest().len();
        let goal = if before < READ / 2 {
            before
        } else {
            (2 * before).min(MAX_ROW).max(before)
        };
        self.make_room(goal - before + READ);
        while !self.has_ended && self.rest().len() <= goal {
            let room = self.bytes.len() - PADDING;
            match self.source.read(&mut self.bytes[self.end..room]) {
                Ok(len) => self.note(len),
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) if cause.kind() != ErrorKind::WouldBlock => {
                    self.failure = Some((cause.kind(), cause.to_string()));
                    return Err(cause);
                }
                Err(_) if self.rest().len() == before => return Ok(Fill::Waiting),
                Err(_) => break,
            }
        }
        Ok(Fill::Changed)
    }

    /// Reads more, with "nothing yet" as an error.
    pub fn fill_or_fail(&mut self) -> io::Result<()> {
        match self.fill()? {
            Fill::Changed => Ok(()),
            Fill::Waiting => Err(ErrorKind::WouldBlock.into()),
        }
    }

    /// Consumes up to `offset`, and says whether the stream goes so far.
    pub fn skip_to(&mut self, offset: u64) -> io::Result<bool> {
        loop {
            self.consume(
                offset
                    .saturating_sub(self.offset)
                    .min(self.rest().len() as u64) as usize,
            );
            if self.offset >= offset || self.has_ended || self.fill()? == Fill::Waiting {
                return Ok(self.offset == offset);
            }
        }
    }

    /// Goes to `offset` without reading all before it, given a way to read on from any place.
    pub fn jump_to<R: Read + Send + 'static>(
        &mut self,
        offset: u64,
        from: impl FnOnce(u64) -> R,
    ) -> io::Result<bool> {
        if offset > self.offset + READ as u64 {
            self.skip_to(self.head_place + CHECKSUM_BYTES as u64)?;
            let start = offset - CHECKSUM_BYTES as u64;
            self.restart(from(start), start);
        }
        self.skip_to(offset)
    }

    /// Goes on with another source, which starts at `offset` in the same stream.
    pub fn restart(&mut self, source: impl Read + Send + 'static, offset: u64) {
        (self.source, self.failure) = (Box::new(source), None);
        (self.start, self.end, self.offset, self.has_ended) = (0, 0, offset, false);
    }

    fn make_room(&mut self, room: usize) {
        let dropped = self.start.saturating_sub(CHECKSUM_BYTES);
        self.bytes.copy_within(dropped..self.end, 0);
        (self.start, self.end) = (self.start - dropped, self.end - dropped);
        let len = self.end + room + PADDING;
        if len > self.bytes.len() {
            self.bytes
                .reserve_exact(len + CHECKSUM_BYTES - self.bytes.len());
            self.bytes.resize(len + CHECKSUM_BYTES, 0);
        }
    }

    fn note(&mut self, len: usize) {
        if self.offset + self.rest().len() as u64 == self.head_end {
            let wanted = len.min(CHECKSUM_BYTES - (self.head_end - self.head_place) as usize);
            self.head.extend(&self.bytes[self.end..][..wanted]);
            self.head_end += wanted as u64;
        }
        self.end += len;
        self.has_ended = len == 0;
    }
}

impl Read for Buffer {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(into)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Buffer {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.rest().is_empty() {
            self.fill_or_fail()?;
        }
        Ok(self.rest())
    }

    fn consume(&mut self, len: usize) {
        Self::consume(self, len);
    }
}
