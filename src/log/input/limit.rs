//! How far a file may unpack, so that a small one cannot fill the disk or take hours.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Any file may unpack to this many bytes.
pub const MIN_LIMIT: u64 = 256 << 20;
/// Beyond that, to this many times its size. Real logs pack 5 to 50 times.
pub const MAX_RATIO: u64 = 500;
const PASSED: &str = "it unpacks past the limit";

#[derive(Clone, Debug, Default)]
pub struct Limit {
    /// The user's own limit, in bytes.
    pub given: Option<u64>,
    /// The size of the file, or of as much as a pipe has delivered.
    packed: Arc<AtomicU64>,
}

/// A reader that tells a function how many bytes it has read so far.
struct Watched<R, F> {
    source: R,
    len: u64,
    watch: F,
}

impl Limit {
    pub fn set_packed(&self, size: u64) {
        self.packed.store(size, Relaxed);
    }

    pub fn check(&self, unpacked: u64) -> io::Result<()> {
        let usual = self
            .packed
            .load(Relaxed)
            .saturating_mul(MAX_RATIO)
            .max(MIN_LIMIT);
        if unpacked > self.given.unwrap_or(usual) {
            return Err(io::Error::new(ErrorKind::FileTooLarge, PASSED));
        }
        Ok(())
    }

    /// The same for what is held in memory, whose limit does not grow with the file.
    pub fn check_held(&self, unpacked: u64) -> io::Result<()> {
        Self {
            given: self.given,
            ..Self::default()
        }
        .check(unpacked)
    }

    pub fn was_passed(cause: &io::Error) -> bool {
        cause.kind() == ErrorKind::FileTooLarge && cause.to_string() == PASSED
    }

    /// Takes what a pipe delivers for the packed size.
    pub fn measuring<R: Read>(&self, source: R) -> impl Read + use<R> {
        let limit = self.clone();
        let watch = move |len| {
            limit.set_packed(len);
            Ok(())
        };
        Watched {
            source,
            len: 0,
            watch,
        }
    }

    /// Fails once `source` has given too much.
    pub fn enforcing<R: Read>(&self, source: R) -> impl Read + use<R> {
        let limit = self.clone();
        Watched {
            source,
            len: 0,
            watch: move |len| limit.check(len),
        }
    }
}

impl<R: Read, F: Fn(u64) -> io::Result<()>> Read for Watched<R, F> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(into)?;
        self.len += len as u64;
        (self.watch)(self.len).map(|()| len)
    }
}
