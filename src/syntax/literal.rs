//! The values of numbers and quoted text.

use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::{Pow, Zero};

use super::token::Token;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::{Number, Span, to_f64};
use crate::text::{backticked, printable};

/// The most bits in the numerator or the denominator of a constant.
pub const MAX_CONSTANT_BITS: u64 = 8192;

/// The exact value of a decimal number with no sign, unless it has far too many digits.
pub fn parse_number(written: &str) -> Option<Number> {
    let written = written.replace('_', "");
    let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((&written, "0"));
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    if exponent.unsigned_abs().max(mantissa.len() as u64) > MAX_CONSTANT_BITS / 3 {
        return None;
    }
    let digits: BigInt = format!("{integer}{fraction}").parse().ok()?;
    let scale = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 {
        Number::new(digits, scale)
    } else {
        Number::from_integer(digits * scale)
    })
}

/// The error for a constant that monitors cannot compute with. `None` stands for one too long to work out.
pub fn constant_problem(number: Option<&Number>, span: Span) -> Option<Diagnostic> {
    let bits = |number: &Number| number.numer().bits().max(number.denom().bits());
    let (message, label) = match number {
        Some(number) if bits(number) < 1000 => return None,
        Some(number) if to_f64(number).is_infinite() => {
            ("this constant is too large", "the limit is about 1.8e308")
        }
        Some(number) if !number.is_zero() && !to_f64(number).is_normal() => (
            "this constant is too close to 0",
            "the limit is about 2.2e-308",
        ),
        Some(number) if bits(number) <= MAX_CONSTANT_BITS => return None,
        _ => (
            "this constant has too many digits",
            "the limit is 8,192 bits above and below the fraction bar",
        ),
    };
    Some(Diagnostic::new(Code::Limit, message).label(span, label))
}

/// The text between a pair of quotes, or else the place of its first bad escape.
pub fn unescape(written: &str) -> Result<String, Span> {
    let mut inside = written.char_indices();
    inside.next();
    inside.next_back();
    let mut text = String::new();
    while let Some((start, c)) = inside.next() {
        if c != '\\' {
            text.push(c);
            continue;
        }
        let escaped = match inside.next().map(|(_, c)| c) {
            Some(c @ ('"' | '\\')) => Some(c),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('u') => code_point(&mut inside),
            _ => None,
        };
        text.push(escaped.ok_or(start..inside.offset())?);
    }
    Ok(text)
}

/// Text as a spec writes it, in quotes.
pub fn text_literal(text: &str) -> String {
    let mut literal = String::from('"');
    for char in text.chars() {
        let _ = match char {
            '"' | '\\' => write!(literal, "\\{char}"),
            _ => write!(literal, "{}", printable(char.encode_utf8(&mut [0; 4]))),
        };
    }
    literal + "\""
}

/// Reports a bad escape in the text at `span`, and gives the token to go on with.
pub fn check_text(source: &str, span: Span, diagnostics: &mut Diagnostics) -> Token {
    let Err(escape) = unescape(&source[span.clone()]) else {
        return Token::Text;
    };
    let escape = span.start + escape.start..span.start + escape.end;
    let message = format!("unknown escape {}", backticked(&source[escape.clone()]));
    diagnostics.push(
        Diagnostic::new(Code::Text, message)
            .label(escape.clone(), "")
            .note(r#"the escapes are `\"`, `\\`, `\n`, `\r`, `\t` and `\u{…}`"#)
            .help(r"for a backslash, write `\\`")
            .fix(escape.start..escape.start, r"\"),
    );
    Token::Invalid
}

/// Reads the `{e9}` of `\u{e9}`.
fn code_point(inside: &mut std::str::CharIndices) -> Option<char> {
    let (digits, _) = inside.as_str().strip_prefix('{')?.split_once('}')?;
    let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    inside.nth(digits.len() + 1);
    Some(c)
}
