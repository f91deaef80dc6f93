//! Telling what a file is, and taking off its compression and its encoding.

use std::io::{self, ErrorKind};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use super::transcode::Transcoder;
use super::{Buffer, Fill, Origin, Store};
use crate::log::error::Problem;
use crate::log::{Format, Options};

/// A log's bytes.
pub struct Input {
    pub buffer: Buffer,
    /// The file, unless it is a pipe.
    pub store: Option<Store>,
    gzip_layers: usize,
    is_transcoded: bool,
    content: Option<Content>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    #[cfg(feature = "parquet")]
    Parquet,
}

const MAX_GZIP_LAYERS: usize = 2;
const EXPORT: &str = "export the table as CSV or Parquet";
const UNPACK: &str = "unpack it first, or into a pipe, which is read as `-`";

/// How other kinds of file begin.
const FOREIGN: [(&[u8], &str, &str); 11] = [
    (
        b"PK\x03\x04",
        "a zip archive or an Excel workbook",
        "unpack the archive, or save the sheet as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Excel workbook",
        "save the sheet as CSV",
    ),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"ARROW1\0", "an Arrow or Feather file", EXPORT),
    (b"Obj\x01", "an Avro file", EXPORT),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

impl Input {
    pub fn new(origin: Origin) -> Self {
        let (buffer, store) = match origin {
            Origin::Stored(store) => (Buffer::new(store.cursor(0)), Some(store)),
            Origin::Pipe(pipe) => (Buffer::new(pipe), None),
        };
        Self {
            buffer,
            store,
            gzip_layers: 0,
            is_transcoded: false,
            content: None,
        }
    }

    /// Takes off every layer, and says what is inside. `None` if too little has come yet.
    pub fn unwrap(&mut self, options: &Options) -> Result<Option<Content>, Problem> {
        while self.content.is_none() {
            let start = self.buffer.rest();
            if start.len() < 8 && !self.buffer.has_ended() && !is_plain_line(start) {
                if self.fill()? == Fill::Waiting {
                    return Ok(None);
                }
            } else if start.starts_with(b"\x1f\x8b") && self.gzip_layers < MAX_GZIP_LAYERS {
                self.wrap(MultiGzDecoder::new);
                self.gzip_layers += 1;
            } else if options
                .format
                .map_or(is_parquet(start), |format| format == Format::Parquet)
            {
                self.content = Some(parquet()?);
            } else {
                self.decode_text(options)?;
                self.content = Some(Content::Text);
            }
        }
        Ok(self.content)
    }

    /// The file, if it is neither compressed nor transcoded, so that buffer offsets are file
    /// offsets.
    pub fn plain_store(&self) -> Option<&Store> {
        self.store
            .as_ref()
            .filter(|_| self.gzip_layers == 0 && !self.is_transcoded)
    }

    pub fn fill(&mut self) -> Result<Fill, Problem> {
        self.buffer.fill().map_err(|cause| self.explain(cause))
    }

    /// Goes on to `offset`, and says whether the log goes so far.
    pub fn advance_to(&mut self, offset: u64) -> Result<bool, Problem> {
        let reached = match self.plain_store().cloned() {
            Some(store) => self.buffer.jump_to(offset, |start| store.cursor(start)),
            None => self.buffer.skip_to(offset),
        };
        reached.map_err(|cause| self.explain(cause))
    }

    fn explain(&self, cause: io::Error) -> Problem {
        match cause.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput if self.gzip_layers > 0 => {
                Problem::Damaged {
                    format: "gzip",
                    cause: cause.to_string(),
                }
            }
            _ => cause.into(),
        }
    }

    fn decode_text(&mut self, options: &Options) -> Result<(), Problem> {
        let start = self.buffer.rest();
        if let Some(&(_, kind, help)) = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic))
        {
            return Err(Problem::Foreign { kind, help });
        }
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        match marked
            .or(options.encoding)
            .or_else(|| unmarked_utf16(start))
        {
            Some(encoding) if encoding != UTF_8 => {
                self.wrap(|buffer| Transcoder::new(buffer, encoding));
                self.is_transcoded = true;
            }
            _ if is_binary(start) => {
                return Err(Problem::Foreign {
                    kind: "a binary file",
                    help: EXPORT,
                });
            }
            _ => {}
        }
        Ok(())
    }

    fn wrap<R: io::Read + Send + 'static>(&mut self, layer: impl FnOnce(Buffer) -> R) {
        let inner = std::mem::replace(&mut self.buffer, Buffer::new(io::empty()));
        self.buffer = Buffer::new(layer(inner));
    }
}

fn parquet() -> Result<Content, Problem> {
    cfg_select! {
        feature = "parquet" => { Ok(Content::Parquet) }
        _ => { Err(Problem::NoParquet) }
    }
}

/// Whether the first few bytes already rule out every file signature.
fn is_plain_line(start: &[u8]) -> bool {
    start.len() > 1 && start.ends_with(b"\n") && start.is_ascii() && !start.contains(&0)
}

/// In Parquet, `PAR1` is followed by binary Thrift. A CSV header such as `PAR1,PAR2` goes on as
/// text.
fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(b"PAR1").is_some_and(|rest| {
        rest.first()
            .is_none_or(|&byte| byte < b' ' && !byte.is_ascii_whitespace())
    })
}

/// Delimiters, digits and line ends are ASCII in any script, so UTF-16 has zeros on one side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = start[..start.len().min(4096)].as_chunks::<2>();
    let ascii = |side: usize| {
        let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        units
            .iter()
            .filter(|unit| is_text(unit[side]) && unit[1 - side] == 0)
            .count()
    };
    let (little, big) = (ascii(0), ascii(1));
    let is_text = 8 * little.max(big) > units.len()
        && 4 * little.min(big) < little.max(big)
        && !units.contains(&[0, 0]);
    is_text.then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// Text may have a stray control character, but not many.
fn is_binary(start: &[u8]) -> bool {
    let start = &start[..start.len().min(1024)];
    let is_control = |byte: &&u8| matches!(byte, 0 | 2..=8 | 0x0e..=0x19);
    let controls = start.iter().filter(is_control).count();
    controls > 1 && 32 * controls > start.len()
}
