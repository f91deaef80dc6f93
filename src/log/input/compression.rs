//! Streams that are compressed, or padded with zeros.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

use super::Buffer;

/// The most memory that xz may take. Its highest preset needs 65 MiB.
const XZ_MEMORY: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// Gzip members one after another, with any zeros that a tape or a block device left between them.
struct Gzip(Option<GzDecoder<Buffer>>);

/// A decoder whose own errors all have the kind `InvalidInput`.
struct Decoded<R>(R);

/// A stream without the zeros at its start. A writer leaves those if it keeps its place in a file
/// that was truncated.
pub struct AfterZeros {
    source: Buffer,
    has_begun: bool,
}

impl Compression {
    /// The compression of a stream that starts so.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a frame of metadata, which parallel compressors write first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "Zstandard",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    pub fn decoder(self, source: Buffer) -> io::Result<impl Read + Send + use<>> {
        let decoder: Box<dyn Read + Send> = match self {
            Self::Gzip => Box::new(Gzip(Some(GzDecoder::new(source)))),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(source)?),
            Self::Xz => {
                let stream = Stream::new_stream_decoder(XZ_MEMORY, CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(source, stream))
            }
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
        };
        Ok(Decoded(decoder))
    }
}

impl Read for Gzip {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let len = member.read(into)?;
            if len > 0 || into.is_empty() || !skip_zeros(member.get_mut())? {
                return Ok(len);
            }
            self.0 = self
                .0
                .take()
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).map_err(|cause| match cause.kind() {
            ErrorKind::Other | ErrorKind::InvalidData => {
                io::Error::new(ErrorKind::InvalidInput, cause)
            }
            _ => cause,
        })
    }
}

impl AfterZeros {
    pub fn new(source: Buffer) -> Self {
        Self {
            source,
            has_begun: false,
        }
    }
}

impl Read for AfterZeros {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.has_begun = self.has_begun || skip_zeros(&mut self.source)?;
        self.source.read(into)
    }
}

/// Passes zeros, and says whether anything follows them.
fn skip_zeros(source: &mut Buffer) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}
