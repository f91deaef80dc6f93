//! Times that are written as numbers.

use super::stamp::{SECOND, Stamp};
use crate::log::TimeUnit;
use crate::log::fault::Flaw;
use crate::log::value::Written;

/// The time that a plain decimal stands for, exactly. `None` for any other text.
#[inline]
pub fn of_digits(text: &[u8], unit: Option<TimeUnit>) -> Option<Result<Stamp, Flaw>> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let (mut whole, mut len) = (0_i64, 0);
    while let Some(digit @ b'0'..=b'9') = unsigned.get(len) {
        whole = whole
            .saturating_mul(10)
            .saturating_add((digit - b'0').into());
        len += 1;
    }
    let fraction = match &unsigned[len..] {
        _ if len == 0 => return None,
        [] => 0,
        [b'.', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => millionths(digits),
        _ => return None,
    };
    let sign = if unsigned.len() < text.len() { -1 } else { 1 };
    Some(of_parts(sign * whole, sign * fraction, unit))
}

pub fn of_float(number: f64, unit: Option<TimeUnit>) -> Result<Stamp, Flaw> {
    if number as i64 as f64 == number {
        return of_parts(number as i64, 0, unit);
    }
    // Its shortest decimal is what was meant, where multiplying could lose a microsecond.
    of_digits(number.to_string().as_bytes(), unit).unwrap_or(Err(Flaw::NotTime))
}

/// The time that trimmed text stands for, if it is a number in any spelling.
pub fn of_text(text: &str, unit: Option<TimeUnit>) -> Result<Stamp, Flaw> {
    if let Some(stamp) = of_digits(text.as_bytes(), unit) {
        return stamp;
    }
    let number = Written::of(text).evident().ok_or(Flaw::NotTime)?;
    if text.contains("E+") {
        return Err(Flaw::RoundedTime);
    }
    of_float(number, unit)
}

/// The first six digits after a decimal point.
#[inline]
pub fn millionths(digits: &[u8]) -> i64 {
    let digit = |at| digits.get(at).map_or(0, |digit| i64::from(digit - b'0'));
    (0..6).fold(0, |sum, at| 10 * sum + digit(at))
}

#[inline]
fn of_parts(whole: i64, millionths: i64, unit: Option<TimeUnit>) -> Result<Stamp, Flaw> {
    let unit = match (unit, whole.unsigned_abs()) {
        (Some(unit), _) => unit,
        (None, 10_000_000..100_000_000) if whole > 0 && millionths == 0 => {
            return midnight(whole).map(Stamp::Local).ok_or(Flaw::NoSuchTime);
        }
        (None, 100_000_000..10_000_000_000) => TimeUnit::Seconds,
        (None, 100_000_000_000..10_000_000_000_000) if !spells_minute(whole) => {
            TimeUnit::Milliseconds
        }
        (None, _) => return Err(Flaw::UnknownUnit),
    };
    let scaled = |micros: i64| {
        let fraction = millionths * micros / SECOND;
        whole.saturating_mul(micros).saturating_add(fraction)
    };
    Ok(Stamp::Utc(match unit {
        TimeUnit::Seconds => scaled(SECOND),
        TimeUnit::Milliseconds => scaled(1000),
        TimeUnit::Microseconds => whole,
        TimeUnit::Nanoseconds => whole.div_euclid(1000),
    }))
}

/// Of YYYYMMDD.
fn midnight(date: i64) -> Option<i64> {
    let date = date as u32;
    Stamp::midnight(date / 10_000, date / 100 % 100, date % 100)
}

/// Whether it reads as YYYYMMDDhhmm, which is likelier than the millisecond of 1976 that it also is.
fn spells_minute(number: i64) -> bool {
    (190_000_000_000..220_100_000_000).contains(&number)
        && midnight(number / 10_000).is_some()
        && number / 100 % 100 < 24
        && number % 100 < 60
}
