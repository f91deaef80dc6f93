//! Taking off a log's layers: archives, compression, its encoding and the lines drawn round a table.

use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use super::compression::{AfterZeros, Compression};
use super::drawn::{Drawing, DrawnReader};
use super::signatures::{self, Container};
use super::transcode::Transcoder;
use super::workbook::{self, Kind, SheetMap};
use super::{Buffer, Fill, Limit, Origin, Store, archive};
use crate::log::error::Problem;
use crate::log::{Delimiter, Format, Options};

/// A log's bytes.
pub struct Input {
    pub buffer: Buffer,
    /// The file, unless it is a pipe.
    pub store: Option<Store>,
    pub dialect: Dialect,
    /// The file whose offsets the buffer has, which may be a temporary one.
    plain: Option<Store>,
    /// The innermost.
    compression: Option<Compression>,
    layers: usize,
    limit: Limit,
    is_decoded: bool,
    content: Option<Content>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    #[cfg(feature = "parquet")]
    Parquet,
}

/// Who wrote the text.
#[derive(Clone, Debug)]
pub enum Dialect {
    /// The log's own writer.
    Own,
    /// fairc, from a drawn table. Bars part its cells.
    Drawn,
    /// fairc, from a workbook. Commas part its cells, and only text is quoted.
    Sheet(Arc<SheetMap>),
}

/// What a container holds, in a temporary file.
#[derive(Clone, Debug)]
pub struct Unpacked {
    pub store: Store,
    pub sheet: Option<Arc<SheetMap>>,
}

/// The most archives and compressions that one log can be in. An archive can hold itself.
const MAX_LAYERS: usize = 3;
/// UTF-16 and UTF-32 start with fewer.
const ZEROS: [u8; 4] = [0; _];

impl Input {
    pub fn new(origin: Origin) -> Self {
        let limit = Limit::default();
        let (buffer, store) = match origin {
            Origin::Stored(store) => (Buffer::new(store.cursor(0)), Some(store)),
            Origin::Pipe(pipe) => (Buffer::new(limit.measuring(pipe)), None),
        };
        Self {
            buffer,
            plain: store.clone(),
            store,
            dialect: Dialect::Own,
            compression: None,
            layers: 0,
            limit,
            is_decoded: false,
            content: None,
        }
    }

    /// Takes off every layer, and says what is inside. `None` if too little has come yet.
    pub fn unwrap(&mut self, options: &Options) -> Result<Option<Content>, Problem> {
        while self.content.is_none() {
            let start = self.buffer.rest();
            let is_enough = start.len() >= 8
                || signatures::is_plain_line(start)
                || (self.is_decoded && !start.is_empty());
            if !is_enough && !self.buffer.has_ended() {
                if self.fill()? == Fill::Waiting {
                    return Ok(None);
                }
            } else if self.is_decoded {
                self.take_off_drawing(options);
                self.content = Some(Content::Text);
            } else {
                self.take_off_layer(options)?;
            }
        }
        if options.sheet.name.is_some() && self.sheet().is_none() {
            return Err(Problem::UnusedOption {
                option: "--sheet",
                format: "a file that is not a workbook",
            });
        }
        Ok(self.content)
    }

    /// The file whose offsets the buffer has. There is none for text that is being unpacked or decoded.
    pub fn plain_store(&self) -> Option<&Store> {
        self.plain.as_ref()
    }

    pub fn sheet(&self) -> Option<&SheetMap> {
        match &self.dialect {
            Dialect::Sheet(sheet) => Some(sheet),
            _ => None,
        }
    }

    /// The bytes as a finished file that can be read from any place. A stream is copied to one.
    pub fn whole_file(&mut self) -> Result<Store, Problem> {
        self.stop_growing();
        if let Some(store) = &self.plain {
            return Ok(store.clone());
        }
        let mut file = tempfile::tempfile()?;
        loop {
            file.write_all(self.buffer.rest())?;
            self.buffer.consume(self.buffer.rest().len());
            if self.buffer.has_ended() {
                return Ok(Store::of_file(file));
            }
            self.fill()?;
        }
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
        match (cause.kind(), self.compression) {
            (ErrorKind::UnexpectedEof | ErrorKind::InvalidInput, Some(compression)) => {
                Problem::damaged(compression.name(), cause)
            }
            _ => cause.into(),
        }
    }

    fn take_off_layer(&mut self, options: &Options) -> Result<(), Problem> {
        let start = self.buffer.rest();
        if let Some(compression) = Compression::of(start) {
            self.enter_layer(options)?;
            // Only gzip is written a row at a time.
            if compression != Compression::Gzip {
                self.stop_growing();
            }
            // One gzip packs at most 1,032 times, and two are common on the web.
            let is_safe =
                compression == Compression::Gzip && self.layers <= 2 && self.limit.given.is_none();
            let decoder = compression.decoder(self.take_buffer())?;
            self.buffer = if is_safe {
                Buffer::new(decoder)
            } else {
                Buffer::new(self.limit.enforcing(decoder))
            };
            self.compression = Some(compression);
        } else if let Some(container) = Container::of(start) {
            self.enter_layer(options)?;
            self.unpack(container, options)?;
        } else if start.starts_with(&ZEROS) {
            self.buffer = Buffer::new(AfterZeros::new(self.take_buffer()));
        } else if options
            .format
            .map_or(signatures::is_parquet(start), |format| {
                format == Format::Parquet
            })
        {
            self.content = Some(parquet()?);
        } else {
            self.decode_text(options)?;
        }
        Ok(())
    }

    fn enter_layer(&mut self, options: &Options) -> Result<(), Problem> {
        self.layers += 1;
        self.limit.given = options.max_unpacked;
        if let Some(store) = &self.store {
            self.limit.set_packed(store.size()?);
        }
        if self.layers > MAX_LAYERS {
            return Err(Problem::Foreign {
                kind: "an archive in too many others",
                help: "unpack it first",
            });
        }
        Ok(())
    }

    fn unpack(&mut self, container: Container, options: &Options) -> Result<(), Problem> {
        let whole = self.whole_file()?;
        let unpacked = match (whole.unpacked().get(), container) {
            (Some(unpacked), _) => unpacked.clone(),
            (None, Container::Zip) => archive::unpack(&whole, options, &self.limit)?,
            (None, Container::Compound) => {
                workbook::unpack(Kind::Xls, &whole, options, &self.limit)?
            }
            (None, Container::Arrow) => Unpacked {
                store: arrow_as_parquet(&whole, &self.limit)?,
                sheet: None,
            },
        };
        let Unpacked { store, sheet } = whole.unpacked().get_or_init(|| unpacked).clone();
        (self.buffer, self.compression) = (Buffer::new(store.cursor(0)), None);
        self.plain = Some(store);
        if let Some(sheet) = sheet {
            (self.dialect, self.content) = (Dialect::Sheet(sheet), Some(Content::Text));
        }
        Ok(())
    }

    fn decode_text(&mut self, options: &Options) -> Result<(), Problem> {
        let start = self.buffer.rest();
        signatures::refuse_foreign(start)?;
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        match marked
            .or(options.encoding)
            .or_else(|| signatures::unmarked_utf16(start))
        {
            Some(encoding) if encoding != UTF_8 => {
                self.buffer = Buffer::new(Transcoder::new(self.take_buffer(), encoding));
            }
            _ if signatures::is_binary(start) => return Err(signatures::BINARY),
            _ => {}
        }
        self.is_decoded = true;
        Ok(())
    }

    fn take_off_drawing(&mut self, options: &Options) {
        let may_be_drawn = matches!(options.format, None | Some(Format::Csv))
            && matches!(options.delimiter, None | Some(Delimiter::BAR))
            && options.columns.is_none()
            && options.quote.is_none();
        if let Some(drawing) = may_be_drawn
            .then(|| Drawing::of(self.buffer.rest(), &options.wanted))
            .flatten()
        {
            self.buffer = Buffer::new(DrawnReader::new(drawing, self.take_buffer()));
            self.dialect = Dialect::Drawn;
        }
    }

    /// The buffer, for a layer that is about to be put over it.
    fn take_buffer(&mut self) -> Buffer {
        self.plain = None;
        std::mem::replace(&mut self.buffer, Buffer::new(io::empty()))
    }

    fn stop_growing(&self) {
        self.store
            .as_ref()
            .inspect(|store| store.set_growing(false));
    }
}

cfg_select! {
    feature = "parquet" => {
        use crate::log::arrow::as_parquet as arrow_as_parquet;

        fn parquet() -> Result<Content, Problem> {
            Ok(Content::Parquet)
        }
    }
    _ => {
        fn arrow_as_parquet(_: &Store, _: &Limit) -> Result<Store, Problem> {
            Err(Problem::NoParquet)
        }

        fn parquet() -> Result<Content, Problem> {
            Err(Problem::NoParquet)
        }
    }
}
