//! Numbers as people write them: with decimal commas and thousands marks.

use serde::{Deserialize, Serialize};

use super::{Amount, Unit};
use crate::log::DecimalMark;
use crate::log::fault::Flaw;

/// What is known about a log's decimal mark. It settles numbers such as `1,234`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// Unknown, so `1.234` is taken to have a decimal point, except in a field of whole numbers.
    #[default]
    Unknown,
    /// Unknown, but decimal commas are likely, so `1.234` is ambiguous too.
    Doubtful,
    Point,
    Comma,
    /// The log has both.
    Mixed,
}

/// The numbers that a text can mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    /// If a point is the decimal mark.
    point: Option<f64>,
    /// If a comma is.
    comma: Option<f64>,
}

impl From<DecimalMark> for Mark {
    fn from(mark: DecimalMark) -> Self {
        match mark {
            DecimalMark::Point => Self::Point,
            DecimalMark::Comma => Self::Comma,
        }
    }
}

impl Mark {
    /// What is known from these numbers, if any of them can be read in only one way.
    pub fn shown_by(numbers: impl IntoIterator<Item = Written>) -> Option<Self> {
        let marks = numbers
            .into_iter()
            .filter_map(|number| match (number.point, number.comma) {
                (Some(_), None) => Some(Self::Point),
                (None, Some(_)) => Some(Self::Comma),
                _ => None,
            });
        marks.reduce(|a, b| if a == b { a } else { Self::Mixed })
    }

    /// The value of a number, in a field of whole numbers or not. If the number shows which mark
    /// the log uses, that is remembered.
    pub fn read(&mut self, number: Written, whole: bool) -> Result<f64, Flaw> {
        let (point, comma) = (number.point, number.comma);
        let shown = match (*self, point, comma) {
            (_, None, None) => return Err(Flaw::NotNumber),
            (_, Some(a), Some(b)) if a == b => return Ok(a),
            (Self::Mixed, ..) => return point.xor(comma).ok_or(Flaw::AmbiguousNumber),
            (Self::Point | Self::Comma, ..) => *self,
            (_, Some(_), None) => Self::Point,
            (_, None, Some(_)) => Self::Comma,
            (Self::Unknown, ..) if whole && number.may_be_thousands() => {
                return Err(Flaw::AmbiguousNumber);
            }
            (Self::Unknown, ..) if number.may_be_thousands() => Self::Point,
            (_, Some(_), Some(b)) if whole && b.fract() != 0.0 => Self::Point,
            (_, Some(a), Some(_)) if whole && a.fract() != 0.0 => Self::Comma,
            _ => return Err(Flaw::AmbiguousNumber),
        };
        *self = shown;
        if shown == Self::Point { point } else { comma }.ok_or(Flaw::OtherMark)
    }

    /// As [`Self::read`], for trimmed text that may have a currency's sign or `%`.
    pub fn read_amount(&mut self, text: &str, whole: bool) -> Result<(f64, Unit), Flaw> {
        let bare = Written::of(text);
        if bare.point.or(bare.comma).is_some() {
            return Ok((self.read(bare, whole)?, Unit::Bare));
        }
        let amount = Amount::of(text).ok_or(Flaw::NotNumber)?;
        let size = Written::of(amount.digits);
        // Money seldom has three decimals, so 40.000 € is not taken for forty euros.
        if *self == Self::Unknown && size.is_ambiguous() && amount.unit != Unit::Percent {
            if amount.implies_point && !size.may_be_thousands() {
                *self = Self::Point;
            } else if !whole {
                return Err(Flaw::AmbiguousNumber);
            }
        }
        Ok((amount.signed(self.read(size, whole)?), amount.unit))
    }
}

impl Written {
    /// Reads trimmed text both ways.
    pub fn of(text: &str) -> Self {
        Self {
            point: parse(text, '.', ','),
            comma: parse(text, ',', '.'),
        }
    }

    /// The same, for text that may have a currency's sign or `%`.
    pub fn of_amount(text: &str) -> Self {
        let bare = Self::of(text);
        let Some(amount) = (!bare.is_number()).then(|| Amount::of(text)).flatten() else {
            return bare;
        };
        let size = Self::of(amount.digits);
        Self {
            point: size.point.map(|size| amount.signed(size)),
            comma: size.comma.map(|size| amount.signed(size)),
        }
    }

    /// Whether it is this number, under every mark with which it is one at all.
    pub fn is(self, number: f64) -> bool {
        self.is_number()
            && self
                .point
                .into_iter()
                .chain(self.comma)
                .all(|it| it == number)
    }

    /// Whether it is another number under each mark.
    pub fn is_ambiguous(self) -> bool {
        self.point.zip(self.comma).is_some_and(|(a, b)| a != b)
    }

    pub fn is_number(self) -> bool {
        self.point.or(self.comma).is_some_and(f64::is_finite)
    }

    /// Whether it has a point that may also mark thousands, as `1.000` has.
    pub fn may_be_thousands(self) -> bool {
        matches!((self.point, self.comma), (Some(a), Some(b)) if a.abs() < b.abs())
    }

    /// The value, where no mark needs to be known.
    pub fn evident(self) -> Option<f64> {
        Mark::Unknown.read(self, false).ok()
    }
}

/// The number that the first `len` of eight or more bytes spell, if they are a few digits.
#[inline]
pub fn short_whole(bytes: &[u8], len: usize) -> Option<u32> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    if !(1..=8).contains(&len) {
        return None;
    }
    let word = u64::from_le_bytes(*bytes.first_chunk()?);
    // Shifting pads the number with leading zeros.
    let digits = (word ^ (EACH * 0x30)) << (64 - 8 * len);
    if (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80) != 0 {
        return None;
    }
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
}

/// Longer text is read only if it has no mark but a decimal point.
const MAX_MARKED: usize = 64;

fn parse(text: &str, decimal: char, thousands: char) -> Option<f64> {
    if (decimal == '.' || !text.contains('.'))
        && let Ok(number) = fast_float2::parse::<f64, _>(text)
    {
        return (!number.is_nan()).then_some(number);
    }
    let (sign, unsigned) = match text.strip_prefix(['-', '−']) {
        Some(unsigned) => (-1.0, unsigned),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    if text.len() > MAX_MARKED || !is_grouped(whole, thousands) {
        return None;
    }
    let mut plain = [0; MAX_MARKED + 1];
    let bytes = whole
        .bytes()
        .filter(u8::is_ascii_digit)
        .chain([b'.'])
        .chain(fraction.bytes());
    let len = plain
        .iter_mut()
        .zip(bytes)
        .map(|(slot, byte)| *slot = byte)
        .count();
    fast_float2::parse::<f64, _>(&plain[..len])
        .ok()
        .map(|number| sign * number)
}

/// Whether these are digits, bare or in threes, or in twos before a last three as in India.
fn is_grouped(whole: &str, thousands: char) -> bool {
    let Some(mark) = whole.chars().find(|char| !char.is_ascii_digit()) else {
        return true;
    };
    let is_mark =
        mark == thousands || matches!(mark, ' ' | '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}');
    let digits =
        |group: &str, len| group.len() == len && group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(mark);
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else {
        return false;
    };
    let middle = |len| groups.clone().all(|group| digits(group, len));
    is_mark
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && digits(last, 3)
        && (middle(3) || (mark == ',' && first.len() < 3 && middle(2)))
}
