//! The cells of a `key` field. No digit of a key is ever lost to floating point.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::words::decode_whole;
use super::{RawValue, is_missing, trim};
use crate::cases::Key;
use crate::log::fault::Flaw;

/// From here on, several whole numbers share each `f64`.
const INEXACT: u64 = 1 << f64::MANTISSA_DIGITS;
/// The length of the longest word for a missing value.
const MAX_MISSING_WORD: usize = 4;

/// The key in a cell.
#[inline]
pub fn key_of(cell: RawValue) -> Result<Key, Flaw> {
    match cell {
        RawValue::Text(text) if is_plain(text) => Ok(Key::of_trimmed(text)),
        RawValue::Text(text) => of_text(&decode_whole(text)),
        RawValue::Numeral(digits @ [b'1'..=b'9', ..]) if are_digits(digits) => {
            Ok(Key::of_trimmed(digits))
        }
        RawValue::Numeral(numeral) => of_numeral(&String::from_utf8_lossy(numeral)),
        RawValue::Number(number) => of_float(number),
        RawValue::Null => Err(Flaw::Missing),
        RawValue::Truth(_) => Err(Flaw::NotKey),
        RawValue::Time(_) => Err(Flaw::IsTime),
        RawValue::Nested(_) => Err(Flaw::Nested),
        RawValue::Error(_) => Err(Flaw::ErrorCell),
    }
}

/// A quick test that most keys pass: the text is a key just as it is written.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    let is_special = match text {
        [b'0'..=b'9', b'.' | b',', ..] | [b'0'..=b'9', b'e' | b'E', b'+', ..] => true,
        [b'0'..=b'9', ..] => false,
        [b'-', ..] => true,
        [first, ..] => text.len() <= MAX_MISSING_WORD || !first.is_ascii_graphic(),
        [] => true,
    };
    !is_special && text.last().is_some_and(u8::is_ascii_graphic) && text.is_ascii()
}

fn of_text(text: &str) -> Result<Key, Flaw> {
    // Fixed-width exports pad with zero bytes.
    let text = trim(trim(text).trim_end_matches('\0'));
    if is_missing(text) {
        Err(Flaw::Missing)
    } else if is_scientific(text) {
        Err(Flaw::RoundedKey)
    } else if is_nfc(text) {
        Ok(Key::of_trimmed(text.as_bytes()))
    } else {
        Ok(Key::of_trimmed(String::from_iter(text.nfc()).as_bytes()))
    }
}

/// Such as `1.23457E+15` or `1e+05`. Not `1e5` or `12E345`, which can be hexadecimal.
fn is_scientific(text: &str) -> bool {
    let text = text.strip_prefix('-').unwrap_or(text);
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else {
        return false;
    };
    match (mantissa.as_bytes(), exponent.as_bytes()) {
        ([b'1'..=b'9'], [b'+', power @ ..]) => are_digits(power),
        ([b'1'..=b'9', b'.' | b',', fraction @ ..], [b'+', power @ ..] | power) => {
            are_digits(fraction) && are_digits(power)
        }
        _ => false,
    }
}

/// Digits alone are exact at any length. An exponent shows that the number was a float.
fn of_numeral(numeral: &str) -> Result<Key, Flaw> {
    if is_missing(numeral) {
        return Err(Flaw::Missing);
    }
    let unsigned = numeral.strip_prefix('-').unwrap_or(numeral);
    let is_negative = unsigned.len() < numeral.len();
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (unsigned, None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = [whole, fraction].concat();
    let digits = digits.trim_start_matches('0');
    if digits.is_empty() {
        return Ok(Key::of_whole(false, 0));
    }
    let Some(exponent) = exponent else {
        let sign = if is_negative { "-" } else { "" };
        let is_whole = fraction.is_empty() && are_digits(digits.as_bytes());
        let key = || Key::of_trimmed([sign, digits].concat().as_bytes());
        return is_whole.then(key).ok_or(Flaw::NotKey);
    };
    let significant = digits.trim_end_matches('0');
    let exponent = i64::from(exponent.parse::<i32>().map_err(|_| Flaw::NotKey)?);
    let zeros = exponent + (digits.len() - significant.len()) as i64 - fraction.len() as i64;
    let zeros = u32::try_from(zeros).map_err(|_| Flaw::NotKey)?;
    let size = (significant.parse::<u64>().ok())
        .and_then(|significant| significant.checked_mul(10_u64.checked_pow(zeros)?))
        .filter(|&size| size < INEXACT);
    Ok(Key::of_whole(is_negative, size.ok_or(Flaw::RoundedKey)?))
}

fn of_float(number: f64) -> Result<Key, Flaw> {
    if number.is_nan() {
        Err(Flaw::Missing)
    } else if number.fract() != 0.0 {
        Err(Flaw::NotKey)
    } else if number.abs() >= INEXACT as f64 {
        Err(Flaw::RoundedKey)
    } else {
        Ok(Key::from(number as i64))
    }
}

#[inline]
fn are_digits(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit)
}
