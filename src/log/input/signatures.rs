//! How each kind of file begins.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::log::error::Problem;

const EXPORT: &str = "export the table as CSV or Parquet";
const UNPACK: &str = "unpack it first, or into a pipe, which is read as `-`";

/// The kinds that are not read.
const FOREIGN: [(&[u8], &str, &str); 9] = [
    (b"\x04\x22\x4d\x18", "an LZ4 archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"FEA1\0", "a Feather file of version 1", EXPORT),
    (b"Obj\x01", "an Avro file", EXPORT),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

pub const BINARY: Problem = Problem::Foreign {
    kind: "a binary file",
    help: EXPORT,
};

/// A file that can be read only as a whole.
#[derive(Clone, Copy, Debug)]
pub enum Container {
    Zip,
    /// Microsoft's compound file, as of an `.xls` workbook.
    Compound,
    Arrow,
}

impl Container {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(Self::Compound),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..]
            | [0xff, 0xff, 0xff, 0xff, _, _, _, 0, ..] => Some(Self::Arrow),
            _ => None,
        }
    }
}

pub fn refuse_foreign(start: &[u8]) -> Result<(), Problem> {
    match FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic)) {
        Some(&(_, kind, help)) => Err(Problem::Foreign { kind, help }),
        None => Ok(()),
    }
}

/// Whether the first few bytes already rule out every file signature.
pub fn is_plain_line(start: &[u8]) -> bool {
    start.len() > 1 && start.ends_with(b"\n") && start.is_ascii() && !start.contains(&0)
}

/// In Parquet, `PAR1` is followed by binary Thrift. A CSV header such as `PAR1,PAR2` goes on as
/// text.
pub fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(b"PAR1").is_some_and(|rest| {
        rest.first()
            .is_none_or(|&byte| byte < b' ' && !byte.is_ascii_whitespace())
    })
}

/// Delimiters, digits and line ends are ASCII in any script, so UTF-16 has zeros on one side.
pub fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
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
pub fn is_binary(start: &[u8]) -> bool {
    let start = &start[..start.len().min(1024)];
    let is_control = |byte: &&u8| matches!(byte, 0 | 2..=8 | 0x0e..=0x19);
    let controls = start.iter().filter(is_control).count();
    controls > 1 && 32 * controls > start.len()
}
