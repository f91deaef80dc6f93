//! JSON's grammar, with Python's `NaN` and `Infinity` added.
//!
//! It checks every value and builds none, and unlike a general parser it can say "not all there yet".

use crate::log::value::RawValue;

/// How deep lists and objects can nest.
const MAX_DEPTH: usize = 256;

/// Why parsing stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub expected: &'static str,
    /// Where it stopped. This is the end of the bytes if the input may merely be incomplete.
    pub at: usize,
}

#[derive(Clone)]
pub struct Parser<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            at: 0,
            depth: 0,
        }
    }

    /// A parser for a value inside a row, which stops well short of the row's limit on nesting.
    pub fn shallow(bytes: &'a [u8]) -> Self {
        Self {
            depth: MAX_DEPTH - 16,
            ..Self::new(bytes)
        }
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\t' | b'\r' | b'\n') = self.bytes.get(self.at) {
            self.at += 1;
        }
        self.bytes.get(self.at).copied()
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Passes these very bytes, with no white space before them.
    #[inline(always)]
    pub fn eat_exactly(&mut self, bytes: &[u8]) -> bool {
        let is_next = self.bytes[self.at..].starts_with(bytes);
        self.at += if is_next { bytes.len() } else { 0 };
        is_next
    }

    #[inline]
    pub fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), SyntaxError> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(self.stop(expected))
        }
    }

    pub fn stop(&self, expected: &'static str) -> SyntaxError {
        SyntaxError {
            expected,
            at: self.at,
        }
    }

    /// Passes an object. `member` gets each key with its quotes, and must pass the value.
    #[inline]
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &'a [u8]) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        self.expect(b'{', "an object")?;
        self.items(b'}', "`,` or `}`", |parser| {
            if parser.peek() != Some(b'"') {
                return Err(parser.stop("a key in double quotes"));
            }
            let start = parser.at;
            parser.string()?;
            let key = &parser.bytes[start..parser.at];
            parser.expect(b':', "`:`")?;
            member(parser, key)
        })
    }

    /// Passes a list. `item` gets each position, and must pass the value.
    pub fn list(
        &mut self,
        mut item: impl FnMut(&mut Self, usize) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        self.expect(b'[', "a list")?;
        let mut passed = 0;
        self.items(b']', "`,` or `]`", |parser| {
            passed += 1;
            item(parser, passed - 1)
        })
    }

    /// Passes any value.
    #[inline]
    pub fn value(&mut self) -> Result<(), SyntaxError> {
        match self.peek() {
            Some(b'{' | b'[') => self.nested(),
            _ => self.scalar(),
        }
    }

    /// Passes a value that starts right here and is not a list or an object.
    #[inline(always)]
    pub fn scalar(&mut self) -> Result<(), SyntaxError> {
        match self.bytes.get(self.at) {
            Some(b'"') => self.string(),
            Some(b'-' | b'0'..=b'9') => self.number(),
            Some(b't') => self.word(b"true"),
            Some(b'f') => self.word(b"false"),
            Some(b'n') => self.word(b"null"),
            Some(b'N') => self.word(b"NaN"),
            _ => self.word(b"Infinity"),
        }
    }

    #[inline(never)]
    fn nested(&mut self) -> Result<(), SyntaxError> {
        if self.eat(b'[') {
            self.items(b']', "`,` or `]`", Self::value)
        } else {
            self.object(|parser, _| parser.value())
        }
    }

    #[inline]
    fn items(
        &mut self,
        close: u8,
        expected: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        if self.depth == MAX_DEPTH {
            return Err(SyntaxError {
                expected: "nesting within the limit of 256 levels",
                at: self.at - 1,
            });
        }
        if self.eat(close) {
            return Ok(());
        }
        self.depth += 1;
        item(self)?;
        while self.eat(b',') {
            item(self)?;
        }
        self.depth -= 1;
        self.expect(close, expected)
    }

    #[inline(always)]
    fn string(&mut self) -> Result<(), SyntaxError> {
        self.at += 1;
        loop {
            self.at += plain_len(&self.bytes[self.at..]);
            match self.bytes.get(self.at) {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(());
                }
                Some(b'\\') => self.escape()?,
                Some(b'\t') => self.at += 1,
                _ => return Err(self.stop("a closing quote")),
            }
        }
    }

    fn escape(&mut self) -> Result<(), SyntaxError> {
        self.at += 1;
        let digits = match self.bytes.get(self.at) {
            Some(b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => 0,
            Some(b'u') => 4,
            _ => return Err(self.stop("an escape such as \\n or \\\\")),
        };
        let found = self.bytes[self.at + 1..]
            .iter()
            .take(digits)
            .take_while(|byte| byte.is_ascii_hexdigit())
            .count();
        self.at += 1 + found;
        if found == digits {
            Ok(())
        } else {
            Err(self.stop("four hexadecimal digits"))
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Result<(), SyntaxError> {
        self.at += usize::from(self.bytes[self.at] == b'-');
        match self.bytes.get(self.at) {
            Some(b'I') => return self.word(b"Infinity"),
            Some(b'0') => self.at += 1,
            _ => self.digits()?,
        }
        if self.bytes.get(self.at) == Some(&b'.') {
            self.at += 1;
            self.digits()?;
        }
        if let Some(b'e' | b'E') = self.bytes.get(self.at) {
            self.at += 1 + usize::from(matches!(self.bytes.get(self.at + 1), Some(b'+' | b'-')));
            self.digits()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn digits(&mut self) -> Result<(), SyntaxError> {
        let count = self.bytes[self.at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        self.at += count;
        if count > 0 {
            Ok(())
        } else {
            Err(self.stop("a digit"))
        }
    }

    #[inline(always)]
    fn word(&mut self, word: &[u8]) -> Result<(), SyntaxError> {
        let rest = &self.bytes[self.at..];
        if rest.starts_with(word) {
            self.at += word.len();
            return Ok(());
        }
        let at = if word.starts_with(rest) {
            self.bytes.len()
        } else {
            self.at
        };
        Err(SyntaxError {
            expected: "a value",
            at,
        })
    }
}

/// The cell for a value that [`Parser`] has passed.
#[inline]
pub fn cell<'a>(value: &'a [u8], scratch: &'a mut Vec<u8>) -> RawValue<'a> {
    match value {
        [b'"', ..] => RawValue::Text(unescape(value, scratch)),
        [b'{' | b'[', ..] => RawValue::Nested(value),
        [b't', ..] => RawValue::Truth(true),
        [b'f', ..] => RawValue::Truth(false),
        [b'n', ..] => RawValue::Null,
        [b'I', ..] | [b'-', b'I', ..] => RawValue::Number(f64::INFINITY),
        _ => RawValue::Numeral(value),
    }
}

/// The text of a string, given with its quotes.
pub fn unescape<'a>(string: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let inner = &string[1..string.len() - 1];
    if !inner.contains(&b'\\') {
        return inner;
    }
    let quoted = format!(
        "\"{}\"",
        crate::log::value::decode_whole(inner).replace('\t', "\\t")
    );
    // Half of a surrogate pair is no character, so it stays as it was written.
    *scratch =
        serde_json::from_str::<String>(&quoted).map_or_else(|_| inner.to_vec(), String::into_bytes);
    scratch
}

/// The length up to the first quote, backslash or control character.
#[inline(always)]
fn plain_len(bytes: &[u8]) -> usize {
    use wide::u8x16;
    let (blocks, rest) = bytes.as_chunks();
    for (index, block) in blocks.iter().enumerate() {
        let block = u8x16::from_array(*block);
        let is_control = (block & u8x16::splat(0xe0)).simd_eq(u8x16::splat(0));
        let stops =
            (block.simd_eq(u8x16::splat(b'"')) | block.simd_eq(u8x16::splat(b'\\')) | is_control)
                .to_bitmask();
        if stops != 0 {
            return 16 * index + stops.trailing_zeros() as usize;
        }
    }
    16 * blocks.len()
        + rest
            .iter()
            .take_while(|byte| !matches!(byte, b'"' | b'\\' | 0..0x20))
            .count()
}
