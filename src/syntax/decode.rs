//! A spec's bytes, as editors save them, to text.

use crate::diagnostic::{Code, Diagnostic};

/// The size of the largest spec file. Reading one byte more is enough to refuse a larger one.
pub const MAX_SPEC_BYTES: usize = 4 << 20;

/// Bytes that are not the text of a spec.
#[derive(Debug)]
pub struct Undecodable {
    /// What could be read, for the diagnostic to point into.
    pub text: String,
    pub diagnostic: Box<Diagnostic>,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16Little,
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16Big,
            _ => Self::Utf8,
        }
    }

    /// The text, and whether all of it could be read.
    fn read(self, bytes: &[u8]) -> (String, bool) {
        match self {
            Self::Utf16Little => utf16(bytes, u16::from_le_bytes),
            Self::Utf16Big => utf16(bytes, u16::from_be_bytes),
            Self::Utf8 => (
                String::from_utf8_lossy(bytes).into_owned(),
                str::from_utf8(bytes).is_ok(),
            ),
        }
    }
}

/// Reads UTF-8 or UTF-16. The text has no byte-order mark, and its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    if let Some(diagnostic) = size_problem(bytes.len()) {
        return Err(Undecodable {
            text: String::new(),
            diagnostic: Box::new(diagnostic),
        });
    }
    let (text, is_exact) = Encoding::of(bytes).read(bytes);
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let problem = Diagnostic::new(Code::Encoding, "the spec is not UTF-8 or UTF-16 text");
    let problem = match text.find(char::REPLACEMENT_CHARACTER) {
        _ if text.contains('\0') => {
            problem.note("it holds zero bytes, as binary files and UTF-32 do")
        }
        Some(at) if !is_exact => problem.label(at..at + 3, "this character is in another encoding"),
        _ => return Ok(text),
    };
    let diagnostic = Box::new(problem.help("save the file as UTF-8"));
    Err(Undecodable { text, diagnostic })
}

/// Decoded text with the encoding, the byte-order mark and the first line end of another file.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let encoding = Encoding::of(original);
    let text = styled_like(&encoding.read(original).0, text);
    match encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

/// Decoded text with the byte-order mark and the first line end of another text.
pub fn styled_like(original: &str, text: &str) -> String {
    let mark = &original[..original.len() - original.trim_start_matches('\u{feff}').len()];
    format!("{mark}{}", text.replace('\n', line_end(original)))
}

/// How the first line ends.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// The error for a spec of this many bytes, if they are too many.
pub fn size_problem(bytes: usize) -> Option<Diagnostic> {
    let message = "the spec is larger than the limit of 4 MiB";
    (bytes > MAX_SPEC_BYTES).then(|| Diagnostic::new(Code::Limit, message))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, rest) = bytes.as_chunks();
    let mut units: Vec<_> = pairs.iter().copied().map(unit).collect();
    // Half a unit at the end is as unreadable as half a surrogate pair.
    units.extend(rest.first().map(|_| 0xd800));
    (
        String::from_utf16_lossy(&units),
        String::from_utf16(&units).is_ok(),
    )
}
