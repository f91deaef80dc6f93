//! Where a log's bytes come from.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::Unpacked;
use super::pipe::Pipe;

/// A log that has been opened.
pub enum Origin {
    Stored(Store),
    Pipe(Pipe),
}

/// Bytes that can be read from any place, by several threads.
#[derive(Clone, Debug)]
pub struct Store(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    bytes: Bytes,
    is_growing: AtomicBool,
    was_cut: AtomicBool,
    reached: AtomicU64,
    unpacked: OnceLock<Unpacked>,
}

#[derive(Debug)]
enum Bytes {
    File(File),
    Memory(Vec<u8>),
}

/// Reads a store onwards from some place.
pub struct Cursor {
    store: Store,
    offset: u64,
    /// Where a piece ends. The log goes on after it, so a read there gives `WouldBlock`, not end of
    /// file.
    limit: Option<u64>,
    /// The bytes before `offset`, to notice that a growing file was written anew.
    last: Vec<u8>,
}

const REMEMBERED: usize = 1024;

impl Origin {
    /// Opens a path, or standard input for `-`.
    pub fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Pipe::new(io::stdin()).map(Self::Pipe);
        }
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_fifo(&path.metadata()?.file_type()) {
            let path = path.to_owned();
            return Pipe::opening(|| File::open(path)).map(Self::Pipe);
        }
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            Ok(Self::Stored(Store::of_file(file)))
        } else {
            Pipe::new(file).map(Self::Pipe)
        }
    }
}

impl Store {
    pub fn of_file(file: File) -> Self {
        Self::new(Bytes::File(file))
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Self {
        Self::new(Bytes::Memory(bytes))
    }

    pub fn size(&self) -> io::Result<u64> {
        match &self.0.bytes {
            Bytes::File(file) => Ok(file.metadata()?.len()),
            Bytes::Memory(bytes) => Ok(bytes.len() as u64),
        }
    }

    pub fn cursor(&self, offset: u64) -> Cursor {
        Cursor {
            store: self.clone(),
            offset,
            limit: None,
            last: Vec::new(),
        }
    }

    pub fn piece(&self, range: Range<u64>) -> Cursor {
        Cursor {
            limit: Some(range.end),
            ..self.cursor(range.start)
        }
    }

    /// The bytes of a range, as far as they go.
    pub fn bytes(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; range.end.min(self.size()?).saturating_sub(range.start) as usize];
        let mut len = 0;
        while len < bytes.len() {
            match self.read_at(&mut bytes[len..], range.start + len as u64)? {
                0 => break,
                more => len += more,
            }
        }
        bytes.truncate(len);
        Ok(bytes)
    }

    /// While a store grows, a read at its end gives `WouldBlock`, not end of file.
    pub fn set_growing(&self, is_growing: bool) {
        self.0.is_growing.store(is_growing, Relaxed);
    }

    pub fn is_growing(&self) -> bool {
        self.0.is_growing.load(Relaxed)
    }

    /// Whether bytes that had been read have since gone or changed.
    pub fn was_cut(&self) -> bool {
        self.0.was_cut.load(Relaxed)
    }

    /// Where the latest read ended.
    pub fn reached(&self) -> u64 {
        self.0.reached.load(Relaxed)
    }

    /// What is inside an archive or a workbook, kept because a log is read from its start several times.
    pub fn unpacked(&self) -> &OnceLock<Unpacked> {
        &self.0.unpacked
    }

    /// Whether a path names this very file.
    pub fn is_at(&self, path: &Path) -> bool {
        let Bytes::File(file) = &self.0.bytes else {
            return false;
        };
        let (Ok(open), Ok(named)) = (file.metadata(), path.metadata()) else {
            return false;
        };
        cfg_select! {
            unix => {
                use std::os::unix::fs::MetadataExt;
                (open.dev(), open.ino()) == (named.dev(), named.ino())
            }
            _ => { open.created().ok() == named.created().ok() && open.len() <= named.len() }
        }
    }

    fn new(bytes: Bytes) -> Self {
        Self(Arc::new(Shared {
            bytes,
            is_growing: false.into(),
            was_cut: false.into(),
            reached: 0.into(),
            unpacked: OnceLock::new(),
        }))
    }

    fn read_at(&self, into: &mut [u8], offset: u64) -> io::Result<usize> {
        match &self.0.bytes {
            Bytes::Memory(bytes) => bytes.get(offset as usize..).unwrap_or_default().read(into),
            #[cfg(unix)]
            Bytes::File(file) => std::os::unix::fs::FileExt::read_at(file, into, offset),
            #[cfg(windows)]
            Bytes::File(file) => std::os::windows::fs::FileExt::seek_read(file, into, offset),
        }
    }
}

impl Cursor {
    /// Checks, after reading `new`, that it still follows what was read before.
    fn follows(&mut self, new: &[u8]) -> io::Result<bool> {
        let before = self
            .store
            .bytes(self.offset - self.last.len() as u64..self.offset)?;
        if before != self.last {
            self.store.0.was_cut.store(true, Relaxed);
            return Ok(false);
        }
        self.last
            .extend(&new[new.len().saturating_sub(REMEMBERED)..]);
        self.last
            .drain(..self.last.len().saturating_sub(REMEMBERED));
        Ok(true)
    }
}

impl Read for Cursor {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let room = self
            .limit
            .map_or(u64::MAX, |limit| limit.saturating_sub(self.offset));
        let room = room.min(into.len() as u64) as usize;
        let len = self.store.read_at(&mut into[..room], self.offset)?;
        let is_growing = self.limit.is_none() && self.store.is_growing();
        let was_cut = is_growing && !self.follows(&into[..len])?;
        if was_cut || (len == 0 && (is_growing || self.limit.is_some())) {
            return Err(ErrorKind::WouldBlock.into());
        }
        self.offset += len as u64;
        self.store.0.reached.store(self.offset, Relaxed);
        Ok(len)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(step) => self.store.size()?.checked_add_signed(step),
            SeekFrom::Current(step) => self.offset.checked_add_signed(step),
        };
        self.offset = offset.ok_or(ErrorKind::InvalidInput)?;
        self.last.clear();
        Ok(self.offset)
    }
}
